//! Drummond (1956): a uniform sky.

use super::{ISOTROPIC_FACTOR, SHADOWBAND};
use crate::model::{Family, Formula, Spec, unpack};
use crate::simd::{Dual, Lanes, Simd};

pub static FAMILY: Family = Family { models: &[&Drummond], sets: include_str!("drummond.toml") };

struct Drummond;

impl Formula for Drummond {
    const SPEC: Spec = Spec {
        name: "drummond",
        equation: "f0 = 1/(1 − 2/π·θ0·cos δ·I1), with I1 = cos φ·cos δ·sin ωs + ωs·sin φ·sin δ",
        predictors: &[&ISOTROPIC_FACTOR],
        ..SHADOWBAND
    };

    #[inline(always)]
    fn value<S: Simd>(_: &[Dual<S>], _: &[f64], x: &[Lanes<S>]) -> Dual<S> {
        let [isotropic] = unpack(x);
        Dual { value: isotropic, slope: isotropic.constant(0.0) }
    }
}
