"""A solved draw of a random network, specified in the same way in TESPy."""

from tespy import components
from tespy.connections import Ref

from benchmarks.tespy_plant import TespyModel, by_mass, log_mean_ua

_PORTS = {"hot_inlet": "in1", "hot_outlet": "out1", "cold_inlet": "in2", "cold_outlet": "out2"}
_PORTS |= {"inlet": "in1", "outlet": "out1"}
_SIDES = ("hot_inlet", "cold_outlet", "hot_outlet", "cold_inlet")
_GASES = ("N2", "O2", "H2O", "CO2", "CH4")


def can_express(case, values):
    """TESPy's plain exchanger needs heat to flow forwards and both end differences to be open; nothing may condense."""
    for name, unit in case["units"].items():
        if unit["type"] == "droplet_separator" or unit.get("arrangement") == "crossflow":
            return False
        if unit["type"] == "heat_exchanger" and (values[f"{name}.duty"] <= 0 or values[f"{name}.pinch"] < 0.1):
            return False
    return not any(number > 1e-9 for path, number in values.items() if path.endswith(".condensate"))


class TespyNetwork(TespyModel):
    """`network` is the case's wiring, `values` our solution, and `swaps` has a result for each input left free."""

    def __init__(self, network, values, swaps):
        super().__init__()
        self._values, self._ends = dict(values), {}
        feeds = [stream.name for stream in network.feeds]
        self._recycles = network.stream_order(feeds)[1]
        inputs = [path for unit in network.units.values() for path in self._add_unit(unit)]
        for name, stream in network.streams.items():
            self.connect(name, *(end and self._ends[end] for end in (stream.source, stream.target)))
        for name in feeds:
            shares = {one: share for one in _GASES if (share := values.get(f"{name}.mole_fraction.{one}"))}
            fluid = {"fluid": by_mass(**shares), "mixing_rule": "ideal"} if shares else {"fluid": {"H2O": 1}}
            self.streams[name].set_attr(p=values[f"{name}.pressure"], **fluid)
            inputs += [f"{name}.mass_flow", f"{name}.temperature"]
        for path in [*(one for one in inputs if one not in swaps), *swaps.values()]:
            head, name = path.split(".")
            if name == "fraction":
                inlet, first = (self.streams[one] for one in list(network.units[head].ports.values())[:2])
                first.set_attr(m=Ref(inlet, values[path], 0))
            else:
                self.specify(path, self._values[path])

    def _add_unit(self, unit):
        """Returns the paths of its inputs."""
        name, values, inputs = unit.name, self._values, []
        pressures = {port: values[f"{stream}.pressure"] for port, stream in unit.ports.items()}
        ports = [_PORTS.get(port) for port in unit.ports]
        if unit.type == "heat_exchanger":
            is_parallel = unit.options.get("arrangement") == "parallel"
            part = (components.ParallelFlowHeatExchanger if is_parallel else components.HeatExchanger)(
                name, dp1=0, dp2=0
            )
            hot_in, cold_out, hot_out, cold_in = (values[f"{unit.ports[port]}.temperature"] for port in _SIDES)
            ends = (hot_in - cold_in, hot_out - cold_out) if is_parallel else (hot_in - cold_out, hot_out - cold_in)
            values[f"{name}.ua"], inputs = log_mean_ua(values[f"{name}.duty"], *ends), ["ua"]
        elif unit.type == "heater":
            part, inputs = components.SimpleHeatExchanger(name, dp=0), ["duty"]
        elif unit.type == "fan":
            part = components.Compressor(name, dp=-values[f"{name}.pressure_rise"], eta_s=values[f"{name}.efficiency"])
        elif unit.type == "splitter":
            part, ports, inputs = components.Splitter(name), ["in1", "out1", "out2"], ["fraction"]
        elif unit.type == "combustor":
            _, air, flue = pressures.values()
            part, ports = components.DiabaticCombustionChamber(name, eta=1, dp=air - flue), ["in2", "in1", "out1"]
        else:
            part, ports = components.Merge(name), ["in1", "in2", "out1"]
        self.units[name] = part
        self._ends |= {(name, port): (part, theirs) for port, theirs in zip(unit.ports, ports, strict=True)}
        if unit.type == "mixer":
            # A merge has one pressure, so the inlet that does not set ours comes through a valve.
            port = max(unit.inlets, key=lambda port: (unit.inlets[port] in self._recycles, pressures[port]))
            valve = components.Valve(f"{name}_valve")
            self.connect(f"{name}_throttled", (valve, "out1"), self._ends[name, port])
            self._ends[name, port] = valve, "in1"
        return [f"{name}.{key}" for key in inputs]
