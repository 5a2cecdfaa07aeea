import os

import pytest
from hypothesis import settings

settings.register_profile("quick", derandomize=True, max_examples=40, deadline=None, database=None)
settings.load_profile("quick")


@pytest.fixture(autouse=True)
def figures_stay_off_screen():
    import matplotlib.pyplot as plt

    plt.switch_backend("agg")
    yield
    plt.close("all")


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    report = yield
    if report.skipped and os.environ.get("POPMODELS_NO_SKIPS") == "1":
        report.outcome = "failed"
        report.longrepr = f"POPMODELS_NO_SKIPS is set. {report.longrepr[-1]}"
    return report
