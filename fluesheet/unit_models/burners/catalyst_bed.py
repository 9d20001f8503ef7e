"""One packed bed of a catalytic reactor: the gas's way through it, in plain SI numbers."""

from typing import Any

from scipy.constants import R as GAS_CONSTANT

from fluesheet.correlations.beds.packed_beds import ergun_pressure_gradient, packed_bed_sherwood, specific_surface
from fluesheet.correlations.diffusion import diffusion_volume, gas_diffusivity
from fluesheet.correlations.smooth import Number, at_least, exp, positive, soft_floor
from fluesheet.property_packages.state import si
from fluesheet.unit_models.base import Unit
from fluesheet.unit_models.burners.kinetics import advise_on_burn_out, rate_constant, step_error

_TRACE = 1e-9
"""A mole fraction under which a combustible is taken as absent."""


class CatalystBed:
    """`entering` is the state of the gas above the bed. Its composition and pressure serve for the whole depth."""

    def __init__(self, reactor: Unit, entering: Any, depth: Number) -> None:
        self._reactor, self._gas, self._keep, self._depth = reactor, entering, reactor.keep, depth
        self._pressure = self._keep(at_least(si(entering.pressure), 1.0), 1.0)
        self._molar_mass = self._keep(si(entering.molar_mass), 1e-3)
        self.mass_flux = self._keep(si(entering.guarded_flow) * self._molar_mass / si(reactor.area), 1e-20)
        self.depths: list[Number] = [0.0]
        self.temperatures: list[Number] = [si(entering.temperature)]
        self._heat_capacity = self._keep(entering.heat_capacity_at(self.temperatures[0]), 10.0)

    def flow_at(self, temperature: Number) -> tuple[Number, Number, Number]:
        """Superficial velocity, density and viscosity."""
        gas = self._gas.transport_at(temperature, self._pressure)
        density = self._keep(self._pressure * self._molar_mass / GAS_CONSTANT / temperature, 1e-9)
        return self._keep(self.mass_flux / density, 1e-25), density, self._keep(si(gas.viscosity), 1e-6)

    def pressure_drop(self, leaving_temperature: Number) -> Number:
        """Of the guard layer and the bed, as if the gas kept its density at the entering pressure."""
        reactor, first = self._reactor, self.temperatures[0]
        guard = ergun_pressure_gradient(*self.flow_at(first), si(reactor.guard_diameter), reactor.voidage)
        inner = self.temperatures[1:-1]
        mean = self._keep(((first + leaving_temperature) / 2 + sum(inner)) / (len(inner) + 1), 100.0)
        bed = ergun_pressure_gradient(*self.flow_at(mean), si(reactor.particle_diameter), reactor.voidage)
        return guard * si(reactor.guard_depth) + bed * self._depth

    def march(self, fuels: list[str], steps: int) -> dict[str, Number]:
        """The share of each combustible that survives the bed. Warns if the steps are too long."""
        passed, self.temperatures = self._transfer_units(fuels, steps)
        self.depths = [step * self._depth / steps for step in range(steps + 1)]
        other_steps = steps // 2 or 2
        other, _ = self._transfer_units(fuels, other_steps)
        for name in fuels:
            error = step_error(passed[name], other[name], steps / other_steps)
            flow = si(self._gas.flow) * positive(self._gas.fractions[name] - _TRACE)
            advise_on_burn_out(self._reactor, name, flow, passed[name], error, "steps")
        return {name: self._keep(exp(-passed[name])) for name in fuels}

    def _transfer_units(self, fuels: list[str], steps: int) -> tuple[dict[str, Number], list[Number]]:
        """By the midpoint rule, with the temperatures on the way."""
        stride, temperatures = self._keep(self._depth / steps), self.temperatures[:1]
        passed: dict[str, Number] = dict.fromkeys(fuels, 0.0)

        def advanced(length: Number, temperature: Number) -> dict[str, Number]:
            slopes = self._transfer_units_per_metre(fuels, temperature)
            return {name: self._keep(passed[name] + length * slopes[name], 0.0) for name in fuels}

        for _ in range(steps):
            passed = advanced(stride, self._temperature(advanced(stride / 2, temperatures[-1])))
            temperatures.append(self._temperature(passed))
        return passed, temperatures

    def _temperature(self, transfer_units: dict[str, Number]) -> Number:
        gas, first = self._gas, self.temperatures[0]
        released = self._keep(
            sum(
                gas.fractions[name] * gas.params.heating_value(name) * (1 - exp(-passed))
                for name, passed in transfer_units.items()
            )
        )
        midway = self._keep(first + released / self._heat_capacity / 2)
        return self._keep(at_least(first + released / gas.heat_capacity_at(midway), 100.0), 100.0)

    def _transfer_units_per_metre(self, fuels: list[str], temperature: Number) -> dict[str, Number]:
        velocity, density, viscosity = self.flow_at(temperature)
        diameter = si(self._reactor.particle_diameter)
        reynolds = self._keep(soft_floor(self.mass_flux * diameter / viscosity, 1e-6), 1e-6)
        surface = specific_surface(diameter, self._reactor.voidage)
        slopes = {}
        for name in fuels:
            species = self._gas.params.species[name]
            # Four rings and double bonds together are taken for a benzene ring.
            is_aromatic = species.elements.get("C", 0) - species.elements.get("H", 0) / 2 >= 3
            volume = diffusion_volume(species.elements, rings=int(is_aromatic))
            diffusivity = self._keep(
                gas_diffusivity(temperature, self._pressure, species.molar_mass, volume, self._molar_mass), 1e-12
            )
            sherwood = packed_bed_sherwood(reynolds, self._keep(viscosity / density / diffusivity, 0.0))
            film = self._keep(sherwood * diffusivity / diameter * surface, 1e-12)
            chemical = self._keep(rate_constant(self._reactor, name, temperature), 0.0)
            slopes[name] = chemical * film / (chemical + film) / velocity
        return slopes
