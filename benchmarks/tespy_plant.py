"""The waste-gas plant in TESPy. Run alone, it is the script that a TESPy user would write.

TESPy has no pseudo-compounds, so the VOC is a blend of acetone, CO and O2 with the same atoms and heating value.
It is set up to be as fast as TESPy allows: plain exchangers, no condensation. Its evaporator has one log-mean
difference where ours has zones, so the same surface has another UA.
"""

import math

from CoolProp.CoolProp import PropsSI
from tespy.components import (
    DiabaticCombustionChamber,
    HeatExchanger,
    Merge,
    Sink,
    Source,
)
from tespy.connections import Connection, Ref
from tespy.networks import Network
from tespy.tools import COMBUSTION_FLUIDS

VOC = {"acetone": 4.6 / 6, "CO": 0.1, "O2": 0.1 / 6}
VOC_HEATING_VALUE = 26.16e6
CO_HEATING_VALUE = 282.98e3  # J/mol, from the heats of formation in `chemicals`
_KEYS = {"ua": "UA", "duty": "Q", "mass_flow": "m", "temperature": "T", "air_ratio": "lamb"}


def by_mass(**moles):
    voc = moles.pop("VOC", 0)
    for name, share in VOC.items() if voc else ():
        moles[name] = moles.get(name, 0) + voc * share
    masses = {name: amount * PropsSI("M", name) for name, amount in moles.items()}
    return {name: mass / sum(masses.values()) for name, mass in masses.items()}


def log_mean_ua(duty, first, second):
    """The UA with which TESPy, which knows only the two end differences, has the same solution as we do."""
    first, second = max(first, 1e-9), max(second, 2e-9)
    return duty * math.log(first / second) / (first - second)


class TespyModel:
    """A TESPy network whose streams and units go by fluesheet's names."""

    def __init__(self):
        self.network, self.streams, self.units = Network(iterinfo=False), {}, {}

    def connect(self, name, source, target, **values):
        ends = (*(source or (Source(name), "out1")), *(target or (Sink(name), "in1")))
        self.streams[name] = Connection(*ends, label=name)
        self.streams[name].set_attr(**values, **({"mixing_rule": "ideal"} if "fluid" in values else {}))
        self.network.add_conns(self.streams[name])

    def specify(self, path, value):
        """None releases it."""
        head, name = path.split(".")
        owner = self.streams.get(head) or self.units[head]
        sign = -1 if name == "duty" and isinstance(owner, HeatExchanger) else 1
        owner.set_attr(**{_KEYS[name]: None if value is None else sign * value})

    def solve(self):
        self.network.solve("design")
        self.network.assert_convergence()


class TespyPlant(TespyModel):
    def __init__(self):
        super().__init__()
        heat = VOC_HEATING_VALUE * sum(share * PropsSI("M", name) for name, share in VOC.items())
        acetone = (heat - VOC["CO"] * CO_HEATING_VALUE) / (VOC["acetone"] * PropsSI("M", "acetone"))
        COMBUSTION_FLUIDS.add_fluid("acetone", LHV=acetone)

        mixer, furnace = Merge("mixer", num_in=3), DiabaticCombustionChamber("furnace")
        self.evaporator = HeatExchanger("evaporator")
        self.superheater, self.preheater = HeatExchanger("superheater"), HeatExchanger("preheater")
        self.units = {one.label: one for one in (furnace, self.evaporator, self.superheater, self.preheater)}

        waste_gas = by_mass(N2=62.9, O2=3.4, H2O=31.1, CO2=1.25, CO=0.5, VOC=0.85)
        vent_gas = by_mass(N2=76.8, O2=20.6, H2O=1.2, CO2=0.1, VOC=0.42, Ar=0.88)
        air = by_mass(N2=77.1, O2=20.7, H2O=1.2, CO2=0.1, Ar=0.9)
        fuel = by_mass(CH4=98.23, ethane=0.87, N2=0.83, CO2=0.07)
        self.connect("waste_gas", None, (self.preheater, "in2"), m=18158.6 / 3600, T=346.15, p=110e3, fluid=waste_gas)
        self.connect("hot_waste_gas", (self.preheater, "out2"), (mixer, "in1"))
        self.connect("vent_gas", None, (mixer, "in2"), m=2364.6 / 3600, T=295.15, fluid=vent_gas)
        self.connect("fuel", None, (furnace, "in2"), T=293.15, p=106e3, fluid=fuel)
        self.connect("air", None, (mixer, "in3"), m=Ref(self.streams["fuel"], 20.2, 0), T=318.15, fluid=air)
        self.connect("mixed", (mixer, "out1"), (furnace, "in1"))
        self.connect("flue", (furnace, "out1"), (self.evaporator, "in1"), T=1073.15)
        self.connect("flue_after_evaporator", (self.evaporator, "out1"), (self.superheater, "in1"))
        self.connect("flue_after_superheater", (self.superheater, "out1"), (self.preheater, "in1"))
        self.connect("stack", (self.preheater, "out1"), None)
        self.connect("feed_water", None, (self.evaporator, "in2"), T=373.15, p=1965e3, fluid={"H2O": 1})
        self.connect("steam", (self.evaporator, "out2"), None, x=1)
        self.connect("saturated_steam", None, (self.superheater, "in2"), m=13 / 3.6, x=1, p=1600e3, fluid={"H2O": 1})
        self.connect("superheated_steam", (self.superheater, "out2"), None)
        furnace.set_attr(dp=1e3, eta=1)
        self.evaporator.set_attr(UA=3148, dp1=1e3, dp2=10e3)
        self.superheater.set_attr(UA=4700, dp1=1e3, dp2=30e3)
        self.preheater.set_attr(UA=14500, dp1=1e3, dp2=4e3)

    def take(self, values, swaps):
        """Specifies the plant from fluesheet's solution `values`, with the same results in place of the same inputs."""
        for name in ("waste_gas", "vent_gas", "air"):
            species = ("N2", "O2", "H2O", "CO2", "CO", "Ar", "VOC")
            shares = {one: share for one in species if (share := values[f"{name}.mole_fraction.{one}"]) > 0}
            self.streams[name].set_attr(fluid=by_mass(**shares))
        ends = {
            "evaporator": ("flue", "steam", "flue_after_evaporator", "feed_water"),
            "superheater": ("flue_after_evaporator", "superheated_steam", "flue_after_superheater", "saturated_steam"),
            "preheater": ("flue_after_superheater", "hot_waste_gas", "stack", "waste_gas"),
        }
        for name, streams in ends.items():
            hot_in, cold_out, hot_out, cold_in = (values[f"{stream}.temperature"] for stream in streams)
            values = values | {f"{name}.ua": log_mean_ua(values[f"{name}.duty"], hot_in - cold_out, hot_out - cold_in)}
        given = [f"{name}.ua" for name in ends] + [f"{name}.mass_flow" for name in ("waste_gas", "vent_gas")]
        for path in [*given, "saturated_steam.mass_flow", *swaps.values(), *swaps]:
            path = "fuel.mass_flow" if path == "air.mass_flow" else path
            self.specify(path, None if path in swaps else values[path])

    def set_preheater_ua(self, watts_per_kelvin):
        self.preheater.set_attr(UA=watts_per_kelvin)

    def solve(self):
        """The main results in SI, under fluesheet's paths."""
        super().solve()
        flows = {f"{name}.mass_flow": self.streams[name].m.val_SI for name in ("fuel", "steam")}
        warm = ("flue_after_evaporator", "hot_waste_gas", "superheated_steam", "stack")
        return flows | {f"{name}.temperature": self.streams[name].T.val_SI for name in warm}


if __name__ == "__main__":
    for path, value in TespyPlant().solve().items():
        print(f"{path:36} {value:.5g}")
