//! Runs of rows that fit the second-level cache, and ways to take a part of them.

use crate::fit::Plan;
use crate::simd::{dispatch, map_rows};

/// In shorter tiles, setting up each loop costs more than the first-level cache saves. Not a power
/// of two, which would make a tile's columns compete for the same lines of the cache.
pub const TILE_ROWS: usize = 1016;

/// Where a row came from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Tag {
    pub station: u32,
    pub row: u32,
    /// Its solar day, counted from 1970.
    pub day: i32,
    /// How many of the strata's edges lie at or below its clearness index.
    pub stratum: u32,
}

/// Rows of one branch.
#[derive(Clone)]
pub struct Tile {
    pub branch: usize,
    pub tags: Vec<Tag>,
    /// How many of its rows have been given no weight by [`Tile::mask`].
    masked: usize,
    /// The model's predictors, then the columns of [`Measured`].
    columns: Vec<Vec<f64>>,
    /// The last of those, as they were before any mask. Empty until then.
    unmasked: Vec<Vec<f64>>,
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
    /// What turns an error of the model's value into a residual, before robust weights.
    pub unit: &'a [f64],
}

const MEASURED_COLUMNS: usize = 6;
/// The last of them, which hold the weights.
const WEIGHT_COLUMNS: usize = 2;

impl Tile {
    pub fn len(&self) -> usize {
        self.tags.len()
    }

    pub fn predictors(&self) -> Vec<&[f64]> {
        self.columns[..self.columns.len() - MEASURED_COLUMNS].iter().map(Vec::as_slice).collect()
    }

    pub fn measured(&self) -> Measured<'_> {
        let first = self.columns.len() - MEASURED_COLUMNS;
        let [value, least, scale, reading, weight, unit] =
            std::array::from_fn(|i| &self.columns[first + i][..]);
        Measured { value, least, scale, reading, weight, unit }
    }

    /// The number of rows that a fit sees.
    pub fn fitted_rows(&self) -> usize {
        self.len() - self.masked
    }

    /// Gives the kept rows their own weights, and the others none.
    pub fn mask(&mut self, keeps: &[bool]) {
        let first = self.columns.len() - WEIGHT_COLUMNS;
        if self.unmasked.is_empty() {
            self.unmasked = self.columns[first..].to_vec();
        }
        for (column, unmasked) in self.columns[first..].iter_mut().zip(&self.unmasked) {
            dispatch!(_simd => for ((weight, &own), &keep) in column.iter_mut().zip(unmasked).zip(keeps) {
                *weight = own * f64::from(u8::from(keep));
            });
        }
        self.masked = keeps.iter().map(|&keep| u16::from(!keep)).sum::<u16>().into();
    }

    /// The model's values, held within their bounds.
    pub fn values(&self, plan: &Plan, coefficients: &[f64]) -> Vec<f64> {
        let (mut values, highest) = (vec![0.0; self.len()], plan.highest_value());
        plan.model.evaluate(plan.parameters(coefficients), &self.predictors(), &mut values);
        let least = self.measured().least;
        let [held] = map_rows!([value = values, least = least] => [value.clamp(least, highest)]);
        held
    }

    /// The sum of squares in the fit's target, with the user's weights alone.
    pub fn sum_of_squares(&self, plan: &Plan, coefficients: &[f64]) -> f64 {
        let (Measured { value, scale, weight, .. }, values) =
            (self.measured(), self.values(plan, coefficients));
        let fitted = (0..self.len()).filter(|&i| weight[i] > 0.0);
        fitted.map(|i| weight[i] * (scale[i] * (values[i] - value[i])).powi(2)).sum()
    }
}

/// Adds the `picked` rows of `columns` to `tiles`, filling up the last one if it is of this branch.
/// A new tile gets `room` rows at once, since growing it would cost more than filling it.
pub fn append(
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
            masked: 0,
            unmasked: Vec::new(),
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

fn kept_places(keeps: &[bool]) -> Vec<usize> {
    // Without a branch in the loop, since a random split would defeat its prediction.
    let (mut places, mut count) = (vec![0; keeps.len()], 0);
    for (place, &keep) in keeps.iter().enumerate() {
        places[count] = place;
        count += usize::from(keep);
    }
    places.truncate(count);
    places
}

/// The rows of `tiles`, counted through them all, that are kept, without any mask.
pub fn select<'a>(tiles: impl Iterator<Item = &'a Tile> + Clone, keeps: &[bool]) -> Vec<Tile> {
    let mut rooms = vec![0; tiles.clone().last().map_or(0, |tile| tile.branch + 1)];
    tiles.clone().for_each(|tile| rooms[tile.branch] += tile.len());
    let (mut selected, mut first) = (Vec::new(), 0);
    for tile in tiles {
        let picked = kept_places(&keeps[first..first + tile.len()]);
        let unchanged = &tile.columns[..tile.columns.len() - tile.unmasked.len()];
        let columns: Vec<&[f64]> =
            unchanged.iter().chain(&tile.unmasked).map(Vec::as_slice).collect();
        let room = (tile.branch, rooms[tile.branch].min(TILE_ROWS));
        append(&mut selected, room, &columns, &picked, |row| tile.tags[row]);
        first += tile.len();
    }
    selected
}
