"""A folder of results: run.json says how they were made, and records.csv has a row a trial."""

import io
import json
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

import pandas as pd

from gimspg._version import __version__
from gimspg.core import metrics
from gimspg.core.errors import InputError
from gimspg.experiments.paper.plan import (
    AS_AUTHORS,
    GUARDED,
    JUDGED,
    USUAL_METHODS,
    Job,
    Options,
    Originals,
    jobs,
)
from gimspg.experiments.paper.revisions import FIRST, revision
from gimspg.experiments.paper.writing import replace
from gimspg.experiments.trial import Outcome

FORMAT = 3
MANIFEST, RECORDS = "run.json", "records.csv"
MEASURES = ("rmse", "psnr", "iterations", "svds", "seconds", "rank", "mu", "objective")
SETTINGS = ("lam", "v", "mu0")
FORMAT_1_COLUMNS = (*Job._fields, "stop_reason", *MEASURES, *SETTINGS)
LATER_COLUMNS = {"revision": FIRST, "environment": 0}
"""Formats 2 and 3 each added one. A row that lacks it is read with this value."""
COLUMNS = (*FORMAT_1_COLUMNS, *LATER_COLUMNS)
HEADER = ",".join(COLUMNS) + "\n"
EARLIER_USUAL_METHODS = ((*JUDGED, "auto"), (*JUDGED, AS_AUTHORS, GUARDED, "auto"))
"""What a run without --methods meant when formats 1 and 2 were written."""


@dataclass(frozen=True, eq=False)
class Results:
    folder: Path
    options: Options
    manifest: dict[str, Any]
    records: pd.DataFrame
    """Of each method, those of its newest revision in the folder: all that reports may average."""
    superseded: pd.DataFrame
    """Those of its earlier revisions."""

    def done(self) -> set[Job]:
        places = self.records[list(Job._fields)].astype(object)
        return {Job(*row) for row in places.where(places.notna(), None).itertuples(index=False)}

    def outdated(self) -> dict[str, int]:
        """The methods that no longer give these records, with the revision that did."""
        recorded = dict(zip(self.records["method"], self.records["revision"], strict=True))
        return {
            method: int(was)
            for method, was in recorded.items()
            if was != revision(method, self.options.parameters)
        }


def load(folder: Path) -> Results:
    try:
        manifest = json.loads((folder / MANIFEST).read_text(encoding="utf-8"))
        if manifest["format"] not in range(1, FORMAT + 1):
            raise InputError(f"its format is {manifest['format']}, which needs a later gimspg")
        types: dict[str, type] = dict.fromkeys(("sr", "beta", *MEASURES, *SETTINGS), float)
        types |= dict.fromkeys(("size", "seed", *LATER_COLUMNS), int)
        records = pd.read_csv(io.BytesIO(_rows(folder / RECORDS)), dtype=types)
        if tuple(records.columns) != COLUMNS or records["iterations"].isna().any():
            raise InputError(f"{RECORDS} lacks some columns")
        if (records["revision"] < FIRST).any():
            raise InputError(f"{RECORDS} has a revision below {FIRST}")
        # Two runs at once in one folder write the same trials twice.
        records = records.drop_duplicates([*Job._fields, "revision"])
        newest = records["revision"] == records.groupby("method")["revision"].transform("max")
        options = Options(**manifest["options"])
        return Results(folder, options, manifest, records[newest], records[~newest])
    except (KeyError, TypeError, ValueError) as error:
        raise InputError(
            f"Cannot read the records in {folder} ({error}). Choose another folder."
        ) from error


def usual_methods(folder: Path) -> tuple[str, ...]:
    """Today's, but the command that began a folder in an earlier release keeps its meaning."""
    began_with = load(folder).options.methods if (folder / MANIFEST).exists() else ()
    return began_with if began_with in EARLIER_USUAL_METHODS else USUAL_METHODS


def begin(
    folder: Path, options: Options, originals: Originals, environment: dict[str, Any]
) -> Results:
    """Makes the folder, or readies an unfinished one for `append`; returns what it holds.

    A finished one is left as it is, whichever release wrote it.
    """
    manifest: dict[str, Any] = {
        "format": FORMAT,
        "gimspg": __version__,
        "options": asdict(options),
        "images": {name: truth.digest for name, truth in originals.items()},
        "environments": [environment],
    }
    if (folder / MANIFEST).exists():
        earlier = load(folder)
        _refuse_to_mix(earlier, options, manifest)
        if earlier.done() >= set(jobs(options)):
            return earlier
        outdated = earlier.outdated().items()
        if later := [name for name, was in outdated if was > revision(name, options.parameters)]:
            raise InputError(
                f"{folder} has records of {', '.join(later)} from a later release. "
                "Upgrade gimspg to finish it."
            )
        release = {"gimspg": earlier.manifest.get("gimspg")}
        seen = [release | place for place in earlier.manifest["environments"]]
        # The records name an environment by its place in this list, so it only grows at its end.
        manifest["environments"] = seen if environment in seen else [*seen, environment]
    elif folder.is_dir() and any(path.suffix != ".part" for path in folder.iterdir()):
        raise InputError(f"{folder} holds other files. Choose an empty or a new folder.")
    folder.mkdir(parents=True, exist_ok=True)
    replace(folder / MANIFEST, (json.dumps(manifest, indent=1) + "\n").encode())
    replace(folder / RECORDS, _rows(folder / RECORDS))
    return load(folder)


def append(begun: Results, job: Job, outcome: Outcome, environment: dict[str, Any]) -> None:
    """Adds a row to the folder that `begin` readied for this environment."""
    measures = {name: outcome.last(name) for name in outcome.curves}
    measures |= {"iterations": outcome.iterations, "rank": outcome.rank}
    measures["psnr"] = metrics.psnr(measures["rmse"]) if job.size == 0 else float("nan")
    row = [*job, outcome.stop_reason, *map(measures.get, MEASURES)]
    row += [*map(outcome.settings.get, SETTINGS), revision(job.method, begun.options.parameters)]
    row.append(begun.manifest["environments"].index(environment))
    with (begun.folder / RECORDS).open("ab") as file:
        file.write((",".join(map(_field, row)) + "\n").encode())


def _field(value: Any) -> str:
    if value is None or value != value:
        return ""
    return f"{value:.7g}" if isinstance(value, float) else str(value)


def _rows(path: Path) -> bytes:
    """The file in today's format. Its header tells which it has: run.json may be ahead of it."""
    content = path.read_bytes() if path.exists() else b""
    # A run that was killed may have written half of its last line.
    content = content[: content.rfind(b"\n") + 1] or HEADER.encode()
    header, *lines = content.splitlines()
    for count in range(len(FORMAT_1_COLUMNS), len(COLUMNS)):
        if header == ",".join(COLUMNS[:count]).encode():
            ending = "".join(f",{LATER_COLUMNS[name]}" for name in COLUMNS[count:]) + "\n"
            return HEADER.encode() + b"".join(line + ending.encode() for line in lines if line)
    return content


def _refuse_to_mix(earlier: Results, options: Options, manifest: dict[str, Any]) -> None:
    before, now = asdict(earlier.options), asdict(options)
    # More trials only add seeds to the same cells, and more methods only add columns.
    before["trials"] = max(before["trials"], now["trials"])
    if set(before["methods"]) <= set(now["methods"]):
        before["methods"] = now["methods"]
    differences = [f"--{name} {_words(before[name])}" for name in now if before[name] != now[name]]
    if earlier.manifest.get("images") != manifest["images"]:
        differences.append("other --images")
    if differences:
        raise InputError(
            f"{earlier.folder} was made with {', '.join(differences)}. "
            "Use the same to resume, or choose another --output."
        )


def _words(value: Any) -> str:
    return " ".join(map(str, value)) if isinstance(value, tuple) else str(value)
