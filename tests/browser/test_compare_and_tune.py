import pandas as pd
import pytest
from playwright.sync_api import expect

from tests.browser import actions
from tests.browser.actions import player, skip_to_end, url_holds

pytestmark = pytest.mark.usefixtures("without_playback")

SMALL = "m=30&n=30&rank=2&sr=0.8"


def test_the_race_runs_and_a_third_method_joins(page):
    page.goto(f"/compare?{SMALL}")
    skip_to_end(page)
    expect(page.locator(".st-key-verdict")).to_contain_text("fewest iterations")
    assert pd.read_csv(actions.download(page, "Table CSV").path()).method.tolist() == [
        "GIMSPG",
        "MSPG",
    ]
    page.locator(".gp-frame").nth(2).dblclick()
    zooms = page.locator(".gp-frame canvas").evaluate_all("all => all.map(c => c.style.transform)")
    assert len(set(zooms)) == 1
    assert "scale(3)" in zooms[0]

    page.get_by_role("button", name="Add").click()
    page.get_by_text("SVT", exact=True).click()
    expect(player(page)).to_have_attribute("data-lanes", "3")
    expect(page.get_by_role("table")).to_contain_text("SVT")
    page.get_by_test_id("stSidebar").get_by_text("MSPG", exact=True).click()
    page.get_by_role("button", name="Remove").click()
    expect(player(page)).to_have_attribute("data-lanes", "2")
    url_holds(page, {"b.method": "svt"})
    page.get_by_role("button", name="Add").click()
    page.get_by_text("A longer step, no inertia").click()
    url_holds(page, {"c.method": "mspg", "c.h": "0.55"})
    expect(page.locator(".st-key-verdict")).to_contain_text("1.82μ for MSPG, longer step")


def test_a_diverging_method_is_shown_and_the_other_goes_on(page):
    page.goto(f"/compare?{SMALL}&alpha=2&seeds=2")
    expect(page.locator(".st-key-verdict")).to_contain_text("Median of 2 seeds: MSPG has")
    expect(page.locator(".st-key-verdict")).to_contain_text("GIMSPG diverged")
    expect(page.locator(".gp-pictures")).to_contain_text("diverged")
