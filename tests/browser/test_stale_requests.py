"""A browser that has not yet heard the server's answer must not undo the visitor's change."""

import time

import pytest
from playwright.sync_api import expect

from tests.browser.actions import control, url_holds
from tests.browser.conftest import PATIENCE_MS

pytestmark = pytest.mark.usefixtures("without_playback")

SMALL = "m=30&n=30&rank=2&sr=0.8"


class SlowLine:
    """Can hold the server's messages back, while the browser's go through."""

    def __init__(self, page):
        self.page, self.held, self.requests = page, None, 0
        page.route_web_socket("**/_stcore/stream", self._connect)

    def _connect(self, browser):
        self.browser, server = browser, browser.connect_to_server()

        def request(message):
            self.requests += 1
            server.send(message)

        browser.on_message(request)
        server.on_message(lambda m: browser.send(m) if self.held is None else self.held.append(m))

    def until(self, condition):
        deadline = time.monotonic() + PATIENCE_MS / 1000
        while not condition():
            assert time.monotonic() < deadline
            self.page.wait_for_timeout(20)

    def answered(self, text):
        """Waits until a held message has this text."""
        self.until(lambda: any(text.encode() in message for message in self.held))

    def release(self):
        held, self.held = self.held, None
        for message in held:
            self.browser.send(message)


@pytest.fixture
def line(page):
    return SlowLine(page)


def settled(page):
    """Opening a menu takes a run of its own, which follows all that were asked for before."""
    page.get_by_role("button", name="Share").click()
    return page.get_by_test_id("stPopoverBody").get_by_test_id("stCode").first


def test_a_formula_typed_during_a_sweep_stays(page, line):
    rule = "alpha=j/(j%2Bc)%20where%20c=3&beta=alpha&h=1&guard=1"
    page.goto(f"/tune?{rule}&seeds=10&points=21")
    expect(page.get_by_role("button", name="Cancel")).to_be_visible()
    box = control(page, "exact-alpha").get_by_role("textbox")
    line.held = []
    box.fill("j/(j+d) where d=5")
    box.press("Enter")
    line.answered("A ready rule")
    # The progress bar asks every second, and sends the old "Start from" along.
    asked = line.requests
    line.until(lambda: line.requests >= asked + 2)
    line.release()
    expect(settled(page)).to_contain_text("d%3D5")
    expect(box).to_have_value("j/(j+d) where d=5")


def test_a_double_click_on_remove_takes_one_rival(page, line):
    page.goto(f"/compare?{SMALL}&c.method=svt&d.method=accelerated")
    page.get_by_test_id("stSidebar").get_by_text("MSPG", exact=True).click()
    remove = page.get_by_role("button", name="Remove")
    expect(remove).to_be_visible()
    line.held = []
    remove.click()
    line.answered("Add a method")
    remove.click()
    line.release()
    expect(settled(page)).to_contain_text("b.method=svt")
    url_holds(page, {"b.method": "svt", "c.method": "accelerated", "d.method": None})
