"""The two published cases: the elliptical nose, and the plate on a machine out of square."""

import math
import re

import numpy as np
import pytest

from harness import CONTROLS, SAMPLES, build, moves_before_stop, partc, report, run
from measure import deviation, edit_parameter, place, polyline, rounded

NOSE = (SAMPLES / "ellipse-nose.part").read_text()
FINISH_ONLY = re.sub(r".*\brough\b.*\n", "", NOSE)
FORMS = pytest.mark.parametrize("flags", [(), ("--flat",)], ids=["macro", "flat"])


def ellipse(a=25, b=15):
    t = np.linspace(0, math.pi / 2, 4000)
    return np.stack([b * np.sin(t), 0 * t, a * np.cos(t) - a], axis=1)


def finishing_cut(program, dialect, a=25, b=15):
    """The moves after the last visit to the tip, up to the curve's end, which must be met."""
    moves = run(program, "-f", dialect, "--lathe")
    rounded(moves, 1e-4 if dialect == "linuxcnc" else 1e-3, lathe=True)
    first = max(i for i, move in enumerate(moves) if move.x == 0 and move.z == 0)
    last = next(i for i in range(first, len(moves))
                if np.abs(place(moves[i]) - (b, 0, -a)).max() < 1e-9)
    return moves[first + 1:last + 1]


@FORMS
@pytest.mark.parametrize("dialect", CONTROLS)
def test_ellipse_beats_the_published_macro(dialect, flags):
    moves = finishing_cut(build(NOSE, dialect, *flags), dialect)
    path = polyline((0, 0, 0), moves)
    assert deviation(path, ellipse()) <= 0.002
    assert len(moves) <= 59
    lengths = np.linalg.norm(np.diff(path, axis=0), axis=1)
    assert lengths[-1] > lengths[-2] / 5

    # The published model: the force is the feed over the sine of the path's angle to the face.
    t = np.linspace(0.1, math.pi / 2 - 0.1, 500)
    cutting = np.searchsorted(-path[1:, 2], 25 - 25 * np.cos(t))
    feeds = np.array([move.feed for move in moves])[cutting]
    force = feeds * np.hypot(25 * np.sin(t), 15 * np.cos(t)) / (25 * np.sin(t))
    assert force.std() / force.mean() <= 0.05


@pytest.mark.parametrize("dialect", ["hnc", "siemens810", "linuxcnc"])
def test_ellipse_macro_is_short(dialect):
    assert len(build(FINISH_ONLY, dialect).splitlines()) <= 70


@pytest.mark.parametrize("dialect", CONTROLS)
def test_ellipse_follows_an_edit(dialect):
    program = build(NOSE, dialect)
    for a, b in [(10, 15), (17.3, 5.2), (33.333, 15.5), (40, 9)]:
        edited = edit_parameter(edit_parameter(program, "a", a), "b", b)
        path = polyline((0, 0, 0), finishing_cut(edited, dialect, a, b))
        assert deviation(path, ellipse(a, b)) <= 0.002


@pytest.mark.parametrize("a", [9.99, 40.01])
@pytest.mark.parametrize("dialect", CONTROLS)
def test_ellipse_stops_outside_its_range(dialect, a):
    edited = edit_parameter(build(NOSE, dialect), "a", a)
    assert moves_before_stop(edited, "-f", dialect, "--lathe") == []


@FORMS
@pytest.mark.parametrize("dialect", CONTROLS)
def test_ellipse_in_twelve_arcs(dialect, flags):
    part = FINISH_ONLY.replace("feed_law = load", "fit = arcs")
    moves = finishing_cut(build(part, dialect, *flags), dialect)
    assert len(moves) <= 12
    assert deviation(polyline((0, 0, 0), moves), ellipse()) <= 0.002


@FORMS
@pytest.mark.parametrize("exponent", [0.5, 1])
def test_curvature_law_follows_the_radius(exponent, flags):
    part = FINISH_ONLY.replace("feed_law = load",
                               f"feed_law = curvature, feed_exponent = {exponent}")
    for a in (25, 40):
        program = build(part, "siemens810", *flags, *(("-D", f"a={a}") if flags else ()))
        edited = program if flags else edit_parameter(program, "a", a)
        moves = finishing_cut(edited, "siemens810", a)
        path = polyline((0, 0, 0), moves)
        middles = (path[1:] + path[:-1]) / 2
        t = np.arctan2(middles[:, 0] / 15, middles[:, 2] / a + 1)
        radius = np.hypot(a * np.sin(t), 15 * np.cos(t))**3 / (a * 15)
        flat = min(a * a / 15, 10 * 15 * 15 / a)
        wanted = 150 * np.minimum(radius / flat, 1)**exponent
        assert np.allclose([move.feed for move in moves], wanted, rtol=0.02, atol=0.5)


def test_report_gives_the_measured_error():
    [operation] = report(FINISH_ONLY, "hnc")
    measured = deviation(polyline((0, 0, 0), finishing_cut(build(FINISH_ONLY, "hnc"), "hnc")),
                         ellipse())
    assert operation["kind"] == "turn" and operation["seconds"] > 31.9 / 150 * 60
    assert operation["max_error"] == pytest.approx(measured, abs=5e-5)


@FORMS
@pytest.mark.parametrize("angle", [14.585 / 3600, -0.5])
@pytest.mark.parametrize("dialect", CONTROLS)
def test_every_hole_lands_on_a_machine_out_of_square(dialect, angle, flags):
    program = build(SAMPLES / "hole-plate.part", dialect, "--square", f"xy={angle:.12f}", *flags)
    moves = rounded(run(program, "-f", dialect, "--mill"), 0.001)
    skew = math.radians(angle)
    reached = [(move.x + move.y * math.sin(skew), move.y * math.cos(skew))
               for move in moves if move.kind == "line" and move.z in (-30, -20)]
    wanted = [(0, 0), (300, 0), (300, 300), (0, 300)] + [
        (150 + 80 * math.cos(i * math.pi / 3), 150 + 80 * math.sin(i * math.pi / 3))
        for i in range(6)]
    assert len(reached) == 10
    assert np.linalg.norm(np.array(reached) - wanted, axis=1).max() <= 0.001


def test_calibrate_gives_the_published_angle():
    """The sine of the angle is 1 - 424.24907^2 / 180000, which makes it 14.5836 seconds."""
    result = partc("calibrate", "--ox", 300, "--oy", 300, "--xy", 424.24907)
    assert result.out == "square xy = 14.584arcsec\n"
    assert "no triangle" in partc("calibrate", "--ox", 3, "--oy", 4, "--xy", 8, status=1).err


def test_travel_limits_are_checked():
    result = partc("build", SAMPLES / "hole-plate.part", "-m", SAMPLES / "jig-borer.machine",
                   "-D", "pitch=460", status=1)
    assert "Y" in result.err and "travel" in result.err
