//! Resampling: a row of means for each input.

use numpy::{PyArrayMethods, PyReadonlyArray1};
use pyo3::prelude::*;

use super::convert::{Rows, Table, new_table};
use super::run::run;
use crate::resample::{self, Bins};

pub fn register(module: &Bound<PyModule>) -> PyResult<()> {
    module.add_function(wrap_pyfunction!(interval_means, module)?)?;
    module.add_function(wrap_pyfunction!(daily_means, module)?)
}

#[pyfunction]
fn interval_means<'py>(
    py: Python<'py>,
    rows: Rows<'py>,
    visible: Option<PyReadonlyArray1<bool>>,
    edges: PyReadonlyArray1<f64>,
    least_seconds: f64,
) -> PyResult<Table<'py>> {
    let series = rows.series()?;
    let bins = Bins { edges: edges.as_slice()?, least_seconds };
    let has_hidden = visible.is_some();
    let mut visible = rows.mask(&visible)?.map_or_else(|| vec![true; series.rows()], Vec::from);
    let table = new_table(py, series.inputs.len(), bins.edges.len().saturating_sub(1))?;
    let mut cells = table.readwrite();
    let output = cells.as_array_mut();
    run(py, |task| {
        if has_hidden {
            resample::show_low_sun(&series, &mut visible, task)?;
        }
        resample::means(&series, &visible, &bins, output, task)
    })?;
    Ok(table)
}

/// `hours` has every hour of some whole days.
#[pyfunction]
fn daily_means<'py>(py: Python<'py>, hours: Rows<'py>, least_share: f64) -> PyResult<Table<'py>> {
    let series = hours.series()?;
    let table = new_table(py, series.inputs.len(), series.rows() / 24)?;
    let mut cells = table.readwrite();
    let output = cells.as_array_mut();
    run(py, |task| resample::daily_means(&series, least_share, output, task))?;
    Ok(table)
}
