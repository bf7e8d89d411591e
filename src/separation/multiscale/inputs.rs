//! What the networks see: the row, its neighbours, and six windows around it.
//!
//! Trained weights hold only for exactly these inputs, so a version's inputs never change.

use std::ops::Range;

use super::daylight::{Alignment, Daylight, Version};
use super::windows::{RUN_ROWS, Values};
use crate::sun::MINUTE;

/// Each short window's half-width in minutes, and the fewest rows that it spans on each side.
const SHORT_WINDOWS: [(&str, f64, f64); 4] =
    [("3min", 3.0, 0.0), ("10min", 10.0, 1.0), ("30min", 30.0, 2.0), ("120min", 120.0, 3.0)];
/// Each long window's half-width in minutes, and its whole width when it only looks back.
const LONG_WINDOWS: [(&str, f64, f64); 2] = [("10h", 600.0, 1200.0), ("36h", 2160.0, 2160.0)];

/// The inputs for one run of daylight rows after another.
pub struct Inputs<'a> {
    daylight: &'a Daylight,
    run: Range<usize>,
    /// Each input's scope, and its name there.
    names: Vec<[&'static str; 2]>,
    columns: Vec<Values>,
    /// How many of the columns belong to this run so far.
    filled: usize,
    /// Where each short window, and each long one, stood at the end of the last run.
    last_short: [[usize; 2]; SHORT_WINDOWS.len()],
    last_long: [[usize; 2]; LONG_WINDOWS.len()],
}

impl<'a> Inputs<'a> {
    pub fn new(daylight: &'a Daylight) -> Self {
        Inputs {
            daylight,
            run: 0..0,
            names: Vec::new(),
            columns: Vec::new(),
            filled: 0,
            last_short: Default::default(),
            last_long: Default::default(),
        }
    }

    /// A column for each input. Runs must come in order of time.
    pub fn of(&mut self, run: Range<usize>) -> &[Values] {
        (self.run, self.filled) = (run, 0);
        let level = self.own(&self.daylight.level);
        self.add_row(&level);
        self.add_neighbours();
        self.add_short_windows(&level);
        self.add_long_windows(&level);
        &self.columns
    }

    pub fn names(&mut self) -> Vec<String> {
        self.of(0..0);
        self.names.iter().map(|name| name.join("_")).collect()
    }

    #[inline(never)]
    fn next_column(&mut self, name: [&'static str; 2]) -> &mut Values {
        if self.filled == self.columns.len() {
            self.names.push(name);
            self.columns.push([0.0; RUN_ROWS]);
        }
        self.filled += 1;
        &mut self.columns[self.filled - 1]
    }

    fn add(&mut self, name: [&'static str; 2], value: impl Fn(usize) -> f32) {
        fill(self.next_column(name), value);
    }

    fn add_own(&mut self, name: [&'static str; 2], column: &[f64]) {
        let values = &column[self.run.clone()];
        narrow(values, self.next_column(name));
    }

    fn own(&self, column: &[f64]) -> Values {
        let mut values = [0.0; RUN_ROWS];
        narrow(&column[self.run.clone()], &mut values);
        values
    }

    fn add_row(&mut self, level: &Values) {
        let (day, clearness) = (self.daylight, self.own(&self.daylight.clearness));
        self.add(["row", "level"], |i| level[i]);
        self.add(["row", "clearness"], |i| clearness[i].min(10.0));
        self.add_own(["row", "cos_zenith"], &day.cos_zenith);
        self.add_own(["row", "log_airmass"], &day.log_airmass);
        for (name, column) in &day.version_inputs {
            self.add_own(["row", name], column);
        }
        if day.version == Version::Two {
            let (previous, next) =
                (self.own(&day.variability.to_previous), self.own(&day.variability.to_next));
            self.add(["row", "trend"], |i| or(next[i], 0.0) - or(previous[i], 0.0));
        }
        let log_step = (day.step / MINUTE).ln() as f32;
        // An instant varies about as much as the mean over a minute.
        let log_length = if day.of_instants { 0.0 } else { log_step.max(0.0) };
        self.add(["row", "log_step"], |_| log_step);
        self.add(["row", "log_length"], |_| log_length);
    }

    fn add_neighbours(&mut self) {
        let (scope, variability) = ("neighbours", &self.daylight.variability);
        let (previous, next) = (self.own(&variability.to_previous), self.own(&variability.to_next));
        let present = |change: f32| if change.is_nan() { 0.0 } else { 1.0 };
        self.add([scope, "count"], |i| present(previous[i]) + present(next[i]));
        // Of a number and NaN, `min` and `max` give the number.
        self.add([scope, "least"], |i| or(previous[i].min(next[i]), 0.0));
        self.add([scope, "greatest"], |i| or(previous[i].max(next[i]), 0.0));
        self.add_own([scope, "roughness"], &variability.log_roughness);
        self.add_own([scope, "curvature"], &variability.log_curvature);
    }

    fn add_short_windows(&mut self, own: &Values) {
        let day = self.daylight;
        for (place, (scope, minutes, fewest)) in SHORT_WINDOWS.into_iter().enumerate() {
            let (is_narrowest, is_widest) = (place == 0, place == SHORT_WINDOWS.len() - 1);
            let half = day.steps_in(minutes).max(fewest);
            let steps = if day.alignment == Alignment::Centred { half } else { 2.0 * half };
            let windows = day.windows(&self.run, steps, &mut self.last_short[place]);
            let count = windows.counts();
            let [level, curvature, clear, clear_level, shaded, shaded_level] =
                &windows.sums(&day.short_totals);
            self.add([scope, "mean"], |i| level[i] / count[i] - own[i]);
            if !is_widest || day.version == Version::One {
                let [least, greatest] = &windows.extremes(&day.extremes);
                self.add([scope, "least"], |i| least[i] - own[i]);
                self.add([scope, "greatest"], |i| greatest[i] - own[i]);
            }
            self.add([scope, "curvature"], |i| curvature[i] / count[i]);
            if is_narrowest {
                continue;
            }
            self.add_clear(scope, own, [&count, clear, clear_level]);
            self.add([scope, "shaded_share"], |i| (shaded[i] / count[i]).sqrt());
            self.add([scope, "shaded_level"], |i| {
                (shaded_level[i] + 0.01 * count[i]) / (shaded[i] + 0.02 * count[i])
            });
            if is_widest {
                let full = 2.0 * half as f32 + 1.0;
                self.add([scope, "filled"], |i| (count[i] / full).min(1.0));
            }
        }
    }

    fn add_long_windows(&mut self, own: &Values) {
        let day = self.daylight;
        for (place, (scope, minutes, backward)) in LONG_WINDOWS.into_iter().enumerate() {
            let width = if day.alignment == Alignment::Centred { minutes } else { backward };
            let windows = day.windows(&self.run, day.steps_in(width), &mut self.last_long[place]);
            let [weight, level, curvature, clear, clear_level, paired, change] =
                &windows.sums(&day.long_totals);
            self.add([scope, "mean"], |i| level[i] / weight[i]);
            self.add([scope, "curvature"], |i| curvature[i] / weight[i]);
            self.add([scope, "change"], |i| (change[i] / (paired[i] + 1e-3)).sqrt());
            self.add_clear(scope, own, [weight, clear, clear_level]);
            if let Some(totals) = &day.envelope_totals
                && place == LONG_WINDOWS.len() - 1
            {
                let sums = windows.sums(totals);
                self.add_envelope("36h_high_sun", &sums[..5]);
                self.add_envelope("36h_low_sun", &sums[5..]);
            }
        }
    }

    /// The share of steady sunshine in a window, its level (1 where there is none), and how far the
    /// row stands above that. The last hardly depends on the pyranometer's calibration.
    fn add_clear(&mut self, scope: &'static str, own: &Values, [all, clear, level]: [&Values; 3]) {
        let mut typical = [0.0; RUN_ROWS];
        fill(&mut typical, |i| (level[i] + 0.002 * all[i]) / (clear[i] + 0.002 * all[i]));
        self.add([scope, "clear_share"], |i| (clear[i] / all[i]).sqrt());
        self.add([scope, "clear_level"], |i| typical[i]);
        self.add([scope, "above_clear"], |i| {
            let above = own[i] - typical[i];
            above / (above.abs() + 0.05)
        });
    }

    /// The level of steady sunshine, and that of the brightest rows; 1 where there is none.
    fn add_envelope(&mut self, scope: &'static str, sums: &[Values]) {
        let (all, pairs) = (&sums[0], sums[1..].chunks_exact(2));
        for (name, pair) in ["clear_level", "bright_level"].into_iter().zip(pairs) {
            let (weight, level) = (&pair[0], &pair[1]);
            self.add([scope, name], |i| {
                let prior = 0.002 * all[i] + 1e-4;
                (level[i] + prior) / (weight[i] + prior)
            });
        }
    }
}

#[inline(never)]
fn narrow(values: &[f64], column: &mut Values) {
    column.iter_mut().zip(values).for_each(|(cell, &value)| *cell = value as f32);
}

/// The compiler turns this plain loop over a whole run into vector instructions.
fn fill(column: &mut Values, value: impl Fn(usize) -> f32) {
    column.iter_mut().enumerate().for_each(|(row, cell)| *cell = value(row));
}

fn or(value: f32, otherwise: f32) -> f32 {
    if value.is_nan() { otherwise } else { value }
}
