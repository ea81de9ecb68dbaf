"""Typesets formulas as MathML while the site is built, so no page needs a script or a font."""

import re
from typing import Any

from docutils import nodes
from docutils.utils.math.latex2mathml import tex2mathml


def typeset(latex: str, as_block: bool) -> str:
    # The converter knows only this name for a column of centred lines.
    latex = latex.replace("{gathered}", "{matrix}")
    # It would also read the two digits of \frac12 as twelve.
    latex = re.sub(r"frac(\d)(?=\d)", r"frac{\1}", latex)
    # Chromium drops a norm's closing bars below the line if they may stretch.
    return tex2mathml(latex, as_block).replace("<mo>‖", '<mo stretchy="false">‖')


def _inline(writer: Any, node: nodes.math) -> None:
    writer.body.append(typeset(node.astext(), as_block=False))
    raise nodes.SkipNode


def _block(writer: Any, node: nodes.math_block) -> None:
    formula = typeset(node.astext(), as_block=True)
    writer.body.append(f'<div style="margin: 1em 0; font-size: 1.15em">{formula}</div>')
    raise nodes.SkipNode


def setup(app: Any) -> None:
    app.add_html_math_renderer("mathml", (_inline, None), (_block, None))
