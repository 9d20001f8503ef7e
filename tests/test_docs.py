"""Runs every snippet and command of the README and the manual, and every example and benchmark."""

import os
import re
import runpy
import shlex
import shutil
import subprocess
import sys
import sysconfig
import tomllib
from contextlib import ExitStack
from pathlib import Path

import pytest

from fluesheet.cli import monitor
from fluesheet.cli.main import main
from fluesheet.unit_models import UNIT_TYPES
from fluesheet.web import server
from fluesheet.web.server import Server
from tests.web.browsing import CHROMIUM

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]

SUBSTITUTIONS = {
    # A flag or the name of a command in the prose becomes a whole command.
    r"^--follow$": r"fluesheet monitor watched.toml plant.csv \g<0>",
    r"^--scheduler tcp.*": r"fluesheet sweep waste-gas-plant --vary 'preheater.ua=10, 20 kW/K' \g<0>",
    r"^--solver [a-z]+$": r"fluesheet run sand-drier \g<0>",
    r"^fluesheet validate$": r"\g<0> waste-gas-plant",
    r"^fluesheet (?!cases)[a-z]+$": r"\g<0> --help",
    r"^fluesheet COMMAND": "fluesheet run",
    # What this machine lacks, or must not offer to others.
    r"--host \S+": "--host 127.0.0.1",
    r"--scheduler \S+": "--scheduler LOCAL_SCHEDULER",
    r"--solver ipopt": "--solver pounce",
    r"^\.venv\\Scripts\\activate": "source .venv/bin/activate",
    # CI itself does these in full, and this suite is a part of that.
    r"^make (lint|test)$": r"make --dry-run \1",
    r"^pytest (tests/\S+)$": r"test -f \1",
    r"^pytest -n auto$": r"\g<0> tests/test_progress.py",
    r"^fluesheet optimize retrofit-choice": r"\g<0> --set choices.air_heater=no --layouts 2 --starts 1",
    # Benchmarks run at a tiny size. Of two like flags the later one counts.
    r"benchmarks/cluster\.py.*": "benchmarks/cluster.py 2000 --only-kill",
    r"benchmarks/convergence\.py.*": r"\g<0> --networks 1 --only 'network 0' --tespy 0 --workers 1",
    r"benchmarks/fit_coverage\.py.*": "benchmarks/fit_coverage.py 2",
    r"benchmarks/layouts\.py.*": r"\g<0> --only vent=direct preheater=wire_coil oxidizer=thermal air_heater=no",
    r"benchmarks/oxidizer_range\.py.*": r"\g<0> --flows 596 --zones 1",
    r"benchmarks/periods\.py.*": (
        "benchmarks/periods.py --periods 2 --hours 20 --only growth rating --plants waste-gas-plant"
    ),
    r"benchmarks/plate_optimum\.py.*": r"\g<0> --starts 1 --stride 5",
    r"benchmarks/retrofit_study\.py.*": r"\g<0> --no-comparison --starts 1 --only-coil",
    r"benchmarks/scaling\.py.*": r"\g<0> --units 4 8",
    r"benchmarks/slider\.py.*": "benchmarks/slider.py 2 1",
    r"benchmarks/speed\.py.*": r"\g<0> --runs 1",
    r"benchmarks/sweep\.py.*": "benchmarks/sweep.py 4",
    r"benchmarks/series\.py.*": "benchmarks/series.py --points 16 --tespy 1",
    r"benchmarks/startup\.py.*": "benchmarks/startup.py --runs 1 --only sand-drier$ --first none",
    r"benchmarks/tespy_examples\.py.*": "benchmarks/tespy_examples.py --only district_heating",
    r"benchmarks/native\.py.*": "benchmarks/native.py --only sand-drier$",
}
"""All that is not run as written, as patterns and their replacements, applied in this order."""

OFFLINE_PIP = {
    "PIP_CONFIG_FILE": os.devnull,
    "PIP_NO_INDEX": "1",
    "PIP_NO_DEPS": "1",
    "PIP_COMPILE": "0",
    "PIP_REQUIRE_VIRTUALENV": "1",
    "PIP_NO_BUILD_ISOLATION": "0",  # to pip, 0 means without isolation
}

IN_PROSE = re.compile(r"(fluesheet|python|pip|make|pytest) .+|--follow|--scheduler tcp.*|--solver [a-z]+")
NEEDS_A_CLONE = re.compile(r"(make|pip|pytest|python -m) ")
FENCE = re.compile(r"^```(\w*)\n(.*?)^```$", re.DOTALL | re.MULTILINE)


def blocks(page):
    """Each language and body. The commands in the prose follow, each as a block of its own."""
    text = page.read_text(encoding="utf-8")
    fenced = FENCE.findall(text)
    shown = {line for language, body in fenced if language == "sh" for line in lines_of(body)}
    spans = (" ".join(span.split()) for span in re.findall(r"`([^`]+)`", FENCE.sub("", text)))
    return fenced + [("sh", span) for span in dict.fromkeys(spans) if IN_PROSE.fullmatch(span) and span not in shown]


def lines_of(body):
    lines = (re.sub(r"(^|\s)# .*", "", line).strip() for line in body.replace("\\\n", " ").splitlines())
    return [line for line in lines if line]


def commands(body):
    """Each line of a shell block, after the test that runs it."""
    lines = lines_of(body)
    if any(map(NEEDS_A_CLONE.match, lines)):
        return [("installation", line) for line in lines]
    return [("script" if re.match(r"python \S+\.py", line) else "page", line) for line in lines]


def commands_for(test):
    bodies = [body for page in PAGES for language, body in blocks(page) if language == "sh"]
    return [line for body in bodies for owner, line in commands(body) if owner == test]


def scripts():
    """As the pages call them, and bare if none does."""
    shown = list(dict.fromkeys(commands_for("script")))
    programs = [path for path in ROOT.glob("benchmarks/*.py") if "__main__" in path.read_text(encoding="utf-8")]
    names = {path.relative_to(ROOT).as_posix() for path in (*programs, *ROOT.glob("examples/*.py"))}
    names -= {line.split()[1] for line in shown} | {"benchmarks/tespy_plant.py"}  # speed.py runs that one
    shown = list({substituted(line): line for line in shown}.values())
    return shown + [f"python {name}" for name in sorted(names)]


def substituted(line):
    for pattern, replacement in SUBSTITUTIONS.items():
        line = re.sub(pattern, replacement, line)
    return line


def run_command(line):
    program, *words = shlex.split(substituted(line))
    assert program in ("fluesheet", "python"), f"no test runs this line: {line}"
    if program == "python":
        assert subprocess.run([sys.executable, *words]).returncode == 0, line
        return
    with ExitStack() as stack:
        if "LOCAL_SCHEDULER" in words:
            words[words.index("LOCAL_SCHEDULER")] = stack.enter_context(local_cluster()).scheduler_address
        try:
            status = main(words)
        except SystemExit as ending:
            status = ending.code
    assert status == 0, line


def local_cluster():
    from distributed import LocalCluster

    addresses = {"host": "127.0.0.1", "protocol": "tcp", "dashboard_address": "127.0.0.1:0"}
    return LocalCluster(n_workers=1, processes=False, scheduler_kwargs={"dashboard": False}, **addresses)


@pytest.fixture(autouse=True)
def scratch_folder(tmp_path, monkeypatch):
    for name in ("benchmarks", "docs", "examples", "scripts"):
        shutil.copytree(ROOT / name, tmp_path / name)
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PATH", str(Path(sys.executable).parent), prepend=os.pathsep)
    listen, types = server.listen, dict(UNIT_TYPES)

    def listen_on_loopback(app, host, ports):
        assert host == "127.0.0.1"
        return listen(app, host, ports)

    monkeypatch.setattr(server, "listen", listen_on_loopback)
    yield
    for name in UNIT_TYPES.keys() - types.keys():
        del UNIT_TYPES[name]


@pytest.fixture
def impatient_user(monkeypatch):
    """Stops each command that would wait for Ctrl-C."""

    def interrupt(seconds):
        raise KeyboardInterrupt

    monkeypatch.setattr(monitor, "sleep", interrupt)
    monkeypatch.setattr(Server, "serve_forever", lambda listener: None)


@pytest.mark.usefixtures("impatient_user")
@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)
def test_page(page, monkeypatch):
    text = page.read_text(encoding="utf-8")
    assert not re.search(r"```|~~~|\n\n {4}", FENCE.sub("", text)), "put each snippet in a fence at the margin"
    module = type(sys)(page.stem)
    monkeypatch.setitem(sys.modules, page.stem, module)
    for language, body in blocks(page):
        first, _, rest = body.partition("\n")
        if re.fullmatch(r"# [\w-]+\.(toml|csv)", first):
            Path(first[2:]).write_text(rest, encoding="utf-8")
        elif language == "python":
            exec(compile(body, page.name, "exec"), module.__dict__)
        elif language == "sh":
            for line in (line for owner, line in commands(body) if owner == "page"):
                run_command(line)
        elif language == "toml":
            assert tomllib.loads(body)
        else:
            assert language in ("text", "csv"), f"say what this block is: {first}"
            assert not any(map(IN_PROSE.fullmatch, body.splitlines())), f"commands go in an sh block: {first}"
    for link in re.findall(r"\]\(([^)#]+)[^)]*\)", text):
        assert "://" in link or (page.parent / link).exists(), link


@pytest.mark.parametrize("line", scripts(), ids=lambda line: Path(line.split()[1]).stem)
def test_script(line, monkeypatch, capsys):
    """In this process, which has paid for the imports."""
    _, name, *words = shlex.split(substituted(line))
    assert not name.startswith("benchmarks/") or substituted(line) != line, "give it a tiny size in SUBSTITUTIONS"
    if name == "benchmarks/slider.py" and CHROMIUM is None:
        pytest.skip("there is no chromium on PATH")
    script, picture = Path(name).resolve(), Path("docs/images/waste-gas-plant.svg")
    picture.unlink()
    monkeypatch.setattr(sys, "argv", [name, *words])
    monkeypatch.syspath_prepend(script.parent)
    runpy.run_path(str(script), run_name="__main__")
    printed = capsys.readouterr().out
    if name == "benchmarks/cluster.py":
        assert printed == "1 worker killed, same file: True\n"
    assert picture.exists() if name == "scripts/draw_readme_diagram.py" else printed


def offline_environment(folder):
    """It lends the packages of this environment, all but fluesheet and pip, so that nothing has to be fetched."""
    folder.mkdir()
    for path in Path(sysconfig.get_path("purelib")).iterdir():
        if not re.search(r"fluesheet|^pip\b", path.name):
            (folder / path.name).symlink_to(path)
    own = {name: text for name, text in os.environ.items() if not name.startswith(("PIP_", "PYTEST_", "MAKE"))}
    # Off the PATH, this environment is safe from a pip that runs before the new one is activated.
    own["PATH"] = os.pathsep.join([str(Path(sys.base_prefix) / "bin"), os.defpath])
    return own | OFFLINE_PIP | {"PYTHONPATH": str(folder), "PYTEST_XDIST_AUTO_NUM_WORKERS": "0"}


@pytest.mark.skipif(sys.platform == "win32", reason="it needs bash and make")
def test_installation(tmp_path):
    """One shell in a fresh clone. The last line leaves a wheel installed, which must be whole."""
    clone, environment = tmp_path / "clone", offline_environment(tmp_path / "packages")
    for name in ("fluesheet", "tests"):
        shutil.copytree(ROOT / name, clone / name, ignore=shutil.ignore_patterns("__pycache__"))
    for name in ("pyproject.toml", "Makefile", "README.md", "LICENSE"):
        shutil.copy(ROOT / name, clone)
    expected = {path.relative_to(clone) for path in clone.glob("fluesheet/**/*") if path.is_file()}
    # Pip finds pytest among the lent packages, and so does not write its launcher.
    launcher = clone / ".venv/bin/pytest"
    launcher.parent.mkdir(parents=True)
    launcher.write_text('#!/bin/sh\nexec "$(dirname "$0")/python" -m pytest "$@"\n')
    launcher.chmod(0o755)

    script = "\n".join(map(substituted, commands_for("installation")))
    done = subprocess.run(["bash", "-exc", script], cwd=clone, env=environment, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr

    extras = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]["optional-dependencies"]
    assert set(re.findall(r"\.\[(\w+)\]", script)) <= extras.keys()  # pip would only warn

    [installed] = clone.glob(".venv/lib/*/site-packages")
    assert {path for path in expected if not (installed / path).is_file()} == set()


def test_a_line_that_nothing_runs_fails():
    with pytest.raises(AssertionError, match="no test runs this line"):
        run_command("conda install fluesheet")


def test_every_substitution_is_needed():
    lines = [*commands_for("page"), *commands_for("installation"), *scripts()]
    for pattern, replacement in SUBSTITUTIONS.items():
        assert any(re.search(pattern, line) for line in lines), pattern
        lines = [re.sub(pattern, replacement, line) for line in lines]
