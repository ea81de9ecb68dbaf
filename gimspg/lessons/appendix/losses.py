"""Three losses on real runs, with outliers that all lie on one side."""

from gimspg.core.result import Result
from gimspg.data.scenario import Scenario
from gimspg.lessons.chapter import Chapter, Prediction, Slider
from gimspg.lessons.exhibit import Chart, Exhibit
from gimspg.lessons.runs import error_axis, last_error, solve
from gimspg.player.figures import axis, figure, line
from gimspg.player.palette import BLUE, GREY, ORANGE

STYLES = {
    "squared": ("squared", GREY, "dot"),
    "l1": ("ℓ1", BLUE, "solid"),
    "quantile": ("quantile", ORANGE, "dash"),
}


def runs(raised: float) -> dict[str, Result]:
    """The quantile is that of the sound entries' median."""
    scenario = Scenario(m=50, n=50, rank=3, sr=0.7, c=raised, var_b=4, outlier_signs="positive")
    given = {"quantile": (1 - raised) / 2, "max_iter": 300, "continuation": False}
    return {name: solve(scenario, "accelerated", loss=name, **given) for name in STYLES}


def draw(raised: float) -> Exhibit:
    results = runs(raised)
    traces = [
        line(run.history.column("svds"), run.history.column("rmse"), *STYLES[name])
        for name, run in results.items()
    ]
    ends = (f"**{last_error(run):.2g}** ({STYLES[name][0]})" for name, run in results.items())
    return Exhibit(
        [[Chart("losses", figure(traces, axis("SVDs"), error_axis()), 370)]],
        f"Last RMSE: {', '.join(ends)}.",
        "The accelerated method each time. The quantile loss is told the share of outliers.",
    )


CHAPTER = Chapter(
    name="Losses",
    title="When all outliers lie on one side",
    text="Outliers on both sides cancel each other's votes. Those on one side do not, and they "
    "move even a median. The quantile loss leans the other way, by giving a smaller vote to "
    "entries that lie above the fit.",
    formula=r"f(s)=\begin{cases}2\tau\,|s|&s<0\\2(1-\tau)\,|s|&s\ge0\end{cases}",
    terms={"τ": "the share of the data to leave under the fit; ½ gives ℓ1"},
    controls=(
        Slider("raised", "share of outliers, all too high", "None is too low.", 0.1, 0, 0.4, 0.05),
    ),
    draw=draw,
    prediction=Prediction(
        "Raise 30% of the entries. Which loss ends nearest the truth?",
        ("Squared", "ℓ1", "Quantile"),
        2,
        "With τ = 0.35 the votes balance at the median of the sound entries.",
        {"raised": 0.3},
    ),
    lab=1,
)
