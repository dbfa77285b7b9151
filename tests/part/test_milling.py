"""mill and path, judged against offsets that are worked out here. Points are complex numbers."""

import re

import numpy as np
import pytest

from harness import CONTROLS, SAMPLES, build, partc, refusal, report, run
from measure import deviation, edit_parameter, place, polyline
from rs274 import assert_same_moves, needs_rs274

FORMS = pytest.mark.parametrize("flags", [(), ("--flat",)], ids=["macro", "flat"])


def mill(body, settings="cutter = 10, side = left", head=""):
    return (f"{head}\nmill tool = 1, rpm = 3000, feed = 400, bottom = -4, {settings} {{\n"
            + body.replace(";", "\n") + "\n}\n")


def chain(*pieces):
    points = np.concatenate([np.atleast_1d(piece) for piece in pieces]).astype(complex)
    return np.column_stack([points.real, points.imag, 0 * points.real])


def turned(degrees):
    return np.exp(1j * np.radians(degrees))


def arc(centre, radius, start, end):
    return centre + radius * turned(np.linspace(start, end, 200))


def beside(function, start, end, left, count=1500):
    """The curve moved to its left. Slopes are taken just inside the range."""
    t = np.linspace(start, end, count)
    step = (end - start) * 1e-6
    inside = np.clip(t, *sorted([start + step, end - step]))
    slope = function(inside + step) - function(inside - step)
    return function(t) + 1j * left * slope / abs(slope)


def passes(program, dialect):
    """For each depth: the plunge, and the moves that follow it there."""
    levels = {}
    for move in run(program, "-f", dialect, "--mill"):
        if move.kind != "rapid" and move.z < 0:
            levels.setdefault(round(move.z, 4), []).append(move)
    return levels


def along_wall(moves):
    """The path between the lead-in and the lead-out."""
    last = max(i for i, move in enumerate(moves) if move.kind in ("cw", "ccw"))
    return polyline(place(moves[1]), moves[2:last]) * [1, 1, 0]


def assert_path(program, dialect, expected, tolerance=0.005):
    levels = passes(program, dialect)
    assert deviation(along_wall(levels[min(levels)]), expected) <= tolerance


def disc_cam(base=30, lift=12):
    def flank(share):
        return lambda w: (base + lift * share(w) * (1 - np.sinc(2 * share(w)))) * turned(w)

    return chain(beside(flank(lambda w: w / 120), 0, 120, -6), arc(0, base + lift + 6, 120, 180),
                 beside(flank(lambda w: 2 - w / 180), 180, 360, -6))


@pytest.mark.parametrize("dialect", CONTROLS)
def test_disc_cam_follows_an_edit(dialect):
    program = build(SAMPLES / "disc-cam.part", dialect)
    assert list(passes(program, dialect)) == [-2.5, -5, -7.5, -10]
    for base, lift in [(30, 12), (26.3, 14.7)]:
        edited = edit_parameter(edit_parameter(program, "base", base), "lift", lift)
        assert_path(edited, dialect, disc_cam(base, lift))


def test_flat_disc_cam():
    assert_path(build(SAMPLES / "disc-cam.part", "fanuc", "--flat"), "fanuc", disc_cam())


def gear_tooth(module, teeth):
    base, tip, root = module * teeth / 2 * np.cos(np.radians(20)), *(
        module * (teeth / 2 + height) for height in (1, -1.25))
    half = 90 / teeth + np.degrees(np.tan(np.radians(20))) - 20
    end = np.sqrt((tip / base) ** 2 - 1)
    # An involute's offset is the same involute, with a string that is longer by the offset.
    u = np.linspace(0, end, 600)
    flank = (base - 1j * (base * u + 1.5)) * turned(np.degrees(u) - half)
    corner = base * (1 - 1j * end) * turned(np.degrees(end) - half)
    at = np.degrees(np.angle(corner))
    side = np.concatenate([[(root - 1.5j) * turned(-half)], flank,
                           arc(corner, 1.5, np.degrees(end) - half - 90, at), arc(0, tip + 1.5, at,
                                                                                  0)])
    return chain(side, side[::-1].conj())


@pytest.mark.parametrize("dialect", ["hnc", "siemens810"])
def test_gear_tooth(dialect):
    program = build(SAMPLES / "gear-tooth.part", dialect)
    for module, teeth in [(4, 24), (5.5, 19)]:
        edited = edit_parameter(edit_parameter(program, "module", module), "teeth", teeth)
        assert_path(edited, dialect, gear_tooth(module, teeth))


def test_cam_lobe_follows_the_law_of_its_table():
    def lobe(w):
        return (16 + 7 * np.cos(np.radians(0.9 * np.clip(w, -100, 100))) ** 4) * turned(w)

    program = edit_parameter(build(SAMPLES / "cam-lobe.part", "fanuc"), "cutter", 7.9)
    assert_path(program, "fanuc", chain(beside(lobe, 180, -180, 3.95, 3000)))


RECTANGLE = "start x = 0, y = 0; line x = p{0}; line y = 30{0}; line x = 0{0}; close{1}"
CASES = {
    "sharp pocket": (RECTANGLE.format("", ""), "left",
                     lambda p: chain(5 + 5j, p - 5 + 5j, p - 5 + 25j, 5 + 25j, 5 + 5j)),
    "corners that the cutter fills": (
        RECTANGLE.format(", fillet = 5", " fillet = 5"), "left",
        lambda p: chain(5 + 5j, p - 5 + 5j, p - 5 + 25j, 5 + 25j, 5 + 5j)),
    "island": (RECTANGLE.format("", ""), "right",
               lambda p: chain(arc(p, 5, -90, 0), arc(p + 30j, 5, 0, 90), arc(30j, 5, 90, 180),
                               arc(0, 5, 180, 270), p - 5j)),
    "slot": ("start x = 0, y = -7; line x = p; arc y = 7, radius = 7, turn = ccw; line x = 0; "
             "arc y = -7, radius = 7, turn = ccw", "left",
             lambda p: chain(arc(p, 2, -90, 90), arc(0, 2, 90, 270), p - 2j)),
    "bore": ("start x = p, y = 0; arc cx = 0, cy = 0, turn = cw", "right",
             lambda p: chain(arc(0, p - 5, 0, 90), arc(0, p - 5, 90, 180), arc(0, p - 5, 180, 270),
                             arc(0, p - 5, 270, 360))),
    "chamfer": ("start x = 0, y = 0; line x = p, chamfer = 3; line y = -20", "left",
                lambda p: chain(5j, arc(p - 3, 5, 90, 45), arc(p - 3j, 5, 45, 0), p + 5 - 20j)),
    "step lower than the cutter's radius": (
        "start x = 0, y = 0; line x = p; line y = 2; line x = 80", "left",
        lambda p: chain(5j, arc(p + 2j, 5, 180 - np.degrees(np.arcsin(0.6)), 90), 80 + 7j)),
    "curve into a corner": (
        "curve t in 0..90, x = p*sin(t), y = p*cos(t); line x = 80", "left",
        lambda p: chain(arc(0, p + 5, 90, 45),
                        arc(0, p + 5, 45, np.degrees(np.arcsin(5 / (p + 5)))),
                        80 + 5j)),
    "waves": ("curve t in 0..80, x = t, y = p/20*sin(9*t)", "right",
              lambda p: chain(beside(lambda t: t + 1j * p / 20 * np.sin(np.radians(9 * t)), 0, 80,
                                     -5))),
}


@FORMS
@pytest.mark.parametrize("name", CASES)
def test_offsets(name, flags):
    body, side, path = CASES[name]
    dialect = CONTROLS[list(CASES).index(name) % len(CONTROLS)]
    program = build(mill(body, f"cutter = 10, side = {side}", "param p = 40 in 25..50"), dialect,
                    *flags)
    if flags:
        assert_path(program, dialect, path(40))
    else:
        assert_path(edit_parameter(program, "p", 31.7), dialect, path(31.7))


def test_a_corner_that_is_inner_or_outer_with_a_parameter():
    program = build(mill("start x = 0, y = 0; line x = 30; line x = 60, y = 30*tan(slope)",
                         head="param slope = 5 in -30..30"), "siemens810")
    for slope in (-20, 0, 25):
        crossing = 30 - 5 * np.tan(np.radians(slope / 2)) + 5j
        corner = arc(30, 5, 90, 90 + slope) if slope < 0 else crossing
        end = 60 + 30j * np.tan(np.radians(slope)) + 5j * turned(slope)
        assert_path(edit_parameter(program, "slope", slope), "siemens810", chain(5j, corner, end))


def test_a_chamfer_may_shrink_to_nothing():
    program = build(mill("start x = 0, y = 0; line x = 30, chamfer = c; line y = -20",
                         head="param c = 2 in 0..3"), "fanuc")
    assert_path(edit_parameter(program, "c", 0), "fanuc", chain(5j, arc(30, 5, 90, 0), 35 - 20j))


def test_a_filled_corner_may_be_typed_with_rounded_numbers():
    program = build(mill("start x = 0, y = 0; line x = 17.321, y = 10; "
                         "arc x = 19.151, y = 16.83, cx = 14.821, cy = 14.33, turn = ccw; "
                         "line x = 9.151, y = 34.151"), "fanuc")
    assert_path(program, "fanuc", chain(np.array([5j, 20 + 5j, 20 + 25j]) * turned(30)))


def test_leads_are_tangent_and_plunges_clear_of_the_wall():
    text = mill(RECTANGLE.format("", ""), "cutter = 10, side = left, stepdown = 1.5, plunge = 50",
                "let p = 40")
    levels = passes(build(text, "hnc"), "hnc")
    assert list(levels) == [-1.5, -3, -4]
    for plunge, lead, first, *_ in levels.values():
        assert plunge.feed == 50 and lead.feed == 400
        assert 6 < plunge.x < 34 and 6 < plunge.y < 24
        spoke, way = place(lead) - (lead.cx, lead.cy, lead.cz), place(first) - place(lead)
        assert lead.kind == "ccw" and abs(spoke @ way) < 1e-6 and np.cross(spoke, way)[2] > 0


def test_load_law_keeps_the_feed_at_the_edge():
    for side, feed in [("left", 400 * 15 / 20), ("right", 400 * 25 / 20)]:
        text = mill("start x = 20, y = 0; arc cx = 0, cy = 0, turn = ccw",
                    f"cutter = 10, side = {side}, feed_law = load")
        feeds = {move.feed for move in passes(build(text, "fanuc"), "fanuc")[-4] if move.cx == 0}
        assert feeds == {feed}
    assert report(SAMPLES / "disc-cam.part", "fanuc")[0]["load_cv"] < 0.01


def test_wear_turns_compensation_on_and_off():
    text = mill("start x = 0, y = 0; line x = 30", "cutter = 10, side = right, wear = yes")
    assert re.search(r"G42.*D0?1\b(?s:.*)G40", build(text, "fanuc"))


@pytest.mark.parametrize("body, place_, largest", [
    ("curve t in -90..90, x = 40*cos(t), y = 10*sin(t)", "X40.000", 2 * 10**2 / 40),
    ("start x = 0, y = 0; line x = 30, fillet = 3; line y = 30", "X29.121 Y0.879", 6),
    ("start x = 0, y = 0; line x = 30; line y = 11; line x = 50; line y = 0; line x = 80; "
     "line y = 30; line x = 50; line y = 19; line x = 30; line y = 30; line x = 0; close",
     "X30.000", 8),
], ids=["curve", "fillet", "neck"])
def test_a_cutter_too_large_is_refused_with_the_largest_that_fits(body, place_, largest):
    assert re.search(rf"at {place_}.*diameter of {largest:g}\n", refusal(mill(body)))
    build(mill(body, f"cutter = {largest}, side = left"), "fanuc")


@pytest.mark.parametrize("text, words", [
    (mill("start x = 0, y = 0; line x = 5", "cutter = 4"), "give side"),
    (mill("start x = 0, y = 0; line x = 5", "side = left"), "give cutter"),
    (mill("line x = 5"), "first give a 'start'"),
    (mill("start x = 0, y = 0; curve t in 0..5, x = t, y = 0.25"), "gap of 0.2500"),
    (mill("start x = 0, y = 0; line x = 5, fillet = 8; line y = -20"), "fillet of 8 does not fit"),
    (mill("start x = 0, y = 0; arc x = 30, radius = 8, turn = cw"), "at least 15.0000"),
    (mill("start x = p, y = 0; arc cx = 0, cy = 0, turn = ccw", head="param p = 9 in 4..9"),
     "when p = 4"),
])
def test_refusals(text, words):
    assert words in refusal(text)


def test_an_edit_that_leaves_no_room_stops_the_program():
    program = build(mill("start x = p, y = 0; arc cx = 0, cy = 0, turn = ccw", head="param p = 20"),
                    "fanuc")
    assert_path(edit_parameter(program, "p", 16), "fanuc",
                chain(arc(0, 11, 0, 180), arc(0, 11, 180, 360)))
    result = partc("run", "-", "-f", "fanuc", text=edit_parameter(program, "p", 4), status=1)
    assert ",line," not in result.out


@pytest.mark.parametrize("dialect", CONTROLS)
def test_a_path_keeps_its_loop(dialect):
    program = build("""param n = 2 in 1..5, step = 1
        path feed = 300 {
          start x = 0, y = 0, z = -1
          for i in 1..n {
            line x = 50
            arc y = 20*i - 10, radius = 5, turn = ccw
            line x = 0
            arc y = 20*i, radius = 5, turn = cw
          }
        }""", dialect)
    plunge, *moves = passes(edit_parameter(program, "n", 3), dialect)[-1]
    rows = [(arc(50 + 1j * (y + 5), 5, -90, 90), arc(1j * (y + 15), 5, 270, 90)) for y in (0, 20,
                                                                                           40)]
    assert deviation(polyline(place(plunge), moves) * [1, 1, 0], chain(0, *sum(rows, ()))) < 0.001


@needs_rs274
@pytest.mark.parametrize("name", ["disc-cam", "gear-tooth", "cam-lobe"])
def test_linuxcnc_makes_the_same_moves(name):
    assert_same_moves(build(SAMPLES / f"{name}.part", "linuxcnc"))


def test_an_open_contour_in_several_passes():
    text = mill("start x = 0, y = 0; line x = 30, y = p, fillet = 8; line x = 60, y = 0",
                "cutter = 10, side = right, stepdown = 2", "param p = 10 in 5..15")
    assert list(passes(build(text, "hnc"), "hnc")) == [-2, -4]


def test_corners_within_a_curve_may_flatten_out():
    program = build(mill("curve t in -20..20, x = t, y = -p*abs(t)", head="param p = 0.5 in 0..1"),
                    "hnc")
    way = turned(45)
    assert_path(edit_parameter(program, "p", 1), "hnc",
                chain(-20 - 20j + 5j * way, arc(0, 5, 135, 45), 20 - 20j + 5j / way))


def test_arcs_do_not_bulge_where_a_curve_is_straight():
    text = mill("curve t in 0..60, x = t, y = max(0, sin(t*500/60))", "fit = arcs")
    plunge, *moves = passes(build(text, "fanuc", "--flat"), "fanuc")[-4]
    t = np.linspace(0, 60, 2001)
    expected = chain(t + 1j * np.maximum(0, np.sin(np.radians(t * 500 / 60))))
    assert deviation(polyline(place(plunge), moves) * [1, 1, 0], expected) <= 0.005


def test_a_branch_that_one_sample_takes_still_follows_its_parameter():
    cut = mill("start x = 0, y = 0; line x = p, fillet = 8; line y = 30")
    program = build(f"param p = 50 in 40..100\nif p > 99 {{{cut}}}", "fanuc")
    assert_path(edit_parameter(program, "p", 99.3), "fanuc",
                chain(5j, arc(91.3 + 8j, 3, -90, 0), 94.3 + 30j))


def test_a_path_goes_on_after_a_fillet_that_takes_its_whole_first_line():
    program = build("""path feed = 100 {
          start x = 0, y = 1, z = 0
          line y = 0
          for i in 1..20 { line x = i }
          line y = 10
          line x = 10
          line y = 1
          line x = 0, fillet = 1
          rapid z = 5
          for i in 1..100 { line x = 40 + i }
        }""", "fanuc", "--flat")
    assert re.findall(r"X(\d+)\.", program)[-100:] == [str(40 + i) for i in range(1, 101)]
