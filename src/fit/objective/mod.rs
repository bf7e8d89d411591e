//! The weighted sum of squares of one branch, accumulated over its tiles in parallel.

mod days;
mod products;
mod rows;

use super::Plan;
use super::constraints::Parametrization;
use super::linear::{Matrix, Vector, subtract_outer};
use super::loss::robust_scale;
use super::sample::Tile;
use super::solver::{LeastSquares, NormalEquations};
use crate::error::Result;
use crate::simd::{Lanes, dispatch};
use crate::task::{Task, in_parallel};
pub use days::Day;
use products::add_products;
use rows::{Point, Rows, Scratch};

/// The fewest rows for a branch, and for any coefficient that no constraint ties to others.
pub const LEAST_ROWS: usize = 10;
/// Tiles that one thread sums in order, before the threads' sums are added in order.
pub const TILES_PER_JOB: usize = 9;

/// Holds the summed DHI bias at a target, by an augmented Lagrangian: one more squared residual.
#[derive(Clone, Copy, Default)]
pub struct BiasPenalty {
    pub weight: f64,
    pub target: f64,
}

/// Sums over all rows at one point, by the free coefficients and without the penalty.
pub struct Sums {
    at: Vector,
    pub normal: NormalEquations,
    /// The summed DHI bias, and its gradient. For unbiased fits only.
    pub bias: f64,
    pub bias_slope: Vector,
    /// The varied coefficients that move fewer than [`LEAST_ROWS`] rows.
    pub unsupported: Vec<usize>,
}

pub struct Objective<'a> {
    plan: &'a Plan,
    parametrization: &'a Parametrization,
    task: &'a Task,
    rows: Vec<Rows<'a>>,
    /// The point for which `sizes` hold.
    sized_at: Option<Vector>,
    /// The last full sums.
    known: Option<Sums>,
    bounds: Vec<(f64, f64)>,
    clamps: bool,
    pub penalty: BiasPenalty,
}

/// Takes a tile, its weighted columns and a running total.
type Visit<'a> = &'a (dyn Fn(&mut Rows, &[f64], &mut [f64]) + Sync);

impl<'a> Objective<'a> {
    pub fn new(
        plan: &'a Plan,
        parametrization: &'a Parametrization,
        tiles: &[&'a Tile],
        shrinkage: f64,
        task: &'a Task,
    ) -> Self {
        Objective {
            plan,
            parametrization,
            task,
            rows: tiles.iter().map(|tile| Rows::new(plan, tile, shrinkage)).collect(),
            sized_at: None,
            known: None,
            bounds: parametrization
                .free
                .iter()
                .filter_map(|&i| plan.bounds.get(i).copied())
                .collect(),
            clamps: true,
            penalty: BiasPenalty::default(),
        }
    }

    /// Lets the model's values leave their bounds, so that no row loses its slope there.
    pub fn unclamped(self) -> Self {
        Objective { clamps: false, known: None, ..self }
    }

    fn point<'p>(&self, coefficients: &'p [f64], wanted: &'p [usize]) -> Point<'p>
    where
        'a: 'p,
    {
        Point { plan: self.plan, coefficients, wanted, clamps: self.clamps }
    }

    /// Calls `visit` with each tile's weighted columns and a running total; the totals are added in
    /// order, after the bias and its gradient.
    fn sweep(
        &mut self,
        at: &Vector,
        wanted: &[usize],
        totals: usize,
        visit: Visit,
    ) -> Result<(Vec<f64>, Vec<f64>)> {
        let (coefficients, width) = (self.parametrization.coefficients(at), wanted.len() + 1);
        let (point, task) = (self.point(&coefficients, wanted), self.task);
        let job = |tiles: &mut [Rows]| {
            task.check()?;
            let mut sums = vec![0.0; width + totals];
            Scratch::with(wanted.len(), |scratch| {
                for rows in tiles {
                    let (bias, total) = sums.split_at_mut(width);
                    rows.weigh(point, scratch, bias);
                    visit(rows, &scratch.columns()[..width * rows.tile.len()], total);
                }
            });
            Ok(sums)
        };
        let jobs: Vec<Vec<f64>> = in_parallel(self.rows.chunks_mut(TILES_PER_JOB), job)
            .into_iter()
            .collect::<Result<_>>()?;
        if wanted.is_empty() {
            self.sized_at = Some(at.clone());
        }
        let mut sums: Vec<f64> =
            (0..width + totals).map(|i| jobs.iter().map(|job| job[i]).sum()).collect();
        let totals = sums.split_off(width);
        Ok((sums, totals))
    }

    pub fn sums(&mut self, at: &Vector) -> Result<&Sums> {
        let sums = match self.known.take().filter(|sums| sums.at == at) {
            Some(sums) => sums,
            None => self.sum_up(at)?,
        };
        Ok(self.known.insert(sums))
    }

    /// Takes these as the sums at a point, in place of a pass over the rows. For fits that need no
    /// bias.
    pub fn assume(&mut self, at: &Vector, normal: NormalEquations) {
        let (at, bias_slope) = (at.clone(), Vector::zeros(at.len()));
        self.known = Some(Sums { at, normal, bias: 0.0, bias_slope, unsupported: Vec::new() });
    }

    fn sum_up(&mut self, at: &Vector) -> Result<Sums> {
        let parametrization = self.parametrization;
        let (varied, last) = (&parametrization.varied, parametrization.varied.len());
        let width = last + 1;
        let (bias, totals) =
            self.sweep(at, varied, width * (width + 1), &|rows, columns, total| {
                let (products, support) = total.split_at_mut(width * width);
                add_products(columns, rows.tile.len(), products);
                // Rows are counted no further than is needed to tell enough.
                for (count, column) in support.iter_mut().zip(columns.chunks(rows.tile.len())) {
                    let needed = LEAST_ROWS.saturating_sub(*count as usize);
                    *count +=
                        column.iter().filter(|&&slope| slope != 0.0).take(needed).count() as f64;
                }
            })?;
        // The lower triangle of [J r]ᵀ[J r], with the residuals last.
        let (products, support) = totals.split_at(width * width);
        let entry = |i: usize, j: usize| products[i.min(j) * width + i.max(j)];
        let curvature = Matrix::from_shape_fn((last, last), |(i, j)| entry(i, j));
        let normal = NormalEquations {
            cost: entry(last, last),
            gradient: parametrization.free_slopes((0..last).map(|i| entry(i, last)).collect()),
            curvature: parametrization.free_curvature(curvature),
        };
        let weak = varied.iter().zip(support).filter(|(_, rows)| **rows < LEAST_ROWS as f64);
        Ok(Sums {
            at: at.clone(),
            normal,
            bias: bias[last],
            bias_slope: parametrization.free_slopes(bias[..last].to_vec().into()),
            unsupported: weak.map(|(&index, _)| index).collect(),
        })
    }

    /// The sum of squares without the penalty, and the summed DHI bias.
    pub fn misfit(&mut self, at: &Vector) -> Result<(f64, f64)> {
        if self.rows.first().is_none_or(|rows| rows.adjustment.is_empty()) {
            // While weights stay as they are, the next step will need the slopes at this point.
            return self.sums(at).map(|sums| (sums.normal.cost, sums.bias));
        }
        let (bias, cost) = self.sweep(at, &[], 1, &|rows, residuals, total| {
            add_products(residuals, rows.tile.len(), total);
        })?;
        Ok((cost[0], bias[0]))
    }

    /// The sums of squares of the values that are aimed at: about 0, and about their mean.
    pub fn spread(&self) -> [f64; 2] {
        let add = |sums: [f64; 3], own: [f64; 3]| [0, 1, 2].map(|i| sums[i] + own[i]);
        let [weight, sum, squares] = self.rows.iter().map(Rows::moments).fold([0.0; 3], add);
        [squares, squares - sum * sum / weight]
    }

    /// Prepares for robust weights. `covariance` is (JᵀJ)⁻¹ of the varied coefficients.
    pub fn adjust_for_leverage(&mut self, at: &Vector, covariance: &Matrix) -> Result<()> {
        let varied = &self.parametrization.varied;
        self.sweep(at, varied, 0, &|rows, columns, _| {
            let count = rows.tile.len();
            let column = |i: usize| &columns[i * count..][..count];
            (rows.adjustment, rows.sizes) = (vec![0.0; count], vec![0.0; count]);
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
    pub fn reweigh(&mut self, at: &Vector, last_scale: Option<f64>) -> Result<f64> {
        if self.sized_at.as_ref() != Some(at) {
            self.misfit(at)?;
        }
        self.known = None;
        let sizes: Vec<&[f64]> = self.rows.iter().map(|rows| &rows.sizes[..]).collect();
        let (scale, loss) = (robust_scale(&sizes, at.len(), last_scale), self.plan.options.loss);
        in_parallel(self.rows.chunks_mut(TILES_PER_JOB), |tiles| {
            for rows in tiles {
                rows.robust = loss.weights(&rows.sizes, scale);
            }
        });
        Ok(scale)
    }

    /// Huber's variance, times the rows: what stands for the sum of squares in a robust fit's errors.
    pub fn robust_sum_of_squares(&self, scale: f64) -> f64 {
        let influence = |rows: &Rows| self.plan.options.loss.influence(&rows.sizes, scale);
        let job = |tiles: &[Rows]| tiles.iter().map(influence).collect::<Vec<_>>();
        let parts = in_parallel(self.rows.chunks(TILES_PER_JOB), job).concat();
        let [square, slope] = [0, 1].map(|i| parts.iter().map(|part| part[i]).sum::<f64>());
        let count: usize = self.rows.iter().map(|rows| rows.tile.len()).sum();
        square / (slope / count as f64).powi(2)
    }

    /// Hands over the robust weights; from here on all are 1 again.
    pub fn take_weights(&mut self) -> Vec<Vec<f64>> {
        if self.sized_at.is_some() {
            self.known = None;
        }
        self.rows.iter_mut().map(|rows| std::mem::take(&mut rows.robust)).collect()
    }
}

impl LeastSquares for Objective<'_> {
    fn cost(&mut self, at: &Vector) -> Result<f64> {
        let (cost, bias) = self.misfit(at)?;
        Ok(cost + self.penalty.weight * (bias - self.penalty.target).powi(2))
    }

    fn linearize(&mut self, at: &Vector) -> Result<NormalEquations> {
        let BiasPenalty { weight, target } = self.penalty;
        let Sums { normal, bias, bias_slope, .. } = self.sums(at)?;
        let (mut normal, excess) = (normal.clone(), bias - target);
        if weight > 0.0 {
            normal.cost += weight * excess * excess;
            normal.gradient.scaled_add(weight * excess, bias_slope);
            subtract_outer(&mut normal.curvature, &bias_slope.mapv(|x| -weight * x), bias_slope);
        }
        Ok(normal)
    }

    fn bounds(&self) -> &[(f64, f64)] {
        &self.bounds
    }
}
