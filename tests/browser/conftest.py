import os

import pytest

from tests.support.browser import NoChromiumError, chromium


@pytest.fixture(scope="module")
def browser():
    """Chromium, for one module at a time: Playwright's event loop must not outlive its tests."""
    try:
        with chromium() as running:
            yield running
    except NoChromiumError as reason:
        if os.environ.get("POPMODELS_NO_SKIPS") == "1":
            pytest.fail(f"POPMODELS_NO_SKIPS is set, and {reason}", pytrace=False)
        pytest.skip(str(reason))
