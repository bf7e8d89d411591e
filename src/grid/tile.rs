//! A series for each of a few cells, turned in the cache from and into maps.

use ndarray::{ArrayView2, ArrayViewMut2, Axis, aview1};

pub const CELLS: usize = 32;
/// Rows that are turned together. Copying them whole lets their cache misses overlap.
const BATCH: usize = 24;

pub struct Tile<T> {
    values: Vec<T>,
    rows: usize,
}

impl<T: Copy + Default> Tile<T> {
    fn new(rows: usize, cells: usize) -> Self {
        Tile { values: vec![T::default(); rows * cells], rows }
    }

    pub fn series(&mut self, cell: usize) -> &mut [T] {
        &mut self.values[cell * self.rows..][..self.rows]
    }

    /// `map` has time along its first axis and at most [`CELLS`] along its second.
    pub fn read<S: Copy + Default + Into<T>>(map: ArrayView2<S>) -> Self {
        let (rows, cells) = map.dim();
        let mut tile = Tile::new(rows, cells);
        if map.stride_of(Axis(1)) != 1 {
            for (cell, series) in map.columns().into_iter().enumerate() {
                series.iter().zip(tile.series(cell)).for_each(|(&from, to)| *to = from.into());
            }
            return tile;
        }
        let (mut batch, mut lines) = ([[S::default(); CELLS]; BATCH], map.outer_iter());
        for start in (0..rows).step_by(BATCH) {
            for (row, line) in batch.iter_mut().zip(&mut lines) {
                copy(line.as_slice().unwrap_or_default(), &mut row[..cells]);
            }
            for (cell, series) in (0..CELLS).zip(tile.values.chunks_mut(rows)) {
                batch.iter().zip(&mut series[start..]).for_each(|(row, to)| *to = row[cell].into());
            }
        }
        tile
    }

    fn write(&self, mut map: ArrayViewMut2<T>) {
        let (rows, cells) = map.dim();
        if map.stride_of(Axis(1)) != 1 {
            for (mut to, series) in map.columns_mut().into_iter().zip(self.values.chunks(rows)) {
                to.assign(&aview1(series));
            }
            return;
        }
        let (mut batch, mut lines) = ([[T::default(); CELLS]; BATCH], map.outer_iter_mut());
        for start in (0..rows).step_by(BATCH) {
            for (cell, series) in (0..CELLS).zip(self.values.chunks(rows)) {
                batch.iter_mut().zip(&series[start..]).for_each(|(row, &from)| row[cell] = from);
            }
            for (row, line) in batch.iter().zip(&mut lines) {
                copy(&row[..cells], line.into_slice().unwrap_or_default());
            }
        }
    }
}

/// A copy of known length is a few instructions, where any other is a call.
#[inline(always)]
fn copy<T: Copy>(from: &[T], to: &mut [T]) {
    match (from.first_chunk::<CELLS>(), to.first_chunk_mut::<CELLS>()) {
        (Some(from), Some(to)) => *to = *from,
        _ => to.copy_from_slice(from),
    }
}

/// Where a few cells' results go: straight into a map whose series are contiguous, and else into a
/// tile that is turned at the end.
pub struct Target<'a, T> {
    map: ArrayViewMut2<'a, T>,
    tile: Option<Tile<T>>,
}

impl<'a, T: Copy + Default> Target<'a, T> {
    pub fn new(map: ArrayViewMut2<'a, T>) -> Self {
        let tile = (map.stride_of(Axis(0)) != 1).then(|| Tile::new(map.nrows(), map.ncols()));
        Target { map, tile }
    }

    pub fn series(&mut self, cell: usize) -> &mut [T] {
        match &mut self.tile {
            Some(tile) => tile.series(cell),
            None => self.map.column_mut(cell).into_slice().unwrap_or_default(),
        }
    }

    pub fn finish(self) {
        if let Some(tile) = self.tile {
            tile.write(self.map);
        }
    }
}
