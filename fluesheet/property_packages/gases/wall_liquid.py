"""Water that has condensed on a wall, and runs beside a gas without being in equilibrium with it.

Only the streams behind a cold wall can carry any, so a state has no variable for it until `admit_wall_liquid` is
called. Until then its terms are constant zeros, which the compiler drops.
"""

from collections.abc import Callable
from functools import cached_property
from typing import Any

from pyomo.environ import Var
from pyomo.network import Port

from fluesheet.correlations.smooth import Number
from fluesheet.property_packages.state import State, States


class WallLiquidState(State):
    has_wall_liquid = False
    when_connected: Callable[[Port], None] | None = None
    """Called with the state's port as the flowsheet's arcs are expanded, when all that lies downstream is known."""

    @cached_property
    def wall_share(self) -> Number:
        """Moles of wall liquid per mole of stream."""
        return self.with_wall_liquid(lambda: self.wall_liquid, otherwise=0.0)

    def admit_wall_liquid(self) -> Var:
        """Adds the state variable `wall_liquid`, for which the caller writes an equation."""
        self.wall_liquid = Var(initialize=0.0, bounds=(0, 1), doc="moles of wall liquid per mole of stream")
        self.has_wall_liquid = True
        for term, build in self._waiting:
            term.set_value(build())
        return self.wall_liquid

    def with_wall_liquid(self, build: Callable[[], Number], otherwise: Number) -> Number:
        """A term that is `otherwise` for as long as the state admits no wall liquid."""
        if self.has_wall_liquid:
            return self.keep(build())
        term = self.keep(otherwise)
        self._waiting.append((term, build))
        return term

    @cached_property
    def _waiting(self) -> list[tuple[Any, Callable[[], Number]]]:
        return []


class WallLiquidStates(States):
    """Their ports tell the state when they are connected."""

    def build_port(self, *arguments: Any, **keys: Any) -> Any:
        port, references = super().build_port(*arguments, **keys)
        pressure = port.vars["pressure"]
        port.remove("pressure")
        port.add(pressure, "pressure", rule=_equate_and_tell)
        return port, references


def state_at(port: Port) -> Any:
    return next(iter(port.vars["pressure"].values())).parent_block()


def _equate_and_tell(port: Port, name: str, index_set: Any) -> None:
    Port.Equality(port, name, index_set)
    if tell := state_at(port).when_connected:
        tell(port)
