"""The numbers that can be read off a point of a compiled plant."""

from functools import cached_property

import numpy as np

from fluesheet.errors import InputError
from fluesheet.flowsheets.blueprint import Blueprint
from fluesheet.measures.kinds import Kind
from fluesheet.solver.kernel.evaluator import Evaluator, Symbolic, stack

Name = str | tuple[str, ...]
"""A path, or a tuple that names a term."""
Profile = dict[str, tuple[np.ndarray, Kind]]


class Readings:
    def __init__(self, blueprint: Blueprint, symbols: Symbolic, readings: Symbolic, profiles: Symbolic) -> None:
        self._blueprint, self._symbols, self._column, self._along = blueprint, symbols, readings, profiles
        self._places = {name: place for place, name in enumerate(blueprint.reading_names)}

    def all_at(self, point: np.ndarray) -> dict[Name, float]:
        return dict(zip(self._places, self._every(point).tolist(), strict=True))

    def terms(self, family: str, point: np.ndarray) -> dict[tuple[str, ...], float]:
        """The terms whose name begins so, by the rest of the name."""
        numbers = self._every(point).tolist()
        return {name[1:]: numbers[self._places[name]] for name in self.names_of(family)}

    def names_of(self, family: str) -> list[tuple[str, ...]]:
        return [name for name in self._places if isinstance(name, tuple) and name[0] == family]

    def symbol(self, name: Name) -> Symbolic:
        if name not in self._places:
            raise InputError(f"{name}: this study takes one operating point; run, optimize and sweep take periods")
        return self._column[self._places[name]]

    def evaluator(self, names: list[Name]) -> Evaluator:
        """It computes no more than these need."""
        return Evaluator(self._symbols, stack([self.symbol(name) for name in names]))

    def profiles(self, unit: str, point: np.ndarray) -> dict[str, Profile]:
        """The tables along a unit."""
        numbers, start = self._profiles(point), 0
        tables: dict[str, Profile] = {}
        for owner, table, column, kind, length in self._blueprint.profile_columns:
            if owner == unit:
                tables.setdefault(table, {})[column] = numbers[start : start + length].copy(), kind
            start += length
        return tables

    def gas_enthalpy(self, temperature: float, pressure: float, fractions: list[float]) -> float:
        """In J/kg at equilibrium, from a zero that serves for differences alone."""
        assert self._blueprint.gas_enthalpy
        return float(self._blueprint.gas_enthalpy([temperature, pressure, *fractions]))

    @cached_property
    def _every(self) -> Evaluator:
        return Evaluator(self._symbols, self._column)

    @cached_property
    def _profiles(self) -> Evaluator:
        return Evaluator(self._symbols, self._along)
