import math

import numpy as np
import pytest
from scipy.integrate import solve_ivp

import popmodels as pm

T = np.arange(20.0)
PELTS = pm.load_data("hare_lynx")


def predation(t, y, a, b, c, d):
    N, P = y
    return [N * (a - b * P), P * (c * N - d)]


def solved(f, start, t=T):
    run = solve_ivp(f, t[[0, -1]], np.atleast_1d(start), t_eval=t, rtol=1e-10, atol=1e-12)
    return run.y.T.squeeze()


@pytest.mark.parametrize("model", [pm.LotkaVolterra, predation])
def test_hare_and_lynx_with_no_guess(model):
    fit = pm.fit(model, PELTS.t, PELTS.y, y0=(30, 4))
    expected = [0.5475, 0.02812, 0.02656, 0.8432, 30, 4]
    assert list(fit.params.values()) == pytest.approx(expected, rel=1e-4)
    assert fit.rss == pytest.approx(753.72, abs=0.005)


def test_two_species_in_odd_units_with_gaps_and_unsorted_times():
    model = pm.LotkaVolterra(a=0.5, b=1e-4, c=1e-7, d=0.7)
    y = solved(model, (3e6, 2e3))
    y[[0, 5, 9], [1, 0, 1]] = np.nan
    fit = pm.fit(pm.LotkaVolterra, 1950 + T[::-1], y[::-1], residuals="log")
    assert fit.params == pytest.approx(model.parameters | {"N0": 3e6, "P0": 2e3}, rel=1e-5)


@pytest.mark.parametrize(
    ("model", "start"),
    [
        (pm.Threshold(r=0.4, A=20, K=100), 24),
        (pm.QuotaHarvest(r=0.8, K=100, Y=10), 17),
        (pm.Competition(r1=0.9, r2=0.6, K1=100, K2=80, alpha12=0.5, alpha21=0.4), (2, 5)),
    ],
)
def test_built_in_equations_are_recovered_with_no_guess(model, start):
    fit = pm.fit(type(model), T, solved(model, start))
    assert fit.model.parameters == pytest.approx(model.parameters, rel=1e-4)


def test_a_stock_that_dies_out_stays_at_zero():
    model = pm.QuotaHarvest(r=0.8, K=100, Y=23)
    y = model.exact(1.5 * T, 100)
    assert y[-1] == 0
    fit = pm.fit(pm.QuotaHarvest, 1.5 * T, y)
    assert fit.model.parameters == pytest.approx(model.parameters, rel=1e-5)


def test_a_quota_that_is_a_function_of_calendar_time():
    def quota(t):
        return 10 + 8 * math.sin(t)

    y = solved(pm.QuotaHarvest(0.8, 100, quota), 30, 1970 + T)
    fit = pm.fit(pm.QuotaHarvest, 1970 + T, y, fixed={"Y": quota})
    assert fit.params == pytest.approx({"r": 0.8, "K": 100, "N0": 30}, rel=1e-5)


def test_hutchinson():
    run = pm.solve_delay(pm.Hutchinson(r=0.5, K=100, tau=3.5), 10, 30, dt=0.05)
    fit = pm.fit(pm.Hutchinson(r=0.4, K=90, tau=3), run.t[::20], run.y[::20])
    assert fit.params == pytest.approx({"r": 0.5, "K": 100, "tau": 3.5, "N0": 10}, rel=1e-4)


def test_fixed_lifetime_needs_a_history():
    t, rate = T / 2, 0.796812130  # The root of b = 1 - exp(-2b).
    with pytest.raises(ValueError, match="history"):
        pm.fit(pm.FixedLifetime, t, np.exp(rate * t))
    fit = pm.fit(
        pm.FixedLifetime(a=0.9, tau=2),
        t,
        np.exp(rate * t),
        fixed={"tau": 2},
        history=lambda t: math.exp(rate * t),
    )
    assert fit.params["a"] == pytest.approx(1, rel=1e-5)


def test_a_users_equation_matches_its_closed_form_before_and_after_the_data():
    data = pm.load_data("yeast")
    closed = pm.fit(pm.Logistic, data.t, data.y)
    fit = pm.fit(lambda t, x, r, K: r * x * (1 - x / K), data.t, data.y, ode=True)
    assert fit.params == pytest.approx(closed.params)
    assert fit.stderr == pytest.approx(closed.stderr, rel=1e-4)
    times = [30, -3, 0, 7.5, -1]
    assert fit.predict(times).high == pytest.approx(closed.predict(times).high, rel=1e-5)


def test_a_series_with_no_data_needs_a_guess():
    model = pm.LotkaVolterra(a=0.5, b=0.03, c=0.03, d=0.8)
    y = solved(model, (30, 4)) * [1, np.nan]
    with pytest.raises(ValueError, match="needs a guess"):
        pm.fit(pm.LotkaVolterra, T, y)
    fit = pm.fit(model.replace(a=0.55), T, y, y0=(30, 4))
    assert fit.model.parameters == pytest.approx(model.parameters, rel=1e-4)


def test_two_different_fixed_starts_are_refused():
    with pytest.raises(ValueError, match="different values for N0"):
        pm.fit(pm.Logistic, range(5), [1, 2, 3, 4, 4], y0=1, fixed={"N0": 2})


def test_a_delay_too_short_to_step_gives_the_logistic():
    t = np.arange(12.0)
    y = pm.Logistic(0.8, 50).exact(t, 2)
    best = pm.fit(pm.Hutchinson, 1990 + t, y, fixed={"tau": 0})
    assert best.params == pytest.approx({"r": 0.8, "K": 50, "tau": 0, "N0": 2}, rel=1e-5)
