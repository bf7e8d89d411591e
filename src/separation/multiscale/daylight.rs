//! The rows that the networks look at, with their variability and its running totals.
//!
//! Trained weights hold only for exactly these quantities, so none of them may change.

use std::f64::consts::PI;
use std::ops::Range;

use super::windows::{Extremes, PrefixSums, RUN_ROWS, Windows};
use crate::clearsky::linke;
use crate::predictors::CLEARNESS_INDEX;
use crate::series::{Block, Reach};
use crate::simd::{Lanes, Simd, map_rows};
use crate::sun::airmass::{height_factor, kasten_young, refracted};
use crate::sun::{HOUR, MINUTE, SIN_LOW_SUN};

/// The longest window, and the two rows before it that its first row's curvature needs.
const REACH: f64 = 39.0 * HOUR;
/// Few places are hazier, and the climatology is least sure of them.
const GREATEST_AEROSOL: f64 = 0.65;

#[derive(Clone, Copy, PartialEq)]
pub enum Version {
    One,
    Two,
}

/// Where a row stands in its windows.
#[derive(Clone, Copy, PartialEq)]
pub enum Alignment {
    Centred,
    /// The row is the last, as in real time.
    Trailing,
}

impl Alignment {
    pub const fn reach(self) -> Reach {
        match self {
            Alignment::Centred => Reach { before: REACH, after: REACH, ..Reach::ROW },
            Alignment::Trailing => Reach { before: REACH, ..Reach::ROW },
        }
    }
}

/// A block's rows that have GHI and a sun high enough for a beam, halo included, side by side.
pub struct Daylight {
    pub(super) version: Version,
    pub(super) alignment: Alignment,
    pub(super) step: f64,
    pub(super) of_instants: bool,
    /// Where each row stands in the block.
    pub rows: Vec<usize>,
    /// Which of `rows` the block answers for.
    pub own: Range<usize>,
    times: Vec<f64>,
    pub(super) clearness: Vec<f64>,
    pub(super) cos_zenith: Vec<f64>,
    pub(super) log_airmass: Vec<f64>,
    /// The inputs of the row that only this version has, with their names.
    pub(super) version_inputs: Vec<(&'static str, Vec<f64>)>,
    /// GHI over that of a plain clear sky which depends on the air mass alone.
    pub(super) level: Vec<f64>,
    pub(super) variability: Variability,
    pub(super) extremes: Extremes,
    /// Of the level and the curvature; then of the weight and level of steady sun, and of shade.
    pub(super) short_totals: PrefixSums<6>,
    /// Rows weigh by the height of the sun. Of that weight, the level and the curvature; of the
    /// weight and level of steady sun; of the weight and change of rows that follow another.
    pub(super) long_totals: PrefixSums<7>,
    /// In version 2, see [`envelope_totals`].
    pub(super) envelope_totals: Option<PrefixSums<10>>,
}

/// How each daylight row's level differs from its neighbours'.
pub(super) struct Variability {
    /// The level of the row before, and of the row after, less the row's own; NaN without one.
    pub to_previous: Vec<f64>,
    pub to_next: Vec<f64>,
    pub log_roughness: Vec<f64>,
    pub log_curvature: Vec<f64>,
    /// From 0 to 1: how much the row looks like steady sunshine.
    clear: Vec<f64>,
}

/// A logarithm that stops falling at the noise of a pyranometer.
#[inline(always)]
fn log_above_noise<S: Simd>(change: Lanes<S>) -> Lanes<S> {
    (change + 0.002).ln()
}

impl Daylight {
    pub fn of(block: &Block, version: Version, alignment: Alignment) -> Daylight {
        let (sun, kt) = (block.sun(), block.get(&CLEARNESS_INDEX));
        let counts = |&row: &usize| sun.sin_elevation[row] >= SIN_LOW_SUN && !kt[row].is_nan();
        let mut rows = Vec::with_capacity(block.rows());
        rows.extend((0..block.rows()).filter(counts));
        let place = |edge: usize| rows.partition_point(|&row| row < edge);
        let [times, clearness, cos_zenith, sine, pressure] = [
            &block.timeline.rows.time[..],
            &kt,
            &sun.cos_zenith,
            &sun.sin_elevation,
            &block.pressure_ratio(),
        ]
        .map(|column| pick(column, &rows));
        // The `airmass` predictor, without the cost of the night's rows.
        let thinning = height_factor(block.context.site.altitude);
        let [elevation] = map_rows!([sine = sine] => [sine.asin() * (180.0 / PI)]);
        let [airmass] = map_rows!([elevation = elevation, pressure = pressure] => {
            [kasten_young(refracted(elevation, pressure)) * thinning]
        });
        let [level, log_airmass] = map_rows!([kt = clearness, airmass = airmass] => {
            [(kt * (1.0 + 0.068 * airmass) / 0.85).min(2.0), airmass.ln()]
        });
        let step = if block.timeline.step > 0.0 { block.timeline.step } else { MINUTE };
        let variability = Variability::of(block, &rows, &level, step, alignment);
        let (version_inputs, widest_extremes) = match version {
            Version::One => (turbidity_input(block, &times), 4.0 * HOUR),
            Version::Two => (aerosol_inputs(block, &rows, &times, &cos_zenith), HOUR),
        };
        Daylight {
            version,
            alignment,
            step,
            of_instants: block.timeline.longest <= 0.0,
            own: place(block.own.start)..place(block.own.end),
            version_inputs,
            extremes: Extremes::of(&level, (widest_extremes / step).max(7.0) as usize),
            short_totals: short_totals(&level, &variability),
            long_totals: long_totals(&level, &cos_zenith, &variability),
            envelope_totals: (version == Version::Two)
                .then(|| envelope_totals(&level, &cos_zenith, &variability)),
            rows,
            times,
            clearness,
            cos_zenith,
            log_airmass,
            level,
            variability,
        }
    }

    /// The block's own rows, in short runs.
    pub fn runs(&self) -> impl Iterator<Item = Range<usize>> {
        self.own.clone().step_by(RUN_ROWS).map(|start| start..(start + RUN_ROWS).min(self.own.end))
    }

    /// Windows of so many steps on each side. The half step lets stamps wobble.
    /// See [`Windows::new`] for `last`.
    pub(super) fn windows(&self, run: &Range<usize>, steps: f64, last: &mut [usize; 2]) -> Windows {
        let width = ((steps + 0.5) * self.step).min(REACH - 2.5 * self.step).max(0.0);
        let ahead = if self.alignment == Alignment::Centred { width } else { 0.0 };
        Windows::new(&self.times, run.clone(), [width, ahead], last)
    }

    pub(super) fn steps_in(&self, minutes: f64) -> f64 {
        (minutes * MINUTE / self.step).floor()
    }
}

impl Variability {
    fn of(
        block: &Block,
        rows: &[usize],
        level: &[f64],
        step: f64,
        alignment: Alignment,
    ) -> Variability {
        let count = rows.len();
        let mut to_previous = vec![f64::NAN; count];
        for (place, change) in to_previous.iter_mut().enumerate().skip(1) {
            let row = rows[place];
            if rows[place - 1] + 1 == row && block.timeline.follows_on(row) {
                *change = level[place - 1] - level[place];
            }
        }
        // Curvature compares the change from the previous row with the one beside it in time.
        let (mut to_next, mut other_change) = (vec![f64::NAN; count], vec![f64::NAN; count]);
        for place in 1..count {
            if alignment == Alignment::Centred {
                to_next[place - 1] = -to_previous[place];
                other_change[place - 1] = to_previous[place];
            } else {
                other_change[place] = to_previous[place - 1];
            }
        }
        let steady = 0.004 * (step / MINUTE).sqrt();
        let [log_roughness, log_curvature, clear] = map_rows!([
            level = level, previous = to_previous, next = to_next, other = other_change,
        ] => {
            let roughness = 0.5 * (previous.or(next).abs() + next.or(previous).abs());
            let curvature = (previous - other).abs().or(roughness).or(0.0);
            let unsteadiness = roughness / steady;
            let clear = ((level - 0.6) * 4.0).clamp(0.0, 1.0) / (1.0 + unsteadiness * unsteadiness);
            [log_above_noise(roughness.or(0.0)), log_above_noise(curvature), clear.or(0.0)]
        });
        Variability { to_previous, to_next, log_roughness, log_curvature, clear }
    }
}

fn turbidity_input(block: &Block, times: &[f64]) -> Vec<(&'static str, Vec<f64>)> {
    let linke = linke::climatology(block.context.linke_turbidity, times);
    let [log] = map_rows!([linke = linke] => [linke.or(3.0).clamp(1.0, 5.5).ln()]);
    vec![("log_linke", log)]
}

/// The usual aerosol depth, the share of the beam that it scatters, and the side of noon.
fn aerosol_inputs(
    block: &Block,
    rows: &[usize],
    times: &[f64],
    cos_zenith: &[f64],
) -> Vec<(&'static str, Vec<f64>)> {
    let [log, scattered, afternoon] = map_rows!([
        depth = linke::climatology(block.context.aerosol, times),
        cos_zenith = cos_zenith,
        hour_angle = pick(&block.sun().hour_angle, rows),
    ] => {
        let depth = depth.or(0.15).min(GREATEST_AEROSOL);
        [(depth + 0.05).ln(), 1.0 - (-0.7 * depth / cos_zenith.max(0.05)).exp(), hour_angle.sin()]
    });
    vec![("aerosol_log", log), ("aerosol_scattered", scattered), ("afternoon", afternoon)]
}

fn short_totals(levels: &[f64], variability: &Variability) -> PrefixSums<6> {
    PrefixSums::of(levels.len(), |row| {
        let (level, clear) = (levels[row], variability.clear[row]);
        let shaded = ((0.8 - level) * 5.0).clamp(0.0, 1.0);
        [level, variability.log_curvature[row], clear, clear * level, shaded, shaded * level]
    })
}

fn long_totals(levels: &[f64], cos_zenith: &[f64], variability: &Variability) -> PrefixSums<7> {
    PrefixSums::of(levels.len(), |row| {
        let (weight, level, change) = (cos_zenith[row], levels[row], variability.to_previous[row]);
        let (paired, change) = if change.is_nan() { (0.0, 0.0) } else { (weight, change.abs()) };
        let (curvature, clear) = (variability.log_curvature[row], weight * variability.clear[row]);
        [weight, weight * level, weight * curvature, clear, clear * level, paired, weight * change]
    })
}

/// Aerosol dims a low sun more than a high one, and a wrong calibration dims both alike.
///
/// Five terms that weigh towards a high sun, then the same towards a low one: the weight; the
/// weight and level of steady sun; and those of the brightest rows, steady or not.
fn envelope_totals(
    levels: &[f64],
    cos_zenith: &[f64],
    variability: &Variability,
) -> PrefixSums<10> {
    PrefixSums::of(levels.len(), |row| {
        let (cosine, level, clear) = (cos_zenith[row], levels[row], variability.clear[row]);
        let square = level.min(1.1) * level.min(1.1);
        let bright = (square * square) * (square * square);
        let high = cosine * cosine * cosine;
        let low = cosine * (1.0 - cosine) * (1.0 - cosine) * (1.0 - cosine);
        let terms = [1.0, clear, clear * level, bright, bright * level];
        std::array::from_fn(|term| if term < 5 { high } else { low } * terms[term % 5])
    })
}

#[inline(never)]
fn pick(column: &[f64], rows: &[usize]) -> Vec<f64> {
    rows.iter().map(|&row| column[row]).collect()
}
