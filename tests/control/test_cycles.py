"""A lathe's cycles and the hole cycles: written, read, translated, and held to their rules."""

import re

import pytest

import control_model
import rs274
from harness import SAMPLES, build, partc, run
from measure import edit_parameter

THREAD_AND_GROOVE = """O0012
T0303
G97 S600 M03
G00 X34. Z5.
G76 P020060 Q100 R0.05
G76 X27.4 Z-22. P1300 Q350 F2.
G00 X100. Z100.
T0404
G00 X34. Z-23.
G75 R0.5
G75 X26. Z-29. P1000 Q2500 F0.06
G00 X100. Z100.
M30
"""
HOLLOW = "N10 G0 X30\nG1 Z-10 F0.1\nX20 Z-20\nZ-25\nX30 Z-35\nN20 X42\nG0 X100 Z100\nM30\n"
START = "T0101\nG97 S500 M3\nG0 X42 Z2\n"
SIEMENS_START = "G18 G90 G95 DIAMON\nT4 D1\nG97 S600 M3 F0.06\nG0 X44 Z2\n"


def post(program, source, target, *flags, **more):
    return partc("post", "-", "-f", source, "--lathe", "-d", target, "--rewrite", *flags,
                 text=program, **more)


def check(program, dialect, status):
    return partc("check", "-", "-f", dialect, "--lathe", text=program, status=status).err


def cuts(program, dialect, kind):
    return [(round(move.x, 3), round(move.z, 3))
            for move in run(program, "-f", dialect, "--lathe") if move.kind == kind]


def count_blocks(program):
    return sum(not re.match(r"\s*([(;]|$)", line) for line in program.splitlines())


def agrees_with_model(program, dialect):
    modelled = control_model.moves(program, dialect, lathe=True)
    return modelled and not control_model.first_stray_cut(
        modelled, run(program, "-f", dialect, "--lathe"))


@pytest.mark.parametrize("dialect, cycles", [
    ("fanuc", "G71 G70 G83 G76 G75"), ("hnc", "G71 G76"),
    ("siemens810", "CYCLE95 CYCLE93 CYCLE97")])
def test_the_shaft_uses_the_cycles_and_follows_an_edit(dialect, cycles):
    program = build(SAMPLES / "shaft.part", dialect)
    assert [cycle for cycle in cycles.split() if cycle not in program] == []
    program = edit_parameter(edit_parameter(program, "seat", 33.5), "bore", 21)
    assert agrees_with_model(program, dialect)
    lines = cuts(program, dialect, "line")
    assert {(16.75, -43.8), (10.5, -18), (13.85, -23), (13.85, -24), (0, -58)} <= set(lines)
    assert [x for x, _ in cuts(program, dialect, "thread")] == pytest.approx(
        [15 - 0.92 * (n / 8) ** 0.5 for n in range(1, 9)], abs=0.002)


@pytest.mark.parametrize("dialect, kept", [
    ("fanuc", "G76 G75"), ("hnc", "G76"), ("siemens810", ""), ("linuxcnc", "")])
def test_translation_keeps_a_cycle_or_loops(dialect, kept):
    program = post(THREAD_AND_GROOVE, "fanuc", dialect).out
    assert all(code in program for code in kept.split()) and count_blocks(program) <= 36
    depths = [0.35, 0.495, 0.606, 0.706, 0.806, 0.906, 1.006, 1.106, 1.206, 1.25, 1.3, 1.3]
    assert [15 - x for x, _ in cuts(program, dialect, "thread")] == pytest.approx(depths, abs=0.001)
    assert cuts(program, dialect, "line") == [(x, z) for z in (-23, -25.5, -28, -29)
                                              for x in (16, 15, 14, 13)]


@pytest.mark.parametrize("dialect", ["fanuc", "hnc", "hnc21", "siemens810"])
@pytest.mark.parametrize("part", [
    "thread tool = 1, rpm = 400, z = 0..-20, d = 20, pitch = 1.5, side = inner",
    "param p = 2 in 1..3\nthread tool = 1, rpm = 400, z = 0..-20, d = 30, pitch = p",
    "param w = 9 in 3..12\ngroove tool = 1, rpm = 400, feed_rev = 0.1, z = -5, width = w, d = 20, "
    "stock = 30, blade = 3, peck = 2"])
def test_a_part_s_cycles_run_on_the_model(dialect, part):
    assert agrees_with_model(build(part, dialect), dialect)


@rs274.needs_rs274
def test_linuxcnc_s_own_thread_cycle_reaches_the_root():
    program = build("thread rpm = 400, z = 0..-20, d = 20, pitch = 1.5, depth = 1, passes = 4",
                    "linuxcnc")
    assert "G76" in program
    assert [move.x for move in rs274.moves(program) if move.kind == "thread"] == pytest.approx(
        [10 - (n / 4) ** 0.5 for n in (1, 2, 3, 4)], abs=0.001)


@pytest.mark.parametrize("dialect, order", [
    ("fanuc", "G71.*N10.*N20.*T0202.*G70 P10 Q20"), ("hnc", "G71.*T0202.*N10.*N20")])
def test_another_tool_finishes_the_cycle_s_contour(dialect, order):
    program = build("param d = 20 in 16..24\nturn tool = 2, rpm = 900, feed_rev = 0.1 {\n"
                    "rough tool = 1, stock = 30, feed_rev = 0.3\n"
                    "start z = 0, d = d\nline z = -10\nline d = 30, z = -15 }", dialect)
    assert re.search(order, program, re.S) and program.count("Z-15") == 1
    assert agrees_with_model(edit_parameter(program, "d", 17), dialect)


@pytest.mark.parametrize("target, code", [("fanuc", "G70 P10 Q20"), ("hnc", "G73 U15")])
def test_a_loop_stays_in_the_contour(target, code):
    program = post(START + "G73 U15. W0. R15\nG73 P10 Q20 U0.5 W0. F0.2\nN10 G00 X0.\n#1=0\n"
                   "WHILE [#1 LE 90] DO1\nG01 X[30*SIN[#1]] Z[25*COS[#1]-25]\n#1=#1+10\nEND1\n"
                   "N20 G01 X42.\nG70 P10 Q20 F0.1\nM30\n", "fanuc", target).out
    assert code in program and program.count("WHILE") == 1


def test_a_hollow_gets_the_form_that_takes_it(tmp_path):
    program = f"%1\n{START}G95\nG71 U2 R1 P10 Q20 E0.4 F0.2\n{HOLLOW}"
    assert "E0.4" in post(program, "hnc", "hnc").out
    assert "G71" not in post(program, "hnc", "fanuc").out
    own = tmp_path / "own.dialect"
    own.write_text("dialect inherits = fanuc\ncycles on = lathe, hollows = type_two\n")
    assert "N10 G00 X30. Z2." in post(program, "hnc", own).out


@pytest.mark.parametrize("dialect, cycle, contour, rule", [
    ("fanuc", "G71 U2. R1.\nG71 P10 Q20 U0.4 F0.2", HOLLOW, "type I"),
    ("hnc", "G71 U2 R1 P10 Q20 X0.4 Z0 F100", HOLLOW, "without hollows"),
    ("fanuc", "G71 U2. R1.\nG71 P10 Q20 F0.2", "N10 G0 Z1.\nG1 X20.\nN20 Z-9.\nM30", "name X"),
    ("fanuc", "G71 U2. R1.\nG71 P10 Q20 F0.2",
     "N10 G0 X20.\nG1 Z-9.\nX30. Z-5.\nN20 X42. Z-20.\nM30", "turns back"),
    ("hnc", "G71 U2 R1 P10 Q20 X0.4 Z0 F100",
     "N10 G0 X20\nM98 P2\nN20 X42\nM30\n%2\nG1 Z-9\nM99", "a call"),
])
def test_check_names_the_rule_that_a_cycle_breaks(dialect, cycle, contour, rule):
    assert rule in check(f"{START}{cycle}\n{contour}\n", dialect, 1)


def test_type_two_takes_a_hollow():
    check(START + "G71 U2. R1.\nG71 P10 Q20 U0.4 F0.2\n" + HOLLOW.replace("X30\n", "X30 W0\n", 1),
          "fanuc", 0)


def test_compensation_leaves_a_fanuc_s_contour():
    program = post(f"%1\n{START}G95\nG71 U2 R1 P10 Q20 X0.4 Z0.1 F0.2\nN10 G0 G42 X20\nG1 Z-10\n"
                   "X30 Z-20\nN20 G40 X42\nM30\n", "hnc", "fanuc").out
    contour, finishing = re.search(r"(N10.*N20[^\n]*)(.*)", program, re.S).groups()
    assert not re.search("G4[012]", contour) and re.search("G42.*G40", finishing, re.S)


def test_cycle95_keeps_its_compensation():
    program = (SIEMENS_START + 'CYCLE95("AA:BB",2,0.1,0.3,0,0.25,0.1,0.1,9,0,0,0.5)\nM30\n'
               "AA: G1 X20 Z0\nX40 Z-10\nBB: Z-20\n")
    assert re.search(r"G42 Z0.*X40. Z-10.*G40", post(program, "siemens810", "fanuc").out, re.S)
    assert "CYCLE95" in post(program, "siemens810", "siemens810").out


def test_cycle93_needs_its_blade_to_be_translated():
    program = SIEMENS_START + "CYCLE93(30,-20,5,2,0,0,0,0,0,0,0,0.1,0.1,1,0.2,5)\nM30\n"
    assert {(13, -20), (13, -25)} <= set(cuts(program, "siemens810", "line"))
    assert "blade" in post(program, "siemens810", "fanuc", status=1).err
    written = post("; T4 blade 3\n" + program, "siemens810", "fanuc").out
    assert {z for x, z in cuts(written, "fanuc", "line") if x == 13} == {-23, -24, -25}


def test_cycle97_cuts_to_its_depth():
    program = SIEMENS_START + "CYCLE97(1.5,0,0,-20,30,30,3,1,0.92,0.05,0,0,6,1,3,1)\nM30\n"
    depths = [0.87 * (n / 6) ** 0.5 for n in range(1, 7)] + [0.92, 0.92]
    for text, dialect in (program, "siemens810"), (post(program, "siemens810", "hnc").out, "hnc"):
        passes = cuts(text, dialect, "thread")
        assert [15 - x for x, _ in passes] == pytest.approx(depths, abs=0.001)
        assert {z for _, z in passes} == {-21}


def test_a_variable_height_counts_increments():
    program = START + "#1=900\nG76 P010060 Q100 R0.05\nG76 X18.2 Z-20. P#1 Q300 F1.5\nM30\n"
    assert "increments" in check(program, "fanuc", 0)
    assert cuts(program, "fanuc", "thread")[0] == (9.7, -20)


@pytest.mark.parametrize("target", ["siemens810", "hnc", "linuxcnc"])
def test_a_loop_of_decimal_steps_makes_its_last_pass(target):
    program = (START + "#1=0.2\nWHILE [#1 LE 3.5] DO1\nG00 X[36-2*#1]\nG32 Z-40. F6.\nG00 X44.\n"
               "Z10.\n#1=#1+0.1\nEND1\nM30\n")
    assert "rounding" in check(program, "fanuc", 0)
    written = post(program, "fanuc", target).out
    assert count_blocks(written) < 20 and cuts(written, target, "thread")[33:] == [(14.5, -40)]


def test_single_passes_stay_passes():
    program = START + "G90 X38. Z-20. F0.2\nX34. R-1.\nG92 X29. Z-15. F1.5\nX28.5\nG0 X50.\nM30\n"
    written = post(program, "fanuc", "hnc").out
    assert (written.count("G80"), written.count("G82")) == (2, 2)
    assert cuts(written, "hnc", "thread") == [(14.5, -15), (14.25, -15)]


@pytest.mark.parametrize("source, program, target, line", [
    ("fanuc", "G0 X0. Y0. Z10.\nG99 G83 Z-40. R2. Q2. F80.\nX10.", "hnc", "G83 Z-40 R2 Q-2 K0.5"),
    ("hnc", "G0 X0 Y0 Z10\nG99 G83 Z-40 R2 Q-2 K1 F80\nX10", "hnc", "Q-2 K1"),
    ("fanuc", "G0 X0. Y0. Z10.\nG98 G81 Z-4. R2. F80.", "siemens810m", "R2=2 R3=-4 R10=10 L81"),
    ("linuxcnc", "G0 X1 Y2 Z3\nG91 G98 G81 X4 Y5 Z-0.6 R1.8 L3 F9", "linuxcnc", "G81 Z4.2 R4.8"),
    ("siemens810", "G0 X0 Y0 Z2\nCYCLE85(10,2,0,-8,,0,300,300)", "linuxcnc", "G85 Z-8 R2"),
    ("siemens810", "G0 X0 Y0 Z2 F9\nMCALL CYCLE81(10,2,0,-8)\nX5\nMCALL", "linuxcnc", "G81 Z-8 R2"),
])
def test_holes_stay_cycles(source, program, target, line):
    assert line in partc("post", "-", "-f", source, "--mill", "-d", target, "--rewrite",
                         text=f"S900 M3\n{program}\nM30\n").out


def test_a_template_serves_reader_and_writer(tmp_path):
    own = tmp_path / "own.dialect"
    own.write_text('dialect inherits = fanuc\ntemplates on = lathe, groove = "G75 R{back_off}|'
                   'G75 X{end_d?} Z{end_z?} P{step_x:diameter:increments?} K{step_z?} F{feed}"\n')
    written = post(THREAD_AND_GROOVE, "fanuc", own).out
    assert "G75 X26. Z-29. P2000 K2.5" in written
    assert cuts(written, own, "line") == cuts(THREAD_AND_GROOVE, "fanuc", "line")


@pytest.mark.parametrize("template, message", [
    ("G75 X{end_dd}", "did you mean 'end_d'"), ("G75 X{end_d:big}", "no type 'big'"),
    ("G75 X{end_d", "not understood"), ("G75 P{first}", "has no {first}"),
    ("G75", "not understood")])
def test_a_faulty_template_is_named(tmp_path, template, message):
    own = tmp_path / "own.dialect"
    own.write_text(f'dialect inherits = fanuc\ntemplates groove = "{template}"\n')
    assert message in partc("check", own, status=1).err


def test_a_file_without_templates_borrows_those_of_its_form(tmp_path):
    own = tmp_path / "own.dialect"
    own.write_text("dialect inherits = fanuc\ncycles on = lathe, rough = one_block\n")
    program = START + "G76 C1 A60 X18 Z-20 K1 U0.5 Q0.5 F2\nM30\n"
    assert cuts(program, own, "thread") == [(9.5, -20), (9, -20)]


def test_a_contour_may_end_with_the_way_back():
    program = (START + "G71 U6. R1.\nG71 P10 Q20 F0.2\nN10 G0 X20.\nG1 Z-30.\nX42.\nN20 G0 Z2.\n"
               "M30\n")
    check(program, "fanuc", 0)
    assert cuts(program, "fanuc", "line")[0] == (15, -30)


@pytest.mark.parametrize("dialect", ["fanuc", "siemens810"])
def test_the_shaft_is_as_short_as_an_expert_s(dialect):
    assert count_blocks(build(SAMPLES / "shaft.part", dialect)) <= 115
