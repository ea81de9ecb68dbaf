"""What the site cannot give a link: what needs more than NumPy, or more speed."""

from gimspg.core.arrays import Floats
from gimspg.data.scenario import Scenario
from gimspg.player.links.link import Link, Params

DRAWN_HOLES = ("text", "scratches", "blocks")
"""Pillow draws these."""
AUTOMATIC = "auto"
"""It needs SciPy and Numba."""
LONGEST_SIDE = 256
"""Of a picture, in pixels. At twice this, a step takes a browser about a second."""


class Cropped(Scenario):
    """The middle of a picture. Scaling it down would blur lines of one pixel."""

    def _fixed_truth(self) -> Floats:
        whole = super()._fixed_truth()
        top, left = (max(side - LONGEST_SIDE, 0) // 2 for side in whole.shape)
        return whole[top : top + LONGEST_SIDE, left : left + LONGEST_SIDE]


def small_enough(scenario: Scenario) -> Scenario:
    is_large = scenario.is_picture and max(scenario.shape) > LONGEST_SIDE
    return Cropped(**scenario.as_dict()) if is_large else scenario


def note_on_size(scenario: Scenario) -> str:
    if not isinstance(scenario, Cropped):
        return ""
    rows, columns = scenario.shape
    return f"To stay live, this is only the middle {rows}×{columns} pixels of the app's picture."


def needs_app(param: str, value: object) -> str:
    """What this parameter asks for, if only the app has it."""
    if param == "holes" and value in DRAWN_HOLES:
        return f"holes drawn as {value}"
    if param.rpartition(".")[2] == "method" and value == AUTOMATIC:
        return "the automatic mode"
    if param == "seeds" and value != "1":
        return "several seeds"
    return {("data", "own"): "your own data", ("view", "suite"): "the suite"}.get(
        (param, str(value)), ""
    )


def within_reach(params: Params) -> tuple[Params, list[str]]:
    """The link without what needs the app, and the names of what was left out."""
    wanted = {param: needs_app(param, value) for param, value in params.items()}
    kept = {param: value for param, value in params.items() if not wanted[param]}
    return kept, list(dict.fromkeys(filter(None, wanted.values())))


def rejections(link: Link) -> list[str]:
    """A sentence for each parameter that has fallen back to its default so far."""
    rejected = link.rejected.items()
    return [f"{name} must be {allowed}, so its default is used." for name, allowed in rejected]
