"""What a plant tells the solver about its variables, from the kinds of its quantities."""

from fluesheet.cases.case import Case
from fluesheet.flowsheets.blueprint import Blueprint
from fluesheet.measures import kinds
from fluesheet.solver.search.roles import Hints

_LOADS = (kinds.POWER, kinds.PRESSURE_DIFFERENCE, kinds.CONDUCTANCE)
"""Duties and pressure drops can take a stream out of its bounds, and large exchangers tie a plant into tight loops."""
_FLOWS = (kinds.MASS_FLOW, kinds.MOLAR_FLOW, kinds.NORMAL_FLOW, kinds.DRY_NORMAL_FLOW, kinds.VOLUME_FLOW)
_AMOUNTS = (*_FLOWS, kinds.TEMPERATURE, kinds.POWER, kinds.SHAFT_POWER, kinds.ELECTRIC_POWER)
_LIVE_STEAM = {"table_enthalpy": 3.0e6, "pressure": 2e6}
"""Water whose state is left free starts cold, but may as well be this."""
_WAYS = (*_FLOWS, kinds.FRACTION, kinds.CONDUCTANCE)
_SIZES = (kinds.LENGTH, kinds.SMALL_LENGTH, kinds.AREA, kinds.VOLUME, kinds.MASS_FLOW)


def hints_for(case: Case, blueprint: Blueprint) -> Hints:
    paths, easy = case.paths, blueprint.easy
    specified = {path: blueprint.columns[path] for path in case.specifications}
    return Hints(
        firm=[column for path, column in blueprint.columns.items() if path.startswith("equations.")],
        loads=[column for path, column in easy.items() if path in paths and paths[path].kind in _LOADS],
        amounts=[column for path, column in specified.items() if paths[path].kind in _AMOUNTS],
        pinches=[column for path, column in specified.items() if paths[path].kind == kinds.TEMPERATURE_DIFFERENCE],
        pressures=[column for path, column in specified.items() if paths[path].kind == kinds.PRESSURE],
        givens=[column for path, column in easy.items() if path in paths and _is_mostly_given(case, path)],
        suited=[column for path, column in easy.items() if path in paths and _is_suited(case, path)],
        closable=[column for path, column in easy.items() if path in case.written and paths[path].kind in _WAYS],
        alternatives={
            easy[path]: value
            for name in case.feeds
            for key, value in _LIVE_STEAM.items()
            if case.network.streams[name].fluid == "water" and (path := f"{name}.{key}") in easy
        },
        eased={column: start for path, column in specified.items() if (start := paths[path].start) is not None},
        aims={easy[f"aim.{path}"]: column for path, column in specified.items() if f"aim.{path}" in easy},
    )


def _is_mostly_given(case: Case, path: str) -> bool:
    """The state of a feed, the flow of a gas, and a unit's dimensions and rated flows."""
    head, quantity = path.partition(".")[0], case.paths[path]
    if head in case.feeds:
        return quantity.kind not in _FLOWS or case.network.streams[head].fluid == "gas"
    return head in case.network.units and (quantity.whole or quantity.kind in _SIZES)


def _is_suited(case: Case, path: str) -> bool:
    head, _, name = path.partition(".")
    return head not in case.feeds and (case.paths[path].kind == kinds.CONDUCTANCE or "pressure" in name)
