"""What earlier releases pickled. Each sample holds what that release answered, too."""

import gzip
import pickle
import warnings
from pathlib import Path

import pytest
from numpy.testing import assert_allclose, assert_equal


def stored(name):
    with warnings.catch_warnings(action="ignore"):
        data = Path(__file__).with_name(f"{name}.pickle.gz").read_bytes()
        return pickle.loads(gzip.decompress(data))


def test_imputers_transform_as_they_did():
    pytest.importorskip("sklearn")
    for imputer, rows, transformed in (stored("imputer-0.2.0"), *stored("imputer-0.3.0")):
        assert_allclose(imputer.transform(rows), transformed, rtol=1e-4)


@pytest.mark.parametrize("name", ["gimspg", "accelerated", "auto", "clip", "sparse"])
def test_results_of_0_3_0_keep_every_attribute(name):
    data, expected = stored("results-0.3.0")[name]
    result = pickle.loads(data)
    for attribute in ("matrix", "rank", "model", "candidates", "summary", "held_out_error"):
        assert_equal(getattr(result, attribute), expected[attribute])
    assert_equal(result.background, expected["background"])
    assert result.warnings == expected["warnings"]
    assert (None if result.outliers is None else result.outliers.sum()) == expected["outliers"]
    assert len(result.history.to_frame()) == result.iterations + 1
    assert result.stop_message in repr(result) or not result.certificate
    assert bool(result.certificate and result.certificate.conditions) == expected["conditions"]
    if name != "clip":
        assert result.factors[0].shape[1] == result.rank
        assert result.predict(1, 2) == pytest.approx(expected["matrix"][1, 2])
