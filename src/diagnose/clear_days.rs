//! Cloudless days, known by the smoothness of their GHI and not by its level.

use super::hours::{Day, Hour};
use super::least_squares::fit;

/// Degrees.
const LOWEST_SUN: f64 = 15.0;
const FEWEST_HOURS: usize = 5;
/// The most that the hours may scatter about a smooth course, as a share of GHI.
const SMOOTH: f64 = 0.015;
/// An even overcast can be smooth too, but is darker than this clear-sky index.
const DIMMEST: f64 = 0.6;
/// The beam's usual share of a clear sky's GHI. Only the beam answers to a small tilt.
const BEAM_SHARE: f64 = 0.85;

#[derive(Clone, Copy)]
pub struct ClearDay {
    /// GHI over that of the clear-sky model.
    pub level: f64,
    /// kt′, which owes nothing to the model's climatology.
    pub clearness: f64,
    /// The tilt towards the east, in degrees, that would make the morning so much the brighter.
    pub east: f64,
}

impl ClearDay {
    pub fn of(day: &Day) -> Option<ClearDay> {
        let hours: Vec<_> = day.hours.iter().filter(|hour| hour.elevation > LOWEST_SUN).collect();
        let mean = |of: fn(&&Hour) -> f64| hours.iter().map(of).sum::<f64>() / hours.len() as f64;
        let (level, clearness) = (mean(|hour| hour.clear_sky_index), mean(|hour| hour.clearness));
        if hours.len() < FEWEST_HOURS || !(DIMMEST..1.5).contains(&level) {
            return None;
        }
        // The air mass takes up the error of the model's turbidity.
        let terms: Vec<[f64; 3]> = hours
            .iter()
            .map(|hour| [BEAM_SHARE * hour.east / hour.up(), 1.0 / hour.up(), 1.0])
            .collect();
        let observed = hours.iter().map(|hour| hour.clear_sky_index.ln()).collect();
        let ([east, ..], residuals) = fit(&terms, observed);
        let variance = residuals.iter().map(|r| r * r).sum::<f64>() / (hours.len() - 3) as f64;
        (variance.sqrt() < SMOOTH).then(|| ClearDay { level, clearness, east: east.to_degrees() })
    }
}
