//! How far estimates are from measurements, and which rows are compared.

mod scores;
mod target;
pub mod totals;

pub use scores::{SCORES, Scores, score};
pub use target::{Comparison, Target, Values, target_values};
