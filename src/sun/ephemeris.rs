//! The part of the sun's position that depends on time alone.
//!
//! SPA (Reda and Andreas 2004) runs at nodes four days apart, and cubics join them within 0.0001°.
//! The nodes are fixed in time, so an instant's answer does not depend on the rest of the series.

use std::f64::consts::{PI, TAU};
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use solar_positioning::time::JulianDate;
use solar_positioning::{Location, SolarPositions, delta_t};

use super::DAY;
use super::SunError;
use super::calendar::day_of;
use crate::error::Result;
use crate::simd::map_rows;

const NODE_SPACING: f64 = 4.0 * DAY;
const JULIAN_DATE_OF_1970: f64 = 2_440_587.5;
/// How fast the hour angle turns, in radians a second.
pub const TURN_RATE: f64 = TAU / DAY;

/// The sine of the declination, the equation of time in radians, and (1 AU/distance)².
type Node = [f64; 3];

/// The nodes from 1950 to 2100 that this process has computed, as bits. The gate and the model each
/// need them in every call.
static KNOWN: [[AtomicU64; 3]; 13_700] = [const { [const { AtomicU64::new(0) }; 3] }; 13_700];
const FIRST_KNOWN: i64 = -1_830;

fn node(index: i64) -> solar_positioning::Result<Node> {
    let place = usize::try_from(index.saturating_sub(FIRST_KNOWN)).ok();
    let Some(slot) = place.and_then(|place| KNOWN.get(place)) else { return node_by_spa(index) };
    let bits = slot.each_ref().map(|part| part.load(Relaxed));
    if !bits.contains(&0) {
        return Ok(bits.map(f64::from_bits));
    }
    // Threads that race here store the same bits, so no lock is needed.
    let node = node_by_spa(index)?;
    slot.iter().zip(node).for_each(|(part, value)| part.store(value.to_bits(), Relaxed));
    Ok(node)
}

fn node_by_spa(index: i64) -> solar_positioning::Result<Node> {
    let days = index as f64 * (NODE_SPACING / DAY);
    let time =
        JulianDate::new(JULIAN_DATE_OF_1970 + days, delta_t::estimate(1970.0 + days / 365.2425)?)?;
    let sun = SolarPositions::new().for_time_from_julian(time)?;
    // At the north pole the azimuth is the hour angle plus 180°, and nodes fall at midnight, where
    // the mean sun's hour angle is 180°: what is left is the equation of time.
    let azimuth = sun.at(Location { latitude: 90.0, longitude: 0.0 }, 0.0, None)?.azimuth();
    let equation_of_time = (azimuth.to_radians() + PI).rem_euclid(TAU) - PI;
    let distance = sun.earth_radius_vector().unwrap_or(1.0);
    Ok([sun.declination().to_radians().sin(), equation_of_time, distance.powi(-2)])
}

/// The cubics from one node to the next, in the fraction of that span.
struct Segment {
    index: i64,
    cubics: [[f64; 4]; 3],
}

impl Segment {
    fn through(index: i64, nodes: [Node; 4]) -> Segment {
        let cubics = std::array::from_fn(|quantity| {
            let [before, start, end, after] = nodes.map(|node| node[quantity]);
            let square = (before + end) / 2.0 - start;
            let cube = (after - before) / 6.0 + (start - end) / 2.0;
            [start, end - start - square - cube, square, cube]
        });
        Segment { index, cubics }
    }

    fn start(&self) -> f64 {
        self.index as f64 * NODE_SPACING
    }
}

fn segment_index(time: f64) -> i64 {
    (time / NODE_SPACING).floor() as i64
}

pub struct Ephemeris {
    segments: Vec<Segment>,
}

/// The sun at a list of times, as every place on Earth shares it.
#[derive(Default)]
pub struct Track {
    /// Seconds since 1970, rising.
    pub time: Vec<f64>,
    /// Half the length of the interval around each time, as an hour angle.
    pub half_angle: Vec<f64>,
    /// At Greenwich, in radians.
    pub hour_angle: Vec<f64>,
    pub sin_declination: Vec<f64>,
    pub cos_declination: Vec<f64>,
    /// The change of the declination with the hour angle.
    pub drift: Vec<f64>,
    /// Extraterrestrial irradiance over the solar constant.
    pub orbit: Vec<f64>,
}

impl Ephemeris {
    /// Covers everything within `margin` seconds of the times. `next` gives the first of them at or
    /// after its argument, so that the years between a typical year's months cost nothing.
    pub fn covering(margin: f64, next: impl Fn(f64) -> Option<f64>) -> Result<Ephemeris> {
        let mut nodes: Vec<(i64, Node)> = Vec::new();
        let mut segments: Vec<Segment> = Vec::new();
        let mut uncovered = i64::MIN;
        while let Some(time) = next(uncovered as f64 * NODE_SPACING - margin) {
            let first = segment_index(time - margin).max(uncovered);
            let last = segment_index(time + margin).max(first);
            for index in first..=last {
                let known = nodes.last().map_or(i64::MIN, |(index, _)| *index);
                for missing in (index.saturating_sub(1)).max(known + 1)..=index.saturating_add(2) {
                    nodes.push((missing, node(missing).map_err(|_| out_of_range(time))?));
                }
                let around = std::array::from_fn(|i| nodes[nodes.len() - 4 + i].1);
                segments.push(Segment::through(index, around));
            }
            uncovered = last + 1;
        }
        Ok(Ephemeris { segments })
    }

    fn segment(&self, time: f64) -> &Segment {
        let index = segment_index(time);
        let found = self.segments.partition_point(|segment| segment.index < index);
        &self.segments[found.min(self.segments.len() - 1)]
    }

    /// The number of the day, in apparent solar time, that holds `time` at a longitude.
    pub fn solar_day(&self, time: f64, longitude: f64) -> i64 {
        let segment = self.segment(time);
        let fraction = (time - segment.start()) / NODE_SPACING;
        let equation = segment.cubics[1].iter().rfold(0.0, |sum, term| sum * fraction + term);
        day_of(time + (longitude.to_radians() + equation) / TURN_RATE)
    }

    /// The sun in the middle of intervals with these lengths in seconds.
    pub fn track(&self, time: Vec<f64>, lengths: impl Iterator<Item = f64>) -> Track {
        let mut columns = [(); 5].map(|()| Vec::new());
        let mut rest = &time[..];
        while let Some(&first) = rest.first() {
            let segment = self.segment(first);
            let (start, [sine, equation, orbit]) = (segment.start(), segment.cubics);
            // No binary search: the pieces of rows that overlap step back in time.
            let span = start..start + NODE_SPACING;
            let rows = 1 + rest[1..].iter().take_while(|&time| span.contains(time)).count();
            let sine_rate = [sine[1], 2.0 * sine[2], 3.0 * sine[3]];
            let run = map_rows!([time = rest[..rows]] => {
                let since = time - start;
                let fraction = since * (1.0 / NODE_SPACING);
                let hour_angle = since.mul_add(TURN_RATE, fraction.polynomial(&equation)) - PI;
                let sin = fraction.polynomial(&sine);
                let cos = (1.0 - sin * sin).sqrt();
                let drift = fraction.polynomial(&sine_rate) / (cos * (NODE_SPACING * TURN_RATE));
                [hour_angle, sin, cos, drift, fraction.polynomial(&orbit)]
            });
            for (column, part) in columns.iter_mut().zip(run) {
                if column.is_empty() { *column = part } else { column.extend(part) }
            }
            rest = &rest[rows..];
        }
        let [hour_angle, sin_declination, cos_declination, drift, orbit] = columns;
        let half_angle = lengths.map(|length| length * (TURN_RATE / 2.0)).collect();
        Track { time, half_angle, hour_angle, sin_declination, cos_declination, drift, orbit }
    }
}

fn out_of_range(time: f64) -> SunError {
    SunError::YearOutOfRange { year: (1970.0 + time / (365.2425 * DAY)).floor() }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;
    use crate::sun::{Site, Sun};

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(2), ..Default::default() })]

        #[test]
        fn interpolation_follows_spa_from_1950_to_2100(
            time in -6.32e8..4.14e9f64,
            latitude in prop_oneof![Just(90.0), Just(-90.0), -90.0..90.0f64],
            longitude in prop_oneof![Just(180.0), Just(-180.0), -180.0..180.0f64],
        ) {
            let ephemeris = Ephemeris::covering(0.0, |from| (from <= time).then_some(time)).unwrap();
            let track = ephemeris.track(vec![time], [0.0].into_iter());
            let sun = Sun::over(&track, &Site { latitude, longitude, ..Site::default() });

            let delta_t = delta_t::estimate(1970.0 + time / DAY / 365.2425).unwrap();
            let date = JulianDate::new(JULIAN_DATE_OF_1970 + time / DAY, delta_t).unwrap();
            let place = Location { latitude, longitude };
            let spa = SolarPositions::new().at_from_julian(date, place, 0.0, None).unwrap();
            prop_assert!((sun.elevation[0] - spa.elevation_angle()).abs() < 2e-4);
        }
    }
}
