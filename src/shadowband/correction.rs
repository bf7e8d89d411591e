//! From a model's factor to DHI, with one policy at the edges for every model.

use ndarray::ArrayViewMut2;

use super::ISOTROPIC_FACTOR;
use super::steven::{SUNSHINE_FRACTION, sunshine};
use crate::error::Result;
use crate::flag::{self, when};
use crate::model::Set;
use crate::predictors::{CLEARNESS_INDEX, DHI_BAND, GHI, SUNSET_ANGLE};
use crate::series::{Block, Conventions, Predictor, Reach, Series};
use crate::sun;
use crate::task::Task;

/// The names of the columns that [`correct`] fills.
pub const CORRECTED: [&str; 2] = ["dhi", "factor"];
/// A factor more than this many times the isotropic one is an artefact of its formula.
const MOST_ANISOTROPY: f64 = 2.0;

/// A value for each row of a block, halo included.
pub struct Corrected {
    pub dhi: Vec<f64>,
    pub factor: Vec<f64>,
    pub flag: Vec<u16>,
}

impl Corrected {
    /// What a set gives for a block made with its conventions.
    pub fn of(block: &Block, set: &Set) -> Corrected {
        let predictors = set.predictors();
        let uses = |wanted: &Predictor| predictors.iter().any(|used| used.name == wanted.name);
        let columns = set.inputs(block);
        let columns: Vec<&[f64]> = columns.iter().map(|column| &column[..]).collect();
        let empty = set.model.empty_cells(set.parameters(), &columns);
        let estimated = if uses(&SUNSHINE_FRACTION) { sunshine(block).1 } else { Vec::new() };
        let needs_ghi = uses(&CLEARNESS_INDEX);

        let [reading, ghi, clearness, isotropic, sunset] =
            [&DHI_BAND, &GHI, &CLEARNESS_INDEX, &ISOTROPIC_FACTOR, &SUNSET_ANGLE]
                .map(|predictor| block.get(predictor));
        let (sun, measured) = (block.sun(), block.input("dhi_band").unwrap_or(&reading));
        let lowest = if block.timeline.is_daily_or_longer() { -90.0 } else { sun::LOW_SUN };

        let mut factor = set.unbounded(&columns);
        let lacking = set.rows_lacking_input(block);
        let settle = |(row, factor): (usize, &mut f64)| {
            if reading[row].is_nan() || (needs_ghi && ghi[row].is_nan()) {
                *factor = f64::NAN;
                return flag::MISSING;
            }
            let always = when(measured[row] < 0.0, flag::NEGATIVE)
                | when(!(1e-6..180.0 - 1e-6).contains(&sunset[row]), flag::POLAR);
            let night = sun.horizontal[row] <= 0.0;
            if night || sun.elevation[row] < lowest {
                *factor = isotropic[row];
                return always | if night { flag::NIGHT } else { flag::LOW_SUN };
            }
            if lacking.binary_search(&row).is_ok() {
                *factor = f64::NAN;
                return flag::MISSING;
            }
            let is_sound = *factor > 0.0 && *factor <= MOST_ANISOTROPY * isotropic[row];
            let is_blind = needs_ghi && reading[row] == 0.0;
            if !is_sound || is_blind {
                *factor = isotropic[row];
            }
            always
                | when(!is_sound || is_blind, flag::ISOTROPIC)
                | when(reading[row] > ghi[row], flag::ABOVE_GLOBAL)
                | when(clearness[row] > 1.0, flag::ABOVE_EXTRATERRESTRIAL)
                | when(empty.get(row) == Some(&true), flag::EMPTY_CELL)
                | when(estimated.get(row) == Some(&true), flag::SUNSHINE_ESTIMATED)
        };
        let flag = factor.iter_mut().enumerate().map(settle).collect();
        let dhi = factor.iter().zip(&*reading).map(|(factor, reading)| factor * reading).collect();
        Corrected { dhi, factor, flag }
    }
}

/// Fills a row of `table` for each of [`CORRECTED`], and the flags. Tallies `ghi` and `dhi_band`.
pub fn correct(
    series: &Series,
    set: &Set,
    conventions: Conventions,
    (table, flags): (ArrayViewMut2<f64>, &mut [u16]),
    task: &Task,
) -> Result<()> {
    let fill = |block: &Block, (table, flags): (ArrayViewMut2<f64>, &mut [u16])| {
        let Corrected { dhi, factor, flag } = Corrected::of(block, set);
        block.write([&dhi[..], &factor[..]], table);
        flags.copy_from_slice(&flag[block.own.clone()]);
    };
    let reach = Reach::of(&set.predictors());
    series.map_blocks(conventions, reach, (table, flags), task, fill).map(drop)
}
