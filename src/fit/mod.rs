//! Fitting any model to measurements, and resampling the fit.
//!
//! [`Sample`] gathers the rows, [`objective`] sums over them, [`solver`] takes the steps, and
//! [`branch`] drives the three until robust weights and the bias have settled. Sums are added in a
//! fixed order, so a fit gives the same bits on any number of threads.

mod branch;
mod constraints;
mod error;
mod linear;
mod loss;
mod objective;
mod plan;
mod products;
mod resample;
mod sample;
mod solver;
mod table;

use serde::Serialize;

pub use error::FitError;
pub use loss::Loss;
pub use plan::{Options, Plan};
pub use resample::{Repeats, Resampling, Unit, cross_validate};
pub use sample::{Sample, Source};
pub use solver::Stop;

use crate::error::{Result, refuse};
use crate::task::{Task, in_parallel};
use branch::{BranchFit, fit_branch};

/// Why the data could not settle a coefficient.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Doubt {
    /// Its branch or piece has too few rows, so it keeps its prior value.
    FewRows,
    /// Its cell of a table has no rows, so it takes the table's filler.
    Empty,
    /// Its predictor is constant, or follows from the others, so it keeps its prior value.
    Redundant,
    /// It ran away, so it keeps its prior value.
    Runaway,
    /// It moved far, but by less than two standard errors.
    Uncertain,
}

#[derive(Clone, Debug, Serialize)]
pub struct Fit {
    /// For [`Plan::names`].
    pub coefficients: Vec<f64>,
    /// 0 where the user fixed a coefficient, and NaN where the fit held it.
    pub standard_errors: Vec<f64>,
    pub doubts: Vec<(usize, Doubt)>,
    /// The name and the rows of each branch, if the model has any.
    pub branches: Vec<(String, usize)>,
    pub rows: usize,
    pub free_parameters: usize,
    pub iterations: u64,
    pub stop: Stop,
    pub aic: f64,
    pub bic: f64,
    /// The robust weight of each row, for each tile of the sample; empty where all are 1.
    #[serde(skip)]
    pub weights: Vec<Vec<f64>>,
}

/// Fits each branch apart, from `start` if one is given, else from the plan's prior values.
pub fn fit(plan: &Plan, sample: &Sample, start: Option<&[f64]>, task: &Task) -> Result<Fit> {
    let branches = plan.branches();
    let mut tiles = vec![Vec::new(); branches.len()];
    sample.tiles.iter().for_each(|tile| tiles[tile.branch].push(tile));
    let rows: Vec<usize> = tiles.iter().map(|tiles| tiles.iter().map(|t| t.len()).sum()).collect();
    let run = |index: usize, other_bias: f64| {
        let mut fit = fit_branch(plan, &branches[index], &tiles[index], start, other_bias, task)?;
        if let Some(filler) = plan.model.filler(index) {
            table::finish_cell(plan, index, filler, &tiles[index], &mut fit);
        }
        Ok(fit)
    };

    let largest = (0..rows.len()).max_by_key(|&index| rows[index]).unwrap_or(0);
    let mut fits: Vec<BranchFit> = in_parallel(0..branches.len(), |index| run(index, 0.0))
        .into_iter()
        .collect::<Result<_>>()?;
    // A branch that kept its prior values keeps its bias too, which the largest must make up for.
    let held = fits.iter().enumerate().filter(|(i, fit)| *i != largest && fit.free_parameters == 0);
    let other_bias: f64 = held.map(|(_, fit)| fit.bias).sum();
    if plan.options.unbiased && other_bias != 0.0 {
        fits[largest] = run(largest, other_bias)?;
    }

    let free_parameters: usize = fits.iter().map(|fit| fit.free_parameters).sum();
    if free_parameters == 0 {
        return refusal(&fits[largest], sample.len());
    }
    let (n, k) = (sample.len() as f64, free_parameters as f64);
    let misfit = n * (fits.iter().map(|fit| fit.sum_of_squares).sum::<f64>() / n).ln();
    let (mut coefficients, mut standard_errors) = (plan.prior.clone(), vec![0.0; plan.prior.len()]);
    for (branch, fit) in branches.iter().zip(&fits) {
        let own = || branch.coefficients.clone();
        coefficients[own()].copy_from_slice(&fit.coefficients[own()]);
        standard_errors[own()].copy_from_slice(&fit.standard_errors[own()]);
    }
    let mut weights: Vec<_> =
        fits.iter_mut().map(|fit| std::mem::take(&mut fit.weights).into_iter()).collect();
    let named = branches.iter().map(|branch| branch.name.clone()).zip(rows);
    Ok(Fit {
        coefficients,
        standard_errors,
        doubts: fits.iter().flat_map(|fit| fit.doubts.clone()).collect(),
        branches: named.filter(|_| branches.len() > 1).collect(),
        rows: sample.len(),
        free_parameters,
        iterations: fits.iter().map(|fit| fit.iterations).max().unwrap_or(0),
        stop: fits.iter().map(|fit| fit.stop).max().unwrap_or(Stop::Converged),
        aic: misfit + 2.0 * k,
        bic: misfit + n.ln() * k,
        weights: sample
            .tiles
            .iter()
            .map(|t| weights[t.branch].next().unwrap_or_default())
            .collect(),
    })
}

fn refusal<T>(largest: &BranchFit, rows: usize) -> Result<T> {
    match largest.doubts.first() {
        None => refuse!(FitError::AllFixed),
        Some((_, Doubt::FewRows | Doubt::Empty)) => {
            refuse!(FitError::TooFewRows { rows, needed: largest.rows_needed })
        }
        Some(_) => refuse!(FitError::RowsTooAlike { rows }),
    }
}

#[cfg(test)]
mod tests;
