//! Why the sun's course cannot be followed.

use crate::error::Cause;

#[derive(Debug, PartialEq)]
pub enum SunError {
    YearOutOfRange {
        year: f64,
    },
    /// Its azimuths do not rise from 0 to 360°, or an elevation lies beyond ±90°.
    MalformedHorizon,
}

impl Cause for SunError {}
