import pandas as pd
from playwright.sync_api import expect

from tests.browser import actions
from tests.browser.actions import skip_to_end, url_holds


def test_a_cell_shows_its_curves_at_once_and_clicks_through_to_explore(page):
    sent = []
    page.on("websocket", lambda socket: socket.on("framesent", lambda frame: sent.append(frame)))
    page.goto("/tune?m=30&n=30&rank=2&sr=0.8&points=3")
    expect(page.get_by_text("runs done")).to_be_visible()
    expect(page.locator(".st-key-best")).to_contain_text("5 fresh seeds")
    maps = page.locator(".st-key-sweep")
    for text in ("Predicted", "creeps", "Proved", "at h = 1", "MSPG", "Accelerated"):
        expect(maps).to_contain_text(text)

    box = maps.locator(".x2y .nsewdrag").bounding_box()
    place = box["x"] + box["width"] / 2, box["y"] + box["height"] / 6
    before = len(sent)
    page.on("request", lambda request: sent.append(request))
    page.mouse.move(*place, steps=2)
    expect(page.locator(".st-key-cell .gtitle")).to_have_text("α = 0.5, β = 1, h = 1")
    assert sent[before:] == []

    table = pd.read_csv(actions.download(page, "Table CSV").path())
    assert (len(table), table.proved.sum()) == (10, 1)
    shown = table.query("alpha == 0.5 and beta == 1").svds_to_target.item()
    page.mouse.click(*place, delay=100)
    selected = page.locator(".st-key-selected")
    expect(selected).to_contain_text(f"SVDs to target: {shown:g}")
    url_holds(page, {"cell": "1,2,fixed"})
    star = maps.locator(".x4y .point").bounding_box()
    page.mouse.move(star["x"] + star["width"] / 2, star["y"] + star["height"] / 2, steps=2)
    expect(maps).to_contain_text("click for its measured run")
    page.mouse.down()
    page.mouse.up()
    expect(page.locator(".st-key-predicted")).to_contain_text("SVDs to target")
    expect(page.locator(".gp-tune-note")).to_contain_text("rank correlation")
    page.mouse.move(*place, steps=2)
    expect(page.locator(".st-key-cell .gtitle")).to_have_text("α = 0.5, β = 1, h = 1")
    page.mouse.click(*place, delay=100)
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
