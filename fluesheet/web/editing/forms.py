"""The form of a stream, a unit or the whole plant, made from their declarations. A control carries its own edit."""

from typing import Any

from fluesheet.cases.case import is_free
from fluesheet.cases.catalogue import package_declaration
from fluesheet.cases.documents import flattened, quantity_table
from fluesheet.cases.freedom import input_paths
from fluesheet.errors import InputError
from fluesheet.measures.quantity import Option, Quantity
from fluesheet.property_packages.fuels.fuel_analysis import ATOMIC_MASSES, KEY
from fluesheet.reporting.views.display import Display
from fluesheet.reporting.views.tables import words
from fluesheet.unit_models.ports import Inlet
from fluesheet.web.editing.draft import Draft
from fluesheet.web.editing.entries import TEXT_SECTIONS, declared_quantities
from fluesheet.web.editing.structure import feed_fluids, is_spare, spare_ports
from fluesheet.web.editing.wiring import End, Wiring
from fluesheet.web.fields import shown_value

Json = dict[str, Any]

_ALWAYS_SHOWN = ("mass_flow", "temperature", "pressure")
_SWITCH = ("", "true", "false")
_SHARE_TABLES = {"composition": "by volume", "mass_composition": "by mass", KEY: "by mass"}


def part_names(draft: Draft) -> dict[str, list[str]]:
    """All that has a form, in groups."""
    units, streams = [*draft.document.get("units", {})], draft.wiring.streams
    others = [name for name in draft.case.heads if name not in (*units, *streams)] if draft.case else ["plant"]
    return {"Units": units, "Streams": streams, "Whole plant": others}


def form(draft: Draft, name: str, display: Display) -> Json | None:
    if not any(name in names for names in part_names(draft).values()):
        return None
    blank: Json = {"kind": "other", "about": "", "choices": [], "ports": [], "actions": [], "shares": None, "texts": []}
    own: Json = {}
    if name in draft.document.get("units", {}):
        own = _unit_form(draft, name)
    elif name in draft.wiring.streams:
        own = _stream_form(draft, name)
    elif name == "plant":
        own = _plant_form(draft)
    return blank | own | {"name": name, "rows": _rows(draft, name, display)}


def _unit_form(draft: Draft, name: str) -> Json:
    wiring, table = draft.wiring, draft.document["units"][name]
    own: Json = {"kind": "unit", "about": words(str(table.get("type", "")))}
    delete = _button("Delete", do="delete", name=name)
    if name not in wiring.units:
        return own | {"actions": [delete]}
    ends = wiring.ends_of(name)
    actions = [
        _menu(
            f"Lead through {words(feed.name)}",
            {
                stream: {"do": "lead_through", "unit": name, "stream": stream, "inlet": feed.port.name}
                for stream in wiring.streams
                if wiring.accepts(feed, stream) and stream not in (end.stream for end in ends)
            },
        )
        for feed, _ in wiring.open_passages(name)
    ]
    for port in spare_ports(wiring, name):
        actions.append(_button(f"Add {words(port.name).removesuffix('s')}", do="add_port", unit=name, port=port.name))
    return own | {
        "choices": [_option(f"{name}.{one.name}", one, table.get(one.name)) for one in wiring.units[name].OPTIONS],
        "ports": [{"label": words(end.name), "part": end.stream} for end in ends],
        "actions": [*filter(None, actions), delete],
    }


def _stream_form(draft: Draft, name: str) -> Json:
    wiring, table = draft.wiring, draft.document.get("streams", {}).get(name, {})
    source, target, fluid = wiring.sources.get(name), wiring.targets.get(name), wiring.fluid(name)
    actions, choices = [_connections(wiring, name)], []
    if source and target:
        actions.append(_button("Disconnect", do="disconnect", stream=name))
    elif (end := source or target) is None or is_spare(wiring, end):
        actions.append(_button("Delete", do="delete", name=name))
    if len(fluids := feed_fluids(wiring, name)) > 1:
        edit = {"do": "set_fluid", "stream": name}
        choices.append(
            {"label": "fluid", "meaning": "", "value": fluid, "options": fluids, "edit": edit, "as": "fluid"}
        )
    switches = {} if source and target else {"stack": "counts as a stack", "useful": "its heat counts as useful"}
    for key, meaning in (switches if source else {"fuel": "counts as fuel"}).items():
        choices.append(_option(f"{name}.{key}", Option(key, meaning, None, is_switch=True), table.get(key)))
    is_start = (
        not source or (draft.case is not None and name in draft.case.starts) or bool(table.keys() & {"fluid", "liquid"})
    )
    if is_start and fluid == "liquid":
        liquid = Option("liquid", "such as Therminol 66 or MEG-30%", None)
        choices.append(_option(f"{name}.liquid", liquid, table.get("liquid")))
    return {
        "kind": "stream",
        "about": f"{words(fluid)} {'feed' if not source else 'stream' if target else 'product'}",
        "choices": choices,
        "ports": [{"label": word, "part": end.unit} for word, end in (("from", source), ("to", target)) if end],
        "actions": [*filter(None, actions)],
        "shares": _shares(table, fluid) if is_start else None,
    }


def _connections(wiring: Wiring, name: str) -> Json | None:
    def place(end: End) -> str:
        return f"{end.stream} ({words(end.name)} of {end.unit})"

    feeds = [end for stream, end in wiring.targets.items() if stream not in wiring.sources]
    products = [end for stream, end in wiring.sources.items() if stream not in wiring.targets]
    is_product = name in wiring.sources
    pairs = [
        (product, feed)
        for product in products
        for feed in feeds
        if name in (product.stream, feed.stream)
        and isinstance(feed.port, Inlet)
        and wiring.accepts(feed, product.stream)
    ]
    edits = {
        place(feed if is_product else product): {"do": "connect", "product": product.stream, "feed": feed.stream}
        for product, feed in pairs
    }
    return _menu("Connect to" if is_product else "Connect from", edits)


def _shares(table: Json, fluid: str) -> Json | None:
    keys = [key for key in package_declaration(fluid).FEED_KEYS if key in _SHARE_TABLES]
    if not keys:
        return None
    key = next((key for key in keys if isinstance(table.get(key), dict)), keys[0])
    written = table[key] if isinstance(table.get(key), dict) else {}
    return {
        "key": key,
        "keys": [[one, _SHARE_TABLES[one]] for one in keys],
        "entries": [[name, str(share)] for name, share in written.items()],
        "names": [*ATOMIC_MASSES, "ash", "moisture"] if key == KEY else None,
    }


def _plant_form(draft: Draft) -> Json:
    choices = draft.case.choices if draft.case else None
    picks = [
        _option(f"choices.{name}", Option(name, "", choices.layout[name], tuple(options)), None)
        for name, options in (choices.options.items() if choices else ())
        if choices
    ]
    texts = []
    for section, example in TEXT_SECTIONS.items():
        table = draft.source.get(section, {})
        entries = flattened(table) if section == "specifications" else table.items()
        written = [[name, str(quantity_table(entry).get("expression", ""))] for name, entry in entries]
        texts.append({"section": section, "example": example, "entries": written})
    actions = [_button("Keep only this layout", do="keep_layout")] if choices else []
    return {"kind": "plant", "choices": picks, "actions": actions, "texts": texts}


def _rows(draft: Draft, head: str, display: Display) -> list[Json]:
    """A row for each quantity. Its state is "fixed", "default" or "free"."""
    case = draft.case
    quantities = {f"{head}.{name}": one for name, one in declared_quantities(draft, head).items()}
    if case:
        own = {path: one for path, one in case.paths.items() if path.partition(".")[0] == head}
        own |= {name: case.paths[name] for name in case.formulas if head == "plant"}
        quantities = own | {path: one for path, one in quantities.items() if path not in own and one.only_with}
        written, fixed, inputs = case.written, case.specifications, set(input_paths(case))
    else:
        written = _written(draft, head, quantities)
        defaults = {path: one.default for path, one in quantities.items() if not one.only_with}
        fixed = {path: value for path, value in (defaults | written).items() if value is not None}
        inputs = {path for path, one in quantities.items() if one.is_input and not one.only_with}
    rows = []
    for path, quantity in quantities.items():
        name, is_written = path.partition(".")[2] or path, path in written
        is_there = case is None or path in case.paths
        is_usual = quantity.headline or name in _ALWAYS_SHOWN or (path in inputs and not name.endswith("_flow"))
        rows.append(
            {
                "path": path,
                "label": words(name).replace(".", " "),
                "meaning": quantity.meaning,
                "unit": display.label(quantity.kind),
                "value": shown_value(display, quantity, fixed[path]) if path in fixed else None,
                "state": "free" if path not in fixed else "fixed" if is_written else "default",
                "is_written": is_written,
                "is_main": is_written or "." not in path or (is_there and is_usual and not quantity.per_species),
            }
        )
    return rows


def _written(draft: Draft, head: str, quantities: dict[str, Quantity]) -> dict[str, float | None]:
    """What a part's own table says, for a case that cannot be read as a whole."""
    written: dict[str, float | None] = {}
    for key, entry in (draft.document.get("streams", {}) | draft.document.get("units", {})).get(head, {}).items():
        if quantity := quantities.get(path := f"{head}.{key}"):
            try:
                written[path] = None if is_free(entry) else quantity.read(entry, path)
            except InputError:
                written[path] = None
    return written


def _option(path: str, option: Option, written: object) -> Json:
    """One without `options` is typed."""
    value = option.default if written is None else written
    is_switch = option.is_switch or isinstance(option.default, bool)
    options = _SWITCH[option.default is not None :] if is_switch else option.choices
    return {
        "label": words(option.name),
        "meaning": option.meaning,
        "value": "" if value is None else str(value).lower() if is_switch else str(value),
        "options": options if isinstance(options, tuple) else None,
        "edit": {"do": "choose", "path": path},
        "as": "value",
    }


def _button(label: str, **edit: str) -> Json:
    return {"label": label, "edit": edit}


def _menu(label: str, edits: dict[str, dict[str, str]]) -> Json | None:
    return {"label": label, "options": list(edits.items())} if edits else None
