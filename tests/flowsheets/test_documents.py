import pytest

import fluesheet
from fluesheet import limits
from fluesheet.files import detect_encoding

CLEAN = """format = 1
title = "Ohřívák"

[streams.air]
mass_flow = "3600 kg/h"
temperature = "20 degC"
pressure = "201.325 kPa"
composition = { N2 = 79, O2 = 21 }

[units.heater]
type = "heater"
inlet = "air"
outlet = "warm_air"
duty = "10 kW"
"""
AS_TYPED = (
    CLEAN.replace("3600 kg/h", "3 600 kg/hod")
    .replace("degC", "°C")
    .replace("201.325 kPa", "1,0 barg")
    .replace("N2 = 79, O2 = 21", "n2 = 0.79, Oxygen = 0.21")
)


def load(folder, text, name="case.toml", encoding="utf-8"):
    (folder / name).write_bytes(text.encode(encoding))
    return fluesheet.load(folder / name)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1250"])
def test_a_file_as_windows_saves_it_is_the_clean_file(tmp_path, encoding):
    typed, clean = load(tmp_path, AS_TYPED.replace("\n", "\r\n"), encoding=encoding), load(tmp_path, CLEAN)
    assert typed.specifications == pytest.approx(clean.specifications)
    assert typed.case.feeds["air"].composition == pytest.approx(clean.case.feeds["air"].composition)
    assert typed.case.title == "Ohřívák"


@pytest.mark.parametrize(
    ("encoding", "old", "new", "line"),
    [
        ("gbk", "degC", "℃", 6),
        ("cp949", "degC", "°C", 6),
        ("cp932", "degC", "℃", 6),
        ("cp932", "Heater", "表", 2),  # its second byte is a backslash
        ("cp949", "units.heater", 'units."가열기"', 10),
        ("gbk", "units.heater", "units.加热器", 10),
    ],
)
def test_a_foreign_code_page_is_refused_with_its_line(tmp_path, encoding, old, new, line):
    with pytest.raises(fluesheet.InputError, match=rf"(?s)line {line}\b.*with the encoding UTF-8"):
        load(tmp_path, CLEAN.replace("Ohřívák", "Heater").replace(old, new), encoding=encoding)


@pytest.mark.parametrize("comment", [b"caf\xe9", b"\x81"])
def test_other_bytes_in_a_comment_of_a_utf8_file_change_nothing(tmp_path, comment):
    (tmp_path / "case.toml").write_bytes(AS_TYPED.encode() + b"# " + comment)
    case = fluesheet.load(tmp_path / "case.toml").case
    assert (case.title, case.specifications["air.temperature"]) == ("Ohřívák", 293.15)


def test_a_stray_byte_in_a_value_is_refused_with_its_line(tmp_path):
    (tmp_path / "case.toml").write_bytes(CLEAN.encode().replace(b"10 kW", b"10\xff kW"))
    with pytest.raises(fluesheet.InputError, match=r"line 14: .*not UTF-8"):
        fluesheet.load(tmp_path / "case.toml")


def test_czech_capitals_are_not_taken_for_utf8():
    assert detect_encoding("TĚŽBA [°C]".encode("cp1250")) != "utf-8"


def test_operating_hours_may_be_written_per_year(tmp_path):
    plant = load(tmp_path, CLEAN + '[economics]\ncurrency = "EUR"\nhours = "6000 h/year"')
    assert plant.solve().value("economics.hours", "h") == pytest.approx(6000)


def test_a_case_can_change_add_rewire_and_remove_parts_of_another(tmp_path):
    load(tmp_path, CLEAN, "base.toml")
    variant = """
        extends = "base"
        remove = ["heater.duty"]
        streams.air.molar_flow = "10 mol/s"
        streams.warm_air.temperature = "50 degC"
        units.heater.inlet = "pressed"
        units.fan = { type = "fan", inlet = "air", outlet = "pressed", pressure_rise = "1 kPa" }
    """
    result = load(tmp_path, variant).solve()
    assert result["warm_air.pressure"] == pytest.approx(202_325)
    assert result["heater.duty + fan.power"] == pytest.approx(10 * 29.15 * 30, rel=2e-3)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (CLEAN.replace('"10 kW"', "10 kW"), "goes in quotes"),
        (CLEAN.replace('"10 kW"', "“10 kW”"), "typographic"),
        (CLEAN.replace('"10 kW"', "10"), "needs a unit"),
        (CLEAN.replace("3600 kg/h", "3,600 kg/h"), "ambiguous"),
        (CLEAN.replace("format = 1", "format = 2"), "a newer fluesheet"),
        (CLEAN.replace("[units.", "[unit."), "Did you mean 'units'"),
        ('extends = "case"', "goes round in a circle"),
        ('extends = "waste-gas-plnat"', "Did you mean 'waste-gas-plant'"),
        ('extends = "waste-gas-plant"\nremove = ["preheatr"]', "Did you mean 'preheater'"),
        (CLEAN + '[quantities]\na = "b"\nb = "a"', "goes round in a circle"),
        ("#" * (limits.CASE_FILE_BYTES + 1), "larger than the limit"),
        ("".join(f"[units.u{number}]\n" for number in range(limits.UNITS + 1)), "more than the limit"),
        ("", "no streams"),
    ],
    ids=range(13),
)
def test_a_bad_file_is_refused_with_the_cause(tmp_path, text, message):
    with pytest.raises(fluesheet.InputError, match=message):
        load(tmp_path, text)


def test_extends_has_a_depth_limit(tmp_path):
    for level in range(limits.EXTENDS_DEPTH + 3):
        (tmp_path / f"{level}.toml").write_text(f'extends = "{level + 1}"')
    with pytest.raises(fluesheet.InputError, match="levels of extends"):
        fluesheet.load(tmp_path / "0.toml")


def test_a_failed_save_leaves_the_old_file(tmp_path, monkeypatch):
    plant = load(tmp_path, CLEAN)

    def full_disk(_):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr("os.fsync", full_disk)
    with pytest.raises(fluesheet.InputError, match="No space"):
        plant.set({"heater.duty": 1}).save(tmp_path / "case.toml")
    assert [path.read_text(encoding="utf-8") for path in tmp_path.iterdir()] == [CLEAN]


def test_a_value_of_a_file_overrules_the_specifications_that_it_inherits(tmp_path):
    quantities = '[quantities]\nload = "1 kW"\nrise = "warm_air.temperature - air.temperature"\n'
    specifications = '[specifications]\nload = "2 kW"\nrise = "5 K"\nheater.pressure_drop = "1 kPa"\n'
    load(tmp_path, CLEAN.replace('duty = "10 kW"', "") + quantities + specifications, "parent.toml")
    changes = '[quantities]\nload = "3 kW"\nrise = "2 * (warm_air.temperature - air.temperature)"\n'
    child = load(tmp_path, f'extends = "parent.toml"\n{changes}[units.heater]\npressure_drop = "4 kPa"\n')
    assert [child.specifications[path] for path in ("load", "rise", "heater.pressure_drop")] == [3000, 5, 4000]
