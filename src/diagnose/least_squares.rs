//! Linear regression on a few terms.

/// The coefficients and the residuals, by modified Gram–Schmidt. A term that adds nothing to those
/// before it gets 0.
pub fn fit<const TERMS: usize>(
    rows: &[[f64; TERMS]],
    observed: Vec<f64>,
) -> ([f64; TERMS], Vec<f64>) {
    let dot = |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(a, b)| a * b).sum::<f64>();
    let mut columns: Vec<Vec<f64>> =
        (0..TERMS).map(|term| rows.iter().map(|row| row[term]).collect()).collect();
    columns.push(observed);
    let mut shares = vec![vec![0.0; TERMS + 1]; TERMS];
    for (term, shares) in shares.iter_mut().enumerate() {
        let axis = std::mem::take(&mut columns[term]);
        let size = dot(&axis, &axis);
        for (column, share) in columns.iter_mut().zip(shares).skip(term + 1) {
            *share = if size > 1e-12 { dot(&axis, column) / size } else { 0.0 };
            column.iter_mut().zip(&axis).for_each(|(value, along)| *value -= *share * along);
        }
    }
    let mut coefficients = [0.0; TERMS];
    for term in (0..TERMS).rev() {
        coefficients[term] = shares[term][TERMS] - dot(&shares[term][..TERMS], &coefficients);
    }
    (coefficients, columns.pop().unwrap_or_default())
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), ..Default::default() })]

        #[test]
        fn a_parabola_is_recovered_beside_an_idle_term(a in -9.0..9.0f64, b in -9.0..9.0f64) {
            let rows: Vec<[f64; 4]> = (0..7).map(f64::from).map(|x| [x * x, x, 0.0, 1.0]).collect();
            let observed = rows.iter().map(|row| a * row[0] + b * row[1] + 2.0).collect();
            let (found, residuals) = fit(&rows, observed);
            let errors = found.iter().zip([a, b, 0.0, 2.0]).map(|(found, truth)| found - truth);
            prop_assert!(errors.chain(residuals).all(|error| error.abs() < 1e-9));
        }
    }
}
