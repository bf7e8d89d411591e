//! The operations that formulas are made of, each a vector loop over some rows.
//!
//! They follow numpy, infinities and NaN included.

use std::f64::consts::FRAC_PI_2;
use std::ops::Range;

use crate::simd::{Lanes, Mask, Simd, WIDEST, dispatch};

/// How many times a value that is the same in all rows is stored: enough to fill any vector.
pub const SPREAD: usize = WIDEST;
/// The sizes of argument up to which the vector series keep their accuracy.
const LARGEST_EXPONENT: f64 = 300.0;
const LARGEST_ANGLE: f64 = 100.0;
/// Below this size, tanh by way of exp would lose digits, and its own series is used.
const SMALL_FOR_TANH: f64 = 0.03;
const TANH: [f64; 4] = [1.0, -1.0 / 3.0, 2.0 / 15.0, -17.0 / 315.0];

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Operation {
    Add,
    Subtract,
    Multiply,
    Divide,
    Power,
    Min,
    Max,
    Less,
    AtMost,
    Equal,
    Unequal,
    /// A product in the chain rule: 0 where it is not finite. So a branch that is not taken, or an
    /// exponential that has overflowed, cannot spoil a gradient.
    Chain,
    Where,
    Abs,
    Exp,
    Log,
    Sqrt,
    Tanh,
    Sin,
    Cos,
    Arcsin,
    Arctan,
}

/// A value for each row, or one for all.
#[derive(Clone, Copy)]
pub struct Operand<'a> {
    values: &'a [f64],
    /// Turns a row into its place in `values`, so that one loop serves both kinds of operand.
    row_mask: usize,
}

impl<'a> Operand<'a> {
    pub fn by_row(values: &'a [f64]) -> Self {
        Operand { values, row_mask: usize::MAX }
    }

    pub fn uniform(values: &'a [f64; SPREAD]) -> Self {
        Operand { values, row_mask: 0 }
    }

    fn at(self, row: usize) -> f64 {
        self.values[row & self.row_mask]
    }

    /// The values in a few rows, and zeros after them.
    fn padded(self, rows: Range<usize>) -> [f64; SPREAD] {
        let mut values = [0.0; SPREAD];
        values.iter_mut().zip(rows).for_each(|(value, row)| *value = self.at(row));
        values
    }

    pub fn copy_to(self, target: &mut [f64]) {
        match self.row_mask {
            0 => target.fill(self.values[0]),
            _ => target.copy_from_slice(&self.values[..target.len()]),
        }
    }
}

impl Operation {
    pub fn operands(self) -> usize {
        use Operation::*;
        match self {
            Where => 3,
            Abs | Exp | Log | Sqrt | Tanh | Sin | Cos | Arcsin | Arctan => 1,
            _ => 2,
        }
    }

    pub fn run(self, operands: [Operand; 3], results: &mut [f64]) {
        let (head, tail) = results.split_at_mut(results.len() - results.len() % SPREAD);
        self.on_whole_vectors(operands, head);
        if !tail.is_empty() {
            let rows = head.len()..head.len() + tail.len();
            let padded = operands.map(|operand| operand.padded(rows.clone()));
            let mut all = [0.0; SPREAD];
            self.on_whole_vectors(padded.each_ref().map(Operand::uniform), &mut all);
            tail.copy_from_slice(&all[..tail.len()]);
        }
        let exact: fn(f64, f64) -> f64 = match self {
            Operation::Power => f64::powf,
            Operation::Exp => |x, _| x.exp(),
            Operation::Log => |x, _| x.ln(),
            Operation::Sin => |x, _| x.sin(),
            Operation::Cos => |x, _| x.cos(),
            _ => return,
        };
        // The series leave NaN in the rare rows that lie outside their range.
        if dispatch!(_simd => results.iter().fold(false, |any, result| any | result.is_nan())) {
            for (row, result) in results.iter_mut().enumerate().filter(|(_, r)| r.is_nan()) {
                *result = exact(operands[0].at(row), operands[1].at(row));
            }
        }
    }

    fn on_whole_vectors(self, operands: [Operand; 3], results: &mut [f64]) {
        dispatch!(simd => self.on_vectors(simd, operands, results));
    }

    #[inline(always)]
    fn on_vectors<S: Simd>(self, simd: S, operands: [Operand; 3], results: &mut [f64]) {
        macro_rules! rows {
            (|$($name:ident),+| $body:expr) => {{
                let [$($name,)+ ..] = operands;
                for (index, results) in results.chunks_exact_mut(Lanes::<S>::LEN).enumerate() {
                    let row = index * Lanes::<S>::LEN;
                    $(let $name = Lanes::load_whole(simd, $name.values, row & $name.row_mask);)+
                    $body.store(results, 0);
                }
            }};
        }
        match self {
            Self::Add => rows!(|a, b| a + b),
            Self::Subtract => rows!(|a, b| a - b),
            Self::Multiply => rows!(|a, b| a * b),
            Self::Divide => rows!(|a, b| a / b),
            Self::Power => rows!(|a, b| exp(log(a) * b)),
            Self::Min => rows!(|a, b| b.is_nan().select(b, a.min(b))),
            Self::Max => rows!(|a, b| b.is_nan().select(b, a.max(b))),
            Self::Less => rows!(|a, b| a.lt(b).count()),
            Self::AtMost => rows!(|a, b| a.le(b).count()),
            Self::Equal => rows!(|a, b| equal(a, b).count()),
            Self::Unequal => rows!(|a, b| (!equal(a, b)).count()),
            Self::Chain => rows!(|a, b| (a * b).abs().lt(f64::INFINITY).select(a * b, 0.0)),
            Self::Where => rows!(|test, yes, no| test.abs().le(0.0).select(no, yes)),
            Self::Abs => rows!(|x| x.abs()),
            Self::Exp => rows!(|x| exp(x)),
            Self::Log => rows!(|x| log(x)),
            Self::Sqrt => rows!(|x| x.sqrt()),
            Self::Tanh => rows!(|x| tanh(x)),
            Self::Sin => rows!(|x| within(x, LARGEST_ANGLE, x.sin())),
            Self::Cos => rows!(|x| within(x, LARGEST_ANGLE, x.cos())),
            Self::Arcsin => rows!(|x| within(x, 1.0, x.asin())),
            Self::Arctan => rows!(|x| arctan(x)),
        }
    }
}

#[inline(always)]
fn equal<S: Simd>(a: Lanes<S>, b: Lanes<S>) -> Mask<S> {
    a.le(b) & a.ge(b)
}

/// `result` where the size of `x` is at most `largest`, and NaN elsewhere.
#[inline(always)]
fn within<S: Simd>(x: Lanes<S>, largest: f64, result: Lanes<S>) -> Lanes<S> {
    x.abs().le(largest).select(result, f64::NAN)
}

#[inline(always)]
fn exp<S: Simd>(x: Lanes<S>) -> Lanes<S> {
    within(x, LARGEST_EXPONENT, x.exp())
}

#[inline(always)]
fn log<S: Simd>(x: Lanes<S>) -> Lanes<S> {
    (x.ge(f64::MIN_POSITIVE) & x.le(f64::MAX)).select(x.ln(), f64::NAN)
}

#[inline(always)]
fn tanh<S: Simd>(x: Lanes<S>) -> Lanes<S> {
    let large = (1.0 - 2.0 * (2.0 * x.abs()).logistic()).copysign(x);
    x.abs().lt(SMALL_FOR_TANH).select(x * (x * x).polynomial(&TANH), large)
}

/// By the arcsine of the smaller of the angle and its complement, which is well conditioned.
#[inline(always)]
fn arctan<S: Simd>(x: Lanes<S>) -> Lanes<S> {
    let smaller = (x.abs().min(1.0) / x.mul_add(x, 1.0).sqrt()).asin();
    x.abs().gt(1.0).select(FRAC_PI_2 - smaller, smaller).copysign(x)
}
