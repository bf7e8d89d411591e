//! Skartveit and Olseth (1987): a sine-shaped fall whose end depends on the sun's height.

use std::f64::consts::FRAC_PI_2;

use crate::model::{Family, Formula, Spec, unpack};
use crate::predictors::{CLEARNESS_INDEX, ELEVATION};
use crate::simd::{Dual, Lanes, Simd};

pub static FAMILY: Family =
    Family { models: &[&SkartveitOlseth], sets: include_str!("skartveit_olseth.toml") };

struct SkartveitOlseth;

impl Formula for SkartveitOlseth {
    const SPEC: Spec = Spec {
        name: "skartveit_olseth",
        equation: "1 − (1 − d)(root_weight·√K + (1 − root_weight)·K²), where √K = sin(π/2·(kt − \
                   overcast_kt)/(k − overcast_kt)), d = clear_fraction + clear_fraction_low_sun·e, \
                   k = clear_kt + clear_kt_low_sun·e and e = exp(−decay·elevation); 1 below \
                   overcast_kt. Above 1.09·k the beam is constant if tail_rises, else the fraction",
        predictors: &[&CLEARNESS_INDEX, &ELEVATION],
        coefficients: &[
            "root_weight",
            "clear_fraction",
            "clear_fraction_low_sun",
            "clear_kt",
            "clear_kt_low_sun",
            "overcast_kt",
        ],
        constants: &["decay", "tail_rises"],
        ..Spec::SEPARATION
    };

    #[inline(always)]
    fn value<S: Simd>(c: &[Dual<S>], k: &[f64], x: &[Lanes<S>]) -> Dual<S> {
        let [root_weight, clear_fraction, fraction_low_sun, clear_kt, kt_low_sun, overcast_kt] =
            unpack(c);
        let [decay, tail_rises] = unpack(k);
        let [kt, elevation] = unpack(x);
        let low_sun = (-decay * elevation.max(0.0)).exp();
        let clear_fraction = clear_fraction + fraction_low_sun * low_sun;
        let clear_kt = clear_kt + kt_low_sun * low_sun;
        let top = 1.09 * clear_kt;
        // The paper's K is this sine squared; the sine has a slope at 0, where √K has none.
        let root =
            (FRAC_PI_2 * (top.min(kt) - overcast_kt) / (clear_kt - overcast_kt).max(1e-3)).sin();
        let square = root * root;
        let shape = root_weight * root + (1.0 - root_weight) * square * square;
        let mut beam = (1.0 - clear_fraction) * shape;
        if tail_rises != 0.0 {
            beam = kt.gt(top.value).pick(beam * top / kt, beam);
        }
        kt.le(overcast_kt.value).pick(1.0, 1.0 - beam)
    }
}
