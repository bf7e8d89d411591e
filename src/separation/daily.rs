//! Models of a day's diffuse fraction, from the day's clearness index.

use crate::model::{Constraint, Family, Formula, Spec};
use crate::predictors::{CLEARNESS_INDEX, SUNSET_ANGLE};
use crate::simd::{Dual, Lanes, Simd, polynomial};

pub static FAMILY: Family =
    Family { models: &[&ErbsDaily, &CprDaily], sets: include_str!("daily.toml") };

/// Erbs's winter has a sunset angle of at most this, in degrees.
pub const WINTER: f64 = 81.4;

/// Makes each of the first `count` coefficients equal to its twin `count` places on.
pub fn equal_seasons(count: usize) -> Vec<Constraint> {
    (0..count)
        .map(|i| Constraint { terms: vec![(i, 1.0), (i + count, -1.0)], total: 0.0 })
        .collect()
}

struct ErbsDaily;

impl Formula for ErbsDaily {
    const SPEC: Spec = Spec {
        name: "erbs_daily",
        equation: "For winter (sunset_angle ≤ 81.4°) and for summer: 1 plus a quartic in kt below \
                   the season's edge, then clear",
        predictors: &[&CLEARNESS_INDEX, &SUNSET_ANGLE],
        coefficients: &[
            "winter_kt",
            "winter_kt2",
            "winter_kt3",
            "winter_kt4",
            "winter_clear",
            "summer_kt",
            "summer_kt2",
            "summer_kt3",
            "summer_kt4",
            "summer_clear",
        ],
        constants: &["winter_edge", "summer_edge"],
        ..Spec::SEPARATION
    };

    #[inline(always)]
    fn value<S: Simd>(c: &[Dual<S>], k: &[f64], x: &[Lanes<S>]) -> Dual<S> {
        let kt = x[0];
        let winter = kt.lt(k[0]).pick(1.0 + kt * polynomial(&c[..4], kt), c[4]);
        let summer = kt.lt(k[1]).pick(1.0 + kt * polynomial(&c[5..9], kt), c[9]);
        x[1].le(WINTER).pick(winter, summer)
    }

    fn without_seasons(constants: &mut [f64]) -> Vec<Constraint> {
        constants[1] = constants[0];
        equal_seasons(5)
    }
}

struct CprDaily;

impl Formula for CprDaily {
    const SPEC: Spec = Spec {
        name: "cpr_daily",
        equation: "overcast up to kt = 0.17; a quartic up to 0.75; bright + bright_kt·kt below 0.80; \
                   then clear",
        predictors: &[&CLEARNESS_INDEX],
        coefficients: &["intercept", "kt", "kt2", "kt3", "kt4", "bright", "bright_kt", "clear"],
        constants: &["overcast"],
        ..Spec::SEPARATION
    };

    #[inline(always)]
    fn value<S: Simd>(c: &[Dual<S>], k: &[f64], x: &[Lanes<S>]) -> Dual<S> {
        let kt = x[0];
        let bright = kt.lt(0.80).pick(c[5] + c[6] * kt, c[7]);
        kt.le(0.17).pick(k[0], kt.le(0.75).pick(polynomial(&c[..5], kt), bright))
    }
}
