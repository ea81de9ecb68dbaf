"""A row of captioned pictures that do not move."""

from collections.abc import Mapping
from html import escape

import streamlit as st
from PIL import Image

from gimspg.player.painting import data_url

COARSE_SIDE = 160


def show(
    pictures: Mapping[str, Image.Image],
    aspect: float = 1.0,
    tallest: str = "30vh",
    key: str = "picture",
) -> None:
    """Inline, so that a visitor's own picture never gets an address on the server."""
    figures = "".join(
        f'<figure class="gp-picture" data-panel="{key}-{number}">'
        f"<figcaption><b>{escape(caption)}</b></figcaption>"
        f'<div class="gp-frame"><img alt="{escape(caption)}" src="{data_url(image)}" '
        f'class="{"gp-coarse" * (min(image.size) <= COARSE_SIDE)}"></div></figure>'
        for number, (caption, image) in enumerate(pictures.items(), start=1)
    )
    style = f"--count: {len(pictures)}; --aspect: {aspect}; --picture: {tallest}"
    st.html(f'<div class="gp-pictures gp-still" style="{style}">{figures}</div>')
