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

/// Lines that were rounded afterwards. A clear sky keeps as straight for an hour or more.
fn rounded(digit: f64) -> Rule {
    Rule { tolerance: digit, shortest: 3.0 * HOUR, fewest_rows: 5, least_rise: 60.0 * digit }
}

/// The rows inside each straight stretch. `times` are in seconds.
pub fn runs(values: &[f64], times: &[f64], step: f64) -> Vec<Range<usize>> {
    let lit = || values.iter().copied().filter(|&value| value > 1.0);
    let digit =
        quantile(lit().step_by(values.len() / 4000 + 1).map(last_digit), 0.3).unwrap_or(0.0);
    let resolution = resolution(values);
    // Rounded readings often rise by the same number of steps several times over.
    let is_off_the_grid = |rows: &Range<usize>| {
        let rise = values[rows.start + 1] - values[rows.start];
        let is_multiple = |of: f64| of > 0.0 && ((rise / of).round() * of - rise).abs() < 2e-3;
        !is_multiple(digit) && !is_multiple(resolution)
    };
    let mut found = straight(values, times, step, &EXACT);
    found.retain(is_off_the_grid);
    if digit > 0.0 {
        found.extend(straight(values, times, step, &rounded(digit)));
    }
    found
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
