//! Words for the errors of sets. Those of a file are clauses, which follow the file's name.

use std::fmt::{Display, Formatter, Result};

use crate::model::{FORMAT_VERSION, FileError, SetError};

impl Display for SetError {
    fn fmt(&self, f: &mut Formatter) -> Result {
        match self {
            Self::WrongCoefficients { set, count } => {
                write!(f, "{set} takes {count} coefficients, each a finite number.")
            }
            Self::OutOfBounds { name, value, bounds: (low, high) } => write!(
                f,
                "The coefficient '{name}' is {value}, outside its bounds of {low} to {high}. Give a \
                 value within them."
            ),
        }
    }
}

impl Display for FileError {
    fn fmt(&self, f: &mut Formatter) -> Result {
        match self {
            Self::Unwritable { detail } => write!(f, "the model cannot be written: {detail}"),
            Self::Damaged { line: Some(line), detail } => {
                write!(f, "it is damaged at line {line} ({detail})")
            }
            Self::Damaged { line: None, detail } => write!(f, "it is damaged ({detail})"),
            Self::NewerFormat { version } => write!(
                f,
                "its format version is {version}, newer than the {FORMAT_VERSION} that this \
                 release reads: upgrade skysplit"
            ),
            Self::NoFormatVersion => {
                write!(f, "it has no valid format_version, so it is not a skysplit model")
            }
            Self::UnknownModel { model } => {
                write!(f, "it names the model {model:?}, which this release does not have")
            }
            Self::UnknownModelVersion { model } => {
                write!(f, "it names a version of {model} that this release does not have")
            }
            Self::SolarConstantOutOfRange { value } => {
                write!(f, "its solar_constant is {value}, not between 1300 and 1400 W/m²")
            }
            Self::AdaptationNotFinite => {
                write!(f, "its adaptation is not a pair of finite numbers")
            }
            Self::UnknownNumber { role, name } => {
                write!(f, "it has the {role} {name:?}, which its model does not take")
            }
            Self::NumberNotFinite { role, name } => {
                write!(f, "its {role} {name:?} is not a finite number")
            }
            Self::MissingNumber { role, name } => write!(f, "it lacks the {role} {name:?}"),
            Self::NoStep => write!(f, "it lacks its step"),
            Self::FormulaInFirstFormat => {
                write!(f, "it holds a formula, which needs format_version = 2")
            }
            Self::BadFormula(error) => {
                let words = error.to_string();
                let sentences = words.lines().next().unwrap_or_default().trim_end_matches('.');
                write!(f, "its formula is faulty. {sentences}")
            }
            Self::OutOfBounds { name } => {
                write!(f, "its coefficient {name:?} is outside its bounds")
            }
            Self::UnknownStep { text } => write!(
                f,
                "its step is {text:?}, not one such as \"1min\", \"1h\", \"1D\" or \"1MS\""
            ),
        }
    }
}
