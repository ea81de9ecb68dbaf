import os

import pytest

# Before NumPy loads: small matrices run faster on one thread, and tests run side by side.
for variable in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"):
    os.environ.setdefault(variable, "1")

# Much work on few library calls. The rest are the quick tests, which reach every dependency.
SLOW = (
    "tests/auto/",
    "tests/browser/",
    "tests/cli/test_awkward_files.py",
    "tests/cli/test_ordinary_tables.py",
    "tests/experiments/test_reproduce.py",
    "tests/lessons/test_claims.py",
    "tests/solvers/test_baselines.py",
    "tests/solvers/test_continuation.py",
    "tests/solvers/test_diagnosis.py",
    "tests/solvers/test_own_parts.py",
    "tests/solvers/test_sources.py",
    "tests/solvers/test_suggest.py",
    "tests/test_docs.py",
    "tests/test_labs.py",
    "tests/test_sklearn.py::test_clearly_beats_the_mean",
    "tests/theory/",
    "tests/ui/test_lessons.py",
    "tests/ui/test_pages.py::test_finished_work_is_shown",
    "tests/ui/test_pages.py::test_no_exception_at_either_end",
    "tests/ui/test_pages.py::test_nonsense_in_a_link",
    "tests/ui/test_recording.py::test_any_setting",
)


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    for item in items:
        if item.nodeid.startswith(SLOW):
            item.add_marker(pytest.mark.slow)


def pytest_make_parametrize_id(val, argname):
    # Workers must collect the same names, and a file's bytes can hold the time it was made.
    return argname if isinstance(val, bytes) else None
