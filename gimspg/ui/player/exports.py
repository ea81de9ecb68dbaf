"""A finished run as files: its history, its estimate, a GIF, and a replay that needs no server."""

import html
import io
import json
from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
from PIL import Image, ImageDraw, ImageFont

from gimspg.core.arrays import Floats
from gimspg.core.result import Result
from gimspg.ui.drawing.painting import from_data_url, png
from gimspg.ui.player.recording import Recording, feed
from gimspg.ui.server import scripts

GIF_FRAMES, GIF_PANEL, GIF_CAPTION, GIF_GAP = 60, 280, 30, 8
PLAYER_MODULES = (
    *("figures/plot.js", "page/panels.js"),
    *(f"player/{name}.js" for name in ("curves", "spectra", "chart_row", "timeline")),
    *(f"player/{name}.js" for name in ("pictures", "picture_items", "readout", "switches")),
    *(f"player/{name}.js" for name in ("tracing", "explanation", "outcome", "player")),
)


def _result(job: Recording) -> Result:
    if job.result is None:
        raise ValueError(job.failure or "The run was replaced before it ended.")
    return job.result


def history_csv(jobs: Sequence[Recording], labels: Sequence[str]) -> bytes:
    frames = []
    for job, label in zip(jobs, labels, strict=True):
        if job.result is not None:
            history = job.result.history
            spectra = pd.DataFrame([record.singular_values for record in history])
            spectra.columns = [f"singular_value_{i + 1}" for i in range(spectra.shape[1])]
            frame = pd.concat([history.to_frame().reset_index(), spectra], axis=1)
            frames.append(frame.assign(method=label)[["method", *frame.columns]])
    return pd.concat(frames or [pd.DataFrame()]).to_csv(index=False).encode()


def npy(matrix: Floats) -> bytes:
    buffer = io.BytesIO()
    np.save(buffer, matrix)
    return buffer.getvalue()


def estimate_npy(job: Recording) -> bytes:
    return npy(_result(job).matrix)


def estimate_png(job: Recording) -> bytes:
    return png(job.painter.values(_result(job).matrix))


def animation_gif(jobs: Sequence[Recording], labels: Sequence[str]) -> bytes:
    """The observed data beside each method's estimate, iteration by iteration."""
    lanes = json.loads(feed(list(jobs), [-1] * len(jobs)))
    opening = next(lane["opening"] for lane in lanes if lane["opening"])
    size = (
        round(GIF_PANEL * min(opening["aspect"], 1)),
        round(GIF_PANEL / max(opening["aspect"], 1)),
    )
    longest = max(len(lane["frames"]) for lane in lanes)
    # Early iterations change the most, so they get the most frames.
    moments = np.unique(np.geomspace(1, max(longest, 1), GIF_FRAMES).round().astype(int)) - 1
    sheets = []
    for k in moments:
        panels = [("Observed", opening["observed"])]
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


def replay_html(jobs: Sequence[Recording], lanes: list[dict[str, Any]], title: str) -> bytes:
    run = f'{{"lanes":{json.dumps(lanes)},"feed":{feed(list(jobs), [-1] * len(jobs)).decode()}}}'
    parts = {
        "title": html.escape(title),
        "style": scripts.text("page/panels.css") + scripts.text("player/player.css"),
        "plotly": scripts.text(scripts.PLOTLY),
        "player": scripts.bundle(*PLAYER_MODULES),
        # No text in the data may close the script element.
        "run": run.replace("<", "\\u003c"),
    }
    return scripts.text("player/replay.html").format(**parts).encode()
