//! Ruiz-Arias, Alsamamra, Tovar-Pescador and Pozo-Vázquez (2010): Gompertz curves.

use crate::model::{Family, Formula, Spec};
use crate::predictors::{AIRMASS, CLEARNESS_INDEX};
use crate::simd::{Dual, Lanes, Simd};

pub static FAMILY: Family = Family {
    models: &[&RuizArias1, &RuizArias2s, &RuizArias2],
    sets: include_str!("ruiz_arias.toml"),
};

/// The air mass at 7° of elevation, where the fitted data ends. Past it the square term would turn
/// a clear sky's fraction back up to 1.
const MOST_AIRMASS: f64 = 7.73;

#[inline(always)]
fn gompertz<S: Simd>(c: &[Dual<S>], exponent: Dual<S>) -> Dual<S> {
    c[0] - c[1] * (-exponent.exp()).exp()
}

struct RuizArias1;

impl Formula for RuizArias1 {
    const SPEC: Spec = Spec {
        name: "ruiz_arias1",
        equation: "top − drop·exp(−exp(intercept + kt·kt))",
        predictors: &[&CLEARNESS_INDEX],
        coefficients: &["top", "drop", "intercept", "kt"],
        ..Spec::SEPARATION
    };

    #[inline(always)]
    fn value<S: Simd>(c: &[Dual<S>], _: &[f64], x: &[Lanes<S>]) -> Dual<S> {
        gompertz(c, c[2] + c[3] * x[0])
    }
}

struct RuizArias2s;

impl Formula for RuizArias2s {
    const SPEC: Spec = Spec {
        name: "ruiz_arias2s",
        equation: "top − drop·exp(−exp(intercept + kt·kt + airmass·m)), with m held at 7.73",
        predictors: &[&CLEARNESS_INDEX, &AIRMASS],
        coefficients: &["top", "drop", "intercept", "kt", "airmass"],
        ..Spec::SEPARATION
    };

    #[inline(always)]
    fn value<S: Simd>(c: &[Dual<S>], _: &[f64], x: &[Lanes<S>]) -> Dual<S> {
        gompertz(c, c[2] + c[3] * x[0] + c[4] * x[1].min(MOST_AIRMASS))
    }
}

struct RuizArias2;

impl Formula for RuizArias2 {
    const SPEC: Spec = Spec {
        name: "ruiz_arias2",
        equation: "top − drop·exp(−exp(intercept + kt·kt + kt2·kt² + airmass·m + airmass2·m²)), \
                   with m held at 7.73 and kt at 1",
        coefficients: &["top", "drop", "intercept", "kt", "kt2", "airmass", "airmass2"],
        ..RuizArias2s::SPEC
    };

    #[inline(always)]
    fn value<S: Simd>(c: &[Dual<S>], _: &[f64], x: &[Lanes<S>]) -> Dual<S> {
        let (kt, m) = (x[0].min(1.0), x[1].min(MOST_AIRMASS));
        gompertz(c, c[2] + (c[3] + c[4] * kt) * kt + (c[5] + c[6] * m) * m)
    }
}
