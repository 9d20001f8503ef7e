import json
import math
from itertools import pairwise

import pytest

from fluesheet.analysis.sieves import sieve_analysis
from fluesheet.cli.main import main
from fluesheet.errors import InputError

APERTURES = [2.0, 0.71, 0.5, 0.355, 0.25, 0.18, 0.125, 0.0]
OVERSIZE = [0.0, *(math.exp(-((aperture / 0.35) ** 3)) for aperture in APERTURES[1:])]
RETAINED = [0.0, *(200 * (below - above) for above, below in pairwise(OVERSIZE))]


def test_recovers_the_distribution_that_made_the_sample():
    found = sieve_analysis({"aperture [mm]": APERTURES, "retained [g]": RETAINED}, density=2650)
    assert (found.size, found.uniformity, found.geldart_group) == (pytest.approx(0.35e-3), pytest.approx(3), "B")
    assert found.worst_misfit < 1e-9
    # The exact mean is size / Γ(1 − 1/n); the middles of the classes only approach it.
    assert found.sauter_mean == pytest.approx(0.35e-3 / math.gamma(2 / 3), rel=0.06)


def test_the_command_reads_a_laboratory_sheet(tmp_path, capsys):
    path = tmp_path / "sieves.csv"
    path.write_text("Aperture [um];Retained [g]\n2500;0\n1500;30,5\n500;30,5\n250;1e-9\nPan;0\n")
    assert main(["sieve", str(path), "--density", "2.65 g/cm3", "--json"]) == 0
    found = json.loads(capsys.readouterr().out)
    assert (found["sauter_mean"], found["geldart_group"]) == (pytest.approx(4e-3 / 3), "D")
    assert main(["sieve", str(path)]) == 0
    assert "1.333 mm" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("apertures", "retained", "cause"),
    [
        ([1, 0.5, 0.2, 0], [1, 2, 3, 4], "top sieve is unknown"),
        ([1, 0.5, 0.5, 0], [0, 2, 3, 4], "listed twice"),
        ([1, 0.5, 0.2, 0], [0, -2, 3, 4], "out of range"),
        ([1, 0.5, 0.2, 0], [0, 0, 0, 0], "no mass"),
        ([1, 0.5, 0.2, 0], [0, 5, 5, 0], "three size classes"),
    ],
)
def test_refuses_what_cannot_be_analysed(apertures, retained, cause):
    with pytest.raises(InputError, match=cause):
        sieve_analysis({"aperture [mm]": apertures, "retained": retained})


@pytest.mark.parametrize("retained", [[1, 1e-9, 1, 0], [1e308, 1e308, 1e308, 0]])
def test_masses_that_no_distribution_fits_are_refused(retained):
    with pytest.raises(InputError, match="no Rosin-Rammler distribution fits"):
        sieve_analysis({"aperture [mm]": [0, 1, 100, 200], "retained": retained})
