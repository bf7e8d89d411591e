//! The inputs of the multiscale networks, for their trainer.

use numpy::{PyArray1, PyArray2, PyArrayMethods};
use pyo3::prelude::*;

use super::convert::Rows;
use super::run::run;
use crate::separation::multiscale::{Inputs, Sight};
use crate::series::{Block, Conventions};

pub fn register(module: &Bound<PyModule>) -> PyResult<()> {
    module.add_function(wrap_pyfunction!(multiscale_inputs, module)?)
}

type Found<'py> = (Vec<String>, Bound<'py, PyArray1<isize>>, Bound<'py, PyArray2<f32>>);

/// The inputs' names, the rows that have them, and a row of inputs for each of those.
#[pyfunction]
fn multiscale_inputs<'py>(
    py: Python<'py>,
    rows: Rows<'py>,
    realtime: bool,
) -> PyResult<Found<'py>> {
    let series = rows.series()?;
    let sight = if realtime { Sight::Backward } else { Sight::BothWays };
    let of_block = |block: &Block, ()| (block.first_row, Inputs::of(block, sight));
    let blocks =
        run(py, |task| series.map_blocks(Conventions::USUAL, sight.reach(), (), task, of_block))?;
    let (mut names, mut places, mut cells) = (Vec::new(), Vec::new(), Vec::new());
    for (first_row, inputs) in blocks {
        for (place, row) in inputs.rows.iter().enumerate() {
            places.push((first_row + row) as isize);
            cells.extend(inputs.columns.iter().map(|column| column[place]));
        }
        names = inputs.names;
    }
    let table = PyArray1::from_vec(py, cells).reshape([places.len(), names.len()])?;
    Ok((names, PyArray1::from_vec(py, places), table))
}
