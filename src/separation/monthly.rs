//! Models of a month's diffuse fraction, from the month's clearness index.

use super::daily::{WINTER, equal_seasons};
use crate::model::{Constraint, Family, Formula, Spec};
use crate::predictors::{CLEARNESS_INDEX, SUNSET_ANGLE};
use crate::simd::{Dual, Lanes, Simd, polynomial};
use crate::sun::airmass::RADIANS;

pub static FAMILY: Family =
    Family { models: &[&ErbsMonthly, &CprMonthly], sets: include_str!("monthly.toml") };

struct ErbsMonthly;

impl Formula for ErbsMonthly {
    const SPEC: Spec = Spec {
        name: "erbs_monthly",
        equation: "For winter (sunset_angle ≤ 81.4°) and for summer: a cubic in kt, which is held \
                   from 0.3 to 0.8",
        predictors: &[&CLEARNESS_INDEX, &SUNSET_ANGLE],
        coefficients: &[
            "winter",
            "winter_kt",
            "winter_kt2",
            "winter_kt3",
            "summer",
            "summer_kt",
            "summer_kt2",
            "summer_kt3",
        ],
        ..Spec::SEPARATION
    };

    #[inline(always)]
    fn value<S: Simd>(c: &[Dual<S>], _: &[f64], x: &[Lanes<S>]) -> Dual<S> {
        let kt = x[0].clamp(0.3, 0.8);
        x[1].le(WINTER).pick(polynomial(&c[..4], kt), polynomial(&c[4..], kt))
    }

    fn without_seasons(_: &mut [f64]) -> Vec<Constraint> {
        equal_seasons(4)
    }
}

struct CprMonthly;

impl Formula for CprMonthly {
    const SPEC: Spec = Spec {
        name: "cpr_monthly",
        equation: "level + level_season·x − (swing + swing_season·x)·cos(kt·kt + phase), where x is \
                   sunset_angle − 90° in radians",
        predictors: &[&CLEARNESS_INDEX, &SUNSET_ANGLE],
        coefficients: &["level", "level_season", "kt", "phase", "swing", "swing_season"],
        ..Spec::SEPARATION
    };

    #[inline(always)]
    fn value<S: Simd>(c: &[Dual<S>], _: &[f64], x: &[Lanes<S>]) -> Dual<S> {
        let season = (x[1] - 90.0) * RADIANS;
        c[0] + c[1] * season - (c[4] + c[5] * season) * (c[2] * x[0].min(1.0) + c[3]).cos()
    }

    fn without_seasons(_: &mut [f64]) -> Vec<Constraint> {
        [1, 5].map(|index| Constraint { terms: vec![(index, 1.0)], total: 0.0 }).to_vec()
    }
}
