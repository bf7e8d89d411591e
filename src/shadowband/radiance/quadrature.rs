//! Integrals of a sky's radiance, for a vector of rows at a time.
//!
//! Radiance has a cusp at the sun, so every range is cut there. Gauss–Legendre nodes then crowd
//! where they are needed, at the sun and at the horizon.

use std::f64::consts::{FRAC_PI_2, PI};
use std::sync::LazyLock;

use crate::shadowband::band::{SunPath, factor};
use crate::simd::{Lanes, Simd};

/// Nodes from 0 to 1, with their weights.
type Rule = Vec<(f64, f64)>;

static ALONG_PATH: LazyLock<Rule> = LazyLock::new(|| gauss_legendre(24));
static IN_ZENITH: LazyLock<Rule> = LazyLock::new(|| gauss_legendre(12));
/// The cosine of each azimuth from the sun's, with a weight that counts both sides.
static IN_AZIMUTH: LazyLock<Rule> = LazyLock::new(|| {
    let around = |(node, weight): (f64, f64)| ((PI * node).cos(), 2.0 * PI * weight);
    gauss_legendre(14).into_iter().map(around).collect()
});

/// Newton's method on the Legendre polynomial of this order.
fn gauss_legendre(order: usize) -> Rule {
    let n = order as f64;
    let node = |index: usize| {
        let (mut x, mut slope) = ((PI * (index as f64 + 0.75) / (n + 0.5)).cos(), 0.0);
        for _ in 0..6 {
            let (mut value, mut lower) = (1.0, 0.0);
            for k in (1..=order).map(|k| k as f64) {
                (value, lower) = (((2.0 * k - 1.0) * x * value - (k - 1.0) * lower) / k, value);
            }
            slope = n * (x * value - lower) / (x * x - 1.0);
            x -= value / slope;
        }
        (0.5 - 0.5 * x, 1.0 / ((1.0 - x * x) * slope * slope))
    };
    (0..order).map(node).collect()
}

/// The factor for a band of this angle (Eq. 5). `radiance` is over DHI, and takes the cosines of a
/// direction's angles from the zenith and from the sun.
#[inline(always)]
pub fn band_factor<S: Simd>(
    angle: Lanes<S>,
    path: SunPath<S>,
    cos_zenith: Lanes<S>,
    radiance: impl Fn(Lanes<S>, Lanes<S>) -> Lanes<S>,
) -> Lanes<S> {
    // Morning and afternoon are alike, so the sun's height tells enough of its hour angle.
    let now = ((cos_zenith - path.level) / path.swing).acos().min(path.sunset);
    let circle = path.cos_declination * path.cos_declination;
    let mut sum = angle.constant(0.0);
    for span in [-path.sunset - now, path.sunset - now] {
        for &(node, weight) in ALONG_PATH.iter() {
            let up = path.swing.mul_add((now + span * node).cos(), path.level).max(0.0);
            let to_sun = circle.mul_add((span * node).cos() - 1.0, 1.0);
            sum = (radiance(up, to_sun) * up).mul_add(span.abs() * weight, sum);
        }
    }
    factor(angle * path.cos_declination * sum)
}

/// The irradiance on the horizontal (Eq. 3) from a radiance that is the product of a `gradation`,
/// in the cosine of the angle from the zenith, and an `indicatrix`, in that from the sun.
#[inline(always)]
pub fn over_dome<S: Simd>(
    solar_zenith: Lanes<S>,
    gradation: impl Fn(Lanes<S>) -> Lanes<S>,
    indicatrix: impl Fn(Lanes<S>) -> Lanes<S>,
) -> Lanes<S> {
    let (sun_up, sun_out) = (solar_zenith.cos(), solar_zenith.sin());
    let mut sum = solar_zenith.constant(0.0);
    for span in [-solar_zenith, FRAC_PI_2 - solar_zenith] {
        for &(node, weight) in IN_ZENITH.iter() {
            let zenith = solar_zenith + span * node;
            let (up, out) = (zenith.cos(), zenith.sin());
            let (vertical, horizontal) = (up * sun_up, out * sun_out);
            let mut ring = sum.constant(0.0);
            for &(cos_azimuth, weight) in IN_AZIMUTH.iter() {
                ring = indicatrix(horizontal.mul_add(cos_azimuth, vertical)).mul_add(weight, ring);
            }
            sum = (ring * gradation(up) * up * out).mul_add(span.abs() * weight, sum);
        }
    }
    sum
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;
    use crate::simd::map_rows;

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(6), ..Default::default() })]

        #[test]
        fn a_uniform_sky_gives_the_closed_form(
            latitude in -90.0..=90.0f64,
            declination in -23.5..23.5f64,
            height in 0.0..=1.0f64,
        ) {
            let [numeric] = map_rows!([phi = [latitude], delta = [declination], up = [height]] => {
                let one = up.constant(1.0);
                let dome = over_dome(up.acos(), |_| one, |_| one);
                [band_factor(0.2 * one, SunPath::new(phi, delta), up, |_, _| 1.0 / dome)]
            });
            let (phi, delta) = (latitude.to_radians(), declination.to_radians());
            let sunset = (-phi.tan() * delta.tan()).clamp(-1.0, 1.0).acos();
            let path = phi.cos() * delta.cos() * sunset.sin() + sunset * phi.sin() * delta.sin();
            let closed = 1.0 / (1.0 - 0.4 / PI * delta.cos() * path);
            prop_assert!((numeric[0] - closed).abs() < 1e-10, "{} against {closed}", numeric[0]);
        }
    }
}
