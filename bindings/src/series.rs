//! Calls that take a station's rows and give columns.

use numpy::{PyArray1, PyArrayMethods, PyReadonlyArray1};
use pyo3::prelude::*;
use skysplit_core::catalogue;
use skysplit_core::clearsky;
use skysplit_core::predictors;
use skysplit_core::separation::{self, multiscale::Interval};
use skysplit_core::series::{self, Predictor};

use super::convert::{Flags, Rows, Table, new_table};
use super::errors::{InputError, exception};
use super::model::PySet;
use super::run::run;

pub fn register(module: &Bound<PyModule>) -> PyResult<()> {
    module.add("COMPONENTS", separation::COMPONENTS)?;
    module.add("BOUNDS", separation::BOUNDS)?;
    module.add("STANDARD_PREDICTORS", predictors::STANDARD.map(|predictor| predictor.name))?;
    module.add_function(wrap_pyfunction!(spacing, module)?)?;
    module.add_function(wrap_pyfunction!(separate, module)?)?;
    module.add_function(wrap_pyfunction!(compute_predictors, module)?)?;
    module.add_function(wrap_pyfunction!(clear_sky, module)?)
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
) -> PyResult<(Table<'py>, Flags<'py>)> {
    let (series, conventions) = (rows.series()?, rows.conventions(Some(set))?);
    let interval = interval
        .map(|level| Interval::new(&set.0, level, series.context.modelled))
        .transpose()
        .map_err(exception)?;
    let bounds = if interval.is_some() { separation::BOUNDS.len() } else { 0 };
    let table = new_table(py, separation::COMPONENTS.len() + bounds, series.rows())?;
    let flags = PyArray1::zeros(py, series.rows(), false);
    let (mut cells, mut bits) = (table.readwrite(), flags.readwrite());
    let output = (cells.as_array_mut(), bits.as_slice_mut()?);
    run(py, |task| {
        separation::separate(&series, &set.0, conventions, interval.as_ref(), output, task)
    })?;
    Ok((table, flags))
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
    let all = catalogue::predictors();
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
    run(py, |task| clearsky::compute(&series, conventions, output, task))?;
    Ok(table)
}
