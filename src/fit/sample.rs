//! The rows of a fit, gathered from one or more stations into tiles that fit the first-level cache.

use super::Plan;
use super::objective::TILES_PER_JOB;
use crate::error::Result;
use crate::metrics::{Comparison, Scores, score};
use crate::model::Kind;
use crate::predictors::{CLEARNESS_INDEX, GHI};
use crate::series::{Block, Conventions, Reach, Series, Symptoms};
use crate::shadowband::Corrected;
use crate::simd::{Column, map_rows};
use crate::task::{Task, in_parallel};

pub const TILE_ROWS: usize = 512;

/// A station as a fit takes it.
pub struct Source<'a> {
    pub series: Series<'a>,
    pub conventions: Conventions,
    /// Rows whose weight is not above 0 are left out, though they still shape the predictors.
    pub weights: Option<&'a [f64]>,
}

/// Where a row came from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Tag {
    pub station: u32,
    pub row: u32,
    /// The first row of its solar day, which a block always holds.
    pub day: u32,
    /// How many of the strata's edges lie at or below its clearness index.
    pub stratum: u32,
}

/// Rows of one branch.
pub struct Tile {
    pub branch: usize,
    pub tags: Vec<Tag>,
    /// The model's predictors, then the columns of [`Measured`].
    columns: Vec<Vec<f64>>,
}

#[derive(Clone, Copy)]
pub struct Measured<'a> {
    /// The value that the model should give.
    pub value: &'a [f64],
    /// The least value that the model is allowed.
    pub least: &'a [f64],
    /// What turns a value into the fit's target.
    pub scale: &'a [f64],
    /// What turns a value into DHI.
    pub reading: &'a [f64],
    pub weight: &'a [f64],
}

const MEASURED_COLUMNS: usize = 5;

impl Tile {
    pub fn len(&self) -> usize {
        self.tags.len()
    }

    pub fn predictors(&self) -> Vec<&[f64]> {
        self.columns[..self.columns.len() - MEASURED_COLUMNS].iter().map(Vec::as_slice).collect()
    }

    pub fn measured(&self) -> Measured<'_> {
        let first = self.columns.len() - MEASURED_COLUMNS;
        let [value, least, scale, reading, weight] =
            std::array::from_fn(|i| &self.columns[first + i][..]);
        Measured { value, least, scale, reading, weight }
    }
}

/// Adds the `picked` rows of `columns` to `tiles`, filling up the last one if it is of this branch.
/// A new tile gets `room` rows at once, since growing it would cost more than filling it.
fn append(
    tiles: &mut Vec<Tile>,
    (branch, room): (usize, usize),
    columns: &[&[f64]],
    mut picked: &[usize],
    tag: impl Fn(usize) -> Tag,
) {
    while !picked.is_empty() {
        let open = tiles.pop_if(|tile| tile.branch == branch && tile.len() < TILE_ROWS);
        let mut tile = open.unwrap_or_else(|| Tile {
            branch,
            tags: Vec::with_capacity(room),
            columns: columns.iter().map(|_| Vec::with_capacity(room)).collect(),
        });
        let now;
        (now, picked) = picked.split_at(picked.len().min(TILE_ROWS - tile.len()));
        tile.tags.extend(now.iter().map(|&row| tag(row)));
        for (target, &source) in tile.columns.iter_mut().zip(columns) {
            target.extend(now.iter().map(move |&row| source[row]));
        }
        tiles.push(tile);
    }
}

#[derive(Default)]
pub struct Sample {
    /// In the order of their branches.
    pub(super) tiles: Vec<Tile>,
    /// For each station that was gathered.
    pub symptoms: Vec<Symptoms>,
}

impl Sample {
    /// The rows that `plan` can be fitted to. `strata` are edges of the clearness index.
    pub fn gather(plan: &Plan, sources: &[Source], strata: &[f64], task: &Task) -> Result<Sample> {
        let reach = Reach::of(&plan.base.predictors());
        let (mut tiles, mut symptoms) = (Vec::new(), Vec::new());
        for (station, source) in sources.iter().enumerate() {
            let pick = |block: &Block, ()| {
                (tiles_of(block, plan, source.weights, station, strata), Symptoms::of(block))
            };
            let blocks = source.series.map_blocks(source.conventions, reach, (), task, pick)?;
            symptoms.push(blocks.iter().map(|block| block.1).sum());
            tiles.extend(blocks.into_iter().flat_map(|block| block.0));
        }
        tiles.sort_by_key(|tile| tile.branch);
        Ok(Sample { tiles, symptoms })
    }

    /// Rows of a single branch, from the columns of a [`Tile`].
    #[cfg(test)]
    pub(super) fn from_columns(columns: &[&[f64]]) -> Sample {
        let (mut tiles, rows) = (Vec::new(), (0..columns[0].len()).collect::<Vec<_>>());
        let tag = |row| Tag { station: 0, row: row as u32, day: 0, stratum: 0 };
        append(&mut tiles, (0, TILE_ROWS), columns, &rows, tag);
        Sample { tiles, symptoms: Vec::new() }
    }

    pub fn len(&self) -> usize {
        self.tiles.iter().map(Tile::len).sum()
    }

    pub fn is_empty(&self) -> bool {
        self.tiles.is_empty()
    }

    pub(super) fn tags(&self) -> impl Iterator<Item = &Tag> {
        self.tiles.iter().flat_map(|tile| &tile.tags)
    }

    /// The rows, counted as in [`Sample::tags`], for which `keep` holds.
    pub(super) fn subset(&self, keep: impl Fn(usize) -> bool) -> Sample {
        let mut rooms = vec![0; self.tiles.last().map_or(0, |tile| tile.branch + 1)];
        self.tiles.iter().for_each(|tile| rooms[tile.branch] += tile.len());
        let (mut tiles, mut first, mut picked) = (Vec::new(), 0, [0; TILE_ROWS]);
        for tile in &self.tiles {
            // Without a branch in the loop, since a random split would defeat its prediction.
            let mut count = 0;
            for row in 0..tile.len() {
                picked[count] = row;
                count += usize::from(keep(first + row));
            }
            let columns: Vec<&[f64]> = tile.columns.iter().map(Vec::as_slice).collect();
            append(
                &mut tiles,
                (tile.branch, rooms[tile.branch].min(TILE_ROWS)),
                &columns,
                &picked[..count],
                |row| tile.tags[row],
            );
            first += tile.len();
        }
        Sample { tiles, symptoms: Vec::new() }
    }

    /// How many measured values no instrument in order would give.
    pub fn implausible_rows(&self, kind: Kind) -> usize {
        let plausible = if kind == Kind::Separation { -0.1..1.5 } else { 0.3..3.0 };
        let values = self.tiles.iter().flat_map(|tile| tile.measured().value);
        values.filter(|value| !plausible.contains(*value)).count()
    }

    /// The scores of these coefficients in the fit's target, without weights.
    pub fn scores(&self, plan: &Plan, coefficients: &[f64]) -> Scores {
        let highest = plan.base.model.spec().kind.bounds().1;
        let in_target = |tile: &Tile| {
            let (measured, mut values) = (tile.measured(), vec![0.0; tile.len()]);
            plan.model.evaluate(plan.parameters(coefficients), &tile.predictors(), &mut values);
            map_rows!([
                value = values,
                observed = measured.value,
                least = measured.least,
                scale = measured.scale,
            ] => [scale * observed, scale * value.clamp(least, highest)])
        };
        let job = |tiles: &[Tile]| tiles.iter().map(in_target).collect::<Vec<_>>();
        let tiles = in_parallel(self.tiles.chunks(TILES_PER_JOB), job).into_iter().flatten();
        let (observed, estimated): (Vec<_>, Vec<_>) = tiles.map(|[a, b]| (a, b)).unzip();
        score(&observed.concat(), &estimated.concat(), None, !plan.options.in_irradiance)
    }

    /// Writes the weights of a [`super::Fit`] to the rows of each station that they belong to.
    pub fn scatter(&self, weights: &[Vec<f64>], stations: &mut [Vec<f64>]) {
        for (tile, weights) in self.tiles.iter().zip(weights) {
            for (row, tag) in tile.tags.iter().enumerate() {
                stations[tag.station as usize][tag.row as usize] =
                    *weights.get(row).unwrap_or(&1.0);
            }
        }
    }
}

fn tiles_of(
    block: &Block,
    plan: &Plan,
    weights: Option<&[f64]>,
    station: usize,
    strata: &[f64],
) -> Vec<Tile> {
    let (spec, comparison) = (plan.base.model.spec(), Comparison::of(block));
    let reading = block.get(spec.kind.reading());
    let predictors: Vec<Column> = if !plan.options.adapt {
        plan.base.inputs(block)
    } else if spec.kind == Kind::Shadowband {
        vec![Corrected::of(block, &plan.base).factor.into(), reading.clone()]
    } else {
        vec![plan.base.predict_on(block).into(), reading.clone()]
    };
    let in_irradiance = plan.options.in_irradiance;
    let [value, scale] = map_rows!([dhi = comparison.dhi, reading = reading, ghi = block.get(&GHI)] => {
        [dhi / reading, if in_irradiance { reading } else { reading / ghi }]
    });
    let least = match spec.kind {
        Kind::Separation => comparison.least_fraction,
        Kind::Shadowband => vec![spec.kind.bounds().0; block.rows()],
    };
    let all_one = vec![1.0; block.rows()];
    let weight = weights.map_or(&all_one[..], |all| &all[block.first_row..][..block.rows()]);

    // Multiplying by 0 carries any NaN or infinity of a needed column into `usable`.
    let [mut usable] = map_rows!([w = weight, a = value, b = scale] => [w + 0.0 * (a + b)]);
    for (input, column) in predictors.iter().enumerate() {
        if !plan.model.spec().is_optional(input) {
            [usable] = map_rows!([usable = usable, x = column] => [usable + 0.0 * x]);
        }
    }

    let mut columns: Vec<&[f64]> = predictors.iter().map(|column| &column[..]).collect();
    let mut picked = vec![Vec::new(); plan.model.branches().len().max(1)];
    for row in block.own.clone().filter(|&row| usable[row] > 0.0) {
        let branch = if picked.len() > 1 {
            plan.model.branch_of(&plan.base.constants, &columns, row)
        } else {
            0
        };
        picked[branch].push(row);
    }
    columns.extend([&value[..], &least, &scale, &reading, weight]);

    let mut day_of = vec![0; block.rows()];
    block.days().for_each(|day| day_of[day.clone()].fill((block.first_row + day.start) as u32));
    let clearness = block.get(&CLEARNESS_INDEX);
    let tag = |row: usize| Tag {
        station: station as u32,
        row: (block.first_row + row) as u32,
        day: day_of[row],
        stratum: strata.iter().filter(|&&edge| edge <= clearness[row]).count() as u32,
    };
    let mut tiles = Vec::new();
    for (branch, rows) in picked.iter().enumerate() {
        append(&mut tiles, (branch, rows.len().min(TILE_ROWS)), &columns, rows, tag);
    }
    tiles
}
