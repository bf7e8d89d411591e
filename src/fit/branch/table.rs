//! Tables of bin means. Each cell is a branch, fitted to the measured values themselves and not to
//! the fit's target, so that least squares gives their mean.

use super::BranchFit;
use crate::fit::sample::Tile;
use crate::fit::{Doubt, Plan};

/// Gives a cell without rows its filler.
pub fn fill_cell(plan: &Plan, cell: usize, tiles: &[&Tile], fit: &mut BranchFit) {
    if let Some(filler) = plan.model.filler(cell)
        && tiles.is_empty()
        && !plan.is_fixed[cell]
    {
        fit.coefficients[cell] = filler;
        fit.doubts = vec![(cell, Doubt::Empty)];
    }
}
