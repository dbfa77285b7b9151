"""Programs go from one control to another with their variables, loops and subprograms intact."""

import math
import random
import re

import pytest

import rs274
from harness import CONTROLS, CORPUS, needs_corpus, partc, read_moves, run

UNROLLED = "could not be kept"
LOOP = re.compile(r"WHILE|while|GOTOB|@100 K-|GOTO")


def post(text, source, target, *flags, status=0):
    result = partc("post", "-", "-f", source, "-d", target, "--rewrite", *flags, text=text,
                   status=status)
    result.text = result.raw.decode("gbk" if target.startswith("hnc") else "utf-8")
    return result


def translate(text, source, target, *flags):
    """The program for the target, which must still be a macro."""
    result = post(text, source, target, *flags)
    assert UNROLLED not in result.err, result.err
    return result.text.replace("\r\n", "\n")


def points(text, dialect, kind="--mill"):
    """Where the tool goes, with no place twice in a row."""
    return distinct((move.x, move.y, move.z) for move in run(text, "-f", dialect, kind)
                    if move.kind != "dwell")


def distinct(places):
    kept = [(0, 0, 0)]
    for place in places:
        place = tuple(value or 0 for value in place)
        if math.dist(place, kept[-1]) > 0.002:
            kept.append(place)
    return kept[1:]


def assert_goes(text, dialect, expected, kind="--mill"):
    found, expected = points(text, dialect, kind), distinct(expected)
    assert len(found) == len(expected), text
    assert max(map(math.dist, found, expected)) <= 0.001, text


def check(text, source, target, expected):
    """Translates a mill's program, and holds its path against the expected points."""
    written = translate(text, source, target, "--mill")
    assert_goes(written, target, expected)
    return written


def edited(text, old, new):
    """The program with the first variable that is set to `old` set to `new`."""
    text, count = re.subn(rf"(= ?){re.escape(str(old))}\b", rf"\g<1>{new}", text, count=1)
    assert count == 1
    return text


def sin(degrees):
    return math.sin(math.radians(degrees))


def cos(degrees):
    return math.cos(math.radians(degrees))


CIRCLE = """O10 (BOLT CIRCLE)
#1=37 (RADIUS)
#2=0
G90 G0 Z5.
WHILE [#2 LT 360] DO1
G1 X[#1*COS[#2]] Y[#1*SIN[#2]] F200.
#2=#2+45
END1
M30
"""


@pytest.mark.parametrize("target", CONTROLS)
def test_a_loop_stays_a_loop_and_follows_its_variables(target):
    def circle(radius):
        return [(0, 0, 5)] + [(radius * cos(t), radius * sin(t), 5) for t in range(0, 360, 45)]

    written = check(CIRCLE, "fanuc", target, circle(37))
    assert LOOP.search(written) and "RADIUS" in written and "BOLT CIRCLE" in written
    assert_goes(edited(written, 37, 12), target, circle(12))


@rs274.needs_rs274
def test_linuxcnc_itself_runs_a_translation():
    rs274.assert_same_moves(translate(ARGUMENTS, "fanuc", "linuxcnc", "--mill"), "-f", "linuxcnc")


# Each is a formula in LinuxCNC's words, and in Python's.
FUNCTIONS = [
    ("ATAN[#1]/[#2]", lambda a, b: math.degrees(math.atan2(a, b))),
    ("ASIN[#1/3]", lambda a, b: math.degrees(math.asin(a / 3))),
    ("ACOS[#2/3]", lambda a, b: math.degrees(math.acos(b / 3))),
    ("TAN[#1*20]", lambda a, b: math.tan(math.radians(a * 20))),
    ("EXP[#1*2]", lambda a, b: math.exp(a * 2)),
    ("100*LN[ABS[#1]*1000+0.001]", lambda a, b: 100 * math.log(abs(a) * 1000 + 0.001)),
    ("FIX[#1]+10*FUP[#2]", lambda a, b: math.floor(a) + 10 * math.ceil(b)),
    ("ROUND[#1]", lambda a, b: math.copysign(math.floor(abs(a) + 0.5), a)),
    ("#1 MOD 2", lambda a, b: a % 2),
    ("#1**3-#2**2", lambda a, b: a**3 - b**2),
    ("ABS[#1]**1.7", lambda a, b: abs(a)**1.7),
    ("#1**FIX[ABS[#2]]", lambda a, b: a**math.floor(abs(b))),
    ("[#1 GT 0]+2*[[#1 LT #2] XOR [#2 LT 0]]", lambda a, b: (a > 0) + 2 * ((a < b) != (b < 0))),
    ("#1-[#2-[#1*-2]]/[4/[#2+5]]", lambda a, b: a - (b - a * -2) / (4 / (b + 5))),
    ("0.00000123456789*#1*123456789", lambda a, b: 0.00000123456789 * a * 123456789),
    ("[[[[[[[#1+1]*2+#2]*2+1]*2+#2]*2+1]*2+#2]*2+1]",
     lambda a, b: ((((((a + 1) * 2 + b) * 2 + 1) * 2 + b) * 2 + 1) * 2 + b) * 2 + 1),
]


@pytest.mark.parametrize("target", CONTROLS)
def test_functions_have_their_values_on_every_control(target):
    moves = "".join(f"G1 X[{formula}] Y{i} F100\n" for i, (formula, _) in enumerate(FUNCTIONS))
    program = ("#1=-3\no1 while [#1 LE 3]\n#2=-3\no2 while [#2 LE 3]\n" + moves +
               "#2=[#2+1.5]\no2 endwhile\n#1=[#1+1.5]\no1 endwhile\nM2\n")
    values = [-3, -1.5, 0, 1.5, 3]
    expected = [(function(a, b), i, 0) for a in values for b in values
                for i, (_, function) in enumerate(FUNCTIONS)]
    written = check(program, "linuxcnc", target, expected)
    assert max(map(len, written.splitlines())) <= (250 if target == "linuxcnc" else 120)


@pytest.mark.parametrize("target", CONTROLS)
def test_angle_units_and_ranges_are_converted(target):
    check("%1\n#1=PI/6\nG01 X[10*SIN[#1]] Y[ATAN[-1]] F100\nM30\n", "hnc", target, [(5, -45, 0)])
    check("#1=-1\nG1 X[ATAN[#1]/[#1]] Y[FIX[#1*1.5]] Z[FUP[#1*1.5]] F100.\nM30\n", "fanuc", target,
          [(225, -1, -2)])


@pytest.mark.parametrize("target", CONTROLS)
def test_the_tolerance_of_comparisons_is_carried_over(target):
    """Three times 0.1 is a little more than 0.3, which only these two controls overlook."""
    expected = [(1, 0, 0), (2, 0, 0), (3, 0, 0)]
    check("R1=0.1\nAA: G1 X=R1*10 F100\nR1=R1+0.1\nIF R1<=0.3 GOTOB AA\nM2\n", "siemens810", target,
          expected)
    check("#1=0\no1 while [#1 NE 0.3]\n#1=[#1+0.1]\nG1 X[#1*10] F100\no1 endwhile\nM2\n",
          "linuxcnc",
          target, expected)


ARGUMENTS = """O1
#1=7
G90 G1 F100.
G65 P20 X10. A2.
G65 P20 X20. Y5.
G65 P20 X30. A0.
M98 P30 L2
G1 Z#1
M30
O20 (STEP)
IF [#1 EQ #0] THEN #1=9
G1 X#24 Y#25 Z-#1
M99
O30
#1=#1+1
G1 Y#1
M99
"""


@pytest.mark.parametrize("target", CONTROLS)
def test_arguments_locals_and_vacant_variables(target):
    written = check(ARGUMENTS, "fanuc", target,
                    [(10, 0, -2), (20, 5, -9), (30, 5, 0), (30, 8, 0), (30, 9, 0), (30, 9, 9)])
    assert re.search(r"M98 P0030|^ *L30|o30 call", written, re.M)


@pytest.mark.parametrize("target", CONTROLS)
def test_a_modal_call_follows_each_move(target):
    program = ("G90 G0 Z5.\nG66 P9 Z-3.\nX10.\nX20. Y5.\nG67\nX0\nM30\n"
               "O9\nG1 Z#26 F50.\nG0 Z5.\nM99\n")
    check(program, "fanuc", target, [(0, 0, 5), (10, 0, 5), (10, 0, -3), (10, 0, 5), (20, 5, 5),
                                     (20, 5, -3), (20, 5, 5), (0, 5, 5)])


@pytest.mark.parametrize("target", CONTROLS)
def test_a_subprogram_that_is_called_in_two_modes(target):
    program = "G90 G1 X1. F100.\nM98 P5\nG91\nM98 P5\nM30\nO5\nX4. Y2.\nM99\n"
    check(program, "fanuc", target, [(1, 0, 0), (4, 2, 0), (8, 4, 0)])


@pytest.mark.parametrize("target", CONTROLS)
def test_break_continue_and_return(target):
    program = """o<walk> sub
#<i> = 0
o1 do
  #<i> = [#<i> + 1]
  o2 if [#<i> EQ 2]
    o1 continue
  o2 elseif [#<i> GT #1]
    o1 break
  o2 endif
  G1 X#<i> Y#1 F100
  o3 if [#<i> EQ 5]
    o<walk> return [50]
  o3 endif
o1 while [#<i> LT 9]
o<walk> endsub [#<i>]
o<walk> call [3]
G1 Z#<_value>
o<walk> call [8]
G1 Z#<_value>
M2
"""
    check(program, "linuxcnc", target, [(1, 3, 0), (3, 3, 0), (3, 3, 4), (1, 8, 4), (3, 8, 4),
                                        (4, 8, 4), (5, 8, 4), (5, 8, 50)])


@pytest.mark.parametrize("target", CONTROLS)
def test_a_computed_jump(target):
    program = "#1=20\nG1 F100.\nGOTO #1\nN10 X1.\nN20 Y2.\nN30 Z3.\nM30\n"
    written = check(program, "fanuc", target, [(0, 2, 0), (0, 2, 3)])
    assert_goes(edited(written, 20, 10), target, [(1, 0, 0), (1, 2, 0), (1, 2, 3)])


def test_loops_come_back_from_jumps():
    there = translate(CIRCLE, "fanuc", "siemens810", "--mill")
    back = translate(there, "siemens810", "hnc", "--mill")
    assert re.search(r"WHILE #2 LT 360\n.*\n.*\nENDW", back), back


def test_a_fourth_loop_on_fanuc_is_made_of_jumps():
    program = ("".join(f"#{i}=0\no{i} while [#{i} LT 2]\n#{i}=[#{i}+1]\n" for i in range(1, 5)) +
               "G1 X[#1*8+#2*4+#3*2+#4] F100\n" +
               "".join(f"o{i} endwhile\n" for i in (4, 3, 2, 1)) + "M2\n")
    written = check(program, "linuxcnc", "fanuc", [(x, 0, 0) for x in range(15, 31)])
    assert re.findall(r"DO(\d)", written) == ["1", "2", "3"] and "GOTO" in written


def test_variables_keep_their_numbers_on_their_own_control():
    written = translate("#500=#500+1\n#3=2\nG1 X#500 Y#3 F100.\nM30\n", "fanuc", "fanuc", "--mill")
    assert "#500=#500+1" in written and "X#500 Y#3" in written and "#500=0" not in written


def test_a_value_from_an_earlier_program_is_named():
    result = post("#1=2\nG1 X[#520+#1] F100.\nM30\n", "fanuc", "siemens810", "--mill")
    assert re.search(r":2:.*#520 may be read before it is set", result.err)
    assert "R20=0 ; was #520" in result.text


@pytest.mark.parametrize("source, program, line, cause", [
    ("fanuc", "G91 G1 X1. F100.\n#1=#5001\nY#1\nM30\n", 2, "#5001 is a system variable"),
    ("fanuc", "#1=2\n#2=1\nG1 X1. F100.\nY#[#1] Z#[#1+1]\nM30\n", 4, "computed number"),
    ("fanuc", "#1=0\nG0 F100.\nWHILE [#1 LT 1] DO1\nX1.\nG1 Y1.\n#1=#1+1\nEND1\nM30\n", 4,
     "path taken"),
    ("linuxcnc", "o1 sub\no2 if [#1 GT 0]\no1 call [#1-1]\no2 endif\no1 endsub\no1 call [1]\n"
                 "G1 X1 F100\nY1\nM2\n", 3, "calls itself"),
])
def test_what_has_no_equal_is_named_and_unrolled(source, program, line, cause):
    result = post(program, source, "siemens810", "--mill")
    assert UNROLLED in result.err and re.search(rf":{line}:\d+: note: .*{cause}", result.err)
    assert_goes(result.text, "siemens810", [(1, 0, 0), (1, 1, 0)])


ONE_PART_TURNED = """#1=37
#2=10
#3=0
G90 G1 X0 Y0 F100.
WHILE [#3 LT 180] DO1
G68 X0 Y0 R#3
G1 X#2 Y0
G69
#3=#3+90
END1
WHILE [#3 LT 360] DO1
G1 X[#1*COS[#3]] Y[#1*SIN[#3]]
#3=#3+90
END1
M30
"""


@pytest.mark.parametrize("target", ["linuxcnc", "siemens810m"])
def test_only_the_part_with_no_equal_is_unrolled(target):
    def path(radius):
        return [(10, 0, 0), (0, 10, 0), (-radius, 0, 0), (0, -radius, 0)]

    result = post(ONE_PART_TURNED, "fanuc", target, "--mill")
    assert re.search(rf":5:\d+: warning: .*{UNROLLED} from here to line 10", result.err)
    assert re.search(r":6:\d+: note: .*rotation", result.err) and LOOP.search(result.text)
    assert_goes(result.text, target, path(37))
    assert_goes(edited(result.text, 37, 12), target, path(12))
    # The plain moves would not follow this edit, so the program stops before them.
    stopped = partc("run", "-", "-f", target, "--mill", text=edited(result.text, 10, 11),
                    status=None)
    assert all(move.x == move.y == 0 for move in read_moves(stopped.out))


@pytest.mark.parametrize("target", CONTROLS)
@pytest.mark.parametrize("source, program", [
    ("fanuc", "#101=10\n#102=37\n#1=1\nWHILE [#1 LE 2] DO1\n#[110+#1]=#[100+#1]+1\n#1=#1+1\nEND1\n"
              "G1 X#111 F100.\nX#112\nM30\n"),
    ("siemens810", "DEF REAL PX[2]=SET(10,37)\nDEF INT II\nFOR II=0 TO 1\nG1 X=PX[II]+1 F100\n"
                   "ENDFOR\nM30\n"),
])
def test_a_table_of_variables_is_kept(source, program, target):
    written = check(program, source, target, [(11, 0, 0), (38, 0, 0)])
    assert_goes(edited(written, 37, 12), target, [(11, 0, 0), (13, 0, 0)])


@pytest.mark.parametrize("target", CONTROLS)
def test_a_macro_that_saves_a_mode_and_reads_the_position(target):
    program = ("#1=37\nG90 G1 X#1 Y0 F100.\nG65 P9 X2.\nY5.\nM30\n"
               "O9\n#3=#4003\n#4=#5001\nIF [#3 EQ 90] GOTO 1\n#4=#5003\n"
               "N1 G90 X[#4+#24]\nG91 Y1.\nG#3\nM99\n")
    written = check(program, "fanuc", target, [(37, 0, 0), (39, 0, 0), (39, 1, 0), (39, 5, 0)])
    assert_goes(edited(written, 37, 12), target, [(12, 0, 0), (14, 0, 0), (14, 1, 0), (14, 5, 0)])


@pytest.mark.parametrize("target", CONTROLS)
def test_a_hole_cycle_that_stays_on_through_a_loop(target):
    def holes(depth):
        return [(x, 0, z) for x in (0, 10) for z in (9, 2, -depth, 9)]

    program = ("#1=0\n#2=37\nG90 G0 X0 Y0 Z9.\nWHILE [#1 LE 10] DO1\nG98 G81 X#1 Z-#2 R2. F80.\n"
               "#1=#1+10\nEND1\nG80\nM30\n")
    assert_goes(edited(check(program, "fanuc", target, holes(37)), 37, 12), target, holes(12))


def test_a_rotation_ends_within_a_shift():
    program = ("#1=37\nG90 G52 X#1 Y0\nG68 X0 Y0 R90.\nG1 X5. Y0 F100.\nG69\nX5. Y0\n"
               "G52 X0 Y0\nM30\n")
    written = check(program, "fanuc", "siemens810", [(37, 5, 0), (42, 0, 0)])
    assert_goes(edited(written, 37, 12), "siemens810", [(12, 5, 0), (17, 0, 0)])


@pytest.mark.parametrize("target", CONTROLS)
@pytest.mark.parametrize("source, kind, body", [
    ("fanuc", "--lathe", "G0 X44. Z5.\nG76 P011060 Q100 R0.05\nG76 X#1 Z-#1 P920 Q300 F1.5\n"
                         "G0 X[#1+4]\nG75 X[#1-4] P1000 F0.05"),
    ("linuxcnc", "--lathe", "G18 G0 X#1 Z3\nG76 P1.5 Z[-#1] I-1 J0.4 K0.8 Q29 E1 L2"),
    ("fanuc", "--mill", "G90 G0 X0 Y0 Z9.\nG98 G81 R2. Z-5. F100.\nG91 X3. K[#1-30]\nG80"),
])
def test_expanded_cycles_follow_the_variables(source, kind, body, target):
    program = f"#1=37\nS500 M3\n{body}\nM30\n"
    written = translate(program, source, target, kind)
    expected = points(edited(program, 37, 33), source, kind)
    assert_goes(edited(written, 37, 33), target, expected, kind)


def test_plain_moves_stop_if_they_would_start_elsewhere():
    program = "R1=37\nG1 X=R1 Y0 F100\nY10 RND=2\nX0\nM30\n"
    written = post(program, "siemens810", "linuxcnc", "--mill").text
    assert points(written, "linuxcnc")[:3] == [(37, 0, 0), (37, 8, 0), (35, 10, 0)]
    assert "translate again" in partc("run", "-", text=edited(written, 37, 12), status=1).err


@pytest.mark.parametrize("target", ["siemens810", "siemens810m"])
def test_an_alarm_in_a_subprogram_never_returns(target):
    program = ("G65 P9 X37.\nM30\nO9\nIF [#24 LT 20] THEN #3000=1 (TOO SHORT)\nG1 X#24 F100.\n"
               "M99\n")
    written = check(program, "fanuc", target, [(37, 0, 0)])
    assert re.search(r"M0 .*TOO SHORT", written)
    assert "never ends" in partc("run", "-", text=edited(written, 37, 12), status=1).err


@pytest.mark.parametrize("target", CONTROLS)
def test_a_polar_angle_that_is_stepped_in_a_loop(target):
    program = "R1=37\nG111 X0 Y0\nG1 RP=R1 AP=0 F100\nAA: AP=IC(60)\nREPEAT AA P=2\nM30\n"
    written = translate(program, "siemens810", target, "--mill")
    assert_goes(edited(written, 37, 12), target,
                [(12 * cos(angle), 12 * sin(angle), 0) for angle in (0, 60, 120, 180)])


def test_what_cannot_be_run_is_refused():
    result = post("#1=#1000\nG1 X#1 F100.\nM30\n", "fanuc", "siemens810", "--mill", status=1)
    assert re.search(r":1:\d+: error: #1000 is a system variable", result.err) and not result.out


def test_too_many_variables_are_unrolled():
    program = "".join(f"#<v{i}> = {i}\n" for i in range(120)) + "G1 X#<v119> F100\nM2\n"
    result = post(program, "linuxcnc", "fanuc", "--mill")
    assert UNROLLED in result.err and "more variables than fanuc" in result.err


ROUGHED = """%1
T0101
M03 S800
G00 X32 Z2
#1=10
G71 U1 R1 P1 Q2 X0.5 F100
N1 G01 X[#1] F80
Z-10
N2 X32 Z-15
G00 X50
M30
"""


def test_a_roughing_cycle_is_kept_or_fixed_with_a_warning():
    assert re.search(r"G71 .*\nN10 .*X\[#1\]", translate(ROUGHED, "hnc", "hnc", "--lathe"))
    result = post(ROUGHED, "hnc", "siemens810", "--lathe")
    assert re.search(r":6:\d+: warning: this cycle is written as fixed passes", result.err)
    assert "X=R1" in result.text
    assert_goes(result.text, "siemens810", points(ROUGHED, "hnc", "--lathe"), "--lathe")


# Ways in which other tools have miswritten programs. A variable makes each of them a macro.
def as_macro(body, source, target):
    start, end = {"siemens810": ("R1=1\nG17 G90 G94\n",
                                 "M2\n")}.get(source, ("#1=1\nG21 G17 G90 G94\n", "M2\n"))
    return translate(start + body.replace(" / ", "\n") + "\n" + end, source, target, "--mill")


def arcs(text, dialect):
    return [move for move in run(text, "-f", dialect, "--mill") if move.kind in ("cw", "ccw")]


@pytest.mark.parametrize("target", CONTROLS)
def test_arcs_keep_their_sweep(target):
    assert not arcs(as_macro("G0 X5 Y0 / G3 X5 Y0.00004 I-5 J0 F100", "linuxcnc", target), target)
    [arc] = arcs(as_macro("G0 X8 Y0 Z0 / G18 G2 X0 Z[8*#1] I-8 K0 F100", "linuxcnc", target),
                 target)
    assert (arc.kind, arc.plane, arc.z) == ("cw", "zx", 8)
    circles = arcs(as_macro("G0 X7 Y0 Z0 / G2 I[-7*#1] F100 / G3 Z-#1 I-7", "linuxcnc", target),
                   target)
    assert [(arc.kind, arc.x, arc.z, arc.cx)
            for arc in circles] == [("cw", 7, 0, 0), ("ccw", 7, -1, 0)]
    turns = arcs(as_macro("G0 X6 Y0 Z0 / G2 X6 Y0 Z-3 I-6 P3 F100", "linuxcnc", target), target)
    assert sum(arc.turns for arc in turns) == 3 and turns[-1].z == -3


def test_numbers_are_plain():
    written = as_macro("G0 X-0.0002 Y-0.0 / G1 X12 F100 / #2=0.00003 / #3=-0.0 / Y[#2+#3]",
                       "linuxcnc", "fanuc")
    assert "X0. Y0." in written and "X12." in written and "=0.00003\n" in written
    assert not re.search(r"-0\.?\s|\d[eE]", written)


@pytest.mark.parametrize("target, dwell", [("linuxcnc", "G4 P0.25"), ("siemens810", "G4 F0.25"),
                                           ("siemens810m", "G4 X0.25"), ("hnc21", "G04 P0.25")])
def test_dwell_units(target, dwell):
    written = as_macro("G4 P250 / #2=500 / G4 P#2", "fanuc", target)
    assert dwell in written
    assert re.search(r"G0?4 [PFX]\W*[#R]\d+/1000|R\d+=R\d+/1000\nG4 X=", written), written


@pytest.mark.parametrize("target", CONTROLS)
def test_comments_never_become_code(target):
    body = "G0 X1 ; pass (2) G0 X99 ( % ; M30\n; MSG, hello\n; " + "long) G0 X98 " * 30 + "\nY=R1"
    written = as_macro(body, "siemens810", target)
    assert_goes(written, target, [(1, 0, 0), (1, 1, 0)])
    assert written.count("X98") == 30 and (target != "linuxcnc" or "(MSG," not in written)


@pytest.mark.parametrize("target", CONTROLS)
def test_unknown_positions_are_not_guessed(target):
    written = as_macro("G0 X[40*#1] Y30 / Z3 / G53 G0 Z-2", "linuxcnc", target)
    assert "Z" not in next(line for line in written.splitlines() if "Y30" in line)
    assert not re.search("[XY]", re.search("(?m)^.*(G53|SUPA).*$", written)[0])


@pytest.mark.parametrize("target", ["hnc", "fanuc", "linuxcnc"])
def test_a_reference_return_takes_only_its_own_axes(target):
    written = as_macro("G0 X10. Y10. Z-#1 / G28 G91 Z0 / G90 / G0 X11.", "fanuc", target)
    assert not re.search("[XY]", next(line for line in written.splitlines() if "G28" in line))


def test_increments_do_not_drift():
    written = as_macro("G0 X0 / G91 G1 F100" + " / X0.0014" * 100, "linuxcnc", "fanuc")
    assert run(written, "-f", "fanuc", "--mill")[-1].x == pytest.approx(0.14, abs=0.0005)


@pytest.mark.parametrize("target", CONTROLS)
def test_inches_and_their_feed(target):
    written = as_macro("G20 / G1 X#1 F10", "linuxcnc", target)
    move = run(written, "-f", target, "--mill")[-1]
    assert (move.x, move.feed) == pytest.approx((25.4, 254))


@pytest.mark.parametrize("target", CONTROLS)
def test_holes_return_to_their_own_planes(target):
    written = as_macro("G0 X0 Y0 Z12 / G98 G83 X5 Y0 Z[-4*#1] R2 Q3 F80 / G99 X9 / G80",
                       "linuxcnc", target)
    places = points(written, target)
    assert [place
            for place in places if place[0] == 5][-1] == (5, 0, 12) and places[-1] == (9, 0, 2)
    assert (5, 0, -4) in places and (9, 0, -4) in places


def test_a_tool_is_selected_before_it_is_changed():
    written = as_macro("S900 M3 / M6 T[#1+1] / T3 / M3 / G1 X5 F100", "linuxcnc", "fanuc")
    assert re.search(r"T\[#\d+\+1\] M06\nT3\n", written)


class Tangle:
    """A random program of jumps in all directions, and its path as Python computes it."""

    TESTS = {"LT": "<", "GE": ">=", "EQ": "==", "NE": "!="}

    def __init__(self, seed, length=14):
        self.random = random.Random(seed)
        self.lines = [self.line(index, length) for index in range(length)]

    def term(self, depth):
        if depth == 0:
            return self.random.choice(["#1", "#2", "#3", str(self.random.randint(1, 4))])
        a, b = self.term(depth - 1), self.term(self.random.randrange(depth))
        return self.random.choice([f"[{a}+{b}]", f"[{a}-{b}]", f"FIX[{a}*{b}/8]", f"ABS[{a}]",
                                   f"[-{a}]"])

    def line(self, index, length):
        kind = self.random.choice(["move", "move", "set", "jump", "jump"])
        if kind == "move":
            return kind, self.term(2), index
        if kind == "set":
            return kind, self.random.randint(1, 3), f"FIX[20*SIN[{self.term(2)}*37+1]]"
        test = (self.term(1), self.random.choice(list(self.TESTS)), self.term(0))
        return kind, test, self.random.randint(0, length)

    def text(self):
        lines = ["#1=1", "#2=-2", "#3=3", "#4=0", "G90 G1 F100."]
        for index, (kind, a, b) in enumerate(self.lines):
            if kind == "move":
                lines.append(f"N{index + 1} X[{a}] Y{b}.")
            elif kind == "set":
                lines.append(f"N{index + 1} #{a}={b}")
            else:
                lines += [f"N{index + 1} #4=#4+1",
                          f"IF [[{' '.join(a)}] AND [#4 LT 25]] GOTO {b + 1}"]
        return "\n".join([*lines, f"N{len(self.lines) + 1} Z1.", "M30", ""])

    def path(self):
        def value(formula):
            formula = formula.replace("[", "(").replace("]", ")").replace("#", "v")
            return eval(formula, {"FIX": math.trunc, "ABS": abs, "SIN": sin}, variables)

        variables, path, index, jumps = {"v1": 1, "v2": -2, "v3": 3}, [(0, 0, 0)], 0, 0
        while index < len(self.lines):
            kind, a, b = self.lines[index]
            index += 1
            jumps += kind == "jump"
            if kind == "move":
                path.append((value(a), b, 0))
            elif kind == "set":
                variables[f"v{a}"] = value(b)
            elif jumps < 25 and value(a[0] + self.TESTS[a[1]] + a[2]):
                index = b
        return path + [(*path[-1][:2], 1)]


def there_and_back(seed):
    tangle, target = Tangle(seed), CONTROLS[seed % len(CONTROLS)]
    there = post(tangle.text(), "fanuc", target, "--mill")
    assert UNROLLED not in there.err or "inside each other" in there.err, there.err
    assert_goes(there.text, target, tangle.path())
    check(there.text, target, "fanuc", tangle.path())


@pytest.mark.parametrize("seed", range(30))
def test_a_random_program_survives_there_and_back(seed):
    there_and_back(seed)


@pytest.mark.heavy
def test_many_random_programs():
    for seed in range(30, 600):
        there_and_back(seed)


@needs_corpus
@pytest.mark.parametrize("target", CONTROLS[1:])
def test_the_published_ellipse_goes_there_and_back(target):
    published = (CORPUS / "hnc" / "ellipse-818t.nc").read_text()
    original = re.sub(r"G71.*\n", "", published)
    path = points(original, "hnc", "--lathe")
    there = translate(original, "hnc", target, "--lathe")
    back = translate(there, target, "hnc", "--lathe")
    for text, dialect in (there, target), (back, "hnc"):
        assert LOOP.search(text)
        assert text.count("\n") <= (4 if target == "siemens810m" else 2) * original.count("\n")
        assert_goes(text, dialect, path, "--lathe")
    roughed = post(published, "hnc", target, "--lathe")
    assert "fixed passes" in roughed.err and LOOP.search(roughed.text)
    assert all(move.feed for move in run(roughed.text, "-f", target) if move.kind == "line")


PROGRAMS = sorted(path for folder in ("fanuc", "hnc", "linuxcnc", "siemens", "siemens-at")
                  for path in (CORPUS / folder).glob("*") if path.is_file())


@needs_corpus
@pytest.mark.heavy
@pytest.mark.parametrize("path", PROGRAMS, ids=lambda path: path.name)
def test_the_corpus_goes_to_every_control(path):
    """A program that runs is refused only for what the target lacks, or for an unknown start."""
    runs = partc("run", path, status=None).status == 0
    for target in CONTROLS:
        result = partc("post", path, "-d", target, status=None if runs else 1)
        if runs and result.status:
            causes = f"{target} has no way to write this|this depends on where the tool stands"
            assert re.search(rf":\d+: error: ({causes})", result.err), result.err


@pytest.mark.parametrize("target", ["siemens810", "siemens810m"])
@pytest.mark.parametrize("modes", [("G97 S500", "G96 S150"), ("G96 S150", "G97 S500")])
def test_a_surface_speed_survives_the_meeting_with_a_fixed_speed(target, modes):
    text = (f"#1=7\nG18 G99\n{modes[0]} M3\nG0 X40. Z2.\nIF [#1 EQ 7] GOTO 10\n{modes[1]}\n"
            "N10 G0 X20.\nG1 Z-10. F0.2\nM30\n")
    written = translate(text, "fanuc", target, "--lathe")
    feeds = {"G97 S500": 0.2 * 500, "G96 S150": 0.2 * 150_000 / (math.pi * 20)}
    for program, mode in zip([written, edited(written, 7, 8)], modes):
        assert run(program, "-f", target, "--lathe")[-1].feed == pytest.approx(feeds[mode])


def either(before, branch, after):
    """A Fanuc program whose own value passes over the branch."""
    return "\n".join(["#1=7", before, "IF [#1 EQ 7] GOTO 10", branch, "N10", after, "M30\n"])


LATHE_START = "G18 G99\nT0101\nG50 S2000\nG97 S500 M3\nG0 X40. Z2.\nG1 Z1. F0.2"


@pytest.mark.parametrize("target, branch, after, words", [
    ("linuxcnc", "G50 S900", "G96 S150", "with its cap"),
    ("linuxcnc", "G96 S150", "G50 S900", "with its cap"),
    ("linuxcnc", "M5\nM4", "T0202", "the spindle's direction"),
    ("siemens810", "G98 F120.", "G96 S150", "the feed"),
    ("siemens810", "G96 S150", "G98 F120.", "may still be on"),
])
def test_what_the_target_must_be_told_again_is_not_guessed(target, branch, after, words):
    text = either(LATHE_START, branch, after + "\nG1 Z-9.")
    messages = post(text, "fanuc", target, "--lathe").err
    assert words in messages and "plain moves" in messages


@pytest.mark.parametrize("branch, after", [("G96 S150", "G50 S900\nG96 S100"),
                                           ("M5\nM4", "T0202\nM3")])
def test_what_is_stated_again_before_the_cut_keeps_the_macro(branch, after):
    text = either(LATHE_START, branch, after + "\nG1 Z-9.")
    assert "o101 if" in translate(text, "fanuc", "linuxcnc", "--lathe")


def test_a_cutter_radius_is_not_left_out_for_a_tool_that_depends_on_the_path():
    text = ("#1 = 7\nT1 M6\no1 if [#1 NE 7]\nT2 M6\no1 endif\nS500 M3\nG0 X0 Y0\n"
            "G41 G1 X10 F100\nY10\nG40 X0\nM2\n")
    assert "the tool's number" in post(text, "linuxcnc", "fanuc", "--mill").err
