"""A compiled plant as plain data and compiled functions. It holds no value of a specification, and no solution."""

from dataclasses import dataclass

import casadi
import numpy as np

from fluesheet.measures.kinds import Kind
from fluesheet.solver.kernel.system import Layout


@dataclass(frozen=True)
class CheckRecord:
    """`{name}` in the message is filled with a reading of that kind."""

    owner: str
    message: str
    values: dict[str, Kind]
    fatal: bool
    is_limit: bool = False
    """A limit is kept by the equations themselves."""
    is_range: bool = False


@dataclass(frozen=True)
class StageRecord:
    """A feed or a unit. For `turns` and `estimate`, see `Stage`."""

    name: str
    turns: list[int]
    estimate: casadi.Function | None
    """Of the arguments that it `reads`, which are few of all."""
    reads: np.ndarray


@dataclass(frozen=True)
class Blueprint:
    layout: Layout
    start: np.ndarray
    """Values for the variables that are not fixed, before any estimate."""
    columns: dict[str, int]
    """Of each specification, equation, easy input and parameter, by name."""
    fixed: np.ndarray
    easy: dict[str, int]
    """The inputs with which the plant can be solved unit by unit."""
    labels: dict[int, str]
    """The path by which a message calls a column."""
    stages: list[StageRecord]
    checks: list[CheckRecord]
    balances: list[tuple[str, str]]
    """The unit, and "energy" or the element."""
    formulas: casadi.Function
    """From the point to the residuals, the margins, the readings and the profiles, which share most of their terms.

    The margins are those of the checks, then those of the balances.
    """
    reading_names: list[str | tuple[str, ...]]
    """Every path, and the terms that messages, reports and baselines need."""
    profile_columns: list[tuple[str, str, str, Kind, int]]
    """The unit, the table, the column, its kind and its length."""
    gas_enthalpy: casadi.Function | None
    """Per kilogram, from the temperature, the pressure and the mole fractions."""
    directions: list[bool] | None = None
    """In which each group is best differentiated. They are known once the plant has been posed."""
