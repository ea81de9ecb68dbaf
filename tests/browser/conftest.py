import os
from urllib.parse import urlsplit

import pytest
from playwright.sync_api import expect

from benchmarks.served import PROJECTOR, chromium, find_chromium, served

PATIENCE_MS = 45_000
expect.set_options(timeout=PATIENCE_MS)


@pytest.fixture(scope="package")
def browser():
    if not find_chromium():
        reason = "No Chromium on PATH: install it, or set CHROMIUM to the browser's path."
        (pytest.fail if os.environ.get("CI") else pytest.skip)(reason)
    with chromium() as launched:
        yield launched


@pytest.fixture(scope="package")
def server(browser):
    with served() as running:
        yield running


@pytest.fixture
def page(browser, server):
    """Any test fails on a script error, an exception in the app, or a request to another host."""
    context = browser.new_context(viewport=PROJECTOR, base_url=server.url)
    context.set_default_timeout(PATIENCE_MS)
    faults, logged = [], server.log.stat().st_size
    context.on("weberror", lambda error: faults.append(error.error))
    context.on(
        "request",
        lambda request: (
            urlsplit(request.url).hostname in ("localhost", None) or faults.append(request.url)
        ),
    )
    yield context.new_page()
    context.close()
    assert not faults
    assert b"Traceback" not in server.log.read_bytes()[logged:]
