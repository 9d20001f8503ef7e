"""Single-pass crossflow of two unmixed streams, cell by cell, for streams whose heat capacity is far from constant.

Each stream is cut into strips. A strip may boil, superheat or condense although the mixed outlet does not.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import Any

from fluesheet.correlations.smooth import Number, blend, clip, minimum, positive, sqrt
from fluesheet.measures import kinds
from fluesheet.property_packages.species import find_species
from fluesheet.property_packages.state import si
from fluesheet.property_packages.steam_tables import Isobar
from fluesheet.unit_models.exchangers.heating_curve import Curve, End, HeatingCurve, Keep, Stretch

_WATER_RANGE = 1e6
"""The J/kg that one unit of position stands for."""
_FIRST_STEP = 0.05
"""The step in position over which the slope at an inlet is taken."""
_LEAST_STEP = 1e-6
"""Over a shorter step in position, a strip keeps the slope that it had."""
_TRIAL = 2 / 3
"""The secant over this share of a cell gives the mean of a parabola over all of it (Ralston's rule)."""
_PREDICTIONS = 2
"""Of a cell's resistance. The first takes the temperature difference from a cell that may be in another zone."""
_KELVIN = kinds.TEMPERATURE.pyomo_units


class _GasReach(HeatingCurve):
    """From the inlet to the other stream's inlet temperature, and straight on for a trial step that overshoots."""

    def temperature(self, position: Number) -> Number:
        inside = self._keep(clip(position, 0.0, 1.0))
        return self._keep(super().temperature(inside) + (position - inside) * (self.warmest - self.coolest))


class _WaterReach(Curve):
    def __init__(self, inlet: Any, pressure: Number, heated: Number, keep: Keep) -> None:
        super().__init__(keep)
        self.heat = _WATER_RANGE * find_species("H2O").molar_mass
        self._isobar = Isobar(pressure, keep)
        self._lowest = keep(inlet.plain_enthalpy - (1 - heated) * _WATER_RANGE)
        saturated = self._isobar.liquid_enthalpy, self._isobar.vapor_enthalpy
        self.zone_edges = [0.0, *(keep((one - self._lowest) / _WATER_RANGE) for one in saturated), 1.0]

    def temperature(self, position: Number) -> Number:
        return self._keep(self._isobar.temperature(self._keep(self._lowest + position * _WATER_RANGE)))


@dataclass(frozen=True)
class Strip:
    """A strip between two cells. `slope` is its kelvins per unit of position in the cell behind it."""

    position: Number
    temperature: Number
    slope: Number


class Side:
    """A stream over all the states that a strip of it can reach. `heated` is 1 if it takes up heat, else 0.

    `resistances` has the whole resistance over the mean one in each of its zones, if that jumps between them.
    """

    def __init__(
        self, inlet: Any, outlet: Any, far: Number, heated: Number, resistances: list[Number], arcs: int, keep: Keep
    ) -> None:
        self._keep, self._resistances = keep, resistances
        self.curve: _GasReach | _WaterReach
        if hasattr(inlet, "isobar"):
            pressure = keep((si(inlet.pressure) + si(outlet.pressure)) / 2, *inlet.pressure.bounds)
            self.curve = _WaterReach(inlet, pressure, heated, keep)
        else:
            self.curve = _GasReach(inlet, End(keep(far, 100.0) * _KELVIN, outlet.pressure), heated, arcs, keep)
        self.capacity = keep((si(inlet.flow) + inlet.FLOW_GUARD) * self.curve.heat, 1e-30)
        """Watts per unit of position."""
        start = keep(1 - heated)
        entering = Strip(start, self.curve.temperature(start), 0.0)
        self.entering = Strip(start, entering.temperature, self.moved(entering, _FIRST_STEP * (2 * heated - 1)).slope)

    def moved(self, strip: Strip, step: Number) -> Strip:
        position = self._keep(strip.position + step)
        temperature = self.curve.temperature(position)
        rise = abs(temperature - strip.temperature) + _LEAST_STEP * strip.slope
        return Strip(position, temperature, self._keep(rise / (abs(step) + _LEAST_STEP), 0.0))

    def resistance_ahead(self, strip: Strip, step: Number, behind: Number) -> Number:
        """The mean one over the way that a strip goes on the surface with which it would go `step` against `behind`.

        A film may pass thirty times the heat once water boils. So the way must be found zone by zone.
        """
        if not self._resistances:
            return behind
        surface = self._keep(step * behind)
        end = self._keep(self._surface_to(strip.position) + surface)
        position = end / self._resistances[0] + sum(
            change * positive(end - edge) for edge, change in self._edges_by_surface
        )
        way = abs(self._keep(position - strip.position))
        return self._keep((abs(surface) + _LEAST_STEP * behind) / (way + _LEAST_STEP), 1e-12)

    def _surface_to(self, position: Number) -> Number:
        """The integral of the resistance."""
        jumps = zip(self.curve.phase_changes, pairwise(self._resistances), strict=True)
        return self._resistances[0] * position + sum(
            (after - before) * positive(position - edge) for edge, (before, after) in jumps
        )

    @cached_property
    def _edges_by_surface(self) -> list[tuple[Number, Number]]:
        """Each with the jump in conductance there."""
        jumps = zip(self.curve.phase_changes, pairwise(self._resistances), strict=True)
        return [
            (self._keep(self._surface_to(edge)), self._keep(1 / after - 1 / before)) for edge, (before, after) in jumps
        ]


@dataclass(frozen=True, eq=False)
class Cell:
    """What a cell's two strips are expected to go through, with their mean temperatures."""

    hot: Stretch
    cold: Stretch
    hot_temperature: Number
    cold_temperature: Number


Conductance = Callable[[Cell], Number]
"""A cell's overall coefficient over the mean one."""


class Grid:
    """`mean_difference` is the duty over UA. `rows` has each hot strip's cells, with the strip as it leaves them."""

    def __init__(self, hot: Side, cold: Side, ua: Number, count: int, conductance: Conductance, keep: Keep) -> None:
        self._keep, self._sides, self.hot = keep, (hot, cold), hot
        # A cell has 1 / count² of the surface, and 1 / count of each flow.
        self._steps = [keep(ua / count / side.capacity, 0.0) for side in self._sides]
        """The change in position that one kelvin of difference brings about in a cell."""
        self.rows: list[list[tuple[Cell, Strip]]] = []
        columns, differences = [cold.entering] * count, []
        conductances: list[Number] = [1.0] * count
        resistances: list[list[Number]] = [[1.0, 1.0] for _ in range(count)]
        for _ in range(count):
            row, strip = [], hot.entering
            for index, column in enumerate(columns):
                # A trial with the slopes and the conductance of the cells behind gives those of this one.
                entering, drive = (strip, column), keep(strip.temperature - column.temperature)
                expected = self._expected(drive, entering, conductances[index], resistances[index])
                trial = self._moved(entering, _TRIAL * expected)
                cell = self._cell(entering, trial)
                conductances[index] = conductance(cell)
                difference = self._mean(drive, trial, conductances[index])
                strip, columns[index] = self._moved(entering, difference)
                row.append((cell, strip))
                differences.append(difference)
            self.rows.append(row)
        self.mean_difference = keep(sum(differences) / count**2)
        edges = differences[count - 1 :: count], differences[-count:]
        self.exit_difference = keep(minimum(*(abs(sum(edge)) for edge in edges)) / count)
        """The same in the last cells of the stream that has less left to give or take."""

    def _expected(
        self, drive: Number, strips: tuple[Strip, Strip], conductance: Number, behind: list[Number]
    ) -> Number:
        """`behind` has each side's resistance in the cell that had this `conductance`. It gets those of this cell."""
        expected = self._mean(drive, strips, conductance)
        for place in (0, 1) * _PREDICTIONS:
            side, strip, step = self._sides[place], strips[place], self._steps[place]
            ahead = side.resistance_ahead(strip, (2 * place - 1) * step * expected, behind[place])
            if ahead is not behind[place]:
                conductance, behind[place] = self._keep(conductance * behind[place] / ahead, 1e-12), ahead
                expected = self._mean(drive, strips, conductance)
        return expected

    def _mean(self, drive: Number, strips: tuple[Strip, Strip], conductance: Number) -> Number:
        """A cell's heat over its share of UA. It is a small counterflow exchanger, which no strip can overshoot."""
        hot, cold = (self._keep(step / 2 * one.slope, 0.0) for step, one in zip(self._steps, strips, strict=True))
        unbalance = self._keep((conductance * (hot - cold)) ** 2, 0.0)
        # x coth x, to within 1.5 %.
        fading = sqrt(sqrt(self._keep(1 + unbalance * (4 / 3 + unbalance), 1.0)))
        return self._keep(drive / self._keep(fading / conductance + hot + cold, 1e-30))

    def _moved(self, strips: tuple[Strip, Strip], difference: Number) -> tuple[Strip, Strip]:
        (hot, cold), (hot_step, cold_step) = self._sides, self._steps
        return hot.moved(strips[0], -hot_step * difference), cold.moved(strips[1], cold_step * difference)

    def _cell(self, entering: tuple[Strip, Strip], trial: tuple[Strip, Strip]) -> Cell:
        pairs = list(zip(entering, trial, strict=True))
        hot, cold = ((first.position, blend(first.position, last.position, 1 / _TRIAL)) for first, last in pairs)
        means = (blend(first.temperature, last.temperature, 0.5 / _TRIAL) for first, last in pairs)
        return Cell(Stretch(self._sides[0].curve, *hot[::-1]), Stretch(self._sides[1].curve, *cold), *means)
