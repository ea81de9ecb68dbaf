"""What a live run works on: a scenario with a known truth, or a visitor's damaged data."""

from dataclasses import dataclass

from gimspg.core.arrays import Floats
from gimspg.data.scenario import Scenario


@dataclass(frozen=True, eq=False)
class Damaged:
    """Data that already has its holes and outliers. Each instance is a subject of its own."""

    observed: Floats
    is_picture: bool
    channels: int = 1
    truth: Floats | None = None

    @property
    def shape(self) -> tuple[int, int]:
        return self.observed.shape[0], self.observed.shape[1]

    def make(self) -> tuple[Floats | None, Floats]:
        return self.truth, self.observed


Subject = Scenario | Damaged


def is_private(subject: Subject) -> bool:
    return isinstance(subject, Damaged) or subject.own is not None
