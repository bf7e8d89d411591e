//! Skartveit and Olseth (1987): a sine-shaped fall whose end depends on the sun's height.

use std::f64::consts::FRAC_PI_2;

use crate::model::{Family, Formula, Spec};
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
        let (kt, low_sun) = (x[0], (-k[0] * x[1].max(0.0)).exp());
        let (clear_fraction, clear_kt) = (c[1] + c[2] * low_sun, c[3] + c[4] * low_sun);
        let top = 1.09 * clear_kt;
        // The paper's K is this sine squared; the sine has a slope at 0, where √K has none.
        let root = (FRAC_PI_2 * (top.min(kt) - c[5]) / (clear_kt - c[5]).max(1e-3)).sin();
        let square = root * root;
        let beam = (1.0 - clear_fraction) * (c[0] * root + (1.0 - c[0]) * square * square);
        let beam = if k[1] == 0.0 { beam } else { kt.gt(top.value).pick(beam * top / kt, beam) };
        kt.le(c[5].value).pick(1.0, 1.0 - beam)
    }
}
