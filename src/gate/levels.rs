//! How high GHI reads, against what the sun can give: the evidence on units and on tilt.
//!
//! A *level* is GHI over that of an ordinary clear sky.

use super::bins::{Bin, Bins};
use super::hours::Sky;
use super::statistics::{median, quantile};
use crate::sun::{DAY, HOUR, Site};

/// W/m² that twilight, a sensor's offset or a clock a few minutes off can add under a low sun.
const SLACK: f64 = 15.0;
/// The least extraterrestrial irradiance, in W/m², at which an hour and a day have a level.
const WELL_LIT: [f64; 2] = [140.0, 40.0];
/// More than any thermal offset, in W/m².
const BRIGHT: f64 = 30.0;
/// The cosines of the zenith angle above which the sun is clear of the haze, and is high.
const RISEN: f64 = 0.25;
const HIGH: f64 = 0.5;
/// The levels of a cloudless day stay within this ratio of each other for this many hours.
const STEADY: (f64, usize) = (1.25, 6);

/// Levels are NaN where there is nothing to go by. A row of a day or a month counts as one day.
#[derive(serde::Serialize)]
pub struct Levels {
    /// Days with GHI under a sun that is well up, the rows that have it, and their highest GHI.
    days: usize,
    lit_rows: usize,
    peak: f64,
    /// The hours of those rows, and the ones among them with the sun above 30°.
    sun_hours: f64,
    high_sun_hours: f64,
    /// The level in the best hour of the brightest days, spikes aside.
    brightest: f64,
    /// The level that a quarter of the days reach in two of their hours.
    bright: f64,
    /// The clearness index that the clearest day reaches in two of its hours; then that which a
    /// tenth of the days, and a quarter of them, reach.
    clearness: [f64; 3],
    /// Days with the smooth course of a cloudless one, and their level.
    steady_days: usize,
    steady: f64,
    /// Hours in which DHI or DNI shows full sunshine, and their level.
    sunny_hours: usize,
    sunny: f64,
    /// Rows of the night, and those of them with much light.
    dark_rows: usize,
    bright_dark_rows: usize,
}

type Hour<'a> = (&'a Bin, &'a Sky);

fn level((bin, sky): &Hour) -> f64 {
    bin.ghi / (sky.clear + SLACK * sky.sunlit)
}

fn highest(values: impl Iterator<Item = f64>) -> f64 {
    values.fold(f64::NAN, f64::max)
}

/// The second highest value, which one spike does not move; the highest of one or two.
fn sustained(values: impl Iterator<Item = f64>) -> f64 {
    let mut values: Vec<f64> = values.collect();
    values.sort_by(|a, b| b.total_cmp(a));
    values[usize::from(values.len() > 2)]
}

fn steady_level(day: &[Hour]) -> Option<f64> {
    let levels: Vec<f64> =
        day.iter().filter(|(_, sky)| sky.cos_zenith > RISEN).map(level).collect();
    let lowest = levels.iter().copied().reduce(f64::min)?;
    let is_steady = levels.len() >= STEADY.1 && highest(levels.iter().copied()) < STEADY.0 * lowest;
    is_steady.then(|| median(levels))?
}

fn is_sunny((bin, sky): &Hour) -> bool {
    let [dhi, dni, _] = bin.parts;
    let fraction = if dhi.is_nan() { 1.0 - dni * sky.cos_zenith / bin.ghi } else { dhi / bin.ghi };
    bin.ghi > 0.0 && sky.cos_zenith > RISEN && (0.05..0.3).contains(&fraction)
}

impl Levels {
    pub fn of(bins: &Bins, sky: &[Sky], site: &Site) -> Levels {
        let hours = || bins.all.iter().zip(sky);
        let well_lit = WELL_LIT[usize::from(bins.are_long())];
        let lit: Vec<Hour> = hours().filter(|(_, sky)| sky.extraterrestrial > well_lit).collect();
        let day_of = |(bin, _): &Hour| (bin.time / DAY + site.longitude / 360.0).floor();
        let days: Vec<&[Hour]> = lit.chunk_by(|a, b| day_of(a) == day_of(b)).collect();
        let by_day = |of_day: &dyn Fn(&[Hour]) -> f64, share| {
            quantile(days.iter().map(|day| of_day(day)), share).unwrap_or(f64::NAN)
        };
        let clearness = |day: &[Hour]| {
            let of_hour = |(bin, sky): &Hour| (bin.ghi - SLACK * sky.sunlit) / sky.extraterrestrial;
            sustained(day.iter().map(of_hour))
        };
        // An instant stands for the time until the next, but for no more than an hour.
        let duration = |(bin, sky): &Hour| match bin.length {
            0.0 => bins.step.min(HOUR) / HOUR,
            length => length * sky.sunlit / HOUR,
        };
        let steady: Vec<f64> = days.iter().filter_map(|day| steady_level(day)).collect();
        let sunny: Vec<f64> = lit.iter().filter(|hour| is_sunny(hour)).map(level).collect();
        let dark = || hours().filter(|(_, sky)| sky.dark).map(|(bin, _)| bin);
        Levels {
            days: days.len(),
            lit_rows: lit.iter().map(|(bin, _)| bin.rows).sum(),
            peak: highest(lit.iter().map(|(bin, _)| bin.ghi)),
            sun_hours: lit.iter().map(duration).sum(),
            high_sun_hours: lit.iter().filter(|(_, sky)| sky.cos_zenith > HIGH).map(duration).sum(),
            brightest: by_day(&|day| highest(day.iter().map(level)), 0.95),
            bright: by_day(&|day| sustained(day.iter().map(level)), 0.75),
            clearness: [1.0, 0.9, 0.75].map(|share| by_day(&clearness, share)),
            steady_days: steady.len(),
            steady: quantile(steady, 0.75).unwrap_or(f64::NAN),
            sunny_hours: sunny.len(),
            sunny: median(sunny).unwrap_or(f64::NAN),
            dark_rows: dark().map(|bin| bin.rows).sum(),
            bright_dark_rows: dark().filter(|bin| bin.ghi > BRIGHT).map(|bin| bin.rows).sum(),
        }
    }
}
