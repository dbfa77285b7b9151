"""Macros as short as an expert's, with every parameter editable, and no slower on the machine."""

import math
import re

import numpy as np
import pytest

from harness import CONTROLS, SAMPLES, build, moves_before_stop, partc, refusal, report, run
from lathe_model import Stock, arc, chain, curve
from measure import deviation, edit_parameter, place, polyline
from test_turning import ROUGH_FEED, follow

NOSE, CAM, ROLLER = ((SAMPLES / f"{name}.part").read_text()
                     for name in ("ellipse-nose", "disc-cam", "wave-roller"))
TILTED = """param a = 25 in 24..26
param b = 15 in 14..16
param tilt = 20 in 15..25
turn tool = 1, rpm = 800, feed = 100, nose = 0.4 {
  rough stock = 60
  start z = 0, d = 0
  line r = a*cos(20)*sin(tilt) + b*sin(20)*cos(tilt) + 8,
       z = a*cos(20)*cos(tilt) - b*sin(20)*sin(tilt) - 25
  curve t in 20..110, z = a*cos(t)*cos(tilt) - b*sin(t)*sin(tilt) - 25,
        r = a*cos(t)*sin(tilt) + b*sin(t)*cos(tilt) + 8
  line z = -50
  line d = 60
}"""
LONG_NOSE = """param a = 30 in 20..40
param b = 12 in 8..14
turn tool = 1, rpm = 900, feed_rev = 0.1 {
  rough stock = 30, depth = 1.5, allowance = 0.3
  curve s in 0..a, z = -s, r = b*sqrt(1 - (a - s)^2/a^2)
  line z = -45
  line d = 30
}"""
OTHER_CAM = """param base = 35 in 30..45
param lift = 10 in 5..14
def up(u) = base + lift*(10*u^3 - 15*u^4 + 6*u^5)
def down(u) = base + lift*(1 + cos(180*u))/2
mill tool = 4, rpm = 3000, feed = 400, cutter = 10, side = right, bottom = -8, stepdown = 2,
     fit = arcs, feed_law = load {
  curve w in 0..100, x = up(w/100)*cos(w), y = up(w/100)*sin(w)
  arc x = -(base + lift), y = 0, cx = 0, cy = 0, turn = ccw
  curve w in 180..270, x = down(w/90 - 2)*cos(w), y = down(w/90 - 2)*sin(w)
  arc x = base, y = 0, cx = 0, cy = 0, turn = ccw
}"""
RIPPLES = """param h = 1.5 in 0.5..2.5
turn tool = 1, rpm = 900, feed = 100, nose = 0.4 {
  rough stock = 38, depth = 1.5, allowance = 0.3, feed = 200
  start z = 0, r = 14
  line z = -8
  curve t in 0..1080, z = -8 - t/24, r = 14 - h + h*cos(t)
  line z = -60, fillet = 1
  line d = 38
}"""
PARTS = {"nose": NOSE, "cam": CAM, "roller": ROLLER, "tilted": TILTED, "long nose": LONG_NOSE,
         "sharp tilted": TILTED.replace(", nose = 0.4", ""),
         "other cam": OTHER_CAM, "ripples": RIPPLES}
BOTH = ("fanuc", "siemens810")
LIMITS = {"nose": (70, ("hnc", *BOTH, "linuxcnc")), "cam": (110, BOTH), "roller": (120, BOTH),
          "tilted": (90, ("hnc",)), "sharp tilted": (90, ("hnc",)),
          "long nose": (70, ("hnc", *BOTH)), "other cam": (110, BOTH), "ripples": (120, BOTH)}


def blocks(program):
    return [line for line in map(str.strip, program.splitlines()) if line and line[0] not in "(;"]


@pytest.mark.parametrize("name, dialect", [(name, dialect) for name, (_, dialects) in LIMITS.items()
                                           for dialect in dialects])
def test_a_macro_keeps_within_its_length(name, dialect):
    program = build(PARTS[name], dialect)
    assert len(blocks(program)) <= LIMITS[name][0]
    for parameter in re.findall(r"param (\w+)", PARTS[name]):
        assert edit_parameter(program, parameter, 12.3) != program


@pytest.mark.parametrize("name", PARTS)
def test_no_variable_is_dead_or_set_to_itself(name):
    code = "\n".join(line.split(";")[0] for line in build(PARTS[name], "hnc21").splitlines())
    assert not re.search(r"(?m)(#\d+)=\1\s*$", code)
    assert set(re.findall(r"(#\d+)=", code)) <= set(re.findall(r"(#\d+)(?![\d=])", code))


@pytest.mark.parametrize("name", ["nose", "roller", "ripples"])
def test_a_macro_is_no_slower_than_the_flat_program(name):
    [macro], [flat] = (report(PARTS[name], "siemens810", *flags) for flags in ((), ("--flat",)))
    assert macro["seconds"] <= 1.1 * flat["seconds"]


@pytest.mark.parametrize("dialect, h", [("fanuc", 0.5), ("hnc21", 2.5), ("linuxcnc", 1.93)])
def test_roughing_through_a_subprogram_follows_an_edit(dialect, h):
    program = build(RIPPLES, dialect)
    assert program.lower().count("the last pass follows it") == 1
    contour = chain((0, 14), curve(lambda t: (-8 - np.degrees(t) / 24, 14 - h + h * np.cos(t)), 0,
                                   6 * np.pi, 900), arc((-59, 15), 1, -90, -180), (-60, 19))
    follow(run(edit_parameter(program, "h", h), "-f", dialect, "--lathe"), Stock(38, nose=0.4),
           contour, 1.5, 0.3, lambda move: move.feed == ROUGH_FEED)


def test_a_control_without_calls_gets_the_same_moves(tmp_path):
    (tmp_path / "plain.dialect").write_text("dialect inherits = fanuc\ncalls form = none\n")
    plain, shared = build(CAM, tmp_path / "plain.dialect"), build(CAM, "fanuc")
    assert "M98" in shared and "M98" not in plain
    assert np.allclose(*([place(move) for move in run(each, "-f", "fanuc", "--mill")]
                         for each in (plain, shared)), atol=0.001)


def test_each_subprogram_has_a_number_of_its_own():
    again = RIPPLES.split("\n", 1)[1].replace("stock = 38", "stock = 37")
    program = build(f"{RIPPLES}\n{again}", "linuxcnc")
    numbers = re.findall(r"o(\d+) sub", program)
    assert len(numbers) == len(set(numbers)) > 1


def test_nothing_is_called_under_cutter_compensation():
    program = build(CAM.replace("side = right", "side = right, wear = yes"), "fanuc")
    assert "G42" in program and "M98" not in program


def test_the_time_counts_macro_blocks(tmp_path):
    """Ten turns of a test, an assignment and a jump back; one assignment before, one test after."""
    (tmp_path / "slow.machine").write_text("program macro_rate = 2\n")
    program = "G21 G90 G0 X0 Y0 Z0\n#1=0\nWHILE [#1 LT 10] DO1\n#1=#1+1\nEND1\nM30\n"
    told = partc("check", "-", "-f", "fanuc", "--mill", "-m", tmp_path / "slow.machine",
                 "--report", "-", text=program).out
    assert float(re.search(r'"seconds": ([\d.]+)', told)[1]) == pytest.approx(32 / 2)
    [quick], [slow] = report(NOSE, "fanuc"), report(NOSE, "fanuc", "-m", tmp_path / "slow.machine")
    assert slow["seconds"] > quick["seconds"] + 50 * 4 / 2


def textbook(step, head="param a = 25 in 20..30"):
    return (f"{head}\nturn tool = 1, rpm = 800, feed = 100 {{\n"
            f"  curve t in 0..90, z = a*cos(t) - a, r = 15*sin(t), step = {step}\n}}")


def cuts(program, dialect):
    return [move for move in run(program, "-f", dialect, "--lathe") if move.kind == "line"][1:]


@pytest.mark.parametrize("flags", [(), ("--flat",)], ids=["macro", "flat"])
@pytest.mark.parametrize("step, count", [(0.5, 180), (0.1, 900), (1.7, 53)])
def test_a_step_of_ones_own_divides_the_range_evenly(step, count, flags):
    t = np.linspace(0, math.pi / 2, count + 1)[1:]
    points = [(move.x, move.z) for move in cuts(build(textbook(step), "fanuc", *flags), "fanuc")]
    assert np.allclose(points, np.stack([15 * np.sin(t), 25 * np.cos(t) - 25], axis=1), atol=0.001)


@pytest.mark.parametrize("dialect", CONTROLS)
def test_the_textbooks_loop_has_a_comment_on_each_line(dialect):
    lines = build(textbook(1), dialect).lower().splitlines()
    first = next(i for i, line in enumerate(lines) if "in equal steps" in line)
    last = next(i for i, line in enumerate(lines) if "repeat" in line)
    assert last - first >= 3 and all(re.search(r"[(;] ?[a-z]", line) for line in lines[first:last])


def test_a_step_serves_an_offset_curve_in_a_roughing_cycle():
    program = build(TILTED.replace("cos(tilt) + 8\n", "cos(tilt) + 8, step = 0.5\n"), "hnc")
    assert program.count("WHILE") == 1 and "G71 U" in program and "ENDW ; repeat" in program


def test_a_steps_error_is_measured_and_must_hold():
    [operation] = report(textbook(1.5), "hnc")
    t = np.linspace(0, math.pi / 2, 4000)
    exact = np.stack([15 * np.sin(t), 0 * t, 25 * np.cos(t) - 25], axis=1)
    path = polyline((0, 0, 0), cuts(build(textbook(1.5), "hnc"), "hnc"))
    assert operation["max_error"] == pytest.approx(deviation(path, exact), abs=0.0003)
    message = refusal(textbook(5), "hnc")
    assert build(textbook(re.search(r"take a step of ([\d.]+) or less", message)[1]), "hnc")
    assert "s = 4" in refusal(textbook("s", "param a = 25 in 24..26\nparam s = 1 in 0.5..4"))


@pytest.mark.parametrize("name, value, stops", [("s", 0.25, False), ("s", 5, True), ("s", 0, True),
                                                ("a", 40, False), ("a", 400, True)])
def test_a_step_with_no_range_is_tested_on_the_control(name, value, stops):
    program = build(textbook("s", "param a = 25\nparam s = 1"), "fanuc")
    moves = moves_before_stop(edit_parameter(program, name, value), "-f", "fanuc", "--lathe")
    assert (sum(move.kind == "line" for move in moves) < 90) == stops


@pytest.mark.parametrize("first, last, z, r, dialect", [
    (0, 90, "p*cos(t) - p", "12*sin(t)", "fanuc"),
    (180, 90, "-p - p*cos(t)", "12*sin(t)", "siemens810"),
    (-90, 0, "-p - p*sin(t)", "12*cos(t)", "linuxcnc"),
    (0, 1, "-p*t", "12*sqrt(1 - (1 - t)^2)", "hnc21"),
    (0, 1, "-p*t", "12*(2*t - t*t*t*t/2)/1.5", "fanuc")])
def test_a_pass_solves_for_its_end_on_the_right_branch(first, last, z, r, dialect):
    program = build(f"""param p = 20 in 15..25
        turn rpm = 800, feed = 100 {{
          rough stock = 30.6, depth = 1.5, allowance = 0.3, feed = {ROUGH_FEED}
          curve t in {first}..{last}, z = {z}, r = {r}
          line d = 30.6
        }}""", dialect)
    assert ("stride" in program.lower()) == ("t*t" in r)
    words = {"p": 17, "sqrt": np.sqrt, "sin": lambda t: np.sin(np.radians(t)),
             "cos": lambda t: np.cos(np.radians(t))}
    contour = chain(curve(lambda t: [eval(f.replace("^", "**"), {**words, "t": t}) for f in (z, r)],
                          first, last, 4000), (-17, 15.3))
    follow(run(edit_parameter(program, "p", 17), "-f", dialect, "--lathe"), Stock(30.6), contour,
           1.5, 0.3, lambda move: move.feed == ROUGH_FEED)
