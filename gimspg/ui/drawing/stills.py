"""A row of captioned pictures that do not move."""

from collections.abc import Mapping
from html import escape
from typing import Any

import streamlit as st

from gimspg.player.bitmaps import Bitmap, as_bitmap, data_url

COARSE_SIDE = 160


def show(
    pictures: Mapping[str, Bitmap | Any],
    aspect: float = 1.0,
    tallest: str = "30vh",
    key: str = "picture",
) -> None:
    """Inline, so that a visitor's own picture never gets an address on the server."""
    bitmaps = {caption: as_bitmap(image) for caption, image in pictures.items()}
    figures = "".join(
        f'<figure class="gp-picture" data-panel="{key}-{number}">'
        f"<figcaption><b>{escape(caption)}</b></figcaption>"
        f'<div class="gp-frame"><img alt="{escape(caption)}" src="{data_url(image)}" '
        f'class="{"gp-coarse" * (min(image.pixels.shape[:2]) <= COARSE_SIDE)}"></div></figure>'
        for number, (caption, image) in enumerate(bitmaps.items(), start=1)
    )
    style = f"--count: {len(pictures)}; --aspect: {aspect}; --picture: {tallest}"
    st.html(f'<div class="gp-pictures gp-still" style="{style}">{figures}</div>')
