"""What the app says is proved, the one click that makes it so, and the top bar on a phone."""

import pytest
from playwright.sync_api import expect

from gimspg.ui.controls.navigation import TITLES
from tests.browser import actions
from tests.browser.actions import url_holds

pytestmark = pytest.mark.usefixtures("without_playback")

SMALL = "m=30&n=30&rank=2&sr=0.8"
PHONE = {"width": 360, "height": 740}


def test_one_click_makes_each_theorem_hold(page):
    page.goto(f"/?{SMALL}&alpha=1.4&h=1&lam=35&v=8")
    status, held = page.locator(".gp-status"), page.locator(".gp-holds")
    expect(status).to_contain_text("Diverged")
    page.get_by_role("button", name="No convergence proof").click()
    expect(page.locator(".gp-explanation:visible")).to_contain_text("Assumption 4")

    page.get_by_role("button", name="Add the guard").click()
    url_holds(page, {"guard": "1", "mu_rule": "residual", "alpha": "1.4"})
    expect(held).to_contain_text(["Any limit is stationary"])
    page.get_by_role("button", name="Raise λ", exact=True).click()
    expect(held).to_contain_text(["Any limit is stationary", "No value can settle under v"])
    expect(status).to_contain_text("at rank 2. Stopped on a short step")


def test_on_a_phone_the_top_bar_is_one_line_that_reaches_everything(page):
    page.set_viewport_size(PHONE)
    page.goto(f"/?{SMALL}")
    bar = page.locator(".st-key-top_bar")
    for menu in ("Symbols", "Present", "Share", "Explore"):
        expect(bar.get_by_role("button", name=menu)).to_be_visible()
    boxes = [button.bounding_box() for button in bar.get_by_role("button").all()]
    assert bar.bounding_box()["height"] < 2 * min(box["height"] for box in boxes)
    assert max(box["x"] + box["width"] for box in boxes) <= PHONE["width"]

    bar.get_by_role("button", name="Explore").click()
    links = page.get_by_test_id("stPopoverBody").get_by_role("link")
    expect(links).to_have_text(list(TITLES.values()))
    actions.meets_wcag(page)
    links.get_by_text("Compare").click()
    expect(bar.get_by_role("button", name="Compare")).to_be_visible()
    expect(links).to_have_count(0)
    url_holds(page, {"m": "30"})
    expect(page.get_by_test_id("stTable")).to_contain_text("certificate")
