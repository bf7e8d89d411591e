//! How far the coefficients would scatter on other data of the same kind.

use crate::fit::constraints::Parametrization;
use crate::fit::linear::{Cholesky, Matrix, Vector, from_columns, subtract_outer, times};
use crate::fit::objective::{BiasPenalty, Day};

/// The factors of a curvature in which the coefficients on their bounds cannot move.
fn factors(mut curvature: Matrix, on_bound: &[bool], damping: f64) -> Option<Cholesky> {
    for index in (0..on_bound.len()).filter(|&index| on_bound[index]) {
        curvature[(index, index)] = 0.0;
    }
    Cholesky::new(&curvature, damping)
}

/// (JᵀJ)⁻¹ of the varied coefficients; infinite where the rows leave one open.
pub fn covariance(
    parametrization: &Parametrization,
    curvature: &Matrix,
    on_bound: &[bool],
    damping: f64,
) -> Matrix {
    let (basis, size) = (&parametrization.basis, parametrization.varied.len());
    let Some(factors) = factors(curvature.clone(), on_bound, damping) else {
        return Matrix::from_elem((size, size), f64::INFINITY);
    };
    let mut covariance =
        from_columns(size, size, &|i| times(basis.view(), factors.solve(basis.row(i)).view()));
    for free in (0..curvature.nrows()).filter(|&free| curvature[(free, free)] == 0.0) {
        for varied in (0..size).filter(|&varied| basis[(varied, free)] != 0.0) {
            covariance[(varied, varied)] = f64::INFINITY;
        }
    }
    covariance
}

/// The standard errors of the varied coefficients, by a jackknife over days: each day is left out in
/// turn, and one Newton step tells how far that would move the fit. NaN for a coefficient that
/// rests on a single day.
pub fn errors_by_days(
    parametrization: &Parametrization,
    days: &[Day],
    penalty: BiasPenalty,
    on_bound: &[bool],
) -> Vector {
    let (size, count) = (parametrization.varied.len(), days.len() as f64);
    let total = Day::total(days, size);
    // Lagrange's multiplier, for which the penalty stands in.
    let multiplier = penalty.weight * (total.bias - penalty.target);
    let shift_without = |day: &Day| {
        let mut curvature = &total.curvature - &day.curvature;
        let mut gradient = day.gradient.clone();
        if penalty.weight > 0.0 {
            let slope = &total.bias_slope - &day.bias_slope;
            subtract_outer(&mut curvature, &slope.mapv(|x| -penalty.weight * x), &slope);
            gradient.scaled_add(multiplier, &day.bias_slope);
            gradient.scaled_add(penalty.weight * day.bias, &slope);
        }
        let gradient = parametrization.free_slopes(gradient);
        let Some(factors) = factors(parametrization.free_curvature(curvature), on_bound, 1e-12)
        else {
            return Vector::from_elem(size, f64::NAN);
        };
        let mut shift = times(parametrization.basis.view(), factors.solve(gradient.view()).view());
        for i in 0..size {
            let own = day.curvature[(i, i)];
            if own != 0.0 && own == total.curvature[(i, i)] {
                shift[i] = f64::NAN;
            }
        }
        shift
    };
    let shifts: Vec<Vector> = days.iter().map(shift_without).collect();
    let error = |i: usize| {
        let mean = shifts.iter().map(|shift| shift[i]).sum::<f64>() / count;
        let squares: f64 = shifts.iter().map(|shift| (shift[i] - mean).powi(2)).sum();
        (squares * (count - 1.0) / count).sqrt()
    };
    (0..size).map(error).collect()
}
