import math

import numpy as np
import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st

from popmodels.maths.formulas import FormulaError, parse_formula, readings

VALUES = {"r": 0.7, "K": 3.0, "N": 1.3, "N0": 0.4, "t": 2.0, "kappa": 0.2}
r, K, N, N0, t, kappa = VALUES.values()


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("rK/4", r * K / 4),
        ("N^2", N**2),
        ("N**2", N**2),
        ("-N^2", -(N**2)),
        ("2^-1", 0.5),
        ("2^3^2", 512),
        ("N' = rN(1 − N/K)", r * N * (1 - N / K)),
        ("N0exp(rt)", N0 * math.exp(r * t)),
        ("N_0 e^{rt}", N0 * math.exp(r * t)),
        ("N₀ × np.exp(r*t)", N0 * math.exp(r * t)),
        ("ln 2 / r", math.log(2) / r),
        ("ln2/r", math.log(2) / r),
        ("log2/r", math.log(2) / r),
        ("log2(8)", 3),
        ("log(8, 2)", 3),
        ("2π/√κ", 2 * math.pi / math.sqrt(kappa)),
        ("cos 2 pi r", math.cos(2 * math.pi * r)),
        ("sin N cos N", math.sin(N) * math.cos(N)),
        ("sin^2(N)", math.sin(N) ** 2),
        ("N²K⁻¹", N**2 / K),
        ("K[1 - r](2)", K * (1 - r) * 2),
        ("1e-3N", N / 1000),
        ("r/K/N", r / K / N),
        ("max(r, K)", K),
        ("9^9^9", math.inf),
        ("2|r - K|N", 2 * (K - r) * N),
        ("ln|N/(N - K)| - ln|-r|", math.log(N / (K - N) / r)),
        ("|r(1 - |r - K|)|", r * (K - r - 1)),
        ("acos(r) + arcsin r", math.pi / 2),
        ("ln(N/(N - K)) - log(-r)", math.log(N / (K - N) / r)),
    ],
)
def test_reads_formulas_as_people_type_them(text, value):
    assert parse_formula(text, VALUES)(**VALUES) == pytest.approx(value)


def test_a_complex_value_is_not_a_number():
    assert np.isnan(parse_formula("ln(-r) + sqrt(-r)", VALUES)(**VALUES))


def test_a_variable_before_a_function_is_a_factor():
    assert parse_formula("acos(0) + arccos(1)", ["a"])(a=3) == 3


def test_e_can_be_the_effort():
    assert parse_formula("2e-1", ["e"])(e=3) == 5
    assert parse_formula("eexp(0)", ["e"])(e=3) == 3


def test_a_constant_takes_the_shape_of_the_arguments():
    assert parse_formula("2", ["N"])(N=np.ones(3)).tolist() == [2, 2, 2]


def test_only_factors_that_touch_have_a_second_reading():
    def values(text):
        return {round(float(reading(r=2, K=4)), 9) for reading in readings(text, "rK")}

    assert values("1/rK") == {2, 0.125}
    assert values("1/r*K") == values("1/r K") == {2}


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "empty"),
        ("r(1 - N", "never closed"),
        ("|r", "never closed"),
        ("r)", "has no `\\(`"),
        ("r +", "missing at the end"),
        ("r * / K", "missing before `/`"),
        ("0,5 r", "comma"),
        ("1 000", "sign is missing"),
        ("rk", "Capital"),
        ("K2", "no meaning"),
        ("x", "You may use `r`"),
        ("exp", "brackets"),
        ("max(r)", "two arguments"),
        (r"\frac{r}{K}", "LaTeX"),
        ("\frac{r}{K}", "LaTeX"),
        ("r < K", "cannot stand"),
        ("print('r')", "no meaning"),
        ("(" * 400 + "r" + ")" * 400, "too many brackets"),
        ("r+" * 600, "at most"),
    ],
)
def test_says_why_text_is_no_formula(text, cause):
    with pytest.raises(FormulaError, match=cause):
        parse_formula(text, VALUES)


expressions = st.recursive(
    st.sampled_from([*sympy.symbols("r K N"), sympy.Rational(2, 3)]),
    lambda inner: st.one_of(
        st.builds(lambda a, b: a - 2 * b, inner, inner),
        st.builds(lambda a, b: a / (1 + b**2), inner, inner),
        st.builds(lambda a, b: a * sympy.sin(b), inner, inner),
    ),
    max_leaves=8,
)


@given(expressions)
def test_every_reading_of_sympys_text_agrees_with_sympy(expression):
    expected = float(expression.subs(VALUES))
    for reading in readings(str(expression), VALUES):
        assert reading(**VALUES) == pytest.approx(expected)


@given(st.text("rKN0123.+-*/^(),| exp²", max_size=12))
def test_any_text_is_read_or_refused(text):
    try:
        assert parse_formula(text, VALUES)(**VALUES).shape == ()
    except FormulaError as error:
        assert str(error).endswith((".", "say."))
