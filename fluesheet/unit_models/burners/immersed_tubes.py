"""Tubes with water or steam in them, in a bubbling bed."""

from collections.abc import Collection
from dataclasses import asdict, replace
from functools import partial
from itertools import accumulate, pairwise
from math import isfinite, pi
from typing import Any

from pyomo.environ import Var

from fluesheet.correlations.beds import bed_heat_transfer as transfer
from fluesheet.correlations.convection.channels import dominant, tube_nusselt
from fluesheet.correlations.flames.radiation import black_body_coefficient
from fluesheet.correlations.materials import MATERIALS
from fluesheet.correlations.smooth import Number, at_least, blend, log, maximum, positive, step
from fluesheet.correlations.two_phase import subcooled_boiling_coefficient
from fluesheet.measures import kinds
from fluesheet.measures.quantity import NON_NEGATIVE, Option, Quantity
from fluesheet.property_packages.gas import TEMPERATURE_RANGE
from fluesheet.property_packages.state import Check, si
from fluesheet.property_packages.steam_tables import Isobar
from fluesheet.unit_models.base import Profile, Unit
from fluesheet.unit_models.declarations import KELVIN, WATT, pressure_drop
from fluesheet.unit_models.exchangers.rated.convection import Channel, ChannelFlow, Regime
from fluesheet.unit_models.ports import Inlet, Outlet

TUBE_PORTS = (
    Inlet("cold_inlet", ("water",), only_with=("cold_outlet",)),
    Outlet("cold_outlet", ("cold_inlet",), only_with=("cold_inlet",)),
)
TUBE_OPTIONS = (
    Option("correlation", "for convection to the tubes", transfer.DEFAULT_CORRELATION, tuple(transfer.CORRELATIONS)),
    Option("packet_constants", "whose are the packet model's defaults", "pence", tuple(transfer.PACKET_CONSTANTS)),
    Option("segments", "steps of equal length along the tubes", 8, range(1, 51)),
)
_FILM = kinds.FILM_COEFFICIENT
_TUBES = (
    Quantity("tubes", kinds.NUMBER, "tubes that share the water", (1.0, 1e5), default=1.0, whole=True),
    Quantity("tube_length", kinds.LENGTH, "immersed length of each", (1e-3, 1e3), guess=1.0),
    Quantity("tube_diameter", kinds.SMALL_LENGTH, "outer diameter", (1e-3, 1.0), guess=0.038),
    Quantity("thickness", kinds.SMALL_LENGTH, "of the wall", (0.0, 0.1), guess=1e-3),
    Quantity(
        "wall_conductivity", kinds.CONDUCTIVITY, "of a tube", (0.1, 1e3), default=MATERIALS["carbon_steel"].conductivity
    ),
    Quantity("wall_emissivity", kinds.NUMBER, "of a tube", (0.01, 1.0), default=0.9),
    Quantity(
        "cold_fouling", kinds.AREA_RESISTANCE, "of the scale inside, on the inner surface", (0.0, 1.0), default=0.0
    ),
    pressure_drop("cold_pressure_drop"),
    Quantity("duty", kinds.POWER, "heat from the bed to the tubes", headline=True),
    Quantity("tube_area", kinds.AREA, "outer surface of all tubes", NON_NEGATIVE),
    Quantity("bed_coefficient", _FILM, "from bed to tube, radiation included", NON_NEGATIVE, headline=True),
    Quantity("convective_coefficient", _FILM, "the part that `correlation` gives", NON_NEGATIVE),
    Quantity("radiative_coefficient", _FILM, "the radiative part", NON_NEGATIVE),
    Quantity("cold_film_coefficient", _FILM, "mean film coefficient inside the tubes", NON_NEGATIVE),
    Quantity("wall_temperature", kinds.TEMPERATURE, "mean of the outer surface", TEMPERATURE_RANGE, headline=True),
    Quantity("hottest_wall_temperature", kinds.TEMPERATURE, "the same in the hottest segment", TEMPERATURE_RANGE),
)
_PACKET = (
    Quantity("bubble_factor", kinds.NUMBER, "B in the packet model's bubble fraction, B X^C", (1e-3, 2.0)),
    Quantity("bubble_exponent", kinds.NUMBER, "C in it, where X = g d / (u − A u_mf)²", (-1.0, 1.0)),
    Quantity("contact_factor", kinds.TIME, "B in its contact time, B X^C (d/D)^0.225", (1e-3, 100.0)),
    Quantity("contact_exponent", kinds.NUMBER, "C in the contact time", (-1.0, 1.0)),
    Quantity("open_fraction", kinds.NUMBER, "A in X", (0.0, 1.0)),
)


def _packet_quantities(constants: str) -> list[Quantity]:
    defaults = asdict(transfer.PACKET_CONSTANTS[constants])
    return [replace(one, default=defaults[one.name], only_with=("correlation=packet",)) for one in _PACKET]


TUBE_QUANTITIES = (*(replace(one, only_with=("cold_inlet",)) for one in _TUBES), *_packet_quantities("pence"))
_RANGE_KINDS = {"particle_diameter": kinds.SMALL_LENGTH, "pressure": kinds.PRESSURE}
_QUALITY_WIDTH = 0.01
"""A segment's film goes over from boiling to steam over about this much vapour fraction."""


class BedWithTubes(Unit):
    """A bed of one temperature that may have tubes. It declares TUBE_PORTS, TUBE_OPTIONS and TUBE_QUANTITIES."""

    @classmethod
    def quantities_for(cls, written: Collection[str]) -> dict[str, Quantity]:
        """Writing a tube's quantity does not make it exist: without water, or its model, it would have no effect."""
        found = super().quantities_for(set(written) - {one.name for one in TUBE_QUANTITIES})
        for constants in transfer.PACKET_CONSTANTS:
            if {"correlation=packet", f"packet_constants={constants}"} <= set(written):
                found |= {one.name: one for one in _packet_quantities(constants)}
        return found

    def cool(self, bed: transfer.BedConditions, particle_emissivity: Number) -> None:
        """Writes the equations of the tubes, and so gives `duty`."""
        inlet, count = self.state("cold_inlet"), self.config.segments
        inner = [self.add_state(f"coolant_{number}", inlet.params) for number in range(1, count)]
        self._coolant = [inlet, *inner, self.state("cold_outlet")]
        self._temperatures = [self.keep(state.temperature / KELVIN) for state in self._coolant]
        self._mass_flow = self.keep(inlet.mass_flow / kinds.MASS_FLOW.pyomo_units, 0.0)
        self._isobar = Isobar(si(inlet.pressure), self.keep)
        self.walls = Var(range(count), initialize=400.0, bounds=TEMPERATURE_RANGE, doc="outer wall temperatures, K")
        self.define("tube_area", pi * self.tubes * self.tube_diameter * self.tube_length)
        self._bore = self.keep(at_least(si(self.tube_diameter) - 2 * si(self.thickness), 1e-4), 1e-4, 1.0)
        self.require(1 - 2.001 * self.thickness / self.tube_diameter, "a wall of {thickness} leaves no bore")
        nusselt = partial(tube_nusselt, diameter_over_length=self.keep(self._bore / si(self.tube_length), 1e-7, 1e3))
        inside = Channel(self.tubes * pi / 4 * self._bore**2, self._bore, nusselt=nusselt)
        self._flow = ChannelFlow(self, inside, self._mass_flow)

        convection = self.define("convective_coefficient", self._convection(bed) * _FILM.pyomo_units)
        emissivity = self.keep(transfer.effective_emissivity(particle_emissivity, self.wall_emissivity), 0.0)
        radiation = [
            self.keep(emissivity * black_body_coefficient(bed.temperature, wall), 0.0) for wall in self.walls.values()
        ]
        segments = [self._segment(index, bed.temperature, si(convection) + one) for index, one in enumerate(radiation)]
        self._duties, films = zip(*segments, strict=True)

        self.define("duty", sum(self._duties) * WATT)
        self.define("radiative_coefficient", sum(radiation) / count * _FILM.pyomo_units)
        self.define("bed_coefficient", convection + self.radiative_coefficient)
        self.define("cold_film_coefficient", sum(films) / count * _FILM.pyomo_units)
        self.define("wall_temperature", sum(self.walls.values()) / count * KELVIN)
        self.define("hottest_wall_temperature", maximum(*self.walls.values()) * KELVIN)
        first, last = bed.temperature - self._temperatures[0], bed.temperature - self._temperatures[-1]
        self.require(first * last / 1e4, "temperature cross: the water would leave at {cold_outlet.temperature}")
        self.advise(first + 1e-3, "heat flows backwards: the water, at {cold_inlet.temperature}, warms the bed")
        self.advise(
            maximum(si(self.hottest_wall_temperature) - self._temperatures[-1] + 1, -first),
            "the water leaves at {cold_outlet.temperature}, hotter than any wall found; ask for more segments",
        )

    def estimate_tubes(self) -> None:
        inlet = self._coolant[0]
        for state in self._coolant[1:]:
            for name in ("flow", "thermal", "pressure"):
                self.suggest(getattr(state, name), getattr(inlet, name))

    def profiles(self) -> dict[str, Profile]:
        if not self.has("cold_inlet"):
            return {}
        count, water = self.config.segments, self._temperatures
        return {
            "tubes": {
                "position": ([si(self.tube_length) * (index + 0.5) / count for index in range(count)], kinds.LENGTH),
                "wall_temperature": (list(self.walls.values()), kinds.TEMPERATURE),
                "cold_temperature": ([(first + last) / 2 for first, last in pairwise(water)], kinds.TEMPERATURE),
            },
            "temperatures": {
                "heat": ([0.0, *accumulate(self._duties)], kinds.POWER),
                "hot_temperature": ([si(self.temperature)] * (count + 1), kinds.TEMPERATURE),
                "cold_temperature": (water, kinds.TEMPERATURE),
            },
        }

    def _convection(self, bed: transfer.BedConditions) -> Number:
        name, ranges = self.config.correlation, transfer.VALIDITY_RANGES[self.config.correlation]
        if name != "packet":
            self._advise_ranges(bed, ranges, f"the {name} correlation")
            return transfer.CORRELATIONS[name](bed)
        author = self.config.packet_constants
        diameters = {"particle_diameter": transfer.PACKET_DIAMETER_RANGES[author]}
        self._advise_ranges(bed, diameters, f"the {author} packet constants")
        return transfer.packet(
            bed, transfer.PacketConstants(**{one.name: si(self.component(one.name)) for one in _PACKET})
        )

    def _advise_ranges(self, bed: transfer.BedConditions, ranges: dict[str, tuple[float, float]], source: str) -> None:
        for name, (low, high) in ranges.items():
            number, kind = getattr(bed, name), _RANGE_KINDS.get(name, kinds.NUMBER)
            span = f"{kind.show(low)} to {kind.show(high)}" if isfinite(high) else f"from {kind.show(low)}"
            message = f"{name} is {{number}}, outside the range of {source}, {span}"
            for margin in (number / low - 1, 1 - number / high):
                self.checks.append(Check(margin, message, {"number": (number, kind)}, is_range=True))

    def _segment(self, index: int, bed_temperature: Number, bed_coefficient: Number) -> tuple[Number, Number]:
        """Its duty and its inner film coefficient."""
        inlet, entering, leaving = self._coolant[0], *self._coolant[index : index + 2]
        count, wall = self.config.segments, self.walls[index]
        self.carry(inlet, leaving, "flow")
        drop = self.cold_pressure_drop * (index + 1) / count
        self.equation(f"cold_pressure_{index}_definition", leaving.pressure == inlet.pressure - drop)

        flux = self.keep(bed_coefficient * (bed_temperature - wall))
        area = si(self.tube_area) / count
        film, heat_capacity = self._film(entering, leaving, flux)
        diameter = si(self.tube_diameter)
        ratio = self.keep(at_least(diameter / self._bore, 1.0), 1.0)
        metal = diameter * log(ratio) / (2 * si(self.wall_conductivity))
        resistance = self.keep(metal + ratio * (1 / film + si(self.cold_fouling)), 0.0)
        # This weight gives the logarithmic mean difference to the second order, and a stagnant tube the bed's heat.
        conductance = area * bed_coefficient / self.keep(1 + bed_coefficient * resistance, 1.0)
        transfer_units = conductance / self.keep(self._mass_flow * heat_capacity + 1e-9, 1e-9)
        first, last = self._temperatures[index : index + 2]
        water = blend(first, last, self.keep(step(transfer_units / 6)))
        self.equation(f"wall_balance_{index}", wall == water + flux * resistance)
        duty = self.keep(flux * area)
        taken = inlet.guarded_flow * (leaving.flow_enthalpy - entering.flow_enthalpy)
        self.equation(f"cold_energy_balance_{index}", taken == duty * WATT)
        return duty, film

    def _film(self, entering: Any, leaving: Any, outer_flux: Number) -> tuple[Number, Number]:
        """The film coefficient and the heat capacity, at the mean enthalpy."""
        isobar, enthalpy = self._isobar, self.keep((entering.plain_enthalpy + leaving.plain_enthalpy) / 2)
        liquid, steam = (Regime.kept(self, partial(fit, enthalpy=enthalpy)) for fit in (isobar.liquid, isobar.vapor))
        flux = self.keep(positive(outer_flux) * si(self.tube_diameter) / self._bore, 0.0)
        subcooling = self.keep(isobar.subcooling(self.keep(positive(isobar.liquid_enthalpy - enthalpy))))
        boiling = self.keep(subcooled_boiling_coefficient(flux, isobar.pressure, subcooling), 0.0)
        wet = self.keep(dominant(self._flow.convection(liquid), boiling), 1e-3)
        is_dry = self.keep(step((isobar.quality(enthalpy) - 1) / _QUALITY_WIDTH))
        # Resistances are blended, or a trace of boiling would outweigh the steam's poor film.
        resistance = at_least(blend(1 / wet, 1 / self._flow.convection(steam), is_dry), 1e-9)
        heat_capacity = blend(liquid.heat_capacity, steam.heat_capacity, is_dry)
        return self.keep(1 / resistance, 1e-3), self.keep(heat_capacity, 100.0)
