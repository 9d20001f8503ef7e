"""Fits the common species ahead of time and writes fluesheet/property_packages/data/species.json."""

import json
from dataclasses import asdict, replace

from fluesheet.property_packages.compounds.species_fits import fit_species
from fluesheet.property_packages.species import BUNDLED_FILE

# The name in results, then the name to look up, then other spellings.
SPECIES = """
N2, nitrogen | O2, oxygen | H2O, water, steam | CO2, carbon dioxide | Ar, argon | He, helium | H2, hydrogen
CO, carbon monoxide | SO2, sulfur dioxide, sulphur dioxide | H2S, hydrogen sulfide, hydrogen sulphide | NH3, ammonia
NO, nitric oxide | NO2, nitrogen dioxide | N2O, nitrous oxide | CH4, methane | C2H6, ethane | C3H8, propane
C4H10, butane, n-butane | isobutane, isobutane | C5H12, pentane, n-pentane | C6H14, hexane, n-hexane
C2H4, ethylene, ethene | C3H6, propylene, propene | C2H2, acetylene | benzene, benzene, C6H6 | toluene, toluene, C7H8
xylene, m-xylene, C8H10 | methanol, methanol, CH3OH, CH4O | ethanol, ethanol, C2H5OH | isopropanol, isopropanol
acetone, acetone | ethyl_acetate, ethyl acetate | MEK, 2-butanone, butanone, methyl ethyl ketone
HCl, hydrogen chloride | HF, hydrogen fluoride | HBr, hydrogen bromide
"""


def main():
    records = []
    for entry in SPECIES.strip().replace("\n", "|").split("|"):
        name, *spellings = (word.strip() for word in entry.split(","))
        species = fit_species(spellings[0])
        aliases = tuple(dict.fromkeys([*species.aliases, *spellings]))
        records.append(json.dumps(asdict(replace(species, name=name, aliases=aliases))))
    BUNDLED_FILE.write_text("[\n" + ",\n".join(records) + "\n]\n")


if __name__ == "__main__":
    main()
