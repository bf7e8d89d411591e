//! Levenberg–Marquardt on normal equations, within bounds.

mod step;

use super::linear::{Matrix, Vector, times};
use crate::error::Result;
use step::bounded_step;

const MOST_DAMPING: f64 = 1e10;
/// How much of a coefficient's last curvature still damps it. Without this memory, one that has
/// lost its effect would be free to leap anywhere (Moré 1978).
const CURVATURE_MEMORY: f64 = 0.25;
/// The most that a last step may promise, as a part of the cost, and be taken without a check.
const SMALL_LAST_STEP: f64 = 1e-4;

/// A sum of squares |r|² with its Gauss–Newton model: Jᵀr and JᵀJ.
#[derive(Clone)]
pub struct NormalEquations {
    pub cost: f64,
    pub gradient: Vector,
    pub curvature: Matrix,
}

pub trait LeastSquares {
    fn cost(&mut self, at: &Vector) -> Result<f64>;
    fn linearize(&mut self, at: &Vector) -> Result<NormalEquations>;
    /// The least and the greatest value of each coordinate; empty if there are no bounds.
    fn bounds(&self) -> &[(f64, f64)];
}

/// Why a fit stopped, from the best reason to the worst.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, serde::Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Stop {
    /// A further step would lower the cost by next to nothing.
    Converged,
    /// No step lowers the cost: a minimum at a kink, or a fit that is exact.
    NoDescent,
    IterationLimit,
    /// No coefficients within the bounds make the bias zero.
    BiasRemains,
    /// The model or its slope is not finite in some row.
    NotFinite,
}

/// Reweighting falls short of its goal by much the same factor in each round. Aitken's rule reads
/// that factor from two steps, and the next is lengthened by it.
#[derive(Default)]
pub struct Acceleration {
    last: Option<(Vector, f64)>,
}

impl Acceleration {
    fn lengthen(&mut self, step: &Vector, curvature: &Matrix) -> f64 {
        let factor = self.last.as_ref().map_or(1.0, |(last, factor)| {
            let mut change = last.clone();
            change.scaled_add(-1.0, step);
            let weighted = times(curvature.view(), change.view());
            factor * last.dot(&weighted) / change.dot(&weighted)
        });
        // Below 2, a longer step still lowers the weighted cost.
        let factor = if factor.is_nan() { 1.0 } else { factor.clamp(1.0, 1.9) };
        self.last = Some((step.clone(), factor));
        factor
    }
}

pub struct Solver<'a> {
    /// Stop once a step promises less than this part of the cost.
    pub tolerance: f64,
    pub most_iterations: u64,
    pub damping: f64,
    /// Lengthens the first step.
    pub acceleration: Option<&'a mut Acceleration>,
    /// Whether to spare the pass over the rows that would only confirm the last step.
    pub trusts_last_step: bool,
}

pub struct Minimum {
    /// The last point at which the cost was computed.
    pub at: Vector,
    pub cost: f64,
    /// Where a last step leads that was taken on trust.
    pub beyond: Option<Vector>,
    pub iterations: u64,
    /// Steps that did not lower the cost, and were taken back.
    pub rejections: u64,
    pub stop: Stop,
}

/// What a step promised, and its squared length in units of the coefficients' effects.
#[derive(Clone, Copy)]
struct Progress {
    fall: f64,
    length: f64,
}

impl Solver<'_> {
    /// Starts with plain Gauss–Newton steps, which suit a start near the minimum.
    pub fn new(tolerance: f64, most_iterations: u64) -> Self {
        Solver {
            tolerance,
            most_iterations,
            damping: 1e-9,
            acceleration: None,
            trusts_last_step: false,
        }
    }

    pub fn minimize(mut self, problem: &mut dyn LeastSquares, start: Vector) -> Result<Minimum> {
        let mut scale = Vector::zeros(start.len());
        let mut found = Minimum {
            at: start,
            cost: f64::NAN,
            beyond: None,
            iterations: 0,
            rejections: 0,
            stop: Stop::IterationLimit,
        };
        let mut last_good_step = None;
        while found.iterations < self.most_iterations {
            found.iterations += 1;
            if let Some(stop) =
                self.iterate(problem, &mut found, &mut scale, &mut last_good_step)?
            {
                found.stop = stop;
                break;
            }
        }
        Ok(found)
    }

    /// Moves `found` by one step, or says why it stays.
    fn iterate(
        &mut self,
        problem: &mut dyn LeastSquares,
        found: &mut Minimum,
        scale: &mut Vector,
        last_good_step: &mut Option<Progress>,
    ) -> Result<Option<Stop>> {
        let NormalEquations { cost, gradient, curvature } = problem.linearize(&found.at)?;
        let size = gradient.len();
        if !(0..size).fold(cost, |sum, i| sum + curvature[(i, i)]).is_finite() {
            found.cost = f64::INFINITY;
            return Ok(Some(Stop::NotFinite));
        }
        found.cost = cost;
        for i in 0..size {
            scale[i] = curvature[(i, i)].max(CURVATURE_MEMORY * scale[i]);
        }
        let bounds = problem.bounds().to_vec();
        let room: Vec<_> =
            bounds.iter().zip(&found.at).map(|((low, high), x)| (low - x, high - x)).collect();

        let mut growth = 4.0;
        while self.damping < MOST_DAMPING {
            let mut damped = curvature.clone();
            (0..size).for_each(|i| damped[(i, i)] += self.damping * scale[i]);
            if let Some(step) = bounded_step(&damped, &gradient, &room) {
                let slopes = times(curvature.view(), step.view());
                let sum = |term: &dyn Fn(usize) -> f64| (0..size).map(term).sum::<f64>();
                let progress = Progress {
                    fall: -sum(&|i| step[i] * (slopes[i] + 2.0 * gradient[i])),
                    length: sum(&|i| step[i] * step[i] * scale[i]),
                };
                if progress.fall <= self.tolerance * cost {
                    let is_damped = self.damping > 1.0;
                    return Ok(Some(if is_damped { Stop::NoDescent } else { Stop::Converged }));
                }
                let factor =
                    self.acceleration.take().map_or(1.0, |a| a.lengthen(&step, &curvature));
                let next = moved(&found.at, factor, &step, &bounds);
                if last_good_step.take().is_some_and(|last| self.is_last(last, progress, cost)) {
                    found.beyond = Some(next);
                    return Ok(Some(Stop::Converged));
                }
                let next_cost = problem.cost(&next)?;
                if next_cost < cost {
                    let gain_ratio = (cost - next_cost) / progress.fall;
                    if gain_ratio > 0.75 {
                        self.damping = (0.1 * self.damping).max(1e-14);
                        *last_good_step = Some(progress);
                    } else if gain_ratio < 0.25 {
                        self.damping *= 4.0;
                    }
                    (found.at, found.cost) = (next, next_cost);
                    return Ok(None);
                }
                found.rejections += 1;
            }
            self.damping = (self.damping * growth).max(1e-6);
            growth *= 2.0;
        }
        Ok(Some(Stop::NoDescent))
    }

    /// Whether steps shrink so fast that the one after this would fall below the tolerance.
    fn is_last(&self, last: Progress, this: Progress, cost: f64) -> bool {
        self.trusts_last_step
            && self.damping < 1e-6
            && this.fall <= SMALL_LAST_STEP * cost
            && this.length <= 0.1 * last.length
            && this.fall * (this.fall / last.fall) <= self.tolerance * cost
    }
}

/// `from` plus `factor` steps, on a bound exactly where the step reaches it.
fn moved(from: &Vector, factor: f64, step: &Vector, bounds: &[(f64, f64)]) -> Vector {
    let coordinate = |i: usize| match bounds.get(i) {
        Some(&(low, _)) if factor * step[i] <= low - from[i] => low,
        Some(&(_, high)) if factor * step[i] >= high - from[i] => high,
        _ => from[i] + factor * step[i],
    };
    (0..from.len()).map(coordinate).collect()
}
