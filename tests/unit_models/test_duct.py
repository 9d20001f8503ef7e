from math import pi

import fluids
import numpy as np
import pytest
from CoolProp.CoolProp import PT_INPUTS, AbstractState, DmassHmass_INPUTS, PropsSI
from scipy.integrate import solve_ivp

import fluesheet
from fluesheet.correlations.compressible import Fluid, duct_flow
from fluesheet.correlations.convection.channels import tube_friction
from tests.unit_models.harness import FLUE_GAS, UnitHarness, gas, water

NITROGEN = {"N2": 100}


def duct(feed, **keys):
    return {"streams": {"feed": feed}, "units": {"unit": {"type": "duct", "inlet": "feed", "outlet": "end", **keys}}}


class TestDuct(UnitHarness):
    CASE = duct(gas(1, "300 degC", FLUE_GAS), length=20.0, width=0.5, height=0.3, bend_90=2, exit=1)
    EDGES = {
        "no length": {"unit.length": 0},
        "condensing": {"unit.heat_loss": "400 kW"},
        "sized": {"unit.width": "free", "unit.pressure_drop": 50},
    }


def test_a_long_gas_line_matches_fluids():
    result = fluesheet.load(duct(gas(0.3, 300, NITROGEN, 2e5), length=600.0, diameter=0.1)).solve()
    density, viscosity = PropsSI(["D", "V"], "T", 300, "P", 2e5, "Nitrogen")
    friction = fluids.friction_factor(0.3 / (pi / 4 * 0.1 * viscosity), 1.5e-3)
    outlet = fluids.isothermal_gas(density, friction, P1=2e5, L=600, D=0.1, m=0.3)
    assert result["unit.pressure_drop"] == pytest.approx(2e5 - outlet, rel=0.03)


def test_a_laminar_water_pipe_is_that_of_poiseuille():
    plant = fluesheet.load(duct(water(0.005, temperature=300), length=10.0, diameter=0.01))
    result = plant.solve()
    density, viscosity = PropsSI(["D", "V"], "T", 300, "P", 1e6, "Water")
    assert result["unit.pressure_drop"] == pytest.approx(128 * viscosity * 10 * 0.005 / density / (pi * 1e-8), rel=0.01)
    assert "between laminar and turbulent" in plant.set({"feed.mass_flow": 0.02}).solve().warnings[0]


def test_the_air_duct_of_rucka():
    """Equations 113 to 117: 290 Pa, of which the exchanger takes 56."""
    feed = gas(None, "56 degC") | {"volume_flow": 0.31}
    result = fluesheet.load(duct(feed, length=6.3, diameter=0.2, loss_coefficient=3 * 1.26)).solve()
    assert result["unit.pressure_drop"] + 56 == pytest.approx(290, rel=0.1)


def test_fittings_add_their_velocity_heads():
    result = fluesheet.load(TestDuct.CASE).set({"unit.length": 0}).solve()
    heads = 2 * fluids.bend_rounded(0.3, 90, rc=0.45, Re=2e5, roughness=1.5e-4) + 1
    assert result["unit.diameter"] == pytest.approx(0.375)
    assert result["unit.pressure_drop"] == pytest.approx(heads / (2 * result["feed.density"] * 0.15**2), rel=0.01)


def cold(plant, changes):
    compiled = plant.compiled
    return fluesheet.Result(compiled, compiled.solve(compiled.targets(changes)))


@pytest.mark.parametrize("inlet", [0.02, 0.1, 0.3, 0.6])
@pytest.mark.parametrize("outlet", [0.65, 0.8, 0.9])
def test_fanno_flow(inlet, outlet):
    def to_choking(mach):
        return (1 - mach**2) / (1.4 * mach**2) + 2.4 / 2.8 * np.log(2.4 * mach**2 / (2 + 0.4 * mach**2))

    def flow(loss):
        return duct_flow(inlet * 1.4**0.5, 1.0, 0.4 / 1.4, lambda _: Fluid(1.0, 0.0, loss * inlet * 1.4**0.5))

    left = inlet / outlet * ((2 + 0.4 * inlet**2) / (2 + 0.4 * outlet**2)) ** 0.5
    assert flow(to_choking(inlet) - to_choking(outlet)).pressure_drop == pytest.approx(1 - left, rel=0.005)
    assert flow(0.997 * to_choking(inlet)).choking_margin > 0 > flow(1.003 * to_choking(inlet)).choking_margin


@pytest.mark.parametrize("outlet", [1.9e5, 1e5, 0.4e5])
def test_isothermal_flow(outlet):
    flux = fluids.isothermal_gas(2.0, 0.02, P1=2e5, P2=outlet, L=200, D=0.1) / (pi / 4 * 0.01)
    flow = duct_flow(flux, 2e5, 0.0, lambda _: Fluid(1e5, 0.0, 40 * flux))
    assert flow.pressure_drop == pytest.approx(2e5 - outlet, rel=0.001)


def integrated_drop(name, temperature, pressure, flux, length, diameter, cooling):
    """Momentum and energy for CoolProp's real fluid, with `cooling` in J/kg. None if it chokes."""
    state = AbstractState("HEOS", name)
    state.update(PT_INPUTS, pressure, temperature)
    volume, total = 1 / state.rhomass(), state.hmass() + (flux / state.rhomass()) ** 2 / 2

    def impulse(position, volume):
        state.update(DmassHmass_INPUTS, 1 / volume, total - cooling * position - (flux * volume) ** 2 / 2)
        return state.p() + flux**2 * volume

    def slopes(_, place):
        """Along an arc, since dv/dx has a pole at the speed of sound."""
        position, size = place[0], volume * np.exp(place[1])
        here = impulse(position, size)
        friction = tube_friction(flux * diameter / state.viscosity(), 1.5e-4 / diameter) * length / diameter
        by_volume, by_position = impulse(position, size * (1 + 1e-5)) - here, impulse(position + 1e-5, size) - here
        step = np.array([-by_volume, 1e-5 * friction * flux**2 * size / 2 + by_position])
        return step / np.hypot(*step)

    ends = [lambda _, place: place[0] - 1, lambda _, place: slopes(_, place)[0]]
    for end in ends:
        end.terminal = True
    path = solve_ivp(slopes, (0, 20), [0.0, 0.0], events=ends, rtol=1e-6, atol=1e-8, max_step=0.1)
    last = volume * np.exp(path.y[1, -1])
    return pressure - impulse(1.0, last) + flux**2 * last if len(path.t_events[0]) else None


@pytest.mark.parametrize(
    ("name", "feed", "temperatures", "pressures"),
    [
        ("Nitrogen", gas(1, 600, NITROGEN), (450, 1200), (1e5, 1e6)),
        ("Water", water(1, temperature=700), (720, 850), (2e5, 1e7)),
    ],
)
def test_drawn_lines_match_a_fine_integration_or_choke_with_it(name, feed, temperatures, pressures):
    plant, random = fluesheet.load(duct(feed, length=10.0, diameter=0.1)), np.random.default_rng(1)
    errors, choked = [], 0
    for _ in range(20):
        temperature, pressure = random.uniform(*temperatures), np.exp(random.uniform(*np.log(pressures)))
        diameter = random.uniform(0.02, 0.3)
        length = diameter * 10 ** random.uniform(1, 3.7)
        density, capacity = PropsSI(["D", "C"], "T", temperature, "P", pressure, name)
        flux = random.uniform(0.6, 1.3) * (pressure * density / (1.5 + 0.025 * length / diameter)) ** 0.5
        cooling = random.choice([0, 0.5]) * capacity * (temperature - 0.8 * temperatures[0])
        cooling *= 0.3 if name == "Water" else 1
        flow = flux * pi / 4 * diameter**2
        changes = {"feed.temperature": temperature, "feed.pressure": pressure, "feed.mass_flow": flow}
        changes |= {"unit.length": length, "unit.diameter": diameter, "unit.heat_loss": cooling * flow}
        expected = integrated_drop(name, temperature, pressure, flux, length, diameter, cooling)
        if expected is None:
            choked += 1
            with pytest.raises(fluesheet.SolveError, match="chokes"):
                cold(plant, changes)
        else:
            # Friction and the recovery of a cooling gas can cancel, so the yardstick is at least a velocity head.
            error = cold(plant, changes)["unit.pressure_drop"] - expected
            errors.append(abs(error) / max(expected, flux**2 / density / 2))
    assert max(errors) < 0.02
    assert choked


def test_a_short_air_pipe_near_choking_and_beyond():
    plant = fluesheet.load(duct(gas(0.02, pressure=1.5e5), length=1.0, diameter=0.01, roughness=1.5e-6))
    assert plant.solve()["unit.pressure_drop"] == pytest.approx(60.6e3, rel=0.05)  # Fanno, with Colebrook's friction
    for flow in (0.022, 0.026, 0.06, 5.0):
        with pytest.raises(fluesheet.SolveError, match="the duct chokes"):
            cold(plant, {"feed.mass_flow": flow})


@pytest.mark.parametrize("free", ["unit.diameter", "unit.length", "feed.mass_flow"])
@pytest.mark.parametrize("feed", [gas(0.5, 500, pressure=1e6), water(0.5, vapor_fraction=1)], ids=["air", "steam"])
def test_sizing_from_cold_finds_the_subsonic_duct(feed, free):
    rated = fluesheet.load(duct(feed, length=30.0, diameter=0.04))
    sized = rated.copy().set({free: "free", "unit.pressure_drop": 1e4})
    for drop in (1e2, 1e4, 3e5, 6e5):
        result = cold(sized, {"unit.pressure_drop": drop})
        assert result["unit.mach_number"] < 1
        assert cold(rated, {free: result[free]})["unit.pressure_drop"] == pytest.approx(drop, rel=1e-5)
    with pytest.raises(fluesheet.SolveError, match="chokes"):
        cold(sized, {"unit.pressure_drop": 9.5e5})


def test_wet_steam_is_one_fluid_and_says_so():
    plant = fluesheet.load(duct(water(0.5, vapor_fraction=0.5), length=5.0, diameter=0.08))
    liquid, steam = (PropsSI(["D", "V"], "Q", quality, "P", 1e6, "Water") for quality in (0, 1))
    for quality in (0.05, 0.5, 0.95):
        result = cold(plant, {"feed.vapor_fraction": quality})
        drop, phases = result["unit.pressure_drop"], (liquid[0], steam[0], liquid[1], steam[1])
        assert 0.5 < fluids.Muller_Steinhagen_Heck(0.5, quality, *phases, 0.08, 1.5e-4, 5.0) / drop < 2
        assert "water and steam flow together" in result.warnings[0]
    assert not cold(plant, {"feed.vapor_fraction": 1}).warnings
    with pytest.raises(fluesheet.SolveError, match="chokes"):
        cold(plant, {"feed.vapor_fraction": 0.01, "feed.mass_flow": 40})


def test_a_liquid_does_not_choke_but_can_run_out_of_pressure():
    plant = fluesheet.load(duct(water(2, temperature=290), length=100.0, diameter=0.027))
    density, viscosity = PropsSI(["D", "V"], "T", 290, "P", 1e6, "Water")
    expected = fluids.one_phase_dP(2, density, viscosity, 0.027, 1.5e-4, 100)
    assert plant.solve()["unit.pressure_drop"] == pytest.approx(expected, rel=0.04)
    with pytest.raises(fluesheet.SolveError, match="cannot get through"):
        cold(plant, {"feed.mass_flow": 4})
