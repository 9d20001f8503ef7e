"""A solid fuel by its ultimate analysis and heating value. Ash, with any unburnt carbon, is the same fluid."""

from functools import cached_property
from typing import Any

from idaes.core import Component, MaterialFlowBasis, SolidPhase, declare_process_block_class
from pyomo.environ import Var, units

from fluesheet.correlations.smooth import Number, at_least, log, maximum
from fluesheet.measures import kinds
from fluesheet.measures.quantity import NON_NEGATIVE, ZERO_TO_ONE, Quantity
from fluesheet.measures.unit_text import ATMOSPHERE, ZERO_CELSIUS
from fluesheet.property_packages.entropy import liquid_entropy, solid_entropy
from fluesheet.property_packages.estimates import now, suggest
from fluesheet.property_packages.fuels.fuel_analysis import ATOMIC_MASSES, GAS_MASSES, MOISTURE_RANGE
from fluesheet.property_packages.gas import NORMAL_VOLUME, PRESSURE_RANGE, TEMPERATURE_RANGE
from fluesheet.property_packages.species import (
    HALOGENS,
    REFERENCE_TEMPERATURE,
    combustion_products,
    find_species,
    oxygen_for,
    products_enthalpy,
)
from fluesheet.property_packages.state import Check, Package, State, States, on_demand, si
from fluesheet.property_packages.steam_tables import Isobar, condensation_enthalpy

CARBON_HEATING_VALUE = -products_enthalpy({"C": 1.0}) / ATOMIC_MASSES["C"]
"""Of graphite, in J/kg."""
HEATING_VALUE_DOUBT = 0.1
"""A heating value this far from the one that the analysis suggests gets a warning."""

_LATENT_HEAT = condensation_enthalpy(REFERENCE_TEMPERATURE) / GAS_MASSES["H2O"]
_WATER_HEAT_CAPACITY = Isobar(ATMOSPHERE).liquid("heat_capacity", 1e5)
_TIMBER_HEAT_CAPACITY = 1600.0  # EN 12524, as tabulated in `ht`
_HHV_BY_SHARE = {"C": 34.91e6, "H": 117.83e6, "O": -10.34e6, "N": -1.51e6, "S": 10.05e6, "ash": -2.11e6}
"""Channiwala and Parikh (2002): J/kg of dry fuel."""
_HEAT_RANGE = (0.0, 6e7)
_J_PER_KG = kinds.SPECIFIC_ENERGY.pyomo_units
_GAS_YIELD = kinds.Kind("normal volume per mass", "Nm3/kg")


@declare_process_block_class("SolidFuelProperties")
class SolidFuelPropertiesData(Package):
    """A feed has `ultimate_analysis = { C = 51, H = 6.9, O = 41.8, N = 0.3 }` by mass, and one heating value.

    An analysis that lists `ash` is dry, and one that lists `moisture` is as received; else it is dry and ash-free.
    What it leaves out is written beside it. It may also list S, Cl, F and Br. Both heating values take the acids of
    the halogens as gases.
    """

    QUANTITIES: tuple[Quantity, ...] = (
        Quantity("mass_flow", kinds.MASS_FLOW, "flow as received", NON_NEGATIVE),
        Quantity("dry_mass_flow", kinds.MASS_FLOW, "flow without the moisture", NON_NEGATIVE),
        Quantity("water_flow", kinds.MASS_FLOW, "flow of the moisture", NON_NEGATIVE),
        Quantity("temperature", kinds.TEMPERATURE, "temperature", TEMPERATURE_RANGE, default=REFERENCE_TEMPERATURE),
        Quantity("pressure", kinds.PRESSURE, "has no effect on a solid", PRESSURE_RANGE, default=ATMOSPHERE),
        Quantity("moisture", kinds.FRACTION, "water, as a share of the wet fuel", MOISTURE_RANGE),
        Quantity("ash", kinds.FRACTION, "ash, as a share of the wet fuel", ZERO_TO_ONE),
        Quantity("dry_ash", kinds.FRACTION, "ash, as a share of the dry fuel", ZERO_TO_ONE),
        Quantity("lhv", kinds.SPECIFIC_ENERGY, "lower heating value at 25 °C, as received", (-_LATENT_HEAT, 6e7)),
        Quantity("hhv", kinds.SPECIFIC_ENERGY, "higher heating value, as received", _HEAT_RANGE),
        Quantity("dry_lhv", kinds.SPECIFIC_ENERGY, "lower heating value of the dry fuel", _HEAT_RANGE),
        Quantity("dry_hhv", kinds.SPECIFIC_ENERGY, "higher heating value of the dry fuel", _HEAT_RANGE),
        Quantity("ash_free_lhv", kinds.SPECIFIC_ENERGY, "lower heating value, dry and ash-free", _HEAT_RANGE),
        Quantity("ash_free_hhv", kinds.SPECIFIC_ENERGY, "higher heating value, dry and ash-free", _HEAT_RANGE),
        Quantity(
            "dry_heat_capacity", kinds.HEAT_CAPACITY, "timber's by default", (100.0, 5e3), default=_TIMBER_HEAT_CAPACITY
        ),
        Quantity("oxygen_demand", _GAS_YIELD, "O2 that burns it completely, as received"),
        Quantity("enthalpy", kinds.SPECIFIC_ENERGY, "counted from the elements, and from ash, at 25 °C"),
        Quantity("entropy", kinds.ENTROPY, "absolute, as estimated from the analysis; that of ash counts from 25 °C"),
    )
    FEED_INPUTS = (
        ("dry_mass_flow", "mass_flow"),
        ("temperature",),
        ("pressure",),
        ("moisture",),
        ("ash", "dry_ash"),
        ("lhv", "hhv", "dry_lhv", "dry_hhv", "ash_free_hhv", "ash_free_lhv"),
        ("dry_heat_capacity",),
    )
    FEED_KEYS = ("ultimate_analysis",)
    IS_FUEL = True
    GAS_SPECIES = tuple(GAS_MASSES)

    def build(self) -> None:
        super().build()
        self._state_block_class = SolidFuelState  # type: ignore[name-defined]  # noqa: F821
        self.Sol = SolidPhase()
        self.fuel = Component()


@declare_process_block_class("SolidFuelState", block_class=States)
class SolidFuelStateData(State):
    """`fractions` is the analysis of the dry, ash-free matter, which a change of moisture or ash leaves alone."""

    FLOW_GUARD = 1e-12

    def build(self) -> None:
        super().build()
        self.mass_flow = Var(initialize=0.0, bounds=(0, None), units=kinds.MASS_FLOW.pyomo_units)
        self.temperature = Var(initialize=REFERENCE_TEMPERATURE, bounds=TEMPERATURE_RANGE, units=units.K)
        self.pressure = Var(initialize=ATMOSPHERE, bounds=PRESSURE_RANGE, units=units.Pa)
        self.analysis = Var(list(ATOMIC_MASSES), initialize=1 / len(ATOMIC_MASSES), bounds=ZERO_TO_ONE)
        self.moisture = Var(initialize=0.1, bounds=MOISTURE_RANGE)
        self.dry_ash = Var(initialize=0.05, bounds=ZERO_TO_ONE)
        self.ash_free_lhv = Var(initialize=2e7, bounds=_HEAT_RANGE, units=_J_PER_KG)
        self.dry_heat_capacity = Var(
            initialize=_TIMBER_HEAT_CAPACITY, bounds=(100.0, 5e3), units=kinds.HEAT_CAPACITY.pyomo_units
        )

    def define_state_vars(self) -> dict[str, Any]:
        names = ("mass_flow", "temperature", "pressure", "analysis", "moisture", "dry_ash", "ash_free_lhv")
        return {name: getattr(self, name) for name in (*names, "dry_heat_capacity")}

    flow = property(lambda self: self.mass_flow)
    thermal = property(lambda self: self.temperature)
    flow_enthalpy = property(lambda self: self.enthalpy)

    @property
    def fractions(self) -> dict[str, Any]:
        return dict(self.analysis.items())

    def shares(self) -> dict[str, Number]:
        return {"fuel": 1.0}

    def get_material_flow_basis(self) -> Any:
        return MaterialFlowBasis.mass

    def with_water(self, source: Any, dry_flow: Number, water_per_dry: Number) -> list[tuple[Any, Number]]:
        """The variables that make this the fuel of `source` with this dry flow and water, each with its value."""
        wet = at_least(1 + water_per_dry, 1e-3)
        same = ("pressure", "dry_ash", "ash_free_lhv", "dry_heat_capacity")
        return [
            (self.mass_flow, dry_flow * wet),
            (self.moisture, water_per_dry / wet),
            *((getattr(self, name), getattr(source, name)) for name in same),
            *((share, source.analysis[name]) for name, share in self.fractions.items()),
        ]

    def gas_yields(self) -> dict[str, Number]:
        """The mol of each gas that a kg gives when it burns completely; the O2 that it takes is negative."""
        yields = combustion_products(self._atoms)
        return yields | {"H2O": yields["H2O"] + self.moisture / GAS_MASSES["H2O"], "O2": -oxygen_for(self._atoms)}

    def element_flows(self) -> dict[str, Number]:
        water = {"H": 2 * self.moisture / GAS_MASSES["H2O"], "O": self.moisture / GAS_MASSES["H2O"]}
        return {name: si(self.mass_flow) * (atoms + water.get(name, 0)) for name, atoms in self._atoms.items()}

    def enthalpy_at(self, thermal: Number, pressure: Number) -> Number:
        return self.enthalpy / _J_PER_KG + self._heat_capacity * (thermal - si(self.temperature))

    def entropy_at(self, thermal: Number, pressure: Number) -> Number:
        water = self.moisture * (liquid_entropy(REFERENCE_TEMPERATURE) / GAS_MASSES["H2O"])
        return solid_entropy(self._atoms) + water + self._heat_capacity * log(thermal / REFERENCE_TEMPERATURE)

    def checks(self) -> list[Check]:
        shares = {name: (1 - self.dry_ash) * share for name, share in self.fractions.items()} | {"ash": self.dry_ash}
        expected = sum(heat * shares[name] for name, heat in _HHV_BY_SHARE.items())
        # The correlation knows no halogens, and nothing that is mostly ash.
        foreign = maximum(self.dry_ash - 0.6, sum(shares[name] for name in HALOGENS) - 0.1)
        agreement = (HEATING_VALUE_DOUBT * expected - abs(self.dry_hhv / _J_PER_KG - expected)) / 1e7
        heats = {"dry_hhv": (self.dry_hhv, kinds.SPECIFIC_ENERGY), "expected": (expected, kinds.SPECIFIC_ENERGY)}
        doubt = "dry_hhv is {dry_hhv}, but the analysis suggests {expected}; check the basis of the heating value"
        frost = "its moisture would be ice at {temperature}; the model takes it as liquid"
        thawed = maximum(si(self.temperature) - ZERO_CELSIUS, -self.moisture)
        return [
            Check(maximum(agreement, foreign), doubt, heats),
            Check(thawed, frost, {"temperature": (self.temperature, kinds.TEMPERATURE)}),
        ]

    def start_from(self, given: dict[str, Number]) -> None:
        for name in given.keys() & self.define_state_vars().keys():
            suggest(getattr(self, name), given[name])
        dry = 1 - now(self.moisture)
        if "dry_mass_flow" in given:
            suggest(self.mass_flow, given["dry_mass_flow"] / dry)
        if "ash" in given:
            suggest(self.dry_ash, given["ash"] / dry)

    @on_demand
    def dry_mass_flow(self) -> Number:
        return self.mass_flow * (1 - self.moisture)

    @on_demand
    def water_flow(self) -> Number:
        return self.mass_flow * self.moisture

    @on_demand
    def water_per_dry(self) -> Number:
        return self.moisture / (1 - self.moisture)

    @on_demand
    def enthalpy_per_dry(self) -> Number:
        return self.enthalpy / (1 - self.moisture)

    @on_demand
    def ash(self) -> Number:
        return self.dry_ash * (1 - self.moisture)

    @on_demand
    def ash_free_hhv(self) -> Number:
        atoms = {name: self.analysis[name] / ATOMIC_MASSES[name] for name in ("H", *HALOGENS)}
        water = combustion_products(atoms)["H2O"] * GAS_MASSES["H2O"]
        return self.ash_free_lhv + water * _LATENT_HEAT * _J_PER_KG

    @on_demand
    def dry_lhv(self) -> Number:
        return (1 - self.dry_ash) * self.ash_free_lhv

    @on_demand
    def dry_hhv(self) -> Number:
        return (1 - self.dry_ash) * self.ash_free_hhv

    @on_demand
    def lhv(self) -> Number:
        return (1 - self.moisture) * self.dry_lhv - self.moisture * _LATENT_HEAT * _J_PER_KG

    @on_demand
    def hhv(self) -> Number:
        return (1 - self.moisture) * self.dry_hhv

    @on_demand
    def oxygen_demand(self) -> Number:
        return oxygen_for(self._atoms) * NORMAL_VOLUME * _GAS_YIELD.pyomo_units

    @on_demand
    def enthalpy(self) -> Number:
        vapor = self.moisture / GAS_MASSES["H2O"] * find_species("H2O").formation_enthalpy
        sensible = self._heat_capacity * (si(self.temperature) - REFERENCE_TEMPERATURE)
        return self.lhv + (products_enthalpy(self._atoms) + vapor + sensible) * _J_PER_KG

    @property
    def _heat_capacity(self) -> Number:
        return (1 - self.moisture) * si(self.dry_heat_capacity) + self.moisture * _WATER_HEAT_CAPACITY

    @cached_property
    def _atoms(self) -> dict[str, Number]:
        """Those of the combustible matter, in mol per kg as received."""
        combustible = self.keep((1 - self.moisture) * (1 - self.dry_ash))
        return {name: self.keep(combustible * self.analysis[name] / mass) for name, mass in ATOMIC_MASSES.items()}
