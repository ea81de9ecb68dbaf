"""The valley's two curvatures on a real matrix, with the predicted rates beside real runs."""

from collections.abc import Iterator
from functools import lru_cache

import numpy as np

from gimspg.core.arrays import Floats
from gimspg.data.scenario import Scenario
from gimspg.lessons.chapter import Chapter, Prediction, Slider
from gimspg.lessons.exhibit import Chart, Exhibit
from gimspg.lessons.runs import error_axis, holding, solve, start
from gimspg.player.figures import Figure, axis, figure, line, points
from gimspg.player.palette import BLUE, GREY, ORANGE, RED
from gimspg.theory import LocalModel, local_model

MU, STEPS, MODEL = 0.2, 60, {"lam": 150, "v": 10}
NUDGE, ARRIVED = 1e-3, 1e-4
"""The RMS of the error that a run starts with, and the share of it at which the chart ends."""
SEEN = Slider("seen", "share seen", "The share of entries in Ω.", 0.9, 0.3, 0.9, 0.1)
INERTIA = Slider("inertia", "α = β inertia", "With h = 1.", 0.2, 0, 0.95, 0.05)


def scenario(seen: float) -> Scenario:
    return Scenario(m=50, n=50, rank=2, sr=seen)


@lru_cache(maxsize=8)
def model(seen: float) -> LocalModel:
    return local_model(scenario(seen).make().observed, solve(scenario(seen), "accelerated"), MU)


def _errors(seen: float, inertia: float, first: Floats, gain: float) -> Iterator[Floats]:
    """X − solution along a real run, from an error like `first` until it has shrunk by `gain`."""
    solution, observed = model(seen).solution, scenario(seen).make().observed
    x0 = solution + NUDGE * first / first.std()
    settings = {"alpha": inertia, "beta": inertia, "h": 1} | MODEL | holding(MU, STEPS)
    for matrix, record in start(solution, observed, "gimspg", x0=x0, **settings):
        yield matrix - solution
        if (record.rmse or 0.0) < NUDGE / gain:
            return


@lru_cache(maxsize=8)
def _stubborn_error(seen: float) -> Floats:
    """What plain steps leave of random noise: mostly the flat modes, as late in any run."""
    noise = np.random.default_rng(0).standard_normal(scenario(seen).shape)
    return list(_errors(seen, 0, noise, 1e6))[-1]


@lru_cache(maxsize=256)
def distances(seen: float, inertia: float) -> Floats:
    """As shares of the first. The run goes on a little, since a ringing one dips early."""
    errors = _errors(seen, inertia, _stubborn_error(seen), 100 / ARRIVED)
    found = np.array([np.linalg.norm(error) for error in errors])
    return np.array(found / found[0])


def best_inertia(seen: float) -> float:
    """The slider's stop with the lowest predicted rate."""
    stops = np.array(INERTIA.stops)
    return float(stops[model(seen).rate(stops, stops, 1).argmin()])


def _runs(seen: float, inertia: float) -> Figure:
    traces = []
    for weight, name, colour in ((0.0, "plain", ORANGE), (inertia, "with inertia", BLUE)):
        real = distances(seen, weight)
        k, rate = np.arange(real.size), model(seen).rate(weight, weight, 1)
        traces.append(line(k, real, name, colour))
        traces.append(line(k, rate**k, "predicted", GREY, "dash", showlegend=colour == BLUE))
    distance = error_axis("distance from the solution", range=[np.log10(ARRIVED), 0.1])
    return figure(traces, axis("steps", range=[0, STEPS]), distance)


def _rates(seen: float, inertia: float) -> Figure:
    weights = np.linspace(0, 1, 201)
    traces = [
        line(weights, model(share).rate(weights, weights, 1), f"{share:.0%} seen", colour)
        for share, colour in {SEEN.default: GREY, seen: BLUE}.items()
    ]
    now = model(seen).rate(inertia, inertia, 1)
    traces.append(points([inertia], [now], "now", RED, size=13, showlegend=False))
    return figure(traces, axis("α = β"), axis("predicted rate", range=[0, 1]), showlegend=True)


def draw(seen: float, inertia: float) -> Exhibit:
    bowl = model(seen).curvatures
    return Exhibit(
        [[Chart("runs", _runs(seen, inertia), 360), Chart("rates", _rates(seen, inertia), 360)]],
        f"q runs from {bowl.q_min:.2f} to {bowl.q_max:.2f}: a condition number of "
        f"**{bowl.condition_number:.1f}**. The predicted rate is **{bowl.rate(0, 0, 1):.2f}** "
        f"plain, and **{bowl.rate(inertia, inertia, 1):.2f}** with this inertia.",
        f"Real runs on a 50×50 matrix of rank 2, with μ held at {MU} and h = 1. They start near "
        "the solution, with the error that plain steps leave last. Far from it, the prediction "
        "does not hold.",
        {"Best inertia": {"inertia": best_inertia(seen)}},
    )


CHAPTER = Chapter(
    name="A matrix",
    title="A real matrix is a valley too",
    text="Near a solution the rank and the clipping stand still, and the step is the valley's, "
    "with hundreds of modes. A move that falls mostly on holes is hardly felt: that is a flat "
    "mode. The flattest and the steepest decide the rate.",
    formula=r"q\approx\frac{\|\text{a move, where it is felt}\|^2}{\|\text{the whole move}\|^2}",
    terms={
        "move": "a change of X that keeps its rank",
        "felt": "at a seen entry whose residual is under μ",
    },
    controls=(SEEN, INERTIA),
    draw=draw,
    prediction=Prediction(
        "Cut the share seen from 90% to 30%. How much inertia is best now?",
        ("Less", "The same", "More"),
        2,
        "With more holes some moves are hardly felt, so the floor is flatter. Tune draws this "
        "prediction for any α, β and h.",
        {"seen": 0.3, "inertia": 0.75},
    ),
    lab=4,
)
