//! All three components for every row: as measured, by closure from the other two, or split.

use std::cell::LazyCell;

use ndarray::ArrayViewMut2;

use super::split;
use crate::error::Result;
use crate::flag::{self, when};
use crate::model::Set;
use crate::predictors::{GHI_EXTRA, irradiance};
use crate::series::{Block, Conventions, Reach, Series};
use crate::sun::LOW_SUN;
use crate::task::Task;

const NAMES: [&str; 3] = ["ghi", "dhi", "dni"];
/// The most beam transmittance for each degree of a low sun. Closure there divides the difference
/// of two sensors' offsets by a cosine near zero, and could give any DNI.
const LOW_SUN_TRANSMITTANCE: f64 = 0.15;

/// A value for each row of a block, halo included.
pub struct Completed {
    pub ghi: Vec<f64>,
    pub dhi: Vec<f64>,
    pub dni: Vec<f64>,
    pub flag: Vec<u32>,
}

impl Completed {
    /// Without a set, the rows that have GHI alone stay incomplete. The set is only run if a sunlit
    /// row needs it.
    pub fn of(block: &Block, set: Option<&Set>) -> Completed {
        let [mut ghi, mut dhi, mut dni] = NAMES.map(|name| irradiance(block, name).to_vec());
        let readings: Vec<&[f64]> = NAMES.iter().filter_map(|name| block.input(name)).collect();
        let (sun, extra) = (block.sun(), block.get(&GHI_EXTRA));
        let lowest = if block.timeline.is_daily_or_longer() { -90.0 } else { LOW_SUN };
        let modelled = set.map(|set| LazyCell::new(move || split(block, set)));

        let settle = |row: usize| {
            let (cos_zenith, elevation) = (sun.cos_zenith[row], sun.elevation[row]);
            let is_night = extra[row] <= 0.0;
            let is_low = !is_night && elevation < lowest;
            let mut edge = when(is_night, flag::NIGHT)
                | when(is_low, flag::LOW_SUN)
                | when(readings.iter().any(|column| column[row] < 0.0), flag::NEGATIVE);
            let known = [ghi[row], dhi[row], dni[row]].map(|value| !value.is_nan());
            let made = match (known, &modelled) {
                ([true, true, true], _) => 0,
                ([false, true, true], _) => {
                    ghi[row] = dhi[row] + dni[row] * cos_zenith;
                    flag::MADE_GHI | flag::CLOSURE
                }
                ([true, false, true], _) => {
                    let diffuse = ghi[row] - dni[row] * cos_zenith;
                    dhi[row] = diffuse.max(0.0);
                    edge |= when(diffuse < 0.0, flag::CLIPPED);
                    flag::MADE_DHI | flag::CLOSURE
                }
                ([true, true, false], _) => {
                    let share = if is_low { LOW_SUN_TRANSMITTANCE * elevation } else { 1.0 };
                    let (beam, most) = (ghi[row] - dhi[row], extra[row] * share.max(0.0));
                    let has_beam = beam > 0.0 && !is_night;
                    dni[row] = if has_beam { beam.min(most) / cos_zenith } else { 0.0 };
                    edge |= when(has_beam && beam > most, flag::DNI_CAPPED)
                        | when(beam < 0.0 && !is_night, flag::ABOVE_GLOBAL);
                    flag::MADE_DNI | flag::CLOSURE
                }
                ([true, false, false], Some(parts)) => {
                    if is_night {
                        (dhi[row], dni[row]) = (ghi[row], 0.0);
                    } else {
                        (dhi[row], dni[row]) = (parts.dhi[row], parts.dni[row]);
                        edge |= parts.flag[row];
                    }
                    flag::MADE_DHI | flag::MADE_DNI | flag::SPLIT
                }
                _ => {
                    edge = flag::MISSING;
                    0
                }
            };
            u32::from(edge) | made
        };
        let flag = (0..block.rows()).map(settle).collect();
        Completed { ghi, dhi, dni, flag }
    }
}

/// Fills a row of `components` for each of GHI, DHI and DNI, and the flags.
pub fn complete(
    series: &Series,
    set: Option<&Set>,
    conventions: Conventions,
    (components, flags): (ArrayViewMut2<f64>, &mut [u32]),
    task: &Task,
) -> Result<()> {
    let fill = |block: &Block, (components, flags): (ArrayViewMut2<f64>, &mut [u32])| {
        let Completed { ghi, dhi, dni, flag } = Completed::of(block, set);
        block.write([&ghi[..], &dhi[..], &dni[..]], components);
        flags.copy_from_slice(&flag[block.own.clone()]);
    };
    let reach = set.map_or(Reach::ROW, |set| Reach::of(&set.predictors()));
    series.map_blocks(conventions, reach, (components, flags), task, fill).map(drop)
}
