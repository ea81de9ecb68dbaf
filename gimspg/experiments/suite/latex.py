"""Tables as LaTeX that needs no package."""

import unicodedata

from gimspg.experiments.suite.tables import Table

OPENING = "% Tables from gimspg's suite of problems. They need no package.\n"
ROWS_ON_A_PAGE = 24


def _greek(letter: str) -> str:
    name = unicodedata.name(letter).split()[-1].replace("MD", "MBD")
    return "\\" + (name.title() if letter.isupper() else name.lower())


_COMMANDS = {
    **{character: "\\" + character for character in "#$%&_{}"},
    "\\": r"\textbackslash{}",
    "^": r"\textasciicircum{}",
    "~": r"\textasciitilde{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    # At the start of a row, these would be read as part of the line break before it.
    "[": "{[}",
    "*": "{*}",
    "–": "--",
    "—": "---",
    "‘": "`",
    "’": "'",
    "“": "``",
    "”": "''",
    "ß": r"\ss{}",
    "ł": r"\l{}",
    "Ł": r"\L{}",
    "ø": r"\o{}",
    "Ø": r"\O{}",
    "æ": r"\ae{}",
    "Æ": r"\AE{}",
    "œ": r"\oe{}",
    **{
        symbol: f"${command}$"
        for symbol, command in {
            "×": r"\times",
            "·": r"\cdot",
            "−": "-",
            "±": r"\pm",
            "≤": r"\leq",
            "≥": r"\geq",
            "≠": r"\neq",
            "≈": r"\approx",
            "√": r"\surd",
            "∞": r"\infty",
            "∇": r"\nabla",
            "→": r"\rightarrow",
            "⟨": r"\langle",
            "⟩": r"\rangle",
            "‖": r"\|",
            "°": r"^\circ",
            "⁄": "/",
            "ℓ": r"\ell",
            "ϱ": r"\varrho",
            "ₖ": "_k",
            **{low: f"_{digit}" for digit, low in enumerate("₀₁₂₃₄₅₆₇₈₉")},
            **{high: f"^{digit}" for digit, high in enumerate("⁰¹²³⁴⁵⁶⁷⁸⁹")},
            **{letter: _greek(letter) for letter in "αβγδεζηθικλμνξπρστυφχψωΓΔΘΛΞΠΣΥΦΨΩ"},
        }.items()
    },
}
_ACCENTS = dict(
    zip(
        "\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0327",
        "`'^~=u.\"rHvc",
        strict=True,
    )
)
"""The combining accents that LaTeX's default fonts have, with their commands."""


def escaped(text: str) -> str:
    """Plain ASCII, since pdfLaTeX stops at most other characters."""
    return "".join(map(_spelt, unicodedata.normalize("NFC", text)))


def _spelt(character: str) -> str:
    if character in _COMMANDS:
        return _COMMANDS[character]
    if character.isascii() or not character.isprintable():
        return character if character.isprintable() else " "
    first, *rest = parts = list(unicodedata.normalize("NFKD", character))
    if first.isascii() and first.isalpha() and len(rest) == 1 and rest[0] in _ACCENTS:
        return f"\\{_ACCENTS[rest[0]]}{{{first}}}"
    if all(part.isascii() or part in _COMMANDS for part in parts):
        return "".join(map(_spelt, parts))
    # Its code keeps two names apart that differ only in such a character.
    return f"(U+{ord(character):04X})"


def document(tables: list[Table], criterion: str) -> str:
    """The first table's caption states the criterion. A long table is split, to fit the page."""
    floats = [
        _float(table._replace(rows=table.rows[start : start + ROWS_ON_A_PAGE]), criterion * (not i))
        for i, table in enumerate(tables)
        for start in range(0, len(table.rows), ROWS_ON_A_PAGE)
    ]
    return "\n".join([OPENING, *floats])


def _float(table: Table, more: str) -> str:
    def row(cells: list[str]) -> str:
        return " & ".join(map(escaped, cells)) + r" \\"

    # Columns share the line by the length of their text, and wrap, so that any line-up fits.
    lengths = [min(max(map(len, column)), 50) + 8 for column in zip(*table.rows, strict=True)]
    columns = "".join(
        rf"p{{\dimexpr {length / sum(lengths) - 0.001:.3f}\linewidth - 2\tabcolsep\relax}}"
        for length in lengths
    )
    lines = [
        r"\begin{table}",
        rf"\caption{{{escaped(f'{table.title}. {table.note} {more}'.strip())}}}",
        r"\centering\footnotesize",
        rf"\begin{{tabular}}{{{columns}}}",
        r"\hline",
        row(list(table.heads)),
        r"\hline",
        *(row(list(cells)) for cells in table.rows),
        r"\hline",
        r"\end{tabular}",
        r"\end{table}",
    ]
    return "\n".join(lines) + "\n"
