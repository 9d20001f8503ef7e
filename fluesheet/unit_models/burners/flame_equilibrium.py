"""Chemical equilibrium in a flame, as equations of the unit that has the flame.

The unknowns are the logarithms of the *bases*: O2 and the products of complete combustion. Every other species follows
from them by the law of mass action, so none can be negative. Each base has a balance, which says that the gas would
give as much of it on burning out as the inlets do. Written in logarithms, the balances are nearly linear.
"""

from pyomo.environ import Var

from fluesheet.correlations.flames.equilibria import (
    BAR,
    SOOT,
    TEMPERATURE_RANGE,
    equilibria,
    gas_equilibria,
    temperature_terms,
)
from fluesheet.correlations.smooth import (
    Number,
    at_least,
    at_most,
    choose,
    clip,
    exp,
    log,
    minimum,
    positive,
    soft_floor,
)
from fluesheet.errors import InputError
from fluesheet.measures import kinds
from fluesheet.property_packages.estimates import now
from fluesheet.property_packages.species import (
    BURNT_TO,
    REFERENCE_TEMPERATURE,
    combustion_products,
    flame_species,
    oxygen_for,
    products_enthalpy,
    same_molecule,
)
from fluesheet.property_packages.state import si
from fluesheet.unit_models.base import Unit

Flows = dict[str, Number]
TOO_LITTLE_HYDROGEN = "too little hydrogen to turn the halogens into their acids; add steam, or a fuel with hydrogen"

_OXYGEN_TO_SPARE = {"CO2": 0.5, "H2O": 0.5, "SO2": 1.0}
"""The O2 that a base gives up in becoming CO, H2 or S2. A flame that lacks still more must leave carbon."""
_WATER_TO_SPARE = {"HCl": 0.5, "HBr": 0.5}
"""The water that an acid gives up in becoming the free halogen."""
_SLUGGISH = 900.0
"""In K. No rich gas comes near its equilibrium under this, without a catalyst."""

_TRACE = 1e-14
"""Of each base, per mole of gas, so that an absent element has a logarithm too."""
_NEARLY_ALL = 0.9999
"""Of what the bases can spare; the rest keeps their logarithms finite."""
_LARGEST_EXPONENT = 200.0
_OFFSET = 10.0
"""The solver scales an unknown by its size, so a logarithm is kept away from zero."""
_ROUGH_HEAT_CAPACITY, _ROUGH_SHORTFALL, _ROUGH_HOTTEST = 38.0, 5.2e5, 2800.0
"""For starting values: J/(mol K) of flue gas, J lost per mol of O2 lacking, and K."""


class FlameEquilibrium:
    """`settle` adds the equations to the unit, whose `outlet` is the flame."""

    def __init__(self, unit: Unit) -> None:
        self._unit, self._outlet = unit, unit.state("outlet")
        self._species = species = self._outlet.params.species
        self._equilibria = gas_equilibria(species)
        self._names = {name: same_molecule(flame_species(name), species.values()) for name in self._equilibria}
        if missing := [name for name, found in self._names.items() if not found]:
            raise InputError(
                f"{unit.local_name}: for equilibrium the gas needs {', '.join(missing)}; `flame_species` gives each"
            )
        self._bases = [name for name in species if any(name in one.sources for one in self._equilibria.values())]

    def settle(self, burnt_out: Flows) -> tuple[Flows, Number]:
        """Takes the plain mol/s after complete combustion, where O2 and water may be negative.

        Returns those at equilibrium, and the heating value of what has formed. Fuel that was left unburnt stays so.
        """
        unit, flows = self._unit, self._with_oxides_split(burnt_out)
        scale = unit.keep(sum(abs(flow) for flow in flows.values()) + 1e-30, 1e-30)
        wanted = self._within_reach({name: unit.keep(flows[name] / scale) for name in self._bases})

        unit.scarcity = Var(self._bases, initialize=_OFFSET + 2, bounds=(_OFFSET - 3, 400.0))
        unit.expansion = Var(initialize=1.0, bounds=(0.05, 5.0))
        logarithms = {name: unit.keep(_OFFSET - unit.scarcity[name]) for name in self._bases}
        temperature = unit.keep(at_least(si(self._outlet.temperature), TEMPERATURE_RANGE[0]), TEMPERATURE_RANGE[0])
        terms = [unit.keep(term) for term in temperature_terms(temperature)]
        log_pressure = unit.keep(log(si(self._outlet.pressure) / BAR / unit.expansion))
        bases = {name: unit.keep(exp(_OFFSET - unit.scarcity[name]), 0.0) for name in self._bases}
        formed = {
            name: unit.keep(exp(at_most(one.log_amount(terms, logarithms, log_pressure), _LARGEST_EXPONENT)), 0.0)
            for name, one in self._equilibria.items()
        }
        unit.equation("base_balance", {name: self._balance(name, bases[name], formed, wanted[name]) for name in bases})
        passing = sum(abs(flow) for name, flow in flows.items() if name not in bases) / scale
        moles = unit.keep(sum(bases.values()) + sum(formed.values()) + passing + _TRACE, _TRACE)
        unit.equation("mole_balance", log(unit.expansion) == log(moles))

        soot = equilibria()[SOOT]
        if "CO" in formed:
            activity = soot.log_amount(terms, logarithms, log_pressure) + log_pressure
            unit.advise(
                -minimum(activity, 1e3 * formed["CO"] - 1e-3),
                "at {outlet.temperature} and an air ratio of {air_ratio} soot would form, which the model leaves out",
            )
        unit.advise(
            -minimum(_SLUGGISH - si(self._outlet.temperature), -1e3 * wanted["O2"]),
            "at {outlet.temperature} a rich gas is far from the equilibrium that the model takes",
        )
        flows |= {name: scale * amount for name, amount in bases.items()}
        for name, amount in formed.items():
            flows[self._names[name]] = flows[self._names[name]] + scale * amount
        gas = self._outlet.params
        return flows, scale * sum(gas.heating_value(self._names[name]) * amount for name, amount in formed.items())

    def estimate(self) -> None:
        """From the atoms that come in: a flame of constant heat capacity, in which one equilibrium sets the oxygen."""
        unit, atoms = self._unit, dict.fromkeys((*BURNT_TO, "O"), 0.0)
        for inlet in unit.inlet_states:
            for element, flow in inlet.element_flows().items():
                atoms[element] = atoms.get(element, 0.0) + now(flow)
        products = combustion_products(atoms) | {"O2": -oxygen_for(atoms)}
        scale = sum(abs(flow) for flow in products.values()) + atoms.get("Ar", 0.0) + atoms.get("He", 0.0) + 1e-12
        shares = {name: flow / scale for name, flow in products.items()}
        spare = sum(share * positive(shares[name]) for name, share in _OXYGEN_TO_SPARE.items()) + _TRACE
        reduced = clip(-shares["O2"] / spare, 0.0, 0.99)

        brought = sum(now(inlet.enthalpy_flow / kinds.POWER.pyomo_units) for inlet in unit.inlet_states)
        heat = (brought - products_enthalpy(atoms) - now(unit.heat_loss)) / scale
        rise = (heat - _ROUGH_SHORTFALL * positive(-shares["O2"])) / _ROUGH_HEAT_CAPACITY
        unit.suggest(self._outlet.temperature, clip(REFERENCE_TEMPERATURE + rise, 280.0, _ROUGH_HOTTEST))
        terms = temperature_terms(at_least(now(self._outlet.temperature), TEMPERATURE_RANGE[0]))
        log_pressure = log(now(self._outlet.pressure) / BAR)
        log_constant = equilibria()["CO"].log_constant(terms) - log_pressure / 2
        # With no oxygen over, as much is freed as the CO and H2 that form would take.
        freed = at_most(2 / 3 * (log_constant + log(spare)), log(0.1))
        rich = at_most(2 * (log_constant + log((1 - reduced) / (reduced + _TRACE))), freed)
        oxygen = choose(shares["O2"], log(abs(shares["O2"]) + exp(freed)), rich)
        for name in self._bases:
            left = positive(shares.get(name, 0.0)) * (1 - reduced * (name in _OXYGEN_TO_SPARE))
            unit.suggest(unit.scarcity[name], _OFFSET - (oxygen if name == "O2" else log(left + _TRACE)))
        unit.suggest(unit.expansion, 1 - positive(-shares["O2"]))

    def _with_oxides_split(self, flows: Flows) -> Flows:
        """What does not burn but is no base, such as NO and N2O, goes into the bases."""
        flows = dict(flows)
        for name, one in self._species.items():
            parts = one.products | {"O2": -one.oxygen_demand}
            if not one.is_combustible and name not in parts and one.elements.keys() <= {*BURNT_TO, "O"}:
                for base, moles in parts.items():
                    flows[base] = flows[base] + moles * flows[name]
                flows[name] = 0.0
        return flows

    def _within_reach(self, shares: Flows) -> Flows:
        """What no gas of these species could lack is borrowed, and a requirement names the cause."""
        unit, shares = self._unit, dict(shares)
        for base, spares, message in (
            ("H2O", _WATER_TO_SPARE, TOO_LITTLE_HYDROGEN),
            ("O2", _OXYGEN_TO_SPARE, "too little oxygen even to turn the carbon into CO: the air ratio is {air_ratio}"),
        ):
            if base in shares:
                spare = sum(share * positive(shares[name]) for name, share in spares.items() if name in shares)
                margin = unit.keep(shares[base] + _NEARLY_ALL * spare)
                unit.require(margin, message)
                shares[base] = unit.keep(shares[base] + positive(-margin))
        return shares

    def _balance(self, base: str, itself: Number, formed: Flows, wanted: Number) -> Number:
        """What holds the base, less what has set it free, is `wanted`. Each side is a sum of positive terms."""
        counts = {name: one.sources.get(base, 0.0) for name, one in self._equilibria.items()}
        held = itself + sum(count * formed[name] for name, count in counts.items() if count > 0)
        freed = [-count * formed[name] for name, count in counts.items() if count < 0]
        if not freed:
            return log(held + 1e-300) == log(abs(wanted) + _TRACE)
        wanted = self._unit.keep(wanted + _TRACE)
        size = self._unit.keep(soft_floor(wanted, _TRACE))
        surplus, shortfall = abs(size + wanted) / 2, abs(size - wanted) / 2
        return log(held + shortfall + 1e-300) == log(sum(freed) + surplus + 1e-300)
