//! The weighted sum of squares of one branch, accumulated over its tiles in parallel.

use ndarray::{ArrayView1, Axis};

use super::Plan;
use super::constraints::Parametrization;
use super::linear::{Matrix, Vector, from_columns, subtract_outer, times, transposed_times};
use super::loss::robust_scale;
use super::products::{add_products, dots};
use super::sample::{TILE_ROWS, Tile};
use super::solver::{LeastSquares, NormalEquations};
use crate::error::Result;
use crate::simd::{Lanes, dispatch, map_rows};
use crate::task::{Task, in_parallel};

/// The fewest rows for a branch, and for any coefficient that no constraint ties to others.
pub const LEAST_ROWS: usize = 10;
/// Tiles that one thread sums in order, before the threads' sums are added in order.
pub const TILES_PER_JOB: usize = 16;

/// A tile, and what the fit has learnt of its rows.
struct Rows<'a> {
    tile: &'a Tile,
    /// What turns an error of the model's value into a residual, before robust weights.
    unit: Vec<f64>,
    /// Absolute residuals, weighted by the user and adjusted for leverage. For robust fits only.
    sizes: Vec<f64>,
    /// 1/√(1 − leverage). For robust fits only.
    adjustment: Vec<f64>,
    /// Empty while all are 1.
    robust: Vec<f64>,
}

/// Holds the summed DHI bias at a target, by an augmented Lagrangian: one more squared residual.
#[derive(Clone, Copy, Default)]
pub struct BiasPenalty {
    pub weight: f64,
    pub target: f64,
}

/// Sums over all rows at one point, by the varied coefficients.
#[derive(Clone)]
struct Sums {
    /// [J r]ᵀ[J r], with the residuals in the last row and column.
    products: Matrix,
    /// The gradient of the summed DHI bias, then that bias.
    bias: Vector,
    /// The rows that each coefficient moves, counted no further than is needed to tell enough.
    support: Vec<f64>,
}

pub struct Objective<'a> {
    plan: &'a Plan,
    parametrization: &'a Parametrization,
    task: &'a Task,
    rows: Vec<Rows<'a>>,
    /// The point for which `sizes` hold.
    sized_at: Option<Vector>,
    /// The last full sums, and their point.
    known: Option<(Vector, Sums)>,
    pub penalty: BiasPenalty,
}

/// Room for one tile's weighted Jacobian and residuals, and for what leads up to them.
struct Scratch {
    values: [f64; TILE_ROWS],
    /// What turns a slope into one of the weighted residual, and into one of the DHI bias.
    factors: [[f64; TILE_ROWS]; 2],
    columns: Vec<f64>,
}

/// Takes a tile, its weighted columns and a running total.
type Visit<'a> = &'a (dyn Fn(&mut Rows, &[f64], &mut [f64]) + Sync);

impl Rows<'_> {
    /// Leaves the weighted Jacobian and residuals in the scratch columns, and adds to the bias.
    fn weigh(
        &mut self,
        (plan, coefficients, wanted): (&Plan, &[f64], &[usize]),
        Scratch { values, factors: [to_residual, to_bias], columns }: &mut Scratch,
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
        let Rows { sizes, adjustment, robust, unit, .. } = self;
        let (unbiased, is_cost_only) = (plan.options.unbiased, wanted.is_empty());
        dispatch!(simd => {
            let mut summed_bias = Lanes::splat(simd, 0.0);
            for row in Lanes::starts(simd, rows) {
                // The fit sees what `separate` gives: a value out of bounds is held, and has no slope.
                let (value, least) = (Lanes::load(simd, values, row), Lanes::load(simd, measured.least, row));
                let error = value.clamp(least, highest) - Lanes::load(simd, measured.value, row);
                let inside = value.ge(least) & value.le(highest);
                let mut factor = Lanes::load(simd, unit, row);
                if is_cost_only && !adjustment.is_empty() {
                    (factor * error * Lanes::load(simd, adjustment, row)).abs().store(sizes, row);
                }
                if !robust.is_empty() {
                    factor = factor * Lanes::load(simd, robust, row).sqrt();
                }
                (factor * error).store(residuals, row);
                inside.select(factor, 0.0).store(to_residual, row);
                if unbiased {
                    let in_dhi = Lanes::load(simd, measured.weight, row) * Lanes::load(simd, measured.reading, row);
                    summed_bias = summed_bias + in_dhi.gt(0.0).select(in_dhi * error, 0.0);
                    inside.select(in_dhi, 0.0).store(to_bias, row);
                }
            }
            bias[wanted.len()] += summed_bias.sum();
            for (column, bias) in slopes.chunks_mut(rows).zip(bias.iter_mut()) {
                if unbiased {
                    *bias += dots(simd, [column], [&to_bias[..rows]])[0][0];
                }
                for (slope, factor) in column.iter_mut().zip(to_residual.iter()) {
                    *slope *= factor;
                }
            }
        });
    }
}

impl<'a> Objective<'a> {
    pub fn new(
        plan: &'a Plan,
        parametrization: &'a Parametrization,
        tiles: &[&'a Tile],
        task: &'a Task,
    ) -> Self {
        let is_table = plan.model.filler(0).is_some();
        let fresh = |&tile: &&'a Tile| {
            let measured = tile.measured();
            let [unit] = map_rows!([scale = measured.scale, weight = measured.weight] => {
                [if is_table { weight.sqrt() } else { scale * weight.sqrt() }]
            });
            Rows { tile, unit, sizes: Vec::new(), adjustment: Vec::new(), robust: Vec::new() }
        };
        let rows = tiles.iter().map(fresh).collect();
        Objective {
            plan,
            parametrization,
            task,
            rows,
            sized_at: None,
            known: None,
            penalty: BiasPenalty::default(),
        }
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
        let (model, task) = ((self.plan, &coefficients[..], wanted), self.task);
        let job = |tiles: &mut [Rows]| {
            task.check()?;
            let longest = tiles.iter().map(|rows| rows.tile.len()).max().unwrap_or(0);
            let mut scratch = Scratch {
                values: [0.0; TILE_ROWS],
                factors: [[0.0; TILE_ROWS]; 2],
                columns: vec![0.0; width * longest],
            };
            let mut sums = vec![0.0; width + totals];
            for rows in tiles {
                let (bias, total) = sums.split_at_mut(width);
                rows.weigh(model, &mut scratch, bias);
                visit(rows, &scratch.columns[..width * rows.tile.len()], total);
            }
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

    /// The sums by all the varied coefficients.
    fn sums(&mut self, at: &Vector) -> Result<Sums> {
        if let Some((_, sums)) = self.known.as_ref().filter(|(point, _)| point == at) {
            return Ok(sums.clone());
        }
        let (varied, width) = (&self.parametrization.varied, self.parametrization.varied.len() + 1);
        let (bias, mut totals) =
            self.sweep(at, varied, width * (width + 1), &|rows, columns, total| {
                let (products, support) = total.split_at_mut(width * width);
                add_products(columns, rows.tile.len(), products);
                for (count, column) in support.iter_mut().zip(columns.chunks(rows.tile.len())) {
                    let needed = LEAST_ROWS.saturating_sub(*count as usize);
                    *count +=
                        column.iter().filter(|&&slope| slope != 0.0).take(needed).count() as f64;
                }
            })?;
        let support = totals.split_off(width * width);
        // Only the lower triangle was summed.
        let entry = |(i, j): (usize, usize)| totals[i.min(j) * width + i.max(j)];
        let products = Matrix::from_shape_fn((width, width), entry);
        let sums = Sums { products, bias: bias.into(), support };
        self.known = Some((at.clone(), sums.clone()));
        Ok(sums)
    }

    /// The sum of squares without the penalty, and the summed DHI bias.
    pub fn misfit(&mut self, at: &Vector) -> Result<(f64, f64)> {
        if self.rows.first().is_none_or(|rows| rows.adjustment.is_empty()) {
            // While weights stay as they are, the next step will need the slopes at this point.
            let (normal, bias, _) = self.unpenalized(at)?;
            return Ok((normal.cost, bias));
        }
        let (bias, cost) = self.sweep(at, &[], 1, &|rows, residuals, total| {
            add_products(residuals, rows.tile.len(), total);
        })?;
        Ok((cost[0], bias[0]))
    }

    /// The normal equations of the free coefficients without the penalty; the bias and its gradient.
    pub fn unpenalized(&mut self, at: &Vector) -> Result<(NormalEquations, f64, Vector)> {
        let Parametrization { varied, basis, .. } = self.parametrization;
        let (Sums { products, bias, .. }, last) = (self.sums(at)?, varied.len());
        let (basis, free) = (basis.view(), basis.ncols());
        // The last entry belongs to the residuals, and not to a coefficient.
        let by_free = |by_varied: ArrayView1<f64>| {
            transposed_times(basis, by_varied.split_at(Axis(0), last).0)
        };
        let curvature =
            |column: usize| by_free(times(products.view(), basis.column(column)).view());
        let normal = NormalEquations {
            cost: products[(last, last)],
            gradient: by_free(products.column(last)),
            curvature: from_columns(free, free, &curvature),
        };
        Ok((normal, bias[last], by_free(bias.view())))
    }

    /// The varied coefficients that move fewer than [`LEAST_ROWS`] rows.
    pub fn unsupported(&mut self, at: &Vector) -> Result<Vec<usize>> {
        let support = self.parametrization.varied.iter().zip(self.sums(at)?.support);
        Ok(support.filter(|(_, rows)| *rows < LEAST_ROWS as f64).map(|(&index, _)| index).collect())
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
        let (mut normal, bias, slope) = self.unpenalized(at)?;
        let (weight, excess) = (self.penalty.weight, bias - self.penalty.target);
        normal.cost += weight * excess * excess;
        normal.gradient.scaled_add(weight * excess, &slope);
        subtract_outer(&mut normal.curvature, &slope.mapv(|slope| -weight * slope), &slope);
        Ok(normal)
    }
}
