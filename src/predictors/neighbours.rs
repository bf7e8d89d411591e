//! The one rule for neighbours: adjacent in time, and not NaN.

use crate::series::Block;

/// For each row, the mean of `term(own value, neighbour's value)` over its neighbours.
///
/// NaN for a row that has none, or that is NaN itself.
#[inline]
pub fn mean_over_neighbours(
    block: &Block,
    values: &[f64],
    term: impl Fn(f64, f64) -> f64,
) -> Vec<f64> {
    let timeline = block.timeline;
    let mean = |(row, &own): (usize, &f64)| {
        if own.is_nan() {
            return own;
        }
        let before = if timeline.follows_on(row) { values[row - 1] } else { f64::NAN };
        let after = if timeline.follows_on(row + 1) { values[row + 1] } else { f64::NAN };
        match (before.is_nan(), after.is_nan()) {
            (false, false) => 0.5 * (term(own, before) + term(own, after)),
            (false, true) => term(own, before),
            (true, false) => term(own, after),
            (true, true) => f64::NAN,
        }
    };
    values.iter().enumerate().map(mean).collect()
}
