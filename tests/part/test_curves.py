"""Any curve, on any control: the tolerance holds both ways, in few moves."""

import functools
import random

import numpy as np
import pytest

from harness import CONTROLS, build, refusal, run
from measure import deviation, edit_parameter, fewest_chords, place, polyline, rounded

TOLERANCE = 0.005
WORDS = {
    "sin": lambda t: np.sin(np.radians(t)), "cos": lambda t: np.cos(np.radians(t)),
    "sqrt": lambda x: np.sqrt(np.maximum(x, 0)), "exp": np.exp, "ln": np.log, "abs": np.abs,
    "pi": np.pi, "min": np.minimum, "max": np.maximum,
    "atan": lambda x: np.degrees(np.arctan(x)),
}

# Each has a parameter `a`, from 8 to 12.
CURVES = {
    "parabola": (0, 16, "t", "sqrt(a*t)"),
    "hyperbola": (-12, 12, "t", "a*sqrt(1 + t^2/25)"),
    "sine": (0, 720, "t/18", "a/5*sin(t)"),
    "cycloid": (0, 720, "a/2*(t*pi/180 - sin(t))", "a/2*(1 - cos(t))"),
    "involute": (0, 100, "a*(cos(t) + t*pi/180*sin(t))", "a*(sin(t) - t*pi/180*cos(t))"),
    "spiral": (0, 900, "(1 + a*t/900)*cos(t)", "(1 + a*t/900)*sin(t)"),
    "superellipse": (0, 90, "2*a*abs(cos(t))^0.5", "a*abs(sin(t))^0.5"),
    "cam_law": (0, 1, "40*t", "a*(10*t^3 - 15*t^4 + 6*t^5)"),
    "vertical_end": (0, 20, "t", "a*sqrt(1 - t^2/400)"),
    "reversed": (90, 0, "2*a*cos(t)", "a*sin(t)"),
    "closed": (0, 360, "(a + sin(3*t))*cos(t)", "(a + sin(3*t))*sin(t)"),
    "zero_speed": (-1, 1, "20*t^3", "a*t^6"),
    "bump": (0, 100, "t", "a/10*exp(-((t - 37.3)/0.2)^2)"),
    "corner": (-10, 10, "t", "abs(t - 3)*a/20 + t^2/50"),
    "dwell": (0, 90, "t", "a*(1 - cos(6*min(max(t - 30, 0), 30)))/2"),
    "space": (0, 540, "a*cos(t)", "6*sin(t)", "-t/90 + sin(2*t)"),
}
MOVING_FEATURES = {
    "moving_bump": (0, 40, "t", "exp(-((t - 2*a)/0.3)^2)"),
    "moving_corner": (0, 20, "t", "abs(t - a)/2 + t^2/100"),
}
ALL_CURVES = {**CURVES, **MOVING_FEATURES}


def part_of(curve, fit="lines", tolerance=TOLERANCE):
    first, last, *formulas = curve
    point = ", ".join(f"{axis} = {formula}" for axis, formula in zip("xyz", formulas))
    return (f"param a = 10 in 8..12\n"
            f"path rpm = 1000, feed = 100, tolerance = {tolerance}, fit = {fit} {{\n"
            f"  curve t in {first}..{last}, {point}\n}}\n")


@functools.lru_cache(maxsize=None)
def exact(curve, a):
    """Dense where the curve is quick, by halving the long steps."""
    first, last, *formulas = curve

    def points(t):
        values = [eval(f.replace("^", "**"), {**WORDS, "a": a, "t": t}) + 0 * t for f in formulas]
        return np.stack(values + [0 * t] * (3 - len(values)), axis=1)

    t = np.linspace(first, last, 1441)
    for _ in range(45):
        long = np.linalg.norm(np.diff(points(t), axis=0), axis=1) > 0.012
        t = np.insert(t, np.flatnonzero(long) + 1, ((t[1:] + t[:-1]) / 2)[long])
    return points(t)


def cut(program, dialect, curve):
    """The moves from the curve's start to its end."""
    moves = rounded(run(program, "-f", dialect, "--mill"), 1e-4 if dialect == "linuxcnc" else 1e-3)
    last = max(i for i, move in enumerate(moves) if move.kind != "rapid")
    first = next(i for i, move in enumerate(moves)
                 if np.linalg.norm(place(move) - curve[0]) < 0.001 and moves[i + 1].kind != "rapid")
    return place(moves[first]), moves[first + 1:last + 1]


def judge(program, dialect, curve, tolerance=TOLERANCE):
    start, moves = cut(program, dialect, curve)
    assert deviation(polyline(start, moves), curve) <= tolerance
    assert np.abs(place(moves[-1]) - curve[-1]).max() <= 0.000501
    return moves


@functools.lru_cache(maxsize=None)
def fewest(curve):
    return fewest_chords(exact(curve, 10), TOLERANCE)


@pytest.mark.parametrize("dialect", CONTROLS)
@pytest.mark.parametrize("name", CURVES)
def test_macro_holds_the_tolerance_in_few_moves(name, dialect):
    curve = CURVES[name]
    program = build(part_of(curve), dialect)
    a = 10 if CONTROLS.index(dialect) % 2 else 8.3 + 0.7 * CONTROLS.index(dialect)
    moves = judge(edit_parameter(program, "a", a), dialect, exact(curve, a))
    assert a != 10 or len(moves) <= 1.3 * fewest(curve) + 3


@pytest.mark.parametrize("name", ALL_CURVES)
def test_flat_takes_at_most_three_moves_more_than_the_fewest(name):
    curve = ALL_CURVES[name]
    moves = judge(build(part_of(curve), "fanuc", "--flat"), "fanuc", exact(curve, 10))
    assert len(moves) <= fewest(curve) + 3


@pytest.mark.parametrize("flags", [(), ("--flat",)], ids=["macro", "flat"])
@pytest.mark.parametrize("name", [name for name in CURVES if name not in ("space", "bump")])
def test_arcs_take_half_the_moves(name, flags):
    curve = CURVES[name]
    dialect = CONTROLS[list(CURVES).index(name) % len(CONTROLS)]
    moves = judge(build(part_of(curve, "arcs"), dialect, *flags), dialect, exact(curve, 10))
    assert any(move.kind in ("cw", "ccw") for move in moves)
    assert len(moves) <= fewest(curve) / 2 + 3


@pytest.mark.parametrize("flags", [(), ("--flat",)], ids=["macro", "flat"])
def test_arcs_meet_within_half_a_degree(flags):
    curve = CURVES["sine"]
    start, moves = cut(build(part_of(curve, "arcs"), "linuxcnc", *flags), "linuxcnc",
                       exact(curve, 10))
    ends = [complex(*start[:2])] + [complex(move.x, move.y) for move in moves]
    headings = np.array([
        [last - first] * 2 if move.kind == "line" else
        [(end - complex(move.cx, move.cy)) * (1j if move.kind == "ccw" else -1j)
         for end in (first, last)]
        for move, first, last in zip(moves, ends, ends[1:])])
    assert np.abs(np.angle(headings[1:, 0] / headings[:-1, 1], deg=True)).max() <= 0.5


def test_an_arc_does_not_bulge_over_a_straight_stretch():
    curve = (0, 1, "40*t", "a/10*max(0, sin(500*t))")
    judge(build(part_of(curve, "arcs", 0.002), "fanuc", "--flat"), "fanuc", exact(curve, 10), 0.002)


@pytest.mark.parametrize("name", MOVING_FEATURES)
def test_a_feature_that_moves_with_a_parameter_is_found_again(name):
    curve = MOVING_FEATURES[name]
    program = build(part_of(curve), "siemens810")
    for a in (8.11, 9.37, 10.73, 11.9):
        judge(edit_parameter(program, "a", a), "siemens810", exact(curve, a))


def random_curve(chance):
    def term():
        size = round(chance.uniform(0.3, 4), 2)
        return chance.choice([
            f"{size}*sin({chance.randint(60, 700)}*t + {chance.randint(0, 90)}*a)",
            f"{size}*a/10*t^{chance.randint(2, 5)}",
            f"{size}*sqrt(a*t)",
            f"{size}*exp(-{chance.randint(1, 40)}*(t - {chance.randint(1, 9) / 10})^2)",
            f"{size}*ln(1 + a*t)",
            f"{size}/(1.2 + cos({chance.randint(60, 300)}*t))",
            f"{size}*atan(a*(t - 0.5))/90",
        ])

    return (0, 1, f"20*t + {term()}", f"{term()} - {term()}")


@pytest.mark.parametrize("seed", range(18))
def test_random_curves(seed):
    chance = random.Random(seed)
    curve, dialect = random_curve(chance), CONTROLS[seed % len(CONTROLS)]
    fit, tolerance = chance.choice(["lines", "arcs"]), chance.choice([0.002, 0.005, 0.02])
    part, a = part_of(curve, fit, tolerance), round(chance.uniform(8, 12), 3)
    judge(edit_parameter(build(part, dialect), "a", a), dialect, exact(curve, a), tolerance)
    judge(build(part, dialect, "--flat", "-D", f"a={a}"), dialect, exact(curve, a), tolerance)


@pytest.mark.parametrize("flags", [(), ("--flat",)], ids=["macro", "flat"])
@pytest.mark.parametrize("formula, words", [
    ("a/(t - 3.7)", "pole at t = 3.7"),
    ("tan(a*t + 20)", "pole at t = 7"),
    ("floor(t/2.5)", "jumps by 1 mm at t = 2.5"),
    ("a*(t > 4.2)", "at t = 4.2"),
    ("sqrt(abs(t - 5) - a/10)", "undefined from t = 4"),
])
def test_poles_jumps_and_gaps_are_refused_with_their_place(formula, words, flags):
    assert words in refusal(part_of((0, 9, "t", formula)), "linuxcnc", *flags)


def test_a_fault_elsewhere_in_the_range_names_the_value():
    assert "pole at t = 9 when a = 9" in refusal(part_of((0, 9, "t", "1/(t - a)")))


def test_a_curve_in_a_branch_that_one_sample_reaches():
    curve = (0, 360, "t/10", "(12 - a)*9*sin(t)")
    head, operation = part_of(curve).split("\n", 1)
    program = build(f"{head}\nif a > 11.9 {{\n{operation}}}", "hnc")
    judge(edit_parameter(program, "a", 11.91), "hnc", exact(curve, 11.91))


def test_a_wave_of_no_height_can_be_edited_to_one():
    curve = (0, 360, "t/10", "a*sin(t)")
    program = build(part_of(curve).replace("10 in 8..12", "0"), "hnc")
    judge(edit_parameter(program, "a", 3), "hnc", exact(curve, 3))
