"""The chapters in order, and which of them a link opens."""

from collections.abc import Mapping

from gimspg.lessons.appendix import losses, patches, penalties, theorems
from gimspg.lessons.chapters import (
    continuation,
    guard,
    iteration,
    low_rank,
    matrix,
    outliers,
    penalty,
    problem,
    proved_inertia,
    prox,
    roots,
    smoothing,
    valley,
)

PARTS = {
    "Problem": {"problem": problem.CHAPTER, "low-rank": low_rank.CHAPTER},
    "Loss": {"outliers": outliers.CHAPTER, "smoothing": smoothing.CHAPTER},
    "Penalty": {"penalty": penalty.CHAPTER, "prox": prox.CHAPTER},
    "Step": {"iteration": iteration.CHAPTER},
    "Inertia": {
        "valley": valley.CHAPTER,
        "roots": roots.CHAPTER,
        "matrix": matrix.CHAPTER,
        "proved-inertia": proved_inertia.CHAPTER,
    },
    "Beyond": {"guard": guard.CHAPTER, "continuation": continuation.CHAPTER},
    "Appendix": {
        "theorems": theorems.CHAPTER,
        "losses": losses.CHAPTER,
        "penalties": penalties.CHAPTER,
        "patches": patches.CHAPTER,
    },
}
"""Each part's chapters, by their names in a link."""
CHAPTERS = {key: chapter for part in PARTS.values() for key, chapter in part.items()}
FIRST = next(iter(CHAPTERS))

NUMBERED = {
    "1": "low-rank",
    "2": "outliers",
    "3": "penalty",
    "4": "smoothing",
    "5": "valley",
    "6": "iteration",
    "7": "theorems",
    "8": "patches",
}
"""Links may also name a chapter by one of these numbers."""
SECOND_VIEWS = {
    "2": ("learn_outliers", "runs", "losses"),
    "3": ("learn_penalties", "runs", "penalties"),
    "5": ("learn_inertia", "race", "guard"),
}
"""With this parameter at this value, a number stands for another chapter."""


def opened_by(params: Mapping[str, str]) -> str:
    """The key of the chapter that a link opens. One that names none opens the first."""
    asked = params.get("chapter", FIRST)
    if (view := SECOND_VIEWS.get(asked)) and params.get(view[0]) == view[1]:
        return view[2]
    return asked if asked in CHAPTERS else NUMBERED.get(asked, FIRST)
