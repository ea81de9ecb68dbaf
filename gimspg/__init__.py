"""Recover a low-rank matrix from incomplete data with outliers."""

from gimspg._version import __version__
from gimspg.api import complete, iterate
from gimspg.core.errors import InputError
from gimspg.core.result import CompletionWarning, History, Record, Result, StopReason
from gimspg.registry import loss, method, penalty

__all__ = [
    "CompletionWarning",
    "History",
    "InputError",
    "Record",
    "Result",
    "StopReason",
    "__version__",
    "complete",
    "iterate",
    "loss",
    "method",
    "penalty",
]
