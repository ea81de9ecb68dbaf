"""What the player says and does when the server goes away, or its own code fails."""

from urllib.parse import urlsplit

import psutil
from playwright.sync_api import expect

from benchmarks.served import CHECKOUT, PROJECTOR, STREAMLIT_RUN, served
from tests.browser.actions import player, skip_to_end

SMALL = "m=30&n=30&rank=2&sr=0.8"


def test_a_run_starts_again_after_the_server_has_restarted(browser):
    with browser.new_page(viewport=PROJECTOR) as page:
        # Until the restart no frame arrives, so the run is sure to be unfinished.
        page.route("**/live/frames/**", lambda route: route.abort())
        with served() as first:
            page.goto(f"{first.url}/?{SMALL}&beta=0.7")
            expect(page.locator(".gp-status")).to_contain_text("The server does not answer")
        page.unroute("**/live/frames/**")
        flags = ["--server.port", str(urlsplit(first.url).port), "--server.headless", "true"]
        second = psutil.Popen([*STREAMLIT_RUN, *flags], cwd=CHECKOUT)
        try:
            skip_to_end(page)
            expect(page.locator(".gp-status")).to_contain_text("RMSE")
            assert "beta=0.7" in page.url
        finally:
            second.terminate()
            second.wait()


def test_an_error_in_the_player_is_named_and_logged(browser, server):
    with browser.new_page(viewport=PROJECTOR) as page:
        page.route("**/live/frames/**", lambda route: route.fulfill(json=[{"frames": 7}]))
        with page.expect_event("pageerror") as logged:
            page.goto(f"{server.url}/?{SMALL}")
        expect(page.locator(".gp-status")).to_contain_text("The player failed. TypeError")
        assert "extend" in logged.value.stack
        expect(player(page)).to_have_count(0)
