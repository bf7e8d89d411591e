//! Words for the errors of time stamps and horizons.

use std::fmt::{Display, Formatter, Result};

use crate::sun::SunError;

impl Display for SunError {
    fn fmt(&self, f: &mut Formatter) -> Result {
        match self {
            Self::YearOutOfRange { year } => write!(
                f,
                "A time stamp falls in the year {year:.0}, where the sun's position is not \
                 known. Check the unit of the stamps."
            ),
            Self::MalformedHorizon => write!(
                f,
                "A horizon needs rising azimuths from 0 to 360°, and elevations within ±90°."
            ),
        }
    }
}
