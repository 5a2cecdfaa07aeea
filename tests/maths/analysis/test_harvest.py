import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import popmodels as pm


@pytest.mark.parametrize(
    ("y0", "Y", "time"), [(0.25, 0.2, 4.304089), (0.3, 0.215, 6.985054), (1, 0.3, 10.288256)]
)
def test_extinction_under_a_quota(y0, Y, time):
    assert pm.extinction_time(pm.QuotaHarvest(1, 1, Y), y0) == pytest.approx(time, abs=1e-6)


def test_the_albacore_cannot_bear_its_maximum_yield():
    best = pm.maximum_sustainable_yield(pm.Logistic(0.32656, 238.56))
    assert best.catch == pytest.approx(19.476, abs=1e-3)
    fishery = pm.QuotaHarvest(0.32656, 238.56, best.catch)
    assert pm.extinction_time(fishery, 65.91) == pytest.approx(7.56, abs=0.005)


@given(st.floats(-6, 9), st.floats(-9, 1), st.floats(0.01, 3))
def test_extinction_through_a_bottleneck_at_any_scale(size, excess, start):
    K, gap = 10**size, 10 ** (excess / 2)
    exact = (math.atan((start - 0.5) / gap) + math.atan(0.5 / gap)) / gap
    model = pm.QuotaHarvest(1, K, K * (0.25 + gap**2))
    assert pm.extinction_time(model, start * K) == pytest.approx(exact, rel=1e-6)


@pytest.mark.parametrize(
    ("f", "y0", "time"),
    [
        (lambda t, N: -math.sqrt(N), 4, 4),
        (lambda t, N: -(N**0.9), 1, 10),
        (lambda t, N: -1 / N, 2, 2),
        (lambda t, N: -1 if N < 0.7 else -2, 1, 0.85),
        (pm.QuotaHarvest(1, 1, 0.3), 0, 0),
        (pm.QuotaHarvest(1, 1, 0.25), 0.4, 8),
        (pm.QuotaHarvest(1, 1, 0.25), 0.6, math.inf),
        (pm.QuotaHarvest(1, 1, 0.21), 0.3, math.inf),
        (pm.QuotaHarvest(1, 1, 0.21), 0.5, math.inf),
        (pm.QuotaHarvest(1, 1, 0.21), 2, math.inf),
        (pm.EffortHarvest(1, 1, 2), 0.5, math.inf),
        (pm.Threshold(1, 2, 4), 1, math.inf),
        (lambda t, N: N * math.log(N), 0.5, math.inf),
        (lambda t, N: np.exp(-N) - 1, 0.5, math.inf),
        (lambda t, N: 0, 1, math.inf),
    ],
)
def test_zero_is_reached_or_only_approached(f, y0, time):
    assert pm.extinction_time(f, y0) == pytest.approx(time, rel=1e-8)


def test_a_changing_quota_needs_a_horizon():
    def f(t, N):
        return -t

    with pytest.raises(ValueError, match="horizon"):
        pm.extinction_time(f, 2)
    assert pm.extinction_time(f, 2, horizon=10) == pytest.approx(2)
    assert pm.extinction_time(f, 2, horizon=1) == math.inf


@pytest.mark.parametrize(
    ("f", "y0", "message"),
    [
        (pm.Malthus(-1), -1, "below zero"),
        (pm.Malthus(-1), [1, 2], "one number"),
        (pm.QuotaHarvest(1, 1, [0.1, 0.2]), 1, "sweep"),
        (lambda t, N: -1 - math.sqrt(N - 1), 2, "not a real number"),
    ],
)
def test_extinction_time_explains_bad_input(f, y0, message):
    with pytest.raises((TypeError, ValueError), match=message):
        pm.extinction_time(f, y0)


@pytest.mark.parametrize(
    ("f", "catch", "stock"),
    [
        (pm.Logistic(0.5, 1e-6), 1.25e-7, 5e-7),
        (pm.Logistic(0.02, 8e9), 4e7, 4e9),
        (pm.QuotaHarvest(2, 10, 100), 5, 5),
        (pm.QuotaHarvest(2, 10, math.exp), 5, 5),
        (pm.EffortHarvest(2, 10, 3), 5, 5),
        (pm.Gompertz(1, 7), 7 / math.e, 7 / math.e),
        (pm.TanhFishery(2, 0.1, 3, 5, 1), 20 / math.e, 10),
        (pm.PerCapita(lambda N: (1 - N) ** 2), 4 / 27, 1 / 3),
        (pm.Threshold(1, 2, 4), 2 / 27**0.5, 2 + 2 / 3**0.5),
        (lambda t, N: math.sin(N), 1, math.pi / 2),
        (lambda t, N: min(N, 3 - 2 * N), 1, 1),
        (lambda t, N: N / (1 + N * N), 0.5, 1),
        (lambda t, N: 1e-6 - (N - 7.3) ** 2, 1e-6, 7.3),
        (lambda t, N: 2 * (1 - np.exp(-N)) - N, 1 - math.log(2), math.log(2)),
    ],
)
def test_maximum_sustainable_yield(f, catch, stock):
    best = pm.maximum_sustainable_yield(f)
    expected = (catch, stock, catch / stock)
    assert (float(best), best.stock, best.effort) == pytest.approx(expected, rel=1e-8, abs=0)


def test_high_lets_the_search_pass_the_first_capacity():
    best = pm.maximum_sustainable_yield(lambda t, N: N * np.sin(N), high=10)
    assert math.tan(best.stock) == pytest.approx(-best.stock) and best.stock > 7


@pytest.mark.parametrize(
    ("f", "message"),
    [
        (pm.Malthus(0.1), "no maximum"),
        (lambda t, N: N / (1 + N), "no maximum"),
        (lambda t, N: np.exp(N), "no maximum"),
        (pm.Malthus(-0.1), "does not grow"),
        (pm.Saturation(1, 1), "nears zero"),
    ],
)
def test_growth_with_no_peak_is_explained(f, message):
    with pytest.raises(ValueError, match=message):
        pm.maximum_sustainable_yield(f)


@pytest.mark.parametrize(
    "quota",
    [
        lambda t: 0.5 if 5 < t < 20 else 0,
        lambda t: 0.5 if t % 1 > 0.95 else 0.3,
        lambda t: 0.5 if 1990 <= t < 1995 else 0,
    ],
)
def test_a_season_is_not_taken_for_a_constant_rate(quota):
    for f in pm.QuotaHarvest(1, 1, quota), lambda t, N: N * (1 - N) - quota(t):
        with pytest.raises(ValueError, match="horizon"):
            pm.extinction_time(f, 1)
