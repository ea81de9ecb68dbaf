"""One iteration of a real run, line by line, on a matrix small enough to read."""

from functools import cache
from typing import NamedTuple

import numpy as np

from gimspg.core.arrays import Floats
from gimspg.core.result import Record
from gimspg.lessons.chapter import Chapter, Choice, Experiment, Prediction, Slider
from gimspg.lessons.exhibit import Exhibit, Listing, Table
from gimspg.lessons.runs import start

TRUTH = np.outer([1.0, 2, 3, 2], [2.0, 1, 3, 1])
HOLE, OUTLIER = (1, 2), (2, 1)
OBSERVED = TRUTH.copy()
OBSERVED[HOLE], OBSERVED[OUTLIER] = np.nan, 8
LAM, V, MU0, INERTIA, STEPS = 24.0, 8.0, 1.0, 0.5, 30
LINES = {
    "d": ("mark", "dᵢ = 2 if σᵢ(Xᵏ) ≥ v, and otherwise 1"),
    "extrapolate": ("carry on", "Y = Xᵏ + αΔ and Z = Xᵏ + βΔ, where Δ = Xᵏ − Xᵏ⁻¹"),
    "gradient": ("descend", "W = Y − (μ/h)·∇f̃(Z)"),
    "svd": ("SVD", "Find W's patterns and their weights wᵢ"),
    "threshold": ("prox", "Xᵏ⁺¹ keeps wᵢ where dᵢ = 2, and takes λμ/(hv) off the others"),
    "test": ("test", "Hold μ if the merit H fell by at least a·μ², and otherwise lower it"),
}


class Iteration(NamedTuple):
    """The solver's own iterates and records, with the values in between worked out again."""

    x: Floats
    move: Floats
    y: Floats
    gradient: Floats
    w: Floats
    w_values: Floats
    mu: float
    now: Record
    then: Record
    following: Floats


@cache
def iterations() -> list[Iteration]:
    step = {"alpha": INERTIA, "beta": INERTIA, "h": 1, "tol": 0, "max_iter": STEPS}
    run = list(start(TRUTH, OBSERVED, "gimspg", lam=LAM, v=V, mu0=MU0, **step))
    opened = []
    for k in range(STEPS):
        (x, now), (following, then) = run[k : k + 2]
        move, mu = x - run[max(k - 1, 0)][0], now.mu or 0.0
        y = x + INERTIA * move
        gradient = ((y - OBSERVED) / mu).clip(-1, 1)
        w = y - mu * np.nan_to_num(gradient)
        w_values = np.linalg.svd(w, compute_uv=False)
        opened.append(Iteration(x, move, y, gradient, w, w_values, mu, now, then, following))
    return opened


def _numbers(values: Floats) -> list[str]:
    return ["?" if np.isnan(x) else f"{x:z.2f}".replace("-", "−") for x in values]


def _matrix(caption: str, matrix: Floats) -> Table:
    return Table([_numbers(row) for row in matrix], caption=caption, marked=(HOLE, OUTLIER))


def _columns(caption: str, columns: dict[str, list[str]]) -> Table:
    return Table(list(zip(*columns.values(), strict=True)), list(columns), caption)


def _opened(step: Iteration, line: str) -> tuple[list[Table], str]:
    seen, x, w = _matrix("Seen, B", OBSERVED), _matrix("Xᵏ", step.x), _matrix("W", step.w)
    following, w_values = _matrix("Xᵏ⁺¹", step.following), _numbers(step.w_values)
    d = ["2" if value >= V else "1" for value in step.now.singular_values]
    if line == "d":
        marks = _columns("Its weights", {"σᵢ": _numbers(step.now.singular_values), "dᵢ": d})
        return [seen, x, marks], f"**{step.now.kept}** of the four will be kept, as v = {V:g}."
    if line == "extrapolate":
        tables = [x, _matrix("The last move Δ", step.move), _matrix("Y = Z", step.y)]
        return tables, f"With α = β = {INERTIA}, half of the last move is made again."
    if line == "gradient":
        outlier = f"{step.y[OUTLIER] - OBSERVED[OUTLIER]:z.2f}".replace("-", "−")
        return [_matrix("Y = Z", step.y), _matrix("∇f̃(Z)", np.nan_to_num(step.gradient)), w], (
            f"The outlier's residual is **{outlier}**, but no entry moves by more than "
            f"μ/h = **{step.mu:.2f}**. The hole has no residual, and does not move."
        )
    if line == "svd":
        rank = np.count_nonzero(step.w_values > 1e-9)
        return [w, _columns("Its weights", {"wᵢ": w_values})], (
            f"W has rank **{rank}**. This SVD is the costly part, so we count a run's cost in SVDs."
        )
    if line == "threshold":
        after = _numbers(step.then.singular_values)
        return [w, _columns("Its weights", {"wᵢ": w_values, "dᵢ": d, "after": after}), following], (
            f"Values with d = 1 lose up to **{LAM * step.mu / V:.2f}**, which leaves rank "
            f"**{step.then.rank}**. The hole goes from {step.w[HOLE]:.2f} to "
            f"**{step.following[HOLE]:.2f}**."
        )
    verdict = "fell far enough, so μ stays at" if step.then.mu == step.mu else "stalled: μ drops to"
    return [seen, following, _matrix("The truth M", TRUTH)], (
        f"H is the smoothed objective, plus terms for μ and the motion. It {verdict} "
        f"**{step.then.mu:.2f}**."
    )


def draw(line: str, iteration: int) -> Exhibit:
    tables, reading = _opened(iterations()[iteration], line)
    listing = Listing([text for _, text in LINES.values()], list(LINES).index(line))
    note = (
        f"The marked cells are the hole, truly {TRUTH[HOLE]:g}, and the outlier, truly "
        f"{TRUTH[OUTLIER]:g}. X⁰ is B with 0 in the hole; λ = {LAM:g}, v = {V:g}, h = 1 and a = 1."
    )
    return Exhibit([[listing], tables], reading, note)


CHAPTER = Chapter(
    name="One iteration",
    title="One iteration, in numbers",
    text="The loss is hard to minimise together with the penalty. So replace it by its slope, and "
    "trust that only near Y, with a spring. Completing the square leaves a prox.",
    formula=r"\begin{gathered}\min_X\;\langle\nabla\tilde f(Z),X\rangle"
    r"+\tfrac{h}{2\mu}\|X-Y\|^2+\lambda\Phi^d\\"
    r"X^{k+1}=\operatorname{prox}\bigl(Y-\tfrac{\mu}{h}\nabla\tilde f(Z)\bigr)\end{gathered}",
    terms={
        "Xᵏ, Φᵈ": "the estimate after k steps, and Φ with d fixed",
        "α, β": "inertia: the shares of the last move to repeat",
        "Y, Z": "where the step starts, and reads the slope",
        "μ/h": "the step size: a larger h is a stiffer spring",
    },
    controls=(
        Choice("line", "Line", {name: label for name, (label, _) in LINES.items()}),
        Slider("iteration", "iteration k", "Which iteration to open.", 2, 0, STEPS - 1, 1),
    ),
    draw=draw,
    prediction=Prediction(
        "In the first iteration, which line puts a value into the hole?",
        ("Descend", "Prox", "Neither"),
        1,
        "The gradient is zero in a hole. Only shrinking, which mixes all entries, can fill it.",
        {"line": "threshold", "iteration": 0},
        Experiment(
            "compare",
            {"b.method": "gimspg", "b.mu_test": 1e9, "show": "sigma"},
            "The last line matters too. GIMSPG 1 has the usual test. GIMSPG 2 always fails it, "
            "so its steps shrink too soon and it ends later and worse.",
        ),
    ),
    lab=3,
)
