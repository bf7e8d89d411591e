//! Why a protocol cannot be run.

use crate::error::Cause;

#[derive(Debug, PartialEq)]
pub enum QualityError {
    /// A test names a limit, a set, a bound or a quantity that does not exist.
    UnknownName {
        test: String,
        name: String,
    },
    ThresholdNotFinite {
        test: String,
        name: String,
    },
    DamagedProtocols {
        detail: String,
    },
}

impl Cause for QualityError {}
