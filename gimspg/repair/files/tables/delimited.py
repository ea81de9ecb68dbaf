"""Read CSV, TSV and whitespace-separated text."""

import csv
import re
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import chain, islice
from statistics import mean, median

from gimspg.repair.files.common import limits
from gimspg.repair.files.common.errors import FileError
from gimspg.repair.files.common.options import DELIMITERS, ReadOptions
from gimspg.repair.files.ratings import bulk
from gimspg.repair.files.ratings.ratings import Ratings
from gimspg.repair.files.ratings.recognition import MOST_COLUMNS, find_roles
from gimspg.repair.files.tables import charset
from gimspg.repair.files.tables.amounts import parts_of
from gimspg.repair.files.tables.comments import MARK
from gimspg.repair.files.tables.grid import CellGrid
from gimspg.repair.files.tables.layout import Dialect
from gimspg.repair.files.tables.preamble import dataset_in
from gimspg.repair.files.tables.region import find_region
from gimspg.repair.files.tables.spelling import WORD, Numbers, is_missing, is_number, parse_numbers
from gimspg.repair.files.tables.table import Table

_LINE = re.compile(r"[^\r\n]*(?:\r\n|\r|\n)|[^\r\n]+")
_LINE_END = re.compile(r"\r\n|\r|\n")
_EXCEL_HINT = re.compile(r'"?sep=(.)"?[\r\n]', re.IGNORECASE)
_COMMENT = re.compile(MARK)
_SPACED = re.compile(rf"^{MARK}|[^\W\d]{{2}} [^\W\d]{{2}}|^ |  |\t")
_COLONS = re.compile(r"\A[^:\r\n]+::[^:\r\n]+(::|[\r\n])")  # as MovieLens parts its columns
_SAMPLE_LINES = 200
_SAMPLE_CHARACTERS = 2000


def read_delimited(data: bytes, options: ReadOptions) -> Table | Ratings:
    text, encoding, notes = charset.decode(data, options.encoding)
    has_mark = text.startswith("\ufeff")
    text = text.lstrip("\ufeff").rstrip("\x1a")  # DOS programs end a file with Ctrl-Z
    text = text.replace("::", "\t") if _COLONS.match(text) and not options.delimiter else text
    delimiter = options.delimiter or _detect_delimiter(text, options.skip_rows or 0)
    table = _in_bulk(text, delimiter, options)
    table = table or dataset_in(*_parsed(text, delimiter, options), options, delimiter)
    line_end, decimal = _LINE_END.search(text), table.understood.decimal or "."
    return replace(
        table,
        dialect=Dialect(delimiter, decimal, encoding, has_mark, line_end[0] if line_end else "\n"),
        notes=notes + table.notes,
        understood=replace(table.understood, delimiter=delimiter, encoding=encoding),
    )


def cells_of_text(data: bytes) -> CellGrid:
    """Of a file that may hold no numbers, cut at the first delimiter that its lines all have."""
    text = charset.decode(data, None)[0].lstrip("\ufeff").rstrip("\x1a")
    text = text.replace("::", "\t") if _COLONS.match(text) else text
    sample = _sample(text, 0, comments=False) or _sample(text, 0, comments=True)
    sample = [re.sub(r'"[^"]*"', "", line) for line in sample[len(sample) // 2 :]]
    usual = (m for m in "\t;,|" if sum(m in line for line in sample) > len(sample) * 0.8)
    return CellGrid.from_rows(_split(_lines(text), next(usual, " "), {}))


def _parsed(text: str, delimiter: str, options: ReadOptions) -> tuple[CellGrid, Numbers]:
    if delimiter != " ":  # before any cell is made; runs of spaces say nothing of their number
        lines = max(text.count("\n"), text.count("\r"), 1)
        limits.check_table(lines, text.count(delimiter) // lines)
    prose: dict[int, str] = {}
    grid = replace(CellGrid.from_rows(_split(_lines(text), delimiter, prose)), prose=prose)
    # Semicolons come from countries that write decimal commas, where 1.234 may be a thousand.
    return grid, parse_numbers(grid, options, point_is_usual=delimiter != ";")


def _in_bulk(text: str, delimiter: str, options: ReadOptions) -> Table | Ratings | None:
    if text.count("\n") <= 2 * bulk.HEAD_LINES or options.long is False:
        return None
    lines = list(islice(_lines(text), bulk.HEAD_LINES))
    if len(lines[-1].split(delimiter.strip() or None)) > MOST_COLUMNS:
        return None
    try:
        head = find_region(*_parsed("".join(lines), delimiter, options), options, delimiter)
    except FileError:  # the rest may settle it
        return None
    roles = find_roles(head, options)
    return roles and bulk.from_text(text, delimiter, head, roles, options)


def _lines(text: str) -> Iterator[str]:
    return (match[0] for match in _LINE.finditer(text))


def _split(lines: Iterator[str], delimiter: str, prose: dict[int, str]) -> Iterator[list[str]]:
    """Each row's cells. Lines whose spacing or quotes may matter are also put in `prose`."""
    if delimiter == " ":
        for row, line in enumerate(lines):
            if _SPACED.search(line):
                prose[row] = line.rstrip("\r\n")
            yield _words(line)
        return
    # Padding may follow a closing quote, which the strict reader would refuse.
    padding = re.compile(rf'(?<=") +(?=[{re.escape(delimiter)}\r\n]|$)')
    for row, line in enumerate(lines):
        is_comment = _COMMENT.match(line) is not None
        if is_comment:
            prose[row] = line.rstrip("\r\n")
        # A quoted cell may run on over the next lines, but a comment ends with its own.
        record: Iterable[str] = [line] if is_comment else chain([line], lines)
        if '"' in line:
            record = (padding.sub("", part) if '" ' in part else part for part in record)
        try:
            yield next(
                csv.reader(
                    record, delimiter=delimiter, skipinitialspace=True, strict=not is_comment
                )
            )
        except csv.Error:
            raise FileError(
                f"Row {row + 1} has a quotation mark out of place, or a cell that never ends: "
                "correct the row, or set the delimiter option."
            ) from None


def _words(line: str) -> list[str]:
    if '"' not in line:
        return line.split()
    return [bare or inside.replace('""', '"') for inside, bare in WORD.findall(line)]


def _detect_delimiter(text: str, skip_rows: int) -> str:
    """The delimiter that cuts a sample of lines into numbers best."""
    if hint := _EXCEL_HINT.match(text):
        return hint[1]
    sample = _sample(text, skip_rows, comments=False) or _sample(text, skip_rows, comments=True)
    sample = sample[len(sample) // 2 :]  # titles and headers are at the top
    shares = {mark: _share_of_numbers(sample, mark) for mark in DELIMITERS.values()}
    best = max(shares, key=lambda mark: shares[mark])
    if shares[best] == 1:
        return best
    if best == " " and shares[","] and len({len(_words(line)) for line in sample}) > 1:
        best = "," if len({len(row) for row in csv.reader(sample)}) == 1 else best
    # Commas and spaces also occur inside labels and numbers, so the others go first.
    return next((mark for mark in "\t;|" if shares[mark]), best if shares[best] else ",")


def _sample(text: str, skip_rows: int, comments: bool) -> list[str]:
    lines = (line for line in islice(_lines(text), skip_rows, None) if line.strip())
    lines = (line for line in lines if comments or not _COMMENT.match(line))
    sample = [line[:_SAMPLE_CHARACTERS].strip("\r\n") for line in islice(lines, _SAMPLE_LINES)]
    return sample if comments or len(sample) > 1 else []


def _share_of_numbers(lines: list[str], delimiter: str) -> float:
    if delimiter == " ":
        rows = [_words(line) for line in lines]
    else:
        rows = [next(csv.reader([line], delimiter=delimiter)) for line in lines]
    rows = [[parts["digits"] if (parts := parts_of(c)) else c for c in row] for row in rows]
    rows = [row for row in rows if any(map(is_number, row)) or len(row) > 1]
    cells = [cell for row in rows for cell in row]
    if not any(map(is_number, cells)) or median(map(len, rows)) < 2:
        return 0
    return mean(is_missing(cell) or is_number(cell) for cell in cells)
