//! How a set holds its model.

use std::ops::Deref;
use std::sync::Arc;

use super::Model;

/// A model that is cheap to clone, and that lives as long as any set of it.
#[derive(Clone)]
pub enum Handle {
    /// Written in Rust.
    Compiled(&'static dyn Model),
    /// Parsed from the text of a formula.
    Parsed(Arc<dyn Model + Send>),
}

impl Deref for Handle {
    type Target = dyn Model;

    fn deref(&self) -> &Self::Target {
        match self {
            Handle::Compiled(model) => *model,
            Handle::Parsed(model) => &**model,
        }
    }
}
