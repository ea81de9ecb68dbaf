"""Each claim of Section 4, judged on the records.

Every claim says that some quantity of GIMSPG's is below a rival's, so it is tested as a ratio in
each cell where the paper makes it.

GIMSPG and MSPG minimise one objective, and its value, the error and μ all fall as a run goes on.
So between them a lower last figure is a win only if it took no more SVDs.
"""

from collections.abc import Iterator
from enum import StrEnum
from typing import NamedTuple

import numpy as np
import pandas as pd

from gimspg.core.problem import degrees_of_freedom
from gimspg.data.scenario import FACTORS
from gimspg.experiments.paper.cells import beta_cells, by_method, paper_cells, table_cells
from gimspg.experiments.paper.names import LABELS
from gimspg.experiments.paper.plan import AS_AUTHORS, RANK

NEARLY_ALL = 0.9
"""The share of comparisons that settles a claim, for it or against it."""
CLEARLY_LESS, LESS, ABOUT_AS_GOOD = 0.95, 0.99, 1.15
PAPER, NO_INERTIA = "paper", "least β"
MSPG_FORMS = ("mspg", "mspg-backtracking")
BASELINES = ("vbmfl1", "fpca", "svt")
NOUNS = {
    "rmse": "error",
    "seconds": "time",
    "svds": "count of SVDs",
    "mu": "last μ",
    "objective": "last objective",
}
GROUPS = {"gaussian": "Gaussian factors", "uniform": "uniform factors"}
PICTURES = "pictures"


class Status(StrEnum):
    REPRODUCED = "Reproduced"
    IN_PART = "In part"
    NOT_REPRODUCED = "Not reproduced"
    STOPPED_LATER = "Lower, but stops later"
    UNTESTED = "Not tested"


class Claim(NamedTuple):
    key: str
    statement: str
    measure: str
    rivals: tuple[str, ...]
    bar: float
    """The claim holds in a cell if GIMSPG's figure is at most this times the rival's."""
    where: str = "sr > 0"
    remark: str = ""


BACKTRACKING = Claim(
    "speed-backtracking",
    "It is faster than MSPG with backtracking",
    "seconds",
    ("mspg-backtracking",),
    CLEARLY_LESS,
)
CLAIMS = (
    Claim("accuracy", "GIMSPG reaches the printed errors", "rmse", (PAPER,), ABOUT_AS_GOOD),
    Claim("speed", "It is faster than MSPG with a fixed step", "seconds", ("mspg",), CLEARLY_LESS),
    BACKTRACKING,
    Claim(
        "mu",
        "It ends with a smaller μ than MSPG",
        "mu",
        ("mspg",),
        CLEARLY_LESS,
        remark="Backtracking is left out, since its smaller σ alone keeps its μ higher.",
    ),
    Claim(
        "objective",
        "It ends with a lower objective than MSPG, except at sr 0.2",
        "objective",
        MSPG_FORMS,
        LESS,
        "size > 0 and sr > 0.2",
    ),
    Claim(
        "scarce", "It is more accurate than MSPG at sr 0.2", "rmse", MSPG_FORMS, LESS, "sr == 0.2"
    ),
    Claim(
        "baselines",
        "It is more accurate than VBMFL1, FPCA and SVT",
        "rmse",
        BASELINES,
        LESS,
        # The paper itself grants VBMFL1 the MRI slice.
        "data != 'mri' or rival != 'vbmfl1'",
    ),
    Claim(
        "speed-baselines",
        "It is faster than VBMFL1, FPCA and SVT",
        "seconds",
        BASELINES,
        CLEARLY_LESS,
    ),
    Claim("beta", "A larger β takes less time", "seconds", (NO_INERTIA,), CLEARLY_LESS),
)


class Verdict(NamedTuple):
    claim: Claim
    status: Status
    reason: str
    comparisons: pd.DataFrame
    """data, sr, size, rival, ratio and the printed ratio; `by_stop`, whether the side that ends
    lower also stopped later; and `holds`, whether the claim holds there."""


def verdicts(records: pd.DataFrame) -> list[Verdict]:
    found = [_judge(claim, _comparisons(claim, records)) for claim in CLAIMS]
    return [
        _with_authors_choices(verdict, records) if verdict.claim is BACKTRACKING else verdict
        for verdict in found
    ]


def _with_authors_choices(verdict: Verdict, records: pd.DataFrame) -> Verdict:
    """Our backtracking starts and stops as GIMSPG does. Does the verdict survive its own ways?"""
    if verdict.status is Status.UNTESTED:
        return verdict
    claim = verdict.claim._replace(rivals=(AS_AUTHORS,))
    theirs = _judge(claim, _comparisons(claim, records))
    choices = "its authors' own start, stop, limit and μ schedule"
    if theirs.status is Status.UNTESTED:
        return verdict._replace(reason=f"{verdict.reason} These records do not try {choices}.")
    error = _comparisons(claim._replace(measure="rmse"), records)["ratio"].median()
    time = theirs.comparisons["ratio"].median()
    outcome = "is still the faster" if time <= claim.bar else "is not the faster"
    return verdict._replace(
        reason=f"{verdict.reason} With {choices}, GIMSPG {outcome}: it takes a median {time:.2f}× "
        f"the time, for {error:.2f}× the error, and the claim holds in "
        f"{_tally(theirs.comparisons)}."
    )


def _comparisons(claim: Claim, records: pd.DataFrame) -> pd.DataFrame:
    if claim.rivals == (NO_INERTIA,):
        found = _along_beta(records, claim.measure)
    else:
        found = _across_methods(claim, records).query(claim.where)
    group = found["data"].map(lambda data: GROUPS.get(data, PICTURES))
    group = pd.Categorical(group, [*GROUPS.values(), PICTURES])
    return found.assign(group=group, holds=(found["ratio"] <= claim.bar) & ~found["by_stop"])


def _across_methods(claim: Claim, records: pd.DataFrame) -> pd.DataFrame:
    cells = table_cells(records)
    ours = by_method(cells, claim.measure)
    svds = by_method(cells, "svds").reindex(columns=["gimspg", *claim.rivals])
    printed = paper_cells(trusted=True)
    theirs = by_method(printed, claim.measure).reindex(ours.index)
    # The paper does not say which form of MSPG it ran.
    theirs["mspg-backtracking"] = theirs[AS_AUTHORS] = theirs["mspg"]
    ours[PAPER], theirs[PAPER] = theirs["gimspg"], np.nan
    ours = ours.reindex(columns=["gimspg", *claim.rivals])
    frames = []
    for rival in claim.rivals:
        both = ours["gimspg"].notna() & ours[rival].notna()
        # If both diverged, GIMSPG has still not won.
        ratio = (ours["gimspg"] / ours[rival]).fillna(np.inf)
        columns = {"rival": rival, "ratio": ratio, "printed": theirs["gimspg"] / theirs[rival]}
        columns["by_stop"] = _by_stop(claim, rival, ratio, svds["gimspg"] - svds[rival])
        frames.append(pd.DataFrame(columns)[both].reset_index())
    return pd.concat(frames, ignore_index=True)


def _by_stop(claim: Claim, rival: str, ratio: pd.Series, more_svds: pd.Series) -> pd.Series:
    """Where, of two methods with one objective, the one that ends lower also stopped later."""
    later_and_lower = (ratio <= claim.bar) & (more_svds > 0)
    sooner_and_higher = (ratio >= 1 / claim.bar) & (more_svds < 0)
    # A run that diverged has lost, however soon it stopped.
    both_settled = (ratio > 0) & np.isfinite(ratio)
    applies = rival in MSPG_FORMS and claim.measure != "seconds"
    return (later_and_lower | sooner_and_higher) & both_settled & applies


def _along_beta(records: pd.DataFrame, measure: str) -> pd.DataFrame:
    points = beta_cells(records).dropna(subset=measure).sort_values("beta")
    by_data = points.groupby("data")
    ratio = (points[measure] / by_data[measure].transform("first")).fillna(np.inf)
    found = points[["data", "beta"]].assign(
        rival=NO_INERTIA, ratio=ratio, printed=np.nan, by_stop=False
    )
    return found[points["beta"] > by_data["beta"].transform("first")]


def _judge(claim: Claim, comparisons: pd.DataFrame) -> Verdict:
    if comparisons.empty:
        return Verdict(claim, Status.UNTESTED, "These records do not cover it.", comparisons)
    held, total = int(comparisons["holds"].sum()), len(comparisons)
    later = _count_lower_by_stop(claim, comparisons)
    if held >= NEARLY_ALL * total:
        status = Status.REPRODUCED
    elif total - held < NEARLY_ALL * total:
        status = Status.IN_PART
    elif 2 * later > total:
        status = Status.STOPPED_LATER
    else:
        status = Status.NOT_REPRODUCED
    return Verdict(claim, status, " ".join(_reasons(claim, comparisons)), comparisons)


def _reasons(claim: Claim, comparisons: pd.DataFrame) -> Iterator[str]:
    groups = [
        f"{name} {_tally(rows)}" for name, rows in comparisons.groupby("group", observed=True)
    ]
    split = f" ({', '.join(groups)})" if len(groups) > 1 else ""
    yield f"Holds in {_tally(comparisons)} comparisons{split}."
    if later := _count_lower_by_stop(claim, comparisons):
        yield (
            f"In {later} more it ends lower, but after more SVDs: that cannot be told from where "
            "the stop fell, and is no win."
        )

    medians, losses = [], []
    for rival, rows in comparisons.groupby("rival", sort=False):
        whose = {PAPER: "the printed one", NO_INERTIA: "that at the least β"}.get(
            rival, f"that of {LABELS.get(rival)}"
        )
        printed = rows["printed"].dropna()
        aside = f", against {printed.median():.2f}× in print" if len(printed) else ""
        medians.append(f"{rows['ratio'].median():.2f}× {whose}{aside}")
        lost = int(((rows["ratio"] >= 1 / claim.bar) & ~rows["by_stop"]).sum())
        if rival in LABELS and lost:
            losses.append(f"to {LABELS[rival]} in {lost} of {len(rows)}")
    yield f"GIMSPG's {NOUNS[claim.measure]} is a median {'; '.join(medians)}."
    if losses:
        yield f"It loses {', '.join(losses)}."
    if sooner := int(comparisons["by_stop"].sum()) - later:
        yield f"In {sooner} it ends higher, but stopped sooner."
    if ties := int(comparisons["ratio"].between(claim.bar, 1 / claim.bar, "neither").sum()):
        yield f"Within {1 - claim.bar:.0%}, so a tie: {ties}."
    if claim.remark:
        yield claim.remark

    if claim.rivals == (PAPER,):
        missed = comparisons[~comparisons["holds"] & (comparisons["data"] == FACTORS[0])]
        size = missed["size"]
        if hopeless := int((missed["sr"] * size**2 < degrees_of_freedom((size, size), RANK)).sum()):
            yield f"{hopeless} of the Gaussian misses have fewer samples than degrees of freedom."


def _count_lower_by_stop(claim: Claim, comparisons: pd.DataFrame) -> int:
    return int((comparisons["by_stop"] & (comparisons["ratio"] <= claim.bar)).sum())


def _tally(comparisons: pd.DataFrame) -> str:
    return f"{comparisons['holds'].sum()} of {len(comparisons)}"
