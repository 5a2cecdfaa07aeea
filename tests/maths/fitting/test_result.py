import math

import numpy as np
import pytest
from scipy import stats

import popmodels as pm

T = np.arange(12.0)
Y = 3 + 2 * T + np.random.default_rng(2).normal(size=len(T))
YEAST = pm.load_data("yeast")


def line(t, a, b):
    return a + b * t


def yeast_fit(model, **options):
    return pm.fit(model, YEAST.t, YEAST.y, **options)


def test_intervals_bands_and_aicc_follow_the_formulas_for_a_line():
    fit, exact = pm.fit(line, T, Y), stats.linregress(T, Y)
    reach, times = stats.t.ppf(0.95, 10), np.array([-2, 5, 20])
    assert fit.intervals(0.9)["b"] == pytest.approx(
        exact.slope + reach * exact.stderr * np.r_[-1, 1]
    )
    centre = exact.intercept + exact.slope * times
    rss = ((Y - exact.intercept - exact.slope * T) ** 2).sum()
    leverage = 1 / 12 + (times - T.mean()) ** 2 / ((T - T.mean()) ** 2).sum()
    band, wide = fit.predict(times, 0.9), fit.predict(times, 0.9, scatter=True)
    assert band.low == pytest.approx(centre - reach * np.sqrt(rss / 10 * leverage))
    assert wide.high == pytest.approx(centre + reach * np.sqrt(rss / 10 * (1 + leverage)))
    assert fit.aicc == pytest.approx(12 * math.log(rss / 12) + 2 * 3 + 2 * 3 * 4 / (12 - 3 - 1))
    with pytest.raises(ValueError, match="between 0 and 1"):
        fit.intervals(95)


def test_the_band_of_a_log_fit_is_that_of_the_log_line():
    curve = pm.fit(pm.Malthus, T, np.exp(Y / 10), residuals="log").predict(15)
    assert np.log(curve.low) == pytest.approx(pm.fit(line, T, Y / 10).predict(15).low)


def test_the_table_does_not_depend_on_rounding_error():
    shown = repr(yeast_fit(pm.Logistic))
    assert shown.splitlines()[3].split() == ["K", "663.02", "1.70", "659.41", "to", "666.63"]
    assert repr(pm.fit(pm.Logistic, YEAST.t[::-1], YEAST.y[::-1] * (1 + 1e-15))) == shown
    exact = [repr(pm.fit(line, T, 2 * T, guess=guess)) for guess in ([1, 1], [0.3, 7])]
    assert exact[0] == exact[1]
    assert "RSS: 0 " in exact[0]


def test_fits_are_ranked_by_aicc():
    logistic, richards = yeast_fit(pm.Logistic), yeast_fit(pm.Richards)
    table = pm.compare_fits(yeast_fit(pm.Malthus), richards, logistic)
    assert list(table.fits) == ["Logistic", "Richards", "Malthus"]
    assert table.best is logistic
    assert table.delta["Richards"] == pytest.approx(richards.aicc - logistic.aicc)
    assert table.weight["Logistic"] == pytest.approx(
        1 / (1 + math.exp(-table.delta["Richards"] / 2))
    )
    assert "K: 663.02" in repr(table)


def test_names_stay_text_and_repeats_are_kept_apart():
    fit = yeast_fit(pm.Logistic)
    assert list(pm.compare_fits([fit, fit]).fits) == ["Logistic", "Logistic (2)"]
    assert "&lt;b&gt;" in pm.compare_fits({"<b>": fit})._repr_html_()


def test_a_fit_with_too_few_points_for_aicc_is_not_ranked():
    few = [pm.fit(model, YEAST.t[::4], YEAST.y[::4]) for model in (pm.Logistic, pm.Malthus)]
    table = pm.compare_fits(*few)
    assert table.best is few[1]
    assert "too few points" in repr(table)


@pytest.mark.parametrize(
    ("y", "options", "cause"),
    [
        (YEAST.y, {"residuals": "log"}, "log residuals"),
        (YEAST.y, {"weights": YEAST.y}, "weights differ"),
        (2 * YEAST.y, {}, "data or weights differ"),
    ],
)
def test_fits_that_answer_different_questions_are_not_ranked(y, options, cause):
    with pytest.raises(ValueError, match=cause):
        pm.compare_fits(yeast_fit(pm.Logistic), pm.fit(pm.Logistic, YEAST.t, y, **options))
