"""Starting values for what a feed leaves out, at sizes that suit the rest of the plant."""

from collections.abc import Mapping
from functools import cached_property

from fluesheet.cases.case import Case
from fluesheet.cases.catalogue import declaration
from fluesheet.cases.freedom import MASS_PER_UNIT
from fluesheet.correlations.smooth import Number, choose, maximum, minimum
from fluesheet.measures.unit_text import ATMOSPHERE, ZERO_CELSIUS
from fluesheet.moved import forwarder
from fluesheet.property_packages.steam_tables import boiling_point

_WATER_DENSITY = 1000.0
_FUEL_SHARE, _GAS_SHARE, _OTHER_SHARE = 0.01, 0.3, 0.15
"""Of the plant's size."""
_CYCLE_SHARE, _MAKE_UP_SHARE, _COOLANT_SHARE = 0.3, 0.01, 10.0
"""The same in a steam cycle. It starts with plenty of water, since nothing responds in a boiler that has run dry."""
_TRICKLE, _NO_FLOW = 1e-3, 1e-12
"""A gas under this share of what the rest implies, or under so many kg/s, says nothing of the size."""
_GAS_HEAT_CAPACITY = 1100.0
"""In J/(kg K). A gas whose flow is free starts at one transfer unit in the mean exchanger."""
_HEAT_OF_GAS = 2e5
"""In J/kg: what a gas may give to one exchanger."""
_HEATING_MARGIN = 150.0
"""Kelvins by which a gas that gives heat starts above every temperature that it has to bring about."""


class FeedGuesses:
    """`fixed` has every fixed value of the plant, by path."""

    def __init__(self, case: Case, fixed: Mapping[str, Number]) -> None:
        self._case, self._fixed, self._streams = case, fixed, case.network.streams
        self._highest: dict[tuple[str, str | None], Number | None] = {}

    def completed(self, name: str, given: Mapping[str, Number]) -> dict[str, Number]:
        """`given` has the feed's own fixed inputs, by key."""
        fluid, guesses = self._streams[name].fluid, dict(given)
        if not given.keys() & MASS_PER_UNIT.keys():
            guesses["mass_flow"] = self._share(name) * self._plant_size(fluid)
        if name in self._case.cuts:
            guesses = self._in_circuit(name) | guesses | self._circulation(name, given)
        if "pressure" not in guesses:
            highest = self._highest_written("pressure", fluid)
            guesses["pressure"] = ATMOSPHERE if highest is None else highest
        heats = "temperature" not in guesses and fluid == "gas" and _gives_heat(self._case, name)
        if heats and self._to_be_reached:
            guesses["temperature"] = maximum(*self._to_be_reached) + _HEATING_MARGIN
        return guesses

    @cached_property
    def _to_be_reached(self) -> list[Number]:
        """The highest written temperature, and the highest boiling point in a plant that raises steam."""
        raises_steam = any(path.endswith(".vapor_fraction") for path in self._fixed)
        hottest, pressure = self._highest_written("temperature", None), self._highest_written("pressure", "water")
        boiling = boiling_point(pressure) if raises_steam and pressure is not None else None
        return [one for one in (hottest, boiling) if one is not None]

    def _share(self, name: str) -> float:
        network, stream = self._case.network, self._streams[name]
        for circuit in (one for one in network.circuits.values() if one.is_made_up):
            if name in (circuit.cut, circuit.named):
                return _CYCLE_SHARE if name == circuit.cut else _MAKE_UP_SHARE
        if stream.target and stream.target[1] == "cold_inlet" and network.units[stream.target[0]].type == "condenser":
            return _COOLANT_SHARE
        if self._is_rich(name):
            return _FUEL_SHARE
        if stream.fluid != "gas":
            return _OTHER_SHARE
        return 1.0 if _gives_heat(self._case, name) else _GAS_SHARE

    def _in_circuit(self, cut: str) -> dict[str, Number]:
        """A circuit is mostly cut before its pump, where it is at its coldest and its lowest pressure."""
        if self._streams[cut].fluid == "water" and (behind := self._pressures_behind(cut)):
            return {"pressure": minimum(*behind)}
        keys = ("pressure",) if self._streams[cut].fluid == "water" else ("pressure", "temperature")
        written = {key: self._written_in_circuit(cut, key) for key in keys}
        return {key: minimum(*values) for key, values in written.items() if values}

    def _pressures_behind(self, cut: str) -> list[Number]:
        """Those written for what enters the vessel that the cut leaves, such as a deaerator."""
        sources = self._streams[cut].upstream
        paths = (f"{name}.pressure" for name in sources if len(sources) > 1)
        return [self._fixed[path] for path in paths if path in self._fixed]

    def _circulation(self, cut: str, given: Mapping[str, Number]) -> dict[str, Number]:
        """A flow that is written on a branch, such as a bleed, only says that no less goes round."""
        network = self._case.network
        written = [name for name in network.circuits[cut].streams if f"{name}.mass_flow" in self._fixed]
        if given.keys() & MASS_PER_UNIT.keys() or not written:
            return {}
        flows = self._written_in_circuit(cut, "mass_flow")
        if all(map(network.recycles_from, written)):
            flows.append(self._share(cut) * self._plant_size(network.streams[cut].fluid))
        return {"mass_flow": maximum(*flows)}

    def _written_in_circuit(self, cut: str, key: str) -> list[Number]:
        paths = (f"{name}.{key}" for name in self._case.network.circuits[cut].streams)
        return [self._fixed[path] for path in paths if path in self._fixed]

    def _is_rich(self, name: str) -> bool:
        """A fuel, or a pure solvent of which the case says that it is none."""
        feed, species = self._case.starts[name], self._case.species
        present = [key for key, share in feed.composition.items() if share]
        return feed.is_fuel or (
            self._streams[name].fluid == "gas" and all(species[key].is_combustible for key in present)
        )

    def _highest_written(self, key: str, fluid: str | None) -> Number | None:
        if (key, fluid) not in self._highest:
            paths = (f"{one.name}.{key}" for one in self._streams.values() if fluid in (None, one.fluid))
            values = [self._fixed[path] for path in paths if path in self._fixed]
            self._highest[key, fluid] = maximum(*values) if values else None
        return self._highest[key, fluid]

    def _plant_size(self, fluid: str) -> Number:
        """The largest written flow, or the flow of gas that would go with the fuel or, failing both, with the rest."""
        gas, other, implied = self._written_sizes
        is_fired = any(self._mass_flows(name) for name, feed in self._case.feeds.items() if feed.is_fuel)
        largest = gas if fluid == "gas" and is_fired else maximum(gas, other)
        return choose(gas - _TRICKLE * implied - _NO_FLOW, largest, choose(implied - _NO_FLOW, implied, 1.0))

    @cached_property
    def _written_sizes(self) -> tuple[Number, Number, Number]:
        gases, others = [0.0], [0.0]
        for name, stream in self._streams.items():
            is_fuel = name in self._case.feeds and self._case.feeds[name].is_fuel
            flows = [flow / (_FUEL_SHARE if is_fuel else 1.0) for flow in self._mass_flows(name)]
            (gases if is_fuel or stream.fluid == "gas" else others).extend(flows)
        gas, other = maximum(*gases), maximum(*others)
        duties = [abs(duty) / _HEAT_OF_GAS for path, duty in self._fixed.items() if path.endswith(".duty")]
        surfaces = [ua for path, ua in self._fixed.items() if path.endswith((".ua", ".design_ua"))]
        suiting = sum(surfaces) / max(len(surfaces), 1) / _GAS_HEAT_CAPACITY
        return gas, other, maximum(other / _OTHER_SHARE, suiting, *duties)

    def _mass_flows(self, stream: str) -> list[Number]:
        masses: dict[str, Number] = dict(MASS_PER_UNIT)
        if liquid := self._case.network.liquids.get(stream):
            masses["volume_flow"] = liquid.density[0]
        elif self._streams[stream].fluid != "gas" and f"{stream}.temperature" in self._fixed:
            masses["volume_flow"] = choose(
                ZERO_CELSIUS + 100 - self._fixed[f"{stream}.temperature"], _WATER_DENSITY, 1.0
            )
        return [self._fixed[path] * mass for key, mass in masses.items() if (path := f"{stream}.{key}") in self._fixed]


def _gives_heat(case: Case, name: str) -> bool:
    """Whether the feed comes to the hot side of an exchanger before it comes to a cold side or a flame."""
    network = case.network
    for stream in network.stream_order([name])[0]:
        unit, port = network.streams[stream].target or ("", "")
        if port == "hot_inlet":
            return True
        if port == "cold_inlet" or (unit and declaration(network.units[unit].type).BURNS):
            break
    return False


__getattr__ = forwarder(__name__)
