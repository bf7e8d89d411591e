//! Resampling: a row of means for each input.

use numpy::{IntoPyArray, PyArray1, PyArrayMethods, PyReadonlyArray1};
use pyo3::prelude::*;
use skysplit_core::resample::refine::{Course, Pieces, Shape};
use skysplit_core::resample::{self, Bins};

use super::convert::{Rows, Table, new_table};
use super::errors::InputError;
use super::run::run;

pub fn register(module: &Bound<PyModule>) -> PyResult<()> {
    module.add_function(wrap_pyfunction!(interval_means, module)?)?;
    module.add_function(wrap_pyfunction!(refine, module)?)?;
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

/// Spreads irradiances over short rows. `course` has the four columns of a [`Course`]. The first
/// three `columns` are GHI, DHI and DNI, and each further one follows the shape of the component
/// whose place among those three `shapes` gives.
#[pyfunction]
fn refine<'py>(
    py: Python<'py>,
    course: Vec<PyReadonlyArray1<f64>>,
    bounds: PyReadonlyArray1<usize>,
    follows_on: PyReadonlyArray1<bool>,
    columns: Vec<PyReadonlyArray1<f64>>,
    shapes: Vec<usize>,
) -> PyResult<Vec<Bound<'py, PyArray1<f64>>>> {
    let course = course.iter().map(|column| column.as_slice()).collect::<Result<Vec<_>, _>>()?;
    let columns = columns.iter().map(|column| column.as_slice()).collect::<Result<Vec<_>, _>>()?;
    let pieces = Pieces { bounds: bounds.as_slice()?, follows_on: follows_on.as_slice()? };
    let rows = pieces.follows_on.len();
    let is_consistent = pieces.bounds.len() == rows + 1
        && pieces.bounds.is_sorted()
        && course.iter().all(|column| column.len() == pieces.bounds[rows])
        && columns.iter().all(|column| column.len() == rows);
    let (true, &[ghi_extra, cos_zenith, ghi_clear, dni_clear], [ghi, dhi, dni, others @ ..]) =
        (is_consistent, &course[..], &columns[..])
    else {
        return Err(InputError::new_err("The columns do not match the short rows."));
    };
    let course = Course { ghi_extra, cos_zenith, ghi_clear, dni_clear };
    let short = run(py, |_| {
        let mut short = Vec::from(course.components(&pieces, [ghi, dhi, dni]));
        for (means, place) in others.iter().zip(shapes) {
            let shape = [Shape::Global, Shape::Diffuse, Shape::Direct][place.min(2)];
            short.push(course.spread(&pieces, means, shape));
        }
        Ok(short)
    })?;
    Ok(short.into_iter().map(|column| column.into_pyarray(py)).collect())
}
