//! Why a set cannot be changed, read or written.

use super::expression::ExpressionError;
use crate::error::Cause;

#[derive(Debug, PartialEq)]
pub enum SetError {
    /// The new values are not `count` finite numbers.
    WrongCoefficients {
        set: String,
        count: usize,
    },
    OutOfBounds {
        name: String,
        value: f64,
        bounds: (f64, f64),
    },
}

impl Cause for SetError {}

/// `role` is `"coefficient"` or `"constant"`.
#[derive(Debug, PartialEq)]
pub enum FileError {
    Unwritable { detail: String },
    Damaged { line: Option<usize>, detail: String },
    NewerFormat { version: i64 },
    NoFormatVersion,
    UnknownModel { model: String },
    UnknownModelVersion { model: String },
    SolarConstantOutOfRange { value: f64 },
    AdaptationNotFinite,
    UnknownNumber { role: &'static str, name: String },
    NumberNotFinite { role: &'static str, name: String },
    MissingNumber { role: &'static str, name: String },
    UnknownStep { text: String },
    NoStep,
    FormulaInFirstFormat,
    BadFormula(ExpressionError),
    OutOfBounds { name: String },
}

impl Cause for FileError {}
