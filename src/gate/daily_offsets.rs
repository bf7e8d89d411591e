//! Two independent ways to read the clock's offset, in seconds, from one day's GHI.
//!
//! First and last light need no clear sky, and neither mountains nor a tilted sensor move them,
//! since twilight is diffuse. Equal heights of the sun are sharper, but need sunshine on both sides
//! of noon.

use std::f64::consts::PI;

use super::readings::{Reading, Readings, clear_day};
use super::statistics::{median, scatter};
use crate::sun::{HOUR, TURN_RATE};

/// GHI above the night's level that counts as first light, in W/m²: a sun about 1° down.
const FIRST_LIGHT: f64 = 3.0;
/// The most GHI that still times a dawn whose darker rows are missing.
const LOW_LIGHT: f64 = 60.0;
/// The sine of the elevation, 4°, that the sun must pass both ways for a day to have twilights.
const TWILIGHT_DEPTH: f64 = 0.07;
/// The sine of the elevation, −8°, below which a sensor shows only its own offset.
const NIGHT: f64 = -0.14;
/// The sine of the elevation, 8°, up to which the light tells of the cloud at sunrise.
const EARLY_SUN: f64 = 0.14;
/// The sine of the lowest sun, 10°, whose height is compared.
const LOWEST_SUN: f64 = 0.17;
/// The slowest relative change of a clear sky that times it: 0.15% a minute.
const SLOWEST_CHANGE: f64 = 0.0015 / 60.0;

/// GHI under an average sky around sunrise: exponential below the horizon, linear above it.
fn twilight(sine: f64) -> f64 {
    const WIDTH: f64 = 0.024;
    550.0 * WIDTH * (sine / WIDTH).exp().ln_1p()
}

/// The hour angle, of the sign of `side`, at which a reading would have this much twilight.
fn angle_with(reading: &Reading, light: f64, side: f64) -> Option<f64> {
    let (mut near, mut far) = (0.0, side * PI);
    for _ in 0..16 {
        let angle = (near + far) / 2.0;
        if reading.mean(angle, twilight) > light { near = angle } else { far = angle }
    }
    (near != 0.0 && far != side * PI).then_some(near)
}

/// The offsets that would put the first and the last light where an average sky has them. Clouds
/// make the first too low, and the last too high.
pub fn first_and_last_light(readings: &Readings, day: &[Reading]) -> Option<[f64; 2]> {
    let any = day.first()?;
    if any.sine(PI) > -TWILIGHT_DEPTH || any.sine(0.0) < TWILIGHT_DEPTH {
        return None;
    }
    let rough = readings.rough_offset;
    let night = || day.iter().filter(|r| r.sine(r.angle_at(rough)) < NIGHT).map(|r| r.ghi);
    let zero = median(night()).unwrap_or(0.0);
    let threshold = FIRST_LIGHT.max(4.0 * scatter(night(), zero));
    let lasting = (0.5 * HOUR / readings.step).max(2.0) as usize;

    // `side` is the sign of the hour angle, and the readings run from midnight towards noon.
    let edge = |inwards: Vec<&Reading>, side: f64| {
        let is_lit = |run: &[&Reading]| run.iter().all(|r| r.ghi - zero > threshold);
        let first = inwards.windows(lasting).position(is_lit)?;
        let (reading, light) = (inwards[first], inwards[first].ghi - zero);
        let seen_dark = first > 0 && readings.adjacent(inwards[first - 1], reading);
        if !seen_dark && light > LOW_LIGHT {
            return None;
        }
        let mut offset = 0.0;
        let mut dimming: f64 = 1.0;
        for _ in 0..3 {
            let angle = angle_with(reading, light / dimming.sqrt(), side)?;
            offset = rough + (angle - reading.angle_at(rough)) / TURN_RATE;
            // Cloud that delays the first light also dims what follows. Since it may have come or
            // gone by then, half its effect is taken out.
            let next = inwards[first + 1..].iter().map(|r| (r, r.angle_at(offset)));
            let low =
                next.take_while(|(r, angle)| r.sine(*angle) < EARLY_SUN && angle * side > 0.0);
            let ratios = low.map(|(r, angle)| (r.ghi - zero) / r.mean(angle, twilight));
            dimming = median(ratios).unwrap_or(1.0).clamp(0.1, 1.0);
        }
        Some(offset)
    };
    let offsets = [edge(day.iter().collect(), -1.0)?, edge(day.iter().rev().collect(), 1.0)?];
    // A day much shorter or longer than the sun's has lost rows, or has light at night.
    ((offsets[0] - offsets[1]).abs() < 1.5 * HOUR).then_some(offsets)
}

/// The offset at which steady sunshine is as bright before noon as after, near `guess`.
pub fn equal_heights(readings: &Readings, day: &[Reading], guess: f64) -> Option<f64> {
    let angles: Vec<f64> = day.iter().map(|reading| reading.angle_at(guess)).collect();
    let excess = |(reading, &angle): (&Reading, &f64)| {
        let high = reading.sine(angle) > LOWEST_SUN;
        if high { (reading.ghi / reading.mean(angle, clear_day)).ln() } else { f64::NAN }
    };
    let excess: Vec<f64> = day.iter().zip(&angles).map(excess).collect();

    // Clouds roughen the curve; a clear sky bends away from the model only over hours.
    let roughness = 0.006 + 0.02 * readings.step / HOUR;
    let reach = if readings.step < 600.0 { 2 } else { 1 };
    let smooth = |at: usize| {
        readings.adjacent(&day[at - 1], &day[at])
            && readings.adjacent(&day[at], &day[at + 1])
            && (excess[at - 1] - 2.0 * excess[at] + excess[at + 1]).abs() < roughness
    };
    let sunny = |at: usize| {
        (reach..day.len().saturating_sub(reach)).contains(&at)
            && excess[at].abs() < 0.35
            && (at + 1 - reach..at + reach).all(smooth)
    };

    let pair = |morning: usize| {
        let (reading, mirror) = (&day[morning], -angles[morning]);
        let later = angles.partition_point(|&angle| angle < mirror);
        let (before, after) = (later.checked_sub(1)?, later);
        let share = (mirror - angles[before]) / (angles.get(after)? - angles[before]);
        let afternoon = excess[before] + share * (excess[after] - excess[before]);
        let a_minute_on = reading.mean(angles[morning] + 60.0 * TURN_RATE, clear_day);
        let change = (a_minute_on / reading.mean(angles[morning], clear_day)).ln() / 60.0;
        (change > SLOWEST_CHANGE && sunny(if share < 0.5 { before } else { after }))
            .then(|| guess + (excess[morning] - afternoon) / (2.0 * change))
    };
    let mornings = (0..day.len()).filter(|&at| angles[at] < 0.0 && sunny(at));
    let offsets: Vec<f64> = mornings.filter_map(pair).collect();
    (offsets.len() >= 2 && offsets.len() as f64 * readings.step >= 0.5 * HOUR)
        .then(|| median(offsets))?
}
