//! A global sensor that is out of level.
//!
//! A small tilt adds the beam times the sun's direction along the tilt. Nothing else that goes
//! wrong with a sensor changes sign at noon, but a wrong clock does, so that must be mended first.

use std::ops::Range;

use super::clear_days::ClearDay;
use super::closure::compared;
use super::hours::{Day, Hour, Parts};
use super::least_squares::fit;
use crate::gate::statistics::{median, quantile};

/// About so many days are judged together.
const SEASON: usize = 90;
/// The least tilts that are reported, in degrees. Sound sensors seem to lean by up to a degree
/// towards the equator, by their cosine error, and hazy afternoons seem to lean them east.
const EAST: f64 = 1.5;
const NORTH: f64 = 2.0;
const EAST_FROM_GHI: f64 = 2.0;
const FEWEST_HOURS: usize = 80;
const FEWEST_CLEAR_DAYS: usize = 5;

/// In degrees. GHI alone does not show the part towards the north, which is then NaN.
pub struct Tilt {
    pub days: Range<usize>,
    pub east: f64,
    pub north: f64,
}

pub fn tilts(days: &[Day], clear: &[Option<ClearDay>]) -> Vec<Tilt> {
    let count = (days.len() + SEASON / 2).div_euclid(SEASON).max(1);
    let of_season = |season: usize| {
        let span = season * days.len() / count..(season + 1) * days.len() / count;
        let (terms, gaps) = within_days(&days[span.clone()]);
        let [east, north] = if gaps.len() >= FEWEST_HOURS {
            by_closure(&terms, gaps)?
        } else {
            [by_symmetry(&clear[span.clone()])?, f64::NAN]
        };
        Some(Tilt { days: span, east, north })
    };
    (0..count).filter_map(of_season).collect()
}

/// For each sunny hour, the terms of a tilt and the gap in closure, all less their day's mean. A
/// sensor that drifts then shows no tilt.
fn within_days(days: &[Day]) -> (Vec<[f64; 3]>, Vec<f64>) {
    let is_used = |(hour, parts): &(&Hour, &Parts)| {
        hour.elevation > 15.0 && parts.is_sunny() && parts.gap().abs() < 0.3 * parts.sum()
    };
    let shares = |(hour, parts): (&Hour, &Parts)| {
        let normal = parts.beam / hour.up();
        [normal * hour.east, normal * hour.north, parts.dhi, parts.gap()].map(|x| x / parts.sum())
    };
    let (mut terms, mut gaps) = (Vec::new(), Vec::new());
    for day in days {
        let hours: Vec<[f64; 4]> = compared(day).filter(is_used).map(shares).collect();
        let count = hours.len() as f64;
        let means = [0, 1, 2, 3].map(|at| hours.iter().map(|hour| hour[at]).sum::<f64>() / count);
        for hour in hours.iter().filter(|_| count >= 3.0) {
            terms.push([0, 1, 2].map(|at| hour[at] - means[at]));
            gaps.push(hour[3] - means[3]);
        }
    }
    (terms, gaps)
}

fn by_closure(terms: &[[f64; 3]], gaps: Vec<f64>) -> Option<[f64; 2]> {
    let usual = |residuals: Vec<f64>| median(residuals.into_iter().map(f64::abs));
    let diffuse: Vec<[f64; 1]> = terms.iter().map(|terms| [terms[2]]).collect();
    let if_level = usual(fit(&diffuse, gaps.clone()).1)?;
    let ([east, north, _], residuals) = fit(terms, gaps);
    let [east, north] = [east, north].map(f64::to_degrees);
    let explains = usual(residuals)? < 0.55 * if_level;
    (explains && (east / EAST).hypot(north / NORTH) >= 1.0).then_some([east, north])
}

fn by_symmetry(clear: &[Option<ClearDay>]) -> Option<f64> {
    let each = || clear.iter().flatten().map(|day| day.east);
    let east = median(each()).filter(|_| each().count() >= FEWEST_CLEAR_DAYS)?;
    let least = quantile(each().map(|one| one * east.signum()), 0.2)?;
    (east.abs() >= EAST_FROM_GHI && least >= 0.6 * EAST_FROM_GHI).then_some(east)
}
