"""Where the model of a gas ends, and what is unsafe about one."""

import math
from dataclasses import replace

from fluesheet.correlations.flames.dissociation import dissociation_heat, flame_excess
from fluesheet.correlations.flames.equilibria import BAR, TEMPERATURE_RANGE, equilibria, temperature_terms
from fluesheet.correlations.smooth import Number, at_least, at_most, choose, exp, log, maximum, minimum
from fluesheet.measures import kinds
from fluesheet.measures.unit_text import ZERO_CELSIUS
from fluesheet.property_packages.state import Check, State, si

_SAFE_LEL_FRACTION, _MONITORED_LEL_FRACTION = 0.25, 0.5
"""Those of NFPA 86, without and with continuous analysers."""
_OVER_SAFE = "the usual limit is 25 %, and up to 50 % is allowed only with continuous analysers that trip the plant"
_OVER_MONITORED = (
    "over 50 % is an explosion hazard that no analyser makes acceptable. Dilute it, or take away its oxygen"
)
_OVERLAP = 1e-6
"""A margin may be this far under zero unremarked, so the milder warning holds until the graver one is sure."""
_SUPERSATURATION = 1.1
"""A vapour may stand this far above saturation unremarked, which covers the error of its vapour pressure."""
_TRACE = 1e-6
"""A mole fraction that changes no result if it condenses."""
_FLAME_EXCESS = 10.0
"""In K."""
_FEW_RADICALS = 1e-8
"""A mole fraction that a lean flame has from about 650 °C up."""
_LITTLE_NO = 1e-5
_FROZEN = 10.0
"""A gas with this many times the radicals of its own equilibrium has been cooled far from its flame."""
_EQUILIBRIUM_ADVICE = 'a combustor with chemistry = "equilibrium" allows for that'


def range_checks(gas: State) -> list[Check]:
    temperature, shown = si(gas.temperature), {"temperature": (gas.temperature, kinds.TEMPERATURE)}
    pressure = {"pressure": (gas.pressure, kinds.PRESSURE)}
    frost = at_most(ZERO_CELSIUS - temperature, gas.liquid_share - 1e-5)
    hot = 2500 - temperature
    if radicals := _radicals(gas):
        hot = maximum(hot, sum(radicals.values()) / _FEW_RADICALS - 1)
    referred = [Check(0.205 - gas.dry_oxygen, "so near to air, `emission` means little", {})]
    return [
        *(referred if "reference_oxygen" in gas.__dict__ else ()),
        Check(hot, f"{{temperature}} is too hot to leave out dissociation; {_EQUILIBRIUM_ADVICE}", shown),
        Check(2e6 - si(gas.pressure), "at {pressure} an ideal gas is a rough model", pressure),
        Check(-frost, "water would freeze out at {temperature}; the model takes it as liquid", shown),
        *_condensation_checks(gas),
    ]


def _condensation_checks(gas: State) -> list[Check]:
    """Raoult's law for the species other than water. The warning names the one that is nearest to condensing."""
    temperature, pressure = si(gas.temperature), si(gas.pressure)
    vapors = [one for one in gas.params.species.values() if one.antoine and one.name != "H2O"]
    saturations = [
        gas.keep(gas.mole_frac_comp[one.name] / (one.vapor_pressure(temperature) / pressure + _TRACE)) for one in vapors
    ]
    if not vapors:
        return []
    room, highest = gas.keep(_SUPERSATURATION - sum(saturations)), gas.keep(0.999 * maximum(*saturations))
    checks = []
    for one, saturation in zip(vapors, saturations, strict=True):
        message = (
            f"{one.name} would condense at {{temperature}} and {{pressure}}: its partial pressure is {{partial}} and "
            "its vapour pressure {saturated}. The model takes it all as a gas, so the density and enthalpy are wrong"
        )
        shown = {
            "temperature": (gas.temperature, kinds.TEMPERATURE),
            "pressure": (gas.pressure, kinds.PRESSURE),
            "partial": (gas.mole_frac_comp[one.name] * pressure, kinds.PRESSURE),
            "saturated": (one.vapor_pressure(temperature), kinds.PRESSURE),
        }
        if len(vapors) > 1:
            message = message.replace("{saturated}.", "{saturated}; all vapours together are at {total} of saturation.")
            shown["total"] = _SUPERSATURATION - room, kinds.FRACTION
        if one.is_combustible:
            message += ", and its heating value may be counted as fuel"
        checks.append(Check(at_least(room, highest - saturation) if len(vapors) > 1 else room, message, shown))
    return checks


def flame_check(gas: State) -> Check:
    """For the outlet of a burner, which has burnt completely."""
    temperature, pressure = si(gas.temperature), si(gas.pressure)
    heat_capacity = gas.keep(gas.heat_capacity_at(temperature))
    # The flame is too hot if, that much cooler, it would take up more heat than the cooling gave.
    taken_up = dissociation_heat(gas.fractions, temperature - _FLAME_EXCESS, pressure, gas.keep)
    excess = gas.keep(flame_excess(gas.fractions, temperature, pressure, heat_capacity, gas.keep))
    shown = {
        "temperature": (gas.temperature, kinds.TEMPERATURE),
        "excess": (excess, kinds.TEMPERATURE_DIFFERENCE),
        "equilibrium": (temperature - excess, kinds.TEMPERATURE),
    }
    message = (
        "its outlet at {temperature} is about {excess} hotter than dissociation allows; "
        "the model burns completely, and at equilibrium the gas would be near {equilibrium}; " + _EQUILIBRIUM_ADVICE
    )
    return Check(1 - taken_up / (heat_capacity * _FLAME_EXCESS), message, shown)


def frozen_checks(gas: State) -> list[Check]:
    """For flue gas that leaves the plant: whether it still has the make-up of a flame that was far hotter."""
    radicals = _radicals(gas)
    if not radicals:
        return []
    terms = temperature_terms(at_least(si(gas.temperature), TEMPERATURE_RANGE[0]))
    logarithms = {name: log(abs(gas.fractions.get(name, 0.0)) + 1e-100) for name in ("H2O", "O2", "N2")}
    log_pressure = log(si(gas.pressure) / BAR)

    def excess(shares: dict[str, Number], negligible: float) -> Number:
        settled = sum(exp(equilibria()[name].log_amount(terms, logarithms, log_pressure)) for name in shares)
        return minimum(sum(shares.values()) / (_FROZEN * settled + negligible) - 1, si(gas.flow))

    message = (
        "it leaves at {temperature} with the CO, H2, NO and radicals of a flame at equilibrium, and their {unburnt} "
        "count as unburnt. A real gas reacts on as it cools, so these are no emission figures. To burn it out, add a "
        "combustor with complete chemistry after the first cooling"
    )
    shown = {"temperature": (gas.temperature, kinds.TEMPERATURE), "unburnt": (gas.flow * gas.molar_lhv, kinds.POWER)}
    frozen = gas.keep(excess(radicals, _FEW_RADICALS))
    checks = [Check(-frozen, message, shown)]
    if "NO" in gas.fractions:
        message = "its {share} of NO is that of a flame at equilibrium, and no emission figure; a real flame differs"
        left = minimum(excess({"NO": gas.fractions["NO"]}, _LITTLE_NO), -frozen)
        checks.append(
            Check(-left, message, {"share": (gas.fractions["NO"], replace(kinds.MOLE_FRACTION, display="ppm"))})
        )
    return checks


def _radicals(gas: State) -> dict[str, Number]:
    """The mole fractions of those that every flame has; none unless the plant has a flame at equilibrium."""
    species = gas.params.species
    return {name: gas.fractions[name] for name in ("OH", "O", "H") if name in species and species[name].is_radical}


def supply_checks(gas: State, is_feed: bool) -> list[Check]:
    mist = "it holds more water than it can as vapour; {condensate} is taken as mist"
    shown = {"condensate": (gas.condensate, kinds.MASS_FLOW)}
    checks = [Check(1e-4 - gas.liquid_share, mist, shown)] if is_feed else []
    if "O2" in gas.params.species and any(one.is_combustible for _, one in gas.params.species.items()):
        # The oxygen that burns the mixture at its lower limit errs on the safe side: 9 % for methane, truly 12.
        demand = gas.weighted(lambda one: one.oxygen_demand * (one.is_combustible and one.explosive_limit < math.inf))
        inert = demand - gas.mole_frac_comp["O2"] * gas.lel_fraction
        message = "it is at {lel} of its lower explosive limit, with enough oxygen to burn; "
        shown = {"lel": (gas.lel_fraction, kinds.FRACTION)}
        monitored = gas.keep(at_least(_MONITORED_LEL_FRACTION - gas.lel_fraction, inert))
        usual = at_least(_SAFE_LEL_FRACTION - gas.lel_fraction, inert)
        checks += [
            Check(choose(-monitored - _OVERLAP, 1.0, usual), message + _OVER_SAFE, shown),
            Check(monitored, message + _OVER_MONITORED, shown),
        ]
    return checks
