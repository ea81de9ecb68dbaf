"""The checks of the labs' exercises. Each knows the usual mistakes, and names the one it sees."""

import warnings
from typing import Any

import numpy as np

from gimspg.testing.labs import algorithm, inertia, smoothing, spectral_step

CHECKS = smoothing.CHECKS | spectral_step.CHECKS | algorithm.CHECKS | inertia.CHECKS


def check_exercise(number: str, answer: Any) -> None:
    """Check an answer to an exercise of the labs, and print that it is right.

    Parameters
    ----------
    number : str
        The exercise, such as ``"2.3"``.
    answer : object
        The function, class or value that the exercise asks for.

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
        raise ValueError(f"There is no exercise {number!r}. They are {', '.join(CHECKS)}.")
    try:
        if answer is ...:
            raise NotImplementedError
        with np.errstate(all="ignore"), warnings.catch_warnings(action="ignore"):
            CHECKS[str(number)](answer)
    except NotImplementedError:
        raise AssertionError(f"Exercise {number} is still blank.") from None
    except AssertionError as fault:
        raise AssertionError(f"Exercise {number}: {fault}") from None
    print(f"Exercise {number} is right.")
