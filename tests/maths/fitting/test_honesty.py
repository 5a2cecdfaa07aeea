import math
import pickle

import numpy as np
import pytest

import popmodels as pm

T = np.arange(20.0)
NOISE = np.random.default_rng(5).normal(size=len(T))
EXPONENTIAL = 3 * np.exp(0.2 * T)
YEAST = pm.load_data("yeast")


def own_logistic(t, r, K, N0):
    return K / (1 + (K / N0 - 1) * np.exp(-r * t))


@pytest.mark.parametrize(
    "model", [pm.Logistic, own_logistic, lambda t, N, r, K: r * N * (1 - N / K)]
)
@pytest.mark.parametrize("noise", [0, 1])
def test_exponential_growth_gives_r_but_not_K(model, noise):
    fit = pm.fit(model, T, EXPONENTIAL + noise * NOISE)
    assert fit.undetermined == ("K",)
    assert fit.params["r"] == pytest.approx(0.2, abs=0.01)
    assert np.isnan([fit.params["K"], fit.stderr["K"], *fit.intervals()["K"]]).all()
    assert f"{fit.params['K']:.2f}" == str(fit.params["K"]) == "not determined"
    assert "do not determine K" in repr(fit)
    assert "do not determine K" in fit._repr_html_()


@pytest.mark.parametrize("model", [pm.Gompertz, pm.Richards])
def test_other_laws_find_no_ceiling_in_exponential_growth(model):
    assert "K" in pm.fit(model, T, EXPONENTIAL).undetermined
    assert "K" in pm.fit(model, T, EXPONENTIAL + NOISE).undetermined


def test_scatter_that_grows_with_the_population_seldom_fakes_a_ceiling():
    noises = np.random.default_rng(0).normal(0, 0.1, (60, len(T)))
    fits = [pm.fit(pm.Logistic, T, EXPONENTIAL * np.exp(noise)) for noise in noises]
    assert sum("K" not in fit.undetermined for fit in fits) <= 3
    assert all(fit.params["r"] > 0 for fit in fits)


def test_an_undetermined_value_does_not_leak_out():
    fit = pm.fit(pm.Logistic, T, EXPONENTIAL + NOISE)
    assert np.isnan(fit.covariance[1]).all()
    assert repr(pickle.loads(pickle.dumps(fit.params))["K"]) == "not determined"
    assert fit.predict(10).y == pytest.approx(EXPONENTIAL[10], rel=0.05)
    with pytest.raises(ValueError, match="beyond the data"):
        fit.predict(100)
    with pytest.raises(ValueError, match="do not determine K"):
        _ = fit.model


@pytest.mark.parametrize(
    ("model", "y", "undetermined"),
    [
        (lambda t, a, b, r: a * b * np.exp(r * t), EXPONENTIAL + NOISE, ("a", "b")),
        (lambda t, a, b, c: a + b + c * t, T + NOISE, ("a", "b")),
        (lambda t, a, unused: a * t, T + NOISE, ("unused",)),
        (pm.EffortHarvest, own_logistic(T, 0.5, 100, 3) + NOISE, ("r", "K", "e")),
        (pm.Logistic, np.full(len(T), 5), ("r", "K")),
        (pm.Logistic, 5 + NOISE / 10, ("r", "K")),
        (pm.Logistic, 5.0 * (T > 9), ("r", "N0")),
        (pm.Richards, pm.Gompertz(0.3, 100).exact(T, 2), ("r", "nu")),
        (pm.Malthus, 5 + NOISE / 10, ()),
        (lambda t, a, b: a + b * t, 5 + NOISE, ()),
        (lambda t, a, b: a + b * t, np.full(len(T), 5), ()),
    ],
)
def test_which_parameters_are_not_determined(model, y, undetermined):
    assert pm.fit(model, T, y).undetermined == undetermined


def test_wide_scatter_between_individuals_is_no_cause_for_alarm():
    ages = np.tile([100, 500, 650, 1000, 1250, 1400, 1600], 5)
    girths = own_logistic(ages, 0.0028, 190, 22) * np.repeat([0.8, 0.85, 1, 1.15, 1.2], 7)
    fit = pm.fit(pm.Logistic, ages, girths)
    assert fit.notes == ()
    assert fit.params["K"] == pytest.approx(190)


def test_a_value_on_a_bound_is_withheld():
    fit = pm.fit(pm.Logistic, YEAST.t, YEAST.y, bounds={"K": (None, 600)})
    held = pm.fit(pm.Logistic, YEAST.t, YEAST.y, fixed={"K": 600})
    assert math.isnan(fit.params["K"])
    assert "K ended on its bound, 600" in repr(fit)
    assert fit.params["r"] == pytest.approx(held.params["r"], rel=1e-5)


def test_a_quota_cannot_be_negative():
    fit = pm.fit(pm.QuotaHarvest, YEAST.t, YEAST.y)
    assert str(fit.params["Y"]) == "on a bound"


def test_a_search_stranded_at_the_edge_of_the_model_has_not_converged():
    fit = pm.fit(lambda t, a: a * t if a < 1 else np.nan * t, T, 2 * T, guess=[0.5])
    assert not fit.converged
    assert np.isnan([fit.params["a"], fit.aicc]).all()
    assert "did not converge" in repr(fit)
    with pytest.raises(ValueError, match="did not converge"):
        fit.predict(3)


def test_a_log_fit_whose_curve_reaches_zero_has_not_converged():
    fit = pm.fit(lambda t, a: a * t, T, 1 + T, residuals="log")
    assert not fit.converged
    assert "stays above zero" in repr(fit)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"t": T[:3], "y": [1, 2, 3]}, "Too few points"),
        ({"t": [0, 0, 1, 1], "y": [1, 2, 3, 4]}, "2 at different times"),
        ({"t": [], "y": []}, "Too few points"),
        ({"y": np.full(20, np.nan)}, "Too few points"),
        ({"y": T, "residuals": "log"}, "y is 0 at t = 0"),
        ({"y": 0 * T}, "values above zero"),
        ({"y": T[1:]}, "each of the 20 times"),
        ({"y": [T, T]}, "column_stack"),
        ({"y": np.column_stack([T, T])}, "describes 1 series"),
        ({"y": ["many"] * 20}, "real numbers"),
        ({"y": T + np.inf}, "infinite"),
        ({"t": np.where(T == 4, np.nan, T)}, r"t\[4\]"),
        ({"t": np.arange(20).astype("datetime64[D]")}, "dates"),
        ({"residuals": "ln"}, '"plain" or "log"'),
        ({"weights": -T}, "not negative"),
        ({"weights": [1, 2]}, "one weight per"),
        ({"fixed": {"k": 1}}, "Did you mean K"),
        ({"fixed": {"K": -1}}, "K must be above zero"),
        ({"fixed": {"K": 9}, "bounds": {"K": (0, 5)}}, "outside its bounds"),
        ({"bounds": {"K": (5, 1)}}, "lower bound of K"),
        ({"bounds": (0, 5)}, "dictionary"),
        ({"guess": [1, 2, 3, 4]}, "4 values"),
        ({"y0": (1, 2)}, "one number for each of N0"),
        ({"history": abs}, "only for delay"),
        ({"model": pm.Logistic(r=[1, 2], K=3)}, "one number"),
        ({"model": "logistic"}, "built-in model such as Logistic"),
        ({"model": lambda t, *values: t}, "Name each parameter"),
        ({"model": lambda t, a: None}, "returned nothing"),
        ({"model": lambda t, y, a: None}, "returned nothing"),
        ({"model": lambda t, y, a: [a, a]}, "returned 2 numbers"),
        ({"model": lambda t, x, r: r * x}, "ode=True"),
        ({"model": lambda t, a: np.nan * t}, "no usable curve"),
    ],
)
def test_bad_input_is_explained(changes, message):
    with pytest.raises((ValueError, TypeError), match=message):
        pm.fit(**{"model": pm.Logistic, "t": T, "y": EXPONENTIAL} | changes)


@pytest.mark.parametrize("last_year", [1910, 1960, 1970])
def test_a_clear_ceiling_is_reported_even_if_the_last_count_strays(last_year):
    census = pm.load_data("census")
    known = census.t <= last_year
    best = pm.fit(pm.Logistic, census.t[known], census.y[known])
    assert not best.undetermined
    assert best.params["K"] > census.y[known].max()
