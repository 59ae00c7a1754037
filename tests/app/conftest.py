import os
from contextlib import closing

import pytest

from tests.app.servers import HTR_APP, serving
from tests.app.visitor import CHROMIUM, Visitor, chromium


@pytest.fixture(scope="package")
def browser(tmp_path_factory):
    if CHROMIUM is None:
        (pytest.fail if os.environ.get("CI") == "true" else pytest.skip)("Chromium is not on PATH")
    with chromium(tmp_path_factory.mktemp("browser")) as browser:
        yield browser


@pytest.fixture(scope="package")
def server(tmp_path_factory):
    with serving(HTR_APP, tmp_path_factory.mktemp("elsewhere")) as server:
        yield server


@pytest.fixture(scope="package")
def _tab(browser, server):
    """One for all tests, so that the browser loads Streamlit's scripts only once."""
    visitor = Visitor(browser, server.link)
    with closing(visitor.context):
        yield visitor


@pytest.fixture
def visitor(_tab, server):
    _tab.page.set_viewport_size({"width": 1280, "height": 720})
    _tab.faults.clear()
    _tab.open(server.link)
    yield _tab
    exceptions = _tab.page.get_by_test_id("stException").count()
    _tab.forget(server.link)
    assert (_tab.faults, exceptions) == ([], 0)
    own = (server.link, "blob:", "data:")
    assert [url for url in _tab.requests if not url.startswith(own)] == []
