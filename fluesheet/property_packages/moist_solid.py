"""An inert granular solid and the liquid water that it holds, on the same enthalpy basis as the gas."""

from typing import Any

from idaes.core import Component, MaterialFlowBasis, SolidPhase, declare_process_block_class
from pyomo.environ import Var, units

from fluesheet.correlations.smooth import (
    Number,
    at_most,
    log,
)
from fluesheet.measures import kinds
from fluesheet.measures.quantity import NON_NEGATIVE, Quantity
from fluesheet.measures.unit_text import ATMOSPHERE, ZERO_CELSIUS
from fluesheet.property_packages.entropy import liquid_entropy
from fluesheet.property_packages.estimates import now, suggest
from fluesheet.property_packages.gas import PRESSURE_RANGE
from fluesheet.property_packages.gases.humid_air import (
    DRY_AIR,
    DRY_AIR_MASS,
    MOISTURE,
    WATER,
    gas_enthalpy,
    liquid_enthalpy,
)
from fluesheet.property_packages.species import REFERENCE_TEMPERATURE
from fluesheet.property_packages.state import Check, Package, State, States, on_demand, si
from fluesheet.property_packages.steam_tables import boiling_point

__all__ = ["DRY_AIR", "DRY_AIR_MASS", "MOISTURE", "MOISTURE_RANGE", "WATER", "gas_enthalpy", "liquid_enthalpy"]

MOISTURE_RANGE = (0.0, 20.0)
TEMPERATURE_RANGE = (200.0, 4000.0)
HEAT_CAPACITY_RANGE = (100.0, 1e4)
_TRACE_OF_WATER = 0.01


@declare_process_block_class("MoistSolidProperties")
class MoistSolidPropertiesData(Package):
    """A solid of constant heat capacity with liquid water in it. Heats of sorption and of freezing are left out."""

    QUANTITIES = (
        Quantity("mass_flow", kinds.MASS_FLOW, "flow, water included", NON_NEGATIVE),
        Quantity("dry_mass_flow", kinds.MASS_FLOW, "flow of the solid alone", NON_NEGATIVE),
        Quantity("water_flow", kinds.MASS_FLOW, "flow of the water in it", NON_NEGATIVE),
        Quantity("moisture", MOISTURE, "water per dry solid", MOISTURE_RANGE),
        Quantity("wet_moisture", kinds.FRACTION, "water per wet solid", (0.0, 0.95)),
        Quantity("temperature", kinds.TEMPERATURE, "temperature", TEMPERATURE_RANGE),
        Quantity("pressure", kinds.PRESSURE, "absolute pressure around it", PRESSURE_RANGE, default=ATMOSPHERE),
        Quantity("dry_heat_capacity", kinds.HEAT_CAPACITY, "of the solid alone", HEAT_CAPACITY_RANGE),
        Quantity("enthalpy", kinds.SPECIFIC_ENERGY, "per wet solid; from the dry solid and the elements at 25 °C"),
        Quantity("entropy", kinds.ENTROPY, "per wet solid; absolute for the water, and from 25 °C for the solid"),
    )
    FEED_INPUTS = (
        ("dry_mass_flow", "mass_flow"),
        ("wet_moisture", "moisture"),
        ("temperature",),
        ("pressure",),
        ("dry_heat_capacity",),
    )
    GAS_SPECIES = ("H2O", "N2", "O2")
    """The water, and the air of the room that cools a drier's walls."""

    def build(self) -> None:
        super().build()
        self._state_block_class = MoistSolidState  # type: ignore[name-defined]  # noqa: F821
        self.Sol = SolidPhase()
        self.solid = Component()
        self.H2O = Component()


@declare_process_block_class("MoistSolidState", block_class=States)
class MoistSolidStateData(State):
    """The flow is that of the dry solid, which no drier changes."""

    FLOW_GUARD = 1e-12

    def build(self) -> None:
        super().build()
        self.dry_mass_flow = Var(initialize=0.0, bounds=(0, None), units=kinds.MASS_FLOW.pyomo_units)
        self.moisture = Var(initialize=0.05, bounds=MOISTURE_RANGE)
        self.temperature = Var(initialize=REFERENCE_TEMPERATURE, bounds=TEMPERATURE_RANGE, units=units.K)
        self.pressure = Var(initialize=ATMOSPHERE, bounds=PRESSURE_RANGE, units=units.Pa)
        self.dry_heat_capacity = Var(initialize=1e3, bounds=HEAT_CAPACITY_RANGE, units=kinds.HEAT_CAPACITY.pyomo_units)

    def define_state_vars(self) -> dict[str, Any]:
        names = ("dry_mass_flow", "moisture", "temperature", "pressure", "dry_heat_capacity")
        return {name: getattr(self, name) for name in names}

    flow = property(lambda self: self.dry_mass_flow)
    thermal = property(lambda self: self.temperature)
    mass_per_flow = property(lambda self: 1 + self.moisture)
    water_per_dry = property(lambda self: self.moisture)
    enthalpy_per_dry = property(lambda self: self.flow_enthalpy)

    def with_water(self, source: Any, dry_flow: Number, water_per_dry: Number) -> list[tuple[Any, Number]]:
        """The variables that make this the solid of `source` with this dry flow and water, each with its value."""
        same = [(getattr(self, name), getattr(source, name)) for name in ("pressure", "dry_heat_capacity")]
        return [(self.dry_mass_flow, dry_flow), *same, (self.moisture, water_per_dry)]

    def shares(self) -> dict[str, Number]:
        return {"solid": 1.0, "H2O": self.moisture}

    def get_material_flow_basis(self) -> Any:
        return MaterialFlowBasis.mass

    def element_flows(self) -> dict[str, Number]:
        """The dry solid is balanced as if it were an element, in kg/s."""
        water = si(self.dry_mass_flow) * self.moisture / WATER.molar_mass
        return {"H": 2 * water, "O": water, "solid": si(self.dry_mass_flow)}

    def enthalpy_at(self, thermal: Number, pressure: Number) -> Number:
        return si(self.dry_heat_capacity) * (thermal - REFERENCE_TEMPERATURE) + self.moisture * liquid_enthalpy(thermal)

    def entropy_at(self, thermal: Number, pressure: Number) -> Number:
        water = self.moisture * liquid_entropy(thermal) / WATER.molar_mass
        return si(self.dry_heat_capacity) * log(thermal / REFERENCE_TEMPERATURE) + water

    def checks(self) -> list[Check]:
        frost = at_most(ZERO_CELSIUS - si(self.temperature), self.moisture)
        boiling = at_most(si(self.temperature) - boiling_point(si(self.pressure)), self.moisture - _TRACE_OF_WATER)
        shown = {"temperature": (self.temperature, kinds.TEMPERATURE), "moisture": (self.moisture, MOISTURE)}
        return [
            Check(-frost, "its water would be frozen at {temperature}; the model takes it as liquid", shown),
            Check(-boiling, "free water boils off at {temperature}, so its {moisture} would have to be bound", shown),
        ]

    def start_from(self, given: dict[str, Number]) -> None:
        for name in ("moisture", "temperature", "pressure", "dry_heat_capacity"):
            suggest(getattr(self, name), given.get(name, getattr(self, name)))
        if "wet_moisture" in given:
            suggest(self.moisture, given["wet_moisture"] / (1 - given["wet_moisture"]))
        suggest(self.dry_mass_flow, given.get("dry_mass_flow", given.get("mass_flow", 0.0) / now(1 + self.moisture)))

    @on_demand
    def flow_enthalpy(self) -> Number:
        return self.enthalpy_at(si(self.temperature), si(self.pressure)) * kinds.SPECIFIC_ENERGY.pyomo_units

    @on_demand
    def enthalpy(self) -> Number:
        return self.flow_enthalpy / (1 + self.moisture)

    @on_demand
    def mass_flow(self) -> Number:
        return self.dry_mass_flow * (1 + self.moisture)

    @on_demand
    def water_flow(self) -> Number:
        return self.dry_mass_flow * self.moisture

    @on_demand
    def wet_moisture(self) -> Number:
        return self.moisture / (1 + self.moisture)
