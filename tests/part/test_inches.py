"""Parts and programs in inches."""

import math
import re

import pytest

from harness import CONTROLS, SAMPLES, build, partc, refusal, run

# Each {length} is in inches here, and 25.4 times that in the twin.
TWINS = {
    "shaft": """
param seat = <1.25> in <1>..<1.5>
tool number = 1, nose = <0.03125>, rpm = 1500, feed_rev = <0.005>
turn tool = 1, back_angle = 30 {
  rough stock = <1.75>, depth = <0.08>, allowance = <0.012>
  start z = 0, d = <0.5>
  curve t in 0..90, z = <-0.5> + <0.5>*cos(t), d = <0.5> + (seat - <0.5>)*sin(t)
  line z = <-1.5>, fillet = <0.0625>
  line d = <1.75>
}
groove tool = 4, rpm = 800, feed_rev = <0.002>, z = <-0.8>, width = <0.25>, blade = 3mm,
  d = seat - <0.2>, stock = seat, dwell = 0.5
""",
    "plate": """
param seat = <1.25> in <1>..<1.5>
let wide = 2*seat
mill tool = 1, rpm = 3000, feed = <20>, cutter = <0.25>, side = right, bottom = <-0.3>,
     stepdown = <0.125> {
  start x = 0, y = 0
  line x = wide, fillet = <0.2>
  line y = 1inch
  arc x = 0, y = <1>, radius = wide, turn = ccw
  close
}
drill tool = 2, rpm = 900, feed = <4>, bottom = <-0.5>, peck = <0.2> {
  for x in <0.25>..<0.75>, step = <0.25> { hole x = x, y = seat/2 }
}
tap tool = 3, rpm = 300, pitch = 1inch/20, bottom = <-0.4> { hole x = <0.25>, y = seat/2 }
""",
}


def twin(name, inch):
    text = re.sub(r"<(-?[\d.]+)>", lambda m: m[1] if inch else f"{float(m[1]) * 25.4:.6f}",
                  TWINS[name])
    return ("part units = inch\n" if inch else "") + text


def distance_to(point, moves):
    """From the nearest straight line between two ends."""
    nearest = math.inf
    for before, move in zip(moves, moves[1:]):
        start, way = (before.x, before.y, before.z), (move.x - before.x, move.y - before.y,
                                                      move.z - before.z)
        share = sum((p - s) * w for p, s, w in zip(point, start, way))
        share /= sum(w * w for w in way) or 1
        foot = [s + min(max(share, 0), 1) * w for s, w in zip(start, way)]
        nearest = min(nearest, math.dist(point, foot))
    return nearest


def assert_same_cuts(first, second, within=0.012):
    for one, other in ((first, second), (second, first)):
        for move in one:
            if move.kind not in ("rapid", "dwell"):
                assert distance_to((move.x, move.y, move.z), other) < within, move
    feeds = [{move.feed for move in moves if move.kind != "rapid"} for moves in (first, second)]
    for one, other in (feeds, feeds[::-1]):
        for feed in one:
            assert min(abs(feed - near) for near in other) <= 0.002 * feed


@pytest.mark.parametrize("dialect", CONTROLS)
@pytest.mark.parametrize("name", TWINS)
def test_a_part_in_inches_cuts_as_its_twin(name, dialect):
    inch, metric = (build(twin(name, inch), dialect) for inch in (True, False))
    assert re.search(r"\bG(20|70|700)\b", inch)
    assert_same_cuts(run(inch, "-f", dialect), run(metric, "-f", dialect))


def test_the_operator_types_inches():
    inch, metric = (build(twin("plate", inch), "fanuc") for inch in (True, False))
    assert "#100=1.25 " in inch and "25.4" not in inch
    assert_same_cuts(run(inch.replace("#100=1.25", "#100=1.5")),
                     run(metric.replace("#100=31.75", "#100=38.1")))


@pytest.mark.parametrize("value", ["1.5", "1.5inch", "38.1mm"])
def test_a_value_on_the_command_line(value):
    assert "#100=1.5 " in build(twin("plate", True), "fanuc", "-D", f"seat={value}")


def test_a_param_above_the_part_has_its_unit():
    part = ("param deep = 12.7mm\npart units = inch, rpm = 900, feed = 4\n"
            "drill bottom = -deep { hole x = 1, y = 0 }")
    lowest = min(run(build(part, "linuxcnc")), key=lambda move: move.z)
    assert (lowest.x, lowest.z, lowest.feed) == pytest.approx((25.4, -12.7, 101.6))


def test_surface_speed_is_in_feet():
    part = ("part units = inch\nturn speed = 400, rpm = 3000, feed_rev = 0.01 "
            "{ start z = 0, d = 2\n line z = -1 }")
    program = build(part, "fanuc")
    assert "G96 S400" in program
    cut = [move for move in run(program) if move.kind == "line"][-1]
    assert cut.feed == pytest.approx(0.254 * 400 * 12 / (2 * math.pi), rel=0.001)


@pytest.mark.parametrize("title, units, end", [
    ("", "inch", 50.8), ("Units: inch\n", "mm", 50.8), ("All dimensions in mm\n", "inch", 2),
    ("Measured in the lab\n", "mm", 2),
])
def test_the_unit_of_a_points_file(title, units, end, tmp_path):
    (tmp_path / "p.csv").write_text(f"{title}x,y\n0,0\n1,0.5\n2,0\n")
    (tmp_path / "a.part").write_text(
        f'part units = {units}\npath rpm = 900, feed = 9 {{ spline {{ points file = "p.csv" }} }}')
    assert run(build(tmp_path / "a.part", "fanuc"))[-1].x == pytest.approx(end, abs=0.002)


@pytest.mark.parametrize("rows", ["0,0\n#N/A,#N/A\n1,1\n2,0\n", "#DIV/0!,#DIV/0!\n0,0\n1,1\n2,0\n"])
def test_an_error_value_is_no_comment(rows, tmp_path):
    (tmp_path / "p.csv").write_text(rows)
    (tmp_path / "a.part").write_text('path feed = 9 { spline { points file = "p.csv" } }')
    assert "a spreadsheet's error value" in refusal(tmp_path / "a.part")


@pytest.mark.parametrize("sample", ["hole-plate", "shaft"])
def test_a_machine_that_works_in_inches(sample, tmp_path):
    (tmp_path / "a.machine").write_text("machine units = inch")
    program = build(SAMPLES / f"{sample}.part", "fanuc", "-m", tmp_path / "a.machine")
    assert "G20" in program and "G21" not in program
    assert_same_cuts(run(program), run(build(SAMPLES / f"{sample}.part", "fanuc")))


def test_a_bare_length_in_such_a_machine_file_is_doubted(tmp_path):
    (tmp_path / "a.machine").write_text("machine units = inch\nchange x = 8inch, z = 8")
    errors = partc("check", tmp_path / "a.machine").err
    assert errors.count("warning") == 1 and "write 8mm or 8inch" in errors
