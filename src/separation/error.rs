//! Why components cannot be given as they were asked for.

use crate::error::Cause;

#[derive(Debug, PartialEq)]
pub enum SeparationError {
    /// The set says nothing of its own spread.
    NoInterval {
        set: String,
    },
    IntervalOutOfRange {
        level: f64,
    },
}

impl Cause for SeparationError {}
