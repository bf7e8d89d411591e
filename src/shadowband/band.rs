//! A band's geometry: the strip of sky that it hides, and the transfer of factors between bands.

use std::f64::consts::FRAC_2_PI;
use std::rc::Rc;

use crate::model::{Set, unpack};
use crate::predictors::{DECLINATION, only};
use crate::series::Predictor;
use crate::simd::{Lanes, Simd, map_rows};
use crate::sun::Band;
use crate::sun::airmass::RADIANS;

impl Band {
    /// The angle that the band subtends, in radians, at a declination in degrees (Eq. 6).
    #[inline(always)]
    fn angle<S: Simd>(self, declination: Lanes<S>) -> Lanes<S> {
        if !self.flat {
            return declination.constant(self.width_ratio);
        }
        let cos = (declination * RADIANS).cos();
        cos * cos * self.width_ratio
    }

    /// The set as a start for a fit under this band, which becomes its own. If some coefficients
    /// `may_stay` as they are, the band that they hold for stays too, where it is known.
    pub fn start_for_fit(self, set: &Set, may_stay: bool) -> Set {
        let mut set = set.clone();
        let has_band = set.model.spec().constants.first() == Some(&"band_width_ratio");
        if has_band && !(may_stay && Band::of_set(&set.constants).is_some()) {
            set.constants[..2].copy_from_slice(&[self.width_ratio, f64::from(self.flat)]);
        }
        set
    }

    /// The band that a set was fitted on, from its first two constants. A width of 0 is unknown.
    pub(super) fn of_set(constants: &[f64]) -> Option<Band> {
        let [width_ratio, is_flat] = unpack(constants);
        (width_ratio > 0.0).then_some(Band { width_ratio, flat: is_flat != 0.0 })
    }
}

pub static LATITUDE: Predictor =
    Predictor::new("latitude", "The site's latitude in degrees", |block| {
        Rc::new(vec![block.context.site.latitude; block.rows()])
    });

pub static BAND_ANGLE: Predictor = Predictor::new(
    "band_angle",
    "The angle that the station's shadow band subtends, in radians: its width over its radius, \
     times cos²(`declination`) if it is flat",
    |block| {
        let band = block.context.band.unwrap_or(Band { width_ratio: f64::NAN, flat: false });
        only(map_rows!([declination = block.get(&DECLINATION)] => [band.angle(declination)]))
    },
);

pub static ISOTROPIC_FACTOR: Predictor = Predictor::new(
    "isotropic_factor",
    "Drummond's factor for the station's shadow band: the correction under a uniform sky",
    |block| {
        only(map_rows!([
            angle = block.get(&BAND_ANGLE),
            latitude = block.get(&LATITUDE),
            declination = block.get(&DECLINATION),
        ] => {
            let path = SunPath::new(latitude, declination);
            [factor(FRAC_2_PI * angle * path.cos_declination * path.first_moment())]
        }))
    },
);

/// The factor that makes up for a hidden share of the diffuse light (Eq. 2); huge if all is hidden.
#[inline(always)]
pub fn factor<S: Simd>(hidden: Lanes<S>) -> Lanes<S> {
    1.0 / (1.0 - hidden).max(LEAST_DIVISOR)
}

const LEAST_DIVISOR: f64 = 1e-3;

/// The day's path of the sun, which the band covers: cos(zenith) = level + swing · cos(hour angle).
#[derive(Clone, Copy)]
pub struct SunPath<S: Simd> {
    pub level: Lanes<S>,
    pub swing: Lanes<S>,
    /// The hour angle of sunset in radians: 0 in polar night, π in polar day.
    pub sunset: Lanes<S>,
    pub cos_declination: Lanes<S>,
}

impl<S: Simd> SunPath<S> {
    /// From degrees.
    #[inline(always)]
    pub fn new(latitude: Lanes<S>, declination: Lanes<S>) -> Self {
        let (latitude, declination) = (latitude * RADIANS, declination * RADIANS);
        let cos_declination = declination.cos();
        let level = latitude.sin() * declination.sin();
        let swing = (latitude.cos() * cos_declination).max(1e-12);
        SunPath { level, swing, sunset: (-level / swing).acos(), cos_declination }
    }

    /// I1, the integral of cos(zenith) from noon to sunset (Eq. 8).
    #[inline(always)]
    pub fn first_moment(self) -> Lanes<S> {
        (self.swing * self.sunset.sin() + self.level * self.sunset).max(0.0)
    }

    /// I2, that of cos²(zenith).
    #[inline(always)]
    pub fn second_moment(self) -> Lanes<S> {
        let SunPath { level, swing, sunset, .. } = self;
        let sin = sunset.sin();
        level * (level * sunset + 2.0 * swing * sin)
            + 0.5 * swing * swing * (sunset + sin * sunset.cos())
    }
}

/// For each row, what leads from the band that a set was fitted on to the station's.
pub struct Transfer {
    /// The angle of the station's band over that of the set's.
    pub widening: Vec<f64>,
    /// The isotropic factor of the set's band.
    pub isotropic: Vec<f64>,
}

impl Transfer {
    /// From the station's `isotropic_factor`, `band_angle` and `declination`, which lead `x`.
    pub fn new(constants: &[f64], x: &[&[f64]]) -> Transfer {
        let [own, angle, declination] = unpack(x);
        let Some(fitted) = Band::of_set(constants) else {
            return Transfer { widening: vec![1.0; own.len()], isotropic: own.to_vec() };
        };
        let [widening, isotropic] = map_rows!([own = own, angle = angle, declination = declination] => {
            let widening = angle / fitted.angle(declination);
            [widening, factor((1.0 - 1.0 / own) / widening)]
        });
        Transfer { widening, isotropic }
    }
}

/// Eq. 11: the factor for a band `widening` times as wide, and its derivative by the given factor.
#[inline]
pub fn transferred(factor: f64, widening: f64) -> (f64, f64) {
    let divisor = factor + (1.0 - factor) * widening;
    if divisor < LEAST_DIVISOR {
        return (factor / LEAST_DIVISOR, 1.0 / LEAST_DIVISOR);
    }
    let inverse = 1.0 / divisor;
    (factor * inverse, widening * inverse * inverse)
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    #[test]
    fn the_moments_of_the_path_match_their_check_values() {
        let [first, second] = map_rows!([latitude = [-31.27], declination = [-10.0]] => {
            let path = SunPath::new(latitude, declination);
            [path.first_moment(), path.second_moment()]
        });
        assert!((first[0] - 0.98816).abs() < 1e-5 && (second[0] - 0.72128).abs() < 1e-5);
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(5), ..Default::default() })]

        #[test]
        fn a_transfer_scales_the_hidden_share(given in 0.5..1.5f64, widening in 0.4..2.5f64) {
            let (there, _) = transferred(given, widening);
            prop_assert!((1.0 - 1.0 / there - widening * (1.0 - 1.0 / given)).abs() < 1e-12);
            prop_assert!((transferred(there, 1.0 / widening).0 - given).abs() < 1e-12);
        }
    }
}
