//! Elementary functions on vectors: range reduction, then a Taylor series good to about 1e-14.

use std::f64::consts::{FRAC_1_PI, FRAC_1_SQRT_2, FRAC_PI_2, LN_2, LOG2_E, PI};

use fearless_simd::prelude::*;

use super::lanes::{Lanes, Operand, Simd};

/// Adding this to a small number rounds it, and leaves the integer in the low bits.
const ROUNDER: f64 = 1.5 * (1u64 << 52) as f64;
const MANTISSA_BITS: u32 = 52;
const EXPONENT_BIAS: u64 = 1023;

/// Builds a series from the ratio of each term to the one before it.
macro_rules! series {
    ($terms:literal, |$k:ident| $ratio:expr) => {{
        let mut terms = [1.0; $terms];
        let mut index = 1;
        while index < $terms {
            let $k = index as f64;
            terms[index] = terms[index - 1] * $ratio;
            index += 1;
        }
        terms
    }};
}
const EXP: [f64; 12] = series!(12, |k| 1.0 / k);
const SIN: [f64; 10] = series!(10, |k| -1.0 / (2.0 * k * (2.0 * k + 1.0)));
const ATANH: [f64; 9] = series!(9, |k| (2.0 * k - 1.0) / (2.0 * k + 1.0));
const ASIN: [f64; 19] =
    series!(19, |k| (2.0 * k - 1.0) * (2.0 * k - 1.0) / (2.0 * k * (2.0 * k + 1.0)));

/// Applies a function in place, or by a call to its one copy: see [`Simd::INLINES_SERIES`].
macro_rules! inlined_or_called {
    ($function:path, $x:expr) => {
        if S::INLINES_SERIES { $function($x) } else { called($function, $x) }
    };
}

#[inline(never)]
fn called<T>(function: impl Fn(T) -> T, x: T) -> T {
    function(x)
}

impl<S: Simd> Lanes<S> {
    /// The polynomial with these coefficients, the constant first.
    #[inline(always)]
    pub fn polynomial<const N: usize>(self, coefficients: &[f64; N]) -> Self {
        // Even and odd powers run as two chains, which halves the latency.
        let square = self * self;
        let mut high = self.constant(coefficients[N - 1]);
        let mut low = self.constant(coefficients[N - 2]);
        let mut power = N - 2;
        while power > 0 {
            power -= 1;
            (high, low) = (low, high.mul_add(square, coefficients[power]));
        }
        high.mul_add(self, low)
    }

    /// The nearest whole number, for magnitudes below 2⁵¹.
    #[inline(always)]
    pub fn round(self) -> Self {
        (self + ROUNDER) - ROUNDER
    }

    /// eˣ, with x held within ±300 so that products of results neither overflow nor go subnormal.
    #[inline(always)]
    pub fn exp(self) -> Self {
        inlined_or_called!(Self::exp_by_series, self)
    }

    #[inline(always)]
    fn exp_by_series(self) -> Self {
        let x = self.clamp(-300.0, 300.0);
        let shifted = x.mul_add(LOG2_E, ROUNDER);
        let rest = (shifted - ROUNDER).mul_add(-LN_2, x);
        let power_of_two = (shifted.0.to_bits() + EXPONENT_BIAS) << MANTISSA_BITS;
        rest.polynomial(&EXP) * Self(S::Vector::from_bits(power_of_two))
    }

    /// The natural logarithm of a positive number; NaN below zero and about −709 at zero.
    #[inline(always)]
    pub fn ln(self) -> Self {
        inlined_or_called!(Self::ln_by_series, self)
    }

    #[inline(always)]
    fn ln_by_series(self) -> Self {
        let bits = self.0.to_bits();
        let exponent = (bits + (1f64.to_bits() - FRAC_1_SQRT_2.to_bits())) >> MANTISSA_BITS;
        let mantissa =
            Self(S::Vector::from_bits(bits - (exponent << MANTISSA_BITS) + 1f64.to_bits()));
        let exponent = Self(S::Vector::from_bits(exponent + ROUNDER.to_bits()))
            - (ROUNDER + EXPONENT_BIAS as f64);
        let ratio = (mantissa - 1.0) / (mantissa + 1.0);
        let result = exponent.mul_add(LN_2, 2.0 * ratio * (ratio * ratio).polynomial(&ATANH));
        self.ge(0.0).select(result, f64::NAN)
    }

    #[inline(always)]
    pub fn powf(self, exponent: impl Operand<S>) -> Self {
        (self.ln() * exponent.spread(self.simd())).exp()
    }

    #[inline(always)]
    pub fn sin(self) -> Self {
        inlined_or_called!(Self::sin_by_series, self)
    }

    #[inline(always)]
    fn sin_by_series(self) -> Self {
        let shifted = self.mul_add(FRAC_1_PI, ROUNDER);
        let rest = (shifted - ROUNDER).mul_add(-PI, self);
        let unsigned = rest * (rest * rest).polynomial(&SIN);
        Self(S::Vector::from_bits(unsigned.0.to_bits() ^ (shifted.0.to_bits() << 63)))
    }

    #[inline(always)]
    pub fn cos(self) -> Self {
        (self + FRAC_PI_2).sin()
    }

    /// The arcsine, with the argument held within ±1.
    #[inline(always)]
    pub fn asin(self) -> Self {
        inlined_or_called!(Self::asin_by_series, self)
    }

    #[inline(always)]
    fn asin_by_series(self) -> Self {
        let size = self.abs().min(1.0);
        let large = size.gt(0.5);
        let square = large.select(0.5 - 0.5 * size, size * size);
        let small = large.select(square.sqrt(), size) * square.polynomial(&ASIN);
        large.select(FRAC_PI_2 - 2.0 * small, small).copysign(self)
    }

    #[inline(always)]
    pub fn acos(self) -> Self {
        FRAC_PI_2 - self.asin()
    }

    /// 1/(1 + eˣ), the falling curve of the logistic models.
    #[inline(always)]
    pub fn logistic(self) -> Self {
        1.0 / (1.0 + self.exp())
    }

    /// The same angle within ±π.
    #[inline(always)]
    pub fn wrap_angle(self) -> Self {
        (self * (0.5 * FRAC_1_PI)).round().mul_add(-2.0 * PI, self)
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use crate::simd::{Level, dispatch, map_columns, map_vectors};

    /// exp, ln, sin, cos and asin of each value, on one level.
    fn functions(level: Level, values: &[f64]) -> [Vec<f64>; 5] {
        map_columns([values], &|columns, outputs| {
            dispatch!(level, simd => map_vectors(
                simd,
                columns,
                outputs,
                #[inline(always)]
                |[x]| [x.exp(), x.abs().ln(), x.sin(), x.cos(), (x / 40.0).asin()],
            ))
        })
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), ..Default::default() })]

        #[test]
        fn every_level_matches_the_standard_library(
            values in prop::collection::vec(-40.0..40.0f64, 0..40),
        ) {
            for level in Level::available() {
                let results = functions(level, &values);
                for (row, x) in values.iter().enumerate() {
                    let expected = [x.exp(), x.abs().ln(), x.sin(), x.cos(), (x / 40.0).asin()];
                    for (column, (result, expected)) in results.iter().zip(expected).enumerate() {
                        let scale = if column == 0 { expected } else { expected.abs().max(1.0) };
                        prop_assert!((result[row] - expected).abs() < 5e-14 * scale);
                    }
                }
            }
        }
    }

    #[test]
    fn nan_stays_nan_and_extremes_stay_finite() {
        for level in Level::available() {
            assert!(functions(level, &[f64::NAN]).iter().all(|result| result[0].is_nan()));
            let [exp, ln, ..] = functions(level, &[-1e300, 1e300, 0.0]);
            assert!(exp[0] > 0.0 && exp[0] < 1e-100 && exp[1].is_finite() && exp[2] == 1.0);
            assert!((ln[1] - 1e300f64.ln()).abs() < 1e-12 && ln[2] < -700.0);
        }
    }
}
