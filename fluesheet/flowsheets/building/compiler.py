"""Turns the Pyomo model of a case into a blueprint. This is the last step that needs Pyomo and IDAES."""

from collections.abc import Callable, Sequence
from typing import Any

import casadi
import numpy as np
from pyomo.environ import ConcreteModel, Var

from fluesheet.correlations.smooth import Number
from fluesheet.errors import silenced_logs
from fluesheet.flowsheets.blueprint import Blueprint, CheckRecord, StageRecord
from fluesheet.flowsheets.building.closure import closing_checks
from fluesheet.flowsheets.building.heat_terms import heat_terms
from fluesheet.flowsheets.building.model import PlantModel
from fluesheet.flowsheets.building.permit_checks import permit_checks
from fluesheet.flowsheets.building.totals import TOTALS
from fluesheet.flowsheets.checks import TOLERANCE
from fluesheet.measures import kinds
from fluesheet.property_packages.checks import range_margins
from fluesheet.property_packages.state import Check
from fluesheet.solver.compile.tracing import Tracer
from fluesheet.solver.compile.translation import Translator, without_garbage_collection
from fluesheet.solver.external import ExternalProgram, find_executable
from fluesheet.solver.kernel.evaluator import stack

__all__ = ["TOTALS", "PlantModel", "check_margins", "compile_model", "external_program"]

_WATT = kinds.POWER.pyomo_units
_STATE_NAMES = {"flow": "mass_flow", "thermal": "temperature", "pressure": "pressure"}


@without_garbage_collection()
@silenced_logs()
def compile_model(model: PlantModel) -> tuple[Blueprint, dict[str, Callable[[np.ndarray], np.ndarray]]]:
    """Also gives the estimates that cannot do without the model, by stage. With any, the blueprint is not whole."""
    system = model.system
    fixed = system.columns(variable for variable in system.variables if variable.fixed)
    start = system.read()
    start[fixed] = 0.0
    easy = {path: system.column(variable) for path, variable in model.easy.items()}
    tracer, stages, untraced = Tracer(system, start, set(easy.values())), [], {}
    for (name, (stage, turns)), group in zip(model.stages().items(), system.groups, strict=False):
        estimate, reads = tracer.trace(stage, group.columns) or (None, np.zeros(0, dtype=int))
        stages.append(StageRecord(name, turns, estimate, reads))
        if estimate is None:
            untraced[name] = tracer.on_numbers(stage, group.columns)

    checks, balances = _checks(model), _balances(model)
    readings = _readings(model, [check for _, check, _ in checks])
    profiles = {
        (unit, table, column, kind, len(entries)): entries
        for unit, block in model.units.items()
        for table, columns in block.profiles().items()
        for column, (entries, kind) in columns.items()
    }
    margins = [*(check.margin for _, check, _ in checks), *(-abs(error) for error in balances.values())]
    along = [entry for entries in profiles.values() for entry in entries]
    outputs = [stack(system.residuals), *map(system.symbolic, (margins, readings.values(), along))]
    blueprint = Blueprint(
        layout=system.layout,
        start=start,
        columns={path: system.column(variable) for path, variable in model.variables.items()} | easy,
        fixed=fixed,
        easy=easy,
        labels=_labels(model),
        stages=stages,
        checks=[_record(*check) for check in checks],
        balances=list(balances),
        formulas=casadi.Function("formulas", [system.symbols], [casadi.densify(one) for one in outputs]),
        reading_names=list(readings),
        profile_columns=list(profiles),
        gas_enthalpy=_gas_enthalpy(model) if "gas" in model.packages else None,
    )
    return blueprint, untraced


def external_program(
    model: PlantModel,
    solver: str | None,
    free: np.ndarray,
    equations: Sequence[int],
    objectives: Sequence[Number] = (),
    constraints: Sequence[tuple[str, Number]] = (),
    **options: Any,
) -> ExternalProgram:
    """For a solver executable, or with none for a file. The units' requirements follow the `constraints`.

    `equations` count in the order of the system's groups.
    """
    system = model.system
    labels = {system.column(variable): path for path, variable in model.variables.items()}
    rows = [row for group in system.groups for row in group.rows]
    names = {at: labels.get(at) or system.variables[at].name.removeprefix("fs.") for at in free.tolist()}
    required = [(owner, one) for owner, one, is_limit in _checks(model) if one.fatal and not is_limit]
    margins = [(f"{owner}.requirement_{at}", one.margin + TOLERANCE / 2) for at, (owner, one) in enumerate(required)]
    executable = find_executable(solver) if solver else None
    chosen = [rows[row] for row in equations]
    return ExternalProgram(system, names, chosen, list(objectives), [*constraints, *margins], executable, **options)


def check_margins(model: PlantModel) -> list[Number]:
    """In the order of the blueprint's checks."""
    return [check.margin for _, check, _ in _checks(model)]


def _checks(model: PlantModel) -> list[tuple[str, Check, bool]]:
    """Each with its owner, and whether it is a limit. The limits come last."""
    own = [(name, check) for name, unit in model.units.items() for check in unit.checks]
    own += [(name, check) for name, state in model.states.items() for check in state.checks()]
    streams, burnt = model.case.network.streams, set(model.flue_gases if model.burns else ())
    supplies = [name for name in model.states if len(streams[name].upstream) != 1 and name not in burnt]
    own += [(name, check) for name in supplies for check in model.states[name].supply_checks(name in model.case.feeds)]
    leaving = [name for name in model.flue_gases if not streams[name].target]
    own += [(name, check) for name in leaving for check in model.states[name].exit_checks()]
    own += closing_checks(model)
    own += [(name, model.exergy.check(name)) for name in model.case.network.units]
    own += [("economics", check) for check in model.costing.checks] if model.costing else []
    own += permit_checks(model)
    own += [("economics", check) for check in _cost_ranges(model)]
    limits = [(name, check, True) for name, unit in model.units.items() for check in unit.limits]
    return [(name, check, False) for name, check in own] + limits


def _record(owner: str, check: Check, is_limit: bool) -> CheckRecord:
    shown = {name: kind for name, (_, kind) in check.values.items()}
    return CheckRecord(owner, check.message, shown, check.fatal, is_limit, check.is_range)


def _cost_ranges(model: PlantModel) -> list[Check]:
    checks = []
    for name, one in model.case.economics.ranges if model.case.economics else ():
        size, kind = one.size.evaluate(model.number), one.size.kind
        span = f"{kind.show(one.low)} to {kind.show(one.high)}"
        message = f"{name}: {one.size.text} is {{size}}, outside the range of {one.law}, {span}"
        margins = range_margins(size, one.low, one.high)
        checks += [Check(margin, message, {"size": (size, kind)}, is_range=True) for margin in margins]
    return checks


def _balances(model: PlantModel) -> dict[tuple[str, str], Number]:
    """The relative error of each balance of each unit, from its streams alone."""
    atoms = {name: state.element_flows() for name, state in model.states.items()}
    enthalpies = {name: state.enthalpy_flow / _WATT for name, state in model.states.items()}
    errors = {}
    for name, entry in model.case.network.units.items():
        signed = [(1 if port in entry.inlets else -1, stream) for port, stream in entry.ports.items()]
        for port, stream in entry.ports.items():
            if stream in model.case.cuts and port not in entry.inlets:
                # Until a circuit closes, what comes back to its cut differs from what sets out.
                state, end = model.units[name].state(port), f"{stream}.end"
                atoms[end], enthalpies[end] = state.element_flows(), state.enthalpy_flow / _WATT
                signed[signed.index((-1, stream))] = -1, end
        heats = [model.units[name].energy_added() / _WATT, *(sign * enthalpies[stream] for sign, stream in signed)]
        errors[name, "energy"] = sum(heats) / (sum(map(abs, heats)) + 100.0)
        for element in sorted({element for _, stream in signed for element in atoms[stream]}):
            flows = [(sign, atoms[stream].get(element, 0.0)) for sign, stream in signed]
            total = sum(flow for _, flow in flows) + 1e-2
            errors[name, element] = sum(sign * flow for sign, flow in flows) / total
    return errors


def _readings(model: PlantModel, checks: list[Check]) -> dict[str | tuple[str, ...], Number]:
    readings: dict[str | tuple[str, ...], Number] = {path: model.number(path) for path in model.case.paths}
    for number, check in enumerate(checks):
        readings |= {("check", str(number), name): expression for name, (expression, _) in check.values.items()}
    readings |= {("heat", *key): term for key, term in heat_terms(model).items()}
    readings |= {("exergy", *key): power for key, power in model.exergy.account.items()}
    if model.costing:
        readings |= {("amount", name): amount for name, amount in model.costing.baseline_amounts().items()}
    return readings


def _labels(model: PlantModel) -> dict[int, str]:
    system = model.system
    named = [
        (f"{stream}.{name}", getattr(state, key))
        for stream, state in model.states.items()
        for key, name in _STATE_NAMES.items()
    ]
    named += [(f"{name}.duty", unit.duty) for name, unit in model.units.items() if unit.has("duty")]
    named += model.variables.items()
    labels = {system.column(variable): path for path, variable in named if system.has_column(variable)}
    specified = model.case.specifications
    return {at: path if path in specified else path.replace("molar_flow", "mass_flow") for at, path in labels.items()}


def _gas_enthalpy(model: PlantModel) -> casadi.Function:
    """From a state of its own. Only differences are used, so a pseudo-compound's heating value is left at zero."""
    scratch, package = ConcreteModel(), model.packages["gas"]
    scratch.states = package.build_state_block([0], defined_state=True)
    state = scratch.states[0]
    given = [state.temperature, state.pressure, *state.fractions.values()]
    arguments = casadi.SX.sym("state", len(given))
    enthalpy = state.enthalpy
    symbols = {id(variable): 0.0 for block in (package, state) for variable in block.component_data_objects(Var)}
    symbols |= dict(zip(map(id, given), casadi.vertsplit(arguments), strict=True))
    return casadi.Function("gas_enthalpy", [arguments], [stack(Translator(symbols, {})([enthalpy]))])
