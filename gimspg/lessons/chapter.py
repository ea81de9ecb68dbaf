"""What a chapter is made of. Text is Markdown with nothing but **bold**, and formulas are LaTeX."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

from gimspg.core.settings import Setting
from gimspg.lessons.exhibit import Exhibit

PREFIX = "learn_"
"""Of a control's name in a link, so that it leaves the other pages alone."""


@dataclass(frozen=True)
class Slider:
    """Its values are whole numbers if its default is an int."""

    name: str
    label: str
    help: str
    default: float
    low: float
    high: float
    step: float
    is_hidden: bool = False
    """Whether only a click on a chart sets it."""

    @property
    def setting(self) -> Setting:
        return Setting(self.default, self.label, self.help, type(self.default), self.low, self.high)

    @property
    def stops(self) -> list[Any]:
        count = round((self.high - self.low) / self.step) + 1
        return [self.nearest(self.low + k * self.step) for k in range(count)]

    def nearest(self, value: float) -> Any:
        steps = round((min(max(value, self.low), self.high) - self.low) / self.step)
        return type(self.default)(round(self.low + steps * self.step, 10))


@dataclass(frozen=True)
class Choice:
    name: str
    label: str
    options: Mapping[str, str]
    """The label of each value. The first is the default."""

    @property
    def default(self) -> str:
        return next(iter(self.options))

    @property
    def setting(self) -> Setting:
        return Setting(self.default, self.label, "", str, choices=tuple(self.options))


@dataclass(frozen=True)
class Experiment:
    """A link to Explore or Compare. It holds every run that the answer speaks of."""

    page: str
    params: Mapping[str, Any]
    finding: str
    """Which run is which, and what to see."""


@dataclass(frozen=True)
class Prediction:
    """A question whose answer is shown only once the student has chosen an option."""

    question: str
    options: tuple[str, ...]
    correct: int
    answer: str
    shown_by: Mapping[str, Any] = field(default_factory=dict)
    """The values of the controls that show the answer. The others are at their defaults."""
    experiment: Experiment | None = None


@dataclass(frozen=True, kw_only=True)
class Chapter:
    name: str
    """For its button."""
    title: str
    text: str
    formula: str
    terms: Mapping[str, str]
    """The words and symbols that this chapter introduces."""
    controls: tuple[Slider | Choice, ...]
    draw: Callable[..., Exhibit]
    """Takes each control's value under its name."""
    prediction: Prediction
    lab: int | None = None
    """The lab in which students write what the chapter shows."""

    def control(self, name: str) -> Any:
        return next(control for control in self.controls if control.name == name)

    def exhibit(self, **values: Any) -> Exhibit:
        """For these values of the controls, and the defaults of the others."""
        return self.draw(**{control.name: control.default for control in self.controls} | values)
