"""Local workers, one of them killed, are in benchmarks/cluster.py, which tests/test_docs.py runs."""

import sys

import pandas as pd
import pytest

from fluesheet.errors import InputError, SpecificationError
from tests.optimization.study_cases import recuperator

distributed = pytest.importorskip("distributed")

GRID = {"exchanger.ua": "0.5:3 kW/K:20", "hot.mass_flow": "0.5:2 kg/s:20"}


@pytest.fixture(scope="module")
def serial():
    return recuperator().sweep(GRID)


def test_a_running_cluster_with_threads_is_joined_and_left_running(serial):
    settings = {"host": "127.0.0.1", "protocol": "tcp", "dashboard_address": "127.0.0.1:0"}
    with distributed.LocalCluster(
        n_workers=1, threads_per_worker=2, processes=False, scheduler_kwargs={"dashboard": False}, **settings
    ) as running:
        with pytest.raises(SpecificationError, match=r"exchanger\.duty"):
            recuperator().sweep({"exchanger.duty": "100, 200 kW"}, scheduler=running.scheduler_address)
        table = recuperator().sweep(GRID, scheduler=running.scheduler_address)
    pd.testing.assert_frame_equal(table, serial, check_exact=True)


def test_an_address_that_is_none_is_named():
    with pytest.raises(InputError, match="cannot join a Dask scheduler at nonsense://"):
        recuperator().sweep(GRID, scheduler="nonsense://127.0.0.1:0")


def test_without_dask_the_extra_is_named(monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(InputError, match=r"install \S\.\[cluster\]"):
        recuperator().sweep(GRID, workers=2)
