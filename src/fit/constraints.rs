//! Linear constraints, solved for some coefficients in terms of the others.

use super::FitError;
use super::linear::{Matrix, Vector, from_columns, subtract_outer, times, transposed_times};
use crate::error::{Result, refuse};
use crate::model::Constraint;

const NEGLIGIBLE: f64 = 1e-10;

/// The coefficients that meet the constraints, as a function of the free ones among them.
pub struct Parametrization {
    /// The coefficients that change at all: the free ones and those that follow from them.
    pub varied: Vec<usize>,
    pub free: Vec<usize>,
    /// How each varied coefficient changes with each free one.
    pub basis: Matrix,
    /// Every coefficient, with the free ones at 0.
    origin: Vec<f64>,
}

impl Parametrization {
    /// All but the `varied` coefficients keep their `values`.
    pub fn new(
        varied: Vec<usize>,
        values: &[f64],
        constraints: &[Constraint],
    ) -> Result<Parametrization> {
        let width = varied.len();
        let mut system = Matrix::zeros((constraints.len(), width + 1));
        for (row, constraint) in constraints.iter().enumerate() {
            system[(row, width)] = constraint.total;
            for &(index, weight) in &constraint.terms {
                match varied.iter().position(|&other| other == index) {
                    Some(column) => system[(row, column)] += weight,
                    None => system[(row, width)] -= weight * values[index],
                }
            }
        }

        // Gauss–Jordan elimination: each row's largest entry names a dependent coefficient.
        let mut pivots = Vec::new();
        for row in 0..constraints.len() {
            let size = |column: &usize| system[(row, *column)].abs();
            let largest = (0..width).max_by(|a, b| size(a).total_cmp(&size(b)));
            let Some(column) = largest.filter(|column| size(column) > NEGLIGIBLE) else {
                // Printed sets meet their constraints only to within their rounding.
                if size(&width) > 0.05 {
                    refuse!(FitError::FixedBreakConstraints);
                }
                continue;
            };
            let unit = system.row(row).mapv(|entry| entry / system[(row, column)]);
            let multiples = system.column(column).to_owned();
            subtract_outer(&mut system, &multiples, &unit);
            system.row_mut(row).assign(&unit);
            pivots.push((row, column));
        }

        let is_free = |column: &usize| pivots.iter().all(|(_, pivot)| pivot != column);
        let free_columns: Vec<usize> = (0..width).filter(is_free).collect();
        let mut basis = Matrix::zeros((width, free_columns.len()));
        let mut origin = values.to_vec();
        for (place, &column) in free_columns.iter().enumerate() {
            basis[(column, place)] = 1.0;
            origin[varied[column]] = 0.0;
            for &(row, pivot) in &pivots {
                basis[(pivot, place)] = -system[(row, column)];
            }
        }
        for &(row, pivot) in &pivots {
            origin[varied[pivot]] = system[(row, width)];
        }
        let free = free_columns.iter().map(|&column| varied[column]).collect();
        Ok(Parametrization { varied, free, basis, origin })
    }

    pub fn free_values(&self, coefficients: &[f64]) -> Vector {
        self.free.iter().map(|&index| coefficients[index]).collect()
    }

    /// A gradient by the varied coefficients, as one by the free ones.
    pub fn free_slopes(&self, slopes: Vector) -> Vector {
        if self.is_plain() { slopes } else { transposed_times(self.basis.view(), slopes.view()) }
    }

    /// Likewise for a matrix of second derivatives.
    pub fn free_curvature(&self, curvature: Matrix) -> Matrix {
        if self.is_plain() {
            return curvature;
        }
        let column = |i: usize| self.free_slopes(times(curvature.view(), self.basis.column(i)));
        from_columns(self.free.len(), self.free.len(), &column)
    }

    /// Whether no coefficient follows from others.
    fn is_plain(&self) -> bool {
        self.free.len() == self.varied.len()
    }

    pub fn coefficients(&self, free: &Vector) -> Vec<f64> {
        let mut all = self.origin.clone();
        for (&index, change) in self.varied.iter().zip(&times(self.basis.view(), free.view())) {
            all[index] += change;
        }
        all
    }
}
