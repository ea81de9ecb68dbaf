"""What a file holds comes back, or the command says what does not, in the file's own terms."""

import datetime
import io

import numpy as np
import openpyxl
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
import scipy.io
from numpy.testing import assert_array_equal

from gimspg.cli.main import main
from gimspg.data import files
from gimspg.repair.files.common import limits

MATRIX = np.outer(np.arange(1.5, 13), [1, 2, 3.5, 5])


@pytest.fixture
def complete(tmp_path, capsys, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def run(source, output, *flags):
        assert main(["complete", source, "-o", output, *flags]) == 0
        return capsys.readouterr().err

    return run


@pytest.mark.parametrize("method", ["auto", "gimspg"])
def test_unconnected_groups_are_named_as_a_spreadsheet_counts(complete, method):
    observed = MATRIX.copy()
    observed[:8, 2:] = observed[8:, :2] = np.nan
    np.savetxt("in.csv", observed, delimiter=",", header="a,b,c,d", comments="")
    np.save("in.npy", observed)
    flags = ("--method", method, *["--kind", "matrix"] * (method == "auto"))
    assert "rows 2 to 9 with columns 'a' to 'b'; rows 10" in complete("in.csv", "o.csv", *flags)
    assert "rows 1 to 8 with columns 1 to 2; rows 9" in complete("in.npy", "o.npy", *flags)


def test_a_series_warning_counts_columns_from_one(complete):
    walks = np.random.default_rng(0).standard_normal((60, 2)).cumsum(axis=0)
    walks[30:, 0] = np.nan
    np.savetxt("in.csv", walks, delimiter=",")
    assert "fills of column 1 lie far" in complete("in.csv", "out.csv", "--kind", "series")


@pytest.mark.parametrize("mark", [",", " "])
def test_the_formula_guard_counts_its_marks_and_can_be_turned_off(complete, tmp_path, mark):
    rows = [f"{('-ve', '+ve', 'ok')[k % 3]},{-k}.5,{k}.25" for k in range(9)]
    text = "\n".join(["test,=a,b", *rows, ""]).replace(",", mark)
    (tmp_path / "in.txt").write_text(text)
    assert "7 text cells such as '-ve'" in complete("in.txt", "out.txt")
    assert (tmp_path / "out.txt").read_text().count("'") == 7
    assert "apostrophe" not in complete("in.txt", "out.txt", "--no-formula-guard")
    assert (tmp_path / "out.txt").read_text() == text
    table = files.read("in.txt")
    assert files.encode(table, table.matrix, ".txt", formula_guard=False) == text.encode()


def test_a_workbooks_cells_keep_their_types_and_its_losses_are_named(complete):
    book = openpyxl.Workbook()
    book.active.title = "Data"
    book.active.append(["date", "code", "ok", "seen", "at", "took", 2020, "2021", "c", "d"])
    for k, values in enumerate(MATRIX.tolist()):
        day = datetime.datetime(2024, 1, k + 1)
        times = day.replace(hour=9), datetime.time(8, k), datetime.timedelta(hours=20 + k)
        book.active.append([day, str(100 + k), k % 2 == 0, *times, *values])
    book.create_sheet("Notes").append(["From the field book"])
    book.save("in.xlsx")
    warned = complete("in.xlsx", "out.xlsx")
    assert "Only 'Data' is written, and not 'Notes'" in warned and "formats" in warned
    assert "formulas" not in warned
    given, written = (
        [
            [(cell.data_type, cell.value) for cell in row]
            for row in openpyxl.load_workbook(name).active
        ]
        for name in ("in.xlsx", "out.xlsx")
    )
    assert written == given


@pytest.mark.parametrize("is_compressed", [False, True])
def test_matrices_inside_a_struct_or_a_cell_array_are_parts(is_compressed):
    cells = np.empty(2, dtype=object)
    cells[:] = ["text", 3 * MATRIX]
    variables = {"p": {"name": "x", "M": MATRIX, "n": 3, "q": {"W": 2 * MATRIX}}, "c": cells}
    scipy.io.savemat(saved := io.BytesIO(), variables, do_compression=is_compressed)
    assert files.read(saved.getvalue()).parts == ("p.M", "p.q.W", "c{2}")
    for factor, part in enumerate((None, "p.q.W", "c{2}"), start=1):
        table = files.read(saved.getvalue(), options=files.ReadOptions(part=part))
        assert_array_equal(table.matrix, factor * MATRIX)


@pytest.mark.parametrize("mark", [",", " "])
def test_a_table_has_a_greatest_width(mark):
    line = mark.join(["1"] * (limits.MAX_COLUMNS + 2)) + "\n"
    with pytest.raises(files.FileError, match="columns and the limit is 100,000"):
        files.read(3 * line.encode(), "wide.txt")


def test_delta_encoded_strings_are_measured_before_they_are_expanded(monkeypatch):
    table = pa.table({"name": ["x" * 10_000] * 1000, "a": np.arange(1000.0), "b": np.ones(1000)})
    delta = {"use_dictionary": False, "column_encoding": {"name": "DELTA_BYTE_ARRAY"}}
    pq.write_table(table, saved := io.BytesIO(), **delta)
    assert files.read(saved.getvalue()).matrix.shape[0] == 1000
    monkeypatch.setattr(limits, "MAX_UNPACKED_BYTES", 2**22)
    monkeypatch.setattr(pq.ParquetFile, "read", None)
    with pytest.raises(files.FileError, match="unpacks to more than"):
        files.read(saved.getvalue())
