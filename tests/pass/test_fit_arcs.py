"""`post --fit-arcs` and `--feed-law`, judged on the written text."""

import json
import random

import numpy as np
import pytest

import rs274
from harness import CONTROLS, partc, run
from measure import PLANES, arc_points, deviation, distances, place

START = "G21 G17 G90 G94\nS900 M3\nF600\n"
TURN = np.linspace(0, 2 * np.pi, 1001)


def program(points, before=""):
    words = ["X%.3f Y%.3f Z%.3f" % tuple(point) for point in points]
    return f"{START}{before}G0 {words[0]}\n" + "".join(f"G1 {w}\n" for w in words[1:]) + "M2\n"


def fit(text, *flags, dialect="linuxcnc"):
    return partc("post", "-", "--fit-arcs", "-f", "linuxcnc", "-d", dialect, *flags, text=text).out


def path(rows):
    points = [[place(rows[0])]]
    for row in rows[1:]:
        points.append(arc_points(points[-1][-1], row, 150) if row.plane else [place(row)])
    return np.concatenate(points)


def ellipse(k):
    return np.c_[(20 + 0.4 * k) * np.cos(TURN), (10 + 0.4 * k) * np.sin(TURN), 0 * TURN - 1]


def flower(k):
    radius = 20 + 0.4 * k + 4 * np.sin(5 * TURN)
    return np.c_[radius * np.cos(TURN), radius * np.sin(TURN), 0 * TURN - 1]


def wave():
    x = np.arange(1000) * 0.2
    return np.c_[x, 0 * x, 5 * np.sin(x / 15)]


CURVES = {"ellipse": ellipse(0), "flower": flower(50), "zx": wave(), "yz": wave()[:, [1, 0, 2]],
          "helix": np.c_[8 * np.cos(3 * TURN), 8 * np.sin(3 * TURN), -TURN]}


@pytest.mark.parametrize("name, plane", zip(CURVES, ["xy", "xy", "zx", "yz", "xy"]))
@pytest.mark.parametrize("dialect", ["linuxcnc", "fanuc"])
def test_curves_become_few_arcs_within_the_tolerance(name, plane, dialect):
    points = CURVES[name].round(3)
    rows = run(fit(program(points), dialect=dialect))
    assert len(rows) < 100 and {row.plane for row in rows} - {None} == {plane}
    assert deviation(points, path(rows)) < 0.0052
    assert list(place(rows[-1])) == list(points[-1])


@pytest.mark.parametrize("shape, to_beat", [(ellipse, 2490), (flower, 5576)])
def test_fewer_moves_than_arcwelder(tmp_path, shape, to_beat):
    lines = [START]
    for k in range(100):
        words = ["X%.3f Y%.3f" % (x, y) for x, y, _ in shape(k).tolist()]
        lines += [f"G0 {words[0]}", "G1 Z-1", *words[1:], "G0 Z5"]
    result = fit("\n".join([*lines, "M2\n"]), "-o", tmp_path / "out.ngc", "--report", "-")
    [report] = json.loads(result)["operations"]
    assert report["moves"] == len(run(tmp_path / "out.ngc")) < to_beat
    assert report["max_error"] <= 0.005


def test_straight_runs_merge_and_corners_stay():
    corners = np.array([[0, 0, 0], [30, 10, 1], [30, 40, 1], [30, 20, 1], [0, 0, 0]])
    points = np.concatenate([np.linspace(a, b, 60, endpoint=False)
                             for a, b in zip(corners, corners[1:])] + [corners[-1:]])
    assert [list(place(row)) for row in run(fit(program(points)))] == corners.tolist()


def test_a_change_of_feed_stays_where_it_is():
    lines = program(ellipse(0)).split("\n")
    lines[400] += " F150"
    rows = run(fit("\n".join(lines)))
    last_fast = [row for row in rows if row.feed == 600][-1]
    assert list(place(last_fast)) == list(place(run(lines[399])[0])) and rows[-1].feed == 150


def test_microns_stay_lines():
    text = fit(START + "G0 X0 Y0\nG1 X0.001\nY0.001\nM2\n", dialect="fanuc")
    assert {row.kind for row in run(text)} == {"rapid", "line"}


def test_a_compensated_cut_keeps_its_plane():
    assert not any(row.plane for row in run(fit(program(wave(), "G41 D1\n"))))


def wander(seed):
    """Bends, straights, reversals and noise, at scales from microns to decimetres."""
    choose, heading, points = random.Random(seed), 0, [np.zeros(3)]
    for _ in range(12):
        step = 10**choose.uniform(-3, 0)
        turn = choose.choice([0, 1, -1]) * 10**choose.uniform(-3, 0)
        climb = choose.choice([0, 0, choose.uniform(-1, 1)])
        heading += choose.choice([0, 0, np.pi, choose.uniform(-2, 2)])
        for _ in range(choose.randint(1, 80)):
            heading += turn
            points.append(points[-1] + step * np.array([np.cos(heading), np.sin(heading), climb]))
    return np.roll(points, seed, axis=1).round(3)


@pytest.mark.parametrize("seed", range(18))
def test_no_control_could_refuse_or_misread_an_arc(seed):
    dialect, points = CONTROLS[seed % len(CONTROLS)], wander(seed)
    rows = run(fit(program(points), dialect=dialect), "-f", dialect, "--mill")
    assert deviation(points, path(rows)) < 0.0052
    for before, arc in zip(rows, rows[1:]):
        if arc.plane:
            ends = np.array([place(before), place(arc)]) - [arc.cx, arc.cy, arc.cz]
            radii = np.linalg.norm(ends[:, PLANES[arc.plane]], axis=1)
            assert abs(radii[0] - radii[1]) <= 0.001 and radii.min() > 0.003


@rs274.needs_rs274
def test_linuxcnc_cuts_the_same_arcs():
    rs274.assert_same_moves(fit(program(np.concatenate(list(CURVES.values())))))


def test_tolerance_and_squareness_share_one_budget():
    points = flower(0).round(3)
    rows = run(fit(program(points), "--tolerance", "0.02", "--square", "xy=0.05"))
    skew = np.radians(0.05)
    reached = path(rows) @ np.array([[1, 0, 0], [np.sin(skew), np.cos(skew), 0], [0, 0, 1]])
    assert 0.005 < deviation(points, reached) < 0.0202


def feeds_along(rows, points):
    """The feed of the move that passes nearest to each point."""
    gaps = [distances(points, path(pair)) for pair in zip(rows, rows[1:])]
    return np.array([row.feed for row in rows[1:]])[np.argmin(gaps, axis=0)]


def test_the_curvature_law_comes_in_steps_that_arcs_still_fit():
    rows = run(fit(program(ellipse(0)), "--feed-law", "curvature"))
    radius = np.hypot(20 * np.sin(TURN), 10 * np.cos(TURN))**3 / 200
    assert feeds_along(rows, ellipse(0)[5::10]) == pytest.approx(600 * radius[5::10] / 40, rel=0.13)
    assert len(rows) < 200


@pytest.mark.parametrize("side, share", [("left", 10 / 15), ("right", 2)])
def test_the_load_law_holds_the_feed_at_the_cutters_edge(side, share):
    text = START + "G0 X10 Y-9 Z0\nG1 Y0\nG3 X-10 I-10\nG1 Y-9\nM2\n"
    result = partc("post", "-", "--feed-law", "load", "--cutter", 10, "--side", side, text=text)
    assert [row.feed for row in run(result.out)] == pytest.approx([0, 600, 600 * share, 600],
                                                                  rel=0.04)


def test_the_load_law_on_a_lathe_follows_the_slope():
    text = "G18 G8 G95\nS500 M3\nG0 X0 Z0\nG3 X10 Z-10 K-10 F0.2\nM2\n"
    rows = run(partc("post", "-", "--lathe", "--feed-law", "load", text=text).out, "--lathe")
    for before, row in zip(rows[2:], rows[3:]):
        slope = abs(row.z - before.z) / np.linalg.norm(place(row) - place(before))
        assert row.feed == pytest.approx(100 * slope, rel=0.06)
    assert len(rows) > 10


def test_the_load_law_on_a_mill_needs_its_cutter():
    assert "--cutter" in partc("post", "-", "--feed-law", "load", text=START, status=2).err


@pytest.mark.parametrize("radius", [0.02, 0.035, 0.05, 0.07])
def test_a_curl_smaller_than_the_tolerance_is_followed(radius):
    angles = np.arange(300) * 0.17
    points = (radius * np.c_[np.cos(angles), np.sin(angles), 0 * angles]).round(3)
    found = path(run(fit(program(points), "--tolerance", "0.1")))
    assert deviation(points, found) < 0.1
    assert np.linalg.norm(np.diff(found, axis=0), axis=1).sum() > 0.75 * radius * angles[-1]
