import os
from urllib.parse import urlsplit

import pytest
from playwright.sync_api import expect

from benchmarks.served import PROJECTOR, QUIET, chromium, find_chromium, served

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


@pytest.fixture(scope="package")
def profile_for(browser, tmp_path_factory):
    """A browser profile for each server. Only one on disk keeps the scripts that it has compiled,
    which saves a third of the work of each visit."""
    profiles = {}

    def profile(server):
        if server.url not in profiles:
            profiles[server.url] = browser.browser_type.launch_persistent_context(
                tmp_path_factory.mktemp("profile"),
                executable_path=find_chromium(),
                # Emulating a GPU costs more than drawing without one.
                args=[*QUIET, "--disable-gpu"],
                viewport=PROJECTOR,
                base_url=server.url,
            )
            profiles[server.url].set_default_timeout(PATIENCE_MS)
        return profiles[server.url]

    yield profile
    for each in profiles.values():
        each.close()


@pytest.fixture
def page(profile_for, server):
    """Any test fails on a script error, an exception in the app, or a request to another host."""
    context = profile_for(server)
    [blank] = context.pages
    faults, logged = [], server.log.stat().st_size
    listeners = {
        "weberror": lambda error: faults.append(error.error),
        "request": lambda request: (
            urlsplit(request.url).hostname in ("localhost", None) or faults.append(request.url)
        ),
    }
    for event, listener in listeners.items():
        context.on(event, listener)
    yield context.new_page()
    for event, listener in listeners.items():
        context.remove_listener(event, listener)
    forget_the_visit(context, blank, server)
    assert not faults
    assert b"Traceback" not in server.log.read_bytes()[logged:]


def forget_the_visit(context, blank, server):
    for tab in context.pages:
        if tab != blank:
            tab.close()
    context.set_offline(False)
    context.clear_cookies()
    devtools = context.new_cdp_session(blank)
    stored = {"origin": server.url, "storageTypes": "local_storage,indexeddb"}
    devtools.send("Storage.clearDataForOrigin", stored)
    devtools.detach()


@pytest.fixture
def without_playback(page):
    """Skips each run to its end, for tests of other things: drawing every step is most of their
    work. It calls the button's handler, since a click would close an open menu."""
    page.add_init_script("""setInterval(() => {
      const playing = document.querySelector("[data-state=done][data-playing=true]");
      const buttons = [...(playing?.querySelectorAll("button") ?? [])];
      buttons.find((button) => button.textContent === "Skip to the end")?.onclick();
    }, 100)""")
