//! Conversions that every topic shares.

mod plain;
mod rows;

pub use plain::{from_python, named, to_python};
pub use rows::{Flags, Rows, Table, new_table};
