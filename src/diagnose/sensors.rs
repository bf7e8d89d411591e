//! The search for faulty sensors, from the grossest fault to the subtlest. Each step leaves out the
//! readings that those before it explained, so that one fault does not raise another.

use std::ops::Range;

use ndarray::Array2;

use super::clear_days::ClearDay;
use super::closure::{self, Suspect};
use super::hours::{self, Day, PARTS};
use super::{drift, impossible, night, shade, straight, stuck, tilt};
use crate::error::Result;
use crate::gate::{LONGEST_STEP, limits};
use crate::predictors::{self, COS_ZENITH, ELEVATION, GHI_EXTRA};
use crate::series::{Block, Conventions, Reach, Series};
use crate::task::Task;

/// The sun's elevation in degrees below which twilight gives under 1 W/m².
const DARK: f64 = -6.0;

/// Rows in which one column is at fault.
#[derive(serde::Serialize)]
pub struct Fault {
    kind: &'static str,
    column: &'static str,
    rows: Range<usize>,
    numbers: Vec<(&'static str, f64)>,
}

/// The evidence of one solar day; NaN where it has none.
#[derive(serde::Serialize)]
pub struct DayFacts {
    /// Since 1970.
    number: i64,
    rows: Range<usize>,
    /// The hours that have GHI and a high sun.
    hours: usize,
    /// The column that is likeliest at fault, if some hour fails closure.
    suspect: Option<&'static str>,
    closure_ratio: f64,
    sunny_closure_ratio: f64,
    clear_level: f64,
}

#[derive(Default, serde::Serialize)]
pub struct Sensors {
    faults: Vec<Fault>,
    days: Vec<DayFacts>,
    /// By column, what it reads in the dark of each day.
    nights: Vec<(&'static str, Vec<f64>)>,
}

/// The sun in each row of a series, and the rows of each solar day.
pub struct Sky<'a> {
    pub extraterrestrial: &'a [f64],
    pub cos_zenith: &'a [f64],
    elevation: &'a [f64],
    pub days: Vec<Range<usize>>,
}

impl Sky<'_> {
    pub fn is_dark(&self, row: usize) -> bool {
        self.extraterrestrial[row] <= 0.0 && self.elevation[row] < DARK
    }
}

/// What is wrong with the sensors of a series whose clock and units are right.
pub fn sensors(series: &Series, task: &Task) -> Result<Sensors> {
    let rows = series.rows();
    let (wanted, mut sun) = ([&GHI_EXTRA, &COS_ZENITH, &ELEVATION], Array2::zeros((3, rows)));
    predictors::compute(series, &wanted, Conventions::USUAL, sun.view_mut(), task)?;
    let (sun, _) = sun.into_raw_vec_and_offset();
    let [extraterrestrial, cos_zenith, elevation] = [0, 1, 2].map(|at| &sun[at * rows..][..rows]);
    let sky = Sky { extraterrestrial, cos_zenith, elevation, days: solar_days(series, task)? };

    let (mut found, mut live) = (Sensors::default(), Vec::new());
    for column in ["ghi"].into_iter().chain(PARTS) {
        task.check()?;
        if let Some(values) = series.input(column) {
            live.push((column, found.search_column(series, column, values.to_vec(), &sky)?));
        }
    }
    let inputs = live.iter().map(|(name, values)| (*name, &values[..])).collect();
    let mut days = hours::days(&Series { inputs, ..*series }, task)?;
    found.days = days.iter().map(facts).collect();
    if series.stamps.step.seconds() <= LONGEST_STEP {
        found.search_shading(&mut days);
        found.search_closure(&mut days);
    }
    Ok(found)
}

fn solar_days(series: &Series, task: &Task) -> Result<Vec<Range<usize>>> {
    let own_days = |block: &Block, ()| {
        let own = block.days().filter(|rows| block.own.contains(&rows.start));
        own.map(|rows| block.first_row + rows.start..block.first_row + rows.end).collect::<Vec<_>>()
    };
    Ok(series.map_blocks(Conventions::USUAL, Reach::ROW, (), task, own_days)?.concat())
}

fn facts(day: &Day) -> DayFacts {
    DayFacts {
        number: day.number,
        rows: day.rows.clone(),
        hours: day.hours.len(),
        suspect: None,
        closure_ratio: closure::ratio([day], |_| true),
        sunny_closure_ratio: drift::sunny_ratio(day),
        clear_level: ClearDay::of(day).map_or(f64::NAN, |clear| clear.level),
    }
}

fn rows_of(days: &[Day]) -> Range<usize> {
    days[0].rows.start..days[days.len() - 1].rows.end
}

/// Leaves these days out of every later comparison of the three components.
fn forget_parts(days: &mut [Day]) {
    days.iter_mut().flat_map(|day| &mut day.hours).for_each(|hour| hour.parts = None);
}

impl Sensors {
    fn add(
        &mut self,
        kind: &'static str,
        column: &'static str,
        rows: Range<usize>,
        numbers: &[(&'static str, f64)],
    ) {
        self.faults.push(Fault { kind, column, rows, numbers: numbers.to_vec() });
    }

    /// Notes the faults that one column shows alone, and gives its readings without them.
    fn search_column(
        &mut self,
        series: &Series,
        column: &'static str,
        mut values: Vec<f64>,
        sky: &Sky,
    ) -> Result<Vec<f64>> {
        let step = series.stamps.step.seconds();
        let mut remove = |kind, runs: Vec<Range<usize>>, values: &mut [f64]| {
            for rows in runs {
                values[rows.clone()].fill(f64::NAN);
                self.add(kind, column, rows, &[]);
            }
        };
        let past_limits = limits::past_limits(series, column)?;
        remove(
            "impossible",
            impossible::runs(column, &values, &past_limits, sky, step),
            &mut values,
        );
        remove(
            "stuck_sensor",
            stuck::stuck_runs(column, &values, sky.cos_zenith, step),
            &mut values,
        );
        if step > LONGEST_STEP {
            return Ok(values);
        }
        let times = series.stamps.middles(0..series.rows());
        remove("interpolated", straight::runs(&values, &times, step), &mut values);

        let nights = night::readings(&values, sky);
        for day in night::offset_days(&nights) {
            values[sky.days[day].clone()].iter_mut().for_each(|value| *value -= nights[day]);
            self.add("night_offset", column, sky.days[day].clone(), &[("offset", nights[day])]);
        }
        self.nights.push((column, nights));
        Ok(values)
    }

    fn search_shading(&mut self, days: &mut [Day]) {
        let clear = shade::clear_levels(days);
        for run in shade::slipped_band(days, &clear) {
            self.add("slipped_band", "dhi_band", rows_of(&days[run]), &[]);
        }
        for (column, runs) in PARTS.into_iter().zip(shade::stalled_tracker(days, &clear)) {
            for run in runs {
                self.add("stalled_tracker", column, rows_of(&days[run.clone()]), &[]);
                forget_parts(&mut days[run]);
            }
        }
    }

    fn search_closure(&mut self, days: &mut [Day]) {
        let clear: Vec<_> = days.iter().map(ClearDay::of).collect();
        let tilts = tilt::tilts(days, &clear);
        let mut closures = closure::closures(days);
        for tilt in &tilts {
            let numbers = [("east", tilt.east), ("north", tilt.north)];
            self.add("out_of_level", "ghi", rows_of(&days[tilt.days.clone()]), &numbers);
            for closure in &mut closures[tilt.days.clone()] {
                closure.suspect = closure.suspect.and(Some(Suspect::Ghi));
            }
        }
        for day in closure::lasting(days, &closures) {
            let Some(suspect) = closures[day].suspect else { continue };
            let kind = if suspect == Suspect::Shade { "unshaded_diffuse" } else { "closure" };
            self.add(kind, suspect.column(), days[day].rows.clone(), &[]);
            if suspect == Suspect::Shade {
                forget_parts(&mut days[day..=day]);
            }
        }
        for (facts, closure) in self.days.iter_mut().zip(&closures) {
            facts.suspect = closure.suspect.map(Suspect::column);
        }
        // A tilt makes a sensor seem to drift with the seasons.
        if tilts.is_empty() {
            for drift in drift::drifts(days, &clear) {
                let numbers =
                    [("change", drift.change), ("by_closure", f64::from(drift.by_closure))];
                self.add("drift", drift.column, rows_of(&days[drift.days]), &numbers);
            }
        }
    }
}
