"""Chapter 6: one iteration of Algorithm 1, line by line, with a real run's numbers."""

import numpy as np
import streamlit as st

from gimspg.core.arrays import Floats
from gimspg.core.spectral import singular_values
from gimspg.data.scenario import Scenario
from gimspg.experiments.inspection import Inspection, inspect
from gimspg.player.painting import Painter
from gimspg.player.palette import BLUE, GREEN, GREY, PINK, RED
from gimspg.solvers.gimspg import Gimspg
from gimspg.ui.drawing import charts, stills
from gimspg.ui.learn.chapter import Chapter, Question, height, knob, pick

SCENARIO = Scenario(m=40, n=40, rank=3, sr=0.7)
SHOWN = 14
LINES = {
    "d": ("d", "dᵢ = 2 if σᵢ(Xᵏ) ≥ v, else 1"),
    "extrapolate": ("extrapolate", "Y = Xᵏ + αΔ and Z = Xᵏ + βΔ, where Δ = Xᵏ − Xᵏ⁻¹"),
    "gradient": ("gradient", "W = Y − (μ/h)·∇f̃(Z, μ)"),
    "svd": ("SVD", "U·diag(w)·Vᵀ = W"),
    "threshold": ("threshold", "Xᵏ⁺¹ keeps wᵢ where dᵢ = 2, and max(wᵢ − λμ/(hv), 0) elsewhere"),
    "test": ("H test", "hold μ if H fell by at least aμ², else μ = μ₀/(k+1)<sup>σ</sup>"),
}


def _bars(values: Floats, kept: int, more: list[charts.Figure]) -> None:
    index = np.arange(1, SHOWN + 1)
    traces = [
        {
            "type": "bar",
            "x": index[part],
            "y": values[:SHOWN][part],
            "name": name,
            "marker": {"color": colour},
        }
        for part, name, colour in ((np.s_[:kept], "d = 2", BLUE), (np.s_[kept:], "d = 1", PINK))
    ]
    figure = charts.figure(
        traces + more, charts.axis("index i", dtick=1), charts.axis("singular value")
    )
    charts.show(figure, "bars", height(250))


def _spectral(run: Inspection, k: int, line: str) -> str:
    step, (now, then) = run.moves[k], run.result.history[k : k + 2]
    w_values = singular_values(step.w)
    kept, v = now.kept or 0, run.result.settings["v"]
    if line == "d":
        _bars(
            now.singular_values, kept, [charts.line([0.5, SHOWN + 0.5], [v, v], "v", RED, "dash")]
        )
        return f"**{kept}** of the {now.rank} singular values of Xᵏ are at or above v = {v:.3g}."
    if line == "svd":
        _bars(w_values, kept, [])
        rank = np.count_nonzero(w_values > 1e-10)
        return (
            f"The gradient step has raised the rank to **{rank}**. This is the iteration's one SVD."
        )
    before = charts.points(np.arange(1, SHOWN + 1), w_values[:SHOWN], "before", GREY, "circle-open")
    _bars(then.singular_values, kept, [before])
    return (
        f"{kept} stay as they are and the rest lose **{step.thresholds[-1]:.3g}**, which leaves "
        f"rank **{then.rank}**."
    )


def _pictures(run: Inspection, k: int, line: str) -> str:
    step = run.moves[k]
    painter = Painter(run.truth, is_picture=False)
    if line == "extrapolate":
        move = step.x.matrix - step.previous.matrix
        magnified = Painter(move, is_picture=False).values(move)
        pictures = {"Xᵏ": painter.values(step.x.matrix), "Δ, magnified": magnified}
        stills.show(
            pictures | {"Y": painter.values(step.y), "Z": painter.values(step.z)}, tallest="24vh"
        )
        return (
            f"α = {step.inertia.alpha:.3g}, β = {step.inertia.beta:.3g} and ‖Δ‖ = "
            f"**{np.linalg.norm(move):.3g}**."
        )
    gradient = np.where(run.problem.mask, run.problem.spread(step.gradient), np.nan)
    slope = Painter(np.array([[-0.25, 0.25]]), is_picture=False).values(gradient)
    stills.show(
        {"Y": painter.values(step.y), "∇f̃(Z), none in holes": slope, "W": painter.values(step.w)},
        tallest="24vh",
    )
    clipped = np.mean(np.abs(step.gradient) == 1)
    return (
        f"The step size is **{step.step_size:.3g}**. {clipped:.0%} of the residuals exceed μ, "
        "and pull with ±1 only."
    )


def _test(run: Inspection, k: int) -> str:
    H, mu = (run.result.history.column(name) for name in ("H", "mu"))
    traces = [
        charts.line(np.arange(H.size), H, "H", GREEN),
        charts.points([k, k + 1], H[k : k + 2], "this step", RED),
    ]
    charts.show(
        charts.figure(traces, charts.axis("iteration k"), charts.axis("H")), "test", height(250)
    )
    needed = run.result.settings["mu_test"] * mu[k] ** 2
    outcome = (
        f"μ stays at **{mu[k]:.3g}**"
        if mu[k + 1] == mu[k]
        else f"μ drops from {mu[k]:.3g} to **{mu[k + 1]:.3g}**"
    )
    return (
        f"H changes by **{H[k + 1] - H[k]:+.3g}**, and has to fall by {needed:.2g} for μ to "
        f"be held: {outcome}."
    )


def _picture() -> None:
    run = inspect(SCENARIO, Gimspg())
    with st.container(horizontal=True, vertical_alignment="center", gap="medium"):
        line = pick("line", "Line", {name: label for name, (label, _) in LINES.items()})
        k = knob(
            "iteration",
            "iteration k",
            "Which iteration to open.",
            2,
            0,
            run.result.iterations - 1,
            1,
        )
    items = "".join(
        f'<li class="{"gp-lit" * (name == line)}">{text}</li>' for name, (_, text) in LINES.items()
    )
    st.html(f'<ol class="gp-listing">{items}</ol>')
    sentence = st.empty()
    if line == "test":
        sentence.markdown(_test(run, k))
    else:
        sentence.markdown(
            (_pictures if line in ("extrapolate", "gradient") else _spectral)(run, k, line)
        )


CHAPTER = Chapter(
    name="One iteration",
    title="Algorithm 1 under the microscope",
    picture=_picture,
    formula=r"H=\tilde f+\lambda\Phi+\kappa\mu+\frac{h\alpha}{2\mu}\,\|X^{k+1}-X^k\|^2",
    terms={
        r"\tilde f+\lambda\Phi": "the smoothed objective",
        r"\kappa\mu": "a reserve that pays for the next change of μ",
        r"\|\cdot\|^2": "the energy of motion, which inertia stores",
    },
    text="This is a real run on a 40×40 matrix of rank 3. The gradient step fits the data and "
    "spoils the rank; the threshold mends the rank and spoils the fit a little. Note that d "
    "reads the singular values of Xᵏ, which the last step left behind, so one SVD is enough.",
    question=Question(
        ask="Make the test so strict that it always fails (a = 10⁹). What does μ do, and does "
        "the run get faster?",
        answer="μ follows the dotted line $μ_0/(k+1)^σ$ from the start, so the steps shrink "
        "before the work is done, and the run takes more iterations and ends further from the "
        "truth.",
        page="explore",
        params={"mu_test": 1e9, "show": "sigma"},
    ),
    lab=3,
)
