"""The surroundings against which exergy is counted, and the exergy of a stream.

Each element has one potential there, so the exergy that a unit destroys is the dead state's temperature times the
entropy that it generates, also where species react.
"""

from collections.abc import Callable
from typing import Any

from fluesheet.correlations.smooth import Number, at_least, log, positive
from fluesheet.measures.kinds import POWER
from fluesheet.property_packages.entropy import (
    GAS_CONSTANT,
    STANDARD_PRESSURE,
    condensation_entropy,
    entropy_terms,
    gas_entropy,
    mixing_term,
)
from fluesheet.property_packages.gases.humid_air import WATER, enthalpy_of
from fluesheet.property_packages.species import REFERENCE_TEMPERATURE, Species, find_species
from fluesheet.property_packages.steam_tables import Isobar, condensation_enthalpy, vapor_pressure
from fluesheet.property_packages.water import TABLE_ENTROPY_ZERO, TABLE_ZERO

# Standard chemical exergies in J/mol by Ahrendts (Energy 5, 1980), as ExerPy's data/Ahrendts.json has them.
_IN_THE_AIR = {"N": ("N2", 639.0), "O": ("O2", 3951.0), "C": ("CO2", 14176.0), "Ar": ("Ar", 11627.0)}
_BOUND_IN_THE_EARTH = {"S": ("SO2", 301939.0), "Cl": ("HCl", 79759.0)}
_LIQUID_WATER = 45.0


class DeadState:
    """`gas` is the plant's gas package, if it has one. All numbers are plain SI."""

    def __init__(self, temperature: Number, pressure: Number, gas: Any, keep: Callable[[Number], Number]) -> None:
        self.temperature, self.pressure, self._gas, self._keep = temperature, pressure, gas, keep
        self._compression = keep(GAS_CONSTANT * temperature * log(pressure / STANDARD_PRESSURE))
        # The Gibbs energy is at its minimum here, so an error in the enthalpy counts only by its square.
        enthalpy = 4190.0 * (temperature - 273.15)
        entropy = Isobar(pressure, keep).entropy(enthalpy) + TABLE_ENTROPY_ZERO
        self._water = keep(enthalpy + TABLE_ZERO - temperature * entropy)
        self._elements: dict[str, Number] = {}
        self._species: dict[str, tuple[Number, Number]] = {}
        self._saturated = keep(vapor_pressure(temperature) / pressure)
        latent = condensation_enthalpy(temperature) - temperature * condensation_entropy(temperature)
        self._condensation = keep(latent + self._compression)

    def exergies(self, state: Any) -> tuple[Number, Number]:
        """The whole exergy and the chemical one, per unit of the state's flow."""
        energy = (
            state.flow_enthalpy * state.flow.get_units() / POWER.pyomo_units - self.temperature * state.flow_entropy
        )
        if state.params is self._gas:
            return self._of_gas(state, energy)
        if hasattr(state, "isobar"):
            return energy - (self._water * WATER.molar_mass - _LIQUID_WATER), _LIQUID_WATER
        at_rest = self.temperature, self.pressure
        dead = self._keep(state.enthalpy_at(*at_rest) - self.temperature * state.entropy_at(*at_rest))
        if hasattr(state, "gas_yields"):
            burnt = sum(moles * self._potential(find_species(name)) for name, moles in state.gas_yields().items())
            chemical = self._keep(dead - burnt)
        elif hasattr(state.params, "species"):
            atoms = sum(share * self._of_species(name)[0] for name, share in state.fractions.items())
            dead = self._keep(dead - self.temperature * state.mixing_entropy)
            chemical = self._keep(dead - atoms)
        else:
            chemical = state.shares().get("H2O", 0.0) * (_LIQUID_WATER / WATER.molar_mass)
        return energy - dead + chemical, chemical

    def _of_gas(self, state: Any, energy: Number) -> tuple[Number, Number]:
        pairs = [(share, self._of_species(name)) for name, share in state.fractions.items()]
        chemical = sum(share * exergy for share, (_, exergy) in pairs) - self.temperature * state.mixing_entropy
        if "H2O" in state.fractions:
            water = state.fractions["H2O"]
            liquid = self._keep(positive(water - self._saturated) / at_least(1 - self._saturated, 1e-3))
            dilution = mixing_term(water - liquid) - mixing_term(1 - liquid)
            chemical += GAS_CONSTANT * self.temperature * dilution - liquid * self._condensation
        return energy - sum(share * potential for share, (potential, _) in pairs), chemical

    def _of_species(self, name: str) -> tuple[Number, Number]:
        """The potential of its atoms, and its chemical exergy as a pure gas."""
        if name not in self._species:
            species = self._gas.species[name]
            potential = self._keep(self._potential(species))
            gibbs = self._gibbs(species, self._gas.species_enthalpy(name, self.temperature))
            self._species[name] = potential, self._keep(gibbs - potential)
        return self._species[name]

    def _gibbs(self, species: Species, enthalpy: Number) -> Number:
        return enthalpy - self.temperature * gas_entropy(entropy_terms(species), self.temperature) + self._compression

    def _potential(self, species: Species) -> Number:
        return sum(count * self._element(element, species) for element, count in species.elements.items())

    def _element(self, element: str, bearer: Species) -> Number:
        """One that the table lacks is counted from its hydride if that is an acid, or else from its first bearer."""
        if element not in self._elements:
            name, exergy = (_IN_THE_AIR | _BOUND_IN_THE_EARTH).get(element, ("", 0.0))
            name = name or (f"H{element}" if element in ("F", "Br") else "")
            reference = WATER if element == "H" else find_species(name) if name else bearer
            if element == "H":
                level = self._water * WATER.molar_mass - _LIQUID_WATER
            else:
                # The air keeps its composition, and the work of separating it goes with the temperature.
                scale = self.temperature / REFERENCE_TEMPERATURE if element in _IN_THE_AIR else 1.0
                level = self._gibbs(reference, enthalpy_of(reference, self.temperature)) - exergy * scale
            self._elements[element] = 0.0  # for a bearer with two such elements
            others = {one: count for one, count in reference.elements.items() if one != element}
            rest = sum(count * self._element(one, reference) for one, count in others.items())
            self._elements[element] = self._keep((level - rest) / reference.elements[element])
        return self._elements[element]
