"""Checks for your own loss, penalty or method. Each says in plain words what is wrong."""

from gimspg.testing.losses import check_loss
from gimspg.testing.methods import check_method
from gimspg.testing.penalties import check_penalty

__all__ = ["check_loss", "check_method", "check_penalty"]
