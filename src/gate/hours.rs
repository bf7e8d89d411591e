//! Bins of an hour or more, and the sky that they would have at any place.

use super::bins::Bins;
use crate::sun::{Ephemeris, MINUTE, SOLAR_CONSTANT, Site, Sun, Track};

/// The longest interval that [`Sun::over`] takes.
const PIECE: f64 = 65.0 * MINUTE;
/// With the sun this far down, in degrees, twilight gives about 1 W/m².
const DARK: f64 = -4.0;

pub struct Hours {
    pub bins: Bins,
    /// Each bin in equal pieces.
    track: Track,
    pieces: usize,
}

/// The sun over one bin. Irradiances are means in W/m².
#[derive(Clone, Copy, Default)]
pub struct Sky {
    pub extraterrestrial: f64,
    /// GHI under an ordinary clear sky.
    pub clear: f64,
    /// The mean over the sunlit part.
    pub cos_zenith: f64,
    pub sunlit: f64,
    /// Whether even twilight is over.
    pub dark: bool,
}

/// A clear sky's GHI over the extraterrestrial irradiance, as in `readings::clear_day`.
pub fn clear_clearness(cos_zenith: f64) -> f64 {
    if cos_zenith > 0.0 { 1100.0 / SOLAR_CONSTANT * cos_zenith.powf(0.15) } else { 0.0 }
}

impl Hours {
    pub fn new(bins: Bins, ephemeris: &Ephemeris) -> Hours {
        let longest = bins.all.iter().map(|bin| bin.length).fold(0.0, f64::max);
        let pieces = (longest / PIECE).ceil().max(1.0) as usize;
        let (mut times, mut lengths) = (Vec::new(), Vec::new());
        for bin in &bins.all {
            for piece in 0..pieces {
                times.push(bin.time + bin.length * ((piece as f64 + 0.5) / pieces as f64 - 0.5));
                lengths.push(bin.length / pieces as f64);
            }
        }
        Hours { bins, track: ephemeris.track(times, lengths.into_iter()), pieces }
    }

    /// The sun over every piece of every bin.
    pub fn sun(&self, site: &Site) -> Sun {
        Sun::over(&self.track, site)
    }

    /// Each bin's mean of a quantity that is given by the number of the piece.
    pub fn means(&self, of_piece: &dyn Fn(usize) -> f64) -> Vec<f64> {
        let sum = |bin: usize| (bin * self.pieces..(bin + 1) * self.pieces).map(of_piece).sum();
        (0..self.bins.all.len()).map(sum).map(|sum: f64| sum / self.pieces as f64).collect()
    }

    pub fn sky(&self, site: &Site) -> Vec<Sky> {
        self.sky_under(&self.sun(site))
    }

    pub fn sky_under(&self, sun: &Sun) -> Vec<Sky> {
        let share = 1.0 / self.pieces as f64;
        let sky = |bin: usize| {
            let mut sky = Sky { dark: true, ..Sky::default() };
            for piece in bin * self.pieces..(bin + 1) * self.pieces {
                let extraterrestrial = share * SOLAR_CONSTANT * sun.horizontal[piece];
                sky.extraterrestrial += extraterrestrial;
                sky.clear += extraterrestrial * clear_clearness(sun.cos_zenith[piece]);
                sky.cos_zenith += share * sun.sunlit[piece] * sun.cos_zenith[piece];
                sky.sunlit += share * sun.sunlit[piece];
                sky.dark &= sun.sunlit[piece] == 0.0 && sun.elevation[piece] < DARK;
            }
            sky.cos_zenith /= sky.sunlit.max(f64::MIN_POSITIVE);
            sky
        };
        (0..self.bins.all.len()).map(sky).collect()
    }
}
