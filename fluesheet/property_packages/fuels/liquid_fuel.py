"""Fuel oil or waste solvent, by its ultimate analysis and heating value."""

from dataclasses import replace

from idaes.core import declare_process_block_class

from fluesheet.property_packages.fuels.solid_fuel import SolidFuelPropertiesData

_DODECANE_HEAT_CAPACITY = 2212.0  # CoolProp, at 25 °C
_OWN = {
    "pressure": {"meaning": "has no effect on the flame"},
    "moisture": {"default": 0.0},
    "dry_ash": {"default": 0.0},
    "dry_heat_capacity": {"default": _DODECANE_HEAT_CAPACITY, "meaning": "dodecane's by default"},
}


@declare_process_block_class("LiquidFuelProperties")
class LiquidFuelPropertiesData(SolidFuelPropertiesData):
    """Fuel oil or waste solvent. It is written like a solid fuel, but has no water or ash unless you give them.

    The heating value is that of the liquid, so it allows for the heat that evaporates it.
    """

    QUANTITIES = tuple(replace(one, **_OWN.get(one.name, {})) for one in SolidFuelPropertiesData.QUANTITIES)  # type: ignore[arg-type]
