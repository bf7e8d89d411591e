//! DISC: Maxwell (1987). Its numbers are a fixed fit, so it is adapted rather than refitted.

use crate::model::{Family, Formula, Spec, unpack};
use crate::predictors::{AIRMASS, CLEARNESS_INDEX};
use crate::series::Airmass;
use crate::simd::{Dual, Lanes, Simd};

pub static FAMILY: Family = Family { models: &[&Disc], sets: include_str!("disc.toml") };

/// Where the fitted data ends; past it the quartic turns up again.
pub const MOST_AIRMASS: f64 = 12.0;

/// DNI over the extraterrestrial irradiance.
#[inline(always)]
pub fn transmittance<S: Simd>(kt: Lanes<S>, airmass: Lanes<S>) -> Lanes<S> {
    let (kt, m) = (kt.min(1.0), airmass.min(MOST_AIRMASS));
    let cloudy = kt.le(0.6);
    let a = cloudy.select(
        kt.polynomial(&[0.512, -1.560, 2.286, -2.222]),
        kt.polynomial(&[-5.743, 21.77, -27.49, 11.56]),
    );
    let b = cloudy.select(0.370 + 0.962 * kt, kt.polynomial(&[41.40, -118.5, 66.05, 31.90]));
    let c = cloudy.select(
        kt.polynomial(&[-0.280, 0.932, -2.048]),
        kt.polynomial(&[-47.01, 184.2, -222.0, 73.81]),
    );
    let clear = m.polynomial(&[0.866, -0.122, 0.0121, -0.000653, 0.000014]);
    (clear - a - b * (c * m).exp()).max(0.0)
}

/// The diffuse fraction that goes with a beam transmittance.
#[inline(always)]
pub fn fraction<S: Simd>(transmittance: Lanes<S>, kt: Lanes<S>) -> Lanes<S> {
    1.0 - transmittance / kt.max(1e-9)
}

pub struct Disc;

impl Formula for Disc {
    const SPEC: Spec = Spec {
        name: "disc",
        equation: "1 − Kn/kt, with Kn = Knc(m) − a(kt) − b(kt)·exp(c(kt)·m); inside Kn, m is held \
                   at 12 and kt at 1",
        predictors: &[&CLEARNESS_INDEX, &AIRMASS],
        airmass: Airmass::Kasten,
        ..Spec::SEPARATION
    };

    #[inline(always)]
    fn value<S: Simd>(_: &[Dual<S>], _: &[f64], x: &[Lanes<S>]) -> Dual<S> {
        let [kt, airmass] = unpack(x);
        Dual { value: fraction(transmittance(kt, airmass), kt), slope: kt.constant(0.0) }
    }
}
