//! From a diffuse fraction to DHI and DNI, with one policy at the edges for every model.

use ndarray::ArrayViewMut2;

use super::multiscale::Interval;
use crate::error::Result;
use crate::flag::{CLIPPED, DNI_CAPPED, LOW_SUN, MISSING, NEGATIVE, NIGHT, SHADED};
use crate::model::Set;
use crate::predictors::{CLEARNESS_INDEX, GHI, GHI_EXTRA, only};
use crate::series::{Block, Conventions, Reach, Series};
use crate::simd::{Column, Lanes, Mask, Simd, map_rows};
use crate::sun;
use crate::task::Task;

/// The names of [`Parts::columns`].
pub const COMPONENTS: [&str; 5] = ["ghi", "dhi", "dni", "diffuse_fraction", "clearness_index"];

/// The names of the ends of an interval.
pub const BOUNDS: [&str; 4] = ["dhi_low", "dhi_high", "dni_low", "dni_high"];

/// A value for each row of a block, halo included.
pub struct Parts {
    pub ghi: Column,
    pub dhi: Vec<f64>,
    pub dni: Vec<f64>,
    pub diffuse_fraction: Vec<f64>,
    pub clearness_index: Column,
    pub flag: Vec<u16>,
}

#[inline(always)]
fn bit<S: Simd>(mask: Mask<S>, flag: u16) -> Lanes<S> {
    mask.select(f64::from(flag), 0.0)
}

/// The most beam that can reach the horizontal in each row, given the site's horizon. Neither it
/// nor DNI may pass what the unshaded part of the interval gets above the atmosphere.
fn beam_limit(block: &Block) -> Column {
    let extra = block.get(&GHI_EXTRA);
    let shade = if block.timeline.is_daily_or_longer() { None } else { block.shade() };
    let Some(shade) = shade else { return extra };
    only(map_rows!([extra = extra, time = shade.time, energy = shade.energy] => {
        [extra * (1.0 - time.max(energy))]
    }))
}

impl Parts {
    /// Applies the edge rules to any fraction, which may lie out of bounds or be NaN.
    pub fn from_fraction(block: &Block, fraction: &[f64]) -> Parts {
        let (sun, ghi) = (block.sun(), block.get(&GHI));
        let lowest =
            if block.timeline.is_daily_or_longer() { f64::NEG_INFINITY } else { sun::SIN_LOW_SUN };
        let horizon = block.context.horizon.as_ref().filter(|_| block.context.sky_view);
        let sky_view = horizon.map(sun::Horizon::sky_view);
        let [dhi, dni, diffuse_fraction, flag] = map_rows!([
            modelled = fraction,
            ghi = ghi,
            measured = block.input("ghi").unwrap_or(&ghi),
            extra = block.get(&GHI_EXTRA),
            limit = beam_limit(block),
            cos_zenith = sun.cos_zenith,
            sine = sun.sin_elevation,
        ] => {
            let night = extra.le(0.0);
            let low = sine.lt(lowest) & !night;
            let shaded = limit.le(0.0) & !night;
            let has_beam = ghi.gt(0.0) & !(night | low | shaded);
            let in_bounds = modelled.ge(0.0) & modelled.le(1.0);
            let mut fraction = modelled.clamp(0.0, 1.0);
            if let Some(view) = sky_view {
                // Laiti et al. (2018), Eq. 9.
                fraction = fraction * view / (1.0 - fraction + fraction * view);
            }
            let fraction = has_beam.select(fraction.or(1.0), 1.0);

            let uncapped = ghi - fraction * ghi;
            let capped = uncapped.gt(limit);
            let beam = uncapped.min(limit);
            let dhi = ghi - beam;
            let flag = bit(night, NIGHT)
                + bit(low, LOW_SUN)
                + bit(shaded, SHADED)
                + bit(measured.lt(0.0), NEGATIVE)
                + bit(capped, DNI_CAPPED)
                + bit(has_beam & !in_bounds, CLIPPED);
            let fraction = if capped.any() { capped.select(dhi / ghi, fraction) } else { fraction };
            [
                dhi,
                has_beam.select(beam / cos_zenith, beam),
                fraction + 0.0 * ghi,
                ghi.is_nan().select(f64::from(MISSING), flag),
            ]
        });
        // Added to 2⁵², a whole number stands in the low bits: unlike a cast, this is vectorised.
        let flag = flag.iter().map(|bits| (bits + (1u64 << 52) as f64).to_bits() as u16).collect();
        let clearness_index = block.get(&CLEARNESS_INDEX);
        Parts { ghi, dhi, dni, diffuse_fraction, clearness_index, flag }
    }

    /// The same, but missing in those of `rows` that the edge rules leave to the model.
    fn missing_in(mut self, rows: &[usize]) -> Parts {
        for &row in rows {
            if self.ghi[row] > 0.0 && self.flag[row] & (NIGHT | LOW_SUN | SHADED) == 0 {
                (self.dhi[row], self.dni[row]) = (f64::NAN, f64::NAN);
                (self.diffuse_fraction[row], self.flag[row]) = (f64::NAN, MISSING);
            }
        }
        self
    }

    pub fn columns(&self) -> [&[f64]; 5] {
        [&self.ghi, &self.dhi, &self.dni, &self.diffuse_fraction, &self.clearness_index]
    }
}

/// The components that a set gives for a block made with its conventions.
pub fn split(block: &Block, set: &Set) -> Parts {
    split_within(block, set, None).0
}

/// [`split`], and with an interval a column for each of [`BOUNDS`].
pub fn split_within(
    block: &Block,
    set: &Set,
    interval: Option<&Interval>,
) -> (Parts, Vec<Vec<f64>>) {
    let fraction = set.unbounded_on(block);
    let bounds = interval.map(|interval| {
        let ends = interval.around(block, &fraction);
        let [low, high] = ends.map(|fraction| Parts::from_fraction(block, &fraction));
        vec![low.dhi, high.dhi, high.dni, low.dni]
    });
    let parts = Parts::from_fraction(block, &fraction).missing_in(&set.rows_lacking_input(block));
    (parts, bounds.unwrap_or_default())
}

/// Fills a row of `components` for each of [`COMPONENTS`], then with an interval for each of
/// [`BOUNDS`]; and the flags.
pub fn separate(
    series: &Series,
    set: &Set,
    conventions: Conventions,
    interval: Option<&Interval>,
    (components, flags): (ArrayViewMut2<f64>, &mut [u16]),
    task: &Task,
) -> Result<()> {
    let fill = |block: &Block, (components, flags): (ArrayViewMut2<f64>, &mut [u16])| {
        let (parts, bounds) = split_within(block, set, interval);
        block
            .write(parts.columns().into_iter().chain(bounds.iter().map(Vec::as_slice)), components);
        flags.copy_from_slice(&parts.flag[block.own.clone()]);
    };
    let reach = Reach::of(&set.predictors());
    series.map_blocks(conventions, reach, (components, flags), task, fill).map(drop)
}
