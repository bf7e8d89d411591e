//! Predictors of where the sun stands against the site's horizon.

use std::rc::Rc;

use crate::series::Predictor;
use crate::sun::Direction;

pub static AZIMUTH: Predictor = Predictor::new(
    "azimuth",
    "The sun's azimuth in degrees clockwise from north, at the moment of `elevation`",
    |block| {
        let (track, latitude) = (&block.timeline.rows, block.context.site.latitude);
        let latitude = latitude.to_radians().sin_cos();
        let azimuth = |(row, &hour_angle): (usize, &f64)| {
            let declination = (track.sin_declination[row], track.cos_declination[row]);
            Direction::of_sun(hour_angle, declination, latitude).azimuth()
        };
        Rc::new(block.sun().hour_angle.iter().enumerate().map(azimuth).collect())
    },
);

pub static SHADED_FRACTION: Predictor = Predictor::new(
    "shaded_fraction",
    "The part of the interval's sunlit time with the sun behind the site's horizon, from 0 to 1; \
     0 at night, and without a horizon",
    |block| {
        Rc::new(block.shade().map_or_else(|| vec![0.0; block.rows()], |shade| shade.time.clone()))
    },
);
