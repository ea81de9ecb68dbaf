"""The same inertia with and without the guard. μ is held, so nothing else tells them apart."""

import numpy as np

from gimspg.core.arrays import Indices
from gimspg.core.result import Result
from gimspg.lessons.chapter import Chapter, Experiment, Prediction, Slider
from gimspg.lessons.chapters.proved_inertia import SCENARIO
from gimspg.lessons.exhibit import Chart, Exhibit, Table
from gimspg.lessons.runs import count_text, error_axis, holding, last_error, solve, svds_to
from gimspg.player.figures import axis, figure, line, points
from gimspg.player.palette import GREEN, GREY, ORANGE, RED, WINE

MODEL = {"lam": 195, "v": 17}
MU, STEPS = 0.2, 80
NEAR = 1.2
"""The target, as a multiple of the error that plain steps settle on at this μ."""
STYLES = {"Plain": (ORANGE, "solid"), "Guarded": (WINE, "solid"), "Unguarded": (GREEN, "dot")}


def runs(weight: float) -> dict[str, Result]:
    def run(alpha: float, guard: bool) -> Result:
        step = {"alpha": alpha, "beta": min(alpha, 1), "h": 1, "guard": guard}
        return solve(SCENARIO, "gimspg", **step, **MODEL, **holding(MU, STEPS))

    results = run(0, False), run(weight, True), run(weight, False)
    return dict(zip(STYLES, results, strict=True))


def uphill(result: Result) -> Indices:
    objective = result.history.column("smoothed_objective")
    return np.flatnonzero(np.diff(objective) > 1e-9 * objective[0]) + 1


def draw(weight: float) -> Exhibit:
    results = runs(weight)
    target, traces, rows, curves = NEAR * last_error(results["Plain"]), [], [], {}
    for name, result in results.items():
        curves[name] = np.array([result.history.column(column) for column in ("svds", "rmse")])
        traces.append(line(curves[name][0], curves[name][1], name, *STYLES[name]))
        rows.append([name, count_text(svds_to(result, target)), str(uphill(result).size)])
    refused = curves["Guarded"][:, results["Guarded"].history.column("refused") == 1]
    climbed = curves["Unguarded"][:, uphill(results["Unguarded"])]
    traces += [
        points(climbed[0], climbed[1], "uphill", RED, "x", size=7),
        points(refused[0], refused[1], "refused", WINE, "circle-open"),
        line([0, STEPS], [target] * 2, "target", GREY, "dash", width=1),
    ]
    frame = axis("SVDs", range=[0, STEPS]), error_axis(range=[-1.6, 0.6])
    return Exhibit(
        [
            [Chart("guard", figure(traces, *frame), 260)],
            [Table(rows, ["Steps", "SVDs to target", "Steps uphill"])],
        ],
        f"In {STEPS} steps the guard refused **{refused.shape[1]}**, each at the cost of a second "
        "SVD.",
        f"All hold μ at {MU} and h at 1, so only inertia and the guard differ. β = α, up to 1.",
    )


CHAPTER = Chapter(
    name="The guard",
    title="Be bold, and check each step",
    text="The inertia that pays lies outside the proof, and too much of it climbs. So try the bold "
    "step, and keep it only if the smoothed objective falls. Otherwise take MSPG's step, which "
    "always descends, and start again from rest.",
    formula=r"\tilde f+\lambda\Phi\ \text{ must fall by }\ \tfrac{0.01}{\mu}\,\|\text{move}\|^2",
    terms={
        "guard": "this check; it is ours, not the paper's",
        "uphill": "a step that raises f̃ + λΦ",
        "accelerated": "our method: bold steps, guarded",
    },
    controls=(Slider("weight", "α inertia", "Of both inertial runs.", 0.7, 0.5, 1.2, 0.05),),
    draw=draw,
    prediction=Prediction(
        "At α = 1.1 each move is repeated with interest, and the unguarded run flies off. What "
        "does the guarded one do?",
        ("Flies off later", "Trails plain steps", "Beats plain steps"),
        2,
        "It gathers speed, is refused when it overshoots, and starts again. The guard is "
        "insurance: at a well-chosen α it gains nothing.",
        {"weight": 1.1},
        Experiment(
            "compare",
            {"alpha": 0.7, "beta": 0.7, "h": 1, "c.method": "accelerated", "show": "alpha,beta,h"},
            "In whole runs too, GIMSPG at α = β = 0.7 and h = 1 beats MSPG, with no proof. The "
            "accelerated method beats MSPG with one.",
        ),
    ),
    lab=4,
)
