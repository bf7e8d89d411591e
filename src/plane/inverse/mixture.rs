//! The likeliest beam and diffuse light behind a tilted sensor's reading, without a separation model.
//!
//! Skies fall into a few types, each a Gaussian in beam and diffuse light. A reading is nearly
//! linear in the two, so each type gives an estimate in closed form, and a likelihood. The types
//! that were likely in the hours around count as more likely in the row itself.

use std::ops::Range;

use super::types::TYPES;
use crate::plane::view::beam_course;
use crate::plane::{Sky, View};
use crate::series::Block;
use crate::sun::HOUR;

const COUNT: usize = TYPES.len();

// These were chosen on planes simulated from the components of stations without a tilted sensor.

/// The error of the sensor and of the transposition: a share of the reading, and W/m².
const NOISE: (f64, f64) = (0.04, 3.0);
/// Below this cosine of incidence, the beam hardly adds to the roughness of the readings.
const GRAZING: f64 = 0.1;
const ROUGHNESS_MEMORY: f64 = HOUR;
/// The variance of the mean roughness around a row, over that of one row's.
const ROUGHNESS_VARIANCE: f64 = 0.6;
const WEATHER_MEMORY: f64 = 6.0 * HOUR;
/// The shares of the types over all stations weigh as much as this many hours of the day's rows.
const CLIMATE_HOURS: f64 = 0.1;
/// How often the rows of a day pass their evidence on to each other.
const ROUNDS: usize = 3;

/// A normal distribution whose mean lies on a straight line.
pub struct Trend {
    intercept: f64,
    slope: f64,
    spread: f64,
}

impl Trend {
    pub const fn new(intercept: f64, slope: f64, spread: f64) -> Trend {
        Trend { intercept, slope, spread }
    }

    fn at(&self, cause: f64) -> f64 {
        self.intercept + self.slope * cause
    }
}

pub struct SkyType {
    /// Of all rows with the sun up.
    pub share: f64,
    /// Between beam and diffuse light.
    pub correlation: f64,
    /// DNI in its [`Units`], by the lowness of the sun.
    pub beam: Trend,
    /// DHI likewise.
    pub diffuse: Trend,
    /// The logarithm of the second difference of ln(diffuse), by that of the step in hours.
    pub roughness: Trend,
}

/// The irradiances in W/m² that take the sun's height out of a row's DNI and DHI.
struct Units {
    beam: f64,
    diffuse: f64,
    /// From 0.1 with the sun overhead to 1 with the sun on the horizon.
    lowness: f64,
}

impl Units {
    fn of(view: &View) -> Units {
        let course = beam_course(view.beam_cos_zenith, 0.0);
        Units {
            beam: view.strongest_beam() * course,
            diffuse: view.dni_extra * view.sunlit.max(0.5) * (view.cos_zenith + 0.02),
            lowness: 1.0 - course,
        }
    }
}

/// What each type of sky makes of one reading.
#[derive(Clone, Copy, Default)]
struct Estimates {
    likelihood: [f64; COUNT],
    /// On the horizontal, in W/m².
    beam: [f64; COUNT],
    diffuse: [f64; COUNT],
}

/// Student's density with 7 degrees of freedom, up to a factor. No reading rules a type out.
fn density(miss: f64, variance: f64) -> f64 {
    1.0 / ((1.0 + miss * miss / (7.0 * variance)).powi(4) * variance.sqrt())
}

impl Estimates {
    fn of(view: &View, reading: f64) -> Estimates {
        let (units, mut all) = (Units::of(view), Estimates::default());
        let per_beam = units.beam * (view.incidence + view.beam_cos_zenith * view.ground);
        let noise = NOISE.0 * reading + NOISE.1;
        for (index, kind) in TYPES.iter().enumerate() {
            let beam = kind.beam.at(units.lowness).max(0.0);
            let diffuse = kind.diffuse.at(units.lowness).max(0.05);
            let sky = Sky::PerezDriesse.ratio(view, diffuse * units.diffuse, beam * units.beam);
            let per_diffuse = units.diffuse * (sky + view.ground);
            let miss = reading - per_beam * beam - per_diffuse * diffuse;

            // The reading's spread from each part, and its covariance with each in their spreads.
            let spreads = (per_beam * kind.beam.spread, per_diffuse * kind.diffuse.spread);
            let with_beam = spreads.0 + kind.correlation * spreads.1;
            let with_diffuse = spreads.1 + kind.correlation * spreads.0;
            let variance = spreads.0 * with_beam + spreads.1 * with_diffuse + noise * noise;
            let beam = beam + kind.beam.spread * with_beam * miss / variance;
            let diffuse = diffuse + kind.diffuse.spread * with_diffuse * miss / variance;
            all.likelihood[index] = density(miss, variance);
            all.beam[index] = beam.clamp(0.0, 1.2) * units.beam * view.beam_cos_zenith;
            all.diffuse[index] = diffuse.max(0.01) * units.diffuse;
        }
        all
    }

    /// The probability of each type, given these for the hours around.
    fn posterior(&self, prior: &[f64; COUNT]) -> [f64; COUNT] {
        let joint: [f64; COUNT] = std::array::from_fn(|i| prior[i] * self.likelihood[i]);
        let total: f64 = joint.iter().sum();
        joint.map(|part| part / total)
    }
}

/// For each row, the sum of all rows' terms, each fading by e over `memory` seconds.
fn faded_sums<const N: usize>(
    terms: &[[f64; N]],
    times: &[f64],
    memory: f64,
    looks_ahead: bool,
) -> Vec<[f64; N]> {
    let fades: Vec<f64> = times.windows(2).map(|at| ((at[0] - at[1]) / memory).exp()).collect();
    let mut sums = terms.to_vec();
    for (row, fade) in fades.iter().enumerate() {
        sums[row + 1] = std::array::from_fn(|i| terms[row + 1][i] + fade * sums[row][i]);
    }
    if looks_ahead {
        let mut later = [0.0; N];
        for (row, fade) in fades.iter().enumerate().rev() {
            later = std::array::from_fn(|i| fade * (terms[row + 1][i] + later[i]));
            sums[row] = std::array::from_fn(|i| sums[row][i] + later[i]);
        }
    }
    sums
}

/// The rows of one day that have a reading and a sun in sight.
struct Day<'a> {
    views: Vec<&'a View>,
    readings: Vec<f64>,
    times: Vec<f64>,
    step: f64,
    looks_ahead: bool,
}

impl Day<'_> {
    /// Where the plane is in its own shade, it shows how steady the diffuse light is.
    fn weigh_roughness(&self, estimates: &mut [Estimates]) {
        let level =
            |row: usize| ((self.readings[row] + 1.0) / Units::of(self.views[row]).diffuse).ln();
        let mut terms = vec![[0.0; 2]; self.times.len()];
        for last in 2..terms.len() {
            let in_shade = self.views[last - 2..=last].iter().all(|view| view.incidence < GRAZING);
            if in_shade && self.times[last] - self.times[last - 2] < 2.5 * self.step {
                let curvature = level(last - 2) - 2.0 * level(last - 1) + level(last);
                terms[last - usize::from(self.looks_ahead)] = [1.0, (curvature.abs() + 0.01).ln()];
            }
        }
        let log_step = (self.step / HOUR).ln();
        let sums = faded_sums(&terms, &self.times, ROUGHNESS_MEMORY, self.looks_ahead);
        for (estimate, [count, sum]) in estimates.iter_mut().zip(sums) {
            if count > 0.1 {
                for (likelihood, kind) in estimate.likelihood.iter_mut().zip(&TYPES) {
                    let miss = sum / count - kind.roughness.at(log_step);
                    let variance = ROUGHNESS_VARIANCE * kind.roughness.spread.powi(2);
                    *likelihood *= density(miss, variance / count.min(1.0));
                }
            }
        }
    }

    fn horizontal_parts(&self) -> Vec<(f64, f64)> {
        let rows = 0..self.times.len();
        let mut estimates: Vec<_> =
            rows.clone().map(|row| Estimates::of(self.views[row], self.readings[row])).collect();
        self.weigh_roughness(&mut estimates);

        // Rows in which the plane sees the sun say the most about the hours around them.
        let hours = (self.step / HOUR).min(1.0);
        let weight = |view: &View| hours * (0.5 + view.incidence) * view.cos_zenith.sqrt();
        let mut priors = vec![TYPES.each_ref().map(|kind| kind.share); rows.len()];
        for _ in 0..ROUNDS {
            let term = |row: usize| {
                let weight = weight(self.views[row]);
                estimates[row].posterior(&priors[row]).map(|probability| weight * probability)
            };
            let terms: Vec<_> = rows.clone().map(term).collect();
            priors = faded_sums(&terms, &self.times, WEATHER_MEMORY, self.looks_ahead);
            for prior in &mut priors {
                *prior = std::array::from_fn(|i| prior[i] + CLIMATE_HOURS * TYPES[i].share);
            }
        }
        let means = |(estimate, prior): (&Estimates, _)| {
            let posterior = estimate.posterior(prior);
            let mean =
                |values: [f64; COUNT]| values.iter().zip(posterior).map(|(a, b)| a * b).sum();
            (mean(estimate.beam), mean(estimate.diffuse))
        };
        estimates.iter().zip(&priors).map(means).collect()
    }
}

/// The diffuse fraction of each of the block's own rows, which `views` and `readings` describe.
/// It is 1 for a row without a reading or without a sun in sight.
pub fn fractions(block: &Block, views: &[View], readings: &[f64], looks_ahead: bool) -> Vec<f64> {
    let (mut fractions, first) = (vec![1.0; views.len()], block.own.start);
    let is_own = |day: &Range<usize>| block.own.contains(&day.start);
    for day in block.days().filter(is_own) {
        let counts = |&row: &usize| views[row].beam_cos_zenith > 0.0 && readings[row] > 0.0;
        let rows: Vec<usize> = day.map(|row| row - first).filter(counts).collect();
        let day = Day {
            views: rows.iter().map(|&row| &views[row]).collect(),
            readings: rows.iter().map(|&row| readings[row]).collect(),
            times: rows.iter().map(|&row| block.timeline.rows.time[first + row]).collect(),
            step: block.timeline.step.max(1.0),
            looks_ahead,
        };
        for (row, (beam, diffuse)) in rows.into_iter().zip(day.horizontal_parts()) {
            fractions[row] = diffuse / (beam + diffuse);
        }
    }
    fractions
}
