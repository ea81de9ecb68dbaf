"""Sweeps, tuning, comparisons, the suites of problems and the tables of the paper.

The public functions load on first use, so that the player can import a module of this package
where there is nothing but NumPy.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from gimspg.experiments.phases import phase_diagram
    from gimspg.experiments.suite.intervals import paired_intervals
    from gimspg.experiments.suite.run import benchmark
    from gimspg.experiments.sweeps import sweep
    from gimspg.experiments.tuning import tune

_MODULES = {
    "benchmark": "suite.run",
    "paired_intervals": "suite.intervals",
    "phase_diagram": "phases",
    "sweep": "sweeps",
    "tune": "tuning",
}
__all__ = ["benchmark", "paired_intervals", "phase_diagram", "sweep", "tune"]


def __getattr__(name: str) -> Any:
    if name not in _MODULES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_MODULES[name]}"), name)


def __dir__() -> list[str]:
    return [*globals(), *__all__]
