"""What units, fluids and totals declare, as plain data, so that a case is checked without importing IDAES.

The declarations stand in the models. Each answer is asked of them once, and then kept in the store.
"""

from collections.abc import Callable, Collection
from dataclasses import dataclass, fields
from functools import cached_property
from typing import Any, TypeVar

from fluesheet import store
from fluesheet.gate import model_side
from fluesheet.measures.quantity import Option, Quantity
from fluesheet.property_packages import fluids
from fluesheet.property_packages.fuels import fuel_analysis
from fluesheet.property_packages.liquids.data import Liquid
from fluesheet.property_packages.liquids.fits import fit_liquid
from fluesheet.property_packages.species import Species
from fluesheet.store import plain
from fluesheet.unit_models import UNIT_TYPES
from fluesheet.unit_models import declaration as unit_model
from fluesheet.unit_models.ports import Inlet, Outlet

Answer = TypeVar("Answer")
_answers: dict[str, Any] = {}


@dataclass(frozen=True)
class UnitType:
    """It has the declarations of a `Unit`, under the same names."""

    name: str
    PORTS: tuple[Inlet | Outlet, ...]
    QUANTITIES: tuple[Quantity, ...]
    OPTIONS: tuple[Option, ...]
    STREAM_DEFAULTS: dict[str, float]
    BURNS: bool

    def quantities_for(self, written: Collection[str]) -> dict[str, Quantity]:
        names = self._telling(written)
        return dict(_answer(f"quantities {self.name} {names}", lambda: unit_model(self.name).quantities_for(names)))

    def ports_for(self, written: Collection[str]) -> list[Inlet | Outlet]:
        names = self._telling(written)
        return _answer(f"ports {self.name} {names}", lambda: unit_model(self.name).ports_for(names))

    def species_of(self, quantity: Quantity, species: dict[str, Species]) -> list[str]:
        question = f"species {self.name} {quantity.name} {[(name, one.elements) for name, one in species.items()]}"
        return _answer(question, lambda: unit_model(self.name).species_of(quantity, species))

    def model_size(self, options: dict[str, Any]) -> int:
        return _answer(f"size {self.name} {options}", lambda: unit_model(self.name).model_size(options))

    def _telling(self, written: Collection[str]) -> list[str]:
        """Those that can make a quantity or a port exist."""
        return sorted(name for name in written if "=" in name or name in self._optional)

    @cached_property
    def _optional(self) -> set[str]:
        declared: list[Inlet | Outlet | Quantity] = [*self.PORTS, *self.QUANTITIES]
        return {name for one in declared if one.only_with for name in (one.name, *one.only_with)}


@dataclass(frozen=True)
class Fluid:
    """It has the declarations of a `Package`, under the same names."""

    name: str
    QUANTITIES: tuple[Quantity, ...]
    FEED_INPUTS: tuple[tuple[str, ...], ...]
    FEED_KEYS: tuple[str, ...]
    IS_FUEL: bool
    GAS_SPECIES: tuple[str, ...]

    def read_feed(self, table: dict[str, Any], place: str) -> dict[str, float]:
        """The `fractions` of a feed that is no gas, from its table in the case."""
        return fuel_analysis.read_elements(table, place) if fuel_analysis.KEY in self.FEED_KEYS else {}

    def feed_defaults(self, table: dict[str, Any], place: str) -> dict[str, float | None]:
        """Defaults for a feed's quantities, in SI, which may follow from its table in the case."""
        defaults = {quantity.name: quantity.default for quantity in self.QUANTITIES}
        return defaults | (fuel_analysis.read_defaults(table, place) if fuel_analysis.KEY in self.FEED_KEYS else {})


def declaration(name: str) -> UnitType:
    """A user's own class is imported already, and answers for itself."""
    if not isinstance(UNIT_TYPES[name], str):
        return unit_model(name)
    return _answer(f"unit {name}", lambda: _copied(UnitType, name, unit_model(name)))


def summary(name: str) -> str:
    """The first paragraph of a unit type's description."""
    return _answer(f"summary {name}", lambda: " ".join((unit_model(name).__doc__ or "").split("\n\n")[0].split()))


def package_declaration(name: str) -> Fluid:
    return _answer(f"fluid {name}", lambda: _copied(Fluid, name, fluids.package_declaration(name)))


def liquid_named(written: str, place: str) -> Liquid:
    """Only the first run with a liquid imports CoolProp."""
    return _answer(f"liquid {written}", lambda: fit_liquid(written, place))


def totals() -> dict[str, Quantity]:
    """The quantities of `plant`."""
    return _answer("totals", lambda: {name: total.quantity for name, total in model_side().TOTALS.items()})


def settings() -> list[str]:
    """The paths of `plant` that are inputs once they are written, such as its dead state."""
    return _answer(
        "settings", lambda: [f"plant.{name}" for name, one in model_side().TOTALS.items() if one.usual is not None]
    )


def entries() -> dict[str, bytes]:
    """All that this process has asked, for a worker."""
    return {question: plain.encode(answer) for question, answer in _answers.items()}


def _copied(record: Callable[..., Answer], name: str, model: type) -> Answer:
    return record(name, *(getattr(model, one.name) for one in fields(record)[1:]))  # type: ignore[arg-type]


def _answer(question: str, ask: Callable[[], Answer]) -> Answer:
    if question not in _answers:
        kept = store.read(question)
        _answers[question] = ask() if kept is None else plain.decode(kept)
        if kept is None:
            store.write(question, plain.encode(_answers[question]))
    return _answers[question]
