"""The recovered pictures: each in a file as its trial ends, and then all in a grid."""

import io
from pathlib import Path

import numpy as np
from PIL import Image, ImageDraw, ImageFont, ImageOps

from gimspg.core.arrays import Floats
from gimspg.experiments.paper.names import LABELS
from gimspg.experiments.paper.plan import AS_AUTHORS, Job
from gimspg.experiments.paper.records import Results
from gimspg.experiments.paper.writing import replace

OBSERVED = "observed"
TILE, GAP, LINE = 256, 8, 50
GREY_STEP = 15
"""A grid is an overview, and 18 greys keep it small. Its pictures' own files have all 256."""


def save(folder: Path, job: Job, observed: Floats, estimate: Floats) -> None:
    for name, matrix in ((OBSERVED, observed), (job.method, estimate)):
        path = _tile_path(folder, job.data, job.sr, name)
        path.parent.mkdir(exist_ok=True)
        levels = np.rint(255 * np.clip(np.nan_to_num(matrix), 0, 1))
        Image.fromarray(levels.astype(np.uint8)).save(path)


def set_aside(folder: Path, method: str, revision: int) -> None:
    """Renames the pictures of a method that has changed, before its trials run again."""
    for path in (folder / "pictures").glob(f"*[0-9]-{method}.png"):
        if not (kept := path.with_stem(f"{path.stem}-revision-{revision}")).exists():
            path.rename(kept)


def grid_path(folder: Path, picture: str) -> Path:
    return folder / f"{picture}.png"


def write_grid(results: Results, picture: str) -> None:
    """A row for each sampling ratio: the observed picture, then each method's with its PSNR."""
    records = results.records[results.records["data"] == picture]
    psnr = records.set_index(["sr", "method"])["psnr"]
    # A third MSPG would look like the other two, and make every tile smaller.
    names = [OBSERVED, *(name for name in results.options.methods if name != AS_AUTHORS)]
    ratios = sorted(set(records["sr"]))
    paths = [[_tile_path(results.folder, picture, sr, name) for name in names] for sr in ratios]
    if not paths or not all(path.exists() for row in paths for path in row):
        return
    size = GAP + len(names) * (TILE + GAP), LINE + len(ratios) * (TILE + LINE)
    grid = Image.new("L", size, 255)
    draw, font = ImageDraw.Draw(grid), ImageFont.load_default(25)
    for column, name in enumerate(names):
        middle = GAP + column * (TILE + GAP) + TILE // 2
        draw.text((middle, LINE // 2), LABELS.get(name, "Observed"), 0, font, "mm")
        for row, sr in enumerate(ratios):
            top = LINE + row * (TILE + LINE)
            with Image.open(paths[row][column]) as full:
                tile = ImageOps.contain(full, (TILE, TILE), Image.Resampling.BOX)
            grid.paste(tile, (middle - tile.width // 2, top))
            caption = f"sr {sr}" if name == OBSERVED else f"{psnr[sr, name]:.1f} dB"
            draw.text((middle, top + TILE + LINE // 3), caption, 0, font, "mm")
    coarse = grid.point(lambda level: GREY_STEP * round(level / GREY_STEP))
    coarse.save(png := io.BytesIO(), "PNG", optimize=True)
    replace(grid_path(results.folder, picture), png.getvalue())


def _tile_path(folder: Path, picture: str, sr: float, name: str) -> Path:
    return folder / "pictures" / f"{picture}-{sr}-{name}.png"
