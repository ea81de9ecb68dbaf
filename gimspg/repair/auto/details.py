"""What the automatic mode says of a run, besides the estimate."""

from dataclasses import dataclass, field
from typing import Any


@dataclass(frozen=True, kw_only=True, eq=False)
class Details:
    model: str
    """The name of the model that was chosen, or of those blended, joined by +."""
    summary: str
    """What was chosen and how well it did, in a sentence."""
    candidates: dict[str, float] = field(default_factory=dict)
    """Each model tried, with its robust error on the same held-out entries."""
    background: Any = None
    """Of a clip: the scene without what moves. The estimate differs from it only in the holes."""
    is_exact: bool = False
    """Whether a rank was found that leaves nothing but noise."""
    is_subspace: bool = False
    """Whether each chosen model puts all rows in one subspace."""
