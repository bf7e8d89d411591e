//! Abreu, Canhoto and Costa (2019): a smooth minimum of 1 and a parabola.

use crate::model::{Family, Formula, Spec, unpack};
use crate::predictors::CLEARNESS_INDEX;
use crate::simd::{Dual, Lanes, Simd};

pub static FAMILY: Family = Family { models: &[&Abreu], sets: include_str!("abreu.toml") };

struct Abreu;

impl Formula for Abreu {
    const SPEC: Spec = Spec {
        name: "abreu",
        equation: "(1 + y^−sharpness)^(−1/sharpness), with y = 1 + slope·(kt − 0.5) + \
                   curvature·(kt − 0.5)²",
        predictors: &[&CLEARNESS_INDEX],
        coefficients: &["curvature", "slope", "sharpness"],
        ..Spec::SEPARATION
    };

    #[inline(always)]
    fn value<S: Simd>(c: &[Dual<S>], _: &[f64], x: &[Lanes<S>]) -> Dual<S> {
        let [curvature, slope, sharpness] = unpack(c);
        let [kt] = unpack(x);
        let centred = kt - 0.5;
        let parabola = (1.0 + (slope + curvature * centred) * centred).max(1e-9);
        (-(1.0 + (-sharpness * parabola.ln()).exp()).ln() / sharpness).exp()
    }
}
