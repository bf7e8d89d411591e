//! Why a computation did not finish.
//!
//! Each module declares the causes for which it refuses its input, as a type that implements
//! [`Cause`]. The words name Python's keywords, so they stand in `messages/`.

use std::any::Any;
use std::fmt::{Debug, Display};

#[derive(Debug)]
pub enum Error {
    /// A mistake that the caller can mend.
    Input(Box<dyn Cause>),
    Interrupted,
}

pub type Result<T> = std::result::Result<T, Error>;

/// A cause that has no words does not compile.
pub trait Cause: Any + Debug + Display + Send + Sync {}

impl<C: Cause> From<C> for Error {
    fn from(cause: C) -> Error {
        Error::Input(Box::new(cause))
    }
}

impl Error {
    /// The cause, if it is of this type.
    pub fn cause<C: Cause>(&self) -> Option<&C> {
        match self {
            Error::Input(cause) => (&**cause as &dyn Any).downcast_ref(),
            Error::Interrupted => None,
        }
    }
}

/// Returns an [`Error::Input`] with this [`Cause`].
macro_rules! refuse {
    ($cause:expr) => {
        return Err($crate::error::Error::from($cause))
    };
}
pub(crate) use refuse;
