//! Each day's share of the equations that a fit solves.

use super::products::dots;
use super::{Objective, Rows, Scratch, TILES_PER_JOB};
use crate::error::Result;
use crate::fit::linear::{Matrix, Vector};
use crate::simd::{dispatch, map_rows};
use crate::task::in_parallel;

/// Sums over the rows of one day at one station, by the varied coefficients. ψ is a residual times
/// its robust weight.
pub struct Day {
    /// Its station and its solar day.
    key: (u32, i32),
    /// Σ ψ′ J Jᵀ.
    pub curvature: Matrix,
    /// Σ ψ J.
    pub gradient: Vector,
    /// The summed DHI bias, and its gradient. For unbiased fits only.
    pub bias: f64,
    pub bias_slope: Vector,
}

impl Day {
    fn new(key: (u32, i32), size: usize) -> Day {
        let (gradient, bias_slope) = (Vector::zeros(size), Vector::zeros(size));
        Day { key, curvature: Matrix::zeros((size, size)), gradient, bias: 0.0, bias_slope }
    }

    /// The sums of all these days together.
    pub fn total(days: &[Day], size: usize) -> Day {
        let mut total = Day::new((0, 0), size);
        days.iter().for_each(|day| total.add(day));
        total
    }

    fn add(&mut self, other: &Day) {
        self.curvature += &other.curvature;
        self.gradient += &other.gradient;
        self.bias += other.bias;
        self.bias_slope += &other.bias_slope;
    }
}

impl Objective<'_> {
    /// The sums of each day. Call it after [`Objective::take_weights`], with their `robust_scale`.
    pub fn by_day(&mut self, at: &Vector, robust_scale: Option<f64>) -> Result<Vec<Day>> {
        let coefficients = self.parametrization.coefficients(at);
        let (point, task) = (self.point(&coefficients, &self.parametrization.varied), self.task);
        let (size, options) = (point.wanted.len(), &self.plan.options);
        let job = |tiles: &mut [Rows]| -> Result<Vec<Day>> {
            task.check()?;
            let mut days = Vec::new();
            Scratch::with(size, |scratch| {
                for rows in tiles {
                    rows.weigh(point, scratch, &mut vec![0.0; size + 1]);
                    let robust = robust_scale.map(|scale| options.loss.slopes(&rows.sizes, scale));
                    add_days(rows, scratch.columns(), (size, options.unbiased), robust, &mut days);
                }
            });
            Ok(days)
        };
        let mut days: Vec<Day> = Vec::new();
        for part in in_parallel(self.rows.chunks_mut(TILES_PER_JOB), job) {
            // Tiles are in time order, so the pieces of a day follow one another.
            for day in part? {
                match days.last_mut() {
                    Some(last) if last.key == day.key => last.add(&day),
                    _ => days.push(day),
                }
            }
        }
        Ok(days)
    }
}

/// Adds a [`Day`] for each run of the tile's rows. `robust` holds their weights and their ψ′.
fn add_days(
    rows: &Rows,
    columns: &[f64],
    (size, unbiased): (usize, bool),
    robust: Option<[Vec<f64>; 2]>,
    days: &mut Vec<Day>,
) {
    let (count, measured) = (rows.tile.len(), rows.tile.measured());
    let columns: Vec<&[f64]> = columns.chunks(count).take(size + 1).collect();
    let (slopes, residuals) = (&columns[..size], columns[size]);
    let [weights, psi_slopes] = robust.unwrap_or_else(|| [vec![1.0; count], vec![1.0; count]]);
    let product = |left: &[f64], right: &[f64]| {
        let [product] = map_rows!([a = left, b = right] => [a * b]);
        product
    };
    let psi = product(residuals, &weights);
    let curved: Vec<Vec<f64>> = slopes.iter().map(|column| product(column, &psi_slopes)).collect();
    let [to_dhi, dhi_errors] = map_rows!([
        residual = residuals,
        unit = measured.unit,
        weight = measured.weight,
        reading = measured.reading,
        goal = rows.goal(),
        value = measured.value,
    ] => {
        let to_dhi = unit.gt(0.0).select(weight * reading / unit, 0.0);
        [to_dhi, to_dhi * (residual + unit * (goal - value))]
    });

    let mut first = 0;
    for run in rows.tile.tags.chunk_by(|a, b| (a.station, a.day) == (b.station, b.day)) {
        let span = first..first + run.len();
        first = span.end;
        let dot = |left: &[f64], right: &[f64]| {
            let (left, right) = (&left[span.clone()], &right[span.clone()]);
            dispatch!(simd => dots(simd, [left], [right])[0][0])
        };
        let mut day = Day::new((run[0].station, run[0].day), size);
        for (i, slope) in slopes.iter().enumerate() {
            day.gradient[i] = dot(slope, &psi);
            for (j, other) in curved[..=i].iter().enumerate() {
                let sum = dot(slope, other);
                (day.curvature[(i, j)], day.curvature[(j, i)]) = (sum, sum);
            }
            if unbiased {
                day.bias_slope[i] = dot(slope, &to_dhi);
            }
        }
        if unbiased {
            day.bias = dhi_errors[span.clone()].iter().sum();
        }
        days.push(day);
    }
}
