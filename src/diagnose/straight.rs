//! Gaps that somebody has filled with a straight line.

use std::ops::Range;

use super::stuck::{last_digit, resolution};
use crate::gate::statistics::quantile;
use crate::sun::{HOUR, MINUTE};

/// How straight a line must be, and for how long.
struct Rule {
    /// The furthest that a value may lie from the line, in W/m².
    tolerance: f64,
    /// In seconds, from end to end.
    shortest: f64,
    /// Not counting the ends, which were measured.
    fewest_rows: usize,
    /// The least change from end to end, in W/m².
    least_rise: f64,
}

/// Lines that are exact but for the error of single precision.
const EXACT: Rule =
    Rule { tolerance: 3e-4, shortest: 15.0 * MINUTE, fewest_rows: 2, least_rise: 2.0 };
/// The rows on each side of a line that show how the readings are rounded.
const AROUND: usize = 300;
/// Minus the logarithm of the chance that rounded readings rise so evenly by themselves. It is high
/// because even steps come together, on clear days.
const SURPRISE: f64 = 24.0;

/// Lines that were rounded afterwards. A clear sky keeps as straight for an hour or more.
fn rounded(digit: f64) -> Rule {
    Rule { tolerance: digit, shortest: 3.0 * HOUR, fewest_rows: 5, least_rise: 60.0 * digit }
}

/// The rows inside each straight stretch. `times` are in seconds.
pub fn runs(values: &[f64], times: &[f64], step: f64) -> Vec<Range<usize>> {
    let mut found = straight(values, times, step, &EXACT);
    if !found.is_empty() {
        let mut in_line = vec![false; values.len()];
        found.iter().for_each(|rows| in_line[rows.clone()].fill(true));
        let resolution = resolution(values);
        found.retain(|rows| !is_chance(values, rows, &in_line, resolution, step));
    }
    for digit in [1.0, 0.1, 0.01] {
        let is_rounded =
            |rows: &Range<usize>| values[rows.clone()].iter().all(|&it| last_digit(it) >= digit);
        found.extend(straight(values, times, step, &rounded(digit)).into_iter().filter(is_rounded));
    }
    found
}

/// Rounded readings often rise by the same number of steps several times over.
fn is_chance(
    values: &[f64],
    line: &Range<usize>,
    in_line: &[bool],
    resolution: f64,
    step: f64,
) -> bool {
    let near = line.start.saturating_sub(AROUND).max(1)..(line.end + AROUND).min(values.len() - 1);
    let others = || near.clone().filter(|&row| !in_line[row] && values[row] > 1.0);
    let rise = |row: usize| values[row + 1] - values[row];

    let digit = quantile(others().map(|row| last_digit(values[row])), 0.1).unwrap_or(0.0);
    let own = rise(line.start);
    let is_multiple = |of: f64| of > 0.0 && ((own / of).round() * of - own).abs() < 2e-3;
    if digit > 0.0 {
        return is_multiple(digit) || is_multiple(resolution);
    }
    // Readings that were rounded and then scaled show their grid only by their even steps.
    let is_even = |&row: &usize| (rise(row) - rise(row - 1)).abs() < 10.0 * EXACT.tolerance;
    match others().filter(is_even).count() {
        0 => line.len() < 3,
        _ if line.len() as f64 * step < HOUR => true,
        even => line.len() as f64 * (others().count() as f64 / even as f64).ln() < SURPRISE,
    }
}

/// From each start, the slopes that pass near every later value narrow down until none is left.
fn straight(values: &[f64], times: &[f64], step: f64, rule: &Rule) -> Vec<Range<usize>> {
    let (mut found, mut first) = (Vec::new(), 0);
    while first + 1 < values.len() {
        let (mut least, mut most, mut last) = (f64::MIN, f64::MAX, first);
        while last + 1 < values.len() && times[last + 1] - times[last] < 1.5 * step {
            // By rows and not by time, as most programs interpolate where stamps wobble.
            let (rise, rows) = (values[last + 1] - values[first], (last + 1 - first) as f64);
            least = least.max((rise - rule.tolerance) / rows);
            most = most.min((rise + rule.tolerance) / rows);
            if rise.is_nan() || least > most {
                break;
            }
            last += 1;
        }
        if last - first > rule.fewest_rows
            && times[last] - times[first] >= rule.shortest
            && (values[last] - values[first]).abs() >= rule.least_rise
        {
            found.push(first + 1..last);
        }
        first = last.max(first + 1);
    }
    found
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_line_is_found_between_its_measured_ends_but_even_steps_of_rounded_readings_are_not() {
        let times: Vec<f64> = (0..12).map(|row| f64::from(row) * HOUR).collect();
        let mut values = [5.0, 90.0, 260.0, 401.0, 0.0, 0.0, 640.0, 600.0, 560.0, 520.0, 90.0, 7.0];
        (values[4], values[5]) = (401.0 + 239.0 / 3.0, 640.0 - 239.0 / 3.0);
        assert_eq!(runs(&values, &times, HOUR), vec![4..6; 1]);
    }
}
