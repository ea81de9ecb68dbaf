"""Size and contrast: what it takes to follow from the back of a room."""

import re
from contextlib import suppress

from playwright.sync_api import TimeoutError, expect

from tests.browser import actions
from tests.browser.actions import player, skip_to_end, url_holds

SMALL = "m=30&n=30&rank=2&sr=0.8"
FAULTS = """(sizes) => {
  const shown = (some) => [...document.querySelectorAll(some)].filter((n) => n.checkVisibility());
  const box = (node) => node.getBoundingClientRect();
  const parts = ".st-key-lesson, .gp-presented, .gp-frame, .gp-chart, .gp-status, .gp-badge";
  const titles = ".gp-head, .gp-head b, figcaption, .gp-keys, .gp-slider label, .gp-presented";
  const faults = {
    "off the screen": shown(parts).filter(
      (n) => box(n).bottom > innerHeight || box(n).right > innerWidth),
    cut: shown(titles).filter((n) => n.scrollWidth > n.clientWidth + 1),
    small: Object.entries(sizes).flatMap(
      ([part, least]) => shown(part).filter((n) => box(n).height < least)),
  };
  const missing = Object.keys(sizes).filter((part) => shown(part).length < 4);
  return Object.entries(faults).flatMap(([fault, nodes]) => nodes.map(
    (n) => `${fault}: ${n.getAttribute("class")} ${Math.round(box(n).height)} ${n.textContent}`
  )).concat(missing);
}"""


def heights(page):
    return [frame.bounding_box()["height"] for frame in page.locator(".gp-frame:visible").all()]


def fits(page, width, height, least_picture, least_plot):
    """Waits for a layout with nothing cut, and says what is wrong if none comes."""
    page.set_viewport_size({"width": width, "height": height})
    sizes = {".gp-frame": least_picture, ".gp-plot .main-svg": least_plot}
    with suppress(TimeoutError):
        page.wait_for_function(f"(sizes) => !({FAULTS})(sizes).length", arg=sizes)
    assert page.evaluate(FAULTS, sizes) == []


def test_a_presented_picture_fits_a_projector_and_a_phone(page):
    page.goto("/?data=chart&sr=0.8&present=1&show=sr,lam,v&max_iter=8&v=20")
    skip_to_end(page)
    expect(page.locator(".gp-presented")).to_contain_text(re.compile("GIMSPG.*chart", re.I))
    expect(page.locator(".gp-status")).to_be_visible()
    for size in ((1024, 768), (1366, 768), (1920, 1080)):
        fits(page, *size, least_picture=180, least_plot=160)
    page.set_viewport_size({"width": 390, "height": 800})
    expect(page.locator("[data-panel=estimate] .gp-frame")).to_be_in_viewport()
    assert page.get_by_test_id("stMain").evaluate("node => node.scrollWidth <= node.clientWidth")
    page.get_by_role("button", name="Back to suggested").click()
    url_holds(page, {"v": None})


def test_the_verdict_waits_and_the_keys_work_after_a_click_on_an_example_or_a_menu(page):
    page.goto(f"/?{SMALL}")
    skip_to_end(page)
    run = player(page).get_attribute("data-run")
    page.get_by_text("Exact low rank").click()
    expect(page.locator("[data-state=done]")).not_to_have_attribute("data-run", run)
    page.keyboard.press("Space")
    expect(player(page)).to_have_attribute("data-playing", "false")
    expect(page.locator(".gp-status")).to_contain_text("Recovered")
    expect(page.locator(".gp-status")).to_be_hidden()
    assert page.locator(".gp-stage").first.bounding_box()["height"] > 2 * max(heights(page))

    page.get_by_role("button", name="Symbols").click()
    page.get_by_role("button", name="Symbols").click()
    k = actions.iteration(page)
    page.keyboard.press("ArrowRight")
    expect(player(page)).to_have_attribute("data-iteration", str(k + 1))
    page.get_by_role("button", name="Skip to the end").click()
    expect(page.locator(".gp-status")).to_be_visible()

    run = player(page).get_attribute("data-run")
    actions.control(page, "holes").get_by_role("combobox").click()
    page.get_by_role("option", name="Scratches").click()
    expect(player(page)).not_to_have_attribute("data-run", run)
    actions.played_out(page)
    k = actions.iteration(page)
    page.keyboard.press("ArrowLeft")
    expect(player(page)).to_have_attribute("data-iteration", str(k - 1))


def test_presented_curves_have_the_room_and_any_panel_enlarges(page):
    page.goto(f"/?{SMALL}&present=1")
    skip_to_end(page)
    for width in (1024, 1366):
        fits(page, width, 768, least_picture=100, least_plot=250)
    page.locator(".gp-frame").nth(2).click()
    url_holds(page, {"enlarge": "estimate"})
    [height] = heights(page)
    assert height > 450
    page.keyboard.press("8")
    url_holds(page, {"enlarge": "score"})
    page.reload()
    page.wait_for_function("document.querySelector('.gp-enlarged .main-svg')?.clientWidth > 1200")
    expect(page.get_by_label("Position in the run")).to_be_visible()
    page.keyboard.press("Escape")
    url_holds(page, {"enlarge": None})
    actions.go_to(page, "Compare")
    expect(page.locator("[data-lanes='3']")).to_be_visible()
    fits(page, 1024, 768, least_picture=95, least_plot=180)


def test_no_page_breaks_wcag_a_or_aa(page):
    for _ in actions.each_page(page):
        actions.meets_wcag(page)
