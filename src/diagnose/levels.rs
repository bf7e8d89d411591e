//! How high each column reads, against what the sun can give: the evidence on units.

use super::hours::Day;
use super::quantile;

/// kt′ in the best hour of a clear day.
const CLEAR: f64 = 0.85;

/// Levels are 1 for a clear sky in W/m², and NaN where there is nothing to go by.
#[derive(serde::Serialize)]
pub struct Levels {
    /// Days with a high sun and GHI.
    pub days: usize,
    /// GHI in the best hour of the brightest days, spikes aside.
    pub brightest: f64,
    /// Likewise, on the day that a quarter of the days pass.
    pub bright: f64,
    /// The share of GHI that DHI, the beam and the band each reach in their best hours.
    pub shares: [f64; 3],
}

impl Levels {
    pub fn of(days: &[Day]) -> Levels {
        let best = |day: &Day| day.hours.iter().map(|hour| hour.clearness / CLEAR).reduce(f64::max);
        let best: Vec<f64> = days.iter().filter_map(best).collect();
        let level = |share| quantile(best.iter().copied(), share).unwrap_or(f64::NAN);
        let share = |part: usize| {
            let diffuse = days.iter().flat_map(|day| &day.hours).map(|hour| hour.diffuse[part]);
            let shares = diffuse.map(|diffuse| if part == 1 { 1.0 - diffuse } else { diffuse });
            quantile(shares, 0.8).unwrap_or(f64::NAN)
        };
        Levels {
            days: best.len(),
            brightest: level(0.95),
            bright: level(0.75),
            shares: [0, 1, 2].map(share),
        }
    }
}
