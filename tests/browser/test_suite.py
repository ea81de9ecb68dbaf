import sys

import pandas as pd
import pytest
from playwright.sync_api import expect

from benchmarks.served import served
from tests.browser import actions
from tests.browser.actions import url_holds

PLUGIN = """
import numpy as np

import gimspg
from gimspg.data import Scenario
from gimspg.experiments.suite import problems

# The whole suite would take half a minute.
problems._SCENARIOS = [Scenario(m=side, n=30, rank=2, sr=0.8) for side in (30, 40)]

@gimspg.method
def my_own_method(observed):
    yield np.nan_to_num(observed)
    raise gimspg.InputError("<b>unfinished</b>")
"""


@pytest.fixture(scope="module")
def server(browser, tmp_path_factory):
    plugin = tmp_path_factory.mktemp("plugin") / "mine.py"
    plugin.write_text(PLUGIN)
    with served([sys.executable, "-m", "gimspg", "app", "--plugin", str(plugin)]) as running:
        yield running


@pytest.mark.usefixtures("without_playback")
def test_a_lineup_with_a_plugins_method_runs_on_the_suite_and_a_loss_opens_its_race(page):
    page.goto("/compare?view=suite&lam=1&c.method=my_own_method")
    verdict = page.locator(".st-key-suite_verdict")
    expect(verdict).to_contain_text("MSPG takes the fewest SVDs on 2 of 2")
    expect(verdict).to_contain_text("my_own_method fails on 2 of 2")
    expect(page.get_by_text("Not used here: λ = 1 for GIMSPG, MSPG.")).to_be_visible()
    expect(page.locator(".st-key-profile_svds .scatterlayer .trace")).to_have_count(2)
    expect(page.locator(".st-key-profile_seconds .scatterlayer .trace")).to_have_count(3)
    runs = pd.read_csv(actions.download(page, "Runs CSV").path())
    assert len(runs) == 6
    expect(page.get_by_role("region", name="Against GIMSPG")).to_contain_text("MSPG")
    actions.meets_wcag(page)

    page.get_by_role("cell", name="raised InputError: <b>unfinished</b>").last.click()
    url_holds(page, {"m": "40", "seed": "7001", "view": None, "lam": None})
    expect(actions.player(page)).to_have_attribute("data-lanes", "3")
    # The race is run to the suite's target, and so shows the suite's own counts.
    gimspg, mspg, _ = runs.query("m == 40").svds_to_target
    actions.skip_to_end(page)
    expect(page.locator(".st-key-verdict")).to_contain_text(f"({mspg:g} against {gimspg:g})")
    page.get_by_role("link", name="Does it hold elsewhere?").click()
    expect(verdict).to_be_visible()
