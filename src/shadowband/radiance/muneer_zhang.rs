//! Muneer and Zhang: Moon and Spencer's sky, with a gradient for each half (Eqs. 12 to 15).

use std::f64::consts::PI;

use super::View;
use crate::model::{Family, Formula, Spec, unpack};
use crate::predictors::{CLEARNESS_INDEX, DECLINATION};
use crate::shadowband::SHADOWBAND;
use crate::shadowband::band::{BAND_ANGLE, LATITUDE, SunPath, factor};
use crate::simd::{Dual, Lanes, Simd, map_rows};
use crate::sun::airmass::RADIANS;

pub static FAMILY: Family =
    Family { models: &[&MuneerZhang], sets: include_str!("muneer_zhang.toml") };

struct MuneerZhang;

/// Radiance over DHI is `scale · (1 + sunward · cos θ)` in the sun's half of the sky.
struct Halves<S: Simd> {
    sunward: Lanes<S>,
    opposite: Lanes<S>,
    scale: Lanes<S>,
}

#[inline(always)]
fn halves<S: Simd>(clearness: Lanes<S>) -> Halves<S> {
    let kt = clearness.min(1.0);
    let overcast = kt.le(0.2);
    let sunward = overcast.select(1.68, (3.6 - 10.46 * kt) / (6.974 * kt - 0.4));
    let opposite = overcast.select(1.68, (1.565 - 0.99 * kt) / (0.957 + 0.66 * kt));
    // Eqs. 14 and 15 both divide by 1 + sunward, which is 0 at kt = 0.918: here it has cancelled.
    let sum = 3.0 + 2.0 * sunward + (1.0 + sunward) * (3.0 + 2.0 * opposite) / (1.0 + opposite);
    Halves { sunward, opposite, scale: 6.0 / PI / sum }
}

impl Formula for MuneerZhang {
    const SPEC: Spec = Spec {
        name: "muneer_zhang",
        equation: "1/(1 − S), with S = 12·θ0·cos δ·(I1 + b1·I2)/(π·(3 + 2·b1 + (1 + b1)·(3 + \
                   2·b2)/(1 + b2))) and b1, b2 from kt",
        predictors: &[&BAND_ANGLE, &LATITUDE, &DECLINATION, &CLEARNESS_INDEX],
        ..SHADOWBAND
    };

    #[inline(always)]
    fn value<S: Simd>(_: &[Dual<S>], _: &[f64], x: &[Lanes<S>]) -> Dual<S> {
        let [angle, latitude, declination, kt] = unpack(x);
        let (path, sky) = (SunPath::new(latitude, declination), halves(kt));
        let along = 2.0 * sky.scale * (path.first_moment() + sky.sunward * path.second_moment());
        Dual { value: factor(angle * path.cos_declination * along), slope: angle.constant(0.0) }
    }
}

pub fn radiance(view: &View) -> Vec<f64> {
    let [radiance] = map_rows!([
        zenith = view.zenith,
        azimuth = view.azimuth,
        clearness = view.clearness_index,
    ] => {
        let (Halves { sunward, opposite, scale }, up) = (halves(clearness), (zenith * RADIANS).cos());
        let behind = (1.0 + sunward) * (1.0 + opposite * up) / (1.0 + opposite);
        [scale * (azimuth * RADIANS).cos().lt(0.0).select(behind, 1.0 + sunward * up)]
    });
    radiance
}
