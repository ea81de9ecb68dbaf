import re

import numpy as np
from playwright.sync_api import expect

from tests.browser.actions import skip_to_end, url_holds


def test_a_bare_link_races_three_and_says_why(page):
    page.goto("/compare")
    verdict = page.locator(".st-key-verdict")
    expect(verdict).to_contain_text(re.compile(r"^Accelerated \(ours\) has [^;]*fewest iterations"))
    expect(verdict).to_contain_text("0.72μ for GIMSPG and 0.98μ for MSPG")
    expect(verdict).to_contain_text("that is where the stop fell, not a win")
    expect(verdict).to_contain_text("Only Accelerated (ours) uses continuation")
    skip_to_end(page)
    box = verdict.bounding_box()
    assert box["y"] + box["height"] <= 768

    def objectives():
        plot = page.locator("[data-panel=objective] .gp-plot")
        curves, scale = plot.evaluate("p => [p.data.map((t) => t.y), p.layout.yaxis.type]")
        return curves[:2], scale

    gaps, scale = objectives()
    page.get_by_role("button", name="Gap to best").click()
    url_holds(page, {"gap": None, "c.method": "accelerated"})
    expect(page.locator("[data-panel=objective] .gp-head")).to_have_text("Objective")
    values, _ = objectives()
    best = min(map(min, values))
    assert scale == "log"
    for gap, value in zip(gaps, values, strict=True):
        np.testing.assert_allclose(gap, [x - best for x in value if x > best])

    picture = page.locator("[data-panel=estimate-1] canvas")
    before = picture.evaluate("canvas => canvas.toDataURL()")
    page.get_by_role("button", name="Error maps").click()
    url_holds(page, {"errors": "1"})
    assert picture.evaluate("canvas => canvas.toDataURL()") != before

    page.goto("/compare?m=30&n=30&rank=2&c.method=accelerated&c.alpha=1.4")
    expect(page.locator("[data-panel=score] .gp-keys")).to_contain_text("refused step")
