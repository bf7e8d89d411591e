//! The rows of a fit, gathered from one or more stations into tiles that fit the cache.

mod tile;

use super::evidence::Evidence;
use super::objective::TILES_PER_JOB;
use super::{Fit, Plan};
use crate::error::Result;
use crate::metrics::{Comparison, Scores, score};
use crate::model::Kind;
use crate::predictors::{CLEARNESS_INDEX, GHI};
use crate::series::{Block, Conventions, Reach, Series};
use crate::shadowband::Corrected;
use crate::simd::{Column, map_rows};
use crate::sun::{DAY, SOLAR_CONSTANT};
use crate::task::{Task, in_parallel};
use tile::append;
pub use tile::{TILE_ROWS, Tag, Tile, select};

/// A station as a fit takes it.
pub struct Source<'a> {
    pub series: Series<'a>,
    pub conventions: Conventions,
    /// Rows whose weight is not above 0 are left out, though they still shape the predictors.
    pub weights: Option<&'a [f64]>,
}

#[derive(Clone, Default)]
pub struct Sample {
    /// In the order of their branches.
    pub(super) tiles: Vec<Tile>,
    /// The measured rows that lack one of this model's predictors.
    pub(super) unanswered: Vec<Tag>,
    /// The rows that were left out because their measurement is impossible.
    pub impossible_rows: usize,
    /// 1, unless rows are longer than a day.
    days_per_row: usize,
}

impl Sample {
    /// The rows that `plan` can be fitted to. `strata` are edges of the clearness index.
    pub fn gather(plan: &Plan, sources: &[Source], strata: &[f64], task: &Task) -> Result<Sample> {
        let reach = Reach::of(&plan.base.predictors());
        let mut sample = Sample { days_per_row: 1, ..Sample::default() };
        for (station, source) in sources.iter().enumerate() {
            let pick = |block: &Block, ()| sample_of(block, plan, source.weights, station, strata);
            for part in source.series.map_blocks(source.conventions, reach, (), task, pick)? {
                sample.tiles.extend(part.tiles);
                sample.unanswered.extend(part.unanswered);
                sample.impossible_rows += part.impossible_rows;
                sample.days_per_row = sample.days_per_row.max(part.days_per_row);
            }
        }
        sample.tiles.sort_by_key(|tile| tile.branch);
        Ok(sample)
    }

    /// Rows of a single branch, from the columns of a [`Tile`].
    #[cfg(test)]
    pub(super) fn from_columns(columns: &[&[f64]]) -> Sample {
        let (mut tiles, rows) = (Vec::new(), (0..columns[0].len()).collect::<Vec<_>>());
        let tag = |row| Tag { station: 0, row: row as u32, day: row as i32, stratum: 0 };
        append(&mut tiles, (0, TILE_ROWS), columns, &rows, tag);
        Sample { tiles, days_per_row: 1, ..Sample::default() }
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

    /// The rows, counted as in [`Sample::tags`], that are kept.
    pub(super) fn subset(&self, keeps: &[bool]) -> Sample {
        let tiles = select(self.tiles.iter(), keeps);
        Sample { tiles, days_per_row: self.days_per_row, ..Sample::default() }
    }

    /// Fills up the tiles, which the ends of blocks leave partly empty.
    pub(super) fn pack(&mut self) {
        self.tiles = select(self.tiles.iter(), &vec![true; self.len()]);
    }

    /// Leaves only the kept rows a weight, in place of any earlier mask. Where most rows are kept,
    /// that costs less than a [`Sample::subset`]. It does not suit robust losses, whose scale would
    /// count the masked rows.
    pub(super) fn mask(&mut self, mut keeps: &[bool]) {
        for tile in &mut self.tiles {
            let own;
            (own, keeps) = keeps.split_at(tile.len());
            tile.mask(own);
        }
    }

    pub fn evidence(&self) -> Evidence {
        let rows = self.tiles.iter().flat_map(|tile| tile.tags.iter().zip(tile.measured().weight));
        let days = rows.filter(|(_, weight)| **weight > 0.0).map(|(tag, _)| tag.day);
        Evidence::of(days, self.days_per_row)
    }

    /// In how many rows the measured diffuse is unlike anything that a band's reading could become.
    pub fn implausible_rows(&self, kind: Kind) -> usize {
        if kind == Kind::Separation {
            return 0;
        }
        let factors = self.tiles.iter().flat_map(|tile| tile.measured().value);
        factors.filter(|factor| !(0.3..3.0).contains(*factor)).count()
    }

    /// The scores of these coefficients in the fit's target, without weights.
    pub fn scores(&self, plan: &Plan, coefficients: &[f64]) -> Scores {
        let in_target = |tile: &Tile| {
            let (measured, values) = (tile.measured(), tile.values(plan, coefficients));
            map_rows!([value = values, observed = measured.value, scale = measured.scale] => {
                [scale * observed, scale * value]
            })
        };
        let job = |tiles: &[Tile]| tiles.iter().map(in_target).collect::<Vec<_>>();
        let tiles = in_parallel(self.tiles.chunks(TILES_PER_JOB), job).into_iter().flatten();
        let (observed, estimated): (Vec<_>, Vec<_>) = tiles.map(|[a, b]| (a, b)).unzip();
        score(&observed.concat(), &estimated.concat(), None, !plan.options.in_irradiance)
    }

    /// The fit's scores, and for each source the robust weight of each row; NaN if it was not used.
    pub fn scores_and_weights(
        &self,
        plan: &Plan,
        fit: &Fit,
        sources: &[Source],
    ) -> (Scores, Vec<Vec<f64>>) {
        rayon_core::join(
            || self.scores(plan, &fit.coefficients),
            || self.scatter(&fit.weights, sources),
        )
    }

    fn scatter(&self, weights: &[Vec<f64>], sources: &[Source]) -> Vec<Vec<f64>> {
        let mut stations: Vec<_> =
            sources.iter().map(|source| vec![f64::NAN; source.series.rows()]).collect();
        for (tile, weights) in self.tiles.iter().zip(weights) {
            for (row, tag) in tile.tags.iter().enumerate() {
                stations[tag.station as usize][tag.row as usize] =
                    *weights.get(row).unwrap_or(&1.0);
            }
        }
        stations
    }
}

fn sample_of(
    block: &Block,
    plan: &Plan,
    weights: Option<&[f64]>,
    station: usize,
    strata: &[f64],
) -> Sample {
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
    let mut picked = vec![Vec::new(); plan.branches.len()];
    for row in block.own.clone().filter(|&row| usable[row] > 0.0) {
        let branch = if picked.len() > 1 {
            plan.model.branch_of(&plan.base.constants, &columns, row)
        } else {
            0
        };
        picked[branch].push(row);
    }
    // A table's cells are fitted to the values themselves, so that least squares gives their mean.
    let is_table = plan.is_table();
    let [unit] = map_rows!([scale = scale, weight = weight] => {
        [if is_table { weight.sqrt() } else { scale * weight.sqrt() }]
    });
    columns.extend([&value[..], &least, &scale, &reading, weight, &unit]);

    let mut day_of = vec![0; block.rows()];
    let (timeline, longitude) = (block.timeline, block.context.site.longitude);
    for rows in block.days() {
        let day = timeline.ephemeris.solar_day(timeline.rows.time[rows.start], longitude);
        day_of[rows].fill(day as i32);
    }
    // Strata take one solar constant, whichever the model has, so that all get the same splits.
    let (clearness, to_usual) =
        (block.get(&CLEARNESS_INDEX), block.conventions.solar_constant / SOLAR_CONSTANT);
    let tag = |row: usize| Tag {
        station: station as u32,
        row: (block.first_row + row) as u32,
        day: day_of[row],
        stratum: strata.iter().filter(|&&edge| edge <= to_usual * clearness[row]).count() as u32,
    };
    let days_per_row = (timeline.step / DAY).round() as usize;
    let mut sample = Sample { days_per_row, ..Sample::default() };
    for (branch, rows) in picked.iter().enumerate() {
        append(&mut sample.tiles, (branch, rows.len().min(TILE_ROWS)), &columns, rows, tag);
    }
    for row in block.own.clone().filter(|&row| weight[row] > 0.0 && usable[row].is_nan()) {
        if comparison.dhi[row].is_finite() {
            sample.unanswered.push(tag(row));
        }
        sample.impossible_rows += usize::from(comparison.dhi[row].is_infinite());
    }
    sample
}
