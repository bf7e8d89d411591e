//! Dual numbers: a formula written once gives its value and its exact derivative.
//!
//! Where only the value is used, the compiler drops the derivative.

use std::ops::{Add, Div, Mul, Neg, Sub};

use super::{Lanes, Mask, Simd};

/// A value, and its derivative with respect to one coefficient.
#[derive(Clone, Copy)]
pub struct Dual<S: Simd> {
    pub value: Lanes<S>,
    pub slope: Lanes<S>,
}

/// A dual number, or something that does not depend on the coefficient.
pub trait DualOperand<S: Simd>: Copy {
    fn lift(self, simd: S) -> Dual<S>;
}

impl<S: Simd> DualOperand<S> for Dual<S> {
    #[inline(always)]
    fn lift(self, _: S) -> Dual<S> {
        self
    }
}

impl<S: Simd> DualOperand<S> for Lanes<S> {
    #[inline(always)]
    fn lift(self, _: S) -> Dual<S> {
        Dual { value: self, slope: self.constant(0.0) }
    }
}

impl<S: Simd> DualOperand<S> for f64 {
    #[inline(always)]
    fn lift(self, simd: S) -> Dual<S> {
        Lanes::splat(simd, self).lift(simd)
    }
}

impl<S: Simd> Mask<S> {
    /// `select` for dual numbers.
    #[inline(always)]
    pub fn pick(self, yes: impl DualOperand<S>, no: impl DualOperand<S>) -> Dual<S> {
        let (yes, no) = (yes.lift(self.simd()), no.lift(self.simd()));
        Dual { value: self.select(yes.value, no.value), slope: self.select(yes.slope, no.slope) }
    }
}

impl<S: Simd> Dual<S> {
    #[inline(always)]
    fn chain(self, value: Lanes<S>, derivative: Lanes<S>) -> Self {
        Self { value, slope: self.slope * derivative }
    }

    #[inline(always)]
    pub fn exp(self) -> Self {
        let value = self.value.exp();
        self.chain(value, value)
    }

    #[inline(always)]
    pub fn ln(self) -> Self {
        self.chain(self.value.ln(), 1.0 / self.value)
    }

    #[inline(always)]
    pub fn sin(self) -> Self {
        self.chain(self.value.sin(), self.value.cos())
    }

    #[inline(always)]
    pub fn cos(self) -> Self {
        self.chain(self.value.cos(), -self.value.sin())
    }

    /// 1/(1 + eˣ).
    #[inline(always)]
    pub fn logistic(self) -> Self {
        let value = self.value.logistic();
        self.chain(value, value * (value - 1.0))
    }

    #[inline(always)]
    pub fn max(self, other: impl DualOperand<S>) -> Self {
        let other = other.lift(self.value.simd());
        self.value.lt(other.value).pick(other, self)
    }

    #[inline(always)]
    pub fn min(self, other: impl DualOperand<S>) -> Self {
        let other = other.lift(self.value.simd());
        self.value.gt(other.value).pick(other, self)
    }
}

/// The polynomial in `x` with these coefficients, the constant first.
#[inline(always)]
pub fn polynomial<S: Simd>(coefficients: &[Dual<S>], x: Lanes<S>) -> Dual<S> {
    let mut sum = coefficients[coefficients.len() - 1];
    for coefficient in coefficients.iter().rev().skip(1) {
        sum.value = sum.value.mul_add(x, coefficient.value);
        sum.slope = sum.slope.mul_add(x, coefficient.slope);
    }
    sum
}

/// One operator for every pairing of a dual number with a dual number, a vector or a number.
macro_rules! arithmetic {
    ($operator:ident $method:ident, |$a:ident, $b:ident| $both:expr, $left:expr, $right:expr) => {
        impl<S: Simd> $operator for Dual<S> {
            type Output = Self;
            #[inline(always)]
            fn $method(self, $b: Self) -> Self {
                let $a = self;
                Self { value: $a.value.$method($b.value), slope: $both }
            }
        }
        arithmetic!(@plain f64, $operator $method, $a, $b, $left, $right);
        arithmetic!(@plain Lanes<S>, $operator $method, $a, $b, $left, $right);
    };
    (@plain $plain:ty, $operator:ident $method:ident, $a:ident, $b:ident, $left:expr, $right:expr) => {
        impl<S: Simd> $operator<$plain> for Dual<S> {
            type Output = Self;
            #[inline(always)]
            fn $method(self, $b: $plain) -> Self {
                let $a = self;
                Self { value: $a.value.$method($b), slope: $left }
            }
        }

        impl<S: Simd> $operator<Dual<S>> for $plain {
            type Output = Dual<S>;
            #[inline(always)]
            fn $method(self, $b: Dual<S>) -> Dual<S> {
                let $a = self;
                Dual { value: $a.$method($b.value), slope: $right }
            }
        }
    };
}
arithmetic!(Add add, |a, b| a.slope + b.slope, a.slope, b.slope);
arithmetic!(Sub sub, |a, b| a.slope - b.slope, a.slope, -b.slope);
arithmetic!(Mul mul, |a, b| a.slope * b.value + a.value * b.slope, a.slope * b, a * b.slope);
arithmetic!(
    Div div,
    |a, b| (a.slope - a.value / b.value * b.slope) / b.value,
    a.slope / b,
    -(a / b.value) * b.slope / b.value
);

impl<S: Simd> Neg for Dual<S> {
    type Output = Self;
    #[inline(always)]
    fn neg(self) -> Self {
        Self { value: -self.value, slope: -self.slope }
    }
}
