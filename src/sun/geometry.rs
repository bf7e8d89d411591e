//! The sun as one place sees it over intervals: closed-form means, cut at sunrise and sunset.

use std::cell::LazyCell;
use std::f64::consts::{PI, TAU};
use std::rc::Rc;

use super::{Site, Track};
use crate::simd::{Column, Lanes, Simd, map_rows};

/// The sun's horizontal parallax, in radians.
const PARALLAX: f64 = 8.794 / 3600.0 * PI / 180.0;
/// An instant is an interval this short, as half an hour angle (about a millisecond).
const INSTANT: f64 = 1e-7;
/// sin(x)/x in powers of x², for half an interval of up to 65 minutes.
const SINC: [f64; 5] = [1.0, -1.0 / 6.0, 1.0 / 120.0, -1.0 / 5040.0, 1.0 / 362_880.0];

type Deferred = LazyCell<Vec<f64>, Box<dyn FnOnce() -> Vec<f64>>>;

/// A column per quantity, a row per interval.
#[derive(Clone)]
pub struct Sun {
    /// Degrees, without refraction, in the middle of the sunlit part (of the interval, at night).
    /// It is computed when first read, since the simplest models need only its sine.
    pub elevation: Rc<Deferred>,
    pub sin_elevation: Column,
    /// Radians from solar noon, positive after it, at the moment of `elevation`.
    pub hour_angle: Column,
    /// The mean over the sunlit part; 0 at night.
    pub cos_zenith: Column,
    /// The part of the interval with the sun above the horizontal, from 0 to 1.
    pub sunlit: Column,
    /// The interval's mean extraterrestrial irradiance on the horizontal, over the solar constant.
    pub horizontal: Column,
}

/// The length and middle of the part of `middle ± half` that lies within `noon ± sunset`.
#[inline(always)]
fn overlap<S: Simd>(
    (middle, half): (Lanes<S>, Lanes<S>),
    noon: Lanes<S>,
    sunset: Lanes<S>,
) -> (Lanes<S>, Lanes<S>) {
    let start = (middle - half).max(noon - sunset);
    let end = (middle + half).min(noon + sunset);
    ((end - start).max(0.0), 0.5 * (start + end))
}

#[inline(always)]
fn sinc_of_half<S: Simd>(length: Lanes<S>) -> Lanes<S> {
    (0.25 * length * length).polynomial(&SINC)
}

impl Sun {
    /// The sun over intervals of at most 65 minutes.
    pub fn over(track: &Track, site: &Site) -> Sun {
        Sun::setting_at(&Sun::sunsets(track, site.latitude), track, site)
    }

    /// The hour angle of sunset in each row, which all the places at one latitude share.
    pub fn sunsets(track: &Track, latitude: f64) -> Vec<f64> {
        let (sin_latitude, cos_latitude) = latitude.to_radians().sin_cos();
        // cos(zenith) = level + swing · cos(hour angle)
        let [sunset] = map_rows!([sin = track.sin_declination, cos = track.cos_declination] => {
            let (level, swing) = (sin.mul_add(sin_latitude, -PARALLAX), cos * cos_latitude);
            [(-level / swing).acos()]
        });
        sunset
    }

    /// [`Sun::over`], given the site's [`Sun::sunsets`].
    pub fn setting_at(sunset: &[f64], track: &Track, site: &Site) -> Sun {
        let (sin_latitude, cos_latitude) = site.latitude.to_radians().sin_cos();
        let longitude = site.longitude.to_radians();
        // In short passes, which let the processor work on several vectors at once.
        let [moment, shift, sunlit, near, far, far_middle] = map_rows!([
            greenwich = track.hour_angle,
            half = track.half_angle,
            drift = track.drift,
            sunset = sunset,
        ] => {
            let middle = (greenwich + longitude).wrap_angle();
            let half = half.max(INSTANT);

            // Near the polar circles an interval can also reach the daylight beyond midnight.
            let (near, near_middle) = overlap((middle, half), middle.constant(0.0), sunset);
            let other_noon = middle.constant(TAU).copysign(middle);
            let (far, far_middle) = overlap((middle, half), other_noon, sunset);
            let sunlit = (near + far) / (2.0 * half);
            let whole = sunlit.gt(1.0 - 1e-6);
            let partial = sunlit.gt(0.0) & !whole;
            let moment = partial.select(near_middle, middle);
            let (near, far) = (whole.select(2.0 * half, near), partial.select(far, 0.0));
            [moment, drift * (moment - middle), whole.select(1.0, sunlit), near, far, far_middle]
        });
        let [cos_moment, mean_cos] = map_rows!([moment = moment, near = near, far = far, far_middle = far_middle] => {
            let cos_moment = moment.cos();
            let mut mean_cos = cos_moment * sinc_of_half(near);
            let twice = far.gt(0.0);
            if twice.any() {
                let both = near * mean_cos + far * far_middle.cos() * sinc_of_half(far);
                mean_cos = twice.select(both / (near + far), mean_cos);
            }
            [cos_moment, mean_cos]
        });
        let [sin_elevation, cos_zenith, sunlit, horizontal] = map_rows!([
            sin = track.sin_declination,
            cos = track.cos_declination,
            orbit = track.orbit,
            shift = shift,
            sunlit = sunlit,
            cos_moment = cos_moment,
            mean_cos = mean_cos,
        ] => {
            let level = (shift * cos).mul_add(sin_latitude, sin.mul_add(sin_latitude, -PARALLAX));
            let swing = (shift * sin).mul_add(-cos_latitude, cos * cos_latitude);
            let sin_elevation = swing.mul_add(cos_moment, level);
            let sin_elevation = (sin_elevation * sin_elevation).mul_add(PARALLAX, sin_elevation);
            let mean = swing.mul_add(mean_cos, level);
            let mean = (mean * mean).mul_add(PARALLAX, mean);
            let day = sunlit.gt(0.0) & mean.gt(0.0);
            let (sunlit, cos_zenith) = (day.select(sunlit, 0.0), day.select(mean.min(1.0), 0.0));
            [sin_elevation, cos_zenith, sunlit, orbit * sunlit * cos_zenith]
        });
        Sun::from_columns([sin_elevation, moment, cos_zenith, sunlit, horizontal])
    }

    fn from_columns(columns: [Vec<f64>; 5]) -> Sun {
        let [sin_elevation, hour_angle, cos_zenith, sunlit, horizontal] = columns.map(Rc::new);
        let sines = sin_elevation.clone();
        let elevation = Rc::new(Deferred::new(Box::new(move || {
            let [degrees] = map_rows!([sine = sines] => [sine.asin() * (180.0 / PI)]);
            degrees
        })));
        Sun { elevation, sin_elevation, hour_angle, cos_zenith, sunlit, horizontal }
    }

    /// Joins equal pieces into the longer rows whose middles are `rows`.
    ///
    /// Days and months (`at_noon`) take the elevation of noon.
    pub fn joined(&self, pieces: &Track, rows: &Track, site: &Site, at_noon: bool) -> Sun {
        let count = pieces.time.len() / rows.time.len().max(1);
        let (sin_latitude, cos_latitude) = site.latitude.to_radians().sin_cos();
        let mut columns = [(); 5].map(|()| Vec::with_capacity(rows.time.len()));
        for row in 0..rows.time.len() {
            let span = row * count..(row + 1) * count;
            let sunlit = &self.sunlit[span.clone()];
            let lit: f64 = sunlit.iter().sum();
            let weighted = sunlit.iter().zip(&self.cos_zenith[span.clone()]).map(|(a, b)| a * b);
            let cos_zenith = if lit > 0.0 { weighted.sum::<f64>() / lit } else { 0.0 };
            let horizontal = self.horizontal[span.clone()].iter().sum::<f64>() / count as f64;

            let (hour_angle, shift) = if at_noon {
                (0.0, 0.0)
            } else {
                let middle = rows.hour_angle[row] + site.longitude.to_radians();
                let shift = self.middle_of_longest_daylight(span, middle);
                (wrapped(middle + shift), shift * rows.drift[row])
            };
            let (sin, cos) = (rows.sin_declination[row], rows.cos_declination[row]);
            let geocentric = sin_latitude * (sin + shift * cos)
                + cos_latitude * (cos - shift * sin) * hour_angle.cos();
            let sine = (geocentric - PARALLAX * (1.0 - geocentric * geocentric)).clamp(-1.0, 1.0);
            let sunlit = lit / count as f64;
            let values = [sine, hour_angle, cos_zenith, sunlit, horizontal];
            for (column, value) in columns.iter_mut().zip(values) {
                column.push(value);
            }
        }
        Sun::from_columns(columns)
    }

    /// As an hour angle from `middle`, for pieces that span less than a day; 0 if all is night.
    fn middle_of_longest_daylight(&self, pieces: std::ops::Range<usize>, middle: f64) -> f64 {
        let (mut length, mut moment) = (0.0, 0.0);
        let (mut longest, mut answer) = (0.0, 0.0);
        for piece in pieces {
            if self.sunlit[piece] == 0.0 {
                (length, moment) = (0.0, 0.0);
            }
            length += self.sunlit[piece];
            moment += self.sunlit[piece] * wrapped(self.hour_angle[piece] - middle);
            if length > longest {
                (longest, answer) = (length, moment / length);
            }
        }
        answer
    }
}

/// An angle in radians, brought within ±π.
pub fn wrapped(angle: f64) -> f64 {
    (angle + PI).rem_euclid(TAU) - PI
}
