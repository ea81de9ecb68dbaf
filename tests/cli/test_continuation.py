"""The loop's start, continuation and diagnosis, from the command."""

import warnings

import numpy as np
import pytest

import gimspg
from gimspg.cli.main import main
from gimspg.data import Scenario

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
