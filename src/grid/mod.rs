//! Many places on the same stamps.
//!
//! Time is cut into spans, each with one [`Timeline`] that all cells share, and the cells into tiles
//! narrow enough to be turned in the cache from a map for each time to a series for each cell.

mod tile;

use std::ops::Range;

use ndarray::{ArrayView2, ArrayViewMut2, Axis};

use self::tile::Tile;
use crate::error::Result;
use crate::flag::MISSING;
use crate::model::Set;
use crate::separation::{multiscale::Interval, split_within};
use crate::series::{Block, Context, Conventions, Reach, Stamps, Symptoms, Timeline};
use crate::sun::DAY;
use crate::task::{Task, in_parallel};

const SPAN_ROWS: usize = 744;
/// A span is at least this many times as long as its halo on one side.
const SPAN_TO_HALO: usize = 12;
/// An apparent solar day lasts up to half a minute more than a mean one.
const LONGEST_DAY: f64 = DAY + 60.0;

/// The types in which grids are stored. The arithmetic is always in `f64`.
pub trait Stored: Copy + Default + Send + Sync + Into<f64> {
    fn narrowed(value: f64) -> Self;
}

impl Stored for f32 {
    fn narrowed(value: f64) -> f32 {
        value as f32
    }
}

impl Stored for f64 {
    fn narrowed(value: f64) -> f64 {
        value
    }
}

/// A cell's place, and the index of its set; `None` for a cell that is nowhere on Earth.
pub type Cell = Option<(Context, usize)>;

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
    /// The rows to answer for. The others only lend their values.
    pub own: Range<usize>,
    pub cell: &'a (dyn Fn(usize) -> Cell + Sync),
    pub sets: &'a [(&'a Set, Conventions, Option<Interval>)],
    /// False where the caller has a thread for each core already.
    pub parallel: bool,
}

/// The own rows by the cells, for each component and bound, and for the flags.
pub struct Maps<'a, T> {
    pub components: Vec<ArrayViewMut2<'a, T>>,
    pub flags: ArrayViewMut2<'a, u16>,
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

fn part<'a, T>(
    map: ArrayView2<'a, T>,
    rows: &Range<usize>,
    cells: &Range<usize>,
) -> ArrayView2<'a, T> {
    map.slice_axis_move(Axis(0), rows.clone().into()).slice_axis_move(Axis(1), cells.clone().into())
}

impl<'a, T: Stored> Grid<'a, T> {
    pub fn separate(&self, mut maps: Maps<T>, task: &Task) -> Result<Symptoms> {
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

    fn sum_over<J: Send>(
        &self,
        jobs: Vec<J>,
        work: impl Fn(J) -> Result<Symptoms> + Send + Sync,
    ) -> Result<Symptoms> {
        if self.parallel {
            in_parallel(jobs, work).into_iter().sum()
        } else {
            jobs.into_iter().map(work).sum()
        }
    }

    fn fill_tile(&self, span: &Span, cells: Range<usize>, mut maps: Maps<T>) -> Symptoms {
        let mut ghi = Tile::read(part(self.ghi, &span.rows, &cells));
        let read = |(name, map): &(&'a str, ArrayView2<f64>)| {
            (*name, Tile::read(part(map.view(), &span.rows, &cells)))
        };
        let mut columns: Vec<(&str, Tile<f64>)> = self.columns.iter().map(read).collect();
        let rows = span.own.len();
        let mut components = vec![Tile::new(rows, cells.len()); maps.components.len()];
        let mut flags = Tile::new(rows, cells.len());

        let fill = |(lane, cell): (usize, usize)| {
            let Some((context, set)) = (self.cell)(cell) else {
                components
                    .iter_mut()
                    .for_each(|tile| tile.series(lane).fill(T::narrowed(f64::NAN)));
                flags.series(lane).fill(MISSING);
                return Symptoms::default();
            };
            let (set, conventions, ref interval) = self.sets[set];
            let ghi = ghi.series(lane);
            for (value, divisor) in ghi.iter_mut().zip(span.divisors.iter().flatten()) {
                *value /= divisor;
            }
            let mut inputs = vec![("ghi", &*ghi)];
            inputs.extend(columns.iter_mut().map(|(name, tile)| (*name, &*tile.series(lane))));
            let mut block = Block::new(&span.timeline, &context, inputs, conventions);
            block.own = span.own.clone();
            let (parts, bounds) = split_within(&block, set, interval.as_ref());
            let columns = parts.columns().into_iter().chain(bounds.iter().map(Vec::as_slice));
            for (tile, column) in components.iter_mut().zip(columns) {
                for (stored, &value) in tile.series(lane).iter_mut().zip(&column[span.own.clone()])
                {
                    *stored = T::narrowed(value);
                }
            }
            flags.series(lane).copy_from_slice(&parts.flag[span.own.clone()]);
            Symptoms::of(&block)
        };
        let symptoms = cells.enumerate().map(fill).sum();

        for (tile, map) in components.iter().zip(&mut maps.components) {
            tile.write(map.view_mut());
        }
        flags.write(maps.flags);
        symptoms
    }
}
