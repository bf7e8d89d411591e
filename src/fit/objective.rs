//! The weighted sum of squares of one branch, accumulated over its tiles in parallel.

use nalgebra::{DMatrix, DVector};
use rayon::prelude::*;

use super::Plan;
use super::constraints::Freedom;
use super::loss::robust_scale;
use super::sample::{TILE_ROWS, Tile};
use super::solver::{LeastSquares, Normal};
use crate::error::Result;
use crate::simd::{Lanes, Simd, dispatch, map_rows};
use crate::task::Task;

/// Tiles that one thread sums in order, before the threads' sums are added in order.
const TILES_PER_JOB: usize = 16;

/// A tile, and what the fit has learnt of its rows.
struct Rows<'a> {
    tile: &'a Tile,
    /// Absolute residuals, weighted by the user and adjusted for leverage. For robust fits only.
    sizes: Vec<f64>,
    /// 1/√(1 − leverage). For robust fits only.
    adjustment: Vec<f64>,
    /// Empty while all are 1.
    robust: Vec<f64>,
}

/// Holds the summed DHI bias at a goal, by an augmented Lagrangian: one more squared residual.
#[derive(Clone, Copy, Default)]
pub struct Tether {
    pub stiffness: f64,
    pub goal: f64,
}

/// Sums over all rows at one point, by the varied coefficients.
struct Sums {
    /// [J r]ᵀ[J r], with the residuals in the last row and column.
    products: DMatrix<f64>,
    /// The gradient of the summed DHI bias, then that bias.
    bias: DVector<f64>,
}

pub struct Objective<'a> {
    plan: &'a Plan,
    freedom: &'a Freedom,
    task: &'a Task,
    rows: Vec<Rows<'a>>,
    /// The point for which `sizes` hold.
    sized_at: Option<DVector<f64>>,
    pub tether: Tether,
}

/// Room for one tile's weighted Jacobian and residuals.
struct Scratch {
    values: Vec<f64>,
    columns: Vec<f64>,
}

#[inline(always)]
fn dot<S: Simd>(simd: S, a: &[f64], b: &[f64]) -> f64 {
    let width = Lanes::<S>::LEN;
    let mut sums = [Lanes::splat(simd, 0.0); 4];
    let (mut a_runs, mut b_runs) = (a.chunks_exact(4 * width), b.chunks_exact(4 * width));
    for (a, b) in a_runs.by_ref().zip(b_runs.by_ref()) {
        for (i, sum) in sums.iter_mut().enumerate() {
            *sum = Lanes::load(simd, a, i * width).mul_add(Lanes::load(simd, b, i * width), *sum);
        }
    }
    let rest: f64 = a_runs.remainder().iter().zip(b_runs.remainder()).map(|(a, b)| a * b).sum();
    (sums[0] + sums[1] + sums[2] + sums[3]).sum() + rest
}

impl Rows<'_> {
    /// Leaves the weighted Jacobian and residuals in the scratch columns, and adds to the bias.
    fn weigh(
        &mut self,
        (plan, coefficients, wanted): (&Plan, &[f64], &[usize]),
        Scratch { values, columns }: &mut Scratch,
        bias: &mut [f64],
    ) {
        let (rows, measured) = (self.tile.len(), self.tile.measured());
        let (slopes, residuals) =
            columns[..(wanted.len() + 1) * rows].split_at_mut(wanted.len() * rows);
        let (values, predictors) = (&mut values[..rows], self.tile.predictors());
        plan.model.differentiate(
            plan.parameters(coefficients),
            &predictors,
            wanted,
            values,
            slopes,
        );

        let highest = plan.base.model.spec().kind.bounds().1;
        let is_robust = !self.robust.is_empty();
        let is_table = plan.model.filler(0).is_some();
        let [residual, size, of_slope, bias_terms, bias_of_slope] = map_rows!([
            value = values,
            observed = measured.value,
            least = measured.least,
            scale = measured.scale,
            reading = measured.reading,
            weight = measured.weight,
            robust = if is_robust { &self.robust } else { measured.weight },
            adjustment = if self.adjustment.is_empty() { measured.weight } else { &self.adjustment },
        ] => {
            // The fit sees what `separate` gives: a value out of bounds is held, and has no slope.
            let error = value.clamp(least, highest) - observed;
            let inside = value.ge(least) & value.le(highest);
            let plain = if is_table { weight.sqrt() } else { scale * weight.sqrt() };
            let factor = if is_robust { plain * robust.sqrt() } else { plain };
            let (size, in_dhi) = ((plain * error * adjustment).abs(), weight * reading);
            [factor * error, size, inside.select(factor, 0.0), in_dhi * error, inside.select(in_dhi, 0.0)]
        });
        residuals.copy_from_slice(&residual);
        if !self.adjustment.is_empty() {
            self.sizes = size;
        }
        dispatch!(simd => for (index, column) in slopes.chunks_mut(rows).enumerate() {
            if plan.options.unbiased {
                bias[index] += dot(simd, column, &bias_of_slope);
            }
            column.iter_mut().zip(&of_slope).for_each(|(slope, factor)| *slope *= factor);
        });
        if plan.options.unbiased {
            bias[wanted.len()] += bias_terms.iter().sum::<f64>();
        }
    }
}

impl<'a> Objective<'a> {
    pub fn new(plan: &'a Plan, freedom: &'a Freedom, tiles: &[&'a Tile], task: &'a Task) -> Self {
        let fresh =
            |&tile| Rows { tile, sizes: Vec::new(), adjustment: Vec::new(), robust: Vec::new() };
        let rows = tiles.iter().map(fresh).collect();
        Objective { plan, freedom, task, rows, sized_at: None, tether: Tether::default() }
    }

    /// Calls `visit` with each tile's weighted columns and a running total; the totals are added in
    /// order, after the bias and its gradient.
    fn sweep(
        &mut self,
        at: &DVector<f64>,
        wanted: &[usize],
        totals: usize,
        visit: impl Fn(&mut Rows, &[f64], &mut [f64]) + Sync,
    ) -> Result<(Vec<f64>, Vec<f64>)> {
        let (coefficients, width) = (self.freedom.coefficients(at), wanted.len() + 1);
        let (model, task) = ((self.plan, &coefficients[..], wanted), self.task);
        let job = |tiles: &mut [Rows]| {
            task.check()?;
            let mut scratch =
                Scratch { values: vec![0.0; TILE_ROWS], columns: vec![0.0; width * TILE_ROWS] };
            let mut sums = vec![0.0; width + totals];
            for rows in tiles {
                let (bias, total) = sums.split_at_mut(width);
                rows.weigh(model, &mut scratch, bias);
                visit(rows, &scratch.columns[..width * rows.tile.len()], total);
            }
            Ok(sums)
        };
        let jobs: Vec<Vec<f64>> =
            self.rows.par_chunks_mut(TILES_PER_JOB).map(job).collect::<Result<_>>()?;
        self.sized_at = Some(at.clone());
        let mut sums: Vec<f64> =
            (0..width + totals).map(|i| jobs.iter().map(|job| job[i]).sum()).collect();
        let totals = sums.split_off(width);
        Ok((sums, totals))
    }

    fn sums_for(&mut self, at: &DVector<f64>, wanted: &[usize]) -> Result<Sums> {
        let width = wanted.len() + 1;
        let (bias, lower) = self.sweep(at, wanted, width * width, |rows, columns, total| {
            let column = |i: usize| &columns[i * rows.tile.len()..][..rows.tile.len()];
            dispatch!(simd => for i in 0..width {
                for j in 0..=i {
                    total[j * width + i] += dot(simd, column(i), column(j));
                }
            });
        })?;
        let mut products = DMatrix::from_vec(width, width, lower);
        products.fill_upper_triangle_with_lower_triangle();
        Ok(Sums { products, bias: bias.into() })
    }

    /// The sum of squares without the tether, and the summed DHI bias.
    pub fn misfit(&mut self, at: &DVector<f64>) -> Result<(f64, f64)> {
        let Sums { products, bias } = self.sums_for(at, &[])?;
        Ok((products[(0, 0)], bias[0]))
    }

    /// The normal equations of the free coefficients without the tether; the bias and its gradient.
    pub fn untethered(&mut self, at: &DVector<f64>) -> Result<(Normal, f64, DVector<f64>)> {
        let Freedom { varied, basis, .. } = self.freedom;
        let (Sums { products, bias }, last) = (self.sums_for(at, varied)?, varied.len());
        let normal = Normal {
            cost: products[(last, last)],
            gradient: basis.tr_mul(&products.column(last).rows(0, last)),
            curvature: basis.tr_mul(&(products.view((0, 0), (last, last)) * basis)),
        };
        Ok((normal, bias[last], basis.tr_mul(&bias.rows(0, last))))
    }

    /// For each varied coefficient, the number of rows that it moves.
    pub fn support(&mut self, at: &DVector<f64>) -> Result<Vec<f64>> {
        let varied = &self.freedom.varied;
        let count = |rows: &mut Rows, columns: &[f64], total: &mut [f64]| {
            for (total, column) in total.iter_mut().zip(columns.chunks(rows.tile.len())) {
                *total += column.iter().filter(|&&slope| slope != 0.0).count() as f64;
            }
        };
        Ok(self.sweep(at, varied, varied.len(), count)?.1)
    }

    /// Prepares for robust weights. `covariance` is (JᵀJ)⁻¹ of the varied coefficients.
    pub fn adjust_for_leverage(
        &mut self,
        at: &DVector<f64>,
        covariance: &DMatrix<f64>,
    ) -> Result<()> {
        let varied = &self.freedom.varied;
        self.sweep(at, varied, 0, |rows, columns, _| {
            let count = rows.tile.len();
            let column = |i: usize| &columns[i * count..][..count];
            rows.adjustment = vec![0.0; count];
            dispatch!(simd => for row in Lanes::starts(simd, count) {
                let mut leverage = Lanes::splat(simd, 0.0);
                for i in 0..varied.len() {
                    let own = Lanes::load(simd, column(i), row);
                    let mut mixed = own * (0.5 * covariance[(i, i)]);
                    for j in 0..i {
                        mixed = Lanes::load(simd, column(j), row).mul_add(covariance[(i, j)], mixed);
                    }
                    leverage = mixed.mul_add(2.0 * own, leverage);
                }
                (1.0 / (1.0 - leverage.clamp(0.0, 0.9999)).sqrt()).store(&mut rows.adjustment, row);
            });
        })?;
        self.sized_at = None;
        Ok(())
    }

    /// Renews the robust weights from the residuals at a point, and returns their scale.
    pub fn reweigh(&mut self, at: &DVector<f64>, last_scale: Option<f64>) -> Result<f64> {
        if self.sized_at.as_ref() != Some(at) {
            self.misfit(at)?;
        }
        let sizes: Vec<&[f64]> = self.rows.iter().map(|rows| &rows.sizes[..]).collect();
        let (scale, loss) = (robust_scale(&sizes, at.len(), last_scale), self.plan.options.loss);
        let tiles = self.rows.par_iter_mut().with_min_len(TILES_PER_JOB);
        tiles.for_each(|rows| rows.robust = loss.weights(&rows.sizes, scale));
        Ok(scale)
    }

    /// Huber's variance, times the rows: what stands for the sum of squares in a robust fit's errors.
    pub fn robust_sum_of_squares(&self, scale: f64) -> f64 {
        let tiles = self.rows.par_iter().with_min_len(TILES_PER_JOB);
        let parts: Vec<_> =
            tiles.map(|rows| self.plan.options.loss.influence(&rows.sizes, scale)).collect();
        let [square, slope] = [0, 1].map(|i| parts.iter().map(|part| part[i]).sum::<f64>());
        let count: usize = self.rows.iter().map(|rows| rows.tile.len()).sum();
        square / (slope / count as f64).powi(2)
    }

    /// Hands over the robust weights; from here on all are 1 again.
    pub fn take_weights(&mut self) -> Vec<Vec<f64>> {
        self.rows.iter_mut().map(|rows| std::mem::take(&mut rows.robust)).collect()
    }
}

impl LeastSquares for Objective<'_> {
    fn cost(&mut self, at: &DVector<f64>) -> Result<f64> {
        let (cost, bias) = self.misfit(at)?;
        Ok(cost + self.tether.stiffness * (bias - self.tether.goal).powi(2))
    }

    fn linearize(&mut self, at: &DVector<f64>) -> Result<Normal> {
        let (mut normal, bias, slope) = self.untethered(at)?;
        let (stiffness, stretch) = (self.tether.stiffness, bias - self.tether.goal);
        normal.cost += stiffness * stretch * stretch;
        normal.gradient += stiffness * stretch * &slope;
        normal.curvature += stiffness * &slope * slope.transpose();
        Ok(normal)
    }
}
