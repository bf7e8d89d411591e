//! Fitting any model to measurements, and resampling the fit.
//!
//! [`Sample`] gathers the rows, [`objective`] sums over them, [`solver`] takes the steps, and
//! [`branch`] drives the three until the fit has settled. Sums are added in a fixed order, so a fit
//! gives the same bits on any number of threads.

mod branch;
mod constraints;
mod error;
mod evidence;
mod linear;
mod loss;
mod objective;
mod plan;
mod resample;
mod sample;
mod solver;

use serde::{Deserialize, Serialize};

pub use error::FitError;
pub use evidence::Evidence;
pub use loss::Loss;
pub use plan::{Options, Plan};
pub use resample::{Resampling, cross_validate};
pub use sample::{Sample, Source};
pub use solver::Stop;

use crate::error::{Result, refuse};
use crate::task::{Task, in_parallel};
use branch::{BranchFit, Problem};
use solver::NormalEquations;

/// What the standard errors take as independent.
#[derive(Clone, Copy, Debug, PartialEq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Errors {
    Days,
    Rows,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Purpose {
    /// A fit in its own right, to full precision.
    Result(Errors),
    /// One of many random splits, whose scatter is far larger than a looser tolerance leaves.
    Split,
}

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
    /// It is redundant, but its prior value would spoil the fit, so it keeps the value reached.
    Unidentified,
    /// It moved far, on little evidence.
    Uncertain,
    /// It ended on one of its bounds.
    OnBound,
}

#[derive(Clone, Debug, Serialize)]
pub struct Fit {
    /// For [`Plan::names`].
    pub coefficients: Vec<f64>,
    /// 0 where the user fixed a coefficient, and NaN where the fit held it.
    pub standard_errors: Vec<f64>,
    #[serde(skip)]
    pub doubts: Vec<(usize, Doubt)>,
    /// The name and the rows of each branch, if the model has any.
    pub branches: Vec<(String, usize)>,
    pub rows: usize,
    pub free_parameters: usize,
    pub iterations: u64,
    pub stop: Stop,
    /// The weight of the starting model beside the measurements.
    pub shrinkage: f64,
    pub aic: f64,
    pub bic: f64,
    /// The robust weight of each row, for each tile of the sample; empty where all are 1.
    #[serde(skip)]
    pub weights: Vec<Vec<f64>>,
}

/// Fits each branch apart, from the plan's prior values.
pub fn fit(plan: &Plan, sample: &Sample, purpose: Purpose, task: &Task) -> Result<Fit> {
    fit_knowing(plan, sample, purpose, None, task)
}

/// The normal equations of a model with one branch, at its prior values and without shrinkage.
fn linearize_at_prior(plan: &Plan, sample: &Sample, task: &Task) -> Result<NormalEquations> {
    let (branch, tiles) = (&plan.branches[0], &sample.tiles.iter().collect::<Vec<_>>()[..]);
    let (purpose, shrinkage, other_bias, at_prior) = (Purpose::Split, 0.0, 0.0, None);
    Problem { plan, branch, tiles, purpose, shrinkage, other_bias, at_prior, task }
        .linearize_at_prior()
}

/// [`fit`], which spares its first pass over the rows if it is given what that would find.
fn fit_knowing(
    plan: &Plan,
    sample: &Sample,
    purpose: Purpose,
    at_prior: Option<&NormalEquations>,
    task: &Task,
) -> Result<Fit> {
    let branches = &plan.branches;
    let shrinkage = if plan.options.shrink { sample.evidence().shrinkage() } else { 0.0 };
    let mut tiles = vec![Vec::new(); branches.len()];
    sample.tiles.iter().for_each(|tile| tiles[tile.branch].push(tile));
    let rows: Vec<usize> =
        tiles.iter().map(|tiles| tiles.iter().map(|t| t.fitted_rows()).sum()).collect();
    let all_rows: usize = rows.iter().sum();
    let run = |index: usize, other_bias: f64| {
        let (branch, tiles) = (&branches[index], &tiles[index][..]);
        Problem { plan, branch, tiles, purpose, shrinkage, other_bias, at_prior, task }.fit()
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
        return refusal(&fits[largest], all_rows);
    }
    let (n, k) = (all_rows as f64, free_parameters as f64);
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
        rows: all_rows,
        free_parameters,
        iterations: fits.iter().map(|fit| fit.iterations).max().unwrap_or(0),
        stop: fits.iter().map(|fit| fit.stop).max().unwrap_or(Stop::Converged),
        shrinkage,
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
