"""Small made-up files, each of a kind that is easily misread, through `gimspg complete`."""

from pathlib import Path

import imagecodecs
import numpy as np
import openpyxl
import pandas as pd
import pytest
import tifffile
from numpy.testing import assert_allclose, assert_array_equal
from PIL import Image
from pytest import approx

from gimspg.cli.main import main

FOLDER = Path(__file__).with_name("awkward")


def cells(path, **options):
    return pd.read_csv(path, dtype=str, keep_default_na=False, **options)


@pytest.mark.parametrize("name", ["offset_column.csv", "constant_column.csv"])
def test_a_column_near_seven_is_filled_near_seven(completed, name):
    known = pd.read_csv(FOLDER / name).ph
    holes = known.isna()
    assert holes.any()
    assert_allclose(pd.read_csv(completed(name).path).ph[holes], 7, atol=2 * known.std() + 1e-9)


def test_counts_are_never_negative(completed):
    assert pd.read_csv(completed("counts.csv").path).to_numpy().min() >= 0


def test_frames_lose_their_moving_square(completed):
    done = completed("video_400x30.csv", "--denoise", "--kind", "frames")
    before, after = (np.loadtxt(p, delimiter=",") for p in (FOLDER / done.path.name, done.path))
    background = np.median(before, axis=1, keepdims=True)
    square = np.count_nonzero(before - background > 30)
    assert "rank 1, " in done.said and f"{square} outliers" in done.said
    assert np.abs(after - background).max() < 5


def test_denoising_that_separates_nothing_warns(completed):
    done = completed("video_400x30.csv", "--denoise")
    square_stays = np.loadtxt(done.path, delimiter=",").max() > 240
    assert ("Nothing was separated" in done.warned) == square_stays


def test_an_empty_year_and_row_stay_empty_and_are_named(completed):
    done = completed("empty_last_year.csv")
    assert cells(done.path).equals(cells(FOLDER / "empty_last_year.csv"))
    assert "'place4' (row 6)" in done.warned and "no value: 2020" in done.warned
    assert "0 holes filled, 40 left empty" in done.said


def test_two_header_rows_in_a_workbook(completed):
    before = openpyxl.load_workbook(FOLDER / "two_row_header.xlsx").active
    after = openpyxl.load_workbook(completed("two_row_header.xlsx").path).active
    assert list(after.values)[:2] == list(before.values)[:2]
    assert set(map(str, after.merged_cells.ranges)) == {"A1:A2", "B1:D1", "E1:G1"}
    assert after["C5"].value == approx(5.5, abs=0.05)


def test_two_header_rows_in_text(completed):
    lines = completed("two_row_header.csv").path.read_text().splitlines()
    assert lines[:2] == [",sales,sales,sales,costs,costs,costs", ",2021,2022,2023,2021,2022,2023"]
    assert float(lines[4].split(",")[3]) == approx(1.58, abs=0.02)


def test_a_code_is_warned_of_and_then_filled(completed):
    assert "--missing -999" in completed("sentinel.csv").warned
    done = completed("sentinel.csv", "--missing", "-999")
    assert "-999" not in done.warned
    known = pd.read_csv(FOLDER / "sentinel.csv", na_values=-999)
    assert pd.read_csv(done.path).sub(known.mean(axis=1), axis=0).abs().to_numpy().max() < 1


def test_identifiers_and_postcodes_are_carried(completed):
    after = cells(completed("id_columns.csv", "--round").path)
    expected = cells(FOLDER / "id_columns.csv")
    filled = float(after.loc[8, "a"])
    assert filled == round(filled, 1) == approx(24.2, abs=2)  # about twice b, which is 12.1
    expected.loc[8, "a"] = after.loc[8, "a"]
    assert after.equals(expected) and after.loc[0, "zip"] == "02481"


def test_a_comment_is_no_header_and_nothing_to_fill_is_said(completed):
    done = completed("comment_header.txt")
    assert "8 × 4 values" in done.said and "Nothing to fill" in done.warned
    assert done.path.read_text().startswith("# station log\n# mid  daily\n")
    assert_array_equal(np.loadtxt(done.path), np.loadtxt(FOLDER / "comment_header.txt"))


@pytest.mark.parametrize("name", ["stars.csv", "two_dots.csv"])
def test_marks_are_holes(completed, name):
    assert_allclose(pd.read_csv(completed(name).path).iloc[-1], [2012, 1.2, 1.44, 1.32], atol=0.01)


def test_a_mixed_column_can_be_set_aside(completed):
    name = "mixed_text_column.tsv"
    assert "--exclude peptides" in completed(name, status=1).warned
    done = completed(name, "--exclude", "peptides")
    assert "Columns solved: 'a', 'b', 'c'." in done.said
    after = pd.read_csv(done.path, sep="\t")
    assert after.peptides.equals(cells(FOLDER / name, sep="\t").peptides)
    assert_allclose(after.c, 3 * after.a, atol=0.05)


def test_webp_goes_back_exactly(completed):
    after = Image.open(completed("picture.webp").path)
    assert_array_equal(after, Image.open(FOLDER / "picture.webp"))


def test_a_transparent_level_of_grey_marks_holes(completed):
    done = completed("grey4_transparent.png")
    assert "9 holes filled" in done.said
    ramp = np.add.outer(np.arange(16), np.arange(16)) // 3 * 17
    assert_allclose(np.asarray(Image.open(done.path)), ramp, atol=17)


def test_sixteen_bits_keep_their_profile(completed):
    source, mask = FOLDER / "rgb16_icc.png", FOLDER / "mask.png"
    output = completed(source.name, "--mask", str(mask)).path
    assert Image.open(output).info["icc_profile"] == Image.open(source).info["icc_profile"]
    before, after = (imagecodecs.png_decode(path.read_bytes()) for path in (source, output))
    kept = np.asarray(Image.open(mask)) == 0
    assert_array_equal(after[kept], before[kept], strict=True)
    assert_allclose(after / 65535, before / 65535, atol=0.01)


def test_partial_transparency_and_resolution_are_kept(completed):
    after = Image.open(completed("soft_alpha.png").path)
    assert after.getchannel("A").getextrema() == (200, 200)
    assert after.info["dpi"] == approx((300, 300), abs=0.01)


def test_a_scan_keeps_its_resolution_and_profile(completed):
    before = Image.open(FOLDER / "scan_300dpi.tif")
    after = Image.open(completed("scan_300dpi.tif").path)
    assert after.info["dpi"] == (300, 300)
    assert after.info["icc_profile"] == before.info["icc_profile"]
    assert_array_equal(after, before)


def test_formulas_that_were_never_calculated_are_refused(completed):
    assert "formula without a result" in completed("formulas.xlsx", status=1).warned


def test_no_data_is_filled_and_the_geographic_tags_survive(completed):
    run = completed("nodata.tif")
    before, after = (tifffile.TiffFile(p).pages[0] for p in (FOLDER / "nodata.tif", run.path))
    assert after.nodata == before.nodata
    assert before.nodata in before.asarray()
    assert before.nodata not in after.asarray()
    assert after.geotiff_tags == before.geotiff_tags


def test_a_sample_number_without_a_header_is_carried(completed):
    run = completed("headerless_id.csv")
    assert "'column 1' (identifier)" in run.said
    assert "series" not in run.said


def test_a_cell_left_empty_keeps_its_mark(completed):
    lines = completed("mm_rewritten.txt", "--missing", "MM").path.read_text().splitlines()
    assert all(line.endswith(" MM") for line in lines[1:])


def test_the_sheet_behind_the_contents_is_read(completed):
    assert "holes filled" in completed("contents_first.xlsx").said


def test_a_stata_file_is_called_one(tmp_path, capsys):
    assert main(["complete", str(FOLDER / "stata.dta"), "-o", str(tmp_path / "a.csv")]) == 1
    assert "This is a Stata file" in capsys.readouterr().err


def test_metadata_above_the_header_gets_a_way_on_that_works(completed):
    assert "--skip-rows 8" in completed("geo_layout.txt", status=1).warned
    assert "60 × 6 values" in completed("geo_layout.txt", "--skip-rows", "8").said
