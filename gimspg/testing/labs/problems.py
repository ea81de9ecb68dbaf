"""Each student's own problems, which follow from their ID alone."""

import hashlib
from dataclasses import replace

from gimspg.core.errors import InputError
from gimspg.data.scenario import Scenario

_PROBLEMS = {
    1: Scenario(m=60, n=60, rank=2, sr=0.8, var_b=9),
    2: Scenario(m=60, n=60, rank=3, sr=0.6),
    3: Scenario(m=60, n=60, rank=3),
    4: Scenario(m=60, n=60, rank=3, sr=0.45),
}
SEEDS = 10**6
SAMPLING_STEPS = 21
"""Lab 4 sees up to 20 points more of the matrix, so that the best inertia differs by student."""


def lab_problem(lab: int, student: str = "") -> Scenario:
    """The problem that a student works on in a lab.

    Parameters
    ----------
    lab : int
        From 1 to 4.
    student : str, optional
        Their ID, in which case and surrounding spaces do not count. Without one the seed is 0.

    Returns
    -------
    Scenario
        The same on every machine.

    Examples
    --------
    >>> from gimspg.testing import lab_problem
    >>> lab_problem(4, "s1234567") == lab_problem(4, " S1234567") != lab_problem(4, "s1234568")
    True
    """
    if lab not in _PROBLEMS:
        raise InputError(f"There is no lab {lab!r}. They are 1 to {len(_PROBLEMS)}.")
    name = str(student).strip().casefold()
    seed = int.from_bytes(hashlib.sha256(name.encode()).digest()) % SEEDS if name else 0
    problem = replace(_PROBLEMS[lab], seed=seed)
    if lab == 4:
        return replace(problem, sr=round(problem.sr + seed % SAMPLING_STEPS / 100, 2))
    return problem
