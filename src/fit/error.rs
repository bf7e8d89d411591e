//! Why a fit or a cross-validation cannot be made.

use crate::error::Cause;

#[derive(Debug)]
pub enum FitError {
    /// A coefficient that was to be fixed is not among those that are `fitted`.
    UnknownFixed {
        name: String,
        fitted: Vec<String>,
    },
    FixedBreakConstraints,
    AllFixed,
    TooFewRows {
        rows: usize,
        needed: usize,
    },
    RowsTooAlike {
        rows: usize,
    },
    /// The model gave no finite value in this many rows, from every start that was tried.
    NotFinite {
        rows: usize,
    },
    /// `station` counts from 0.
    EmptyStation {
        station: usize,
        stations: usize,
    },
    NothingToTest,
    /// The fit of one split failed. `split` counts from 0.
    InSplit {
        split: usize,
        cause: Box<dyn Cause>,
    },
}

impl Cause for FitError {}
