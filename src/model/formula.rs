//! A model written as one expression, from which its vector kernel and its gradient both follow.

use super::{Constraint, Model, Parameters, Spec};
use crate::simd::{Dual, Lanes, Simd, dispatch};

const MOST_PREDICTORS: usize = 12;

pub trait Formula: Sync {
    const SPEC: Spec;

    /// The model's value from its coefficients `c`, constants `k` and predictors `x`, each in the
    /// order of the [`Spec`]. Mark it `#[inline(always)]`.
    fn value<S: Simd>(c: &[Dual<S>], k: &[f64], x: &[Lanes<S>]) -> Dual<S>;

    /// See [`Model::constraints`].
    fn constraints(_constants: &[f64]) -> Vec<Constraint> {
        Vec::new()
    }

    /// See [`Model::without_seasons`].
    fn without_seasons(_constants: &mut [f64]) -> Vec<Constraint> {
        Vec::new()
    }
}

/// Fills `output` with `part` of the formula, differentiated by the coefficient `varied`.
#[inline(always)]
fn sweep<F: Formula, S: Simd>(
    simd: S,
    parameters: Parameters,
    predictors: &[&[f64]],
    varied: Option<usize>,
    output: &mut [f64],
    part: impl Fn(Dual<S>) -> Lanes<S>,
) {
    let mut coefficients = Vec::with_capacity(parameters.coefficients.len());
    for (index, &value) in parameters.coefficients.iter().enumerate() {
        let slope = Lanes::splat(simd, f64::from(varied == Some(index)));
        coefficients.push(Dual { value: Lanes::splat(simd, value), slope });
    }
    // Slices of constant length let the compiler unroll the formula.
    let coefficients = &coefficients[..F::SPEC.coefficients.len()];
    let constants = &parameters.constants[..F::SPEC.constants.len()];
    let predictors = &predictors[..F::SPEC.predictors.len()];
    for row in Lanes::starts(simd, output.len()) {
        let mut x = [Lanes::splat(simd, 0.0); MOST_PREDICTORS];
        for (lanes, column) in x.iter_mut().zip(predictors) {
            *lanes = Lanes::load(simd, column, row);
        }
        part(F::value(coefficients, constants, &x[..predictors.len()])).store(output, row);
    }
}

impl<F: Formula> Model for F {
    fn spec(&self) -> Spec {
        F::SPEC
    }

    fn evaluate(&self, parameters: Parameters, predictors: &[&[f64]], values: &mut [f64]) {
        dispatch!(simd => sweep::<F, _>(
            simd, parameters, predictors, None, values, #[inline(always)] |dual| dual.value,
        ));
    }

    fn differentiate(
        &self,
        parameters: Parameters,
        predictors: &[&[f64]],
        wanted: &[usize],
        values: &mut [f64],
        slopes: &mut [f64],
    ) {
        self.evaluate(parameters, predictors, values);
        for (&index, column) in wanted.iter().zip(slopes.chunks_mut(values.len().max(1))) {
            dispatch!(simd => sweep::<F, _>(
                simd, parameters, predictors, Some(index), column, #[inline(always)] |dual| dual.slope,
            ));
        }
    }

    fn constraints(&self, constants: &[f64]) -> Vec<Constraint> {
        F::constraints(constants)
    }

    fn without_seasons(&self, constants: &mut [f64]) -> Vec<Constraint> {
        F::without_seasons(constants)
    }
}
