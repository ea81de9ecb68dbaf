"""Typesets formulas as MathML while the site is built, so no page needs a script or a font."""

from typing import Any

from docutils import nodes
from docutils.utils.math.latex2mathml import tex2mathml


def _typeset(node: nodes.Element, as_block: bool) -> str:
    # Chromium drops a norm's closing bars below the line if they may stretch.
    return tex2mathml(node.astext(), as_block).replace("<mo>‖", '<mo stretchy="false">‖')


def _inline(writer: Any, node: nodes.math) -> None:
    writer.body.append(_typeset(node, as_block=False))
    raise nodes.SkipNode


def _block(writer: Any, node: nodes.math_block) -> None:
    formula = _typeset(node, as_block=True)
    writer.body.append(f'<div style="margin: 1em 0; font-size: 1.15em">{formula}</div>')
    raise nodes.SkipNode


def setup(app: Any) -> None:
    app.add_html_math_renderer("mathml", (_inline, None), (_block, None))
