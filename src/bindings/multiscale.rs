//! The inputs of the multiscale networks, for their trainer.

use numpy::{PyArray1, PyArray2, PyArrayMethods};
use pyo3::prelude::*;

use super::convert::Rows;
use super::run::run;
use crate::separation::multiscale::{Alignment, Daylight, Inputs, Version};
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
    version: u8,
    realtime: bool,
) -> PyResult<Found<'py>> {
    let series = rows.series()?;
    let alignment = if realtime { Alignment::Trailing } else { Alignment::Centred };
    let version = if version == 1 { Version::One } else { Version::Two };
    let of_block = |block: &Block, ()| {
        let daylight = Daylight::of(block, version, alignment);
        let (mut inputs, mut cells) = (Inputs::new(&daylight), Vec::new());
        for run in daylight.runs() {
            let columns = inputs.of(run.clone());
            for place in 0..run.len() {
                cells.extend(columns.iter().map(|column| column[place]));
            }
        }
        let own = daylight.rows[daylight.own.clone()].iter();
        let rows: Vec<isize> = own.map(|row| (block.first_row + row) as isize).collect();
        (inputs.names(), rows, cells)
    };
    let blocks = run(py, |task| {
        series.map_blocks(Conventions::USUAL, alignment.reach(), (), task, of_block)
    })?;
    let (mut names, mut places, mut cells) = (Vec::new(), Vec::new(), Vec::new());
    for (its_names, its_rows, its_cells) in blocks {
        names = its_names;
        places.extend(its_rows);
        cells.extend(its_cells);
    }
    let table = PyArray1::from_vec(py, cells).reshape([places.len(), names.len()])?;
    Ok((names, PyArray1::from_vec(py, places), table))
}
