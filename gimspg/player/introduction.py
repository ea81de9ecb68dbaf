"""One sentence that says what a run is about."""

from gimspg.data.samples import PICTURES
from gimspg.data.scenario import Scenario
from gimspg.experiments.compare import label_of
from gimspg.solvers.machinery.base import Solver


def describe(scenario: Scenario, solver: Solver) -> str:
    rows, columns = scenario.shape
    subject = "your data"
    if scenario.is_random:
        subject = f"a {rows}×{columns} matrix of rank {scenario.rank}"
    elif scenario.data in PICTURES:
        subject = "a brain scan" if scenario.data == "mri" else "a picture"
    given = f"{scenario.sr:.0%} of its {'pixels' if scenario.is_picture else 'entries'}"
    if scenario.c and scenario.noise == "mixture":
        given += f", {scenario.c:.0%} of them outliers"
    return f"{label_of(solver)} rebuilds {subject} from {given}."
