"""The readers' messages in the page's terms: its controls, in place of options and flags."""

import re

CONTROLS = {
    "columns": "Carried through",
    "decimal": "Decimal",
    "delimiter": "Delimiter",
    "encoding": "Encoding",
    "exclude": "Carried through",
    "formula guard": "Guard against formulas",
    "frame axis": "Frames' axis",
    "header": "Header rows",
    "kind": "Kind",
    "long": "A long table",
    "missing": "Missing codes",
    "part": "Sheet or variable",
    "row labels": "Row labels",
    "skip rows": "Rows to skip",
    "slice": "Slice",
}
"""The label of the control for each option."""

_NAME = "|".join(CONTROLS)
# Text from the visitor's file stands in quotes, and is never reworded.
_QUOTED = r"""(?<!\w)'(?:[^'\\]|\\.)*'(?!\w)|"(?:[^"\\]|\\.)*\""""
_OPTIONS = rf"\b[Tt]he (?P<names>(?:{_NAME})(?:(?:, | or | and )(?:{_NAME}))*) options?"
_FLAG = rf" \(--(?P<flag>[a-z-]+)(?:[ =](?P<value>(?:{_QUOTED}|[^)])+)|[^)]*)\)"
_PIECE = re.compile(rf"{_QUOTED}|(?P<options>{_OPTIONS})?(?:{_FLAG})?")
_WITH_VALUES = ("missing", "kind", "skip-rows")
"""The flags whose value is what the visitor would type or choose."""
_PHRASES = {
    "The columns option (--columns) can add": "To solve more, clear from “Carried through”:",
    "allow more work with the setting effort (--effort 20)": "repair it with the command "
    "gimspg complete, which can be allowed more work",
    "the columns and exclude options do not apply": "no column can be carried through",
    "set the kind to frames": "set “Kind” to frames",
}


def in_page_terms(message: str) -> str:
    for theirs, ours in _PHRASES.items():
        message = message.replace(theirs, ours)
    return _PIECE.sub(_reworded, message)


def _reworded(piece: re.Match[str]) -> str:
    if not (piece["options"] or piece["flag"]):
        return piece[0]
    value = piece["value"] if piece["flag"] in _WITH_VALUES else None
    if not piece["options"]:
        return f" (“{CONTROLS[piece['flag'].replace('-', ' ')]}”: {value})" if value else ""
    labels = re.sub(_NAME, lambda name: f"“{CONTROLS[name[0]]}”", piece["names"])
    return f"{labels} ({value})" if value else labels
