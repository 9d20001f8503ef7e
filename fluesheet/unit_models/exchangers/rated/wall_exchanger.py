"""An exchanger whose UA and pressure drops follow from the channels on the two sides of a wall."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from fluesheet.correlations.smooth import Number, at_least, blend, exp, log, maximum, minimum, positive, sqrt
from fluesheet.measures import kinds
from fluesheet.measures.quantity import NON_NEGATIVE, Quantity
from fluesheet.property_packages.estimates import now
from fluesheet.property_packages.state import si
from fluesheet.property_packages.steam_tables import boiling_point
from fluesheet.unit_models.declarations import KELVIN, SIDES
from fluesheet.unit_models.exchangers import advice
from fluesheet.unit_models.exchangers.crossflow_grid import Cell
from fluesheet.unit_models.exchangers.exchanger import THERMAL_RESULTS, Exchanger
from fluesheet.unit_models.exchangers.heating_curve import Stretch
from fluesheet.unit_models.exchangers.panels import least
from fluesheet.unit_models.exchangers.rated.convection import LARGE, Channel
from fluesheet.unit_models.exchangers.rated.finned_surface import FinnedSurface
from fluesheet.unit_models.exchangers.rated.passage import Passage, rough_state
from fluesheet.unit_models.exchangers.rated.solid_material import material_quantities
from fluesheet.unit_models.exchangers.rated.wet_wall import Flux, WetWall

_END = 0.01
"""The share of the duty whose films count for the wall temperature at one end."""
_WARMING_WALL = 5.0
"""Kelvins by which a wet wall must warm along the gas's way before its water evaporates again."""
_NO_WIDTH = 1e-9
"""Added to the widths of two panels, which weigh their resistances at the node between them."""
_FIRST_EFFECTIVENESS = 0.7
"""Where the solver starts. From much lower, films that improve as the streams warm can lead it the wrong way."""

WALL_INPUTS = (
    *(
        Quantity(
            f"{side}_fouling", kinds.AREA_RESISTANCE, "of the deposit, on its own surface", (0.0, 1.0), default=0.0
        )
        for side in SIDES
    ),
    Quantity(
        "overdesign",
        kinds.FRACTION,
        "spare surface, over that which counts towards UA",
        (-0.99, 1000.0),
        default=0.0,
        too_low="the surface is less than a hundredth of what is needed",
    ),
    *material_quantities("density", "conductivity"),
)
WALL_RESULTS = (
    Quantity("ua", kinds.CONDUCTANCE, "overall coefficient × area / (1 + overdesign)", NON_NEGATIVE, headline=True),
    *THERMAL_RESULTS,
    Quantity("overall_coefficient", kinds.FILM_COEFFICIENT, "with wall and fouling, on `area`", NON_NEGATIVE),
    *(
        Quantity(f"{side}_film_coefficient", kinds.FILM_COEFFICIENT, "mean over the duty", NON_NEGATIVE)
        for side in SIDES
    ),
    Quantity("coldest_wall_temperature", kinds.TEMPERATURE, "of the hot side's face, under any deposit"),
    Quantity("hottest_wall_temperature", kinds.TEMPERATURE, "the same"),
    Quantity(
        "dew_point_margin",
        kinds.TEMPERATURE_DIFFERENCE,
        "coldest wall less the hot inlet's water dew point; see also `acid_dew_point_margin`",
    ),
)


@dataclass(frozen=True)
class Face:
    """One side of the wall. Condensate runs down `drain_length` of its `surface`."""

    channel: Channel
    surface: Number
    drain_length: Number
    fins: Callable[[Number], FinnedSurface] | None = None
    """Gives its fins under a dry film of this resistance."""


def _dew_point(passage: Passage) -> Number:
    """A liquid has none, and counts as a gas without water does."""
    if passage.is_water:
        return passage.inlet.saturation_temperature
    return passage.inlet.dew_point if passage.is_gas else boiling_point(0.0) * KELVIN


class WallExchanger(Exchanger):
    """1/U = hot film + deposit + wall + deposit + cold film, with each film taken by the phase in each panel.

    Where the wall is under the dew point of a hot gas, `WetWall` adds the condensation to that gas's dry film.

    A subclass declares `area`, WALL_INPUTS, WALL_RESULTS and the `passage_quantities` of both sides.
    """

    @classmethod
    def model_size(cls, options: Mapping[str, Any]) -> int:
        return super().model_size(options) + 400 + 90 * options["segments"]

    def geometry(self) -> tuple[dict[str, Face], Number]:
        """Defines `area` and `mass`, and returns the face of each side and the wall's resistance on `area`."""
        raise NotImplementedError

    def crossings(self) -> Number | None:
        """How often the streams cross each other; None if they flow along each other."""
        return None

    def radiation(self, side: str) -> Number:
        """What radiation adds to a side's film coefficient."""
        return 0.0

    def equations(self) -> None:
        self.faces, wall = self.geometry()
        self.wall_resistance = self.keep(wall, 1e-12)
        self.passages = {side: Passage(self, f"{side}_", self.faces[side].channel) for side in SIDES}
        hot = self.passages["hot"]
        self.wet_wall = WetWall(self, hot) if hot.is_gas and "H2O" in hot.inlet.params.species else None
        self._cell_fluxes: dict[Cell, Flux] = {}
        self._known_films: dict[str, list[Number]] = {}
        self._known_fins: dict[str, FinnedSurface] = {}
        super().equations()
        for side, passage in self.passages.items():
            if passage.is_water:
                passage.spread_by_length(self._pieces(side))
            passage.define_flow()
            self.define(f"{side}_film_coefficient", kinds.FILM_COEFFICIENT.pyomo_units / self._mean_films[side])
        self.define("overall_coefficient", kinds.FILM_COEFFICIENT.pyomo_units / self._mean_resistance)
        self.define("ua", self.overall_coefficient * self.area / (1 + self.overdesign))
        self._define_wall_temperatures()

    def estimate(self) -> None:
        """Starts with some heat flowing, since boiling and condensing films change steeply at no duty."""
        super().estimate()
        drive = rough_state(self.state("hot_inlet"))[0] - rough_state(self.state("cold_inlet"))[0]
        rates = [now(one.inlet.guarded_flow) * one.inlet.rough_heat_capacity for one in self.passages.values()]
        duty = _FIRST_EFFECTIVENESS * drive * minimum(*rates)
        self.suggest(self.duty, duty)
        self.suggest(self.openness, 1 / (1 - log(1 - _FIRST_EFFECTIVENESS)))
        for passage, heat in zip(self.passages.values(), (-duty, duty), strict=True):
            per_thermal = 1.0 if passage.is_water else passage.inlet.rough_heat_capacity
            change = heat / now(passage.inlet.guarded_flow) / per_thermal
            self.suggest(passage.outlet.thermal, now(passage.inlet.thermal) + change)
        if self.wet_wall:
            self.suggest(self.equilibrium_temperature, self.state("hot_outlet").temperature)
            self.suggest(self.state("hot_outlet").wall_liquid, self.state("hot_inlet").wall_share)

    def hot_exit(self) -> Any:
        return self.wet_wall.exit if self.wet_wall else super().hot_exit()

    def strips_per_segment(self) -> float:
        """Without water nothing boils, and a wet wall rounds off the kink at the dew point: fewer strips do."""
        return super().strips_per_segment() if any(one.is_water for one in self.passages.values()) else 1 / 2

    def panel_resistances(self) -> list[Number]:
        return [total / self._mean_resistance for total in self._panel_totals]

    def cell_conductance(self, cell: Cell) -> Number:
        beyond = self._beyond_hot_film(self._film("cold", cell.cold))
        conductance = self._mean_resistance / self._total(self._film("hot", cell.hot), beyond)
        if self.wet_wall:
            temperature = self.keep(cell.hot_temperature)
            difference = self.keep(abs(temperature - cell.cold_temperature), 0.0)
            flux = self._cell_fluxes[cell] = self._wet_flux(temperature, difference, beyond)
            conductance *= flux.gain
        return self.keep(conductance, 1e-12)

    def zone_resistances(self, side: str) -> list[Number]:
        if not self.passages[side].is_water:
            return []
        other = "cold" if side == "hot" else "hot"
        rest = self.keep(self.wall_resistance + self.on_area(other, self.mean_film(other)))
        return [
            self.keep((rest + self.on_area(side, film)) / self._mean_resistance, 1e-12) for film in self._films(side)
        ]

    def define_temperatures(self) -> None:
        """Beside a wet wall the gas is warmer than its heating curve."""
        if not self.wet_wall:
            super().define_temperatures()
            return
        path, (inlet, outlet) = self.path, (si(end.temperature) for end in self.passages["hot"].ends)
        at_outlet = self.keep(self.forwards * (outlet - si(self.equilibrium_temperature)))
        if self.grid:
            self.wet_wall.follow_grid(self.grid, self._cell_fluxes)
            inner = [at_outlet * (1 - position) for position in path.positions[1:]]
        else:
            inner = [self.forwards * positive(one) for one in self.wet_wall.follow_path(self._node_fluxes)[1:]]
        excesses = [at_outlet, *map(self.keep, inner)]
        self.hot_temperatures = [one + excess for one, excess in zip(path.hot_temperatures, excesses, strict=True)]
        real = [one + excess for one, excess in zip(path.differences, excesses, strict=True)]
        self.define("pinch", (path.pinch + least(real, self.keep) - least(path.differences, self.keep)) * KELVIN)
        cold_change = self.cold_curve.warmest - self.cold_curve.coolest
        self.define("effectiveness", maximum(abs(inlet - outlet), abs(cold_change)) / self.span)

    def on_area(self, side: str, film: Number) -> Number:
        """The resistance of a film, the deposit under it and any fins, referred to `area`."""
        behind = si(self.component(f"{side}_fouling")) + (fins.resistance if (fins := self._fins(side)) else 0)
        return (film + behind) * si(self.area) / self.faces[side].surface

    def mean_film(self, side: str) -> Number:
        """The resistance of a side's film over the whole duty, without a wet wall."""
        return self._film(side, Stretch(getattr(self, f"{side}_curve"), 0.0, 1.0))

    def _fins(self, side: str) -> FinnedSurface | None:
        if (under := self.faces[side].fins) and side not in self._known_fins:
            self._known_fins[side] = under(self._films(side)[-1])
        return self._known_fins.get(side)

    def _wet_flux(self, temperature: Number, difference: Number, beyond: Number) -> Flux:
        assert self.wet_wall
        self._films("hot")  # which gives the wet wall its own
        if fins := self._fins("hot"):
            return fins.wet_flux(self.wet_wall, temperature, difference, beyond)
        return self.wet_wall.flux(temperature, difference, beyond)

    def _films(self, side: str) -> list[Number]:
        """By zone, on the side's own surface. The film of a hot gas is the dry one."""
        films = self._known_films
        if side not in films:
            heated = self.forwards if side == "cold" else 1 - self.forwards
            face, passage = self.faces[side], self.passages[side]
            flux, perimeter = si(self.duty) / face.surface, self.keep(face.surface / face.drain_length, 1e-12, LARGE)
            zones = getattr(self.cold_curve, "zones", []) if side == "cold" else []
            films[side] = passage.film_resistances(zones, heated, flux, perimeter, self.radiation(side))
            if side == "hot" and self.wet_wall:
                self.wet_wall.set_films(self.keep(films[side][0], 1e-12), passage.condensate_resistance(perimeter))
        return films[side]

    def _film(self, side: str, stretch: Stretch) -> Number:
        films = self._films(side)
        if len(films) == 1:
            return films[0]
        return self.keep(sum(share * film for share, film in zip(stretch.zone_shares(), films, strict=True)), 1e-12)

    def _beyond_hot_film(self, cold_film: Number) -> Number:
        """The resistance from the hot side's film to the cold stream, on the hot side's surface."""
        on_area = self.on_area("hot", 0.0) + self.wall_resistance + self.on_area("cold", cold_film)
        return self.keep(on_area / self._area_over_hot_surface, 1e-12)

    def _total(self, hot_film: Number, beyond: Number) -> Number:
        return self.keep((hot_film + beyond) * self._area_over_hot_surface, 1e-12)

    @cached_property
    def _area_over_hot_surface(self) -> Number:
        return self.keep(si(self.area) / self.faces["hot"].surface, 1e-6, LARGE)

    @cached_property
    def _cold_films(self) -> list[Number]:
        return [self._film("cold", panel.cold) for panel in self.path.panels]

    @cached_property
    def _beyond(self) -> list[Number]:
        return [self._beyond_hot_film(film) for film in self._cold_films]

    @cached_property
    def _node_fluxes(self) -> list[Flux]:
        widths, beyond = [panel.width + _NO_WIDTH for panel in self.path.panels], self._beyond
        at_nodes = [beyond[0], beyond[0]]
        for index in range(1, len(beyond)):
            weight = widths[index] / (widths[index - 1] + widths[index])
            at_nodes += [self.keep(blend(beyond[index - 1], beyond[index], weight)), beyond[index]]
        nodes = zip(self.path.hot_temperatures, self.gaps, [*at_nodes, beyond[-1]], strict=True)
        return [self._wet_flux(temperature, gap * self.span, behind) for temperature, gap, behind in nodes]

    @cached_property
    def _panel_totals(self) -> list[Number]:
        """The whole resistance in each panel, on `area`."""
        totals = []
        for panel, beyond in zip(self.path.panels, self._beyond, strict=True):
            total = self._total(self._film("hot", panel.hot), beyond)
            if self.wet_wall:
                total = self.keep(total / self.wet_wall.gain_over(self._node_fluxes[panel.nodes]), 1e-12)
            totals.append(total)
        return totals

    def _over_the_duty(self, by_panel: list[Number]) -> Number:
        return self.keep(sum(panel.width * one for panel, one in zip(self.path.panels, by_panel, strict=True)), 1e-12)

    @cached_property
    def _mean_resistance(self) -> Number:
        return self._over_the_duty(self._panel_totals)

    @cached_property
    def _mean_films(self) -> dict[str, Number]:
        cold = self._over_the_duty(self._cold_films)
        if self.wet_wall and self._fins("hot"):
            by_panel = [[flux.film for flux in self._node_fluxes[panel.nodes]] for panel in self.path.panels]
            hot = self._films("hot")[0] * self._over_the_duty([(one + 4 * two + end) / 6 for one, two, end in by_panel])
        else:
            hot = self._mean_resistance / self._area_over_hot_surface - self._beyond_hot_film(cold)
        return {"hot": at_least(self.keep(hot), 1e-7), "cold": cold}

    def _pieces(self, side: str) -> list[tuple[Number, list[Number], Number]]:
        """For `Passage.spread_by_length`. In a single crossing each strip has its own lengths; these stand for them."""
        pieces = []
        for panel, share in zip(self.path.panels, self.surface_shares, strict=True):
            stretch = getattr(panel, side)
            first, _, last = (sqrt(gap) for gap in self.gaps[panel.nodes])
            # The surface crowds towards the end with the smaller temperature difference.
            skew = (first - last) / (first + last) / 3 * (-1 if side == "cold" and self.is_parallel() else 1)
            middle = blend(stretch.start, stretch.end, 0.5 + skew)
            pieces.append((share, stretch.zone_shares(), stretch.curve.enthalpy(middle)))
        return pieces

    def _define_wall_temperatures(self) -> None:
        hot, cold = self.path.hot_temperatures, self.cold_temperatures
        cool_end = cold[0] + self._at_corner(hot[0] - cold[0], hot), cold[0]
        warm_end = hot[-1], hot[-1] - self._at_corner(hot[-1] - cold[-1], cold)
        stretches = [(0.0, _END), (1 - _END, 1.0)]
        walls, tips = [], []
        wetted: dict[str, list[Number]] = {side: [] for side in SIDES}
        for (hot_side, cold_side), ends, cold_ends in zip(
            (cool_end, warm_end), stretches, stretches[::-1] if self.is_parallel() else stretches, strict=True
        ):
            cold_film = self._film("cold", Stretch(self.cold_curve, *cold_ends))
            beyond, difference = self._beyond_hot_film(cold_film), self.keep(hot_side - cold_side)
            flux = difference / self._total(self._film("hot", Stretch(self.hot_curve, *ends)), beyond)
            wet = self._wet_flux(self.keep(hot_side), abs(difference), beyond) if self.wet_wall else None
            if wet:
                flux *= wet.gain
            walls.append(self.keep(cold_side + flux * (self.wall_resistance + self.on_area("cold", cold_film))))
            wetted["hot"].append(walls[-1] + flux * self.on_area("hot", 0.0))
            wetted["cold"].append(cold_side + flux * (self.on_area("cold", cold_film) - self.on_area("cold", 0.0)))
            if fins := self._fins("hot"):
                tips.append(self.keep(walls[-1] + fins.tip_rise(flux * self._area_over_hot_surface, wet)))
            elif fins := self._fins("cold"):
                root, own_flux = (
                    walls[-1] - flux * self.wall_resistance,
                    flux * si(self.area) / self.faces["cold"].surface,
                )
                tips.append(self.keep(root - fins.tip_rise(own_flux)))
        if tips:
            self.define("fin_tip_temperature", maximum(*tips) * KELVIN)
        for side, temperatures in wetted.items():
            advice.on_liquid_at_wall(self, side, temperatures, f"the {side} side's wall reaches")
        coldest = self.define("coldest_wall_temperature", minimum(*walls) * KELVIN)
        self.define("hottest_wall_temperature", maximum(*walls) * KELVIN)

        inlet = self.state("hot_inlet")
        self.define("dew_point_margin", coldest - _dew_point(self.passages["hot"]))
        if self.wet_wall:
            dew_point = si(inlet.dew_point)
            self.advise(
                maximum(si(self.dew_point_margin), dew_point - si(self.equilibrium_temperature)),
                "the wall falls to {coldest_wall_temperature}, under the dew point of {hot_inlet.dew_point}: water "
                "condenses there, although the gas leaves unsaturated, and may corrode it",
            )
            if self.is_parallel():
                self.advise(
                    maximum(walls[1] - dew_point, walls[1] + _WARMING_WALL - walls[0]),
                    "the wall is wet at the gas inlet and grows warmer further on. Its water is taken to run with the "
                    "gas and evaporate again; if it is drained, the duty and the condensate are higher",
                )

    def _at_corner(self, difference: Number, temperatures: list[Number]) -> Number:
        """The temperature difference at the edge of an end crossing, where a stream meets only the other's inlet."""
        crossings = self.crossings()
        if crossings is None:
            return difference
        change = self.keep(abs(temperatures[-1] - temperatures[0]) / crossings, 0.0)
        ntu = change / (abs(si(self.mean_temperature_difference)) + 1e-6)
        return minimum(difference, self.keep((difference + change) * exp(-ntu)))
