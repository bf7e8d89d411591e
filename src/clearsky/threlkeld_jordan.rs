//! Threlkeld and Jordan (1957), in the sinusoidal form on which Engerer2's 2019 sets were fitted.
//! Its seasons are the northern ones in both hemispheres.

use std::f64::consts::TAU;

use crate::simd::{Lanes, Simd};

/// GHI, DHI and DNI from the sine of the true elevation and the day of the year.
#[inline(always)]
pub fn irradiance<S: Simd>(sine: Lanes<S>, day: Lanes<S>) -> [Lanes<S>; 3] {
    let sine = sine.max(1e-9);
    let haze = ((day - 100.0) * (TAU / 365.0)).sin();
    let flux = 1160.0 + 75.0 * ((day - 275.0) * (TAU / 365.0)).sin();
    let dni = flux * (-(0.174 + 0.035 * haze) / sine).exp();
    let dhi = (0.095 + 0.04 * haze) * dni;
    [dni * sine + dhi, dhi, dni]
}
