"""Mollier's h-x chart of humid air, with the path of a drier's gas on it."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from fluesheet.errors import InputError
from fluesheet.flowsheets.result import Result
from fluesheet.measures import kinds
from fluesheet.measures.unit_text import ZERO_CELSIUS
from fluesheet.property_packages.gases.humid_air import (
    DRY_AIR,
    DRY_AIR_MASS,
    MOISTURE,
    WATER,
    gas_enthalpy,
    liquid_enthalpy,
)
from fluesheet.property_packages.steam_tables import vapor_pressure
from fluesheet.reporting.drawings.style import COLD, HOT, INK, MUTED, new_figure, styled
from fluesheet.reporting.views.display import Display
from fluesheet.reporting.views.tables import words

MOST_HUMID = 5.0
"""In kg/kg. Wetter gas is steam, which has no place on this chart."""
_CLOSE_UP = 400.0
"""If some streams are hotter than this many kelvins, the others get a second panel."""
_RELATIVE_HUMIDITIES = (0.05, 0.2, 0.5, 1.0)
_ARROW: dict[str, Any] = {"arrowstyle": "-|>", "mutation_scale": 11, "shrinkA": 0, "shrinkB": 3, "linewidth": 1.4}


@dataclass
class _Point:
    names: list[str]
    temperature: float
    humidity: float


def air_enthalpy(temperature: Any, humidity: Any) -> Any:
    """Of humid air in J per kg of dry air, counted from dry air and liquid water at 0 °C."""
    dry = sum(
        share * (gas_enthalpy(name, temperature) - gas_enthalpy(name, ZERO_CELSIUS)) for name, share in DRY_AIR.items()
    )
    return dry / DRY_AIR_MASS + humidity * (
        gas_enthalpy("H2O", temperature) / WATER.molar_mass - liquid_enthalpy(ZERO_CELSIUS)
    )


def air_humidity(temperature: float, relative_humidity: float, pressure: float) -> float:
    """In kg/kg; infinite where that much vapour would exceed the pressure."""
    vapor = relative_humidity * vapor_pressure(temperature)
    return WATER.molar_mass / DRY_AIR_MASS * vapor / (pressure - vapor) if vapor < pressure else np.inf


def has_drier(result: Result) -> bool:
    """Whether there is a process to draw."""
    return bool(_streams(result))


def mollier_chart(result: Result, units: Any = None) -> Any:
    """A matplotlib figure of the gas that flows to and from the driers. `units` is as for reports."""
    names, display = _streams(result), Display.of(units)
    if not names:
        raise InputError("a Mollier chart needs a case with a drier that works with air or flue gas")
    points = _points(result, names)
    number_of = {name: number for number, point in enumerate(points) for name in point.names}
    network = result.plant.case.network
    steps = {
        (number_of[one], number_of[name]) for name in names for one in network.streams[name].upstream if one in names
    }
    pressure = min(result.values[f"{name}.pressure"] for name in names)
    cool = [point for point in points if point.temperature < _CLOSE_UP]
    panels = [points, cool] if 1 < len(cool) < len(points) else [points]
    with styled():
        figure = new_figure(9.0 if len(panels) > 1 else 7.0, 5.6 + 0.2 * ((len(points) + 1) // 2))
        for axes, shown in zip(figure.subplots(1, len(panels), squeeze=False)[0], panels, strict=True):
            _draw_grid(axes, shown, pressure, display)
            _draw_process(axes, points, sorted(steps))
        figure.axes[0].set_title(f"Mollier chart for air at {display.show(kinds.PRESSURE, pressure)}")
        for axes in figure.axes[1:]:
            axes.set_title("The cool end, enlarged")
        keys = [
            f"{number + 1}  {words(', '.join(point.names))}: {display.show(kinds.TEMPERATURE, point.temperature)}, "
            f"{point.humidity:.4f} kg/kg"
            for number, point in enumerate(points)
        ]
        blanks = [figure.axes[0].plot([], [], " ")[0] for _ in keys]
        figure.legend(blanks, keys, loc="outside lower left", ncols=len(panels), handlelength=0, fontsize=9)
        figure.legend(*figure.axes[0].get_legend_handles_labels(), loc="outside lower right", fontsize=9)
    return figure


def _streams(result: Result) -> list[str]:
    """The gas upstream and downstream of any drier, fuels aside, in the order of flow."""
    network = result.plant.case.network
    driers = [unit for unit in network.units.values() if {"gas_outlet", "solid_inlet"} <= unit.ports.keys()]
    outlets = {unit.ports["gas_outlet"] for unit in driers}
    after = network.downstream_of(outlets)
    return [
        name
        for name in result.plant.routes.stream_order
        if outlets
        and network.streams[name].fluid == "gas"
        and (name in after or outlets & network.downstream_of([name]))
        and name not in result.plant.routes.fuels
        and result.values[f"{name}.humidity"] < MOST_HUMID
    ]


def _points(result: Result, names: list[str]) -> list[_Point]:
    """Streams that the chart could not tell apart share a point."""
    points: list[_Point] = []
    for name in names:
        new = _Point([name], result.values[f"{name}.temperature"], result.values[f"{name}.humidity"])
        for point in points:
            if abs(point.temperature - new.temperature) < 0.05 and abs(point.humidity - new.humidity) < 5e-5:
                point.names.append(name)
                break
        else:
            points.append(new)
    return points


def _height(temperature: Any, humidity: Any) -> Any:
    """Mollier's oblique axis: the enthalpy, sheared until the isotherm of 0 °C is level."""
    return air_enthalpy(temperature, humidity) - air_enthalpy(ZERO_CELSIUS, humidity)


def _draw_grid(axes: Any, points: list[_Point], pressure: float, display: Display) -> None:
    from matplotlib.ticker import MaxNLocator

    widest = max(0.02, 1.15 * max(point.humidity for point in points))
    top = 1.2 * max(_height(max(point.temperature, 300.0), point.humidity) for point in points)
    coldest = min(ZERO_CELSIUS, min(point.temperature for point in points) - 5)
    bottom, edges = _height(coldest, 0.0), np.array([0.0, widest])
    small = {"fontsize": 8, "clip_on": True}

    def round_values(kind: kinds.Kind, low: float, high: float) -> list[tuple[float, float]]:
        shown = MaxNLocator(9, steps=[1, 2, 5, 10]).tick_values(display.number(kind, low), display.number(kind, high))
        return [(number, kind.from_unit(number, display.unit(kind))) for number in shown]

    isotherms = round_values(kinds.TEMPERATURE, coldest, ZERO_CELSIUS + top / 1000)
    for _, temperature in isotherms:
        axes.plot(edges, _height(temperature, edges), color=MUTED, alpha=0.45, linewidth=0.7, zorder=1)
    axes.set_yticks([_height(one, 0.0) for _, one in isotherms], [f"{number:g}" for number, _ in isotherms])

    energy, latent = kinds.Kind("energy per mass", "J/kg", "kJ/kg"), air_enthalpy(ZERO_CELSIUS, 1.0)
    for number, enthalpy in round_values(energy, 0.0, top + latent * widest)[1:]:
        axes.plot(edges, enthalpy - latent * edges, color=MUTED, linewidth=0.6, linestyle=(0, (4, 3)), zorder=1)
        level = bottom + 0.02 * (top - bottom)
        if (place := (enthalpy - level) / latent) < 0.92 * widest:
            axes.text(place, level, f" {number:g}", color=MUTED, **small)
    label = display.heading(f"enthalpy from {display.show(kinds.TEMPERATURE, ZERO_CELSIUS)}", energy)
    axes.plot([], [], color=MUTED, linewidth=0.6, linestyle=(0, (4, 3)), label=label)

    temperatures = np.linspace(coldest, 480.0, 800)
    for share in _RELATIVE_HUMIDITIES if top < 3e5 else (1.0,):
        humidities = np.array([air_humidity(one, share, pressure) for one in temperatures.tolist()])
        inside = humidities <= 2 * widest
        across, heights = humidities[inside], _height(temperatures[inside], humidities[inside])
        axes.plot(across, heights, color=COLD, linewidth=1.6 if share == 1 else 0.6, zorder=2)
        visible = np.flatnonzero((across < 0.99 * widest) & (heights < bottom + 0.94 * (top - bottom)))
        for last in visible[-1:]:
            axes.text(across[last], heights[last], f"{share:.0%}", color=COLD, ha="right", va="bottom", **small)
    axes.plot([], [], color=COLD, linewidth=1, label="relative humidity")
    axes.grid(axis="y", visible=False)
    axes.set(xlim=(0, widest), ylim=(bottom, top), xlabel=display.heading("water per dry gas", MOISTURE))
    axes.set_ylabel(display.heading("temperature", kinds.TEMPERATURE) + " (the isotherms rise to the right)")


def _draw_process(axes: Any, points: list[_Point], steps: list[tuple[int, int]]) -> None:
    from matplotlib.patches import FancyArrowPatch

    places = np.array([(point.humidity, _height(point.temperature, point.humidity)) for point in points])
    in_panel = axes.transLimits.transform(places)
    for start, end in steps:
        if np.hypot(*(in_panel[start] - in_panel[end])) > 0.02:
            axes.add_artist(FancyArrowPatch(places[start], places[end], color=HOT, zorder=3, **_ARROW))
    axes.plot(*places.T, "o", color=HOT, markersize=4.5, zorder=4)
    labels: dict[int, list[str]] = {}
    for number, place in enumerate(in_panel):
        near = next((other for other in labels if np.hypot(*(in_panel[other] - place)) < 0.035), number)
        labels.setdefault(near, []).append(str(number + 1))
    for number, texts in labels.items():
        style = {"textcoords": "offset points", "color": INK, "fontweight": "bold", "zorder": 5}
        axes.annotate(", ".join(texts), places[number], (6, -3), **style)
