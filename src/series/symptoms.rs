//! Cheap tallies that betray a wrong clock, longitude or unit.

use super::Block;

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
        let mut tally = Symptoms::default();
        let Some(ghi) = block.input(name) else { return tally };
        let (sun, own) = (block.sun(), || block.own.clone());
        let rows = ghi[own()].iter().zip(&sun.horizontal[own()]).zip(&sun.elevation[own()]);
        for ((&ghi, &horizontal), &elevation) in rows {
            let dark = (horizontal == 0.0) & (elevation < DARK) & ghi.is_finite();
            let lit = (horizontal > WELL_LIT) & ghi.is_finite();
            let extra = horizontal * block.conventions.solar_constant;
            tally.dark_rows += usize::from(dark);
            tally.bright_dark_rows += usize::from(dark & (ghi > BRIGHT));
            tally.lit_rows += usize::from(lit);
            tally.clear_rows += usize::from(lit & (ghi > BREAK_IN_CLOUD * extra));
            tally.excessive_rows += usize::from(lit & (ghi > 1.2 * extra));
            tally.coded_rows += usize::from((ghi < MISSING_CODE) & ghi.is_finite());
            tally.infinite_rows += usize::from(ghi.is_infinite());
            if lit & (ghi > tally.peak) {
                tally.peak = ghi;
            }
        }
        tally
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
