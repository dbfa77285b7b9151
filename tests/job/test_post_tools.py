"""What `post` takes from a machine file's tools and units."""

import pytest

from harness import partc, run

CL = """UNITS/MM
LOADTL/2
SPINDL/900,CLW
RAPID
GOTO/0,0,25.4
FEDRAT/254,MMPM
GOTO/50.8,0,-12.7
FINI
"""
TOOLS = "tool number = 1, kind = drill\ntool number = 2, kind = end_mill, diameter = 12.7mm\n"


def posted(folder, machine, program, *flags):
    (folder / "a.machine").write_text(machine)
    return partc("post", "-", "-m", folder / "a.machine", *flags, text=program)


def test_the_tools_that_are_called_are_listed_once(tmp_path):
    first = posted(tmp_path, TOOLS, CL, "-d", "fanuc").out
    assert "(T2 END MILL, DIAMETER 12.7)" in first and "DRILL" not in first
    assert posted(tmp_path, TOOLS, first, "-d", "linuxcnc").out.upper().count("DIAMETER") == 1
    assert "MILL" not in posted(tmp_path, TOOLS + "program tool_list = no", CL, "-d", "fanuc").out


def test_a_cl_file_is_written_in_the_machines_inches(tmp_path):
    program = posted(tmp_path, "machine units = inch\n" + TOOLS, CL, "-d", "fanuc").out
    assert "G20" in program and "X2. Z-0.5 F10." in program and "DIAMETER 0.5 IN" in program
    (cut,) = [move for move in run(program) if move.kind == "line"]
    assert (cut.x, cut.z, cut.feed) == pytest.approx((50.8, -12.7, 254))


def test_g_code_is_converted_too(tmp_path):
    result = posted(tmp_path, "machine units = inch", "G21 G0 X2. Y0. Z1.\nM30\n", "-f", "fanuc")
    assert "G20" in result.out and "X0.0787" in result.out
