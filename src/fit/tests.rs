use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::*;
use crate::catalogue;
use crate::model::{Formula, Handle, Kind, Set, Spec, unpack};
use crate::predictors::GHI;
use crate::simd::{Dual, Lanes, Simd};

struct Straight;

impl Formula for Straight {
    const SPEC: Spec = Spec {
        kind: Kind::Shadowband,
        predictors: &[&GHI],
        coefficients: &["intercept", "slope"],
        ..Spec::SEPARATION
    };

    #[inline(always)]
    fn value<S: Simd>(c: &[Dual<S>], _: &[f64], x: &[Lanes<S>]) -> Dual<S> {
        let ([intercept, slope], [ghi]) = (unpack(c), unpack(x));
        intercept + slope * ghi
    }
}

fn fitted(set: &Set, options: Options, x: &[f64], y: &[f64], reading: &[f64]) -> Fit {
    let (zeros, ones) = (vec![0.0; x.len()], vec![1.0; x.len()]);
    let sample = Sample::from_columns(&[x, y, &zeros, &ones, reading, &ones, &ones]);
    fit(&Plan::new(set, options).unwrap(), &sample, Purpose::Result(Errors::Days), &Task::default())
        .unwrap()
}

#[test]
fn robust_lines_match_the_reference_values() {
    let x: Vec<f64> = (1..=10).map(f64::from).collect();
    let y = [3.1, 4.9, 7.2, 8.8, 11.1, 13.0, 14.8, 17.2, 19.0, 30.0];
    let any_set = catalogue::find("boland:original").unwrap().clone();
    let line = Set { model: Handle::Compiled(&Straight), coefficients: vec![1.0, 1.0], ..any_set };
    for (loss, expected) in [
        (Loss::Linear, [-0.78000, 2.48909]),
        (Loss::Bisquare, [1.02043, 1.99826]),
        (Loss::Logistic, [0.92494, 2.02484]),
    ] {
        let found = fitted(&line, Options { loss, ..Options::default() }, &x, &y, &[1.0; 10]);
        for (value, expected) in found.coefficients.iter().zip(expected) {
            assert!((value - expected).abs() < 1e-5, "{loss:?}: {value} is not {expected}");
        }
    }
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 24, rng_seed: RngSeed::Fixed(5), ..Default::default() })]

    #[test]
    fn a_logistic_curve_is_recovered(intercept in -7.0..-3.0f64, slope in 6.0..11.0f64) {
        let x: Vec<f64> = (0..700).map(|i| f64::from(i) / 800.0).collect();
        let y: Vec<f64> = x.iter().map(|kt| 1.0 / (1.0 + (intercept + slope * kt).exp())).collect();
        let boland = catalogue::find("boland:original").unwrap();
        let found = fitted(boland, Options::default(), &x, &y, &y).coefficients;
        prop_assert!((found[0] - intercept).abs() < 1e-7 && (found[1] - slope).abs() < 1e-7);
    }

    #[test]
    fn any_start_leads_to_the_curve(start in prop::array::uniform2(-60.0..60.0f64)) {
        let x: Vec<f64> = (0..200).map(|i| f64::from(i) / 230.0).collect();
        let y: Vec<f64> = x.iter().map(|kt| 1.0 / (1.0 + (12.0 * kt - 7.0).exp())).collect();
        let boland = catalogue::find("boland:original").unwrap().with_coefficients(&start).unwrap();
        let found = fitted(&boland, Options::default(), &x, &y, &y).coefficients;
        prop_assert!((found[0] + 7.0).abs() < 1e-6 && (found[1] - 12.0).abs() < 1e-6, "{found:?}");
    }

    #[test]
    fn an_unbiased_fit_has_no_bias(
        noise in prop::collection::vec(-0.1..0.3f64, 300),
        loss in prop::sample::select(vec![Loss::Linear, Loss::Logistic, Loss::Bisquare, Loss::Huber]),
    ) {
        let x: Vec<f64> = (0..300).map(|i| f64::from(i) / 360.0).collect();
        let curve = |[a, b]: [f64; 2], kt: f64| 1.0 / (1.0 + (a + b * kt).exp());
        let y: Vec<f64> = x.iter().zip(&noise).map(|(&kt, e)| curve([-5.0, 9.0], kt) + e * kt).collect();
        let ghi: Vec<f64> = x.iter().map(|kt| 1000.0 * kt).collect();
        let boland = catalogue::find("boland:original").unwrap();
        let found = fitted(boland, Options { loss, unbiased: true, ..Options::default() }, &x, &y, &ghi);
        let pair = [found.coefficients[0], found.coefficients[1]];
        let bias: f64 = (0..300).map(|i| ghi[i] * (curve(pair, x[i]) - y[i]) / 300.0).sum();
        prop_assert!(bias.abs() < 1e-5 && found.stop != Stop::IterationLimit, "{bias} {found:?}");
    }
}
