//! Why a set cannot be changed, read or written.

use crate::error::Cause;

#[derive(Debug, PartialEq)]
pub enum SetError {
    /// The new values are not `count` finite numbers.
    WrongCoefficients { set: String, count: usize },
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
}

impl Cause for FileError {}
