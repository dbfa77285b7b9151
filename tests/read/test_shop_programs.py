"""What shops' programs hold beside plain moves: start-up lines, Haas's circles, other controls."""

import pytest

from harness import partc, run


def ends(text, dialect, kind="--mill"):
    return [(move.kind, move.x, move.y, move.z) for move in run(text, "-f", dialect, kind)]


@pytest.mark.parametrize("dialect, kind, line", [
    ("fanuc", "--mill", "G15 G40.1 G49.1 G50 G50.1 G50.2 G67 G69 G69.1 G255 G269"),
    ("fanuc", "--lathe", "G15 G18 G40 G49 G50.1 G50.2 G69 G69.1 G80"),
    ("hnc21", "--mill", "G15 G40 G49 G50 G67 G69 G80 G97"),
    ("linuxcnc", "--mill", "G90 G54 G64 G50 G17 G40 G80 G94 G91.1 G49 G15 G69"),
    ("siemens810", "--mill", "G17 G710 G94 G90 G60 G601 FNORM G290 DYNNORM TOROTOF CDOF"),
    ("siemens810m", "--mill", "G40 G80 G90"),
])
def test_a_start_up_line_changes_nothing(dialect, kind, line):
    body = "S900 M3\nG0 X10. Z5.\nG1 Z0. F100.\nM30\n"
    assert ends(f"{line}\n{body}", dialect, kind) == ends(body, dialect, kind)


def test_mach3s_codes_are_not_written_for_linuxcnc():
    text = "G50 G69\nG0 X1 Y1\nM2\n"
    assert "G50" not in partc("post", "-", "-f", "linuxcnc", "-d", "fanuc", text=text).out


def test_a_haas_circle():
    start = "S900 M3\nG0 X5. Y5. Z2.\n"
    made = run(start + "G13 I4. K10. Q4. Z-3. F99.\nM30\n", "-f", "fanuc")
    whole = [move.x - 5 for move in made if move.kind == "ccw" and move.cx == 5]
    assert whole == [4, 8, 10] and (made[-1].x, made[-1].y, made[-1].z) == (5, 5, -3)
    deeper = run(start + "G91 G12 I4. Z-1. L3 F99.\nM30\n", "-f", "fanuc")
    assert [move.z for move in deeper if move.kind == "cw" and move.cx == 5] == [1, 0, -1]
    written = partc("post", "-", "-f", "fanuc", "-d", "linuxcnc",
                    text=start + "G12 I9. Z-1. D7 F99.\nM30\n").out
    assert "G42 X9 D7" in written and "I-9" in written and "G40 X-9" in written


@pytest.mark.parametrize("block", ["G12 I0. Z-1.", "G12 I5. K2. Q1.", "G18 G12 I5.", "G12 Z-1."])
def test_a_faulty_circle_is_refused(block):
    partc("check", "-", "-f", "fanuc", "--mill", text=f"F99. S900 M3\n{block}\n", status=1)


def test_g33_shows_a_fanuc_lathes_other_system():
    text = "G97 S500 M3\nG0 X20. Z4.\nG33 Z-15. F1.5\nG90 X24. Z9. G0\nM30\n"
    assert ends(text, "fanuc", "--lathe")[1:] == [("thread", 10, 0, -15), ("rapid", 12, 0, 9)]


def test_the_810ms_g81_is_modal_and_reads_its_parameters_anew():
    text = "S900 M3\nG0 X1 Y0 Z9 F99\nG81 R2=2 R3=-8 R10=9\nX2\nR3=-4\nX3\nG80\nX4\nM30\n"
    holes = [(x, z) for kind, x, _, z in ends(text, "siemens810m") if kind == "line"]
    assert holes == [(1, -8), (2, -8), (3, -4)]


def test_a_subtracted_length_stays_subtracted():
    text = "S900 M3\nG44 H1 G0 X0. Y0. Z20.\nM30\n"
    assert "G44" in partc("post", "-", "-f", "hnc21", "-d", "fanuc", "--mill", text=text).out
    refused = partc("post", "-", "-f", "hnc21", "-d", "linuxcnc", "--mill", text=text, status=1)
    assert "subtracted" in refused.err


def test_a_change_to_the_tool_table_is_never_lost():
    text = "G91 G0 X1.\nG90 G10 L11 P1 R-0.1\nG0 X0. Y0.\nM30\n"
    written = partc("post", "-", "-f", "fanuc", "-d", "fanuc", "--flat", text=text).out
    assert "G90\nG10 L11 P1 R-0.1" in written
    refused = partc("post", "-", "-f", "fanuc", "-d", "hnc", text=text, status=1)
    assert "table of tools" in refused.err


def test_two_slashes_start_prose_but_skip_code():
    assert ends("// outer edge\nG0 X1 Y0\n//G0 X2\n", "linuxcnc")[-1][1] == 2


@pytest.mark.parametrize("name, text, status, said", [
    ("a.h", "0 BEGIN PGM T MM\n1 L X+0 R0 FMAX\n2 END PGM T MM\n", 1, "Heidenhain"),
    ("a.min", "$A.MIN%\nG0 X40 Z2\nM2\n", 1, "Okuma"),
    ("a.gcode", "M104 S200\nG92 E0\nG1 X5 Y5 E1 F900\n", 1, "3D printer"),
    ("a.pim", "%00010\nN30 G0 X0 Y0 Z50\nN70 M30\n", 0, "Fagor"),
    ("a.nc", "O0001\n$1\nG0 X10. Z1.\nM30\n", 1, "channel"),
    ("a.spf", "G1 Y0 Z0 F9\nG2 Y5 Z-5 J0 K-5\nRET\n", 1, "G19 for J and K"),
    ("a.nc", "G0 X0 Y0 Z50 I0 J0 K1\n", 1, "tool's direction"),
    ("a.nc", "O3000\n#1=#24/#17\nG1 X#1 F#9\nM99\n", 1, "needs its arguments"),
])
def test_the_cause_is_named(tmp_path, name, text, status, said):
    (tmp_path / name).write_text(text)
    errors = partc("check", tmp_path / name, status=status).err
    assert said in errors and errors.count("error:") == status


def test_the_advice_on_tool_directions_works(tmp_path):
    dialect = tmp_path / "five.dialect"
    dialect.write_text('dialect inherits = fanuc\nwords tool_axis = "I J K"\n')
    assert run("G0 X1. Y0. Z50. I0. J0. K1.\nM30\n", "-f", dialect)[-1].z == 50
