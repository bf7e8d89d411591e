//! The rows behind `skysplit.complete` and `skysplit.mend`.

use numpy::{PyArray1, PyArrayMethods};
use pyo3::prelude::*;

use super::convert::{Rows, Table, new_table, to_python};
use super::model::PySet;
use super::run::run;
use crate::separation;

pub fn register(module: &Bound<PyModule>) -> PyResult<()> {
    module.add_function(wrap_pyfunction!(complete, module)?)
}

#[pyfunction]
fn complete<'py>(
    py: Python<'py>,
    rows: Rows<'py>,
    set: Option<&PySet>,
) -> PyResult<(Table<'py>, Bound<'py, PyArray1<u32>>, Bound<'py, PyAny>)> {
    let (series, conventions) = (rows.series()?, rows.conventions(set)?);
    let table = new_table(py, 3, series.rows())?;
    let flags = PyArray1::zeros(py, series.rows(), false);
    let (mut cells, mut bits) = (table.readwrite(), flags.readwrite());
    let (set, output) = (set.map(|set| &set.0), (cells.as_array_mut(), bits.as_slice_mut()?));
    let symptoms = run(py, |task| separation::complete(&series, set, conventions, output, task))?;
    Ok((table, flags, to_python(py, &symptoms)?))
}
