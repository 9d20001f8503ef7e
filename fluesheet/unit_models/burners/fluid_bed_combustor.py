"""A bubbling fluidised bed in which solid fuel burns."""

from math import pi
from typing import Any

from idaes.core import declare_process_block_class

from fluesheet.correlations.beds import fluidization
from fluesheet.correlations.beds.bed_heat_transfer import BedConditions
from fluesheet.correlations.smooth import Number, at_most
from fluesheet.errors import InputError
from fluesheet.measures import kinds
from fluesheet.measures.quantity import NON_NEGATIVE, Quantity
from fluesheet.measures.unit_text import ZERO_CELSIUS
from fluesheet.property_packages.fuels.fuel_analysis import FUELS
from fluesheet.property_packages.gas import TEMPERATURE_RANGE
from fluesheet.property_packages.state import si
from fluesheet.unit_models.burners.combustor import (
    ASH_HEAT_CAPACITY,
    BURNING,
    DESTRUCTION,
    UNBURNT_CARBON,
    Burner,
    fluids_among,
)
from fluesheet.unit_models.burners.immersed_tubes import TUBE_OPTIONS, TUBE_PORTS, TUBE_QUANTITIES, BedWithTubes
from fluesheet.unit_models.declarations import HEAT_LOSS
from fluesheet.unit_models.piping.mixer import lowest_pressure
from fluesheet.unit_models.ports import Inlet, Outlet

USUAL_TEMPERATURES = (ZERO_CELSIUS + 760, ZERO_CELSIUS + 950)
"""Of bubbling-bed combustors, as Balvín (2022) gives them."""

_DENSEST_BUNDLE = pi / 16
"""The share of the bed that tubes take at a square pitch of two diameters."""
_VELOCITY = kinds.VELOCITY.pyomo_units
_DROP = kinds.PRESSURE_DIFFERENCE
_BED = (
    Quantity("bed_area", kinds.AREA, "cross-section of the bed", (1e-4, 1e4), guess=1.0),
    Quantity("settled_height", kinds.LENGTH, "depth of the bed at rest", (0.0, 20.0), guess=0.5),
    Quantity("particle_diameter", kinds.SMALL_LENGTH, "Sauter mean of the bed material", (1e-5, 0.05), guess=1e-3),
    Quantity(
        "particle_density", kinds.DENSITY, "of one particle with its pores, not the bulk", (50.0, 2e4), default=2650.0
    ),
    Quantity(
        "particle_heat_capacity",
        kinds.HEAT_CAPACITY,
        "of the bed material and the ash",
        (100.0, 5e3),
        default=ASH_HEAT_CAPACITY,
    ),
    Quantity("particle_conductivity", kinds.CONDUCTIVITY, "of one particle", (0.01, 400.0), default=0.95),
    Quantity("particle_emissivity", kinds.NUMBER, "of one particle", (0.01, 1.0), default=0.9),
    Quantity("minimum_voidage", kinds.FRACTION, "at minimum fluidisation", (0.25, 0.8), default=0.469),
    Quantity(
        "sphericity",
        kinds.NUMBER,
        "if written, Ergun's equation gives the minimum velocity in place of Wen and Yu's",
        (0.1, 1.0),
        guess=0.8,
        only_with=("sphericity",),
    ),
    Quantity(
        "expansion_slope",
        kinds.Kind("voidage per velocity", "s/m"),
        "if written, voidage = minimum_voidage + this × velocity, in place of Goroshko's",
        (0.0, 100.0),
        guess=0.1,
        only_with=("expansion_slope",),
    ),
    Quantity("distributor_pressure_drop", _DROP, "across the grate or nozzles", NON_NEGATIVE, default=0.0),
    UNBURNT_CARBON,
    Quantity("temperature", kinds.TEMPERATURE, "of the bed, its gas and its ash", TEMPERATURE_RANGE, headline=True),
    Quantity("velocity", kinds.VELOCITY, "superficial, of the flue gas", (0.0, 1e3), headline=True),
    Quantity("minimum_velocity", kinds.VELOCITY, "at which the bed fluidises", (1e-12, 1e3), headline=True),
    Quantity("terminal_velocity", kinds.VELOCITY, "at which the mean particle is blown out", (1e-12, 1e3)),
    Quantity("voidage", kinds.FRACTION, "of the expanded bed", (0.25, fluidization.GREATEST_VOIDAGE)),
    Quantity("height", kinds.LENGTH, "of the expanded bed", NON_NEGATIVE),
    Quantity("pressure_drop", _DROP, "of the bed and its distributor", NON_NEGATIVE),
)


@declare_process_block_class("FluidBedCombustor")
class FluidBedCombustorData(Burner, BedWithTubes):
    """Burns solid fuels, and any gases, in a bubbling bed of one temperature, with or without cooled tubes.

    - `inlets` takes fuels, air, oxygen, recirculated gas and water. They burn completely, as in a `combustor`.
      All the ash, fly ash included, leaves by `ash_outlet`. There is no freeboard: cool the gas in the next unit.
    - The flue gas fluidises the bed. A velocity under `minimum_velocity`, or over `terminal_velocity` (Haider and
      Levenspiel), is no solution. A bed outside 760 to 950 °C gets a warning.
    - The bed expands from its minimum velocity by Goroshko's ratio of heights.
    - The particles' defaults are those of silica sand in Balvín (2022).
    - Naming `cold_inlet` and `cold_outlet` adds the tubes. Outside them, radiation adds to the `correlation`:
      `martin`, `molerus`, `borodulya`, `packet`, `vreedenberg` or `andeen_glicksman` for horizontal tubes, `leva` or
      `wender_cooper` for vertical ones. None allows for neighbouring tubes, so tubes that take over a fifth of the bed
      get a warning. Against Balvín's measurements `martin` is within 10 % on average, while `andeen_glicksman` and
      `vreedenberg` are about four and six times too high.
    - Inside them, the film is Gnielinski's or laminar, and Cooper's where water boils; dry-out is not modelled.
    """

    PORTS = (
        Inlet("inlets", ("gas", *FUELS, "water"), many=True),
        Outlet("outlet", ("inlets",), "gas"),
        Outlet("ash_outlet", ("inlets",), "solid_fuel", optional=True),
        *TUBE_PORTS,
    )
    QUANTITIES = (*_BED, HEAT_LOSS, DESTRUCTION, *BURNING, *TUBE_QUANTITIES)
    OPTIONS = TUBE_OPTIONS

    def equations(self) -> None:
        inlets, outlet = self.states("inlets"), self.state("outlet")
        if not any(inlet.params is outlet.params for inlet in inlets):
            raise InputError(f"units.{self.local_name}.inlets: name a gas too, such as air, to fluidise the bed")
        self.define("temperature", outlet.temperature)
        flow, brought = self.burn_all(inlets, outlet, self.particle_heat_capacity)
        bed = self._fluidize(outlet)
        removed = self.heat_loss
        if self.has("cold_inlet"):
            self.cool(bed, self.particle_emissivity)
            self._check_room_for_tubes()
            removed = removed + self.duty
        self.equation("energy_balance", outlet.enth_mol == (brought - removed) / flow)
        supplied_at = lowest_pressure(self, fluids_among(inlets))
        self.equation("pressure_balance", outlet.pressure == supplied_at - self.pressure_drop)

        coolest, hottest = USUAL_TEMPERATURES
        self.advise(bed.temperature - coolest, "at {temperature}, under the usual 760 °C, the fuel may not burn out")
        self.advise(hottest - bed.temperature, "at {temperature}, over the usual 950 °C, the ash may sinter the bed")

    def estimate(self) -> None:
        super().estimate()
        outlet = self.state("outlet")
        self.suggest(outlet.temperature, self.temperature if self.temperature.fixed else sum(USUAL_TEMPERATURES) / 2)
        if self.has("cold_inlet"):
            self.estimate_tubes()

    def energy_added(self) -> Number:
        return -self.heat_loss

    def heat_taken_from(self, inlet: str) -> Number | None:
        return self.duty if inlet == "outlet" and self.has("cold_inlet") else None

    def _check_room_for_tubes(self) -> None:
        tubes, bed = si(self.tube_area) * si(self.tube_diameter) / 4, si(self.bed_area) * si(self.height)
        sizes = "{tube_area} of tubes in a bed of {bed_area}, {height} deep"
        self.require(1 - 2 * tubes / (tubes + bed + 1e-12), f"there is no room for {sizes}")
        self.advise(
            _DENSEST_BUNDLE * bed - tubes, f"with {sizes}, they are so close that a lone tube's coefficient is too high"
        )

    def _fluidize(self, gas: Any) -> BedConditions:
        density = self.keep(gas.density / kinds.DENSITY.pyomo_units, 1e-5, 1e7)
        viscosity = self.keep(gas.viscosity / kinds.VISCOSITY.pyomo_units, 1e-6, 0.1)
        diameter, particle_density = si(self.particle_diameter), si(self.particle_density)
        archimedes = self.keep(fluidization.archimedes_number(diameter, particle_density, density, viscosity), 1e-15)
        if self.has("sphericity"):
            onset = fluidization.ergun_minimum_reynolds(archimedes, self.minimum_voidage, self.sphericity)
        else:
            onset = fluidization.wen_yu_minimum_reynolds(archimedes)
        free_fall = fluidization.terminal_reynolds(archimedes, self.sphericity if self.has("sphericity") else 1.0)
        for name, reynolds in (("minimum_velocity", onset), ("terminal_velocity", free_fall)):
            self.define(name, fluidization.superficial_velocity(reynolds, diameter, density, viscosity) * _VELOCITY)
        velocity = si(self.define("velocity", gas.volume_flow / self.bed_area))
        self.require(
            self.velocity / self.minimum_velocity - 1,
            "the gas does not fluidise the bed: it rises at {velocity}, and that takes {minimum_velocity}",
        )
        self.require(
            1 - self.velocity / self.terminal_velocity,
            "the gas blows the bed out: it rises at {velocity}, and the particles fall at {terminal_velocity}",
        )

        if self.has("expansion_slope"):
            voidage = at_most(self.minimum_voidage + si(self.expansion_slope) * velocity, fluidization.GREATEST_VOIDAGE)
        else:
            reynolds = self.keep(fluidization.particle_reynolds(velocity, diameter, density, viscosity), 0.0)
            voidage = fluidization.goroshko_voidage(reynolds, self.keep(onset, 0.0), archimedes, self.minimum_voidage)
        self.define("voidage", voidage)
        self.define("height", fluidization.expanded_height(self.settled_height, self.minimum_voidage, self.voidage))
        weight = fluidization.bed_pressure_drop(
            si(self.settled_height), self.minimum_voidage, particle_density, density
        )
        self.define("pressure_drop", weight * _DROP.pyomo_units + self.distributor_pressure_drop)
        return BedConditions(
            velocity=velocity,
            minimum_velocity=si(self.minimum_velocity),
            voidage=self.voidage,
            minimum_voidage=self.minimum_voidage,
            temperature=si(gas.temperature),
            pressure=si(gas.pressure),
            gas_density=density,
            gas_viscosity=viscosity,
            gas_conductivity=self.keep(gas.conductivity / kinds.CONDUCTIVITY.pyomo_units, 1e-3, 100.0),
            gas_heat_capacity=self.keep(gas.heat_capacity / kinds.HEAT_CAPACITY.pyomo_units, 1.0, 1e7),
            particle_diameter=diameter,
            particle_density=particle_density,
            particle_conductivity=si(self.particle_conductivity),
            particle_heat_capacity=si(self.particle_heat_capacity),
            tube_diameter=si(self.tube_diameter) if self.has("cold_inlet") else 1.0,
        )
