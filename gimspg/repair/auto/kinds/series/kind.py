"""A series: a table whose rows are times, or a panel of several."""

from dataclasses import replace
from functools import cached_property

import numpy as np

from gimspg.core.arrays import Indices, Mask
from gimspg.core.problem import Problem
from gimspg.repair.auto.kinds.series import timeline
from gimspg.repair.auto.kinds.series.angles import Angles
from gimspg.repair.auto.kinds.series.interpolation import Interpolation
from gimspg.repair.auto.kinds.series.model import MOST_COLUMNS, StructuralSeries
from gimspg.repair.auto.kinds.series.order import mean_step, middle, smooth_axes
from gimspg.repair.auto.kinds.table.coding import Coding, sized_columns
from gimspg.repair.auto.kinds.table.column_units import spaced_rows
from gimspg.repair.auto.kinds.table.kind import TableKind
from gimspg.repair.auto.kinds.table.mixture import WIDEST, fit_table
from gimspg.repair.auto.selection.model import Estimate, Model

FAR_GAPS, FAR_SHARE = 5, 0.05
"""A fill is an extrapolation to warn of if it lies so many usual gaps beyond a column's values,
and that is this share of the time that they span."""


class SeriesKind(TableKind):
    name = "series"

    @property
    def noun(self) -> str:  # type: ignore[override]
        count = self.groups[-1] + 1
        return "a series" if count == 1 else f"a panel of {count:,} series"

    @classmethod
    def recognises(cls, problem: Problem) -> bool:
        return bool(smooth_axes(problem))

    @cached_property
    def ordered_axes(self) -> tuple[int, ...]:
        """Times may also run across."""
        return smooth_axes(self.given) or (0,)

    @cached_property
    def groups(self) -> Indices:
        groups = self.given.context.groups
        return np.zeros(self.given.shape[0], dtype=np.intp) if groups is None else groups

    @cached_property
    def coding(self) -> Coding:
        observed, groups = self.given.with_holes(), self.given.context.groups
        # Rows that are the times of one series are not things of different sizes.
        is_sized = sized_columns(spaced_rows(self.given)) & (1 in self.ordered_axes)
        return Coding.of(observed, is_sized if groups is None else sized_columns(observed, groups))

    @cached_property
    def angles(self) -> Angles:
        return Angles.of(self.given.with_holes(), ~(self.coding.is_code | self.coding.is_logged))

    @cached_property
    def problem(self) -> Problem:
        return self.angles.unwrapped(super().problem)

    @cached_property
    def scale_columns(self) -> bool:
        is_across = self.ordered_axes == (1,) and self.asked_scale_columns is None
        return not is_across and super().scale_columns

    @property
    def may_lie_on_its_side(self) -> bool:
        """Whether times may run across. Channels sorted by their level look ordered too."""
        context = self.given.context
        if 1 not in self.ordered_axes or context.times is not None or context.groups is not None:
            return False
        sample = middle(self.given)
        return 0 not in self.ordered_axes or mean_step(sample.T, 1) < mean_step(sample, 1)

    def baselines(self) -> list[Model]:
        means, *others = super().baselines()
        return [means, Interpolation(), *others]

    def own_models(self) -> list[Model]:
        (m, n), models = self.problem.shape, []
        if 0 in self.ordered_axes:
            models += timeline.series_models(
                self.problem.shape, self.given.context.times, self.groups
            )
        if 1 in self.ordered_axes and n > 2 and m <= MOST_COLUMNS:
            models.append(self.along_rows(StructuralSeries(), "series along rows"))
        return [*models, *super().own_models()]

    @cached_property
    def _is_unrecorded(self) -> Mask:
        """The cells of the columns that a whole group lacks, though others have them."""
        starts = np.flatnonzero(np.diff(self.groups, prepend=-1))
        is_recorded = np.logical_or.reduceat(self.given.mask, starts)
        return np.asarray(~is_recorded[self.groups] & is_recorded.any(axis=0))

    def finished(self, fit: Estimate, is_certain: bool) -> Estimate:
        if self._is_unrecorded.any() and not is_certain and self.problem.shape[1] <= WIDEST:
            from_the_row = fit_table(self.problem.with_holes())[1].matrix
            matrix = np.where(self._is_unrecorded, from_the_row, fit.matrix)
            fit = replace(fit, matrix=matrix, singular_values=None)
        return super().finished(self.angles.wrapped(fit), is_certain)

    def unwrapped_angles(self) -> list[int]:
        return [j for j in super().unwrapped_angles() if j not in self.angles.circles]

    def warnings(self, fit: Estimate, unexplained: float) -> tuple[str, ...]:
        texts = {
            "A whole series of the panel has no value in {}, so those fills rest on its other "
            "columns alone.": self._is_unrecorded.any(axis=0),
            "Some fills of {} lie far beyond the first or the last value of their series. They "
            "are extrapolations, and may be far off.": self._extrapolated(),
        }
        own = (
            text.format(", ".join(map(self.column_name, np.flatnonzero(columns)[:6].tolist())))
            for text, columns in texts.items()
            if columns.any() and not (fit.exact and self.groups[-1] == 0)
        )
        return (*super().warnings(fit, unexplained), *own)

    def _extrapolated(self) -> Mask:
        """For each column."""
        found = np.zeros(self.given.shape[1], dtype=bool)
        if 0 not in self.ordered_axes:
            rows = _ends_early(self.given.mask.T)
            return np.asarray(
                (~self.given.mask[rows]).any(axis=0)
                & np.isin(np.arange(found.size), (0, found.size - 1))
            )
        for seen in np.split(self.given.mask, np.flatnonzero(np.diff(self.groups)) + 1):
            found |= _ends_early(seen)
        return found


def _ends_early(seen: Mask) -> Mask:
    """Whether each column has a long run of holes at either end."""
    before, after, counts = seen.argmax(axis=0), seen[::-1].argmax(axis=0), seen.sum(axis=0)
    span = len(seen) - before - after
    far = span * np.maximum(FAR_GAPS / np.maximum(counts, 1), FAR_SHARE)
    return np.asarray(np.maximum(before, after) > far)
