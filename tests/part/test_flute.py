"""`flute`: the written program is ground again here, from a cloud of the wheel's points."""

import re

import numpy as np
import pytest

from harness import CONTROLS, SAMPLES, build, partc, refusal, report, run

SAMPLE = SAMPLES / "drill-flute.part"
RADIUS = 3.994
WHEEL = {"radius": 61.645, "width": 12.136, "corner": 0.13, "bevel": 70}


def part(wheel=None, **changes):
    settings = {"diameter": 2 * RADIUS, "helix": 30, "core_radius": 1.1, "rake": 10, "setting": 55,
                "length": 40, "rpm": 3000, "feed": 80, **changes}

    def listed(values):
        return ", ".join(f"{name} = {value}" for name, value in values.items())

    return f"flute {listed(settings)} {{\n wheel {listed({**WHEEL, **(wheel or {})})}\n}}\n"


def passes(moves):
    """Start and end of each cut that turns the blank."""
    return [(a, b) for a, b in zip(moves, moves[1:]) if b.kind == "line" and a.a != b.a]


def grind(start, end, setting, hand):
    """Core radius, rake and the X range of the wheel's corner, as docs/flutes.md lays it out."""
    beta = np.radians(setting)
    back = np.array([-np.cos(beta), -hand * np.sin(beta), 0])
    side = np.cross(back, [0, 0, 1])
    corner, radius = WHEEL["corner"], WHEEL["radius"]
    normal = np.radians(np.linspace(-90, 20, 220))[:, None]
    depth, reach = corner * (1 + np.sin(normal)), radius - corner * (1 - np.cos(normal))
    middle = np.arccos(min(1, end.z / (radius + 1.1))) * np.sign(-end.y * side[1])
    theta = middle + np.linspace(-0.4, 0.4, 1600)
    x, y, z = (depth * back[k] + reach * (np.sin(theta) * side[k] - np.cos(theta) * (k == 2))
               for k in range(3))
    y, z = y + end.y, z + end.z
    distance = np.hypot(y, z)
    per_mm = np.radians(end.a - start.a) / (end.x - start.x)
    angle = hand * (np.arctan2(-y, z) - x * per_mm)

    def edge(level):
        row, column = np.nonzero((distance[:, 1:] < level) != (distance[:, :-1] < level))
        one, other = (row, column), (row, column + 1)
        share = (level - distance[one]) / (distance[other] - distance[one])
        return np.min(angle[one] + share * (angle[other] - angle[one]))

    rake = np.degrees(np.arctan(RADIUS * (edge(RADIUS + 0.02) - edge(RADIUS - 0.02)) / 0.04))
    return distance.min(), rake, x[distance < RADIUS]


@pytest.mark.parametrize("rake, hand", [(5, "right"), (15, "right"), (15, "left")])
def test_published_drill_is_ground_as_asked(rake, hand):
    text = part(rake=rake, setting=60, hand=hand)
    sign = 1 if hand == "right" else -1
    first, second = passes(run(build(text, "linuxcnc")))
    start, end = first
    core, ground_rake, touched = grind(start, end, 60, sign)
    assert core == pytest.approx(1.1, abs=0.001)
    assert ground_rake == pytest.approx(rake, abs=0.05)
    lead = 2 * np.pi * RADIUS / np.tan(np.radians(30))
    assert (end.a - start.a) / (end.x - start.x) == pytest.approx(sign * 360 / lead, rel=1e-5)
    assert start.x + touched.min() >= 1.9
    assert end.x + np.median(touched) < -40
    assert second[0].a - start.a == pytest.approx(180, abs=0.001)
    [figures] = report(text, "linuxcnc")
    assert figures["evaluations"] <= 12
    assert figures["core_radius"] == pytest.approx(core, abs=0.001)
    assert figures["rake"] == pytest.approx(ground_rake, abs=0.05)


@pytest.mark.parametrize("dialect", CONTROLS)
def test_sample_builds_for_every_control(dialect):
    [figures] = report(SAMPLE, dialect)
    assert figures["max_error"] < 0.002
    assert figures["core_radius"] == pytest.approx(1.1, abs=0.001)
    assert figures["section"] == "I"


def test_pass_takes_its_length_over_the_feed():
    program = build(SAMPLE, "linuxcnc")
    start, end = passes(run(program))[0]
    assert end.feed == pytest.approx(80, rel=0.001)
    assert "G93" in program and start.x > end.x


def test_report_agrees_with_the_reference_table():
    [figures] = report(part(setting=50, rake=15.1), "fanuc")
    assert figures["offset"] == pytest.approx(24, abs=0.1)
    assert figures["centre_distance"] == pytest.approx(55.96, abs=0.06)
    assert figures["width_angle"] == pytest.approx(85, abs=0.5)


def test_wide_cylindrical_wheel_gives_type_two():
    [figures] = report(part({"bevel": 90}, rake=20, setting=50), "linuxcnc")
    assert figures["section"] == "II"


def widths(parts):
    return np.array([report(text, "linuxcnc")[0]["width_angle"] for text in parts])


def test_width_grows_as_the_setting_falls():
    assert np.all(np.diff(widths(part(setting=beta, rake=5) for beta in (60, 50, 40))) > 0)


def test_width_grows_with_the_corner():
    found = widths(part({"corner": corner}, setting=60, rake=5) for corner in (0.13, 1.13, 2.13))
    assert found[2] > found[1] > found[0]


def test_width_hardly_depends_on_the_wheels_radius():
    small, large = widths(part({"radius": radius}, setting=60, rake=5) for radius in (40, 130))
    assert large / small == pytest.approx(1.05, abs=0.015)


def test_unreachable_rake_gives_the_range():
    found = re.search(r"only (\S+) to (\S+) degrees", refusal(part(setting=40, rake=15)))
    least, most = map(float, found.groups())
    assert 14.3 < most < 15
    for rake in (least + 0.1, most - 0.1):
        assert report(part(setting=40, rake=rake), "linuxcnc")[0]["rake"] == pytest.approx(
            rake, abs=0.01)


def test_rakes_that_a_steep_face_jumps_over_are_refused():
    message = refusal(part(setting=62, rake=15)).splitlines()[0]
    ranges = [tuple(map(float, pair)) for pair in re.findall(r"(-?[\d.]+) to (-?[\d.]+)", message)]
    assert ranges and not any(least <= 15 <= most for least, most in ranges)
    for rake in (sum(ends) / 2 for ends in ranges):
        assert report(part(setting=62, rake=rake), "linuxcnc")[0]["rake"] == pytest.approx(
            rake, abs=0.01)


def test_rounding_that_changes_the_rake_is_told():
    text = part({"radius": 20, "width": 1, "corner": 0}, diameter=0.06, core_radius=0.0194)
    assert "degrees and not 10.00" in partc("build", "-", "-d", "fanuc", text=text).err


@pytest.mark.parametrize("text, words", [
    (part(count=5), "no land"),
    (part(setting=70), "flat face cuts the hook away"),
    (part(core_radius=4), "leaves no flute"),
    (part(helix=90), "from 1 to 80"),
    (part(setting=90), "from 1 to 89"),
    (part(diameter=100), "too small for this blank"),
    (part(count=1000), "whole number up to"),
    (part({"bevel": 100}), "at most 90"),
    (part({"bevel": 5}), "comes to a point"),
    (part({"corner": 11}), "does not fit"),
    (part().split("{")[0], "has no wheel"),
], ids=lambda value: value if len(value) < 40 else "")
def test_impossible_flutes_are_refused(text, words):
    assert words in refusal(text)


def test_reversed_axis_turns_the_other_way(tmp_path):
    machine = tmp_path / "grinder.machine"
    machine.write_text("axis name = a, reversed = yes\n")
    usual, turned = (passes(run(build(SAMPLE, "linuxcnc", *flags)))[0][1]
                     for flags in ([], ["-m", machine]))
    assert (turned.x, turned.a) == (usual.x, -usual.a)
