"""A pair of fixed beds that store heat."""

from math import inf, pi

from idaes.core import declare_process_block_class

from fluesheet.correlations import regenerators
from fluesheet.correlations.beds import packed_beds
from fluesheet.correlations.smooth import Number, maximum, minimum
from fluesheet.measures import kinds
from fluesheet.measures.quantity import NON_NEGATIVE, Quantity
from fluesheet.property_packages.estimates import now
from fluesheet.property_packages.state import si
from fluesheet.unit_models.declarations import KELVIN, SIDES, too_large
from fluesheet.unit_models.exchangers.exchanger import SEGMENTS, THERMAL_RESULTS, Exchanger, exchanger_ports
from fluesheet.unit_models.exchangers.rated.convection import LARGE, Channel
from fluesheet.unit_models.exchangers.rated.passage import Passage, passage_quantities
from fluesheet.unit_models.exchangers.rated.solid_material import (
    material_option,
    material_property,
    material_quantities,
)

_TOO_LARGE = too_large("bed")
_LEAST = 1e-6
"""Added to capacity rates and matrix ratios, which divide."""
_FIT = "the regenerator formula"


@declare_process_block_class("Regenerator")
class RegeneratorData(Exchanger):
    """Two equal round beds of spheres, through which the hot and the cold gas blow in turn, in opposite directions.

    Outlets and duty are means over the cycle. The beds do the duty of a counterflow exchanger with
    1/UA = 1/hA(hot) + 1/hA(cold), less what their finite heat capacity costs. That loss is a fit to the periodic
    solution, within 0.01 in effectiveness for NTU up to 40, capacity ratios from 0.5 and matrix ratios from 1. The
    outlet swing is an estimate, within 30 %.

    Films follow Wakao and Kaguei (Re 3 to 3,000), with conduction into the spheres added; pressure drops follow Ergun.
    Gas properties are those at the mean of inlet and outlet. Radiation, conduction along the bed and wall losses are
    left out. So is the gas that changes sides at each switch, but `carry_over` gives its size.
    """

    PORTS = exchanger_ports(("gas",), ("gas",))
    OPTIONS = (material_option("ceramic"), SEGMENTS)
    QUANTITIES = (
        Quantity("diameter", kinds.LENGTH, "of a bed", (0.02, 30.0), guess=1.5, too_high=_TOO_LARGE),
        Quantity("height", kinds.LENGTH, "of a bed, along the flow", (0.01, 50.0), guess=0.5, too_high=_TOO_LARGE),
        Quantity("particle_diameter", kinds.SMALL_LENGTH, "of the spheres", (5e-4, 0.3), guess=0.02),
        Quantity("voidage", kinds.FRACTION, "share of the bed that is gas", (0.25, 0.9), default=0.4),
        Quantity("period", kinds.TIME, "from one switch to the next", (1.0, 1e5), guess=300.0),
        *material_quantities("density", "conductivity", "heat_capacity"),
        Quantity("area", kinds.AREA, "surface of the spheres in one bed", (1e-9, inf), headline=True),
        Quantity("bed_mass", kinds.MASS, "of the spheres in one bed", (1e-9, inf)),
        Quantity("mass", kinds.MASS, "of the spheres in both beds", NON_NEGATIVE, headline=True),
        Quantity("ua", kinds.CONDUCTANCE, "of the two films in series", NON_NEGATIVE, headline=True),
        *THERMAL_RESULTS,
        Quantity("ntu", kinds.NUMBER, "UA over the smaller capacity rate", (0.0, LARGE)),
        Quantity("capacity_ratio", kinds.NUMBER, "smaller over larger capacity rate", (0.0, 1.0)),
        Quantity("matrix_ratio", kinds.NUMBER, "a bed's heat capacity over that of the smaller blow", (_LEAST, LARGE)),
        Quantity("carry_over", kinds.FRACTION, "share of the cold gas that is left in a bed's voids at a switch"),
        *(
            quantity
            for side in SIDES
            for quantity in (
                Quantity(f"{side}_outlet_swing", kinds.TEMPERATURE_DIFFERENCE, "from the start to the end of a blow"),
                Quantity(f"{side}_film_coefficient", kinds.FILM_COEFFICIENT, "from gas to sphere", NON_NEGATIVE),
                *passage_quantities(f"{side}_", "mean, over the empty section"),
            )
        ),
    )

    def flow_factor(self, counterflow_ntu: Number, capacity_ratio: Number) -> Number:
        return regenerators.regenerator_factor(self.ntu, self.capacity_ratio, self.matrix_ratio)

    def equations(self) -> None:
        section, sphere = pi / 4 * si(self.diameter) ** 2, si(self.particle_diameter)
        volume = self.keep(section * si(self.height), 0.0, LARGE)
        self.define("area", volume * packed_beds.specific_surface(sphere, self.voidage) * kinds.AREA.pyomo_units)
        self.define(
            "bed_mass", volume * (1 - self.voidage) * material_property(self, "density") * kinds.MASS.pyomo_units
        )
        self.define("mass", 2 * self.bed_mass)

        channel = Channel(section, sphere, self._loss, packed_beds.packed_bed_nusselt)
        resistance = 2 * packed_beds.sphere_resistance(sphere, material_property(self, "conductivity"))
        passages, rates = {side: Passage(self, f"{side}_", channel) for side in SIDES}, {}
        for side, passage in passages.items():
            passage.define_flow()
            (gas,) = passage.regimes
            film = passage.convection(gas)
            self.define(f"{side}_film_coefficient", film * kinds.FILM_COEFFICIENT.pyomo_units)
            resistance += 1 / film
            rates[side] = self.keep(passage.mass_flow * gas.heat_capacity + _LEAST, _LEAST, LARGE)
        self.define("ua", si(self.area) / resistance * kinds.CONDUCTANCE.pyomo_units)

        storage = self.keep(
            si(self.bed_mass) * material_property(self, "heat_capacity") / si(self.period), 1e-15, LARGE
        )
        # The plain minimum loses a small rate in the rounding of a large one.
        larger = self.keep(maximum(*rates.values()), _LEAST, LARGE)
        smaller = self.keep(rates["hot"] * rates["cold"] / larger, _LEAST, LARGE)
        self.define("ntu", si(self.ua) / smaller)
        self.define("capacity_ratio", minimum(smaller / larger, 1.0))
        self.define("matrix_ratio", storage / smaller + _LEAST)
        super().equations()

        drive = abs(self.state("hot_inlet").temperature - self.state("cold_inlet").temperature)
        for side, rate in rates.items():
            own = (
                self.keep(si(self.ua) / rate, 0.0, LARGE),
                self.keep(self.effectiveness * smaller / rate, 0.0, LARGE),
                self.keep(storage / rate + _LEAST, _LEAST, LARGE),
            )
            self.define(f"{side}_outlet_swing", drive * regenerators.regenerator_swing(*own))
        held = volume * self.voidage * passages["cold"].regimes[0].density
        self.define("carry_over", held / (held + passages["cold"].mass_flow * si(self.period) + 1e-15))
        self._advise()

    def estimate(self) -> None:
        super().estimate()
        # An ordinary velocity of 1.5 m/s.
        flow = maximum(*(now(state.volume_flow) for state in self.inlet_states))
        self.suggest(self.diameter, (flow / 1.5 / (pi / 4)) ** 0.5)
        self.suggest(self.height, 25 * now(self.particle_diameter))

    def _loss(self, reynolds: Number) -> Number:
        """Ergun's gradient, for a sphere, a velocity and a density of 1, is half the heads lost per diameter."""
        gradient = packed_beds.ergun_pressure_gradient(1.0, 1.0, 1 / reynolds, 1.0, self.voidage)
        return 2 * gradient * self.height / self.particle_diameter

    def _advise(self) -> None:
        self.advise_range("ntu", regenerators.REGENERATOR_NTU, _FIT)
        self.advise_range("capacity_ratio", regenerators.REGENERATOR_CAPACITY_RATIO, _FIT)
        self.advise_range("matrix_ratio", regenerators.REGENERATOR_MATRIX_RATIO, _FIT)
        for side in SIDES:
            self.advise_range(f"{side}_reynolds", packed_beds.WAKAO_REYNOLDS, "Wakao and Kaguei's correlation")
            self.advise(
                1 - self.component(f"{side}_reynolds") / (1 - self.voidage) / packed_beds.ERGUN_REYNOLDS[1],
                f"{side}_reynolds is {{{side}_reynolds}}, beyond the range of Ergun's equation, which runs high there",
                is_range=True,
            )
        solid = (material_property(self, name) for name in ("conductivity", "density", "heat_capacity"))
        self.advise(
            si(self.period) - packed_beds.sphere_response_time(si(self.particle_diameter), *solid),
            "in a period of {period} heat does not reach the centres of the spheres; the model then understates UA",
            is_range=True,
        )
        self.advise(0.02 - self.carry_over, "{carry_over} of the cold gas changes sides, which the balances leave out")
        for size in (self.diameter, self.height):
            self.advise(
                size / self.particle_diameter - 10,
                "the bed is under ten spheres across or deep: no uniform packing",
                is_range=True,
            )
        # A blow of hot gas starts on the bed at its coldest.
        first_outlet = maximum(
            self.state("hot_outlet").temperature - self.hot_outlet_swing / 2, self.state("cold_inlet").temperature
        )
        self.advise(
            (first_outlet - self.state("hot_inlet").dew_point) / KELVIN,
            "the hot gas falls under its dew point of {hot_inlet.dew_point}; water would stay in the bed and pass "
            "to the cold gas, which is not modelled",
        )
