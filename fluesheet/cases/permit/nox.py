"""NOx: what each burner makes, and where it goes. It travels beside the gas as a trace, and changes no balance."""

from typing import TYPE_CHECKING

from fluesheet.cases.catalogue import declaration
from fluesheet.cases.expressions import Lookup
from fluesheet.cases.permit.figure import Figure, Rule, Subject, by_name, gases_before, is_gas, moles_of
from fluesheet.correlations.flames.thermal_no import thermal_no
from fluesheet.correlations.smooth import Number, at_least, positive
from fluesheet.errors import InputError
from fluesheet.measures import kinds
from fluesheet.measures.quantity import NON_NEGATIVE, ZERO_TO_ONE, Quantity
from fluesheet.property_packages.species import find_species

if TYPE_CHECKING:
    from fluesheet.cases.case import Case

PER_HEAT = kinds.Kind("mass per heat", "kg/J", "mg/MJ")
SOURCES = {"factor_nox": "emission factor", "fuel_nox": "fuel nitrogen", "thermal_nox": "thermal NO"}
_SETTINGS = ("nox_factor", "fuel_nitrogen_conversion", "flame_residence_time")
_OXIDES = ({"N": 1, "O": 1}, {"N": 1, "O": 2})
_NO_FLOW = 1e-12
"""In Nm3/s. It is added to each branch of a gas, so that branches without flow have equal shares."""

Linear = dict[str, Number]
"""A constant under "", and a coefficient for each stream whose NOx is not yet known."""


def molar_mass() -> float:
    """NOx is weighed as NO2."""
    return find_species("NO2").molar_mass


def is_burner(case: "Case", unit: str) -> bool:
    return declaration(case.network.units[unit].type).BURNS


def is_estimated(case: "Case", burner: str) -> bool:
    return any(case.figures.is_written(f"{burner}.{name}") for name in _SETTINGS)


def is_at_equilibrium(case: "Case", burner: str) -> bool:
    """Whether its NOx is simply what its outlet holds."""
    return case.network.units[burner].options.get("chemistry") == "equilibrium" and not is_estimated(case, burner)


def burns_nitrogen(case: "Case", burner: str) -> bool:
    inlets = case.network.units[burner].inlets.values()
    for name, feed in case.feeds.items():
        present = [*feed.adjusted, *(key for key, share in feed.composition.items() if share)]
        fuels = [one for key in present if is_gas(case, name) and (one := case.species[key]).is_combustible]
        has_some = any("N" in one.elements for one in fuels) or (not is_gas(case, name) and "N" in present)
        if has_some and not case.network.downstream_of([name]).isdisjoint(inlets):
            return True
    return False


def basis_of(case: "Case", burner: str) -> list[str]:
    """What its NOx comes from, in words; nothing if the case does not say."""
    if is_at_equilibrium(case, burner):
        return ["equilibrium"]
    applies = (
        case.figures.is_written(f"{burner}.nox_factor"),
        burns_nitrogen(case, burner),
        case.figures.is_written(f"{burner}.flame_residence_time"),
    )
    return [
        words for words, holds in zip(SOURCES.values(), applies, strict=True) if holds and is_estimated(case, burner)
    ]


def moles_in(case: "Case", stream: str, number: Lookup) -> Number:
    """In mol/s. Where gas is recirculated, the balances of the loop are solved by elimination."""
    balances: dict[str, Linear] = {}
    reached = [stream]
    for name in reached:
        balances[name] = _balance(case, name, number)
        reached += [other for other in balances[name] if other and other not in reached]
    for name in reversed(reached):
        balance = balances.pop(name)
        if name in balance:
            leaving = at_least(1 - balance.pop(name), 1e-9)
            balance = {key: term / leaving for key, term in balance.items()}
        for other in (one for one in balances.values() if name in one):
            share = other.pop(name)
            other |= {key: other.get(key, 0.0) + share * term for key, term in balance.items()}
    return balance.get("", 0.0)


def _balance(case: "Case", stream: str, number: Lookup) -> Linear:
    network, sources = case.network, gases_before(case, stream)
    unit = (network.streams[stream].source or ("",))[0]
    if not unit or (is_burner(case, unit) and is_at_equilibrium(case, unit)):
        return {
            "": moles_of(stream, {name: 1.0 for name, one in case.species.items() if one.elements in _OXIDES}, number)
        }
    flows = {name: number(f"{name}.dry_normal_flow") + _NO_FLOW for name in _gas_outlets(case, unit)}

    def share_of(branches: list[str]) -> Number:
        return flows[stream] / sum(map(flows.__getitem__, branches)) if len(branches) > 1 else 1.0

    balance = {one: share_of([name for name in flows if one in network.streams[name].upstream]) for one in sources}
    if is_burner(case, unit):
        balance[""] = share_of(list(flows)) * number(f"{unit}.nox_flow") / molar_mass()
    return balance


def _gas_outlets(case: "Case", unit: str) -> list[str]:
    entry = case.network.units[unit]
    return [stream for port, stream in entry.ports.items() if port not in entry.inlets and is_gas(case, stream)]


def _gain(of: Subject, weights: dict[str, float], number: Lookup) -> Number:
    """What the gas of a burner gains of these species, in mol/s."""
    inlets = [name for name in of.case.network.units[of.head].inlets.values() if is_gas(of.case, name)]
    leaving = sum(moles_of(name, weights, number) for name in _gas_outlets(of.case, of.head))
    return leaving - sum(moles_of(name, weights, number) for name in inlets)


def _by_factor(of: Subject, number: Lookup) -> Number:
    if not of.case.figures.is_written(f"{of.head}.nox_factor"):
        return 0.0
    unit = of.case.network.units[of.head]
    burnt = sum(
        (1 if port in unit.inlets else -1) * number(f"{stream}.mass_flow") * number(f"{stream}.hhv")
        for port, stream in unit.ports.items()
        if "hhv" in of.case.quantities_of(stream)
    )
    return number(f"{of.head}.nox_factor") * positive(burnt)


def _from_fuel(of: Subject, number: Lookup) -> Number:
    """The nitrogen that a burner sets free shows in the species that do not burn."""
    if not burns_nitrogen(of.case, of.head):
        return 0.0
    atoms = {name: one.elements.get("N", 0) * (not one.is_combustible) for name, one in of.case.species.items()}
    freed = positive(_gain(of, {name: count for name, count in atoms.items() if count}, number))
    return number(f"{of.head}.fuel_nitrogen_conversion") * freed * molar_mass()


def _thermal(of: Subject, number: Lookup) -> Number:
    if not of.case.figures.is_written(f"{of.head}.flame_residence_time") or "N2" not in of.case.species:
        return 0.0
    outlets = _gas_outlets(of.case, of.head)
    gas = [number(f"{outlets[0]}.{key}") for key in ("pressure", "mole_fraction.N2", "mole_fraction.O2")]
    temperature, time = (number(f"{of.head}.flame_{key}") for key in ("temperature", "residence_time"))
    share = thermal_no(temperature, gas[0], gas[1], gas[2], time)
    return share * sum(number(f"{name}.molar_flow") for name in outlets) * molar_mass()


def _flame_temperature(of: Subject, number: Lookup) -> Number:
    unit = of.case.network.units[of.head]
    own = [f"{of.head}.{key}" for key in ("chamber_temperature",) if key in unit.quantities]
    return number((own or [f"{_gas_outlets(of.case, of.head)[0]}.temperature"])[0])


def _total(of: Subject, number: Lookup) -> Number:
    if is_at_equilibrium(of.case, of.head):
        inlets = [name for name in of.case.network.units[of.head].inlets.values() if is_gas(of.case, name)]
        leaving = sum(number(f"{name}.species_flow.NOx") for name in _gas_outlets(of.case, of.head))
        return leaving - sum(number(f"{name}.species_flow.NOx") for name in inlets)
    if not is_estimated(of.case, of.head):
        raise InputError(
            f"nothing says how much NOx {of.head} makes. Write its nox_factor, such as the burner maker's figure in "
            "mg/MJ or lb/MMBtu, or its flame_residence_time for thermal NO, or its fuel_nitrogen_conversion"
        )
    return sum(number(f"{of.head}.{name}") for name in SOURCES)


def _setting(
    name: str, kind: kinds.Kind, meaning: str, bounds: tuple[float, float], guess: float, rule: Rule
) -> Figure:
    return Figure(Quantity(name, kind, meaning, bounds, guess=guess, only_with=(name,)), rule)


OF_BURNER = by_name(
    _setting("nox_factor", PER_HEAT, "NO2 per higher heating value burnt", (0.0, 1e-5), 4e-8, lambda *_: 0.0),
    _setting(
        "fuel_nitrogen_conversion", kinds.FRACTION, "to NOx; all if not written", ZERO_TO_ONE, 1.0, lambda *_: 1.0
    ),
    _setting("flame_residence_time", kinds.TIME, "of the gas at `flame_temperature`", (0.0, 1e3), 0.1, lambda *_: 0.0),
    _setting("flame_temperature", kinds.TEMPERATURE, "for thermal NO", (200.0, 4000.0), 1800.0, _flame_temperature),
    Figure(Quantity("factor_nox", kinds.MASS_FLOW, "NOx by the emission factor, as NO2", NON_NEGATIVE), _by_factor),
    Figure(Quantity("fuel_nox", kinds.MASS_FLOW, "NOx from nitrogen in what burns", NON_NEGATIVE), _from_fuel),
    Figure(Quantity("thermal_nox", kinds.MASS_FLOW, "NOx from N2, by Zeldovich's mechanism", NON_NEGATIVE), _thermal),
    Figure(Quantity("nox_flow", kinds.MASS_FLOW, "all the NOx that it adds to the gas"), _total),
)
