"""What every drier shares: the balances between a gas and a moist solid, and the transfer from one to the other."""

from typing import Any

from pyomo.environ import ConstraintList, VarList

from fluesheet.correlations.beds.drying import mean_drying_rate, transferred_share
from fluesheet.correlations.convection.flat_plate import lewis_number, mass_transfer_coefficient
from fluesheet.correlations.diffusion import diffusion_volume, gas_diffusivity
from fluesheet.correlations.smooth import Number, at_least, blend, choose, exp, log, positive, root_between, sqrt
from fluesheet.measures import kinds
from fluesheet.measures.quantity import Quantity
from fluesheet.property_packages.estimates import now
from fluesheet.property_packages.moist_solid import DRY_AIR_MASS, MOISTURE, MOISTURE_RANGE, WATER
from fluesheet.property_packages.state import si
from fluesheet.property_packages.steam_tables import vapor_pressure
from fluesheet.unit_models.base import Unit
from fluesheet.unit_models.declarations import KELVIN
from fluesheet.unit_models.exchangers.rated.convection import Regime
from fluesheet.unit_models.ports import Inlet, Outlet

DRYING_RESULTS = (
    Quantity(
        "evaporation", kinds.MASS_FLOW, "water from the solid to the gas; negative if it condenses", headline=True
    ),
    Quantity("duty", kinds.POWER, "heat given up by the gas that enters", headline=True),
    Quantity("dew_point_margin", kinds.TEMPERATURE_DIFFERENCE, "of the gas that leaves", headline=True),
)
DRYING_CURVE = (
    Quantity("critical_moisture", MOISTURE, "below it the drying rate falls", MOISTURE_RANGE, default=0.0),
    Quantity("equilibrium_moisture", MOISTURE, "where the drying rate reaches zero", MOISTURE_RANGE, default=0.0),
)

_WET_RATE_SCALE = 0.05
_FIRST_DEW = 1e-5
"""Moles of condensate per mole of gas, at which a dry solid counts as half wetted."""
_ROUGH_GAS, _ROUGH_LIQUID, _ROUGH_LATENT = 31.0, 75.0, 42e3
"""Two heat capacities and the latent heat, per mole, for starting values only."""


class Drier(Unit):
    """A subclass declares DRYING_RESULTS, `heat_loss` and `pressure_drop`, and DRYING_CURVE if it calls `transfer`.

    It is made of one or more cells, each given as its four states: gas in, gas out, solid in and solid out.
    """

    PORTS = (
        Inlet("gas_inlet", ("gas",)),
        Outlet("gas_outlet", ("gas_inlet",)),
        Inlet("solid_inlet", ("moist_solid", "solid_fuel")),
        Outlet("solid_outlet", ("solid_inlet",)),
    )

    @property
    def ends(self) -> list[Any]:
        """The four states of the whole unit."""
        return [self.state(port.name) for port in Drier.PORTS]

    def energy_added(self) -> Number:
        return -self.heat_loss

    def heat_taken_from(self, inlet: str) -> Number | None:
        return self.duty - self.heat_loss if inlet == "gas_inlet" else None

    def balance(self, cell: list[Any], removed: Number, share: float = 1.0) -> None:
        """Moves `removed`, water per dry solid, into the gas. The cell has this share of the heat and pressure loss."""
        gas_in, gas_out, solid_in, solid_out = cell
        if self.component("energy_balance") is None:
            for name in ("material_definition", "flow_balance", "pressure_balance", "energy_balance"):
                self.add_component(name, ConstraintList())
        define = self.material_definition.add
        left = solid_in.water_per_dry - removed
        for variable, formula in solid_out.with_water(solid_in, solid_in.dry_mass_flow, left):
            define(variable == formula)
        vapor = self.keep(removed / WATER.molar_mass)
        # The evaporation depends on the gas flow and the drop on the pressure, so these two cannot be definitions.
        self.flow_balance.add(si(gas_out.flow) == si(gas_in.flow) + si(solid_in.dry_mass_flow) * vapor)
        self.pressure_balance.add(gas_out.pressure == gas_in.pressure - share * self.pressure_drop)
        gas, solid = _guarded(gas_in), _guarded_dry(solid_in)
        total = self.keep(at_least(gas + solid * vapor, 1e-14), 1e-14)
        for name, fraction in gas_in.fractions.items():
            define(gas_out.fractions[name] == (gas * fraction + (solid * vapor if name == "H2O" else 0)) / total)
        given = gas * gas_in.enth_mol - total * gas_out.enth_mol
        taken = solid * (solid_out.enthalpy_per_dry - solid_in.enthalpy_per_dry)
        self.energy_balance.add(
            given / kinds.MOLAR_ENERGY.pyomo_units
            == taken / kinds.SPECIFIC_ENERGY.pyomo_units + share * si(self.heat_loss)
        )

    def film(self, gas: Any, temperature: Number) -> Regime:
        """The properties of a gas at a plain temperature."""
        return Regime.of(self, gas.transport_at(self.keep(temperature), si(gas.pressure)))

    def transfer(self, cell: list[Any], conductance: Number, film: Regime, temperature: Number) -> tuple[Any, Any]:
        """The water removed per dry solid, and how much warmer than the solid the gas leaves, in plain numbers.

        The solid is well mixed and the gas in plug flow. `conductance` is h A in W/K, for a `film` at `temperature`.
        """
        gas_in, gas_out, solid_in, solid_out = cell
        if self.component("wet_rate") is None:
            self.wet_rate, self.mass_transfer = VarList(initialize=0.0, bounds=(-25, 25)), ConstraintList()
            self.require(
                self.critical_moisture - self.equilibrium_moisture,
                "critical_moisture, {critical_moisture}, is under equilibrium_moisture, {equilibrium_moisture}",
            )
        gas, solid, pressure = _guarded(gas_in), _guarded_dry(solid_in), si(gas_out.pressure)
        # The unknown is the evaporation that wet particles would give, per gas. Unlike the outlet moisture it is
        # of one size however little solid or gas there is. It runs over decades, so the solver has its asinh.
        stretched = self.wet_rate.add()
        wet_rate = self.keep(_WET_RATE_SCALE * (exp(stretched) - exp(-stretched)) / 2)
        wet_loss = self.keep(wet_rate * gas * WATER.molar_mass / solid)
        drying = mean_drying_rate(solid_in.water_per_dry, self.critical_moisture, self.equilibrium_moisture, wet_loss)
        # Dew forms at the full rate, however dry the solid is.
        dew = self.keep(positive(-wet_rate) ** 2, 0.0)
        rate = self.keep(blend(self.keep(drying), 1.0, dew / (dew + _FIRST_DEW**2)))

        molar_mass = self.keep(at_least(gas_in.molar_mass / kinds.MOLAR_MASS.pyomo_units, 1e-3), 1e-3)
        volume = diffusion_volume(WATER.elements)
        diffusivity = gas_diffusivity(at_least(temperature, 100.0), pressure, WATER.molar_mass, volume, DRY_AIR_MASS)
        lewis = self.keep(lewis_number(film.conductivity, film.density, film.heat_capacity, diffusivity), 1e-9)
        volume_rate = mass_transfer_coefficient(conductance, film.density, film.heat_capacity, lewis)
        mass_units = self.keep(volume_rate * film.density / (gas * molar_mass), 0.0)
        active_units = self.keep(abs(rate) * mass_units + 1e-30, 1e-30)
        water = gas_in.fractions["H2O"]
        drive = vapor_pressure(si(solid_out.temperature)) / pressure - water
        # The vapour fraction of the gas rises by drive × (1 − exp(−units × rate)). Dividing that by the rate keeps it
        # regular for a dry solid, and by 1 + reach keeps it of one size.
        reach = self.keep(abs(mass_units * transferred_share(active_units) / active_units), 0.0)
        self.mass_transfer.add(
            wet_rate * at_least(1 - water, 1e-3) / (1 + reach)
            == positive(1 + rate * wet_rate) * drive * reach / (1 + reach)
        )
        heat_units = self.keep(conductance / (gas * molar_mass * film.heat_capacity), 0.0)
        approach = (si(gas_in.temperature) - si(solid_out.temperature)) * (1 - transferred_share(heat_units))
        return self.keep(rate * wet_loss), approach

    def define_results(self) -> None:
        """Defines DRYING_RESULTS."""
        gas_in, gas_out, solid_in, solid_out = self.ends
        self.define("evaporation", solid_in.dry_mass_flow * (solid_in.water_per_dry - solid_out.water_per_dry))
        leaving = si(gas_out.temperature)
        cooled = gas_in.enthalpy_at(leaving, si(gas_out.pressure)) * kinds.MOLAR_ENERGY.pyomo_units
        self.define("duty", gas_in.flow * (gas_in.enth_mol - cooled))
        self.define("dew_point_margin", (leaving - gas_out.saturation_temperature_at(si(gas_out.pressure))) * KELVIN)

    def estimate_cell(self, cell: list[Any], conductance: Number, number: int = 0) -> None:
        """Starts a cell, the `number`-th given to `transfer`, as if its solid dried at the full rate to the end."""
        gas_in, gas_out, solid_in, solid_out = cell
        gas, solid = now(gas_in.flow) + gas_in.FLOW_GUARD, now(solid_in.dry_mass_flow) + solid_in.FLOW_GUARD
        water, held = now(gas_in.fractions["H2O"]), solid * now(solid_in.water_per_dry) / WATER.molar_mass
        entering, pressure = now(gas_in.temperature), now(gas_in.pressure)
        units = choose(100 * _ROUGH_GAS * gas - conductance, conductance / (_ROUGH_GAS * gas), 100.0)
        share = transferred_share(units)
        capacity = solid * now(solid_in.dry_heat_capacity) + _ROUGH_LIQUID * held

        def drive(temperature: Number) -> Number:
            return vapor_pressure(temperature) / pressure - water

        def evaporated(temperature: Number) -> Number:
            rise = share * drive(temperature)
            vapor = gas * rise / at_least(1 - water - rise, 1e-9)
            return choose(held - vapor, vapor, held)

        def surplus(temperature: Number) -> Number:
            given = share * _ROUGH_GAS * gas * (entering - temperature)
            return (
                given + capacity * (now(solid_in.temperature) - temperature) - _ROUGH_LATENT * evaporated(temperature)
            )

        bed = choose(-surplus(100.0) * surplus(5000.0), root_between(surplus, 100.0, 5000.0, 14), entering)
        vapor = evaporated(bed)
        self._start_as_blend(gas_out, [gas_in], 1.0)
        self._start_as_blend(solid_out, [solid_in], 1.0)
        self.suggest(gas_out.temperature, blend(entering, bed, share))
        self.suggest(gas_out.flow, now(gas_in.flow) + vapor)
        self.suggest(gas_out.fractions["H2O"], (gas * water + vapor) / at_least(gas + vapor, 1e-14))
        self.suggest(solid_out.temperature, bed)
        left = (held - vapor) * WATER.molar_mass / solid
        for variable, formula in solid_out.with_water(solid_in, now(solid_in.dry_mass_flow), left):
            self.suggest(variable, formula)
        if self.component("wet_rate") is not None:
            rate = choose(held - vapor, vapor / gas, units * drive(bed))
            self.suggest(self.wet_rate[number + 1], _inverse_sinh(rate / _WET_RATE_SCALE))

    def advise_against_condensation(self) -> None:
        message = "the gas leaves as fog, with {gas_outlet.condensate} of condensate that will wet the walls"
        self.advise(1e-4 - self.state("gas_outlet").liquid_share, message)
        self.advise(
            self.state("solid_inlet").moisture - self.state("solid_outlet").moisture + 1e-5,
            "the solid leaves wetter than it came: it goes from {solid_inlet.temperature} to "
            "{solid_outlet.temperature}, and the dew point of the gas is {gas_inlet.dew_point}",
        )


def _guarded(state: Any) -> Number:
    return si(state.flow) + state.FLOW_GUARD


def _guarded_dry(solid: Any) -> Number:
    return si(solid.dry_mass_flow) + solid.FLOW_GUARD


def _inverse_sinh(number: Number) -> Number:
    size = log(abs(number) + sqrt(number**2 + 1))
    return choose(number, size, -size)
