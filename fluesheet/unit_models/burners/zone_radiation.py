"""Radiation between all zones of a closed cylinder, in plain SI numbers."""

from collections.abc import Sequence
from itertools import combinations
from math import pi
from typing import Any

from pyomo.environ import Var, units

from fluesheet.correlations.flames import radiation
from fluesheet.correlations.flames.exchange_areas import ExchangeAreas, clear_exchange_areas, exchange_areas
from fluesheet.correlations.smooth import Number
from fluesheet.property_packages.estimates import now, suggest
from fluesheet.property_packages.state import si
from fluesheet.unit_models.base import Unit


class ZoneRadiation:
    """Adds a radiosity for each surface in each grey gas and in the clear one.

    Surfaces run inlet disc, rings, outlet disc. `gains` has the net W into each surface, then into each gas zone.
    """

    def __init__(self, chamber: Unit, gas: Any, surfaces: Sequence[Number], zones: Sequence[Number]) -> None:
        self._chamber, self._keep, self._surfaces = chamber, chamber.keep, surfaces
        diameter, zone_length = si(chamber.diameter), self._keep(si(chamber.length) / len(zones), 1e-6, 100.0)
        disc, ring = self._keep(pi / 4 * diameter**2, 1e-9), self._keep(pi * diameter * zone_length, 1e-9)
        self.areas = [disc, *[ring] * len(zones), disc]

        water, dioxide = (gas.fractions.get(name, 0.0) * si(gas.pressure) for name in ("H2O", "CO2"))
        share = self._keep(radiation.water_share(water, dioxide), 0.0, 1.0)
        self._polynomials = [[self._keep(term) for term in terms] for terms in radiation.weight_polynomials(share)]
        bands = [
            exchange_areas(len(zones), diameter, zone_length, self._keep(abs(coefficient), 0.0, 1e5), self._fraction)
            for coefficient in radiation.absorption_coefficients(share, water + dioxide)
        ]
        bands.append(ExchangeAreas(clear_exchange_areas(len(zones), diameter, zone_length), [], []))

        chamber.radiosity = Var(range(len(bands)), range(len(surfaces)), initialize=0.0, units=units.W / units.m**2)
        self._emission = [self._emission_by_band(temperature) for temperature in (*surfaces, *zones)]
        self.gains: list[Number] = [0.0] * len(self._emission)
        balances = {}
        for band, areas in enumerate(bands):
            leaving = [si(chamber.radiosity[band, surface]) for surface in range(len(surfaces))]
            gains = self._exchange(areas, [*leaving, *(zone[band] for zone in self._emission[len(surfaces) :])])
            for surface, area in enumerate(self.areas):
                surplus = chamber.emissivity * (leaving[surface] - self._emission[surface][band])
                balances[band, surface] = surplus == (1 - chamber.emissivity) * gains[surface] / area
            self.gains = [total + gain for total, gain in zip(self.gains, gains, strict=True)]
        chamber.equation("radiosity_balance", balances)
        self._to_walls = [[sum(row) for row in areas.gas_surface] for areas in bands[:-1]]

    def emitted_to_walls(self, zone: int) -> Number:
        """The W from a gas zone that reach the walls."""
        emission = self._emission[len(self._surfaces) + zone]
        return sum(areas[zone] * power for areas, power in zip(self._to_walls, emission[:-1], strict=True))

    def estimate(self) -> None:
        for (_, surface), radiosity in self._chamber.radiosity.items():
            suggest(radiosity, 0.2 * radiation.STEFAN_BOLTZMANN * now(self._surfaces[surface]) ** 4)

    def _fraction(self, _name: str, fraction: Number) -> Number:
        return self._keep(fraction, 0.0, 1.0)

    def _emission_by_band(self, temperature: Number) -> list[Number]:
        black = self._keep(radiation.STEFAN_BOLTZMANN * temperature**4)
        grey = [self._keep(weight * black) for weight in radiation.grey_gas_weights(temperature, self._polynomials)]
        return [*grey, self._keep(black - sum(grey))]

    def _exchange(self, areas: ExchangeAreas, powers: list[Number]) -> list[Number]:
        """Each pair's flow is one zone's gain and the other's loss, so no energy is made or lost."""
        count = len(self._surfaces)
        kept: dict[int, Number] = {}  # equally distant pairs share one area
        terms: list[list[Number]] = [[] for _ in powers]
        for first, second in combinations(range(count + len(areas.gas_gas)), 2):
            if second < count:
                area = areas.surface_surface[first][second]
            elif first < count:
                area = areas.gas_surface[second - count][first]
            else:
                area = areas.gas_gas[first - count][second - count]
            if id(area) not in kept:
                kept[id(area)] = self._keep(area)
            flow = kept[id(area)] * (powers[second] - powers[first])
            terms[first].append(flow)
            terms[second].append(-flow)
        return [self._keep(sum(flows)) if flows else 0.0 for flows in terms]
