"""The units of a case and the streams between them: what connects where, with which fluid, in what order."""

import math
import re
from collections.abc import Collection, Iterable
from dataclasses import dataclass, field
from typing import Any

from fluesheet import limits
from fluesheet.cases.catalogue import declaration
from fluesheet.cases.closed_circuits import ClosedCircuit, closed_circuits
from fluesheet.cases.documents import OPTIONAL_NAMES, SECTIONS, Document
from fluesheet.cases.liquids import liquids_of, with_implied_fluids
from fluesheet.cases.permit.figures import UNIT_KEYS
from fluesheet.cases.second_law import DESTRUCTION
from fluesheet.errors import InputError, unknown_name
from fluesheet.measures.quantity import Option, Quantity
from fluesheet.property_packages.fluids import FLUIDS
from fluesheet.property_packages.fuels.fuel_analysis import WITH_ASH, has_ash
from fluesheet.unit_models import UNIT_TYPES
from fluesheet.unit_models.ports import Inlet, Outlet, port_names


@dataclass
class UnitEntry:
    name: str
    type: str
    options: dict[str, Any]
    using: tuple[str, ...]
    quantities: dict[str, Quantity]
    ports: dict[str, str] = field(default_factory=dict)
    """The stream at each IDAES port."""
    inlets: dict[str, str] = field(default_factory=dict)
    """The same, for inlets only."""


@dataclass
class StreamEntry:
    """`source` and `target` are a unit and its port; a feed has no source and a product no target."""

    name: str
    fluid: str = ""
    source: tuple[str, str] | None = None
    target: tuple[str, str] | None = None
    upstream: list[str] = field(default_factory=list)
    """The streams whose matter it carries on."""
    accepted: tuple[str, ...] = ()

    @property
    def usual_fluid(self) -> str:
        """That of a feed whose table names none."""
        return self.accepted[0] if self.accepted and "gas" not in self.accepted else "gas"


class Network:
    def __init__(self, document: Document) -> None:
        tables = with_implied_fluids(document.get("streams", {}))
        limits.check_count("units", len(document.get("units", {})), limits.UNITS, "units")
        self.units: dict[str, UnitEntry] = {}
        self.streams: dict[str, StreamEntry] = {}
        self._add_units(document, set())
        # Whether a unit has a port for ash depends on its feeds, which only the connections tell.
        if with_ash := self._units_reached_by([name for name, table in tables.items() if has_ash(table)]):
            self._add_units(document, with_ash)
        if not self.streams:
            raise InputError("the case has no streams; `fluesheet new waste-gas-plant my.toml` gives an example")
        others = [name for section in ("quantities", "species", "controls") for name in document.get(section, {})]
        _check_names([*self.streams, *self.units, *others], document)
        self._check_ends(tables)
        self.circuits: dict[str, ClosedCircuit] = {}
        """The closed ones, by the stream at which each is cut."""
        self.circuits = {one.cut: one for one in closed_circuits(self, tables)}
        self._assign_fluids(tables)
        self.liquids = liquids_of(self, tables)
        """What each stream carries whose fluid is "liquid"."""

    @property
    def feeds(self) -> list[StreamEntry]:
        return [stream for stream in self.streams.values() if stream.source is None]

    def check_size(self, species: int) -> None:
        """Memory grows with the variables of all units together, and those grow with the species."""
        sizes = {
            name: declaration(unit.type).model_size(unit.options) * (20 + species) / 25
            + len(unit.ports) * (8 + 4 * species)
            for name, unit in self.units.items()
        }
        needed, most = limits.BYTES_TO_A_VARIABLE * sum(sizes.values()) / 1e9, limits.model_gigabytes()
        if needed > most:
            raise InputError(
                f"the case is too large as a whole: building it would take about {needed:.1f} GB of memory, and the "
                f"limit is {most:g} GB. Use fewer segments, as in {max(sizes, key=sizes.__getitem__)}, or fewer units; "
                f"on a machine with more memory, set FLUESHEET_MEMORY={math.ceil(needed)}"
            )

    def downstream_of(self, names: Iterable[str]) -> set[str]:
        """These streams, and all that their matter goes on into."""
        following = self._following_streams()
        return set(_depth_first(names, following)[0])

    def unit_order(self, feeds: list[str]) -> list[str]:
        """Upstream units first, as far as loops allow. Loops are opened where the first of `feeds` comes round."""
        following = {
            name: self._targets_of(unit.ports[port] for port in unit.ports if port not in unit.inlets)
            for name, unit in self.units.items()
        }
        return _depth_first(self._targets_of(feeds), following)[0]

    def stream_order(self, feeds: list[str]) -> tuple[list[str], set[str]]:
        """The same for streams, and those that close a recycle."""
        return _depth_first(feeds, self._following_streams(cuts=self.circuits))

    def recycles_from(self, name: str) -> set[str]:
        """The recycles that remain if a closed circuit is cut at this stream."""
        return _depth_first([name], self._following_streams(cuts=[name]))[1]

    def _targets_of(self, names: Iterable[str]) -> list[str]:
        return [target[0] for name in names if (target := self.streams[name].target)]

    def _following_streams(self, cuts: Collection[str] = ()) -> dict[str, list[str]]:
        following: dict[str, list[str]] = {name: [] for name in self.streams}
        for name in sorted(self.streams.keys() - {*cuts}):
            for upstream in self.streams[name].upstream:
                following[upstream].append(name)
        return following

    def _units_reached_by(self, feeds: list[str]) -> set[str]:
        """Those that these feeds enter, as they are or after units that pass their fluid on."""
        following = {
            name: [other for other in others if not self.streams[other].fluid]
            for name, others in (self._following_streams() if feeds else {}).items()
        }
        return set(self._targets_of(_depth_first(feeds, following)[0]))

    def _add_units(self, document: Document, with_ash: set[str]) -> None:
        self.units, self.streams = {}, {name: StreamEntry(name) for name in document.get("streams", {})}
        for name, table in document.get("units", {}).items():
            self._add_unit(name, table, [WITH_ASH] * (name in with_ash))

    def _add_unit(self, name: str, table: dict[str, Any], implied: list[str]) -> None:
        place = f"units.{name}"
        if "type" not in table:
            raise InputError(f"{place}: give its type, one of {', '.join(UNIT_TYPES)}")
        if not isinstance(table["type"], str) or table["type"] not in UNIT_TYPES:
            raise unknown_name(f"{place}.type", "unit type", table["type"], UNIT_TYPES)
        declared = declaration(table["type"])
        options = {one.name: _read_option(one, table.get(one.name, one.default), place) for one in declared.OPTIONS}
        for port in declared.PORTS:
            if port.many and isinstance(table.get(port.name), list):
                options[port.name] = len(table[port.name])
                limits.check_count(f"{place}.{port.name}", len(table[port.name]), limits.UNITS, "streams")
        written = {*table, *implied, *(f"{key}={choice}" for key, choice in options.items())}
        # Writing out a default changes nothing, so the model does not learn of it.
        usual = {one.name for one in declared.QUANTITIES if one.default is not None and not one.only_with}
        usual -= {name for one in declared.QUANTITIES for name in one.only_with}
        usual -= {name for one in declared.PORTS for name in one.only_with}
        using = tuple(sorted({*table, *implied} - usual))
        unit = UnitEntry(name, table["type"], options, using, declared.quantities_for(written))
        known = [
            "type",
            *unit.quantities,
            DESTRUCTION.name,
            *(one.name for one in (*declared.PORTS, *declared.QUANTITIES, *declared.OPTIONS)),
        ]
        for key in table:
            if key not in known and key not in UNIT_KEYS:
                raise unknown_name(place, f"key for a {unit.type}", key, known)
        self.units[name] = unit
        streams_at: dict[str, list[str]] = {}
        for port in declared.ports_for(written):
            streams_at[port.name] = _stream_names(port, table, name)
            for port_name, stream in zip(
                port_names(port, len(streams_at[port.name])), streams_at[port.name], strict=True
            ):
                self._connect(unit, port, port_name, self.streams.setdefault(stream, StreamEntry(stream)))
                if isinstance(port, Outlet):
                    self.streams[stream].upstream = [
                        one for source in port.sources for one in streams_at.get(source, ())
                    ]

    def _connect(self, unit: UnitEntry, port: Inlet | Outlet, port_name: str, stream: StreamEntry) -> None:
        taken = stream.target if isinstance(port, Inlet) else stream.source
        if taken:
            verb, remedy = ("enters", "splitter") if isinstance(port, Inlet) else ("leaves", "mixer")
            raise InputError(
                f"units.{unit.name}.{port.name}: '{stream.name}' already {verb} {taken[0]}; use a {remedy}"
            )
        unit.ports[port_name] = stream.name
        if isinstance(port, Inlet):
            unit.inlets[port_name] = stream.name
            stream.target, stream.accepted = (unit.name, port_name), port.fluids
        else:
            stream.source, stream.fluid = (unit.name, port_name), port.fluid or ""

    def _check_ends(self, tables: dict[str, Any]) -> None:
        loose = [name for name, stream in self.streams.items() if not stream.source and not stream.target]
        for stream in self.feeds:
            if stream.name not in tables and stream.target:
                place = f"units.{stream.target[0]}.{stream.target[1]}"
                ends = [name for name, other in self.streams.items() if other.target is None]
                raise InputError(
                    f"{unknown_name(place, 'stream', stream.name, ends)} No unit gives it and [streams] lacks it."
                )
        for name in loose if self.units else ():
            connected = [other for other in self.streams if other not in loose]
            advice = str(unknown_name("", "", name, connected)).partition("'.")[2]
            raise InputError(f"streams.{name}: no unit takes or gives this stream.{advice}")

    def _assign_fluids(self, tables: dict[str, Any]) -> None:
        for name, table in tables.items():
            if "fluid" in table and (not isinstance(table["fluid"], str) or table["fluid"] not in FLUIDS):
                raise unknown_name(f"streams.{name}.fluid", "fluid", table["fluid"], FLUIDS)
        for stream in self.feeds:
            stream.fluid = tables[stream.name].get("fluid", stream.usual_fluid)
        for cut, circuit in self.circuits.items():
            self.streams[cut].fluid = self.streams[cut].fluid or tables[circuit.named].get("fluid", "water")
        starts = [*(one.name for one in self.feeds), *self.circuits]
        inherited = [name for name in self.stream_order(starts)[0] if not self.streams[name].fluid]
        for name in inherited * 2:  # the second round sees the recycles
            fluids = {self.streams[other].fluid for other in self.streams[name].upstream} - {""}
            if len(fluids) > 1 and fluids != {"gas", "water"}:
                raise InputError(f"'{name}' would be a mixture of {' and '.join(sorted(fluids))}, which has no model")
            self.streams[name].fluid = "gas" if "gas" in fluids else fluids.pop()
        for name, stream in self.streams.items():
            written = tables.get(name, {}).get("fluid", stream.fluid)
            if stream.source and written != stream.fluid:
                raise InputError(f"streams.{name}.fluid: {stream.source[0]} gives {stream.fluid} here, not {written}")
            if stream.target and stream.fluid not in stream.accepted:
                accepted = " or ".join(stream.accepted)
                raise InputError(f"units.{'.'.join(stream.target)}: takes {accepted}, but '{name}' is {stream.fluid}")


def _stream_names(port: Inlet | Outlet, table: dict[str, Any], unit: str) -> list[str]:
    default = f"{unit}_{port.name}" if isinstance(port, Outlet) and port.optional else None
    written = table.get(port.name, default)
    names = written if port.many else [written]
    if not (isinstance(names, list) and names and all(isinstance(name, str) for name in names)):
        example = '["first", "second"]' if port.many else '"name"'
        raise InputError(f"units.{unit}: name the stream{'s' * port.many} at its port, as {port.name} = {example}")
    return names


def _read_option(option: Option, written: Any, place: str) -> Any:
    place = f"{place}.{option.name}"
    if isinstance(option.choices, range):
        if not re.fullmatch(r"\d{1,9}(\.0)?", str(written)) or int(float(written)) not in option.choices:
            raise InputError(
                f"{place}: takes a whole number from {option.choices[0]} to {option.choices[-1]}, not {written}"
            )
        return int(float(written))
    if option.choices is not None and written not in option.choices:
        raise unknown_name(place, "choice", written, option.choices)
    is_switch = isinstance(option.default, bool) or (option.is_switch and written is not None)
    return read_switch(written, place) if is_switch else written


def read_switch(written: Any, place: str) -> bool:
    if str(written).lower() not in ("true", "false"):
        raise InputError(f"{place}: takes true or false, not {written!r}")
    return str(written).lower() == "true"


def _check_names(names: list[str], document: Document) -> None:
    seen = set()
    for name in names:
        if not (isinstance(name, str) and re.fullmatch(r"[^\W\d][\w-]*", name)):
            raise InputError(f"'{name}' cannot be a name: use letters, digits and underscores, with a letter first")
        if name in SECTIONS and (name in document or name not in OPTIONAL_NAMES):
            raise InputError(f"'{name}' cannot be a name: it is a section of the case file")
        if name in seen:
            raise InputError(
                f"'{name}' is used twice; streams, units, species, quantities and controls share one set of names"
            )
        seen.add(name)


def _depth_first(starts: Iterable[str], following: dict[str, list[str]]) -> tuple[list[str], set[str]]:
    """What can be reached, each before what follows it, and those from which a link leads back."""
    finished: list[str] = []
    closing: set[str] = set()
    is_open: dict[str, bool] = {}
    for start in starts:
        trail = [] if start in is_open else [(start, iter(following[start]))]
        is_open.setdefault(start, True)
        while trail:
            name, rest = trail[-1]
            other = next(rest, None)
            if other is None:
                is_open[name] = False
                finished.append(trail.pop()[0])
            elif other not in is_open:
                is_open[other] = True
                trail.append((other, iter(following[other])))
            elif is_open[other]:
                closing.add(name)
    return finished[::-1], closing
