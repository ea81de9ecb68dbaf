"""The static site, opened from its folder and from a plain host, as a student would."""

import json
import os
import re
import warnings
import zipfile
from urllib.parse import urlsplit

import pytest
from playwright.sync_api import expect

import gimspg
from benchmarks.served import PROJECTOR
from benchmarks.static_host import hosted
from docs.tools.site import build
from gimspg.data import Scenario
from gimspg.lessons.course import CHAPTERS

from .actions import iteration, played_out, player, skip_to_end, url_holds
from .conftest import PATIENCE_MS
from .firefox import find_firefox, firefox

LINK = "live/index.html?data=gaussian&m=40&n=40&rank=2&beta=0.3"
LIVE = "[data-run]:not([data-run=replay])"


def need(is_there, reason):
    if not is_there:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(reason)


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    pytest.importorskip("myst_nb")
    folder = tmp_path_factory.mktemp("site")
    with warnings.catch_warnings(action="ignore", category=PendingDeprecationWarning):
        return folder, build(folder)


@pytest.fixture(scope="module")
def site(built):
    return built[0]


@pytest.fixture(scope="module")
def host(built):
    folder, missing = built
    need(not missing, " ".join(missing))
    with hosted(folder) as running:
        yield running.url


def visit(browser, host):
    """Fails on a script error, a missing file, or a request to another host."""
    with browser.new_context(viewport=PROJECTOR, base_url=host) as context:
        context.set_default_timeout(2 * PATIENCE_MS)
        faults, local = [], (None, urlsplit(host).hostname)
        context.on("weberror", lambda error: faults.append(error.error))
        context.on("request", lambda r: urlsplit(r.url).hostname in local or faults.append(r.url))
        context.on(
            "response", lambda r: r.status < 400 or "/live/" not in r.url or faults.append(r.url)
        )
        yield context.new_page()
        assert not faults


@pytest.fixture
def visitor(browser, host):
    yield from visit(browser, host)


@pytest.fixture(scope="module")
def live(browser, host):
    """One page for several tests, since Python is slow to start."""
    for page in visit(browser, host):
        page.goto(LINK)
        page.wait_for_selector(LIVE)
        yield page


def follow(page, query):
    """Goes to another link as the Back button does, which leaves Python running."""
    page.evaluate(
        "query => { history.pushState(null, '', query); dispatchEvent(new Event('popstate')); }",
        f"?{query}",
    )
    expect(page.locator("[data-busy]")).to_have_count(0)


def solved(**settings):
    truth, observed = Scenario(m=40, n=40, rank=2).make()
    return gimspg.complete(observed, "gimspg", truth=truth, **settings)


def assert_says(verdict, result):
    error, steps = re.search(r"RMSE (\S+) .* k = (\d+)", verdict).groups()
    assert int(steps) == result.iterations > 10
    assert float(error) == pytest.approx(result.history[-1].rmse, rel=5e-3)


def assert_plays(page, result):
    expect(page.locator(".gp-status")).to_contain_text(f"k = {result.iterations}.")
    skip_to_end(page)
    assert iteration(page) == result.iterations
    assert_says(page.locator(".gp-status").text_content(), result)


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


def test_a_link_gives_the_librarys_run_and_a_slider_writes_the_link_back(live):
    follow(live, urlsplit(LINK).query)
    assert_plays(live, first := solved(beta=0.3))
    live.get_by_role("slider", name="β").press("Home")
    url_holds(live, {"beta": "0", "m": "40"})
    assert_plays(live, second := solved(beta=0))
    assert first.iterations != second.iterations
    live.go_back()
    assert_plays(live, first)


def test_a_formula_runs_and_the_predicted_inertia_can_be_tried(live):
    follow(live, "m=40&n=40&rank=2&beta=0.3&h=1")
    live.get_by_text("Your own rule").click()
    live.locator("#site-alpha").fill("k/(k+9)")
    live.locator("#site-alpha").press("Enter")
    assert_plays(live, solved(alpha="k/(k+9)", beta=0.3, h=1))
    live.get_by_role("button", name="Predict the best inertia").click()
    said = live.locator(".site-prediction:has(.gp-offer)").inner_text()
    alpha, beta = re.search(r"α = ([\d.]+), β = ([\d.]*\d)", said).groups()
    live.get_by_role("button", name="Try it").click()
    url_holds(live, {"alpha": alpha, "beta": beta, "h": "1"})


def test_the_race_has_a_verdict_and_a_picture_is_fetched_when_it_is_needed(live):
    follow(live, "page=compare&m=40&n=40&rank=2")
    expect(live.locator(".site-standings")).to_contain_text("MSPG")
    assert player(live).get_attribute("data-lanes") == "2"
    follow(live, "data=mri&max_iter=2")
    expect(live.locator(".gp-status")).to_contain_text("k = 2.")


def test_a_links_text_stays_text_and_what_needs_the_app_is_named(live):
    follow(live, "m=20&n=20&rank=1&holes=text&sr=<b id=x>&alpha=<b id=x>")
    notices = live.locator(".site-faults")
    for words in ("sr must be", "Your α for GIMSPG was not run", "holes drawn as text"):
        expect(notices).to_contain_text(words)
    expect(live.locator("#site-alpha")).to_have_value("<b id=x>")
    expect(live.locator("#x")).to_have_count(0)


def test_every_chapter_is_drawn_in_the_browser_and_follows_its_slider(live):
    reading = live.locator(".site-reading > p")
    for key, chapter in CHAPTERS.items():
        follow(live, f"chapter={key}")
        expect(live.locator("h2")).to_have_text(chapter.title)
        expect(live.locator(".site-faults")).to_be_empty()
        expect(live.locator(".site-formula math")).to_be_visible()
    follow(live, "chapter=low-rank&learn_picture=camera")
    live.get_by_role("slider").press("Home")
    wanted = CHAPTERS["low-rank"].exhibit(picture="camera", r=1).reading
    expect(reading).to_have_text(wanted.replace("**", ""))
    url_holds(live, {"chapter": "low-rank", "learn_picture": "camera", "learn_r": "1"})


def test_from_a_folder_the_page_says_why_it_only_plays_recordings(site, reader):
    reader.goto((site / "live/index.html").as_uri())
    expect(reader.locator(".site-absent")).to_contain_text(re.compile("from a folder|built with"))
    skip_to_end(reader)
    reader.get_by_role("link", name="Learn").click()
    expect(reader.locator(".site-reading > p")).not_to_be_empty()


@pytest.mark.parametrize("cause", ["WebAssembly", "pyodide.asm.wasm"])
def test_without_python_the_page_says_why_and_plays_on(visitor, cause):
    if cause == "WebAssembly":
        visitor.add_init_script("delete globalThis.WebAssembly")
    else:
        visitor.context.route(f"**/{cause}", lambda route: route.abort())
    visitor.goto(LINK)
    expect(visitor.locator(".site-absent")).to_contain_text(cause)
    expect(visitor.locator("[data-run=replay]")).to_be_visible()


def test_firefox_plays_the_librarys_run(host, tmp_path):
    need(find_firefox(), "No Firefox on PATH: install it, or set FIREFOX to the browser's path.")
    with firefox(tmp_path) as tab:
        tab.goto(host + LINK)
        tab.wait_for(f"{LIVE}[data-state=done] .js-line")
        tab.evaluate("document.querySelector('.gp-cover button').click()")
        tab.wait_for("[data-playing=false]")
        verdict = tab.evaluate("document.querySelector('.gp-status').textContent")
        assert_says(verdict, solved(beta=0.3))
        assert not tab.errors


def test_a_lab_is_edited_checked_plotted_kept_and_downloaded(visitor):
    def menu(*labels):
        visitor.locator(".lm-MenuBar-itemLabel", has_text=labels[0]).click()
        visitor.locator(f".lm-Menu-itemLabel:text-is('{labels[1]}')").click()

    answer = 'check_exercise("2.2", lambda s, v: s >= v)'
    visitor.goto("jupyter/notebooks/index.html?path=2-spectral-step.ipynb")
    cell = visitor.locator(".jp-CodeCell").first
    editor = cell.locator(".cm-content")
    editor.click()
    visitor.keyboard.press("Control+End")
    visitor.keyboard.insert_text(f'\n{answer}\nlines({{"mine": [1, 2]}}, "x", "y")')
    visitor.wait_for_selector(".jp-Notebook-ExecutionIndicator[data-status=idle]")
    visitor.keyboard.press("Control+Enter")
    cell.locator(".js-plotly-plot .js-line").wait_for(state="attached")
    expect(cell).to_contain_text("Exercise 2.2 is right.")
    # Nobody saves: the notebook does that by itself.
    visitor.wait_for_function(
        """() => { const { shell, serviceManager } = jupyterapp;
        serviceManager.contents.get(shell.currentWidget.context.path, { content: true })
            .then(({ content }) => (window.kept = JSON.stringify(content)));
        return window.kept?.includes("is right"); }""",
        polling=300,
    )
    visitor.reload()
    expect(editor).to_contain_text(answer)
    with visitor.expect_download() as download:
        menu("File", "Download")
    assert download.value.path().stat().st_size < 500_000
    cells = json.loads(download.value.path().read_bytes())["cells"]
    assert any(answer in "".join(each["source"]) for each in cells)


def test_the_labs_go_home_with_a_wheel_and_no_solutions_and_licences_are_shipped(site, host):
    with zipfile.ZipFile(site / "gimspg-labs.zip") as labs:
        (wheel,) = (name for name in labs.namelist() if name.endswith(".whl"))
        for archive in (labs, zipfile.ZipFile(labs.open(wheel))):
            texts = [archive.read(name) for name in archive.namelist() if name.endswith(".ipynb")]
            assert len(texts) == 4
            assert not any(b"SOLUTION" in text or b"**Answer.**" in text for text in texts)
    licences = {path.stem: path.stat().st_size for path in site.glob("live/licences/*.txt")}
    assert {"pyodide", "python", "numpy", "plotly", "ipython"} <= licences.keys()
    assert min(licences.values()) > 0, licences
