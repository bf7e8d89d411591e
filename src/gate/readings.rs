//! GHI in bins of at least five minutes, with the sun that any shift of the clock would give them.

use std::f64::consts::{PI, TAU};

use super::bins::{Bin, Bins};
use super::statistics::quantile;
use crate::sun::{DAY, Ephemeris, Site, TURN_RATE, wrapped};

/// Seconds between the moments at which a longer bin's sun is taken.
const SAMPLING: f64 = 300.0;

#[derive(Clone, Copy)]
pub struct Reading {
    /// The middle of the bin by the station's clock, in seconds since 1970.
    pub time: f64,
    /// In W/m² if the brightest readings are those of a clear sky, whatever the unit was.
    pub ghi: f64,
    /// The sine of the elevation by closure; NaN without all three components and sunshine.
    pub beam_sine: f64,
    /// The sun's hour angle at `time`.
    pub angle: f64,
    half_angle: f64,
    /// The sine of the elevation is `level + swing · cos(hour angle)`.
    pub level: f64,
    pub swing: f64,
}

impl Reading {
    /// The hour angle, with `offset` seconds added to the clock.
    pub fn angle_at(&self, offset: f64) -> f64 {
        wrapped(self.angle + offset * TURN_RATE)
    }

    pub fn sine(&self, angle: f64) -> f64 {
        self.level + self.swing * angle.cos()
    }

    /// `swing`, lowered so that it gives the bin's mean sine while the sun is up throughout.
    pub fn mean_swing(&self) -> f64 {
        self.swing * (1.0 - self.half_angle.powi(2) / 6.0)
    }

    /// The bin's mean of a function of the elevation's sine, were its middle at `angle`.
    pub fn mean(&self, angle: f64, sky: impl Fn(f64) -> f64) -> f64 {
        let parts = (2.0 * self.half_angle / (SAMPLING * TURN_RATE) - 0.01).ceil().max(1.0);
        let place = |part| angle + self.half_angle * ((2 * part + 1) as f64 / parts - 1.0);
        (0..parts as usize).map(|part| sky(self.sine(place(part)))).sum::<f64>() / parts
    }
}

/// The course of GHI on a clear day. Its errors are the same before and after noon, and cancel.
pub fn clear_day(sine: f64) -> f64 {
    if sine > 0.0 { 1100.0 * sine.powf(1.15) } else { 0.0 }
}

pub struct Readings {
    pub all: Vec<Reading>,
    /// Seconds between adjacent readings.
    pub step: f64,
    /// The offset that puts the mean day's light around noon: good to an hour or two.
    pub rough_offset: f64,
}

impl Readings {
    /// `None` if there is no light, or no sun to compare it with.
    pub fn of(bins: &Bins, site: &Site, ephemeris: &Ephemeris) -> Option<Readings> {
        let times = bins.all.iter().map(|bin| bin.time).collect();
        let track = ephemeris.track(times, bins.all.iter().map(|bin| bin.length));
        let bright = quantile(bins.all.iter().map(|bin| bin.ghi), 0.98)?;
        let (sin_latitude, cos_latitude) = site.latitude.to_radians().sin_cos();
        let reading = |(bin, &Bin { ghi, parts: [dhi, dni, _], .. }): (usize, &Bin)| Reading {
            time: track.time[bin],
            ghi,
            beam_sine: if dni > 0.25 * bright && ghi - dhi > 0.12 * dni {
                (ghi - dhi) / dni
            } else {
                f64::NAN
            },
            angle: wrapped(track.hour_angle[bin] + site.longitude.to_radians()),
            half_angle: track.half_angle[bin],
            level: sin_latitude * track.sin_declination[bin],
            swing: cos_latitude * track.cos_declination[bin],
        };
        let mut all: Vec<Reading> = bins.all.iter().enumerate().map(reading).collect();

        let rough_offset = rough_offset(&all, bright);
        let clear =
            all.iter().map(|reading| clear_day(reading.sine(reading.angle_at(rough_offset))));
        let scale = quantile(clear, 0.98).unwrap_or(0.0) / bright;
        if !(scale > 0.0 && scale.is_finite()) {
            return None;
        }
        all.iter_mut().for_each(|reading| reading.ghi *= scale);
        Some(Readings { all, step: bins.step, rough_offset })
    }

    /// The readings from each midnight to the next.
    pub fn days(&self) -> Vec<&[Reading]> {
        let noon = |reading: &Reading| self.noon(reading);
        self.all.chunk_by(|a, b| (noon(a) - noon(b)).abs() < DAY / 2.0).collect()
    }

    /// Roughly when the station's clock shows the noon of a reading's day.
    pub fn noon(&self, reading: &Reading) -> f64 {
        reading.time - reading.angle_at(self.rough_offset) / TURN_RATE
    }

    pub fn adjacent(&self, a: &Reading, b: &Reading) -> bool {
        (a.time - b.time).abs() < 1.5 * self.step
    }
}

/// From the phase of the mean day. The root plays down clouds, and each hour counts once.
fn rough_offset(readings: &[Reading], bright: f64) -> f64 {
    let mut hours = [[0.0; 3]; 24];
    for reading in readings {
        let light = reading.ghi.min(bright).max(0.0).sqrt();
        let (sin, cos) = reading.angle.sin_cos();
        let hour = &mut hours[((reading.angle + PI) / TAU * 24.0) as usize % 24];
        *hour = [hour[0] + light * sin, hour[1] + light * cos, hour[2] + 1.0];
    }
    let sum = |part: usize| hours.iter().map(|hour| hour[part] / hour[2].max(1.0)).sum::<f64>();
    -sum(0).atan2(sum(1)) / TURN_RATE
}
