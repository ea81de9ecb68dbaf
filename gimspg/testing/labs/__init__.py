"""The checks of the labs' exercises. Each knows the usual mistakes, and names the one it sees."""

import warnings
from collections.abc import Callable
from typing import Any

import numpy as np

from gimspg.core.errors import InputError
from gimspg.testing.labs import algorithm, inertia, prediction, smoothing, spectral_step
from gimspg.testing.labs.problems import lab_problem

CHECKS: dict[str, Callable[..., None]] = {
    **smoothing.CHECKS,
    **spectral_step.CHECKS,
    **algorithm.CHECKS,
    "4.1": inertia.rising_rule,
    "4.2": inertia.reckless_alpha,
    "4.3": inertia.descends,
    "4.4": inertia.contender,
    "4.5": prediction.mode_rate,
    "4.6": prediction.best_alpha,
}
ON_OWN_PROBLEM = ("4.2", "4.4", "4.6")
"""These ask for a value, which is tried on the student's problem. The rest hold for any data."""


def check_exercise(number: str, answer: Any, student: str = "") -> None:
    """Check an answer to an exercise of the labs, and print that it is right.

    Parameters
    ----------
    number : str
        The exercise, such as ``"2.3"``.
    answer : object
        The function, class or value that the exercise asks for.
    student : str, optional
        The ID that was given to `lab_problem`, for an exercise about that problem.

    Raises
    ------
    AssertionError
        If the answer is wrong. The message names the mistake, if it is a usual one.

    Examples
    --------
    >>> from gimspg.testing import check_exercise
    >>> check_exercise("2.2", lambda s, v: s >= v)
    Exercise 2.2 is right.
    """
    if str(number) not in CHECKS:
        raise InputError(f"There is no exercise {number!r}. They are {', '.join(CHECKS)}.")
    problem = [lab_problem(4, student)] if str(number) in ON_OWN_PROBLEM else []
    try:
        if answer is ...:
            raise NotImplementedError
        with np.errstate(all="ignore"), warnings.catch_warnings(action="ignore"):
            CHECKS[str(number)](answer, *problem)
    except NotImplementedError:
        raise AssertionError(f"Exercise {number} is still blank.") from None
    except (AssertionError, InputError) as fault:
        raise AssertionError(f"Exercise {number}: {fault}") from None
    print(f"Exercise {number} is right.")
