# FORWARDER
from typing import Any

from gimspg.player.verdict import at_once, verdict
from gimspg.registry import METHODS


def closing_caption(subject: Any, result: Any) -> dict[str, Any]:
    solver = result.source[2] if result.source else METHODS.get(result.method, METHODS["svt"])()
    said = at_once(verdict(subject, solver, result))
    return {"level": said["level"], "text": said["text"]}
