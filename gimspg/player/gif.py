"""A finished run as an animated GIF. Of the player, only this module needs Pillow."""

import base64
import io
import json
from collections.abc import Sequence
from typing import Any

import numpy as np
from PIL import Image, ImageDraw, ImageFont

from gimspg.player.frames import feed
from gimspg.player.recording import Recording

GIF_FRAMES, GIF_PANEL, GIF_CAPTION, GIF_GAP = 60, 280, 30, 8


def animation_gif(jobs: Sequence[Recording], labels: Sequence[str]) -> bytes:
    """The observed data beside each method's estimate, iteration by iteration."""
    lanes = json.loads(feed(jobs))
    scene = next(lane["opening"]["scene"] for lane in lanes if lane["opening"])
    size = (
        round(GIF_PANEL * min(scene["aspect"], 1)),
        round(GIF_PANEL / max(scene["aspect"], 1)),
    )
    longest = max(len(lane["frames"]) for lane in lanes)
    # Early iterations change the most, so they get the most frames.
    moments = np.unique(np.geomspace(1, max(longest, 1), GIF_FRAMES).round().astype(int)) - 1
    sheets = []
    for k in moments:
        panels = [("Observed", scene["observed"])]
        for lane, label in zip(lanes, labels, strict=True):
            if shown := _picture_at(lane, k):
                panels.append((f"{label}, k = {shown[0]}", shown[1]))
        sheets.append(_sheet(panels, size, len(lanes) + 1))
    buffer = io.BytesIO()
    durations = [120] * (len(sheets) - 1) + [2000]
    sheets[0].save(
        buffer, "GIF", save_all=True, append_images=sheets[1:], duration=durations, loop=0
    )
    return buffer.getvalue()


def _picture_at(lane: dict[str, Any], k: int) -> tuple[int, str] | None:
    frames, closing = lane["frames"], lane["closing"] or {}
    if k >= len(frames) - 1 and "estimate" in closing:
        return len(frames) - 1, closing["estimate"]
    pictured = [frame for frame in frames[: k + 1] if "estimate" in frame]
    return (pictured[-1]["iteration"], pictured[-1]["estimate"]) if pictured else None


def _sheet(panels: list[tuple[str, str]], size: tuple[int, int], columns: int) -> Image.Image:
    pitch = GIF_PANEL + GIF_GAP
    sheet = Image.new("RGB", (columns * pitch + GIF_GAP, size[1] + GIF_CAPTION + GIF_GAP), "white")
    draw, font = ImageDraw.Draw(sheet), ImageFont.load_default(17)
    for i, (caption, picture) in enumerate(panels):
        left = GIF_GAP + i * pitch
        image = from_data_url(picture).convert("RGB")
        method = Image.Resampling.NEAREST if image.width < size[0] else Image.Resampling.LANCZOS
        sheet.paste(image.resize(size, method), (left, GIF_CAPTION))
        draw.text((left, 5), caption, fill="black", font=font)
    return sheet.quantize(method=Image.Quantize.FASTOCTREE)


def from_data_url(url: str) -> Image.Image:
    return Image.open(io.BytesIO(base64.b64decode(url.partition(",")[2])))
