//! Runs of one value that the moving sun rules out.

use std::ops::Range;

use crate::gate::statistics::quantile;
use crate::sun::HOUR;

const SHORTEST: f64 = 20.0 * 60.0;
/// The cosine of the zenith angle, 80°, above which no sky is dark.
const DAYLIGHT: f64 = 0.17;
/// Minus the logarithm of the chance, one in a million, that a live sensor repeats itself so.
const SURPRISE: f64 = 14.0;

/// Loggers that keep a few significant digits round high values more coarsely than low ones.
pub fn last_digit(value: f64) -> f64 {
    let is_whole = |digit: &f64| ((value / digit).round() - value / digit).abs() < 1e-3;
    [1.0, 0.1, 0.01].into_iter().find(is_whole).unwrap_or(0.0)
}

/// The smallest change that the readings often make.
pub fn resolution(values: &[f64]) -> f64 {
    let changes = values.windows(2).map(|pair| (pair[1] - pair[0]).abs());
    quantile(changes.filter(|&change| change > 0.0), 0.02).unwrap_or(0.0)
}

/// The runs of rows in which a column is stuck; missing values do not end a run.
pub fn stuck_runs(name: &str, values: &[f64], cos_zenith: &[f64], step: f64) -> Vec<Range<usize>> {
    let rows: Vec<usize> = (0..values.len()).filter(|&row| values[row].is_finite()).collect();
    let peak = quantile(rows.iter().map(|&row| values[row]), 0.99).unwrap_or(0.0).max(0.0);
    // Rounded readings repeat by themselves, the more so the coarser they are.
    let resolution = resolution(values).min(0.03 * peak);

    let is_stuck = |run: &&[usize]| {
        let (value, length) = (values[run[0]], run.len() as f64 * step);
        if run.len() < 3 || length < SHORTEST {
            return false;
        }
        let sun = || run.iter().map(|&row| cos_zenith[row]);
        if value <= 0.002 * peak {
            let lit = sun().filter(|&cosine| cosine > DAYLIGHT).count();
            return name != "dni" && lit >= 3 && lit as f64 * step >= 2.0 * HOUR;
        }
        // GHI follows the sun's height; diffuse and normal light follow it about half as much.
        let (lowest, highest) = (sun().fold(1.0, f64::min), sun().fold(0.0, f64::max));
        let fall = if highest > 0.0 { lowest / highest } else { 1.0 };
        let change = value * (1.0 - if name == "ghi" { fall } else { fall.sqrt() });
        let steps = change / resolution.max(last_digit(value));
        let unlikely = steps >= 10.0 && (run.len() - 1) as f64 * steps.ln() >= SURPRISE;
        value > 0.03 * peak && (unlikely || (run.len() >= 12 && length >= 6.0 * HOUR))
    };
    let runs = rows.chunk_by(|&a, &b| values[a] == values[b]).filter(is_stuck);
    runs.map(|run| run[0]..run[run.len() - 1] + 1).collect()
}
