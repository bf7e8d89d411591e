//! The extension module `skysplit._core`: arrays in, arrays out, and no science.

mod diagnose;
mod fit;
mod grid;
mod model;
mod multiscale;
mod plain;
mod quality;
mod resample;
mod run;
mod series;
mod shadowband;
mod terrain;

use pyo3::exceptions::PyKeyboardInterrupt;
use pyo3::prelude::*;
use serde::de::{DeserializeOwned, IntoDeserializer};

use crate::error::Error;

pyo3::import_exception!(skysplit._errors, InputError);

impl From<Error> for PyErr {
    fn from(error: Error) -> PyErr {
        match error {
            Error::Input(message) => InputError::new_err(message),
            Error::Interrupted => PyKeyboardInterrupt::new_err(()),
        }
    }
}

/// The variant of an enum that has this name in Python.
fn named<T: DeserializeOwned>(name: &str) -> PyResult<T> {
    T::deserialize(name.into_deserializer())
        .map_err(|error: serde::de::value::Error| InputError::new_err(error.to_string()))
}

#[pymodule]
fn _core(module: &Bound<PyModule>) -> PyResult<()> {
    module.add("__version__", env!("CARGO_PKG_VERSION"))?;
    module.add("SIMD", crate::simd::Level::current().name())?;
    grid::register(module)?;
    fit::register(module)?;
    diagnose::register(module)?;
    model::register(module)?;
    quality::register(module)?;
    resample::register(module)?;
    multiscale::register(module)?;
    series::register(module)?;
    shadowband::register(module)?;
    terrain::register(module)?;
    Ok(())
}
