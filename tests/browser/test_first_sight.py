"""The examples, the readout, ghosts and pins."""

import re

import numpy as np
import pytest
from playwright.sync_api import expect

from gimspg import complete
from gimspg.data import Scenario
from tests.browser import actions
from tests.browser.actions import nudge, player, skip_to_end, url_holds

SMALL = Scenario(m=30, n=30, rank=2, sr=0.8)
LINK = "/?m=30&n=30&rank=2&sr=0.8"


def errors_drawn(page):
    """The curves of the chart of errors, by name."""
    return page.locator("[data-panel=score] .gp-plot").evaluate(
        "plot => Object.fromEntries(plot.data.map((trace) => [trace.name, trace.y]))"
    )


def test_it_opens_on_a_picture_and_each_example_shows_what_it_says(page):
    page.goto("/")
    expect(page.get_by_role("heading", level=1)).to_contain_text("gimspg")
    page.wait_for_selector("[data-playing=true]:not([data-iteration='0'])")
    for label, outcome in {
        "Repair a picture": "Repaired: PSNR 3",
        "Exact low rank": "Recovered: RMSE 0.000",
        "Too few samples": "degrees of freedom",
        "Outliers": "Recovered",
        "When inertia wins": "Recovered",
    }.items():
        run = player(page).get_attribute("data-run")
        if label != "Repair a picture":
            page.locator(".st-key-examples").get_by_text(label, exact=True).click()
            expect(player(page)).not_to_have_attribute("data-run", run)
        expect(page.locator(".gp-status")).to_contain_text(outcome)
        expect(page.locator(".gp-introduction")).to_contain_text("Watch")
        expect(page.locator(".gp-marks:visible")).to_have_count(int(label == "Outliers"))
        for part in (player(page), actions.control(page, "v")):
            box = part.bounding_box()
            assert box["y"] + box["height"] <= 768, label
    expect(page.locator(".gp-kept")).to_have_attribute("data-pins", "2")
    skip_to_end(page)
    steps = {name: np.argmax(np.array(y) < 0.01) for name, y in errors_drawn(page).items()}
    assert 0 < steps["Accelerated (ours)"] < steps["MSPG"] < steps["GIMSPG"]


def test_hovering_reads_one_entry_in_every_picture(page):
    truth, observed = SMALL.make()
    row, column = np.argwhere(SMALL.outliers() & ~np.isnan(observed))[20]
    page.goto(LINK)
    skip_to_end(page)
    frame, values = page.locator(".gp-frame").nth(3), page.locator(".gp-readout b")
    side = frame.bounding_box()["width"] / 30
    frame.hover(position={"x": (column + 0.5) * side, "y": (row + 0.5) * side})

    def read():
        texts = [text.replace("−", "-") for text in values.all_inner_texts()]
        return [float(re.search(r"-?\d[\d.e-]*", text)[0]) for text in texts]

    def expected(estimate):
        planes = (truth, observed, estimate, abs(estimate - truth))
        return [plane[row, column] for plane in planes]

    expect(values.nth(1)).to_contain_text("outlier")
    expect(frame).to_contain_text(f"row {row + 1}, column {column + 1}")
    assert read() == pytest.approx(expected(complete(observed, "gimspg").matrix), rel=0.05)
    page.get_by_label("Position in the run").fill("3")
    expect(values.nth(2)).to_contain_text("≈")
    expect(values.nth(3)).to_contain_text("≈")
    early = complete(observed, "gimspg", max_iter=3).matrix
    assert read() == pytest.approx(expected(early), rel=0.06, abs=0.02)


def test_a_move_leaves_a_ghost_and_pins_live_in_the_link(page):
    truth, observed = SMALL.make()
    runs = [complete(observed, "gimspg", truth=truth, beta=beta) for beta in (0.4, 1)]
    errors = [run.history.column("rmse") for run in runs]
    target = 1.1 * max(curve[-1] for curve in errors)
    before, after = (
        run.history[np.argmax(curve <= target)].svds
        for run, curve in zip(runs, errors, strict=True)
    )
    page.goto(LINK)
    skip_to_end(page)
    kept = page.locator(".gp-kept")
    nudge(page, "beta", "End")
    expect(kept).to_contain_text(f"β 0.4 → 1: {after - before} more SVDs to the same error")
    skip_to_end(page)
    assert errors_drawn(page)["previous run"] == pytest.approx(errors[0], rel=1e-4)

    page.get_by_role("button", name="Pin this run").click()
    url_holds(page, {"p1.method": "gimspg", "p1.beta": "1"})
    nudge(page, "sr")
    expect(kept).to_have_attribute("data-previous", "false")

    page.goto(f"{LINK}&p1.method=gimspg&p1.beta=1&p2.method=mspg&p3.method=svt&p4.method=fpca")
    expect(kept).to_have_attribute("data-pins", "4")
    skip_to_end(page)
    assert errors_drawn(page)["GIMSPG β 1"] == pytest.approx(errors[1], rel=1e-4)
    expect(page.get_by_role("button", name="Pin this run")).to_be_disabled()
    page.get_by_role("button", name="Unpin SVT").click()
    url_holds(page, {"p3.method": None, "p4.method": "fpca"})
    page.get_by_title("Go back to GIMSPG β 1").click()
    url_holds(page, {"beta": "1"})
