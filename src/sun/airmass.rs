//! Relative optical air mass, refraction and pressure. Elevations are in degrees.

use std::f64::consts::PI;

use crate::simd::{Lanes, Simd};

pub const SEA_LEVEL_PRESSURE: f64 = 101_325.0;
pub const RADIANS: f64 = PI / 180.0;

/// Pressure over that at sea level, in the standard atmosphere.
pub fn pressure_ratio(altitude: f64) -> f64 {
    (1.0 - altitude / 44_331.514).powf(5.255_877)
}

/// The factor by which height thins the air mass in ESRA and in Ruiz-Arias et al. (2010).
pub fn height_factor(altitude: f64) -> f64 {
    (-altitude / 8434.5).exp()
}

/// The apparent elevation of a risen sun and its sine, by SPA's refraction at 12 °C.
#[inline(always)]
pub fn refracted<S: Simd>(elevation: Lanes<S>, pressure_ratio: Lanes<S>) -> (Lanes<S>, Lanes<S>) {
    const DEGREES: f64 = 1.02 / 60.0 * (1013.25 / 1010.0) * (283.0 / 285.0);
    let elevation = elevation.max(0.0);
    let angle = (elevation + 10.3 / (elevation + 5.11)) * RADIANS;
    let apparent = elevation + DEGREES * pressure_ratio * angle.cos() / angle.sin();
    (apparent, (apparent * RADIANS).sin())
}

/// Kasten and Young (1989), at sea level.
#[inline(always)]
pub fn kasten_young<S: Simd>((apparent, sine): (Lanes<S>, Lanes<S>)) -> Lanes<S> {
    1.0 / (sine + 0.50572 * (apparent + 6.07995).powf(-1.6364))
}

/// Kasten (1966), at sea level.
#[inline(always)]
pub fn kasten<S: Simd>((elevation, sine): (Lanes<S>, Lanes<S>)) -> Lanes<S> {
    1.0 / (sine + 0.15 * (elevation + 3.885).powf(-1.253))
}

/// How a clear sky's clearness index falls with the air mass: kt over kt′ (Perez et al. 1990).
#[inline(always)]
pub fn clearness_course<S: Simd>(airmass: Lanes<S>) -> Lanes<S> {
    1.031 * (-1.4 * airmass / (0.9 * airmass + 9.4)).exp() + 0.1
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::simd::map_rows;

    #[test]
    fn published_check_values() {
        let [old, new] = map_rows!([elevation = [30.0, 5.0, 0.0]] => {
            let sun = (elevation, (elevation * RADIANS).sin());
            [kasten(sun), kasten_young(sun)]
        });
        let expected = [1.99276, 10.32308, 36.51032, 1.99429, 10.30579, 37.91961];
        for (value, expected) in old.iter().chain(&new).zip(expected) {
            assert!((value - expected).abs() < 1e-5, "{value} is not {expected}");
        }
    }
}
