//! The offset of a station's clock, and the days on which it changed.

use std::ops::Range;

use super::bins::Bins;
use super::daily_offsets::{equal_heights, first_and_last_light};
use super::readings::{Reading, Readings};
use super::statistics::{median, quantile, scatter};
use super::{LONGEST_STEP, QUICK_DAYS, closure};
use crate::error::Result;
use crate::series::Series;
use crate::sun::{DAY, Ephemeris, MINUTE};
use crate::task::{Task, in_parallel};

/// Nearer the poles, the sun's height changes less in a day than a sensor's level is known.
const HIGHEST_LATITUDE: f64 = 85.0;
/// Standard errors in an uncertainty.
const COVERAGE: f64 = 2.5;
/// The least change of the clock that is looked for.
const LEAST_JUMP: f64 = 10.0 * MINUTE;
/// The least by which a day's dawn and dusk must be off to make it a stray one.
const STRAY: f64 = 15.0 * MINUTE;

/// A stretch of days with one offset. All is in seconds, and times are by the station's clock.
#[derive(Clone, Copy, Debug, serde::Serialize)]
pub struct Period {
    /// The midnight before its first day.
    pub start: f64,
    pub days: usize,
    /// To be added to the stamps.
    pub offset: f64,
    pub uncertainty: f64,
    /// Whether first and last light were seen against the dark. A tilted sensor fools all else.
    pub by_twilight: bool,
}

#[derive(Default, serde::Serialize)]
pub struct Timing {
    /// In order of time; none if the data cannot tell.
    pub periods: Vec<Period>,
    /// Days whose dawn and dusk are both well off, and the same way.
    stray_days: usize,
}

/// An offset and its standard error.
#[derive(Clone, Copy)]
struct Estimate(f64, f64);

impl Estimate {
    /// From single days, which scatter by `usual` or more and share an error of about `shared`.
    fn new(offset: f64, days: &[f64], usual: f64, shared: f64) -> Estimate {
        let count = days.len() as f64;
        // A few days cannot show their own scatter, nor outvote a stray one.
        let spread = scatter(days.iter().copied(), offset).max(usual * (1.0 + 1.0 / count));
        Estimate(offset, shared.hypot(1.25 * spread / count.sqrt()))
    }

    /// The weighted mean with a witness that tilt or haze can fool, and that counts for less the
    /// more it disagrees.
    fn with(self, other: Estimate) -> Estimate {
        let gap = other.0 - self.0;
        let doubt = other.1.max(gap.abs() / 1.5);
        let both = self.1.hypot(doubt);
        Estimate(self.0 + gap * (self.1 / both).powi(2), self.1 * doubt / both)
    }
}

struct Record<'a> {
    readings: &'a Readings,
    days: Vec<&'a [Reading]>,
    twilights: Vec<Option<[f64; 2]>>,
    /// How much more slowly the sun climbs than at the equator.
    slowness: f64,
    /// What the length of the rows adds to the error of twilights.
    blur: f64,
}

/// Changes of the clock are looked for only if the bins are of the `whole` series.
pub fn timing(
    series: &Series,
    bins: &Bins,
    ephemeris: &Ephemeris,
    whole: bool,
    task: &Task,
) -> Result<Timing> {
    let latitude = series.context.site.latitude;
    if series.stamps.step.seconds() > LONGEST_STEP || latitude.abs() > HIGHEST_LATITUDE {
        return Ok(Timing::default());
    }
    let Some(readings) = &Readings::of(bins, &series.context.site, ephemeris) else {
        return Ok(Timing::default());
    };
    task.check()?;
    let days = readings.days();
    let twilights = by_day(&days, |day| first_and_last_light(readings, day));
    // Sparse instants can miss the twilight altogether, whereas a mean always holds it.
    let is_sparse = series.stamps.longest() == 0.0 && readings.step > 10.0 * MINUTE;
    let blur = readings.step / if is_sparse { 7.0 } else { 15.0 };
    let slowness = 1.0 / latitude.to_radians().cos();
    let record = Record { readings, days, twilights, slowness, blur };

    let stray = (2.0 * record.twilight_scatter()).max(STRAY);
    let is_stray = |&&[dawn, dusk]: &&[f64; 2]| dawn.min(dusk) > stray || dawn.max(dusk) < -stray;
    let stray_days = record.twilights.iter().flatten().filter(is_stray).count();
    if !whole {
        let periods = record.period(0..record.days.len()).into_iter().collect();
        return Ok(Timing { periods, stray_days });
    }

    let mut settled: Vec<(Range<usize>, Period)> = Vec::new();
    for mut days in record.stretches() {
        task.check()?;
        let Some(mut period) = record.period(days.clone()) else { continue };
        while let Some((earlier, _)) = settled.pop_if(|(_, earlier)| {
            let doubt = earlier.uncertainty.hypot(period.uncertainty);
            (earlier.offset - period.offset).abs() < doubt.max(LEAST_JUMP)
        }) {
            days.start = earlier.start;
            period = record.period(days.clone()).unwrap_or(period);
        }
        settled.push((days, period));
    }
    Ok(Timing { periods: settled.into_iter().map(|(_, period)| period).collect(), stray_days })
}

/// A first look has too few days to be worth waking other threads, and does not run on the pool.
fn by_day<T: Send>(days: &[&[Reading]], work: impl Fn(&[Reading]) -> T + Sync) -> Vec<T> {
    if days.len() <= 4 * QUICK_DAYS {
        return days.iter().map(|day| work(day)).collect();
    }
    in_parallel(days, |day| work(day))
}

impl Record<'_> {
    /// How far one day's twilights usually stray.
    fn twilight_scatter(&self) -> f64 {
        2.5 * MINUTE * self.slowness + self.blur
    }

    fn by_twilight(&self, days: Range<usize>) -> Option<Estimate> {
        let edges = || self.twilights[days.clone()].iter().flatten();
        // The brighter dawns and dusks, so that a habit of evening cloud does not count.
        let dawn = quantile(edges().map(|edges| edges[0]), 0.7)?;
        let dusk = quantile(edges().map(|edges| edges[1]), 0.3)?;
        let middles: Vec<f64> = edges().map(|[dawn, dusk]| (dawn + dusk) / 2.0).collect();
        let shared = MINUTE * self.slowness + self.blur;
        Some(Estimate::new((dawn + dusk) / 2.0, &middles, self.twilight_scatter(), shared))
    }

    fn by_equal_heights(&self, days: Range<usize>, guess: f64, fewest: usize) -> Option<Estimate> {
        let of_day = |day: &[Reading]| equal_heights(self.readings, day, guess);
        let offsets: Vec<f64> = by_day(&self.days[days], of_day).into_iter().flatten().collect();
        // A sensor that leans east by half a degree shifts the day by two minutes at the equator.
        let shared = 1.5 * MINUTE * self.slowness + self.readings.step / 60.0;
        let offset = median(offsets.iter().copied()).filter(|_| offsets.len() >= fewest)?;
        Some(Estimate::new(offset, &offsets, shared + self.readings.step / 30.0, shared))
    }

    fn has_nights(&self, days: Range<usize>, offset: f64) -> bool {
        let is_night = |reading: &Reading| reading.sine(reading.angle_at(offset)) < -0.05;
        let count = days.len();
        2 * self.days[days].iter().filter(|day| day.iter().any(is_night)).count() >= count
    }

    fn by_closure(&self, days: Range<usize>, guess: f64) -> Option<Estimate> {
        let (offset, error) = closure::offset(&self.days[days], self.readings.step, guess)?;
        // As for equal heights, a sensor that leans a little is the limit.
        let shared = 1.5 * MINUTE * self.slowness + self.readings.step / 60.0;
        Some(Estimate(offset, shared.hypot(error)))
    }

    fn period(&self, days: Range<usize>) -> Option<Period> {
        let twilight = self.by_twilight(days.clone());
        let heights = match twilight {
            Some(Estimate(guess, _)) => self.by_equal_heights(days.clone(), guess, 1),
            // With no second witness, it takes several days to rule out a fluke.
            None => (0..3).try_fold(Estimate(self.readings.rough_offset, 0.0), |guess, _| {
                self.by_equal_heights(days.clone(), guess.0, 3)
            }),
        };
        let by_ghi = twilight.into_iter().chain(heights).reduce(Estimate::with);
        let guess = by_ghi.map_or(self.readings.rough_offset, |estimate| estimate.0);
        // Closure is the sharper witness, unless twilight flatly contradicts it.
        let closure = self.by_closure(days.clone(), guess).filter(|closure| {
            twilight.is_none_or(|other| {
                (closure.0 - other.0).abs() < COVERAGE * closure.1.hypot(other.1)
            })
        });
        let Estimate(offset, error) = match closure {
            Some(closure) => twilight.map_or(closure, |twilight| closure.with(twilight)),
            None => by_ghi?,
        };
        Some(Period {
            start: self.readings.noon(&self.days[days.start][0]) - DAY / 2.0,
            days: days.len(),
            offset,
            uncertainty: COVERAGE * error,
            by_twilight: twilight.is_some() && self.has_nights(days.clone(), offset),
        })
    }

    /// Cuts the days where the twilights jump: the staircase that passes nearest to them, when a
    /// step costs as much as three stray days.
    fn stretches(&self) -> Vec<Range<usize>> {
        const LEVELS: usize = 720;
        let level =
            |at: usize| self.readings.rough_offset + DAY * (at as f64 / LEVELS as f64 - 0.5);
        let stray = 4.0 * self.twilight_scatter();
        let best = |paths: &[(f64, usize)]| {
            paths.iter().copied().min_by(|a, b| a.0.total_cmp(&b.0)).unwrap_or_default()
        };
        // For each level, the cost of the best staircase that ends on it, and its last step's day.
        let mut paths = [(0.0, 0); LEVELS];
        let mut last_step_before = Vec::with_capacity(self.days.len());
        for (day, twilights) in self.twilights.iter().enumerate() {
            let (least, last_step) = best(&paths);
            last_step_before.push(last_step);
            let Some([dawn, dusk]) = twilights else { continue };
            for (at, path) in paths.iter_mut().enumerate() {
                if least + 3.0 < path.0 {
                    *path = (least + 3.0, day);
                }
                path.0 += (((dawn + dusk) / 2.0 - level(at)).abs() / stray).min(1.0);
            }
        }
        let earlier = |days: &Range<usize>| {
            (days.start > 0).then(|| last_step_before[days.start]..days.start)
        };
        let last = best(&paths).1..self.days.len();
        let mut stretches: Vec<_> = std::iter::successors(Some(last), earlier).collect();
        stretches.reverse();
        stretches
    }
}
