//! The inputs of the multiscale networks, for their trainer.

use numpy::{PyArray1, PyArray2, PyArrayMethods};
use pyo3::prelude::*;
use skysplit_core::separation::multiscale::{Alignment, InputTable, Version};

use super::convert::Rows;
use super::run::run;

pub fn register(module: &Bound<PyModule>) -> PyResult<()> {
    module.add_function(wrap_pyfunction!(multiscale_inputs, module)?)
}

type Found<'py> = (Vec<String>, Bound<'py, PyArray1<isize>>, Bound<'py, PyArray2<f32>>);

/// The inputs' names, the rows that have them, and a row of inputs for each of those.
#[pyfunction]
fn multiscale_inputs<'py>(
    py: Python<'py>,
    rows: Rows<'py>,
    version: u8,
    realtime: bool,
) -> PyResult<Found<'py>> {
    let series = rows.series()?;
    let alignment = if realtime { Alignment::Trailing } else { Alignment::Centred };
    let version = if version == 1 { Version::One } else { Version::Two };
    let InputTable { names, rows: places, cells } =
        run(py, |task| InputTable::of(&series, version, alignment, task))?;
    let table = PyArray1::from_vec(py, cells).reshape([places.len(), names.len()])?;
    Ok((names, PyArray1::from_vec(py, places), table))
}
