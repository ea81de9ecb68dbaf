"""The setting that holds a loss or a penalty: a registered name, or a user's own object."""

from collections.abc import Hashable
from dataclasses import dataclass
from typing import Any

from gimspg.core.errors import InputError
from gimspg.core.settings import Setting
from gimspg.parts.losses import LOSSES, UsersLoss
from gimspg.parts.penalties import PENALTIES, UsersPenalty


@dataclass(frozen=True)
class PartSetting(Setting):
    kind: type = str
    signatures: tuple[str, ...] = ()
    """The methods that a user's object must have."""
    wrapper: type = object

    def checked(self, name: str, value: Any) -> Any:
        if self.in_range(value):
            return value
        part = value() if isinstance(value, type) else value
        if not all(callable(getattr(part, call.split("(")[0], None)) for call in self.signatures):
            raise InputError(
                f"{name} must be {self.allowed}, or an object with "
                f"{' and '.join(self.signatures)}, not {value!r}."
            )
        # Settings are cache keys, and a plain dataclass has no hash.
        return part if isinstance(part, Hashable) else self.wrapper(part)


LOSS = PartSetting(
    "l1",
    "Loss",
    "What a misfit costs. The squared loss is outside the paper's theory.",
    choices=LOSSES.keys(),
    signatures=("value(r, mu)", "gradient(r, mu)"),
    wrapper=UsersLoss,
)
PENALTY = PartSetting(
    "capped-l1",
    "Penalty",
    "What a singular value costs. The paper's is capped ℓ1.",
    choices=PENALTIES.keys(),
    signatures=("value(s, v)", "slope(s, v)"),
    wrapper=UsersPenalty,
)
