//! The fit of one branch: which coefficients its rows can settle, and the loop that settles them.

use super::constraints::Parametrization;
use super::linear::{Cholesky, Matrix, Vector, from_columns, subtract_outer, times};
use super::objective::{BiasPenalty, LEAST_ROWS, Objective};
use super::sample::Tile;
use super::solver::{Acceleration, Minimum, Stop, minimize};
use super::{Doubt, Loss, Plan};
use crate::error::Result;
use crate::model::Branch;
use crate::task::Task;

const LEAST_ROWS_PER_PARAMETER: usize = 3;
/// A column is redundant if the ones before it leave less than this part of its square unexplained.
const REDUNDANT: f64 = 1e-10;
/// The part of the cost below which a step is not worth taking.
const TOLERANCE: f64 = 1e-12;
/// The same for reweighting on many rows, where it leaves about a fiftieth of a standard error.
const MANY_ROWS_TOLERANCE: f64 = 2e-9;
const MANY_ROWS: usize = 50_000;
/// For the plain fit from which a robust or unbiased one starts.
const ROUGH_TOLERANCE: f64 = 1e-2;
/// For the repeats of a cross-validation, whose scatter is far larger than what this leaves.
const REPEAT_TOLERANCE: f64 = 1e-7;
const MOST_ITERATIONS: u64 = 500;
/// The weight of the penalty on the bias, over the weight that the rows themselves give the bias.
const PENALTY_STRENGTH: f64 = 1e3;
/// The bias that counts as none, as a part of the mean reading.
const NO_BIAS: f64 = 1e-9;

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

/// Fits, holding at their prior values the coefficients that the rows cannot settle. An unbiased
/// fit also makes up for `other_bias`.
pub fn fit_branch(
    plan: &Plan,
    branch: &Branch,
    tiles: &[&Tile],
    start: Option<&[f64]>,
    other_bias: f64,
    task: &Task,
) -> Result<BranchFit> {
    let rows: usize = tiles.iter().map(|tile| tile.len()).sum();
    let mut constraints = plan.constraints.clone();
    constraints.retain(|c| c.terms.iter().any(|(index, _)| branch.coefficients.contains(index)));
    let is_tied =
        |index: usize| constraints.iter().flat_map(|c| &c.terms).any(|term| term.0 == index);
    let (mut doubts, mut rows_needed) = (Vec::<(usize, Doubt)>::new(), LEAST_ROWS);
    let tolerance = match start {
        Some(_) => REPEAT_TOLERANCE,
        None if plan.options.loss != Loss::Linear && rows > MANY_ROWS => MANY_ROWS_TOLERANCE,
        None => TOLERANCE,
    };
    loop {
        let is_open = |&i: &usize| !plan.is_fixed[i] && doubts.iter().all(|(held, _)| *held != i);
        let varied = branch.coefficients.clone().filter(is_open).collect();
        let parametrization = Parametrization::new(varied, &plan.prior, &constraints)?;
        rows_needed = rows_needed.max(LEAST_ROWS_PER_PARAMETER * parametrization.free.len());
        let mut objective = Objective::new(plan, &parametrization, tiles, task);
        let at = parametrization.free_values(start.unwrap_or(&plan.prior));

        let mut unsettled: Vec<_> = if rows < rows_needed {
            parametrization.free.iter().map(|&index| (index, Doubt::FewRows)).collect()
        } else {
            let weak = objective.unsupported(&at)?.into_iter().filter(|&index| !is_tied(index));
            weak.map(|index| (index, Doubt::FewRows)).collect()
        };
        if unsettled.is_empty() {
            let redundant = redundant_columns(objective.unpenalized(&at)?.0.curvature);
            unsettled
                .extend(redundant.into_iter().map(|i| (parametrization.free[i], Doubt::Redundant)));
        }
        if unsettled.is_empty() {
            let mut fit =
                settle(plan, &parametrization, objective, tiles, (at, tolerance), other_bias)?;
            // The terms of a joined polynomial can be large and yet well settled, since they cancel.
            let is_sane = |&i: &usize| {
                let size = fit.coefficients[i].abs();
                size < plan.sizes(branch, i).1
                    || (is_tied(i) && size > 10.0 * fit.standard_errors[i])
            };
            // The last one that ran away is held first: an intercept usually just follows it.
            let runaway = parametrization.free.iter().rfind(|index| !is_sane(index));
            // A coefficient that follows from the free ones can run away too.
            let last_free =
                parametrization.free.last().filter(|_| !parametrization.varied.iter().all(is_sane));
            let Some(&to_hold) = runaway.or(last_free) else {
                doubts.iter().for_each(|&(index, _)| fit.standard_errors[index] = f64::NAN);
                let is_uncertain = |&&i: &&usize| {
                    let moved = (fit.coefficients[i] - plan.prior[i]).abs();
                    moved > plan.sizes(branch, i).0 && moved < 2.0 * fit.standard_errors[i]
                };
                doubts.extend(
                    parametrization
                        .free
                        .iter()
                        .filter(is_uncertain)
                        .map(|&i| (i, Doubt::Uncertain)),
                );
                return Ok(BranchFit { doubts, rows_needed, ..fit });
            };
            unsettled.push((to_hold, Doubt::Runaway));
        }
        doubts.extend(unsettled);
    }
}

/// The columns that those before them explain, by Cholesky's elimination in their own order.
fn redundant_columns(mut curvature: Matrix) -> Vec<usize> {
    let squares = curvature.diag().to_owned();
    let mut redundant = Vec::new();
    for column in 0..squares.len() {
        let unexplained = curvature[(column, column)];
        if unexplained > REDUNDANT * squares[column] {
            let unit = curvature.row(column).mapv(|entry| entry / unexplained);
            let multiples = curvature.column(column).to_owned();
            subtract_outer(&mut curvature, &multiples, &unit);
        } else {
            redundant.push(column);
        }
    }
    redundant
}

/// (JᵀJ)⁻¹ of the varied coefficients; infinite if the rows leave some direction open.
fn covariance(parametrization: &Parametrization, curvature: &Matrix) -> Matrix {
    let (basis, size) = (&parametrization.basis, parametrization.varied.len());
    let Some(factors) = Cholesky::new(curvature, 1e-15) else {
        return Matrix::from_elem((size, size), f64::INFINITY);
    };
    from_columns(size, size, &|i| times(basis.view(), factors.solve(basis.row(i)).view()))
}

/// Least squares, then rounds of one step each that renew the robust weights and the penalty.
fn settle(
    plan: &Plan,
    parametrization: &Parametrization,
    mut objective: Objective,
    tiles: &[&Tile],
    (start, tolerance): (Vector, f64),
    other_bias: f64,
) -> Result<BranchFit> {
    let has_free = !start.is_empty();
    let is_robust = has_free && plan.options.loss != Loss::Linear;
    let is_unbiased = has_free && plan.options.unbiased;
    let first_tolerance = if is_robust || is_unbiased { ROUGH_TOLERANCE } else { tolerance };
    let Minimum { mut at, mut iterations, mut stop } = if has_free {
        minimize(&mut objective, start, first_tolerance, MOST_ITERATIONS, None)?
    } else {
        Minimum { at: start, iterations: 0, stop: Stop::Converged }
    };

    let mut scale = None;
    if is_robust || is_unbiased {
        let (normal, _, bias_slope) = objective.unpenalized(&at)?;
        let bias_variance = Cholesky::new(&normal.curvature, 1e-12)
            .map_or(0.0, |factors| factors.solve(bias_slope.view()).dot(&bias_slope));
        if is_unbiased && bias_variance > 0.0 {
            objective.penalty =
                BiasPenalty { weight: PENALTY_STRENGTH / bias_variance, target: -other_bias };
        }
        if is_robust {
            let spread = covariance(parametrization, &normal.curvature)
                .mapv(|x| if x.is_finite() { x } else { 0.0 });
            objective.adjust_for_leverage(&at, &spread)?;
        }
        let readings = tiles.iter().map(|tile| tile.measured());
        let total: f64 =
            readings.flat_map(|m| m.reading.iter().zip(m.weight)).map(|(a, b)| a * b).sum();

        stop = Stop::IterationLimit;
        let mut acceleration = Acceleration::default();
        for _ in 0..MOST_ITERATIONS {
            if is_robust {
                scale = Some(objective.reweigh(&at, scale)?);
            }
            let round = if is_unbiased {
                minimize(&mut objective, at, tolerance, 3, None)?
            } else {
                minimize(&mut objective, at, tolerance, 1, Some(&mut acceleration))?
            };
            (at, iterations) = (round.at, iterations + round.iterations);
            let excess = if is_unbiased { objective.misfit(&at)?.1 + other_bias } else { 0.0 };
            let is_still = round.stop != Stop::IterationLimit && round.iterations == 1;
            // Under a looser tolerance, the step that would remove so small a bias is never taken.
            if is_still && excess.abs() <= NO_BIAS * (tolerance / TOLERANCE) * total {
                stop = round.stop;
                break;
            }
            objective.penalty.target -= excess;
        }
    }

    let robust_sum_of_squares = scale.map(|scale| objective.robust_sum_of_squares(scale));
    let weights = objective.take_weights();
    let (normal, bias, _) = objective.unpenalized(&at)?;
    let rows: usize = tiles.iter().map(|tile| tile.len()).sum();
    let variance = robust_sum_of_squares.unwrap_or(normal.cost) / (rows as f64 - at.len() as f64);
    let mut standard_errors = vec![0.0; plan.prior.len()];
    if has_free {
        let spread = covariance(parametrization, &normal.curvature);
        for (place, &index) in parametrization.varied.iter().enumerate() {
            standard_errors[index] = (variance * spread[(place, place)]).max(0.0).sqrt();
        }
    }
    Ok(BranchFit {
        coefficients: parametrization.coefficients(&at),
        standard_errors,
        doubts: Vec::new(),
        free_parameters: at.len(),
        rows_needed: 0,
        iterations,
        stop,
        sum_of_squares: normal.cost,
        bias,
        weights,
    })
}
