"""The library needs NumPy and the formula evaluator, and leaves the repair wing unloaded."""

import json
import subprocess
import sys

import pytest

MISSING = "scipy psutil threadpoolctl joblib pandas numba plotly streamlit PIL skimage cloudpickle"
PROGRAM = f"""
import json, sys
sys.modules.update(dict.fromkeys({MISSING.split()}))
import numpy as np
import gimspg
from gimspg.core.spectral.gram import WORTH_SCIPY

rng = np.random.default_rng(0)
errors = {{}}
for method, side, settings in [
    ("gimspg", 60, {{}}),
    ("accelerated", 60, {{}}),
    ("accelerated", WORTH_SCIPY, {{"svd": "gram"}}),
]:
    truth = rng.standard_normal((side, 3)) @ rng.standard_normal((3, side))
    observed = np.where(rng.random(truth.shape) < 0.7, truth, np.nan)
    result = gimspg.complete(observed, method, **settings)
    errors[f"{{method}} {{side}}"] = float(np.abs(result.matrix - truth).mean())
ours = {{name: module for name, module in sys.modules.items() if name.startswith("gimspg")}}
lines = {{name: len(open(m.__file__, encoding="utf-8").readlines()) for name, m in ours.items()}}
print(json.dumps({{"errors": errors, "lines": lines}}))
"""


@pytest.fixture(scope="module")
def alone():
    done = subprocess.run([sys.executable, "-c", PROGRAM], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout)


def test_the_library_recovers_a_matrix_with_numpy_alone(alone):
    assert len(alone["errors"]) == 3
    assert max(alone["errors"].values()) < 0.02, alone["errors"]


def test_the_library_loads_little_and_nothing_of_the_wing(alone):
    assert sum(alone["lines"].values()) < 8000
    assert not [name for name in alone["lines"] if name.startswith("gimspg.repair")]
