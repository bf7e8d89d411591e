//! The scores of Abal et al. (2017), Barni et al., Laiti et al. (2018) and Rodríguez-Muñoz et al.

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
    let (mut seen, mut modelled) =
        (Vec::with_capacity(observed.len() + 1), Vec::with_capacity(observed.len() + 1));
    let (mut bias, mut absolute, mut square) = (0.0, 0.0, 0.0);
    for (row, (&y, &estimate)) in observed.iter().zip(estimated).enumerate() {
        let residual = (estimate - y) * weights.map_or(1.0, |weights| weights[row].sqrt());
        if residual.is_finite() {
            seen.push(y);
            modelled.push(estimate);
            bias += residual;
            absolute += residual.abs();
            square += residual * residual;
        }
    }
    let n = seen.len() as f64;
    let (mean, modelled_mean) = (mean_of(&seen), mean_of(&modelled));
    let (mut spread, mut modelled_spread, mut together, mut error) = (0.0, 0.0, 0.0, 0.0);
    for (y, estimate) in seen.iter().zip(&modelled) {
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

/// Exact, with no bins: both functions are constant from one value of either sample to the next.
fn areas(mut first: Vec<f64>, mut second: Vec<f64>, critical: f64) -> Areas {
    let n = first.len();
    if n == 0 {
        return Areas { between: f64::NAN, beyond: f64::NAN, range: f64::NAN };
    }
    let sort = |sample: &mut Vec<f64>| {
        // Integers sort faster than floats. Flipping these bits makes them order alike.
        let flip = |bits: i64| bits ^ ((bits >> 63) as u64 >> 1) as i64;
        let mut keys: Vec<i64> =
            sample.drain(..).map(|value| flip(value.to_bits() as i64)).collect();
        keys.sort_unstable();
        sample.extend(keys.iter().map(|&key| f64::from_bits(flip(key) as u64)));
        sample.push(f64::INFINITY);
    };
    rayon::join(|| sort(&mut first), || sort(&mut second));
    let least = first[0].min(second[0]);
    let (mut i, mut j, mut at, mut between, mut beyond) = (0usize, 0, least, 0.0, 0.0);
    for _ in 0..2 * n {
        let takes_first = first[i] <= second[j];
        let next = if takes_first { first[i] } else { second[j] };
        let distance = i.abs_diff(j) as f64 / n as f64;
        between += distance * (next - at);
        beyond += (distance - critical).max(0.0) * (next - at);
        (i, j, at) = (i + usize::from(takes_first), j + usize::from(!takes_first), next);
    }
    Areas { between, beyond, range: at - least }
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
