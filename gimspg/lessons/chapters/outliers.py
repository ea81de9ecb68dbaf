"""The squared loss and the ℓ1 loss on the same corrupted data."""

from functools import lru_cache

import numpy as np

from gimspg.core.arrays import Floats
from gimspg.core.metrics import rmse
from gimspg.data.noise import mixture
from gimspg.lessons.chapter import Chapter, Experiment, Prediction, Slider
from gimspg.lessons.exhibit import Chart, Exhibit, Pictures
from gimspg.lessons.runs import start
from gimspg.player.figures import axis, figure, line
from gimspg.player.painting import Painter
from gimspg.player.palette import BLUE, GREY

SIDE, RANK = 48, 2
BROKEN = 0.1
"""The RMSE from which the ℓ1 fit counts as broken: ten times the ordinary noise."""
_ANGLES = np.linspace(0, 2 * np.pi, SIDE)
WAVES = np.outer(np.sin(_ANGLES), np.sin(2 * _ANGLES))
WAVES += np.outer(np.cos(2 * _ANGLES), np.cos(_ANGLES))


@lru_cache(maxsize=128)
def fits(c: float, size: float) -> tuple[Floats, Floats, Floats, int]:
    """The corrupted data, its best squared-loss fit of the true rank, and the ℓ1 fit and rank."""
    corrupted = mixture(WAVES, 1e-4, size**2, c, np.random.default_rng(0))
    u, s, vt = np.linalg.svd(corrupted)
    result = start(WAVES, corrupted, "accelerated", max_iter=300).result()
    return corrupted, u[:, :RANK] * s[:RANK] @ vt[:RANK], result.matrix, result.rank


def draw(c: float, size: float) -> Exhibit:
    corrupted, squared, robust, rank = fits(c, size)
    painter, error = Painter(WAVES, is_picture=False), rmse(robust, WAVES)
    matrices = {"Seen": corrupted, "Squared loss": squared, "ℓ1 loss": robust}
    s = np.linspace(-4, 4, 161)
    pulls = [line(s, s, "squared loss", GREY), line(s, np.sign(s), "ℓ1 loss", BLUE)]
    return Exhibit(
        [
            [Pictures({name: painter.values(matrix) for name, matrix in matrices.items()}, 190)],
            [Chart("pull", figure(pulls, axis("residual s of one entry"), axis("its pull")), 165)],
        ],
        f"The squared fit's RMSE is **{rmse(squared, WAVES):.2g}**. The ℓ1 fit's is "
        f"**{error:.2g}**, at rank {rank}."
        + " **Here ℓ1 has broken down:** too few sound entries are left to outvote the rest."
        * (error >= BROKEN),
        f"The squared fit is the best of the true rank, {RANK}. The ℓ1 fit takes GIMSPG's steps, "
        "and is not told the rank.",
    )


CHAPTER = Chapter(
    name="Outliers",
    title="One wild entry should get one vote",
    text="Under the squared loss an entry pulls in proportion to its residual, so a few outliers "
    "drag the fit as they drag a mean. Under the ℓ1 loss all pull equally hard, as with a "
    "median, and a clear majority wins.",
    formula=r"\tfrac12\sum_{\Omega} s_{ij}^2 \quad\text{or}\quad f(X)=\sum_{\Omega}|s_{ij}|",
    terms={
        "s": "a residual: the estimate minus the seen value",
        "loss": "what the residuals cost; its slope is their pull",
        "f": "the ℓ1 loss, which GIMSPG uses",
    },
    controls=(
        Slider("c", "share of outliers", "The share of entries that are hit.", 0.1, 0, 0.7, 0.02),
        Slider(
            "size", "their size", "Their standard deviation. The data's is 0.7.", 1.0, 0.5, 10, 0.5
        ),
    ),
    draw=draw,
    prediction=Prediction(
        "Make the same outliers ten times as large. Whose error grows?",
        ("Both", "The squared fit's", "The ℓ1 fit's"),
        1,
        "ℓ1 feels an outlier's sign and not its size. What breaks it is their number, once they "
        "are about half of the entries.",
        {"size": 10.0},
        Experiment(
            "compare",
            {"var_b": 4, "b.method": "fpca", "show": "var_b,c"},
            "With holes as well, GIMSPG (ℓ1) ends ten times nearer than FPCA (squared).",
        ),
    ),
    lab=1,
)
