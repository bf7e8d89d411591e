"""The language of formulas: its values against numpy, and the words for each mistake."""

import math
import random
import warnings

import numpy as np
import pytest

import skysplit as sk

NUMPY = {
    **{name: getattr(np, name) for name in ("abs", "exp", "log", "log10", "sqrt", "tanh", "sin")},
    **{name: getattr(np, name) for name in ("cos", "tan", "arcsin", "arccos", "arctan")},
    "radians": np.radians,
    "degrees": np.degrees,
    "min": np.minimum,
    "max": np.maximum,
    "clip": lambda x, low, high: np.minimum(np.maximum(x, low), high),
    "where": np.where,
}
UNARY = list(NUMPY)[:14]
EXTREMES = np.array(
    [
        0,
        5e-324,
        1e-300,
        1e-9,
        0.029,
        0.031,
        0.5,
        1,
        1 + 1e-9,
        2,
        99,
        101,
        301,
        709,
        711,
        1e22,
        1e308,
    ]
)


def signed_values(text, coefficients=(), **columns):
    """A formula's own values, which `predict` shows for a shadow band unless they are negative."""
    positive, negative = (
        sk.formula(f"{sign}({text})", dict(coefficients), kind="shadowband").predict(
            {"dhi_band": 1, **columns}
        )
        for sign in "+-"
    )
    return positive - negative


@pytest.mark.parametrize("name", UNARY)
def test_each_function_follows_numpy_over_all_numbers(name):
    x = np.concatenate([EXTREMES, -EXTREMES, np.linspace(-7, 7, 301)])
    with np.errstate(all="ignore"):
        expected = NUMPY[name](x)
    tiny = 1e-13 if name in ("sin", "cos", "tan", "arccos") else 1e-320
    np.testing.assert_allclose(signed_values(f"{name}(x)", x=x), expected, rtol=1e-11, atol=tiny)


@pytest.mark.parametrize("exponent", [0, 1, 2, 3, 7, -1, -2, 0.5, -0.5, 1.3, 65])
def test_powers_follow_numpy_whether_the_exponent_is_a_number_or_a_column(exponent):
    x = np.array([0, 1e-3, 0.4, 1, 3, 1e3, -0.4, -3])
    with np.errstate(all="ignore"):
        expected = x ** float(exponent)
    for text in (f"x**{exponent}", "x^y"):
        np.testing.assert_allclose(signed_values(text, x=x, y=exponent), expected, rtol=1e-12)


FORMS = ["{} + {}", "{} - {}", "{} * {}", "{} / {}", "({})", "-{}", "({}) ** 2", "({}) ** -3"] * 2
FORMS += ["abs({}) ** tanh({})", "min({}, {})", "max({}, {})", "clip({}, {}, {})"]
FORMS += [f"where(x {sign} 0.3, {{}}, {{}})" for sign in ("<", "<=", ">", ">=", "==", "!=")]
FORMS += ["where((x < y) & ~(y > 1) | (x > 1.5), {}, {})", "((x > y) * {})"]
FORMS += [f"{name}({{}})" for name in UNARY]


def random_formula(chance, depth):
    if depth == 0:
        return chance.choice(["x", "y", "a", "b", "x*a"])
    form = chance.choice(FORMS)
    return form.format(*(random_formula(chance, depth - 1) for _ in range(form.count("{}"))))


def test_random_formulas_match_numpy():
    chance = random.Random(0)
    compared = [compare_with_numpy(random_formula(chance, 1 + turn % 6)) for turn in range(400)]
    assert np.mean(compared) > 0.6


def compare_with_numpy(text):
    """The share of the rows that were compared and are finite."""
    text += " + 0*a*b*x*y"
    x, y = np.random.default_rng(0).uniform(-2, 2, (2, 300))
    x[0] = 0.3
    start = {"a": np.float64(0.7), "b": np.float64(-1.9)}

    def with_numpy(error):
        """With inputs and functions off by `error`, to find the rows that rounding decides."""
        off = {name: lambda x, f=NUMPY[name]: f(x) * (1 + error) for name in UNARY}
        columns = {"x": x * (1 + error * (x != 0.3)), "y": y * (1 + error)}
        with np.errstate(all="ignore"):
            return eval(text, {**NUMPY, **off, **start, **columns})

    expected = with_numpy(0)
    steady = np.all(
        [np.isclose(with_numpy(e), expected, 1e-8, 1e-10, equal_nan=True) for e in (1e-12, -1e-12)],
        axis=0,
    )
    found = signed_values(text, start, x=x, y=y)
    np.testing.assert_allclose(found[steady], expected[steady], rtol=1e-7, atol=1e-9, err_msg=text)
    return np.mean(steady & np.isfinite(expected))


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("-2**2", -4),
        ("2**3**2", 512),
        ("2^-1*4", 2),
        ("8/4/2 - 1 - 1", -1),
        ("1e2 + .5 + 2. + 1E-1", 102.6),
        ("1 < 2 < 2", 0),
        ("1 < 2 <= 2", 1),
        ("1 > 2 & 1 > 2 | 3 > 2", 1),
        ("not 1 > 2 and 5", 1),
        ("max(1, 5, 3) + minimum(2, 4)", 7),
        ("asin(1) + acos(0) + 4*atan(1) - pi", math.pi),
        ("where(0, log(-1), 2)", 2),
    ],
)
def test_precedence_and_spellings(text, expected):
    assert signed_values(text)[0] == pytest.approx(expected, rel=1e-12)


def test_definitions_quoted_names_and_other_alphabets():
    text = "k = `Rel. Feuchte (%)` / 100;\n  square = k*k;\n  β*square + k"
    model = sk.formula(text, {"β": 2})
    assert model.predictors == ["Rel. Feuchte (%)"]
    assert model.predict({"Rel. Feuchte (%)": 25})[0] == 0.375


@pytest.mark.parametrize(
    ("text", "position", "words"),
    [
        ("1 / (1 + epx(a))", 10, "'epx' is not a function. Did you mean 'exp'"),
        ("ln(a)", 1, "Did you mean 'log'"),
        ("1 / (1 + exp(a)", 5, "never closed"),
        ("a + 1)", 6, "closes nothing"),
        ("a +", 4, "ends too soon"),
        ("a * * 2", 5, r"must come before '\*'"),
        ("2a", 2, "operator such as"),
        ("a + 1.2.3", 5, "not a finite number"),
        ("a + 1e999", 5, "not a finite number"),
        ("a + 0,5", 6, "decimals as 0.5"),
        ("np.exp(a)", 3, "without its module"),
        ("é + a²", 6, "'²' has no meaning"),
        ("a + `open", 5, "closing backtick"),
        ("a if x else 1", 3, "Write where"),
        ("where(x = 1, a, 0)", 9, "Compare with '=='"),
        ("where(x, a)", 1, "takes 3 arguments, not 2"),
        ("a + min(1)", 5, "takes 2 or more"),
        ("a + exp", 5, "is a function"),
        ("fd = a", 1, "Remove 'fd ='"),
        ("a = 1; a", 1, "already has a meaning"),
        ("k = k + 1; a*k", 1, "already has a meaning"),
        ("k = 1; a", 1, "never used"),
        ("(" * 70 + "a" + ")" * 70, 66, "limit of 64"),
        ("a + __import__('os').getcwd()", 16, "no meaning"),
        ("a + x[0]", 6, "round brackets"),
    ],
)
def test_a_mistake_is_shown_at_its_position(text, position, words):
    with pytest.raises(sk.InputError, match=f"At position {position} .*{words}") as caught:
        sk.formula(text, {"a": 1})
    _, shown, marks = str(caught.value).splitlines()
    assert (shown + " ")[marks.index("^")] == (text + " ")[position - 1]


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ({"expression": " "}, "empty"),
        ({"expression": "a" + "+1" * 5000}, "limit is 10000"),
        ({"expression": len}, "must be text"),
        ({"expression": "a\ud800"}, "position 2"),
        ({"expression": "alhpa*x", "start": {"alpha": 1}}, "not appear.*Did you mean 'alhpa'"),
        ({"expression": "x" * 500}, r"not appear in the formula\. Use it"),
        ({"start": [1.0]}, "mapping"),
        ({"start": {"a": np.nan}}, "start of 'a'"),
        ({"start": {"a": "1"}}, "start of 'a'"),
        ({"start": {"a": 10**400}}, "start of 'a'"),
        ({"start": {1: 1}}, "must be text"),
        ({"start": {f"c{i}": 0 for i in range(65)}}, "limit is 64"),
        ({"expression": "airmass*airmass", "start": {"airmass": 1}}, "is a predictor"),
        ({"expression": "adaptation_slope", "start": {"adaptation_slope": 1}}, "Rename"),
        ({"kind": "seperation"}, "Did you mean 'separation'"),
        ({"name": "a:b"}, "no colon"),
        ({"name": ""}, "cannot name"),
        ({"bounds": {"A": (0, 1)}}, "Did you mean 'a'"),
        ({"bounds": {"a": 1}}, "must be a pair"),
        ({"bounds": {"a": (1, 1)}}, "first below the second"),
        ({"bounds": {"a": (np.nan, 2)}}, "first below the second"),
        ({"bounds": {"a": (None, 0)}}, "outside its bounds of -inf to 0"),
    ],
)
def test_bad_arguments_are_named(arguments, words):
    with pytest.raises(sk.InputError, match=words):
        sk.formula(**{"expression": "a*x", "start": {"a": 1}, **arguments})


def test_the_longest_sum_needs_no_deep_stack():
    assert signed_values("x" + "+x" * 4990, x=1)[0] == 4991


def test_a_formula_that_uses_the_answer_warns():
    with pytest.warns(sk.ModelWarning, match="uses the measured dhi"):
        sk.formula("a * dhi / ghi", {"a": 1})
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        sk.formula("a * dhi_band / ghi", {"a": 1})
