"""Every example in the manual runs, and every link in it leads somewhere."""

import re
import shlex
from pathlib import Path
from unittest.mock import patch

import numpy as np
import pandas as pd
import pytest
from PIL import Image
from streamlit.web.cli import main_run

from gimspg.cli import app, reproduce
from gimspg.cli.main import main
from gimspg.registry import METHODS

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", ROOT / "sample_data/README.md", *sorted(ROOT.glob("docs/**/*.md"))]
PAGES = [page for page in PAGES if page.parent.name != "sources"]


def blocks(language):
    return [
        pytest.param(block, id=f"{page.stem}-{number}")
        for page in PAGES
        for number, block in enumerate(
            re.findall(rf"^```{language}\n(.*?)^```", page.read_text("utf-8"), re.M | re.S)
        )
    ]


@pytest.mark.parametrize("code", blocks("python"))
def test_python_examples_run(code, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with patch.dict(METHODS):
        exec(code, {"__name__": "__main__"})


@pytest.fixture
def example_files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    whole = np.outer(np.arange(1, 17), np.arange(1, 13)).astype(float)
    holes = np.random.default_rng(0).random(whole.shape) < 0.1
    table = pd.DataFrame(np.where(holes, np.nan, whole)).add_prefix("item ")
    table.to_csv("survey.csv", index=False)
    lines = table.stack().dropna().rename_axis(["user", "item"]).rename("rating").reset_index()
    lines.to_csv("ratings.csv", index=False)
    lines[["user", "item"]].to_csv("pairs.csv", index=False)
    table.to_excel("book.xlsx", sheet_name="Prices", index=False)
    Image.fromarray(whole.astype(np.uint8)).save("photo.jpg")
    Image.fromarray(holes).save("scratches.png")
    first, *rest = (Image.fromarray((whole + light).astype(np.uint8)) for light in range(8))
    first.save("street.gif", save_all=True, append_images=rest)


@pytest.mark.parametrize(
    "block", [b for b in blocks("sh") if re.search("^gimspg ", b.values[0], re.M)]
)
def test_commands_run(block, example_files, monkeypatch):
    # These two run for hours or for ever, so only their flags are checked here.
    monkeypatch.setattr(reproduce, "run", lambda args: 0)
    monkeypatch.setattr(
        app, "run", lambda args: not main_run.make_context("run", ["app.py", *args.streamlit_flags])
    )
    for line in block.replace("\\\n", " ").splitlines():
        if line.startswith("gimspg "):
            assert main(shlex.split(line, comments=True)[1:]) == 0, line


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)
def test_links_lead_somewhere(page):
    for path, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        target = page.parent / path if path else page
        assert target.exists(), path
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text("utf-8"), re.M)
            assert anchor in [re.sub(r"[^\w -]", "", h.lower()).replace(" ", "-") for h in headings]
