"""What a quench and a scrubber share: water meets a gas, and evaporates until it is gone or the gas is saturated."""

from fluesheet.correlations.smooth import Number, at_most, choose, polynomial, positive, root_between
from fluesheet.measures import kinds
from fluesheet.measures.quantity import NON_NEGATIVE, Quantity
from fluesheet.measures.unit_text import ZERO_CELSIUS
from fluesheet.property_packages.estimates import now
from fluesheet.property_packages.gas import TEMPERATURE_RANGE
from fluesheet.property_packages.gases.humid_air import WATER
from fluesheet.property_packages.species import REFERENCE_TEMPERATURE, Species, temperature_coordinate
from fluesheet.property_packages.state import si
from fluesheet.property_packages.steam_tables import boiling_point, condensation_enthalpy, vapor_pressure
from fluesheet.unit_models.base import Unit
from fluesheet.unit_models.declarations import HEAT_LOSS, WATT, pressure_drop
from fluesheet.unit_models.piping.mixer import supplied

WASHING = (
    HEAT_LOSS,
    pressure_drop(),
    Quantity(
        "evaporation", kinds.MASS_FLOW, "water that the gas gains as vapour; negative if it condenses", headline=True
    ),
    Quantity("drained", kinds.MASS_FLOW, "liquid that leaves", NON_NEGATIVE, headline=True),
)

_CLEAR_OF_MIST = 1 - 2e-6
"""The gas leaves this near to saturation, just short of where its mist would set in."""
_WETTEST = 1 - 1e-9
"""The mole fraction of vapour that a gas can hold above the boiling point."""


class Washer(Unit):
    """A subclass declares WASHING and the ports `inlet`, `water_inlet`, `outlet` and `liquid_outlet`.

    The gas and the liquid leave at one temperature, as from a single well-mixed stage.
    """

    def wash(self, removal: dict[str, Number]) -> tuple[dict[str, Number], Number]:
        """Gives the gas its state, and the liquid its pressure. `removal` has the share that it takes of a species.

        Returns the plain mol/s of each species in the liquid, and its temperature. The subclass gives the liquid its
        state from these, all but the flow.
        """
        inlet, water, outlet, liquid = (
            self.state(name) for name in ("inlet", "water_inlet", "outlet", "liquid_outlet")
        )
        temperature, pressure = si(outlet.temperature), si(outlet.pressure)
        taken = {name: self.keep(share * supplied([inlet], name, guarded=False)) for name, share in removal.items()}
        flows = {name: supplied([inlet], name) - taken.get(name, 0.0) for name in inlet.fractions if name != "H2O"}
        dry, wet = self.keep(sum(flows.values())), self.keep(supplied([inlet, water], "H2O"))
        unevaporated = self.keep(_left_as_liquid(dry, wet, temperature, pressure), 0.0)
        flows["H2O"] = self.keep(wet - unevaporated)
        total = self.keep(abs(dry + flows["H2O"]) + 1e-30, 1e-30)
        self.equation("species_balance", {name: outlet.fractions[name] == flows[name] / total for name in flows})

        drained = {"H2O": unevaporated, **taken}
        for name, flow in water.shares().items():
            if name != "H2O":
                drained[name] = drained.get(name, 0.0) + si(water.flow) * flow
        # The guards against no flow take part in the balances, and are taken out again in proportion.
        entering = si(inlet.flow) + si(water.flow)
        real = self.keep(entering / (entering + inlet.FLOW_GUARD + water.FLOW_GUARD))
        liquid_flow = self.keep(sum(drained.values()))
        self.equation("flow_balance", si(outlet.flow) == real * total)
        self.equation("liquid_definition", liquid.flow == real * liquid_flow * liquid.flow.get_units())
        brought = sum(one.guarded_flow * one.enth_mol for one in (inlet, water)) - self.heat_loss
        guarded = entering + inlet.FLOW_GUARD
        leaving = total * outlet.dry_enthalpy_at(temperature) + liquid_flow * si(liquid.enth_mol)
        self.equation("energy_balance", leaving / guarded == brought / WATT / guarded)
        self.equation("pressure_balance", outlet.pressure == inlet.pressure - self.pressure_drop)
        self.carry(outlet, liquid, "pressure")

        vapor = si(inlet.flow) * (inlet.fractions["H2O"] - inlet.liquid_share)
        gained = (si(outlet.flow) * outlet.fractions["H2O"] - vapor) * WATER.molar_mass
        self.define("evaporation", gained * kinds.MASS_FLOW.pyomo_units)
        self.define("drained", liquid.mass_flow)
        self.advise(
            si(water.pressure) - pressure + 1e-3,
            "its water comes at {water_inlet.pressure}, under the gas's {outlet.pressure}; it needs a pump",
        )
        self.advise(
            temperature - ZERO_CELSIUS, "at {outlet.temperature} its water would freeze; the model takes it as liquid"
        )
        # A drain without flow is no hotter than water can be.
        return drained, self.keep(at_most(temperature, boiling_point(pressure) + 1))

    def estimate(self) -> None:
        """The energy balance without what is washed out, solved by halving."""
        super().estimate()
        inlet, water, outlet = (self.state(name) for name in ("inlet", "water_inlet", "outlet"))
        gas, sprayed, pressure = now(inlet.flow) + inlet.FLOW_GUARD, now(water.flow), now(inlet.pressure)
        dry = gas * (1 - now(inlet.fractions["H2O"]))
        brought = gas * now(inlet.enth_mol) + sprayed * now(water.enth_mol) - now(self.heat_loss)
        amounts = {name: gas * now(share) + sprayed * (name == "H2O") for name, share in inlet.fractions.items()}

        def surplus(temperature: Number) -> Number:
            heat = sum(flow * _sensible(inlet.params.species[name], temperature) for name, flow in amounts.items())
            liquid = _left_as_liquid(dry, amounts["H2O"], temperature, pressure)
            return brought - chemical - heat + liquid * condensation_enthalpy(temperature)

        chemical = sum(flow * now(inlet.params.formation_enthalpy(name)) for name, flow in amounts.items())
        coldest, hottest = TEMPERATURE_RANGE
        settled = choose(surplus(coldest), root_between(surplus, coldest, hottest, 14), coldest)
        self.suggest(outlet.temperature, settled)
        liquid = _left_as_liquid(dry, amounts["H2O"], now(outlet.temperature), pressure)
        self.suggest(outlet.flow, gas + sprayed - liquid)

    def energy_added(self) -> Number:
        return -self.heat_loss


def _sensible(species: Species, temperature: Number) -> Number:
    """Its enthalpy above 25 °C, in J/mol."""
    return (temperature - REFERENCE_TEMPERATURE) * polynomial(
        species.mean_heat_capacity, temperature_coordinate(temperature)
    )


def _left_as_liquid(dry: Number, water: Number, temperature: Number, pressure: Number) -> Number:
    """The moles of water that so many moles of dry gas cannot hold."""
    saturated = at_most(_CLEAR_OF_MIST * vapor_pressure(temperature) / pressure, _WETTEST)
    return positive(water - dry * saturated / (abs(1 - saturated) + 1e-30))
