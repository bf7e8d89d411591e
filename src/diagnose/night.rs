//! What a sensor reads in the dark.

use super::sensors::Sky;
use crate::gate::statistics::median;

/// In W/m². Sound pyranometers that are not ventilated cool to about −6 under a clear night sky.
const LARGE: f64 = 7.0;
/// A run of nights goes on while the offset keeps this size.
const LINGERING: f64 = 4.0;
const FEWEST_NIGHTS: usize = 3;

/// The median reading in the dark, for each day; NaN for a day with no dark rows.
pub fn readings(values: &[f64], sky: &Sky) -> Vec<f64> {
    let dark = |row: &usize| sky.is_dark(*row);
    let of_day = |day: &std::ops::Range<usize>| {
        median(day.clone().filter(dark).map(|row| values[row])).unwrap_or(f64::NAN)
    };
    sky.days.iter().map(of_day).collect()
}

/// The days that lie in a run of nights whose offset has one sign, and is large in most of them.
pub fn offset_days(readings: &[f64]) -> Vec<usize> {
    let days: Vec<usize> = (0..readings.len()).filter(|&day| !readings[day].is_nan()).collect();
    let side =
        |day: usize| i8::from(readings[day] > LINGERING) - i8::from(readings[day] < -LINGERING);
    let is_offset = |run: &&[usize]| {
        let size = median(run.iter().map(|&day| readings[day].abs())).unwrap_or(0.0);
        size > LARGE && run.len() >= FEWEST_NIGHTS.min(days.len())
    };
    days.chunk_by(|&a, &b| side(a) == side(b)).filter(is_offset).flatten().copied().collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_offset_must_be_large_and_last() {
        let nights = [-2.0, -12.0, -1.0, -9.0, f64::NAN, -5.0, -11.0, 9.0, -6.0, -6.0, -6.0];
        assert_eq!(offset_days(&nights), [3, 5, 6]);
    }
}
