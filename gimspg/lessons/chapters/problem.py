"""The task: a matrix, the damaged part of it that is seen, and what the solver makes of that."""

import numpy as np

from gimspg.data.scenario import Scenario
from gimspg.experiments.recovery import Grade, yardstick
from gimspg.lessons.chapter import Chapter, Prediction, Slider
from gimspg.lessons.exhibit import Exhibit, Pictures
from gimspg.lessons.runs import last_error, solve
from gimspg.player.painting import Painter

VERDICTS = {
    Grade.RECOVERED: "recovered",
    Grade.ROUGH: "only roughly recovered",
    Grade.FAILED: "not recovered",
}


def damaged(seen: float) -> Scenario:
    return Scenario(m=50, n=50, rank=2, sr=seen, var_b=4)


def draw(seen: float) -> Exhibit:
    scenario = damaged(seen)
    (truth, observed), result = scenario.make(), solve(scenario, "accelerated", max_iter=300)
    painter, error = Painter(truth, is_picture=False), last_error(result)
    matrices = {"The truth M": truth, "What is seen, B": observed, "The estimate X": result.matrix}
    is_seen = ~np.isnan(observed)
    return Exhibit(
        [[Pictures({name: painter.values(matrix) for name, matrix in matrices.items()}, 260)]],
        f"The solver sees **{is_seen.sum():,}** of the {truth.size:,} entries, and "
        f"**{scenario.outliers()[is_seen].sum()}** of those are outliers. Its RMSE is "
        f"**{error:.2g}**, where guessing zero scores {np.sqrt(np.mean(truth**2)):.2g}: the matrix "
        f"is **{VERDICTS[yardstick(scenario).grade(error)]}**.",
        "Red is positive, blue negative and black unseen. Every seen entry has noise of about "
        "0.01. The solver is told neither the rank nor which entries are outliers.",
    )


CHAPTER = Chapter(
    name="The task",
    title="Fill the holes, and ignore the lies",
    text="Ratings, sensor logs and scans come with entries missing and others plain wrong. A hole "
    "could hold anything, so we need one assumption: every row is a mix of the same few rows. "
    "GIMSPG is a method that finds such a matrix.",
    formula=r"\text{find } X \text{ of low rank, with } X\approx B \text{ on } \Omega",
    terms={
        "B, Ω": "the values that are seen, and their positions",
        "outlier": "a seen value that is far from the truth",
        "rank": "how many rows it takes to mix all the others",
        "RMSE": "the typical error: the root mean square of X − M",
    },
    controls=(Slider("seen", "share seen", "The share of entries in Ω.", 0.9, 0.05, 1, 0.05),),
    draw=draw,
    prediction=Prediction(
        "The entries are about 1.4 in size. Hide 60% of them. What will the RMSE be?",
        ("About 1", "About 0.3", "Under 0.03"),
        2,
        "A few entries of a row tell which mix it is, and that fixes the rest. Slide further "
        "down to find where this stops working.",
        {"seen": 0.4},
    ),
)
