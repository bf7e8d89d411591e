//! The core's errors as Python's. Each topic's file words its causes, with the cure for each.

mod diagnose;
mod expression;
mod fit;
mod model;
mod quality;
mod separation;
mod sun;
mod task;

use pyo3::exceptions::PyKeyboardInterrupt;
use pyo3::prelude::*;

use crate::error::Error;

pyo3::import_exception!(skysplit._errors, InputError);

impl From<Error> for PyErr {
    fn from(error: Error) -> PyErr {
        match error {
            Error::Input(cause) => InputError::new_err(cause.to_string()),
            Error::Interrupted => PyKeyboardInterrupt::new_err(()),
        }
    }
}
