"""What stands between a slip and the machine: rules, stops, warnings, and readable comments."""

import re

import pytest

from harness import CONTROLS, build, moves_before_stop, partc, refusal, run

HOLE = "drill tool = 1, rpm = 900, feed = 50, bottom = -5 { hole x = 0, y = 0 }\n"
RING = """param hub = 60 in 45..66
param bore = 30 in 24..50
let wall = hub - bore
require that = wall >= 12, message = "hub wall under 6"
drill tool = 1, rpm = 900, feed = 50, bottom = 11 - wall { hole x = sqrt(wall - 12), y = 0 }
"""


def edited(program, old, new):
    """With another value for the first parameter that has `old`."""
    return re.sub(rf"= ?{old}\b", f"={new}", program, count=1)


def warnings(part, *flags):
    errors = partc("build", "-", "-d", "fanuc", *flags, text=part).err
    return "\n".join(re.findall(r"warning: .*", errors))


@pytest.mark.parametrize("dialect", CONTROLS)
def test_a_rule_narrows_the_ranges_and_is_tested_first(dialect):
    program = build(RING, dialect)
    assert min(move.z for move in run(edited(program, 30, 48), "-f", dialect)) == -1
    assert moves_before_stop(edited(program, 30, 48.1), "-f", dialect) == []
    assert "hub wall under 6" in program.lower()


def test_without_the_rule_the_part_is_refused():
    assert "error" in refusal(re.sub(r"require.*", "", RING))


def test_the_border_of_a_rule_is_measured():
    errors = refusal(RING.replace("11 - wall", "12.01 - wall"))
    hub, bore = map(float, re.search(r"hub = ([\d.]+), bore = ([\d.]+)", errors).groups())
    assert "bottom must lie below top" in errors and 12 <= hub - bore <= 12.01


@pytest.mark.parametrize("flags", [(), ("--flat",)])
def test_values_that_break_a_rule(flags):
    errors = refusal(RING, "fanuc", "-D", "bore=50", *flags)
    assert errors.count("error:") == 1 and ":4:" in errors and "hub wall under 6" in errors


def test_a_rule_in_a_definition_must_hold_throughout():
    part = ('param w = 8 in 5..9\ndef slot(width) { require that = width > 6, message = "thin" }\n'
            f"slot width = w\n{HOLE}")
    assert "thin (this fails when w = 5)" in refusal(part)
    assert "THIN" not in build(part.replace("5..9", "7..9"), "fanuc")


@pytest.mark.parametrize("dialect", CONTROLS)
def test_a_later_operation_is_guarded_before_the_first_move(dialect):
    part = f"param deep = 7\n{HOLE}let end = 2 - deep\n{HOLE.replace('-5', 'end')}"
    assert moves_before_stop(edited(build(part, dialect), 7, 1), "-f", dialect) == []


@pytest.mark.parametrize("dialect, lines", [
    ("fanuc", r"#3000=1 \(A MUST BE 1 TO 9\)"), ("linuxcnc", r"\(ABORT, a must be 1 to 9\)"),
    ("hnc", r"M00 ; a must be 1 to 9\s+M30"), ("hnc21", r"M00 ; a must be 1 to 9\s+M30"),
    ("siemens810", r'MSG\("a must be 1 to 9"\)\s+M0\s+M2'),
    ("siemens810m", r"M0 \(A MUST BE 1 TO 9\)\s+M(30|2)"),
])
def test_the_operator_sees_why(dialect, lines):
    assert re.search(lines, build(f"param a = 5 in 1..9\n{HOLE.replace('-5', '-a')}", dialect))


@pytest.mark.parametrize("dialect, lines", [
    ("fanuc", r"M01 \(CLEAR THE CHIPS\)"), ("linuxcnc", r"\(MSG, Clear the chips\)\nM1\b"),
    ("siemens810", r'MSG\("Clear the chips"\)\nM1\nMSG\(\)'), ("hnc", r"M01 ; Clear the chips"),
])
def test_a_stop(dialect, lines):
    part = f'part coolant = on\n{HOLE}stop message = "Clear the chips", optional = yes\n{HOLE}'
    before, after = re.split(lines, build(part, dialect))
    assert re.findall(r"\bM0?([35])\b", before)[-1] == "5"
    assert re.findall(r"\bM0?([89])\b", before)[-1] == "9"
    assert set(re.findall(r"\bM0?([38])\b", after[:after.index("-5")])) == {"3", "8"}


def test_a_message_cannot_become_code():
    part = f'{HOLE}stop message = "a"") G0 Z-99 (""b|M3"\n{HOLE}'
    for dialect in CONTROLS:
        assert min(move.z for move in run(build(part, dialect), "-f", dialect)) == -5


CHINESE = ('part name = "台阶板"\nparam 孔深 = 5 in 1..9  # 通孔\nparam b = 2\n'
           'require that = 孔深 > b, message = "孔太浅"\n'
           + HOLE.replace("-5", "-孔深").replace("drill", 'drill name = "销孔",'))


@pytest.mark.parametrize("dialect", ["fanuc", "siemens810", "siemens810m"])
def test_letters_that_the_control_lacks(dialect):
    result = partc("build", "-", "-d", dialect, text=CHINESE)
    variable = re.search(r"[#R]\d+", result.out)[0]
    assert result.raw.isascii() and "?" not in result.out and "left out" in result.err
    for text in (f"{variable} must be 1 to 9", f"need {variable} > b", "operation 1"):
        assert text.upper() in result.out.upper()


def test_letters_that_an_encoding_lacks():
    part = HOLE.replace("drill", 'drill name = "销孔 구멍",')
    result = partc("build", "-", "-d", "hnc", text=part)
    assert "销孔" in result.raw.decode("gbk") and b"?" not in result.raw


def test_comments_in_chinese(tmp_path):
    (tmp_path / "a.machine").write_text("program language = zh")
    shown, lacking = (partc("build", "-", "-d", dialect, "-m", tmp_path / "a.machine", text=CHINESE)
                      for dialect in ("hnc", "fanuc"))
    text = shown.raw.decode("gbk")
    assert "孔深 须在 1 至 9 之间" in text and "T1 钻头" in text and "operation 1" in text
    assert "MUST BE 1 TO 9" in lacking.out and "not known to show Chinese" in lacking.err


WAVE = "turn rpm = 900, feed = 90 { curve u in %s, z = -u, d = 30 + sin(%s) }"
THREAD = "thread rpm = %s, z = 0..-20, d = 30, pitch = 4"


@pytest.mark.parametrize("part, message", [
    (HOLE.replace("rpm = 900,", ""), "spindle stopped"),
    ("turn spindle = cw, feed = 9 { start z = 0, d = 9\n line z = -9 }", "whatever speed"),
    (WAVE % ("0..40", "pi*u/10"), "looks like radians"),
    (WAVE % ("0..2*pi", "u"), "looks like radians"),
    (WAVE % ("0..40", "3.1416*u/10"), "looks like radians"),
    ("let k = 2*pi/20\n" + WAVE % ("0..40", "k*u"), "looks like radians"),
    ("path rpm = 9, feed = 9 { start z = 1, c = 0\n line c = pi/2 }", "looks like radians"),
    (HOLE.replace("feed = 50", "feed = 0.1"), "write feed_rev"),
    (HOLE.replace("feed = 50", "feed_rev = 50"), "for a feed per minute"),
    (HOLE.replace("feed = 50", "feed = 50, dwell = 500"), "not milliseconds"),
    ("part units = inch\ntap rpm = 9, pitch = 20, bottom = -1 { hole x = 0, y = 0 }", "1inch/20"),
    (THREAD % 3000, "12000 mm/min"),
])
def test_slips(part, message):
    assert message in warnings(part)


@pytest.mark.parametrize("part", [
    HOLE + "drill feed = 50, bottom = -5 { hole x = 9, y = 0 }",
    WAVE % ("0..40", "18*u"), WAVE % ("0..2*pi", "u*180/pi"), THREAD % 600,
])
def test_no_slips(part):
    assert warnings(part) == ""


def test_a_thread_faster_than_the_axis(tmp_path):
    (tmp_path / "a.machine").write_text("axis name = z, rapid = 4000")
    machine = "-m", tmp_path / "a.machine"
    assert "rpm can be at most 1000" in refusal(THREAD % 2000, "fanuc", *machine)
    assert "at most 500" in refusal(THREAD % "600, starts = 2", "fanuc", *machine)
    program = build("param n = 900\n" + THREAD % "n", "fanuc", *machine)
    assert run(edited(program, 900, 1000)) and moves_before_stop(edited(program, 900, 1001)) == []


def test_a_thread_as_raw_text_gets_advice_for_a_part():
    errors = refusal('path feed = 9 { rapid z = 5\n raw text = "G32 Z-20. F2." }', "fanuc")
    assert "use an operation such as 'thread'" in errors and "--lathe" not in errors
