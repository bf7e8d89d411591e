//! The evidence behind `skysplit.diagnose` and `skysplit.estimate_horizon`.

use pyo3::prelude::*;
use skysplit_core::diagnose::{self, skyline};

use super::convert::{Rows, to_python};
use super::run::run;

pub fn register(module: &Bound<PyModule>) -> PyResult<()> {
    module.add_function(wrap_pyfunction!(sensors, module)?)?;
    module.add_function(wrap_pyfunction!(estimate_horizon, module)?)
}

#[pyfunction]
fn sensors<'py>(py: Python<'py>, rows: Rows<'py>) -> PyResult<Bound<'py, PyAny>> {
    let series = rows.series()?;
    to_python(py, &run(py, |task| diagnose::sensors(&series, task))?)
}

#[pyfunction]
fn estimate_horizon<'py>(py: Python<'py>, rows: Rows<'py>) -> PyResult<Bound<'py, PyAny>> {
    let series = rows.series()?;
    to_python(py, &run(py, |task| skyline::estimate(&series, task))?)
}
