//! Why a computation did not finish.

#[derive(Debug, Clone, PartialEq, thiserror::Error)]
pub enum Error {
    /// A mistake that the caller can mend; the text names the cause and the cure.
    #[error("{0}")]
    Input(String),
    #[error("interrupted")]
    Interrupted,
}

pub type Result<T> = std::result::Result<T, Error>;

/// Returns an [`Error::Input`] with a formatted message.
macro_rules! refuse {
    ($($message:tt)*) => {
        return Err($crate::error::Error::Input(format!($($message)*)))
    };
}
pub(crate) use refuse;
