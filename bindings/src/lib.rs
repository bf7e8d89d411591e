//! The extension module `skysplit._core`: arrays in, arrays out, and no science.
//!
//! Each topic's file registers its own functions and constants. This crate is not optimised, and
//! neither is the generic code that it calls, so every loop over rows must stand in the core.

#![forbid(unsafe_code)]

mod convert;
mod diagnose;
mod errors;
mod fit;
mod gate;
mod grid;
mod mend;
mod model;
mod multiscale;
mod plane;
mod quality;
mod resample;
mod run;
mod series;
mod shadowband;
mod totals;

use pyo3::prelude::*;

#[pymodule]
fn _core(module: &Bound<PyModule>) -> PyResult<()> {
    module.add("__version__", env!("CARGO_PKG_VERSION"))?;
    module.add("SIMD", skysplit_core::simd::Level::current().name())?;
    gate::register(module)?;
    grid::register(module)?;
    fit::register(module)?;
    diagnose::register(module)?;
    mend::register(module)?;
    model::register(module)?;
    plane::register(module)?;
    quality::register(module)?;
    resample::register(module)?;
    multiscale::register(module)?;
    series::register(module)?;
    shadowband::register(module)?;
    totals::register(module)?;
    Ok(())
}
