//! Horizons.

use pyo3::prelude::*;

use crate::sun::Horizon;

pub fn register(module: &Bound<PyModule>) -> PyResult<()> {
    module.add_function(wrap_pyfunction!(sky_view, module)?)
}

#[pyfunction]
fn sky_view(points: Vec<(f64, f64)>) -> PyResult<f64> {
    Ok(Horizon::new(&points)?.sky_view())
}
