"""Takes the water from a cold wall downstream, until a separator drains it or a burner or a drier evaporates it."""

from typing import Any

from pyomo.environ import Constraint
from pyomo.network import Port

from fluesheet.correlations.smooth import Number, maximum
from fluesheet.property_packages.gases.wall_liquid import state_at
from fluesheet.property_packages.state import si
from fluesheet.unit_models.base import Unit
from fluesheet.unit_models.ports import FLUIDS, Inlet, Outlet, port_names

_TRACE = 1e-4
"""Less wall liquid than this share of the moles is not worth a warning."""
_REHEATING = 20.0
"""Kelvins by which a gas may be warmed, as in a fan, before it is doubtful that the liquid stays."""


def carry_downstream(port: Port) -> None:
    """From an outlet whose state has wall liquid. A unit of another library takes the stream at equilibrium."""
    for arc in port.dests(active=True):
        unit, inlet = arc.destination.parent_block(), state_at(arc.destination)
        if isinstance(unit, Unit) and not inlet.has_wall_liquid:
            same = inlet.admit_wall_liquid() == state_at(port).wall_share
            arc.expanded_block.wall_liquid_definition = Constraint(expr=same)
            _carry_through(unit, inlet)


def _carry_through(unit: Unit, inlet: Any) -> None:
    if any(isinstance(port, Inlet) and not set(port.fluids) <= set(FLUIDS) for port in unit.ports):
        return
    for port in unit.ports:
        # An outlet that names its fluid is made anew in the unit, as flue gas is.
        if not isinstance(port, Outlet) or port.fluid:
            continue
        sources = [state for name in port.sources if unit.has(name) for state in unit.states(name)]
        if not any(state is inlet for state in sources):
            continue
        outlets = unit.states(port.name)
        for name, outlet in zip(port_names(port, len(outlets)), outlets, strict=True):
            unit.advise(
                maximum(_TRACE - inlet.wall_share, si(inlet.temperature) + _REHEATING - si(outlet.temperature)),
                f"the gas is warmed to {{{name}.temperature}}, but the condensate from the wall upstream is taken to "
                "stay liquid beside it; drain that with a droplet_separator",
            )
            if not outlet.has_wall_liquid:
                # Where streams join, a loop may close, so the share there is an unknown of its own.
                role = "balance" if len(sources) > 1 else "definition"
                unit.equation(f"{name}_wall_liquid_{role}", outlet.admit_wall_liquid() == _passed_on(unit, sources))
                carry_downstream(unit.component(name))


def _passed_on(unit: Unit, sources: list[Any]) -> Number:
    if len(sources) == 1:
        return sources[0].wall_share * getattr(unit, "liquid_passed", 1.0)
    flows = [si(state.flow) + state.FLOW_GUARD for state in sources]
    return sum(flow * getattr(state, "wall_share", 0.0) for flow, state in zip(flows, sources, strict=True)) / sum(
        flows
    )
