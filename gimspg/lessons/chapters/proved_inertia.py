"""The paper's proved inertia beside MSPG, the same inertia at MSPG's step, and a longer step."""

from gimspg.core.assumptions import assumption_4_holds, remark_2
from gimspg.core.result import Result
from gimspg.data.scenario import Scenario
from gimspg.lessons.chapter import Chapter, Experiment, Prediction, Slider
from gimspg.lessons.exhibit import Chart, Exhibit, Table
from gimspg.lessons.runs import count_text, error_axis, last_error, solve, svds_to
from gimspg.player.figures import axis, figure, line
from gimspg.player.palette import BLUE, GREEN, GREY, ORANGE, VIOLET

SCENARIO = Scenario(m=50, n=50, rank=3, sr=0.5)
SIGMA, STEPS = 0.9, 240
NEAR = 1.1
"""The target, as a multiple of the error at which MSPG stops."""
STYLES = {
    "MSPG": (ORANGE, "solid"),
    "Remark 2": (BLUE, "solid"),
    "Its α and β at h = 1": (GREEN, "solid"),
    "A longer step alone": (VIOLET, "dot"),
}
LONGER_H = 0.5
"""Plain steps are stable while q < 2h, and q is under 1 wherever there are enough holes."""


def steps_for(beta: float) -> dict[str, tuple[float, float, float]]:
    alpha, h = remark_2(beta, SIGMA)
    steps = (0, 0, remark_2(0, SIGMA)[1]), (alpha, beta, h), (alpha, beta, 1), (0, 0, LONGER_H)
    return dict(zip(STYLES, steps, strict=True))


def run(alpha: float, beta: float, h: float) -> Result:
    return solve(SCENARIO, "gimspg", alpha=alpha, beta=beta, h=h, tol=0, max_iter=STEPS)


def target() -> float:
    return NEAR * last_error(solve(SCENARIO, "mspg"))


def draw(beta: float) -> Exhibit:
    traces, rows = [], []
    for name, step in steps_for(beta).items():
        (alpha, _, h), result = step, run(*step)
        column = result.history.column
        traces.append(line(column("svds"), column("rmse"), name, *STYLES[name]))
        proof = "yes" if assumption_4_holds(*step, SIGMA) else "no"
        figures = (f"{value:.2f}" for value in (alpha, h, 1 / (h * (1 - alpha))))
        rows.append([name, *figures, proof, count_text(svds_to(result, target()))])
    traces.append(line([0, STEPS], [target()] * 2, "target", GREY, "dash", width=1))
    header = ["Steps", "α", "h", "Effective step", "Proved", "SVDs to target"]
    return Exhibit(
        [
            [Chart("race", figure(traces, axis("SVDs"), error_axis()), 235)],
            [Table(rows, header, marked=[(1, 5)])],
        ],
        f"Remark 2 takes **{rows[1][-1]}** SVDs and MSPG **{rows[0][-1]}**. The same inertia at "
        f"h = 1 takes **{rows[2][-1]}**, and a longer step with no inertia **{rows[3][-1]}**.",
        f"Whole runs at 50×50, with μ falling. The target is {NEAR} times MSPG's last error.",
    )


_ALPHA = round(remark_2(0.4, SIGMA)[0], 4)
CHAPTER = Chapter(
    name="Remark 2",
    title="How much inertia the proof allows",
    text="The paper proves that H falls if the inertia and the step are small enough together. "
    "Its recipe for that raises h along with β. On a flat floor only the effective step counts, "
    "and the proof keeps it under 1.",
    formula=r"\frac{1+\alpha+\alpha^2+\cdots}{h}=\frac1{h\,(1-\alpha)}",
    terms={
        "effective step": "a push with all its repeats",
        "MSPG": "GIMSPG's forerunner: the same step, no inertia",
        "Assumption 4": "the paper's bound on α, β and 1/h",
        "Remark 2": "the paper's recipe for α and h, given β",
    },
    controls=(Slider("beta", "β", "Remark 2 sets α and h from it.", 0.0, 0, 1, 0.05),),
    draw=draw,
    prediction=Prediction(
        "Raise β to the paper's 0.4, with Remark 2's α and h. Against MSPG, how many SVDs does "
        "it take?",
        ("Fewer", "The same", "More"),
        2,
        "Its effective step is 0.72, and MSPG's 0.98. The shorter step is to blame and not the "
        "inertia, as the run at h = 1 shows.",
        {"beta": 0.4},
        Experiment(
            "compare",
            SCENARIO.changed()
            | {"c.method": "gimspg", "c.alpha": _ALPHA, "c.beta": 0.4, "c.h": 1, "show": "beta"},
            "GIMSPG 1 is Remark 2, behind MSPG. GIMSPG 2 has its α and β at h = 1, and leads.",
        ),
    ),
    lab=4,
)
