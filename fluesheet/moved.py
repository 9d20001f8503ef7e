"""Keeps the import paths of earlier releases working: each gives the very module at its present place."""

import sys
from collections.abc import Callable
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec
from types import ModuleType

_MOVES = (
    ("correlations", "correlations.convection", "annulus channels corrugated_plates finned_tubes flat_plate"),
    ("correlations", "correlations.convection", "free_convection helical_channels inserts tube_banks"),
    ("correlations", "correlations.beds", "bed_heat_transfer drying fluidization packed_beds particle_sizes"),
    ("correlations", "correlations.flames", "acid_dew_points dissociation equilibria exchange_areas radiation"),
    ("correlations", "correlations.flames", "thermal_no"),
    ("property_packages", "property_packages.gases", "gas_checks gas_state humid_air wall_liquid"),
    ("property_packages", "property_packages.fuels", "fuel_analysis liquid_fuel solid_fuel"),
    ("property_packages", "property_packages.liquids", "liquid liquor"),
    ("property_packages", "property_packages.compounds", "species_fits"),
    ("unit_models", "unit_models.piping", "mixer splitter duct droplet_separator"),
    ("unit_models", "unit_models.machines", "fan pump"),
    ("unit_models", "unit_models.exchangers", "exchanger heating_curve heat_exchanger evaporator superheater heater"),
    ("unit_models", "unit_models.exchangers", "off_design"),
    ("unit_models", "unit_models.exchangers.rated", "wall_exchanger passage convection plate_exchanger tube_bank"),
    ("unit_models", "unit_models.exchangers.rated", "tube_side helical_exchanger regenerator solid_material"),
    ("unit_models", "unit_models.burners", "combustor zonal_chamber zone_radiation annular_interspace"),
    ("unit_models", "unit_models.burners", "catalytic_reactor catalyst_bed kinetics fluid_bed_combustor"),
    ("unit_models", "unit_models.burners", "immersed_tubes"),
    ("unit_models", "unit_models.driers", "drier belt_drier fluid_bed_drier"),
    ("solver", "solver.compile", "substitution translation system"),
    ("solver", "solver.kernel", "derivatives newton"),
    ("solver", "solver.search", "cold_start initialization problem structure"),
    ("flowsheets", "flowsheets.building", "model totals feed_guesses"),
    ("flowsheets", "cases", "case documents expressions network mixtures economics"),
    ("flowsheets", "economics", "costing finance baseline utilities"),
    ("reporting", "reporting.views", "comparison_tables display energy optimum_tables order outline result_tables"),
    ("reporting", "reporting.views", "study_tables tables"),
    ("reporting", "reporting.drawings", "charts comparison_plots diagram front_plot heat_diagram mollier sankey"),
    ("reporting", "reporting.drawings", "study_plots style svg pinch_views layout"),
    ("reporting", "reporting.writers", "destinations page report text workbook contents sweep_contents"),
    ("reporting.layout", "reporting.drawings.layout", "drawing placement routing sketch symbols"),
)
"""The released package, the present one, and the modules that went from one to the other."""
MOVED = {f"fluesheet.{old}.{name}": f"fluesheet.{new}.{name}" for old, new, names in _MOVES for name in names.split()}
_MOVED_NAMES = {
    "tables.cells": {"read_time": "tables.times"},
    "flowsheets.building.feed_guesses": {"rough_mass_flow": "cases.routes"},
}


def forwarder(module: str) -> Callable[[str], object]:
    """A `__getattr__` for a module from which single names have moved on."""
    homes = _MOVED_NAMES[module.removeprefix("fluesheet.")]

    def find(name: str) -> object:
        if name not in homes:
            raise AttributeError(f"module '{module}' has no attribute '{name}'")
        return getattr(import_module(f"fluesheet.{homes[name]}"), name)

    return find


class _Aliases(MetaPathFinder, Loader):
    def find_spec(self, fullname: str, path: object = None, target: object = None) -> ModuleSpec | None:
        return ModuleSpec(fullname, self) if fullname in MOVED else None

    def exec_module(self, module: ModuleType) -> None:
        sys.modules[module.__name__] = import_module(MOVED[module.__name__])


def install() -> None:
    # First in line, or a module of a moved package would be loaded a second time under its old name.
    sys.meta_path.insert(0, _Aliases())
