"""An ideal gas mixture whose water condenses at its dew point and travels on as mist.

Water that has condensed on a cold wall is the exception: it runs beside a gas that need not be saturated.
"""

from idaes.core import Component, VaporPhase, declare_process_block_class
from pyomo.common.config import ConfigValue
from pyomo.environ import Var

from fluesheet.correlations.smooth import Number, at_least, polynomial
from fluesheet.measures import kinds
from fluesheet.measures.quantity import NON_NEGATIVE, ZERO_TO_ONE, Quantity
from fluesheet.property_packages.gases.gas_state import (  # type: ignore[attr-defined]
    NORMAL_VOLUME,
    PRESSURE_RANGE,
    TEMPERATURE_RANGE,
    GasState,
    GasStateData,
)
from fluesheet.property_packages.species import (
    REFERENCE_TEMPERATURE,
    Species,
    find_species,
    products_enthalpy,
    temperature_coordinate,
)
from fluesheet.property_packages.state import Package, si

__all__ = [
    "NORMAL_VOLUME",
    "PRESSURE_RANGE",
    "TEMPERATURE_RANGE",
    "GasProperties",  # noqa: F822  (IDAES makes this class)
    "GasPropertiesData",
    "GasState",
    "GasStateData",
]

_HUMIDITY = kinds.Kind("mass ratio", "", "kg/kg", basis="mass", counts=("dry",))
_FLOWS = ("mass_flow", "normal_flow", "dry_normal_flow", "volume_flow", "molar_flow")
_REFERRED = ("reference_oxygen",)
_CONCENTRATION, _DRY_SHARE = kinds.CONCENTRATION, kinds.DRY_MOLE_FRACTION


@declare_process_block_class("GasProperties")
class GasPropertiesData(Package):
    """`GasProperties(species=["N2", "O2", "toluene"])`; an entry may also be a `Species`."""

    CONFIG = Package.CONFIG()
    CONFIG.declare("species", ConfigValue(default=("N2", "O2", "H2O", "CO2", "Ar"), domain=tuple))

    QUANTITIES = (
        Quantity("mass_flow", kinds.MASS_FLOW, "flow, condensate included", NON_NEGATIVE),
        Quantity("molar_flow", kinds.MOLAR_FLOW, "flow in moles", NON_NEGATIVE),
        Quantity("normal_flow", kinds.NORMAL_FLOW, "flow at 0 °C and 101.325 kPa, wet", NON_NEGATIVE),
        Quantity("dry_normal_flow", kinds.DRY_NORMAL_FLOW, "the same without the water", NON_NEGATIVE),
        Quantity("volume_flow", kinds.VOLUME_FLOW, "actual flow of the gas phase", NON_NEGATIVE),
        Quantity("temperature", kinds.TEMPERATURE, "temperature", TEMPERATURE_RANGE),
        Quantity("pressure", kinds.PRESSURE, "absolute pressure", PRESSURE_RANGE),
        Quantity(
            "mole_fraction", kinds.MOLE_FRACTION, "share by mole, condensate included", ZERO_TO_ONE, per_species=True
        ),
        Quantity(
            "mass_fraction", kinds.MASS_FRACTION, "share by mass, condensate included", ZERO_TO_ONE, per_species=True
        ),
        Quantity("dry_mole_fraction", _DRY_SHARE, "share by mole of the dry gas", ZERO_TO_ONE, per_species=True),
        Quantity("concentration", _CONCENTRATION, "mass per normal volume of dry gas", NON_NEGATIVE, per_species=True),
        Quantity("reference_oxygen", _DRY_SHARE, "dry O2 for `emission`", (0.0, 0.2), guess=0.11, only_with=_REFERRED),
        Quantity("air_oxygen", _DRY_SHARE, "21 % if not written", (0.205, 0.21), guess=0.21, only_with=("air_oxygen",)),
        Quantity("oxygen_correction", kinds.NUMBER, "(air − reference O2) / (air − dry O2)", only_with=_REFERRED),
        Quantity(
            "emission", _CONCENTRATION, "`concentration` × that", NON_NEGATIVE, per_species=True, only_with=_REFERRED
        ),
        Quantity("lel_fraction", kinds.FRACTION, "of the lower explosive limit, by Le Chatelier's rule", NON_NEGATIVE),
        Quantity("dew_point", kinds.TEMPERATURE, "of the vapour, over liquid water; -73 °C if dry", (200.0, 600.0)),
        Quantity("condensate", kinds.MASS_FLOW, "liquid water that the stream carries", NON_NEGATIVE),
        Quantity("humidity", _HUMIDITY, "water vapour per dry gas", NON_NEGATIVE),
        Quantity("relative_humidity", kinds.FRACTION, "vapour pressure over that at saturation", ZERO_TO_ONE),
        Quantity("enthalpy", kinds.SPECIFIC_ENERGY, "counted from the elements at 25 °C"),
        Quantity("entropy", kinds.ENTROPY, "absolute, with that of mixing"),
        Quantity("lhv", kinds.SPECIFIC_ENERGY, "lower heating value at 25 °C", NON_NEGATIVE),
        Quantity("normal_lhv", kinds.NORMAL_ENERGY, "the same per normal cubic metre", NON_NEGATIVE),
        Quantity("hhv", kinds.SPECIFIC_ENERGY, "`lhv` and the latent heat of the water that forms", NON_NEGATIVE),
        Quantity("molar_mass", kinds.MOLAR_MASS, "mean molar mass", NON_NEGATIVE),
        Quantity("density", kinds.DENSITY, "mass per volume, mist included", NON_NEGATIVE),
        Quantity("heat_capacity", kinds.HEAT_CAPACITY, "at constant pressure, without latent heat", NON_NEGATIVE),
        Quantity("viscosity", kinds.VISCOSITY, "dynamic viscosity", NON_NEGATIVE),
        Quantity("conductivity", kinds.CONDUCTIVITY, "thermal conductivity", NON_NEGATIVE),
    )
    FEED_INPUTS = (_FLOWS, ("temperature",), ("pressure",))
    FEED_KEYS = ("composition", "mass_composition")
    SPECIFIED_THROUGH = {
        "relative_humidity": "saturation_ratio",
        "humidity": "written_humidity",
        "dew_point": "written_dew_point",
    }

    def build(self) -> None:
        super().build()
        self._state_block_class = GasState
        found = [entry if isinstance(entry, Species) else find_species(entry) for entry in self.config.species]
        self.species = {species.name: species for species in found}
        self.Vap = VaporPhase()
        for name in self.species:
            self.add_component(name, Component())
        # A variable, so that a pseudo-compound's heating value can be solved for or fitted.
        pseudo = {one.name: one.heating_value / one.molar_mass for one in found if one.is_pseudo}
        self.lhv = Var(list(pseudo), initialize=pseudo, bounds=(0, None), units=kinds.SPECIFIC_ENERGY.pyomo_units)
        self.lhv.fix()

    def heating_value(self, name: str) -> Number:
        """In plain J/mol."""
        species = self.species[name]
        return si(self.lhv[name]) * species.molar_mass if species.is_pseudo else species.heating_value

    def formation_enthalpy(self, name: str) -> Number:
        """In plain J/mol."""
        species = self.species[name]
        if species.is_pseudo:
            return products_enthalpy(species.elements) + self.heating_value(name)
        return species.formation_enthalpy

    def species_enthalpy(self, name: str, temperature: Number) -> Number:
        """Of one species as a gas, in plain J/mol at a plain temperature."""
        mean = polynomial(self.species[name].mean_heat_capacity, temperature_coordinate(at_least(temperature, 100.0)))
        return self.formation_enthalpy(name) + (temperature - REFERENCE_TEMPERATURE) * mean
