//! Vector arithmetic, with the instruction set chosen at run time.
//!
//! Kernels are written once on [`Lanes`] and compiled for AVX2, NEON and a portable fallback.
//! Processors with AVX-512 use AVX2. Every function that takes `Lanes` must be `#[inline(always)]`,
//! closures too: only then is it compiled with the instructions of the kernel that calls it.

mod dual;
mod lanes;
mod map;
mod math;

use std::rc::Rc;
use std::sync::LazyLock;

pub use dual::{Dual, polynomial};
pub use lanes::{Lanes, Mask, Simd, WIDEST};
pub(crate) use map::map_rows;
pub use map::{map_columns, map_vectors};

/// A value for each row, shared by all who need it.
pub type Column = Rc<Vec<f64>>;

/// The instruction set in use. `SKYSPLIT_SIMD=portable` holds it below the best.
#[derive(Clone, Copy)]
pub enum Level {
    #[cfg(target_arch = "x86_64")]
    Avx2(fearless_simd::Avx2),
    #[cfg(target_arch = "aarch64")]
    Neon(fearless_simd::Neon),
    Portable(fearless_simd::Fallback),
}

impl Level {
    /// Every level that this processor can run, the best first.
    pub fn available() -> Vec<Level> {
        #[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
        let detected = fearless_simd::Level::new();
        let levels = [
            #[cfg(target_arch = "x86_64")]
            detected.as_avx2().map(Level::Avx2),
            #[cfg(target_arch = "aarch64")]
            detected.as_neon().map(Level::Neon),
            Some(Level::Portable(fearless_simd::Fallback::new())),
        ];
        levels.into_iter().flatten().collect()
    }

    pub fn current() -> Level {
        static CURRENT: LazyLock<Level> = LazyLock::new(|| {
            let wanted = std::env::var("SKYSPLIT_SIMD").unwrap_or_default();
            let levels = Level::available();
            *levels.iter().find(|level| level.name() == wanted).unwrap_or(&levels[0])
        });
        *CURRENT
    }

    pub fn name(self) -> &'static str {
        match self {
            #[cfg(target_arch = "x86_64")]
            Level::Avx2(_) => "avx2",
            #[cfg(target_arch = "aarch64")]
            Level::Neon(_) => "neon",
            Level::Portable(_) => "portable",
        }
    }
}

/// Runs `body` with `simd` bound to the token of the current (or the given) level.
macro_rules! dispatch {
    ($simd:ident => $body:expr) => {
        $crate::simd::dispatch!($crate::simd::Level::current(), $simd => $body)
    };
    ($level:expr, $simd:ident => $body:expr) => {
        match $level {
            #[cfg(target_arch = "x86_64")]
            $crate::simd::Level::Avx2($simd) => $crate::simd::dispatch!(@run $simd, $body),
            #[cfg(target_arch = "aarch64")]
            $crate::simd::Level::Neon($simd) => $crate::simd::dispatch!(@run $simd, $body),
            $crate::simd::Level::Portable($simd) => $crate::simd::dispatch!(@run $simd, $body),
        }
    };
    (@run $simd:ident, $body:expr) => {
        fearless_simd::Simd::vectorize($simd, #[inline(always)] || $body)
    };
}
pub(crate) use dispatch;
