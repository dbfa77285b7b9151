"""What is written for each control: its limits, its syntax, and that all of them cut alike."""

import random
import re

import numpy as np
import pytest

from harness import CONTROLS, ROOT, SAMPLES, build, partc, refusal, run
from measure import deviation, place, polyline
from rs274 import assert_same_moves, needs_rs274

ELLIPSE = SAMPLES / "ellipse-nose.part"
SIEMENS_802S = SAMPLES / "siemens802s.dialect"
HOLE = "drill tool = 1, rpm = 500, feed = 50, bottom = -5 { hole x = 3, y = 4 }\n"


def own_dialect(folder, parent, lines):
    path = folder / "shop.dialect"
    path.write_text(f"dialect inherits = {parent}\n{lines}\n")
    return path


def points(moves):
    return [(move.kind, move.x, move.y, move.z) for move in moves]


def cuts(moves):
    """Each unbroken cut, as a polyline. Controls differ in their rapids."""
    runs, at = [], np.zeros(3)
    for before, move in zip([None, *moves], moves):
        if move.kind not in ("rapid", "dwell"):
            if not before or before.kind == "rapid":
                runs.append((at, []))
            runs[-1][1].append(move)
        at = place(move)
    return [polyline(start, rest) for start, rest in runs]


def random_part(seed):
    """Loops, branches and feeds that change in them, round curves, arcs and holes."""
    rng = random.Random(seed)

    def number(low, high):
        return round(rng.uniform(low, high), 2)

    def term():
        return rng.choice(["a", "a*i/3", "mod(a + i, 3)", "max(a, 4*i)", "atan2(i - 1, -a)/20",
                           "floor(-a/2)", "sqrt(a + i)", "abs(i - a)", "9*sin(40*i + a)"])

    def statement(depth):
        kind = rng.choice(["line", "line", "arc", "curve", "dwell"] + ["if"] * (depth < 2))
        if kind == "if":
            other = rng.choice(["", f" else {{\n{statement(depth + 1)}\n}}"])
            return f"if i {rng.choice(['<', '==', '>='])} 1 {{\n{statement(depth + 1)}\n}}{other}"
        feed = rng.choice(["", "", f", feed = {rng.randrange(50, 400)}", ", feed = 100 + 10*i"])
        x, y, size = f"({term()} + {number(-9, 9)})", f"({term()})", number(2, 6)
        line = f"line x = {x}, y = {y}, z = {number(-3, 0)}{feed}"
        return {
            "line": line,
            "dwell": f"dwell seconds = {number(0.1, 2)}",
            "arc": (f"{line}\narc x = {x} + {size}, y = {y} + {size},"
                    f" cx = {x}, cy = {y} + {size}, turn = ccw"),
            "curve": f"{line}\ncurve t in 0..1, x = {x} + {size}*t, y = {y} + t^2{feed}",
        }[kind]

    body = "\n".join(statement(0) for _ in range(3))
    holes = rng.choice(["drill", "drill dwell = 0.5,", "bore", "bore retract = stop,"])
    return (f"part rpm = 900, feed = 120\nparam a = {number(4, 7)}\n"
            f"path tool = 1 {{\nstart x = 30, y = 30, z = 1\n"
            f"for i in 0..2 {{\n{body}\n}}\nline x = 31, y = 0\n}}\n"
            f"{holes} tool = 2, bottom = -a {{ for i in 0..2 {{ hole x = {term()}, y = 7*i }} }}\n")


@pytest.mark.parametrize(
    "seed", [*range(3), *(pytest.param(n, marks=pytest.mark.heavy) for n in range(3, 40))])
def test_a_random_part_gives_one_path_everywhere(seed):
    part = random_part(seed)
    model = cuts(run(build(part, "linuxcnc", "--flat"), "-f", "linuxcnc"))
    for dialect in CONTROLS:
        for flags in ([], ["--flat"]):
            found = cuts(run(build(part, dialect, *flags), "-f", dialect, "--mill"))
            assert len(found) == len(model), (dialect, flags)
            assert max(map(deviation, found, model)) <= 0.01, (dialect, flags)


@needs_rs274
@pytest.mark.parametrize("flags", [[], ["--flat"]], ids=["macro", "flat"])
@pytest.mark.parametrize("name", ["ellipse-nose", "hole-plate", "disc-cam", "wave-roller"])
def test_linuxcnc_runs_the_samples_as_we_do(name, flags):
    assert len(assert_same_moves(build(SAMPLES / f"{name}.part", "linuxcnc", *flags))) > 10


@pytest.mark.parametrize("dialect", CONTROLS)
def test_a_feed_survives_branches_and_loops(dialect):
    part = """param n = 2
path rpm = 500, feed = 100 {
  start x = 0, y = 0, z = 0
  for i in 1..n {
    line x = i, feed = 10*i
    if i == 2 { line y = 5, feed = 70 }
    line z = -i
  }
  line x = 9
}
"""
    moves = run(build(part, dialect), "-f", dialect, "--mill")
    assert [move.feed for move in moves if move.kind == "line"][-6:] == [10, 100, 20, 70, 100, 100]


@pytest.mark.parametrize("dialect", CONTROLS)
def test_users_text_stays_text(dialect):
    evil = "x) G0 Z-99 (%; M30 [#1=2] '\\r"
    part = f'part name = "{evil}"\nparam a = 1 # {evil}\nparam 深 = 2 # ）G0 Z-98（\n{HOLE}'
    program = partc("build", "-", "-d", dialect, text=part).raw
    assert points(run(program, "-f", dialect)) == points(run(build(HOLE, dialect), "-f", dialect))
    assert all(b"%" not in line[1:] for line in program.splitlines())


def test_encoding_and_line_ends_are_settings(tmp_path):
    part = f"param a = 1 # 长半轴\n{HOLE}"

    def written(dialect):
        return partc("build", "-", "-d", dialect, text=part).raw

    assert "长半轴".encode("gbk") + b"\r\n" in written("hnc")
    assert written("fanuc").isascii() and b"\r" not in written("fanuc")
    own = own_dialect(tmp_path, "hnc", 'text encoding = "UTF-8", line_end = lf')
    assert "长半轴\n".encode() in written(own)


@pytest.mark.parametrize("dialect, start", [
    ("hnc", "G21 G90 G94 G36"), ("siemens810", "G71 G18 G90 G94 DIAMON"),
    ("fanuc", "G21 G18 G98"), ("linuxcnc", "G21 G18 G90 G94 G7"),
    ("siemens810m", "G71 G18 G90 G94")])
def test_a_program_sets_its_modes_before_it_moves(dialect, start):
    program = build(ELLIPSE, dialect)
    assert program.index(start) < re.search(r"G0?0 ", program).start()
    assert re.search(r"M0?5\n(M30|M2)\n%?\n?$", program)


def test_the_ellipse_is_short_and_roughed_by_g71():
    assert re.search(r"(?m)^G71 U1 R1 P\d+ Q\d+ X0.5 ", build(ELLIPSE, "hnc"))
    finishing = re.sub(r"  rough.*\n", "", ELLIPSE.read_text())
    for dialect in ["hnc", "siemens810", "linuxcnc"]:
        assert len(build(finishing, dialect).splitlines()) <= 70


def test_limits_of_a_users_control_are_kept(tmp_path):
    dialect = own_dialect(tmp_path, "fanuc", "variables free = 500..529, spare = 1..0\n"
                          "text block_length = 44\narithmetic bracket_depth = 2\n"
                          "flow loop_depth = 1")
    program = build(ELLIPSE, dialect)
    assert {int(n) for n in re.findall(r"#(\d+)", program)} <= {*range(500, 530), 3000}
    assert max(map(len, program.splitlines())) <= 44
    assert "DO2" not in program.replace(" ", "")
    assert not re.search(r"\[[^\]\n]*\[[^\]\n]*\[", program)


def test_a_program_that_cannot_fit_says_so(tmp_path):
    dialect = own_dialect(tmp_path, "hnc", "variables free = 1..3, spare = 1..0")
    assert "--flat" in refusal(ELLIPSE, dialect)
    assert "#" not in build(ELLIPSE, dialect, "--flat")


def test_structured_flow_on_a_siemens_control(tmp_path):
    dialect = own_dialect(tmp_path, "siemens810", "flow loops = endw, branches = endif")
    program = build(ELLIPSE, dialect)
    assert "ENDWHILE" in program and "GOTO" not in program


def test_the_802s_sample():
    program = build(ELLIPSE, SIEMENS_802S)
    assert "G23" in program and not re.search("DIAMON|POT|ATAN2", program)
    # With no ACOS, its roughing passes find their ends by bisection.
    own, other = points(run(program, "-f", SIEMENS_802S)), points(run(build(ELLIPSE, "siemens810")))
    assert own == [pytest.approx(point, abs=0.005) for point in other]
    assert "CYCLE" not in build(SAMPLES / "hole-plate.part", SIEMENS_802S)


@pytest.mark.parametrize("lines, words", [
    ("varables free = 1..9", "did you mean 'variables'"),
    ('codes rapid = "G0 X5;"', "is not a code"),
    ("numbers decimals = 0", "decimals must be"),
    ('operators less = ""', "all six comparisons"),
    ("flow jumps = label", "another family"),
    ("flow loops = none, branches = none", "--flat"),
    ('codes line = ""', "straight cut")])
def test_faults_in_a_dialect_file(tmp_path, lines, words):
    assert words in refusal(ELLIPSE, own_dialect(tmp_path, "hnc", lines))


@pytest.mark.parametrize("dialect", [*CONTROLS, SIEMENS_802S])
def test_a_probe_moves_nothing(dialect):
    assert run(partc("probe", "-d", dialect).raw, "-f", dialect, "--mill") == []


@pytest.mark.parametrize("dialect, difference, test", [
    ("hnc", "arithmetic angles = degrees", "SIN"),
    ("hnc", 'functions floor = "INT"', "INT"),
    ("siemens810m", 'operators greater = "@124", greater_equal = "@123"', "@123")])
def test_a_probe_names_what_differs(tmp_path, dialect, difference, test):
    """Each stop becomes a move to the result, and the probe runs on a control that differs."""
    program = partc("probe", "-d", dialect).out
    result = re.search(r"(?m)^(#\d+|R\d+) ?= ?-1", program)[1]
    move = f"G0 X[{result}]" if "#" in result else f"G0 X={result}"
    telling = re.sub(r"(?m)^ *M0?0$", move, program)
    assert run(telling, "-f", dialect, "--mill")[0].x == 0
    number = run(telling, "-f", own_dialect(tmp_path, dialect, difference), "--mill")[0].x
    assert re.search(rf"(?i)test {number:.0f}[:,] .*{test}", program)


def test_the_manual_has_every_setting_and_assumption():
    source = "".join((ROOT / "src/control" / name).read_text()
                     for name in ("dialect/settings.c", "codes.h"))
    names = re.findall(r'(?m)^ +(?:X\(\w+, |(?!N_)[A-Z_]+\("?)([a-z]\w+),', source)
    manual = (ROOT / "docs/dialects.md").read_text()
    assert len(names) > 200 and [name for name in names if f"`{name}`" not in manual] == []
    sections = (ROOT / "docs/controls.md").read_text().split("\n## ")
    for dialect in CONTROLS:
        text = re.sub(r"(?m)#.*$", "", (ROOT / f"dialects/{dialect}.dialect").read_text())
        lines = re.findall(r".*assumed = yes.*", re.sub(r",\s*\n", ", ", text))
        assumed = set(re.findall(r"(\w+) =", " ".join(lines))) - {"assumed", "on", "written"}
        section = next(part for part in sections if f"`{dialect}`" in part.split("\n")[0])
        assert [name for name in assumed if f"`{name}`" not in section] == [], dialect


def posted(program, source, target, *flags):
    text = f"S900 M3\n{program}\nM2\n"
    return partc("post", "-", "-f", source, "-d", target, *flags, text=text).out


@pytest.mark.parametrize("program, target, lines", [
    ("G0 X5 Y0\nG3 X5 Y0.0004 I-5 J0 F100", "fanuc", "G01 X5. Y0. F100."),
    ("G0 X6 Y0 Z0\nG2 X6 Y0 Z-2 I-6 P2 F100", "hnc", "Z-1 I-6 J0 F100\nG02 X6 Y0 Z-2 I-6 J0"),
    ("G0 X6 Y0 Z0\nG2 X6 Y0 Z-3 I-6 P3 F100", "siemens810", "I-6 J0 TURN=2"),
    ("G0 X-0.0002 Y-0.0", "fanuc", "G00 X0. Y0."),
    ("G91 G1 F100 X0.0014\nX0.0014\nX0.0014", "hnc", "X0.001 F100\nX0.002\nX0.001"),
    ("G4 P0.25", "siemens810", "G4 F0.25"),
    ("G4 P0.25", "hnc", "G04 X0.25"),
    ("G0 X1 Y1 Z5\nG53 G0 Z-2\nG0 X1 Y1 Z5", "fanuc", "G53 G00 Z-2.\nZ5."),
    ("G28 G91 Z0", "siemens810", "G74 Z1=0"),
    ("G20\nG1 X1.5 F10", "fanuc", "G20 G17"),
    ("G0 X1 Y1 Z1\nG92 X0\nG0 X3\nG92.1\nG0 X0", "fanuc", "X4.\nX0."),
    ("G10 L2 P2 X5\nG55", "fanuc", "G10 L2 P2 X5.\nG55"),
    ("G61\nG1 X1 F100 (cut)", "siemens810", "G60\nG1 X1 F100 ; cut"),
    ("G1 X1 F100\n/G0 Z9\nG0 X2", "fanuc", "/G00 Z9.\nG00 X2."),
    ("G0 X0 Y0 Z9\nG84 Z-5 R2 F1350", "hnc", "G95 G99 G84 Z-5 R2 F1.5")])
def test_spelling(program, target, lines):
    assert lines in posted(program, "linuxcnc", target, "--mill")


def test_frames_stay_frames_where_the_control_has_them():
    program = "G0 X0 Y0 Z5.\n#1=30\nG68 X5. Y5. R#1\nG1 X10. Y0 F100.\nG69"
    assert "G68 X5 Y5 P[#1-360*" in posted(program, "fanuc", "hnc")
    assert "TRANS X5 Y5\nAROT RPL=R1\nATRANS X-5 Y-5" in posted(program, "fanuc", "siemens810")
    end = run(posted(program, "fanuc", "linuxcnc"), "-f", "linuxcnc")[-1]
    turned = 5 + 5j + (5 - 5j) * np.exp(1j * np.pi / 6)
    assert (end.x, end.y) == pytest.approx((turned.real, turned.imag), abs=0.0001)


def test_fanuc_roughs_a_plain_contour_with_g71_and_g70():
    part = """turn tool = 1, rpm = 900, feed_rev = 0.1 {
  rough stock = 40, depth = 2, allowance = 0.2, feed_rev = 0.25
  start z = 0, d = 10
  line z = -10
  line d = 40
}
"""
    program = build(part, "fanuc")
    assert "G71 U2. R0.5\nG71 P10 Q20 U0.4 W0.2 F0.25\nN10 G00 X10.\n" in program
    assert "N20 X40.\nG70 P10 Q20\n" in program


@needs_rs274
def test_linuxcnc_runs_every_kind_of_hole_as_we_do():
    kinds = ["drill", "drill dwell = 0.5,", "drill peck = 4,", "drill peck = 4, dwell = 0.3,",
             "bore", "bore dwell = 1,", "bore retract = stop,", "bore retract = shift,",
             "tap pitch = 1.25,"]
    part = "param d = 12\npart rpm = 400, feed = 80\n" + "".join(
        f"{kind} tool = {n}, bottom = -d {{ for i in 1..2 {{ hole x = 9*i, y = {n} }} }}\n"
        for n, kind in enumerate(kinds, 1))
    moves = assert_same_moves(build(part, "linuxcnc"))
    assert sum(move.kind == "line" and move.z == -12 for move in moves) == 2 * len(kinds)


def test_a_plane_that_may_turn_the_length_offset_draws_one_warning(tmp_path):
    program = "G21 G90 G0 X8 Y0 Z0\nG18 G2 X0 Z8 I-8 K0 F100\nG19 G2 Y8 Z0 J0 K-8\nM2\n"

    def warnings(dialect):
        return partc("post", "-", "-d", dialect, "--mill", text=program).err.count("length offset")

    settled = own_dialect(tmp_path, "siemens810", "words on = mill, plane_turns_length = no")
    assert [warnings(dialect) for dialect in ("siemens810", "fanuc", settled)] == [1, 0, 0]
