//! The rows behind `skysplit.complete` and `skysplit.mend`.

use numpy::{IntoPyArray, PyArray1, PyArrayMethods};
use pyo3::prelude::*;
use skysplit_core::{quality, separation};

use super::convert::{Rows, Table, new_table};
use super::model::PySet;
use super::run::run;

pub fn register(module: &Bound<PyModule>) -> PyResult<()> {
    module.add_function(wrap_pyfunction!(complete, module)?)?;
    module.add_function(wrap_pyfunction!(fill_gaps, module)?)
}

#[pyfunction]
fn complete<'py>(
    py: Python<'py>,
    rows: Rows<'py>,
    set: Option<&PySet>,
) -> PyResult<(Table<'py>, Bound<'py, PyArray1<u32>>)> {
    let (series, conventions) = (rows.series()?, rows.conventions(set)?);
    let table = new_table(py, 3, series.rows())?;
    let flags = PyArray1::zeros(py, series.rows(), false);
    let (mut cells, mut bits) = (table.readwrite(), flags.readwrite());
    let (set, output) = (set.map(|set| &set.0), (cells.as_array_mut(), bits.as_slice_mut()?));
    run(py, |task| separation::complete(&series, set, conventions, output, task))?;
    Ok((table, flags))
}

/// GHI with its gaps of up to `longest` seconds filled.
#[pyfunction]
fn fill_gaps<'py>(
    py: Python<'py>,
    rows: Rows<'py>,
    longest: f64,
) -> PyResult<Bound<'py, PyArray1<f64>>> {
    let (series, conventions) = (rows.series()?, rows.conventions(None)?);
    Ok(run(py, |task| quality::fill_gaps(&series, conventions, longest, task))?.into_pyarray(py))
}
