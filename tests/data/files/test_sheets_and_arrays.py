"""XLSX, NPY, NPZ and MAT."""

import datetime

import numpy as np
import pytest
import scipy.io
import scipy.sparse
from numpy.testing import assert_array_equal

from gimspg.data.files import FileError, ReadOptions, read

VALUES = np.array([[1.5, np.nan, 3], [4, 5, np.nan]])


def test_a_sheet_with_a_title_dates_and_numbers_stored_as_text(workbook):
    rows = [
        ["Sales"],
        [],
        [None, "day", "a", "b", "c"],
        [None, datetime.datetime(2024, 1, 2), "1.5", "#N/A", 3],
        [None, datetime.datetime(2024, 1, 3), 4, 5],
    ]
    found = read(workbook(Data=rows), "a.xlsx")
    assert_array_equal(found.matrix, VALUES)
    assert found.header == ("a", "b", "c")
    assert found.row_labels == ("2024-01-02", "2024-01-03")


def test_choosing_a_sheet(workbook):
    data = workbook(Cover=[["Report", 2024]], One=[[1, 2], [3, 4]], Two=[[5, 6], [7, 8]])
    found = read(data, "a.xlsx")
    assert (found.parts, found.understood.part) == (("Cover", "One", "Two"), "One")
    assert_array_equal(read(data, "a.xlsx", ReadOptions(part="Two")).matrix, [[5, 6], [7, 8]])
    with pytest.raises(FileError, match="no part 'Three'") as caught:
        read(data, "a.xlsx", ReadOptions(part="Three"))
    assert caught.value.parts == found.parts


def test_a_formula_without_a_result_is_not_taken_for_a_hole(workbook):
    with pytest.raises(FileError, match=r"Row 3, column 2.*formula without a result"):
        read(workbook(Data=[[1, 2], [3, 4], [5, "=A1*2"]]), "a.xlsx")


@pytest.mark.parametrize("error", ["#DIV/0!", "#REF!", "#NUM!", "#VALUE!", "#NAME?"])
def test_an_error_cell_is_a_hole_and_is_counted(workbook, error):
    rows = [[1, 2], [error, 4], [5, error], [7, 8]]
    text = "\n".join(",".join(map(str, row)) for row in rows).encode()
    for table in (read(workbook(Data=rows), "a.xlsx"), read(text, "a.csv")):
        assert np.argwhere(table.holes).tolist() == [[1, 0], [2, 1]]
        assert f"Spreadsheet errors such as {error!r} count as missing: 2." in table.notes


def test_a_calculated_formula_gives_its_result(saved):
    import xlsxwriter

    def save(stream):
        with xlsxwriter.Workbook(stream, {"in_memory": True}) as book:
            sheet = book.add_worksheet()
            sheet.write_row(0, 0, [1, 2])
            sheet.write(1, 0, 3)
            sheet.write_formula(1, 1, "=B1*2", value=4)

    assert_array_equal(read(saved(save), "a.xlsx").matrix, [[1, 2], [3, 4]])


@pytest.mark.parametrize("array", [VALUES, VALUES.astype(">f4"), VALUES.T.copy().T, VALUES[None]])
def test_npy(saved, array):
    assert_array_equal(read(saved(np.save, array), "a.npy").matrix, VALUES)


@pytest.mark.parametrize("form", ["npz", "mat 4", "mat 5", "mat 7"])
def test_choosing_a_variable(saved, form):
    variables = {"count": np.arange(3.0), "title": "text", "A": VALUES, "B": 2 * VALUES}
    if form == "npz":
        data = saved(np.savez_compressed, **variables)
    else:
        version = "4" if form == "mat 4" else "5"
        data = saved(scipy.io.savemat, variables, format=version, do_compression=form == "mat 7")
    name = f"a.{form[:3]}"
    assert read(data, name).parts == ("A", "B")
    assert_array_equal(read(data, name).matrix, VALUES)
    assert_array_equal(read(data, name, ReadOptions(part="B")).matrix, 2 * VALUES)


def test_a_sparse_matrix_has_holes_where_it_stores_nothing(saved):
    data = saved(scipy.io.savemat, {"S": scipy.sparse.csc_array(np.nan_to_num(VALUES))})
    assert_array_equal(read(data, "a.mat").matrix, VALUES)


def test_three_dimensions_are_colour_or_a_volume(saved, rgb):
    assert_array_equal(read(saved(np.save, rgb), "a.npy").pixels(), rgb / 255)
    volume = np.arange(60.0).reshape(3, 4, 5)
    assert_array_equal(read(saved(np.save, volume), "a.npy").stored, volume[:, :, 2])


@pytest.mark.parametrize(
    ("array", "message"),
    [
        (np.arange(4), "shape"),
        (np.ones((0, 3)), "shape"),
        (np.ones((2, 2), complex), "complex"),
        (np.array([["a", "b"], ["c", "d"]]), "text"),
        (np.array([[1, 2], [np.inf, 4]]), "Row 2, column 1 is infinite"),
        (np.full((2, 2), np.nan), "Every value is missing"),
    ],
)
def test_arrays_that_are_not_real_matrices(saved, array, message):
    with pytest.raises(FileError, match=message):
        read(saved(np.save, array), "a.npy")


@pytest.mark.parametrize(("save", "name"), [(np.save, "a.npy"), (np.savez, "a.npz")])
def test_nothing_is_unpickled(saved, tmp_path, save, name):
    witness = tmp_path / "unpickled"

    class Trap:
        def __reduce__(self):
            return witness.touch, ()

    with pytest.raises(FileError):
        read(saved(save, np.full((2, 2), Trap())), name)
    assert not witness.exists()
