//! Words for the errors of quality control.

use std::fmt::{Display, Formatter, Result};

use crate::quality::QualityError;

impl Display for QualityError {
    fn fmt(&self, f: &mut Formatter) -> Result {
        match self {
            Self::UnknownName { test, name } => write!(f, "{test}: unknown {name}."),
            Self::ThresholdNotFinite { test, name } => {
                write!(f, "The threshold {name} of {test} must be a finite number.")
            }
            Self::DamagedProtocols { detail } => write!(f, "{detail}"),
        }
    }
}
