"""Fits what dissociation needs to the NASA data in Cantera: its species, and the equilibrium constant of each.

It writes fluesheet/property_packages/data/flame_species.json and fluesheet/correlations/flames/data/equilibria.json.
"""

import json
from dataclasses import asdict, replace

import cantera
import numpy as np

from fluesheet.correlations.flames.equilibria import EQUILIBRIA_FILE, TEMPERATURE_RANGE, temperature_terms
from fluesheet.property_packages.compounds.species_fits import fit_mean_heat_capacity, fit_species
from fluesheet.property_packages.species import (
    FLAME_FILE,
    REFERENCE_TEMPERATURE,
    combustion_products,
    find_species,
    formula_mass,
    oxygen_for,
)

BUNDLED = ("CO", "H2", "NO", "CH4", "H2S")
STABLE = {"COS": "carbonyl sulfide", "Cl2": "chlorine", "Br2": "bromine"}
# Each radical has its name, and the bundled gas whose viscosity and conductivity it borrows.
RADICALS = {
    "OH": ("hydroxyl", "H2O"),
    "H": ("atomic hydrogen", "H2"),
    "O": ("atomic oxygen", "O2"),
    "SO": ("sulfur monoxide", "SO2"),
    "SH": ("sulfanyl", "H2S"),
    "S2": ("disulfur", "SO2"),
    "Cl": ("atomic chlorine", "HCl"),
    "Br": ("atomic bromine", "HBr"),
}
NASA = {one.name.replace("CL", "Cl"): one for one in cantera.Species.list_from_file("nasa_gas.yaml")}
NASA["graphite"] = cantera.Species.list_from_file("graphite.yaml")[0]
TEMPERATURES = np.geomspace(*TEMPERATURE_RANGE, 60)


def radical(name):
    thermo, elements, (common_name, alike) = NASA[name].thermo, dict(NASA[name].composition), RADICALS[name]
    return replace(
        find_species(alike),
        name=name,
        elements=elements,
        molar_mass=formula_mass(elements),
        formation_enthalpy=thermo.h(REFERENCE_TEMPERATURE) / 1000,
        mean_heat_capacity=fit_mean_heat_capacity(lambda temperature: thermo.cp(temperature) / 1000),
        lower_explosive_limit=None,
        aliases=(),
        cas="",
        common_name=common_name,
        antoine=None,
        standard_entropy=thermo.s(REFERENCE_TEMPERATURE) / 1000,
        is_radical=True,
    )


def gibbs(name, temperature):
    """Over RT, at 1 bar."""
    thermo = NASA[name].thermo
    standard = (thermo.h(temperature) / temperature - thermo.s(temperature)) / cantera.gas_constant
    return standard + (name != "graphite") * np.log(1e5 / thermo.reference_pressure)


def equilibrium(name):
    elements = dict(NASA[name].composition)
    sources = combustion_products(elements) | {"O2": -oxygen_for(elements)}
    sources = {source: moles for source, moles in sources.items() if moles}
    logarithms = [
        sum(moles * gibbs(source, temperature) for source, moles in sources.items()) - gibbs(name, temperature)
        for temperature in TEMPERATURES
    ]
    terms = np.array([temperature_terms(temperature) for temperature in TEMPERATURES])
    coefficients = np.linalg.lstsq(terms, logarithms, rcond=None)[0]
    print(f"{name}: ln K within {np.abs(terms @ coefficients - logarithms).max():.4f}")
    return {"sources": sources, "coefficients": [float(f"{one:.8g}") for one in coefficients]}


def main():
    species = [*map(radical, RADICALS), *(replace(fit_species(full), name=name) for name, full in STABLE.items())]
    FLAME_FILE.write_text("[\n" + ",\n".join(json.dumps(asdict(one)) for one in species) + "\n]\n")
    lines = [f'"{name}": {json.dumps(equilibrium(name))}' for name in (*BUNDLED, *RADICALS, *STABLE, "graphite")]
    EQUILIBRIA_FILE.write_text("{\n" + ",\n".join(lines) + "\n}\n")


if __name__ == "__main__":
    main()
