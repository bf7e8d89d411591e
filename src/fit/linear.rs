//! The small, dense linear algebra of a fit, whose matrices have a row for each coefficient.
//!
//! Each product adds its terms in one order, whatever the processor and the layout in memory.

use ndarray::{Array1, Array2, ArrayView1, ArrayView2, Axis};

pub type Vector = Array1<f64>;
pub type Matrix = Array2<f64>;

/// A x, over as many columns as x has entries.
pub fn times(a: ArrayView2<f64>, x: ArrayView1<f64>) -> Vector {
    let entry = |row: usize| (0..x.len()).fold(0.0, |sum, k| sum + a[(row, k)] * x[k]);
    (0..a.nrows()).map(entry).collect()
}

/// Aᵀx.
pub fn transposed_times(a: ArrayView2<f64>, x: ArrayView1<f64>) -> Vector {
    let x = x.to_owned();
    (0..a.ncols()).map(|column| a.column(column).to_owned().dot(&x)).collect()
}

/// The matrix with `rows` rows whose columns `column` gives.
pub fn from_columns(rows: usize, columns: usize, column: &dyn Fn(usize) -> Vector) -> Matrix {
    let columns: Vec<Vector> = (0..columns).map(column).collect();
    Matrix::from_shape_fn((rows, columns.len()), |(row, column)| columns[column][row])
}

/// Takes `left` rightᵀ from the matrix.
pub fn subtract_outer(matrix: &mut Matrix, left: &Vector, right: &Vector) {
    for (row, left) in left.iter().enumerate() {
        for (column, right) in right.iter().enumerate() {
            matrix[(row, column)] -= left * right;
        }
    }
}

/// Cholesky's factors of A + damping · diag A, for a symmetric A. It is scaled to a unit diagonal
/// first, since predictors span orders of magnitude.
pub struct Cholesky {
    scale: Vector,
    /// U, where the scaled matrix is UᵀU.
    upper: Matrix,
}

impl Cholesky {
    /// `None` unless the damped matrix is positive definite.
    pub fn new(a: &Matrix, damping: f64) -> Option<Cholesky> {
        let size = a.nrows();
        let scale = a.diag().mapv(|entry| if entry > 0.0 { 1.0 / entry.sqrt() } else { 0.0 });
        let mut upper = Matrix::zeros((size, size));
        for i in 0..size {
            for j in i..size {
                let entry = if i == j { 1.0 + damping } else { a[(j, i)] * (scale[i] * scale[j]) };
                let rest = (0..i).fold(entry, |rest, k| rest - upper[(k, i)] * upper[(k, j)]);
                upper[(i, j)] = if i == j { rest.sqrt() } else { rest / upper[(i, i)] };
            }
            if upper[(i, i)] == 0.0 || upper[(i, i)].is_nan() {
                return None;
            }
        }
        Some(Cholesky { scale, upper })
    }

    /// The x for which the damped matrix gives `b`.
    pub fn solve(&self, b: ArrayView1<f64>) -> Vector {
        let Cholesky { scale, upper } = self;
        let mut x = Vector::zeros(b.len());
        for i in 0..b.len() {
            let rest = (0..i).fold(scale[i] * b[i], |rest, k| rest - upper[(k, i)] * x[k]);
            x[i] = rest / upper[(i, i)];
        }
        for i in (0..b.len()).rev() {
            let (_, weights) = upper.row(i).split_at(Axis(0), i + 1);
            let (_, solved) = x.view().split_at(Axis(0), i + 1);
            let known = weights.dot(&solved);
            x[i] = (x[i] - known) / upper[(i, i)];
        }
        (0..b.len()).map(|i| scale[i] * x[i]).collect()
    }
}

/// The columns that those before them explain, by Cholesky's elimination in their own order.
pub fn redundant_columns(curvature: &Matrix) -> Vec<usize> {
    /// The part of a column's square that must be left unexplained.
    const LEAST_OWN_PART: f64 = 1e-10;
    let (size, mut rest, mut redundant) = (curvature.nrows(), curvature.clone(), Vec::new());
    for column in 0..size {
        let unexplained = rest[(column, column)];
        if unexplained > LEAST_OWN_PART * curvature[(column, column)] {
            for i in column + 1..size {
                let multiple = rest[(i, column)] / unexplained;
                (column + 1..=i).for_each(|j| rest[(i, j)] -= multiple * rest[(j, column)]);
            }
        } else {
            redundant.push(column);
        }
    }
    redundant
}

#[cfg(test)]
mod tests {
    use ndarray::array;
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    #[test]
    fn a_matrix_that_is_not_positive_definite_has_no_factors() {
        assert!(Cholesky::new(&array![[1.0, 2.0], [2.0, 1.0]], 0.0).is_none());
        assert!(Cholesky::new(&array![[1.0, 1.0], [1.0, 1.0]], 0.0).is_none());
        assert!(Cholesky::new(&array![[1.0, f64::NAN], [f64::NAN, 1.0]], 0.0).is_none());
    }

    proptest! {
        #![proptest_config(ProptestConfig { cases: 32, rng_seed: RngSeed::Fixed(7), ..Default::default() })]

        #[test]
        fn the_solution_of_a_badly_scaled_system_is_recovered(
            entries in prop::collection::vec(-1.0..1.0f64, 144),
            size in 1..=12usize,
            damping in 0.01..2.0f64,
        ) {
            let unit = |column: usize| 10f64.powi(column as i32 - 6);
            let design = Matrix::from_shape_fn((12, size), |(i, j)| entries[12 * i + j] * unit(j));
            let a = design.t().dot(&design);
            let expected = Vector::from_shape_fn(size, |j| 1.0 / unit(j));
            let b = a.dot(&expected) + damping * &a.diag() * &expected;
            let found = Cholesky::new(&a, damping).unwrap().solve(b.view());
            prop_assert!((found / expected).iter().all(|ratio| (ratio - 1.0).abs() < 1e-10));
        }
    }
}
