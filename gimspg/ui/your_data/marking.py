"""More ways to say where the holes are: a mask file, a colour, or strokes on the picture."""

from typing import Any, NamedTuple

import numpy as np
import streamlit as st
from PIL import Image, ImageDraw

from gimspg.core.arrays import Mask
from gimspg.player.bitmaps import data_url
from gimspg.player.painting import Painter
from gimspg.repair.files import Dataset, Picture, Ratings, read_mask
from gimspg.ui.controls import url
from gimspg.ui.drawing import component
from gimspg.ui.server import uploads
from gimspg.ui.server.internals import UploadedFile
from gimspg.ui.server.upload import File, Stroke, Upload
from gimspg.ui.your_data.asking import ask
from gimspg.ui.your_data.receiving import file_uploader

MOST_STROKES, MOST_POINTS = 500, 2000


class Marks(NamedTuple):
    mask: File | None
    colour: tuple[str, float] | None
    """With its tolerance."""
    strokes: tuple[Stroke, ...]

    def applied(self, found: Dataset) -> Dataset:
        """Raises FileError for a mask that does not fit."""
        holes = []
        if self.mask:
            with uploads.decoding():
                holes.append(read_mask(self.mask.content, self.mask.name, found))
        if isinstance(found, Picture) and self.colour:
            holes.append(found.holes_of_colour(*self.colour))
        if isinstance(found, Picture) and self.strokes:
            holes.append(stroked(self.strokes, found.size))
        return found.with_holes(np.logical_or.reduce(holes)) if holes else found


def controls(upload: Upload, found: Dataset) -> Marks:
    if isinstance(found, Ratings):
        return Marks(None, None, ())
    colour = None
    with st.sidebar:
        _mask_uploader(upload)
        if isinstance(found, Picture) and ask(
            st.toggle, "A colour marks the holes", "by_colour", False
        ):
            with st.container(horizontal=True):
                colour = (
                    ask(st.color_picker, "Colour", "colour", "#ffffff"),
                    ask(st.slider, "Tolerance", "tolerance", 0.05, min_value=0.0, max_value=0.5),
                )
    return Marks(upload.mask, colour, upload.strokes)


def _mask_uploader(upload: Upload) -> None:
    def received(sent: UploadedFile | None) -> None:
        upload.mask = File(sent.name, sent.getvalue()) if sent else None

    # A new file starts with a new, empty uploader for its mask.
    key = f"upload_mask:{upload.number}"
    text = "The same size as the data; white or non-zero marks a hole."
    sent = file_uploader("A mask of the holes (optional)", key, received, help=text)
    if upload.mask and not sent:
        st.button("Remove the mask", on_click=setattr, args=(upload, "mask", None))


def stroked(strokes: tuple[Stroke, ...], size: tuple[int, int]) -> Mask:
    height, width = size
    canvas = Image.new("1", (width, height))
    draw = ImageDraw.Draw(canvas)
    for stroke in strokes:
        points = [(x * width, y * height) for x, y in stroke.points]
        radius = stroke.width * max(size) / 2
        draw.line(points, fill=1, width=max(round(2 * radius), 1))
        for point in points:
            draw.circle(point, radius, fill=1)
    return np.asarray(canvas)


def brush(upload: Upload, picture: Picture) -> None:
    if not ask(st.sidebar.toggle, "Draw holes on the picture", "drawing", False):
        return

    def drawn() -> None:
        sent: Any = st.session_state.brush.get("stroke")
        if sent and len(upload.strokes) < MOST_STROKES:
            points = np.clip(np.array(sent[:MOST_POINTS], dtype=float), 0, 1)
            upload.strokes += (Stroke(width, tuple((x, y) for x, y in points.tolist())),)
        url.keep()

    left, right = st.columns([3, 2])
    with right:
        st.markdown("Drag over whatever should go. Each stroke starts the repair again.")
        width = (
            ask(st.slider, "Brush, % of the picture", "brush", 3.0, min_value=0.5, max_value=15.0)
            / 100
        )
        st.button(
            "Undo",
            disabled=not upload.strokes,
            on_click=setattr,
            args=(upload, "strokes", upload.strokes[:-1]),
        )
    with left:
        painter = Painter(picture.matrix, is_picture=True, channels=picture.channels)
        data = {
            "picture": data_url(painter.values(picture.matrix)),
            "width": width,
            "colour": painter.hole_colour,
        }
        component.mount("your_data/brush.js", "brush", data, stroke=drawn)
