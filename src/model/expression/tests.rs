use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::*;

fn parsed(text: &str, coefficients: &[&str]) -> Result<Expression, ExpressionError> {
    let (kind, expression) = ("separation".into(), text.into());
    let written = Written { kind, expression, columns: None, bounds: Table::new() };
    Expression::new("test", written, coefficients.iter().map(|&name| name.into()).collect(), &[])
}

/// The values, then the slopes by each coefficient, of a formula in `x`, `a` and `b`.
fn run(text: &str, coefficients: [f64; 2], x: &[f64]) -> [Vec<f64>; 3] {
    let model = parsed(&format!("{text} + 0*a + 0*b + 0*x"), &["a", "b"]).unwrap();
    let (mut values, mut slopes) = (vec![0.0; x.len()], vec![0.0; 2 * x.len()]);
    let parameters = Parameters { coefficients: &coefficients, constants: &[] };
    model.differentiate(parameters, &[x], &[1, 0], &mut values, &mut slopes);
    let by_a = slopes.split_off(x.len());
    [values, by_a, slopes]
}

/// Formulas that are defined for every `x`, and smooth almost everywhere.
fn formulas() -> impl Strategy<Value = String> {
    let leaves = prop::sample::select(&["a", "b", "x", "0.7", "a*x"]).prop_map(String::from);
    let forms = &[
        "(L + R)",
        "(L - R)",
        "(L * R)",
        "(L / (1.5 + (R)**2))",
        "(-L)",
        "(L)**3",
        "(2 + sin(L))**-2",
        "(2 + cos(L))**tanh(R)",
        "exp(tanh(L))",
        "log(1 + (L)**2)",
        "log10(1 + (L)**2)",
        "sqrt(1 + (L)**2)",
        "tan(tanh(L))",
        "arcsin(0.9*sin(L))",
        "arccos(0.9*sin(L))",
        "arctan(L)",
        "abs(L - 0.123)",
        "min(L, R + 0.123)",
        "max(0.123, L, R + 0.321)",
        "where(x > 0.123, L, R)",
    ];
    leaves.prop_recursive(4, 16, 2, move |inner| {
        (prop::sample::select(forms), inner.clone(), inner)
            .prop_map(|(form, left, right)| form.replace('L', &left).replace('R', &right))
    })
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(13), ..Default::default() })]

    #[test]
    fn gradients_match_finite_differences(text in formulas(), a in -1.0..1.0, b in -1.0..1.0) {
        const NUDGE: f64 = 1e-7;
        let x: Vec<f64> = (0..11).map(|row| 0.19 * f64::from(row) - 1.0).collect();
        let [_, by_a, by_b] = run(&text, [a, b], &x);
        for (slopes, [da, db]) in [(by_a, [NUDGE, 0.0]), (by_b, [0.0, NUDGE])] {
            let [above, ..] = run(&text, [a + da, b + db], &x);
            let [below, ..] = run(&text, [a - da, b - db], &x);
            for (row, slope) in slopes.iter().enumerate() {
                let numeric = (above[row] - below[row]) / (2.0 * NUDGE);
                prop_assert!((slope - numeric).abs() < 1e-5 * numeric.abs().max(1.0));
            }
        }
    }

    #[test]
    fn any_text_is_parsed_or_refused_at_a_place_within_it(
        text in "([ax1.e()*^/+<=,;`é& -]|min\\(|not ){0,24}",
    ) {
        if let Err(ExpressionError::Mistake { at, .. }) = parsed(&text, &[]) {
            prop_assert!(at.start <= at.end && at.end <= text.chars().count());
        }
    }
}

#[test]
fn a_row_gives_the_same_bits_wherever_it_stands() {
    let text = "exp(a*x) / (1 + abs(x)**b) + sin(x)";
    let x: Vec<f64> = (0..601).map(|row| f64::from(row) - 300.0).collect();
    let all = run(text, [1.5, 0.3], &x);
    for (row, &one) in x.iter().enumerate() {
        assert_eq!(run(text, [1.5, 0.3], &[one]).concat(), all.each_ref().map(|c| c[row]));
    }
    assert!(run(text, [1.5, 0.3], &[]).concat().is_empty());
}

#[test]
fn overflow_and_branches_not_taken_leave_the_gradient_sound() {
    assert_eq!(run("1 / (1 + exp(a*x)) + b", [1.0, 0.0], &[900.0]).concat(), [0.0, 0.0, 1.0]);
    assert_eq!(run("where(x > 0, a*sqrt(b*x), a)", [3.0, 1.0], &[-1.0]).concat(), [3.0, 1.0, 0.0]);
    assert_eq!(run("x**a + sqrt(b*x)", [1.5, 1.0], &[0.0]).concat(), [0.0, 0.0, 0.0]);
}

#[test]
fn a_coefficient_that_starts_on_a_kink_has_a_slope() {
    for text in ["max(0, a*x)", "max(a*x, 0)", "min(0, a*x)", "abs(a*x)"] {
        assert_eq!(run(text, [0.0, 0.0], &[2.0])[1], [2.0], "{text}");
    }
}

#[test]
fn nesting_stops_at_its_limit() {
    for (open, close) in [("(", ")"), ("exp(", ")"), ("-", ""), ("not ", ""), ("x**", "")] {
        let nested =
            |depth| parsed(&format!("{}x{}", open.repeat(depth), close.repeat(depth)), &[]);
        assert!(nested(MOST_NESTING).is_ok());
        let refusal = nested(MOST_NESTING + 1).err();
        assert!(matches!(
            refusal,
            Some(ExpressionError::Mistake { mistake: Mistake::TooDeep, .. })
        ));
    }
}
