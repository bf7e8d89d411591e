//! Ruiz-Arias, Alsamamra, Tovar-Pescador and Pozo-Vázquez (2010): Gompertz curves.

use crate::model::{Family, Formula, Spec, unpack};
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
fn gompertz<S: Simd>(top: Dual<S>, drop: Dual<S>, exponent: Dual<S>) -> Dual<S> {
    top - drop * (-exponent.exp()).exp()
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
        let [top, drop, intercept, per_kt] = unpack(c);
        let [kt] = unpack(x);
        gompertz(top, drop, intercept + per_kt * kt)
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
        let [top, drop, intercept, per_kt, per_airmass] = unpack(c);
        let [kt, airmass] = unpack(x);
        gompertz(top, drop, intercept + per_kt * kt + per_airmass * airmass.min(MOST_AIRMASS))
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
        let [top, drop, intercept, per_kt, per_kt2, per_airmass, per_airmass2] = unpack(c);
        let [kt, airmass] = unpack(x);
        let (kt, airmass) = (kt.min(1.0), airmass.min(MOST_AIRMASS));
        let of_kt = (per_kt + per_kt2 * kt) * kt;
        let of_airmass = (per_airmass + per_airmass2 * airmass) * airmass;
        gompertz(top, drop, intercept + of_kt + of_airmass)
    }
}
