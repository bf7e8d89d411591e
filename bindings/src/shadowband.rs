//! Shadow-band corrections, and the skies behind them.

use numpy::{IntoPyArray, PyArray1, PyArrayMethods, PyReadonlyArray1};
use pyo3::prelude::*;
use skysplit_core::shadowband::{self, Distribution};

use super::convert::{Flags, Rows, Table, named, new_table};
use super::errors::InputError;
use super::model::PySet;
use super::run::run;

pub fn register(module: &Bound<PyModule>) -> PyResult<()> {
    module.add("CORRECTED", shadowband::CORRECTED)?;
    module.add_function(wrap_pyfunction!(correct, module)?)?;
    module.add_function(wrap_pyfunction!(sky_radiance, module)?)
}

#[pyfunction]
fn correct<'py>(
    py: Python<'py>,
    rows: Rows<'py>,
    set: &PySet,
) -> PyResult<(Table<'py>, Flags<'py>)> {
    let (series, conventions) = (rows.series()?, rows.conventions(Some(set))?);
    let table = new_table(py, shadowband::CORRECTED.len(), series.rows())?;
    let flags = PyArray1::zeros(py, series.rows(), false);
    let (mut cells, mut bits) = (table.readwrite(), flags.readwrite());
    let output = (cells.as_array_mut(), bits.as_slice_mut()?);
    run(py, |task| shadowband::correct(&series, &set.0, conventions, output, task))?;
    Ok((table, flags))
}

/// `columns` are the fields of a `View`, in their order.
#[pyfunction]
fn sky_radiance<'py>(
    py: Python<'py>,
    model: &str,
    columns: Vec<PyReadonlyArray1<'py, f64>>,
) -> PyResult<Bound<'py, PyArray1<f64>>> {
    let distribution: Distribution = named(model)?;
    let columns: Vec<&[f64]> = columns.iter().map(|c| c.as_slice()).collect::<Result<_, _>>()?;
    let columns = <[&[f64]; 5]>::try_from(columns)
        .ok()
        .filter(|columns| columns.iter().all(|column| column.len() == columns[0].len()))
        .ok_or_else(|| InputError::new_err("Give five columns of one length."))?;
    let radiance = run(py, |task| distribution.radiance_of(columns, task))?;
    Ok(radiance.into_pyarray(py))
}
