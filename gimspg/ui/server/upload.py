"""A visitor's file and what has been made of it. It lives in their session and nowhere else."""

from collections.abc import Callable
from dataclasses import dataclass, field
from itertools import count
from typing import Any, NamedTuple, TypeVar

from gimspg.ui.server import uploads

T = TypeVar("T")


class File(NamedTuple):
    name: str
    content: bytes


class Stroke(NamedTuple):
    """A line drawn on the picture, in shares of its width and height."""

    width: float
    points: tuple[tuple[float, float], ...]


@dataclass
class Upload:
    file: File | None = None
    mask: File | None = None
    strokes: tuple[Stroke, ...] = ()
    pairs: File | None = None
    sample: str | None = None
    answers: dict[str, Any] = field(default_factory=dict)
    """The page's controls, which stay out of the URL because they describe a private file."""
    number: int = field(default_factory=count().__next__)
    """Different for each upload, so that it can be a part of its widgets' keys."""
    _made: dict[str, tuple[object, Any]] = field(default_factory=dict)

    def once(self, name: str, inputs: object, make: Callable[[], T]) -> T:
        """`make()`, or what it gave last time if `inputs` are the same.

        `inputs` count as the visitor's memory, so give a run's result by a weak reference.
        """
        if name not in self._made or self._made[name][0] != inputs:
            self._made.pop(name, None)
            uploads.check_room(fresh := make())
            self._made[name] = inputs, fresh
        made: T = self._made[name][1]
        return made

    def forget(self, *names: str) -> None:
        for name in names:
            self._made.pop(name, None)
