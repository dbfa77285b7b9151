"""The post-processor for FreeCAD. The recipes of docs/cam.md run with the manual."""

import json
import os
import runpy
import shutil
import subprocess
from types import SimpleNamespace

import pytest

import rs274
from harness import CONTROLS, PARTC, ROOT, run

POST = ROOT / "editors" / "freecad" / "partc_post.py"


def operation(*commands, **properties):
    return SimpleNamespace(Label="Op", **properties, Path=SimpleNamespace(Commands=[
        SimpleNamespace(Name=name, Parameters=words) for name, words in commands]))


def cuts(moves):
    return [(move.kind, move.x, move.y, move.z, move.feed) for move in moves
            if move.kind != "rapid"]


def test_freecads_commands_become_a_program():
    post = SimpleNamespace(**runpy.run_path(str(POST)))
    tool = operation(("(TC: 5mm (flat))", {}), ("M6", {"T": 2.0}), ("M3", {"S": 1000.0}))
    slot = operation(("G0", {"X": 0.0, "Y": 0.0, "Z": 5.0, "F": 0.0}),
                     ("G1", {"Z": -1.0, "F": 2.0}),
                     ("G2", {"X": 10.0, "I": 5.0, "J": 0.0, "K": 0.0, "F": 10.0}),
                     ("G0", {"Z": 5.0}))
    dressed = operation(Base=operation(Base=operation(CoolantMode="Flood")))
    dressed.Path = slot.Path
    unused = operation(("G1", {"X": 99.0}), Base=operation(Active=False))
    flags = f'-d fanuc --partc "{PARTC}"'
    program = post.export([operation(("G0", {"Z": 14.0})), tool, dressed, unused], "-", flags)
    assert cuts(run(program, "-f", "fanuc")) == [("line", 0, 0, -1, 120), ("cw", 10, 0, -1, 600)]
    assert "M08" in program and "G43" in program and "Z14" not in program

    for items, wrong_flags, cause in [
            ([slot], "--partc no-such-program", "cannot run no-such-program"),
            ([slot], flags + " -d fanuk", "did you mean 'fanuc'"),
            ([operation(("G1", {"X": 1.0, "F": 0.0}))], flags, "feed"),
            ([operation(("G84", {"Z": -5.0, "F": 1.0}))], flags, "pitch")]:
        with pytest.raises(post.PostError, match=cause):
            post.export(items, "-", wrong_flags)


@pytest.mark.heavy
def test_a_job_in_freecad_cuts_as_with_its_own_post_processor(tmp_path):
    macros = tmp_path / ".local" / "share" / "FreeCAD" / "Macro"
    macros.mkdir(parents=True)
    shutil.copy(POST, macros)
    flags = [f"-d {control}" for control in CONTROLS] + ["-d fanuk"]
    result = subprocess.run(
        ["freecadcmd", ROOT / "tests" / "editors" / "freecad_job.py"], cwd=tmp_path, input="",
        capture_output=True, text=True, timeout=600,
        env={"HOME": str(tmp_path), "PATH": f"{PARTC.parent}:{os.defpath}", "LC_ALL": "C.UTF-8",
             "FLAGS": json.dumps(flags)})
    assert (tmp_path / "faults.json").exists(), result.stdout + result.stderr
    refused = str(len(CONTROLS))
    faults = json.loads((tmp_path / "faults.json").read_text())
    assert list(faults) == [refused], faults
    assert not (tmp_path / f"{refused}.nc").exists()

    expected = cuts(rs274.moves(tmp_path / "own.ngc"))
    assert {kind for kind, *_ in expected} == {"line", "cw"} and expected[-1][2] == 20
    for number, control in enumerate(CONTROLS):
        found = cuts(run(tmp_path / f"{number}.nc", "-f", control, "--mill"))
        assert found == [pytest.approx(cut, abs=0.001) for cut in expected], control
