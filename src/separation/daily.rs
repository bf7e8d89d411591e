//! Models of a day's diffuse fraction, from the day's clearness index.

use crate::model::{Constraint, Family, Formula, Spec, unpack};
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

#[inline(always)]
fn season<S: Simd>([powers @ .., clear]: [Dual<S>; 5], edge: f64, kt: Lanes<S>) -> Dual<S> {
    kt.lt(edge).pick(1.0 + kt * polynomial(&powers, kt), clear)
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
        let [winter, summer] = unpack(c.as_chunks().0);
        let [winter_edge, summer_edge] = unpack(k);
        let [kt, sunset_angle] = unpack(x);
        sunset_angle
            .le(WINTER)
            .pick(season(winter, winter_edge, kt), season(summer, summer_edge, kt))
    }

    fn without_seasons(constants: &mut [f64]) -> Vec<Constraint> {
        let [winter_edge] = unpack(constants);
        constants.fill(winter_edge);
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
        let [quartic @ .., bright, bright_kt, clear] = unpack::<_, 8>(c);
        let [overcast] = unpack(k);
        let [kt] = unpack(x);
        let brighter = kt.lt(0.80).pick(bright + bright_kt * kt, clear);
        kt.le(0.17).pick(overcast, kt.le(0.75).pick(polynomial(&quartic, kt), brighter))
    }
}
