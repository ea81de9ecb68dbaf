"""Several methods on many problems, judged by Dolan and Moré's performance profiles."""

from gimspg.experiments.suite.run import benchmark

__all__ = ["benchmark"]
