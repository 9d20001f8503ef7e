"""A cylindrical combustion chamber, by the zone method."""

from functools import cache, partial
from itertools import pairwise
from math import ceil, pi
from typing import Any

from idaes.core import declare_process_block_class
from pyomo.environ import Var
from scipy.constants import R as GAS_CONSTANT

from fluesheet.correlations.convection.channels import tube_nusselt
from fluesheet.correlations.flames.exchange_areas import ZONE_ASPECT_RANGE
from fluesheet.correlations.flames.radiation import HIGHEST_PRESSURE, STEFAN_BOLTZMANN
from fluesheet.correlations.flames.radiation import TEMPERATURE_RANGE as RADIATION_RANGE
from fluesheet.correlations.smooth import Number, exp, log, maximum, minimum
from fluesheet.measures import kinds
from fluesheet.measures.quantity import NON_NEGATIVE, Option, Quantity
from fluesheet.property_packages.estimates import now
from fluesheet.property_packages.gas import TEMPERATURE_RANGE
from fluesheet.property_packages.species import Species
from fluesheet.property_packages.state import si
from fluesheet.unit_models.base import Profile
from fluesheet.unit_models.burners.combustor import BURNING, DESTRUCTION, Burner
from fluesheet.unit_models.burners.kinetics import (
    LARGEST_STEP_ERROR,
    advise_on_burn_out,
    advise_on_constants,
    burnt_out,
    kinetic_constants,
    rate_law,
    step_error,
)
from fluesheet.unit_models.burners.plug_flow import Passage, PlugFlow, Waste, Zone, tangible
from fluesheet.unit_models.burners.zone_radiation import ZoneRadiation
from fluesheet.unit_models.declarations import KELVIN, WATT, pressure_drop
from fluesheet.unit_models.exchangers.rated.convection import Channel, ChannelFlow, Regime
from fluesheet.unit_models.piping.mixer import lowest_pressure, supplied
from fluesheet.unit_models.ports import Inlet, Outlet

MOST_ZONES = 60
_FEWEST_STEPS = 16
"""Of the gas through the whole chamber."""
_CAPACITY_SPAN = 100.0
"""In K, for the slope of the heat capacity."""
_MISPLACED_LOSS = 0.5
"""For the error estimate: the share of the change of the loss along a zone that is taken to be in the wrong place."""
_SLIGHT_DIFFERENCE = 10.0
"""In K across the lining. Under it the wall heat is too small for a relative error to mean much."""
_DRY_RANGE = (-2000.0, TEMPERATURE_RANGE[1])
"""Within the chamber mist is counted as vapour, which takes the temperature under its usual range."""
_SURROUNDINGS = ("outer_coefficient", "ambient_temperature")


def _temperature(name: str, meaning: str, **keys: Any) -> Quantity:
    return Quantity(name, kinds.TEMPERATURE, meaning, TEMPERATURE_RANGE, **keys)


def _moles_gained(fuel: Species) -> float:
    """By the gas, for each mole that burns."""
    return sum(fuel.products.values()) - 1 - fuel.oxygen_demand


@declare_process_block_class("ZonalChamber")
class ZonalChamberData(Burner):
    """A lined cylinder in which gases burn, cut into axial zones that all exchange radiation (Hottel's zone method).

    Each gas zone has its own ring of the mantle, and radiates at its mean temperature. The two ends are insulated. The
    gas is in plug flow, and its temperature and burn-out are integrated through each zone, so a few zones are enough.
    The result warns if more might change the wall heat, or the logarithm of the share left unburnt, by over 2 %.
    With `mixing = "stirred"` each zone is a stirred tank instead, and their number describes the back-mixing.

    - **Radiation:** grey walls, and H2O and CO2 of the outlet's composition as four grey gases and a clear one
      (Bordbar et al. 2014, 500 to 2,400 K). Soot is left out. A zone should be 0.1 to 10 diameters long.
    - **Convection:** that of developed flow in a tube, times `convection_multiplier` for swirl.
    - **Lining:** radial conduction to an outer wall of one temperature. Write `outer_wall_temperature`, `wall_heat` or
      `outer_coefficient`, or join the wall to an `annular_interspace`.
    - **Heat release:** what enters at `burner_inlets` burns completely, and what enters at `inlets` by its
      `destruction`. The unburnt share falls along the axis as 0.01^((x / flame length)²), scaled to end at the outlet.
      With Arrhenius constants, what enters at `inlets` decays instead as exp(−∫k dt), or by 1 / (1 + k t) in each
      stirred zone, straight to CO2 and H2O. All of the gas mixes at the inlet, so no bypass or cold streak is foreseen.
    """

    PORTS = (
        Inlet("inlets", ("gas",), many=True),
        Inlet("burner_inlets", ("gas",), many=True, only_with=("burner_inlets",)),
        Outlet("outlet", ("inlets", "burner_inlets"), "gas"),
    )
    OPTIONS = (
        Option("zones", "gas zones along the axis", 8, range(1, MOST_ZONES + 1)),
        Option("mixing", "of the gas within a zone", "plug_flow", ("plug_flow", "stirred")),
    )
    QUANTITIES = (
        Quantity("diameter", kinds.SMALL_LENGTH, "inside the lining", (0.02, 20.0), guess=0.6),
        Quantity("length", kinds.SMALL_LENGTH, "along the axis", (0.02, 100.0), guess=1.25),
        Quantity("lining_thickness", kinds.SMALL_LENGTH, "of the mantle", (1e-4, 5.0), guess=0.1),
        Quantity("lining_conductivity", kinds.CONDUCTIVITY, "at its mean temperature", (1e-3, 500.0), guess=0.5),
        Quantity("emissivity", kinds.NUMBER, "of the inner faces", (0.01, 1.0), default=0.8),
        Quantity("convection_multiplier", kinds.NUMBER, "over that of a long tube", (1e-6, 1e3), default=1.0),
        Quantity("flame_reach", kinds.FRACTION, "flame length over the chamber's", (0.01, 1.0), default=0.5),
        _temperature("outer_wall_temperature", "of the lining's outer face", guess=600.0),
        Quantity(
            "outer_coefficient",
            kinds.FILM_COEFFICIENT,
            "from that face to the surroundings, radiation included",
            (0.0, 1e6),
            guess=10.0,
            only_with=_SURROUNDINGS,
            replaces=("outer_wall_temperature",),
        ),
        _temperature("ambient_temperature", "of the surroundings", default=293.15, only_with=_SURROUNDINGS),
        pressure_drop(),
        DESTRUCTION,
        *kinetic_constants("destruction"),
        *BURNING,
        Quantity("wall_heat", kinds.POWER, "heat that leaves through the lining", headline=True),
        Quantity("residence_time", kinds.TIME, "of the gas, at its local temperature", NON_NEGATIVE, headline=True),
        _temperature("mean_gas_temperature", "over the volume"),
        _temperature("peak_gas_temperature", "along the axis"),
        _temperature("inner_wall_temperature", "mean over the mantle"),
        _temperature("peak_wall_temperature", "of the hottest ring or end"),
        Quantity("outer_diameter", kinds.SMALL_LENGTH, "of the lining", NON_NEGATIVE),
        Quantity("volume", kinds.VOLUME, "of the gas", NON_NEGATIVE),
        Quantity("reynolds", kinds.NUMBER, "at the outlet", NON_NEGATIVE),
        Quantity("film_coefficient", kinds.FILM_COEFFICIENT, "by convection", NON_NEGATIVE),
    )

    def equations(self) -> None:
        outlet, zones = self.state("outlet"), self.config.zones
        self._stirred = self.config.mixing == "stirred"
        borders = range(self._stirred, zones)
        self.border_temperature = Var(borders, initialize=1000.0, bounds=_DRY_RANGE, units=KELVIN)
        means = range(0 if self._stirred else zones)
        self.zone_temperature = Var(means, initialize=1000.0, bounds=_DRY_RANGE, units=KELVIN)
        self.surface_temperature = Var(range(zones + 2), initialize=1000.0, bounds=TEMPERATURE_RANGE, units=KELVIN)
        self._borders = [*map(si, self.border_temperature.values()), si(outlet.temperature)]
        self._means = self._borders if self._stirred else [si(one) for one in self.zone_temperature.values()]
        self._gas = [self.keep(tangible(mean), *TEMPERATURE_RANGE) for mean in self._means]
        self._walls = [si(one) for one in self.surface_temperature.values()]
        self.define("volume", pi / 4 * self.diameter**2 * self.length)
        self.define("outer_diameter", self.diameter + 2 * self.lining_thickness)
        self.equation(
            "pressure_balance", outlet.pressure == lowest_pressure(self, self.inlet_states) - self.pressure_drop
        )

        flow = self.keep(si(outlet.flow) + outlet.FLOW_GUARD * len(self.inlet_states), 1e-10)
        losses, conductances = self._transfer_heat()
        course = self._course(flow)
        passages = course.stirred(self._gas) if self._stirred else self._plug_flow(course, flow, losses, conductances)
        self.define("residence_time", sum(one.time for one in passages) * kinds.TIME.pyomo_units)
        flow = self._burn(passages[-1].decays)

        # The gas has the outlet's composition throughout, and carries what is still to burn as heat of combustion.
        left = self.keep(sum(si(inlet.guarded_flow) * si(inlet.enth_mol) for inlet in self.inlet_states))
        never_burnt, balances = course.unburnt(passages[-1].decays), {}
        for border in range(zones):
            if border in borders:
                decays = passages[border - 1].decays if border else dict.fromkeys(course.wastes, 0.0)
                to_burn = course.in_flame(border / zones) + course.unburnt(decays) - never_burnt
                balances[border] = flow * outlet.dry_enthalpy_at(si(self.border_temperature[border])) + to_burn == left
            left = self.keep(left - losses[border])
        self.equation("energy_balance", balances | {zones: flow * si(outlet.enth_mol) == left})
        within = [temperature for one in passages for temperature in one.temperatures[:-1]]
        self._report([*self._borders, *within])

    def estimate(self) -> None:
        super().estimate()
        outlet = self.state("outlet")
        heat = sum(now(inlet.flow * inlet.molar_lhv) for inlet in self.inlet_states)
        hot = minimum(now(outlet.temperature) + heat / (35 * now(outlet.flow) + 1e-9), 2200.0)
        for temperature in (outlet.temperature, *self._inner_temperatures()):
            self.suggest(temperature, hot)
        self.suggest(self.outer_wall_temperature, self.states("inlets")[0].temperature)
        self._radiation.estimate()

    def energy_added(self) -> Number:
        return -self.wall_heat

    def profiles(self) -> dict[str, Profile]:
        middles = [(zone + 0.5) / self.config.zones * si(self.length) for zone in range(self.config.zones)]
        return {
            "temperatures": {
                "position": (middles, kinds.SMALL_LENGTH),
                "gas_temperature": (self._gas, kinds.TEMPERATURE),
                "wall_temperature": (self._walls[1:-1], kinds.TEMPERATURE),
            }
        }

    def _inner_temperatures(self) -> list[Any]:
        groups = self.border_temperature, self.zone_temperature, self.surface_temperature
        return [temperature for group in groups for temperature in group.values()]

    def _course(self, flow: Number) -> PlugFlow:
        """What burns in the flame, and what by kinetics."""
        gas, burner = self.state("outlet").params, self.states("burner_inlets") if self.has("burner_inlets") else []
        fuels = [name for name, one in gas.species.items() if one.is_combustible]
        self._waste = {name: self.keep(supplied(self.states("inlets"), name, guarded=False)) for name in fuels}
        self._fired = {name: supplied(burner, name, guarded=False) for name in fuels}
        heats = {name: self.keep(gas.heating_value(name) * flow) for name, flow in self._waste.items()}
        flame, wastes = sum(gas.heating_value(name) * flow for name, flow in self._fired.items()), {}
        if self.has("activation_energy"):
            # The flow then follows the burn-out, from what it is when only the flame has burnt.
            gains = {name: _moles_gained(gas.species[name]) for name in fuels}
            entering = sum(si(inlet.guarded_flow) for inlet in self.inlet_states)
            flow = self.keep(abs(entering + sum(gains[name] * self._fired[name] for name in fuels)) + 1e-12, 1e-12)
            swellings = {name: self.keep(gains[name] * self._waste[name] / flow) for name in fuels}
            wastes = {name: Waste(heats[name], swellings[name], rate_law(self, name)) for name in fuels}
        else:
            flame += sum(self.destruction[name] * heat for name, heat in heats.items())
        flame, fading = self.keep(flame), self.keep(log(0.01) / self.flame_reach**2, None, log(0.01))

        @cache
        def in_flame(place: float) -> Number:
            return self.keep(flame * (exp(fading * place**2) - exp(fading)) / (1 - exp(fading)))

        moles = si(self.state("outlet").pressure) * si(self.volume) / self.config.zones / GAS_CONSTANT
        return PlugFlow(self.keep, in_flame, wastes, self.keep(moles / flow, 0.0))

    def _plug_flow(
        self, course: PlugFlow, flow: Number, losses: list[Number], conductances: list[Number]
    ) -> list[Passage]:
        outlet, zones = self.state("outlet"), []
        for entering, mean, loss, conductance in zip(
            self._borders[:-1], self._means, losses, conductances, strict=True
        ):
            capacity = self.keep(outlet.heat_capacity_at(mean), 10.0)
            growth = self.keep((outlet.heat_capacity_at(mean + _CAPACITY_SPAN) / capacity - 1) / _CAPACITY_SPAN)
            zones.append(Zone(entering, mean, loss, conductance, self.keep(flow * capacity, 1e-12), growth))
        half_steps = ceil(_FEWEST_STEPS / 2 / len(zones))
        passages = course.through(zones, 2 * half_steps)
        # The energy balances fix the temperature at each border. The march says how far the zone's mean is from it.
        offsets = {
            number: zone.mean - leaving == passage.mean_temperature - passage.temperatures[-1]
            for number, (zone, leaving, passage) in enumerate(zip(zones, self._borders[1:], passages, strict=True))
        }
        self.equation("zone_mean", offsets)
        self._advise_on_zones(course, zones, passages, half_steps)
        return passages

    def _advise_on_zones(self, course: PlugFlow, zones: list[Zone], passages: list[Passage], half_steps: int) -> None:
        """Estimates what the cut into zones and steps does to the wall heat and to each burn-out."""
        pairs = list(zip(zones, passages, strict=True))
        rises = [self.keep(abs(passage.temperatures[-1] - zone.entering), 0.0) for zone, passage in pairs]
        # A zone that spans a rise radiates as if it were rise² / 8T warmer than its mean, unless nothing flows.
        biases = [
            rise**2 / (8 * tangible(zone.mean)) * zone.capacity / (zone.capacity + zone.conductance)
            for zone, rise in zip(zones, rises, strict=True)
        ]
        across = abs(sum(self._walls[1:-1]) / len(zones) - si(self.outer_wall_temperature)) + _SLIGHT_DIFFERENCE
        self.advise(
            LARGEST_STEP_ERROR - sum(biases) / len(zones) / across,
            "the gas temperature changes so much within a zone that wall_heat may be over 2 % off; ask for more zones",
        )
        if not course.wastes:
            return
        shifts = [
            self.keep(_MISPLACED_LOSS * rise * zone.conductance / (zone.capacity + zone.conductance) / gas**2)
            for zone, rise, gas in zip(zones, rises, self._gas, strict=True)
        ]
        coarse = course.through(zones, half_steps)[-1].decays
        for name, flow in self._waste.items():
            decays = [0.0, *(burnt_out(passage.decays[name]) for passage in passages)]
            shifted = sum(
                shift * (after - before) for shift, (before, after) in zip(shifts, pairwise(decays), strict=True)
            )
            error = shifted * si(self.activation_energy[name]) / GAS_CONSTANT + step_error(decays[-1], coarse[name])
            advise_on_burn_out(self, name, flow, decays[-1], error, "zones")

    def _burn(self, decays: dict[str, Number]) -> Number:
        """Gives the outlet its composition, and returns its guarded flow."""
        outlet, waste = self.state("outlet"), self._waste
        if decays:
            self.define("destruction", {name: 1 - exp(-decay) for name, decay in decays.items()})
            advise_on_constants(self, waste)
            heat = outlet.params.heating_value
            self.advise(
                sum(heat(name) * flow * (self.destruction[name] - 0.5) for name, flow in waste.items()) + 1e-3,
                "less than half of the waste burns in {residence_time} at {peak_gas_temperature}",
            )
        overall = {
            name: 1 - (1 - self.destruction[name]) * flow / (abs(flow + self._fired[name]) + 1e-20)
            for name, flow in waste.items()
        }
        return si(self.burn(self.inlet_states, outlet, overall))

    def _transfer_heat(self) -> tuple[list[Number], list[Number]]:
        """Balances every surface. Returns each gas zone's loss, and the W/K by which it follows the local gas."""
        zones = self.config.zones
        self._radiation = radiation = ZoneRadiation(self, self.state("outlet"), self._walls, self._gas)
        film = self._film_coefficient()
        logarithm = self.keep(log(1 + 2 * self.lining_thickness / self.diameter), 1e-6)
        lining = self.keep(2 * pi * si(self.lining_conductivity) * si(self.length) / zones / logarithm, 0.0)
        losses = [-gain for gain in radiation.gains[zones + 2 :]]
        balances, through = {}, 0.0
        for surface, (wall, area) in enumerate(zip(self._walls, radiation.areas, strict=True)):
            zone = min(max(surface - 1, 0), zones - 1)
            convected = self.keep(film * area * (self._gas[zone] - wall))
            conducted = lining * (wall - si(self.outer_wall_temperature)) if 0 < surface <= zones else 0.0
            balances[surface] = radiation.gains[surface] + convected == conducted
            losses[zone], through = losses[zone] + convected, through + conducted
        self.equation("surface_balance", balances)
        self.define("wall_heat", through * WATT)
        if self.has("outer_coefficient"):
            outside = self.outer_coefficient * pi * self.outer_diameter * self.length
            excess = self.outer_wall_temperature - self.ambient_temperature
            self.equation("outer_balance", self.wall_heat == outside * excess)
        conductances = []
        for zone, (gas, wall) in enumerate(zip(self._gas, self._walls[1:-1], strict=True)):
            radiant = 4 * self.emissivity * radiation.emitted_to_walls(zone) / gas
            to_wall = self.keep(abs(film * radiation.areas[1] + radiant), 0.0)
            # A warm spot of the wall sheds its heat through the lining, and by radiation along the chamber.
            onward = self.keep(lining + 8 * STEFAN_BOLTZMANN * wall**3 * self.emissivity * radiation.areas[0], 1e-12)
            conductances.append(self.keep(to_wall * onward / (to_wall + onward), 0.0))
        return [self.keep(loss) for loss in losses], conductances

    def _film_coefficient(self) -> Number:
        outlet, diameter = self.state("outlet"), si(self.diameter)
        slenderness = self.keep(self.diameter / self.length, 1e-4, 1e3)
        tube = Channel(pi / 4 * diameter**2, diameter, nusselt=partial(tube_nusselt, diameter_over_length=slenderness))
        flow = ChannelFlow(self, tube, si(outlet.mass_flow))
        gas = Regime.of(self, outlet.transport_at(si(outlet.temperature), si(outlet.pressure)))
        self.define("reynolds", flow.reynolds(gas))
        film = self.convection_multiplier * flow.convection(gas)
        return si(self.define("film_coefficient", film * kinds.FILM_COEFFICIENT.pyomo_units))

    def _report(self, passed: list[Number]) -> None:
        zones = self.config.zones

        def highest(values: list[Number]) -> Number:
            return values[0] if len(values) == 1 else self.keep(maximum(highest(values[::2]), highest(values[1::2])))

        self.define("mean_gas_temperature", sum(self._gas) / zones * KELVIN)
        self.define("peak_gas_temperature", highest(passed) * KELVIN)
        self.define("inner_wall_temperature", sum(self._walls[1:-1]) / zones * KELVIN)
        self.define("peak_wall_temperature", highest(self._walls) * KELVIN)
        self.advise_range("peak_gas_temperature", RADIATION_RANGE, "the gas emissivity")
        self.advise(
            1 - si(self.state("outlet").pressure) / HIGHEST_PRESSURE,
            "the gas emissivity was fitted at 1 atm, and is too low at {outlet.pressure}",
            is_range=True,
        )
        aspect, (shortest, longest) = self.length / self.diameter / zones, ZONE_ASPECT_RANGE
        message = "a zone is {} diameters long, outside the range of the exchange areas; ask for {} zones"
        self.advise(aspect - shortest, message.format(f"under {shortest:g}", "fewer"), is_range=True)
        self.advise(longest - aspect, message.format(f"over {longest:g}", "more"), is_range=True)
