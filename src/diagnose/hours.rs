//! Hourly sums of the measurements, grouped by solar day.

use std::ops::Range;

use crate::error::Result;
use crate::predictors::{AIRMASS, GHI, GHI_EXTRA, irradiance, solar_hours};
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
    let [reference, beside_beam, beside_band] = map_rows!([
        extra = block.get(&GHI_EXTRA),
        airmass = block.get(&AIRMASS),
        ghi = ghi,
        dni = irradiance(block, "dni"),
        cos_zenith = sun.cos_zenith,
        band = irradiance(block, "dhi_band"),
        factor = block.get(&ISOTROPIC_FACTOR),
    ] => [extra * clearness_course(airmass), ghi - dni * cos_zenith, band * factor.or(1.0)]);
    let diffuse = [&irradiance(block, "dhi")[..], &beside_beam, &beside_band];

    let row_length = if timeline.longest > 0.0 { timeline.step } else { timeline.step.min(HOUR) };
    let hour = |rows: Range<usize>| {
        let used =
            || rows.clone().filter(|&row| sun.elevation[row] > LOWEST_SUN && ghi[row] >= 0.0);
        let ratio = |part: &[f64], whole: &[f64]| {
            let known = || used().filter(|&row| part[row].is_finite());
            known().map(|row| part[row]).sum::<f64>() / known().map(|row| whole[row]).sum::<f64>()
        };
        let count = used().count() as f64;
        (count * row_length >= HOUR / 2.0).then(|| Hour {
            length: (row_length / HOUR).max(1.0),
            elevation: used().map(|row| sun.elevation[row]).sum::<f64>() / count,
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
