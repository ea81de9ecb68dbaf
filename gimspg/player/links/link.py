"""A link's parameters: text by name, read against the settings that they stand for."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from gimspg.core.errors import InputError
from gimspg.core.settings import Setting

Params = dict[str, str]
Changes = dict[str, Any]
"""New values by parameter. None takes a parameter out."""

LONGEST_VALUE = 1000
"""Well above the longest formula, so that one too long can be shown in its box and shortened."""
VIEW_PARAMS = ("present", "show", "enlarge", "outliers", "errors", "gap", "fan")
"""These change how a run is looked at, and not the run."""
DEFAULTS = {"data": "gaussian"}
"""Every setting at its default, for a page where a bare address means something else."""


@dataclass(frozen=True)
class Link:
    params: Params
    rejected: dict[str, str] = field(default_factory=dict)
    """The parameters that have fallen back to their defaults, with what each allows."""

    def read(self, name: str, spec: Setting) -> Any:
        """The parameter's value, or the default if it is absent or not one that `spec` allows."""
        if (text := self.params.get(name)) is None:
            return spec.default
        try:
            return spec.parse(text)
        except InputError:
            # A rule's fault is told at length, beside its box.
            if not spec.is_rule:
                self.reject(name, spec)
            return spec.default

    def reject(self, name: str, spec: Setting) -> None:
        self.rejected[name] = spec.allowed + " or a valid formula" * spec.is_rule


def changed(current: Mapping[str, str], changes: Mapping[str, Any]) -> Params:
    merged = {**current, **changes}
    return {name: _cut(as_text(value)) for name, value in merged.items() if value is not None}


def as_text(value: Any) -> str:
    if isinstance(value, bool):
        return str(int(value))
    return repr(float(value)).removesuffix(".0") if isinstance(value, float) else str(value)


def _cut(text: str) -> str:
    """The ellipsis keeps what is left from passing for a value."""
    return text if len(text) <= LONGEST_VALUE else text[: LONGEST_VALUE - 1] + "…"
