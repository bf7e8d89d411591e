//! From a tilted sensor's readings to the horizontal components.
//!
//! A mixture of sky types gives a first GHI for every row. Where the plane sees enough of the beam,
//! GHI then moves until the separation model's split of it gives the reading. A model may look at
//! other rows, so each step is a pass over the whole series.

mod mixture;
mod row;
mod types;

use ndarray::ArrayViewMut2;

use super::Surface;
use crate::error::Result;
use crate::flag::{self, UNSETTLED};
use crate::model::Set;
use crate::separation::{Parts, split};
use crate::series::{Block, Context, Conventions, Reach, Series};
use crate::sun::LOW_SUN;
use crate::task::Task;

const READING: &str = "poa_global";
/// In W/m². No sky comes near it, and it keeps a wrong unit from overflowing the arithmetic.
const HIGHEST_READING: f64 = 5000.0;
/// More bring the answer no nearer to measurements.
const PASSES: usize = 5;
/// An answer is unsettled if its light on the plane misses the reading by this share and these W/m².
const TOLERANCE: (f64, f64) = (0.02, 2.0);

pub struct Inverse<'a> {
    /// With the input `poa_global`, and no `ghi`.
    pub series: &'a Series<'a>,
    pub surface: &'a Surface,
    pub set: &'a Set,
    pub conventions: Conventions,
}

/// What is known of a row between two passes.
#[derive(Clone, Copy, Default)]
struct Guess {
    /// 0 in place of a negative one, and NaN in place of an infinite one.
    reading: f64,
    first_fraction: f64,
    first_ghi: f64,
    ghi: f64,
    fraction: f64,
    flag: u16,
}

impl Inverse<'_> {
    /// Fills a row of `components` for each of [`crate::separation::COMPONENTS`], and the flags.
    pub fn separate(&self, output: (ArrayViewMut2<f64>, &mut [u16]), task: &Task) -> Result<()> {
        let mut guesses = vec![Guess::default(); self.series.rows()];
        let reach = Reach::of(&self.set.predictors());
        let start = |block: &Block, guesses: &mut [Guess]| self.start(block, guesses, reach);
        self.series.map_blocks(self.conventions, Reach::ROW, &mut guesses[..], task, start)?;

        for pass in 1..=PASSES {
            let ghi: Vec<f64> = guesses.iter().map(|guess| guess.ghi).collect();
            let step = |block: &Block, own: &mut [Guess]| self.step(block, own, pass == PASSES);
            let series = self.with_ghi(&ghi, self.series.context);
            series.map_blocks(self.conventions, reach, &mut guesses[..], task, step)?;
        }

        // The fractions have been lowered for the horizon already, if that was asked for.
        let context = Context { sky_view: false, ..self.series.context.clone() };
        let ghi: Vec<f64> = guesses.iter().map(|guess| guess.ghi).collect();
        let finish = |block: &Block, (components, flags): (ArrayViewMut2<f64>, &mut [u16])| {
            self.finish(block, &guesses[block.first_row..][..block.rows()], components, flags);
        };
        let series = self.with_ghi(&ghi, &context);
        series.map_blocks(self.conventions, Reach::ROW, output, task, finish).map(drop)
    }

    fn with_ghi<'s>(&'s self, ghi: &'s [f64], context: &'s Context) -> Series<'s> {
        let inputs = [("ghi", ghi)].into_iter().chain(self.series.inputs.iter().copied()).collect();
        Series { stamps: self.series.stamps, context, inputs }
    }

    fn start(&self, block: &Block, guesses: &mut [Guess], reach: Reach) {
        let (views, measured) = (self.surface.views(block), block.input_or(READING, f64::NAN));
        let measured = &measured[block.own.clone()];
        let usable = |value: &f64| value.clamp(0.0, HIGHEST_READING) + 0.0 * value;
        let readings: Vec<f64> = measured.iter().map(usable).collect();
        let fractions = mixture::fractions(block, &views, &readings, !reach.is_real_time());
        for (place, guess) in guesses.iter_mut().enumerate() {
            let (reading, fraction) = (readings[place], fractions[place]);
            let ghi = row::solved(&views[place], reading, fraction);
            let flag = flag::when(measured[place] < 0.0 && !reading.is_nan(), flag::NEGATIVE);
            *guess =
                Guess { reading, first_fraction: fraction, first_ghi: ghi, ghi, fraction, flag };
        }
    }

    fn step(&self, block: &Block, guesses: &mut [Guess], is_last: bool) {
        let (parts, views) = (split(block, self.set), self.surface.views(block));
        let lowest = if block.timeline.is_daily_or_longer() { -90.0 } else { LOW_SUN };
        for ((guess, view), row) in guesses.iter_mut().zip(&views).zip(block.own.clone()) {
            let is_split = block.sun().elevation[row] >= lowest && view.beam_cos_zenith > 0.0;
            let modelled = parts.diffuse_fraction[row];
            if is_last && modelled.is_nan() {
                // A formula lacks one of its columns here, and the first guess is not its answer.
                guess.ghi = f64::NAN;
            }
            if !is_split || guess.ghi <= 0.0 || modelled.is_nan() {
                continue;
            }
            let firmness = row::firmness(view);
            if is_last {
                guess.fraction =
                    guess.first_fraction + firmness * (modelled - guess.first_fraction);
                guess.ghi = row::solved(view, guess.reading, guess.fraction);
            } else {
                let improved = row::improved(view, guess.reading, guess.ghi, modelled);
                guess.ghi = guess.first_ghi + firmness * (improved - guess.first_ghi);
            }
        }
    }

    /// `guesses` has the block's halo too.
    fn finish(
        &self,
        block: &Block,
        guesses: &[Guess],
        components: ArrayViewMut2<f64>,
        flags: &mut [u16],
    ) {
        let fractions: Vec<f64> = guesses.iter().map(|guess| guess.fraction).collect();
        let parts = Parts::from_fraction(block, &fractions);
        block.write(parts.columns(), components);
        let views = self.surface.views(block);
        for ((flags, view), row) in flags.iter_mut().zip(&views).zip(block.own.clone()) {
            let Guess { reading, flag: own, .. } = guesses[row];
            let light = row::modelled(view, parts.ghi[row], parts.diffuse_fraction[row]);
            let misses = (light - reading).abs() > TOLERANCE.0 * reading + TOLERANCE.1;
            let is_open = reading > 0.0 && row::firmness(view) < 0.5;
            let is_blind = view.sunlit > 0.0 && !reading.is_nan() && row::is_blind(view);
            *flags = parts.flag[row] | own | flag::when(misses || is_open || is_blind, UNSETTLED);
        }
    }
}
