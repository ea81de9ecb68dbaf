"""Read one sheet with calamine: workbook bytes on standard input, JSON lines on standard output.

This runs as a process of its own, and imports nothing of the package. calamine lays a sheet out as
a full rectangle before it tells the size, and aborts the process where that does not fit.
"""

import contextlib
import datetime
import io
import json
import sys

# The types of cells, a letter each.
TEXT, NUMBER, BOOLEAN, DATE, DATE_AND_TIME, TIME, DURATION = "s", "n", "b", "d", "D", "t", "T"
_TYPES = {
    float: NUMBER,
    int: NUMBER,
    bool: BOOLEAN,
    datetime.date: DATE,
    datetime.datetime: DATE_AND_TIME,
    datetime.time: TIME,
    datetime.timedelta: DURATION,
}


def spell(value: object, decimal: str) -> str:
    if isinstance(value, float):
        is_whole = value.is_integer() and abs(value) < 2**63
        return str(int(value)) if is_whole else repr(value).replace(".", decimal)
    if isinstance(value, datetime.datetime):
        return str(value).removesuffix(" 00:00:00")
    return str(value)


def main(part: str | None, decimal: str, most_cells: int, most_bytes: int) -> None:
    """Print the sheets' names, this sheet's size and merged cells, and then its rows with types."""
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    with contextlib.suppress(ImportError, ValueError, OSError):  # not every system has the limit
        import resource

        resource.setrlimit(resource.RLIMIT_DATA, (most_bytes, most_bytes))
    book = CalamineWorkbook.from_filelike(io.BytesIO(sys.stdin.buffer.read()))
    sheets = [sheet for sheet in book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
    sheets.sort(key=lambda sheet: sheet.visible != SheetVisibleEnum.Visible)
    parts = [sheet.name for sheet in sheets]
    print(json.dumps(parts), flush=True)
    if part is not None and part not in parts:
        return
    sheet = book.get_sheet_by_name(parts[0] if part is None else part)
    height, width = (side + 1 for side in sheet.end or (-1, -1))
    print(json.dumps([height, width, sheet.merged_cell_ranges or []]))
    if height * width > most_cells or not sheet.start:
        return
    # The rows above the first cell are supplied, but not the columns on its left.
    for values in sheet.iter_rows():
        row = [""] * (width - len(values)) + values
        while row and row[-1] == "":
            row.pop()
        types = "".join(_TYPES.get(type(value), TEXT) for value in row)
        print(json.dumps([[spell(value, decimal) for value in row], types]))


if __name__ == "__main__":
    main(*json.loads(sys.argv[1]))
