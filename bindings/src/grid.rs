//! Calls that take many cells on the same stamps.

use numpy::{Element, PyReadonlyArray2, PyReadwriteArray2};
use pyo3::prelude::*;
use skysplit_core::grid::{self, Grid, Maps, PLACE, Stored};
use skysplit_core::separation::multiscale::Interval;
use skysplit_core::task::Task;

use super::convert::{Rows, named, to_python};
use super::errors::{InputError, exception};
use super::model::PySet;
use super::run::run;

pub fn register(module: &Bound<PyModule>) -> PyResult<()> {
    module.add_function(wrap_pyfunction!(grid_overlap, module)?)?;
    module.add_function(wrap_pyfunction!(separate_grid, module)?)
}

/// `skysplit._irradiance.grid.job.Chunk`, with its arrays borrowed.
#[derive(FromPyObject)]
struct Chunk<'py> {
    rows: Rows<'py>,
    own: (usize, usize),
    places: PyReadonlyArray2<'py, f64>,
    columns: Vec<(String, PyReadonlyArray2<'py, f64>)>,
    sets: Vec<PyRef<'py, PySet>>,
    interval: Option<f64>,
    factor: f64,
    summed: bool,
    trust: String,
    parallel: bool,
}

#[pyfunction]
fn grid_overlap(rows: Rows, sets: Vec<PyRef<PySet>>) -> PyResult<usize> {
    Ok(grid::overlap(&rows.series()?.stamps, grid::reach_of(sets.iter().map(|set| &set.0))))
}

/// Fills `components` and `flags`, which have the own rows of `ghi`, and gives the tally.
#[pyfunction]
fn separate_grid<'py>(
    chunk: Chunk<'py>,
    ghi: &Bound<'py, PyAny>,
    components: &Bound<'py, PyAny>,
    flags: PyReadwriteArray2<'py, u16>,
) -> PyResult<Bound<'py, PyAny>> {
    match ghi.extract() {
        Ok(single) => fill::<f32>(&chunk, single, components.extract()?, flags),
        Err(_) => fill::<f64>(&chunk, ghi.extract()?, components.extract()?, flags),
    }
}

fn fill<'py, T: Stored + Element>(
    chunk: &Chunk<'py>,
    ghi: PyReadonlyArray2<'py, T>,
    mut components: Vec<PyReadwriteArray2<'py, T>>,
    mut flags: PyReadwriteArray2<'py, u16>,
) -> PyResult<Bound<'py, PyAny>> {
    let (py, series, places) = (ghi.py(), chunk.rows.series()?, chunk.places.as_array());
    let (ghi, own) = (ghi.as_array(), chunk.own.0..chunk.own.1);
    let maps = Maps {
        components: components.iter_mut().map(|map| map.as_array_mut()).collect(),
        flags: flags.as_array_mut(),
    };
    let columns: Vec<_> =
        chunk.columns.iter().map(|(name, map)| (&name[..], map.as_array())).collect();
    let shape = (own.len(), places.ncols());
    if ghi.dim() != (series.rows(), places.ncols())
        || columns.iter().any(|(_, map)| map.dim() != ghi.dim())
        || own.end > series.rows()
        || places.nrows() < PLACE
        || maps.flags.dim() != shape
        || maps.components.iter().any(|map| map.dim() != shape)
    {
        return Err(InputError::new_err("A chunk's shape is not that of its coordinates."));
    }

    let sets = chunk.sets.iter().map(|set| {
        let interval = chunk
            .interval
            .map(|level| Interval::new(&set.0, level, series.context.modelled))
            .transpose()
            .map_err(exception)?;
        Ok((&set.0, chunk.rows.conventions(Some(set))?, interval))
    });
    let sets = sets.collect::<PyResult<Vec<_>>>()?;
    let Chunk { factor, summed, parallel, .. } = *chunk;
    let (stamps, ghi) = (series.stamps, ghi.view());
    let grid = Grid {
        stamps,
        ghi,
        columns: &columns,
        factor,
        summed,
        trust: named(&chunk.trust)?,
        own,
        context: series.context,
        places: places.view(),
        sets: &sets,
        parallel,
    };
    let tally = if parallel {
        run(py, |task| T::separate(&grid, maps, task))?
    } else {
        py.detach(|| T::separate(&grid, maps, &Task::default())).map_err(exception)?
    };
    to_python(py, &tally)
}
