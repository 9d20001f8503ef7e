"""Residuals with their sparse Jacobian, and the factorisation of that."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

import casadi
import numpy as np

from fluesheet.solver.kernel.evaluator import Evaluator, Symbolic, stack
from fluesheet.solver.kernel.system import System

if TYPE_CHECKING:
    from scipy.sparse import csc_array

_FEW_ROWS = 12
_LARGEST_DENSE = 160
Solve = Callable[[np.ndarray], np.ndarray]


@dataclass
class Derivatives:
    """Some residuals, and the entries of their Jacobian at (`rows`, `columns`); columns count in the whole point."""

    system: System
    residuals: Symbolic
    entries: Symbolic
    rows: np.ndarray
    columns: np.ndarray
    is_backward: bool = False
    """Whether the entries were found from the residuals back, because that takes fewer operations."""

    @classmethod
    def of(
        cls, system: System, residuals: Symbolic, movable: set[int], is_backward: bool | None = None
    ) -> "Derivatives":
        """With respect to the `movable` columns only. Unless the direction is given, both may be tried."""
        local = np.array([column for column in system.columns_in(residuals) if column in movable], dtype=int)
        variables = stack([system.elements[column] for column in local])
        # CasADi chooses its direction by the pattern alone, and for a long chain of formulas it may choose badly.
        is_open = is_backward is None and 0 < residuals.numel() <= _FEW_ROWS
        ways = [False, True] if is_open else [bool(is_backward)]
        jacobians = {way: casadi.jacobian(residuals, variables, {"allow_forward": not way}) for way in ways}
        way = min(ways, key=lambda one: casadi.n_nodes(jacobians[one])) if is_open else ways[0]
        rows, columns = (np.array(indices, dtype=int) for indices in jacobians[way].sparsity().get_triplet())
        return cls(system, residuals, casadi.vec(jacobians[way].nz[:]), rows, local[columns], way)

    @classmethod
    def by_group(
        cls, system: System, movable: Iterable[int], directions: Sequence[bool] | None = None
    ) -> list["Derivatives"]:
        columns = set(movable)
        ways: Sequence[bool | None] = directions or [None] * len(system.groups)
        return [
            cls.of(system, stack([system.residuals[row] for row in group.rows]), columns, way)
            for group, way in zip(system.groups, ways, strict=True)
        ]

    @classmethod
    def joined(cls, system: System, parts: list["Derivatives"]) -> "Derivatives":
        """All equations of the system, in the order of its groups."""
        offsets = np.cumsum([0, *(part.count for part in parts)])
        none = np.zeros(0, dtype=int)
        return cls(
            system,
            stack([part.residuals for part in parts]),
            stack([part.entries for part in parts if part.rows.size]),
            np.concatenate([none, *(part.rows + offset for part, offset in zip(parts, offsets, strict=False))]),
            np.concatenate([none, *(part.columns for part in parts)]),
        )

    @cached_property
    def count(self) -> int:
        return self.residuals.numel()

    @cached_property
    def residuals_at(self) -> Evaluator:
        return Evaluator(self.system.symbols, self.residuals)

    @cached_property
    def both_at(self) -> Evaluator:
        """The residuals followed by the entries."""
        return Evaluator(self.system.symbols, stack([self.residuals, self.entries]))

    def matrix(self, point: np.ndarray) -> "csc_array":
        """The Jacobian, with a column for every variable of the point."""
        from scipy.sparse import coo_array

        entries = self.both_at(point)[self.count :].copy()
        return coo_array((entries, (self.rows, self.columns)), shape=(self.count, len(point))).tocsc()

    def dense_columns(self, entries: np.ndarray, columns: np.ndarray) -> np.ndarray:
        """Some columns of the Jacobian that has these entries."""
        places = np.full(self.system.size, -1)
        places[columns] = np.arange(len(columns))
        used = places[self.columns] >= 0
        dense = np.zeros((self.count, len(columns)))
        dense[self.rows[used], places[self.columns[used]]] = entries[used]
        return dense


def factorize(entries: np.ndarray, rows: np.ndarray, columns: np.ndarray, size: int) -> Solve | None:
    """A function that solves with this square matrix, or None if the matrix is singular."""
    if size <= _LARGEST_DENSE:
        # SciPy would keep the factors, but takes longer to import than a whole run. A left inverse is as accurate.
        transposed = np.zeros((size, size))
        transposed[columns, rows] = entries
        try:
            return np.linalg.inv(transposed).T.dot
        except np.linalg.LinAlgError:
            return None
    from scipy.sparse import csc_array
    from scipy.sparse.linalg import splu

    try:
        return splu(csc_array((entries, (rows, columns)), shape=(size, size))).solve
    except RuntimeError:
        return None
