//! Reindl, Beckman and Duffie (1990): three straight pieces, without and with the sun's height.

use crate::model::{Family, Formula, Spec, unpack};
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
        let [overcast, overcast_kt, middle, middle_kt, clear] = unpack(c);
        let [kt] = unpack(x);
        by_sky(kt, [overcast + overcast_kt * kt, middle + middle_kt * kt, clear])
    }
}

#[inline(always)]
fn plane<S: Simd>(coefficients: [Dual<S>; 3], kt: Lanes<S>, sine: Lanes<S>) -> Dual<S> {
    let [intercept, per_kt, per_sine] = coefficients;
    intercept + per_kt * kt + per_sine * sine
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
        let [overcast, middle, clear] = unpack(c.as_chunks().0);
        let [kt, elevation] = unpack(x);
        let sine = (elevation * RADIANS).sin();
        let overcast = plane(overcast, kt, sine);
        let middle = plane(middle, kt, sine).max(0.1).min(0.97);
        let clear = plane(clear, kt, sine).max(0.1);
        by_sky(kt, [overcast, middle, clear])
    }
}
