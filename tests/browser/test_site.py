"""The static site, opened from its folder as a student would."""

import warnings

import pytest
from playwright.sync_api import expect

from benchmarks.served import PROJECTOR
from docs.tools.site import build

from .actions import iteration, played_out, player


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    pytest.importorskip("myst_nb")
    folder = tmp_path_factory.mktemp("site")
    with warnings.catch_warnings(action="ignore", category=PendingDeprecationWarning):
        assert build(folder) == 0
    return folder


@pytest.fixture
def reader(browser):
    """Fails on a script error, a missing file, or a request to any host."""
    with browser.new_context(viewport=PROJECTOR) as context:
        faults, local = [], ("file:", "data:", "blob:")
        context.on("weberror", lambda error: faults.append(error.error))
        context.on("requestfailed", lambda request: faults.append(request.url))
        context.on("request", lambda r: r.url.startswith(local) or faults.append(r.url))
        yield context.new_page()
        assert not faults


def test_pages_have_mathematics_search_docstrings_and_no_solutions(site, reader):
    reader.goto((site / "algorithm.html").as_uri())
    expect(reader.locator("math mfrac").first).to_be_visible()
    reader.goto((site / "reference.html").as_uri())
    expect(reader.locator("[id='gimspg.complete'] + dd")).to_contain_text("Parameters")
    reader.goto((site / "search.html").as_uri() + "?q=certificate")
    expect(reader.locator(".search a", has_text="The algorithm").first).to_be_visible()
    reader.goto((site / "labs/notebooks/4-inertia.html").as_uri())
    expect(reader.locator("article")).to_contain_text("my_alpha = ...")
    assert not any("**Answer.**" in path.read_text("utf-8") for path in site.rglob("*.ipynb"))


def test_every_replay_is_linked_and_one_plays_under_its_slider(site, reader):
    reader.goto((site / "replays.html").as_uri())
    linked = {link.get_attribute("href") for link in reader.locator("a[href^='replays/']").all()}
    assert linked == {f"replays/{path.name}" for path in site.glob("replays/*.html")}
    reader.goto((site / "replays/beta.html").as_uri())
    played_out(reader)
    first, run = iteration(reader), player(reader).get_attribute("data-run")
    reader.get_by_role("slider", name="β").press("End")
    expect(player(reader)).not_to_have_attribute("data-run", run or "")
    played_out(reader)
    assert iteration(reader) > first > 10
