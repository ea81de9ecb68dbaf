"""From the rows and columns that were found to a table, with notes on how it was understood."""

from dataclasses import replace

import numpy as np

from gimspg.repair.files.common.errors import FileError, listed, quoted
from gimspg.repair.files.common.options import ReadOptions
from gimspg.repair.files.tables.layout import DATE, Column, Layout
from gimspg.repair.files.tables.region import Region, with_empty_rows
from gimspg.repair.files.tables.roles import assign_roles
from gimspg.repair.files.tables.spelling import MISSING
from gimspg.repair.files.tables.table import Table

_NAMES_SHOWN = 12


def build_table(region: Region, options: ReadOptions) -> Table:
    columns = assign_roles(region, options)
    solved = np.array([column.position for column in columns if column.solved], dtype=int)
    labels = np.array([column.position for column in columns if not column.solved], dtype=int)
    _check_enough(columns, options)
    if not len(labels):
        region = with_empty_rows(region, options.kind)
    layout = Layout(
        region.grid, region.top, region.names, region.rows, solved, labels, region.header_rows
    )
    understood = replace(
        options,
        header=region.names is not None,
        header_rows=region.header_rows,
        row_labels=not columns[0].solved,
        decimal=region.numbers.decimal,
        skip_rows=region.top,
    )
    notes = (*region.numbers.notes, *_row_notes(region, layout), *_column_notes(region, columns))
    matrix = region.numbers.values[np.ix_(region.rows, solved)]
    return Table(
        matrix, layout, columns=columns, typed=region.typed, notes=notes, understood=understood
    )


def _check_enough(columns: tuple[Column, ...], options: ReadOptions) -> None:
    is_series = options.kind == "series" or any(column.reason == DATE for column in columns)
    if sum(column.solved for column in columns) < 2 - is_series:
        carried = [column.name for column in columns if not column.solved]
        error = FileError(
            "Fewer than two columns of numbers were found, and a matrix needs two: add data, or "
            "check the delimiter, header and row labels options."
            + f" The columns option (--columns) can add {listed(carried)}." * bool(carried)
            + " One column will do for a series (--kind series)." * (len(carried) < len(columns))
        )
        error.columns = columns
        raise error


def _row_notes(region: Region, layout: Layout) -> list[str]:
    top, count, remarks = region.top, region.header_rows, region.remarks
    notes = []
    if titles := layout.titles:
        notes.append(f"Text above row {top + 1} is a title or comment: {listed(titles, 1)}.")
    if count > 1:
        notes.append(f"Rows {top + 1} to {top + count} are the header.")
    else:
        notes.append(f"Row {top + 1} is " + ("the header." if count else "data, not a header."))
    if len(remarks):
        where = ", ".join(str(row + 1) for row in remarks[:6]) + ", …" * (len(remarks) > 6)
        notes.append(f"Rows of units, comments, totals or footnotes are not repaired: {where}.")
    last = region.rows[-1]
    if blank := last + 1 - top - count - len(region.rows) - np.count_nonzero(remarks < last):
        hint = " If they are times to fill, set the kind option (--kind series)."
        notes.append(f"Empty rows left out: {blank}." + hint * (not len(layout.labels)))
    return notes


def _column_notes(region: Region, columns: tuple[Column, ...]) -> list[str]:
    solved = [column.name for column in columns if column.solved]
    carried = [column for column in columns if not column.solved]
    notes = [f"All {len(solved):,} columns are solved."]
    if carried:
        shown = ", ".join(f"{quoted(c.name)} ({c.reason})" for c in carried[:_NAMES_SHOWN])
        more = f" and {len(carried) - _NAMES_SHOWN} more" * (len(carried) > _NAMES_SHOWN)
        notes = [
            f"Columns solved: {listed(solved, _NAMES_SHOWN)}.",
            f"Carried through unsolved: {shown}{more}.",
        ]
    kinds = region.numbers.kinds
    gaps = [c.name for c in carried if (kinds[region.rows, c.position] <= MISSING).any()]
    if gaps:
        notes.append(f"Gaps in carried columns stay as they are: {listed(gaps)}.")
    if (blank := region.grid.lengths[region.rows].max() - len(columns)) > 0:
        notes.append(f"Empty columns left out: {blank}.")
    return notes
