//! Words for the errors of separation.

use std::fmt::{Display, Formatter, Result};

use crate::separation::SeparationError;

impl Display for SeparationError {
    fn fmt(&self, f: &mut Formatter) -> Result {
        match self {
            Self::NoInterval { set } => {
                write!(
                    f,
                    "{set} gives no interval. Only multiscale does, and brl for modelled GHI, with \
                     steps of up to three hours."
                )
            }
            Self::IntervalOutOfRange { level } => {
                write!(f, "interval is {level}: give a share between 0 and 1, such as 0.8 for 80%.")
            }
        }
    }
}
