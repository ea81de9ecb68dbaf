"""The automatic mode's wider input: colour pictures, clips, and rows with times or groups."""

from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np

from gimspg.core.arrays import Floats, Indices
from gimspg.core.context import Context
from gimspg.core.errors import InputError
from gimspg.core.inputs import as_problem, as_real, is_frame
from gimspg.core.posing import Posing
from gimspg.core.problem import Problem
from gimspg.core.result import Result
from gimspg.repair.auto.layout import StackLayout


@dataclass(frozen=True, eq=False)
class AutoPosing(Posing):
    layout: StackLayout | None = None
    """How a picture or a clip was flattened."""
    order: Indices | None = None
    """The caller's rows by group and time, if they did not come in that order."""

    @classmethod
    def of_kind(cls, observed: Any, bounds: Any, context: Context | None, kind: str | None) -> Self:
        if (stack := _as_stack(observed)) is not None:
            layout = StackLayout.of(stack, kind)
            problem = as_problem(layout.flattened(stack), bounds, layout.channels)
            problem = replace(problem, context=Context(frame_shape=layout.frame_shape))
            return cls(problem, names=context.line_names if context else None, layout=layout)
        posing = cls.of(observed, bounds, context)
        context = Context.of_frame(observed) if posing.axes else context
        return posing._within(context) if context else posing

    def _within(self, context: Context) -> Self:
        problem, names = self.problem, self.names
        if (order := context.row_order()) is not None:
            context = context.reordered(order)
            problem = Problem.from_matrix(problem.with_holes()[order], problem.bounds)
            names = names and ([names[0][row] for row in order], names[1])
        context = replace(context, line_names=names)
        return replace(self, problem=replace(problem, context=context), names=names, order=order)

    @property
    def is_plain_matrix(self) -> bool:
        return super().is_plain_matrix and not self.layout

    def truth(self, truth: Any) -> Floats:
        if self.layout:
            if np.shape(truth) != self.layout.shape:
                raise InputError(
                    f"truth has shape {np.shape(truth)}; it must match {self.layout.shape}."
                )
            truth = self.layout.flattened(np.asanyarray(truth))
        matrix = super().truth(truth)
        return matrix if self.order is None else matrix[self.order]

    def restored(self, array: Any) -> Any:
        if self.order is not None:
            array = array[self.order.argsort()]
        return self.layout.restored(array) if self.layout else array

    def returned(self, result: Result) -> Result:
        result = super().returned(result)
        if result.background is not None:
            background = self.labelled(result.background)
            result = result.changed(details=replace(result.details, background=background))
        return result if self.order is None else result.changed(product=None)


def _as_stack(data: Any) -> Floats | None:
    """The data as an array, if they have more than two axes."""
    try:
        array = None if is_frame(data) or hasattr(data, "toarray") else np.asanyarray(data)
    except ValueError:
        return None
    if array is None or array.ndim < 3 or array.size == 0:
        return None
    return as_real(array, "observed")
