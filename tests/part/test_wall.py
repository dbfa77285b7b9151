"""`wall`: the written moves are held against a wall that is worked out again here."""

import re

import numpy as np
import pytest

from harness import SAMPLES, build, partc, refusal, report, run
from tables import joints, machine_file, on_part, subdivide

SAMPLE = SAMPLES / "s-wall.part"
BOTTOM, TOP = (np.loadtxt(SAMPLES / f"s-wall-{rail}.csv", delimiter=",", skiprows=1)
               for rail in ("bottom", "top"))
BLADE = (np.array([[0, 0, 0], [20, 12, 1], [45, 14, 3], [70, 2, 4]]),
         np.array([[2, -6, 30], [22, 11, 31], [44, 19, 33], [68, 10, 34]]))


def part(bottom=BOTTOM, top=TOP, degree=3, **changes):
    settings = {"tool": 5, "rpm": 8000, "feed": 1000, "cutter": 20, "tolerance": 0.01, **changes}
    rails = "".join(
        f"rail degree = {degree} {{\n"
        + "".join(f"point x = {x}, y = {y}, z = {z}\n" for x, y, z in points) + "}\n"
        for points in (bottom, top))
    return f"wall {', '.join(f'{k} = {v}' for k, v in settings.items())} {{\n{rails}}}\n"


def spline(points, u, degree=3):
    """By the recursion of Cox and de Boor."""
    inner = np.linspace(0, 1, len(points) - degree + 1)
    knots = np.concatenate([[0] * degree, inner, [1] * degree])
    u = np.minimum(u, 1 - 1e-12)[:, None]
    basis = ((knots[:-1] <= u) & (u < knots[1:])).astype(float)
    for level in range(1, degree + 1):
        widths = knots[level:] - knots[:-level]
        rise = (u - knots[:-level]) / np.where(widths > 0, widths, 1) * basis
        basis = rise[:, :-1] + basis[:, 1:] - rise[:, 1:]
    return basis @ points


def wall_points(bottom, top, pairing="parameter"):
    def rail(points):
        u = np.linspace(0, 1, 97)
        if pairing == "length":
            fine = np.linspace(0, 1, 20001)
            steps = np.linalg.norm(np.diff(spline(points, fine), axis=0), axis=1)
            u = np.interp(u * steps.sum(), np.concatenate([[0], np.cumsum(steps)]), fine)
        return spline(points, u)

    low, high = rail(bottom), rail(top)
    return np.concatenate([low + v * (high - low) for v in (0, 0.25, 0.5, 0.75, 1)])


def errors(points, tips, axes, radius=10):
    """From each point to the nearest of many cutters; negative inside."""
    along = points @ axes.T - np.sum(tips * axes, axis=1)
    square = np.sum(points**2, axis=1)[:, None] - 2 * points @ tips.T + np.sum(tips**2, axis=1)
    return np.sqrt((square - along**2).min(axis=1)) - radius


def apt_cut(text):
    """Tips and axes along the cuts of an APT file, and between them."""
    records = re.findall(r"^(RAPID\s+)?GOTO */(.*)", text, re.M)
    rows = np.array([[float(word) for word in words.split(",")]
                     for rapid, words in records if not rapid])
    rows = subdivide(rows, 10)
    return rows[:, :3], rows[:, 3:] / np.linalg.norm(rows[:, 3:], axis=1)[:, None]


def lowest_rim(tips, axes, radius=10):
    return tips[:, 2] - radius * np.hypot(axes[:, 0], axes[:, 1])


@pytest.mark.parametrize("pairing, twist, reversals, overcut",
                         [("parameter", 7.979, 3, 0.103), ("length", 9.104, 1, 0.120)])
def test_reference_twist_and_offset_overcut(pairing, twist, reversals, overcut):
    [figures] = report(part(pairing=pairing, position="offset", tolerance=0.001), "apt")
    assert figures["max_twist"] == pytest.approx(twist, abs=0.001)
    assert figures["twist_reversals"] == reversals
    assert figures["max_overcut"] == pytest.approx(overcut, abs=0.001)
    assert 0 < figures["mean_overcut"] < overcut / 2


def test_sample_stays_within_four_microns_and_off_the_floor():
    tips, axes = apt_cut(build(SAMPLE, "apt"))
    assert np.abs(errors(wall_points(BOTTOM, TOP), tips, axes)).max() < 0.004
    assert -0.002 < lowest_rim(tips, axes).min() < 0.002
    assert "stand-in" in SAMPLE.read_text()


@pytest.mark.parametrize("rails, settings", [
    ((BOTTOM, TOP), {"pairing": "length", "side": "right"}),
    (BLADE, {"cutter": 12}),
    (BLADE, {"cutter": 12, "side": "right", "pairing": "length", "floor": "no"}),
])
def test_best_position_holds_on_other_walls(rails, settings):
    tips, axes = apt_cut(build(part(*rails, tolerance=0.002, **settings), "apt"))
    points = wall_points(*rails, settings.get("pairing"))
    assert np.abs(errors(points, tips, axes, settings.get("cutter", 20) / 2)).max() < 0.004
    heading, aside = rails[0][1] - rails[0][0], tips[0] - rails[0][0]
    assert (np.cross(heading, aside)[2] > 0) == (settings.get("side") != "right")


def test_quickly_changing_twist_leaves_more_and_is_reported():
    bottom = np.linspace([0, 0, 0], [60, 0, 4.8], 10)
    top = np.array([[-1.8, 2.2, 15], [13.2, -2.8, 16.2], [28.2, -3.5, 17.4], [43.2, 1.2, 18.6],
                    [58.2, 4, 19.8]])
    text = part(bottom, top, cutter=16, side="right", tolerance=0.002)
    measured = errors(wall_points(bottom, top), *apt_cut(build(text, "apt")), 8)
    [figures] = report(text, "apt")
    assert 0.004 < measured.max() < 0.006
    assert figures["max_undercut"] == pytest.approx(measured.max(), abs=0.0005)


def test_reported_errors_are_those_of_the_moves():
    text = part(*BLADE, cutter=12, position="offset", tolerance=0.03)
    measured = errors(wall_points(*BLADE), *apt_cut(build(text, "apt")), 6)
    [figures] = report(text, "apt")
    assert figures["max_overcut"] == pytest.approx(-measured.min(), abs=0.002)
    assert figures["max_undercut"] == pytest.approx(measured.max(), abs=0.002)


@pytest.mark.parametrize("dialect, kind, rtcp, code", [
    ("fanuc", "ac", "yes", "G43.4"),
    ("linuxcnc", "ac", "no", "G93"),
    pytest.param("hnc", "bc", "yes", "G43.4", marks=pytest.mark.heavy),
    pytest.param("siemens810", "bc", "no", "G93", marks=pytest.mark.heavy),
])
def test_sample_on_each_kind_of_machine(tmp_path, dialect, kind, rtcp, code):
    program = build(SAMPLE, dialect, "-m", machine_file(tmp_path, kind, rtcp))
    assert code in program
    moves = run(program, "-f", dialect)
    rows = joints(move for move in moves if move.kind == "line")
    tips, axes = on_part(subdivide(rows, 5), rtcp == "yes")
    assert np.abs(errors(wall_points(BOTTOM, TOP), tips, axes)).max() < 0.004
    assert lowest_rim(tips, axes).min() > -0.002
    assert np.abs(np.diff(rows[:, 3:], axis=0)).max() < 3
    assert np.all(rows[:, 3] + rows[:, 4] > 2)
    assert (moves[-1].a, moves[-1].b, moves[-1].c) == (0, 0, 0)


def test_siemens_takes_vectors_and_needs_no_machine():
    result = partc("build", SAMPLE, "-d", "siemens810")
    assert "warning" not in result.err
    assert re.search(r"TRAORI.*A3=.*B3=.*C3=.*TRAFOOF", result.out, re.S)


def test_table_that_is_not_described_is_assumed_aloud():
    result = partc("build", "-", "-d", "fanuc", text=part(*BLADE, cutter=12))
    assert "rotary axes are not known" in result.err
    assert "ASSUMES AN AC TABLE" in result.out.upper()


def test_inverse_time_keeps_the_feed_at_the_tip(tmp_path):
    program = build(part(*BLADE, cutter=12), "linuxcnc", "-m", machine_file(tmp_path))
    cut = program[program.index("G93"):].split("G94")[0]
    rates = np.array([float(rate) for rate in re.findall(r"F([\d.]+)", cut)])
    rows = joints(move for move in run(program) if move.kind == "line")
    lengths = np.linalg.norm(np.diff(on_part(rows)[0], axis=0), axis=1)
    feeds = rates * lengths[-len(rates):]
    capped = rates >= 9999  # the largest F word, reached where the table swings round
    assert feeds[~capped] == pytest.approx(1000, rel=0.01) and feeds.max() < 1010
    assert (~capped).sum() > 50


def test_table_changes_its_speed_gently():
    program = build(SAMPLE, "linuxcnc", "-m", SAMPLES / "trunnion.machine")
    turn, rate = np.array(re.findall(r"C(\S+) F(\S+)", program), float).T
    speeds = np.diff(turn) * rate[1:]
    assert np.abs(np.diff(speeds)).max() < 0.15 * np.abs(speeds).max()


def test_floor_that_climbs_round_a_bend_leaves_the_tolerance_alone():
    def rail(radius, count, height):
        share = np.linspace(0, 1, count)
        return np.column_stack([radius * np.cos(2.5 * share), radius * np.sin(2.5 * share),
                                height + 20 * share])

    text = part(rail(60, 6, 0), rail(63, 7, 15), side="right", tolerance=0.002)
    assert report(text, "apt")[0]["max_error"] <= 0.0015


def test_wall_that_leans_both_ways_is_cut_without_spinning_the_table(tmp_path):
    text = part([[0, 0, 0], [80, 0, 0]], [[0, -3, 30], [80, 3, 30]], degree=1, position="offset")
    moves = run(build(text, "linuxcnc", "-m", machine_file(tmp_path)))
    rows = joints(move for move in moves if move.kind == "line")
    assert np.ptp(rows[:, 5]) == 0
    assert rows[[0, -1], 3] == pytest.approx(np.degrees(np.arctan([0.1, -0.1])), abs=0.2)


@pytest.mark.parametrize("miss", [0.003, 0.3])
def test_axis_that_just_misses_the_vertical_turns_the_table_in_small_steps(tmp_path, miss):
    text = part([[0, 0, 0], [80, 0, 0]], [[miss, -3, 30], [80 + miss, 3, 30]], degree=1,
                position="offset", tolerance=0.005)
    moves = run(build(text, "fanuc", "-m", machine_file(tmp_path, rtcp="yes")))
    assert np.abs(np.diff([move.c for move in moves if move.kind == "line"])).max() < 10


def test_upright_wall_leaves_the_table_level(tmp_path):
    text = part(BOTTOM, BOTTOM + [0, 0, 20])
    assert not joints(run(build(text, "fanuc", "-m", machine_file(tmp_path))))[:, 3:].any()


def test_later_operations_run_on_a_level_table(tmp_path):
    text = part(*BLADE, cutter=12) + "drill bottom = -5, feed = 90 { hole x = 7, y = 50 }\n"
    moves = run(build(text, "fanuc", "-m", machine_file(tmp_path, rtcp="yes")))
    hole = [move for move in moves if move.kind == "line"][-1]
    assert list(joints([hole])[0]) == [7, 50, -5, 0, 0, 0]


def test_travel_of_the_table(tmp_path):
    def machine(limits):
        return "-m", machine_file(tmp_path, more=limits)

    moves = run(build(part(), "linuxcnc", *machine("axis name = a, min = -100, max = 0")))
    assert max(move.a for move in moves) == 0
    assert "travel" in refusal(part(), "linuxcnc", *machine("axis name = a, min = -9, max = 9"))
    assert "travel" in refusal(part(), "linuxcnc", *machine("axis name = c, min = -90, max = 90"))
    assert "travel" in refusal(part(), "linuxcnc", *machine("axis name = y, min = -50, max = 50"))


HAIRPIN = np.array([[0, 8, 0], [30, 8, 0], [50, 8, 0], [70, 40, 0], [120, 30, 0], [120, -30, 0],
                    [70, -40, 0], [50, -8, 0], [30, -8, 0], [0, -8, 0]])
ELBOW = np.array([[0, 0, 0], [50, 0, 0], [50, -50, 0]])


@pytest.mark.parametrize("text, words", [
    (part(top=TOP - np.outer(np.linspace(0, 60, 12), [0, 0, 1])), "rails cross"),
    (part(top=TOP[::-1]), "same direction"),
    (part(TOP, BOTTOM), "bottom rail first"),
    (part(BOTTOM[:3], TOP), "too few points"),
    (part(cutter=120), "too large for the hollow"),
    (part(HAIRPIN, HAIRPIN + [0, 0, 20], side="right"), "does not fit"),
    (part(ELBOW, ELBOW + [0, 0, 20], degree=1), "corner"),
    (part([[1, 1, 0]] * 4, BLADE[1]), "0 mm long"),
    (part(degree=9), "from 1 to 7"),
    ("wall cutter = 10, feed = 100\n", "two rails"),
], ids=lambda value: value if len(value) < 30 else "")
def test_impossible_walls_are_refused(text, words):
    assert words in refusal(text, "apt")


def test_control_without_five_axis_codes_is_refused():
    assert "neither tool tip control nor inverse-time" in refusal(part(*BLADE), "siemens810m")
