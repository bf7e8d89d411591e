//! Whether values are sums or means that run on from a restart.
//!
//! Undone at the right restarts, such values are never negative and are dark at night. Undone at
//! any other, or if they never ran on, they go well below zero in the afternoon.

use super::bins::Bins;
use super::hours::{Hours, Sky};
use crate::error::Result;
use crate::series::Series;
use crate::sun::{DAY, HOUR};

/// The days that are looked at, from the first, and the most rows.
const DAYS: f64 = 8.0;
const MOST_ROWS: usize = 12_000;
/// Errors within this share of the highest value are rounding, or the sensor's offset.
const TOLERANCE: f64 = 0.015;
/// The share of the light that may be negative or at night, once undone.
const MOST_MISPLACED: f64 = 0.003;

#[derive(Clone, Copy, serde::Serialize)]
pub struct Running {
    is_mean: bool,
    /// Seconds between restarts; infinite for a single run.
    period: f64,
    /// One restart, in seconds since 1970.
    start: f64,
}

pub fn find(series: &Series) -> Result<Option<Running>> {
    let (stamps, step) = (&series.stamps, series.stamps.step.seconds());
    let first = series.input("ghi").and_then(|ghi| ghi.iter().position(|value| value.is_finite()));
    let Some(first) = first else { return Ok(None) };
    let end = stamps.first_from(stamps.middle(first) + DAYS * DAY.max(2.0 * step));
    let rows = first..end.min(first + MOST_ROWS);
    let hours = Hours::new(Bins::of(series, &[rows], 0.0), &stamps.ephemeris()?);
    let (bins, sky) = (&hours.bins, hours.sky(&series.context.site));
    let (Some(earliest), Some(latest)) = (bins.all.first(), bins.all.last()) else {
        return Ok(None);
    };
    if bins.all.len() < 6 || latest.time - earliest.time + step < 0.9 * DAY {
        return Ok(None);
    }

    let mut runs = Vec::new();
    for period in [24.0, 12.0, 6.0, 3.0].map(|hours| hours * HOUR) {
        let spacing = step.clamp(HOUR / 2.0, period);
        let phases = (0..(period / spacing) as usize).map(|at| at as f64 * spacing);
        let origin = (earliest.time + earliest.length / 2.0).rem_euclid(spacing);
        let origin = if step < HOUR / 2.0 { 0.0 } else { origin };
        runs.extend(phases.filter(|_| period >= 2.0 * step).map(|phase| (period, origin + phase)));
    }
    // A forecast may or may not have a row for the moment of its start.
    let first_end = earliest.time + earliest.length / 2.0;
    runs.extend([first_end - step, first_end].map(|start| (f64::INFINITY, start)));

    // A steady series is its own running mean, and two or three rows of a day can pass for one.
    // Only light at night then speaks for it.
    let as_given: Vec<f64> = bins.all.iter().map(|bin| bin.ghi).collect();
    let has_nights = sky.iter().any(|sky| sky.dark);
    let is_lit_at_night = misplaced(&as_given, &sky) > MOST_MISPLACED;
    let may_be_mean = |period: f64| is_lit_at_night || (has_nights && period > 4.0 * step);
    let candidates = runs.iter().flat_map(|&(period, start)| {
        [false, true].map(|is_mean| Running { is_mean, period, start })
    });
    let scored = candidates
        .filter(|running| may_be_mean(running.period) || !running.is_mean)
        .map(|running| (misplaced(&running.undone(bins), &sky), running))
        .filter(|(misplaced, _)| *misplaced < MOST_MISPLACED);
    Ok(scored.min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, running)| running))
}

impl Running {
    /// Each row's own value; NaN where it cannot be told.
    fn undone(&self, bins: &Bins) -> Vec<f64> {
        let own = |row: usize| {
            let bin = &bins.all[row];
            let since = bin.time + (bin.length - bins.step) / 2.0 - self.start;
            let since = if self.period.is_finite() { since.rem_euclid(self.period) } else { since };
            let earlier_rows = (since / bins.step).floor();
            let before =
                bins.all[..row].last().filter(|last| bin.time - last.time < 1.25 * bins.step);
            let before = before.map_or(f64::NAN, |last| last.ghi);
            if earlier_rows == 0.0 {
                bin.ghi
            } else if self.is_mean {
                bin.ghi + earlier_rows * (bin.ghi - before)
            } else if bin.ghi == 0.0
                && since + bins.step > self.period
                && self.period > 12.0 * bins.step
            {
                f64::NAN // some loggers show 0 at the very moment of the restart
            } else {
                bin.ghi - before
            }
        };
        (0..bins.all.len()).map(own).collect()
    }
}

/// The share of the light that is negative or at night; infinite if most of the day has none.
fn misplaced(values: &[f64], sky: &[Sky]) -> f64 {
    let tolerance = TOLERANCE * values.iter().copied().fold(0.0, f64::max);
    let rows = || values.iter().zip(sky).filter(|(value, _)| value.is_finite());
    let day = || rows().filter(|(_, sky)| sky.cos_zenith > 0.1);
    if 3 * day().filter(|(value, _)| **value > tolerance).count() < 2 * day().count() {
        return f64::INFINITY;
    }
    let wrong = |(value, sky): (&f64, &Sky)| if sky.dark { value.abs() } else { -value };
    let wrong: f64 = rows().map(wrong).map(|light| (light - tolerance).max(0.0)).sum();
    wrong / rows().map(|(value, _)| value.abs()).sum::<f64>()
}
