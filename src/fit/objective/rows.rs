//! One tile's residuals and their slopes.

use std::cell::Cell;

use super::products::dots;
use crate::fit::Plan;
use crate::fit::sample::{TILE_ROWS, Tile};
use crate::simd::{Lanes, dispatch, map_rows};

/// A tile, and what the fit has learnt of its rows.
pub struct Rows<'a> {
    pub tile: &'a Tile,
    /// The measured values, drawn toward those of the starting model. For shrunk fits only.
    shrunk: Vec<f64>,
    /// Absolute residuals, weighted by the user and adjusted for leverage. For robust fits only.
    pub sizes: Vec<f64>,
    /// 1/√(1 − leverage). For robust fits only.
    pub adjustment: Vec<f64>,
    /// Empty while all are 1.
    pub robust: Vec<f64>,
}

/// Where the model is evaluated, and what is asked of it.
#[derive(Clone, Copy)]
pub struct Point<'a> {
    pub plan: &'a Plan,
    pub coefficients: &'a [f64],
    /// The coefficients whose slopes are needed.
    pub wanted: &'a [usize],
    /// Whether values are held within their bounds, as `separate` holds them.
    pub clamps: bool,
}

/// Room for one tile's weighted Jacobian and residuals, and for what leads up to them.
#[repr(C, align(64))]
pub struct Scratch {
    values: [f64; TILE_ROWS],
    /// What turns a slope into one of the weighted residual, and into one of the DHI bias.
    factors: [[f64; TILE_ROWS]; 2],
    /// The columns start at `first`, on a line of the cache, so that no vector straddles two.
    memory: Vec<f64>,
    first: usize,
}

/// In numbers.
const CACHE_LINE: usize = 8;

impl Scratch {
    /// Lends this thread's room for so many slopes, since clearing a new one would slow small fits.
    pub fn with<T>(slopes: usize, work: impl FnOnce(&mut Scratch) -> T) -> T {
        thread_local!(static SPARE: Cell<Option<Box<Scratch>>> = const { Cell::new(None) });
        let length = (slopes + 1) * TILE_ROWS + CACHE_LINE;
        let spare = SPARE.take().filter(|spare| spare.memory.len() >= length);
        let mut scratch = spare.unwrap_or_else(|| Box::new(Scratch::new(length)));
        let result = work(&mut scratch);
        SPARE.set(Some(scratch));
        result
    }

    fn new(length: usize) -> Scratch {
        let memory = vec![0.0; length];
        let first = memory.as_ptr().align_offset(CACHE_LINE * size_of::<f64>()).min(CACHE_LINE);
        Scratch { values: [0.0; TILE_ROWS], factors: [[0.0; TILE_ROWS]; 2], memory, first }
    }

    pub fn columns(&self) -> &[f64] {
        &self.memory[self.first..]
    }
}

impl<'a> Rows<'a> {
    /// `shrinkage` is the weight of the starting model in the values that are aimed at.
    pub fn new(plan: &Plan, tile: &'a Tile, shrinkage: f64) -> Self {
        let measured = tile.measured();
        let mut shrunk = Vec::new();
        if shrinkage > 0.0 {
            [shrunk] = map_rows!([value = measured.value, prior = tile.values(plan, &plan.prior)] => {
                [value + shrinkage * (prior - value).or(0.0)]
            });
        }
        Rows { tile, shrunk, sizes: Vec::new(), adjustment: Vec::new(), robust: Vec::new() }
    }

    /// The values that the model is fitted to.
    pub fn goal(&self) -> &[f64] {
        if self.shrunk.is_empty() { self.tile.measured().value } else { &self.shrunk }
    }

    /// The weight, and the weighted sum and sum of squares of the goal.
    pub fn moments(&self) -> [f64; 3] {
        let (unit, goal) = (self.tile.measured().unit, self.goal());
        dispatch!(simd => {
            let [mut weight, mut sum, mut squares] = [Lanes::splat(simd, 0.0); 3];
            for row in Lanes::starts(simd, unit.len()) {
                let unit = Lanes::load(simd, unit, row);
                let scaled = unit * Lanes::load(simd, goal, row);
                weight = unit.mul_add(unit, weight);
                sum = unit.mul_add(scaled, sum);
                squares = scaled.mul_add(scaled, squares);
            }
            [weight.sum(), sum.sum(), squares.sum()]
        })
    }

    /// Leaves the weighted Jacobian and residuals in the scratch columns, and adds to the bias.
    pub fn weigh(
        &mut self,
        Point { plan, coefficients, wanted, clamps }: Point,
        Scratch { values, factors: [to_residual, to_bias], memory, first }: &mut Scratch,
        bias: &mut [f64],
    ) {
        let (rows, measured) = (self.tile.len(), self.tile.measured());
        let (slopes, residuals) =
            memory[*first..][..(wanted.len() + 1) * rows].split_at_mut(wanted.len() * rows);
        let (values, predictors) = (&mut values[..rows], self.tile.predictors());
        let parameters = plan.parameters(coefficients);
        plan.model.differentiate(parameters, &predictors, wanted, values, slopes);

        let Rows { sizes, adjustment, robust, shrunk, .. } = self;
        let goal = if shrunk.is_empty() { measured.value } else { &shrunk[..] };
        let (unbiased, is_cost_only) = (plan.options.unbiased, wanted.is_empty());
        // Plain least squares, the most repeated case, has a tighter loop of its own.
        let is_plain = !unbiased && adjustment.is_empty();
        let (below_least, highest) =
            if clamps { (0.0, plan.highest_value()) } else { (f64::INFINITY, f64::INFINITY) };
        dispatch!(simd => {
            let mut summed_bias = Lanes::splat(simd, 0.0);
            // The fit sees what `separate` gives: a value out of bounds is held, and has no slope.
            if is_plain {
                let inputs = values.iter().zip(measured.least).zip(goal.iter().zip(measured.unit));
                let outputs = residuals.iter_mut().zip(to_residual.iter_mut());
                for (((&value, least), (goal, &unit)), (residual, factor)) in inputs.zip(outputs) {
                    let least = least - below_least;
                    let held = if value < least { least } else { value };
                    let held = if held > highest { highest } else { held };
                    *residual = if unit > 0.0 { unit * (held - goal) } else { 0.0 };
                    *factor = if held == value { unit } else { 0.0 };
                }
            }
            for row in Lanes::starts(simd, if is_plain { 0 } else { rows }) {
                let value = Lanes::load(simd, values, row);
                let least = Lanes::load(simd, measured.least, row) - below_least;
                let held = value.clamp(least, highest);
                let error = held - Lanes::load(simd, goal, row);
                let inside = value.ge(least) & value.le(highest);
                let mut factor = Lanes::load(simd, measured.unit, row);
                if is_cost_only && !adjustment.is_empty() {
                    (factor * error * Lanes::load(simd, adjustment, row)).abs().store(sizes, row);
                }
                if !robust.is_empty() {
                    factor = factor * Lanes::load(simd, robust, row).sqrt();
                }
                factor.gt(0.0).select(factor * error, 0.0).store(residuals, row);
                inside.select(factor, 0.0).store(to_residual, row);
                if unbiased {
                    let in_dhi = Lanes::load(simd, measured.weight, row) * Lanes::load(simd, measured.reading, row);
                    let error = held - Lanes::load(simd, measured.value, row);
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
