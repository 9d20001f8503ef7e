"""What a sieve analysis says about a powder."""

from dataclasses import dataclass, field
from typing import Any

from fluesheet.cases.case import mark_si
from fluesheet.correlations.beds.fluidization import geldart_group
from fluesheet.correlations.beds.particle_sizes import fit_rosin_rammler, sauter_mean
from fluesheet.errors import InputError
from fluesheet.measures import kinds
from fluesheet.measures.quantity import NON_NEGATIVE, Quantity
from fluesheet.tables import ColumnUse, Notation, read_table
from fluesheet.tables.words import plain

APERTURE = Quantity("aperture", kinds.SMALL_LENGTH, "of a sieve; 0 for the pan", (0.0, 0.2))
RETAINED = Quantity("retained", kinds.NUMBER, "what stayed on it, in any one unit", NON_NEGATIVE)
DENSITY = Quantity("density", kinds.DENSITY, "of a particle, pores included", (50.0, 25e3))
_AIR_DENSITY = 1.2
_PAN = ("pan", "bottom", "receiver", "boden", "schale", "dno", "miska", "fond")


@dataclass(frozen=True)
class SieveAnalysis:
    """Sizes are in m. The mass fraction coarser than d is fitted by exp(-(d / size)^uniformity)."""

    sauter_mean: float
    size: float
    uniformity: float
    median: float
    """Of the fit."""
    worst_misfit: float
    """The largest difference between the fitted and the measured oversize fraction."""
    geldart_group: str | None
    """In ambient air; None without a density."""
    columns: ColumnUse = field(default_factory=ColumnUse, compare=False)
    warnings: list[str] = field(default_factory=list, compare=False)


def sieve_analysis(table: Any, density: Any = None, notation: Notation | None = None) -> SieveAnalysis:
    """Finds the mean size and the size distribution of a powder, and with its `density` the Geldart group.

    `table` is a file, DataFrame or dictionary with the columns `aperture` and `retained`, and a row for each sieve.
    """
    read = read_table(table, known=[APERTURE.name, RETAINED.name], notation=notation or Notation())
    weights = read.header.column(RETAINED.name)
    if len(units := {weights.unit or "", *read.header.units_in_cells(weights)} - {""}) > 1:
        raise InputError(f"{read.header.source}: give all that is retained in one unit, not in {sorted(units)}")
    retained: dict[float, float] = {}
    for row in read.rows:
        aperture = 0.0 if plain(row.text("aperture")) in _PAN else row.value("aperture", APERTURE)
        if aperture in retained:
            raise InputError(f"{row.place}: the sieve of {APERTURE.kind.show(aperture)} is listed twice")
        retained[aperture] = RETAINED.read(row.number("retained"), f"{row.place}, retained")
    edges = sorted(retained)
    if not edges or retained[edges[-1]]:
        raise InputError(
            "Sieve analysis: the size of what stayed on the top sieve is unknown. "
            "Add a row with an aperture that everything passes, and 0 retained."
        )
    masses = [retained[edge] for edge in edges[:-1]]
    try:
        mean, fit = sauter_mean(edges, masses), fit_rosin_rammler(edges, masses)
        misfit = max(abs(fit.oversize(edge) - sum(masses[index:]) / sum(masses)) for index, edge in enumerate(edges))
    except ArithmeticError:
        raise InputError("Sieve analysis: no Rosin-Rammler distribution fits these masses.") from None
    group = None if density is None else geldart_group(mean, DENSITY.read(mark_si(density), "density"), _AIR_DENSITY)
    header = read.header
    use = header.use({header.column(name): name for name in (APERTURE.name, RETAINED.name)})
    warnings = header.notes + header.doubts({header.column(APERTURE.name): APERTURE.kind})
    return SieveAnalysis(mean, fit.size, fit.uniformity, fit.median, misfit, group, use, warnings)
