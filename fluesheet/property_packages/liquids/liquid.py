"""A heat-transfer liquid, such as a thermal oil or glycol in water, with its mass flow and temperature as the state."""

from collections.abc import Callable
from functools import cached_property
from typing import Any

from idaes.core import Component, LiquidPhase, MaterialFlowBasis, declare_process_block_class
from pyomo.common.config import ConfigValue
from pyomo.environ import Var, units

from fluesheet.correlations.smooth import Number, blend, positive
from fluesheet.errors import InputError
from fluesheet.measures import kinds
from fluesheet.measures.quantity import NON_NEGATIVE, Quantity
from fluesheet.measures.unit_text import ATMOSPHERE
from fluesheet.property_packages.estimates import now, suggest
from fluesheet.property_packages.liquids.data import Isotherm, Liquid
from fluesheet.property_packages.liquids.fits import fit_liquid
from fluesheet.property_packages.liquids.limits import Limit, in_the_stream
from fluesheet.property_packages.state import Check, Package, State, States, Transport, Zone, on_demand, si

TEMPERATURE_RANGE = (120.0, 4000.0)
"""Far wider than any liquid's data, so that a solver can pass through; a result outside the data has a warning."""
PRESSURE_RANGE = (1e3, 1e7)
_TRICKLE = 1e-7
"""In kg/s. The temperature of a stream with less flow is of no concern."""


@declare_process_block_class("LiquidProperties")
class LiquidPropertiesData(Package):
    """A thermal oil, a brine or a molten salt, named by `liquid`. It neither boils nor freezes, but warns if it would.

    The page on [liquids](liquids.md) has the names and the limits.
    """

    CONFIG = Package.CONFIG()
    CONFIG.declare("liquid", ConfigValue(description='its name, such as "T66" or "MEG-30%", or its data'))

    QUANTITIES = (
        Quantity("mass_flow", kinds.MASS_FLOW, "flow", NON_NEGATIVE),
        Quantity("volume_flow", kinds.VOLUME_FLOW, "actual flow", NON_NEGATIVE),
        Quantity("temperature", kinds.TEMPERATURE, "temperature", TEMPERATURE_RANGE),
        Quantity("pressure", kinds.PRESSURE, "absolute pressure", PRESSURE_RANGE),
        Quantity("enthalpy", kinds.SPECIFIC_ENERGY, "counted from the liquid at 25 °C and 1 atm"),
        Quantity("entropy", kinds.ENTROPY, "counted from the liquid at 20 °C and 1 atm, as in CoolProp"),
        Quantity("density", kinds.DENSITY, "density", NON_NEGATIVE),
        Quantity("heat_capacity", kinds.HEAT_CAPACITY, "specific heat capacity", NON_NEGATIVE),
        Quantity("viscosity", kinds.VISCOSITY, "dynamic viscosity", NON_NEGATIVE),
        Quantity("conductivity", kinds.CONDUCTIVITY, "thermal conductivity", NON_NEGATIVE),
    )
    FEED_INPUTS = (("volume_flow", "mass_flow"), ("temperature",), ("pressure",))

    def build(self) -> None:
        super().build()
        self._state_block_class = LiquidState  # type: ignore[name-defined]  # noqa: F821
        given = self.config.liquid
        if not isinstance(given, str | Liquid):
            raise InputError('name the liquid, as in LiquidProperties(liquid="T66")')
        self.liquid = fit_liquid(given) if isinstance(given, str) else given
        self.Liq = LiquidPhase()
        self.carrier = Component()


@declare_process_block_class("LiquidState", block_class=States)
class LiquidStateData(State):
    FLOW_GUARD = 1e-12

    def build(self) -> None:
        super().build()
        self.mass_flow = Var(initialize=0.0, bounds=(0, None), units=kinds.MASS_FLOW.pyomo_units)
        self.temperature = Var(initialize=sum(self.liquid.span) / 2, bounds=TEMPERATURE_RANGE, units=units.K)
        self.pressure = Var(initialize=ATMOSPHERE, bounds=PRESSURE_RANGE, units=units.Pa)

    def define_state_vars(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in ("mass_flow", "temperature", "pressure")}

    flow = property(lambda self: self.mass_flow)
    thermal = property(lambda self: self.temperature)
    flow_enthalpy = property(lambda self: self.enthalpy)

    @property
    def liquid(self) -> Liquid:
        return self.params.liquid

    @property
    def rough_heat_capacity(self) -> float:
        return self.liquid.heat_capacity[0]

    @cached_property
    def isotherm(self) -> Isotherm:
        return self.liquid.at(si(self.temperature), self.keep)

    def shares(self) -> dict[str, Number]:
        return {"carrier": 1.0}

    def element_flows(self) -> dict[str, Number]:
        """It never reacts, so its atoms are not followed."""
        return {}

    def get_material_flow_basis(self) -> Any:
        return MaterialFlowBasis.mass

    def enthalpy_at(self, thermal: Number, pressure: Number) -> Number:
        return self.liquid.at(thermal, self.keep).enthalpy(pressure)

    def entropy_at(self, thermal: Number, pressure: Number) -> Number:
        return self.liquid.at(thermal, self.keep).entropy(pressure)

    def transport_at(self, temperature: Number, pressure: Number) -> Transport:
        there = self.liquid.at(temperature, self.keep)
        return Transport(
            density=there.density * kinds.DENSITY.pyomo_units,
            viscosity=there.viscosity * kinds.VISCOSITY.pyomo_units,
            conductivity=there.conductivity * kinds.CONDUCTIVITY.pyomo_units,
            heat_capacity=there.heat_capacity * kinds.HEAT_CAPACITY.pyomo_units,
        )

    def heating_zones(self, outlet: Any, heated: Number, steps: int, keep: Callable[[Number], Number]) -> list[Zone]:
        """The way from the cooler to the warmer of this state and `outlet`, at their mean pressure."""
        ends = si(self.temperature), si(outlet.temperature)
        cooler, warmer = keep(blend(*ends[::-1], heated)), keep(blend(*ends, heated))
        points = [cooler, *(keep(blend(cooler, warmer, step / steps)) for step in range(1, steps)), warmer]
        pressure = keep((si(self.pressure) + si(outlet.pressure)) / 2)
        return [Zone([keep(self.enthalpy_at(point, pressure)) for point in points], points)]

    def checks(self) -> list[Check]:
        return self.while_flowing(in_the_stream(self.liquid, si(self.temperature), si(self.pressure)))

    def while_flowing(self, limits: list[Limit]) -> list[Check]:
        flowing = self.keep(positive(si(self.mass_flow) - _TRICKLE) / (si(self.mass_flow) + _TRICKLE))
        return [Check(flowing * one.margin, one.message, one.values, is_range=True) for one in limits]

    def start_from(self, given: dict[str, Number]) -> None:
        suggest(self.pressure, given.get("pressure", self.pressure))
        suggest(self.temperature, given.get("temperature", self.temperature))
        by_volume = given.get("volume_flow", 0.0) * self.liquid.at(now(self.temperature)).density
        suggest(self.mass_flow, given.get("mass_flow", by_volume))

    @on_demand
    def enthalpy(self) -> Number:
        return self.isotherm.enthalpy(si(self.pressure)) * kinds.SPECIFIC_ENERGY.pyomo_units

    @on_demand
    def unmixed_entropy(self) -> Number:
        return self.isotherm.entropy(si(self.pressure))

    @on_demand
    def volume_flow(self) -> Number:
        return self.mass_flow / self.density

    @on_demand
    def density(self) -> Number:
        return self.isotherm.density * kinds.DENSITY.pyomo_units

    @on_demand
    def heat_capacity(self) -> Number:
        return self.isotherm.heat_capacity * kinds.HEAT_CAPACITY.pyomo_units

    @on_demand
    def viscosity(self) -> Number:
        return self.isotherm.viscosity * kinds.VISCOSITY.pyomo_units

    @on_demand
    def conductivity(self) -> Number:
        return self.isotherm.conductivity * kinds.CONDUCTIVITY.pyomo_units
