//! A station's rows, and their cutting into blocks that fit the cache.
//!
//! Each block holds whole solar days and a halo of rows around them, so that predictors are plain
//! loops over a block and all the parallelism is here. The cuts depend on the data alone, never on
//! the number of threads.

mod block;
mod conventions;
mod predictor;
mod stamps;
mod step;
mod timeline;

use std::ops::Range;

use ndarray::{ArrayViewMut2, Axis};

pub use block::Block;
pub use conventions::{Airmass, ClearSky, Conventions};
pub use predictor::{Predictor, Reach};
pub use stamps::{Label, Stamps, Step};
pub use step::{Spacing, longer_step, spacing};
pub use timeline::Timeline;

use crate::error::Result;
use crate::sun::{Band, Ephemeris, Horizon, Site};
use crate::task::{Task, in_parallel};

/// Rows to a block, before it is rounded up to whole days.
const BLOCK_ROWS: usize = 2048;
/// A block is at least this many times as long as its halo.
const BLOCK_TO_HALO: f64 = 6.0;

/// What is known of a place besides its rows.
#[derive(Clone, Debug, Default)]
pub struct Context {
    pub site: Site,
    /// The Linke turbidity of each month. Without it, Ineichen–Perez and ESRA give NaN.
    pub linke_turbidity: Option<[f64; 12]>,
    /// The aerosol optical depth at 550 nm of each month, from the package's climatology.
    pub aerosol: Option<[f64; 12]>,
    /// Whether GHI comes from a satellite or a reanalysis.
    pub modelled: bool,
    /// The height for which the aerosol and water vapour columns hold, if not the site's.
    pub atmosphere_altitude: Option<f64>,
    pub horizon: Option<Horizon>,
    /// Whether diffuse fractions are lowered for the sky that the horizon hides.
    pub sky_view: bool,
    /// The shadow band under which `dhi_band` was measured.
    pub band: Option<Band>,
}

/// Rows in rising order of time, with no stamp twice. Every input is as long as the stamps.
pub struct Series<'a> {
    pub stamps: Stamps<'a>,
    pub context: &'a Context,
    /// Columns by their names in a `Station`; NaN where a value is missing.
    pub inputs: Vec<(&'a str, &'a [f64])>,
}

/// Output that can be cut between rows, so that each block writes its own part.
pub trait Output: Send + Sized {
    fn cut(self, rows: usize) -> (Self, Self);
}

impl Output for () {
    fn cut(self, _: usize) -> ((), ()) {
        ((), ())
    }
}

impl<T: Send> Output for &mut [T] {
    fn cut(self, rows: usize) -> (Self, Self) {
        self.split_at_mut(rows)
    }
}

/// A quantity along the first axis, the series' rows along the second.
impl<T: Send> Output for ArrayViewMut2<'_, T> {
    fn cut(self, rows: usize) -> (Self, Self) {
        self.split_at(Axis(1), rows)
    }
}

impl<A: Output, B: Output> Output for (A, B) {
    fn cut(self, rows: usize) -> (Self, Self) {
        let (first, second) = (self.0.cut(rows), self.1.cut(rows));
        ((first.0, second.0), (first.1, second.1))
    }
}

impl Series<'_> {
    pub fn rows(&self) -> usize {
        self.stamps.ticks.len()
    }

    /// A column as the user gave it.
    pub fn input(&self, name: &str) -> Option<&[f64]> {
        self.inputs.iter().find(|(known, _)| *known == name).map(|(_, values)| *values)
    }

    /// Runs `work` on each block in parallel, with its part of `output`; results are in time order.
    pub fn map_blocks<O: Output, T: Send>(
        &self,
        conventions: Conventions,
        reach: Reach,
        output: O,
        task: &Task,
        work: impl Fn(&Block, O) -> T + Sync,
    ) -> Result<Vec<T>> {
        let ephemeris = self.stamps.ephemeris()?;
        let (mut jobs, mut rest) = (Vec::new(), output);
        for own in self.cuts(reach, &ephemeris) {
            let part;
            (part, rest) = rest.cut(own.len());
            jobs.push((own, part));
        }
        let run = |(own, part): (Range<usize>, O)| {
            task.check()?;
            let rows = self.with_halo(&own, reach);
            let timeline = Timeline::new(&self.stamps, rows.clone(), &ephemeris);
            Ok(work(&self.block(&timeline, rows, own, conventions), part))
        };
        in_parallel(jobs, run).into_iter().collect()
    }

    /// The rows that each block answers for.
    fn cuts(&self, reach: Reach, ephemeris: &Ephemeris) -> Vec<Range<usize>> {
        let stamps = &self.stamps;
        let day_of = |row| ephemeris.solar_day(stamps.middle(row), self.context.site.longitude);
        let target = (BLOCK_ROWS / Timeline::pieces_per_row(stamps.longest())).max(1);
        let least_span = BLOCK_TO_HALO * (reach.before + reach.after);
        let (mut cuts, mut start) = (Vec::new(), 0);
        while start < self.rows() {
            let long_enough = stamps.first_from(stamps.middle(start) + least_span);
            let last = (start + target).max(long_enough).min(self.rows()) - 1;
            let last_day = day_of(last);
            let end = first_where(last..self.rows(), |row| day_of(row) > last_day);
            cuts.push(start..end);
            start = end;
        }
        cuts
    }

    fn with_halo(&self, own: &Range<usize>, reach: Reach) -> Range<usize> {
        let stamps = &self.stamps;
        let first = stamps.first_from(stamps.middle(own.start) - reach.before);
        let end = stamps.first_from(stamps.middle(own.end - 1) + reach.after);
        first.saturating_sub(1)..(end + 2).min(self.rows())
    }

    fn block<'b>(
        &'b self,
        timeline: &'b Timeline,
        rows: Range<usize>,
        own: Range<usize>,
        conventions: Conventions,
    ) -> Block<'b> {
        let inputs = self.inputs.iter().map(|(name, all)| (*name, &all[rows.clone()]));
        let mut block = Block::new(timeline, self.context, inputs.collect(), conventions);
        block.own = own.start - rows.start..own.end - rows.start;
        block.first_row = rows.start;
        block
    }
}

/// The first row for which `holds`, given that it then holds for all later ones.
pub fn first_where(mut rows: Range<usize>, holds: impl Fn(usize) -> bool) -> usize {
    while !rows.is_empty() {
        let middle = rows.start + rows.len() / 2;
        if holds(middle) { rows.end = middle } else { rows.start = middle + 1 }
    }
    rows.start
}
