import pandas as pd
from playwright.sync_api import expect

from tests.browser import actions
from tests.browser.actions import played_out, player, url_holds

SMALL = "m=30&n=30&rank=2&sr=0.8"


def test_the_race_runs_and_a_third_method_joins(page):
    page.goto(f"/compare?{SMALL}")
    played_out(page)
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


def test_a_diverging_method_is_shown_and_the_other_goes_on(page):
    page.goto(f"/compare?{SMALL}&alpha=2&seeds=2")
    expect(page.locator(".st-key-verdict")).to_contain_text("Median of 2 seeds: MSPG has")
    expect(page.locator(".st-key-verdict")).to_contain_text("GIMSPG diverged")
    expect(page.locator(".gp-pictures")).to_contain_text("diverged")


def test_a_cell_clicks_through_to_explore(page):
    page.goto(f"/tune?{SMALL}&points=3")
    expect(page.get_by_text("All 9 runs done")).to_be_visible()
    assert len(pd.read_csv(actions.download(page, "Table CSV").path())) == 9
    box = page.locator(".st-key-sweep .nsewdrag").bounding_box()
    page.mouse.click(box["x"] + box["width"] / 2, box["y"] + box["height"] / 6, delay=100)
    selected = page.locator(".st-key-selected")
    expect(selected).to_contain_text("α = 0.5, β = 1")
    selected.get_by_role("link", name="Explore").click()
    played_out(page)
    url_holds(page, {"alpha": "0.5", "beta": "1", "h": "1", "m": "30"})
    expect(page.locator(".gp-badges")).to_contain_text("Assumption 4 not met")


def test_cancel_stops_the_work_and_resume_goes_on(page, server):
    page.goto("/tune?points=21&seeds=3&tol=0")
    progress = page.locator(".st-key-sweep_progress")
    expect(progress).to_contain_text("of 1323 runs")
    page.get_by_role("button", name="Cancel").click()
    expect(progress).to_contain_text("Cancelled at")
    assert actions.falls_idle(page, server)
    page.get_by_role("button", name="Resume").click()
    page.get_by_role("button", name="Cancel").click()
    expect(progress).to_contain_text("Cancelled at")
