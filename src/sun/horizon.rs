//! The skyline around a place, and the shadow that it casts over intervals.

use super::{Site, Sun, SunError, Track};
use crate::error::{Result, refuse};

/// The hour angle, in radians, between two looks at the sun: a minute.
const SAMPLING: f64 = std::f64::consts::TAU / 1440.0;

/// Elevation by azimuth from north, in degrees, with straight lines between the points.
#[derive(Clone, Debug)]
pub struct Horizon {
    /// Rising in azimuth, with a copy of the last point before 0° and of the first after 360°.
    points: Vec<(f64, f64)>,
    highest: f64,
    sky_view: f64,
}

/// How much of each interval's sun the terrain hides, from 0 to 1; 0 at night.
pub struct Shade {
    /// Of the sunlit time.
    pub time: Vec<f64>,
    /// Of the extraterrestrial irradiation on the horizontal.
    pub energy: Vec<f64>,
}

/// A direction in the sky, as a unit vector.
#[derive(Clone, Copy)]
pub struct Direction {
    east: f64,
    north: f64,
    pub up: f64,
}

impl Direction {
    /// The sun at an hour angle; the other two angles are given as sine and cosine.
    pub fn of_sun(hour_angle: f64, declination: (f64, f64), latitude: (f64, f64)) -> Direction {
        let (sin, cos) = hour_angle.sin_cos();
        Direction {
            east: -declination.1 * sin,
            north: declination.0 * latitude.1 - declination.1 * latitude.0 * cos,
            up: declination.0 * latitude.0 + declination.1 * latitude.1 * cos,
        }
    }

    /// Degrees clockwise from north.
    pub fn azimuth(self) -> f64 {
        (self.east.atan2(self.north).to_degrees() + 360.0) % 360.0
    }

    pub fn elevation(self) -> f64 {
        self.up.clamp(-1.0, 1.0).asin().to_degrees()
    }
}

/// The sun at the ends of equal parts of an interval, each at most `sampling` radians long.
pub fn sun_path(
    track: &Track,
    row: usize,
    site: &Site,
    sampling: f64,
) -> impl Iterator<Item = Direction> + use<> {
    let latitude = site.latitude.to_radians().sin_cos();
    let middle = track.hour_angle[row] + site.longitude.to_radians();
    let (sin, cos) = (track.sin_declination[row], track.cos_declination[row]);
    let (half, drift) = (track.half_angle[row], track.drift[row]);
    let parts = (2.0 * half / sampling - 1e-6).ceil().max(1.0);
    (0..=parts as usize).map(move |end| {
        let turn = half * (2.0 * end as f64 / parts - 1.0);
        let shift = drift * turn;
        Direction::of_sun(middle + turn, (sin + shift * cos, cos - shift * sin), latitude)
    })
}

/// The stretch of 0..1 over which a straight line between two values is positive.
fn positive(first: f64, last: f64) -> (f64, f64) {
    match (first > 0.0, last > 0.0) {
        (true, true) => (0.0, 1.0),
        (true, false) => (0.0, first / (first - last)),
        (false, true) => (first / (first - last), 1.0),
        (false, false) => (0.0, 0.0),
    }
}

impl Horizon {
    /// From pairs of azimuth and elevation. Ground below the horizontal hides nothing.
    pub fn new(points: &[(f64, f64)]) -> Result<Horizon> {
        let sound = |&(azimuth, height): &(f64, f64)| {
            (0.0..360.0).contains(&azimuth) && (-90.0..=90.0).contains(&height)
        };
        let rising = points.windows(2).all(|pair| pair[0].0 < pair[1].0);
        let (&[first, ..], &[.., last], true) =
            (points, points, rising && points.iter().all(sound))
        else {
            refuse!(SunError::MalformedHorizon)
        };
        let mut horizon = Horizon {
            points: [&[(last.0 - 360.0, last.1)], points, &[(first.0 + 360.0, first.1)]].concat(),
            highest: points.iter().fold(0.0, |highest, point| point.1.max(highest)),
            sky_view: 0.0,
        };
        horizon.sky_view = horizon.points[1..].windows(2).map(open_sky).sum::<f64>() / 360.0;
        Ok(horizon)
    }

    pub fn elevation(&self, azimuth: f64) -> f64 {
        let next = self.points.partition_point(|point| point.0 <= azimuth);
        let next = next.clamp(1, self.points.len() - 1);
        let (left, right) = (self.points[next - 1], self.points[next]);
        left.1 + (right.1 - left.1) * (azimuth - left.0) / (right.0 - left.0)
    }

    /// The share of an isotropic sky's light that reaches a horizontal sensor: the mean of
    /// cos²(elevation) over the azimuth.
    pub fn sky_view(&self) -> f64 {
        self.sky_view.min(1.0)
    }

    /// The shadow over intervals of at most 65 minutes, of which `sun` is the geometry.
    pub fn shade(&self, track: &Track, sun: &Sun, site: &Site) -> Shade {
        let shares = (0..track.time.len()).map(|row| {
            // The sun climbs no faster than the Earth turns.
            let lowest = sun.elevation[row] - track.half_angle[row].to_degrees() * 1.01;
            if sun.sunlit[row] == 0.0 || lowest > self.highest || self.highest == 0.0 {
                return (0.0, 0.0);
            }
            self.shade_along(sun_path(track, row, site, SAMPLING))
        });
        let (time, energy) = shares.unzip();
        Shade { time, energy }
    }

    fn shade_along(&self, path: impl Iterator<Item = Direction>) -> (f64, f64) {
        let mut looks = path.map(|sun| (sun.up, self.elevation(sun.azimuth()) - sun.elevation()));
        let Some(mut before) = looks.next() else { return (0.0, 0.0) };
        let (mut lit, mut hidden) = ([0.0; 2], [0.0; 2]);
        for after in looks {
            let (day, behind) = (positive(before.0, after.0), positive(before.1, after.1));
            let shadow = (day.0.max(behind.0), day.1.min(behind.1));
            for (sums, (start, end)) in [(&mut lit, day), (&mut hidden, shadow)] {
                let length = (end - start).max(0.0);
                sums[0] += length;
                sums[1] += length * (before.0 + (after.0 - before.0) * (start + end) / 2.0);
            }
            before = after;
        }
        let share =
            |part: f64, all: f64| if all > 0.0 { (part / all).clamp(0.0, 1.0) } else { 0.0 };
        (share(hidden[0], lit[0]), share(hidden[1], lit[1]))
    }
}

/// The integral of cos²(elevation) over the azimuth between two points, in degrees.
fn open_sky(ends: &[(f64, f64)]) -> f64 {
    let (start, end) = positive(ends[0].1, ends[1].1);
    let (first, last) = (ends[0].1.max(0.0).to_radians(), ends[1].1.max(0.0).to_radians());
    let rise = last - first;
    let sinc = if rise == 0.0 { 1.0 } else { rise.sin() / rise };
    let hidden = 0.5 - 0.5 * (first + last).cos() * sinc;
    (ends[1].0 - ends[0].0) * (1.0 - (end - start) * hidden)
}

impl Shade {
    /// Joins equal pieces, of which `sun` is the geometry, into `rows` longer intervals.
    pub fn joined(&self, sun: &Sun, rows: usize) -> Shade {
        let count = (self.time.len() / rows.max(1)).max(1);
        let mean = |shares: &[f64], weights: &[f64]| {
            let row = |(shares, weights): (&[f64], &[f64])| {
                let hidden: f64 = shares.iter().zip(weights).map(|(a, b)| a * b).sum();
                if hidden > 0.0 { hidden / weights.iter().sum::<f64>() } else { 0.0 }
            };
            shares.chunks(count).zip(weights.chunks(count)).map(row).collect()
        };
        Shade { time: mean(&self.time, &sun.sunlit), energy: mean(&self.energy, &sun.horizontal) }
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    #[test]
    fn the_profile_closes_across_north() {
        let horizon = Horizon::new(&[(10.0, 20.0), (350.0, 0.0)]).unwrap();
        let heights = [355.0, 0.0, 180.0].map(|azimuth| horizon.elevation(azimuth));
        assert_eq!(heights, [5.0, 10.0, 10.0]);
    }

    #[test]
    fn unsound_profiles_are_refused() {
        for points in [&[][..], &[(20.0, 1.0), (10.0, 1.0)], &[(0.0, f64::NAN)], &[(360.0, 1.0)]] {
            assert!(Horizon::new(points).is_err());
        }
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(4), cases: 32, ..Default::default() })]

        #[test]
        fn the_sky_view_is_the_mean_squared_cosine(
            heights in prop::collection::vec(-20.0..90.0f64, 1..12),
        ) {
            let points: Vec<_> =
                heights.iter().enumerate().map(|(i, &h)| (7.0 + 30.0 * i as f64, h)).collect();
            let horizon = Horizon::new(&points).unwrap();
            let open = |i| horizon.elevation((i as f64 + 0.5) / 20.0).max(0.0).to_radians().cos();
            let mean = (0..7200).map(|i| open(i).powi(2)).sum::<f64>() / 7200.0;
            prop_assert!((horizon.sky_view() - mean).abs() < 1e-5);
        }
    }
}
