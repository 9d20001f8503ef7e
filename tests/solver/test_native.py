"""Native code against the interpreter, and the compiled warm loop against damped Newton."""

import casadi
import numpy as np
import pytest

import fluesheet
from fluesheet.solver.kernel.elimination import choose_pivots, factorize, substitute
from fluesheet.solver.kernel.evaluator import Evaluator, stack
from tests.optimization.study_cases import recuperator

SPECIAL = [0.0, -0.0, 1.0, -1.0, 0.3, -2.5, 700.0, 1e-300, np.inf, -np.inf, np.nan]


@pytest.mark.parametrize("stage", ["tape", "always"])
def test_every_operation_gives_the_interpreters_digits(stage, monkeypatch):
    symbols = casadi.SX.sym("x", 2)
    first, last = casadi.vertsplit(symbols)
    names = "exp log sqrt sin cos tan asin acos atan sinh cosh tanh asinh acosh atanh floor ceil fabs sign logic_not"
    outputs = [getattr(casadi, name)(first) for name in names.split()]
    outputs += [getattr(casadi, name)(first, last) for name in ("fmin", "fmax", "logic_and", "logic_or", "power")]
    outputs += [first + last, first - last, first * last, first / last, -first, first**2, 2 * first, 1 / first]
    outputs += [first < last, first <= last, first == last, first != last, first**0.8, casadi.if_else(first, last, 3)]
    chain = first
    for number in range(500):  # long enough for several pieces
        chain = casadi.sin(chain) + number * last
        outputs += [chain] * (number % 50 == 0)
    points = np.array([(one, other) for one in SPECIAL for other in SPECIAL])
    monkeypatch.setenv("FLUESHEET_NATIVE", "off")
    expected = Evaluator(symbols, stack(outputs)).many(points)
    monkeypatch.setenv("FLUESHEET_NATIVE", stage)
    native = Evaluator(symbols, stack(outputs))
    native.expect(1)
    assert native._native.run
    np.testing.assert_array_equal(native.many(points), expected)
    np.testing.assert_array_equal(native(points[50]), expected[50])


def test_written_out_elimination_agrees_with_lapack():
    random = np.random.default_rng(0)
    matrix = random.normal(size=(25, 25)) * (random.random((25, 25)) < 0.15) + np.eye(25)[random.permutation(25)]
    numbers = {(int(row), int(column)): matrix[row, column] for row, column in zip(*matrix.nonzero(), strict=True)}
    pivots, right_side = choose_pivots(numbers, 25, 10**6), random.normal(size=25)
    factors = factorize({place: casadi.SX(number) for place, number in numbers.items()}, pivots)
    solution = [float(one) for one in substitute(factors, pivots, [casadi.SX(one) for one in right_side])]
    assert solution == pytest.approx(np.linalg.solve(matrix, right_side), rel=1e-9)
    assert choose_pivots({(0, 0): 1.0, (0, 1): 2.0, (1, 0): 2.0, (1, 1): 4.0}, 2, 100) is None


def test_a_sweep_is_the_same_file_in_native_code_and_agrees_with_single_solves(tmp_path, monkeypatch):
    plant = recuperator().set({"exchanger.ua": "free", "cooled.temperature": 450})
    vary = {"cooled.temperature": [*np.linspace(400, 600, 301), 210, 400]}
    for setting in ("off", "tape", "always"):
        monkeypatch.setenv("FLUESHEET_NATIVE", setting)
        table = plant.sweep(vary, out=tmp_path / f"{setting}.csv")
        assert (tmp_path / f"{setting}.csv").read_bytes() == (tmp_path / "off.csv").read_bytes()
    assert table["status"].tolist() == ["converged"] * 301 + ["failed", "converged"]
    monkeypatch.setenv("FLUESHEET_NATIVE", "off")
    for row in (0, 77, 290, 302):
        single = plant.copy().set({"cooled.temperature": vary["cooled.temperature"][row]}).solve()
        assert table["exchanger.ua [W/K]"][row] == pytest.approx(single["exchanger.ua"], rel=1e-10)


@pytest.mark.parametrize("setting", ["off", "tape", "always"])
def test_warm_solves_agree_with_cold_ones(setting, monkeypatch):
    monkeypatch.setenv("FLUESHEET_NATIVE", setting)
    plant = fluesheet.load("sand-drier")
    flow = plant.specifications["wet_sand.mass_flow"]
    for factor in (1.0, 1.1, 0.9, 1.2, 0.8, 1.0, 1.05, 1.3, 0.6, 1.0):
        warm = plant.set({"wet_sand.mass_flow": factor * flow}).solve()
    assert bool(warm.plant.problem.warm._native.run) == (setting != "off")
    cold = plant.copy().solve()
    assert warm.values == pytest.approx(cold.values, rel=1e-9, abs=1e-9, nan_ok=True)


def test_a_loop_of_solves_goes_native_by_itself_and_a_few_solves_do_not(monkeypatch):
    monkeypatch.delenv("FLUESHEET_NATIVE", raising=False)
    plant = recuperator()
    for number in range(30):
        plant.set({"exchanger.ua": 1000.0 + 10 * number}).solve()
        if number == 10:
            assert not plant.compiled.problem.warm._native.run
    assert plant.compiled.problem.warm._native.run
