"""Generators, noise, sample images, and reading and writing files."""

from gimspg.data.scenario import OwnTruth, Scenario

__all__ = ["OwnTruth", "Scenario"]
