//! Robust weights (Holland and Welsch 1977), with the usual tuning constants.

use crate::simd::map_rows;

#[derive(Clone, Copy, Debug, Default, PartialEq, serde::Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Loss {
    #[default]
    Linear,
    Logistic,
    Bisquare,
    Huber,
    Cauchy,
}

/// The median absolute value of a standard normal variable.
const NORMAL_MEDIAN: f64 = 0.6745;
/// Keeps the weights defined when more than half the rows fit exactly.
const LEAST_SCALE: f64 = 1e-9;

impl Loss {
    /// The weight of residuals with these absolute values, given their robust scale.
    pub fn weights(self, sizes: &[f64], scale: f64) -> Vec<f64> {
        let per_scale = 1.0 / scale;
        let [weights] = map_rows!([size = sizes] => {
            let scaled = size * per_scale;
            [match self {
                Loss::Linear => size.constant(1.0),
                Loss::Logistic => {
                    let u = (scaled * (1.0 / 1.205)).max(1e-5);
                    let decay = (-2.0 * u).exp();
                    ((1.0 - decay) / (u * (1.0 + decay))).min(1.0)
                }
                Loss::Bisquare => {
                    let rest = (1.0 - scaled * scaled * (1.0 / (4.685 * 4.685))).max(0.0);
                    rest * rest
                }
                Loss::Huber => (1.345 / scaled).min(1.0),
                Loss::Cauchy => 1.0 / (1.0 + scaled * scaled * (1.0 / (2.385 * 2.385))),
            }]
        });
        weights
    }

    /// The weights, and ψ′, where ψ is the residual times its weight.
    pub fn slopes(self, sizes: &[f64], scale: f64) -> [Vec<f64>; 2] {
        const NUDGE: f64 = 1e-4;
        let (weights, nudged) =
            (self.weights(sizes, scale), self.weights(sizes, scale / (1.0 + NUDGE)));
        let [slopes] = map_rows!([weight = weights, nudged = nudged] => {
            [nudged + (nudged - weight) * (1.0 / NUDGE)]
        });
        [weights, slopes]
    }

    /// Σψ² and Σψ′: Huber's variance is made of these.
    pub fn influence(self, sizes: &[f64], scale: f64) -> [f64; 2] {
        let [weights, slopes] = self.slopes(sizes, scale);
        let squares = sizes.iter().zip(weights).map(|(size, weight)| (size * weight).powi(2));
        [squares.sum(), slopes.iter().sum()]
    }
}

/// The median of the absolute residuals over 0.6745. A fit with q parameters can zero that many
/// residuals, so the q − 1 smallest are left out.
pub fn robust_scale(sizes: &[&[f64]], parameters: usize, guess: Option<f64>) -> f64 {
    let rows: usize = sizes.iter().map(|tile| tile.len()).sum();
    let skipped = parameters.saturating_sub(1).min(rows - 1);
    let (lower, upper) = ((rows + skipped - 1) / 2, (rows + skipped) / 2);
    let median_within = |low: f64, high: f64| {
        let (mut below, mut near) = (0, Vec::new());
        for tile in sizes {
            // Without a branch in the loop, since sizes fall on either side at random.
            let mut kept = near.len();
            near.resize(kept + tile.len(), 0.0);
            for &size in *tile {
                near[kept] = size;
                kept += usize::from((size >= low) & (size <= high));
                below += usize::from(size < low);
            }
            near.truncate(kept);
        }
        let (lower, upper) = (lower.checked_sub(below)?, upper - below);
        (upper < near.len()).then(|| {
            let (smaller, &mut above, _) = near.select_nth_unstable_by(upper, f64::total_cmp);
            let beneath =
                if lower == upper { above } else { smaller.iter().fold(0.0, |a, &b| b.max(a)) };
            0.5 * (beneath + above)
        })
    };
    // The scale soon stops moving, and then only the few rows near the last median need ordering.
    let near_guess = guess.map(|scale| scale * NORMAL_MEDIAN);
    let median = near_guess
        .and_then(|median| median_within(0.95 * median, 1.05 * median))
        .or_else(|| median_within(0.0, f64::INFINITY));
    (median.unwrap_or(0.0) / NORMAL_MEDIAN).max(LEAST_SCALE)
}
