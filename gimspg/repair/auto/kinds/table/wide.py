"""A wide matrix, whose transpose would be taken as a table."""

from gimspg.core.problem import Problem
from gimspg.repair.auto.kinds.matrix.kind import WIDE, MatrixKind
from gimspg.repair.auto.kinds.table.kind import TableKind


class WideMatrixKind(MatrixKind):
    transposed_kind = TableKind

    @classmethod
    def accepts(cls, problem: Problem) -> bool:
        return problem.shape[1] >= WIDE * problem.shape[0]

    recognises = accepts
