"""turn, rough, groove and thread, judged by a stock model and contours that are worked out here."""

import re

import numpy as np
import pytest

from harness import CONTROLS, SAMPLES, build, moves_before_stop, partc, refusal, run
from lathe_model import Stock, arc, chain, curve, distances, points_of
from measure import edit_parameter
from rs274 import assert_same_moves, needs_rs274

ROUGH_FEED = 200


def ellipse(a=25, b=15):
    return chain(curve(lambda t: (a * np.cos(t) - a, b * np.sin(t)), 0, np.pi / 2), (-a, 16))


def wave(depth=2):
    return chain(curve(lambda r: (-r * r / 9, r), 0, 12),
                 curve(lambda t: (-20 - np.degrees(t) / 18, 12 + depth * np.sin(t)), 0, 4 * np.pi,
                       600),
                 arc((-64, 13), 1, -90, -180), (-65, 16))


class Case:
    """A part with one parameter p, and the contour that it stands for."""

    def __init__(self, body, contour, span, settings="", stock=32, face=0, **tool):
        self.contour, self.span, self.stock, self.face, self.tool = contour, span, stock, face, tool
        self.text = f"""param p = {span[1]} in {span[0]}..{span[2]}
            turn tool = 1, rpm = 800, feed = 100{settings} {{
              rough stock = {stock}, face = {face}, depth = 1.5, allowance = 0.3,
                    feed = {ROUGH_FEED}
              {body.replace(';', chr(10))}
            }}"""


STEPS = ("start z = 0, r = 0; line r = 5; line z = -2, r = 7; line z = -p; "
         "arc z = -p - 3, r = 10, radius = 3, turn = cw; line z = -30, r = 12; "
         "arc z = -32, r = 14, radius = 2, turn = ccw; line z = -40; line d = 32")
CASES = {
    "steps": Case(STEPS, lambda p: chain((0, 0), (0, 5), (-2, 7), arc((-p, 10), 3, -90, -180),
                                         arc((-32, 12), 2, 0, 90), (-40, 14), (-40, 16)),
                  (8, 15, 20), face=1),
    "ends in the stock": Case("start z = 0, r = p; line z = -20, r = 12",
                              lambda p: chain((0, p), (-20, 12), (-20, 16)), (4, 8, 12)),
    "square recess": Case(
        "start z = 0, r = 12; line z = -5; line r = p; line z = -15; line r = 13; line z = -20; "
        "line z = -25, r = 9; line z = -30, r = 16",
        lambda p: chain((0, 12), (-5, 12), (-5, p), (-15, p), (-15, 13), (-20, 13), (-25, 9),
                        (-30, 16)), (5, 7, 11)),
    "mid bar": Case("start z = -10, r = 16; line z = -20, r = p; line z = -30; line r = 16",
                    lambda p: chain((-10, 16), (-20, p), (-30, p), (-30, 16)), (8, 10, 14)),
    "egg": Case("curve t in 0..150, z = p*cos(t) - p, r = 14*sin(t); line z = -45; line d = 32",
                lambda p: chain(curve(lambda t: (p * np.cos(t) - p, 14 * np.sin(t)), 0,
                                      np.radians(150)), (-45, 7), (-45, 16)), (12, 18, 20)),
    "written backward": Case("start z = -20, d = 32; line r = p; line z = -3; line z = 0, r = 4",
                             lambda p: chain((0, 4), (-3, p), (-20, p), (-20, 16)), (5, 9, 12)),
    "nose": Case("start z = 0, r = 0; curve t in 0..90, z = p*cos(t) - p, r = 12*sin(t); "
                 "line z = -30, fillet = 1; line d = 32",
                 lambda p: chain(curve(lambda t: (p * np.cos(t) - p, 12 * np.sin(t)), 0, np.pi / 2),
                                 arc((-29, 13), 1, -90, -180), (-30, 16)),
                 (10, 20, 25), ", nose = 0.8", nose=0.8),
    "nose's centre": Case(
        "start z = 0, r = 12; line z = -p; arc z = -p - 12, radius = 10, turn = cw; "
        "line z = -30, fillet = 1; line d = 32",
        lambda p: chain((0, 12), arc((-p - 6, 20), 10, -53.130102, -126.869898),
                        arc((-29, 13), 1, -90, -180), (-30, 16)),
        (3, 5, 10), ", nose = 0.4, tip = 0", nose=0.4, centre=(0, 0)),
    "kink within a curve": Case(
        "curve u in 0..30, z = -u, r = 8 + p/10*abs(u - 12); line d = 32",
        lambda p: chain((0, 8 + 1.2 * p), (-12, 8), (-30, 8 + 1.8 * p), (-30, 16)), (2, 3, 4)),
    "bore": Case("start z = 0, r = p; line z = -10, r = 12; line z = -20, fillet = 1; line d = 12",
                 lambda p: chain((0, p), (-10, 12), arc((-19, 11), 1, 90, 180), (-20, 6)),
                 (12, 15, 18), ", side = inner, nose = 0.4", stock=12, inner=True, nose=0.4),
    "chambered bore": Case(
        "curve t in 0..180, z = -t/6, r = 10 + p*sin(t); line d = 12",
        lambda p: chain(curve(lambda t: (-np.degrees(t) / 6, 10 + p * np.sin(t)), 0, np.pi),
                        (-30, 6)), (1, 3, 5), ", side = inner", stock=12, inner=True),
}


def follow(moves, stock, contour, depth, allowance, is_roughing, tolerance=0.005):
    """Runs the moves through the model, and checks all that roughing and finishing promise."""
    roughing, finishing = [], []
    for last, move in zip(moves, moves[1:]):
        if move.kind == "rapid":
            stock.rapid(last, move)
        elif is_roughing(move):
            assert stock.cut(last, move) <= depth + 0.03, move
            roughing.append(stock.centres(last, move, 0.5) * [1, stock.sign])
        else:
            if not finishing:
                left = stock.thickness(contour)
                assert left.max() <= 1.45 * allowance + 0.1
            finishing.append(stock.centres(last, move, 0.2) * [1, stock.sign])
            stock.cut(last, move)
    assert distances(np.vstack(roughing), contour).min() > stock.nose + 0.9 * allowance
    assert stock.thickness(contour).max() < tolerance + 0.004
    assert distances(np.vstack(finishing), contour).min() > stock.nose - tolerance


def judge(case, program, dialect, p):
    moves = run(program, "-f", dialect, "--lathe")
    follow(moves, Stock(case.stock, case.face, **case.tool), case.contour(p), 1.5, 0.3,
           lambda move: move.feed == ROUGH_FEED)


@pytest.mark.parametrize("name", CASES)
def test_roughing_follows_an_edited_parameter(name):
    case = CASES[name]
    dialect = CONTROLS[list(CASES).index(name) % len(CONTROLS)]
    program = build(case.text, dialect)
    for p in case.span[::2]:
        judge(case, edit_parameter(program, "p", p), dialect, p)


@pytest.mark.parametrize("name", CASES)
def test_flat_roughing(name):
    case = CASES[name]
    judge(case, build(case.text, "fanuc", "--flat"), "fanuc", case.span[1])


def lathe_moves(program, dialect):
    return run(program, "-f", dialect, "--lathe")


def with_rough_feed(sample):
    """The sample, with roughing that can be told from finishing."""
    text = (SAMPLES / sample).read_text().replace("feed_rev = 0.1", "feed = 100")
    return text.replace("  rough ", f"  rough feed = {ROUGH_FEED}, ")


@pytest.mark.parametrize("dialect", ["hnc", "hnc21", "siemens810m"])
def test_the_ellipse_is_roughed_for_any_length(dialect):
    program = build(with_rough_feed("ellipse-nose.part"), dialect)
    assert ("G71 U" in program) == (dialect == "hnc")
    for a in (10, 40):
        follow(lathe_moves(edit_parameter(program, "a", a), dialect), Stock(32), ellipse(a), 1,
               0.25,
               lambda move: move.feed == ROUGH_FEED)


@pytest.mark.parametrize("dialect", CONTROLS)
def test_wave_roller_follows_an_edit(dialect):
    program = build(with_rough_feed("wave-roller.part"), dialect)
    assert "G71 U" not in program
    depth = 0.6 + 0.47 * CONTROLS.index(dialect)
    follow(lathe_moves(edit_parameter(program, "depth", depth), dialect), Stock(32), wave(depth),
           1.5,
           0.2, lambda move: move.feed == ROUGH_FEED)


@pytest.mark.parametrize("dialect", CONTROLS)
@pytest.mark.parametrize("name", ["shaft", "piston-skirt", "reflector-mould"])
def test_samples_build(name, dialect):
    assert lathe_moves(build(SAMPLES / f"{name}.part", dialect), dialect)


@needs_rs274
@pytest.mark.parametrize("name", ["wave-roller", "shaft"])
def test_linuxcnc_makes_the_same_moves(name):
    assert_same_moves(build(SAMPLES / f"{name}.part", "linuxcnc"), "--lathe")


@pytest.mark.parametrize("dialect", CONTROLS)
def test_surface_speed_is_capped(dialect):
    program = build("turn speed = 157.0796, rpm = 2000, feed_rev = 0.1 {\n"
                    "start z = 0, d = 4\nline z = -9\nline d = 50\nline z = -20 }", dialect)
    feeds = {move.z: move.feed for move in lathe_moves(program, dialect) if move.kind == "line"}
    assert feeds[0] == pytest.approx(200) and feeds[-20] == pytest.approx(100, abs=0.1)


@pytest.mark.parametrize("dialect", CONTROLS)
def test_a_groove_is_cleared_from_wall_to_wall(dialect):
    program = build("param w = 5 in 3..12\ngroove rpm = 500, feed_rev = 0.05, z = -10, width = w, "
                    "blade = 3, stock = 30, d = 23, peck = 1.5, dwell = 0.25", dialect)
    for width in (3, 10.4):
        moves = lathe_moves(edit_parameter(program, "w", width), dialect)
        bottoms = [move.z for move in moves if move.kind == "line" and move.x == 11.5]
        assert bottoms[0] == -13 and bottoms[-1] == pytest.approx(-10 - width)
        assert all(0 < -step <= 2.4 for step in np.diff(bottoms))
        assert [move.x for move in moves if move.kind == "line"] == [13.5, 12, 11.5] * len(bottoms)
        assert [move.feed for move in moves if move.kind == "dwell"] == [0.25] * len(bottoms)
        assert all(a.z == b.z or min(a.x, b.x) > 15 for a, b in zip(moves, moves[1:]))


@pytest.mark.parametrize("dialect", CONTROLS)
@pytest.mark.parametrize("side, crest, root", [("outer", 10, 9), ("inner", 9, 10)])
def test_thread_passes_take_equal_areas(dialect, side, crest, root):
    moves = lathe_moves(build(f"thread rpm = 400, z = 0..-20, d = 20, pitch = 1.5, depth = 1, "
                              f"passes = 4, starts = 2, side = {side}", dialect), dialect)
    passes = [(last, move) for last, move in zip(moves, moves[1:]) if move.kind == "thread"]
    radii = np.repeat(crest + (root - crest) * np.sqrt([0.25, 0.5, 0.75, 1]), 2)
    assert [move.x for _, move in passes] == pytest.approx(radii, abs=0.001)
    assert [last.z for last, _ in passes] == [6, 7.5] * 4
    assert {(move.z, move.feed) for _, move in passes} == {(-20, 400 * 3)}


def turn(body, settings=""):
    return f"turn rpm = 500, feed = 100{settings} {{\n" + body.replace(";", "\n") + "\n}\n"


SHOULDER = turn("rough stock = 40; start z = 0, d = 20; line z = -20; line d = 40")


@pytest.mark.parametrize("text, words", [
    (turn("start z = 0, d = 20; line z = -9, fillet = 0.5; line d = 30", ", nose = 0.8"),
     "the largest nose that fits is 0.5"),
    (turn("start z = 0, r = 10; line z = -5, r = 5; line z = -9", ", back_angle = 32"),
     "falls at 45.0 degrees"),
    (turn("rough stock = 30; start z = 0, r = 5; line z = -9; line z = -7, r = 9; line z = -20"),
     "turns back along Z"),
    (SHOULDER + "thread rpm = 400, z = 0..-22, d = 20, pitch = 1.5", "short of the shoulder"),
    (SHOULDER + "groove rpm = 400, feed = 20, z = -25, blade = 3, stock = 20, d = 0",
     "a rapid goes through the stock"),
    ("drill rpm = 500, feed = 50, bottom = -10\n"
     + turn("rough stock = 12; start z = 0, d = 20; line z = -20; line d = 12", ", side = inner"),
     "drilled deep enough"),
    (turn("rough stock = 30; start z = 0, d = 20; line z = -9; line d = 0"),
     "cut it with 'groove'"),
    ("groove feed = 20, z = -5, width = 2, blade = 3, stock = 20, d = 10", "wider than the groove"),
])
def test_refusals(text, words):
    assert words in refusal(text)


def test_a_drill_leaves_the_axis_before_the_next_tool_comes():
    text = (turn("rough stock = 30; start z = 0, d = 20; line z = -9; line d = 30")
            + "\ndrill tool = 2, rpm = 500, feed = 50, bottom = -5, safe = 20")
    program = build(text, "hnc")
    assert re.search(r"Z20\nG28 U0.*\nG28 W0", program)
    program = build(text, "siemens810m")
    places = [(move.x, move.z) for move in lathe_moves(program, "siemens810m")]
    assert places[-2:] == [(0, 20), (15 + 20, 20)]


def test_an_edit_that_makes_a_hollow_stops_the_program():
    program = build("param p = 24\n" + turn("rough stock = 40; start z = 0, d = 20; line z = -9; "
                                            "line z = -20, d = p; line d = 40"), "hnc")
    for diameter, cuts in (22, True), (12, False):
        moves = moves_before_stop(edit_parameter(program, "p", diameter), "-f", "hnc", "--lathe")
        assert any(move.kind == "line" for move in moves) == cuts


def test_fanuc_roughs_and_finishes_a_plain_contour_with_its_cycles():
    program = build(turn(f"rough stock = 32, depth = 1.5, allowance = 0.3, feed = {ROUGH_FEED}; "
                         + STEPS.replace("p", "15")), "fanuc")
    assert "G71 P" in program and "G70 P" in program
    follow(lathe_moves(program, "fanuc"), Stock(32), CASES["steps"].contour(15), 1.5, 0.3,
           lambda move: move.feed == ROUGH_FEED)


@pytest.mark.parametrize("body, contour", [
    ("start z = 0, r = 12; line z = -20", chain((0, 12), (-20, 12), (-20, 16))),
    ("start z = 0, r = 12; line z = -20, r = 6; line r = 16", chain((0, 12), (-20, 6), (-20, 16))),
    ("start z = -8, r = 12; line z = -20", chain((-8, 16), (-8, 12), (-20, 12), (-20, 16))),
], ids=["end in the stock", "fall from the face", "recess"])
def test_a_nose_keeps_off_what_the_ends_imply(body, contour):
    moves = lathe_moves(build(turn("rough stock = 32; " + body, ", nose = 0.8, tip = 0"), "hnc21"),
                        "hnc21")
    cuts = [points_of(*pair, 0.05) for pair in zip(moves, moves[1:]) if pair[1].kind != "rapid"]
    assert distances(np.vstack(cuts), contour).min() == pytest.approx(0.8, abs=0.002)


def test_a_thread_in_the_air_draws_a_warning():
    bore = turn("rough stock = 16; start z = 0, d = 22.4; line z = -25; line d = 16",
                ", side = inner")
    for d, warns in [(24, False), (22.4, True)]:
        text = bore + f"thread side = inner, rpm = 400, z = 0..-20, d = {d}, pitch = 1.5"
        assert ("cuts little" in partc("build", "-", "-d", "hnc", text=text).err) == warns


def test_a_thread_may_be_written_with_its_run_in():
    text = (turn("start z = 0, d = 0; line d = 20; line z = -25")
            + "thread rpm = 400, z = 3..-20, d = 20, pitch = 1.5")
    moves = lathe_moves(build(text, "hnc"), "hnc")
    assert {move.z for move in moves if move.kind == "thread"} == {-20}


@needs_rs274
def test_the_spindle_turns_again_after_linuxcnc_changes_a_tool():
    """rs274 refuses a thread while the spindle stands."""
    first = "groove tool = 1, rpm = 500, feed = 20, z = -20, blade = 3, stock = 20, d = 17\n"
    for rpm in ("rpm = 500, ", ""):
        text = f"{first}thread tool = 2, {rpm}z = 0..-21, d = 20, pitch = 1.5"
        assert_same_moves(build(text, "linuxcnc"), "--lathe")
    translated = partc("post", "-", "-f", "fanuc", "--lathe", "-d", "linuxcnc",
                       text=build(text, "fanuc", "--flat")).out
    assert_same_moves(translated, "--lathe")
