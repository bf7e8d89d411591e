//! Quality control. Protocols cross as plain data, so that Python can show and change them.

use numpy::{PyArray1, PyArray2, PyArrayMethods, PyReadonlyArray1};
use pyo3::prelude::*;
use skysplit_core::quality::{self, Protocol, Test};

use super::convert::{Rows, from_python, to_python};
use super::errors::{InputError, exception};
use super::run::run;

pub fn register(module: &Bound<PyModule>) -> PyResult<()> {
    module.add("OUTCOMES", quality::OUTCOMES)?;
    module.add_function(wrap_pyfunction!(protocols, module)?)?;
    module.add_function(wrap_pyfunction!(bound_names, module)?)?;
    module.add_function(wrap_pyfunction!(conditions, module)?)?;
    module.add_function(wrap_pyfunction!(check, module)?)
}

fn as_protocol(data: &Bound<PyAny>) -> PyResult<Protocol> {
    from_python(data)?.try_into().map_err(|error| InputError::new_err(error.to_string()))
}

#[pyfunction]
fn protocols(py: Python<'_>) -> PyResult<Bound<'_, PyAny>> {
    to_python(py, &quality::protocols().map_err(exception)?)
}

#[pyfunction]
fn bound_names() -> Vec<String> {
    quality::bound_names()
}

#[pyfunction]
fn conditions(#[pyo3(from_py_with = as_protocol)] protocol: Protocol) -> PyResult<Vec<String>> {
    protocol.tests.iter().map(|test| Ok(Test::new(test).map_err(exception)?.condition())).collect()
}

type Checked<'py> = (Bound<'py, PyArray2<u8>>, Bound<'py, PyArray1<bool>>, Bound<'py, PyAny>);

#[pyfunction]
fn check<'py>(
    py: Python<'py>,
    rows: Rows<'py>,
    #[pyo3(from_py_with = as_protocol)] protocol: Protocol,
    visible: Option<PyReadonlyArray1<bool>>,
) -> PyResult<Checked<'py>> {
    let (series, visible) = (rows.series()?, rows.mask(&visible)?);
    let flags = PyArray2::zeros(py, (protocol.tests.len(), series.rows()), false);
    let passed = PyArray1::zeros(py, series.rows(), false);
    let (mut codes, mut truths) = (flags.readwrite(), passed.readwrite());
    let output = (codes.as_array_mut(), truths.as_slice_mut()?);
    let summary = run(py, |task| quality::check(&series, &protocol, visible, output, task))?;
    Ok((flags, passed, to_python(py, &summary)?))
}
