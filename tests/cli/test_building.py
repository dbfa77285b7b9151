"""partc under make and in a CI: depfiles, documents of diagnostics, reports and families."""

import json
import os
import subprocess

import pytest

from harness import PARTC, partc, run

PLATE = """param deep = 5 in 1..20
param X = 10
drill rpm = 900, feed = 50, bottom = -deep { hole x = X, y = 0 }
"""
DRY = "drill feed = 50, bottom = -5 { hole x = 0, y = 0 }\n"


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "a.part").write_text(PLATE)
    (tmp_path / "dry.part").write_text(DRY)
    return tmp_path


def test_make_rebuilds_just_what_read_a_file(folder):
    files = {"my defs #1.part": "let low = -3\n", "shop $.csv": "number,rpm\n1,900\n",
             "one.machine": 'machine dialect = "own.dialect"\ntools file = "shop $.csv"\n',
             "own.dialect": "dialect inherits = fanuc\n"}
    for name, text in files.items():
        (folder / name).write_text(text)
    (folder / "b.part").write_text(
        'include "my defs #1.part"\n' + DRY.replace("-5", "low, tool = 1"))
    (folder / "Makefile").write_text(
        f"all: a.nc b\\ b.nc\na.nc:\n\t{PARTC} build a.part -d hnc -q -o $@ --depfile a.d\n"
        f'b\\ b.nc:\n\t{PARTC} build b.part -m one.machine -q -o "$@" --depfile b.d\n'
        "-include *.d\n")

    def rebuilt():
        made = subprocess.run(["make"], capture_output=True, text=True, check=True).stdout
        return [name for name in ("a.part", "b.part") if f"build {name}" in made]

    assert rebuilt() == ["a.part", "b.part"] and rebuilt() == []
    for name in [*files, "b.part"]:
        for path in folder.iterdir():
            os.utime(path, (1e9, 1e9 + (path.name == name)))
        assert rebuilt() == ["b.part"], name
    (folder / "my defs #1.part").unlink()
    (folder / "b.part").write_text(PLATE)
    assert rebuilt() == ["b.part"]


def test_a_depfile_needs_a_target_and_spares_the_input(folder):
    assert "give -o" in partc("build", "a.part", "-d", "hnc", "--depfile", "a.d", status=2).err
    partc("build", "a.part", "-d", "hnc", "-o", "a.nc", "--depfile", "a.part", status=2)
    assert (folder / "a.part").read_text() == PLATE
    partc("post", "a.nc", "-d", "fanuc", "-o", "b.nc", "--depfile", "b.d")
    assert (folder / "b.d").read_text().split() == ["b.nc:", "\\", "a.nc"]


@pytest.mark.parametrize("language", ["", "zh_CN"])
def test_diagnostics_as_json(folder, language):
    (folder / 'b "1".part').write_text("let 深 = 1\n\ndrill feed = 深, botom = 1 { }\n")
    result = partc("check", "dry.part", 'b "1".part', "a.part", "--diagnostics", "json", status=1,
                   env={"LANGUAGE": language})
    assert [list(item.values())[:5] for item in json.loads(result.err)["diagnostics"]] == [
        ["dry.part", 1, 1, "warning", "cuts-with-spindle-stopped"],
        ['b "1".part', 3, 17, "error", "has-no-setting"]]


@pytest.mark.parametrize("arguments, status, count", [
    (["build", "a.part", "-d", "hnc"], 0, 0), (["build", "gone.part", "-d", "hnc"], 2, 1),
    (["build", "a.part", "--nonsense"], 2, 1),
])
def test_there_is_always_one_document(arguments, status, count):
    errors = partc(*arguments, "--diagnostics=json", status=status).err
    assert len(json.loads(errors)["diagnostics"]) == count


def test_diagnostics_as_sarif(folder):
    (folder / "no holes.part").write_text("drill rpm = 9, feed = 9, bottom = -1\n")
    log = json.loads(partc("check", "no holes.part", "--diagnostics", "sarif", status=1).err)
    (result,) = log["runs"][0]["results"]
    assert (log["version"], result["level"], result["ruleId"]) == ("2.1.0", "error", "has-no-holes")
    assert "{{ hole x = 0, y = 0 }}" in result["message"]["text"]
    assert result["locations"][0]["physicalLocation"] == {
        "artifactLocation": {"uri": "no%20holes.part"},
        "region": {"startLine": 1, "startColumn": 1, "endColumn": 6}}


def test_strict(folder):
    partc("build", "a.part", "-d", "fanuc", "--strict", "-o", "a.nc")
    partc("build", "dry.part", "-d", "fanuc", "-o", "dry.nc")
    partc("check", "dry.part", "--strict", status=1)
    for command in (["build", "dry.part", "-d", "hnc"], ["run", "dry.nc"], ["plot", "dry.nc"]):
        assert "--strict" in partc(*command, "--strict", "-o", "out", status=1).err
    (folder / "w.nc").write_text("G21 G0 X0 Y0 Z0\nM41\nM30\n")
    partc("post", "w.nc", "-f", "fanuc", "-d", "linuxcnc", "--strict", "-o", "out", status=1)
    assert not (folder / "out").exists()


def test_no_report_is_left_to_look_current(folder):
    command = "build", "dry.part", "-d", "fanuc", "-o", "a.nc", "--report", "r.json"
    partc(*command)
    report = json.loads((folder / "r.json").read_text())
    assert (report["status"], report["inputs"], report["outputs"]) == ("ok", ["dry.part"], ["a.nc"])
    assert [item["severity"] for item in report["diagnostics"]] == ["warning"]
    for flags, status in ((["-D", "gone=1"], 1), (["-m", "gone"], 2), (["-o", "gone/a.nc"], 2)):
        partc(*command)
        partc(*command, *flags, status=status)
        report = json.loads((folder / "r.json").read_text())
        assert (report["status"], report["operations"], report["outputs"]) == ("failed", [], [])
        assert "gone" in report["diagnostics"][-1]["message"]


def test_the_report_of_a_failure_replaces_only_a_report(folder):
    partc("build", "a.part", "-m", "gone", "--report", "a.part", status=2)
    assert (folder / "a.part").read_text() == PLATE


def family(folder, table, pattern="out/{name}.nc", status=0):
    (folder / "t.csv").write_text(table)
    errors = partc("build", "a.part", "-d", "fanuc", "--table", "t.csv", "-o", pattern,
                   status=status).err
    lowest = {path.stem: min(run(path), key=lambda move: move.z) for path in folder.glob("out/*")}
    return {name: (move.x, -move.z) for name, move in lowest.items()}, errors


@pytest.mark.parametrize("table", [
    "name,deep,X\nA,2.5,25.4\nB/C,8,-3\n",
    "\ufeffPlates, 2 sizes\r\n\r\nNAME;Deep;x\r\nA;2,5;25,4\r\n;;\r\nB/C;8;-3\r\n",
    'X (inch)\tname\tdeep [mm]\n1\t"A"\t2.5\n-3 mm\tB/C\t8\n',
])
def test_a_family(folder, table):
    assert family(folder, table)[0] == {"A": (25.4, 2.5), "B_C": (-3, 8)}


def test_a_bad_row_spoils_no_other(folder):
    table = "name,deep\nA,2\nB,#N/A\nC,21\nD,\n#REF!,3\nA,4\nE,1,5\nF,7\n"
    made, errors = family(folder, table, status=1)
    assert made == {"A": (10, 2), "F": (10, 7)} and "2 of 8" in errors
    for line in range(3, 9):
        assert f"t.csv:{line}:1: error: no program is written for this row" in errors


@pytest.mark.parametrize("table, pattern, status, message", [
    ("name,depe\nA,2\n", "out/{name}", 1, "did you mean deep"),
    ("Units: inch\nname,deep\nA,2\n", "out/{name}", 1, "another unit"),
    ("name,deep\nA,2\n", "out/{number}", 2, "no such column"),
    ("name,deep\nA,2\n", "out/a.nc", 2, "name them by a column"),
    ("name,deep\nt.csv,2\n", "{name}", 2, "would replace"),
    ("1,2\n", "out/{name}", 1, "no header"),
])
def test_faulty_families(folder, table, pattern, status, message):
    made, errors = family(folder, table, pattern, status)
    assert made == {} and message in errors


def test_number_and_name():
    assert "O0077 (LID)" in partc("build", "a.part", "-d", "fanuc", "--number=77", "--name=Lid").out
    partc("build", "a.part", "-d", "fanuc", "--number", "1.5", status=2)


def test_a_file_of_definitions(folder):
    text = "param w = 3\ntool number = 1, diameter = w\ndef pair(x) { hole x = x, y = 0 }\n"
    (folder / "defs.part").write_text(text)
    assert "only definitions" in partc("check", "defs.part").err
    assert "cuts nothing" in partc("build", "defs.part", "-d", "hnc", status=1).err
    (folder / "defs.part").write_text(text + "let c = gone\n")
    partc("check", "defs.part", status=1)


def test_an_error_in_a_definition_names_the_call():
    part = ("def rim(x) { hole x = x, y = sqrt(400 - x^2) }\n"
            "drill rpm = 900, feed = 70, bottom = -5 {\n rim x = 10\n rim x = 30\n}\n")
    errors = partc("check", "-", text=part, status=1).err
    assert errors.count("called from") == 1 and "called from line 4, with x = 30" in errors
