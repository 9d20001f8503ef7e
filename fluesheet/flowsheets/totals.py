"""The quantities of `plant`: fuel, efficiency and CO2."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from fluesheet.correlations.smooth import Number, at_least, positive
from fluesheet.measures import kinds
from fluesheet.measures.kinds import Kind
from fluesheet.measures.quantity import NON_NEGATIVE, Quantity
from fluesheet.measures.unit_text import ZERO_CELSIUS
from fluesheet.property_packages.species import find_species
from fluesheet.property_packages.state import si

_WATT = kinds.POWER.pyomo_units


@dataclass(frozen=True)
class Total:
    """`build` takes a PlantModel and gives a plain SI number."""

    quantity: Quantity
    build: Callable[[Any], Number]


TOTALS: dict[str, Total] = {}


def _total(kind: Kind, meaning: str, bounds: tuple[float, float] = NON_NEGATIVE) -> Callable[[Any], Any]:
    def register(build: Callable[[Any], Number]) -> Callable[[Any], Number]:
        TOTALS[build.__name__] = Total(Quantity(build.__name__, kind, meaning, bounds), build)
        return build

    return register


@_total(kinds.MASS_FLOW, "flow of the feeds that are fuels")
def fuel(plant: Any) -> Number:
    return sum(plant.number(f"{name}.mass_flow") for name in plant.fuels)


@_total(kinds.POWER, "their lower heating value")
def fuel_heat(plant: Any) -> Number:
    return sum(plant.number(f"{name}.mass_flow") * plant.number(f"{name}.lhv") for name in plant.fuels)


@_total(kinds.POWER, "heat that exchangers, coolers and driers draw from flue gas", (-float("inf"), float("inf")))
def heat_recovered(plant: Any) -> Number:
    targets = [plant.case.network.streams[name].target for name in plant.flue_gases]
    duties = [plant.units[unit].heat_taken_from(port) for unit, port in filter(None, targets)]
    duties += [unit.heat_taken_from("outlet") for unit in plant.units.values() if unit.BURNS]  # tubes in a burner
    return sum(duty / _WATT for duty in duties if duty is not None)


@_total(kinds.POWER, "heat that the stacks would give if cooled to their dew point, or to 0 °C if that is higher")
def stack_loss(plant: Any) -> Number:
    total = 0.0
    for state in (plant.states[name] for name in plant.stacks):
        floor = at_least(state.saturation_temperature_at(si(state.pressure)), ZERO_CELSIUS)
        total += si(state.flow) * positive(state.dry_enthalpy_at(si(state.temperature)) - state.dry_enthalpy_at(floor))
    return total


@_total(kinds.POWER, "heat that units lose to their surroundings")
def heat_loss(plant: Any) -> Number:
    return sum(plant.number(f"{name}.heat_loss") for name, unit in plant.units.items() if unit.has("heat_loss"))


@_total(kinds.FRACTION, "heat recovered over the sum of that, the stack loss and the heat loss", (0.0, 1.0))
def efficiency(plant: Any) -> Number:
    recovered = plant.number("plant.heat_recovered")
    return recovered / at_least(recovered + plant.number("plant.stack_loss") + plant.number("plant.heat_loss"), 1e-9)


@_total(kinds.MASS_FLOW, "CO2 that leaves by the stacks, whatever its origin")
def co2(plant: Any) -> Number:
    stacks = plant.stacks if "CO2" in plant.case.species else ()
    return sum(plant.number(f"{name}.mass_flow") * plant.number(f"{name}.mass_fraction.CO2") for name in stacks)


@_total(kinds.MASS_FLOW, "CO2 from the carbon in the fuels")
def fuel_co2(plant: Any) -> Number:
    carbon = sum(plant.states[name].element_flows().get("C", 0.0) for name in plant.fuels)
    return carbon * find_species("CO2").molar_mass


@_total(kinds.SHAFT_POWER, "shaft power of fans and pumps")
def power(plant: Any) -> Number:
    return sum(plant.number(f"{name}.power") for name, unit in plant.units.items() if unit.has("power"))
