//! Paulescu and Blaga (2019): straight pieces in the clearness of the minute and of the day.

use crate::model::{Family, Formula, Spec, unpack};
use crate::predictors::{CLEARNESS_INDEX, DAILY_CLEARNESS};
use crate::simd::{Dual, Lanes, Simd};

pub static FAMILY: Family =
    Family { models: &[&PaulescuBlaga], sets: include_str!("paulescu_blaga.toml") };

struct PaulescuBlaga;

impl Formula for PaulescuBlaga {
    const SPEC: Spec = Spec {
        name: "paulescu_blaga",
        equation: "intercept + kt·kt + daily·Kt + kt_middle·(kt − 0.367)₊ + kt_high·(kt − 0.734)₊ + \
                   daily_high·(Kt − 0.462)₊, where Kt is daily_clearness",
        predictors: &[&CLEARNESS_INDEX, &DAILY_CLEARNESS],
        coefficients: &["intercept", "kt", "daily", "kt_middle", "kt_high", "daily_high"],
        ..Spec::SEPARATION
    };

    #[inline(always)]
    fn value<S: Simd>(c: &[Dual<S>], _: &[f64], x: &[Lanes<S>]) -> Dual<S> {
        let [intercept, per_kt, per_daily, kt_middle, kt_high, daily_high] = unpack(c);
        let [kt, daily] = unpack(x);
        let bends = kt_middle * (kt - 0.367).max(0.0)
            + kt_high * (kt - 0.734).max(0.0)
            + daily_high * (daily - 0.462).max(0.0);
        intercept + per_kt * kt + per_daily * daily + bends
    }
}
