"""Holding a slider: the charts follow it, and the link changes only when it is let go."""

from playwright.sync_api import expect

import gimspg
from gimspg.data import Scenario
from tests.browser import actions
from tests.browser.actions import control, player, skip_to_end, url_holds

SMALL = "m=30&n=30&rank=2&sr=0.8"
TRACED = "canvas => canvas.toDataURL()"


def move_to(page, name, share):
    box = control(page, name).get_by_role("slider").bounding_box()
    # The thumb's centre stops half a thumb short of each end.
    page.mouse.move(box["x"] + 6 + share * (box["width"] - 12), box["y"] + box["height"] / 2)


def final_rmse(**settings):
    truth, observed = Scenario(m=30, n=30, rank=2, sr=0.8).make()
    error = gimspg.complete(observed, "gimspg", **settings).matrix - truth
    return f"{(error**2).mean() ** 0.5:.3g}"


def test_the_charts_follow_a_held_slider_and_its_run_plays_on_release(page):
    page.goto(f"/?{SMALL}")
    skip_to_end(page)
    run, score = player(page).get_attribute("data-run"), page.locator("[data-panel=score]")
    move_to(page, "beta", 0.4)
    page.mouse.down()
    drawn = set()
    for beta in (0.8, 0.1):
        move_to(page, "beta", beta)
        expect(player(page)).to_have_attribute("data-preview", str(beta))
        expect(score.locator(".gp-note")).to_have_text(final_rmse(beta=beta))
        expect(page.locator(".gp-cover")).to_contain_text(f"β = {beta}: RMSE")
        drawn.add(score.locator("canvas").evaluate(TRACED))
    assert len(drawn) == 2
    assert "beta" not in page.url
    assert player(page).get_attribute("data-run") == run

    page.mouse.up()
    url_holds(page, {"beta": "0.1"})
    expect(player(page)).not_to_have_attribute("data-run", run)
    expect(page.locator(".gp-move")).to_contain_text("β 0.4 → 0.1")
    skip_to_end(page)
    expect(score.locator(".gp-note")).to_have_text(final_rmse(beta=0.1))

    page.get_by_role("button", name="Pin this run").click()
    expect(page.locator(".gp-chip")).to_have_count(1)
    actions.nudge(page, "beta")
    page.get_by_role("button", name="Share").click()
    rows = actions.download(page, "History CSV").path().read_text().splitlines()[1:]
    assert len({row.partition(",")[0] for row in rows}) == 2


def test_a_held_slider_moves_the_rivals_that_share_it_and_can_be_put_back(page):
    page.goto(f"/compare?{SMALL}&b.method=mspg&sigma=0.5")
    skip_to_end(page)
    run, notes = player(page).get_attribute("data-run"), page.locator("[data-panel^=estimate-]")
    before = notes.locator(".gp-note").all_text_contents()
    move_to(page, "sigma", 0.5)
    page.mouse.down()
    move_to(page, "sigma", 0)
    expect(player(page)).to_have_attribute("data-preview", "0.01")
    expect(page.locator(".st-key-verdict")).to_be_hidden()
    for note, text in zip(notes.locator(".gp-note").all(), before, strict=True):
        expect(note).not_to_have_text(text)
    move_to(page, "sigma", 0.5)
    page.mouse.up()
    expect(page.locator("[data-preview]")).to_have_count(0)
    actions.played_out(page)
    expect(page.locator(".st-key-verdict")).to_be_visible()
    expect(notes.locator(".gp-note")).to_have_text(before)
    assert player(page).get_attribute("data-run") == run
