"""The worker's one entry: a request in JSON comes in, and its answer goes out."""

import json
from collections.abc import Mapping
from functools import partial
from math import isfinite
from pathlib import Path
from pkgutil import resolve_name
from typing import Any

import numpy as np

from gimspg.core.arrays import Floats
from gimspg.core.locations import SAMPLE_DATA
from gimspg.data.samples import PICTURES
from gimspg.registry import METHODS
from gimspg.web.limits import AUTOMATIC

CALLS = {
    "explore": "explore:view",
    "read": "races:read",
    "preview": "races:preview",
    "entry": "races:entry",
    "standings": "races:standings",
    "predict": "prediction:best_inertia",
    "learn": "learn:view",
}
"""Each is imported on first use, so that no page waits for another's modules."""
PHOTOGRAPHS = ("camera", "brick")
"""The app reads these from scikit-image. The site has each in a file of its name."""


def prepare() -> None:
    """Fit the package to a browser. Call it once, and only there."""
    del METHODS[AUTOMATIC]
    for name in PHOTOGRAPHS:
        PICTURES[name] = PICTURES[name]._replace(load=partial(_photograph, name))


def _photograph(name: str, _: int) -> Floats:
    with np.load(SAMPLE_DATA / f"{name}.npz") as stored:
        return stored["grey"] / 255


def answer(call: str, arguments: str) -> str:
    """The JSON of the call's result, or else {"fetch": NAME} for a sample that it needs first."""
    try:
        result = resolve_name(f"gimspg.web.{CALLS[call]}")(**json.loads(arguments))
    except FileNotFoundError as missing:
        return as_json({"fetch": Path(missing.filename).name})
    return result.decode() if isinstance(result, bytes) else as_json(result)


def as_json(content: Any) -> str:
    return json.dumps(_plain(content), separators=(",", ":"), allow_nan=False)


def _plain(content: Any) -> Any:
    """Without NumPy's types, and with None for the numbers that JSON lacks."""
    if isinstance(content, np.ndarray) and content.dtype.kind in "biuf":
        return np.where(np.isfinite(content), content.astype(object), np.array(None)).tolist()
    if isinstance(content, np.ndarray | np.generic):
        return _plain(content.tolist())
    if isinstance(content, Mapping):
        return {name: _plain(value) for name, value in content.items()}
    if isinstance(content, list | tuple | range):
        return [_plain(value) for value in content]
    return None if isinstance(content, float) and not isfinite(content) else content
