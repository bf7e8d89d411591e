//! From a rough start to one near the best minimum.

use rand::rngs::ChaCha8Rng;
use rand::{RngExt, SeedableRng};

use super::Problem;
use crate::error::Result;
use crate::fit::constraints::Parametrization;
use crate::fit::linear::{Vector, redundant_columns};
use crate::fit::objective::Objective;
use crate::fit::plan::Start;
use crate::fit::sample::{Tile, select};
use crate::fit::solver::{LeastSquares, Minimum, Solver, Stop};

/// Enough to tell minima apart. The fit proper goes on from the best.
const TOLERANCE: f64 = 1e-6;
const MOST_ITERATIONS: u64 = 100;
/// Two minima whose costs differ by less than this part count as one.
const SAME_COST: f64 = 1e-4;
/// A descent that takes more steps than this has not been an easy one.
const FEW_ITERATIONS: u64 = 20;
/// Scattered starts are tried on about this many rows.
const SEARCH_ROWS: usize = 1500;
const LEAST_STARTS: usize = 16;
const MOST_STARTS: usize = 64;
/// The search ends once this many starts have reached its best minimum.
const AGREEING_STARTS: usize = 4;
const SPREADS: [f64; 4] = [1.0, 0.1, 5.0, 0.5];

fn descend(objective: &mut Objective, start: Vector) -> Result<Minimum> {
    Solver::new(TOLERANCE, MOST_ITERATIONS).minimize(objective, start)
}

/// Whether `cost` is clearly below `other`. Below `exact`, all costs are rounding errors.
fn is_lower(cost: f64, other: f64, exact: f64) -> bool {
    cost + exact < (1.0 - SAME_COST) * other
}

impl Problem<'_> {
    /// The point from which the fit proper starts, and the iterations that led there.
    pub(super) fn best_start(
        &self,
        objective: &mut Objective,
        parametrization: &Parametrization,
        start: Vector,
    ) -> Result<(Vector, u64)> {
        if matches!(self.plan.start, Start::Published) {
            return Ok((start, 0));
        }
        let own = descend(objective, start.clone())?;
        let [squares, variation] = objective.spread();
        let was_easy = own.stop <= Stop::NoDescent
            && own.rejections == 0
            && own.iterations <= FEW_ITERATIONS
            && redundant_columns(&objective.sums(&own.at)?.normal.curvature).is_empty();

        let other_start = if let Start::Custom(published) = &self.plan.start {
            parametrization.free_values(published)
        } else {
            let mut unclamped = self.objective(parametrization, self.tiles).unclamped();
            // Rows that are held at a bound have no say in the descent, and can hide a better fit.
            let hides_rows = unclamped.misfit(&own.at)?.0 > 1.05 * own.cost;
            if was_easy && !hides_rows && own.cost < 0.5 * variation {
                return Ok((own.at, own.iterations));
            }
            self.best_of_scattered(parametrization, &start)?
        };
        let (other, exact) = (descend(objective, other_start)?, 1e-16 * squares);
        let iterations = own.iterations + other.iterations;
        // Of two equal minima, an easy descent has found the one nearer the user's start.
        let keeps_own = if was_easy || matches!(self.plan.start, Start::Unknown) {
            !is_lower(other.cost, own.cost, exact)
        } else {
            is_lower(own.cost, other.cost, exact)
        };
        Ok((if keeps_own { own.at } else { other.at }, iterations))
    }

    fn objective<'a>(&'a self, free: &'a Parametrization, tiles: &[&'a Tile]) -> Objective<'a> {
        Objective::new(self.plan, free, tiles, self.shrinkage, self.task)
    }

    /// The best minimum, on a sample of the rows, from starts around `start` and around 0.
    fn best_of_scattered(&self, free: &Parametrization, start: &Vector) -> Result<Vector> {
        let stride = self.rows().div_ceil(SEARCH_ROWS);
        let weights = self.tiles.iter().flat_map(|tile| tile.measured().weight);
        let keeps: Vec<bool> =
            weights.enumerate().map(|(row, &weight)| weight > 0.0 && row % stride == 0).collect();
        let sample = select(self.tiles.iter().copied(), &keeps);
        let sample: Vec<&Tile> = sample.iter().collect();
        let mut clamped = self.objective(free, &sample);
        let mut unclamped = self.objective(free, &sample).unclamped();
        let squares = clamped.spread()[0];

        // A coefficient of a large predictor, such as an irradiance, needs small values.
        let near_zero = Vector::from_elem(start.len(), 1e-4);
        let curvature = unclamped.sums(&near_zero)?.normal.curvature.clone();
        let units = curvature.diag().mapv(|effect| (squares / effect).sqrt().min(1.0));

        let mut random = ChaCha8Rng::seed_from_u64(0);
        let (mut best, mut best_cost, mut agreeing) = (start.clone(), f64::INFINITY, 0);
        for attempt in 0..MOST_STARTS {
            let point = match attempt {
                0 => start.clone(),
                _ => scattered(start, &units, clamped.bounds(), &mut random),
            };
            // Short steps at first, since a long one can land where a curve has flattened out.
            let careful = Solver { damping: 1.0, ..Solver::new(1e-4, 30) };
            let found = descend(&mut clamped, careful.minimize(&mut unclamped, point)?.at)?;
            if is_lower(found.cost, best_cost, 1e-16 * squares) {
                (best, best_cost, agreeing) = (found.at, found.cost, 1);
            } else if !is_lower(best_cost, found.cost, 1e-16 * squares) && best_cost.is_finite() {
                agreeing += 1;
            }
            if agreeing >= AGREEING_STARTS && attempt + 1 >= LEAST_STARTS {
                break;
            }
        }
        Ok(best)
    }
}

/// A random point within the bounds. Each choice varies, since no one way suits every formula.
fn scattered(
    start: &Vector,
    units: &Vector,
    bounds: &[(f64, f64)],
    random: &mut ChaCha8Rng,
) -> Vector {
    let [near_start, in_units, is_positive] = [0.3, 0.6, 0.5].map(|odds| random.random_bool(odds));
    let spread = SPREADS[random.random_range(0..SPREADS.len() as u32) as usize];
    let coordinate = |i: usize| {
        let share: f64 = random.random();
        let unit = if in_units { units[i] } else { 1.0 };
        let offset = spread * unit * if is_positive { share } else { 2.0 * share - 1.0 };
        let value = if near_start { start[i] + offset } else { offset };
        match bounds.get(i) {
            Some(&(low, high)) if (high - low).is_finite() => low + share * (high - low),
            Some(&(low, _)) if value < low => low + offset.abs(),
            Some(&(_, high)) if value > high => high - offset.abs(),
            _ => value,
        }
    };
    (0..start.len()).map(coordinate).collect()
}
