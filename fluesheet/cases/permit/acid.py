"""The acid dew point of a gas, and how far a stream or a wall stays above it."""

from dataclasses import replace
from typing import TYPE_CHECKING

from fluesheet.cases.expressions import Lookup
from fluesheet.cases.permit.figure import Figure, Subject, by_name, gases_before, is_gas
from fluesheet.correlations.flames.acid_dew_points import acid_dew_point
from fluesheet.correlations.smooth import Number, at_most, blend, maximum, minimum
from fluesheet.measures import kinds
from fluesheet.measures.quantity import ZERO_TO_ONE, Quantity
from fluesheet.property_packages.steam_tables import vapor_pressure

if TYPE_CHECKING:
    from fluesheet.cases.case import Case

USUAL_SO3_SHARE = 0.02
_MOLECULES = {
    "SO2": [{"S": 1, "O": 2}],
    "H2SO4": [{"S": 1, "O": 3}, {"H": 2, "S": 1, "O": 4}],
    "HCl": [{"H": 1, "Cl": 1}],
    "HBr": [{"H": 1, "Br": 1}],
}


def acids_of(case: "Case") -> dict[str, list[str]]:
    """The species of the case that stand for each acid, and for SO2. Without water there are none."""
    found = {
        acid: [name for name, one in case.species.items() if one.elements in forms]
        for acid, forms in _MOLECULES.items()
    }
    return {acid: names for acid, names in found.items() if names and "H2O" in case.species}


def cools_gas(case: "Case", unit: str) -> bool:
    ports = case.network.units[unit].ports
    return {"cold_inlet", "hot_outlet"} <= ports.keys() and is_gas(case, ports.get("hot_inlet", ""))


def _dew_point(of: Subject, number: Lookup) -> Number:
    acids, of_water = acids_of(of.case), number(f"{of.head}.dew_point")
    if not acids:
        return of_water

    def pressure_of(names: list[str]) -> Number:
        return number(f"{of.head}.pressure") * sum(number(f"{of.head}.mole_fraction.{name}") for name in names)

    pressures = {acid: pressure_of(names) for acid, names in acids.items()}
    if "SO2" in pressures:
        present = pressures.get("H2SO4", 0.0)
        assumed = number(f"{of.head}.so3_share") * (pressures.pop("SO2") + present)
        pressures["H2SO4"] = maximum(assumed, present) if "H2SO4" in acids else assumed
    water = at_most(pressure_of(["H2O"]), vapor_pressure(number(f"{of.head}.temperature")))
    return maximum(of_water, *(acid_dew_point(acid, pressure, water) for acid, pressure in pressures.items()))


def _inherited_share(of: Subject, number: Lookup) -> Number:
    """The largest of the nearest shares that are written upstream; a branch that has none has the plant's."""
    case, reached = of.case, [of.head]
    written = [name for name in case.network.streams if case.figures.is_written(f"{name}.so3_share")]
    if of.head not in case.network.downstream_of(written):
        return number("plant.so3_share")
    affected, shares = case.network.downstream_of(written), set()
    for stream in reached:
        if stream in written:
            shares.add(f"{stream}.so3_share")
        elif stream in affected:
            reached += [name for name in gases_before(case, stream) if name not in reached]
        elif _may_have_sulphur(case, stream):
            shares.add("plant.so3_share")
    return maximum(*map(number, sorted(shares) or ["plant.so3_share"]))


def _may_have_sulphur(case: "Case", stream: str) -> bool:
    """Dilution air has none, so it does not bring the plant's share back."""
    for name, feed in case.feeds.items():
        present = [*feed.adjusted, *(key for key, share in feed.composition.items() if share)]
        has_some = any("S" in (case.species[key].elements if key in case.species else key) for key in present)
        if has_some and stream in case.network.downstream_of([name]):
            return True
    return False


def _wall(of: Subject, number: Lookup) -> Number:
    """For an exchanger that does not work out its own wall temperature."""
    unit = of.case.network.units[of.head]
    # The tubes of a drum hold boiling water, however cold the feed is.
    cold = unit.ports["cold_outlet" if unit.type == "drum_evaporator" else "cold_inlet"]
    gas, coolant = number(f"{unit.ports['hot_outlet']}.temperature"), number(f"{cold}.temperature")
    if "hot_outlet_swing" in unit.quantities:
        gas -= abs(number(f"{of.head}.hot_outlet_swing")) / 2
    return minimum(gas, blend(gas, coolant, number(f"{of.head}.gas_film_share")))


def _film_share(of: Subject, number: Lookup) -> Number:
    if "hot_film_coefficient" not in of.case.network.units[of.head].quantities:
        return 1.0
    hot, cold = (number(f"{of.head}.{side}_film_coefficient") for side in ("hot", "cold"))
    return (cold + 1e-9) / (hot + cold + 1e-9)


def _wall_margin(of: Subject, number: Lookup) -> Number:
    gas = of.case.network.units[of.head].ports["hot_inlet"]
    return number(f"{of.head}.coldest_wall_temperature") - number(f"{gas}.acid_dew_point")


_SO3_SHARE = Quantity(
    "so3_share", kinds.FRACTION, "of the oxidised sulphur", ZERO_TO_ONE, guess=USUAL_SO3_SHARE, only_with=("so3_share",)
)
_MARGIN = Quantity("acid_dew_point_margin", kinds.TEMPERATURE_DIFFERENCE, "temperature less the acid dew point")
OF_PLANT = by_name(Figure(_SO3_SHARE, lambda *_: USUAL_SO3_SHARE))
OF_GAS = by_name(
    Figure(
        Quantity("acid_dew_point", kinds.TEMPERATURE, "highest of H2SO4, HCl, HBr and water", (200.0, 700.0)),
        _dew_point,
    ),
    Figure(_MARGIN, lambda of, number: number(f"{of.head}.temperature") - number(f"{of.head}.acid_dew_point")),
    Figure(_SO3_SHARE, _inherited_share),
)
OF_EXCHANGER = by_name(
    Figure(replace(_MARGIN, meaning="coldest wall less the hot inlet's acid dew point"), _wall_margin),
)
OF_UNKNOWN_WALL = by_name(
    Figure(Quantity("coldest_wall_temperature", kinds.TEMPERATURE, "estimated with `gas_film_share`"), _wall),
    Figure(
        Quantity(
            "gas_film_share",
            kinds.FRACTION,
            "the hot gas's part of the thermal resistance",
            ZERO_TO_ONE,
            guess=1.0,
            only_with=("gas_film_share",),
        ),
        _film_share,
    ),
)
