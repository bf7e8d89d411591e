//! How a set holds its model.

use std::ops::Deref;
use std::sync::Arc;

use super::Model;
use super::expression::Expression;

/// A model that is cheap to clone, and that lives as long as any set of it.
#[derive(Clone)]
pub enum Handle {
    /// Written in Rust.
    Compiled(&'static dyn Model),
    /// A formula of the catalogue, which a saved file only names.
    Published(Arc<Expression>),
    /// A user's formula, which a saved file holds whole.
    Own(Arc<Expression>),
}

impl Handle {
    pub fn expression(&self) -> Option<&Expression> {
        match self {
            Handle::Compiled(_) => None,
            Handle::Published(expression) | Handle::Own(expression) => Some(expression),
        }
    }

    /// The same model as one of the catalogue's.
    pub fn published(self) -> Handle {
        if let Handle::Own(expression) = self { Handle::Published(expression) } else { self }
    }
}

impl Deref for Handle {
    type Target = dyn Model;

    fn deref(&self) -> &Self::Target {
        match self {
            Handle::Compiled(model) => *model,
            Handle::Published(expression) | Handle::Own(expression) => &**expression,
        }
    }
}
