"""Sweeps, comparisons, the suite of problems and the tables of the paper."""

from gimspg.experiments.suite import benchmark
from gimspg.experiments.sweeps import sweep

__all__ = ["benchmark", "sweep"]
