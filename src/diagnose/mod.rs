//! Faults that tests of single rows miss: wrong clocks and units, stuck sensors and lost shade.
//! Also the horizon that a station's own data shows.

pub mod clock;
mod error;
mod hours;
mod levels;
mod readings;
mod shade;
pub mod skyline;
mod stuck;
mod witnesses;

use std::ops::Range;

use ndarray::Array2;

pub use error::DiagnoseError;

use crate::error::Result;
use crate::predictors::{self, COS_ZENITH};
use crate::series::{Conventions, Series};
use crate::sun::HOUR;
use crate::task::Task;
use hours::PARTS;
use levels::Levels;

/// Longer rows do not show the course of a day.
pub const LONGEST_STEP: f64 = 3.0 * HOUR;

/// Rows in which one column is at fault.
#[derive(serde::Serialize)]
pub struct Fault {
    kind: &'static str,
    column: &'static str,
    rows: Range<usize>,
}

#[derive(serde::Serialize)]
pub struct Sensors {
    levels: Levels,
    faults: Vec<Fault>,
}

/// What is wrong with the sensors of a series whose clock is right.
pub fn sensors(series: &Series, task: &Task) -> Result<Sensors> {
    let mut cos_zenith = Array2::zeros((1, series.rows()));
    predictors::compute(series, &[&COS_ZENITH], Conventions::USUAL, cos_zenith.view_mut(), task)?;
    let (cos_zenith, _) = cos_zenith.into_raw_vec_and_offset();
    let step = series.stamps.step.seconds();

    let (mut faults, mut live) = (Vec::new(), Vec::new());
    for column in ["ghi"].into_iter().chain(PARTS) {
        task.check()?;
        let Some(mut values) = series.input(column).map(<[f64]>::to_vec) else { continue };
        for rows in stuck::stuck_runs(column, &values, &cos_zenith, step) {
            values[rows.clone()].fill(f64::NAN);
            faults.push(Fault { kind: "stuck_sensor", column, rows });
        }
        live.push((column, values));
    }

    let inputs = live.iter().map(|(name, values)| (*name, &values[..])).collect();
    let days = hours::days(&Series { inputs, ..*series }, task)?;
    if step <= LONGEST_STEP {
        let clear = shade::clear_levels(&days);
        for (part, column) in PARTS.into_iter().enumerate() {
            let (kind, episodes) = match column {
                "dhi_band" => ("slipped_band", shade::slipped_band(&days, &clear)),
                _ => ("stalled_tracker", shade::stalled_tracker(&days, &clear, part)),
            };
            faults.extend(episodes.into_iter().map(|rows| Fault { kind, column, rows }));
        }
    }
    Ok(Sensors { levels: Levels::of(&days), faults })
}

/// The value below which `share` of the finite values lie, between ranks; `None` without any.
fn quantile(values: impl IntoIterator<Item = f64>, share: f64) -> Option<f64> {
    let mut values: Vec<f64> = values.into_iter().filter(|value| value.is_finite()).collect();
    let rank = share * values.len().checked_sub(1)? as f64;
    let (_, &mut low, above) = values.select_nth_unstable_by(rank as usize, f64::total_cmp);
    let high = above.iter().copied().reduce(f64::min).unwrap_or(low);
    Some(low + (high - low) * rank.fract())
}

fn median(values: impl IntoIterator<Item = f64>) -> Option<f64> {
    quantile(values, 0.5)
}

/// The standard deviation of normal values, from their median distance to `centre`.
fn scatter(values: impl IntoIterator<Item = f64>, centre: f64) -> f64 {
    1.4826 * median(values.into_iter().map(|value| (value - centre).abs())).unwrap_or(0.0)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn quantiles_are_numpys_and_skip_what_is_missing() {
        let values = [7.0, f64::NAN, 1.0, 3.0, 10.0];
        let found = [0.0, 0.5, 0.75, 1.0].map(|share| quantile(values, share));
        assert_eq!(found, [1.0, 5.0, 7.75, 10.0].map(Some));
        assert_eq!(median([f64::NAN]), None);
    }
}
