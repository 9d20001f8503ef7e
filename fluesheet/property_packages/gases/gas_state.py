"""One stream of gas at one place: its thermodynamics, and the figures that it reports."""

from collections.abc import Callable
from functools import cached_property
from typing import Any

from idaes.core import declare_process_block_class
from pyomo.environ import Constraint, Var, units
from scipy.constants import R as GAS_CONSTANT

from fluesheet.correlations.smooth import Number, at_least, at_most, blend, minimum, polynomial, positive, sqrt
from fluesheet.measures import kinds
from fluesheet.measures.quantity import ZERO_TO_ONE
from fluesheet.measures.unit_text import ATMOSPHERE, ZERO_CELSIUS
from fluesheet.property_packages import entropy, steam_tables
from fluesheet.property_packages.estimates import now, suggest
from fluesheet.property_packages.gases import gas_checks
from fluesheet.property_packages.gases.wall_liquid import WallLiquidState, WallLiquidStates
from fluesheet.property_packages.species import (
    REFERENCE_TEMPERATURE,
    Species,
    find_species,
    temperature_coordinate,
)
from fluesheet.property_packages.state import Check, Transport, Zone, on_demand, si

NORMAL_VOLUME = GAS_CONSTANT * ZERO_CELSIUS / ATMOSPHERE
TEMPERATURE_RANGE = (200.0, 4000.0)
PRESSURE_RANGE = (1e3, 1e7)
_ONSET = 1e-6
"""Condensation sets in smoothly over this much mole fraction, just short of saturation."""

_AIR_OXYGEN = 0.21
_AIR_MOLAR_MASS = 0.029
_J_PER_MOL = kinds.MOLAR_ENERGY.pyomo_units
_KG_PER_MOL = kinds.MOLAR_MASS.pyomo_units


@declare_process_block_class("GasState", block_class=WallLiquidStates)
class GasStateData(WallLiquidState):
    """Methods that take a temperature or a pressure work in plain SI numbers, per mole, at this composition."""

    def build(self) -> None:
        super().build()
        names = list(self.params.species)
        self.flow_mol = Var(initialize=0.0, bounds=(0, None), units=kinds.MOLAR_FLOW.pyomo_units)
        self.mole_frac_comp = Var(names, initialize=1 / len(names), bounds=ZERO_TO_ONE)
        self.temperature = Var(initialize=REFERENCE_TEMPERATURE, bounds=TEMPERATURE_RANGE, units=units.K)
        self.pressure = Var(initialize=ATMOSPHERE, bounds=PRESSURE_RANGE, units=units.Pa)
        if not self.config.defined_state:
            self.sum_of_fractions = Constraint(expr=sum(self.mole_frac_comp.values()) == 1)

    def define_state_vars(self) -> dict[str, Any]:
        return self.define_port_members() | ({"wall_liquid": self.wall_liquid} if self.has_wall_liquid else {})

    def define_port_members(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in ("flow_mol", "mole_frac_comp", "temperature", "pressure")}

    flow = molar_flow = property(lambda self: self.flow_mol)
    thermal = property(lambda self: self.temperature)
    mole_fraction = property(lambda self: self.mole_frac_comp)
    flow_enthalpy = property(lambda self: self.enth_mol)
    mass_per_flow = property(lambda self: self._mass)

    @property
    def fractions(self) -> dict[str, Any]:
        return dict(self.mole_frac_comp.items())

    def dry_enthalpy_at(self, temperature: Number) -> Number:
        """The enthalpy if no water condensed."""
        mean = polynomial(self._heat_capacity_terms, self.keep(temperature_coordinate(at_least(temperature, 100.0))))
        return self._formation_enthalpy + (temperature - REFERENCE_TEMPERATURE) * mean

    def enthalpy_at(self, temperature: Number, pressure: Number) -> Number:
        dry = self.dry_enthalpy_at(temperature)
        if "H2O" not in self.params.species:
            return dry
        mist = self._mist_at(temperature, pressure) * steam_tables.condensation_enthalpy(temperature)
        return dry - mist - self._wall_heat_at(temperature, pressure)

    def liquid_share_at(self, temperature: Number, pressure: Number) -> Number:
        """Moles of condensate per mole of stream."""
        return self.wall_share + self._mist_at(temperature, pressure)

    def saturation_temperature_at(self, pressure: Number) -> Number:
        """Where the first drop of mist forms on cooling, or the last one goes on heating."""
        return steam_tables.boiling_point(self.airborne_water * pressure)

    def _mist_at(self, temperature: Number, pressure: Number) -> Number:
        water = self.airborne_water
        excess = self.keep(water - steam_tables.vapor_pressure(temperature) / at_least(pressure, 1.0))
        onset = self.keep(positive(excess + _ONSET * water))
        liquid = self.keep(abs(onset**2 / (onset + _ONSET * water + 1e-30)))
        return (1 - self.wall_share) * liquid / (abs(1 - water) + liquid + 1e-9)

    def _wall_heat_at(self, temperature: Number, pressure: Number) -> Number:
        """What the wall liquid has given off, from vapour at the gas's temperature to liquid at its dew point."""

        def heat() -> Number:
            dew = self.keep(at_most(self.saturation_temperature_at(pressure), temperature))
            cooling = self.params.species_enthalpy("H2O", temperature) - self.params.species_enthalpy("H2O", dew)
            return self.wall_share * (cooling + steam_tables.condensation_enthalpy(dew))

        return self.with_wall_liquid(heat, otherwise=0.0)

    def entropy_at(self, thermal: Number, pressure: Number) -> Number:
        liquid = self.keep(self.liquid_share_at(thermal, pressure)) if "H2O" in self.params.species else None
        uniform = entropy.moist_gas_entropy(self._entropy_terms, thermal, pressure, self._water, liquid, self.keep)

        def cooler_liquid() -> Number:
            latent = self.wall_share * steam_tables.condensation_enthalpy(thermal)
            mean = (thermal + at_most(self.saturation_temperature_at(pressure), thermal)) / 2
            return (self._wall_heat_at(thermal, pressure) - latent) / at_least(mean, 100.0)

        return uniform - self.with_wall_liquid(cooler_liquid, otherwise=0.0)

    def heat_capacity_at(self, temperature: Number) -> Number:
        terms, coordinate = self._heat_capacity_terms, self.keep(temperature_coordinate(at_least(temperature, 100.0)))
        slope = polynomial([power * term for power, term in enumerate(terms)][1:], coordinate)
        rise = (temperature - REFERENCE_TEMPERATURE) * slope * (1 - coordinate) ** 2 / 1000
        return at_least(polynomial(terms, coordinate) + rise, 10.0)

    def transport_at(self, temperature: Number, pressure: Number) -> Transport:
        """Properties at another temperature and pressure, such as a film's; mixed by Herning and Zipperer's rule."""
        temperature = self.keep(at_least(temperature, 100.0))
        coordinate = self.keep(temperature_coordinate(temperature))
        root = self.keep(sqrt(temperature) / at_least(self.weighted(lambda one: one.molar_mass**0.5), 0.01))

        def mixed(name: str, floor: float) -> Number:
            count = len(getattr(next(iter(self.params.species.values())), name))
            terms = [
                self.weighted(lambda one, power=power: one.molar_mass**0.5 * getattr(one, name)[power])  # type: ignore[misc]
                for power in range(count)
            ]
            return at_least(root * polynomial(terms, coordinate), floor)

        return Transport(
            density=at_least(pressure, 1.0) * self._mass / GAS_CONSTANT / temperature * kinds.DENSITY.pyomo_units,
            viscosity=mixed("viscosity", 1e-6) * kinds.VISCOSITY.pyomo_units,
            conductivity=mixed("conductivity", 1e-3) * kinds.CONDUCTIVITY.pyomo_units,
            heat_capacity=self.heat_capacity_at(temperature) / self._mass * kinds.HEAT_CAPACITY.pyomo_units,
        )

    def heating_zones(self, outlet: Any, heated: Number, steps: int, keep: Callable[[Number], Number]) -> list[Zone]:
        """The way from the cooler to the warmer of this state and `outlet`: wet, then dry."""
        ends = si(self.temperature), si(outlet.temperature)
        cooler, warmer = keep(blend(*ends[::-1], heated)), keep(blend(*ends, heated))

        def spread(start: Number, end: Number) -> list[Number]:
            return [start, *(keep(blend(start, end, step / steps)) for step in range(1, steps)), end]

        if "H2O" not in self.params.species:
            points = spread(cooler, warmer)
            return [Zone([keep(self.dry_enthalpy_at(point)) for point in points], points)]
        pressure = keep((si(self.pressure) + si(outlet.pressure)) / 2)
        dew = keep(self.saturation_temperature_at(pressure))
        wet = spread(keep(at_most(cooler, dew)), keep(at_most(warmer, dew)))
        enthalpies = [keep(self.enthalpy_at(point, pressure)) for point in wet]
        sensible = abs(self.dry_enthalpy_at(wet[-1]) - self.dry_enthalpy_at(wet[0]))
        share = (sensible + 1e-3) / (abs(enthalpies[-1] - enthalpies[0]) + 1e-3)
        points = spread(keep(at_least(cooler, dew)), keep(at_least(warmer, dew)))
        dry = Zone([keep(self.dry_enthalpy_at(one) - self._wall_heat_at(one, pressure)) for one in points], points)
        return [Zone(enthalpies, wet, two_phase=True, sensible_share=share), dry]

    def element_flows(self) -> dict[str, Number]:
        elements = dict.fromkeys(element for one in self.params.species.values() for element in one.elements)
        flow = si(self.flow_mol)
        return {name: flow * self.weighted(lambda one, name=name: one.elements.get(name, 0)) for name in elements}  # type: ignore[misc]

    def checks(self) -> list[Check]:
        return gas_checks.range_checks(self)

    def supply_checks(self, is_feed: bool) -> list[Check]:
        return gas_checks.supply_checks(self, is_feed)

    def exit_checks(self) -> list[Check]:
        return gas_checks.frozen_checks(self)

    def start_from(self, given: dict[str, Number]) -> None:
        suggest(self.pressure, given.get("pressure", self.pressure))
        clear_of_mist = steam_tables.boiling_point(now(self._water) * now(self.pressure)) + 10
        suggest(self.temperature, given.get("temperature", at_least(clear_of_mist, now(self.temperature))))
        suggest(self.flow_mol, 1.0)
        flows = [name for name in self.params.FEED_INPUTS[0] if name in given]
        suggest(self.flow_mol, given[flows[0]] / now(getattr(self, flows[0])))

    @on_demand
    def enth_mol(self) -> Number:
        return self.enthalpy_at(si(self.temperature), si(self.pressure)) * _J_PER_MOL

    @on_demand
    def liquid_share(self) -> Number:
        return self.liquid_share_at(si(self.temperature), si(self.pressure)) if "H2O" in self.params.species else 0.0

    @on_demand
    def molar_mass(self) -> Number:
        return self._mass * _KG_PER_MOL

    @on_demand
    def mass_flow(self) -> Number:
        return self.flow_mol * self.molar_mass

    @on_demand
    def normal_flow(self) -> Number:
        return self.flow_mol * (NORMAL_VOLUME * units.m**3 / units.mol)

    @on_demand
    def dry_normal_flow(self) -> Number:
        return self.normal_flow * at_least(1 - self._water, 1e-12)

    @on_demand
    def volume_flow(self) -> Number:
        gas_constant = GAS_CONSTANT * _J_PER_MOL / units.K
        return self.flow_mol * (1 - self.liquid_share) * gas_constant * self.temperature / self.pressure

    @on_demand
    def mass_fraction(self) -> dict[str, Number]:
        return {name: self.mole_frac_comp[name] * one.molar_mass / self._mass for name, one in self._species}

    @on_demand
    def dry_mole_fraction(self) -> dict[str, Number]:
        dry = at_least(1 - self._water, 1e-12)
        return {name: 0.0 if name == "H2O" else self.mole_frac_comp[name] / dry for name, _ in self._species}

    @on_demand
    def concentration(self) -> dict[str, Number]:
        scale = kinds.CONCENTRATION.pyomo_units / NORMAL_VOLUME
        return {name: self.dry_mole_fraction[name] * one.molar_mass * scale for name, one in self._species}

    @on_demand
    def reference_oxygen(self) -> Any:
        return Var(initialize=0.11, bounds=(0, 0.2))

    @on_demand
    def air_oxygen(self) -> Var:
        return Var(initialize=_AIR_OXYGEN, bounds=(0.205, 0.21))

    @on_demand
    def oxygen_correction(self) -> Number:
        air = self.__dict__.get("air_oxygen", _AIR_OXYGEN)
        return (air - self.reference_oxygen) / at_least(air - self.dry_oxygen, 1e-4)

    @on_demand
    def emission(self) -> dict[str, Number]:
        return {name: self.oxygen_correction * self.concentration[name] for name, _ in self._species}

    @on_demand
    def lel_fraction(self) -> Number:
        return self.weighted(lambda one: 1 / one.explosive_limit if one.is_combustible else 0.0)

    @on_demand
    def dew_point(self) -> Number:
        return at_most(self.saturation_temperature_at(si(self.pressure)), si(self.temperature)) * units.K

    @on_demand
    def condensate(self) -> Number:
        return self.flow_mol * self.liquid_share * find_species("H2O").molar_mass * _KG_PER_MOL

    @on_demand
    def humidity(self) -> Number:
        saturated = steam_tables.vapor_pressure(si(self.temperature)) / si(self.pressure)
        return self._humidity_of(self.keep(minimum(self.airborne_water, saturated)))

    # Beyond saturation `humidity` and `dew_point` stand still. On a feed, what is written beyond it becomes fog.
    @on_demand
    def written_humidity(self) -> Number:
        return self._humidity_of(self._water) if self._is_fed else self.humidity

    @on_demand
    def written_dew_point(self) -> Number:
        return self.saturation_temperature_at(si(self.pressure)) * units.K if self._is_fed else self.dew_point

    @on_demand
    def relative_humidity(self) -> Number:
        return at_most(self.saturation_ratio, 1.0)

    @on_demand
    def saturation_ratio(self) -> Number:
        """The relative humidity, continued over 1 into fog."""
        saturated = at_least(steam_tables.vapor_pressure(si(self.temperature)), 1e-3)
        return self.airborne_water * si(self.pressure) / saturated

    @on_demand
    def enthalpy(self) -> Number:
        return self.enth_mol / self.molar_mass

    @on_demand
    def molar_lhv(self) -> Number:
        return (
            sum(self.mole_frac_comp[name] * self.params.heating_value(name) for name, _ in self._species) * _J_PER_MOL
        )

    @on_demand
    def lhv(self) -> Number:
        return self.molar_lhv / self.molar_mass

    @on_demand
    def hhv(self) -> Number:
        formed = self.weighted(lambda one: one.products.get("H2O", 0.0) if one.is_combustible else 0.0)
        latent_heat = steam_tables.condensation_enthalpy(REFERENCE_TEMPERATURE) * _J_PER_MOL
        return self.lhv + formed * latent_heat / self.molar_mass

    @on_demand
    def normal_lhv(self) -> Number:
        return self.molar_lhv / (NORMAL_VOLUME * units.m**3 / units.mol)

    @on_demand
    def density(self) -> Number:
        ideal = si(self.pressure) * self._mass / GAS_CONSTANT / si(self.temperature)
        return ideal / at_least(1 - self.liquid_share, 1e-3) * kinds.DENSITY.pyomo_units

    @on_demand
    def heat_capacity(self) -> Number:
        return self._transport.heat_capacity

    @on_demand
    def viscosity(self) -> Number:
        return self._transport.viscosity

    @on_demand
    def conductivity(self) -> Number:
        return self._transport.conductivity

    @property
    def _species(self) -> Any:
        return self.params.species.items()

    @property
    def _water(self) -> Number:
        return self.mole_frac_comp["H2O"] if "H2O" in self.params.species else 0.0

    @property
    def _is_fed(self) -> bool:
        return not getattr(self.parent_block(), "inlet_states", True)

    def _humidity_of(self, vapor: Number) -> Number:
        return vapor * find_species("H2O").molar_mass / (at_least(1 - vapor, 1e-12) * self.dry_molar_mass)

    @cached_property
    def dry_molar_mass(self) -> Number:
        """In plain kg/mol; that of air where there is nothing but water."""
        dry = [(abs(self.mole_frac_comp[name]), one.molar_mass) for name, one in self._species if name != "H2O"]
        dry.append((1e-12, _AIR_MOLAR_MASS))
        return self.keep(sum(share * mass for share, mass in dry) / sum(share for share, _ in dry))

    @cached_property
    def airborne_water(self) -> Number:
        """The mole fraction of vapour and mist, in the stream without its wall liquid."""
        return self.with_wall_liquid(
            lambda: abs(positive(self._water - self.wall_share) / at_least(1 - self.wall_share, 1e-9)), self._water
        )

    @property
    def dry_oxygen(self) -> Number:
        return self.dry_mole_fraction["O2"] if "O2" in self.params.species else 0.0

    def weighted(self, number: Callable[[Species], Number]) -> Number:
        return sum(number(one) * self.mole_frac_comp[name] for name, one in self._species if number(one))

    @cached_property
    def _mass(self) -> Number:
        return self.keep(at_least(self.weighted(lambda one: one.molar_mass), 1e-3))

    @cached_property
    def _formation_enthalpy(self) -> Number:
        return self.keep(sum(self.params.formation_enthalpy(name) * share for name, share in self.fractions.items()))

    @cached_property
    def _heat_capacity_terms(self) -> list[Number]:
        # Mixing the coefficients once leaves one polynomial for each temperature, however many species there are.
        columns = zip(*(one.mean_heat_capacity for _, one in self._species), strict=True)
        shares = list(self.mole_frac_comp.values())
        return [self.keep(sum(term * share for term, share in zip(column, shares, strict=True))) for column in columns]

    @cached_property
    def _entropy_terms(self) -> list[Number]:
        columns = zip(*(entropy.entropy_terms(one) for _, one in self._species), strict=True)
        shares = list(self.mole_frac_comp.values())
        return [self.keep(sum(term * share for term, share in zip(column, shares, strict=True))) for column in columns]

    @cached_property
    def mixing_entropy(self) -> Number:
        dry = [share for name, share in self.fractions.items() if name != "H2O"]
        return self.keep(-GAS_CONSTANT * sum(map(entropy.mixing_term, dry)))

    @cached_property
    def _transport(self) -> Transport:
        return self.transport_at(si(self.temperature), si(self.pressure))
