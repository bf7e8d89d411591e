//! Calls to and from tilted planes, and the sky that a horizon leaves.

use numpy::{PyArray1, PyArray3, PyArrayMethods, PyReadonlyArray1, PyReadonlyArray3};
use pyo3::prelude::*;
use skysplit_core::plane::{self, Cells, Inverse, Mount, Sky, Surface};
use skysplit_core::separation::COMPONENTS;
use skysplit_core::series::Context;
use skysplit_core::sun::Horizon;

use super::convert::{Flags, Rows, Table, new_table};
use super::errors::{InputError, exception};
use super::model::PySet;
use super::run::run;

pub fn register(module: &Bound<PyModule>) -> PyResult<()> {
    module.add("POA", plane::POA)?;
    module.add("SKIES", Sky::NAMED.map(|(name, _)| name))?;
    module.add_function(wrap_pyfunction!(separate_tilted, module)?)?;
    module.add_function(wrap_pyfunction!(sky_view, module)?)?;
    module.add_function(wrap_pyfunction!(transpose_cells, module)?)?;
    module.add_function(wrap_pyfunction!(transpose, module)?)
}

/// `skysplit.Plane`.
#[derive(FromPyObject)]
struct Plane {
    tilt: f64,
    azimuth: f64,
    albedo: f64,
    max_angle: Option<f64>,
    gcr: Option<f64>,
}

impl Plane {
    fn at(&self, place: &Context) -> Surface {
        let fixed = Mount::fixed(self.tilt, self.azimuth);
        let mount = self.max_angle.map_or(fixed, |limit| fixed.tracking(limit, self.gcr));
        Surface::new(mount, self.albedo, place.horizon.as_ref())
    }
}

fn sky_named(name: &str) -> PyResult<Sky> {
    let found = Sky::NAMED.iter().find(|(known, _)| *known == name);
    found.map(|(_, sky)| *sky).ok_or_else(|| InputError::new_err(format!("Unknown sky {name:?}.")))
}

#[pyfunction]
fn sky_view(points: Vec<(f64, f64)>) -> PyResult<f64> {
    Ok(Horizon::new(&points).map_err(exception)?.sky_view())
}

#[pyfunction]
fn transpose<'py>(
    py: Python<'py>,
    rows: Rows<'py>,
    plane: Plane,
    sky: &str,
) -> PyResult<Table<'py>> {
    let (series, sky) = (rows.series()?, sky_named(sky)?);
    let table = new_table(py, plane::POA.len(), series.rows())?;
    let mut cells = table.readwrite();
    let output = cells.as_array_mut();
    run(py, |task| plane::transpose(&series, &plane.at(series.context), sky, output, task))?;
    Ok(table)
}

/// `inputs` runs by GHI, DHI, DNI and perhaps albedo, then by cell, then by row.
#[pyfunction]
fn transpose_cells<'py>(
    rows: Rows<'py>,
    plane: Plane,
    sky: &str,
    latitudes: PyReadonlyArray1<'py, f64>,
    longitudes: PyReadonlyArray1<'py, f64>,
    inputs: PyReadonlyArray3<'py, f64>,
) -> PyResult<Bound<'py, PyArray3<f64>>> {
    let (py, series, sky) = (inputs.py(), rows.series()?, sky_named(sky)?);
    let (latitudes, longitudes) = (latitudes.as_slice()?, longitudes.as_slice()?);
    let (inputs, count) = (inputs.as_array(), latitudes.len());
    let is_whole = longitudes.len() == count && inputs.shape()[1..] == [count, series.rows()];
    if !is_whole || !inputs.is_standard_layout() {
        return Err(InputError::new_err("A chunk's shape is not that of its coordinates."));
    }
    let light = PyArray3::zeros(py, (plane::POA.len(), count, series.rows()), false);
    let mut values = light.readwrite();
    let output = values.as_array_mut();
    let cells = Cells { series: &series, latitudes, longitudes, inputs: inputs.view() };
    run(py, |task| cells.transpose(&plane.at(series.context), sky, output, task))?;
    Ok(light)
}

#[pyfunction]
fn separate_tilted<'py>(
    py: Python<'py>,
    rows: Rows<'py>,
    plane: Plane,
    set: &PySet,
) -> PyResult<(Table<'py>, Flags<'py>)> {
    let (series, conventions) = (rows.series()?, rows.conventions(Some(set))?);
    let table = new_table(py, COMPONENTS.len(), series.rows())?;
    let flags = PyArray1::zeros(py, series.rows(), false);
    let (mut cells, mut bits) = (table.readwrite(), flags.readwrite());
    let output = (cells.as_array_mut(), bits.as_slice_mut()?);
    run(py, |task| {
        let surface = &plane.at(series.context);
        Inverse { series: &series, surface, set: &set.0, conventions }.separate(output, task)
    })?;
    Ok((table, flags))
}
