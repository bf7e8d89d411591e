//! The evidence behind the gate.

use numpy::{IntoPyArray, PyArray1, PyReadonlyArray1};
use pyo3::prelude::*;
use skysplit_core::gate::{self, explanations, limits, running};
use skysplit_core::series;
use skysplit_core::task::Task;

use super::convert::{Rows, to_python};
use super::errors::exception;
use super::run::run;

pub fn register(module: &Bound<PyModule>) -> PyResult<()> {
    module.add("LOWEST_READING", limits::LOWEST)?;
    module.add_function(wrap_pyfunction!(gate_evidence, module)?)?;
    module.add_function(wrap_pyfunction!(gate_explanations, module)?)?;
    module.add_function(wrap_pyfunction!(gate_running, module)?)?;
    module.add_function(wrap_pyfunction!(longer_step, module)?)?;
    module.add_function(wrap_pyfunction!(past_limits, module)?)?;
    module.add_function(wrap_pyfunction!(highest_reading, module)?)
}

#[pyfunction]
fn gate_evidence<'py>(
    rows: Rows<'py>,
    thorough: bool,
    py: Python<'py>,
) -> PyResult<Bound<'py, PyAny>> {
    let series = rows.series()?;
    let evidence = if thorough {
        run(py, |task| gate::examine(&series, true, task))?
    } else {
        py.detach(|| gate::examine(&series, false, &Task::default())).map_err(exception)?
    };
    to_python(py, &evidence)
}

#[pyfunction]
fn gate_explanations<'py>(
    py: Python<'py>,
    rows: Rows<'py>,
    factor: f64,
) -> PyResult<Bound<'py, PyAny>> {
    let series = rows.series()?;
    to_python(py, &run(py, |task| explanations::weigh(&series, factor, task))?)
}

#[pyfunction]
fn gate_running<'py>(py: Python<'py>, rows: Rows<'py>) -> PyResult<Option<Bound<'py, PyAny>>> {
    let series = rows.series()?;
    let found = py.detach(|| running::find(&series)).map_err(exception)?;
    found.map(|running| to_python(py, &running)).transpose()
}

#[pyfunction]
fn past_limits<'py>(
    py: Python<'py>,
    rows: Rows<'py>,
    column: &str,
) -> PyResult<Bound<'py, PyArray1<isize>>> {
    let series = rows.series()?;
    let found = py.detach(|| limits::past_limits(&series, column)).map_err(exception)?;
    Ok(found.into_iter().map(|row| row as isize).collect::<Vec<_>>().into_pyarray(py))
}

#[pyfunction]
fn longer_step(ticks: PyReadonlyArray1<i64>, usual: i64, longest: i64) -> PyResult<Option<i64>> {
    Ok(series::longer_step(ticks.as_slice()?, usual, longest))
}

/// The limit of a column under the highest sun, in W/m².
#[pyfunction]
fn highest_reading(column: &str) -> f64 {
    limits::Limit::of(column).anywhere()
}
