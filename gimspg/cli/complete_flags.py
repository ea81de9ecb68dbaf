"""The flags of `gimspg complete` that say how to read the file and how to solve."""

import argparse
from typing import Any

from gimspg.core.settings import Setting, settings_of
from gimspg.registry import METHODS

# Keeps a setting from colliding with another flag's attribute.
_PREFIX = "setting_"
_KIND_HELP = (
    "what the data is, inferred if left out: a matrix's order means nothing, a table's rows are "
    "cases, a series' rows are times, and frames are a clip's pictures or a table's columns"
)
_RULE_HELP = " A number, or a formula in k, j, mu, rho and the like."
_START_HELP = " Give observed, zero, or a file without holes, such as an earlier output."
_AS_GIVEN = (
    "header",
    "header_rows",
    "row_labels",
    "columns",
    "exclude",
    "missing",
    "encoding",
    "skip_rows",
    "part",
    "slice",
    "frame_axis",
)


def add_reading_flags(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("reading options (detected unless given)").add_argument
    either = argparse.BooleanOptionalAction
    add("--header", action=either, help="the first row names the columns")
    add("--header-rows", type=int, metavar="N", help="the rows that the header takes")
    add("--row-labels", action=either, help="the first column names the rows")
    many: dict[str, Any] = {"action": "append", "metavar": "LIST"}
    add("--columns", help="solve these only: names or numbers from 1, as a,b or Jan:Dec", **many)
    add("--exclude", help="carry these columns through unsolved", **many)
    code = "a number or word that stands for a hole, such as -999; repeat for more"
    add("--missing", action="append", metavar="CODE", help=code)
    add("--delimiter", metavar="MARK", help="comma, semicolon, tab, bar, space or any character")
    add("--decimal", metavar="MARK", help="point or comma")
    add("--encoding", metavar="NAME", help="such as utf-8, utf-16 or cp1250")
    add("--skip-rows", type=int, metavar="N", help="rows above the table")
    add("--part", metavar="NAME", help="the sheet of a workbook, or the variable of an NPZ or MAT")
    add("--slice", type=int, metavar="N", help="the slice of a volume, from 0 (default: middle)")
    add("--frame-axis", choices=("first", "last"), help="where an array of frames keeps time")


def add_setting_flags(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("solver settings (each for the methods in brackets)")
    for name, owners in _settings_by_name().items():
        spec = next(iter(owners.values()))
        methods = "all" if len(owners) == len(METHODS) else ", ".join(owners)
        details: dict[str, Any] = {"type": spec.kind, "metavar": "N" if spec.kind is int else "X"}
        more = _RULE_HELP * spec.is_rule
        if spec.kind is bool:
            details = {"action": argparse.BooleanOptionalAction}
        elif spec.is_rule:
            details = {"metavar": "RULE"}
        elif name == "x0":
            details, more = {"metavar": "START"}, _START_HELP
        elif spec.choices:
            details = {"choices": list({c: None for s in owners.values() for c in s.choices})}
        text = f"{spec.help}{more} [{methods}]".replace("%", "%%")
        if name == "kind":  # among the main options, since it also says how to read the file
            parser.add_argument("--kind", dest=_PREFIX + name, help=_KIND_HELP, **details)
            continue
        group.add_argument("--" + name.replace("_", "-"), dest=_PREFIX + name, help=text, **details)


def given_reading_options(args: argparse.Namespace, delimiters: dict[str, str]) -> dict[str, Any]:
    return {name: getattr(args, name) for name in _AS_GIVEN} | {
        "delimiter": (delimiters | {"\\t": "\t"}).get(args.delimiter, args.delimiter),
        "decimal": {"point": ".", "comma": ","}.get(args.decimal, args.decimal),
    }


def given_settings(args: argparse.Namespace) -> dict[str, Any]:
    values = {name: getattr(args, _PREFIX + name) for name in _settings_by_name()}
    return {name: value for name, value in values.items() if value is not None}


def _settings_by_name() -> dict[str, dict[str, Setting]]:
    """For each setting's name, the methods that have it and how each describes it."""
    found: dict[str, dict[str, Setting]] = {}
    for method, solver in METHODS.items():
        for name, spec in settings_of(solver).items():
            found.setdefault(name, {})[method] = spec
    return found
