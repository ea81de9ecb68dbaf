"""Checks for your own loss, penalty, method or exercise. Each says what is wrong."""

from gimspg.testing.labs import check_exercise
from gimspg.testing.labs.problems import lab_problem
from gimspg.testing.losses import check_loss
from gimspg.testing.methods import check_method
from gimspg.testing.penalties import check_penalty

__all__ = ["check_exercise", "check_loss", "check_method", "check_penalty", "lab_problem"]
