import numpy as np
import pyarrow as pa
import pytest

from gimspg.ui.server.footprint import footprint
from gimspg.ui.server.upload import File, Upload


def test_everything_that_an_upload_holds_is_counted_once():
    content, matrix = bytes(10**6), np.ones((500, 500))
    cells = pa.array(["x" * 96] * 10**4)
    upload = Upload(File("a.npy", content))
    upload.answers = {"again": content, "made": (matrix, matrix.T[:5], cells), "loop": upload}
    assert footprint(upload) == pytest.approx(4 * 10**6, rel=0.01)


def test_a_long_list_is_judged_by_a_sample():
    assert footprint([bytes(1000) for _ in range(5000)]) == pytest.approx(5 * 10**6, rel=0.05)
