"""A continuous fluid-bed drier."""

from dataclasses import replace
from math import inf, pi
from typing import Any

from idaes.core import declare_process_block_class
from scipy.constants import g as GRAVITY

from fluesheet.correlations.beds import fluidization
from fluesheet.correlations.convection.free_convection import any_shape_nusselt, rayleigh_number
from fluesheet.correlations.flames.radiation import black_body_coefficient
from fluesheet.correlations.smooth import (
    Number,
    at_least,
    at_most,
    maximum,
    positive,
    sqrt,
)
from fluesheet.measures import kinds
from fluesheet.measures.quantity import NON_NEGATIVE, ZERO_TO_ONE, Quantity
from fluesheet.measures.unit_text import ATMOSPHERE
from fluesheet.property_packages.estimates import now
from fluesheet.property_packages.gas import TEMPERATURE_RANGE
from fluesheet.property_packages.moist_solid import DRY_AIR
from fluesheet.property_packages.state import si
from fluesheet.unit_models.declarations import HEAT_LOSS, KELVIN, WATT, pressure_drop
from fluesheet.unit_models.driers.drier import DRYING_CURVE, DRYING_RESULTS, Drier
from fluesheet.unit_models.exchangers.rated.convection import Regime

_WALLS = {"plenum": "the chamber under the grate", "wall": "the vessel above the grate"}
_ANY_WALL = tuple(f"{name}_area" for name in _WALLS)
_ROUGH_COEFFICIENT = 100.0
_METRE_PER_SECOND, _KG_PER_SECOND = kinds.VELOCITY.pyomo_units, kinds.MASS_FLOW.pyomo_units


def _only_with(names: tuple[str, ...], *quantities: Quantity) -> tuple[Quantity, ...]:
    return tuple(replace(one, only_with=names) for one in quantities)


def _wall_quantities(name: str) -> tuple[Quantity, ...]:
    return _only_with(
        (f"{name}_area",),
        Quantity(
            f"{name}_area",
            kinds.AREA,
            f"outer surface of {_WALLS[name]}",
            (0, 1e4),
            guess=10.0,
            replaces=("heat_loss",),
        ),
        Quantity(
            f"{name}_resistance",
            kinds.AREA_RESISTANCE,
            "from the gas inside to that surface",
            (0.0, 100.0),
            guess=0.5 if name == "plenum" else 0.05,
            too_low="the outer surface cannot be hotter than the gas inside",
            too_high="the outer surface cannot be colder than the room",
        ),
        Quantity(f"{name}_temperature", kinds.TEMPERATURE, "of that surface", TEMPERATURE_RANGE),
        Quantity(f"{name}_loss", kinds.POWER, "its convection and radiation"),
    )


_BALANCES = (
    Quantity(
        "water_removal",
        kinds.FRACTION,
        "share of the solid's water that evaporates",
        ZERO_TO_ONE,
        guess=0.9,
        too_low="the solid would have to leave wetter than it came",
        too_high="the solid is bone dry, and heat is left over",
    ),
    Quantity("approach", kinds.TEMPERATURE_DIFFERENCE, "gas less solid outlet temperature", (-4e3, 4e3), default=0.0),
    HEAT_LOSS,
    pressure_drop(),
    Quantity("ambient_temperature", kinds.TEMPERATURE, "of the room", (200.0, 400.0), default=293.15),
    *DRYING_RESULTS,
    Quantity(
        "specific_energy",
        kinds.SPECIFIC_ENERGY,
        "heat in the entering gas, above the room's temperature, per water evaporated",
        headline=True,
    ),
)
_SHELL = (
    *(one for name in _WALLS for one in _wall_quantities(name)),
    Quantity("emissivity", kinds.FRACTION, "of the outer surfaces", ZERO_TO_ONE, default=0.8, only_with=_ANY_WALL),
    Quantity("grate_temperature", kinds.TEMPERATURE, "after the plenum's loss", only_with=("plenum_area",)),
)
_WINDOW = _only_with(
    ("bed_diameter", "particle_diameter", "particle_density", "holdup"),
    Quantity("bed_diameter", kinds.LENGTH, "of a circle with the grate's area", (0.01, 30.0), guess=1.0),
    Quantity("particle_diameter", kinds.SMALL_LENGTH, "Sauter mean", (1e-6, 0.05), guess=3e-4),
    Quantity("particle_density", kinds.DENSITY, "of a dry particle, pores included", (50.0, 25e3), guess=2500.0),
    Quantity(
        "sphericity", kinds.NUMBER, "for the terminal velocity", fluidization.TERMINAL_SPHERICITY_RANGE, default=1.0
    ),
    Quantity("velocity", kinds.VELOCITY, "superficial, of the gas that leaves", NON_NEGATIVE, headline=True),
    Quantity("minimum_velocity", kinds.VELOCITY, "at which the bed lifts", NON_NEGATIVE),
    Quantity("terminal_velocity", kinds.VELOCITY, "at which the mean particle is blown out", NON_NEGATIVE),
    Quantity("fluidization_number", kinds.NUMBER, "velocity over minimum velocity", NON_NEGATIVE),
)
_KINETICS = _only_with(
    ("holdup",),
    Quantity(
        "holdup",
        kinds.MASS,
        "dry solid in the bed",
        (0.0, 1e6),
        guess=100.0,
        replaces=("water_removal", "approach", "pressure_drop"),
        too_high="no bed is deep enough to dry this far",
    ),
    replace(DRYING_CURVE[0], default=None, guess=0.05),
    DRYING_CURVE[1],
    replace(pressure_drop("grate_pressure_drop"), meaning="what adds to the weight of the bed"),
    Quantity("residence_time", kinds.Kind("time", "s", "min"), "mean, of the solid", NON_NEGATIVE),
    Quantity("reynolds", kinds.NUMBER, "on the particle diameter", NON_NEGATIVE),
    Quantity("film_coefficient", kinds.FILM_COEFFICIENT, "from the gas to the particles", NON_NEGATIVE),
)


@declare_process_block_class("FluidBedDrier")
class FluidBedDrierData(Drier):
    """Dries a moist solid or a solid fuel in a well-mixed bed that hot gas fluidises.

    **Outlet moisture specified.** The water and energy balances give the rest. The gas leaves `approach` warmer than
    the solid; a solution that needs supersaturated gas is refused.

    **Predicted**, once `holdup` is written. The gas is in plug flow: its vapour fraction rises by
    (p_sat(T_bed)/p − y) (1 − exp(−f N)). N comes from Nu = 0.0282 Re^1.4 Pr^0.33 (1.01 Re^0.48 Pr^0.33 above Re 50;
    Balvín 2022) and the Chilton-Colburn analogy. The rate f is 1 down to `critical_moisture`, falls linearly to 0 at
    `equilibrium_moisture`, and is averaged over the residence times of a stirred vessel. Those two belong to your
    material and gas: measure or fit them. The weight of the bed adds to the pressure drop.

    **Fluidisation window**, with `bed_diameter` and the particles: from Wen and Yu's minimum velocity to Haider and
    Levenspiel's terminal velocity, for dry particles in the gas that leaves. Outside it there is a warning.

    **Wall loss**, with `wall_area` or `plenum_area`: radiation, and free convection by Nu = 0.135 Ra^(1/3)
    (Růčka 2007), to a still room. Give each surface its measured temperature or its resistance.
    """

    QUANTITIES = (*_BALANCES, *_SHELL, *_WINDOW, *_KINETICS)

    def equations(self) -> None:
        gas_in = self.state("gas_inlet")
        under_grate = self._lose_heat()
        if self.has("velocity"):
            film = self._fluidize()
        removed = self._predict(under_grate, film) if self.has("holdup") else self._specify()
        self.balance(self.ends, removed)
        self.define_results()
        brought = gas_in.dry_enthalpy_at(si(gas_in.temperature)) - gas_in.dry_enthalpy_at(si(self.ambient_temperature))
        per_water = si(gas_in.flow) * brought / at_least(si(self.evaporation), 1e-9)
        self.define("specific_energy", per_water * kinds.SPECIFIC_ENERGY.pyomo_units)

    def estimate(self) -> None:
        surface = now(self._particle_surface) if self.has("holdup") else inf
        self.estimate_cell(self.ends, _ROUGH_COEFFICIENT * surface)
        gas_in, bed = self.state("gas_inlet"), now(self.state("gas_outlet").temperature)
        for name in ("wall_temperature", "plenum_temperature"):
            if self.has(name):
                self.suggest(self.component(name), (bed + now(self.ambient_temperature)) / 2)
        if self.has("plenum_area"):
            self.suggest(self.state("grate").temperature, gas_in.temperature)

    def _specify(self) -> Number:
        gas_in, gas_out, solid_in, solid_out = self.ends
        self.equation("temperature_balance", gas_out.temperature == solid_out.temperature + self.approach)
        self.require(
            1 - gas_out.saturation_ratio,
            "it cannot dry past saturation: at {gas_outlet.temperature} the gas cannot hold {gas_outlet.condensate} of "
            "the water. It needs more gas, more heat or less water",
        )
        self.limit(
            abs(1 - gas_out.saturation_ratio),
            "the gas leaves saturated at {gas_outlet.temperature}, so it can carry no more water",
        )
        hottest = maximum(si(gas_in.temperature), si(solid_in.temperature), si(self.ambient_temperature))
        self.require(
            (hottest - maximum(si(gas_out.temperature), si(solid_out.temperature))) / 100,
            "with an approach of {approach}, an outlet would be hotter than anything that enters",
        )
        subcooling = si(self.approach) - si(self.dew_point_margin)
        self.advise(
            -at_most(subcooling, si(self.approach)) + 1e-3,
            "the solid leaves at {solid_outlet.temperature}, under the dew point of the gas, {gas_outlet.dew_point}. "
            "A well-mixed bed that cold would not dry; the balances hold only if the solid cools on its way out",
        )
        return self.keep(self.water_removal * solid_in.water_per_dry)

    def _predict(self, under_grate: Any, film: Regime) -> Number:
        _, gas_out, solid_in, solid_out = self.ends
        diameter, holdup = si(self.particle_diameter), si(self.holdup)
        reynolds = fluidization.particle_reynolds(si(self.velocity), diameter, film.density, film.viscosity)
        self.define("reynolds", reynolds)
        self.advise_range("reynolds", fluidization.GAS_PARTICLE_REYNOLDS_RANGE, "the gas-to-particle correlation")
        prandtl = self.keep(film.prandtl, 1e-9)
        coefficient = fluidization.gas_particle_nusselt(self.reynolds, prandtl) * film.conductivity / diameter
        self.define("film_coefficient", coefficient * kinds.FILM_COEFFICIENT.pyomo_units)
        conductance = self.keep(si(self.film_coefficient) * self._particle_surface, 0.0)
        cell = [under_grate, gas_out, solid_in, solid_out]
        removed, approach = self.transfer(cell, conductance, film, si(gas_out.temperature))
        self.define("approach", approach * KELVIN)
        self.equation("temperature_balance", gas_out.temperature == solid_out.temperature + self.approach)
        self.define("water_removal", at_most(positive(removed) / (solid_in.water_per_dry + 1e-12), 1.0))
        self.define("residence_time", self.holdup / (solid_in.dry_mass_flow + solid_in.FLOW_GUARD * _KG_PER_SECOND))
        weight = holdup * (1 + solid_out.water_per_dry) * GRAVITY / (pi / 4 * si(self.bed_diameter) ** 2)
        carried = weight * at_most(self.fluidization_number, 1.0) * kinds.PRESSURE.pyomo_units
        self.define("pressure_drop", self.grate_pressure_drop + carried)
        self.advise_against_condensation()
        return removed

    @property
    def _particle_surface(self) -> Number:
        return 6 * si(self.holdup) / (si(self.particle_density) * si(self.particle_diameter))

    def _fluidize(self) -> Regime:
        gas_out, diameter = self.state("gas_outlet"), si(self.particle_diameter)
        film = self.film(gas_out, si(gas_out.temperature))
        gas = film.density, film.viscosity
        archimedes = self.keep(fluidization.archimedes_number(diameter, si(self.particle_density), *gas), 1e-30)
        for name, reynolds in (
            ("minimum_velocity", fluidization.wen_yu_minimum_reynolds(archimedes)),
            ("terminal_velocity", fluidization.terminal_reynolds(archimedes, self.sphericity)),
        ):
            self.define(name, fluidization.superficial_velocity(reynolds, diameter, *gas) * _METRE_PER_SECOND)
        self.define("velocity", gas_out.volume_flow / (pi / 4 * self.bed_diameter**2))
        self.define("fluidization_number", si(self.velocity) / (si(self.minimum_velocity) + 1e-15))
        self.advise(
            self.fluidization_number - 1,
            "the bed is not fluidised: the gas has {velocity} and needs {minimum_velocity}",
        )
        self.advise(
            si(self.terminal_velocity) - si(self.velocity),
            "the bed would be blown out: the gas has {velocity}, and the particles fall at {terminal_velocity}",
        )
        self.advise_range("particle_diameter", fluidization.WEN_YU_DIAMETER_RANGE, "Wen and Yu's correlation")
        return film

    def _lose_heat(self) -> Any:
        """Defines the losses through the walls, if there are any, and returns the state of the gas under the grate."""
        under_grate = gas_in = self.state("gas_inlet")
        walls = [name for name in _WALLS if self.has(f"{name}_area")]
        if not walls:
            return under_grate
        room = self.add_state("room", gas_in.params)
        at_rest = {"flow": 0.0, "temperature": si(self.ambient_temperature), "pressure": ATMOSPHERE}
        self.equation(
            "room_definition",
            {name: getattr(room, name) == one * getattr(room, name).get_units() for name, one in at_rest.items()},
        )
        air = {name: DRY_AIR.get(name, 0.0) for name in room.fractions}
        self.equation("air_definition", {name: room.fractions[name] == air[name] / sum(air.values()) for name in air})
        if "plenum" in walls:
            under_grate = self.add_state("grate", gas_in.params)
            self.carry(gas_in, under_grate, "flow", "fractions", "pressure")
            cooling = gas_in.guarded_flow * (gas_in.enth_mol - under_grate.enth_mol)
            self.equation("plenum_energy_balance", cooling == self.plenum_loss)
            self.define("grate_temperature", under_grate.temperature)
        for name in walls:
            self._cool_surface(name, under_grate if name == "plenum" else self.state("gas_outlet"), room)
        self.define("heat_loss", sum(self.component(f"{name}_loss") for name in walls))
        return under_grate

    def _cool_surface(self, name: str, inside: Any, room: Any) -> None:
        area, resistance, surface = (
            si(self.component(f"{name}_{key}")) for key in ("area", "resistance", "temperature")
        )
        ambient = si(self.ambient_temperature)
        air = self.film(room, (surface + ambient) / 2)
        # Turbulent convection does not depend on the length, and a drier's walls are large enough for it.
        length = sqrt(area + 1e-4)
        kinematic = self.keep(air.viscosity / air.density, 1e-12)
        rayleigh = self.keep(rayleigh_number(surface, ambient, length, kinematic, air.prandtl))
        convection = any_shape_nusselt(rayleigh) * air.conductivity / length
        flux = self.keep(
            (convection + self.emissivity * black_body_coefficient(surface, ambient)) * (surface - ambient)
        )
        self.equation(f"{name}_conduction", si(inside.temperature) - surface == resistance * flux)
        self.define(f"{name}_loss", area * flux * WATT)
