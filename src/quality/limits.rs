//! Limits that move with the sun. Each gives a margin: negative where the limit is broken, and NaN
//! where an input is missing.

use std::rc::Rc;

use super::quantities::{CLEARNESS, DHI, DIFFUSE_FRACTION, DNI_EXTRA, GHI};
use crate::clearsky::Atmosphere;
use crate::predictors::only;
use crate::series::{Block, ClearSky};
use crate::simd::{Column, map_rows};
use crate::sun::airmass::{RADIANS, SEA_LEVEL_PRESSURE};

pub struct Limit {
    pub name: &'static str,
    pub thresholds: &'static [&'static str],
    /// With thresholds in braces, and `{of}` for the quantity that the test names.
    pub condition: &'static str,
    /// From that quantity, and the thresholds in their order.
    pub margin: fn(&Block, &[f64], &[f64]) -> Column,
}

pub static ALL: &[Limit] = &[
    Limit {
        name: "sun",
        thresholds: &["factor", "exponent", "offset"],
        condition: "{of} ≤ {factor}·E0·μ^{exponent} + {offset}",
        margin: sun,
    },
    Limit {
        name: "altitude",
        thresholds: &["at_sea_level", "per_metre"],
        condition: "{of} ≤ {at_sea_level} + {per_metre}·altitude",
        margin: |block, values, given| {
            let limit = given[0] + given[1] * block.context.site.altitude;
            only(map_rows!([value = values] => [limit - value]))
        },
    },
    Limit {
        name: "esra_global",
        thresholds: &["factor", "linke_turbidity"],
        condition: "ghi ≤ {factor}·ESRA(TL {linke_turbidity})",
        margin: |block, _, given| under_sky(block, given[0], &esra(block, given[1])[0]),
    },
    Limit {
        name: "esra_in_terrain",
        thresholds: &["factor", "linke_turbidity"],
        condition: "ghi ≤ {factor}·ESRA(TL {linke_turbidity}) in terrain",
        margin: |block, _, given| {
            let [clear, ..] = ClearSky::Esra.irradiance_in_terrain(block, turbid(given[1]));
            under_sky(block, given[0], &clear)
        },
    },
    Limit {
        name: "esra_diffuse",
        thresholds: &["factor", "linke_turbidity"],
        condition: "dhi ≥ {factor}·ESRA(TL {linke_turbidity})",
        margin: |block, _, given| over_sky(block, given[0], &esra(block, given[1])[1]),
    },
    Limit {
        name: "solis_global",
        thresholds: &["factor", "aod700", "precipitable_water"],
        condition: "ghi ≤ {factor}·Solis({aod700}, {precipitable_water} cm)",
        margin: |block, _, given| under_sky(block, given[0], &solis(block, given[1], given[2])[0]),
    },
    Limit {
        name: "solis_diffuse",
        thresholds: &["factor", "aod700", "precipitable_water"],
        condition: "dhi ≥ {factor}·Solis({aod700}, {precipitable_water} cm)",
        margin: |block, _, given| over_sky(block, given[0], &solis(block, given[1], given[2])[1]),
    },
    Limit {
        name: "page",
        thresholds: &["slope"],
        condition: "dhi ≤ {slope}·h (rad)",
        margin: |block, _, given| {
            let slope = given[0] * RADIANS;
            only(map_rows!([dhi = block.get(&DHI), elevation = block.sun().elevation] => {
                [elevation.gt(0.0).select(slope * elevation - dhi, f64::NAN)]
            }))
        },
    },
    Limit {
        name: "rayleigh",
        thresholds: &["margin"],
        condition: "dhi ≥ Rayleigh − {margin}",
        margin: rayleigh,
    },
    Limit {
        name: "overcast",
        thresholds: &["slope", "from_elevation"],
        condition: "kt ≥ {slope}·(h − {from_elevation})",
        margin: |block, _, given| {
            let (slope, from) = (given[0], given[1]);
            only(map_rows!([kt = block.get(&CLEARNESS), elevation = block.sun().elevation] => {
                [kt - slope * (elevation - from)]
            }))
        },
    },
    Limit { name: "pair", thresholds: &[], condition: "kt and fd are known", margin: pair },
];

/// The form of BSRN's upper limits, with μ = 0 at night.
fn sun(block: &Block, values: &[f64], given: &[f64]) -> Column {
    let (factor, exponent, offset) = (given[0], given[1], given[2]);
    let at_night = if exponent == 0.0 { 1.0 } else { 0.0 };
    only(
        map_rows!([value = values, extra = block.get(&DNI_EXTRA), cos = block.sun().cos_zenith] => {
            let day = cos.gt(0.0);
            let power = if exponent != 0.0 && day.any() {
                day.select(cos.powf(exponent), at_night)
            } else {
                cos.constant(at_night)
            };
            [factor * extra * power + offset - value]
        }),
    )
}

fn turbid(turbidity: f64) -> Atmosphere {
    Atmosphere { linke_turbidity: Some(turbidity), ..Atmosphere::default() }
}

fn esra(block: &Block, turbidity: f64) -> [Vec<f64>; 3] {
    ClearSky::Esra.irradiance(block, turbid(turbidity))
}

fn solis(block: &Block, aerosol: f64, water: f64) -> [Vec<f64>; 3] {
    let (aod700, precipitable_water) = (Some(aerosol), Some(water));
    ClearSky::Solis
        .irradiance(block, Atmosphere { aod700, precipitable_water, ..Atmosphere::default() })
}

fn under_sky(block: &Block, factor: f64, clear: &[f64]) -> Column {
    only(map_rows!([ghi = block.get(&GHI), clear = clear, sunlit = block.sun().sunlit] => {
        [sunlit.gt(0.0).select(factor * clear - ghi, f64::NAN)]
    }))
}

fn over_sky(block: &Block, factor: f64, clear: &[f64]) -> Column {
    only(map_rows!([dhi = block.get(&DHI), clear = clear, sunlit = block.sun().sunlit] => {
        [sunlit.gt(0.0).select(dhi - factor * clear, f64::NAN)]
    }))
}

/// The diffuse light of a sky with no aerosol (Long and Shi 2008), whose pressure is in hPa.
fn rayleigh(block: &Block, _: &[f64], given: &[f64]) -> Column {
    let (sun, margin) = (block.sun(), given[0]);
    only(map_rows!([
        dhi = block.get(&DHI),
        cos = sun.cos_zenith,
        sunlit = sun.sunlit,
        pressure = block.pressure_ratio(),
    ] => {
        let scattered = cos.polynomial(&[209.3, -708.3, 1128.7, -911.2, 287.85])
            + 0.046725 * SEA_LEVEL_PRESSURE / 100.0 * pressure;
        [dhi - sunlit * cos * scattered + margin]
    }))
}

/// The one test for which a gap is a failure, unless the station measures no diffuse at all.
fn pair(block: &Block, _: &[f64], _: &[f64]) -> Column {
    if block.input("dhi").is_none() {
        return Rc::new(vec![f64::NAN; block.rows()]);
    }
    only(map_rows!([kt = block.get(&CLEARNESS), fraction = block.get(&DIFFUSE_FRACTION)] => {
        [fraction.is_nan().select(-1.0, 0.0) + 0.0 * kt]
    }))
}
