//! Reindl, Beckman and Duffie (1990): three straight pieces, without and with the sun's height.

use crate::model::{Family, Formula, Spec};
use crate::predictors::{CLEARNESS_INDEX, ELEVATION};
use crate::simd::{Dual, Lanes, Simd};
use crate::sun::airmass::RADIANS;

pub static FAMILY: Family =
    Family { models: &[&Reindl1, &Reindl2], sets: include_str!("reindl.toml") };

#[inline(always)]
fn by_sky<S: Simd>(kt: Lanes<S>, [overcast, middle, clear]: [Dual<S>; 3]) -> Dual<S> {
    kt.le(0.30).pick(overcast.min(1.0), kt.lt(0.78).pick(middle, clear))
}

struct Reindl1;

impl Formula for Reindl1 {
    const SPEC: Spec = Spec {
        name: "reindl1",
        equation: "A line in kt up to 0.30 (at most 1); another below 0.78; then clear",
        predictors: &[&CLEARNESS_INDEX],
        coefficients: &["overcast", "overcast_kt", "middle", "middle_kt", "clear"],
        ..Spec::SEPARATION
    };

    #[inline(always)]
    fn value<S: Simd>(c: &[Dual<S>], _: &[f64], x: &[Lanes<S>]) -> Dual<S> {
        by_sky(x[0], [c[0] + c[1] * x[0], c[2] + c[3] * x[0], c[4]])
    }
}

struct Reindl2;

impl Formula for Reindl2 {
    const SPEC: Spec = Spec {
        name: "reindl2",
        equation: "A plane in kt and sin(elevation) for each of kt ≤ 0.30 (at most 1), kt < 0.78 \
                   (from 0.1 to 0.97) and the rest (at least 0.1)",
        predictors: &[&CLEARNESS_INDEX, &ELEVATION],
        coefficients: &[
            "overcast",
            "overcast_kt",
            "overcast_sin_elevation",
            "middle",
            "middle_kt",
            "middle_sin_elevation",
            "clear",
            "clear_kt",
            "clear_sin_elevation",
        ],
        ..Spec::SEPARATION
    };

    #[inline(always)]
    fn value<S: Simd>(c: &[Dual<S>], _: &[f64], x: &[Lanes<S>]) -> Dual<S> {
        let (kt, sine) = (x[0], (x[1] * RADIANS).sin());
        let overcast = c[0] + c[1] * kt + c[2] * sine;
        let middle = c[3] + c[4] * kt + c[5] * sine;
        let clear = c[6] + c[7] * kt + c[8] * sine;
        by_sky(kt, [overcast, middle.max(0.1).min(0.97), clear.max(0.1)])
    }
}
