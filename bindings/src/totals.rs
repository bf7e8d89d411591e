//! Sums over periods.

use numpy::{IntoPyArray, PyArray1, PyReadonlyArray1};
use pyo3::prelude::*;
use skysplit_core::metrics::totals::{self, Periods, Split};

use super::errors::InputError;
use super::run::run;

type Given<'py> = PyReadonlyArray1<'py, f64>;
type Made<'py> = Bound<'py, PyArray1<f64>>;

pub fn register(module: &Bound<PyModule>) -> PyResult<()> {
    module.add_function(wrap_pyfunction!(period_sums, module)?)?;
    module.add_function(wrap_pyfunction!(shifted_split, module)?)?;
    module.add_function(wrap_pyfunction!(integrals, module)?)
}

/// `lengths` are those of the columns that go with the rows.
fn periods<'a>(of_row: &'a [usize], count: usize, lengths: &[usize]) -> PyResult<Periods<'a>> {
    let periods =
        Periods::new(of_row, count).filter(|_| lengths.iter().all(|&n| n == of_row.len()));
    periods.ok_or_else(|| InputError::new_err("The columns do not match the rows' periods."))
}

#[pyfunction]
fn period_sums<'py>(
    py: Python<'py>,
    of_row: PyReadonlyArray1<usize>,
    count: usize,
    values: Given,
    weights: Given,
) -> PyResult<Made<'py>> {
    let (values, weights) = (values.as_slice()?, weights.as_slice()?);
    let periods = periods(of_row.as_slice()?, count, &[values.len(), weights.len()])?;
    Ok(run(py, |_| Ok(periods.sums(values, weights)))?.into_pyarray(py))
}

/// `columns` are GHI, DHI, DNI and each row's seconds.
#[pyfunction]
fn shifted_split<'py>(
    py: Python<'py>,
    of_row: PyReadonlyArray1<usize>,
    columns: (Given, Given, Given, Given),
    is_split: PyReadonlyArray1<bool>,
    change: Given,
) -> PyResult<(Made<'py>, Made<'py>)> {
    let (ghi, dhi, dni) = (columns.0.as_slice()?, columns.1.as_slice()?, columns.2.as_slice()?);
    let (seconds, is_split) = (columns.3.as_slice()?, is_split.as_slice()?);
    let change = change.as_slice()?;
    let lengths = [ghi.len(), dhi.len(), dni.len(), seconds.len(), is_split.len()];
    let periods = periods(of_row.as_slice()?, change.len(), &lengths)?;
    let split = Split { ghi, dhi, dni, is_split };
    let [dhi, dni] = run(py, |_| Ok(periods.shifted(&split, seconds, change)))?;
    Ok((dhi.into_pyarray(py), dni.into_pyarray(py)))
}

#[pyfunction]
fn integrals<'py>(
    py: Python<'py>,
    levels: Given,
    step: f64,
    starts: Given,
    ends: Given,
) -> PyResult<Made<'py>> {
    let (levels, starts, ends) = (levels.as_slice()?, starts.as_slice()?, ends.as_slice()?);
    Ok(run(py, |_| Ok(totals::integrals(levels, step, starts, ends)))?.into_pyarray(py))
}
