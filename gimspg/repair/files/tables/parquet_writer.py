"""Write a table as Parquet, with the column types that it came with."""

import io
import json
import re
from decimal import Decimal

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

from gimspg.repair.files.tables.parsed import ParsedTable

_PLAIN_INTEGER = re.compile(r"0|-?[1-9][0-9]{0,17}|")


def to_parquet(table: ParsedTable, matrix: np.ndarray) -> bytes:
    typed = table.typed if table.typed is not None else _as_typed(table)
    positions = [j for j, column in enumerate(table.columns) if column.solved]
    big, widened = table.big_integers(matrix), []
    for j, position in enumerate(positions or range(matrix.shape[1])):
        field = typed.field(position)
        if table.typed is not None and np.array_equal(matrix[:, j], table.matrix[:, j], True):
            continue
        exact = {i: value for (i, column), value in big.items() if column == j}
        if pa.types.is_decimal(field.type):
            is_same = matrix[:, j] == table.matrix[:, j]
            column = _as_decimals(matrix[:, j], is_same, typed.column(position))
        elif (column := _as_column(matrix[:, j], exact, field.type)).type != field.type:
            widened.append(field.name)
        typed = typed.set_column(position, field.with_type(column.type), column)
    output = io.BytesIO()
    pq.write_table(_with_pandas_types(typed, widened), output)
    return output.getvalue()


def _as_typed(table: ParsedTable) -> pa.Table:
    """The carried columns as text or integers, and the solved ones as yet empty."""
    empty, layout = pa.nulls(len(table.matrix), pa.float64()), table.layout
    if layout is None:
        return pa.table({table.column_name(j): empty for j in range(table.matrix.shape[1])})
    arrays = {}
    for column in table.columns:
        arrays[column.name] = empty
        if not column.solved:
            cells = [cell.strip() for cell in layout.grid.column(layout.rows, column.position)]
            arrays[column.name] = pa.array([cell or None for cell in cells], pa.string())
            if all(map(_PLAIN_INTEGER.fullmatch, cells)):
                arrays[column.name] = arrays[column.name].cast(pa.int64())
    return pa.table(arrays)


def _as_column(values: np.ndarray, exact: dict[int, int], kind: pa.DataType) -> pa.Array:
    """`values` in the column's own type where they fit it, with null for a hole."""
    floats = pa.array(values, mask=np.isnan(values))
    if exact:
        whole = [None if v != v else exact.get(i, round(v)) for i, v in enumerate(values.tolist())]
        return pa.array(whole, pa.int64() if max(exact.values()) < 2**63 else pa.uint64())
    try:
        return floats.cast(kind) if pa.types.is_integer(kind) or kind == pa.float32() else floats
    except pa.ArrowInvalid:
        return floats


def _as_decimals(values: np.ndarray, is_same: np.ndarray, old: pa.ChunkedArray) -> pa.Array:
    """Fills are rounded to the column's scale. It gains digits in front if one needs them."""
    scale, cells = old.type.scale, old.to_pylist()
    for i in np.flatnonzero(~is_same).tolist():
        cells[i] = None if np.isnan(values[i]) else Decimal(f"{values[i]:.{max(scale, 0)}f}")
    digits = max(cell.adjusted() + 1 + scale for cell in cells if cell is not None)
    wider = pa.decimal128 if digits <= 38 else pa.decimal256
    return pa.array(cells, old.type if digits <= old.type.precision else wider(digits, scale))


def _with_pandas_types(typed: pa.Table, widened: list[str]) -> pa.Table:
    """pandas would otherwise try to cast a column with fractions back to its noted integer type."""
    noted = typed.schema.pandas_metadata
    if not noted:
        return typed
    for column in noted["columns"]:
        if column.get("field_name") in widened:
            column.update(pandas_type="float64", numpy_type="float64", metadata=None)
    return typed.replace_schema_metadata(typed.schema.metadata | {b"pandas": json.dumps(noted)})
