//! The light on one plane at many places that share their stamps.

use ndarray::{ArrayView3, ArrayViewMut3, Axis};

use super::transpose::fill;
use super::{Sky, Surface};
use crate::error::Result;
use crate::separation::Completed;
use crate::series::{Block, Context, Conventions, Series, Timeline};
use crate::task::{Task, in_parallel};

/// The names of the lines that each cell has; the last may be left out.
const INPUTS: [&str; 4] = ["ghi", "dhi", "dni", "albedo"];

pub struct Cells<'a> {
    /// The stamps, and what the cells share of their place.
    pub series: &'a Series<'a>,
    /// NaN for a cell that is nowhere on Earth.
    pub latitudes: &'a [f64],
    pub longitudes: &'a [f64],
    /// By input, cell and row. A missing component is made from the other two.
    pub inputs: ArrayView3<'a, f64>,
}

impl Cells<'_> {
    /// Fills `output`, which runs by part of [`super::POA`], cell and row.
    pub fn transpose(
        &self,
        surface: &Surface,
        sky: Sky,
        mut output: ArrayViewMut3<f64>,
        task: &Task,
    ) -> Result<()> {
        let Series { stamps, context: shared, .. } = self.series;
        let ephemeris = stamps.ephemeris()?;
        let timeline = Timeline::new(stamps, 0..self.series.rows(), &ephemeris);
        let done = in_parallel(output.axis_iter_mut(Axis(1)).enumerate(), |(cell, mut output)| {
            task.check()?;
            let mut context = Context::clone(shared);
            context.site.latitude = self.latitudes[cell];
            context.site.longitude = self.longitudes[cell];
            if (context.site.latitude + context.site.longitude).is_nan() {
                output.fill(f64::NAN);
                return Ok(());
            }
            let lines = self.inputs.index_axis(Axis(1), cell).into_outer_iter();
            let inputs = INPUTS.into_iter().zip(lines.filter_map(|line| line.to_slice())).collect();
            let block = Block::new(&timeline, &context, inputs, Conventions::USUAL);
            let Completed { ghi, dhi, dni, .. } = Completed::of(&block, None);
            fill(&block, surface, sky, [&ghi, &dhi, &dni], output);
            Ok(())
        });
        done.into_iter().collect()
    }
}
