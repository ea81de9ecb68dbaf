"""Read XLSX, XLS and ODS workbooks."""

import io
import json
import re
import subprocess
import sys
import zipfile
from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pyarrow.compute as pc

from gimspg.repair.files.common import limits
from gimspg.repair.files.common.errors import FileError, listed, quoted
from gimspg.repair.files.common.options import ReadOptions, choose_part, part_notes
from gimspg.repair.files.ratings.ratings import Ratings
from gimspg.repair.files.tables import sheet_process
from gimspg.repair.files.tables.grid import CellGrid
from gimspg.repair.files.tables.preamble import dataset_in
from gimspg.repair.files.tables.spelling import NUMBER, parse_numbers
from gimspg.repair.files.tables.table import Table

_NO_RESULT = "\ue000"  # a private-use character
# calamine gives an error such as #REF!, and a formula never calculated, as an empty cell, which
# nothing could tell of. Each pattern is replaced so that the cell arrives as text.
_AS_TEXT = {
    rb" t=[\"']e[\"']": b' t="str"',
    rb'office:string-value="" (?=calcext:value-type="error")': b"",
}
# A formula's cell, under any namespace prefix, up to where its result would be.
_FORMULA = (
    rb"<(?P<x>(?:\w+:)?)c(?=\s|>)(?![^>]*\bt=.str)(?:[^>]*?(?P<place>\sr=[\"']\w+[\"']))?[^>]*(?<!/)>"
    rb"\s*<(?P=x)f\b[^>]*(?:/>|>[^<]*</(?P=x)f>)\s*"
)
_RESULT = rb"(?:<(?P=x)v ?/>|<(?P=x)v>%s</(?P=x)v>)?\s*</(?P=x)c>"
_MARKED = rb'<\g<x>c\g<place> t="str"><\g<x>v>' + _NO_RESULT.encode() + rb"</\g<x>v></\g<x>c>"
# A program that cannot calculate stores 0 for each result, and asks for this.
_TO_BE_CALCULATED = re.compile(rb"fullCalcOnLoad=[\"'](1|true)")
_SHEET = re.compile(r"worksheets/.*\.xml$|^content\.xml$")
_EXTRAS = {
    "formulas": rb"[<:]f[ />]|table:formula=",
    "formats": rb" s=[\"'][1-9]|[<:](cols|conditionalFormatting|dataValidations)\b|:style-name=",
    "charts, notes and links": rb"[<:](drawing|legacyDrawing|hyperlinks|annotation|frame)\b",
}
"""What the written workbook lacks, and how each shows in a sheet's XML."""
_FRONT_MATTER = re.compile(
    r"(?i)\W*((table of )?contents?|index|toc|cover|read ?me|notes|about)\W*"
)
# What calamine may take: a rectangle with the most cells allowed, and then what the file holds.
_BYTES_PER_CELL, _BYTES_PER_BYTE = 40, 16
_PYTHON_BYTES = 2**28


def read_workbook(data: bytes, options: ReadOptions) -> Table | Ratings:
    extras: tuple[str, ...] = tuple(_EXTRAS)[:2]  # An XLS file is not searched for them.
    if data.startswith(b"PK"):
        data = _checked_and_marked(data)
        extras = _extras_in(data)
    parts, first = _read_sheet(data, options.part, options)
    failures: list[FileError] = []
    try:
        asked = choose_part(parts, options.part)
        by_name = sorted(parts, key=lambda name: bool(_FRONT_MATTER.fullmatch(name)))
        for part in by_name if options.part is None else [asked]:
            grid = first if part == asked else _read_sheet(data, part, options)[1]
            grid = replace(grid, extras=extras)
            numbers = parse_numbers(grid, options)
            _check_calculated(grid)
            try:
                table = dataset_in(grid, numbers, options, delimiter=None)
                break
            except FileError as error:
                # Only a sheet that hardly has numbers is passed over.
                if np.count_nonzero((numbers.kinds == NUMBER).sum(axis=0) >= 2) >= 2:
                    raise _naming(error, part, parts) from None
                failures.append(_naming(error, part, parts))
        else:
            raise failures[0]
    except FileError as error:
        error.parts = parts
        raise
    notes = part_notes(parts, part) + table.notes
    return replace(table, notes=notes, parts=parts, understood=replace(table.understood, part=part))


def _check_calculated(grid: CellGrid) -> None:
    if len(bare := np.flatnonzero(pc.equal(grid.cells, _NO_RESULT))):
        raise FileError(
            f"{grid.place(bare[0])} is a formula without a result: open the workbook in a "
            "spreadsheet program, recalculate it (Ctrl+Shift+F9 in LibreOffice) and save it."
        )


def _naming(error: FileError, part: str, parts: tuple[str, ...]) -> FileError:
    if others := [other for other in parts if other != part]:
        choice = f"the part option (--part) chooses another: {listed(others)}"
        error.args = (f"{error} That is in the sheet {quoted(part)}, and {choice}.",)
    return error


def cells_of_workbook(data: bytes) -> CellGrid:
    """The first sheet, whether or not it holds numbers."""
    data = _checked_and_marked(data) if data.startswith(b"PK") else data
    return _read_sheet(data, None, ReadOptions())[1]


def _checked_and_marked(data: bytes) -> bytes:
    """The archive within its limits and true to its checksums, with bad cells turned to text."""
    output = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as archive, zipfile.ZipFile(output, "w") as copy:
        limits.check_workbook(archive)
        names = dict.fromkeys(archive.namelist())
        books = (archive.read(name) for name in names if name.endswith("workbook.xml"))
        bare = _FORMULA + _RESULT % (b"0?" if any(map(_TO_BE_CALCULATED.search, books)) else b"")
        for name in names:
            content = archive.read(name)
            if _SHEET.search(name):
                for pattern, text in _AS_TEXT.items():
                    content = re.sub(pattern, text, content)
                if re.search(rb"[<:]f[ />]", content):
                    content = re.sub(bare, _MARKED, content)
            copy.writestr(name, content)
    return output.getvalue()


def _extras_in(data: bytes) -> tuple[str, ...]:
    found: set[str] = set()
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        for name in filter(_SHEET.search, archive.namelist()):
            content = archive.read(name)
            found |= {extra for extra, pattern in _EXTRAS.items() if re.search(pattern, content)}
    return tuple(extra for extra in _EXTRAS if extra in found)


def _read_sheet(
    data: bytes, part: str | None, options: ReadOptions
) -> tuple[tuple[str, ...], CellGrid]:
    memory = _BYTES_PER_CELL * limits.MAX_CELLS + _BYTES_PER_BYTE * len(data) + _PYTHON_BYTES
    arguments = json.dumps([part, options.decimal or ".", limits.MAX_CELLS, memory])
    command = [sys.executable, "-P", sheet_process.__file__, arguments]
    done = subprocess.run(command, input=data, capture_output=True, check=False)
    lines = map(json.loads, io.BytesIO(done.stdout))
    parts = tuple(next(lines, ()))
    try:
        if done.returncode:
            raise _failure(done.stderr.decode(errors="replace"))
        height, width, merged = next(lines, (0, 0, ()))
        limits.check_cells(height, width)
    except FileError as error:
        error.parts = parts
        raise
    types = bytearray()

    def rows() -> Iterator[list[str]]:
        for cells, letters in lines:
            types.extend(letters.encode())
            yield cells

    grid, spans = CellGrid.from_rows(rows()), tuple((*a, *b) for a, b in merged)
    return parts, replace(grid, merged=spans, types=np.frombuffer(types, np.uint8))


def _failure(report: str) -> Exception:
    if re.search("Cell limit|memory allocation|MemoryError|capacity overflow", report):
        return FileError(
            f"The sheet reaches past the limit of {limits.MAX_CELLS:,} cells: delete any stray "
            "cell far from the table, or save the table as CSV."
        )
    if "password" in report.lower():
        return FileError("The workbook is protected by a password: save a copy without one.")
    return ValueError((report.strip().splitlines() or ["the reader stopped"])[-1])
