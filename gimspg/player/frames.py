"""The one format in which a run reaches the player: live, pinned, previewed or replayed.

A run is an opening, a frame for each iterate, and a closing. `assets/player/types.d.ts` lists
their fields. Each is encoded once, however many people watch.
"""

import json
from collections.abc import Sequence
from typing import Any, Protocol

# A setting that is a user's own function or object is sent as the words "your own".
_ENCODER = json.JSONEncoder(separators=(",", ":"), allow_nan=False, default=lambda _: "your own")
_AFTER_NUMBERS = b',"spectrum":'
"""A frame has its numbers first, then its spectrum, then any pictures."""


class Recorded(Protocol):
    settings_json: bytes | None
    scene_json: bytes | None
    frames: list[bytes]
    closing: bytes | None


def encode(content: Any) -> bytes:
    return _ENCODER.encode(content).encode()


def feed(
    runs: Sequence[Recorded],
    have: Sequence[int] | None = None,
    most_bytes: float = float("inf"),
    curves_only: bool = False,
) -> bytes:
    """The JSON that brings a player up to date: an update for each run.

    `have` counts what the player holds of each run: -1 before the opening, then its frames and
    its closing. By default it holds nothing. Each update stops once it is over `most_bytes`.
    """
    have = have or [-1] * len(runs)
    updates, needs_scene = [], max(have) < 0 and not curves_only
    for run, count in zip(runs, have, strict=True):
        # Read the closing first: once it is there, no more frames can arrive.
        closing, settings = run.closing, run.settings_json
        waiting = run.frames[max(count, 0) :] if settings else []
        frames, size = [], 0
        for frame in waiting:
            if size > most_bytes:
                closing = None
                break
            frames.append(frame.partition(_AFTER_NUMBERS)[0] + b"}" if curves_only else frame)
            size += len(frames[-1])
        opening = b"null"
        if settings and count < 0:
            # The runs of a race share one scene, so it is sent once.
            scene, needs_scene = (needs_scene and run.scene_json) or b"null", False
            opening = b'{"settings":%s,"scene":%s}' % (settings, scene)
        closing = closing if count <= len(run.frames) else None
        parts = opening, b",".join(frames), closing or b"null"
        updates.append(b'{"opening":%s,"frames":[%s],"closing":%s}' % parts)
    return b"[%s]" % b",".join(updates)
