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
use crate::series::{Block, Conventions, Predictor, Reach, Series};
use crate::simd::{Column, map_rows};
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

/// A column as the user gave it, with NaN where it is absent or infinite.
pub fn finite(block: &Block, name: &str) -> Column {
    let Some(given) = block.input(name) else { return Rc::new(vec![f64::NAN; block.rows()]) };
    only(map_rows!([value = given] => [value + 0.0 * value]))
}

/// The one column that `map_rows!` made.
pub fn only([column]: [Vec<f64>; 1]) -> Column {
    Rc::new(column)
}
