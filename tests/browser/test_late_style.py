"""The page is laid out rightly before Streamlit has fetched the code for styles and links."""

import re

from playwright.sync_api import expect


def test_a_phones_top_bar_is_one_line_from_the_first(page):
    held = []
    page.route(re.compile(r"/static/js/(Html|PageLink)\."), lambda route: held.append(route))
    page.set_viewport_size({"width": 360, "height": 740})
    page.goto("/?m=20&n=20&rank=2&max_iter=5")
    bar = page.locator(".st-key-top_bar")
    expect(bar.get_by_role("button", name="Share")).to_be_visible()
    assert held and not page.locator(".stApp style").count()
    assert bar.evaluate("bar => bar.offsetHeight < 50 && bar.scrollWidth <= bar.clientWidth")
    for route in held:
        route.continue_()
    expect(page.locator(".stApp style").first).to_be_attached()
