//! Logistic curves of a sum of predictors: Boland's, BRL, and the minute models of Starke and Barni,
//! which add a second curve for rows that clouds brighten beyond the clear sky.

use crate::model::{Branch, Family, Model, Parameters, Spec, unpack};
use crate::predictors::{
    CLEAR_SKY_INDEX, CLEARNESS_INDEX, DAILY_CLEARNESS, ELEVATION, GHI_CLEAR, HOURLY_CLEARNESS,
    PERSISTENCE, SOLAR_TIME,
};
use crate::simd::{Lanes, Mask, Simd, dispatch};

pub static FAMILY: Family = Family {
    models: &[&BOLAND, &BRL, &STARKE_2018, &STARKE_2021, &BARNI],
    sets: include_str!("logistic.toml"),
};

/// The clear-sky index from which a row may count as enhanced.
const ENHANCED_INDEX: f64 = 1.05;

macro_rules! for_both_branches {
    ($($name:literal),*) => { &[$(concat!("enhanced_", $name),)* $(concat!("other_", $name),)*] };
}

static BOLAND: Logistic = Logistic {
    spec: Spec {
        name: "boland",
        equation: "1/(1 + exp(intercept + kt·kt))",
        predictors: &[&CLEARNESS_INDEX],
        coefficients: &["intercept", "kt"],
        ..Spec::SEPARATION
    },
    units: &[1.0],
};

static BRL: Logistic = Logistic {
    spec: Spec {
        name: "brl",
        equation: "1/(1 + exp(intercept + Σ coefficient·predictor))",
        predictors: &[&CLEARNESS_INDEX, &SOLAR_TIME, &ELEVATION, &DAILY_CLEARNESS, &PERSISTENCE],
        coefficients: &[
            "intercept",
            "kt",
            "solar_time",
            "elevation",
            "daily_clearness",
            "persistence",
        ],
        ..Spec::SEPARATION
    },
    units: &[1.0; 5],
};

static STARKE_2018: Logistic = Logistic {
    spec: Spec {
        name: "starke2018",
        equation: "As brl plus ghi_clear in MJ/m² an hour, with the enhanced coefficients where \
                   clear_sky_index ≥ 1.05 and kt > enhanced_above_kt",
        predictors: &[
            &CLEARNESS_INDEX,
            &SOLAR_TIME,
            &ELEVATION,
            &DAILY_CLEARNESS,
            &PERSISTENCE,
            &GHI_CLEAR,
            &CLEAR_SKY_INDEX,
        ],
        coefficients: for_both_branches![
            "intercept",
            "kt",
            "solar_time",
            "elevation",
            "daily_clearness",
            "persistence",
            "ghi_clear"
        ],
        constants: &["enhanced_above_kt"],
        ..Spec::SEPARATION
    },
    units: &[1.0, 1.0, 1.0, 1.0, 1.0, 0.0036],
};

const WITH_HOURLY_CLEARNESS: Spec = Spec {
    equation: "As brl plus ghi_clear in W/m² and hourly_clearness, with the enhanced coefficients \
               where clear_sky_index ≥ 1.05 and kt > enhanced_above_kt",
    predictors: &[
        &CLEARNESS_INDEX,
        &SOLAR_TIME,
        &ELEVATION,
        &DAILY_CLEARNESS,
        &PERSISTENCE,
        &GHI_CLEAR,
        &HOURLY_CLEARNESS,
        &CLEAR_SKY_INDEX,
    ],
    coefficients: for_both_branches![
        "intercept",
        "kt",
        "solar_time",
        "elevation",
        "daily_clearness",
        "persistence",
        "ghi_clear",
        "hourly_clearness"
    ],
    constants: &["enhanced_above_kt"],
    ..Spec::SEPARATION
};

static STARKE_2021: Logistic =
    Logistic { spec: Spec { name: "starke2021", ..WITH_HOURLY_CLEARNESS }, units: &[1.0; 7] };

static BARNI: Logistic =
    Logistic { spec: Spec { name: "barni", ..WITH_HOURLY_CLEARNESS }, units: &[1.0; 7] };

/// These are the models most often refitted, so their gradient is written out: one exponential
/// serves all its columns.
struct Logistic {
    spec: Spec,
    /// For each predictor in the sum, the factor to the unit that its coefficient expects. In a
    /// model with two branches one more predictor follows: the clear-sky index.
    units: &'static [f64],
}

impl Logistic {
    fn per_branch(&self) -> usize {
        1 + self.units.len()
    }

    fn has_branches(&self) -> bool {
        self.spec.coefficients.len() > self.per_branch()
    }

    /// Which rows take the first run of coefficients: the enhanced ones, or all if there is no other.
    #[inline(always)]
    fn takes_first<S: Simd>(&self, simd: S, k: &[f64], x: &[&[f64]], row: usize) -> Mask<S> {
        let Some(index) = x.get(self.units.len()) else { return Lanes::splat(simd, 1.0).gt(0.0) };
        let ([kt], [enhanced_above_kt]) = (unpack(x), unpack(k));
        Lanes::load(simd, index, row).ge(ENHANCED_INDEX)
            & Lanes::load(simd, kt, row).gt(enhanced_above_kt)
    }

    /// The sum in the exponent, for the run of coefficients that starts at `first`.
    fn exponent<'a>(&self, coefficients: &[f64], first: usize, x: &[&'a [f64]]) -> Exponent<'a> {
        let scaled = coefficients[first + 1..].iter().zip(self.units).map(|(c, unit)| c * unit);
        Exponent { intercept: coefficients[first], terms: scaled.zip(x.iter().copied()).collect() }
    }
}

struct Exponent<'a> {
    intercept: f64,
    /// Each coefficient, with its predictor.
    terms: Vec<(f64, &'a [f64])>,
}

impl Exponent<'_> {
    #[inline(always)]
    fn at<S: Simd>(&self, simd: S, row: usize) -> Lanes<S> {
        let mut sum = Lanes::splat(simd, self.intercept);
        for &(coefficient, column) in &self.terms {
            sum = Lanes::load(simd, column, row).mul_add(coefficient, sum);
        }
        sum
    }
}

impl Model for Logistic {
    fn spec(&self) -> Spec {
        self.spec
    }

    fn differentiate(
        &self,
        Parameters { coefficients, constants }: Parameters,
        x: &[&[f64]],
        wanted: &[usize],
        values: &mut [f64],
        slopes: &mut [f64],
    ) {
        if values.is_empty() {
            return;
        }
        let (size, rows) = (self.per_branch(), values.len());
        let first = self.exponent(coefficients, 0, x);
        let second = self.has_branches().then(|| self.exponent(coefficients, size, x));
        // Each wanted slope's column, whether it is of the first branch, and its term in the sum.
        let term_of = |index: usize| (index % size).checked_sub(1).map(|i| (self.units[i], x[i]));
        let mut columns: Vec<_> = (slopes.chunks_mut(rows).zip(wanted))
            .map(|(column, &index)| (column, index < size, term_of(index)))
            .collect();
        // In short passes, which let the processor work on several vectors at once.
        dispatch!(simd => {
            for row in Lanes::starts(simd, rows) {
                let takes_first = self.takes_first(simd, constants, x, row);
                // In a fit, all the rows at hand are of one branch.
                let mut exponent = Lanes::splat(simd, 0.0);
                if let Some(second) = &second && (!takes_first).any() {
                    exponent = second.at(simd, row);
                }
                if takes_first.any() {
                    exponent = takes_first.select(first.at(simd, row), exponent);
                }
                exponent.store(values, row);
            }
            for row in Lanes::starts(simd, rows) {
                Lanes::load(simd, values, row).exp().store(values, row);
            }
            for row in Lanes::starts(simd, rows) {
                let value = 1.0 / (1.0 + Lanes::load(simd, values, row));
                value.store(values, row);
                let (slope, takes_first) = (value * (value - 1.0), self.takes_first(simd, constants, x, row));
                let (in_first, in_second) = (takes_first.select(slope, 0.0), takes_first.select(0.0, slope));
                for (column, is_of_first, term) in &mut columns {
                    let mut slope = if *is_of_first { in_first } else { in_second };
                    if let Some((unit, x)) = *term {
                        slope = slope * unit * Lanes::load(simd, x, row);
                    }
                    slope.store(column, row);
                }
            }
        });
    }

    fn branches(&self) -> Vec<Branch> {
        let size = self.per_branch();
        let branch = |(i, name): (usize, &str)| Branch {
            name: name.into(),
            coefficients: i * size..(i + 1) * size,
        };
        let names = if self.has_branches() { &["enhanced", "other"][..] } else { &[] };
        names.iter().copied().enumerate().map(branch).collect()
    }

    fn branch_of(&self, constants: &[f64], x: &[&[f64]], row: usize) -> usize {
        let ([kt], [enhanced_above_kt]) = (unpack(x), unpack(constants));
        let clear_sky_index = x[self.units.len()];
        let is_enhanced = clear_sky_index[row] >= ENHANCED_INDEX && kt[row] > enhanced_above_kt;
        if is_enhanced { 0 } else { 1 }
    }
}
