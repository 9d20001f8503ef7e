"""Catalytic oxidation in packed beds."""

from dataclasses import replace
from typing import Any

from idaes.core import declare_process_block_class

from fluesheet.correlations.beds.packed_beds import ERGUN_REYNOLDS, WAKAO_REYNOLDS
from fluesheet.correlations.smooth import Number, maximum, minimum, positive
from fluesheet.errors import InputError
from fluesheet.measures import kinds
from fluesheet.measures.quantity import NON_NEGATIVE, ZERO_TO_ONE, Option, Quantity
from fluesheet.property_packages.checks import range_margins
from fluesheet.property_packages.estimates import now
from fluesheet.property_packages.gas import TEMPERATURE_RANGE
from fluesheet.property_packages.state import si
from fluesheet.unit_models.base import Profile
from fluesheet.unit_models.burners.catalyst_bed import CatalystBed
from fluesheet.unit_models.burners.combustor import BURNING, DESTRUCTION, Burner
from fluesheet.unit_models.burners.kinetics import advise_on_constants, kinetic_constants
from fluesheet.unit_models.declarations import KELVIN
from fluesheet.unit_models.piping.mixer import lowest_pressure, supplied
from fluesheet.unit_models.ports import Inlet, Outlet

MOST_BEDS = 4
SPACE_VELOCITY = kinds.Kind("space velocity", "1/s", "1/h")
_SPHERES = (1e-4, 0.2)

Flows = dict[str, Number]
"""Plain mol/s by species."""


def _numbered(name: str, bed: int) -> str:
    """The name for a bed that is counted from zero."""
    return f"{name}_{bed + 1}" if bed else name


def _for_each_bed(quantity: Quantity, *, but_last: bool = False) -> list[Quantity]:
    def counts(bed: int) -> tuple[str, ...]:
        return tuple(f"beds={count}" for count in range(bed + 1 + but_last, MOST_BEDS + 1))

    later = [
        replace(
            quantity, name=_numbered(quantity.name, bed), meaning=f"the same for bed {bed + 1}", only_with=counts(bed)
        )
        for bed in range(1, MOST_BEDS - but_last)
    ]
    return [replace(quantity, only_with=counts(0) if but_last else ()), *later]


_DILUTIONS = tuple(_numbered("dilution", bed) for bed in range(MOST_BEDS - 1))
_SHARES = _for_each_bed(
    Quantity("bed_share", kinds.FRACTION, "the first bed's share of the burning", ZERO_TO_ONE, guess=0.3), but_last=True
)


@declare_process_block_class("CatalyticReactor")
class CatalyticReactorData(Burner):
    """Adiabatic beds of catalyst spheres in series, each under an inert guard layer.

    The `inlets` are mixed ahead of the first bed; `dilution` joins after it, and `dilution_2` after the second.

    - **Stated conversion.** `destruction` holds for the whole reactor, and `bed_share` says where it happens.
    - **Kinetics.** In plug flow, dy/dz = −y / (v (1/k + 1/βa)). The rate constant k = A exp(−E/RT) is per volume of
      bed, pore diffusion included, at the temperature of the gas; spheres that run hotter than the gas would light
      sooner. The film coefficient β is from Sh = 2 + 1.1 Re^0.6 Sc^⅓ (Wakao and Kaguei 1982, Re 3 to 3,000) and
      Fuller's diffusivity. Where a preheater allows a lit and an unlit state, the lit one is found.
    - **Pressure drop** is Ergun's, for Re / (1 − voidage) from 1 to 2,300, at each bed's mean temperature.
      Nozzles, distributors and grids are left out: the beds of Freisleben's reactor lose 0.6 kPa at the default voidage
      and 0.9 kPa at 36 %, where he gives 1.3 kPa for the whole.

    Gas that reaches a bed under `light_off_temperature` is no solution; a bed over `maximum_temperature` gives a
    warning. The defaults are for platinum and palladium on alumina (Freisleben 2019, Table 24).
    """

    PORTS = (
        Inlet("inlets", ("gas",), many=True),
        *(Inlet(name, ("gas",), only_with=(name,)) for name in _DILUTIONS),
        Outlet("outlet", ("inlets", *_DILUTIONS), "gas"),
    )
    OPTIONS = (
        Option("beds", "number of beds", 1, range(1, MOST_BEDS + 1)),
        Option("steps", "steps through each bed, with kinetics", 12, range(1, 101)),
    )
    QUANTITIES = (
        Quantity("area", kinds.AREA, "cross-section of the beds", (1e-6, 1e3), guess=1.0),
        *_for_each_bed(Quantity("depth", kinds.SMALL_LENGTH, "of the first bed", (1e-3, 20.0), guess=0.1)),
        Quantity("particle_diameter", kinds.SMALL_LENGTH, "of the catalyst spheres", _SPHERES, guess=5e-3),
        Quantity("voidage", kinds.FRACTION, "of the beds and guard layers", (0.2, 0.9), default=0.4),
        Quantity("guard_depth", kinds.SMALL_LENGTH, "of the inert layer on each bed", (0.0, 20.0), default=0.0),
        Quantity("guard_diameter", kinds.SMALL_LENGTH, "of its spheres", _SPHERES, default=0.03),
        Quantity(
            "light_off_temperature", kinds.TEMPERATURE, "lowest at a bed's inlet", TEMPERATURE_RANGE, default=563.15
        ),
        Quantity(
            "maximum_temperature",
            kinds.TEMPERATURE,
            "highest that the catalyst bears",
            TEMPERATURE_RANGE,
            default=873.15,
        ),
        DESTRUCTION,
        *_SHARES,
        *kinetic_constants("destruction", *(share.name for share in _SHARES)),
        *BURNING,
        Quantity("inlet_temperature", kinds.TEMPERATURE, "of the mixed inlets", TEMPERATURE_RANGE, headline=True),
        *_for_each_bed(Quantity("bed_temperature", kinds.TEMPERATURE, "leaving the first bed", TEMPERATURE_RANGE)),
        Quantity("peak_temperature", kinds.TEMPERATURE, "of the hottest bed", TEMPERATURE_RANGE, headline=True),
        Quantity("light_off_margin", kinds.TEMPERATURE_DIFFERENCE, "coldest bed inlet less the light-off temperature"),
        Quantity("overheat_margin", kinds.TEMPERATURE_DIFFERENCE, "maximum less peak temperature"),
        Quantity("pressure_drop", kinds.PRESSURE_DIFFERENCE, "of all layers", NON_NEGATIVE, headline=True),
        Quantity("catalyst_volume", kinds.VOLUME, "of all beds", NON_NEGATIVE),
        Quantity("space_velocity", SPACE_VELOCITY, "normal flow of the outlet over that volume", NON_NEGATIVE),
        Quantity("velocity", kinds.VELOCITY, "superficial, at the outlet", NON_NEGATIVE),
        Quantity("reynolds", kinds.NUMBER, "of a catalyst sphere at the outlet", NON_NEGATIVE),
    )

    def equations(self) -> None:
        beds, outlet = range(self.config.beds), self.state("outlet")
        for name in filter(self.has, _DILUTIONS[beds[-1] :]):
            least = _DILUTIONS.index(name) + 2
            raise InputError(
                f"units.{self.local_name}.{name}: it enters between two beds, so write beds = {least} or more; "
                "air that goes in ahead of the first bed belongs in inlets"
            )
        self._fuels = [name for name, one in outlet.params.species.items() if one.is_combustible]
        self._joining = [self.states("inlets")]
        self._joining += [[self.state(name)] if self.has(name) else [] for name in _DILUTIONS[: beds[-1]]]
        self._beds: list[CatalystBed] = []
        self._ends: list[tuple[Any, Any]] = []
        self._survivals: list[dict[str, Number]] = []
        self._burnt: list[Flows] = []
        self._flows: Flows = dict.fromkeys(outlet.params.species, 0.0)
        self._enthalpy_flow: Number = 0.0
        for bed in beds:
            self._add_bed(bed)

        feeds = self._feeds_up_to(beds[-1])
        flow = self.burn(feeds, outlet, self.destruction)
        self.equation("energy_balance", si(outlet.enth_mol) == self._enthalpy_flow / si(flow))
        if self.has("activation_energy"):
            self._report_conversion(feeds)
        self._report_temperatures()
        self._report_flow()

    def estimate(self) -> None:
        super().estimate()
        inlets = self.states("inlets")
        flows = [now(inlet.guarded_flow) for inlet in inlets]
        cold = sum(flow * now(inlet.temperature) for flow, inlet in zip(flows, inlets, strict=True)) / sum(flows)
        for state in (state for ends in self._ends for state in ends):
            self.suggest(state.temperature, cold)
            self.suggest(state.pressure, minimum(*(now(inlet.pressure) for inlet in inlets)))
        self.suggest(self.area, 0.05 * sum(flows))  # about 1 m/s

    def profiles(self) -> dict[str, Profile]:
        depths: list[Number] = []
        temperatures: list[Number] = []
        for index, (bed, (_, leaving)) in enumerate(zip(self._beds, self._ends, strict=True)):
            top = depths[-1] if depths else 0.0
            inner = slice(0, max(1, len(bed.depths) - 1))
            depths += [top + depth for depth in (*bed.depths[inner], si(self.component(_numbered("depth", index))))]
            temperatures += [*bed.temperatures[inner], si(leaving.temperature)]
        return {"beds": {"depth": (depths, kinds.SMALL_LENGTH), "temperature": (temperatures, kinds.TEMPERATURE)}}

    def _feeds_up_to(self, bed: int) -> list[Any]:
        return [state for joining in self._joining[: bed + 1] for state in joining]

    def _add_bed(self, index: int) -> None:
        joining, is_last = self._joining[index], index == self.config.beds - 1
        entering: Any = self._ends[-1][1] if index else None
        if joining:
            self._flows = {name: self.keep(flow + supplied(joining, name)) for name, flow in self._flows.items()}
            brought = sum(si(state.guarded_flow) * si(state.enth_mol) for state in joining)
            self._enthalpy_flow = self.keep(self._enthalpy_flow + brought)
            pressure = entering.pressure if entering is not None else lowest_pressure(self, joining)
            entering = self._add_inner_state(f"bed_{index + 1}_inlet")
            self.equation(f"bed_{index + 1}_mixing_pressure", entering.pressure == pressure)
        if index and joining:
            port = _DILUTIONS[index - 1]
            message = f"the dilution comes at only {{{port}.pressure}}, less than that between the beds; it needs a fan"
            self.advise(si(joining[0].pressure) - si(entering.pressure) + 1e-3, message)

        bed = CatalystBed(self, entering, si(self.component(_numbered("depth", index))))
        self._react(index, bed)
        leaving = self.state("outlet") if is_last else self._add_inner_state(f"bed_{index + 1}_outlet")
        # The gas expands as its pressure falls, which makes the square of the pressure linear in the depth.
        before, after = si(entering.pressure), si(leaving.pressure)
        drop = bed.pressure_drop(si(leaving.temperature))
        self.equation(f"bed_{index + 1}_pressure_balance", after**2 == before * (before - 2 * drop))
        self._beds.append(bed)
        self._ends.append((entering, leaving))

    def _add_inner_state(self, name: str) -> Any:
        """A state with the flows and the enthalpy that the gas has reached."""
        state = self.add_state(name, self.state("outlet").params)
        flows = {species: positive(flow) if species == "O2" else flow for species, flow in self._flows.items()}
        total = self.keep(abs(sum(flows.values())) + 1e-30, 1e-30)
        self.equation(f"{name}_flow_definition", state.flow == total * state.flow.get_units())
        fractions = {species: state.fractions[species] == flow / total for species, flow in flows.items()}
        self.equation(f"{name}_fractions_definition", fractions)
        self.equation(f"{name}_energy_balance", si(state.enth_mol) == self._enthalpy_flow / total)
        return state

    def _react(self, index: int, bed: CatalystBed) -> None:
        feeds, species = self._feeds_up_to(index), self.state("outlet").params.species
        fed = {name: supplied(feeds, name, guarded=False) for name in self._fuels}
        before = {name: sum(burnt[name] for burnt in self._burnt) for name in self._fuels}
        is_last = index == self.config.beds - 1
        if self.has("activation_energy"):
            self._survivals.append(bed.march(self._fuels, self.config.steps))
            burnt = {name: (fed[name] - before[name]) * (1 - self._survivals[-1][name]) for name in self._fuels}
        else:
            reached = 1.0 if is_last else sum(self.component(share.name) for share in _SHARES[: index + 1])
            burnt = {name: reached * self.destruction[name] * fed[name] - before[name] for name in self._fuels}
            if index and not is_last:
                self.require(1 - reached, "its bed shares add up to more than 1")
        self._burnt.append({name: self.keep(flow) for name, flow in burnt.items()})
        for name, flow in self._burnt[-1].items():
            for other, moles in {name: -1, "O2": -species[name].oxygen_demand, **species[name].products}.items():
                self._flows[other] = self._flows[other] + moles * flow
        if not is_last:
            total = sum(si(state.flow) for state in feeds)
            self.require(self._flows["O2"] / (total + 1e-4), f"too little oxygen reaches bed {index + 1}")

    def _heat_released_in(self, bed: int) -> Number:
        gas = self.state("outlet").params
        return sum(gas.heating_value(name) * flow for name, flow in self._burnt[bed].items())

    def _report_conversion(self, feeds: list[Any]) -> None:
        destruction = {}
        for name in self._fuels:
            # A species that is absent shows what the reactor would do to a trace of it in the inlets.
            fed = left = 1e-20
            for joining, survival in zip(self._joining, self._survivals, strict=True):
                added = abs(supplied(joining, name, guarded=False))
                fed, left = fed + added, (left + added) * survival[name]
            destruction[name] = 1 - left / fed
        if destruction:
            self.define("destruction", destruction)
        heats = [self.keep(abs(self._heat_released_in(bed)), 0.0) for bed in range(self.config.beds)]
        for share, heat in zip(_SHARES, heats[:-1], strict=False):
            self.define(share.name, heat / (sum(heats) + 1e-20))
        advise_on_constants(self, {name: supplied(feeds, name, guarded=False) for name in self._fuels})
        offered = sum(si(state.flow) * si(state.molar_lhv) for state in feeds)
        self.advise(
            sum(heats) - offered / 2 + 1e-3,
            "less than half of the heat is released: the catalyst does not light at {inlet_temperature}, "
            "or there is too little of it",
        )
        self.advise_range("reynolds", WAKAO_REYNOLDS, "Wakao and Kaguei's film coefficient")

    def _report_temperatures(self) -> None:
        self.define("inlet_temperature", self._ends[0][0].temperature)
        for bed, (entering, leaving) in enumerate(self._ends):
            self.define(_numbered("bed_temperature", bed), leaving.temperature)
            waiting = sum(supplied(self._feeds_up_to(bed), name, guarded=False) for name in self._fuels)
            margin = (si(entering.temperature) - si(self.light_off_temperature)) / 100
            cause = "the gas enters at {inlet_temperature}" if not bed else "dilution cools the gas by too much"
            # A cold bed is no fault while there is nothing to burn.
            self.require(
                margin * waiting**2 / (waiting**2 + 1e-20),
                f"bed {bed + 1} would not light: {cause}, and light_off_temperature is {{light_off_temperature}}",
            )
        coldest = minimum(*(si(entering.temperature) for entering, _ in self._ends))
        self.define("light_off_margin", coldest * KELVIN - self.light_off_temperature)
        self.define("peak_temperature", maximum(*(si(leaving.temperature) for _, leaving in self._ends)) * KELVIN)
        self.define("overheat_margin", self.maximum_temperature - self.peak_temperature)
        self.advise(
            si(self.overheat_margin) + 1e-3,
            "the catalyst reaches {peak_temperature}, over its maximum_temperature of {maximum_temperature}",
        )

    def _report_flow(self) -> None:
        outlet = self.state("outlet")
        depth = sum(self.component(_numbered("depth", bed)) for bed in range(self.config.beds))
        self.define("pressure_drop", self._ends[0][0].pressure - outlet.pressure)
        self.define("catalyst_volume", self.area * depth)
        self.define("space_velocity", outlet.normal_flow / (self.area * depth))
        self.define("velocity", outlet.volume_flow / self.area)
        self.define("reynolds", outlet.mass_flow / self.area * self.particle_diameter / outlet.viscosity)
        low, high = ERGUN_REYNOLDS
        message = (
            f"reynolds is {{reynolds}}, outside the range of Ergun's equation, {low:g} to {high:g} times 1 − voidage"
        )
        self.advise(minimum(*range_margins(self.reynolds / (1 - self.voidage), low, high)), message, is_range=True)
