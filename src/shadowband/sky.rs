//! The state of the sky, as far as GHI and the reading under the band tell it.

use crate::predictors::{DHI_BAND, GHI_EXTRA, only};
use crate::series::Predictor;
use crate::simd::{Lanes, Simd, map_rows};

/// The edges between the eight bins of Perez et al. (1993) in their sky clearness ε′.
pub const PEREZ_EDGES: [f64; 7] = [1.065, 1.23, 1.5, 1.95, 2.8, 4.5, 6.2];
/// Keeps logarithms and ratios finite in the dark and at the horizon.
const TINY: f64 = 1e-4;

pub static BAND_CLEARNESS: Predictor =
    Predictor::new("band_clearness", "`dhi_band` over `ghi_extra`; 0 at night", |block| {
        only(map_rows!([reading = block.get(&DHI_BAND), extra = block.get(&GHI_EXTRA)] => {
            [extra.gt(0.0).select(reading / extra, 0.0 * reading)]
        }))
    });

/// A possible sky: 0 < diffuse ≤ global ≤ 1.
#[derive(Clone, Copy)]
pub struct Sky<S: Simd> {
    /// GHI over the extraterrestrial irradiance, kt.
    pub global: Lanes<S>,
    /// Likewise for the diffuse, kd.
    pub diffuse: Lanes<S>,
    pub cos_zenith: Lanes<S>,
}

impl<S: Simd> Sky<S> {
    /// More diffuse than global light counts as overcast, and both indices are held at 1.
    #[inline(always)]
    pub fn new(global: Lanes<S>, diffuse: Lanes<S>, cos_zenith: Lanes<S>) -> Self {
        let diffuse = diffuse.clamp(TINY, 1.0);
        Sky { global: global.clamp(diffuse, 1.0), diffuse, cos_zenith: cos_zenith.clamp(TINY, 1.0) }
    }

    /// With the diffuse raised by a first guess of the factor, but not beyond the global.
    #[inline(always)]
    pub fn corrected(self, factor: Lanes<S>) -> Self {
        Sky { diffuse: (self.diffuse * factor).min(self.global), ..self }
    }

    /// In radians.
    #[inline(always)]
    pub fn zenith(self) -> Lanes<S> {
        self.cos_zenith.acos()
    }

    /// ε = 1 + DNI/DHI (Eq. 27).
    #[inline(always)]
    pub fn clearness(self) -> Lanes<S> {
        1.0 + (self.global - self.diffuse) / (self.diffuse * self.cos_zenith)
    }

    /// ε′, which depends less on the sun's height (Eq. 19).
    #[inline(always)]
    pub fn perez_clearness(self) -> Lanes<S> {
        let zenith = self.zenith();
        1.0 + (self.clearness() - 1.0) / (1.0 + 1.041 * zenith * zenith * zenith)
    }
}

/// The index of the bin that holds `value`. An edge belongs to the bin above it.
#[inline]
pub fn bin(edges: &[f64], value: f64) -> usize {
    edges.iter().filter(|&&edge| value >= edge).count()
}
