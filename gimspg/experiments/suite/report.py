"""The report: one HTML page that holds its figures, runs no script and asks no host."""

from collections.abc import Mapping
from html import escape

from gimspg._version import __version__
from gimspg.experiments.suite import svg, tables
from gimspg.experiments.suite.records import written
from gimspg.experiments.suite.results import UNITS, SuiteResults
from gimspg.experiments.suite.tables import Table

OPENING = '<!doctype html>\n<html lang="en" class="gimspg-suite-report">\n'
READING = (
    "Higher is better. At τ = 1 a curve gives the share of the problems on which its method is "
    "the cheapest, and at its right end the share that it solves at all."
)
_STYLE = """
body { font: 16px/1.45 system-ui, sans-serif; max-width: 1080px; margin: 2em auto; padding: 0 1em; }
svg { max-width: 100%; height: auto; vertical-align: top; }
[role=region] { overflow-x: auto; }
table { border-collapse: collapse; }
th, td { padding: 0.25em 1.2em 0.25em 0; text-align: left; border-bottom: 1px solid #ddd; }
tbody th { font-weight: normal; }
"""


def page(results: SuiteResults) -> str:
    title = f"{len(results.entries)} methods on {results.extent}"
    lineup = Table(
        "Methods",
        "Every other setting is the default, or is suggested from each problem's observed entries.",
        ["Method", "Runs", "Settings given"],
        [
            [entry.label, entry.solver.name, written(entry.solver.changed()) or tables.ABSENT]
            for entry in results.entries
        ],
    )
    notes = filter(None, [results.notice, READING, *results.remarks()])
    parts = [
        f"<h1>{title}</h1>",
        f"<p><strong>{escape(results.headline())}</strong></p>",
        *(svg.figure(results, unit) for unit in UNITS),
        *(f"<p>{escape(note)}</p>" for note in notes),
        f"<h2>How runs are judged</h2><p>{escape(results.criterion())}</p>",
        *map(section, (*tables.every(results), lineup)),
        f"<p>Made by gimspg {__version__}. The profiles are those of Dolan and Moré, "
        "<i>Mathematical Programming</i> 91 (2002).</p>",
    ]
    return (
        f'{OPENING}<meta charset="utf-8">\n<meta name="viewport" content="width=device-width">\n'
        f"<title>{title}</title>\n<style>{_STYLE}</style>\n<main>\n"
        + "\n".join(parts)
        + "\n</main>\n"
    )


def section(table: Table, level: int = 2, links: Mapping[str, str] | None = None) -> str:
    """The table under a heading of this level. `links` has an address for the name of each row."""

    def head(name: str) -> str:
        return f'<a href="{escape(links[name])}">{escape(name)}</a>' if links else escape(name)

    def row(name: str, *cells: str) -> str:
        data = "".join(f"<td>{escape(cell)}</td>" for cell in cells)
        return f'<tr><th scope="row">{head(name)}</th>{data}</tr>'

    heads = "".join(f'<th scope="col">{escape(name)}</th>' for name in table.heads)
    rows = "\n".join(row(*cells) for cells in table.rows)
    # It can be scrolled on a narrow screen, so the keyboard must reach it.
    body = (
        f'<div role="region" aria-label="{escape(table.title)}" tabindex="0">'
        f"<table><thead><tr>{heads}</tr></thead><tbody>\n{rows}</tbody></table></div>"
    )
    title = escape(table.title)
    return f"<h{level}>{title}</h{level}><p>{escape(table.note)}</p>{body * bool(rows)}"
