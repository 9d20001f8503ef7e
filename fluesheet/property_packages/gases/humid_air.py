"""Air and water as driers count them."""

from fluesheet.correlations.smooth import Number, at_least, polynomial
from fluesheet.measures import kinds
from fluesheet.property_packages.species import REFERENCE_TEMPERATURE, Species, find_species, temperature_coordinate
from fluesheet.property_packages.steam_tables import condensation_enthalpy

WATER = find_species("H2O")
DRY_AIR = {"N2": 0.781, "O2": 0.21, "Ar": 0.009}
DRY_AIR_MASS = sum(share * find_species(name).molar_mass for name, share in DRY_AIR.items())
MOISTURE = kinds.Kind("mass ratio", "", "kg/kg")


def gas_enthalpy(name: str, temperature: Number) -> Number:
    """Of a bundled species, in plain J/mol counted from the elements."""
    return enthalpy_of(find_species(name), temperature)


def enthalpy_of(species: Species, temperature: Number) -> Number:
    mean = polynomial(species.mean_heat_capacity, temperature_coordinate(at_least(temperature, 100.0)))
    return species.formation_enthalpy + (temperature - REFERENCE_TEMPERATURE) * mean


def liquid_enthalpy(temperature: Number) -> Number:
    """Of water, in plain J/kg counted from the elements: the very value that mist has in a gas."""
    return (gas_enthalpy("H2O", temperature) - condensation_enthalpy(temperature)) / WATER.molar_mass
