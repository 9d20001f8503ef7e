"""Balvín's (2022) measurements as bed conditions, with gas properties from Cantera."""

import csv
from functools import cache
from pathlib import Path

import cantera

from fluesheet.correlations.beds import bed_heat_transfer, fluidization
from fluesheet.correlations.flames.radiation import black_body_coefficient

MEASUREMENTS = Path(__file__).parents[2] / "examples" / "data" / "fluid_bed_measurements.csv"

DIAMETER, DENSITY = 1.03e-3, 1500.0
# The intercept of equation 92, and the sphericity that then gives Table 7's calculated 0.347 m/s in cold air.
MINIMUM_VOIDAGE, SPHERICITY = 0.4662, 0.654
# The water film (Table 10) and the steel, per m² of outer surface.
TUBE_RESISTANCE = 8 / 6 / 10263 + 0.004 / 50 * 0.2877


def flue_gas(oxidant, dry_oxygen):
    """Normal cubic metres per kg of pellets (Tables 14-15), with the excess that the dry oxygen reading implies."""
    if oxidant == "oxygen":
        return {"CO2": 0.857, "N2": 0.002, "H2O": 0.792, "O2": 0.859 * dry_oxygen / (1 - dry_oxygen)}
    air = 4.413 * dry_oxygen / (0.21 - dry_oxygen)
    return {"CO2": 0.859, "N2": 3.513 + 0.79 * air, "AR": 0.041, "H2O": 0.864 + 0.016 * air, "O2": 0.21 * air}


@cache
def measurements():
    """Pairs of a row, by column name without the unit, and its bed conditions."""
    gas = cantera.Solution("gri30.yaml")
    pairs = []
    for cells in csv.DictReader(MEASUREMENTS.read_text(encoding="utf-8").splitlines()):
        row = {name.split(" [")[0]: cell if name == "oxidant" else float(cell) for name, cell in cells.items()}
        gas.TPX = (
            row["bed.temperature"] + 273.15,
            101325.0,
            flue_gas(row["oxidant"], row["flue.dry_mole_fraction.O2"] / 100),
        )
        archimedes = fluidization.archimedes_number(DIAMETER, DENSITY, gas.density, gas.viscosity)
        reynolds = fluidization.ergun_minimum_reynolds(archimedes, MINIMUM_VOIDAGE, SPHERICITY)
        bed = bed_heat_transfer.BedConditions(
            velocity=row["published_velocity"],
            minimum_velocity=fluidization.superficial_velocity(reynolds, DIAMETER, gas.density, gas.viscosity),
            voidage=0.4662 + 0.1285 * row["published_velocity"],
            minimum_voidage=MINIMUM_VOIDAGE,
            temperature=gas.T,
            pressure=gas.P,
            gas_density=gas.density,
            gas_viscosity=gas.viscosity,
            gas_conductivity=gas.thermal_conductivity,
            gas_heat_capacity=gas.cp_mass,
            particle_diameter=DIAMETER,
            particle_density=DENSITY,
            particle_conductivity=0.12,
            particle_heat_capacity=1260.0,
            tube_diameter=0.008,
        )
        pairs.append((row, bed))
    return pairs


def with_radiation(convection, row):
    """The whole coefficient, at the wall temperature that it brings about."""
    bed = row["bed.temperature"] + 273.15
    wall = water = (row["water.temperature"] + row["water_outlet_temperature"]) / 2 + 273.15
    emissivity = bed_heat_transfer.effective_emissivity(0.95, 0.9)
    for _ in range(10):
        total = convection + emissivity * black_body_coefficient(bed, wall)
        wall = water + (bed - water) * TUBE_RESISTANCE / (TUBE_RESISTANCE + 1 / total)
    return total


def mean_error(correlation, oxidant, column="bed.bed_coefficient"):
    """The mean absolute relative error (equation 79)."""
    errors = [
        abs(with_radiation(correlation(bed), row) / row[column] - 1)
        for row, bed in measurements()
        if row["oxidant"] == oxidant
    ]
    return sum(errors) / len(errors)
