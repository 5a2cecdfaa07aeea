import pytest

from tests.support.browser import NoChromiumError, chromium


@pytest.fixture(scope="module")
def browser():
    """Chromium, for one module at a time: Playwright's event loop must not outlive its tests."""
    try:
        with chromium() as running:
            yield running
    except NoChromiumError as reason:
        pytest.skip(str(reason))
