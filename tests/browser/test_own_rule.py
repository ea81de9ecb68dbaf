import pytest
from playwright.sync_api import expect

from tests.browser import actions
from tests.browser.actions import control, player, url_holds

pytestmark = pytest.mark.usefixtures("without_playback")

SMALL = "m=30&n=30&rank=2&sr=0.8"


def box(page, name):
    return control(page, f"exact-{name}").locator("input")


def enter(page, name, text):
    box(page, name).fill(text)
    box(page, name).press("Enter")
    url_holds(page, {name: text})


def test_a_rule_is_typed_mended_pinned_swept_and_sent_to_the_suite(page):
    page.goto(f"/?{SMALL}&points=3&alpha=j/(j%2B7)&beta=alpha&guard=1")
    expect(box(page, "alpha")).to_have_value("j/(j+7)")
    plot = page.locator(".st-key-rule_plot .js-plotly-plot")
    expect(plot).to_be_visible()
    assert plot.evaluate("plot => plot.data.map((trace) => trace.y[7])") == [0.5, 0.5]

    typed = "<img src=x> **a** [b](/c)"
    enter(page, "h", typed)
    beside = page.locator(".st-key-own_rule").get_by_role("alert")
    above = page.get_by_test_id("stMain").get_by_role("alert").filter(has_text="was not run")
    for message in (beside, above):
        expect(message).to_contain_text(typed)
    expect(box(page, "h")).to_have_value(typed)
    actions.meets_wcag(page)

    enter(page, "h", "1 + 1/(5 - k)**2")
    expect(beside).to_contain_text("divides by zero at k = 5")
    expect(above).to_have_count(0)

    control(page, "ready_rule").get_by_role("combobox").click()
    page.get_by_role("option", name="FISTA with restart").click()
    url_holds(page, {"alpha": "j/(j+c) where c=3", "h": "1"})
    expect(beside).to_have_count(0)
    expect(player(page)).to_have_attribute("data-state", "done")
    page.get_by_role("button", name="Pin this run").click()
    url_holds(page, {"p1.alpha": "j/(j+c) where c=3", "p1.guard": "1"})

    page.get_by_text("More settings").click()
    enter(page, "lam", "90")
    actions.go_to(page, "Tune")
    expect(page.get_by_text("runs done")).to_be_visible()
    best = page.locator(".st-key-best")
    expect(best).to_contain_text("α's c = ")
    c = best.inner_text().split("c = ")[1].split()[0]
    to_the_suite = page.locator(".st-key-to_the_suite")
    expect(to_the_suite).to_contain_text("without its λ")
    to_the_suite.get_by_role("link").click()
    url_holds(page, {"view": "suite", "alpha": f"j/(j+c) where c={c}", "lam": None, "guard": "1"})
