"""Rows among the data that are not data: units, comments, repeated headers, totals, footnotes."""

import re

import numpy as np

from gimspg.repair.files.tables.grid import CellGrid
from gimspg.repair.files.tables.spelling import BLANK, MISSING, NUMBER, TEXT

_TOTAL = re.compile(r"(?i)(grand )?(totals?|sum):?")
_FOOTNOTE = re.compile(r"(?i)(source|note)s?:")
_MOST_UNIT_ROWS = 3  # data loggers follow the units with how each value was sampled


def find_remarks(
    grid: CellGrid,
    kinds: np.ndarray,
    heading: np.ndarray,
    body: np.ndarray,
    comments: np.ndarray,
    short: np.ndarray,
    numeric: np.ndarray,
) -> np.ndarray:
    """Flag them among the rows `body`. They stay in a written table, unchanged."""
    remarks = comments[body]
    if not len(body):
        return remarks
    for row in heading:  # printed tables repeat it on every page
        alike = np.flatnonzero((kinds[body] == kinds[row]).all(axis=1))
        names = grid.row(row)
        for index in alike[grid.equals(body[alike], 0, names[0])]:
            remarks[index] |= grid.row(body[index]) == names
    kinds, short = kinds[body], short[body]
    has_values = ((kinds == NUMBER) | (kinds == MISSING)).any(axis=1)
    words = np.count_nonzero(kinds[:, numeric] == TEXT, axis=1)
    is_labelled = not numeric[0] and TEXT in kinds[:, 0]
    for index in range(min(_MOST_UNIT_ROWS, len(body))):
        lacks_label = is_labelled and kinds[index, 0] == BLANK
        if NUMBER in kinds[index] or not (lacks_label or (words[index] and index == 0)):
            break
        remarks[index] = True
    after_gap = np.diff(body, prepend=body[0]) > 1
    remarks |= after_gap & short & ~has_values  # the title of a further block of rows

    # Rows with only a label in them are rows of holes, until one is set apart as a footnote.
    last = np.flatnonzero(has_values).max(initial=0)
    for index in range(last + 1, len(body)):
        first = grid.cell(body[index], 0).strip()
        if short[index] or words[index] or after_gap[index] or _FOOTNOTE.match(first):
            remarks[index:] = True
            break
    for index in range(len(body) - 1, 0, -1):
        length, first = grid.lengths[body[index]], grid.cell(body[index], 0).strip()
        is_sentence = words[index] > max(1, np.count_nonzero(kinds[index] == NUMBER))
        is_sentence &= length != grid.lengths[body[0]]
        # Climate indices state their missing code alone on a line, above the footnotes.
        is_code = short[index] and length == 1 and index < len(body) - 1
        if not (remarks[index] or is_sentence or is_code or _TOTAL.fullmatch(first)):
            break
        remarks[index] = True
    return remarks
