//! Why a formula is refused.

use std::ops::Range;

use crate::error::Cause;

#[derive(Debug, PartialEq)]
pub enum ExpressionError {
    Empty,
    TooLong {
        characters: usize,
    },
    /// `at` counts the characters of `text`.
    Mistake {
        text: String,
        at: Range<usize>,
        mistake: Mistake,
    },
    BadName {
        name: String,
    },
    UnknownKind {
        kind: String,
    },
    TooManyCoefficients {
        count: usize,
    },
    ReservedCoefficient {
        name: String,
    },
    /// `others` are the names in the text that are neither coefficients nor predictors.
    UnusedCoefficient {
        name: String,
        others: Vec<String>,
    },
    BoundsOfUnknown {
        name: String,
        coefficients: Vec<String>,
    },
    BoundsNotRising {
        name: String,
    },
}

impl Cause for ExpressionError {}

/// What is wrong at one place in the text.
#[derive(Debug, PartialEq)]
pub enum Mistake {
    StrayCharacter,
    BadNumber,
    UnclosedQuote,
    UnclosedBracket,
    UnopenedBracket,
    ExpectedValue,
    ExpectedOperator,
    TooDeep,
    UnknownFunction,
    UncalledFunction,
    WrongArguments {
        least: usize,
        or_more: bool,
        given: usize,
    },
    Redefined,
    UnusedDefinition,
    EndsInDefinition,
    /// A saved formula uses a name that is not among its columns, nor any of `known`.
    UnlistedName {
        known: Vec<String>,
    },
    /// The data have `columns`, and the name is none of them, nor any of `known`.
    AbsentColumn {
        columns: Vec<String>,
        known: Vec<String>,
    },
}

/// A mistake and the characters that it spans.
pub type Located = (Mistake, Range<usize>);
