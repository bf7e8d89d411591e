//! A vector of rows that reads like a number.

use std::iter::StepBy;
use std::ops::{Add, BitAnd, BitOr, Div, Mul, Neg, Not, Range, Sub};

use fearless_simd::prelude::*;

/// An instruction set, with the vector that kernels use on it.
///
/// Series such as that of `exp` are long chains, each step waiting for the last. Where registers
/// are narrow a vector spans two of them, so that two chains overlap.
pub trait Simd: fearless_simd::Simd {
    type Vector: SimdFloat<Self, Element = f64, Bits: SimdInt<Self, Element = u64>>;
    /// Whether each kernel gets its own copy of `exp` and the like: faster, but slower to build.
    const INLINES_SERIES: bool = true;
}

#[cfg(target_arch = "x86_64")]
impl Simd for fearless_simd::Avx2 {
    type Vector = fearless_simd::f64x8<Self>;
}

#[cfg(target_arch = "aarch64")]
impl Simd for fearless_simd::Neon {
    type Vector = fearless_simd::f64x4<Self>;
}

impl Simd for fearless_simd::Fallback {
    type Vector = fearless_simd::f64x2<Self>;
    const INLINES_SERIES: bool = false;
}

/// A few consecutive rows.
#[derive(Clone, Copy)]
pub struct Lanes<S: Simd>(pub(super) S::Vector);

/// The outcome of a comparison in each lane. Comparisons with NaN are false.
#[derive(Clone, Copy)]
pub struct Mask<S: Simd>(<S::Vector as SimdBase<S>>::Mask);

/// A vector, or a number that stands for every lane.
pub trait Operand<S: Simd>: Copy {
    fn spread(self, simd: S) -> Lanes<S>;
}

impl<S: Simd> Operand<S> for f64 {
    #[inline(always)]
    fn spread(self, simd: S) -> Lanes<S> {
        Lanes::splat(simd, self)
    }
}

impl<S: Simd> Operand<S> for Lanes<S> {
    #[inline(always)]
    fn spread(self, _: S) -> Lanes<S> {
        self
    }
}

macro_rules! comparisons {
    ($($name:ident $inner:ident),*) => {$(
        #[inline(always)]
        pub fn $name(self, other: impl Operand<S>) -> Mask<S> {
            Mask(self.0.$inner(other.spread(self.simd()).0))
        }
    )*};
}

impl<S: Simd> Lanes<S> {
    pub const LEN: usize = S::Vector::LEN;

    /// The first row of each vector in a column of `rows`.
    #[inline(always)]
    pub fn starts(_: S, rows: usize) -> StepBy<Range<usize>> {
        (0..rows).step_by(Self::LEN)
    }

    #[inline(always)]
    pub fn splat(simd: S, value: f64) -> Self {
        Self(S::Vector::splat(simd, value))
    }

    /// The rows of `column` from `row` on, with zeros past its end.
    #[inline(always)]
    pub fn load(simd: S, column: &[f64], row: usize) -> Self {
        match column.get(row..row + Self::LEN) {
            Some(full) => Self(S::Vector::from_slice(simd, full)),
            None => Self(S::Vector::from_slice(simd, &padded(column, row)[..Self::LEN])),
        }
    }

    /// [`Lanes::load`], where the column has a whole vector from `row` on.
    #[inline(always)]
    pub fn load_whole(simd: S, column: &[f64], row: usize) -> Self {
        Self(S::Vector::from_slice(simd, &column[row..row + Self::LEN]))
    }

    /// Appends the lanes to a column that has room for them.
    #[inline(always)]
    pub fn append_to(self, column: &mut Vec<f64>) {
        // With this known, the loop holds no call that would grow the column.
        assert!(Self::LEN <= column.capacity() - column.len());
        column.extend_from_slice(self.0.as_slice());
    }

    /// Writes the lanes that fit into `column` from `row` on.
    #[inline(always)]
    pub fn store(self, column: &mut [f64], row: usize) {
        match column.get_mut(row..row + Self::LEN) {
            Some(full) => self.0.store_slice(full),
            None => {
                let mut all = [0.0; WIDEST];
                self.0.store_slice(&mut all[..Self::LEN]);
                store_tail(&all, column, row);
            }
        }
    }

    #[inline(always)]
    pub fn simd(self) -> S {
        self.0.token()
    }

    /// `value` in every lane of a vector like this one.
    #[inline(always)]
    pub fn constant(self, value: f64) -> Self {
        Self::splat(self.simd(), value)
    }

    comparisons!(lt simd_lt, le simd_le, gt simd_gt, ge simd_ge);

    #[inline(always)]
    pub fn is_nan(self) -> Mask<S> {
        Mask(self.0.is_nan())
    }

    /// `other` in place of NaN.
    #[inline(always)]
    pub fn or(self, other: impl Operand<S>) -> Self {
        self.is_nan().select(other, self)
    }

    /// The greater of the two; NaN in `self` stays NaN, as it does in `min` and `clamp`.
    #[inline(always)]
    pub fn max(self, other: impl Operand<S>) -> Self {
        self.lt(other).select(other, self)
    }

    #[inline(always)]
    pub fn min(self, other: impl Operand<S>) -> Self {
        self.gt(other).select(other, self)
    }

    #[inline(always)]
    pub fn clamp(self, low: impl Operand<S>, high: impl Operand<S>) -> Self {
        self.max(low).min(high)
    }

    /// `self * factor + term`, fused where the processor can.
    #[inline(always)]
    pub fn mul_add(self, factor: impl Operand<S>, term: impl Operand<S>) -> Self {
        Self(self.0.mul_add(factor.spread(self.simd()).0, term.spread(self.simd()).0))
    }

    #[inline(always)]
    pub fn abs(self) -> Self {
        Self(self.0.abs())
    }

    #[inline(always)]
    pub fn sqrt(self) -> Self {
        Self(self.0.sqrt())
    }

    #[inline(always)]
    pub fn copysign(self, sign: Self) -> Self {
        Self(self.0.copysign(sign.0))
    }

    #[inline(always)]
    pub fn greatest(self) -> f64 {
        self.0.reduce_max()
    }

    /// The sum of the lanes.
    #[inline(always)]
    pub fn sum(self) -> f64 {
        self.0.reduce_sum()
    }
}

/// The most lanes at any level.
pub const WIDEST: usize = 8;

#[cold]
#[inline(never)]
fn padded(column: &[f64], row: usize) -> [f64; WIDEST] {
    let tail = &column[row..];
    let mut all = [0.0; WIDEST];
    all[..tail.len()].copy_from_slice(tail);
    all
}

#[cold]
#[inline(never)]
fn store_tail(all: &[f64; WIDEST], column: &mut [f64], row: usize) {
    let tail = &mut column[row..];
    tail.copy_from_slice(&all[..tail.len()]);
}

impl<S: Simd> Mask<S> {
    #[inline(always)]
    pub fn simd(self) -> S {
        self.0.token()
    }

    #[inline(always)]
    pub fn select(self, yes: impl Operand<S>, no: impl Operand<S>) -> Lanes<S> {
        Lanes(self.0.select(yes.spread(self.simd()).0, no.spread(self.simd()).0))
    }

    /// 1 where true, else 0.
    #[inline(always)]
    pub fn count(self) -> Lanes<S> {
        self.select(1.0, 0.0)
    }

    #[inline(always)]
    pub fn any(self) -> bool {
        self.0.any_true()
    }
}

macro_rules! arithmetic {
    ($($operator:ident $method:ident),*) => {$(
        impl<S: Simd> $operator for Lanes<S> {
            type Output = Self;
            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                Self(self.0.$method(other.0))
            }
        }

        impl<S: Simd> $operator<f64> for Lanes<S> {
            type Output = Self;
            #[inline(always)]
            fn $method(self, other: f64) -> Self {
                self.$method(self.constant(other))
            }
        }

        impl<S: Simd> $operator<Lanes<S>> for f64 {
            type Output = Lanes<S>;
            #[inline(always)]
            fn $method(self, other: Lanes<S>) -> Lanes<S> {
                other.constant(self).$method(other)
            }
        }
    )*};
}
arithmetic!(Add add, Sub sub, Mul mul, Div div);

macro_rules! logic {
    ($($operator:ident $method:ident),*) => {$(
        impl<S: Simd> $operator for Mask<S> {
            type Output = Self;
            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                Self(self.0.$method(other.0))
            }
        }
    )*};
}
logic!(BitAnd bitand, BitOr bitor);

impl<S: Simd> Neg for Lanes<S> {
    type Output = Self;
    #[inline(always)]
    fn neg(self) -> Self {
        Self(-self.0)
    }
}

impl<S: Simd> Not for Mask<S> {
    type Output = Self;
    #[inline(always)]
    fn not(self) -> Self {
        Self(!self.0)
    }
}
