//! Means over longer intervals, to which each row gives the part of its own interval that overlaps.

pub mod refine;

use ndarray::ArrayViewMut2;

use crate::error::Result;
use crate::series::{Block, Conventions, Reach, Series, Stamps, Step};
use crate::sun::{DAY, Sun};
use crate::task::{Task, in_parallel};

/// Below this elevation, in degrees, quality filters drop sound rows, which sums still need.
const FILTERED_SUN: f64 = 7.0;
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
    let done =
        in_parallel(series.inputs.iter().zip(output.rows_mut()), |((_, values), mut means)| {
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
        });
    done.into_iter().collect()
}

/// The sun in one hour.
#[derive(Clone, Copy, Default)]
struct Hour {
    extra: f64,
    elevation: f64,
    sunlit: f64,
}

/// Fills a row of `output` for each input with its mean over each run of 24 `hours`. The inputs are
/// irradiances, or the `sunshine_fraction`.
pub fn daily_means(
    hours: &Series,
    least_share: f64,
    mut output: ArrayViewMut2<f64>,
    task: &Task,
) -> Result<()> {
    let mut suns = vec![Hour::default(); hours.rows()];
    let copy_sun = |block: &Block, suns: &mut [Hour]| {
        let Sun { horizontal, elevation, sunlit, .. } = block.sun();
        for (hour, row) in suns.iter_mut().zip(block.own.clone()) {
            *hour = Hour { extra: horizontal[row], elevation: elevation[row], sunlit: sunlit[row] };
        }
    };
    hours.map_blocks(Conventions::USUAL, Reach::ROW, &mut suns[..], task, copy_sun)?;

    for ((name, values), mut means) in hours.inputs.iter().zip(output.rows_mut()) {
        let rule = if *name == "sunshine_fraction" { daily_sunshine } else { daily_irradiance };
        for (mean, (values, suns)) in means.iter_mut().zip(values.chunks(24).zip(suns.chunks(24))) {
            let known = values.iter().zip(suns).filter(|(value, _)| !value.is_nan());
            let known: Vec<(f64, Hour)> = known.map(|(value, sun)| (*value, *sun)).collect();
            *mean = if is_whole(&known, suns, least_share) { rule(&known, suns) } else { f64::NAN };
        }
    }
    Ok(())
}

/// A day needs every hour whose sun is above [`FILTERED_SUN`] (Abal et al. 2017, section 5.1). Where
/// the sun stays low that asks for little, so the `known` hours must also hold `least_share` of the
/// day's extraterrestrial irradiation.
fn is_whole(known: &[(f64, Hour)], day: &[Hour], least_share: f64) -> bool {
    let is_high = |sun: &&Hour| sun.elevation >= FILTERED_SUN;
    let suns = || known.iter().map(|(_, sun)| sun);
    let (seen, possible) = (extra_of(suns()), extra_of(day.iter()));
    !known.is_empty()
        && suns().filter(is_high).count() == day.iter().filter(is_high).count()
        && seen >= least_share * possible
}

fn extra_of<'a>(hours: impl Iterator<Item = &'a Hour>) -> f64 {
    hours.map(|sun| sun.extra).sum()
}

/// A missing hour of the night counts as 0, and one of low sun as clear as the rest of the day.
fn daily_irradiance(known: &[(f64, Hour)], day: &[Hour]) -> f64 {
    let gain = extra_of(day.iter()) / extra_of(known.iter().map(|(_, sun)| sun));
    known
        .iter()
        .map(|(value, sun)| if sun.extra > 0.0 { gain * value } else { *value })
        .sum::<f64>()
        / 24.0
}

/// The mean over the daylight, as models of relative sunshine take it; 0 in polar night.
fn daily_sunshine(known: &[(f64, Hour)], _: &[Hour]) -> f64 {
    let daylight: f64 = known.iter().map(|(_, sun)| sun.sunlit).sum();
    let sunshine: f64 = known.iter().map(|(value, sun)| value * sun.sunlit).sum();
    if daylight > 0.0 { sunshine / daylight } else { 0.0 }
}
