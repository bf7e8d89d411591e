//! How likely the readings are under each account of where and when they were taken.
//!
//! A wrong clock is the sun of another longitude, and a tilted plane lies level somewhere else on
//! Earth, so each account is just the sun of another place. Under any of them an hour is either
//! cloudless, or anywhere between dark and cloudless. That model is crude, but it is the same for
//! all, and it punishes both light that cannot be and a sun that never shows.

use std::f64::consts::PI;

use super::bins::{Bins, sample};
use super::hours::{Hours, Sky, clear_clearness};
use super::statistics::{median, quantile};
use crate::error::Result;
use crate::series::Series;
use crate::sun::{DAY, HOUR, SOLAR_CONSTANT, Site};
use crate::task::{Task, in_parallel};

const DAYS: usize = 36;
/// The chance that an hour is cloudless, and that it is beyond any account.
const CLOUDLESS: f64 = 0.3;
const WILD: f64 = 0.002;
/// W/m² of twilight and of the sensor's offset.
const SLACK: f64 = 12.0;
/// The diffuse share of a clear sky's GHI.
const CLEAR_DIFFUSE: f64 = 0.15;
/// The usual error of closure, relative to DNI.
const CLOSURE_ERROR: f64 = 0.04;

#[derive(Clone, Copy, serde::Serialize)]
pub struct Geometry {
    /// Seconds to add to the stamps.
    pub offset: f64,
    /// Whether the latitude has the other sign.
    pub mirrored: bool,
    /// The sensor's plane, in degrees.
    pub tilt: f64,
    pub azimuth: f64,
    /// Whether means are over the daylight alone.
    pub daylight: bool,
}

impl Geometry {
    pub const DECLARED: Geometry =
        Geometry { offset: 0.0, mirrored: false, tilt: 0.0, azimuth: 180.0, daylight: false };

    fn is_declared(&self) -> bool {
        self.offset == 0.0 && self.tilt == 0.0 && !self.mirrored && !self.daylight
    }
}

#[derive(Clone, Copy, serde::Serialize)]
pub struct Explanation {
    pub geometry: Geometry,
    /// The log-likelihood, with the readings in W/m².
    pub score: f64,
    /// The same in the suspected unit, and at whatever scale suits best. For what was declared.
    pub unit_score: f64,
    pub scaled_score: f64,
    /// How far the three components usually are from closing, relative to DNI; NaN without them.
    pub misfit: f64,
}

/// Every account worth trying, with the declared one first. `factor` is that of a suspected unit.
pub fn weigh(series: &Series, factor: f64, task: &Task) -> Result<Vec<Explanation>> {
    let site = &series.context.site;
    let bins = Bins::of(series, &sample(series, DAYS), HOUR);
    let hours = Hours::new(bins, &series.stamps.ephemeris()?);
    let declared = Geometry::DECLARED;
    let mut geometries = vec![declared, Geometry { mirrored: true, ..declared }];
    let equator = if site.latitude < 0.0 { 0.0 } else { 180.0 };
    if hours.bins.are_long() {
        geometries.push(Geometry { daylight: true, ..declared });
        let planes = [15.0, 30.0, 45.0, 60.0, 90.0];
        geometries.extend(planes.map(|tilt| Geometry { tilt, azimuth: equator, ..declared }));
    } else {
        for half_hours in (-23..=24).filter(|&half_hours| half_hours != 0) {
            let offset = f64::from(half_hours) * HOUR / 2.0;
            geometries.extend([false, true].map(|mirrored| Geometry {
                offset,
                mirrored,
                ..declared
            }));
        }
        for tilt in [10.0, 20.0, 30.0, 45.0, 60.0, 90.0] {
            let azimuths = (0..16).map(|sector| f64::from(sector) * 22.5);
            geometries.extend(azimuths.map(|azimuth| Geometry { tilt, azimuth, ..declared }));
        }
    }
    let judge = Judge::new(&hours, site);
    let fit = |geometry| {
        task.check().map(|()| judge.fit(geometry, geometry.is_declared().then_some(factor)))
    };
    in_parallel(geometries, fit).into_iter().collect()
}

pub struct Judge<'a> {
    hours: &'a Hours,
    site: &'a Site,
    /// Readings under this count only as "dark", so that the night says nothing of the unit.
    dark: f64,
}

/// What one account expects of a bin.
struct Expected {
    /// A clear sky's light on the sensor, and on the horizontal.
    clear: f64,
    level_clear: f64,
    /// The beam on the sensor over DNI.
    incidence: f64,
}

impl<'a> Judge<'a> {
    pub fn new(hours: &'a Hours, site: &'a Site) -> Self {
        let bright = quantile(hours.bins.all.iter().map(|bin| bin.ghi), 0.98).unwrap_or(0.0);
        Judge { hours, site, dark: 0.02 * bright.max(0.0) }
    }

    /// Without the `factor` of a suspected unit, all three scores are the plain one.
    pub fn fit(&self, geometry: Geometry, factor: Option<f64>) -> Explanation {
        let expected = self.expected(geometry);
        let pairs = || self.hours.bins.all.iter().zip(&expected);
        let errors: Vec<f64> = pairs()
            .filter(|(bin, _)| bin.parts[1] > 10.0 * self.dark && bin.ghi > self.dark)
            .map(|(bin, expected)| (bin.ghi - bin.parts[0]) / bin.parts[1] - expected.incidence)
            .filter(|error| error.is_finite())
            .collect();
        let closure: f64 = errors.iter().map(|e| -(e / CLOSURE_ERROR).powi(2).ln_1p() / 2.0).sum();
        let score = |scale: f64| {
            let each = pairs().map(|(bin, expected)| self.chance(bin.ghi, scale, expected).ln());
            closure + each.sum::<f64>()
        };

        let plain = score(1.0);
        let levels = pairs().filter(|(_, expected)| expected.clear > 3.0 * SLACK);
        let level = quantile(levels.map(|(bin, expected)| bin.ghi / expected.clear), 0.9);
        let scales = level.filter(|&level| factor.is_some() && level > 0.0).into_iter();
        let scales = scales.flat_map(|level| [0.85, 1.05].map(|usual| usual / level));
        let scaled_score = scales.map(score).fold(plain, f64::max);
        let misfit = median(errors.iter().map(|error| error.abs())).filter(|_| errors.len() >= 4);
        Explanation {
            geometry,
            score: plain,
            unit_score: factor.map_or(plain, score),
            scaled_score,
            misfit: misfit.unwrap_or(f64::NAN),
        }
    }

    /// The density of a reading, or the probability of its being dark.
    fn chance(&self, reading: f64, scale: f64, expected: &Expected) -> f64 {
        let ceilings = [expected.clear, expected.level_clear].map(|clear| 1.1 * clear + SLACK);
        let cloudy = (1.0 - CLOUDLESS) / 2.0;
        if reading <= self.dark {
            let dark = self.dark * scale + SLACK;
            let under = |ceiling: f64| cloudy * (dark / ceiling).min(1.0);
            let cloudless = CLOUDLESS * f64::from(expected.clear < dark);
            return WILD + cloudless + under(ceilings[0]) + under(ceilings[1]);
        }
        let (ghi, width) = (reading * scale, 0.1 * expected.clear + SLACK / 2.0);
        let distance = (ghi - expected.clear) / width;
        let cloudless =
            CLOUDLESS * (-distance * distance / 2.0).exp() / (width * (2.0 * PI).sqrt());
        // Clouds can add light too, so the ceiling is soft.
        let under = |ceiling: f64| cloudy / (ceiling * (1.0 + (ghi / ceiling).powi(16)));
        scale * (WILD / (ghi + SLACK) + cloudless + under(ceilings[0]) + under(ceilings[1]))
    }

    fn expected(&self, geometry: Geometry) -> Vec<Expected> {
        let site = Site {
            latitude: if geometry.mirrored { -self.site.latitude } else { self.site.latitude },
            longitude: self.site.longitude + geometry.offset / DAY * 360.0,
            ..self.site.clone()
        };
        let sun = self.hours.sun(&site);
        let sky = self.hours.sky_under(&sun);
        // Thin air lets more through.
        let height = 1.0 + 4e-5 * site.altitude.clamp(0.0, 5000.0);
        let level = |sky: &Sky| {
            let part = if geometry.daylight { sky.sunlit.max(0.1) } else { 1.0 };
            let clear = height * sky.clear / part;
            Expected { clear, level_clear: clear, incidence: sky.cos_zenith }
        };
        if geometry.tilt == 0.0 {
            return sky.iter().map(level).collect();
        }
        let facing = self.hours.sun(&level_place(&site, geometry.tilt, geometry.azimuth));
        let both_lit = |piece: usize| sun.sunlit[piece].min(facing.sunlit[piece]);
        let incidences = self.hours.means(&|piece| both_lit(piece) * facing.cos_zenith[piece]);
        let beams = self.hours.means(&|piece| {
            // The beam fades near the horizon, where the clearness of GHI does not.
            let height = sun.cos_zenith[piece];
            let normal = SOLAR_CONSTANT * clear_clearness(height) * height / (height + 0.04);
            both_lit(piece) * facing.cos_zenith[piece] * normal
        });
        let tilted = |((sky, incidence), beam): ((&Sky, f64), f64)| Expected {
            clear: height * ((1.0 - CLEAR_DIFFUSE / 2.0) * beam + CLEAR_DIFFUSE * sky.clear),
            incidence: incidence / sky.sunlit.max(f64::MIN_POSITIVE),
            ..level(sky)
        };
        sky.iter().zip(incidences).zip(beams).map(tilted).collect()
    }
}

/// The place whose ground is parallel to a plane at `site`.
fn level_place(site: &Site, tilt: f64, azimuth: f64) -> Site {
    let (sin_latitude, cos_latitude) = site.latitude.to_radians().sin_cos();
    let (sin_tilt, cos_tilt) = tilt.to_radians().sin_cos();
    let (east, north) = azimuth.to_radians().sin_cos();
    let sine = sin_latitude * cos_tilt + cos_latitude * sin_tilt * north;
    let turn = (sin_tilt * east).atan2(cos_latitude * cos_tilt - sin_latitude * sin_tilt * north);
    Site {
        latitude: sine.clamp(-1.0, 1.0).asin().to_degrees(),
        longitude: site.longitude + turn.to_degrees(),
        altitude: site.altitude,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_plane_lies_level_as_far_away_as_it_is_tilted() {
        let at = |latitude, tilt, azimuth| {
            let site = Site { latitude, longitude: 10.0, altitude: 0.0 };
            let place = level_place(&site, tilt, azimuth);
            [place.latitude, place.longitude].map(f64::round)
        };
        assert_eq!(at(47.0, 30.0, 180.0), [17.0, 10.0]);
        assert_eq!(at(-27.0, 30.0, 0.0), [3.0, 10.0]);
        assert_eq!(at(0.0, 20.0, 90.0), [0.0, 30.0]);
        assert_eq!(at(50.0, 90.0, 270.0), [0.0, -80.0]);
    }
}
