//! Predictors: from a series to named columns.
//!
//! A predictor is a `static` that says how to compute it from a [`Block`] and how far in time it
//! looks. Those that one model alone uses stand in that model's file.

mod clear;
mod clearness;
mod neighbours;
mod solar;
mod terrain;

use std::rc::Rc;

use ndarray::ArrayViewMut2;

pub use clear::{CLEAR_SKY_INDEX, DNI_CLEAR, GHI_CLEAR};
pub use clearness::{
    CLEARNESS_INDEX, DAILY_CLEARNESS, DHI_BAND, GHI, HOURLY_CLEARNESS, PERSISTENCE, irradiance,
    solar_hours, steady_clearness, usable,
};
pub use neighbours::mean_over_neighbours;
pub use solar::{AIRMASS, COS_ZENITH, DECLINATION, ELEVATION, GHI_EXTRA, SOLAR_TIME, SUNSET_ANGLE};
pub use terrain::{AZIMUTH, SHADED_FRACTION};

use crate::error::Result;
use crate::model::catalogue;
use crate::series::{Block, Column, Conventions, Series};
use crate::task::Task;

/// What `sk.predictors` gives when no names are asked for.
pub static STANDARD: [&Predictor; 13] = [
    &CLEARNESS_INDEX,
    &HOURLY_CLEARNESS,
    &DAILY_CLEARNESS,
    &PERSISTENCE,
    &ELEVATION,
    &COS_ZENITH,
    &AIRMASS,
    &SOLAR_TIME,
    &DECLINATION,
    &SUNSET_ANGLE,
    &GHI_EXTRA,
    &GHI_CLEAR,
    &CLEAR_SKY_INDEX,
];

pub struct Predictor {
    pub name: &'static str,
    /// For the glossary: what it is, and its unit.
    pub about: &'static str,
    /// Including the reach of the predictors that it is made from.
    pub reach: Reach,
    pub uses_clear_sky: bool,
    /// NaN means "unknown" to its models, which still answer.
    pub optional: bool,
    pub compute: fn(&Block) -> Column,
}

impl Predictor {
    /// A predictor of the row alone.
    pub const fn new(
        name: &'static str,
        about: &'static str,
        compute: fn(&Block) -> Column,
    ) -> Self {
        Predictor {
            name,
            about,
            reach: Reach::ROW,
            uses_clear_sky: false,
            optional: false,
            compute,
        }
    }

    pub const fn reaching(self, reach: Reach) -> Self {
        Predictor { reach, ..self }
    }

    pub const fn on_clear_sky(self) -> Self {
        Predictor { uses_clear_sky: true, ..self }
    }

    pub const fn optional(self) -> Self {
        Predictor { optional: true, ..self }
    }
}

/// Which other rows a row's value depends on.
#[derive(Clone, Copy, Debug, PartialEq, serde::Serialize)]
pub struct Reach {
    /// The adjacent interval on each side.
    pub neighbours: bool,
    /// Any row of the same solar day.
    pub day: bool,
    /// Seconds back in time.
    pub before: f64,
    /// Seconds ahead.
    pub after: f64,
}

impl Reach {
    pub const ROW: Reach = Reach { neighbours: false, day: false, before: 0.0, after: 0.0 };
    pub const NEIGHBOURS: Reach = Reach { neighbours: true, ..Reach::ROW };
    pub const DAY: Reach = Reach { day: true, ..Reach::ROW };

    pub fn of(predictors: &[&Predictor]) -> Reach {
        predictors.iter().fold(Reach::ROW, |all, Predictor { reach, .. }| Reach {
            neighbours: all.neighbours || reach.neighbours,
            day: all.day || reach.day,
            before: all.before.max(reach.before),
            after: all.after.max(reach.after),
        })
    }

    /// Whether no later row is needed.
    pub fn is_real_time(self) -> bool {
        !self.neighbours && !self.day && self.after == 0.0
    }
}

/// Every predictor: the standard ones, then those that models add.
pub fn all() -> Vec<&'static Predictor> {
    let mut all = STANDARD.to_vec();
    let of_models = catalogue::models().flat_map(|model| model.spec().predictors);
    for predictor in
        [&GHI, &DHI_BAND, &DNI_CLEAR, &AZIMUTH, &SHADED_FRACTION].iter().chain(of_models)
    {
        if all.iter().all(|known| known.name != predictor.name) {
            all.push(predictor);
        }
    }
    all
}

/// Fills a row of `output` with each predictor.
pub fn compute(
    series: &Series,
    predictors: &[&Predictor],
    conventions: Conventions,
    output: ArrayViewMut2<f64>,
    task: &Task,
) -> Result<()> {
    let fill = |block: &Block, output: ArrayViewMut2<f64>| {
        let columns: Vec<Column> =
            predictors.iter().map(|predictor| block.get(predictor)).collect();
        block.write(columns.iter().map(|column| &column[..]), output);
    };
    series.map_blocks(conventions, Reach::of(predictors), output, task, fill).map(drop)
}

/// The one column that `map_rows!` made.
pub fn only([column]: [Vec<f64>; 1]) -> Column {
    Rc::new(column)
}
