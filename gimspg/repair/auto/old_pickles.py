"""Lets an imputer pickled by an earlier release find its parts under the names they had then."""

import sys
from importlib import import_module
from types import ModuleType

_MIXTURE = (
    "blocks",
    "ensemble",
    "kernel",
    "margins",
    "neighbours",
    "screening",
    "student",
    "table",
)
_MODULES = {
    # Release 0.2.0.
    "models.units": "numerics.units",
    **{f"models.mixture.{name}": f"kinds.table.mixture.{name}" for name in _MIXTURE},
    # Release 0.3.0.
    "numerics.units": "numerics.units",
    **{f"kinds.table.mixture.{name}": f"kinds.table.mixture.{name}" for name in _MIXTURE},
}
"""Each module's old place under `gimspg.auto`, and its place under `gimspg.repair.auto`."""
_CLASSES = {"Kernel": "KernelRegression"}


def register_old_names() -> None:
    for old, new in _MODULES.items():
        present = vars(import_module(f"gimspg.repair.auto.{new}"))
        alias = ModuleType(f"gimspg.auto.{old}")
        vars(alias).update({name: x for name, x in present.items() if isinstance(x, type)})
        vars(alias).update({was: present[now] for was, now in _CLASSES.items() if now in present})
        sys.modules[alias.__name__] = alias
