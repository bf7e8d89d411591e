//! Calls that take a station's rows and give columns.

use numpy::{PyArray1, PyArray2, PyArrayMethods, PyReadonlyArray1};
use pyo3::prelude::*;

use super::model::PySet;
use super::plain::to_python;
use super::run::run;
use super::{InputError, named};
use crate::clearsky::Atmosphere;
use crate::predictors::{self, Predictor, Reach};
use crate::separation::{self, multiscale::Interval};
use crate::series::{self, Block, Context, Conventions, Series, Stamps, Step, Symptoms};
use crate::shadowband::Band;
use crate::sun::{Horizon, Site};

pub fn register(module: &Bound<PyModule>) -> PyResult<()> {
    module.add("COMPONENTS", separation::COMPONENTS)?;
    module.add("BOUNDS", separation::BOUNDS)?;
    module.add("STANDARD_PREDICTORS", predictors::STANDARD.map(|predictor| predictor.name))?;
    module.add_function(wrap_pyfunction!(spacing, module)?)?;
    module.add_function(wrap_pyfunction!(separate, module)?)?;
    module.add_function(wrap_pyfunction!(compute_predictors, module)?)?;
    module.add_function(wrap_pyfunction!(clear_sky, module)?)?;
    module.add_function(wrap_pyfunction!(symptoms, module)?)
}

/// `skysplit._rows.Rows`, with its arrays borrowed.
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

/// From `skysplit._rows.Place`.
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
        atmosphere_altitude: place.getattr("atmosphere_altitude")?.extract()?,
        horizon: horizon.as_deref().map(Horizon::new).transpose()?,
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

/// The usual and the shortest distance between stamps; `None` unless they rise strictly.
#[pyfunction]
fn spacing(py: Python, ticks: PyReadonlyArray1<i64>) -> PyResult<Option<(i64, i64)>> {
    let ticks = ticks.as_slice()?;
    Ok(py.detach(|| series::spacing(ticks)).map(|found| (found.usual, found.shortest)))
}

#[pyfunction]
#[pyo3(signature = (rows, set, interval=None))]
fn separate<'py>(
    py: Python<'py>,
    rows: Rows<'py>,
    set: &PySet,
    interval: Option<f64>,
) -> PyResult<(Table<'py>, Flags<'py>, Bound<'py, PyAny>)> {
    let (series, conventions) = (rows.series()?, rows.conventions(Some(set))?);
    let interval = interval.map(|level| Interval::new(&set.0, level)).transpose()?;
    let bounds = if interval.is_some() { separation::BOUNDS.len() } else { 0 };
    let table = new_table(py, separation::COMPONENTS.len() + bounds, series.rows())?;
    let flags = PyArray1::zeros(py, series.rows(), false);
    let (mut cells, mut bits) = (table.readwrite(), flags.readwrite());
    let output = (cells.as_array_mut(), bits.as_slice_mut()?);
    let symptoms = run(py, |task| {
        separation::separate(&series, &set.0, conventions, interval.as_ref(), output, task)
    })?;
    Ok((table, flags, to_python(py, &symptoms)?))
}

#[pyfunction]
#[pyo3(name = "predictors")]
fn compute_predictors<'py>(
    py: Python<'py>,
    rows: Rows<'py>,
    names: Vec<String>,
    set: Option<&PySet>,
) -> PyResult<Table<'py>> {
    let (series, conventions) = (rows.series()?, rows.conventions(set)?);
    let all = predictors::all();
    let find = |name: &String| {
        let found = all.iter().find(|predictor| predictor.name == name);
        found.copied().ok_or_else(|| InputError::new_err(format!("Unknown predictor {name:?}.")))
    };
    let wanted: Vec<&Predictor> = names.iter().map(find).collect::<PyResult<_>>()?;
    let table = new_table(py, wanted.len(), series.rows())?;
    let mut cells = table.readwrite();
    let output = cells.as_array_mut();
    run(py, |task| predictors::compute(&series, &wanted, conventions, output, task))?;
    Ok(table)
}

/// GHI, DHI and DNI under the rows' chosen clear sky, within the place's horizon if it has one.
#[pyfunction]
fn clear_sky<'py>(py: Python<'py>, rows: Rows<'py>) -> PyResult<Table<'py>> {
    let (series, conventions) = (rows.series()?, rows.conventions(None)?);
    let table = new_table(py, 3, series.rows())?;
    let mut cells = table.readwrite();
    let output = cells.as_array_mut();
    run(py, |task| {
        series.map_blocks(conventions, Reach::ROW, output, task, |block, output| {
            let sky = conventions.clear_sky.irradiance_in_terrain(block, Atmosphere::default());
            block.write(sky.iter().map(Vec::as_slice), output);
        })
    })?;
    Ok(table)
}

#[pyfunction]
fn symptoms<'py>(py: Python<'py>, rows: Rows<'py>) -> PyResult<Bound<'py, PyAny>> {
    let series = rows.series()?;
    let tally = |block: &Block, ()| Symptoms::of(block);
    let parts = run(py, |task| series.map_blocks(Conventions::USUAL, Reach::ROW, (), task, tally))?;
    to_python(py, &parts.into_iter().sum::<Symptoms>())
}
