//! Louche, Notton, Poggi and Simonnot (1991): the beam transmittance as a quintic.

use crate::model::{Family, Formula, Spec, unpack};
use crate::predictors::CLEARNESS_INDEX;
use crate::simd::{Dual, Lanes, Simd, polynomial};

pub static FAMILY: Family = Family { models: &[&Louche], sets: include_str!("louche.toml") };

struct Louche;

impl Formula for Louche {
    const SPEC: Spec = Spec {
        name: "louche",
        equation: "1 − kb/kt, where the beam transmittance kb is a quintic in kt",
        predictors: &[&CLEARNESS_INDEX],
        coefficients: &["intercept", "kt", "kt2", "kt3", "kt4", "kt5"],
        ..Spec::SEPARATION
    };

    #[inline(always)]
    fn value<S: Simd>(c: &[Dual<S>], _: &[f64], x: &[Lanes<S>]) -> Dual<S> {
        let [kt] = unpack(x);
        let kt = kt.clamp(1e-9, 2.0);
        let transmittance = polynomial(c, kt);
        1.0 - transmittance / kt
    }
}
