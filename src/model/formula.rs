//! A model written as one expression, from which its vector kernel and its gradient both follow.

use super::{Constraint, Model, Parameters, Spec};
use crate::simd::{Dual, Lanes, Simd, dispatch};

const MOST_PREDICTORS: usize = 12;
const MOST_COEFFICIENTS: usize = 16;

pub trait Formula: Sync {
    const SPEC: Spec;

    /// The model's value from its coefficients `c`, constants `k` and predictors `x`, each in the
    /// order of the [`Spec`]. Name them with [`unpack`], and mark the function `#[inline(always)]`.
    fn value<S: Simd>(c: &[Dual<S>], k: &[f64], x: &[Lanes<S>]) -> Dual<S>;

    /// See [`Model::accepts`].
    fn accepts(_constants: &[f64]) -> bool {
        true
    }

    /// See [`Model::constraints`].
    fn constraints(_constants: &[f64]) -> Vec<Constraint> {
        Vec::new()
    }

    /// See [`Model::without_seasons`].
    fn without_seasons(_constants: &mut [f64]) -> Vec<Constraint> {
        Vec::new()
    }
}

/// The first `N` values, to be named: `let [intercept, slope] = unpack(c);`.
#[inline(always)]
pub fn unpack<T: Copy, const N: usize>(values: &[T]) -> [T; N] {
    *values.first_chunk().expect("the Spec lists every number that its formula names")
}

/// The formula at `x`, where each coefficient has the slope that `slope` gives.
#[inline(always)]
fn at<F: Formula, S: Simd>(
    simd: S,
    Parameters { coefficients, constants }: Parameters,
    x: &[Lanes<S>; MOST_PREDICTORS],
    slope: impl Fn(usize) -> f64,
) -> Dual<S> {
    const { assert!(F::SPEC.coefficients.len() <= MOST_COEFFICIENTS) };
    let zero = Lanes::splat(simd, 0.0);
    let mut c = [Dual { value: zero, slope: zero }; MOST_COEFFICIENTS];
    // Slices of constant length let the compiler unroll the formula and keep it in registers.
    let c = &mut c[..F::SPEC.coefficients.len()];
    for (index, dual) in c.iter_mut().enumerate() {
        *dual =
            Dual { value: zero.constant(coefficients[index]), slope: zero.constant(slope(index)) };
    }
    F::value(c, &constants[..F::SPEC.constants.len()], &x[..F::SPEC.predictors.len()])
}

#[inline(always)]
fn load<F: Formula, S: Simd>(
    simd: S,
    predictors: &[&[f64]],
    row: usize,
) -> [Lanes<S>; MOST_PREDICTORS] {
    let mut x = [Lanes::splat(simd, 0.0); MOST_PREDICTORS];
    for (lanes, column) in x.iter_mut().zip(&predictors[..F::SPEC.predictors.len()]) {
        *lanes = Lanes::load(simd, column, row);
    }
    x
}

/// A copy on the stack, which the compiler can tell that no store to the output changes.
#[inline(always)]
fn copied<const N: usize>(values: &[f64]) -> [f64; N] {
    std::array::from_fn(|index| values.get(index).copied().unwrap_or(0.0))
}

/// For each wanted coefficient, the slopes of all: 1 for itself, and 0 for the others.
fn unit_slopes(wanted: &[usize]) -> Vec<[f64; MOST_COEFFICIENTS]> {
    let unit = |&varied: &usize| std::array::from_fn(|index| f64::from(index == varied));
    wanted.iter().map(unit).collect()
}

impl<F: Formula> Model for F {
    fn spec(&self) -> Spec {
        F::SPEC
    }

    fn evaluate(&self, parameters: Parameters, predictors: &[&[f64]], values: &mut [f64]) {
        dispatch!(simd => for row in Lanes::starts(simd, values.len()) {
            let x = load::<F, _>(simd, predictors, row);
            at::<F, _>(simd, parameters, &x, |_| 0.0).value.store(values, row);
        });
    }

    fn differentiate(
        &self,
        parameters: Parameters,
        predictors: &[&[f64]],
        wanted: &[usize],
        values: &mut [f64],
        slopes: &mut [f64],
    ) {
        if wanted.is_empty() || F::SPEC.coefficients.is_empty() {
            return self.evaluate(parameters, predictors, values);
        }
        let units = unit_slopes(wanted);
        let rows = values.len();
        dispatch!(simd => {
            let coefficients = copied::<MOST_COEFFICIENTS>(parameters.coefficients);
            let constants = copied::<MOST_COEFFICIENTS>(parameters.constants);
            let parameters = Parameters { coefficients: &coefficients, constants: &constants };
            for row in Lanes::starts(simd, rows) {
                let x = load::<F, _>(simd, predictors, row);
                // Only the slopes differ from turn to turn, so the values move out of this loop.
                for (place, unit) in units.iter().enumerate() {
                    let dual = at::<F, _>(simd, parameters, &x, |index| unit[index]);
                    dual.slope.store(&mut slopes[place * rows..][..rows], row);
                    if place == 0 {
                        dual.value.store(values, row);
                    }
                }
            }
        });
    }

    fn accepts(&self, constants: &[f64]) -> bool {
        F::accepts(constants)
    }

    fn constraints(&self, constants: &[f64]) -> Vec<Constraint> {
        F::constraints(constants)
    }

    fn without_seasons(&self, constants: &mut [f64]) -> Vec<Constraint> {
        F::without_seasons(constants)
    }
}
