"""The printed start with one v, beside continuation from zero, on ever weaker components."""

import numpy as np

from gimspg.core.result import Result
from gimspg.data.scenario import Scenario
from gimspg.lessons.chapter import Chapter, Experiment, Prediction, Slider
from gimspg.lessons.exhibit import Chart, Exhibit
from gimspg.lessons.runs import error_axis, last_error, solve
from gimspg.player.figures import Figure, axis, figure, line
from gimspg.player.palette import BLUE, GREY, PINK, RED

RANK, SHOWN, STEPS = 3, 6, 500
STARTS = {"As printed": False, "Continuation": True}


def scenario(spread: int) -> Scenario:
    return Scenario(m=50, n=50, rank=RANK, condition=spread)


def run(spread: int, continuation: bool) -> Result:
    return solve(scenario(spread), "gimspg", continuation=continuation, max_iter=STEPS)


def _values(name: str, result: Result, truth: list[float]) -> Figure:
    k = result.history.column("iteration")
    values = np.array([record.singular_values[:SHOWN] for record in result.history])
    values[values < 1e-9] = np.nan
    traces = [line(k[[0, -1]], [size] * 2, "true", GREY, "dot", width=1.5) for size in truth]
    traces += [line(k, values[:, i], "σᵢ", BLUE if i < RANK else PINK) for i in range(SHOWN)]
    traces.append(line(k, result.history.column("v"), "v", RED, "dash"))
    for number, trace in enumerate(traces):
        trace["showlegend"] = number in (0, RANK, RANK + SHOWN)
    return figure(traces, axis(f"{name}: iteration"), error_axis("singular value", range=[-1, 2.6]))


def draw(spread: int) -> Exhibit:
    truth = np.linalg.svd(scenario(spread).make().truth, compute_uv=False)[:RANK].tolist()
    charts, endings = [], []
    for name, continuation in STARTS.items():
        result = run(spread, continuation)
        charts.append(Chart(name, _values(name, result, truth), 360))
        endings.append(
            f"{name}: **{result.history[-1].kept} of {RANK}** values kept, and RMSE "
            f"**{last_error(result):.2g}**."
        )
    return Exhibit(
        [charts],
        " ".join(endings),
        "Both runs are GIMSPG on the same 50×50 matrix, with 60% seen. Pink values are false.",
    )


CHAPTER = Chapter(
    name="Continuation",
    title="Let the patterns enter one by one",
    text="The paper starts from B with zeros in its holes, which adds false singular values. One v "
    "must lie above those and under all the true ones. Continuation needs no such gap: it starts "
    "from zero, with μ and v large, and lowers both in stages.",
    formula=r"X^0=0,\qquad \mu\searrow\text{noise},\qquad v\searrow",
    terms={
        "stationary": "no small move lowers the objective",
        "continuation": "each stage starts where the last ended",
    },
    controls=(
        Slider("spread", "σ₁/σ₃ spread", "The largest true value over the least.", 2, 1, 40, 1),
    ),
    draw=draw,
    prediction=Prediction(
        "Make the weakest true pattern 30 times weaker than the strongest. How does the printed "
        "run end?",
        ("Right, but later", "It diverges", "Settled, but wrong"),
        2,
        "What lies under v is shrunk for ever, so stationary does not mean true. With "
        "continuation, v comes down to meet each value.",
        {"spread": 30},
        Experiment(
            "compare",
            scenario(30).changed() | {"b.method": "gimspg", "b.continuation": True, "show": "sr"},
            "GIMSPG 1 is as printed, and GIMSPG 2 has continuation.",
        ),
    ),
)
