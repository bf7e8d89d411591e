//! A station's rows on their way in, and tables on their way out.

use numpy::{PyArray1, PyArray2, PyReadonlyArray1};
use pyo3::prelude::*;
use skysplit_core::series::{Context, Conventions, Series, Stamps, Step};
use skysplit_core::sun::{Band, Horizon, Site};

use super::named;
use crate::errors::{InputError, exception};
use crate::model::PySet;

/// The package's `Rows`, with its arrays borrowed.
#[derive(FromPyObject)]
pub struct Rows<'py> {
    ticks: PyReadonlyArray1<'py, i64>,
    ticks_per_second: i64,
    label: String,
    /// `None` for months.
    step: Option<f64>,
    inputs: Vec<(String, PyReadonlyArray1<'py, f64>)>,
    #[pyo3(from_py_with = context)]
    place: Context,
    clear_sky: Option<String>,
}

/// From the package's `Place`.
fn context(place: &Bound<PyAny>) -> PyResult<Context> {
    let number = |name| place.getattr(name)?.extract::<f64>();
    let horizon: Option<Vec<(f64, f64)>> = place.getattr("horizon")?.extract()?;
    Ok(Context {
        site: Site {
            latitude: number("latitude")?,
            longitude: number("longitude")?,
            altitude: number("altitude")?,
        },
        linke_turbidity: place.getattr("linke_turbidity")?.extract()?,
        aerosol: place.getattr("aerosol")?.extract()?,
        modelled: place.getattr("modelled")?.extract()?,
        atmosphere_altitude: place.getattr("atmosphere_altitude")?.extract()?,
        horizon: horizon.as_deref().map(Horizon::new).transpose().map_err(exception)?,
        sky_view: place.getattr("sky_view")?.extract()?,
        band: band(&place.getattr("band")?)?,
    })
}

/// From `skysplit.Band`, or `None`.
fn band(band: &Bound<PyAny>) -> PyResult<Option<Band>> {
    if band.is_none() {
        return Ok(None);
    }
    let width_ratio = band.getattr("width_ratio")?.extract()?;
    Ok(Some(Band { width_ratio, flat: band.getattr("profile")?.eq("flat")? }))
}

impl Rows<'_> {
    pub fn series(&self) -> PyResult<Series<'_>> {
        let stamps = Stamps {
            ticks: self.ticks.as_slice()?,
            ticks_per_second: self.ticks_per_second,
            label: named(&self.label)?,
            step: self.step.map_or(Step::Month, Step::Seconds),
        };
        let mut inputs = Vec::new();
        for (name, values) in &self.inputs {
            let values = values.as_slice()?;
            if values.len() != stamps.ticks.len() {
                return Err(InputError::new_err(format!("{name} is not as long as its stamps.")));
            }
            inputs.push((name.as_str(), values));
        }
        Ok(Series { stamps, context: &self.place, inputs })
    }

    /// A flag for each row, if there is one.
    pub fn mask<'a>(
        &self,
        mask: &'a Option<PyReadonlyArray1<bool>>,
    ) -> PyResult<Option<&'a [bool]>> {
        let flags = mask.as_ref().map(|mask| mask.as_slice()).transpose()?;
        if flags.is_some_and(|flags| flags.len() != self.ticks.as_array().len()) {
            return Err(InputError::new_err("The mask is not as long as its stamps."));
        }
        Ok(flags)
    }

    /// Those of `set`, or the usual ones, with the clear sky that the user chose.
    pub fn conventions(&self, set: Option<&PySet>) -> PyResult<Conventions> {
        let own = set.map_or(Conventions::USUAL, |set| set.0.conventions());
        let chosen = self.clear_sky.as_deref().map(named).transpose()?;
        Ok(Conventions { clear_sky: chosen.unwrap_or(own.clear_sky), ..own })
    }
}

/// A row per quantity, allocated by numpy so that pandas can adopt it without a copy.
pub type Table<'py> = Bound<'py, PyArray2<f64>>;
pub type Flags<'py> = Bound<'py, PyArray1<u16>>;

pub fn new_table<'py>(py: Python<'py>, quantities: usize, rows: usize) -> PyResult<Table<'py>> {
    // Unlike `zeros`, `empty` spares a pass over the memory; the blocks fill every cell.
    Ok(py.import("numpy")?.call_method1("empty", ((quantities, rows),))?.cast_into()?)
}
