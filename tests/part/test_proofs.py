"""A macro stays right between the settings that it was built with."""

import re
import struct
import subprocess
import sys

import control_model
import pytest
from harness import PARTC, ROOT, SANITIZED, build, moves_before_stop, partc, refusal, report, run
from measure import edit_parameter

SWELLING = """param a = 25 in 10..40
turn tool = 1, rpm = 800, feed = 150 {
  rough stock = 42, depth = 4, retract = 1, allowance = 0.25, feed = 99
  start z = 0, d = 30 + max(0, 8 - 8*abs(a - 22))
  line z = -20
  line d = 42
}"""
NECK = """param xa = 92 in 23..160
mill rpm = 3000, feed = 400, cutter = 8, side = left, bottom = -3 {
  start x = 0, y = 0
  line x = xa - 6
  line x = xa, y = 17
  line x = xa + 6, y = 0
  line x = 200
  line y = 40
  line x = 56
  line x = 50, y = 23
  line x = 44, y = 40
  line x = 0
  close
}
"""
LEDGE = """param h1 = 24 in 20..30
mill rpm = 3000, feed = 400, cutter = 4, side = right, bottom = -3 {
  start x = 0, y = 0
  line x = 80
  line y = 24
  line x = 40
  line y = h1
  line x = 0
  close
}"""
DRILL = "drill tool = 1, rpm = 900, feed = 80, bottom = -5"


def edited(part, dialect, **values):
    program = build(part, dialect)
    for name, value in values.items():
        program = edit_parameter(program, name, value)
    return program


def holes(moves):
    return [(move.x, move.y) for move in moves if move.kind == "line" and move.z == -5]


def test_roughing_follows_a_diameter_that_swells_for_few_values():
    moves = run(edited(SWELLING, "linuxcnc", a=22), "-f", "linuxcnc")
    assert min(move.x for move in moves if move.feed == 99) == pytest.approx(19.25, abs=0.001)


def test_a_neck_between_the_samples_is_refused_with_its_value_and_a_range():
    said = refusal(NECK)
    assert abs(float(re.search(r"when xa = ([\d.]+)", said)[1]) - 50) < 28 ** 0.5
    assert 50 + 28 ** 0.5 < float(re.search(r"a range of ([\d.]+)\.\.160 for xa", said)[1]) < 58


def test_values_that_a_rule_excludes_are_no_ground_for_a_refusal():
    part = NECK + 'require that = abs(xa - 50) >= 6, message = "neck"'
    assert report(part, "fanuc")[0]["proof"] == "proved"
    assert moves_before_stop(edited(part, "fanuc", xa=50)) == []


def test_a_rule_that_fails_in_a_narrow_band_is_found():
    said = refusal("param a = 1 in 0..100\nmill rpm = 900, feed = 50, "
                   "bottom = -abs(a - 61.3) + 0.01 { start x = 0, y = 0\nline x = 5 }")
    assert float(re.search(r"when a = ([\d.]+)", said)[1]) == pytest.approx(61.3, abs=0.011)


@pytest.mark.parametrize("height", [20, 23.5, 23.999, 24, 24.001, 25, 26, 30])
def test_a_ledge_passes_through_zero(height):
    moves = [move for move in run(edited(LEDGE, "fanuc", h1=height)) if move.z == -3]
    rise = min(abs(height - 24), 2)
    foot = 40 + (4 - (2 - rise) ** 2) ** 0.5 * (1 if height > 24 else -1)
    for x, y in [(foot, min(height, 24) + 2), (40, max(height, 24) + 2)]:
        assert any(abs(move.x - x) < 0.003 and abs(move.y - y) < 0.003 for move in moves)


def test_a_ledge_that_the_samples_show_only_level_or_high_may_be_low():
    part = ("param h1 = 20.7 in 20..30\nparam h2 = 21.42 in 21..27\n" + LEDGE.split("\n", 1)[1]
            .replace("y = 24", "y = h2").replace("cutter = 4", "cutter = 2, tolerance = 0.01"))
    moves = run(edited(part, "fanuc", h1=21.2, h2=21))
    assert any(abs(move.x - 40.6) < 0.002 and move.y == 22 for move in moves)


@pytest.mark.parametrize("curve", [
    "param n = 0.6 in 0.3..0.9\n{} curve t in 0..1, z = -36*t, r = 15*t^n",
    "param n = 2 in 0..3\n{} curve t in 0..10, z = -t, r = 5 + n*sqrt(t)"])
def test_a_nose_follows_a_curve_whose_first_direction_has_no_limit(curve):
    part = curve.format("turn rpm = 900, feed = 100, nose = 0.4, tolerance = 0.002 {") + " }"
    assert report(part, "fanuc")[0]["max_error_in_range"] <= 0.002


def test_a_curve_of_many_laps_meets_a_named_limit():
    part = ("mill feed = 400, cutter = 4, side = left, bottom = -3 "
            "{ curve t in 0..3600, x = 40*cos(t), y = 60*sin(t) }")
    assert "--limit chords=N" in refusal(part, "linuxcnc", "--limit", "chords=100000")


def test_whole_powers_are_exact():
    part = ("param serial = 1234 in 0..9999, step = 1\n" + DRILL +
            " { for k in 0..3 { hole x = k, y = mod(floor(serial/10^k), 10) } }")
    for dialect in ("fanuc", "siemens810"):
        assert holes(run(edited(part, dialect, serial=1000))) == [(0, 0), (1, 0), (2, 0), (3, 1)]


@pytest.mark.parametrize("flags", [(), ("--flat",)])
def test_a_whole_quotient_is_not_rounded_down(flags):
    part = ("param p = 2.7 in 1..13\nparam len = 81 in 20..130\n" + DRILL +
            " { for i in 0..floor(len/p) { hole x = i*p, y = 0 } }")
    assert len(holes(run(build(part, "linuxcnc", *flags), "-f", "linuxcnc"))) == 31


def eight_digits(value):
    return float(f"{value:.8g}")


def single(value):
    return struct.unpack("f", struct.pack("f", value))[0]


@pytest.mark.parametrize("rounded", [eight_digits, single])
def test_no_hole_of_a_circle_is_lost_to_rounding(rounded, monkeypatch):
    part = ("param n = 6 in 3..72, step = 1\n"
            "path rpm = 900, feed = 80 {\nstart x = 0, y = 0, z = 0\n"
            "for a in 0..360 - 360/n, step = 360/n { line x = 40*cos(a), y = 40*sin(a), z = -5 } }")
    for sign, exact in list(control_model.ARITHMETIC.items()):
        monkeypatch.setitem(control_model.ARITHMETIC, sign,
                            lambda a, b, exact=exact: rounded(exact(rounded(a), rounded(b))))
    program = build(part, "fanuc")
    for count in range(3, 73):
        moves = control_model.moves(edit_parameter(program, "n", count), "fanuc", False)
        assert sum(move.z == -5 for move in moves) == count


def test_the_summary_says_how_each_operation_is_known():
    bump = ("param pos = 20 in 10..190\npath rpm = 900, feed = 80 "
            "{ curve t in 0..200, x = t, y = exp(-((t - pos)/2)^2) }\n")
    said = partc("build", "-", "-d", "fanuc", text=bump + DRILL + " { hole x = pos, y = 0 }").err
    assert re.findall(r", (proved|guarded|tested)$", said, re.MULTILINE) == ["guarded", "proved"]


def test_past_the_budget_nothing_is_called_proved():
    part = NECK.replace("23..160", "56..160")
    assert report(part, "fanuc")[0]["proof"] == "proved"
    assert report(part, "fanuc", "--limit", "proof=1")[0]["proof"] != "proved"


@pytest.mark.skipif(SANITIZED, reason="the plain build makes the same search")
def test_a_short_search_over_edits_finds_no_miss():
    search = subprocess.run([sys.executable, ROOT / "scripts" / "search-edits", PARTC, "160"],
                            capture_output=True, text=True, check=False)
    assert search.returncode == 0, search.stdout + search.stderr
