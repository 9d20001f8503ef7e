"""The terms of a plant's heat balance, as expressions of its Pyomo model."""

from typing import TYPE_CHECKING

from fluesheet.correlations.smooth import Number
from fluesheet.measures import kinds
from fluesheet.property_packages.fuels.fuel_analysis import FUELS
from fluesheet.property_packages.species import (
    REFERENCE_TEMPERATURE,
    combustion_products,
    find_species,
    products_enthalpy,
)
from fluesheet.property_packages.steam_tables import condensation_enthalpy

if TYPE_CHECKING:
    from fluesheet.flowsheets.building.model import PlantModel


def heat_terms(model: "PlantModel") -> dict[tuple[str, str], Number]:
    """Plain SI numbers, by a part and a name. All but `mass` are watts, counted at or from 25 °C.

    - `heat`, of each stream: what it carries, heating value included, on the basis of water vapour.
    - `latent`, of each stream: what it would take to evaporate its liquid water.
    - `mass`, `burnable`, `higher` and `vapor`, of each feed and product: its flow, its lower heating value, what the
      higher one adds to that, and what the water vapour in a gas would give by condensing.
    - `added`, of each unit: what enters it other than with a stream. `lost` is its heat loss, a part of that.
    - `drawn`, by `unit.port`: the heat that a unit takes for use from the stream at that port.
    """
    watt = kinds.POWER.pyomo_units
    terms: dict[tuple[str, str], Number] = {}
    for name in model.states:
        terms |= {(part, name): number for part, number in _stream_terms(model, name).items()}
    for name, entry in model.case.network.units.items():
        unit = model.units[name]
        terms["added", name] = unit.energy_added() / watt
        terms["lost", name] = model.number(f"{name}.heat_loss") if unit.has("heat_loss") else 0.0
        for port in (*entry.inlets, *["outlet"] * unit.BURNS):
            if (drawn := unit.heat_taken_from(port)) is not None:
                terms["drawn", f"{name}.{port}"] = drawn / watt
    return terms


def _stream_terms(model: "PlantModel", name: str) -> dict[str, Number]:
    state, stream = model.states[name], model.case.network.streams[name]
    atoms, latent_heat = state.element_flows(), condensation_enthalpy(REFERENCE_TEMPERATURE)
    has_heating_value = f"{name}.lhv" in model.case.paths
    heat = state.enthalpy_flow / kinds.POWER.pyomo_units - products_enthalpy(atoms)
    if stream.fluid in FUELS and name in model.routes.goods:
        # A fuel that is dried for sale only passes through, like any moist solid.
        heat -= model.number(f"{name}.dry_mass_flow") * model.number(f"{name}.dry_lhv")
        has_heating_value = False
    if stream.fluid == "gas":
        liquid = model.number(f"{name}.condensate") / find_species("H2O").molar_mass
    elif stream.fluid in FUELS and has_heating_value:
        liquid = 0.0  # its heating value already allows for its moisture
    elif f"{name}.water_flow" in model.case.paths:
        liquid = model.number(f"{name}.water_flow") / find_species("H2O").molar_mass
    else:
        liquid = atoms.get("H", 0.0) / 2
    terms = {"heat": heat, "latent": liquid * latent_heat}
    if stream.source and stream.target:
        return terms

    mass, water = model.number(f"{name}.mass_flow"), 0.0
    if stream.fluid == "gas" and "H2O" in state.fractions:
        water = model.number(f"{name}.molar_flow") * state.fractions["H2O"]
    return terms | {
        "mass": mass,
        "burnable": mass * model.number(f"{name}.lhv") if has_heating_value else 0.0,
        "higher": (combustion_products(atoms).get("H2O", 0.0) - water) * latent_heat if has_heating_value else 0.0,
        "vapor": (water - liquid) * latent_heat if stream.fluid == "gas" else 0.0,
    }
