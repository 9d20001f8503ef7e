"""Water with what it has washed out of a gas."""

import math
from functools import cached_property
from typing import Any

from idaes.core import Component, LiquidPhase, declare_process_block_class
from pyomo.common.config import ConfigValue
from pyomo.environ import Var, units

from fluesheet.correlations.smooth import Number, at_least
from fluesheet.errors import InputError
from fluesheet.measures import kinds
from fluesheet.measures.quantity import NON_NEGATIVE, ZERO_TO_ONE, Quantity
from fluesheet.measures.unit_text import ATMOSPHERE
from fluesheet.property_packages.entropy import (
    GAS_CONSTANT,
    condensation_entropy,
    entropy_terms,
    gas_entropy,
    mixing_term,
    standard_entropy,
)
from fluesheet.property_packages.gas import PRESSURE_RANGE, TEMPERATURE_RANGE
from fluesheet.property_packages.species import REFERENCE_TEMPERATURE
from fluesheet.property_packages.state import Package, State, States, on_demand, si
from fluesheet.property_packages.steam_tables import condensation_enthalpy

_IONS = {"HCl": (-167.2e3, 56.5), "HF": (-332.6e3, -13.8), "HBr": (-121.6e3, 82.4)}
"""Enthalpy of formation and entropy, ideal at 1 mol/kg and 25 °C: the CRC Handbook's, as `chemicals` has them."""


@declare_process_block_class("LiquorProperties")
class LiquorPropertiesData(Package):
    """What a scrubber drains: water, and the species that it has taken from the gas. It cannot be a feed.

    HCl, HF and HBr give off their heat of solution in much water. Any other species keeps the enthalpy and the
    entropy of its gas.
    """

    CONFIG = Package.CONFIG()
    CONFIG.declare("gas", ConfigValue(description="the package of the gas, whose species it shares"))

    QUANTITIES = (
        Quantity("mass_flow", kinds.MASS_FLOW, "flow", NON_NEGATIVE),
        Quantity("water_flow", kinds.MASS_FLOW, "flow of the water alone", NON_NEGATIVE),
        Quantity("temperature", kinds.TEMPERATURE, "temperature", TEMPERATURE_RANGE),
        Quantity("pressure", kinds.PRESSURE, "absolute pressure", PRESSURE_RANGE),
        Quantity("mass_fraction", kinds.MASS_FRACTION, "share by mass", ZERO_TO_ONE, per_species=True),
        Quantity("dissolved", kinds.MASS_FRACTION, "share by mass of all but the water", ZERO_TO_ONE),
        Quantity("enthalpy", kinds.SPECIFIC_ENERGY, "counted from the elements at 25 °C"),
        Quantity("entropy", kinds.ENTROPY, "absolute, as an ideal solution"),
        Quantity(
            "lhv", kinds.SPECIFIC_ENERGY, "of the combustibles in it, with nothing off for the water", NON_NEGATIVE
        ),
    )
    GAS_SPECIES = ("H2O",)

    def build(self) -> None:
        super().build()
        self._state_block_class = LiquorState  # type: ignore[name-defined]  # noqa: F821
        if self.config.gas is None:
            raise InputError("a liquor has the species of a gas: write LiquorProperties(gas=that package)")
        self.species = self.config.gas.species
        self.Liq = LiquidPhase()
        for name in self.species:
            self.add_component(name, Component())

    def species_enthalpy(self, name: str, temperature: Number) -> Number:
        """Of one species in the liquor, in plain J/mol. Water has the very value that mist has in a gas."""
        as_gas = self.config.gas.species_enthalpy(name, temperature)
        if name in _IONS:
            return as_gas + _IONS[name][0] - self.config.gas.formation_enthalpy(name)
        return as_gas - condensation_enthalpy(temperature) if name == "H2O" else as_gas

    def species_entropy(self, name: str, temperature: Number) -> Number:
        """The same in plain J/(mol K), at a mole fraction of one."""
        as_gas = gas_entropy(entropy_terms(self.species[name]), temperature)
        if name in _IONS:
            undiluted = _IONS[name][1] + 2 * GAS_CONSTANT * math.log(self.species["H2O"].molar_mass)
            return as_gas + undiluted - standard_entropy(self.species[name])
        return as_gas - condensation_entropy(temperature) if name == "H2O" else as_gas


@declare_process_block_class("LiquorState", block_class=States)
class LiquorStateData(State):
    def build(self) -> None:
        super().build()
        names = list(self.params.species)
        self.flow_mol = Var(initialize=0.0, bounds=(0, None), units=kinds.MOLAR_FLOW.pyomo_units)
        self.mole_frac_comp = Var(names, initialize={name: float(name == "H2O") for name in names}, bounds=ZERO_TO_ONE)
        self.temperature = Var(initialize=REFERENCE_TEMPERATURE, bounds=TEMPERATURE_RANGE, units=units.K)
        self.pressure = Var(initialize=ATMOSPHERE, bounds=PRESSURE_RANGE, units=units.Pa)

    def define_state_vars(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in ("flow_mol", "mole_frac_comp", "temperature", "pressure")}

    flow = property(lambda self: self.flow_mol)
    thermal = property(lambda self: self.temperature)
    flow_enthalpy = property(lambda self: self.enth_mol)

    @property
    def fractions(self) -> dict[str, Any]:
        return dict(self.mole_frac_comp.items())

    def element_flows(self) -> dict[str, Number]:
        flows: dict[str, Number] = {}
        for name, share in self.fractions.items():
            for element, count in self.params.species[name].elements.items():
                flows[element] = flows.get(element, 0.0) + count * share * si(self.flow_mol)
        return flows

    def enthalpy_at(self, thermal: Number, pressure: Number) -> Number:
        return sum(share * self.params.species_enthalpy(name, thermal) for name, share in self.fractions.items())

    def entropy_at(self, thermal: Number, pressure: Number) -> Number:
        return sum(share * self.params.species_entropy(name, thermal) for name, share in self.fractions.items())

    @property
    def mixing_entropy(self) -> Number:
        """Of an ideal solution, in which an acid is two ions."""
        return -GAS_CONSTANT * sum((1 + (name in _IONS)) * mixing_term(one) for name, one in self.fractions.items())

    @on_demand
    def lhv(self) -> Number:
        gas = self.params.config.gas
        per_mole = sum(share * gas.heating_value(name) for name, share in self.fractions.items())
        return per_mole / self.mass_per_flow * kinds.SPECIFIC_ENERGY.pyomo_units

    @on_demand
    def enth_mol(self) -> Number:
        return self.enthalpy_at(si(self.temperature), si(self.pressure)) * kinds.MOLAR_ENERGY.pyomo_units

    @on_demand
    def enthalpy(self) -> Number:
        return self.enth_mol / (self.mass_per_flow * kinds.MOLAR_MASS.pyomo_units)

    @on_demand
    def mass_flow(self) -> Number:
        return self.flow_mol * self.mass_per_flow * kinds.MOLAR_MASS.pyomo_units

    @on_demand
    def water_flow(self) -> Number:
        return self.mass_flow * self.mass_fraction["H2O"]

    @on_demand
    def mass_fraction(self) -> dict[str, Number]:
        species = self.params.species
        return {name: share * species[name].molar_mass / self.mass_per_flow for name, share in self.fractions.items()}

    @on_demand
    def dissolved(self) -> Number:
        return 1 - self.mass_fraction["H2O"]

    @cached_property
    def mass_per_flow(self) -> Number:
        species = self.params.species
        return self.keep(
            at_least(sum(share * species[name].molar_mass for name, share in self.fractions.items()), 1e-3)
        )
