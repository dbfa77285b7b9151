"""Squareness: a machine with such axes must reach the path that the input means."""

import random
import re

import numpy as np
import pytest

import rs274
from harness import CONTROLS, partc, run
from measure import arc_points, deviation, edit_parameter, place

START = "G21 G17 G90 G94\nS900 M3\nF200\n"
ANGLES = (0.06, -0.04, 0.05)
SHEAR = f"xy={-np.degrees(np.arctan(0.001)):.12f}"  # commands x + 0.001 y


def flag(angles):
    return ",".join(f"{name}={angle:.12f}" for name, angle in zip(("xy", "xz", "yz"), angles))


def real_axes(angles):
    """The columns are the directions in which the machine's axes really run."""
    xy, xz, yz = np.radians(angles)
    lean = (np.sin(yz) - np.sin(xy) * np.sin(xz)) / np.cos(xy)
    return np.array([[1, 0, 0], [np.sin(xy), np.cos(xy), 0],
                     [np.sin(xz), lean, np.sqrt(np.cos(xz)**2 - lean**2)]]).T


def inverse(angles):
    """The angles of the machine whose error undoes this one's, to second order."""
    return [-angle for angle in angles]


def square(body, angles, *flags, dialect="linuxcnc", status=0):
    text = body if "M2" in body else START + body + "\nM2\n"
    return partc("post", "-", "-f", "linuxcnc", "-d", dialect, "--square",
                 angles if isinstance(angles, str) else flag(angles), *flags, text=text,
                 status=status)


def path(rows):
    """From the end of the first move on, in chords that miss their arcs by 0.0002 at most."""
    points = [[place(rows[0])]]
    for row in rows[1:]:
        if row.plane:
            rough = arc_points(points[-1][-1], row, 16)
            sagitta = np.linalg.norm(np.diff(rough, 2, axis=0), axis=1).max() / 8
            points.append(arc_points(points[-1][-1], row, int(16 * np.sqrt(sagitta / 0.0002)) + 1))
        else:
            points.append([place(row)])
    return np.concatenate(points)


def error(body, written, angles=ANGLES, dialect="linuxcnc"):
    wanted = path(run(body if "M2" in body else START + body + "\nM2\n", "-f", "linuxcnc"))
    return deviation(wanted, path(run(written, "-f", dialect, "--mill")) @ real_axes(angles).T)


PROGRAMS = {
    "lines": "G0 X0 Y0 Z0\nG1 Y100\nZ-40\nX70",
    "planes": "G0 X30 Y0 Z0\nG3 I-30\nG18 G2 X0 Z30 I-30\nG19 G3 Y-30 Z0 K-30\nG17 G2 X30 Y0 R-30",
    "helix": "G0 X12 Y0 Z0\nG2 Z-15 I-12 P3",
    "incremental": "G0 X5 Y5 Z5\nG91 G1 Y30\nZ-20\nG3 X-20 Y0 I-10\nG1 Y0.0014\nG90 X0",
    "rotated": "G0 X0 Y0 Z0\nG10 L2 P1 R30\nG54\nG0 X0 Y0 Z0\nG1 X50\nG3 X0 Y50 I-50",
    "reselected": "G54 G0 X0 Y0 Z90\nG54\nX50 Y0\nZ60\nG1 Y9",
    "tiny": "G0 X0 Y0 Z-226\nG2 X-60.062 Y55.389 Z-224 I-85.42 J-32.367\nG19 G2 J0.084 K0.013",
    "steep": "G0 X0.1 Y0 Z0\nG3 X0.1 Y0.002 Z30 I-0.1",
    "shifted": "G0 X0 Y0 Z0\nG52 Y100\nG1 X10 Y0\nG52 Y0\nG1 X0 Y0",
    "inches": "G20\nG0 X0 Y0 Z0\nG1 Y4 F10\nG2 X2 Y4 I1",
}


@pytest.mark.parametrize("name", PROGRAMS)
@pytest.mark.parametrize("dialect", ["linuxcnc", "siemens810", "fanuc"])
def test_the_machine_reaches_the_path(name, dialect):
    body = PROGRAMS[name]
    written = square(body, ANGLES, dialect=dialect).out
    assert error(body, written, dialect=dialect) < 0.0054
    assert error(body, written, (0, 0, 0), dialect) > 0.01


@rs274.needs_rs274
def test_linuxcnc_takes_the_corrected_arcs():
    rs274.assert_same_moves(square(PROGRAMS["planes"], ANGLES).out)


@rs274.needs_rs274
@pytest.mark.parametrize("cut", ["Y50\nG2 X10 Y60 I10\nG1 X50", "G3 X0 Y0 I-30\nG1 Z-8\nG3 I-30",
                                 "G91 Y50\nX0 Y0 Z-1\nY9\nG90"])
@pytest.mark.parametrize("macro", ["", "#1=2\no1 repeat [#1]\nG4 P1\no1 endrepeat\n"])
def test_a_compensated_plunge_does_not_move_sideways(cut, macro):
    body = f"T1 M6\nM3\n{macro}G0 X0 Y-20 Z9\nG41 D1 G1 X0 Y0\nZ-5\n{cut}\nG0 Z9\nG40 X70 Y80"
    angles = (0, 0.01, -0.02)
    wanted, found = (rs274.moves(text, tool_diameter=0.4)
                     for text in (START + body + "\nM2\n", square(body, angles).out))
    real = path(found) @ real_axes(angles).T
    assert deviation(path(wanted), real) < 0.012  # 17 mm of plunge lean by 0.007
    assert real[-1] == pytest.approx([70, 80, 9], abs=0.0002)


def test_increments_make_up_for_a_compensated_plunge():
    rows = run(square("G91 G41 D1 G1 X10\nZ-20\nZ-5\nY50\nG40 X7", (0, 0.05, 0)).out)
    assert [row.x for row in rows[:3]] == [10, 10, 10]
    assert real_axes((0, 0.05, 0)) @ place(rows[3]) == pytest.approx([10, 50, -25], abs=0.0002)


def test_a_micron_move_after_a_declared_position():
    body = ("G0 X16.537 Y-13.035 Z7.685\nG92 X3 Y4\nG0 X1 Y2 Z30\nG1 Y-123.328\n"
            "G91 G0 Y0.002\nY35.089")
    written = square(body, (0.05, -0.03, 0.02), "--tolerance", "0.002", dialect="hnc21").out
    assert error(body, written, (0.05, -0.03, 0.02), "hnc21") < 0.002


def test_a_block_gets_the_axis_that_it_now_needs():
    assert re.search(r"X0\.1 Y100\b", square("G0 X0 Y0\nG1 Y100", SHEAR, dialect="fanuc").out)


def test_a_circle_becomes_an_ellipse():
    angles = np.linspace(0, 2 * np.pi, 2000)
    ellipse = 50 * np.c_[np.cos(angles) + 0.001 * np.sin(angles), np.sin(angles), 0 * angles]
    rows = run(square("G0 X50 Y0\nG3 X50 Y0 I-50", SHEAR).out)
    assert deviation(path(rows), ellipse) < 0.005 and len(rows) < 12


def test_a_small_error_leaves_an_arc_whole():
    assert len(run(square("G0 X5 Y0\nG3 X5 Y0 I-5", "xy=14.585arcsec").out)) == 2


def test_holes_are_corrected_at_their_top_and_stay_cycles():
    text = square("G0 X0 Y0 Z50\nG98 G83 X10 Y100 Z-40 R2 Q15\nY200\nG80", ANGLES).out
    cuts = np.array([place(row) for row in run(text) if row.kind == "line"])
    assert "G83" in text and len(np.unique(cuts[:, :2], axis=0)) == 2
    top = real_axes(ANGLES) @ [*cuts[-1, :2], 2]
    assert top[:2] == pytest.approx([10, 200], abs=0.0002)


def test_a_hole_where_the_tool_stands_is_corrected_at_its_top():
    text = "S900 M3 F100\nG0 X10 Y200 Z50\nCYCLE82(20,0,2,-5,,1)\nM30\n"
    result = partc("post", "-", "-f", "siemens810", "--square", flag(ANGLES), text=text)
    cut = next(place(row) for row in run(result.out) if row.kind == "line")
    assert (real_axes(ANGLES) @ [*cut[:2], 0])[:2] == pytest.approx([10, 200], abs=0.001)


@pytest.mark.parametrize("dialect", ["linuxcnc", "fanuc", "siemens810"])
def test_a_rotated_tap_stays_a_cycle(dialect):
    text = "G0 X0. Y0. Z9.\nG68 X0. Y0. R90.\nM29 S400\nG84 X100. Y0. Z-5. R2. F400.\nG80\nG69\n"
    result = partc("post", "-", "-f", "fanuc", "-d", dialect, "--square", SHEAR, text="M3\n" + text)
    assert re.search(r"(?s)X0\.1 Y100", result.out) and re.search(r"G84|CYCLE84|G33.1", result.out)


def test_an_origin_on_the_machine_stays():
    text = square("G10 L2 P1 X300 Y200 Z-80\nG54 G0 X0 Y0 Z0\nG1 Y90", ANGLES).out
    assert "G10 L2 P1 X300 Y200 Z-80" in text


def test_machine_coordinates_and_reference_returns_stay():
    text = square("G0 X20 Y20 Z5\nG53 G0 Z-2\nG0 X10 Y10 Z-3\nG28 G91 Z0\nG90 G0 X11", ANGLES).out
    assert re.findall(r"[XYZ][-\d.]+", re.search(r".*G53.*", text)[0]) in (["Z-2"], ["Z-2."])
    assert not re.search(r"G28.*[XY]|[XY].*G28", text)
    assert "Z" not in text[text.index("G28"):].split("\n", 1)[1]


def test_an_unknown_start_is_not_guessed():
    result = square("G0 X40 Y30\nZ3", ANGLES)
    assert [row.z for row in run(result.out)] == pytest.approx([0, 3], abs=0.001)
    assert "Z" not in re.search(r".*Y\d.*", result.out)[0]
    assert "not fully corrected" in square("G1 X5", ANGLES).err
    assert "not known" in square("G2 X10 Y0 R5", ANGLES, status=1).err


def test_increments_gather_no_rounding():
    rows = run(square("G91\n" + "G1 Y1\n" * 1000, "xy=14.585arcsec", dialect="fanuc").out)
    assert rows[-1].x == pytest.approx(-1000 * np.tan(np.radians(14.585 / 3600)), abs=0.0006)


def random_program(seed):
    choose = random.Random(seed)
    at = np.round([choose.uniform(-50, 50) for _ in range(3)], 3)
    lines = ["G0 X%.3f Y%.3f Z%.3f" % tuple(at)]
    for _ in range(12):
        end, words = at.copy(), "G1"
        axes = choose.sample(range(3), choose.randint(1, 3))
        end[axes] += np.round([choose.uniform(-20, 20) for _ in axes], 3)
        if choose.random() < 0.5:
            code, first, second = choose.choice([(17, 0, 1), (18, 2, 0), (19, 1, 2)])
            spoke = complex(round(choose.uniform(1, 9), 3), round(choose.uniform(-9, 9), 3))
            chord = spoke * (1 - choose.choice([1, 1j, -1, -1j]))
            end[[first, second]] = at[[first, second]] + [chord.real, chord.imag]
            words = (f"G{code} G{choose.choice([2, 3])} {'IJK'[first]}{spoke.real} "
                     f"{'IJK'[second]}{spoke.imag}")
            axes = range(3)
        mode, base = choose.choice([("G90", 0 * at), ("G91", at)])
        lines.append(" ".join([mode, words, *(f"{'XYZ'[i]}{end[i] - base[i]:.3f}" for i in axes)]))
        at = end
    return "\n".join(lines), [choose.uniform(-0.03, 0.03) for _ in range(3)]


@pytest.mark.parametrize("seed", range(12))
def test_the_inverse_undoes_it(seed):
    body, angles = random_program(seed)
    there = square(body, angles, "--tolerance", "0.002").out
    assert error(body, there, angles) < 0.0024
    assert error(body, square(there, inverse(angles), "--tolerance", "0.002").out,
                 (0, 0, 0)) < 0.0044


MACRO = """G0 X0 Y0 Z0\n#1=0\no1 while [#1 LT 3]\nG1 Y[40*#1+20]\nG1 X[#1*10]\nG1 Z[-#1*9]
G3 X[#1*10+30] Y[40*#1+20] I15\n#1=[#1+1]\no1 endwhile"""


@pytest.mark.parametrize("dialect", CONTROLS)
def test_a_macro_stays_one(dialect):
    result = square(MACRO, ANGLES, dialect=dialect)
    assert "plain moves" not in result.err
    assert error(MACRO, result.out, dialect=dialect) < 0.0054


def test_a_new_calibration_is_one_edit():
    text = square(MACRO, "xy=100arcsec", dialect="siemens810").out
    edited = edit_parameter(text, "square xy", -150)
    assert error(MACRO, edited, (-150 / 3600, 0, 0), "siemens810") < 0.0054


def test_calibrate():
    line = partc("calibrate", "--ox", 300, "--oy", 300, "--xy", 424.24907).out
    assert line == "square xy = 14.584arcsec\n"
    assert "no triangle" in partc("calibrate", "--ox", 1, "--oy", 1, "--xy", 3, status=1).err
