"""The automatic mode: a few models for each kind of data, chosen among by cross-validation.

It is ours, and outside the paper's proof. Only two of its models take GIMSPG's step: the shrunk
spectrum and the least rank.
"""

from gimspg.repair.auto.solver import Auto

__all__ = ["Auto"]
