"""A performance profile as an SVG figure for a paper: black on white, and legible in grey."""

import html
import textwrap
from itertools import cycle

import numpy as np

from gimspg.experiments.suite import profiles
from gimspg.experiments.suite.lineup import colours_of
from gimspg.experiments.suite.records import written
from gimspg.experiments.suite.results import UNITS, SuiteResults

OPENING = '<svg xmlns="http://www.w3.org/2000/svg" class="gimspg-profile"'
WIDTH, LEFT, RIGHT, TOP, BOTTOM = 520, 66, 500, 40, 290
LEGEND_TOP, LINE_HEIGHT, LEGEND_CHARACTERS = BOTTOM + 68, 18, 56
DASHES = ("none", "9 4", "2 3", "10 3 2 3", "16 5", "5 5")
MOST_TICKS = 8

X_TITLES = {unit: f"τ: {name} as a multiple of the least" for unit, name in UNITS.items()}
Y_TITLE = "Problems solved within τ"


def figure(results: SuiteResults, unit: str) -> str:
    ratios = results.ratios[unit]
    end = profiles.axis_end(ratios)
    title = f"Performance profile by {UNITS[unit]}, on {results.extent}"
    parts = [_text(LEFT, 22, title, 'font-weight="bold"'), *_axes(end, X_TITLES[unit])]
    row = LEGEND_TOP
    styles = list(zip(colours_of(results.entries), cycle(DASHES)))
    for column, entry in enumerate(results.entries):
        legend = f"{entry.label}: no count of SVDs"
        if column in results.ranked_by(unit):
            taus, shares = profiles.profile(ratios[:, column], end)
            steps = (f"H{_x(t, end):.1f}V{_y(s):.1f}" for t, s in zip(taus, shares, strict=True))
            stroke = 'stroke="{}" stroke-dasharray="{}" stroke-width="2.2"'.format(*styles[column])
            parts.append(f'<path d="M{LEFT} {_y(shares[0]):.1f}{"".join(steps)}" {stroke}/>')
            parts.append(f'<path d="M{LEFT} {row - 4}h36" {stroke}/>')
            legend = ": ".join(filter(None, [entry.label, written(entry.solver.changed())]))
        for line in textwrap.wrap(legend, LEGEND_CHARACTERS):
            parts.append(_text(LEFT + 44, row, line, 'font-size="13"'))
            row += LINE_HEIGHT
    return (
        f'{OPENING} role="img" width="{WIDTH}" height="{row}" viewBox="0 0 {WIDTH} {row}" '
        'font-family="Helvetica, Arial, sans-serif" font-size="14" fill="none">\n'
        f"<title>{title}</title>\n<desc>{escaped(results.criterion())}</desc>\n"
        f'<rect width="{WIDTH}" height="{row}" fill="white"/>\n' + "\n".join(parts) + "\n</svg>\n"
    )


def escaped(text: str) -> str:
    """XML allows no control characters, even as references."""
    return html.escape("".join(c if c.isprintable() else " " for c in text))


def ticks(end: float) -> list[float]:
    """Round values of τ, for a logarithmic axis from 1 to `end`."""
    if end < 8:
        return [tau for tau in (1, *[1.2] * (end < 3), 1.5, 2, 3, 4, 6) if tau <= end]
    doublings = int(np.log2(end))
    return [2**power for power in range(0, doublings + 1, 1 + doublings // MOST_TICKS)]


def _axes(end: float, x_title: str) -> list[str]:
    grid, centred = 'stroke="#ddd"', 'text-anchor="middle"'
    parts = []
    for tau in ticks(end):
        parts.append(f'<path d="M{_x(tau, end):.1f} {TOP}V{BOTTOM}" {grid}/>')
        parts.append(_text(_x(tau, end), BOTTOM + 19, f"{tau:g}", centred))
    for share in np.linspace(0, 1, 5):
        parts.append(f'<path d="M{LEFT} {_y(share):.1f}H{RIGHT}" {grid}/>')
        parts.append(_text(LEFT - 6, _y(share) + 5, f"{share:.0%}", 'text-anchor="end"'))
    return [
        *parts,
        _text((LEFT + RIGHT) / 2, BOTTOM + 40, x_title, centred),
        _text(-(TOP + BOTTOM) / 2, 16, Y_TITLE, f'{centred} transform="rotate(-90)"'),
    ]


def _x(tau: float, end: float) -> float:
    return float(LEFT + (RIGHT - LEFT) * np.log(tau) / np.log(end))


def _y(share: float) -> float:
    return BOTTOM + (TOP - BOTTOM) * share


def _text(x: float, y: float, text: str, attributes: str) -> str:
    return f'<text x="{x:.1f}" y="{y:.1f}" fill="black" {attributes}>{escaped(text)}</text>'
