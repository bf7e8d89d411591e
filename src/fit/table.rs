//! Tables of bin means. Each cell is a branch, fitted to the measured values themselves and not to
//! the fit's target, so that least squares gives their mean.

use super::branch::BranchFit;
use super::sample::Tile;
use super::{Doubt, Plan};

/// Gives a cell without rows its `filler`, and restates a cell's misfit in the fit's target.
pub fn finish_cell(plan: &Plan, cell: usize, filler: f64, tiles: &[&Tile], fit: &mut BranchFit) {
    if tiles.is_empty() && !plan.is_fixed[cell] {
        fit.coefficients[cell] = filler;
        fit.doubts = vec![(cell, Doubt::Empty)];
    }
    let misfit = |tile: &&Tile| {
        let (measured, mut values) = (tile.measured(), vec![0.0; tile.len()]);
        plan.model.evaluate(plan.parameters(&fit.coefficients), &tile.predictors(), &mut values);
        let error = |row: usize| measured.scale[row] * (values[row] - measured.value[row]);
        (0..tile.len()).map(|row| measured.weight[row] * error(row).powi(2)).sum::<f64>()
    };
    fit.sum_of_squares = tiles.iter().map(misfit).sum();
}
