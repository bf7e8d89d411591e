//! Summaries that a few wild values do not move.

/// The value below which `share` of the finite values lie, between ranks; `None` without any.
pub fn quantile(values: impl IntoIterator<Item = f64>, share: f64) -> Option<f64> {
    quantile_of(values.into_iter().filter(|value| value.is_finite()).collect(), share)
}

fn quantile_of(mut values: Vec<f64>, share: f64) -> Option<f64> {
    let rank = share * values.len().checked_sub(1)? as f64;
    let (_, &mut low, above) = values.select_nth_unstable_by(rank as usize, f64::total_cmp);
    let high = above.iter().copied().reduce(f64::min).unwrap_or(low);
    Some(low + (high - low) * rank.fract())
}

pub fn median(values: impl IntoIterator<Item = f64>) -> Option<f64> {
    quantile(values, 0.5)
}

/// The standard deviation of normal values, from their median distance to `centre`.
pub fn scatter(values: impl IntoIterator<Item = f64>, centre: f64) -> f64 {
    1.4826 * median(values.into_iter().map(|value| (value - centre).abs())).unwrap_or(0.0)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn quantiles_are_numpys_and_skip_what_is_missing() {
        let values = [7.0, f64::NAN, 1.0, 3.0, 10.0];
        let found = [0.0, 0.5, 0.75, 1.0].map(|share| quantile(values, share));
        assert_eq!(found, [1.0, 5.0, 7.75, 10.0].map(Some));
        assert_eq!(median([f64::NAN]), None);
    }
}
