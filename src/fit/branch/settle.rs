//! Least squares, then the rounds that renew the robust weights and the penalty on the bias.

use super::errors::{covariance, errors_by_days};
use super::{BranchFit, Problem, Trial};
use crate::error::{Result, refuse};
use crate::fit::constraints::Parametrization;
use crate::fit::linear::{Cholesky, Vector, redundant_columns};
use crate::fit::objective::{BiasPenalty, Objective};
use crate::fit::solver::{Acceleration, Minimum, NormalEquations, Solver, Stop};
use crate::fit::{Errors, FitError, Loss, Purpose};

/// The part of the cost below which a step is not worth taking.
const TOLERANCE: f64 = 1e-12;
/// The same for reweighting on many rows, where it leaves about a fiftieth of a standard error.
const MANY_ROWS_TOLERANCE: f64 = 2e-9;
const MANY_ROWS: usize = 50_000;
/// For the plain fit from which a robust or unbiased one starts.
const ROUGH_TOLERANCE: f64 = 1e-2;
const SPLIT_TOLERANCE: f64 = 1e-7;
const MOST_ITERATIONS: u64 = 500;
/// The weight of the penalty on the bias, over the weight that the rows themselves give the bias.
const PENALTY_STRENGTH: f64 = 1e3;
/// The bias that counts as none, as a part of the mean reading.
const NO_BIAS: f64 = 1e-9;
/// After this many rounds in which a growing penalty moves nothing, the bias is out of reach.
const MOST_IDLE_ROUNDS: u32 = 30;
/// No instrument is better than this part of its reading. An exact fit is judged by it.
const LEAST_NOISE: f64 = 1e-3;

impl Problem<'_> {
    /// Fits the free coefficients from their `values`, at which the equations may be `known`.
    pub(super) fn trial(
        &self,
        parametrization: Parametrization,
        values: &[f64],
        known: Option<&NormalEquations>,
    ) -> Result<Trial> {
        let (plan, free, rows) = (self.plan, &parametrization.free, self.rows());
        let mut objective =
            Objective::new(plan, &parametrization, self.tiles, self.shrinkage, self.task);
        let start = parametrization.free_values(values);
        if let Some(normal) = known {
            objective.assume(&start, normal.clone());
        }
        let (found, robust_scale) = self.settle(&mut objective, &parametrization, start.clone())?;
        if found.stop == Stop::NotFinite {
            let coefficients = parametrization.coefficients(&found.at);
            let values = self.tiles.iter().flat_map(|tile| tile.values(plan, &coefficients));
            refuse!(FitError::NotFinite { rows: values.filter(|x| !x.is_finite()).count() });
        }
        let robust_cost = robust_scale.map(|scale| objective.robust_sum_of_squares(scale));
        let weights = objective.take_weights();
        let least_variance = LEAST_NOISE.powi(2) * objective.spread()[0] / rows as f64;

        let sums = objective.sums(&found.at)?;
        let (cost, bias) = (sums.normal.cost, sums.bias);
        let by_index = |columns: Vec<usize>| columns.iter().map(|&i| free[i]).collect::<Vec<_>>();
        let redundant = by_index(redundant_columns(&sums.normal.curvature));
        let (mut unsupported, mut redundant_at_start) = (sums.unsupported.clone(), Vec::new());
        if !(unsupported.is_empty() && redundant.is_empty()) {
            let mut fresh = Objective::new(plan, &parametrization, self.tiles, 0.0, self.task);
            let first = fresh.sums(&start)?;
            unsupported.retain(|index| first.unsupported.contains(index));
            redundant_at_start = by_index(redundant_columns(&first.normal.curvature));
        }

        let coefficients = parametrization.coefficients(found.beyond.as_ref().unwrap_or(&found.at));
        let on_bound: Vec<bool> =
            free.iter().map(|&i| plan.is_on_bound(i, coefficients[i])).collect();
        let spread = covariance(&parametrization, &sums.normal.curvature, &on_bound, 1e-15);
        let variance = robust_cost.unwrap_or(cost) / (rows as f64 - free.len() as f64);
        let for_all = |error: &dyn Fn(usize) -> f64| {
            let mut errors = vec![0.0; plan.prior.len()];
            if !free.is_empty() {
                parametrization
                    .varied
                    .iter()
                    .enumerate()
                    .for_each(|(i, &at)| errors[at] = error(i));
            }
            errors
        };
        let errors_for = |variance: f64| for_all(&|i| (variance * spread[(i, i)]).abs().sqrt());
        let standard_errors = if self.purpose == Purpose::Result(Errors::Days) && !free.is_empty() {
            let days = objective.by_day(&found.at, robust_scale)?;
            let errors = errors_by_days(&parametrization, &days, objective.penalty, &on_bound);
            for_all(&|i| errors[i])
        } else {
            errors_for(variance)
        };
        let variance = variance.max(least_variance);
        let rough_errors = errors_for(variance);

        // Tables and shrunk fits minimise another sum than that of the target's residuals.
        let sum_of_squares = if plan.is_table() || self.shrinkage > 0.0 {
            self.tiles.iter().map(|tile| tile.sum_of_squares(plan, &coefficients)).sum()
        } else {
            cost
        };
        let fit = BranchFit {
            coefficients,
            standard_errors,
            doubts: Vec::new(),
            free_parameters: free.len(),
            rows_needed: 0,
            iterations: found.iterations,
            stop: found.stop,
            sum_of_squares,
            bias,
            weights,
        };
        Ok(Trial {
            fit,
            parametrization,
            cost,
            variance,
            rough_errors,
            unsupported,
            redundant_at_start,
            redundant,
        })
    }

    fn tolerance(&self) -> f64 {
        if self.purpose == Purpose::Split {
            SPLIT_TOLERANCE
        } else if self.plan.options.loss != Loss::Linear && self.rows() > MANY_ROWS {
            MANY_ROWS_TOLERANCE
        } else {
            TOLERANCE
        }
    }

    /// The minimum, and the scale of the residuals if the loss is robust.
    fn settle(
        &self,
        objective: &mut Objective,
        parametrization: &Parametrization,
        start: Vector,
    ) -> Result<(Minimum, Option<f64>)> {
        if start.is_empty() {
            let nothing = Solver::new(TOLERANCE, 0).minimize(objective, start)?;
            return Ok((Minimum { stop: Stop::Converged, ..nothing }, None));
        }
        let (is_robust, is_unbiased) =
            (self.plan.options.loss != Loss::Linear, self.plan.options.unbiased);
        let is_plain = !is_robust && !is_unbiased;
        let (start, searched) = self.best_start(objective, parametrization, start)?;
        let tolerance = if is_plain { self.tolerance() } else { ROUGH_TOLERANCE };
        let trusts_last_step = is_plain && self.purpose == Purpose::Split;
        let solver = Solver { trusts_last_step, ..Solver::new(tolerance, MOST_ITERATIONS) };
        let mut found = solver.minimize(objective, start)?;
        found.iterations += searched;
        if is_plain || found.stop == Stop::NotFinite {
            return Ok((found, None));
        }

        let sums = objective.sums(&found.at)?;
        let (curvature, slope) = (sums.normal.curvature.clone(), &sums.bias_slope);
        let bias_variance = Cholesky::new(&curvature, 1e-12)
            .map_or(0.0, |factors| factors.solve(slope.view()).dot(slope));
        if is_unbiased && bias_variance > 0.0 {
            objective.penalty =
                BiasPenalty { weight: PENALTY_STRENGTH / bias_variance, target: -self.other_bias };
        }
        if is_robust {
            let spread = covariance(parametrization, &curvature, &[], 1e-12);
            let spread = spread.mapv(|x| if x.is_finite() { x } else { 0.0 });
            objective.adjust_for_leverage(&found.at, &spread)?;
        }
        self.rounds(objective, found)
    }

    /// Takes a step or a few in each round, until the weights and the bias have settled.
    fn rounds(&self, objective: &mut Objective, plain: Minimum) -> Result<(Minimum, Option<f64>)> {
        let (options, tolerance) = (&self.plan.options, self.tolerance());
        let readings = self.tiles.iter().map(|tile| tile.measured());
        let total: f64 =
            readings.flat_map(|m| m.reading.iter().zip(m.weight)).map(|(a, b)| a * b).sum();
        let mut no_bias = NO_BIAS * (tolerance / TOLERANCE) * total;
        if objective.penalty.weight > 0.0 {
            // The step that would remove a smaller bias gains less than the tolerance, and is never
            // taken. Pressing on would only overshoot, again and again.
            no_bias = no_bias.max(2.0 * (tolerance * plain.cost / objective.penalty.weight).sqrt());
        }

        let mut found = Minimum { stop: Stop::IterationLimit, ..plain };
        let (mut scale, mut acceleration, mut idle_rounds) = (None, Acceleration::default(), 0);
        for _ in 0..MOST_ITERATIONS {
            if options.loss != Loss::Linear {
                scale = Some(objective.reweigh(&found.at, scale)?);
            }
            let solver = if options.unbiased {
                Solver::new(tolerance, 3)
            } else {
                Solver { acceleration: Some(&mut acceleration), ..Solver::new(tolerance, 1) }
            };
            let round = solver.minimize(objective, found.at)?;
            (found.at, found.iterations) = (round.at, found.iterations + round.iterations);
            let mut excess = 0.0;
            if options.unbiased {
                excess = objective.misfit(&found.at)?.1 + self.other_bias;
            }
            let is_still = round.stop != Stop::IterationLimit && round.iterations == 1;
            idle_rounds = if is_still { idle_rounds + 1 } else { 0 };
            if is_still && excess.abs() <= no_bias {
                found.stop = round.stop;
                break;
            }
            if idle_rounds == MOST_IDLE_ROUNDS {
                found.stop = Stop::BiasRemains;
                break;
            }
            objective.penalty.target -= excess;
        }
        Ok((found, scale))
    }
}
