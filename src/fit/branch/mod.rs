//! The fit of one branch, and which of its coefficients the rows can settle.
//!
//! All coefficients are fitted first, and judged at the point that the fit reaches: at a rough start
//! many look redundant that are not. A doubtful one is then held, and the others are fitted again.

mod errors;
mod search;
mod settle;
mod table;

use super::constraints::Parametrization;
use super::objective::{LEAST_ROWS, Objective};
use super::plan::Start;
use super::sample::Tile;
use super::solver::{NormalEquations, Stop};
use super::{Doubt, Plan, Purpose};
use crate::error::Result;
use crate::model::{Branch, Constraint};
use crate::task::Task;

const LEAST_ROWS_PER_PARAMETER: usize = 3;
/// A coefficient may have run away at this many times its usual size…
const RUNAWAY_SIZE: f64 = 10.0;
/// …unless it stands this many standard errors from 0.
const SETTLED: f64 = 3.0;
/// The part by which the sum of squares may rise when a runaway, or a redundant coefficient, goes
/// back to its prior value. A greater rise shows that the prior value was a poor one.
const RUNAWAY_RISE: f64 = 1e-2;
const REDUNDANT_RISE: f64 = 1e-3;

#[derive(Clone, Copy)]
pub struct Problem<'a> {
    pub plan: &'a Plan,
    pub branch: &'a Branch,
    pub tiles: &'a [&'a Tile],
    pub purpose: Purpose,
    pub shrinkage: f64,
    /// The bias of other branches, which an unbiased fit makes up for.
    pub other_bias: f64,
    /// The normal equations at the prior values, if they are known already.
    pub at_prior: Option<&'a NormalEquations>,
    pub task: &'a Task,
}

pub struct BranchFit {
    /// For the whole model; only the branch's own have changed.
    pub coefficients: Vec<f64>,
    pub standard_errors: Vec<f64>,
    pub doubts: Vec<(usize, Doubt)>,
    pub free_parameters: usize,
    pub rows_needed: usize,
    pub iterations: u64,
    pub stop: Stop,
    /// Without robust weights.
    pub sum_of_squares: f64,
    /// Summed over the rows, in W/m²; computed for unbiased fits only.
    pub bias: f64,
    pub weights: Vec<Vec<f64>>,
}

/// A fit with some coefficients held, and what its rows say of the others.
struct Trial {
    fit: BranchFit,
    parametrization: Parametrization,
    /// The sum of squares that was minimised, without robust weights.
    cost: f64,
    /// That of one residual, but no less than any instrument's.
    variance: f64,
    /// Standard errors from that variance, as if the rows were independent.
    rough_errors: Vec<f64>,
    /// The coefficients that move too few rows, both at the start and at the end.
    unsupported: Vec<usize>,
    redundant_at_start: Vec<usize>,
    redundant: Vec<usize>,
}

impl Problem<'_> {
    /// Fits, holding the coefficients that the rows cannot settle.
    pub fn fit(&self) -> Result<BranchFit> {
        let (plan, branch) = (self.plan, self.branch);
        let constraints = self.constraints();
        let parametrize =
            |values: &[f64], held: &[(usize, Doubt)]| self.parametrize(values, held, &constraints);
        let (mut values, mut held, mut tolerated) = (plan.prior.clone(), Vec::new(), Vec::new());
        let mut parametrization = parametrize(&values, &held)?;
        let rows_needed = LEAST_ROWS.max(LEAST_ROWS_PER_PARAMETER * parametrization.free.len());
        if self.rows() < rows_needed {
            held.extend(parametrization.free.iter().map(|&index| (index, Doubt::FewRows)));
            parametrization = parametrize(&values, &held)?;
        }

        let known = self.at_prior.filter(|_| held.is_empty());
        let mut trial = self.trial(parametrization, &values, known)?;
        while let Some((doubt, suspects)) = self.suspects(&trial, &constraints, &tolerated) {
            let also_held = |doubt: Doubt| {
                held.iter().copied().chain(suspects.iter().map(|&i| (i, doubt))).collect::<Vec<_>>()
            };
            // Held at a poor prior value, as 0 in a denominator, the model may have no value at all.
            let retrial = parametrize(&values, &also_held(doubt))
                .and_then(|parametrization| self.trial(parametrization, &values, None));
            self.task.check()?;
            match retrial {
                Ok(retrial) if self.is_as_good(&retrial, &trial, doubt) => {
                    (held, trial) = (also_held(doubt), retrial);
                }
                _ if doubt != Doubt::Redundant => tolerated.extend(suspects),
                _ => {
                    (values, held) = (trial.fit.coefficients, also_held(Doubt::Unidentified));
                    trial = self.trial(parametrize(&values, &held)?, &values, None)?;
                }
            }
        }

        let Trial { mut fit, parametrization, rough_errors, .. } = trial;
        let reached = &fit.coefficients;
        let free = parametrization.free.iter().copied();
        held.extend(free.filter(|&i| plan.is_on_bound(i, reached[i])).map(|i| (i, Doubt::OnBound)));
        held.iter().for_each(|&(index, _)| fit.standard_errors[index] = f64::NAN);
        for &index in &parametrization.free {
            let moved = (reached[index] - plan.prior[index]).abs();
            let is_far = moved > plan.usual_size(branch, index);
            if tolerated.contains(&index) || (is_far && moved < 2.0 * rough_errors[index]) {
                held.push((index, Doubt::Uncertain));
            }
        }
        let mut fit = BranchFit { doubts: held, rows_needed, ..fit };
        table::fill_cell(plan, branch.coefficients.start, self.tiles, &mut fit);
        Ok(fit)
    }

    /// The normal equations of all the coefficients that are not fixed, at their prior values.
    pub fn linearize_at_prior(&self) -> Result<NormalEquations> {
        let free = self.parametrize(&self.plan.prior, &[], &self.constraints())?;
        let mut objective = Objective::new(self.plan, &free, self.tiles, self.shrinkage, self.task);
        Ok(objective.sums(&free.free_values(&self.plan.prior))?.normal.clone())
    }

    fn constraints(&self) -> Vec<Constraint> {
        let is_own =
            |c: &&Constraint| c.terms.iter().any(|t| self.branch.coefficients.contains(&t.0));
        self.plan.constraints.iter().filter(is_own).cloned().collect()
    }

    fn parametrize(
        &self,
        values: &[f64],
        held: &[(usize, Doubt)],
        constraints: &[Constraint],
    ) -> Result<Parametrization> {
        let is_open = |&i: &usize| !self.plan.is_fixed[i] && held.iter().all(|(own, _)| *own != i);
        let varied = self.branch.coefficients.clone().filter(is_open).collect();
        Parametrization::new(varied, values, constraints)
    }

    fn rows(&self) -> usize {
        self.tiles.iter().map(|tile| tile.fitted_rows()).sum()
    }

    /// The coefficients to try holding next, and why.
    fn suspects(
        &self,
        trial: &Trial,
        constraints: &[Constraint],
        tolerated: &[usize],
    ) -> Option<(Doubt, Vec<usize>)> {
        let Trial { fit, parametrization: Parametrization { free, varied, .. }, .. } = trial;
        let is_tied = |i: &usize| constraints.iter().flat_map(|c| &c.terms).any(|t| t.0 == *i);
        let unsupported =
            trial.unsupported.iter().copied().filter(|i| !is_tied(i) && !tolerated.contains(i));
        let always_redundant =
            trial.redundant.iter().copied().filter(|i| trial.redundant_at_start.contains(i));

        let has_run_away = |&i: &usize| {
            let size = fit.coefficients[i].abs();
            size > RUNAWAY_SIZE * self.plan.usual_size(self.branch, i)
                && size < SETTLED * trial.rough_errors[i]
        };
        let mut untried = free.iter().copied().filter(|i| !tolerated.contains(i));
        // The last one that ran away is held first: an intercept usually just follows it.
        let mut runaway = untried.clone().rfind(has_run_away);
        // A coefficient that follows from the free ones can run away too.
        if runaway.is_none() && varied.iter().any(|i| !free.contains(i) && has_run_away(i)) {
            runaway = untried.next_back();
        }
        [
            (Doubt::FewRows, unsupported.collect::<Vec<_>>()),
            (Doubt::Redundant, always_redundant.collect()),
            (Doubt::Runaway, runaway.into_iter().collect()),
            (Doubt::Redundant, trial.redundant.clone()),
        ]
        .into_iter()
        .find(|(_, suspects)| !suspects.is_empty())
    }

    /// Whether holding some coefficients at their prior values, for this doubt, has cost little.
    fn is_as_good(&self, held: &Trial, free: &Trial, doubt: Doubt) -> bool {
        let allowed = match doubt {
            // A published value is worth more than a few rows.
            Doubt::FewRows if matches!(self.plan.start, Start::Published) => return true,
            Doubt::Redundant => (REDUNDANT_RISE * free.cost).max(free.variance),
            // With none left, the rows have settled nothing, and the fit is refused.
            _ if held.fit.free_parameters == 0 => return true,
            _ => (RUNAWAY_RISE * free.cost).max(SETTLED.powi(2) * free.variance),
        };
        held.cost - free.cost <= allowed
    }
}
