"""The Your data page: its samples, and what each control does to the result."""

import ast
import io
import re
import sys
from itertools import count, product
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import streamlit as st
from PIL import Image

from gimspg import repair
from gimspg.data import files
from gimspg.data.sample_files import SAMPLE_FILES
from gimspg.repair.files.tables.grid import CellGrid
from gimspg.ui.server import internals, tabs, uploads
from gimspg.ui.server.upload import File, Upload
from gimspg.ui.your_data import opening, running, wording


@pytest.fixture
def visit(open_page, finish_work):
    """Opens a file, and returns a function that sets controls and waits for the repair."""

    def opened(name, content):
        app = open_page("your_data")
        app.session_state.visitor.upload = Upload(File(name, content))

        def answer(**answers):
            app.session_state.visitor.upload.answers |= answers
            app.run()
            finish_work()
            assert not app.run().exception
            return app

        return answer

    return opened


def text_of(app):
    parts = [*app.markdown, *app.text, *app.info]
    return " ".join([*(part.value for part in parts), *(h.proto.body for h in app.get("html"))])


def saved(pixels, format="PNG", **options):
    Image.fromarray(pixels).save(buffer := io.BytesIO(), format, **options)
    return buffer.getvalue()


def test_a_tables_controls_reach_its_result(visit):
    rng = np.random.default_rng(0)
    truth = np.outer(rng.uniform(10, 20, 40), [1, 2, 3, 4]).round(1)
    frame = pd.DataFrame(truth.copy(), columns=list("abcd")).assign(depth=rng.normal(size=40))
    frame.loc[[3, 9, 20], "b"] = -999
    answer = visit("cores.csv", frame.to_csv(index=False).encode())
    assert "set “Missing codes” (-999)" in text_of(answer())

    app = answer(missing="n.a.; -999", carried=["depth"], rounded=True, kind="matrix")
    for said in ("3 holes filled", "Taken as a matrix", "column means</th>"):
        assert said in text_of(app)
    after = app.dataframe[1].value.drop(columns="row").to_numpy()
    np.testing.assert_allclose(after, truth, atol=0.15)
    np.testing.assert_array_equal(after, after.round(1))

    app = answer(header_rows=0, skip_rows=1)
    assert "40 rows × 5 columns · no header" in text_of(app)


def test_denoising_that_separates_nothing_says_so(visit):
    whole = np.outer(np.arange(1, 31), np.arange(1, 9))
    np.save(buffer := io.BytesIO(), whole)
    answer = visit("whole.npy", buffer.getvalue())
    assert "Nothing was separated" in text_of(answer())
    said = text_of(answer(denoise=False))
    assert "Nothing to fill" in said
    assert "Nothing was separated" not in said


def test_a_stack_is_a_clip_or_one_slice_as_the_kind_says(visit):
    frames = np.random.default_rng(0).integers(0, 3, (8, 12, 10)) + 20 * np.arange(10)
    first, *others = map(Image.fromarray, frames.astype(np.uint8))
    first.save(buffer := io.BytesIO(), "TIFF", save_all=True, append_images=others)
    answer = visit("stack.tif", buffer.getvalue())
    assert "Taken as frames" in text_of(answer(kind="frames"))
    assert "Read slice 2" in text_of(answer(kind="picture", slice=2))
    assert answer(way="Damage mine", kind="frames").session_state.visitor.own.is_picture


def test_a_picture_too_large_for_the_server_is_reduced_with_a_warning(visit, monkeypatch):
    monkeypatch.setenv("GIMSPG_UPLOADS_MB", "8")
    said = text_of(visit("large.png", saved(np.zeros((1000, 800), np.uint8)))())
    assert "Reduced from 800 × 1,000" in said
    assert "the download is reduced too" in said
    assert "Nothing to fill" in said


def test_twelve_megapixels_are_repaired_whole_and_watched_small():
    photograph = saved(np.zeros((3024, 4032, 3), np.uint8), "JPEG")
    assert (
        opening.affordable_side(files.read(photograph, None, files.ReadOptions(max_side=8))) is None
    )
    pixels = np.random.default_rng(0).integers(0, 256, (8, 1300, 3), np.uint8)
    view = running.Repairable.of(files.pose(files.read(saved(pixels))))
    np.testing.assert_allclose(np.dstack(np.hsplit(view.observed, 3)), pixels[::3, ::3] / 255)


@pytest.mark.parametrize(
    ("name", "way"), list(product(SAMPLE_FILES, ["Repair mine", "Damage mine"]))
)
def test_each_sample_opens_from_its_link_with_no_doubt(open_page, name, way):
    app = open_page("your_data", sample=name)
    app.session_state.visitor.upload.answers["way"] = way
    assert not app.run().exception
    said = text_of(app)
    assert f"{SAMPLE_FILES[name].name}: " in said
    assert 'class="gp-notice"' not in said


def test_a_link_to_a_sample_never_closes_the_visitors_own_file(visit):
    app = visit("mine.csv", b"1,2\n3,4\n")()
    app.query_params["sample"] = "table"
    assert "mine.csv" in text_of(app.run())


def test_a_long_table_gives_its_best_unseen_listed_pairs_or_the_grid(visit):
    rng = np.random.default_rng(0)
    given = pd.DataFrame(product(range(30), "abcdefgh"), columns=["user", "item"])
    given["rating"] = np.rint(1 + given["item"].map("abcdefgh".index) / 2 + rng.normal(0, 0.2, 240))
    given = given[given["item"].isin(["a", "c", "e"]) | (rng.random(240) < 0.5)]
    answer = visit("stars.csv", given.to_csv(index=False).encode())
    best = answer(top=1).dataframe[0].value.set_index("row").column
    unseen_h = set(range(30)) - set(given.query("item == 'h'").user)
    assert {best[str(user)] for user in unseen_h} <= {"g", "h"}
    assert not set(best.items()) & set(zip(given.user.astype(str), given["item"], strict=True))

    app = answer(answer="Listed pairs")
    app.session_state.visitor.upload.pairs = File("pairs.csv", b"user,item\n3,a\n3,<b>new\n")
    assert answer().dataframe[0].value.value[0] == given.query("user == 3").rating.iloc[0]
    assert "&lt;b&gt;new" in text_of(app)

    grid = answer(answer="Filled grid", rounded=True).dataframe[0].value.drop(columns="row")
    assert grid.shape == (30, 8)
    assert grid.isin(range(7)).all(axis=None)
    assert "8 × 30 grid" in text_of(answer(long_Rows="item", long_Columns="user"))
    assert "three different columns" in text_of(answer(long_Columns="item"))
    assert "grid" not in answer(long=False).text[0].value


def test_ratings_too_many_to_hold_densely_are_never_made_dense(visit, monkeypatch):
    monkeypatch.setattr("gimspg.repair.files.ratings.ratings.SMALL_GRID", 1000)
    rng = np.random.default_rng(0)
    lines = [
        f"{i + 1} {j + 1} {1 + i % 3 + j % 3}"
        for i, j in set(map(tuple, rng.integers(0, 40, (600, 2))))
    ]
    head = ["%%MatrixMarket matrix coordinate real general", f"50 50 {len(lines)}"]
    answer = visit("wide.mtx", "\n".join(head + lines).encode())
    app = answer()
    assert "Taken as ratings" in text_of(app)
    assert app.get("button_group")[1].options == ["Best unseen", "Listed pairs"]
    assert "no truth" in answer(way="Damage mine").warning[0].value


def test_the_formula_guard_says_what_it_marks_until_it_is_turned_off(visit):
    rows = [f"-ve,{k},{2 * k},{3 * k}" for k in range(1, 9)]
    answer = visit("tests.csv", "\n".join(["result,a,b,c", *rows, "ok,9,,27"]).encode())
    assert "8 text cells such as" in text_of(answer())
    assert "apostrophe" not in text_of(answer(formula_guard=False))


def test_the_librarys_warnings_are_shown_in_the_files_terms(visit):
    whole = np.outer(np.arange(1.0, 13), np.arange(1, 9))
    whole[:8, 4:] = whole[8:, :4] = np.nan
    np.save(buffer := io.BytesIO(), whole)
    said = text_of(visit("groups.npy", buffer.getvalue())(kind="matrix"))
    assert "2 groups that share no row or column: rows 1 to 8 with columns 1 to 4" in said


def test_a_file_that_would_not_fit_once_decoded_is_refused_before_it_is(visit, monkeypatch):
    monkeypatch.setenv("GIMSPG_UPLOADS_MB", "2")
    monkeypatch.setattr(CellGrid, "from_rows", None)
    app = visit("large.csv", b"1.5,2,3,4,5,6,7,8\n" * 10_000 + b"1,2\n")(grid=True)
    assert "no room for this file once it is decoded" in app.error[0].value


def test_a_reading_stops_when_its_tab_closes(monkeypatch):
    looks = count()
    monkeypatch.setattr(internals, "is_serving", lambda: True)
    monkeypatch.setattr(internals, "session_id", lambda: "tab")
    monkeypatch.setattr(internals, "is_open", lambda session: next(looks) < 20)
    monkeypatch.setattr(tabs, "private_data", dict)
    monkeypatch.setattr(st, "stop", sys.exit)
    with pytest.raises(SystemExit), uploads.decoding():
        files.read(b"1.5,2,3,4,5,6,7,8\n" * 1000)
    assert next(looks) < 30


@pytest.mark.parametrize(
    ("message", "shown"),
    [
        (
            "or set the delimiter, decimal or skip rows option.",
            "or set “Delimiter”, “Decimal” or “Rows to skip”.",
        ),
        (
            "'the kind option (--kind x)' is bad: use the missing option (--missing='-a)').",
            "'the kind option (--kind x)' is bad: use “Missing codes” ('-a)').",
        ),
        (
            "each row's best (--top N), a series (--kind series).",
            "each row's best, a series (“Kind”: series).",
        ),
        ("The long option (--long, --no-long) names it.", "“A long table” names it."),
    ],
)
def test_messages_name_the_pages_controls(message, shown):
    assert wording.in_page_terms(message) == shown


def test_no_message_of_the_wing_leaves_a_flag_or_an_option_on_the_page():
    class Text(ast.NodeTransformer):
        def visit_Expr(self, node):
            return None if isinstance(node.value, ast.Constant) else self.generic_visit(node)

        def visit_JoinedStr(self, node):
            fillers = {True: "--missing 1", False: "1"}
            parts = (
                part.value
                if isinstance(part, ast.Constant)
                else fillers["flag(" in ast.unparse(part)]
                for part in node.values
            )
            return ast.Constant("".join(parts))

    wing, page = (Path(package.__file__).parent for package in (repair, wording))
    trees = (Text().visit(ast.parse(path.read_text("utf-8"))) for path in wing.rglob("*.py"))
    nodes = (node for tree in trees for node in ast.walk(tree) if isinstance(node, ast.Constant))
    shown = [wording.in_page_terms(node.value) for node in nodes if isinstance(node.value, str)]
    assert sum("“" in text for text in shown) > 30
    assert [text for text in shown if re.search(r"--[a-z]|\b[Tt]he [a-z ]+ options?\b", text)] == []
    source = "".join(
        path.read_text("utf-8") for path in page.glob("*.py") if path.stem != "wording"
    )
    assert all(f'"{label}"' in source for label in wording.CONTROLS.values())
