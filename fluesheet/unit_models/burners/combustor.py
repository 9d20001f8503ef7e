"""Combustion of gases, liquids and solids: what every burner shares, and the plain combustor."""

from dataclasses import replace
from typing import Any

from idaes.core import declare_process_block_class

from fluesheet.correlations.smooth import Number, maximum, minimum, positive
from fluesheet.errors import InputError
from fluesheet.measures import kinds
from fluesheet.measures.quantity import NON_NEGATIVE, ZERO_TO_ONE, Option, Quantity
from fluesheet.property_packages.fuels.fuel_analysis import ATOMIC_MASSES, FUELS, WITH_ASH
from fluesheet.property_packages.fuels.solid_fuel import CARBON_HEATING_VALUE, SolidFuelStateData
from fluesheet.property_packages.gases.gas_checks import flame_check
from fluesheet.property_packages.species import BURNT_TO, HALOGENS, Species
from fluesheet.property_packages.state import si
from fluesheet.unit_models.base import Unit
from fluesheet.unit_models.burners.flame_equilibrium import TOO_LITTLE_HYDROGEN, FlameEquilibrium, Flows
from fluesheet.unit_models.declarations import HEAT_LOSS, pressure_drop
from fluesheet.unit_models.piping.mixer import lowest_pressure, supplied
from fluesheet.unit_models.ports import Inlet, Outlet

DESTRUCTION = Quantity(
    "destruction", kinds.FRACTION, "share of a combustible that burns", ZERO_TO_ONE, default=1.0, per_species=True
)
UNBURNT_CARBON = Quantity(
    "unburnt_carbon", kinds.FRACTION, "share of the solids' carbon left in the ash", ZERO_TO_ONE, default=0.0
)
ASH_HEAT_CAPACITY = 960.0
"""In J/(kg K): that of silica sand in Balvín (2022)."""
_ASH = (WITH_ASH, "ash_outlet", "unburnt_carbon", "ash_heat_capacity")
_AUTOIGNITION = 873.15
"""Of methane, by IEC 60079-20-1 as `chemicals` has it."""
BURNING = (
    Quantity(
        "air_ratio", kinds.NUMBER, "O2 supplied, recirculated O2 too, over O2 needed", NON_NEGATIVE, headline=True
    ),
    Quantity("heat_release", kinds.POWER, "lower heating value of what burns", headline=True),
)


class Burner(Unit):
    """The material balance of any unit in which gases burn. It declares the quantities in BURNING."""

    BURNS = True
    _equilibrium: FlameEquilibrium | None = None

    def burn(
        self,
        inlets: list[Any],
        outlet: Any,
        destruction: Any,
        added: dict[str, Number] | None = None,
        added_heat: Number = 0.0,
        unburnt_demand: Number = 0.0,
    ) -> Number:
        """Gives the outlet its flow and composition, and returns that flow with the inlets' guard against no flow.

        `destruction` has the share that burns of each combustible. `added` has plain mol/s of species that come from
        elsewhere, such as the products of a solid fuel; the O2 that such a fuel takes is a negative entry, and
        `added_heat` is its part of `heat_release`, in plain W. `unburnt_demand` is the O2 for its unburnt part.
        """
        gas, added = outlet.params, added or {}
        fuels = {name: one for name, one in gas.species.items() if one.is_combustible}
        for name, fuel in fuels.items():
            if foreign := fuel.elements.keys() - {*BURNT_TO, "O"}:
                raise InputError(f"{self.local_name}: cannot burn {name}, which contains {', '.join(sorted(foreign))}")
        brought = {name: self.keep(supplied(inlets, name)) for name in gas.species}
        # The guard does not burn, or a unit without flow would be a flame of equal parts of its inlets.
        flowing = {name: self.keep(supplied(inlets, name, guarded=False)) for name in fuels}
        burnt = {name: self.keep(destruction[name] * flowing[name]) for name in fuels}
        flows = {name: brought[name] + added.get(name, 0) - burnt.get(name, 0) for name in gas.species}
        for name, fuel in fuels.items():
            flows["O2"] -= fuel.oxygen_demand * burnt[name]
            for product, moles in fuel.products.items():
                flows[product] += moles * burnt[name]
        flows, unreleased = self._equilibrium.settle(flows) if self._equilibrium else (self._burnt_out(flows), 0.0)
        total = self.keep(abs(sum(flows.values())) + 1e-30, 1e-30)
        guard = sum(inlet.FLOW_GUARD for inlet in inlets)
        entering = sum(si(inlet.flow) for inlet in inlets) + sum(abs(flow) for flow in added.values())
        self.equation("flow_balance", si(outlet.flow) == total * entering / (entering + guard))
        # At equilibrium the fractions follow from fewer unknowns, and span many decades. Only a recycle needs them.
        balance = "species_definition" if self._equilibrium and not self.config.recycles else "species_balance"
        self.equation(balance, {name: outlet.fractions[name] == flows[name] / total for name in flows})

        needed = sum(fuel.oxygen_demand * brought[name] for name, fuel in fuels.items())
        needed += unburnt_demand - added.get("O2", 0)
        self.define("air_ratio", brought["O2"] / (abs(needed) + 1e-15))
        released = sum(gas.heating_value(name) * burnt[name] for name in fuels) + added_heat - unreleased
        self.define("heat_release", released * kinds.POWER.pyomo_units)
        if not self._equilibrium:
            self.checks.append(flame_check(outlet))
        return total * outlet.flow.get_units()

    def burn_all(
        self, inlets: list[Any], outlet: Any, ash_heat_capacity: Number, destruction: dict[str, Number] | None = None
    ) -> tuple[Number, Number]:
        """`burn`, for inlets among which are fuels by ultimate analysis. It gives the `ash_outlet`, if any, its state.

        Returns the guarded flow of gas, and the enthalpy flow that the inlets bring less that of the ash.
        `destruction` is the unit's own unless it is given.
        """
        fluids = fluids_among(inlets)
        fuels = [inlet for inlet in inlets if isinstance(inlet, SolidFuelStateData)]
        yields = [(si(fuel.mass_flow), fuel.gas_yields()) for fuel in fuels]
        made = {name: sum(flow * one[name] for flow, one in yields) for name in (yields[0][1] if yields else ())}
        added = {name: self.keep(flow) for name, flow in made.items() if name in outlet.fractions}
        for name in made.keys() - added.keys():
            self.require(-made[name], f"its fuel gives {name}, which the gas lacks")
        brought = sum(inlet.guarded_flow * inlet.enth_mol for inlet in fluids)
        brought += sum(fuel.enthalpy_flow for fuel in fuels)
        heat = sum(si(fuel.mass_flow) * si(fuel.lhv) for fuel in fuels)
        mineral, unburnt = sum(si(fuel.mass_flow) * fuel.ash for fuel in fuels), 0.0
        if self.has("ash_outlet"):
            unburnt = self.keep(self.unburnt_carbon * added.get("CO2", 0.0))
            added |= {"CO2": added.get("CO2", 0.0) - unburnt, "O2": added.get("O2", 0.0) + unburnt}
            char = self.keep(unburnt * ATOMIC_MASSES["C"], 0.0)
            brought -= self._leave_ash(outlet, self.keep(mineral, 0.0), char, ash_heat_capacity)
            heat -= char * CARBON_HEATING_VALUE
        elif fuels:
            self.require(-mineral, "its fuel has ash; name the stream that takes it, as ash_outlet")
        return self.burn(fluids, outlet, destruction or self.destruction, added, heat, unburnt), brought

    def _leave_ash(self, outlet: Any, mineral: Number, char: Number, heat_capacity: Number) -> Number:
        """It leaves as hot as the gas. Returns its enthalpy flow."""
        ash = self.state("ash_outlet")
        state = {
            "mass_flow": (mineral + char) * kinds.MASS_FLOW.pyomo_units,
            "dry_ash": (mineral + 1e-15) / (mineral + char + 1e-15),
            "moisture": 0.0,
            "ash_free_lhv": CARBON_HEATING_VALUE * kinds.SPECIFIC_ENERGY.pyomo_units,
            "dry_heat_capacity": heat_capacity,
        }
        self.equation("ash_definition", {name: getattr(ash, name) == one for name, one in state.items()})
        self.equation("char_definition", {name: one == float(name == "C") for name, one in ash.fractions.items()})
        self.carry(outlet, ash, "thermal", "pressure")
        return ash.enthalpy_flow

    def _burnt_out(self, flows: Flows) -> Flows:
        """What is short is borrowed: the equations then keep a single solution, and a requirement names the cause."""
        shortages = {"O2": "too little oxygen: the air ratio is {air_ratio}"}
        if any(option.name == "chemistry" for option in self.OPTIONS):
            shortages["O2"] += '. For a rich stage, write chemistry = "equilibrium"'
        if "H2O" in flows and any(BURNT_TO[halogen][0] in flows for halogen in HALOGENS):
            shortages["H2O"] = TOO_LITTLE_HYDROGEN
        surpluses = {name: self.keep(flows[name]) for name in shortages}
        total = self.keep(sum(abs(flow) for flow in (flows | surpluses).values()) + 1e-4, 1e-4)
        for name, message in shortages.items():
            self.require(surpluses[name] / total, message)
        return flows | {name: positive(surplus) for name, surplus in surpluses.items()}


def _burns(species: Species) -> float:
    return float(species.is_combustible)


def fluids_among(inlets: list[Any]) -> list[Any]:
    """The gases, water and steam: all but the fuels by ultimate analysis."""
    return [inlet for inlet in inlets if not isinstance(inlet, SolidFuelStateData)]


@declare_process_block_class("Combustor")
class CombustorData(Burner):
    """Burns gases, and liquid and solid fuels by their ultimate analysis, at its lowest inlet pressure.

    - With `chemistry = "complete"` the products are CO2, H2O, SO2, N2, HCl, HF and HBr. Like every burner, it then
      warns if its outlet is more than 10 K hotter than dissociation allows.
    - With `chemistry = "equilibrium"` the outlet is at chemical equilibrium, so it may be dissociated or rich. The gas
      keeps that composition until it meets another burner. See [Fuels and flames](fuels.md).
    - What is not destroyed passes unchanged. `destruction` holds as it is written, with a warning if a lean gas stays
      under 600 °C, at which methane ignites by itself. For burn-out by kinetics, use a `zonal_chamber`.
    - All ash leaves by `ash_outlet`, as hot as the gas. Without a name, that is the stream `<unit>_ash_outlet`.
    """

    PORTS = (
        Inlet("inlets", ("gas", "water", *FUELS), many=True),
        Outlet("outlet", ("inlets",), "gas"),
        Outlet("ash_outlet", ("inlets",), "solid_fuel", only_with=_ASH, optional=True),
    )
    QUANTITIES = (
        HEAT_LOSS,
        pressure_drop(),
        DESTRUCTION,
        replace(UNBURNT_CARBON, only_with=_ASH),
        Quantity(
            "ash_heat_capacity",
            kinds.HEAT_CAPACITY,
            "silica sand's by default",
            (100.0, 5e3),
            default=ASH_HEAT_CAPACITY,
            only_with=_ASH,
        ),
        *BURNING,
    )
    OPTIONS = (Option("chemistry", "of the products", "complete", ("complete", "equilibrium")),)

    def equations(self) -> None:
        outlet, inlets = self.state("outlet"), fluids_among(self.states("inlets"))
        if not any(inlet.params is outlet.params for inlet in inlets):
            raise InputError(f"units.{self.local_name}.inlets: name a gas too, such as air")
        if self.config.chemistry == "equilibrium":
            self._equilibrium = FlameEquilibrium(self)
        ash_heat_capacity = self.ash_heat_capacity if self.has("ash_outlet") else 0.0
        flow, brought = self.burn_all(self.states("inlets"), outlet, ash_heat_capacity)
        self.equation("energy_balance", outlet.enth_mol == (brought - self.heat_loss) / flow)
        self.equation("pressure_balance", outlet.pressure == lowest_pressure(self, inlets) - self.pressure_drop)
        # A fuel burns in its own flame. A gas under its explosive limit burns only if all of it is hot.
        lean = [
            minimum(100 * one.weighted(_burns) - 1e-5, 1 - one.lel_fraction, si(one.flow))
            for one in inlets
            if one.params is outlet.params
        ]
        cooling = (
            si(self.heat_loss) / (flow / outlet.flow.get_units()) / outlet.heat_capacity_at(si(outlet.temperature))
        )
        self.advise(
            maximum(si(outlet.temperature) + cooling - _AUTOIGNITION, -1e3 * maximum(0.0, *lean)),
            "at {outlet.temperature} the lean gas may not burn, but its destruction is taken as written",
        )

    def estimate(self) -> None:
        super().estimate()
        if self._equilibrium:
            self._equilibrium.estimate()

    def energy_added(self) -> Number:
        return -self.heat_loss
