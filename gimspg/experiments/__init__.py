"""Sweeps, comparisons and the tables of the paper."""

from gimspg.experiments.sweeps import sweep

__all__ = ["sweep"]
