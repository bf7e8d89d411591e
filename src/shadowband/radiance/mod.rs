//! The four distributions of radiance over the sky, and Vartiainen's (1999) way to a factor from one.

pub mod brunger;
pub mod muneer_zhang;
pub mod perez;
mod quadrature;

use std::f64::consts::FRAC_1_PI;

use crate::error::Result;
use crate::model::{Model, Parameters, Spec, unpack};
use crate::predictors::{CLEARNESS_INDEX, COS_ZENITH, DECLINATION};
use crate::series::Predictor;
use crate::shadowband::band::{BAND_ANGLE, ISOTROPIC_FACTOR, LATITUDE};
use crate::shadowband::sky::{BAND_CLEARNESS, Sky};
use crate::simd::map_rows;
use crate::sun::airmass::RADIANS;
use crate::task::{Task, in_parallel};

/// Directions between two looks at Ctrl-C.
const CHUNK: usize = 4096;

/// Named for the correction that rests on it.
#[derive(Clone, Copy, Debug, serde::Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Distribution {
    Drummond,
    MuneerZhang,
    VartiainenBrunger,
    VartiainenPerez,
}

/// Directions in the sky, each under its own conditions: columns of one length, angles in degrees.
pub struct View<'a> {
    pub zenith: &'a [f64],
    /// From the sun's.
    pub azimuth: &'a [f64],
    pub solar_zenith: &'a [f64],
    pub clearness_index: &'a [f64],
    pub diffuse_fraction: &'a [f64],
}

impl Distribution {
    /// Radiance over DHI, per steradian; NaN where any input is. `columns` are the fields of a
    /// [`View`], in their order.
    pub fn radiance_of(self, columns: [&[f64]; 5], task: &Task) -> Result<Vec<f64>> {
        let mut radiance = vec![0.0; columns[0].len()];
        let done = in_parallel(radiance.chunks_mut(CHUNK).enumerate(), |(index, part)| {
            task.check()?;
            let [zenith, azimuth, solar_zenith, clearness_index, diffuse_fraction] =
                columns.map(|column| &column[index * CHUNK..][..part.len()]);
            let view = View { zenith, azimuth, solar_zenith, clearness_index, diffuse_fraction };
            part.copy_from_slice(&self.radiance(&view));
            Ok(())
        });
        done.into_iter().collect::<Result<()>>().map(|()| radiance)
    }

    fn radiance(self, view: &View) -> Vec<f64> {
        let [up, to_sun, global, diffuse, cos_zenith] = map_rows!([
            zenith = view.zenith,
            azimuth = view.azimuth,
            sun = view.solar_zenith,
            kt = view.clearness_index,
            fraction = view.diffuse_fraction,
        ] => {
            let (zenith, sun) = (zenith * RADIANS, sun * RADIANS);
            let sideways = zenith.sin() * sun.sin() * (azimuth * RADIANS).cos();
            let sky = Sky::new(kt, kt.min(1.0) * fraction, sun.cos());
            let up = zenith.cos().max(0.0);
            [up, up.mul_add(sun.cos(), sideways), sky.global, sky.diffuse, sky.cos_zenith]
        });
        let skies = Skies { global, diffuse, cos_zenith };
        let radiance = match self {
            Distribution::Drummond => vec![FRAC_1_PI; up.len()],
            Distribution::MuneerZhang => muneer_zhang::radiance(view),
            Distribution::VartiainenBrunger => brunger::radiance(&skies, &up, &to_sun),
            Distribution::VartiainenPerez => perez::radiance(&skies, &up, &to_sun),
        };
        let [radiance] = map_rows!([value = radiance, a = to_sun, b = skies.diffuse] => {
            [value + 0.0 * (a + b)]
        });
        radiance
    }
}

/// The columns of a [`Sky`].
pub(super) struct Skies {
    pub global: Vec<f64>,
    pub diffuse: Vec<f64>,
    pub cos_zenith: Vec<f64>,
}

/// A model that integrates a distribution along the band. It has no coefficients to fit.
pub(super) struct Integrated {
    /// With [`PREDICTORS`].
    pub spec: Spec,
    /// From `band_angle`, `latitude` and `declination`.
    pub factors: fn(&Skies, [&[f64]; 3]) -> Vec<f64>,
    /// See [`Model::empty_cells`].
    pub empty_cells: fn(&Skies) -> Vec<bool>,
}

pub(super) const PREDICTORS: &[&Predictor] = &[
    &ISOTROPIC_FACTOR,
    &BAND_ANGLE,
    &LATITUDE,
    &DECLINATION,
    &CLEARNESS_INDEX,
    &BAND_CLEARNESS,
    &COS_ZENITH,
];

/// The distributions are chosen by the true diffuse light, for which the isotropic guess serves.
fn skies(x: &[&[f64]]) -> Skies {
    let [isotropic, _, _, _, kt, kd, up] = unpack(x);
    let [global, diffuse, cos_zenith] = map_rows!([isotropic = isotropic, kt = kt, kd = kd, up = up] => {
        let sky = Sky::new(kt, kd, up).corrected(isotropic);
        [sky.global, sky.diffuse, sky.cos_zenith]
    });
    Skies { global, diffuse, cos_zenith }
}

impl Model for Integrated {
    fn spec(&self) -> Spec {
        self.spec
    }

    fn evaluate(&self, _: Parameters, x: &[&[f64]], values: &mut [f64]) {
        let [isotropic, .., cos_zenith] = unpack::<_, 7>(x);
        // Half of all rows are night, which needs no integral.
        let day: Vec<usize> = (0..values.len()).filter(|&row| cos_zenith[row] > 0.0).collect();
        let by_day: Vec<Vec<f64>> =
            x.iter().map(|column| day.iter().map(|&row| column[row]).collect()).collect();
        let by_day: Vec<&[f64]> = by_day.iter().map(Vec::as_slice).collect();
        let [_, angle, latitude, declination] = unpack(&by_day);
        let factors = (self.factors)(&skies(&by_day), [angle, latitude, declination]);
        values.copy_from_slice(isotropic);
        for (row, factor) in day.into_iter().zip(factors) {
            values[row] = factor;
        }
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

    fn empty_cells(&self, _: Parameters, x: &[&[f64]]) -> Vec<bool> {
        (self.empty_cells)(&skies(x))
    }
}

/// Rows of numbers as columns.
pub(super) fn transposed<const N: usize>(rows: impl Iterator<Item = [f64; N]>) -> [Vec<f64>; N] {
    let mut columns = [(); N].map(|()| Vec::with_capacity(rows.size_hint().0));
    for row in rows {
        columns.iter_mut().zip(row).for_each(|(column, value)| column.push(value));
    }
    columns
}
