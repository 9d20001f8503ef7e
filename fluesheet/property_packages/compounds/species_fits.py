"""Fits a pure gas to CoolProp, or to the data of `chemicals` where CoolProp has none."""

import re
from collections.abc import Callable
from contextlib import suppress
from dataclasses import asdict
from typing import Any

import chemicals
import numpy as np
from numpy.polynomial.polynomial import polyfit

from fluesheet.errors import InputError
from fluesheet.property_packages.compounds.lookup import Compound, by_cas, identify
from fluesheet.property_packages.species import REFERENCE_TEMPERATURE, Species, temperature_coordinate

Curve = Callable[[float], float]

_TEMPERATURES = np.geomspace(200.0, 3500.0, 60)
_TRANSPORT_TEMPERATURES = np.geomspace(250.0, 2000.0, 30)
_DILUTE = 1e-4  # mol/m³
_VAPOR_PRESSURES = (10.0, 2e6)
"""The range of the fit, in Pa: from 100 ppm at atmospheric pressure to where a gas is no longer ideal."""
_COLDEST = 200.0


def identity_record(name: str) -> dict[str, Any] | None:
    """What a name stands for, as plain data for the cache."""
    if not (found := identify(name)):
        return None
    return {"cas": found[0].CASs, "name": _name_in_paths(name, found[0]), "caution": found[1]}


def species_record(cas: str) -> dict[str, Any]:
    """The fits of a compound, as plain data for the cache."""
    return asdict(_fit(by_cas(cas), cas))


def estimated_record(elements: dict[str, float]) -> dict[str, Any]:
    """What is estimated of a pseudo-compound, as plain data for the cache."""
    return {"mean_heat_capacity": estimated_heat_capacity(elements)}


def fit_species(name: str) -> Species | None:
    """None if `chemicals` does not know the name. The first alias is the CAS number."""
    found = identify(name)
    return _fit(found[0], _name_in_paths(name, found[0])) if found else None


def _name_in_paths(written: str, found: Compound) -> str:
    """A formula or an abbreviation keeps its capitals; one with brackets or bonds gives way to the common name."""
    if re.fullmatch(r"([A-Z][a-z]?\d*)+", written) and (len(written) <= 4 or re.search(r"\d|^[CHON]+$", written)):
        return written
    is_structure = re.search(r"[A-Z]\d|[=#≡]", written)
    return re.sub(r"\W+", "_", (found.common_name if is_structure else written).lower())


def _fit(found: Compound, name: str) -> Species:
    formation_enthalpy = chemicals.Hfg(found.CASs)
    if found.charge or formation_enthalpy is None:
        raise InputError(
            f"{found.common_name} ({found.CASs}) has no known heat of formation as a gas; "
            "describe it under [species] with a formula and a heating value"
        )
    elements = {element: float(count) for element, count in chemicals.simple_formula_parser(found.formula).items()}
    # CoolProp's water is IAPWS-95, which holds to 1,273 K only; at 2,500 K its enthalpy is 0.6 % low.
    heat_capacity = None if found.formula == "H2O" else _coolprop(found.CASs, "Cp0molar")
    heat_capacity = heat_capacity or _tabulated_heat_capacity(found.CASs, elements)
    viscosity = _coolprop(found.CASs, "V") or _tabulated_viscosity(found)
    conductivity = _coolprop(found.CASs, "L") or _tabulated_conductivity(found, heat_capacity, viscosity)
    return Species(
        name=name,
        elements=elements,
        molar_mass=molar_mass(elements),
        formation_enthalpy=float(formation_enthalpy),
        mean_heat_capacity=fit_mean_heat_capacity(heat_capacity),
        viscosity=_fit_transport(viscosity),
        conductivity=_fit_transport(conductivity),
        lower_explosive_limit=chemicals.LFL(CASRN=found.CASs),
        aliases=(found.CASs, found.common_name),
        cas=found.CASs,
        common_name=found.common_name,
        antoine=_fit_antoine(found.CASs),
        standard_entropy=chemicals.S0g(found.CASs),
    )


def _fit_antoine(cas: str) -> list[float] | None:
    """Antoine's equation rises at every temperature, and costs four operations."""
    critical = chemicals.Tc(cas)
    if critical is None or critical <= _COLDEST or not (curve := _vapor_pressure(cas, critical)):
        return None
    temperatures = np.linspace(max(_COLDEST, 0.3 * critical), 0.98 * critical, 200)
    pressures = np.vectorize(curve)(temperatures)
    within = (pressures >= _VAPOR_PRESSURES[0]) & (pressures <= _VAPOR_PRESSURES[1])
    if within.sum() < 5:
        return None
    temperatures, logarithms = temperatures[within], np.log(pressures[within])
    fits = []
    for shift in np.arange(-150.0, 20.0):
        (constant, slope), (residual, *_) = polyfit(-1 / (temperatures + shift), logarithms, 1, full=True)
        fits.append((float(residual[0]), [float(constant), float(slope), float(shift)]))
    return min(fits)[1]


def _vapor_pressure(cas: str, critical_temperature: float) -> Curve | None:
    """From the VDI Heat Atlas, else from Perry's handbook, else by Ambrose and Walton's corresponding states."""
    tables = chemicals.vapor_pressure
    if cas in tables.Psat_data_VDI_PPDS_3.index:
        wagner = tables.Psat_data_VDI_PPDS_3.loc[cas, ["Tc", "Pc", "A", "B", "C", "D"]].tolist()
        return lambda temperature: chemicals.Wagner(temperature, *wagner)
    if cas in tables.Psat_data_Perrys2_8.index:
        perry = tables.Psat_data_Perrys2_8.loc[cas, ["C1", "C2", "C3", "C4", "C5"]].tolist()
        return lambda temperature: chemicals.EQ101(temperature, *perry)
    critical_pressure, boiling_point = chemicals.Pc(cas), chemicals.Tb(cas)
    if critical_pressure is None:
        return None
    # The boiling point is the best known of the data, so the curve is led through it.
    has_boiling_point = boiling_point is not None and boiling_point < 0.95 * critical_temperature
    critical = critical_temperature, critical_pressure
    acentric = chemicals.LK_omega(boiling_point, *critical) if has_boiling_point else chemicals.omega(cas)
    if acentric is None:
        return None
    return lambda temperature: chemicals.Ambrose_Walton(temperature, *critical, acentric)


def molar_mass(elements: dict[str, float]) -> float:
    return chemicals.molecular_weight(elements) / 1000


def estimated_heat_capacity(elements: dict[str, float]) -> list[float]:
    return fit_mean_heat_capacity(_lastovka_shaw(elements))


def fit_mean_heat_capacity(heat_capacity: Curve) -> list[float]:
    nodes, weights = np.polynomial.legendre.leggauss(8)
    spans = (_TEMPERATURES - REFERENCE_TEMPERATURE)[:, None] * (nodes + 1) / 2
    means = np.vectorize(heat_capacity)(REFERENCE_TEMPERATURE + spans) @ weights / 2
    return polyfit(temperature_coordinate(_TEMPERATURES), means, 6, w=1 / means).tolist()


def _fit_transport(curve: Curve) -> list[float]:
    values = np.vectorize(curve)(_TRANSPORT_TEMPERATURES) / np.sqrt(_TRANSPORT_TEMPERATURES)
    return polyfit(temperature_coordinate(_TRANSPORT_TEMPERATURES), values, 3, w=1 / values).tolist()


def _coolprop(cas: str, output: str) -> Curve | None:
    from CoolProp.CoolProp import PropsSI

    def curve(temperature: float) -> float:
        return PropsSI(output, "T|gas", temperature, "Dmolar", _DILUTE, cas)

    with suppress(ValueError):
        if _is_sound(curve, rising=output != "Cp0molar"):
            return curve
    return None


def _is_sound(curve: Curve, *, rising: bool) -> bool:
    """Whether a correlation behaves over our whole range, which is often wider than its own."""
    temperatures = _TRANSPORT_TEMPERATURES if rising else _TEMPERATURES
    values = np.vectorize(curve)(temperatures)
    if not np.all(values > 0):
        return False
    exponents = np.diff(np.log(values)) / np.diff(np.log(temperatures))
    return bool(exponents.min() > (0.3 if rising else -0.05) and exponents[-1] < (1.6 if rising else 0.3))


def _tabulated_heat_capacity(cas: str, elements: dict[str, float]) -> Curve:
    table = chemicals.heat_capacity.TRC_gas_data
    if cas in table.index:
        coefficients = [float(table.at[cas, f"a{index}"]) for index in range(8)]
        return lambda temperature: chemicals.TRCCp(temperature, *coefficients)
    return _lastovka_shaw(elements)


def _lastovka_shaw(elements: dict[str, float]) -> Curve:
    similarity, mass = chemicals.similarity_variable(elements), molar_mass(elements)
    return lambda temperature: chemicals.Lastovka_Shaw(temperature, similarity) * mass


def _perry(table: Any, cas: str) -> Curve | None:
    if cas not in table.index:
        return None
    coefficients = [float(table.at[cas, f"C{index}"]) for index in range(1, 5)]

    def curve(temperature: float) -> float:
        return chemicals.EQ102(temperature, *coefficients)

    return curve if _is_sound(curve, rising=True) else None


def _tabulated_viscosity(found: Compound) -> Curve:
    if curve := _perry(chemicals.viscosity.mu_data_Perrys_8E_2_312, found.CASs):
        return curve
    critical = chemicals.Tc(found.CASs), chemicals.Pc(found.CASs)
    if None in critical:
        raise InputError(f"'{found.common_name}' has no data for its viscosity; describe it under [species]")
    return lambda temperature: chemicals.Yoon_Thodos(temperature, *critical, found.MW)


def _tabulated_conductivity(found: Compound, heat_capacity: Curve, viscosity: Curve) -> Curve:
    def eucken(temperature: float) -> float:
        at_constant_volume = heat_capacity(temperature) - chemicals.utils.R
        return chemicals.Eucken_modified(found.MW, at_constant_volume, viscosity(temperature))

    return _perry(chemicals.thermal_conductivity.k_data_Perrys_8E_2_314, found.CASs) or eucken
