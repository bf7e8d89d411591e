//! Three polynomials of the clearness index, for overcast, middling and clear skies.

use std::ops::Range;

use crate::model::{Constraint, Family, Formula, Spec, unpack};
use crate::predictors::CLEARNESS_INDEX;
use crate::simd::{Dual, Lanes, Simd, polynomial};

pub static FAMILY: Family = Family {
    models: &[&OrgillHollands, &Erbs, &ErbsDriesse, &Torres, &P5],
    sets: include_str!("polynomials.toml"),
};

const OF_CLEARNESS: Spec = Spec { predictors: &[&CLEARNESS_INDEX], ..Spec::SEPARATION };

/// One piece: `fixed` plus a run of coefficients times rising powers of the index.
struct Piece {
    fixed: f64,
    coefficients: Range<usize>,
    first_power: i32,
}

impl Piece {
    const ONE: Piece = Piece { fixed: 1.0, coefficients: 0..0, first_power: 0 };
    const ONE_PLUS_SLOPE: Piece = Piece { fixed: 1.0, coefficients: 0..1, first_power: 1 };

    const fn free(coefficients: Range<usize>) -> Piece {
        Piece { fixed: 0.0, coefficients, first_power: 0 }
    }

    fn terms(&self, weight: impl Fn(i32) -> f64) -> impl Iterator<Item = (usize, f64)> {
        self.coefficients.clone().zip((self.first_power..).map(weight))
    }

    fn meets(&self, next: &Piece, kt: f64) -> Constraint {
        let terms = self.terms(|power| kt.powi(power)).chain(next.terms(|power| -kt.powi(power)));
        Constraint { terms: terms.collect(), total: next.fixed - self.fixed }
    }

    fn is_parallel_to(&self, next: &Piece, kt: f64) -> Constraint {
        let slope = |power: i32| f64::from(power) * kt.powi(power - 1);
        let terms = self.terms(slope).chain(next.terms(|power| -slope(power)));
        Constraint { terms: terms.collect(), total: 0.0 }
    }
}

/// The constraints that join three pieces at two edges, with equal slopes where `smooth`.
fn joints(pieces: [Piece; 3], edges: [f64; 2], smooth: [bool; 2]) -> Vec<Constraint> {
    let joint = |i: usize| {
        let slope = smooth[i].then(|| pieces[i].is_parallel_to(&pieces[i + 1], edges[i]));
        [Some(pieces[i].meets(&pieces[i + 1], edges[i])), slope]
    };
    (0..2).flat_map(joint).flatten().collect()
}

struct OrgillHollands;

impl Formula for OrgillHollands {
    const SPEC: Spec = Spec {
        name: "orgill_hollands",
        equation: "1 + overcast_kt·kt below kt = 0.35; intercept + kt·kt up to 0.75; then clear",
        coefficients: &["overcast_kt", "intercept", "kt", "clear"],
        ..OF_CLEARNESS
    };

    #[inline(always)]
    fn value<S: Simd>(c: &[Dual<S>], _: &[f64], x: &[Lanes<S>]) -> Dual<S> {
        let [overcast_kt, line @ .., clear] = unpack::<_, 4>(c);
        let [kt] = unpack(x);
        kt.lt(0.35).pick(1.0 + overcast_kt * kt, kt.le(0.75).pick(polynomial(&line, kt), clear))
    }

    fn constraints(_: &[f64]) -> Vec<Constraint> {
        let pieces = [Piece::ONE_PLUS_SLOPE, Piece::free(1..3), Piece::free(3..4)];
        joints(pieces, [0.35, 0.75], [false, false])
    }
}

const ERBS_COEFFICIENTS: &[&str] =
    &["overcast_kt", "intercept", "kt", "kt2", "kt3", "kt4", "clear"];
const ERBS_PIECES: [Piece; 3] = [Piece::ONE_PLUS_SLOPE, Piece::free(1..6), Piece::free(6..7)];

#[inline(always)]
fn erbs<S: Simd>(c: &[Dual<S>], x: &[Lanes<S>], [low, high]: [f64; 2]) -> Dual<S> {
    let [overcast_kt, quartic @ .., clear] = unpack::<_, 7>(c);
    let [kt] = unpack(x);
    kt.le(low).pick(1.0 + overcast_kt * kt, kt.le(high).pick(polynomial(&quartic, kt), clear))
}

struct Erbs;

impl Erbs {
    const EDGES: [f64; 2] = [0.22, 0.80];
}

impl Formula for Erbs {
    const SPEC: Spec = Spec {
        name: "erbs",
        equation: "1 + overcast_kt·kt up to kt = 0.22; a quartic in kt up to 0.80; then clear",
        coefficients: ERBS_COEFFICIENTS,
        ..OF_CLEARNESS
    };

    #[inline(always)]
    fn value<S: Simd>(c: &[Dual<S>], _: &[f64], x: &[Lanes<S>]) -> Dual<S> {
        erbs(c, x, Self::EDGES)
    }

    fn constraints(_: &[f64]) -> Vec<Constraint> {
        joints(ERBS_PIECES, Self::EDGES, [false, true])
    }
}

struct ErbsDriesse;

impl ErbsDriesse {
    const EDGES: [f64; 2] = [0.216, 0.792];
}

impl Formula for ErbsDriesse {
    const SPEC: Spec = Spec {
        name: "erbs_driesse",
        equation: "As erbs, with edges at 0.216 and 0.792 where value and slope are continuous",
        coefficients: ERBS_COEFFICIENTS,
        ..OF_CLEARNESS
    };

    #[inline(always)]
    fn value<S: Simd>(c: &[Dual<S>], _: &[f64], x: &[Lanes<S>]) -> Dual<S> {
        erbs(c, x, Self::EDGES)
    }

    fn constraints(_: &[f64]) -> Vec<Constraint> {
        joints(ERBS_PIECES, Self::EDGES, [true, true])
    }
}

struct Torres;

impl Formula for Torres {
    const SPEC: Spec = Spec {
        name: "torres",
        equation: "overcast + overcast_kt·kt up to kt = 0.225; a quartic up to 0.755; then clear",
        coefficients: &["overcast", "overcast_kt", "intercept", "kt", "kt2", "kt3", "kt4", "clear"],
        ..OF_CLEARNESS
    };

    #[inline(always)]
    fn value<S: Simd>(c: &[Dual<S>], _: &[f64], x: &[Lanes<S>]) -> Dual<S> {
        let [overcast, overcast_kt, quartic @ .., clear] = unpack::<_, 8>(c);
        let [kt] = unpack(x);
        let brighter = kt.le(0.755).pick(polynomial(&quartic, kt), clear);
        kt.le(0.225).pick(polynomial(&[overcast, overcast_kt], kt), brighter)
    }
}

struct P5;

impl Formula for P5 {
    const SPEC: Spec = Spec {
        name: "p5",
        equation: "1 below kt = 0.20; a quintic in kt up to 0.85; then clear",
        coefficients: &["intercept", "kt", "kt2", "kt3", "kt4", "kt5", "clear"],
        ..OF_CLEARNESS
    };

    #[inline(always)]
    fn value<S: Simd>(c: &[Dual<S>], _: &[f64], x: &[Lanes<S>]) -> Dual<S> {
        let [quintic @ .., clear] = unpack::<_, 7>(c);
        let [kt] = unpack(x);
        kt.lt(0.20).pick(1.0, kt.le(0.85).pick(polynomial(&quintic, kt), clear))
    }

    fn constraints(_: &[f64]) -> Vec<Constraint> {
        joints([Piece::ONE, Piece::free(0..6), Piece::free(6..7)], [0.20, 0.85], [true, true])
    }
}
