"""Tables as LaTeX that needs no package."""

import unicodedata

from gimspg.experiments.suite.tables import Table

OPENING = "% Tables from gimspg's suite of problems. They need no package.\n"
ROWS_ON_A_PAGE = 24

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
    "×": r"$\times$",
    "∞": r"$\infty$",
    "–": "--",
    "−": "$-$",
    "ℓ": r"$\ell$",
    "ϱ": r"$\varrho$",
    **{low: f"$_{digit}$" for digit, low in enumerate("₀₁₂₃₄₅₆₇₈₉")},
    "ₖ": "$_k$",
    **{
        letter: "$\\" + unicodedata.name(letter).split()[-1].lower().replace("md", "mbd") + "$"
        for letter in "αβγδεζηθικλμνξπρστυφχψω"
    },
}


def escaped(text: str) -> str:
    return "".join(_COMMANDS.get(c, c if c.isprintable() else " ") for c in text)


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
