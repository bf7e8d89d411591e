//! A run of rows at one place, whose predictors are computed once, on demand.

use std::cell::{OnceCell, RefCell};
use std::ops::Range;

use ndarray::ArrayViewMut2;

use super::{Context, Conventions, Predictor, Timeline, first_where};
use crate::simd::Column;
use crate::sun::airmass::{SEA_LEVEL_PRESSURE, pressure_ratio};
use crate::sun::{Shade, Sun, Track};

pub struct Block<'a> {
    pub timeline: &'a Timeline<'a>,
    pub context: &'a Context,
    pub conventions: Conventions,
    /// The rows that this block answers for: whole solar days. The others are its halo.
    pub own: Range<usize>,
    /// Where the block's first row, halo included, stands in the series.
    pub first_row: usize,
    inputs: Vec<(&'a str, &'a [f64])>,
    sun: OnceCell<Sun>,
    fine_sun: OnceCell<Sun>,
    shade: OnceCell<Shade>,
    columns: RefCell<Vec<(&'static str, Column)>>,
}

impl<'a> Block<'a> {
    /// A block that answers for all the rows of `timeline`.
    pub fn new(
        timeline: &'a Timeline<'a>,
        context: &'a Context,
        inputs: Vec<(&'a str, &'a [f64])>,
        conventions: Conventions,
    ) -> Self {
        Block {
            timeline,
            context,
            conventions,
            own: 0..timeline.rows.time.len(),
            first_row: 0,
            inputs,
            sun: OnceCell::new(),
            fine_sun: OnceCell::new(),
            shade: OnceCell::new(),
            columns: RefCell::default(),
        }
    }

    /// The same block, whose [`Block::sun`] is known already.
    pub fn with_sun(self, sun: Sun) -> Self {
        Block { sun: sun.into(), ..self }
    }

    /// The number of rows, halo included.
    pub fn rows(&self) -> usize {
        self.timeline.rows.time.len()
    }

    /// A column as the user gave it.
    pub fn input(&self, name: &str) -> Option<&'a [f64]> {
        self.inputs.iter().find(|(known, _)| *known == name).map(|(_, values)| *values)
    }

    /// A column as the user gave it, or `absent` in every row.
    pub fn input_or(&self, name: &str, absent: f64) -> Vec<f64> {
        self.input(name).map_or_else(|| vec![absent; self.rows()], <[f64]>::to_vec)
    }

    /// Pressure over that at sea level: measured where it is plausible, else from the altitude.
    pub fn pressure_ratio(&self) -> Vec<f64> {
        let standard = pressure_ratio(self.context.site.altitude);
        let ratio = |pressure: &f64| {
            let ratio = pressure / SEA_LEVEL_PRESSURE;
            if (0.25..1.25).contains(&ratio) { ratio } else { standard }
        };
        match self.input("pressure") {
            Some(pressure) => pressure.iter().map(ratio).collect(),
            None => vec![standard; self.rows()],
        }
    }

    pub fn get(&self, predictor: &Predictor) -> Column {
        if let Some((_, column)) = self.columns.borrow().iter().find(|(n, _)| *n == predictor.name)
        {
            return column.clone();
        }
        let column = (predictor.compute)(self);
        self.keep(predictor, column.clone());
        column
    }

    /// Stores a predictor that was computed along with another.
    pub fn keep(&self, predictor: &Predictor, column: Column) {
        self.columns.borrow_mut().push((predictor.name, column));
    }

    pub fn sun(&self) -> &Sun {
        self.sun.get_or_init(|| {
            let (timeline, site) = (self.timeline, &self.context.site);
            match timeline.geometry_pieces() {
                None => Sun::over(&timeline.rows, site),
                Some(pieces) => Sun::over(pieces, site).joined(
                    pieces,
                    &timeline.rows,
                    site,
                    timeline.is_daily_or_longer(),
                ),
            }
        })
    }

    /// Each row as equal pieces of at most 15 minutes, and the sun over each.
    pub fn fine_sun(&self) -> (&Track, &Sun) {
        match self.timeline.fine_pieces() {
            None => (&self.timeline.rows, self.sun()),
            Some(track) => {
                (track, self.fine_sun.get_or_init(|| Sun::over(track, &self.context.site)))
            }
        }
    }

    /// What the site's horizon hides of each row's sun; `None` without a horizon.
    pub fn shade(&self) -> Option<&Shade> {
        let (horizon, site) = (self.context.horizon.as_ref()?, &self.context.site);
        Some(self.shade.get_or_init(|| match self.timeline.geometry_pieces() {
            None => horizon.shade(&self.timeline.rows, self.sun(), site),
            Some(pieces) => {
                let sun = Sun::over(pieces, site);
                horizon.shade(pieces, &sun, site).joined(&sun, self.rows())
            }
        }))
    }

    /// The rows of each day of apparent solar time. A row belongs to the day of its middle.
    pub fn days(&self) -> impl Iterator<Item = Range<usize>> {
        let Timeline { ephemeris, rows, .. } = self.timeline;
        let day_of = |row: usize| ephemeris.solar_day(rows.time[row], self.context.site.longitude);
        let mut start = 0;
        std::iter::from_fn(move || {
            let day = (start < self.rows()).then(|| day_of(start))?;
            // Widening the search step by step keeps it short where a day has few rows.
            let mut span = 32;
            while start + span < self.rows() && day_of(start + span) <= day {
                span *= 8;
            }
            let candidates = start + 1..(start + span).min(self.rows());
            let end = first_where(candidates, |row| day_of(row) > day);
            Some(std::mem::replace(&mut start, end)..end)
        })
    }

    /// Copies the block's own rows of each column into its part of the output.
    pub fn write<'c, T: Copy + 'c>(
        &self,
        columns: impl IntoIterator<Item = &'c [T]>,
        mut output: ArrayViewMut2<T>,
    ) {
        for (column, mut target) in columns.into_iter().zip(output.rows_mut()) {
            let target = target.as_slice_mut().expect("each quantity's rows lie side by side");
            target.copy_from_slice(&column[self.own.clone()]);
        }
    }
}
