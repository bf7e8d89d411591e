//! The core's errors as Python's.

use pyo3::exceptions::PyKeyboardInterrupt;
use pyo3::prelude::*;
use skysplit_core::error::Error;

pyo3::import_exception!(skysplit._errors, InputError);

/// For `map_err`.
pub fn exception(error: impl Into<Error>) -> PyErr {
    match error.into() {
        Error::Input(cause) => InputError::new_err(cause.to_string()),
        Error::Interrupted => PyKeyboardInterrupt::new_err(()),
    }
}
