"""The quantities of `plant`: fuel, efficiency, power, CO2 and exergy."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any
from weakref import WeakKeyDictionary

from pyomo.core.expr import Expr_if

from fluesheet.correlations.smooth import Number, at_least, positive
from fluesheet.errors import InputError
from fluesheet.flowsheets.building.heat_terms import heat_terms
from fluesheet.flowsheets.circuits import Boundary
from fluesheet.flowsheets.heat_account import Entry, Terms, gross_surplus, heat_account, least_input, total_of
from fluesheet.measures import kinds
from fluesheet.measures.kinds import Kind
from fluesheet.measures.quantity import NON_NEGATIVE, Quantity
from fluesheet.measures.unit_text import ATMOSPHERE, ZERO_CELSIUS
from fluesheet.property_packages.species import REFERENCE_TEMPERATURE, find_species
from fluesheet.property_packages.state import si

if TYPE_CHECKING:
    from fluesheet.cases.case import Case
    from fluesheet.flowsheets.building.model import PlantModel

_WATT = kinds.POWER.pyomo_units
_HEAT_PER_WATER = Kind("energy per mass", "J/kg", "kJ/kg")
_FUEL_PER_GAS = Kind("energy per normal volume", "J/Nm3", "kWh/(1000 Nm3)")
_LEAST_HEAT, _LEAST_FLOW = 1e-3, 1e-9
"""In W, and in kg/s or Nm3/s: a ratio to less than this has no value."""


@dataclass(frozen=True)
class Total:
    """`build` takes a PlantModel and gives a plain SI number."""

    quantity: Quantity
    build: Callable[[Any], Number]
    usual: float | None = None
    """Makes it a setting, which has this value unless the case writes another."""


TOTALS: dict[str, Total] = {}


def _total(kind: Kind, meaning: str, bounds: tuple[float, float] = NON_NEGATIVE) -> Callable[[Any], Any]:
    def register(build: Callable[[Any], Number]) -> Callable[[Any], Number]:
        TOTALS[build.__name__] = Total(Quantity(build.__name__, kind, meaning, bounds), build)
        return build

    return register


def _setting(quantity: Quantity, usual: float) -> None:
    TOTALS[quantity.name] = Total(quantity, lambda plant: usual, usual)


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


@_total(
    kinds.FRACTION,
    "heat recovered over that plus the stack and heat losses; blind to unburnt fuel and quenching",
    (0.0, 1.0),
)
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


@_total(kinds.SHAFT_POWER, "shaft power of fans, pumps and compressors")
def power(plant: Any) -> Number:
    driven = [name for name, unit in plant.units.items() if unit.has("power") and not unit.has("electric_power")]
    return sum(plant.number(f"{name}.power") for name in driven)


@_total(kinds.ELECTRIC_POWER, "what turbines give, after their generators")
def generated_power(plant: "PlantModel") -> Number:
    turbines = [name for name, unit in plant.units.items() if unit.has("electric_power")]
    return sum(plant.number(f"{name}.electric_power") for name in turbines)


@_total(kinds.ELECTRIC_POWER, "`generated_power` less `power`", (-math.inf, math.inf))
def net_power(plant: "PlantModel") -> Number:
    return plant.number("plant.generated_power") - plant.number("plant.power")


@_total(kinds.POWER, "heating values, heat of feeds above 25 °C, and what heaters and heating circuits give")
def heat_input(plant: "PlantModel") -> Number:
    return total_of(_account(plant).entries, "input")


@_total(kinds.POWER, "heat that leaves the plant for a user, or that dries a solid")
def useful_heat(plant: "PlantModel") -> Number:
    return total_of(_account(plant).entries, "useful")


@_total(kinds.FRACTION, "useful heat and net work over the heat input, on lower heating values")
def thermal_efficiency(plant: "PlantModel") -> Number:
    return _efficiency(plant, "thermal_efficiency", 0.0)


@_total(kinds.FRACTION, "the same on higher heating values")
def gross_efficiency(plant: "PlantModel") -> Number:
    account = _account(plant)
    return _efficiency(plant, "gross_efficiency", gross_surplus(account.boundary, account.terms))


@_total(_HEAT_PER_WATER, "heat input per water that driers remove")
def heat_per_water(plant: "PlantModel") -> Number:
    streams, solids = plant.case.network.streams, _account(plant).boundary.solids
    signs = {name: bool(streams[name].target) - bool(streams[name].source) for name in solids}
    if not any(signs.values()):
        return _without_meaning(plant, "heat_per_water", "no drier")
    removed = sum(sign * plant.number(f"{name}.water_flow") for name, sign in signs.items() if sign)
    return _ratio(plant, "heat_per_water", plant.number("plant.heat_input"), removed, _LEAST_FLOW)


@_total(_FUEL_PER_GAS, "heat of fuels and heaters per waste gas that an oxidiser treats")
def specific_fuel(plant: "PlantModel") -> Number:
    account = _account(plant)
    if not account.boundary.treated:
        return _without_meaning(plant, "specific_fuel", "no waste gas that it burns")
    heaters = total_of([entry for entry in account.entries if entry.cause == "unit"], "input")
    treated = sum(plant.number(f"{name}.normal_flow") for name in account.boundary.treated)
    return _ratio(plant, "specific_fuel", plant.number("plant.fuel_heat") + heaters, treated, _LEAST_FLOW)


@_total(kinds.FRACTION, "heat recovered over that plus the heat lost above 25 °C, quenching included", (0.0, 1.0))
def heat_recovery(plant: "PlantModel") -> Number:
    if not plant.flue_gases:
        return _without_meaning(plant, "heat_recovery", "no flue gas")
    # What a circuit loses, as in a cooling tower, has been recovered from the gas all the same.
    process, units = plant.boundary.process, plant.case.network.units
    in_circuits = {(name,) for name, unit in units.items() if process.isdisjoint(unit.ports.values())}
    lost = sum(
        positive(entry.power)
        for entry in _account(plant).entries
        if (entry.cause == "sensible" and entry.part != "input")
        or (entry.cause in ("unit", "evaporation") and entry.part == "loss" and entry.owners not in in_circuits)
    )
    recovered = plant.number("plant.heat_recovered")
    return _ratio(plant, "heat_recovery", recovered, recovered + lost, _LEAST_HEAT)


@_total(kinds.POWER, "exergy of the process's feeds, and what circuits, heaters and net work bring")
def exergy_input(plant: "PlantModel") -> Number:
    return plant.exergy.total("input")


@_total(kinds.POWER, "net work given, and the exergy of the heat that leaves for a user")
def useful_exergy(plant: "PlantModel") -> Number:
    return plant.exergy.total("useful")


@_total(kinds.POWER, "exergy destroyed in all units")
def exergy_destruction(plant: "PlantModel") -> Number:
    return sum(map(plant.exergy.destruction, plant.case.network.units))


@_total(kinds.FRACTION, "`useful_exergy` over `exergy_input`")
def exergy_efficiency(plant: "PlantModel") -> Number:
    useful, given = (plant.number(f"plant.{name}") for name in ("useful_exergy", "exergy_input"))
    return _ratio(plant, "exergy_efficiency", useful, given, _LEAST_HEAT)


_setting(
    Quantity("dead_state_temperature", kinds.TEMPERATURE, "from which exergy counts; 25 °C unless written", (230, 330)),
    REFERENCE_TEMPERATURE,
)
_setting(
    Quantity("dead_state_pressure", kinds.PRESSURE, "the same; 101.325 kPa unless written", (4e4, 2e5)), ATMOSPHERE
)


@dataclass(frozen=True)
class _Account:
    boundary: Boundary
    terms: Terms
    entries: list[Entry]


_ACCOUNTS: "WeakKeyDictionary[PlantModel, _Account]" = WeakKeyDictionary()


def _account(plant: "PlantModel") -> _Account:
    """Built once for a model, so that its totals share their expressions."""
    if plant not in _ACCOUNTS:
        boundary, terms = plant.boundary, heat_terms(plant)
        _ACCOUNTS[plant] = _Account(boundary, terms, heat_account(boundary, terms))
    return _ACCOUNTS[plant]


def _efficiency(plant: "PlantModel", name: str, surplus: Number) -> Number:
    account = _account(plant)
    gained = plant.number("plant.useful_heat") + total_of(account.entries, "work")
    least = least_input(account.boundary, account.terms)
    return _ratio(plant, name, gained, plant.number("plant.heat_input") + surplus, least)


def _ratio(plant: "PlantModel", name: str, above: Number, below: Number, least: Number) -> Number:
    """No value if `below` is under `least`; but an equation must have one wherever the solver may go."""
    ratio = above / at_least(below, least)
    return ratio if _is_in_equations(plant.case, name) else Expr_if(below >= least, ratio, math.nan)


def _without_meaning(plant: "PlantModel", name: str, lack: str) -> float:
    if _is_in_equations(plant.case, name):
        raise InputError(f"plant.{name} cannot be specified: this plant has {lack}")
    return math.nan


def _is_in_equations(case: "Case", name: str) -> bool:
    def uses(paths: Iterable[str]) -> bool:
        return any(
            path == f"plant.{name}" or (path in case.formulas and uses(case.formulas[path].paths)) for path in paths
        )

    sides = [side for relation in case.equations.values() for side in (relation.left, relation.right)]
    return uses(case.specifications) or any(uses(side.paths) for side in sides)
