//! Plain data between Rust and Python: numbers, text, lists and dictionaries.

use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use pyo3::types::{PyBool, PyDict, PyFloat, PyInt, PyList};
use serde::Serialize;
use serde::de::{DeserializeOwned, IntoDeserializer};
use toml::Value;

use crate::errors::InputError;

/// The variant of an enum that has this name in Python.
pub fn named<T: DeserializeOwned>(name: &str) -> PyResult<T> {
    T::deserialize(name.into_deserializer())
        .map_err(|error: serde::de::value::Error| InputError::new_err(error.to_string()))
}

/// A struct becomes a dictionary, without its fields that are `None`.
pub fn to_python<'py>(py: Python<'py>, data: &impl Serialize) -> PyResult<Bound<'py, PyAny>> {
    let value = Value::try_from(data).map_err(|error| InputError::new_err(error.to_string()))?;
    convert(py, &value)
}

fn convert<'py>(py: Python<'py>, value: &Value) -> PyResult<Bound<'py, PyAny>> {
    match value {
        Value::String(text) => text.into_bound_py_any(py),
        Value::Integer(number) => number.into_bound_py_any(py),
        Value::Float(number) => number.into_bound_py_any(py),
        Value::Boolean(truth) => truth.into_bound_py_any(py),
        Value::Datetime(time) => time.to_string().into_bound_py_any(py),
        Value::Array(items) => {
            let items = items.iter().map(|item| convert(py, item));
            items.collect::<PyResult<Vec<_>>>()?.into_bound_py_any(py)
        }
        Value::Table(table) => {
            let dictionary = PyDict::new(py);
            for (key, item) in table {
                dictionary.set_item(key, convert(py, item)?)?;
            }
            Ok(dictionary.into_any())
        }
    }
}

/// Anything that is not plain data becomes its text.
pub fn from_python(data: &Bound<PyAny>) -> PyResult<Value> {
    Ok(if data.is_instance_of::<PyBool>() {
        Value::Boolean(data.extract()?)
    } else if data.is_instance_of::<PyInt>() {
        Value::Integer(data.extract()?)
    } else if data.is_instance_of::<PyFloat>() {
        Value::Float(data.extract()?)
    } else if let Ok(list) = data.cast::<PyList>() {
        Value::Array(list.iter().map(|item| from_python(&item)).collect::<PyResult<_>>()?)
    } else if let Ok(dictionary) = data.cast::<PyDict>() {
        let entry = |(key, item): (Bound<PyAny>, _)| Ok((key.to_string(), from_python(&item)?));
        Value::Table(dictionary.iter().map(entry).collect::<PyResult<_>>()?)
    } else {
        Value::String(data.to_string())
    })
}
