//! Levenberg–Marquardt on normal equations.

use super::linear::{Cholesky, Matrix, Vector, times};
use crate::error::Result;

const FIRST_DAMPING: f64 = 1e-9;
const MOST_DAMPING: f64 = 1e8;

/// A sum of squares |r|² with its Gauss–Newton model: Jᵀr and JᵀJ.
pub struct NormalEquations {
    pub cost: f64,
    pub gradient: Vector,
    pub curvature: Matrix,
}

pub trait LeastSquares {
    fn cost(&mut self, at: &Vector) -> Result<f64>;
    fn linearize(&mut self, at: &Vector) -> Result<NormalEquations>;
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

struct LevenbergMarquardt<'a> {
    acceleration: Option<&'a mut Acceleration>,
    /// Stop once a step promises less than this part of the cost.
    tolerance: f64,
    damping: f64,
}

/// What one iteration comes to.
enum Outcome {
    MovedTo(Vector),
    Stopped(Stop),
}

impl LevenbergMarquardt<'_> {
    fn iterate(&mut self, problem: &mut impl LeastSquares, at: &Vector) -> Result<Outcome> {
        let NormalEquations { cost, gradient, curvature } = problem.linearize(at)?;
        let downhill = gradient.mapv(|slope| -slope);

        let mut growth = 4.0;
        while self.damping < MOST_DAMPING {
            if let Some(factors) = Cholesky::new(&curvature, self.damping) {
                let step = factors.solve(downhill.view());
                let mut slopes = times(curvature.view(), step.view());
                slopes.scaled_add(2.0, &gradient);
                let predicted_fall = -step.dot(&slopes);
                if predicted_fall <= self.tolerance * cost {
                    let is_damped = self.damping > 1.0;
                    let stop = if is_damped { Stop::NoDescent } else { Stop::Converged };
                    return Ok(Outcome::Stopped(stop));
                }
                let factor = self
                    .acceleration
                    .take()
                    .map_or(1.0, |acceleration| acceleration.lengthen(&step, &curvature));
                let mut next = at.clone();
                next.scaled_add(factor, &step);
                let next_cost = problem.cost(&next)?;
                if next_cost < cost {
                    let gain_ratio = (cost - next_cost) / predicted_fall;
                    let change = if gain_ratio > 0.75 {
                        0.1
                    } else if gain_ratio < 0.25 {
                        4.0
                    } else {
                        1.0
                    };
                    self.damping = (self.damping * change).max(1e-14);
                    return Ok(Outcome::MovedTo(next));
                }
            }
            self.damping = (self.damping * growth).max(1e-6);
            growth *= 2.0;
        }
        Ok(Outcome::Stopped(Stop::NoDescent))
    }
}

pub struct Minimum {
    pub at: Vector,
    pub iterations: u64,
    pub stop: Stop,
}

pub fn minimize(
    problem: &mut impl LeastSquares,
    start: Vector,
    tolerance: f64,
    most_iterations: u64,
    acceleration: Option<&mut Acceleration>,
) -> Result<Minimum> {
    let mut solver = LevenbergMarquardt { acceleration, tolerance, damping: FIRST_DAMPING };
    let mut at = start;
    for iterations in 1..=most_iterations {
        match solver.iterate(problem, &at)? {
            Outcome::MovedTo(next) => at = next,
            Outcome::Stopped(stop) => return Ok(Minimum { at, iterations, stop }),
        }
    }
    Ok(Minimum { at, iterations: most_iterations, stop: Stop::IterationLimit })
}
