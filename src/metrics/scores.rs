//! The scores of Abal et al. (2017), Barni et al., Laiti et al. (2018) and Rodríguez-Muñoz et al.

use crate::simd::{Lanes, dispatch, map_rows};
use crate::task::in_parallel;

pub const SCORES: [&str; 16] = [
    "n",
    "mean",
    "mbe",
    "mae",
    "rmse",
    "rmbe",
    "rmae",
    "rrmse",
    "r",
    "efficiency",
    "fvu",
    "ksi",
    "rksi",
    "ksi_percent",
    "over_percent",
    "cpi",
];

/// In the order of [`SCORES`]; NaN where one is not defined.
pub type Scores = [f64; SCORES.len()];

/// Kolmogorov's critical distance at the 99% level, times √n.
const CRITICAL_DISTANCE: f64 = 1.63;

/// Scores the rows in which everything is finite.
///
/// Weights scale each residual by their root (Barni et al., Eq. 6), and so touch only the bias, the
/// two errors and CPI. For a fraction, CPI takes 100·KSI (Abal's Eq. 12); else KSI over the mean.
pub fn score(
    observed: &[f64],
    estimated: &[f64],
    weights: Option<&[f64]>,
    is_fraction: bool,
) -> Scores {
    let [residuals] = match weights {
        Some(weights) => {
            map_rows!([y = observed, x = estimated, w = weights] => [(x - y) * w.sqrt()])
        }
        None => map_rows!([y = observed, x = estimated] => [x - y]),
    };
    let is_whole = residuals.iter().fold(true, |all, residual| all & residual.is_finite());
    let [seen, modelled, residuals] = [observed, estimated, &residuals]
        .map(|column| if is_whole { column.to_vec() } else { where_finite(column, &residuals) });
    let n = seen.len() as f64;
    let (mean, modelled_mean) = (mean_of(&seen), mean_of(&modelled));
    let [mut bias, mut absolute, mut square] = [0.0; 3];
    let [mut spread, mut modelled_spread, mut together, mut error] = [0.0; 4];
    for ((y, estimate), residual) in seen.iter().zip(&modelled).zip(residuals) {
        bias += residual;
        absolute += residual.abs();
        square += residual * residual;
        spread += (y - mean).powi(2);
        modelled_spread += (estimate - modelled_mean).powi(2);
        together += (y - mean) * (estimate - modelled_mean);
        error += (estimate - y).powi(2);
    }
    let explained = modelled_spread + n * (modelled_mean - mean).powi(2);
    let critical = CRITICAL_DISTANCE / n.sqrt();
    let Areas { between, beyond, range } = areas(seen, modelled, critical);

    let (mbe, mae, rmse) = (bias / n, absolute / n, (square / n).sqrt());
    let [rmbe, rmae, rrmse, rksi] = [mbe, mae, rmse, between].map(|x| 100.0 * x / mean);
    let likeness = if is_fraction { 100.0 * between } else { rksi };
    let scores = [
        n,
        mean,
        mbe,
        mae,
        rmse,
        rmbe,
        rmae,
        rrmse,
        (together / (spread.sqrt() * modelled_spread.sqrt())).clamp(-1.0, 1.0),
        1.0 - error / spread,
        100.0 * (1.0 - explained / spread),
        between,
        rksi,
        100.0 * between / (critical * range),
        100.0 * beyond / (critical * range),
        (rmbe.abs() + rrmse + likeness) / 3.0,
    ];
    scores.map(|score| if score.is_finite() { score } else { f64::NAN })
}

fn where_finite(column: &[f64], other: &[f64]) -> Vec<f64> {
    column.iter().zip(other).filter(|(_, other)| other.is_finite()).map(|(&x, _)| x).collect()
}

/// Taken about the first value, so that a constant column has exactly no spread.
fn mean_of(values: &[f64]) -> f64 {
    let first = values.first().copied().unwrap_or(f64::NAN);
    first + values.iter().map(|value| value - first).sum::<f64>() / values.len() as f64
}

struct Areas {
    /// Between the two empirical distribution functions.
    between: f64,
    /// The part of it beyond the critical distance.
    beyond: f64,
    /// From the least to the greatest value of either sample.
    range: f64,
}

/// Exact, with no bins. Taken along the axis of probability, an area is the mean distance between
/// values of equal rank, and its part beyond a distance is what is left with the ranks that far apart.
fn areas(first: Vec<f64>, second: Vec<f64>, critical: f64) -> Areas {
    let n = first.len();
    if n == 0 {
        return Areas { between: f64::NAN, beyond: f64::NAN, range: f64::NAN };
    }
    let samples = in_parallel([first, second], sorted);
    let (first, second) = (&samples[0], &samples[1]);
    let area_beyond = |ranks: usize| {
        let overtaking = |lower: &[f64], higher: &[f64]| {
            let higher = &higher[ranks.min(n)..];
            dispatch!(simd => {
                let mut sum = Lanes::splat(simd, 0.0);
                for row in Lanes::starts(simd, higher.len()) {
                    let lead = Lanes::load(simd, &lower[..higher.len()], row) - Lanes::load(simd, higher, row);
                    sum = sum + lead.max(0.0);
                }
                sum.sum()
            })
        };
        (overtaking(first, second) + overtaking(second, first)) / n as f64
    };
    let ranks = critical * n as f64;
    let (whole, part) = (ranks as usize, ranks.fract());
    Areas {
        between: area_beyond(0),
        beyond: (1.0 - part) * area_beyond(whole) + part * area_beyond(whole + 1),
        range: first[n - 1].max(second[n - 1]) - first[0].min(second[0]),
    }
}

/// Integers sort faster than floats, and flipping these bits makes them order alike.
fn sorted(sample: Vec<f64>) -> Vec<f64> {
    let flip = |bits: i64| bits ^ ((bits >> 63) as u64 >> 1) as i64;
    let mut keys: Vec<i64> = sample.into_iter().map(|value| flip(value.to_bits() as i64)).collect();
    keys.sort_unstable();
    keys.into_iter().map(|key| f64::from_bits(flip(key) as u64)).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn published_check_values() {
        let observed: Vec<f64> = (0..100).map(f64::from).collect();
        let estimated: Vec<f64> = observed.iter().map(|value| value + 25.0).collect();
        let scores = score(&observed, &estimated, None, false);
        for (name, expected) in
            [("ksi", 25.0), ("ksi_percent", 123.689), ("over_percent", 36.038), ("rrmse", 50.505)]
        {
            let value = scores[SCORES.iter().position(|&score| score == name).unwrap()];
            assert!((value - expected).abs() < 1e-3, "{name} is {value}");
        }
    }
}
