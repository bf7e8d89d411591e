//! Cheap tallies that betray a wrong clock, longitude or unit.

use super::Block;
use crate::simd::{Lanes, dispatch};

/// With the sun this far down, in degrees, twilight gives about 1 W/m².
const DARK: f64 = -4.0;
/// More than any thermal offset, in W/m².
const BRIGHT: f64 = 30.0;
/// Less than any thermal offset, in W/m².
const MISSING_CODE: f64 = -90.0;
/// Extraterrestrial irradiance over the solar constant above which a clearness index is sound.
const WELL_LIT: f64 = 0.1;
/// Hourly sums in J/cm² are 0.36 of the irradiance, and never reach this clearness index.
const BREAK_IN_CLOUD: f64 = 0.33;

#[derive(Clone, Copy, Debug, Default, serde::Serialize)]
pub struct Symptoms {
    pub dark_rows: usize,
    /// Dark rows with much light.
    pub bright_dark_rows: usize,
    pub lit_rows: usize,
    /// Well-lit rows with a clearness index above 0.33.
    pub clear_rows: usize,
    /// Well-lit rows with a clearness index above 1.2.
    pub excessive_rows: usize,
    /// The highest GHI of the well-lit rows.
    pub peak: f64,
    /// Rows so negative that they must be codes.
    pub coded_rows: usize,
    pub infinite_rows: usize,
}

impl Symptoms {
    pub fn of(block: &Block) -> Symptoms {
        Symptoms::of_column(block, "ghi")
    }

    /// The same tallies for another irradiance on the horizontal.
    pub fn of_column(block: &Block, name: &str) -> Symptoms {
        let Some(ghi) = block.input(name) else { return Symptoms::default() };
        let (sun, own) = (block.sun(), || block.own.clone());
        let (ghi, horizontal, elevation) =
            (&ghi[own()], &sun.horizontal[own()], &sun.elevation[own()]);
        let solar_constant = block.conventions.solar_constant;
        dispatch!(simd => {
            let (mut counts, mut peak) = ([Lanes::splat(simd, 0.0); 7], Lanes::splat(simd, 0.0));
            // Lanes past the end hold 0, which is neither dark nor lit.
            for row in Lanes::starts(simd, ghi.len()) {
                let (ghi, horizontal) = (Lanes::load(simd, ghi, row), Lanes::load(simd, horizontal, row));
                let (finite, extra) = (ghi.abs().lt(f64::INFINITY), horizontal * solar_constant);
                let dark = horizontal.le(0.0) & Lanes::load(simd, elevation, row).lt(DARK) & finite;
                let lit = horizontal.gt(WELL_LIT) & finite;
                let found = [
                    dark,
                    dark & ghi.gt(BRIGHT),
                    lit,
                    lit & ghi.gt(BREAK_IN_CLOUD * extra),
                    lit & ghi.gt(1.2 * extra),
                    finite & ghi.lt(MISSING_CODE),
                    ghi.abs().ge(f64::INFINITY),
                ];
                for (count, found) in counts.iter_mut().zip(found) {
                    *count = *count + found.count();
                }
                peak = peak.max(lit.select(ghi, 0.0));
            }
            Symptoms {
                dark_rows: counts[0].sum() as usize,
                bright_dark_rows: counts[1].sum() as usize,
                lit_rows: counts[2].sum() as usize,
                clear_rows: counts[3].sum() as usize,
                excessive_rows: counts[4].sum() as usize,
                coded_rows: counts[5].sum() as usize,
                infinite_rows: counts[6].sum() as usize,
                peak: peak.greatest(),
            }
        })
    }
}

impl std::iter::Sum for Symptoms {
    fn sum<I: Iterator<Item = Symptoms>>(parts: I) -> Symptoms {
        parts.fold(Symptoms::default(), |a, b| Symptoms {
            dark_rows: a.dark_rows + b.dark_rows,
            bright_dark_rows: a.bright_dark_rows + b.bright_dark_rows,
            lit_rows: a.lit_rows + b.lit_rows,
            clear_rows: a.clear_rows + b.clear_rows,
            excessive_rows: a.excessive_rows + b.excessive_rows,
            peak: a.peak.max(b.peak),
            coded_rows: a.coded_rows + b.coded_rows,
            infinite_rows: a.infinite_rows + b.infinite_rows,
        })
    }
}
