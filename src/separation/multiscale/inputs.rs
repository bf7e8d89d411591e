//! What the networks of version 1 see: the row, its neighbours, and six windows around it.
//!
//! The trained weights hold only for exactly these inputs, so nothing here may change: a new
//! version brings its own.

use std::ops::Range;

use super::windows::{Totals, Windows};
use crate::clearsky::linke;
use crate::predictors::{AIRMASS, CLEARNESS_INDEX};
use crate::series::{Block, Reach};
use crate::simd::{Lanes, Simd, map_rows};
use crate::sun::{HOUR, LOW_SUN, MINUTE};

/// Each short window's half-width in minutes, and the fewest rows that it spans on each side.
const SHORT_WINDOWS: [(f64, f64); 4] = [(3.0, 0.0), (10.0, 1.0), (30.0, 2.0), (120.0, 3.0)];
/// Each long window's half-width in minutes, and its whole width when it only looks back.
const LONG_WINDOWS: [(f64, f64); 2] = [(600.0, 1200.0), (2160.0, 2160.0)];
/// The longest window, and the two rows before it that its first row's curvature needs.
const REACH: f64 = 39.0 * HOUR;

#[derive(Clone, Copy, PartialEq)]
pub enum Sight {
    BothWays,
    Backward,
}

impl Sight {
    pub const fn reach(self) -> Reach {
        match self {
            Sight::BothWays => Reach { before: REACH, after: REACH, ..Reach::ROW },
            Sight::Backward => Reach { before: REACH, ..Reach::ROW },
        }
    }
}

/// The inputs for those of a block's own rows that have GHI and a sun high enough for a beam.
pub struct Inputs {
    /// Where each row stands in the block.
    pub rows: Vec<usize>,
    pub names: Vec<String>,
    pub columns: Vec<Vec<f32>>,
}

impl Inputs {
    pub fn of(block: &Block, sight: Sight) -> Inputs {
        let daylight = Daylight::of(block, sight);
        let rows = daylight.rows[daylight.own.clone()].to_vec();
        let mut inputs = Inputs { rows, names: Vec::new(), columns: Vec::new() };
        let texture = daylight.texture(block);
        daylight.add_row(block, &texture, &mut inputs);
        daylight.add_short_windows(&texture, &mut inputs);
        daylight.add_long_windows(&texture, &mut inputs);
        inputs
    }

    fn add<const N: usize>(&mut self, scope: &str, names: [&str; N], columns: [Vec<f64>; N]) {
        for (name, column) in names.into_iter().zip(columns) {
            self.names.push(format!("{scope}_{name}"));
            self.columns.push(column.iter().map(|&value| value as f32).collect());
        }
    }
}

/// The rows that count, halo included, side by side.
struct Daylight {
    sight: Sight,
    step: f64,
    rows: Vec<usize>,
    /// Which of `rows` the block answers for.
    own: Range<usize>,
    times: Vec<f64>,
    cos_zenith: Vec<f64>,
    /// GHI over that of a plain clear sky which depends on the air mass alone.
    level: Vec<f64>,
}

/// How each daylight row's level differs from its neighbours'.
struct Texture {
    /// The level of the row before, and of the row after, less the row's own; NaN without one.
    to_previous: Vec<f64>,
    to_next: Vec<f64>,
    roughness: Vec<f64>,
    log_curvature: Vec<f64>,
    /// From 0 to 1: how much the row looks like steady sunshine.
    clear: Vec<f64>,
}

/// A logarithm that stops falling at the noise of a pyranometer.
#[inline(always)]
fn log_above_noise<S: Simd>(change: Lanes<S>) -> Lanes<S> {
    (change + 0.002).ln()
}

impl Daylight {
    fn of(block: &Block, sight: Sight) -> Daylight {
        let (sun, kt) = (block.sun(), block.get(&CLEARNESS_INDEX));
        let counts = |&row: &usize| sun.elevation[row] >= LOW_SUN && !kt[row].is_nan();
        let rows: Vec<usize> = (0..block.rows()).filter(counts).collect();
        let place = |edge: usize| rows.partition_point(|&row| row < edge);
        let [level] = map_rows!([kt = pick(&kt, &rows), airmass = pick(&block.get(&AIRMASS), &rows)] => {
            [(kt * (1.0 + 0.068 * airmass) / 0.85).min(2.0)]
        });
        Daylight {
            sight,
            step: if block.timeline.step > 0.0 { block.timeline.step } else { MINUTE },
            own: place(block.own.start)..place(block.own.end),
            times: pick(&block.timeline.rows.time, &rows),
            cos_zenith: pick(&sun.cos_zenith, &rows),
            level,
            rows,
        }
    }

    fn own<'c>(&self, column: &'c [f64]) -> &'c [f64] {
        &column[self.own.clone()]
    }

    /// Windows of so many steps on each side. The half step lets stamps wobble.
    fn windows(&self, steps: f64) -> Windows {
        let width = ((steps + 0.5) * self.step).min(REACH - 2.5 * self.step).max(0.0);
        let ahead = if self.sight == Sight::BothWays { width } else { 0.0 };
        Windows::new(&self.times, self.own.clone(), width, ahead)
    }

    fn steps_in(&self, minutes: f64) -> f64 {
        (minutes * MINUTE / self.step).floor()
    }

    fn texture(&self, block: &Block) -> Texture {
        let count = self.rows.len();
        let mut to_previous = vec![f64::NAN; count];
        for (place, change) in to_previous.iter_mut().enumerate().skip(1) {
            let row = self.rows[place];
            if self.rows[place - 1] + 1 == row && block.timeline.follows_on(row) {
                *change = self.level[place - 1] - self.level[place];
            }
        }
        // Curvature compares the change from the previous row with the one beside it in time.
        let (mut to_next, mut other_change) = (vec![f64::NAN; count], vec![f64::NAN; count]);
        for place in 1..count {
            if self.sight == Sight::BothWays {
                to_next[place - 1] = -to_previous[place];
                other_change[place - 1] = to_previous[place];
            } else {
                other_change[place] = to_previous[place - 1];
            }
        }
        let steady = 0.004 * (self.step / MINUTE).sqrt();
        let [roughness, log_curvature, clear] = map_rows!([
            level = self.level, previous = to_previous, next = to_next, other = other_change,
        ] => {
            let roughness = 0.5 * (previous.or(next).abs() + next.or(previous).abs());
            let curvature = (previous - other).abs().or(roughness).or(0.0);
            let unsteadiness = roughness / steady;
            let clear = ((level - 0.6) * 4.0).clamp(0.0, 1.0) / (1.0 + unsteadiness * unsteadiness);
            [roughness.or(0.0), log_above_noise(curvature), clear.or(0.0)]
        });
        Texture { to_previous, to_next, roughness, log_curvature, clear }
    }

    fn add_row(&self, block: &Block, texture: &Texture, inputs: &mut Inputs) {
        let linke = linke::climatology(block.context.linke_turbidity, self.own(&self.times));
        let log_step = (self.step / MINUTE).ln();
        // An instant varies about as much as the mean over a minute.
        let log_length = if block.timeline.longest > 0.0 { log_step.max(0.0) } else { 0.0 };
        let sky = map_rows!([
            level = self.own(&self.level),
            kt = pick(&block.get(&CLEARNESS_INDEX), &inputs.rows),
            cos_zenith = self.own(&self.cos_zenith),
            airmass = pick(&block.get(&AIRMASS), &inputs.rows),
            linke = linke,
        ] => [
            level,
            kt.min(10.0),
            cos_zenith,
            airmass.ln(),
            linke.or(3.0).clamp(1.0, 5.5).ln(),
            level.constant(log_step),
            level.constant(log_length),
        ]);
        let names = [
            "level",
            "clearness",
            "cos_zenith",
            "log_airmass",
            "log_linke",
            "log_step",
            "log_length",
        ];
        inputs.add("row", names, sky);

        let around = map_rows!([
            previous = self.own(&texture.to_previous),
            next = self.own(&texture.to_next),
            roughness = self.own(&texture.roughness),
            log_curvature = self.own(&texture.log_curvature),
        ] => {
            let count = previous.is_nan().select(0.0, 1.0) + next.is_nan().select(0.0, 1.0);
            let (one, other) = (previous.or(next).or(0.0), next.or(previous).or(0.0));
            [count, one.min(other), one.max(other), log_above_noise(roughness), log_curvature]
        });
        inputs.add("neighbours", ["count", "least", "greatest", "roughness", "curvature"], around);
    }

    fn add_short_windows(&self, texture: &Texture, inputs: &mut Inputs) {
        let terms = map_rows!([
            level = self.level, curvature = texture.log_curvature, clear = texture.clear,
        ] => {
            let shaded = ((0.8 - level) * 5.0).clamp(0.0, 1.0);
            [level, curvature, clear, clear * level, shaded, shaded * level]
        });
        let [level, curvature, clear, clear_level, shaded, shaded_level] =
            terms.map(|terms| Totals::of(&terms));

        for (minutes, fewest) in SHORT_WINDOWS {
            let half = self.steps_in(minutes).max(fewest);
            let windows =
                self.windows(if self.sight == Sight::BothWays { half } else { 2.0 * half });
            let (scope, counts) = (format!("{minutes}min"), windows.counts());
            let [least, greatest] = windows.extremes(&self.level);
            let spread = map_rows!([
                own = self.own(&self.level), count = counts, least = least, greatest = greatest,
                level = windows.sums(&level), curvature = windows.sums(&curvature),
            ] => [level / count - own, least - own, greatest - own, curvature / count]);
            inputs.add(&scope, ["mean", "least", "greatest", "curvature"], spread);
            if fewest == 0.0 {
                continue;
            }
            self.add_clear(
                &scope,
                &counts,
                [&clear, &clear_level].map(|t| windows.sums(t)),
                inputs,
            );
            let shade = map_rows!([
                count = counts, weight = windows.sums(&shaded), level = windows.sums(&shaded_level),
            ] => [(weight / count).sqrt(), (level + 0.01 * count) / (weight + 0.02 * count)]);
            inputs.add(&scope, ["shaded_share", "shaded_level"], shade);
            if minutes == SHORT_WINDOWS[3].0 {
                let full = 2.0 * half + 1.0;
                inputs.add(
                    &scope,
                    ["filled"],
                    map_rows!([count = counts] => [(count / full).min(1.0)]),
                );
            }
        }
    }

    /// Over a day or more, rows weigh by the height of the sun.
    fn add_long_windows(&self, texture: &Texture, inputs: &mut Inputs) {
        let terms = map_rows!([
            weight = self.cos_zenith, level = self.level, curvature = texture.log_curvature,
            clear = texture.clear, previous = texture.to_previous,
        ] => [
            weight,
            weight * level,
            weight * curvature,
            weight * clear,
            weight * clear * level,
            previous.is_nan().select(0.0, weight),
            weight * previous.abs().or(0.0),
        ]);
        let totals = terms.map(|terms| Totals::of(&terms));

        for (minutes, backward) in LONG_WINDOWS {
            let width = if self.sight == Sight::BothWays { minutes } else { backward };
            let (windows, scope) =
                (self.windows(self.steps_in(width)), format!("{}h", minutes / 60.0));
            let [weight, level, curvature, clear, clear_level, paired, change] =
                totals.each_ref().map(|totals| windows.sums(totals));
            let means = map_rows!([
                weight = weight, level = level, curvature = curvature, paired = paired, change = change,
            ] => [level / weight, curvature / weight, (change / (paired + 1e-3)).sqrt()]);
            inputs.add(&scope, ["mean", "curvature", "change"], means);
            self.add_clear(&scope, &weight, [clear, clear_level], inputs);
        }
    }

    /// The share of steady sunshine in a window, its level (1 where there is none), and how far the
    /// row stands above that. The last hardly depends on the pyranometer's calibration.
    fn add_clear(
        &self,
        scope: &str,
        all: &[f64],
        [clear, level]: [Vec<f64>; 2],
        inputs: &mut Inputs,
    ) {
        let columns = map_rows!([own = self.own(&self.level), all = all, clear = clear, level = level] => {
            let level = (level + 0.002 * all) / (clear + 0.002 * all);
            let above = own - level;
            [(clear / all).sqrt(), level, above / (above.abs() + 0.05)]
        });
        inputs.add(scope, ["clear_share", "clear_level", "above_clear"], columns);
    }
}

fn pick(column: &[f64], rows: &[usize]) -> Vec<f64> {
    rows.iter().map(|&row| column[row]).collect()
}
