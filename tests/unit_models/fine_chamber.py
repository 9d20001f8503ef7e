"""A combustion chamber on a fine grid, with Cantera's gas. It shares only the radiation data with the unit model."""

import cantera
import numpy as np
from scipy.constants import R, sigma
from scipy.optimize import root

from fluesheet.correlations.flames import radiation
from fluesheet.correlations.flames.exchange_areas import clear_exchange_areas, exchange_areas

NAMES = ("N2", "O2", "CO", "CH4", "CO2", "H2O")
GAS = cantera.Solution(
    thermo="ideal-gas", species=[one for one in cantera.Species.list_from_file("nasa_gas.yaml") if one.name in NAMES]
)
REACTIONS = {"CO": {"CO": -1, "O2": -0.5, "CO2": 1}, "CH4": {"CH4": -1, "O2": -2, "CO2": 1, "H2O": 2}}
GRID = np.linspace(200, 3000, 561)


def by_species(moles):
    return np.array([moles.get(name, 0.0) for name in GAS.species_names])


ENTHALPIES = np.array([[one.thermo.h(temperature) / 1e3 for one in GAS.species()] for temperature in GRID])


def response(surfaces, gas_surface, gas_gas, areas, emissivity):
    """The matrix from the emissive powers of surfaces and gas zones to their net gains."""
    count, gas_surface = len(areas), np.array(gas_surface)
    links = np.block([[np.array(surfaces), gas_surface.T], [gas_surface, np.array(gas_gas)]])
    gains = links - np.diag(links.sum(axis=1))
    leaving = np.eye(len(links))
    leaving[:count] -= (1 - emissivity) / emissivity * gains[:count] / areas[:, None]
    return gains @ np.linalg.inv(leaving)


def fine_chamber(result, zones=24, cells=10):
    """The decay of CO, the wall heat, the time and the outlet temperature, for the feeds and inputs of a result."""
    unit = {path[5:]: number for path, number in result.values.items() if path.startswith("unit.")}
    diameter, length, pressure = unit["diameter"], unit["length"], result["flue.pressure"]
    feeds = {
        feed: result[f"{feed}.molar_flow"] * by_species({n: result[f"{feed}.mole_fraction.{n}"] for n in NAMES})
        for feed in ("waste", "fuel", "air")
    }
    moles, brought = sum(feeds.values()), 0.0
    for feed, flows in feeds.items():
        brought += np.interp(result[f"{feed}.temperature"], GRID, ENTHALPIES @ flows)
    burning = {name: moles[GAS.species_index(name)] * by_species(change) for name, change in REACTIONS.items()}
    places = np.linspace(0, 1, zones * cells + 1)
    fading = 0.01 ** ((places / unit["flame_reach"]) ** 2)
    flame = (1 - fading) / (1 - fading[-1])

    water, dioxide = (result[f"flue.mole_fraction.{name}"] * pressure for name in ("H2O", "CO2"))
    share, ring = radiation.water_share(water, dioxide), length / zones
    areas = np.array([np.pi / 4 * diameter**2, *[np.pi * diameter * ring] * zones, np.pi / 4 * diameter**2])
    bands = [
        exchange_areas(zones, diameter, ring, k) for k in radiation.absorption_coefficients(share, water + dioxide)
    ]
    bands.append((clear_exchange_areas(zones, diameter, ring), np.zeros((zones, zones + 2)), np.zeros((zones, zones))))
    responses, polynomials = (
        [response(*band, areas, unit["emissivity"]) for band in bands],
        radiation.weight_polynomials(share),
    )
    lining = 2 * np.pi * unit["lining_conductivity"] * ring / np.log(unit["outer_diameter"] / diameter)
    beside = np.clip(np.arange(zones + 2) - 1, 0, zones - 1)

    def summed(values):
        return np.concatenate([[0], np.cumsum((values[1:] + values[:-1]) / 2)])

    def evaluate(unknowns):
        gas, walls = unknowns[: len(places)], unknowns[len(places) :]
        means = ((gas[1:] + gas[:-1]) / 2).reshape(zones, cells).mean(axis=1)
        every = np.concatenate([walls, means])
        weights = radiation.grey_gas_weights(every, polynomials)
        gains = sum(
            one @ (w * sigma * every**4) for one, w in zip(responses, [*weights, 1 - sum(weights)], strict=True)
        )
        convected = unit["film_coefficient"] * areas * (means[beside] - walls)
        conducted = lining * (walls - unit["outer_wall_temperature"]) * np.array([0, *[1] * zones, 0])
        lost = np.repeat(np.bincount(beside, convected) - gains[zones + 2 :], cells).cumsum() / cells
        flow = moles.sum() + flame * burning["CH4"].sum()
        times = pressure * unit["volume"] / (zones * cells) / (R * gas * flow)
        decay = summed(times * unit["pre_exponential_factor.CO"] * np.exp(-unit["activation_energy.CO"] / R / gas))
        parts = ((1, moles), (flame, burning["CH4"]), (1 - np.exp(-decay), burning["CO"]))
        enthalpy = sum(extent * np.interp(gas, GRID, ENTHALPIES @ flows) for extent, flows in parts)
        errors = [enthalpy + np.append(0, lost) - brought, gains[: zones + 2] + convected - conducted]
        return np.concatenate(errors), (decay[-1], conducted.sum(), summed(times)[-1], gas[-1])

    profile = result.profiles("unit")["temperatures"]
    start = np.interp(places * length, profile["position"], profile["gas_temperature"])
    start = np.append(start, np.full(zones + 2, unit["inner_wall_temperature"]))
    solved = root(lambda unknowns: evaluate(unknowns)[0], start)
    assert solved.success
    return np.array(evaluate(solved.x)[1])
