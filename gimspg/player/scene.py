"""What the player shows of a subject before any method has touched it."""

from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from gimspg.core.arrays import Floats, Mask
from gimspg.core.spectral import singular_values
from gimspg.data.scenario import Scenario
from gimspg.player.bitmaps import data_url
from gimspg.player.frames import encode
from gimspg.player.painting import Painter
from gimspg.player.quantities import curves
from gimspg.player.subject import Subject, is_private

MOST_VALUES, FEWEST_VALUES = 120, 20


class Scene(NamedTuple):
    truth: Floats | None
    observed: Floats
    outliers: Mask | None
    painter: Painter
    shown: int
    """How many singular values the chart has room for."""
    json: bytes
    """What the player is told of all this."""


def pictures_of(
    painter: Painter, estimate: Floats, truth: Floats | None, lossless: bool
) -> dict[str, str]:
    with np.errstate(over="ignore"):
        pictures = {"estimate": painter.values(estimate)}
        if truth is not None:
            pictures["error"] = painter.error(estimate, truth)
    return {name: data_url(image, lossless) for name, image in pictures.items()}


def rounded_spectrum(values: Floats) -> list[float]:
    nonzero = values[values > values.max(initial=0) * 1e-12]
    return [float(f"{value:.4g}") for value in nonzero.tolist()]


def _make(subject: Subject) -> Scene:
    truth, observed = subject.make()
    # The columns of a visitor's table may each have their own unit.
    painter = Painter(
        observed if truth is None else truth,
        subject.is_picture,
        subject.channels,
        by_column=is_private(subject),
    )
    shown = MOST_VALUES
    if isinstance(subject, Scenario) and subject.is_random:
        shown = max(FEWEST_VALUES, 2 * subject.rank)
    shown = min(shown, *subject.shape)
    description: dict[str, Any] = {
        "observed": data_url(painter.values(observed)),
        "legend": painter.legend(),
        "sr": 1 - float(np.isnan(observed).mean()),
        "aspect": painter.aspect,
        "shown": shown,
        "is_picture": subject.is_picture,
        "curves": curves(subject.is_picture),
    }
    if truth is not None:
        description |= {
            "truth": data_url(painter.values(truth)),
            "spectrum": rounded_spectrum(singular_values(truth)[:shown]),
            "error_range": painter.error_range,
        }
    outliers = subject.outliers() & ~np.isnan(observed) if isinstance(subject, Scenario) else None
    if outliers is not None and outliers.any():
        description["outliers"] = data_url(painter.marks(outliers))
    return Scene(truth, observed, outliers, painter, shown, encode(description))


# A change of the method's settings leaves the scene as it was. The largest takes 5 MB.
_shared = lru_cache(maxsize=6)(_make)


def scene_of(subject: Subject) -> Scene:
    return _make(subject) if is_private(subject) else _shared(subject)
