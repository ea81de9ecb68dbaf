"""Which tables are long ones, and what is read from them and from MatrixMarket."""

import io
import unicodedata

import numpy as np
import pandas as pd
import pytest
import scipy.io
from numpy.testing import assert_array_equal
from scipy import sparse

from gimspg.data import files
from gimspg.data.files import FileError, Ratings, ReadOptions, Table
from gimspg.repair.files.common import limits
from gimspg.repair.files.ratings import bulk

RNG = np.random.default_rng(0)
GRID = np.where(RNG.random((20, 12)) < 0.6, RNG.integers(0, 11, (20, 12)) / 2, np.nan)
ROWS, COLUMNS = np.nonzero(~np.isnan(GRID))
LONG = pd.DataFrame({"a": ROWS + 1, "b": COLUMNS + 101, "c": GRID[ROWS, COLUMNS]})
NAMED = LONG.set_axis(["userId", "movieId", "rating"], axis=1)
TIMED = LONG.assign(d=881250949 + 7 * np.arange(len(LONG)))


def read(frame, options=None, **how):
    return files.read(frame.to_csv(index=False, **how).encode(), "x.csv", options or ReadOptions())


@pytest.mark.parametrize(
    "text",
    [
        LONG.sample(frac=1, random_state=0).to_csv(index=False),
        LONG.astype(float).to_csv(index=False, header=False, sep=" "),
        TIMED.to_csv(index=False, header=False, sep="\t"),
        TIMED.to_csv(index=False, header=False).replace(",", "::"),
        NAMED.assign(price=1.5, title="Heat").iloc[:, ::-1].to_csv(sep=";", decimal=","),
    ],
    ids=["shuffled", "floats", "timed", "colons", "among others"],
)
def test_long_tables_are_recognised(text):
    ratings = files.read(text.encode())
    assert_array_equal(ratings.matrix, GRID)
    assert ratings.column_labels[0].as_py() == "101"


@pytest.mark.parametrize(
    "frame",
    [
        pd.DataFrame(RNG.integers(1, 6, (200, 3)), columns=list("abc")),
        pd.DataFrame(RNG.integers(1, 40, (60, 3)), columns=list("abc")),
        LONG.assign(d=RNG.random(len(LONG))),
        pd.DataFrame({"year": ROWS + 1990, "month": COLUMNS + 1, "rain": LONG.c}),
        NAMED.assign(age=np.where(ROWS % 3, 30.5, np.nan), height=1.5 + ROWS / 100),
    ],
    ids=["answers", "counts", "panel", "months", "with other holes"],
)
def test_other_tables_are_not(frame):
    assert isinstance(read(frame), Table)


def test_the_options_overrule_recognition():
    for options in (ReadOptions(long=False), ReadOptions(kind="table")):
        assert read(LONG, options).matrix.shape == LONG.shape
    assert_array_equal(read(LONG, ReadOptions(long=("b", 1, "c"))).matrix, GRID.T)


def test_repeats_are_averaged_and_blanks_and_codes_are_holes():
    text = b"user,item,rating\nann,x,1\nann,x,4\n#bo,y,0\ncy,y,\ncy,x,-9\n,x,3\nTotal,,8\n"
    ratings = files.read(text, "x.csv", ReadOptions(missing=("-9",)))
    assert ratings.row_labels.to_pylist() == ["ann", "#bo", "cy"]
    assert_array_equal(ratings.matrix, [[2.5, np.nan], [np.nan, 0], [np.nan, np.nan]])
    assert "mean of their values: 1" in ratings.warnings[0] and "left out: 1" in ratings.warnings[1]


def test_text_labels_with_spaces_accents_and_a_date():
    lines = LONG.assign(a=LONG.a.map("Zoë {} of 20".format), b=LONG.b.map("Apollo {}".format))
    lines.insert(0, "date", np.where(COLUMNS % 2, "May 1 2020", "2020-05-02"))
    lines.loc[0, "a"] = unicodedata.normalize("NFD", lines.a[0])
    ratings = read(lines)
    assert ratings.shape == GRID.shape and ratings.names == ("a", "b", "c")
    assert "only in case" in read(lines.replace("Apollo 101", "APOLLO 102")).warnings[0]
    with pytest.raises(FileError, match="Row 2, column 4: 'good'"):
        read(lines.assign(c=["good", *lines.c[1:]]))


def test_a_value_that_looks_like_a_code_is_pointed_out():
    assert "--missing -999" in read(NAMED.replace(2.5, -999)).warnings[0]


@pytest.mark.parametrize("ending", ["", "Source: a survey\n", "parquet"])
def test_a_large_file_is_read_as_a_small_one_is(monkeypatch, ending):
    monkeypatch.setattr(bulk, "HEAD_LINES", 40)
    if ending != "Source: a survey\n":
        monkeypatch.setattr(limits, "MAX_ROWS", 50)  # so that only Arrow can read it
    text = "Ratings of 2020\n" + NAMED.to_csv(index=False, sep=";", decimal=",") + ending
    ratings = files.read(NAMED.to_parquet() if ending == "parquet" else text.encode())
    assert_array_equal(ratings.matrix, GRID)


@pytest.mark.parametrize("extension", [".csv", ".xlsx", ".parquet", ".npy", ".mtx"])
def test_ratings_go_through_repair_and_encode_like_a_table(extension):
    ratings = read(NAMED)
    data = files.encode(ratings, files.repair(ratings, np.full(GRID.shape, 9.25)), extension)
    back = files.read(data, "x" + extension, ReadOptions(header=True, row_labels=True))
    assert_array_equal(back.matrix, np.nan_to_num(GRID, nan=9.25))


@pytest.mark.parametrize("form", ["coo", "csr", "csc"])
def test_a_sparse_matrix_that_scipy_saved(form):
    stream = io.BytesIO()
    sparse.save_npz(stream, sparse.coo_array((LONG.c, (ROWS, COLUMNS))).asformat(form))
    assert_array_equal(files.read(stream.getvalue(), "x.npz").matrix, GRID)


@pytest.mark.parametrize("sign", [0, 1, -1], ids=["general", "symmetric", "skew"])
@pytest.mark.parametrize("form", [np.array, sparse.coo_array])
def test_matrix_market_is_read_as_scipy_writes_it(sign, form):
    half = np.triu(np.nan_to_num(GRID[:12]), 1)
    matrix, stream = half + sign * half.T, io.BytesIO()
    scipy.io.mmwrite(stream, form(matrix))
    found = files.read(stream.getvalue().replace(b"\n", b"\r\n"))
    assert isinstance(found, Table if form is np.array else Ratings)
    assert_array_equal(
        found.matrix, np.where((matrix == 0) & (form is not np.array), np.nan, matrix)
    )


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("real general\n2 2 2\n1 1 5\n", "promises 2 entries and the file has 1"),
        ("real general\n2 2 1\n0 1 5\n", "count from 1"),
        ("real general\n2 2 2\n1 1 5\n2 1 5,5\n", "Line 4"),
        ("real general\n2 2 1\n1 1 inf\n", "infinite"),
        ("real general\n99999999999 2 1\n1 1 5\n", "limit"),
        ("real general\n2 2 0\n", "Every value is missing"),
        ("real symmetric\n2 3 1\n1 1 5\n", "cannot be 2 × 3"),
        ("real general\n", "rows, columns and entries"),
        ("pattern general\n2 2 1\n1 1\n", "no values"),
        ("complex general\n2 2 1\n1 1 5 5\n", "complex"),
        ("vector\n", "banner"),
    ],
)
def test_faulty_matrix_market_is_explained(text, message):
    with pytest.raises(FileError, match=message):
        files.read(f"%%MatrixMarket matrix coordinate {text}".encode(), "x.mtx")


@pytest.mark.parametrize(
    "text", ["3,104\n99,101\n", "u\tm\n3.0\t104\n\n99\t101\n", "3 104 5\n99 101 2"]
)
def test_pairs_are_read_with_or_without_a_header(text):
    pairs = files.read_pairs(text.encode(), None, read(NAMED))
    assert list(pairs.rows) == [2, -1] and list(pairs.columns) == [3, 0]
