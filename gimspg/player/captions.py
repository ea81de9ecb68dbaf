"""The sentence under the player: how the run went, and which rule stopped it."""

from typing import Any

from gimspg.core.result import Result, StopReason
from gimspg.data.scenario import Scenario
from gimspg.experiments.diagnosis import diagnose, diverged, was_cut_short
from gimspg.player.subject import Subject

STOPS = {
    "step": "Stopped on a short step",
    "certificate": "Stopped on the certificate",
    "own": "Stopped by its own rule",
    "limit": "Stopped by the limit",
}
"""`Result.stop_message` in few words. The first badge's help has it whole."""
RANK_PER_KEPT = 10
"""The cap hardly acts if the rank is over this many times the singular values that it keeps."""


def closing_caption(subject: Subject, result: Result) -> dict[str, Any]:
    """The sentence's `level` and `text`, and perhaps an `offer` of other settings."""
    if result.stop_reason is StopReason.DIVERGED:
        _, level, text = diverged(result)
        return {"level": level, "text": f"{text} {result.summary}".rstrip()}
    if isinstance(subject, Scenario):
        _, level, text = diagnose(subject, result)
    elif was_cut_short(result):
        level, text = "warning", f"Still moving, at rank {result.rank}."
    else:
        level, text = "good", f"Finished at rank {result.rank}."
    sentences, extras = [text, f"{STOPS[result.stop_rule]} at k = {result.iterations}."], {}
    if level == "good" and _cap_hardly_acts(result):
        sentences.append(f"The cap hardly acts: {result.history[-1].kept} of {result.rank} kept.")
        extras["offer"] = {"label": "Try the log penalty", "params": {"penalty": "log"}}
    if result.warnings and level == "good":
        level = "warning"
        sentences.append(result.warnings[0])
    return {"level": level, "text": " ".join([*sentences, result.summary]).rstrip(), **extras}


def _cap_hardly_acts(result: Result) -> bool:
    """If so, nearly every singular value shrinks, as it would under the nuclear norm."""
    kept = result.history[-1].kept
    if result.certificate is None or result.settings["penalty"] != "capped-l1" or kept is None:
        return False
    return result.rank > RANK_PER_KEPT * max(kept, 1)
