//! What DHI, DNI and a band's reading amount to beside GHI.

use super::bins::{Bin, Bins};
use super::hours::Sky;
use super::statistics::{median, quantile};

/// Below this cosine of the zenith angle, a clear sky's DNI is well above its GHI.
const LOW_SUN: f64 = 0.45;
/// A clearness index that takes sunshine, under such a sun.
const SUNSHINE: f64 = 0.55;

/// Ratios are NaN where there is nothing to go by.
#[derive(serde::Serialize)]
pub struct Parts {
    /// The share of GHI that DHI, the beam and the band each reach in their best hours, and how
    /// many hours there are.
    shares: [f64; 3],
    hours: [usize; 3],
    /// Hours with all three components, sunshine, and a sun that is not near the zenith.
    closing_hours: usize,
    /// How far GHI less DHI then usually is from `dni` itself, relative to `dni`.
    beam_gap: f64,
    /// Hours with sunshine under a low sun, by GHI, and with some `dni`.
    low_sun_hours: usize,
    /// The usual ratio of `dni` to GHI in those hours, and nearly the highest.
    low_sun_ratios: [f64; 2],
}

impl Parts {
    pub fn of(bins: &Bins, sky: &[Sky]) -> Parts {
        // Relative to the bright hours, so that it holds in any unit.
        let least = 0.1 * quantile(bins.all.iter().map(|bin| bin.ghi), 0.98).unwrap_or(0.0);
        let is_lit = |(bin, sky): &(&Bin, &Sky)| sky.cos_zenith > 0.15 && bin.ghi > least.max(0.0);
        let lit: Vec<(&Bin, &Sky)> = bins.all.iter().zip(sky).filter(is_lit).collect();
        let share = |part: usize| {
            let of_hour = move |(bin, sky): &(&Bin, &Sky)| {
                bin.parts[part] * if part == 1 { sky.cos_zenith } else { 1.0 } / bin.ghi
            };
            lit.iter().map(of_hour).filter(|share| share.is_finite())
        };

        let with_beam = || lit.iter().filter(|(bin, _)| bin.parts[1] > 0.3 * bin.ghi);
        let gaps: Vec<f64> = with_beam()
            .filter(|(bin, sky)| sky.cos_zenith < 0.85 && bin.parts[0].is_finite())
            .map(|(bin, _)| ((bin.ghi - bin.parts[0]) / bin.parts[1] - 1.0).abs())
            .collect();
        let ratios: Vec<f64> = with_beam()
            .filter(|(bin, sky)| {
                sky.cos_zenith < LOW_SUN && bin.ghi > SUNSHINE * sky.extraterrestrial
            })
            .map(|(bin, _)| bin.parts[1] / bin.ghi)
            .collect();
        Parts {
            shares: [0, 1, 2].map(|part| quantile(share(part), 0.8).unwrap_or(f64::NAN)),
            hours: [0, 1, 2].map(|part| share(part).count()),
            closing_hours: gaps.len(),
            beam_gap: median(gaps).unwrap_or(f64::NAN),
            low_sun_hours: ratios.len(),
            low_sun_ratios: [0.5, 0.95]
                .map(|share| quantile(ratios.iter().copied(), share).unwrap_or(f64::NAN)),
        }
    }
}
