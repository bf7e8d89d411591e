//! Predictors that depend on time and place alone.

use std::f64::consts::PI;
use std::rc::Rc;

use super::only;
use crate::series::{Airmass, Predictor};
use crate::simd::map_rows;
use crate::sun::airmass::{RADIANS, height_factor, kasten, kasten_young, refracted};

pub static ELEVATION: Predictor = Predictor::new(
    "elevation",
    "The sun's elevation in degrees, without refraction, in the middle of the interval's sunlit \
     part; at noon for a day or a month",
    |block| Rc::new(block.sun().elevation.to_vec()),
);

pub static COS_ZENITH: Predictor = Predictor::new(
    "cos_zenith",
    "The mean cosine of the zenith angle over the interval's sunlit part; 0 at night",
    |block| block.sun().cos_zenith.clone(),
);

pub static GHI_EXTRA: Predictor = Predictor::new(
    "ghi_extra",
    "The interval's mean extraterrestrial irradiance on the horizontal, in W/m²",
    |block| {
        let solar_constant = block.conventions.solar_constant;
        only(map_rows!([horizontal = block.sun().horizontal] => [horizontal * solar_constant]))
    },
);

pub static AIRMASS: Predictor = Predictor::new(
    "airmass",
    "Kasten and Young's air mass at the apparent `elevation`, times exp(−altitude/8434.5 m); that \
     of the horizon at night. DISC and its heirs use Kasten's of 1966, times the pressure ratio",
    |block| {
        let (sun, pressure) = (block.sun(), block.pressure_ratio());
        let thinning = height_factor(block.context.site.altitude);
        only(match block.conventions.airmass {
            Airmass::KastenYoung => map_rows!([elevation = sun.elevation, pressure = pressure] => {
                [kasten_young(refracted(elevation, pressure)) * thinning]
            }),
            Airmass::Kasten => map_rows!([
                elevation = sun.elevation,
                sine = sun.sin_elevation,
                pressure = pressure,
            ] => [kasten((elevation.max(0.0), sine.max(0.0))) * pressure]),
        })
    },
);

pub static SOLAR_TIME: Predictor = Predictor::new(
    "solar_time",
    "Apparent solar time in the middle of the interval, in hours; 12 for a day or a month",
    |block| {
        if block.timeline.is_daily_or_longer() {
            return Rc::new(vec![12.0; block.rows()]);
        }
        let longitude = block.context.site.longitude * RADIANS;
        only(map_rows!([greenwich = block.timeline.rows.hour_angle] => {
            [(greenwich + longitude).wrap_angle().mul_add(12.0 / PI, 12.0)]
        }))
    },
);

pub static DECLINATION: Predictor = Predictor::new(
    "declination",
    "The sun's declination in the middle of the interval, in degrees",
    |block| {
        only(map_rows!([sine = block.timeline.rows.sin_declination] => [sine.asin() / RADIANS]))
    },
);

pub static SUNSET_ANGLE: Predictor = Predictor::new(
    "sunset_angle",
    "The hour angle of sunset in degrees: 0 in polar night, 180 in polar day",
    |block| {
        let tangent = block.context.site.latitude.to_radians().tan();
        let track = &block.timeline.rows;
        only(map_rows!([sin = track.sin_declination, cos = track.cos_declination] => {
            [(-tangent * sin / cos).acos() / RADIANS]
        }))
    },
);
