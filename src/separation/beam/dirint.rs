//! DIRINT (Perez et al. 1992), which scales DISC's beam by a table, and DIRINDEX (Perez et al.
//! 2002), which scales DIRINT's so that a clear sky comes out right.

use std::rc::Rc;

use super::dirint_factors::FACTORS;
use super::disc::{Disc, MOST_AIRMASS, fraction, transmittance};
use crate::model::{Family, Formula, Model, Parameters, Spec, unpack};
use crate::predictors::{
    AIRMASS, CLEARNESS_INDEX, DNI_CLEAR, ELEVATION, GHI_CLEAR, GHI_EXTRA, mean_over_neighbours,
    only, usable,
};
use crate::series::{Block, Predictor, Reach};
use crate::simd::{Lanes, Simd, map_rows};
use crate::sun::airmass::clearness_course;

pub static FAMILY: Family = Family {
    models: &[&Table { spec: DIRINT }, &Table { spec: DIRINDEX }],
    sets: include_str!("dirint.toml"),
};

const DIRINT: Spec = Spec {
    name: "dirint",
    equation: "DISC's beam times a factor from a table over kt′, the zenith angle, the change of \
               kt′ and the precipitable water",
    predictors: &[&CLEARNESS_INDEX, &AIRMASS, &ELEVATION, &CLEARNESS_CHANGE, &WATER],
    ..Disc::SPEC
};

const DIRINDEX: Spec = Spec {
    name: "dirindex",
    equation: "DIRINT's beam times the clear-sky DNI over DIRINT's beam for the clear-sky GHI",
    predictors: &[&CLEARNESS_INDEX, &AIRMASS, &ELEVATION, &CLEARNESS_CHANGE, &WATER, &BEAM_SCALE],
    ..Disc::SPEC
};

static CLEARNESS_CHANGE: Predictor = Predictor::new(
    "clearness_change",
    "DIRINT's Δkt′: the mean absolute change of the zenith-independent clearness index to the \
     adjacent intervals; NaN (unknown) with none",
    |block| Rc::new(change(block, &block.get(&CLEARNESS_INDEX))),
)
.reaching(Reach::NEIGHBOURS)
.optional();

static WATER: Predictor = Predictor::new(
    "precipitable_water",
    "In cm: from `temp_dew` as DIRINT has it, else the column of this name, else NaN (unknown)",
    |block| {
        let measured = block.input_or("precipitable_water", f64::NAN);
        let Some(dew_point) = block.input("temp_dew") else { return Rc::new(measured) };
        only(map_rows!([dew = dew_point, measured = measured] => {
            [(0.07 * dew - 0.075).exp().or(measured)]
        }))
    },
)
.optional();

static BEAM_SCALE: Predictor = Predictor::new(
    "clear_beam_scale",
    "`dni_clear` over the DNI that DIRINT gives for `ghi_clear`; 1 where DIRINT gives none",
    |block| {
        let extra = block.get(&GHI_EXTRA);
        let [kt] = map_rows!([clear = block.get(&GHI_CLEAR), extra = extra] => {
            [extra.gt(0.0).select(clear / extra, 0.0)]
        });
        let (airmass, water) = (block.get(&AIRMASS), block.get(&WATER));
        let dirint = beam(&[&kt, &airmass, &block.sun().elevation, &change(block, &kt), &water]);
        only(map_rows!([
            dirint = dirint,
            dni = block.get(&DNI_CLEAR),
            cos_zenith = block.sun().cos_zenith,
            extra = extra,
        ] => [(dirint * extra).gt(0.0).select(dni * cos_zenith / (dirint * extra), 1.0)]))
    },
)
.reaching(Reach::NEIGHBOURS)
.on_clear_sky();

/// kt′, the clearness index freed of the sun's height.
#[inline(always)]
fn zenith_independent<S: Simd>(kt: Lanes<S>, airmass: Lanes<S>) -> Lanes<S> {
    (kt.min(1.0) / clearness_course(airmass.min(MOST_AIRMASS))).min(1.0)
}

fn change(block: &Block, kt: &[f64]) -> Vec<f64> {
    let [prime] = map_rows!([kt = kt, m = block.get(&AIRMASS)] => [zenith_independent(kt, m)]);
    mean_over_neighbours(block, &usable(block, &prime), |own, neighbour| (own - neighbour).abs())
}

/// The number of `edges` at or below the value; 0 for NaN.
#[inline(always)]
fn bin<S: Simd>(value: Lanes<S>, edges: &[f64]) -> Lanes<S> {
    let mut count = value.constant(0.0);
    for &edge in edges {
        count = count + value.ge(edge).count();
    }
    count
}

/// DIRINT's beam transmittance from the columns of its predictors.
fn beam(x: &[&[f64]]) -> Vec<f64> {
    let [kt, airmass, elevation, change, water] = unpack(x);
    let [mut beam, cells] = map_rows!([
        kt = kt, airmass = airmass, elevation = elevation, change = change, water = water,
    ] => {
        let clearness = bin(zenith_independent(kt, airmass), &[0.24, 0.40, 0.56, 0.70, 0.80]);
        let zenith = bin(90.0 - elevation, &[25.0, 40.0, 55.0, 70.0, 80.0]);
        let change = change.is_nan().select(6.0, bin(change, &[0.015, 0.035, 0.07, 0.15, 0.30]));
        let water = water.is_nan().select(4.0, bin(water, &[1.0, 2.0, 3.0]));
        [transmittance(kt, airmass), ((clearness * 6.0 + zenith) * 7.0 + change) * 5.0 + water]
    });
    let factors = FACTORS.as_flattened();
    for (beam, &cell) in beam.iter_mut().zip(&cells) {
        *beam *= factors[cell as u32 as usize];
    }
    beam
}

struct Table {
    spec: Spec,
}

impl Model for Table {
    fn spec(&self) -> Spec {
        self.spec
    }

    fn evaluate(&self, _: Parameters, x: &[&[f64]], values: &mut [f64]) {
        let [kt] = unpack(x);
        let mut beam = beam(x);
        if let Some(scale) = x.get(DIRINT.predictors.len()) {
            [beam] = map_rows!([beam = beam, scale = scale] => [beam * scale]);
        }
        values.copy_from_slice(&map_rows!([beam = beam, kt = kt] => [fraction(beam, kt)])[0]);
    }

    fn differentiate(
        &self,
        parameters: Parameters,
        x: &[&[f64]],
        _: &[usize],
        values: &mut [f64],
        _: &mut [f64],
    ) {
        self.evaluate(parameters, x, values);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn published_check_values() {
        let [prime] = map_rows!([kt = [0.5], m = [2.0]] => [zenith_independent(kt, m)]);
        assert!((prime[0] - 0.55374).abs() < 1e-5);
        assert!((FACTORS.as_flattened().iter().sum::<f64>() - 1626.36295).abs() < 1e-6);
    }
}
