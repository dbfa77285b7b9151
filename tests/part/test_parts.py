"""Statements of the part language: parameters, flow, definitions and holes."""

import random
import re

import numpy as np
import pytest

from harness import CONTROLS, build, moves_before_stop, refusal, report, run
from measure import edit_parameter, place

DRILL = "drill rpm = 900, feed = 60, bottom = -5"
FORMS = pytest.mark.parametrize("flags", [(), ("--flat",)], ids=["macro", "flat"])


def holes(program, dialect="linuxcnc"):
    return [(round(move.x, 3), round(move.y, 3))
            for move in run(program, "-f", dialect, "--mill") if move.kind == "line"]


def xs(body, *flags, head=""):
    return [x for x, _ in holes(build(f"{head}\n{DRILL} {{\n{body}\n}}", "linuxcnc", *flags))]


@FORMS
@pytest.mark.parametrize("loop, wanted", [
    ("i in 0..3", [0, 1, 2, 3]),
    ("i in 0..0.3, step = 0.1", [0, 0.1, 0.2, 0.3]),
    ("i in 0..11, step = 3", [0, 3, 6, 9]),
    ("i in 3..1, step = -1", [3, 2, 1]),
    ("i in 3..1", []),
    ("i in 0..n/10, step = 0.1", [0, 0.1, 0.2, 0.3]),
    ("i in n..1, step = -n/3", [3, 2, 1]),
])
def test_loops_include_both_ends(loop, wanted, flags):
    body = f"hole x = 99, y = 0\nfor {loop} {{ hole x = i, y = 1 }}"
    assert xs(body, *flags, head="param n = 3") == [99] + wanted


@pytest.mark.parametrize("dialect", CONTROLS)
def test_loops_and_branches_follow_an_edit(dialect):
    program = build(f"""
        param rows = 2 in 1..4, step = 1
        param wide = 0
        let gap = 10 + rows
        {DRILL} {{
          for row in 1..rows {{
            if wide == 1 and row > 1 {{ hole x = -gap, y = row }}
            else if mod(row, 2) == 0 {{ hole x = gap, y = row }}
            else {{ hole x = 0, y = row }}
          }}
        }}""", dialect)
    assert holes(program, dialect) == [(0, 1), (12, 2)]
    edited = edit_parameter(edit_parameter(program, "rows", 3), "wide", 1)
    assert holes(edited, dialect) == [(0, 1), (-13, 2), (-13, 3)]
    assert moves_before_stop(edit_parameter(program, "rows", 2.5), "-f", dialect) == []


def test_a_branch_that_the_nominal_values_skip_is_still_checked():
    part = f"param deep = 0\n{DRILL} {{ hole x = 0, y = 0 }}\n" \
           "if deep == 7 { drill feed = 60, bottom = deep { hole x = 1, y = 1 } }"
    assert "when deep = 7" in refusal(part)


def test_names_in_any_script_hide_built_in_ones():
    head = "param θ = 30\nlet sin = 2\nlet 长 = 4\ndef cos(x) = x + 1\n" \
           "def line(x) { HOLE x = x, y = 0 }"
    assert xs("line x = sin*长 + cos(θ) + SIN(θ)", head=head) == [39.5]


def test_included_files_give_their_names(tmp_path):
    (tmp_path / "lib").mkdir()
    (tmp_path / "lib" / "a.part").write_text('include "b.part"\nparam n = 2\n')
    (tmp_path / "lib" / "b.part").write_text(
        "def pair(x) { hole x = x, y = 0\nhole x = -x, y = 0 }")
    (tmp_path / "main.part").write_text(f'include "lib/a.part"\n{DRILL} {{ pair x = n }}')
    program = build(tmp_path / "main.part", "linuxcnc", "-D", "n=1inch")
    assert holes(program) == [(25.4, 0), (-25.4, 0)]


def test_operations_in_a_loop_keep_their_tools():
    part = """for i in 1..2 {
      drill tool = 1, rpm = 900, feed = 60, bottom = -5 { hole x = i, y = 0 }
      tap tool = 2, rpm = 200, pitch = 1.25, bottom = -4 { hole x = i, y = 0 }
    }"""
    for dialect in CONTROLS:
        cuts = [(move.x, move.z, move.feed)
                for move in run(build(part, dialect), "-f", dialect, "--mill")
                if move.kind in ("line", "thread") and move.z < 0]
        assert cuts == [(1, -5, 60), (1, -4, 250), (2, -5, 60), (2, -4, 250)]


@pytest.mark.parametrize("dialect", CONTROLS)
def test_one_operation_in_a_loop_changes_its_tool(dialect):
    part = "for t in 1..3 { drill tool = t, feed = 50, bottom = -t { hole x = 0, y = 0 } }"
    moves = run(build(part, dialect), "-f", dialect, "--mill")
    assert [move.z for move in moves if move.kind == "line"] == [-1, -2, -3]


def test_a_part_gives_defaults_for_settings_that_only_some_operations_take():
    head = "part feed = 90, cutter = 6, side = left, bottom = -3\n"
    body = "mill { start x = 0, y = 0\nline x = 10 }\ndrill bottom = -7 { hole x = 1, y = 1 }"
    cuts = [move for move in run(build(head + body, "linuxcnc")) if move.kind == "line"]
    assert [(move.x, move.y, move.z) for move in cuts[1:]] == [(10, 3, -3), (1, 1, -7)]
    assert "no setting 'cuter'" in refusal(head.replace("cutter", "cuter") + body)


def test_a_loop_stops_a_lathe_before_it_reverses():
    groove = "groove tool = 1, rpm = 500, feed = 30, z = -9*i, d = 20, stock = 30, blade = 3"
    program = build(f"for i in 1..2 {{ {groove}\n{groove}, spindle = ccw }}", "fanuc")
    assert re.findall(r"M0[345]", program) == ["M05", "M03", "M05", "M04", "M05"]


def test_an_operation_that_does_not_run_is_reported_with_zeros():
    part = f"param deep = 0 in 0..1\nif deep > 0 {{ {DRILL} {{ hole x = 1, y = 1 }} }}"
    assert [(each["moves"], each["seconds"]) for each in report(part, "fanuc")] == [(0, 0)]


def test_a_hole_keeps_the_axis_that_it_leaves_out():
    part = f"{DRILL} {{ hole x = 1, y = 2\nfor i in 2..3 {{ hole x = i }}\nhole y = 7 }}"
    for dialect in CONTROLS:
        assert holes(build(part, dialect), dialect) == [(1, 2), (2, 2), (3, 2), (3, 7)]
    maybe = f"param a = 1 in 0..1\n{DRILL} {{ if a > 0 {{ hole x = 1, y = 2 }}\nhole x = 3 }}"
    assert "needs both x and y" in refusal(maybe)


@pytest.mark.parametrize("dialect", CONTROLS)
def test_raw_words_may_switch_coolant_and_spindle(dialect):
    program = build(f"""path rpm = 900, feed = 100 {{
          rapid x = 0, y = 0, z = 1
          raw text = "M8"
          line z = -1
          raw text = "S300"
          line x = 5
        }}
        {DRILL} {{ hole x = 0, y = 0 }}""", dialect)
    drilling = re.split("(?i)operation 2", program)[1]
    assert re.search(r"\bM0?9\b", drilling) and "S900" in drilling


@pytest.mark.parametrize("dialect", CONTROLS)
def test_a_contour_follows_a_count_of_its_sides(dialect):
    part = """param n = 6 in 3..8, step = 1
        let angle = 360/n
        mill feed = 300, cutter = 6, side = right, bottom = -3 {
          start x = 20, y = 0
          for i in 1..n { line x = 20*cos(angle*i), y = 20*sin(angle*i) }
        }"""
    assert [operation["kind"] for operation in report(part, dialect)] == ["mill"]
    program = build(part, dialect)
    for n in (3, 6, 7):
        moves = run(edit_parameter(program, "n", n), "-f", dialect, "--mill")
        middles = [np.hypot(a.x + b.x, a.y + b.y) / 2 for a, b in zip(moves, moves[1:])
                   if b.kind == "line" and a.z == b.z]
        assert middles == pytest.approx([20 * np.cos(np.pi / n) + 3] * n, abs=0.002)


@pytest.mark.parametrize("dialect", CONTROLS)
def test_a_contour_follows_a_branch(dialect):
    part = """param length = 40 in 20..60
        turn feed = 100 {
          start z = 0, d = 10
          if length > 50 { line z = -10, d = 14 } else if length > 30 { line z = -10, d = 12 }
          line z = -length
        }"""
    assert len(report(part, dialect)) == 1
    program = build(part, dialect)
    for length, radius in ((20, 5), (30.001, 6), (50, 6), (57, 7)):
        moves = run(edit_parameter(program, "length", length), "-f", dialect, "--lathe")
        assert [(move.x, move.z) for move in moves if move.kind == "line"][-1] == (radius, -length)


@FORMS
@pytest.mark.parametrize("part", [
    f"{DRILL} {{ for i in 1..2 {{ hole x = i, y = 0 }} }}\n{DRILL} {{ hole x = 5, y = 0 }}",
    "bore feed = 50, bottom = -10, peck = 4 { hole x = 1, y = 2 }",
    "turn speed = 150, rpm = 2500, feed_rev = 0.1 { start z = 0, r = 12\nline z = -90 }",
], ids=["two operations", "steps", "surface speed"])
def test_a_leaning_spindle_refuses_no_sound_part(part, flags):
    assert report(part, "fanuc", "--square", "xz=0.3", *flags)[-1]["max_error"] <= 0.001


@FORMS
def test_a_lathe_out_of_square_starts_its_drill_on_the_axis(flags):
    part = f"turn feed = 100 {{ start z = 0, r = 0\nline r = 10 }}\n{DRILL}"
    moves = run(build(part, "fanuc", "--square", "xz=0.3", *flags), "-f", "fanuc", "--lathe")
    assert min(moves, key=lambda move: move.z).x == 0


@FORMS
@pytest.mark.parametrize("dialect", CONTROLS)
def test_every_kind_of_hole_reaches_its_bottom_and_leaves_safely(dialect, flags):
    part = """part rpm = 500, feed = 50, safe = 30
    param depth = 12 in 6..20
    drill tool = 1, top = 3, bottom = -depth, peck = 4, dwell = 0.5 { hole x = 1, y = 1 }
    drill tool = 2, top = -2, bottom = -depth, dwell = 1 { hole x = 2, y = 1 }
    bore tool = 3, bottom = -depth, dwell = 0.2 { hole x = 3, y = 1 }
    bore tool = 4, bottom = -depth, retract = stop { hole x = 4, y = 1 }
    tap tool = 5, bottom = -depth, pitch = 1, hand = left { hole x = 5, y = 1 }
    """
    moves = run(build(part, dialect, *flags), "-f", dialect, "--mill")
    for x in range(1, 6):
        assert min(move.z for move in moves if move.x == x) == -12
    assert all(after.z >= 33 for before, after in zip(moves, moves[1:]) if after.x != before.x)
    assert {0.5, 1, 0.2} <= {move.feed for move in moves if move.kind == "dwell"}
    assert moves[-1].z == 33


@pytest.mark.parametrize("dialect", CONTROLS)
def test_holes_on_a_lathe_lie_on_its_axis(dialect, tmp_path):
    (tmp_path / "lathe.machine").write_text("machine kind = lathe\nchange x = 80, z = 120")
    part = "drill tool = 1, rpm = 600, feed_rev = 0.1, bottom = -30, peck = 8\n" \
           "tap tool = 2, rpm = 100, pitch = 1.5, bottom = -20"
    program = build(part, dialect, "-m", tmp_path / "lathe.machine")
    cuts = [move for move in run(program, "-f", dialect, "--lathe")
            if move.kind in ("line", "thread")]
    assert all(move.x == 0 for move in cuts) and min(move.z for move in cuts) == -30
    assert (cuts[0].feed, cuts[-1].feed) == (60, 150)
    assert "G81" not in program


@pytest.mark.parametrize("text, words", [
    ("", "cuts nothing"),
    ("dril bottom = -5", "did you mean 'drill'"),
    ("hole x = 1, y = 2", "belongs inside an operation"),
    (f"{DRILL} {{ hloe x = 1, y = 2 }}", "did you mean 'hole'"),
    (f"{DRILL} {{ hole x = 1 }}", "needs both x and y"),
    (f"{DRILL}, top = -6 {{ hole x = 1, y = 1 }}", "bottom must lie below top"),
    (f"{DRILL}, feed_rev = 1 {{ hole x = 1, y = 1 }}", "not both"),
    (f"{DRILL}, work = 60 {{ hole x = 1, y = 1 }}", "54 to 59"),
    (f"{DRILL}, tolerance = 0.01um {{ hole x = 1, y = 1 }}", "finer than the control's resolution"),
    ("drill bottom = -5 { hole x = 1, y = 1 }", "no feed"),
    ("tap bottom = -5, pitch = 1 { hole x = 1, y = 1 }", "give rpm"),
    ("param a = 5 in 10..40", "outside its range"),
    ("param a = 2.5, step = 1", "not on a step"),
    ("param a = 1\nparam b = 2*a", "use 'let'"),
    ("param a = 1\nparam a = 2", "already declared on line 1"),
    (f"param a = 1 in 0..2\n{DRILL} {{ hole x = 1/a, y = 0 }}", "when a = 0"),
    (f"param a = 1 in 0..2\n{DRILL}, peck = a {{ hole x = 1, y = 0 }}", "peck must be above 0"),
    (f"def f(a) {{ hole x = a, y = 0 }}\n{DRILL} {{ f }}", "'f' needs a"),
    (f"def f(a) {{ f a = a\nf a = a }}\n{DRILL} {{ f a = 1 }}", "--limit calls"),
    (f"{DRILL} {{ for i in 0..1, step = 0 {{ }} }}", "never ends"),
    ("mill feed = 1, cutter = 1, bottom = -1 { start x = 0, y = 0\nline x = 9 }\n"
     "turn feed = 1 { start z = 0, r = 1\nline z = -9 }", "different machines"),
])
def test_a_fault_is_named_with_its_place(text, words):
    message = refusal(text)
    assert words in message
    assert re.match(r"<stdin>:\d+:\d+: error: ", message)


def test_several_faults_come_in_one_run():
    message = refusal("let a = sqr(4)\ndrill botom = -5 {\n  hole x = b, y = 0\n}\nbor feed = 1")
    assert {"1", "2", "3", "5"} == set(re.findall(r"<stdin>:(\d+):\d+: error", message))


def test_the_caret_stands_under_the_fault_after_wide_characters():
    assert "\n      | " + " " * 13 + "^~~~\n" in refusal("let 长半轴 = nope")


def random_term(chance, depth):
    if depth == 0:
        return chance.choice(["a", "b", "i", str(chance.randint(1, 9)), f"{chance.random():.3f}"])
    x, y = random_term(chance, depth - 1), random_term(chance, depth - 1)
    return chance.choice([
        f"({x} + {y})", f"({x} - {y})", f"{x}*{y}/4", f"{x}/(1 + abs({y}))", f"-({x})",
        f"9*sin(17*{x})", f"9*cos({x} + 40)", f"sqrt(abs({x}) + 1)", f"atan({x})/9",
        f"atan2({x} + 0.013, {y})/20", f"min({x}, {y})", f"max({x}, {y})", f"floor({x} + 0.0137)",
        f"ceil({x} + 0.0137)", f"round({x} + 0.0137)", f"mod({x} + 0.0137, 3)", f"exp(sin({x}))",
        f"ln(2 + abs({x}))", f"(1 + abs({x}))^0.3", f"asin(sin({x})/2)/9", f"acos(cos({x})/2)/9",
        f"({x} > {y} + 0.0137)", f"tan(30*sin({x}))", f"({x}/9)^3",
    ])


def corners(program, dialect):
    """The ends of the cuts, without those of no length, which a writer may leave out."""
    ends = np.array([place(move) for move in run(program, "-f", dialect, "--mill")
                     if move.kind == "line" and move.x > 0])
    return ends[np.linalg.norm(np.diff(ends, axis=0, prepend=[[0, 0, 0]]), axis=1) > 0.002]


@pytest.mark.parametrize("seed", range(12))
def test_a_random_part_gives_one_path_everywhere(seed):
    chance = random.Random(seed)
    terms = [random_term(chance, 2) for _ in range(6)]
    part = f"""param a = 3.1 in 2..5
    param b = -1.7
    path rpm = 900, feed = 100 {{
      start x = 0, y = 0, z = 0
      for i in 1..4 {{
        let c = {terms[0]}
        if {terms[1]} < c + 0.0137 or i == 2 {{ line x = {terms[2]} + 50*i, y = c }}
        else {{ line x = {terms[3]} + 50*i, z = {terms[4]} }}
        line y = {terms[5]} + 40
      }}
    }}"""
    paths = [corners(build(part, dialect, *flags), dialect)
             for dialect in CONTROLS for flags in ((), ("--flat",))]
    assert len(paths[0]) >= 4
    assert all(path.shape == paths[0].shape and np.abs(path - paths[0]).max() <= 0.001
               for path in paths)
