"""Features of a format that change what its numbers mean. Each is honoured, or refused."""

import io
import re
import struct
import zipfile
from decimal import Decimal

import imagecodecs
import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
import tifffile
import xlsxwriter
from numpy.testing import assert_allclose, assert_array_equal

from gimspg.data.files import FileError, ReadOptions, encode, read, repair
from gimspg.repair.files.common import limits

LEVELS = np.random.default_rng(0).integers(1, 60_000, (5, 32, 48), dtype=np.uint16)


def with_formula(result, prefix=False):
    with xlsxwriter.Workbook(stream := io.BytesIO()) as book:
        sheet = book.add_worksheet()
        for row in range(4):
            sheet.write_row(row, 0, [row + 1, 2 * row])
        sheet.write_formula(2, 1, "=A3+1", book.add_format({"bold": True}), result)
    with zipfile.ZipFile(stream) as old, zipfile.ZipFile(output := io.BytesIO(), "w") as new:
        for name in old.namelist():
            content = old.read(name)
            if prefix and "worksheets/" in name:
                content = re.sub(rb"<(/?)(?=\w)", rb"<\1x:", content).replace(
                    b"xmlns=", b"xmlns:x="
                )
            new.writestr(name, content)
    return output.getvalue()


@pytest.mark.parametrize("prefix", [False, True])
def test_a_formula_counts_only_if_it_was_calculated(prefix):
    assert read(with_formula(4, prefix), "a.xlsx").matrix[2, 1] == 4
    for result in (0, ""):
        with pytest.raises(FileError, match="Row 3, column 2 is a formula without a result"):
            read(with_formula(result, prefix), "a.xlsx")


def test_text_too_long_for_a_sheet_is_not_cut():
    table = read(f"note,a,b\n{'x' * 40_000},1,2\ny,3,4\n".encode(), "a.csv")
    with pytest.raises(FileError, match=r"Row 2, column 1 has over 32,767 .* CSV"):
        encode(table, table.matrix, ".xlsx")


@pytest.mark.parametrize(("kind", "mark"), [("u2", 0), ("i2", -9999), ("f4", -3.4028235e38)])
def test_no_data_is_a_hole_and_the_place_on_earth_is_kept(saved, kind, mark):
    pixels = (LEVELS[0] // 2).astype(kind)
    pixels[3:6, 7] = mark
    tags = [(42113, "s", 0, str(mark)), (33550, "d", 3, (30, 30, 0)), (34737, "s", 0, "WGS 84|")]
    picture = read(saved(tifffile.imwrite, pixels, extratags=tags), "a.tif")
    assert_array_equal(picture.holes, pixels == pixels[3, 7])
    written = encode(picture, repair(picture, np.zeros(pixels.shape)), ".tif")
    tags = tifffile.TiffFile(io.BytesIO(written)).pages[0].tags
    assert (tags[33550].value, tags[34737].value) == ((30, 30, 0), "WGS 84|")
    again = read(written, "b.tif")
    assert not again.holes.any()
    assert_array_equal(again.stored[~picture.holes], pixels[~picture.holes])


def test_an_absent_tile_is_a_hole(saved):
    tiles = [None if k == 4 else LEVELS[0, :16, :16] for k in range(6)]
    data = saved(tifffile.imwrite, iter(tiles), shape=(32, 48), dtype="u2", tile=(16, 16))
    holes = read(data, "a.tif").holes
    assert holes[16:, 16:32].all()
    assert holes.sum() == 256


@pytest.mark.parametrize("order", "<>")
def test_a_stack_behind_one_directory_has_all_its_slices(saved, order):
    data = saved(tifffile.imwrite, LEVELS, imagej=True, truncate=True, byteorder=order)
    assert_array_equal(read(data, "a.tif", ReadOptions(kind="frames")).stored, LEVELS)
    assert_array_equal(read(data, "a.tif", ReadOptions(slice=4)).stored, LEVELS[4])
    assert "cut short" in read(data[:-100], "a.tif").warnings[0]


def test_premultiplied_colours_are_divided_out(saved):
    pixels = np.full((4, 4, 4), (160, 80, 40, 204), np.uint8)
    data = saved(tifffile.imwrite, pixels, photometric="rgb", extrasamples=["assocalpha"])
    assert_array_equal(read(data, "a.tif").stored[0, 0], (200, 100, 50))


@pytest.mark.parametrize("where", ["Shared", "PerFrame"])
def test_enhanced_dicom_is_rescaled(dicom, where):
    pydicom = pytest.importorskip("pydicom")
    groups = [pydicom.Dataset() for _ in range(3 if where == "PerFrame" else 1)]
    for slope, group in enumerate(groups, start=1):
        group.PixelValueTransformationSequence = [rescale := pydicom.Dataset()]
        rescale.RescaleSlope, rescale.RescaleIntercept = slope, -1024
    data = dicom(LEVELS[:3], **{f"{where}FunctionalGroupsSequence": groups})
    picture = read(data, "a.dcm", ReadOptions(slice=2))
    assert_array_equal(picture.stored, len(groups) * LEVELS[2].astype(float) - 1024)


@pytest.mark.parametrize(("ending", "package"), [("70", "pylibjpeg-libjpeg"), ("80", "pyjpegls")])
def test_packed_dicom_names_its_decoder(dicom, ending, package):
    pydicom = pytest.importorskip("pydicom")
    packed = pydicom.encaps.encapsulate([b"\xff\xd8\xff\xd9"])
    syntax = pydicom.uid.UID(f"1.2.840.10008.1.2.4.{ending}")
    with pytest.raises(FileError, match=f"pip install .*{package}"):
        read(dicom(LEVELS[0], syntax=syntax, PixelData=packed), "a.dcm")


def test_an_animated_png_keeps_its_sixteen_bits():
    data = bytes(imagecodecs.apng_encode(LEVELS, photometric="gray"))
    assert_array_equal(read(data, "a.png").stored, LEVELS[0])
    assert_array_equal(read(data, "a.png", ReadOptions(slice=3)).stored, LEVELS[3])
    assert_array_equal(read(data, "a.png", ReadOptions(kind="frames")).stored, LEVELS)
    colour = bytes(imagecodecs.apng_encode(np.stack([LEVELS, LEVELS[::-1], LEVELS], axis=3)))
    assert read(colour, "a.png").stored.dtype == np.uint16
    assert "8 of the 16 bits" in read(colour, "a.png", ReadOptions(slice=3)).warnings[0]


@pytest.mark.parametrize("cell", ["x" * 10_000, ["x" * 10_000], {"a": "x" * 10_000}], ids=type)
def test_parquet_is_measured_with_its_dictionary_expanded(saved, monkeypatch, cell):
    table = pa.table({"note": [cell] * 200, "a": range(200), "b": [0.5] * 200})
    data = saved(lambda stream: pq.write_table(table, stream))
    assert read(data, "a.parquet").matrix.shape[0] == 200
    monkeypatch.setattr(limits, "MAX_UNPACKED_BYTES", 10**6)
    with pytest.raises(FileError, match="unpacks to more"):
        read(data, "a.parquet")


def test_a_decimal_column_stays_decimal(saved):
    prices = pa.array([Decimal("0.10"), None, Decimal("9.99")], pa.decimal128(3, 2))
    typed = pa.table({"price": prices, "weight": [1.5, 2.5, 3.5]})
    table = read(saved(lambda stream: pq.write_table(typed, stream)), "a.parquet")
    written = encode(table, repair(table, np.full((3, 2), 12.345678)), ".parquet")
    column = pq.read_table(io.BytesIO(written))["price"]
    assert column.to_pylist() == [Decimal("0.10"), Decimal("12.35"), Decimal("9.99")]


@pytest.mark.parametrize("place", [0, 2])
def test_long_numbers_without_a_header_are_identifiers(place):
    rng = np.random.default_rng(0)
    table = np.insert(rng.integers(1, 200, (40, 4)), place, rng.integers(520_000, 540_000, 40), 1)
    found = read("\n".join(",".join(map(str, row)) for row in table).encode(), "a.csv")
    assert_array_equal(found.matrix, np.delete(table, place, axis=1))


@pytest.mark.parametrize(
    ("cells", "values", "fill", "written"),
    [
        (["5%", "12.5%"], [5, 12.5], 7.26, "7.3%"),
        (['"$1,200"', "$35"], [1200, 35], 2345.6, '"$2,346"'),
        (["(5)", "17"], [-5, 17], -3.2, "(3)"),
        (["($5.50)", "$7.25"], [-5.5, 7.25], -3.2, "($3.20)"),
        (["-£5", "£7"], [-5, 7], -3.2, "-£3"),
        (['"3,50 €"', '"1.200,00 €"'], [3.5, 1200], 4321.987, '"4.321,99 €"'),
    ],
)
def test_amounts_are_read_and_filled_in_their_style(cells, values, fill, written):
    text = f"name,amount,n\nA,{cells[0]},1\nB,{cells[1]},2\nC,,3\n"
    table = read(text.encode(), "a.csv")
    assert_allclose(table.matrix[:2, 0], values)
    filled = encode(table, repair(table, np.full((3, 2), fill)), ".csv").decode()
    assert filled == text.replace("C,,", f"C,{written},")


@pytest.mark.parametrize("header", ["25%,50%,75%", "(1),(2),(3)"])
def test_a_heading_like_an_amount_stays_a_heading(header):
    assert read(f"{header}\n1,2,3\n4,5,6\n".encode(), "a.csv").header == tuple(header.split(","))


def test_an_unknown_binary_file_is_called_one():
    with pytest.raises(FileError, match=r"a binary file .* export it as CSV"):
        read(struct.pack("<200q", *range(-100, 100)), "a.bin")
