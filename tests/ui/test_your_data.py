"""The Your data page: its samples, and what each control does to the result."""

import io
from itertools import product

import numpy as np
import pandas as pd
import pytest
from PIL import Image

from gimspg.data import files
from gimspg.data.sample_files import SAMPLE_FILES
from gimspg.ui.server.upload import File, Upload
from gimspg.ui.your_data import opening, running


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
    assert "--missing" in text_of(answer())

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
