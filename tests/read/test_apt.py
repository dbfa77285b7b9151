"""APT CL files: reading each CAM system's records, posting them, and writing them."""

import math
import re

import numpy as np
import pytest

import rs274
from harness import CONTROLS, CORPUS, SAMPLES, build, needs_corpus, partc, run, without_retracts
from measure import deviation, place, polyline

START = "UNITS/MM\nLOADTL/1\nSPINDL/1000,RPM,CLW\nFEDRAT/100,MMPM\nRAPID\nGOTO/10,0,5\n"
NX = "TOOL PATH/CUT,TOOL,D10\n"


def apt(records, before=""):
    return before + START + records + "\nFINI\n"


def moves(records, *flags, before=""):
    """Without the first rapid."""
    return run(apt(records, before), *flags)[1:]


def post(text, dialect, *flags, status=0):
    return partc("post", "-", "-d", dialect, "--rewrite", *flags, text=text, status=status)


def heights(rows):
    return [(row.kind, round(row.z, 3)) for row in rows]


def test_text_form():
    rows = moves("$$ price in $\ngoto  / 25., .005 ,$ more\n -1e1 $$ note\n"
                 "$$-> CSYS / 1, 0, $\n 0, 0\nPPRINT COST IN $\nRAPID/\nGOTO/1,2,3\nGOTO/4,5,6")
    assert [(row.kind, *place(row), row.feed) for row in rows] == [
        ("line", 25, 0.005, -10, 100), ("rapid", 1, 2, 3, 0), ("line", 4, 5, 6, 100)]


def test_a_record_goes_on_across_the_pieces_of_a_long_file():
    rows = moves("".join(f"GOTO/{i},$\n{i + 1},$\n{i + 2}\n" for i in range(9000)))
    assert [tuple(place(row)) for row in rows] == [(i, i + 1, i + 2) for i in range(9000)]
    assert rows[-1].line == 7 + 3 * 8999


@pytest.mark.parametrize("before, axis, flags, kind, plane", [
    ("", "0,0,1", [], "ccw", "xy"),
    ("", "0,0,-1,10", [], "cw", "xy"),
    (NX, "0,0,1,10,0.06,0.5,25,0", [], "cw", "xy"),
    (NX, "0,0,-1,10,0.06,0.5,25,0", [], "ccw", "xy"),
    (NX, "0,0,1,10", ["--circles", "ccw"], "ccw", "xy"),
    ("", "0,0,1,10", ["--circles", "cw"], "cw", "xy"),
    ("", "0,1,0", [], "ccw", "zx"),
])
def test_the_sense_of_a_circle(before, axis, flags, kind, plane):
    [arc] = moves(f"CIRCLE/0,0,5,{axis}\nGOTO/-10,0,5", *flags, before=before)
    assert (arc.kind, arc.plane, arc.cx, arc.cy, arc.cz) == (kind, plane, 0, 0, 5)


@pytest.mark.parametrize("more, end, turns", [
    ("", "10,0,5", 1), (",TIMES,3", "10,0,2", 3), (",TIMES,2.25", "0,10,2", 3),
    (",TIMES,3", "0,10,2", 3), (",TIMES,1", "0,10,2", 1), (",ANGLE,450", "0,10,2", 2)])
def test_whole_turns_and_helices(more, end, turns):
    [arc] = moves(f"CIRCLE/0,0,5,0,0,1,10{more}\nGOTO/{end}")
    assert (arc.kind, arc.turns) == ("ccw", turns)


def test_an_arc_in_no_main_plane_becomes_chords():
    points = polyline((10, 0, 5), moves("CIRCLE/0,0,5,0,.6,.8\nGOTO/-10,0,5"))
    angles = np.linspace(0, np.pi, 3000)
    exact = np.c_[10 * np.cos(angles), 8 * np.sin(angles), 5 - 6 * np.sin(angles)]
    assert deviation(points, exact) < 0.0006


def test_catia_arcs_take_their_sense_from_the_tangent():
    arc = "INDIRV/0,{},0\nTLON,GOFWD/(CIRCLE/0,0,5,$\n10),ON,(LINE/0,0,5,0,10,5)"
    assert [(row.kind, row.y) for row in moves(arc.format(1))] == [("ccw", 10)]
    assert [(row.kind, row.y) for row in moves(arc.format(-1))] == [("cw", 10)]


def test_units_and_feeds():
    rows = run("UNITS/INCHES\nSPINDL/RPM,500,CLW\nFEDRAT/IPM,10\nGOTO/1,2,3\nFEDRAT/20\n"
               "GODLTA/1\nFEDRAT/0.1,MMPR\nGODLTA/1,0,0\nDELAY/50,REV\nFINI\n")
    assert np.allclose([(*place(row), row.feed) for row in rows], [
        (25.4, 50.8, 76.2, 254), (25.4, 50.8, 101.6, 508), (50.8, 50.8, 101.6, 50),
        (50.8, 50.8, 101.6, 6)])


def test_missing_units():
    text = "RAPID\nGOTO/1,0,0\nFINI\n"
    assert "--units" in partc("run", "-", text=text).err
    assert run(text, "--units", "inch")[0].x == 25.4
    assert run("FEDRAT/5,IPM\n" + text)[0].x == 25.4


@pytest.mark.parametrize("before, axis", [(NX, "0.6000000,0.0000000,0.8000000"),
                                          ("CSYS/1,0,0,0\n", "0.0000000,0.0000000,1.0000000")])
def test_a_goto_without_an_axis(before, axis):
    assert f"GOTO/2.0000,0.0000,5.0000,{axis}" in post(
        apt("GOTO/1,0,5,.6,0,.8\nGOTO/2,0,5", before), "apt").out


@pytest.mark.parametrize("cycle, expected", [
    ("DRILL,DEPTH,4,MMPM,50,CLEAR,1", [("line", -3), ("rapid", 2)]),
    ("DRILL,FEDTO,-4,MMPM,50,RAPTO,1,RTRCTO,AUTO", [("line", -3), ("rapid", 5)]),
    ("DRILL,DEPTH,4,MMPR,.05,CLEAR,1,RETURN,9,DWELL,2",
     [("line", -3), ("dwell", -3), ("rapid", 10)]),
    ("REAM,DEPTH,4,MMPM,50,CLEAR,1", [("line", -3), ("line", 2)]),
    ("TAP,DEPTH,4,MMPR,.05,CLEAR,1,FLOAT", [("line", -3), ("line", 2)]),
    ("DEEP,DEPTH,4,STEP,3,MMPM,50,CLEAR,1",
     [("line", -1), ("rapid", 2), ("rapid", -1), ("line", -3), ("rapid", 2)]),
    ("DEEP2,FEDTO,4,1STPECK,3,SUBPECK,2,MMPM,50,RAPTO,1,RTRCTO,4",
     [("line", -2), ("rapid", 2), ("rapid", -2), ("line", -3), ("rapid", 5)]),
    ("DEEP2,FEDTO,4,1STPECK,5,SUBPECK,2,MMPM,50,RAPTO,1,RTRCTO,4", [("line", -3), ("rapid", 5)]),
])
def test_cycles(cycle, expected):
    records = f"CYCLE/{cycle}\nGOTO/20,0,1\nCYCLE/OFF\nGOTO/0,0,20"
    rows = moves(records)
    assert [(kind, round(z - 0.25)) for kind, z in heights(rows)] == [
        ("rapid", 5), ("rapid", 2), *expected, ("line", 20)]
    assert (rows[2].x, rows[2].feed, rows[-1].feed) == (20, 50, 100)
    for dialect in [*CONTROLS, "apt"]:
        written = run(post(apt(records), dialect).out, "-f", dialect)
        assert min(row.z for row in written) == -3


def test_the_tool_rises_before_it_crosses_to_a_higher_hole():
    rows = moves("CYCLE/DRILL,DEPTH,4,CLEAR,1\nGOTO/10,0,0\nGOTO/30,0,8\nCYCLE/OFF")
    assert next(row.z for row in rows if row.x == 30) == 9


def test_a_tilted_hole_runs_along_the_tool():
    rows = moves("RAPID\nGOTO/6,0,8,.6,0,.8\nCYCLE/DRILL,DEPTH,5,CLEAR,1\nGOTO/0,0,0\nCYCLE/OFF")
    assert np.allclose([place(row) for row in rows[-3:]], [(.6, 0, .8), (-3, 0, -4), (.6, 0, .8)])


def test_a_vector_stands_the_tool_up_after_a_change():
    text = post(apt("GOTO/6,0,8,.6,0,.8\nLOADTL/2\nRAPID\nGOTO/0,0,50,0,0,1"), "siemens810").out
    assert re.search(r"(?s)T2.*TRAORI.*A3=0 B3=0 C3=1", text)


def test_a_table_that_stands_tilted_keeps_compensation_and_gets_arcs(tmp_path):
    (tmp_path / "m.machine").write_text("rotary kind = table_bc")
    text = post(apt("RAPID\nGOTO/0,20,0,.6,0,.8\nCUTCOM/LEFT\nGOTO/0,10,0\nCIRCLE/0,0,0,.6,0,.8\n"
                    "GOTO/0,-10,0\nCUTCOM/OFF\nGOTO/0,-20,0"),
                "fanuc", "-m", tmp_path / "m.machine", "--fit-arcs").out
    [arc] = [row for row in run(text) if row.plane]
    assert (arc.kind, arc.plane, arc.y, arc.b) == ("ccw", "xy", -10, 36.87) and "G41" in text


def test_machine_records():
    text = post(apt("LOADTL/1,1\nSELECT/TOOL,7\nCOOLNT/MIST\nCUTCOM/LEFT,XYPLAN,3\nGOTO/0,0,5\n"
                    "CUTCOM/OFF\nGOTO/0,9,5\nOPSTOP\nINSERT/50MM (FACE) MILL\n"
                    "LOAD/TOOL,7,ADJUST,17\nSPINDL/RPM,800,CCLW\nRAPID\nGOTO/0,0,9"), "fanuc").out
    assert re.search(r"(?s)T1 M0?6.*H1\b.*T7\n.*M0?7.*G41.* D3.*G40.*M0?1\n"
                     r".*FACE.*T7 M0?6.*M0?4.*H17", text)
    assert len(re.findall(r"M0?6", text)) == 2


@pytest.mark.parametrize("records, words", [
    ("NURBS/", "NURBS may move the tool"),
    ("ROTABL/90,,TABLE", "ROTABL may move the tool"),
    ("ORIGIN/0,0,5", "ORIGIN may move the tool"),
    ("SWOOP/1,2,3", "SWOOP may move the tool"),
    ("FEDRATE/5", "did you mean FEDRAT"),
    ("P1 = POINT/1,2,3", "APT processor"),
    ("GOTO/1,2,3,4", "x,y,z or x,y,z,i,j,k"),
    ("GOTO/1,2,3,0,0,0", "no direction"),
    ("GOTO/1,2;3", "does not belong"),
    ("CIRCLE/0,0,5,0,0,1", "no GOTO follows"),
    ("CIRCLE/0,0,5,0,0,1,10\nGOTO/0,11,5", "its end 11.0000"),
    ("LOADTL/2\nCIRCLE/0,0,5,0,0,1\nGOTO/0,10,5", "not known"),
    ("TLON,GOFWD/(CIRCLE/0,0,5,10),ON,(LINE/0,0,5,0,10,5)", "INDIRV"),
    ("CYCLE/TAP,50,1\nGOTO/0,0,0", "no pitch"),
    ("CYCLE/DRILL,DEPTH,5,CLEAR,1,WOBBLE,2", "WOBBLE is not understood"),
    ("CYCLE/DEEP,DEPTH,5,CLEAR,1", "STEP"),
    ("FINI\nGOTO/1,2,3", "after FINI"),
])
def test_refusals(records, words):
    result = post(apt(records), "fanuc", status=1)
    assert words in result.err and result.out == ""
    assert re.search(r"<stdin>:[78]:\d+: error", result.err)


def test_warnings_and_a_file_that_is_cut_short():
    assert "unknown record CLAMP" in post(apt("CLAMP/ON"), "fanuc").err
    assert "looks like G-code" in post(apt("INSERT/G28 Z0"), "fanuc").err
    assert "without FINI" in post(START, "fanuc").err
    assert "ends inside" in post(START + "GOTO/1,2,3,$\n", "fanuc", status=1).err


GCODE = """G21 G17 G90 G54\nT1 M6\nS900 M3\nM8\nG0 X10 Y0 Z5\nG1 Z0 F200\nG3 X0 Y10 I-10
G2 Z-3 J-10 P3\nG18 G2 X4 Z1 K4\nG17 G91 G1 X1 Y1\nG90 G4 P1.5\nG0 Z9
G98 G83 X20 Y0 Z-7 R2 Q4 F80\nX30\nG80\nM2\n"""


@rs274.needs_rs274
def test_gcode_goes_to_apt_and_back():
    text = post(GCODE, "apt").out
    assert "CIRCLE/0.0000,0.0000,0.0000,0,0,1,10.0000\nGOTO/0.0000,10.0000,0.0000" in text
    assert text.count("CYCLE/DEEP") == 1
    paths = [polyline((0, 0, 0), [row for row in rs274.moves(program) if row.kind != "dwell"])
             for program in (GCODE, post(text, "linuxcnc").out)]
    assert deviation(*paths) < 0.015  # what 200 chords make of three turns


def test_what_apt_cannot_say():
    assert "become one" in post("G0 X1 Y2\nZ5\nM2\n", "apt").err
    assert "GOTO/5.0000,0.0000\n" in post("G0 X0 Y0\nG1 X5 F9\nM2\n", "apt").out
    assert "X is not known" in post("G1 Z5 F9\nM2\n", "apt", status=1).err
    assert "rotary axis" in post("G0 X0 Y0 Z0 A5\nM2\n", "apt", status=1).err
    assert "second work offset" in post("G54 G0 X0 Y0 Z0\nG55 X1\nM2\n", "apt", status=1).err


@pytest.mark.parametrize("sample", ["disc-cam", "ellipse-nose"])
def test_parts_build_to_apt(sample):
    ours, theirs = ([row for row in run(build(SAMPLES / f"{sample}.part", dialect, "--flat"))
                     if row.feed and row.kind != "dwell"] for dialect in ("apt", "linuxcnc"))
    assert np.allclose([place(row) for row in ours], [place(row) for row in theirs], atol=0.001)


def test_holes_of_a_part_are_cycles():
    text = build(SAMPLES / "hole-plate.part", "apt")
    assert re.search(r"CYCLE/REAM,DEPTH,30.*\n(GOTO.*\n){4}CYCLE/OFF", text)


def test_a_wall_gives_its_tool_axis_in_every_record():
    points = re.findall(r"GOTO/(.*)", build(SAMPLES / "s-wall.part", "apt"))
    axes = np.array([point.split(",")[3:] for point in points], dtype=float)
    assert len(axes) > 50 and np.allclose(np.linalg.norm(axes, axis=1), 1)


@needs_corpus
@pytest.mark.parametrize("name", ["creo_profile_circle.ncl", "nx_cutcom_circle.cls",
                                  "catia_turning_tlon.aptsource"])
def test_real_arcs_leave_along_the_move_before_them(name):
    """A wrong sense would reverse each tangent entry."""
    rows = run(CORPUS / "apt" / name)
    alignments = []
    for first, line, arc in zip(rows, rows[1:], rows[2:]):
        if line.kind == "line" and arc.plane:
            heading, start = place(line) - place(first), polyline(place(line), [arc])
            alignments.append(heading @ (start[1] - start[0]) / math.dist(*start[:2])
                              / np.linalg.norm(heading))
    assert max(alignments) > 0.99 and min(alignments) > -0.5


@needs_corpus
@pytest.mark.parametrize("name", ["creo_profile_circle.ncl", "creo_peck_drill.ncl",
                                  "nx_cutcom_circle.cls", "catia_turning_tlon.aptsource"])
@pytest.mark.parametrize("dialect", [*CONTROLS, "apt"])
def test_real_files_post_to_every_dialect(name, dialect):
    path = CORPUS / "apt" / name
    flags = ["-f", dialect, "--lathe" if "turning" in name else "--mill"]
    program = partc("post", path, "-d", dialect).out
    given, written = run(path), without_retracts(run(program, *flags, retracts=True), program)
    boxes = [np.array([place(row) for row in rows if row.feed]) for rows in (given, written)]
    assert np.allclose(boxes[0].min(axis=0), boxes[1].min(axis=0), atol=0.001)
    assert np.allclose(place(given[-1]), place(written[-1]), atol=0.001)


@needs_corpus
@pytest.mark.parametrize("name", ["nx_5axis_variable_contour.cls", "swcam_tilted_drill.apt"])
def test_real_five_axis_files(name):
    path = CORPUS / "apt" / name
    partc("check", path)
    again = run(partc("post", path, "-d", "apt").out)
    assert np.allclose([place(row) for row in again], [place(row) for row in run(path)], atol=1e-4)


@needs_corpus
def test_the_real_tapping_cycle_has_no_pitch():
    path = CORPUS / "apt" / "catia_tapping_cycle.aptsource"
    assert "no pitch" in partc("post", path, "-d", "fanuc", status=1).err
