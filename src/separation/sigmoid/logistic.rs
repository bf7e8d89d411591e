//! Logistic curves of a sum of predictors: Boland's, BRL, and the minute models of Starke and Barni,
//! which add a second curve for rows that clouds brighten beyond the clear sky.

use crate::model::{Branch, Family, Model, Parameters, Spec, unpack};
use crate::predictors::{
    CLEAR_SKY_INDEX, CLEARNESS_INDEX, DAILY_CLEARNESS, ELEVATION, GHI_CLEAR, HOURLY_CLEARNESS,
    PERSISTENCE, SOLAR_TIME,
};
use crate::simd::{Lanes, Mask, Simd, dispatch, map_rows};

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

#[inline(always)]
fn is_enhanced<S: Simd>(kt: Lanes<S>, clear_sky_index: Lanes<S>, k: &[f64]) -> Mask<S> {
    let [enhanced_above_kt] = unpack(k);
    clear_sky_index.ge(ENHANCED_INDEX) & kt.gt(enhanced_above_kt)
}

impl Logistic {
    fn per_branch(&self) -> usize {
        1 + self.units.len()
    }

    fn has_branches(&self) -> bool {
        self.spec.coefficients.len() > self.per_branch()
    }

    /// The number of rows that take the first run of coefficients.
    fn count_first(&self, k: &[f64], x: &[&[f64]]) -> usize {
        let [kt] = unpack(x);
        let Some(index) = x.get(self.units.len()) else { return kt.len() };
        dispatch!(simd => {
            let mut count = Lanes::splat(simd, 0.0);
            for row in Lanes::starts(simd, index.len()) {
                count = count + is_enhanced(Lanes::load(simd, kt, row), Lanes::load(simd, index, row), k).count();
            }
            count.sum() as usize
        })
    }

    /// The sum in the exponent, for the run of coefficients that starts at `first`.
    fn exponent(&self, coefficients: &[f64], first: usize, x: &[&[f64]], sums: &mut [f64]) {
        let scaled = coefficients[first + 1..].iter().zip(self.units).map(|(c, unit)| c * unit);
        let terms: Vec<(f64, &[f64])> = scaled.zip(x).map(|(c, x)| (c, &x[..sums.len()])).collect();
        // All the columns advance together, so that memory serves them at once.
        dispatch!(simd => for row in Lanes::starts(simd, sums.len()) {
            let mut sum = Lanes::splat(simd, coefficients[first]);
            for &(coefficient, column) in &terms {
                sum = Lanes::load(simd, column, row).mul_add(coefficient, sum);
            }
            sum.store(sums, row);
        });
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
        let (size, of_first) = (self.per_branch(), self.count_first(constants, x));
        // 1 in the rows of the first branch. In a fit, all the rows at hand are of one.
        let mixed = &(0 < of_first && of_first < values.len()).then(|| {
            let ([kt], index) = (unpack(x), x[self.units.len()]);
            let [takes] =
                map_rows!([kt = kt, index = index] => [is_enhanced(kt, index, constants).count()]);
            takes
        });
        let first = if of_first > 0 { 0 } else { size };
        self.exponent(coefficients, first, x, values);
        if let Some(takes_first) = mixed {
            let mut other = vec![0.0; values.len()];
            self.exponent(coefficients, size, x, &mut other);
            let [both] = map_rows!([takes = takes_first, a = values, b = other] => [takes.gt(0.0).select(a, b)]);
            values.copy_from_slice(&both);
        }

        dispatch!(simd => {
            for row in Lanes::starts(simd, values.len()) {
                Lanes::load(simd, values, row).logistic().store(values, row);
            }
            for (&index, column) in wanted.iter().zip(slopes.chunks_mut(values.len())) {
                let rows = column.iter_mut().zip(values.iter());
                match (index % size).checked_sub(1) {
                    None => for (slope, value) in rows {
                        *slope = value * (value - 1.0);
                    },
                    Some(term) => {
                        let unit = self.units[term];
                        for ((slope, value), x) in rows.zip(x[term]) {
                            *slope = value * (value - 1.0) * unit * x;
                        }
                    }
                }
                match mixed {
                    Some(takes_first) => for (slope, &takes) in column.iter_mut().zip(takes_first) {
                        *slope *= if index < size { takes } else { 1.0 - takes };
                    },
                    None if index / size != first / size => column.fill(0.0),
                    None => {}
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
