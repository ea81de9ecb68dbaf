"""A user's own methods and parts reach every worker, from a plugin or from a script."""

import importlib
import sys

import numpy as np
import pandas as pd
import pytest

import gimspg
from gimspg import plugins
from gimspg.cli.main import main
from gimspg.data import Scenario
from gimspg.experiments import benchmark, sweep
from gimspg.experiments.suite import problems, run
from gimspg.experiments.workers import worker_processes
from gimspg.parts.penalties import PENALTIES
from gimspg.registry import METHODS

SMALL = Scenario(m=30, n=30, rank=2, sr=0.8, c=0)
# The lock and the cached function could not be sent by value.
PLUGIN = """
from __future__ import annotations

import dataclasses, functools, threading

import numpy as np

import gimspg

LOCK = threading.Lock()

@functools.cache
def two():
    return 2

@gimspg.method
def truncated(observed):
    x = np.nan_to_num(observed)
    for svds in range(1, 100):
        with LOCK:
            u, s, vt = np.linalg.svd(np.where(np.isnan(observed), x, observed))
        x = u[:, : two()] * s[: two()] @ vt[: two()]
        yield x, svds

@gimspg.penalty
@dataclasses.dataclass
class Cap:
    height: float = 1.0

    def value(self, s, v):
        return self.height * np.minimum(s / v, 1)

    def slope(self, s, v):
        return self.height * (s < v) / v
"""


@pytest.fixture(autouse=True)
def forget_what_was_registered(monkeypatch):
    monkeypatch.setattr(sys, "path", [*sys.path])
    before = [(known, dict(known)) for known in (METHODS, PENALTIES, plugins._LOADED)]
    before.append((plugins._HELPERS.sources, {}))
    yield
    for known, content in before:
        known.clear()
        known.update(content)


@pytest.fixture
def plugin(tmp_path):
    (tmp_path / "mine.py").write_text(PLUGIN)
    return tmp_path / "mine.py"


def test_the_command_runs_a_plugin_on_its_workers(plugin, tmp_path, monkeypatch):
    monkeypatch.setattr(run, "suite", lambda *_: problems.named([SMALL]))
    flags = ["--plugin", str(plugin), "--workers", "2", "-o", str(tmp_path)]
    assert main(["benchmark", "--methods", "truncated", "mspg:penalty=cap", *flags]) == 0
    runs = pd.read_csv(tmp_path / "runs.csv")
    assert runs.method.tolist() == ["truncated", "mspg"]
    assert np.isfinite(runs.svds_ratio).all()


def test_a_dask_worker_runs_the_code_as_it_is_now_and_needs_no_file(tmp_path):
    distributed = pytest.importorskip("distributed")
    methods = ["truncated", ("mspg", {"penalty": "cap"})]
    plugin, helper = tmp_path / "mine.py", tmp_path / "my_parts" / "rank.py"
    helper.parent.mkdir()

    def errors(steps, rank):
        source = PLUGIN.replace("range(1, 100)", f"range(1, {steps})")
        plugin.write_text(source.replace("return 2", "from my_parts.rank import R; return R"))
        helper.write_text(f"R = {rank}")
        plugins.load(plugin)
        plugin.unlink()
        helper.unlink()
        there = benchmark(methods, [SMALL], scheduler=cluster.scheduler_address).rmse.tolist()
        assert there == benchmark(methods, [SMALL]).rmse.tolist()
        return there

    with distributed.LocalCluster(
        n_workers=1, threads_per_worker=2, host="127.0.0.1", dashboard_address="127.0.0.1:0"
    ) as cluster:
        first, edited, restored, helped = errors(9, 2), errors(3, 2), errors(9, 2), errors(9, 1)
    assert np.isfinite(first).all()
    assert edited != first == restored != helped


def test_a_worker_gets_the_edited_module_of_a_script(tmp_path, monkeypatch):
    monkeypatch.setattr(sys.modules["__main__"], "__file__", str(tmp_path / "script.py"), False)
    monkeypatch.syspath_prepend(tmp_path)
    for alpha in (0.1, 0.25):
        (tmp_path / "my_rule.py").write_text(f"def alpha(state): return {alpha}")
        monkeypatch.delitem(sys.modules, "my_rule", raising=False)
        rule = importlib.import_module("my_rule").alpha
        with worker_processes():
            there = sweep({"beta": [0, 0.3]}, SMALL, alpha=rule, h=1, workers=2)
        here = sweep({"beta": [0, 0.3]}, SMALL, alpha=alpha, h=1)
        assert there.rmse.tolist() == here.rmse.tolist()


def test_functions_and_objects_of_a_script_reach_the_workers():
    @gimspg.penalty
    class Gentle:
        def value(self, s, v):
            return 1 - np.exp(-s / v)

        def slope(self, s, v):
            return np.exp(-s / v) / v

    settings = {"method": "accelerated", "alpha": lambda state: 0.1, "penalty": "gentle"}
    here = sweep({"beta": [0, 0.3]}, SMALL, **settings)
    shared = {"penalty": Gentle()}
    with worker_processes():
        there = sweep({"beta": [0, 0.3]}, SMALL, workers=2, **settings)
        runs = benchmark([("mspg", shared), ("gimspg", shared)], [SMALL], workers=2)
    pd.testing.assert_frame_equal(here.drop(columns="seconds"), there.drop(columns="seconds"))
    assert runs.solved.all()


@pytest.mark.parametrize(
    ("source", "message"),
    [
        (None, "Cannot read the plugin"),
        ("def f(:", "SyntaxError"),
        ("\nimport no_such_library", "line 2: ModuleNotFoundError"),
        ("raise SystemExit", "line 1: SystemExit"),
        ("import gimspg\n@gimspg.method\ndef mspg(x): yield x", "already a method called 'mspg'"),
    ],
)
def test_a_broken_plugin_gets_one_line(source, message, tmp_path, capsys):
    if source:
        (tmp_path / "broken.py").write_text(source)
    assert main(["app", "--plugin", str(tmp_path / "broken.py")]) == 1
    [line] = capsys.readouterr().err.splitlines()
    assert "broken.py" in line
    assert message in line


def test_a_bug_in_a_plugins_method_keeps_its_traceback(tmp_path):
    source = "import gimspg\n@gimspg.method\ndef faulty(x):\n    yield x.reshape(7)"
    (tmp_path / "faulty.py").write_text(source)
    np.save(tmp_path / "x.npy", np.where(np.eye(6), np.nan, 1))
    flags = ["--plugin", str(tmp_path / "faulty.py"), "--method", "faulty"]
    with pytest.raises(ValueError, match="cannot reshape"):
        main(["complete", str(tmp_path / "x.npy"), "-o", str(tmp_path / "y.npy"), *flags])
