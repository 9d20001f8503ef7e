"""Local workers, one of them killed, are in benchmarks/cluster.py, which tests/test_docs.py runs."""

import sys

import pandas as pd
import pytest
from idaes.core import declare_process_block_class
from scipy.constants import R

import fluesheet
from fluesheet.errors import InputError, SpecificationError
from fluesheet.unit_models import UNIT_TYPES, declaration
from tests.optimization.study_cases import recuperator

distributed = pytest.importorskip("distributed")

GRID = {"exchanger.ua": "0.5:3 kW/K:20", "hot.mass_flow": "0.5:2 kg/s:20"}


@pytest.fixture(scope="module")
def serial():
    return recuperator().sweep(GRID)


@pytest.fixture(scope="module")
def running():
    settings = {"host": "127.0.0.1", "protocol": "tcp", "dashboard_address": "127.0.0.1:0"}
    with distributed.LocalCluster(
        n_workers=1, threads_per_worker=2, processes=False, scheduler_kwargs={"dashboard": False}, **settings
    ) as cluster:
        yield cluster


def test_a_running_cluster_with_threads_is_joined_and_left_running(running, serial):
    with pytest.raises(SpecificationError, match=r"exchanger\.duty"):
        recuperator().sweep({"exchanger.duty": "100, 200 kW"}, scheduler=running.scheduler_address)
    table = recuperator().sweep(GRID, scheduler=running.scheduler_address)
    pd.testing.assert_frame_equal(table, serial, check_exact=True)


@pytest.fixture
def plant_with_a_unit_type_of_the_script(monkeypatch):
    monkeypatch.setattr("__main__.Coil", None, raising=False)
    monkeypatch.setitem(UNIT_TYPES, "coil", None)

    @declare_process_block_class("Coil")
    class CoilData(declaration("heater")):
        __module__ = "__main__"

    fluesheet.register_unit_type("coil", sys.modules["__main__"].Coil)
    plant = fluesheet.Flowsheet().add_unit("coil", "coil", inlet="gas", outlet="warm")
    return plant.add_stream("gas", mass_flow=1, temperature=300, pressure=1e5, composition={"Ar": 1})


def test_a_unit_type_of_the_script_reaches_the_workers(running, plant_with_a_unit_type_of_the_script):
    duty = 100 * 2.5 * R / 0.039948
    table = plant_with_a_unit_type_of_the_script.sweep({"coil.duty": [0, duty]}, scheduler=running.scheduler_address)
    assert table["warm.temperature [K]"].tolist() == pytest.approx([300, 400], rel=1e-4)


def test_a_unit_type_that_a_worker_lacks_is_named(running, plant_with_a_unit_type_of_the_script, monkeypatch):
    submit = distributed.Client.submit

    def submit_to_a_worker_without_it(*arguments, **options):
        vars(sys.modules["__main__"]).pop("Coil", None)
        return submit(*arguments, **options)

    monkeypatch.setattr(distributed.Client, "submit", submit_to_a_worker_without_it)
    with pytest.raises(InputError, match=r"cannot find your unit type .*Coil"):
        plant_with_a_unit_type_of_the_script.sweep({"coil.duty": [1]}, scheduler=running.scheduler_address)
    sys.modules["__main__"].Coil = None  # for the fixture to remove


def test_an_address_that_is_none_is_named():
    with pytest.raises(InputError, match="cannot join a Dask scheduler at nonsense://"):
        recuperator().sweep(GRID, scheduler="nonsense://127.0.0.1:0")


def test_without_dask_the_extra_is_named(monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(InputError, match=r"install \S\.\[cluster\]"):
        recuperator().sweep(GRID, workers=2)
