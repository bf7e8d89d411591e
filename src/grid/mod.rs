//! Many places on the same stamps.
//!
//! Time is cut into spans, each with one [`Timeline`] that all cells share, and the cells into tiles
//! narrow enough to be turned in the cache from a map for each time to a series for each cell.

mod tile;

use std::mem::replace;
use std::ops::Range;

use ndarray::{ArrayView2, ArrayViewMut2, Axis};

use self::tile::{Target, Tile};
use crate::error::Result;
use crate::flag::{IMPOSSIBLE, MISSING, when};
use crate::gate::limits::{LOWEST, Trust, impossible_rows, is_code};
use crate::model::Set;
use crate::separation::{multiscale::Interval, split_within};
use crate::series::{Block, Context, Conventions, Reach, Stamps, Timeline};
use crate::simd::dispatch;
use crate::sun::{DAY, Sun};
use crate::task::{Task, in_parallel};

const SPAN_ROWS: usize = 744;
/// A span is at least this many times as long as its halo on one side.
const SPAN_TO_HALO: usize = 12;
/// An apparent solar day lasts up to half a minute more than a mean one.
const LONGEST_DAY: f64 = DAY + 60.0;

/// The types in which grids are stored. The arithmetic is always in `f64`.
pub trait Stored: Copy + Default + Send + Sync + Into<f64> {
    fn narrowed(value: f64) -> Self;

    /// Fills the maps. Called this way, the generic code is compiled and optimised in this crate.
    fn separate(grid: &Grid<Self>, maps: Maps<Self>, task: &Task) -> Result<Tally>;
}

impl Stored for f32 {
    fn narrowed(value: f64) -> f32 {
        value as f32
    }

    fn separate(grid: &Grid<f32>, maps: Maps<f32>, task: &Task) -> Result<Tally> {
        grid.separate(maps, task)
    }
}

impl Stored for f64 {
    fn narrowed(value: f64) -> f64 {
        value
    }

    fn separate(grid: &Grid<f64>, maps: Maps<f64>, task: &Task) -> Result<Tally> {
        grid.separate(maps, task)
    }
}

/// The first rows of [`Grid::places`]: latitude, longitude, altitude and the index of the set.
pub const PLACE: usize = 4;

pub struct Grid<'a, T> {
    pub stamps: Stamps<'a>,
    /// Time along the first axis and cells along the second, in any order in memory.
    pub ghi: ArrayView2<'a, T>,
    /// What else a formula takes, by name; each has the shape of `ghi`.
    pub columns: &'a [(&'a str, ArrayView2<'a, f64>)],
    /// From the unit of `ghi` to W/m², or to J/m² if it is `summed`.
    pub factor: f64,
    /// Whether values are sums over their intervals.
    pub summed: bool,
    pub trust: Trust,
    /// The rows to answer for. The others only lend their values.
    pub own: Range<usize>,
    /// What the cells share of their place.
    pub context: &'a Context,
    /// A column for each cell. The months' turbidity and aerosol depth may follow [`PLACE`].
    pub places: ArrayView2<'a, f64>,
    pub sets: &'a [(&'a Set, Conventions, Option<Interval>)],
    /// False where the caller has a thread for each core already.
    pub parallel: bool,
}

/// The own rows by the cells, for each component and bound, and for the flags.
pub struct Maps<'a, T> {
    pub components: Vec<ArrayViewMut2<'a, T>>,
    pub flags: ArrayViewMut2<'a, u16>,
}

/// The values that were set aside as missing.
#[derive(Default, serde::Serialize)]
pub struct Tally {
    impossible: usize,
    infinite: usize,
}

impl std::iter::Sum for Tally {
    fn sum<I: Iterator<Item = Tally>>(parts: I) -> Tally {
        parts.fold(Tally::default(), |a, b| Tally {
            impossible: a.impossible + b.impossible,
            infinite: a.infinite + b.infinite,
        })
    }
}

impl<T> Maps<'_, T> {
    /// Pieces of at most `length` along `axis`, each with its place there.
    fn cut(&mut self, axis: Axis, length: usize) -> Vec<(Range<usize>, Maps<'_, T>)> {
        let mut components: Vec<_> =
            self.components.iter_mut().map(|map| map.axis_chunks_iter_mut(axis, length)).collect();
        let pieces = self.flags.axis_chunks_iter_mut(axis, length).enumerate();
        pieces
            .map(|(piece, flags)| {
                let components = components.iter_mut().filter_map(Iterator::next).collect();
                (piece * length..piece * length + flags.len_of(axis), Maps { components, flags })
            })
            .collect()
    }
}

pub fn reach_of<'a>(sets: impl Iterator<Item = &'a Set>) -> Reach {
    Reach::of(&sets.flat_map(Set::predictors).collect::<Vec<_>>())
}

/// `own` and the rows on which it can depend, at any longitude.
fn with_halo(stamps: &Stamps, own: Range<usize>, reach: Reach) -> Range<usize> {
    if reach == Reach::ROW {
        return own;
    }
    let day = if reach.day { LONGEST_DAY } else { 0.0 };
    let first = stamps.first_from(stamps.middle(own.start) - day - reach.before);
    let last = stamps.first_from(stamps.middle(own.end - 1) + day + reach.after);
    first.saturating_sub(1)..(last + 2).min(stamps.ticks.len())
}

/// The most rows, on either side, on which any row depends.
pub fn overlap(stamps: &Stamps, reach: Reach) -> usize {
    let around = |row| {
        let rows = with_halo(stamps, row..row + 1, reach);
        (row - rows.start).max(rows.end - 1 - row)
    };
    (0..stamps.ticks.len()).map(around).max().unwrap_or(0)
}

/// A run of rows, halo included, with what every cell shares there.
struct Span<'a> {
    timeline: Timeline<'a>,
    rows: Range<usize>,
    /// Counted from the first of `rows`.
    own: Range<usize>,
    /// What divides each row's value to give W/m², if anything does.
    divisors: Option<Vec<f64>>,
}

impl Span<'_> {
    /// To W/m². Codes for missing data stay as they are, to be found impossible.
    fn divide(&self, ghi: &mut [f64]) {
        let Some(divisors) = &self.divisors else { return };
        let may_have_codes = ghi.iter().fold(false, |found, &value| found | (value < LOWEST));
        let rows = ghi.iter_mut().zip(divisors);
        if may_have_codes {
            rows.filter(|(value, _)| !is_code(**value)).for_each(|(value, by)| *value /= by);
        } else {
            rows.for_each(|(value, by)| *value /= by);
        }
    }
}

fn part<'a, T>(
    map: ArrayView2<'a, T>,
    rows: &Range<usize>,
    cells: &Range<usize>,
) -> ArrayView2<'a, T> {
    map.slice_axis_move(Axis(0), rows.clone().into()).slice_axis_move(Axis(1), cells.clone().into())
}

impl<'a, T: Stored> Grid<'a, T> {
    fn separate(&self, mut maps: Maps<T>, task: &Task) -> Result<Tally> {
        let (stamps, ephemeris) = (&self.stamps, self.stamps.ephemeris()?);
        let reach = reach_of(self.sets.iter().map(|(set, ..)| *set));
        let spans = maps.cut(Axis(0), SPAN_ROWS.max(SPAN_TO_HALO * overlap(stamps, reach)));
        self.sum_over(spans, |(place, mut maps)| {
            let own = self.own.start + place.start..self.own.start + place.end;
            let rows = with_halo(stamps, own.clone(), reach);
            let divisor = |row| if self.summed { stamps.length(row) } else { 1.0 } / self.factor;
            let divisors: Vec<f64> = rows.clone().map(divisor).collect();
            let span = Span {
                timeline: Timeline::new(stamps, rows.clone(), &ephemeris),
                own: own.start - rows.start..own.end - rows.start,
                divisors: divisors.iter().any(|&divisor| divisor != 1.0).then_some(divisors),
                rows,
            };
            self.sum_over(maps.cut(Axis(1), tile::CELLS), |(cells, maps)| {
                task.check()?;
                Ok(self.fill_tile(&span, cells, maps))
            })
        })
    }

    /// A cell's place, and the index of its set; `None` for a cell that is nowhere on Earth.
    fn cell(&self, cell: usize) -> Option<(Context, usize)> {
        let (place, mut context) = (self.places.column(cell), self.context.clone());
        context.site.latitude = place[0];
        context.site.longitude = place[1];
        context.site.altitude = place[2];
        [context.linke_turbidity, context.aerosol] = [PLACE, PLACE + 12].map(|first| {
            (place.len() >= first + 12).then(|| std::array::from_fn(|month| place[first + month]))
        });
        (place[0].is_finite() && place[1].is_finite()).then_some((context, place[3] as usize))
    }

    fn sum_over<J: Send>(
        &self,
        jobs: Vec<J>,
        work: impl Fn(J) -> Result<Tally> + Send + Sync,
    ) -> Result<Tally> {
        if self.parallel {
            in_parallel(jobs, work).into_iter().sum()
        } else {
            jobs.into_iter().map(work).sum()
        }
    }

    fn fill_tile(&self, span: &Span, cells: Range<usize>, maps: Maps<T>) -> Tally {
        let mut ghi = Tile::read(part(self.ghi, &span.rows, &cells));
        let read = |(name, map): &(&'a str, ArrayView2<f64>)| {
            (*name, Tile::read(part(map.view(), &span.rows, &cells)))
        };
        let mut columns: Vec<(&str, Tile<f64>)> = self.columns.iter().map(read).collect();
        let mut components: Vec<_> = maps.components.into_iter().map(Target::new).collect();
        let mut flags = Target::new(maps.flags);
        let (mut tally, mut latitude) = (Tally::default(), Latitude::default());

        for (lane, cell) in cells.enumerate() {
            let Some((context, set)) = self.cell(cell) else {
                components.iter_mut().for_each(|map| map.series(lane).fill(T::narrowed(f64::NAN)));
                flags.series(lane).fill(MISSING);
                continue;
            };
            let (set, conventions, ref interval) = self.sets[set];
            let ghi = ghi.series(lane);
            span.divide(ghi);
            let sun = latitude.sun(&span.timeline, &context, conventions);
            let block = Block::new(&span.timeline, &context, vec![("ghi", ghi)], conventions);
            let set_aside = impossible_rows(&block.with_sun(sun.clone()), self.trust);
            let set_aside: Vec<(usize, f64)> =
                set_aside.into_iter().map(|row| (row, replace(&mut ghi[row], f64::NAN))).collect();

            let mut inputs = vec![("ghi", &*ghi)];
            inputs.extend(columns.iter_mut().map(|(name, tile)| (*name, &*tile.series(lane))));
            let mut block = Block::new(&span.timeline, &context, inputs, conventions).with_sun(sun);
            block.own = span.own.clone();
            let (parts, bounds) = split_within(&block, set, interval.as_ref());
            let columns = parts.columns().into_iter().chain(bounds.iter().map(Vec::as_slice));
            for (map, column) in components.iter_mut().zip(columns) {
                narrow(&column[span.own.clone()], map.series(lane));
            }
            let flags = flags.series(lane);
            flags.copy_from_slice(&parts.flag[span.own.clone()]);
            for (row, value) in set_aside.into_iter().filter(|(row, _)| span.own.contains(row)) {
                flags[row - span.own.start] |= when(value.is_finite(), IMPOSSIBLE);
                tally.impossible += usize::from(value.is_finite());
                tally.infinite += usize::from(value.is_infinite());
            }
        }

        components.into_iter().for_each(Target::finish);
        flags.finish();
        tally
    }
}

fn narrow<T: Stored>(values: &[f64], stored: &mut [T]) {
    dispatch!(_simd => {
        for (stored, &value) in stored.iter_mut().zip(values) {
            *stored = T::narrowed(value);
        }
    })
}

/// The sunsets at the latitude of the last cell, which the next one mostly shares.
#[derive(Default)]
struct Latitude {
    degrees: Option<f64>,
    sunsets: Vec<f64>,
}

impl Latitude {
    fn sun(&mut self, timeline: &Timeline, context: &Context, conventions: Conventions) -> Sun {
        if timeline.geometry_pieces().is_some() {
            return Block::new(timeline, context, Vec::new(), conventions).sun().clone();
        }
        let site = &context.site;
        if self.degrees.replace(site.latitude) != Some(site.latitude) {
            self.sunsets = Sun::sunsets(&timeline.rows, site.latitude);
        }
        Sun::setting_at(&self.sunsets, &timeline.rows, site)
    }
}
