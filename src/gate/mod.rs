//! The evidence on whether measurements agree with what is declared of them: their clock, their
//! unit, their place and their meaning.
//!
//! This module measures. The verdicts, with their thresholds and their words, are in the Python
//! package's `_station/gate`.

mod bins;
pub mod clock;
mod closure;
mod daily_offsets;
pub mod explanations;
mod hours;
mod levels;
pub mod limits;
mod parts;
mod readings;
pub mod running;
pub mod statistics;

use crate::error::Result;
use crate::series::Series;
use crate::sun::{HOUR, MINUTE};
use crate::task::Task;
use bins::{Bins, sample};
use explanations::{Geometry, Judge};
use hours::Hours;

/// Longer rows do not show the course of a day.
pub const LONGEST_STEP: f64 = 3.0 * HOUR;
/// The days that a first look takes, spread over the series.
const QUICK_DAYS: usize = 12;

#[derive(serde::Serialize)]
pub struct Evidence {
    /// Whether all the rows were looked at.
    whole: bool,
    pub clock: clock::Timing,
    levels: levels::Levels,
    parts: parts::Parts,
    /// The log-likelihood that is gained if the latitude has the other sign.
    mirror_gain: f64,
    /// As in [`explanations::Explanation`], for what was declared.
    misfit: f64,
}

/// From all the rows if `thorough`, and else from a few days.
pub fn examine(series: &Series, thorough: bool, task: &Task) -> Result<Evidence> {
    let ranges = sample(series, if thorough { usize::MAX } else { QUICK_DAYS });
    let whole = ranges.iter().map(|rows| rows.len()).sum::<usize>() == series.rows();
    let ephemeris = series.stamps.ephemeris()?;
    let fine = Bins::of(series, &ranges, if whole { 5.0 * MINUTE } else { 10.0 * MINUTE });
    let clock = clock::timing(series, &fine, &ephemeris, whole, task)?;
    task.check()?;

    let site = &series.context.site;
    let hours = Hours::new(Bins::of(series, &ranges, HOUR), &ephemeris);
    let (sky, judge) = (hours.sky(site), Judge::new(&hours, site));
    let declared = judge.fit(Geometry::DECLARED, None);
    let mirrored = judge.fit(Geometry { mirrored: true, ..Geometry::DECLARED }, None);
    Ok(Evidence {
        whole,
        clock,
        levels: levels::Levels::of(&hours.bins, &sky, site),
        parts: parts::Parts::of(&hours.bins, &sky),
        mirror_gain: mirrored.score - declared.score,
        misfit: declared.misfit,
    })
}
