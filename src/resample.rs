//! Means over longer intervals, to which each row gives the part of its own interval that overlaps.

use ndarray::ArrayViewMut2;
use rayon::prelude::*;

use crate::error::Result;
use crate::predictors::Reach;
use crate::series::{Block, Conventions, Series, Stamps, Step};
use crate::sun::DAY;
use crate::task::Task;

/// Below this elevation, in degrees, quality filters drop sound rows, which sums still need.
pub const FILTERED_SUN: f64 = 7.0;
/// Rounding must not make a full interval fall short of full coverage.
const SLACK: f64 = 1e-6;

/// Consecutive intervals, and how many seconds of each must have values.
pub struct Bins<'a> {
    /// Seconds since 1970, rising; one more than there are intervals.
    pub edges: &'a [f64],
    pub least_seconds: f64,
}

/// Shows the hidden rows whose sun is low.
pub fn show_low_sun(series: &Series, visible: &mut [bool], task: &Task) -> Result<()> {
    let show = |block: &Block, visible: &mut [bool]| {
        for (shown, &sun) in visible.iter_mut().zip(&block.sun().elevation[block.own.clone()]) {
            *shown |= sun < FILTERED_SUN;
        }
    };
    series.map_blocks(Conventions::USUAL, Reach::ROW, visible, task, show).map(drop)
}

/// Where each row starts and ends. An instant stands for the step around it. Days and months are
/// moved to the nearest midnight of the bins, so that a day of another zone stays one day.
fn spans(stamps: &Stamps, midnight: f64) -> Vec<(f64, f64)> {
    let middles = stamps.middles(0..stamps.ticks.len());
    let whole_days = stamps.longest() >= DAY && stamps.longest() % DAY == 0.0;
    let span = |(row, middle): (usize, f64)| {
        let length = match stamps.step {
            Step::Month if whole_days => stamps.length(row),
            step => step.seconds(),
        };
        let mut start = middle - 0.5 * length;
        if whole_days {
            start = midnight + ((start - midnight) / DAY + 0.5).floor() * DAY;
        }
        (start, start + length)
    };
    middles.into_iter().enumerate().map(span).collect()
}

/// Fills a row of `output` for each input with its mean over each bin, or NaN where too little of
/// the bin is covered by rows that are finite and `visible`.
pub fn means(
    series: &Series,
    visible: &[bool],
    bins: &Bins,
    mut output: ArrayViewMut2<f64>,
    task: &Task,
) -> Result<()> {
    let spans = spans(&series.stamps, bins.edges.first().copied().unwrap_or(0.0));
    let jobs: Vec<_> = series.inputs.iter().zip(output.rows_mut()).collect();
    jobs.into_par_iter().try_for_each(|((_, values), mut means)| {
        task.check()?;
        let mut first = 0;
        for (mean, edges) in means.iter_mut().zip(bins.edges.windows(2)) {
            first += spans[first..].iter().take_while(|(_, end)| *end <= edges[0]).count();
            let (mut sum, mut covered) = (0.0, 0.0);
            for row in (first..spans.len()).take_while(|&row| spans[row].0 < edges[1]) {
                if visible[row] && values[row].is_finite() {
                    let seconds =
                        (spans[row].1.min(edges[1]) - spans[row].0.max(edges[0])).max(0.0);
                    sum += seconds * values[row];
                    covered += seconds;
                }
            }
            *mean = if covered >= bins.least_seconds * (1.0 - SLACK) {
                sum / covered
            } else {
                f64::NAN
            };
        }
        Ok(())
    })
}

/// Fills a row of `output` for each input with its mean irradiance over each run of 24 `hours`.
///
/// A day needs every hour whose sun is above [`FILTERED_SUN`] (Abal et al. 2017, section 5.1). A
/// missing hour of the night counts as 0, and one of low sun as if it were as clear as the rest of
/// the day, so long as that rest holds `least_share` of the day's extraterrestrial irradiation.
pub fn daily_means(
    hours: &Series,
    least_share: f64,
    mut output: ArrayViewMut2<f64>,
    task: &Task,
) -> Result<()> {
    let (mut extra, mut elevation) = (vec![0.0; hours.rows()], vec![0.0; hours.rows()]);
    let copy_sun = |block: &Block, (extra, elevation): (&mut [f64], &mut [f64])| {
        extra.copy_from_slice(&block.sun().horizontal[block.own.clone()]);
        elevation.copy_from_slice(&block.sun().elevation[block.own.clone()]);
    };
    let sun = (&mut extra[..], &mut elevation[..]);
    hours.map_blocks(Conventions::USUAL, Reach::ROW, sun, task, copy_sun)?;

    for ((_, values), mut means) in hours.inputs.iter().zip(output.rows_mut()) {
        let days = values.chunks(24).zip(extra.chunks(24)).zip(elevation.chunks(24));
        for (mean, ((values, extra), elevation)) in means.iter_mut().zip(days) {
            *mean = daily_mean(values, extra, elevation, least_share).unwrap_or(f64::NAN);
        }
    }
    Ok(())
}

fn daily_mean(values: &[f64], extra: &[f64], elevation: &[f64], least_share: f64) -> Option<f64> {
    let (mut by_day, mut by_night, mut seen) = (0.0, 0.0, 0.0);
    for ((&value, &extra), &elevation) in values.iter().zip(extra).zip(elevation) {
        match (value.is_nan(), extra > 0.0) {
            (true, _) if elevation >= FILTERED_SUN => return None,
            (true, _) => {}
            (false, true) => (by_day, seen) = (by_day + value, seen + extra),
            (false, false) => by_night += value,
        }
    }
    let possible: f64 = extra.iter().sum();
    let has_values = values.iter().any(|value| !value.is_nan());
    let filled = if seen > 0.0 { by_day * possible / seen } else { 0.0 };
    (has_values && seen >= least_share * possible).then_some((filled + by_night) / 24.0)
}
