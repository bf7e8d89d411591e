//! Models of a month's diffuse fraction, from the month's clearness index.

use super::daily::{WINTER, equal_seasons};
use crate::model::{Constraint, Family, Formula, Spec, unpack};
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
        let [winter, summer] = unpack(c.as_chunks::<4>().0);
        let [kt, sunset_angle] = unpack(x);
        let kt = kt.clamp(0.3, 0.8);
        sunset_angle.le(WINTER).pick(polynomial(&winter, kt), polynomial(&summer, kt))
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
        let [level, level_season, per_kt, phase, swing, swing_season] = unpack(c);
        let [kt, sunset_angle] = unpack(x);
        let season = (sunset_angle - 90.0) * RADIANS;
        let wave = (per_kt * kt.min(1.0) + phase).cos();
        level + level_season * season - (swing + swing_season * season) * wave
    }

    fn without_seasons(_: &mut [f64]) -> Vec<Constraint> {
        let (level_season, swing_season) = (1, 5);
        [level_season, swing_season]
            .map(|index| Constraint { terms: vec![(index, 1.0)], total: 0.0 })
            .to_vec()
    }
}
