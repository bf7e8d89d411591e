//! Hourly sums of the measurements, grouped by solar day.

use std::ops::Range;

use crate::error::Result;
use crate::predictors::{AIRMASS, AZIMUTH, GHI, GHI_CLEAR, GHI_EXTRA, irradiance, solar_hours};
use crate::series::{Block, Conventions, Reach, Series};
use crate::shadowband::ISOTROPIC_FACTOR;
use crate::simd::map_rows;
use crate::sun::HOUR;
use crate::sun::airmass::clearness_course;
use crate::task::Task;

/// The columns that part GHI in two, in the order of [`Hour::diffuse`].
pub const PARTS: [&str; 3] = ["dhi", "dni", "dhi_band"];
/// Degrees. Under a lower sun, clear and cloudy skies have much the same diffuse fraction.
const LOWEST_SUN: f64 = 10.0;

pub struct Hour {
    /// In hours; more than one for a longer row.
    pub length: f64,
    pub elevation: f64,
    /// kt′, the clearness index freed of the sun's height: about 0.8 under a clear sky.
    pub clearness: f64,
    /// The diffuse fraction by each of [`PARTS`], or NaN. A known band is corrected for.
    pub diffuse: [f64; 3],
    pub clear_sky_index: f64,
    /// The sun's direction along the ground, as parts of a unit vector.
    pub east: f64,
    pub north: f64,
    /// `None` without half an hour of all three components.
    pub parts: Option<Parts>,
}

impl Hour {
    pub fn up(&self) -> f64 {
        self.elevation.to_radians().sin()
    }
}

/// Means on the horizontal in W/m², over the rows that have all three components.
pub struct Parts {
    pub ghi: f64,
    pub dhi: f64,
    pub beam: f64,
    /// The GHI whose kt′ is 1.
    pub reference: f64,
}

impl Parts {
    pub fn sum(&self) -> f64 {
        self.dhi + self.beam
    }

    pub fn gap(&self) -> f64 {
        self.ghi - self.sum()
    }

    pub fn is_sunny(&self) -> bool {
        self.beam > self.dhi
    }
}

pub struct Day {
    /// Since 1970.
    pub number: i64,
    pub rows: Range<usize>,
    /// Those with half an hour of GHI under a sun above 10°.
    pub hours: Vec<Hour>,
}

pub fn days(series: &Series, task: &Task) -> Result<Vec<Day>> {
    let gather = |block: &Block, ()| days_of(block);
    let blocks = series.map_blocks(Conventions::USUAL, Reach::DAY, (), task, gather)?;
    Ok(blocks.into_iter().flatten().collect())
}

fn days_of(block: &Block) -> Vec<Day> {
    let (sun, ghi, timeline) = (block.sun(), block.get(&GHI), block.timeline);
    let [reference, beam, beside_beam, beside_band] = map_rows!([
        extra = block.get(&GHI_EXTRA),
        airmass = block.get(&AIRMASS),
        ghi = ghi,
        dni = irradiance(block, "dni"),
        cos_zenith = sun.cos_zenith,
        band = irradiance(block, "dhi_band"),
        factor = block.get(&ISOTROPIC_FACTOR),
    ] => {
        let beam = dni * cos_zenith;
        [extra * clearness_course(airmass), beam, ghi - beam, band * factor.or(1.0)]
    });
    let (dhi, clear) = (irradiance(block, "dhi"), block.get(&GHI_CLEAR));
    let (diffuse, azimuth) = ([&dhi[..], &beside_beam, &beside_band], block.get(&AZIMUTH));

    let row_length = if timeline.longest > 0.0 { timeline.step } else { timeline.step.min(HOUR) };
    let hour = |rows: Range<usize>| {
        let used =
            || rows.clone().filter(|&row| sun.elevation[row] > LOWEST_SUN && ghi[row] >= 0.0);
        let ratio = |part: &[f64], whole: &[f64]| {
            let known = || used().filter(|&row| part[row].is_finite());
            known().map(|row| part[row]).sum::<f64>() / known().map(|row| whole[row]).sum::<f64>()
        };
        let is_enough = |count: f64| count * row_length >= HOUR / 2.0;
        let whole = || used().filter(|&row| (dhi[row] + beam[row]).is_finite());
        let (count, whole_count) = (used().count() as f64, whole().count() as f64);
        let mean = |value: &dyn Fn(usize) -> f64| used().map(value).sum::<f64>() / count;
        let whole_mean = |of: &[f64]| whole().map(|row| of[row]).sum::<f64>() / whole_count;
        let along_ground = |row: usize| sun.elevation[row].to_radians().cos();
        is_enough(count).then(|| Hour {
            length: (row_length / HOUR).max(1.0),
            elevation: mean(&|row| sun.elevation[row]),
            clear_sky_index: ratio(&ghi, &clear),
            east: mean(&|row| along_ground(row) * azimuth[row].to_radians().sin()),
            north: mean(&|row| along_ground(row) * azimuth[row].to_radians().cos()),
            parts: is_enough(whole_count).then(|| Parts {
                ghi: whole_mean(&ghi),
                dhi: whole_mean(&dhi),
                beam: whole_mean(&beam),
                reference: whole_mean(&reference),
            }),
            clearness: ratio(&ghi, &reference),
            diffuse: diffuse.map(|part| ratio(part, &ghi)),
        })
    };
    let hours = solar_hours(block);
    let day = |rows: Range<usize>| {
        let from = |row| hours.partition_point(|hour| hour.start < row);
        let middle = timeline.rows.time[rows.start];
        Day {
            number: timeline.ephemeris.solar_day(middle, block.context.site.longitude),
            hours: hours[from(rows.start)..from(rows.end)]
                .iter()
                .cloned()
                .filter_map(hour)
                .collect(),
            rows: block.first_row + rows.start..block.first_row + rows.end,
        }
    };
    block.days().filter(|rows| block.own.contains(&rows.start)).map(day).collect()
}
