"""The loop's start, continuation and diagnosis, from the command."""

import gzip
import warnings
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import scipy.io
from scipy import sparse

import gimspg
from gimspg.cli.main import main
from gimspg.core.factored import Factored
from gimspg.core.problem import Problem
from gimspg.data import Scenario

HARD = Path(__file__).with_name("hard")
TRUTH, OBSERVED = Scenario(m=60, n=50, rank=3, offset=293, c=0).make()


@pytest.fixture
def complete(tmp_path, capsys, monkeypatch):
    monkeypatch.chdir(tmp_path)
    np.savetxt("in.csv", OBSERVED, delimiter=",")

    def run(*flags, status=0):
        assert main(["complete", "in.csv", "-o", "out.csv", "--method", "gimspg", *flags]) == status
        return capsys.readouterr().err

    return run


def error():
    return np.sqrt(np.mean((np.loadtxt("out.csv", delimiter=",") - TRUTH) ** 2))


def test_a_miss_gets_the_librarys_diagnosis_and_its_remedy_works(complete):
    with warnings.catch_warnings(action="ignore"):
        diagnosis = gimspg.complete(OBSERVED, "gimspg").warnings
    warned = complete()
    assert diagnosis and all(text in warned for text in diagnosis) and error() > 0.1
    assert complete("--continuation", "--x0", "zero") == "" and error() < 0.02


def test_a_file_is_a_warm_start(complete):
    np.savetxt("start.csv", TRUTH, delimiter=",")
    complete("--x0", "start.csv", "--max-iter", "1", "--v", "1", "--lam", "1", "--mu0", "0.01")
    assert error() < 0.02
    assert "has holes" in complete("--x0", "in.csv", status=1)
    assert "observed, zero or a file" in complete("--x0", "zeros", status=1)
    np.savetxt("start.csv", TRUTH[:5], delimiter=",")
    assert "shape" in complete("--x0", "start.csv", status=1)


@pytest.mark.parametrize(("name", "offset"), [("block", 0), ("offset", 293), ("one_outlier", 0)])
def test_hard_tables_are_recovered_or_else_warned_of(complete, name, offset):
    Path("in.csv").write_bytes(gzip.decompress((HARD / f"{name}.csv.gz").read_bytes()))
    holes = np.isnan(np.genfromtxt("in.csv", delimiter=","))
    truth = np.loadtxt(HARD / "truth.csv.gz", delimiter=",") + offset

    def error_in_holes():
        return np.sqrt(np.mean((np.loadtxt("out.csv", delimiter=",") - truth)[holes] ** 2))

    assert "continuation" not in complete("--method", "accelerated")
    assert error_in_holes() < 0.01
    is_warned = "continuation" in complete()
    assert is_warned == (error_in_holes() > 0.01) == (name != "block")


@pytest.mark.parametrize(
    ("source", "flags"),
    [
        ("in.mtx", ["--method", "accelerated"]),
        ("long.csv", ["--method", "gimspg", "--continuation"]),
    ],
)
def test_sparse_files_stay_as_factors(tmp_path, monkeypatch, source, flags):
    monkeypatch.chdir(tmp_path)
    truth, observed = Scenario(m=150, n=120, rank=2, sr=0.2, c=0).make()
    rows, columns = np.nonzero(~np.isnan(observed))
    values = observed[rows, columns]
    scipy.io.mmwrite("in.mtx", sparse.coo_array((values, (rows, columns)), truth.shape))
    lines = {"user": rows + 1, "item": columns + 1, "rating": values}
    pd.DataFrame(lines).to_csv("long.csv", index=False)
    Path("pairs.csv").write_text("user,item\n1,2\n150,120\n7,9\n")
    for owner, name in (Factored, "__array__"), (Problem, "with_holes"), (Problem, "spread"):
        monkeypatch.setattr(owner, name, None)

    def written(*output):
        assert main(["complete", source, "-o", "out.csv", *flags, *output]) == 0
        i, j, estimates = pd.read_csv("out.csv").to_numpy().T
        return i.astype(int) - 1, j.astype(int) - 1, estimates

    i, j, estimates = written("--pairs", "pairs.csv")
    np.testing.assert_allclose(estimates, truth[[0, 149, 6], [1, 119, 8]], atol=0.05)
    i, j, _ = written("--top", "1")
    best = np.where(np.isnan(observed), truth, -np.inf).max(axis=1)
    np.testing.assert_allclose(truth[i, j], best[i], atol=0.05)
    assert len(set(i)) == 150
