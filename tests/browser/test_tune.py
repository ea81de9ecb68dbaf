import re
from contextlib import suppress

import pandas as pd
from playwright.sync_api import expect

from tests.browser import actions
from tests.browser.actions import skip_to_end, url_holds


def point_at(page, area, across, down, title):
    """Until the curves follow, since late widgets can move the map from under the mouse."""
    shown = page.locator(".st-key-cell .gtitle")
    for step in range(100):
        box = page.locator(f".st-key-sweep {area}").bounding_box()
        if box:
            x, y = box["x"] + across * box["width"], box["y"] + down * box["height"]
            page.mouse.move(x + step % 2, y, steps=2)
        with suppress(AssertionError):
            return expect(shown).to_have_text(title, timeout=1000)
    raise AssertionError(f"The curves never showed {title}")


def test_a_cell_shows_its_curves_at_once_and_clicks_through_to_explore(page):
    sent = []
    page.on("websocket", lambda socket: socket.on("framesent", lambda frame: sent.append(frame)))
    page.goto("/tune?m=30&n=30&rank=2&sr=0.8&points=3")
    expect(page.get_by_text("runs done")).to_be_visible()
    expect(page.locator(".st-key-best")).to_contain_text("5 fresh seeds")
    maps = page.locator(".st-key-sweep")
    for text in ("Predicted", "creeps", "Proved", "at h = 1", "MSPG", "Accelerated"):
        expect(maps).to_contain_text(text)

    expect(page.get_by_test_id("stSkeleton")).to_have_count(0)
    cell = ".x2y .nsewdrag", 1 / 2, 1 / 6, "α = 0.5, β = 1, h = 1"
    before = len(sent)
    # The sidebar's scripts may still be arriving, and hovering has no part in that.
    page.on("request", lambda request: "/live/assets/" in request.url or sent.append(request))
    point_at(page, *cell)
    assert sent[before:] == []

    table = pd.read_csv(actions.download(page, "Table CSV").path())
    assert (len(table), table.proved.sum()) == (10, 1)
    shown = table.query("alpha == 0.5 and beta == 1").svds_to_target.item()
    point_at(page, ".x4y .point", 1 / 2, 1 / 2, re.compile(r"α = 0\.[1-4]\d?, β"))
    page.mouse.down()
    page.mouse.up()
    expect(page.locator(".st-key-predicted")).to_contain_text("SVDs to target")
    expect(page.locator(".gp-tune-note")).to_contain_text("rank correlation")

    point_at(page, *cell)
    page.mouse.down()
    page.mouse.up()
    selected = page.locator(".st-key-selected")
    expect(selected).to_contain_text(f"SVDs to target: {shown:g}")
    url_holds(page, {"cell": "1,2,fixed"})
    selected.get_by_role("link", name="Explore").click()
    skip_to_end(page)
    url_holds(page, {"alpha": "0.5", "beta": "1", "h": "1", "m": "30", "max_iter": None})
    assert "target=" in page.url


def test_cancel_stops_the_work_and_resume_goes_on(page, server):
    page.goto("/tune?points=21&seeds=3&tol=0&colour=rmse&step=fixed")
    progress = page.locator(".st-key-sweep_progress")
    expect(progress).to_contain_text("of 1323 runs")
    page.get_by_role("button", name="Cancel").click()
    expect(progress).to_contain_text("Cancelled at")
    assert actions.falls_idle(page, server)
    page.get_by_role("button", name="Resume").click()
    page.get_by_role("button", name="Cancel").click()
    expect(progress).to_contain_text("Cancelled at")
