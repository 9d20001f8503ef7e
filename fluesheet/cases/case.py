"""A checked case: every name resolved, every value in SI, every default filled in."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from numbers import Real
from typing import Any

from fluesheet import limits
from fluesheet.cases.catalogue import declaration, package_declaration, totals
from fluesheet.cases.changes import FREE, changed, mark_si, plain_entry, to_document
from fluesheet.cases.choices.choices import Choices, has_choices
from fluesheet.cases.controls import Control, read_control
from fluesheet.cases.documents import (
    PARTS,
    Document,
    check_layout,
    flattened,
    quantity_table,
)
from fluesheet.cases.economics import Economics, is_free
from fluesheet.cases.expressions import Formula, Relation, parse_formula, parse_relation
from fluesheet.cases.freedom import SHARES, apply_controls
from fluesheet.cases.mixtures import LHV, SpeciesList
from fluesheet.cases.network import Network, StreamEntry, read_switch
from fluesheet.cases.periods import Periods
from fluesheet.cases.permit.figures import Figures, Paths
from fluesheet.cases.permit.limits import Limit, read_limits
from fluesheet.cases.second_law import DESTRUCTION, STREAM_EXERGIES
from fluesheet.cases.tokens import doubts_in
from fluesheet.errors import InputError, unknown_name
from fluesheet.measures.computed import doubt_about_display, shown_in
from fluesheet.measures.kinds import Kind, doubt_about, split_value
from fluesheet.measures.quantity import Quantity
from fluesheet.property_packages.fuels.fuel_analysis import FUELS

__all__ = ["FREE", "SHARES", "Case", "FeedEntry", "is_free", "mark_si", "plain_entry"]

_MOISTURES = ("dew_point", "humidity", "relative_humidity")
_THERMAL = ("temperature", "vapor_fraction", "enthalpy", "table_enthalpy")
_LEAN_GAS = 2.5e6
"""A feed with a lower heating value above this, in J/kg, counts as fuel unless the case says otherwise."""


@dataclass
class FeedEntry:
    composition: dict[str, float]
    adjusted: tuple[str, ...]
    """Species whose share is specified, or solved for, apart from the composition."""
    is_fuel: bool


class Case:
    """Treat it as immutable; `changed` gives a new one."""

    def __init__(self, document: Document) -> None:
        self.source = check_layout(document, "case")
        """The tables as they are written. With choices, `document` has those of one layout."""
        self.choices = Choices(document) if has_choices(document) else None
        self.document = document = self.choices.document(self.choices.layout) if self.choices else document
        self.title: str = document.get("title", "Flowsheet")
        self.network = Network(document)
        self._species_list = SpeciesList(document.get("species", {}))
        self.figures = Figures(self, self.species_name)
        self.feeds = {stream.name: self._read_feed(stream) for stream in self.network.feeds}
        circuits = self.network.circuits
        self.cuts = {cut: self._read_feed(self.network.streams[one.named]) for cut, one in circuits.items()}
        """What flows in each closed circuit. The model starts it at the cut, as it does a feed."""
        self.starts = self.feeds | self.cuts
        for name in self.network.streams:
            for species in self._package(name).GAS_SPECIES:
                self._species_list.add(species, f"streams.{name}")
        if any(declaration(unit.type).BURNS for unit in self.network.units.values()):
            self._species_list.add_products(self._fuel_elements())
        if any(unit.options.get("chemistry") == "equilibrium" for unit in self.network.units.values()):
            self._species_list.add_dissociation()
        self.species = self._species_list.ordered()
        self.species_names = self._species_list.names
        """What each written name was taken as."""
        self.network.check_size(len(self.species))
        self.economics = Economics(document) if "economics" in document else None
        self.formulas: dict[str, Formula] = {}
        self.controls: dict[str, Control] = {}
        self.periods = Periods(self) if "periods" in document else None
        self.period_formulas: dict[str, Formula] = {}
        """The quantities that are made of the results of periods. The model of one operating point has none of them."""
        self._unfinished: list[str] = []
        for name in document.get("quantities", {}):
            self._formula(name)
        texts = document.get("equations", {})
        self.equations = {name: self.equation(text, f"equations.{name}") for name, text in texts.items()}
        self.limits = read_limits(self)
        self.written: dict[str, float | None] = self.economics.read(self._resolve) if self.economics else {}
        """What the user wrote, in SI; None stands for "free"."""
        self.written_units: dict[str, str] = {}
        for path, entry, place in self._written_entries():
            path, quantity = self.find(path, place.rpartition(".")[0])
            if path in self.written:
                raise InputError(f"{place}: {path} is written twice")
            self.written[path] = None if is_free(entry) else quantity.read(entry, place)
            if isinstance(entry, str) and not is_free(entry):
                self.written_units[path] = split_value(entry)[1]
        self.specifications = {
            path: value for path, value in (self._defaults() | self.written).items() if value is not None
        }
        self._named_figures = tuple(self.figures.named)
        self.closes_in_pressure = {
            cut: one.has_pressure_closure(self.network, self.specifications) for cut, one in circuits.items()
        }
        apply_controls(self)
        if self.periods:
            self.periods.read()

    def find(self, path: str, place: str = "") -> tuple[str, Quantity]:
        """The usual spelling of a path, and its declaration."""
        section, _, rest = path.strip().partition(".")
        if section == "periods" and self.periods:
            return self.periods.find(path.strip(), place or path)
        is_prefixed = section in (*PARTS, "quantities") and not self.is_name(section)
        head, *keys = (rest if is_prefixed and rest else path.strip()).split(".", 2)
        place = place or path
        if head in self.document.get("quantities", {}) and not keys:
            return head, Quantity(head, self._formula(head).kind, self._formula(head).text)
        declared = self.quantities_of(head, place)
        if not keys:
            raise InputError(
                f"{place}: '{head}' is not a number; name one of its quantities, as {head}.{next(iter(declared), '')}"
            )
        if head in ("economics", *self.control_names):
            keys = [".".join(keys)]  # the items of its tables have a dot in their names
        if figure := self.figures.find(head, keys, place):
            return figure
        if keys[0] not in declared:
            raise self._unknown_quantity(head, keys[0], place)
        quantity = declared[keys[0]]
        if quantity.per_species != (len(keys) == 2):
            need = (
                f"needs a species, as {head}.{keys[0]}.{next(iter(self._members(head, quantity)), 'CO')}"
                if quantity.per_species
                else "is a single number"
            )
            raise InputError(f"{place}: {keys[0]} {need}")
        if quantity.per_species:
            keys[1] = self._find_member(head, quantity, keys[1], place)
        return ".".join([head, *keys]), quantity

    def quantities_of(self, head: str, place: str = "") -> dict[str, Quantity]:
        """What a stream, a unit, a pseudo-compound, a control, `plant` or `economics` has."""
        if head in self.network.streams:
            written = self.document.get("streams", {}).get(head, {})
            declared = self._package(head).QUANTITIES
            own = {one.name: one for one in declared if not one.only_with or written.keys() & set(one.only_with)}
            return own | STREAM_EXERGIES
        if head in self.network.units:
            own = self.network.units[head].quantities
            return own | {DESTRUCTION.name: own.get(DESTRUCTION.name, DESTRUCTION)}
        if head in self.document.get("species", {}):
            return {"lhv": LHV}
        if head in self.control_names:
            return self.control(head).quantities
        if head == "plant":
            return totals()
        if head == "economics":
            if not self.economics:
                raise InputError(f"{place}: the case has no [economics]")
            return self.economics.quantities
        raise unknown_name(place, "stream or unit", head, [*self.heads, *self.document.get("quantities", {})])

    @property
    def heads(self) -> list[str]:
        sums = ["plant", "economics"] if self.economics else ["plant"]
        named = [*self.network.units, *self.control_names, *self.document.get("species", {})]
        return [*self.network.streams, *named, *sums]

    @property
    def control_names(self) -> list[str]:
        """Those that the case writes, and those that its units come with."""
        return list(self.document.get("controls", {}) | self.controls)

    def control(self, name: str) -> Control:
        if name not in self.controls:
            if name in self._unfinished:
                raise InputError(f"controls.{name}: what it holds or moves depends on the control itself")
            self._unfinished.append(name)
            self.controls[name] = read_control(name, self.document["controls"][name], self.find)
            self._unfinished.pop()
        return self.controls[name]

    @cached_property
    def paths(self) -> dict[str, Quantity]:
        """Every number of the case."""
        return self.declared_paths()

    def declared_paths(self) -> dict[str, Quantity]:
        """The same while the case is still being read."""
        paths: dict[str, Quantity] = {}
        for head in self.heads:
            for name, quantity in self.quantities_of(head).items():
                members = [f".{one}" for one in self._members(head, quantity)] if quantity.per_species else [""]
                paths |= {f"{head}.{name}{member}": quantity for member in members}
        paths |= self.figures.listed(self._named_figures)
        return Paths(paths | dict(self.find(name) for name in self.formulas), self.figures)

    @property
    def all_limits(self) -> dict[str, Limit]:
        """Those of one operating point, and those of the year of its periods."""
        return self.limits | (self.periods.limits if self.periods else {})

    @cached_property
    def doubts(self) -> dict[str, str]:
        """A warning for each written value that may not mean what it is read as, by path."""
        entries = [(path, entry) for path, entry, _ in self._written_entries() if isinstance(entry, str)]
        doubts = {path: doubt_about(entry, self.find(path)[1].kind) for path, entry in entries}
        doubts |= {f"equations.{name}": doubts_in(one.text) for name, one in self.equations.items()}
        doubts |= {name: doubts_in(one.text) for name, one in self.formulas.items() if name not in self.written}
        chosen = {name: one for name, one in self.formulas.items() if one.kind.is_chosen}
        doubts |= {f"quantities.{name}.unit": doubt_about_display(one.kind, one.paths) for name, one in chosen.items()}
        for path, entry in flattened({key: self.document.get(key, {}) for key in ("optimize", "limits")}):
            texts = [one for one in (entry if isinstance(entry, list) else [entry]) if isinstance(one, str)]
            doubts[path] = "; ".join(dict.fromkeys(filter(None, map(doubts_in, texts))))
        doubts |= self.economics.doubts if self.economics else {}
        doubts |= self.periods.doubts if self.periods else {}
        names = {f"species.{one.written}": one.warning for one in self.species_names if one.warning}
        return {path: f"{path}: {doubt}" for path, doubt in doubts.items() if doubt} | names

    def formula(self, text: str, place: str = "expression") -> Formula:
        """A path or an expression of paths."""
        if isinstance(text, str) and text in self.paths:  # also those whose names an expression cannot hold
            return Formula(text, self.paths[text].kind, (text,), lambda lookup: lookup(text))
        if isinstance(text, str) and self.periods and self.periods.is_path(text):
            path, kind = self._resolve(text)
            return Formula(text, kind, (path,), lambda lookup: lookup(path))
        return parse_formula(text, place, self._resolve)

    def relation(self, text: str, place: str) -> Relation:
        return parse_relation(text, place, self._resolve)

    def equation(self, text: Any, place: str) -> Relation:
        relation = self.relation(text, place)
        if relation.comparison != "==" or not (relation.left.paths or relation.right.paths):
            raise InputError(f"{place}: an equation relates paths with ==; a limit belongs under [limits]")
        return relation

    def changed(self, changes: Mapping[str, Any], *, from_file: bool = False) -> "Case":
        """The case with new values, choices or connections at these paths. None removes.

        A bare number is SI, unless the changes come from a file, where a value needs its unit.
        """
        return changed(self, changes, from_file=from_file)

    def to_document(self) -> Document:
        """The tables of a file that gives this case, bit for bit."""
        return to_document(self)

    def species_name(self, written: str, place: str) -> str:
        """The name that paths use for a species."""
        return self._species_list.find(written, place).name

    def is_name(self, word: str) -> bool:
        return word in self.network.streams or word in self.network.units or word in self.document.get("quantities", {})

    def _package(self, stream: str) -> Any:
        return package_declaration(self.network.streams[stream].fluid)

    def _fuel_elements(self) -> set[str]:
        """Those in the ultimate analyses of the feeds."""
        analyses = [feed.composition for name, feed in self.feeds.items() if self.network.streams[name].fluid in FUELS]
        return {element for analysis in analyses for element, share in analysis.items() if share}

    def _stream_keys(self, stream: str) -> list[str]:
        """The keys of a stream's table that are no specifications."""
        is_feed = self.network.streams[stream].source is None
        is_feed |= any(stream in one.streams for one in self.network.circuits.values())
        always = ["fluid", "stack", "useful", *["liquid"] * (stream in self.network.liquids)]
        return [*always, *(("fuel", *self._package(stream).FEED_KEYS) if is_feed else ())]

    def _resolve(self, path: str) -> tuple[str, Kind]:
        path, quantity = self.find(path)
        return path, quantity.kind

    def _members(self, head: str, quantity: Quantity) -> list[str]:
        if head in self.network.units:
            return declaration(self.network.units[head].type).species_of(quantity, self.species)
        return list(self.species)

    def _find_member(self, head: str, quantity: Quantity, written: str, place: str) -> str:
        members, name = self._members(head, quantity), self._species_list.find(written, place).name
        if name not in members:
            raise InputError(
                f"{place}: {head}.{quantity.name} is for {', '.join(members) or 'nothing here'}, not {written}"
            )
        return name

    def _unknown_quantity(self, head: str, name: str, place: str) -> InputError:
        if head == "economics" and self.economics:
            return self.economics.missing(name, place)
        known = [*self.quantities_of(head), *self.figures.of(head)]
        if head in self.network.units or head in self.network.streams:
            owner = declaration(self.network.units[head].type) if head in self.network.units else self._package(head)
            for quantity in owner.QUANTITIES:
                if quantity.name == name:
                    return InputError(f"{place}: {name} applies only with {' or '.join(quantity.only_with)}")
        if head in self.network.streams:
            if name in self._package(head).FEED_KEYS:
                return InputError(f"{place}: only a feed has a {name}, and a unit gives this stream")
            known += self._stream_keys(head)
        return unknown_name(place, "key", name, known)

    def _read_feed(self, stream: StreamEntry) -> FeedEntry:
        table, place = self.document["streams"][stream.name], f"streams.{stream.name}"
        package = self._package(stream.name)
        if not package.FEED_INPUTS:
            raise InputError(f"{place}.fluid: only a unit gives {stream.fluid}; it cannot be a feed")
        known = [*(one.name for one in package.QUANTITIES), *STREAM_EXERGIES, *self._stream_keys(stream.name)]
        known += self.figures.of(stream.name)
        for key in table:
            if key not in known:
                raise unknown_name(place, f"key for {stream.fluid}", key, known)
        if stream.fluid != "gas":
            is_fuel = read_switch(table.get("fuel", package.IS_FUEL), f"{place}.fuel")
            return FeedEntry(package.read_feed(table, place), (), is_fuel)
        composition = self._species_list.read_composition(table, place)
        shares = {name: one for key in SHARES if isinstance(table.get(key), dict) for name, one in table[key].items()}
        named = self.figures.species_among(shares, place)
        named += ["H2O" for key in _MOISTURES if key in table]
        adjusted = tuple(dict.fromkeys(self._species_list.add(name, place) for name in named))
        if not any(share for name, share in composition.items() if name not in adjusted):
            raise InputError(
                f"{place}: with {', '.join(adjusted)} specified, the composition needs a species to fill the rest"
            )
        species = [(self._species_list.find(name, place), share) for name, share in composition.items()]
        is_rich = sum(share * (one.heating_value - _LEAN_GAS * one.molar_mass) for one, share in species) > 0
        return FeedEntry(composition, adjusted, read_switch(table.get("fuel", is_rich), f"{place}.fuel"))

    def _formula(self, name: str) -> Formula:
        if name in self.period_formulas:
            return self.period_formulas[name]
        if name not in self.formulas:
            if name in self._unfinished:
                raise InputError(f"quantities: {' -> '.join([*self._unfinished, name])} goes round in a circle")
            limits.check_count("quantities", len(self._unfinished), limits.EXPRESSION_DEPTH, "levels of nesting")
            self._unfinished.append(name)
            table, place = quantity_table(self.document["quantities"][name]), f"quantities.{name}"
            for key in table.keys() - {"expression", "unit"}:
                raise unknown_name(place, "key", key, ("expression", "unit"))
            text = table.get("expression")
            text = repr(float(text)) if isinstance(text, Real) and not isinstance(text, bool) else text
            formula = parse_formula(text, place, self._resolve)
            if "unit" in table:
                formula = replace(formula, kind=shown_in(formula.kind, table["unit"], f"{place}.unit"))
            self._unfinished.pop()
            if self.periods and any(map(self.periods.needs_the_year, formula.paths)):
                return self.period_formulas.setdefault(name, formula)
            self.formulas[name] = formula
        return self.formulas[name]

    def _written_entries(self) -> Iterator[tuple[str, Any, str]]:
        """Each specification as its path, what was written, and its place in the file."""
        for section in ("streams", "units"):
            for name, table in self.document.get(section, {}).items():
                skipped = self._stream_keys(name) if section == "streams" else []
                if section == "units":
                    declared = declaration(table["type"])
                    skipped = ["type", *(one.name for one in (*declared.PORTS, *declared.OPTIONS))]
                for path, entry in flattened({key: one for key, one in table.items() if key not in skipped}):
                    yield f"{name}.{path}", entry, f"{section}.{name}.{path}"
        for name, table in self.document.get("species", {}).items():
            if "lhv" in table:
                yield f"{name}.lhv", table["lhv"], f"species.{name}.lhv"
        for name in self.control_names:
            ends = self.control(name).quantities
            for path, entry in flattened(self.document.get("controls", {}).get(name, {})):
                if path in ends:
                    yield f"{name}.{path}", entry, f"controls.{name}.{path}"
        for path, entry in flattened(self.document.get("plant", {})):
            yield f"plant.{path}", entry, f"plant.{path}"
        for path, entry in flattened(self.document.get("specifications", {})):
            yield path, entry, f"specifications.{path}"

    def _defaults(self) -> dict[str, float | None]:
        defaults: dict[str, float | None] = {}
        for name, unit in self.network.units.items():
            for quantity in unit.quantities.values():
                members = [f".{one}" for one in self._members(name, quantity)] if quantity.per_species else [""]
                defaults |= {f"{name}.{quantity.name}{member}": quantity.default for member in members}
            for place, default in declaration(unit.type).STREAM_DEFAULTS.items():
                port, _, key = place.partition(".")
                if all(self.written.get(f"{unit.ports[port]}.{other}") is None for other in _THERMAL):
                    defaults[f"{unit.ports[port]}.{key}"] = default
        for name in self.feeds:
            found = self._package(name).feed_defaults(self.document["streams"][name], f"streams.{name}")
            defaults |= {f"{name}.{key}": default for key, default in found.items()}
        for name, control in self.controls.items():
            defaults |= {f"{name}.{key}": one.default for key, one in control.quantities.items()}
        if self.economics:
            defaults |= {f"economics.{name}": one.default for name, one in self.economics.quantities.items()}
        for name in self.document.get("species", {}):
            defaults[f"{name}.lhv"] = self.species[name].heating_value / self.species[name].molar_mass
        # A quantity that is a bare value is a parameter: it can be set, swept, optimised or freed like any input.
        return defaults | {name: one.evaluate(float) for name, one in self.formulas.items() if not one.paths}
