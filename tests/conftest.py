import os

# Before NumPy loads: small matrices run faster on one thread, and tests run side by side.
for variable in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"):
    os.environ.setdefault(variable, "1")


def pytest_make_parametrize_id(val, argname):
    # Workers must collect the same names, and a file's bytes can hold the time it was made.
    return argname if isinstance(val, bytes) else None
