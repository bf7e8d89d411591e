//! Faults that tests of single rows miss: wrong clocks and units, stuck sensors and lost shade.
//! Also the horizon that a station's own data shows.

mod error;
mod hours;
mod levels;
mod shade;
pub mod skyline;
mod stuck;

use std::ops::Range;

use ndarray::Array2;

pub use error::DiagnoseError;

use crate::error::Result;
use crate::gate::LONGEST_STEP;
use crate::gate::statistics::quantile;
use crate::predictors::{self, COS_ZENITH};
use crate::series::{Conventions, Series};
use crate::task::Task;
use hours::PARTS;
use levels::Levels;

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
