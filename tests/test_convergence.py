"""A slice of benchmarks/convergence.py, and conservation for any state of the feeds."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import fluesheet
from benchmarks.draws import fault_in, trials
from benchmarks.networks import random_network


@pytest.mark.parametrize("seed", range(4))
def test_random_networks_converge_from_cold_under_any_specification(seed):
    random = np.random.default_rng([7, seed])
    done = list(trials("network", fluesheet.load(random_network(random)), random, draws=4, variants=1))
    assert sum(trial.solvable for trial in done) >= 4
    assert [one for one in done if one.fault or (one.error and one.solvable) or not one.names_a_cause] == []


@pytest.mark.parametrize("number", [16, 48])
def test_tespy_finds_the_same_temperatures_in_a_network(number):
    from benchmarks.tespy_network import TespyNetwork

    random = np.random.default_rng([2, 1, number])
    result = fluesheet.load(random_network(random, random.integers(3, 8))).solve()
    rival = TespyNetwork(result.case.network, result.values, {})
    rival.solve()
    theirs = [rival.streams[name].T.val_SI for name in result.streams.index]
    assert result.streams.temperature.tolist() == pytest.approx(theirs, abs=0.5)


@pytest.fixture(scope="module")
def plant():
    return fluesheet.load("waste-gas-plant").set({"flue.temperature": "free", "fuel.mass_flow": 0.04})


@settings(max_examples=25, deadline=None, derandomize=True)
@given(st.floats(1, 20), st.floats(0.01, 0.03), st.floats(350, 600), st.floats(0, 1e6))
def test_the_whole_plant_conserves_mass_and_energy(plant, waste_gas, fuel, temperature, ua):
    changes = {
        "waste_gas.mass_flow": waste_gas,
        "fuel.mass_flow": fuel * waste_gas,
        "waste_gas.temperature": temperature,
    }
    result = plant.set(changes | {"preheater.ua": ua, "vent_gas.mass_flow": 0.2 * waste_gas}).solve()
    streams = result.streams
    signs = [
        (stream.source is None) - (stream.target is None)
        for stream in map(result.case.network.streams.get, streams.index)
    ]
    assert signs @ streams.mass_flow == pytest.approx(0, abs=1e-7)
    assert signs @ (streams.mass_flow * streams.enthalpy) == pytest.approx(0, abs=1)
    assert fault_in(result) == ""
