"""Every page under every control's extremes, and under links that make no sense."""

import json
import re
from urllib.parse import parse_qsl

import numpy as np
import pytest
from skimage.measure import points_in_poly

from gimspg.core.assumptions import assumption_4_holds
from gimspg.core.locations import APP_ROOT
from gimspg.lessons.course import CHAPTERS
from gimspg.player.links import reading
from gimspg.player.links.link import Link, changed
from gimspg.ui.controls import choices, navigation, url
from gimspg.ui.tune.overlays import allowed_region
from gimspg.ui.tune.plan import METRICS, PRESETS

SMALL = {"m": 20, "n": 20, "rank": 2, "points": 3}
VIEWS = [
    ("explore", SMALL),
    ("explore", SMALL | {"present": True, "show": "method,alpha,h,c"}),
    ("explore", {"data": "mri", "max_iter": 2}),
    ("compare", SMALL | {"seeds": 2, "c.method": "svt"}),
    *[("tune", SMALL | {"sweep": preset}) for preset in PRESETS],
    ("tune", SMALL | {"step": "fixed"}),
    *[("learn", {"chapter": chapter}) for chapter in CHAPTERS],
    ("your_data", {}),
    ("paper", {}),
]
TRIED = set()
NONSENSE = ["nan", "inf", "-1", "1e999", "1e-320", "9" * 400, "", "<b>x</b>", "0", "1000000"]


@pytest.fixture
def offered(monkeypatch):
    """Gathers, as a page draws, each URL parameter it reads and the values at its ends."""
    found, read = {}, Link.read

    def spy(link, name, spec):
        if spec.choices or spec.kind is bool:
            found[name] = spec.choices or (True, False)
        else:
            inside = (spec.low + 1e-30, spec.high * (1 - 1e-9))
            found[name] = inside if spec.exclusive else (spec.low, spec.high)
        return read(link, name, spec)

    monkeypatch.setattr(Link, "read", spy)
    return found


def rerun(app, params):
    app.query_params.clear()
    app.query_params.update(changed({}, params))
    app.session_state.more_settings = app.session_state.own_rule = True
    assert not app.run().exception, params
    assert app.get("page_link"), "the page did not render"


@pytest.mark.parametrize(("page", "params"), VIEWS)
def test_no_exception_at_either_end_of_any_control(open_page, offered, page, params):
    app = open_page(page, **params)
    rerun(app, params)
    for name, values in dict(offered).items():
        for value in list(values):
            if (page, name, value) not in TRIED or name.startswith("learn_"):
                TRIED.add((page, name, value))
                rerun(app, params | {name: value})


@pytest.mark.parametrize(
    ("page", "params"),
    [
        *[("tune", {"sweep": preset, "cell": "1,1"}) for preset in PRESETS],
        *[("tune", {"colour": metric, "target": 1e-9}) for metric in METRICS],
        ("tune", {"alpha_from": 2, "alpha_to": 2}),
        ("tune", {"step": "longest", "mu0": 1e30}),
        ("tune", {"sweep": "custom", "x": "h", "y": "none", "seeds": 2, "alpha": 2}),
        ("tune", {"sweep": "custom", "x": "beta", "y": "alpha", "step": "fixed", "h": 0.5}),
        ("tune", {"method": "accelerated", "sweep": "penalty", "penalty": "log", "max_iter": 5}),
        ("tune", {"sweep": "custom", "x": "alpha", "y": "none", "alpha": "0.5", "beta": "alpha"}),
        ("tune", {"h": "c/(3-k) where c=1"}),
        ("compare", {"alpha": 2, "b.h": 1e-9}),
        ("compare", {"alpha": 2, "seeds": 3, "axis": "seconds", "c.method": "vbmfl1"}),
        ("compare", {"sr": 1, "var_a": 0, "var_b": 0, "seeds": 2, "axis": "svds"}),
    ],
)
def test_finished_work_is_shown_with_its_table(open_page, finish_work, page, params):
    app = open_page(page, **SMALL, **params)
    for _ in range(4):
        if app.get("progress") or not app.get("download_button"):
            finish_work()
            assert not app.run().exception
    assert [button.label for button in app.get("download_button")] == ["Table CSV"]
    assert not app.get("progress")


@pytest.mark.parametrize("page", navigation.TITLES)
def test_nonsense_in_a_link_falls_back(open_page, offered, page):
    app = open_page(page, **SMALL)
    for text in NONSENSE:
        rerun(app, dict.fromkeys([*offered, "cell", "show"], text))


def test_a_link_cannot_ask_for_unbounded_work(at_url):
    at_url({"m": 10**6, "n": 10**6, "max_iter": 10**9, "g.method": "svt", "beta": "x"})
    scenario, solver = choices.scenario(), choices.solver()
    assert (scenario.shape, solver.max_iter, solver.inertia.beta) == ((100, 100), 1000, 0.4)
    assert set(url.rejected()) == {"m", "n", "max_iter"}
    assert list(reading.lane(url.current()).faults) == ["beta"]
    assert len(choices.active_lanes()) == 2


def test_a_sweep_too_large_is_refused_with_its_cost(open_page):
    app = open_page("tune", data="ruler", points=21, seeds=10)
    assert "runs, estimated at" in app.warning[0].value
    assert not app.get("progress")


def test_lambda_and_v_follow_the_data_until_taken_over(open_page):
    def shown():
        mounted = (json.loads(each.proto.json) for each in app.get("bidi_component"))
        return [data["value"] for data in mounted if data.get("param") in ("lam", "v")]

    app = open_page("explore", data="gaussian")
    first = shown()
    app.slider("control:rank").set_value(20).run()
    assert shown()[1] > first[1]
    app.query_params["v"] = "20"
    app.run()
    app.slider("control:rank").set_value(5).run()
    assert shown()[1] == 20
    app.button("way_back:").click().run()
    assert shown() == first
    assert list(app.query_params) == ["data"]


def test_the_other_lanes_share_the_model_but_not_the_step(at_url):
    at_url({"lam": 300, "v": 25, "h": 9, "c.method": "gimspg", "c.v": 10})
    first, second, third = map(choices.solver, choices.active_lanes())
    assert (second.lam, second.v, third.lam, third.v) == (300, 25, 300, 10)
    assert (first.h, second.h, third.h) == (9, pytest.approx(1 / 0.98), None)


def test_a_link_to_an_upload_says_that_the_file_is_needed(open_page):
    assert "the file is needed" in open_page("explore", data="own").warning[0].value


@pytest.mark.parametrize("h", [1.3, 1.78, 2.5, 5])
def test_the_outline_on_the_map_is_assumption_4s_region(h):
    points = np.random.default_rng(0).uniform(0, [0.5, 1], (3000, 2))
    holds = [assumption_4_holds(alpha, beta, h, 0.9) for alpha, beta in points]
    assert any(holds)
    assert points_in_poly(points, np.transpose(allowed_region(0.9, h))).tolist() == holds


@pytest.mark.parametrize(
    "link",
    [
        link
        for page in sorted(APP_ROOT.glob("docs/*.md"))
        for link in re.findall(r"^/\w*\?\S+$", page.read_text("utf-8"), re.M)
    ],
)
def test_the_manuals_links_use_only_parameters_that_the_page_takes(open_page, offered, link):
    page, query = link[1:].split("?")
    params = dict(parse_qsl(query))
    app = open_page(page or "explore", **params)
    assert not app.exception
    assert not app.session_state.url_rejected
    assert params.keys() <= offered.keys() | {"show", "enlarge"}
