"""Learn in a browser: dragging, clicking the map, and following a question to its experiment."""

from playwright.sync_api import expect

from tests.browser.actions import control, url_holds


def test_the_figures_follow_a_held_slider_and_the_link_waits_for_its_release(page):
    page.goto("/learn?chapter=roots")
    reading = page.locator(".st-key-reading")
    expect(reading).to_contain_text("creeps")
    box = control(page, "learn_alpha").get_by_role("slider").bounding_box()
    middle = box["y"] + box["height"] / 2
    page.mouse.move(box["x"] + 0.3 * box["width"], middle)
    page.mouse.down()
    page.mouse.move(box["x"] + box["width"], middle, steps=8)
    expect(reading).to_contain_text("0.995")
    url_holds(page, {"learn_alpha": None})
    page.mouse.up()
    url_holds(page, {"learn_alpha": "0.99"})

    cells = page.locator("[data-panel=regimes] .nsewdrag").bounding_box()
    page.mouse.click(cells["x"] + 0.1 * cells["width"], cells["y"] + 0.95 * cells["height"])
    expect(reading).to_contain_text("stalls")
    page.get_by_role("button", name="Best α and h").click()
    expect(reading).to_contain_text("tenfold in 6 steps")


def test_a_guess_opens_a_link_that_keeps_the_presentation_view_and_nothing_else(page):
    page.goto("/learn?chapter=3&present=1&beta=0.9")
    page.get_by_role("button", name="All three").click()
    page.get_by_role("link", name="Try it on Explore").click()
    url_holds(page, {"beta": None, "v": "0.1", "p1.method": "gimspg"})
    expect(page.get_by_test_id("stSidebar")).to_be_hidden()
    expect(page.locator(".st-key-lesson").get_by_role("slider")).to_have_count(2)
