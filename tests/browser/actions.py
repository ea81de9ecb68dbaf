"""What a visitor does, in the words the tests use."""

import re

from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from gimspg.ui.controls.navigation import HOME, TITLES

WCAG = {"runOnly": ["wcag2a", "wcag2aa", "wcag21a", "wcag21aa", "wcag22aa"]}
ABOUT_COLOUR = {"runOnly": {"type": "rule", "values": ["color-contrast", "link-in-text-block"]}}
"""The only rules whose outcome depends on the theme."""
WHEN_READY = {
    "explore": "[data-pins='1']",
    "compare": ".st-key-verdict",
    "tune": ".js-plotly-plot:not(.st-key-density *)",
    "learn": ".st-key-question",
    "your_data": "[data-testid=stFileUploader]",
    "paper": ".js-plotly-plot",
}


def player(page):
    return page.locator("[data-iteration]")


def iteration(page):
    return int(player(page).get_attribute("data-iteration"))


def played_out(page):
    expect(page.locator("[data-state=done][data-playing=false]")).to_be_visible()


def laid_out(page):
    """Streamlit fetches the code for a style or a widget on first use, and shows a stand-in."""
    pending = ".stApp:not(:has(style)), [data-testid=stSkeleton]"
    expect(page.locator(pending)).to_have_count(0)


def skip_to_end(page):
    expect(page.locator("[data-state=done]")).to_be_visible()
    laid_out(page)
    scrubber = page.get_by_label("Position in the run")
    scrubber.press("End")
    scrubber.blur()
    played_out(page)


def url_holds(page, params):
    """Waits, since the address can change after the page does. None stands for absent."""
    page.wait_for_function(
        """(params) => Object.entries(params).every(
            ([name, value]) => new URLSearchParams(location.search).get(name) === value)""",
        arg=params,
    )


def control(page, name):
    """A widget's key gains a number each time that the link changes its value."""
    return page.locator(f".st-key-control-{name}, [class*='st-key-control-{name}--']")


def nudge(page, name, key="ArrowRight"):
    """Moves a slider one stop, and waits for the run that this starts."""
    run = player(page).get_attribute("data-run")
    control(page, name).get_by_role("slider").press(key)
    expect(player(page)).not_to_have_attribute("data-run", run)


def go_to(page, title):
    tab = page.locator(".st-key-top_bar").get_by_role("link", name=title)
    menu = page.locator("[class*=st-key-pages_from_]").get_by_role("button")
    # On a narrow screen the tabs are in a menu.
    if page.viewport_size["width"] < 600:
        menu.click()
        tab = page.get_by_test_id("stPopoverBody").get_by_role("link", name=title)
    tab.click()
    expect(page).to_have_url(re.compile("/" + title.lower().replace(" ", "_")))
    expect(page).to_have_title(f"{title} · gimspg")


def each_page(page):
    """Yields each page's name once it is drawn. One load serves all, since loading costs most."""
    page.goto("/?m=30&n=30&rank=2&sr=0.8&points=3&p1.method=mspg")
    for name, title in TITLES.items():
        if name != HOME:
            go_to(page, title)
        # Until the script has ended, what is left of the last page could pass for this one.
        expect(page.get_by_test_id("stApp")).to_have_attribute(
            "data-test-script-state", "notRunning"
        )
        expect(page.locator(WHEN_READY[name]).first).to_be_visible()
        laid_out(page)
        # The end shows the most, and playback would go on drawing while the page is examined.
        if player(page).count():
            skip_to_end(page)
        yield name


def download(page, label):
    with page.expect_download() as event:
        page.get_by_role("button", name=label).click()
    return event.value


def falls_idle(page, server):
    """Whether the server comes to rest, long before the work it was given could have ended."""
    for _ in range(20):
        before = server.cpu_seconds()
        page.wait_for_timeout(1000)
        if server.cpu_seconds() - before < 0.05:
            return True
    return False


def meets_wcag(page):
    for scheme, rules in (("light", WCAG), ("dark", ABOUT_COLOUR)):
        page.emulate_media(color_scheme=scheme)
        expect(page.get_by_test_id("stApp")).to_have_css("color-scheme", scheme)
        page.wait_for_function("!document.getAnimations().some((a) => a instanceof CSSTransition)")
        found = Axe().run(page, options=rules | {"resultTypes": ["violations"]})
        assert not found.violations_count, f"{scheme}: {found.generate_report()}"
