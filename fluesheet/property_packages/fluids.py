"""The `fluid` of a stream in a case file, and its property package."""

from importlib import import_module
from typing import Any

FLUIDS = {
    "gas": "GasProperties",
    "water": "WaterProperties",
    "liquid": "LiquidProperties",
    "moist_solid": "MoistSolidProperties",
    "solid_fuel": "SolidFuelProperties",
    "liquid_fuel": "LiquidFuelProperties",
    "liquor": "LiquorProperties",
}
"""Each class is in the module that is named after its fluid."""
_FOLDERS = {"liquid": "liquids.", "liquor": "liquids.", "solid_fuel": "fuels.", "liquid_fuel": "fuels."}


def package_class(fluid: str) -> Any:
    return getattr(import_module(f"{__package__}.{_FOLDERS.get(fluid, '')}{fluid}"), FLUIDS[fluid])


def package_declaration(fluid: str) -> Any:
    """The `Package` subclass that declares what streams of this fluid report."""
    return package_class(fluid)._ComponentDataClass
