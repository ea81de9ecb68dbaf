"""With every setting given, each released method still takes the steps that it took.

Each `iterates-VERSION.json` is that release's own output for these settings, and is never edited.
"""

import json
from pathlib import Path

import numpy as np
import pytest

import gimspg
from gimspg.data import Scenario

SCENARIO = Scenario(m=30, n=24, rank=3, sr=0.7)
STORED = [
    case
    for path in sorted(Path(__file__).parent.glob("iterates-*.json"))
    for case in json.loads(path.read_text())
]


@pytest.mark.parametrize("case", STORED, ids=lambda case: case["name"])
def test_the_iterates_are_those_of_the_release(case):
    run = gimspg.iterate(SCENARIO.make().observed, case["method"], **case["settings"])
    probe = np.cos(np.arange(30 * 24))
    found = [matrix.ravel() @ probe for matrix, _ in run]
    np.testing.assert_allclose(found, case["probes"], rtol=0, atol=1e-8)
