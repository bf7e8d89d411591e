//! Logistic curves of a sum of predictors: Boland's, BRL, and the minute models of Starke and Barni,
//! which add a second curve for rows that clouds brighten beyond the clear sky.

use crate::model::catalogue::Family;
use crate::model::{Branch, Model, Parameters, Spec};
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

    /// Which rows take the first run of coefficients.
    #[inline(always)]
    fn takes_first<S: Simd>(&self, simd: S, k: &[f64], x: &[&[f64]], row: usize) -> Mask<S> {
        let kt = Lanes::load(simd, x[0], row);
        if !self.has_branches() {
            return !kt.is_nan();
        }
        Lanes::load(simd, x[self.units.len()], row).ge(ENHANCED_INDEX) & kt.gt(k[0])
    }

    #[inline(always)]
    fn exponent<S: Simd>(&self, simd: S, c: &[f64], x: &[&[f64]], row: usize) -> Lanes<S> {
        let mut sum = Lanes::splat(simd, c[0]);
        for (&coefficient, column) in c[1..].iter().zip(x) {
            sum = Lanes::load(simd, column, row).mul_add(coefficient, sum);
        }
        sum
    }

    fn unit(&self, coefficient: usize) -> f64 {
        (coefficient % self.per_branch()).checked_sub(1).map_or(1.0, |term| self.units[term])
    }
}

impl Model for Logistic {
    fn spec(&self) -> Spec {
        self.spec
    }

    fn evaluate(&self, parameters: Parameters, x: &[&[f64]], values: &mut [f64]) {
        self.differentiate(parameters, x, &[], values, &mut []);
    }

    fn differentiate(
        &self,
        Parameters { coefficients, constants }: Parameters,
        x: &[&[f64]],
        wanted: &[usize],
        values: &mut [f64],
        slopes: &mut [f64],
    ) {
        let scaled: Vec<f64> =
            coefficients.iter().enumerate().map(|(i, c)| c * self.unit(i)).collect();
        let (first, second) = scaled.split_at(self.per_branch());
        let describe = |&index: &usize| {
            let predictor = (index % self.per_branch()).checked_sub(1).map(|term| x[term]);
            (index < first.len(), predictor, self.unit(index))
        };
        let mut columns: Vec<_> =
            wanted.iter().map(describe).zip(slopes.chunks_mut(values.len().max(1))).collect();
        dispatch!(simd => for row in Lanes::starts(simd, values.len()) {
            let takes_first = self.takes_first(simd, constants, x, row);
            let mut exponent = Lanes::splat(simd, f64::NAN);
            if !second.is_empty() && (!takes_first).any() {
                exponent = self.exponent(simd, second, x, row);
            }
            if takes_first.any() {
                exponent = takes_first.select(self.exponent(simd, first, x, row), exponent);
            }
            let value = exponent.logistic();
            value.store(values, row);

            let steepness = value * (value - 1.0);
            let by_branch = [takes_first.select(0.0, steepness), takes_first.select(steepness, 0.0)];
            for ((of_first, predictor, unit), column) in &mut columns {
                let slope = by_branch[usize::from(*of_first)];
                match predictor {
                    Some(x) => (slope * *unit * Lanes::load(simd, x, row)).store(column, row),
                    None => slope.store(column, row),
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
        usize::from(!(x[self.units.len()][row] >= ENHANCED_INDEX && x[0][row] > constants[0]))
    }
}
