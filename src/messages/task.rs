//! Words for the errors of the thread pool.

use std::fmt::{Display, Formatter, Result};

use crate::task::TaskError;

impl Display for TaskError {
    fn fmt(&self, f: &mut Formatter) -> Result {
        match self {
            Self::NoThreads(error) => {
                write!(f, "Cannot start threads ({error}). Lower RAYON_NUM_THREADS.")
            }
        }
    }
}
