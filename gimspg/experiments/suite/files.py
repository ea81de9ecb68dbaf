"""The files that a benchmark makes, and the folder that it may write them to."""

import os
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import NamedTuple

from gimspg.core.errors import InputError
from gimspg.core.saving import save
from gimspg.experiments.suite import latex, records, report, svg, tables
from gimspg.experiments.suite.results import SuiteResults


class File(NamedTuple):
    label: str
    opening: str
    """How every such file starts, which tells an earlier result from a user's own file."""
    text: Callable[[SuiteResults], str]

    def content(self, results: SuiteResults) -> bytes:
        return self.text(results).encode(errors="replace")


def _latex(results: SuiteResults) -> str:
    notes = [results.criterion(), *results.remarks(), results.notice]
    return latex.document(tables.every(results), " ".join(notes))


FILES = {
    "runs.csv": File("Runs CSV", records.FIRST_COLUMNS, records.csv),
    "report.html": File("Report HTML", report.OPENING, report.page),
    "profile-svds.svg": File("By SVDs SVG", svg.OPENING, partial(svg.figure, unit="svds")),
    "profile-time.svg": File("By time SVG", svg.OPENING, partial(svg.figure, unit="seconds")),
    "tables.tex": File("Tables LaTeX", latex.OPENING, _latex),
}


def prepare(folder: Path) -> None:
    """Makes the folder, or raises now if `write` would fail or replace a file that is not ours."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(
            f"Cannot make the folder {folder}: {error.strerror}. Choose another."
        ) from error
    paths = {folder / name: file for name, file in FILES.items() if os.path.lexists(folder / name)}
    for path, file in paths.items():
        if not _starts_with(path, file.opening.encode()):
            raise InputError(
                f"{path} is not from an earlier benchmark, and would be replaced. "
                "Move it, or choose another folder."
            )
    if not all(os.access(path, os.W_OK) for path in (folder, *paths)):
        raise InputError(f"Cannot write in {folder}: permission is denied. Choose another folder.")


def write(folder: Path, results: SuiteResults) -> None:
    prepare(folder)
    for name, file in FILES.items():
        save(folder / name, file.content(results))


def _starts_with(path: Path, opening: bytes) -> bool:
    if not path.is_file():
        return False
    with path.open("rb") as stream:
        return stream.read(len(opening)) == opening
