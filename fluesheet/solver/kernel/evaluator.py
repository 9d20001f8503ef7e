"""Compiled functions of a point."""

from collections.abc import Sequence
from functools import cached_property, partial
from typing import Any, TypeAlias

import casadi
import numpy as np

from fluesheet.solver.kernel.machine_code import LANES, VECTOR, aligned
from fluesheet.solver.kernel.native import Native

Symbolic: TypeAlias = Any
"""A CasADi expression, or a column of them."""

_CALL_COST = 25_000
"""What the Python around one evaluation takes, in compiled operations."""


def stack(entries: Sequence[Symbolic]) -> Symbolic:
    """Floats and CasADi scalars as one column."""
    return casadi.SX(casadi.vcat(entries)) if entries else casadi.SX(0, 1)


class Evaluator:
    """A compiled function of the point. It returns the same array at every call, filled anew.

    One that is called often enough goes over to native code, which gives the same digits.
    """

    def __init__(self, symbols: Symbolic, outputs: Symbolic) -> None:
        self._take(casadi.Function("evaluate", [symbols], [casadi.densify(outputs)]))

    @classmethod
    def of(cls, function: casadi.Function) -> "Evaluator":
        evaluator = cls.__new__(cls)
        evaluator._take(function)
        return evaluator

    def __call__(self, point: np.ndarray) -> np.ndarray:
        if run := self._native.run:
            points, results, addresses = self._lanes
            points[:] = point[:, None]
            run(0, *addresses, 1)
            self._result[:] = results[:, 0]
        else:
            self._point[:] = point
            self._run()
        self._native.charge(self._operations)
        return self._result

    def expect(self, calls: int) -> None:
        self._native.charge(calls * self._operations)

    def many(self, points: np.ndarray) -> np.ndarray:
        """A row of results for each row of points."""
        count, width = len(points), len(self._result)
        if not (self._native.run and count):
            return self._interpreted(np.ascontiguousarray(points, dtype=float), np.empty((count, width)))
        groups = -(-count // LANES)
        inputs, results = aligned(groups, len(self._point)), aligned(groups, width)
        padded = points[np.minimum(np.arange(groups * LANES), count - 1)]
        inputs[:] = padded.reshape(groups, LANES, -1).transpose(0, 2, 1)
        self._native.run(0, inputs.ctypes.data, results.ctypes.data, groups)
        return results.transpose(0, 2, 1).reshape(groups * LANES, width)[:count]

    def _interpreted(self, points: np.ndarray, results: np.ndarray) -> np.ndarray:
        if results.size:
            buffer, run = self.function.map(len(points)).buffer()
            buffer.set_arg(0, points.ravel().data)
            buffer.set_res(0, results.ravel().data)
            run()
            self._native.charge(len(points) * self._operations)
        return results

    @cached_property
    def _lanes(self) -> tuple[np.ndarray, np.ndarray, tuple[int, int]]:
        points, results = aligned(len(self._point)), aligned(len(self._result))
        return points, results, (points.ctypes.data, results.ctypes.data)

    def _take(self, function: casadi.Function) -> None:
        self.function = function
        self._operations = function.n_instructions()
        self.cost = self._operations + _CALL_COST
        self._native = Native({"evaluate": function}, partial(_driver, function.nnz_in(0), function.nnz_out(0)))
        self._point, self._result = np.zeros(function.nnz_in(0)), np.zeros(function.nnz_out(0))
        self._buffer, self._run = function.buffer()
        self._buffer.set_arg(0, self._point.data)
        self._buffer.set_res(0, self._result.data)


def _driver(inputs: int, outputs: int) -> str:
    return f"""
define void @run(ptr %unused, ptr %inputs, ptr %results, ptr %work, i64 %count) nounwind {{
entry:
  br label %evaluate
evaluate:
  %row = phi i64 [0, %entry], [%next, %evaluate]
  %point = getelementptr [{inputs} x {VECTOR}], ptr %inputs, i64 %row
  %result = getelementptr [{outputs} x {VECTOR}], ptr %results, i64 %row
  call void @evaluate(ptr %point, ptr %result, ptr %work)
  %next = add i64 %row, 1
  %more = icmp slt i64 %next, %count
  br i1 %more, label %evaluate, label %end
end:
  ret void
}}"""
