//! Predictors from the clear sky: the user's own where there is one, else a model's.

use std::rc::Rc;

use super::{GHI, only};
use crate::clearsky::Atmosphere;
use crate::series::{Block, ClearSky, Predictor};
use crate::simd::{Column, map_rows};

pub static GHI_CLEAR: Predictor =
    Predictor::new("ghi_clear", "The interval's mean clear-sky GHI, in W/m²", |block| {
        clear_sky(block, &GHI_CLEAR, 0)
    })
    .on_clear_sky();

pub static DNI_CLEAR: Predictor =
    Predictor::new("dni_clear", "The interval's mean clear-sky DNI, in W/m²", |block| {
        clear_sky(block, &DNI_CLEAR, 2)
    })
    .on_clear_sky();

pub static CLEAR_SKY_INDEX: Predictor =
    Predictor::new("clear_sky_index", "`ghi` over `ghi_clear`; 0 at night", |block| {
        only(map_rows!([ghi = block.get(&GHI), clear = block.get(&GHI_CLEAR)] => {
            [clear.gt(0.0).select(ghi / clear, 0.0 * ghi)]
        }))
    })
    .on_clear_sky();

/// Each row takes the first of these that has a value: the user's column, the chosen model, and
/// Ineichen–Perez on the climatology.
fn clear_sky(block: &Block, predictor: &Predictor, component: usize) -> Column {
    let mut values = super::irradiance(block, predictor.name).to_vec();
    let has_gaps = |values: &[f64]| values.iter().any(|value| value.is_nan());
    if has_gaps(&values) {
        let sky = block.conventions.clear_sky.irradiance(block, Atmosphere::default());
        [values] = map_rows!([own = values, model = sky[component]] => [own.or(model)]);
    }
    if has_gaps(&values) {
        let bare = Block::new(block.timeline, block.context, Vec::new(), block.conventions);
        let sky = ClearSky::Ineichen.irradiance(&bare, Atmosphere::default());
        [values] = map_rows!([own = values, model = sky[component]] => [own.or(model)]);
    }
    Rc::new(values)
}
