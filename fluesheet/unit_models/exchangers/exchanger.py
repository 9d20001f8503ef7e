"""The thermal model that every two-stream exchanger shares."""

from collections.abc import Mapping
from math import ceil
from typing import Any

from pyomo.environ import Var

from fluesheet.correlations.crossflow import crossflow_factor
from fluesheet.correlations.smooth import Number, blend, choose, maximum, minimum, positive
from fluesheet.measures import kinds
from fluesheet.measures.quantity import NON_NEGATIVE, Option, Quantity
from fluesheet.property_packages.estimates import now
from fluesheet.property_packages.state import si
from fluesheet.unit_models.base import Profile, Unit
from fluesheet.unit_models.exchangers import advice, guards
from fluesheet.unit_models.exchangers.crossflow_grid import Cell, Grid, Side
from fluesheet.unit_models.exchangers.heating_curve import Stretch, curve_between
from fluesheet.unit_models.exchangers.panels import Path
from fluesheet.unit_models.ports import FLUIDS, Inlet, Outlet

SEGMENTS = Option("segments", "steps of equal duty, in pairs; each change of phase adds a pair", 8, range(1, 201))
ARRANGEMENT = Option(
    "arrangement",
    "crossflow is one pass, both streams unmixed",
    "counterflow",
    ("counterflow", "parallel", "crossflow"),
)
THERMAL_RESULTS = (
    Quantity("duty", kinds.POWER, "heat from the hot to the cold side", headline=True),
    Quantity("pinch", kinds.TEMPERATURE_DIFFERENCE, "smallest temperature difference", (-1e-3, 4000.0), headline=True),
    Quantity("mean_temperature_difference", kinds.TEMPERATURE_DIFFERENCE, "duty over UA"),
    Quantity("effectiveness", kinds.FRACTION, "larger temperature change over the inlet difference", NON_NEGATIVE),
)

_MOST_ARCS = 8
"""To a zone of a heating curve. More add nothing, and each is evaluated in every segment."""
_MOST_STRIPS = 24
"""Of each stream in crossflow. The size of the model goes with the square of their number."""
_KELVIN = kinds.TEMPERATURE.pyomo_units


def exchanger_ports(hot: tuple[str, ...] = FLUIDS, cold: tuple[str, ...] = FLUIDS) -> tuple[Inlet | Outlet, ...]:
    return (
        Inlet("hot_inlet", hot),
        Outlet("hot_outlet", ("hot_inlet",)),
        Inlet("cold_inlet", cold),
        Outlet("cold_outlet", ("cold_inlet",)),
    )


class Exchanger(Unit):
    """Duty = UA × the mean temperature difference, integrated along the heating curves of the two streams.

    A subclass declares `ua`, `hot_pressure_drop`, `cold_pressure_drop` and THERMAL_RESULTS, and gives the first three
    as inputs or by `define`. The module `guards` explains the unknown `openness`.
    """

    PORTS = exchanger_ports()
    OPTIONS: tuple[Option, ...] = (ARRANGEMENT, SEGMENTS)
    MEANT_TO_BOIL = False

    @classmethod
    def model_size(cls, options: Mapping[str, Any]) -> int:
        segments = options["segments"]
        grid = 35 * min(segments, 48) ** 2 if options.get("arrangement") == "crossflow" else 0
        return (30 + min(segments, 32)) * segments + grid

    def hot_exit(self) -> Any:
        """The state at which the hot stream's heating curve ends."""
        return self.state("hot_outlet")

    def cold_exit(self) -> Any:
        """The state in which the cold stream leaves the heated surface."""
        outlet = self.state("cold_outlet")
        self.carry(self.state("cold_inlet"), outlet, "flow", "fractions")
        return outlet

    def cold_entry(self, cold_exit: Any) -> Any:
        """The state in which the cold stream meets the heated surface."""
        return self.state("cold_inlet")

    def is_parallel(self) -> bool:
        return "arrangement" in self.config and self.config.arrangement == "parallel"

    def is_crossflow(self) -> bool:
        return "arrangement" in self.config and self.config.arrangement == "crossflow"

    def flow_factor(self, counterflow_ntu: Number, capacity_ratio: Number) -> Number:
        """The UA that counterflow would need for the same duty, over this unit's, at constant heat capacities."""
        return crossflow_factor(counterflow_ntu, capacity_ratio) if self.is_crossflow() else 1.0

    def relative_resistance(self, hot: Stretch, cold: Stretch) -> Number:
        """A stretch's thermal resistance over the one that `ua` stands for, as when a film condenses or boils."""
        return 1.0

    def panel_resistances(self) -> list[Number]:
        """The same for each panel of `path`."""
        return [self.relative_resistance(panel.hot, panel.cold) for panel in self.path.panels]

    def cell_conductance(self, cell: Cell) -> Number:
        """Its inverse, for a cell of the crossflow grid."""
        return 1 / self.relative_resistance(cell.hot, cell.cold)

    def zone_resistances(self, side: str) -> list[Number]:
        """The relative resistance in each zone of a side's water. It is empty unless it differs between them."""
        return []

    def strips_per_segment(self) -> float:
        return 3 / 4

    def define_temperatures(self) -> None:
        """Defines `pinch` and `effectiveness`, and the `hot_temperatures` of the profile."""
        self.hot_temperatures = self.path.hot_temperatures
        self.define("pinch", self.path.pinch * _KELVIN)
        self.define("effectiveness", self.larger_change / self.span)

    def equations(self) -> None:
        hot_inlet, hot_outlet, cold_inlet = (self.state(port) for port in ("hot_inlet", "hot_outlet", "cold_inlet"))
        self._exits = hot_exit, cold_exit = self.hot_exit(), self.cold_exit()
        self.carry(hot_inlet, hot_outlet, "flow", "fractions")
        given = hot_inlet.guarded_flow * (hot_inlet.flow_enthalpy - hot_outlet.flow_enthalpy)
        taken = cold_inlet.guarded_flow * (cold_exit.flow_enthalpy - cold_inlet.flow_enthalpy)
        self.equation("hot_energy_balance", given == self.duty)
        self.equation("cold_energy_balance", taken == self.duty)
        self.equation("hot_pressure_balance", hot_outlet.pressure == hot_inlet.pressure - self.hot_pressure_drop)
        self.equation("cold_pressure_balance", cold_exit.pressure == cold_inlet.pressure - self.cold_pressure_drop)

        self._entry = cold_inlet = self.cold_entry(cold_exit)
        self.drive = self.keep((hot_inlet.temperature - cold_inlet.temperature) / _KELVIN)
        self.direction = self.keep(guards.direction_of(self.drive))
        self.forwards = self.keep((1 + self.direction) / 2, 0.0, 1.0)
        self.span = self.keep(guards.span_of(self.drive), guards.LEAST_SPAN)
        self._arcs = min(max(1, self.config.segments // 4), _MOST_ARCS)
        self.hot_curve = curve_between(hot_inlet, hot_exit, 1 - self.forwards, self._arcs, self.keep)
        self.cold_curve = curve_between(cold_inlet, cold_exit, self.forwards, self._arcs, self.keep)
        panels = ceil(self.config.segments / 2)
        self.path = Path(self.hot_curve, self.cold_curve, self.is_parallel(), self.direction, panels, self.keep)
        self.positions, self.cold_temperatures = self.path.positions, self.path.cold_temperatures

        self._keep_pinch_open()
        self.define("mean_temperature_difference", self._mean_difference() * _KELVIN)
        self.equation("heat_transfer", self.duty == self.ua * self.mean_temperature_difference)
        self.define_temperatures()
        self.advise(
            self.drive + guards.LEAST_SPAN,
            "heat flows backwards: the hot inlet, at {hot_inlet.temperature}, is the colder one",
        )
        advice.on_closed_pinch(self)
        if hasattr(cold_inlet, "isobar") and not self.MEANT_TO_BOIL:
            advice.on_boiling(self)

    def estimate(self) -> None:
        super().estimate()
        self.suggest(self.openness, 1.0)
        self.suggest(self.duty, 0.0)

    def heat_taken_from(self, inlet: str) -> Number | None:
        return {"hot_inlet": positive(self.duty), "cold_inlet": positive(-self.duty)}.get(inlet)

    def profiles(self) -> dict[str, Profile]:
        return {
            "temperatures": {
                "heat": ([position * self.duty for position in self.positions], kinds.POWER),
                "hot_temperature": (self.hot_temperatures, kinds.TEMPERATURE),
                "cold_temperature": (self.cold_temperatures, kinds.TEMPERATURE),
            }
        }

    def smaller_capacity_rate(self) -> Number:
        """A rough W/K for starting values, of the streams that flow."""
        hot, cold = [one.rough_heat_capacity * now(one.flow) for one in map(self.state, ("hot_inlet", "cold_inlet"))]
        return choose(hot * cold, minimum(hot, cold), choose(hot + cold, hot + cold, 1.0))

    def larger_and_ratio(self, hot_change: Number, cold_change: Number) -> tuple[Number, Number]:
        """The larger of two changes in temperature, and the capacity ratio that they show."""
        larger = self.keep(maximum(hot_change, cold_change), 0.0)
        return larger, self.keep(abs(hot_change + cold_change - larger) / (larger + guards.TINY_DIFFERENCE), 0.0, 1.0)

    def _keep_pinch_open(self) -> None:
        """Gives `gaps`, the temperature differences over the span, which no solution can bring to zero."""
        self.openness = Var(initialize=1.0, bounds=(0, 100), doc="about 1 / (1 + NTU)")
        self.closeness = self.keep(guards.closeness_at(self.openness), 0.0)
        clearance = self.keep(guards.clearance(self.path.pinch, self.direction * self.drive, self.span))
        self.equation("pinch_balance", clearance / self.span == self.closeness)
        self.gaps = [
            self.keep(guards.gap(difference, self.path.pinch, self.span, self.closeness), guards.CLOSEST)
            for difference in self.path.differences
        ]
        self.limit(
            clearance / (self.span + 10),
            "temperature cross: no surface is large enough, with the hot side entering at {hot_inlet.temperature} "
            "and the cold side at {cold_inlet.temperature}",
        )

    def _mean_difference(self) -> Number:
        """1 / mean = ∫ relative resistance / difference, over the shares of the duty; then corrected for crossflow."""
        inverse_gaps = self.path.inverse_means(self.gaps, self.span)
        parts = zip(self.path.panels, self.panel_resistances(), inverse_gaps, strict=True)
        surfaces = [self.keep(panel.width * resistance * inverse) for panel, resistance, inverse in parts]
        surface = self.keep(sum(surfaces))
        self.surface_shares = [self.keep(guards.share_of(one, surface)) for one in surfaces]
        mean = self.keep(guards.share_of(guards.beyond_resolution(self.openness), surface), 0.0)

        changes = (abs(curve.warmest - curve.coolest) for curve in (self.hot_curve, self.cold_curve))
        self.larger_change, ratio = self.larger_and_ratio(*changes)
        ntu = self.keep(guards.share_of(self.larger_change / self.span, mean), 0.0)
        difference = self.flow_factor(ntu, ratio) * mean * self.drive

        self.grid: Grid | None = None
        if self.is_crossflow() and (self.hot_curve.phase_changes or self.cold_curve.phase_changes):
            return self._across_grid(difference)
        advice.on_discretization(self, self.path.error(self.surface_shares, inverse_gaps, self.span))
        return difference

    def _across_grid(self, at_the_limit: Number) -> Number:
        """The mean difference of crossflow, by Richardson's extrapolation from two grids."""
        hot, cold = self.state("hot_inlet"), self._entry
        ends = ("hot", hot, self._exits[0], cold, 1 - self.forwards), ("cold", cold, self._exits[1], hot, self.forwards)
        sides = [
            Side(inlet, outlet, far.temperature / _KELVIN, heated, self.zone_resistances(side), self._arcs, self.keep)
            for side, inlet, outlet, far, heated in ends
        ]
        half = min(ceil(self.strips_per_segment() * self.config.segments), _MOST_STRIPS) // 2 or 1
        coarse = Grid(sides[0], sides[1], si(self.ua), half, self.cell_conductance, self.keep)
        fine = self.grid = Grid(sides[0], sides[1], si(self.ua), 2 * half, self.cell_conductance, self.keep)
        correction = self.keep((fine.mean_difference - coarse.mean_difference) / 3)
        advice.on_grid(self, guards.share_of(abs(correction), fine.mean_difference), 2 * half)
        across = (fine.mean_difference + correction) * guards.short_of_cross(self.openness)
        return blend(at_the_limit, across, self.keep(guards.trust_in_grid(fine.exit_difference / self.span)))
