"""The one table of what the player is told of each iterate, and of the curves that it draws.

To add a curve, add a row. Live runs, pins, previews and replays will all have it.
"""

from math import isfinite
from typing import Any, NamedTuple

from gimspg.core.result import Record


class Quantity(NamedTuple):
    name: str
    """A field of `Record`, and its key in a frame."""
    chart: str | None = None
    """The panel that draws it. Of a panel's quantities, the first that the run has is drawn."""
    title: str = ""
    is_log: bool = True
    """Whether values that span more than a decade get a logarithmic axis."""
    is_stepped: bool = False
    behind: str | None = None
    """The panel whose place this one shares. A button with each one's `symbol` swaps them."""
    symbol: str = ""
    pictures_only: bool = False
    digits: int = 6


QUANTITIES = (
    Quantity("mu", "mu", "Smoothing μ", is_stepped=True, symbol="μ"),
    # The gap between two methods' objectives lies in the later digits.
    Quantity("objective", "objective", "Objective", digits=12),
    Quantity("loss", "objective", "ℓ1 loss"),
    Quantity("psnr", "score", "PSNR, dB", is_log=False, pictures_only=True),
    Quantity("rmse", "score", "RMSE"),
    Quantity("held_out_error", "score", "Held-out error"),
    Quantity("stationarity", "stationarity", "Residual ρ", behind="mu", symbol="ρ"),
    *map(Quantity, ("iteration", "svds", "seconds", "rank", "kept", "lam", "v", "H")),
    *map(Quantity, ("assumption_holds", "refused")),
)


def rounded(value: Any, digits: int = 6) -> Any:
    """A number as JSON can hold it, with no needless digits. Counts and flags stay as they are."""
    if value is None or isinstance(value, int):
        return value
    return float(f"{value:.{digits}g}") if isfinite(value) else None


def measurements(record: Record) -> dict[str, Any]:
    """The numbers of one frame. Those that the method does not have are left out."""
    values = ((each.name, rounded(getattr(record, each.name), each.digits)) for each in QUANTITIES)
    return {name: value for name, value in values if value is not None}


def curves(is_picture: bool) -> list[dict[str, Any]]:
    """The rows that have a chart, for the player."""
    drawn = (each for each in QUANTITIES if each.chart and (is_picture or not each.pictures_only))
    return [each._asdict() for each in drawn]
