"""What codes mean. Expected moves come from arithmetic done here, or from rs274."""

import json
import math

import numpy as np
import pytest

import rs274
from harness import partc, run
from measure import distances, polyline

MILL = ("--mill", "--integers", "units")
LATHE = ("--lathe", "--integers", "units")
ROOT_HALF = math.sqrt(0.5)


def lines(text):
    return text.replace(" / ", "\n") + "\nM30\n"


def moves(dialect, text, kind=MILL):
    return run(lines(text), "--from", dialect, *kind)


def messages(dialect, text, kind=MILL, status=0):
    return partc("check", "-", "--from", dialect, *kind, text=lines(text), status=status).err


def assert_path(rows, expected, axes="xyz"):
    """`expected` has a kind and the coordinates for each row; a dwell has its seconds."""
    found = [(row.kind, *([row.feed] if row.kind == "dwell" else [getattr(row, a) for a in axes]))
             for row in rows]
    assert found == [(kind, *(pytest.approx(value, abs=1e-5) for value in values))
                     for kind, *values in expected]


def cuts(rows):
    return [row for row in rows if row.kind not in ("rapid", "dwell")]


@rs274.needs_rs274
@pytest.mark.parametrize("text", [
    "G0 X8 / G3 X0 Y8 R8 / G2 X8 Y0 R-8 / G91 G3 X-16 Z-2 I-8 P2 / G90 G90.1 G2 X8 I0 J0",
    "G0 X1 / G20 / G1 X1 F10 / G91 Y0.5 / G19 G2 Y1 J0.5 / G21 / G1 X1",
    "G20 G1 X1 F10",
    "G18 G7 G0 X20 Z1 / G1 Z0 / G3 X30 Z-5 I0 K-5 / G91 G1 X4 / G8 X4",
    "G0 X3 Y4 / G0 @10 / ^90 / G91 ^30 / @1",
    "G0 X5 Y5 / G92 X0 Y1 / G1 X2 / G92.1 / G1 Y0 / G52 X3 / G1 X0 / G52 Y2 / X0 Y0",
    "G10 L2 P2 X10 Y5 R30 / G55 G0 X1 Y0 / G2 X3 I1 / G10 L20 P2 Z4 / G1 Z0 / G54 G0 X1 Y1 Z1",
    "G0 X3 Y4 Z5 / G28 X7 / G91 G30 Z2 / G90 G0 X1 / G28",
    "G0 Z5 / G91 G98 G81 X3 Y1 Z-4 R-2 L2 / X1 / G99 X1 R-1",
    "G0 Z5 / G81 X3 Z-4 R2 / X4",
    "G0 Z5 / T2 M6 / G99 G81 X3 Z-4 R2 / G98 X4",
    "G0 Z5 / G99 G81 X3 Y1 Z-4 R2 / G98 X5 / Z-6 / G82 X7 Z-1 R3 P1 / G1 X0",
    "G0 Z1 / G98 G73 X6 Z-7 R2 Q3 / G85 X5 Z-1 R1 / G89 X4 Z-1 R1 P2 / G86 X3 Z-1 R1 P1",
    "G0 Z9 / G98 G84 X4 Z-1 R1 / G18 G80 G0 Y8 / G99 G83 X1 Z2 Y-3 R1 Q2.5",
    "G18 G0 X10 Z2 / G33 Z-10 K1.5 / G0 X12",
    "G18 G0 X10 Z2 / G76 P1.5 Z-10 I-1 J0.4 K0.9 R2 Q30 H1",
    "G18 G0 X10 Z2 / G76 P1.5 Z-10 I-1 J0.5 K0.9 Q30 E1 L3",
    "G18 G7 G0 X20 Z-12 / G76 P1.5 Z2 I2 J1 K1.8 Q20 E1 L2",
])
def test_rs274_makes_the_same_moves(text):
    rs274.assert_same_moves(lines("G21 G17 G90 G94 / F100 S500 M3 / " + text))


CONTOUR = "o1 sub / G0 X4 Z0 / G1 Z-5 / G2 X7 Z-8 R3 / G1 X9 / X10 Z-9 / Z-12 / o1 endsub"


@rs274.needs_rs274
def test_rs274_finishes_at_the_same_distances():
    text = f"G21 G18 F100 / {CONTOUR} / G70 Q1 X12 Z2 D0.9 E0.3 P2 / G0 X13"
    rs274.assert_same_moves(lines(text))


@pytest.mark.parametrize("dialect, text, end", [
    ("fanuc", "G0 X1 Y1 / G91 X2 G90 Y5", (3, 5, 0)),
    ("fanuc", "G52 X10 / G52 Y5 / G0 X1 Y1", (11, 6, 0)),
    ("fanuc", "G68 X10 Y0 R90 / G0 X12 Y0", (10, 2, 0)),
    ("fanuc", "G0 X10 Y0 / G68 R90 / G0 X12 Y0", (10, 2, 0)),
    ("fanuc", "G51 X1 Y1 Z0 P2. / G68 X1 Y1 R90 / G0 X2 Y1 Z3", (1, 3, 6)),
    ("fanuc", "G51 X0 Y0 I2000 J-500 / G0 X2 Y2 / G50 / G91 X1", (5, -1, 0)),
    ("fanuc", "G51.1 X5 / G51.1 Y0 / G50.1 Y0 / G0 X7 Y1", (3, 1, 0)),
    ("fanuc", "G16 G0 X10 Y30 / G91 Y60", (0, 10, 0)),
    ("fanuc", "G0 X1 Y2 / G16 G91 X3 G90 Y90", (1, 5, 0)),
    ("fanuc", "G10 L2 P2 X100 / G91 G10 L2 P2 X5 / G90 G55 G0 X1", (106, 0, 0)),
    ("fanuc", "G10 L20 P3 Y7 / G54.1 P3 G0 Y1", (0, 8, 0)),
    ("fanuc", "G0 X1 / G05.1 Q3 X0 Y0 Z0", (1, 0, 0)),
    ("fanuc", "G05.1 Q1 G0 X2", (2, 0, 0)),
    ("siemens810", 'WORKPIECE(,,,"BOX",112,0,-9,-80,0,0,50,50) / CYCLE832(0.01,1,1) / G0 X2',
     (2, 0, 0)),
    ("hnc", "G0 X1 Y1 / G28 X5 Y6 / G91 G29 X1 Y1", (6, 7, 0)),
    ("hnc", "G24 X0 Y0 / G25 X0 / G68 X0 Y0 P90 / G0 X3 Y0", (0, -3, 0)),
    ("siemens810", "G0 X5 Y5 / X=IC(1) Y2 / G91 X1 Y=AC(9)", (7, 9, 0)),
    ("siemens810", "TRANS X10 / AROT RPL=90 / ASCALE X2 / ATRANS X1 / G0 X1 Y0", (10, 4, 0)),
    ("siemens810", "TRANS X10 / MIRROR Y0 / G0 X1 Y2", (1, -2, 0)),
    ("siemens810", "SCALE X2 / ROT / G0 X1", (1, 0, 0)),
    ("siemens810", "ROT X90 Z90 / G0 X1 Y2 Z3", (3, 1, 2)),
    ("siemens810", "G111 X10 Y5 / G0 RP=2 AP=0 / AP=IC(90)", (10, 7, 0)),
    ("siemens810", "G0 X1 Y1 / G110 X2 / G112 RP=1 AP=90 / G0 RP=3 AP=180", (0, 2, 0)),
    ("siemens810", "G0 X1 Y1 / G1 X3 ANG=45 F100", (3, 3, 0)),
    ("siemens810", "G70 G0 X1", (25.4, 0, 0)),
    ("siemens810", "G0 X4 Y5 Z6 / G74 X1=0 Z1=0", (0, 5, 0)),
    ("siemens810m", "G58 X5 / G0 X1", (6, 0, 0)),
])
def test_where_the_tool_ends(dialect, text, end):
    last = moves(dialect, text)[-1]
    assert (last.x, last.y, last.z) == pytest.approx(end, abs=1e-6)


@pytest.mark.parametrize("dialect, arc, kind, end, centre, turns", [
    ("siemens810", "G3 X0 Y10 CR=10", "ccw", (0, 10), (0, 0), 1),
    ("siemens810", "G3 X0 Y10 CR=-10", "ccw", (0, 10), (10, 10), 1),
    ("siemens810", "G3 X0 Y10 I=AC(0) J0 TURN=2", "ccw", (0, 10), (0, 0), 3),
    ("siemens810", "G2 X0 Y10 AR=270", "cw", (0, 10), (0, 0), 1),
    ("siemens810", "G2 I-10 AR=90", "cw", (0, -10), (0, 0), 1),
    ("siemens810", "G111 X5 Y0 / G3 RP=5 AP=90", "ccw", (5, 5), (5, 0), 1),
    ("siemens810", "CIP X-10 Y0 I1=6 J1=-8", "cw", (-10, 0), (0, 0), 1),
    ("siemens810", "G91 G5 X-20 IX=-4 JY=8", "ccw", (-10, 0), (0, 0), 1),
    ("siemens810m", "G3 X0 Y10 U10", "ccw", (0, 10), (0, 0), 1),
    ("fanuc", "G51.1 X10 / G3 X0 Y10 I-10 K0", "cw", (20, 10), (20, 0), 1),
])
def test_arcs(dialect, arc, kind, end, centre, turns):
    last = moves(dialect, f"G0 X10 Y0 F100 / {arc}")[-1]
    assert (last.kind, last.turns) == (kind, turns)
    assert (last.x, last.y, last.cx, last.cy) == pytest.approx((*end, *centre), abs=1e-6)


@pytest.mark.parametrize("block, curve", [
    ("G5.1 X10 Y0 I5 J10", lambda t: (10 * t, 20 * t * (1 - t))),
    ("G5 X9 Y0 I3 J3 P-3 Q-3", lambda t: (9 * t, 9 * t * (1 - t) * (1 - 2 * t))),
])
def test_splines_become_lines_within_a_micron(block, curve):
    path = polyline((0, 0, 0), moves("linuxcnc", f"G0 X0 Y0 F100 / {block}"))
    exact = np.array([(*curve(t), 0) for t in np.linspace(0, 1, 500)])
    assert distances(exact, path).max() < 0.001


@pytest.mark.parametrize("dialect, kind, word, corner, leg", [
    ("fanuc", MILL, ",R2.", "ccw", 2), ("fanuc", MILL, ",C2.", "line", 2),
    ("fanuc", LATHE, "R2.", "ccw", 2), ("fanuc", LATHE, "C2.", "line", 2),
    ("hnc", LATHE, "R2", "ccw", 2), ("hnc", LATHE, "C2", "line", 2),
    ("siemens810", MILL, "RND=2", "ccw", 2), ("siemens810", MILL, "CHR=2", "line", 2),
    ("siemens810", MILL, "CHF=2", "line", 2 * ROOT_HALF), ("siemens810", MILL, "RNDM=2", "ccw", 2),
])
def test_corners(dialect, kind, word, corner, leg):
    rise = 20 if kind == LATHE else 10
    ending = "RNDM=0" if "RNDM" in word else ""
    rows = moves(dialect, f"G18 G0 X0 Z0 / G1 Z10 {word} F100 / X{rise} {ending}", kind)
    assert_path(rows[1:], [("line", 10 - leg, 0), (corner, 10, leg), ("line", 10, 10)], "zx")


@pytest.mark.parametrize("dialect, kind, text, feeds", [
    ("fanuc", MILL, "S500 M3 / G95 G1 X1 F0.2 / G93 X4 F10 / G94 X5 F70", [100, 30, 70]),
    ("fanuc", LATHE, "G50 S900 / G96 S100 M3 / G1 X100 F0.1 / X2", [100 / math.pi, 90]),
    ("fanuc", LATHE, "G20 / G96 S100 M3 / G1 X1 F0.01", [1200 / math.pi * 0.254]),
    ("fanuc", LATHE, "G50 X9 Z9 S500 / G96 S100 M3 / G1 X2 F1", [500]),
    ("fanuc", LATHE, "S100 M3 / G94 G1 X1 F50 / G95 X2 F0.1 / G94 X3 F20", [50, 10, 20]),
    ("hnc", LATHE, "G46 X50 P700 / G96 S100 M3 / G95 G1 X2 F1", [700]),
    ("linuxcnc", ("--lathe",), "G96 S100 D600 M3 / G95 G1 X1 F1", [600]),
    ("siemens810", MILL, "G70 G1 X1 F100 / G700 / X2 F1", [100, 25.4]),
    ("siemens810", MILL, "G1 X1 F100 / X2 FB=5 / X3", [100, 5, 100]),
    ("siemens810", LATHE, "G94 / G96 S100 LIMS=300 M3 / G1 X2 F1 / G95 S50 / X3", [300, 50]),
])
def test_feeds(dialect, kind, text, feeds):
    assert [row.feed for row in moves(dialect, text, kind)] == pytest.approx(feeds, abs=1e-5)


@pytest.mark.parametrize("dialect, kind, text, seconds", [
    ("fanuc", MILL, "G4 X1.5", 1.5), ("fanuc", MILL, "G4 P2.", 2), ("fanuc", LATHE, "G4 U0.5", 0.5),
    ("fanuc", ("--integers", "increments"), "G4 X1500", 1.5), ("hnc21", MILL, "G4 P2", 2),
    ("hnc", MILL, "G4 P200", 0.2), ("siemens810", MILL, "S120 M3 / G4 S6", 3),
    ("siemens810m", MILL, "G4 X3", 3),
])
def test_dwells(dialect, kind, text, seconds):
    assert_path(moves(dialect, text, kind), [("dwell", seconds)])


@pytest.mark.parametrize("dialect, text, heights", [
    ("fanuc", "G98 G82 Z-3 R2 P500", [("rapid", 2), ("line", -3), ("dwell", 0.5), ("rapid", 10)]),
    ("fanuc", "G91 G99 G85 Z-5 R-8", [("rapid", 2), ("line", -3), ("line", 2)]),
    ("fanuc", "G99 G73 Z-3 R2 Q3",
     [("rapid", 2), ("line", -1), ("rapid", -0.5), ("line", -3), ("rapid", 2)]),
    ("fanuc", "G99 G73 Z-5.5 R2 I4 J3 K2",
     [("rapid", 2), ("line", -2), ("rapid", -1.5), ("line", -4), ("rapid", -3.5), ("line", -5.5),
      ("rapid", 2)]),
    ("hnc", "G99 G83 Z-3 R2 Q-3 K1",
     [("rapid", 2), ("line", -1), ("rapid", 2), ("rapid", 0), ("line", -3), ("rapid", 2)]),
    ("siemens810", "CYCLE81(8,1,2,,4)", [("rapid", 3), ("line", -3), ("rapid", 8)]),
    ("siemens810", "CYCLE82(8,0,1,-3,,2)",
     [("rapid", 1), ("line", -3), ("dwell", 2), ("rapid", 8)]),
    ("siemens810", "CYCLE83(8,0,1,-14,,-6,,2,,,1,0)",
     [("rapid", 1), ("line", -6), ("rapid", -5), ("line", -10), ("rapid", -9), ("line", -12),
      ("rapid", -11), ("line", -14), ("rapid", 8)]),
    ("siemens810", "CYCLE83(8,0,1,-8,,,5,,,3,1,1)",
     [("rapid", 1), ("line", -5), ("rapid", 1), ("dwell", 3), ("rapid", -4.4), ("line", -8),
      ("rapid", 8)]),
    ("siemens810", "R101=8 R102=1 R103=0 R104=-3 R105=2 / LCYC82",
     [("rapid", 1), ("line", -3), ("dwell", 2), ("rapid", 8)]),
    ("siemens810m", "R2=1 R3=-3 R4=2 R10=8 / L82 P1",
     [("rapid", 1), ("line", -3), ("dwell", 2), ("rapid", 8)]),
    ("linuxcnc", "G33.1 Z-3 K1", [("line", -3), ("line", 10)]),
])
def test_the_heights_of_a_hole(dialect, text, heights):
    assert_path(moves(dialect, f"G0 X0 Y0 Z10 F100 S500 M3 / {text}")[1:], heights, "z")


@pytest.mark.parametrize("text, feeds", [
    ("CYCLE83(8,0,1,-8,,,5,,,,0.5,1)", [50, 100]),
    ("CYCLE84(8,0,1,-5,,,3,,1.5,0,200,200)", [300, 300]),
    ("CYCLE84(8,0,1,-5,,,3,8,,0,200,200)", [250, 250]),
    ("CYCLE85(8,0,1,-5,,0,40,90)", [40, 90]),
    ("R101=8 R102=1 R103=0 R104=-8 R105=0 R107=70 R108=30 R109=0 R110=-5 R111=0 R127=0 / LCYC83",
     [30, 70]),
])
def test_a_cycle_has_its_own_feeds_and_gives_the_old_one_back(text, feeds):
    rows = moves("siemens810", f"G0 X0 Y0 Z10 F100 S500 M3 / {text} / G1 X1")
    assert [row.feed for row in cuts(rows)] == pytest.approx([*feeds, 100])


@pytest.mark.parametrize("dialect, text, places", [
    ("fanuc", "G81 Z-1 R1 K0 / X1 / G91 Y2 K2 / G90 G80 / X9", [(1, 0), (1, 2), (1, 4)]),
    ("fanuc", "G81 X1 Z-1 R1 / G0 X9", [(1, 0)]),
    ("fanuc", "G16 G81 X5 Y0 Z-1 R1 / G91 Y90 K2", [(5, 0), (0, 5), (-5, 0)]),
    ("siemens810", "MCALL CYCLE81(5,0,1,-1) / X1 / Y2 / MCALL / X9", [(1, 0), (1, 2)]),
])
def test_where_holes_are_made(dialect, text, places):
    rows = moves(dialect, f"G0 X0 Y0 Z10 F100 / {text}")
    assert_path(cuts(rows), [("line", *place) for place in places], "xy")


TURNED = [("rapid", 13, 2), ("line", 15, -10), ("line", 20, -10), ("rapid", 20, 2),
          ("rapid", 12, 2), ("line", 14, -10), ("line", 20, -10), ("rapid", 20, 2)]
FACED = [("rapid", 20, -4), ("line", 5, -1), ("line", 5, 2), ("rapid", 20, 2)]
THREADED = [("rapid", 15, 2), ("thread", 15, -10), ("rapid", 20, -10), ("rapid", 20, 2)]


@pytest.mark.parametrize("dialect, text, path", [
    ("fanuc", "G90 X30 Z-10 R-2 / U-12", TURNED),
    ("hnc", "G80 X30 Z-10 I-2 / G91 X-12", TURNED),
    ("fanuc", "G94 X10 W-3 R-3", FACED),
    ("hnc", "G81 X10 Z-1 K-3", FACED),
    ("fanuc", "G92 X30 Z-10 F2", THREADED),
    ("fanuc", "G92 X30 Z-10 F2 / M8", 2 * THREADED),
    ("hnc", "G82 X30 Z-10 C2 P180 F2", 2 * THREADED),
    ("hnc", "G32 W-12 R-2 E1 F2", [("thread", 20, -10), ("thread", 21, -12)]),
    ("fanuc", "G90 G0 X30 / G91 X2", [("rapid", 15, 2), ("rapid", 16, 2)]),
    ("fanuc", "G75 R0.5 / G75 X34 Z-1 P2000 Q4000",
     [("line", 18, 2), ("rapid", 18.5, 2), ("line", 17, 2), ("rapid", 20, 2), ("rapid", 20, -1),
      ("line", 18, -1), ("rapid", 18.5, -1), ("line", 17, -1), ("rapid", 20, -1),
      ("rapid", 20, 2)]),
    ("fanuc", "G74 R1. / G74 Z-6 Q5000",
     [("line", 20, -3), ("rapid", 20, -2), ("line", 20, -6), ("rapid", 20, 2)]),
    ("fanuc", "G83 X0 Z-6 R-1",
     [("rapid", 0, 2), ("rapid", 0, 1), ("line", 0, -6), ("rapid", 0, 2)]),
    ("siemens810", "DIAM90 G0 X30 / G91 X2 / DIAMOF G90 X5",
     [("rapid", 15, 2), ("rapid", 17, 2), ("rapid", 5, 2)]),
    ("siemens810", "TRANS X1 / G0 X30", [("rapid", 16, 2)]),
])
def test_lathe_passes(dialect, text, path):
    assert_path(moves(dialect, f"G0 X40 Z2 F0.2 S500 M3 / {text}", LATHE)[1:], path, "xz")


@pytest.mark.parametrize("dialect, block", [
    ("fanuc", "G32 Z-10 F1.5"), ("hnc", "G32 Z-10 F1.5"), ("siemens810", "G33 Z-10 K1.5 SF=90"),
    ("siemens810", "G33 X10 I1.5"), ("hnc", "G82 X30 Z-10 J16.933333333"),
])
def test_a_thread_advances_by_its_lead(dialect, block):
    rows = cuts(moves(dialect, f"G0 X40 Z2 S200 M3 / {block}", LATHE))
    assert [(row.kind, row.feed) for row in rows] == [("thread", pytest.approx(300))]


@pytest.mark.parametrize("dialect, text, depths, run_out", [
    ("fanuc", "G76 P021060 Q200 R0.1 / G76 X28 Z-20 P1000 Q400 F2",
     [0.4, 0.6, 0.8, 0.9, 1, 1], (2, -18, -20)),
    ("fanuc", "G76 X28 Z-20 K1. D0.6 A60 F2", [0.6, 0.6 * math.sqrt(2), 1], None),
    ("hnc", "G76 C1 R-3 E1.3 A60 X28 Z-20 K1 U0.1 V0.1 Q0.5 F2",
     [0.5, 0.5 * math.sqrt(2), 0.5 * math.sqrt(3), 0.9, 1], (1.3, -20, -23)),
])
def test_threading_cycles(dialect, text, depths, run_out):
    rows = moves(dialect, f"G0 X40 Z5 S200 M3 / {text}", LATHE)
    rise, full, end = run_out or (0, -20, -20)
    passes = [[("thread", 15 - depth, full), ("thread", 15 - depth + rise, end)][:1 + bool(run_out)]
              for depth in depths]
    assert_path(cuts(rows), sum(passes, []), "xz")
    first = rows[rows.index(cuts(rows)[0]) - 1]
    assert first.z == pytest.approx(5 - depths[0] * math.tan(math.radians(30)), abs=1e-6)
    assert (rows[-1].x, rows[-1].z) == (20, 5)


STEP = "N1 G0 X20 / G1 Z-10 F0.1 / X30 Z-15 / N2 X40"


@pytest.mark.parametrize("dialect, cycle, finishes", [
    ("fanuc", "G71 U3 R1 / G71 P1 Q2 U1 W0.2 F0.3", False),
    ("fanuc", "G71 P1 Q2 U1 W0.2 D3. F0.3", False),
    ("hnc21", "G71 U3 R1 P1 Q2 X1 Z0.2 G95 F0.3", True),
])
def test_roughing_leaves_its_allowance(dialect, cycle, finishes):
    rows = moves(dialect, f"G0 X40 Z2 S100 M3 / {cycle} / {STEP}", LATHE)
    rough = [(row.x, row.z) for row in rows if row.feed == pytest.approx(30)]
    for end in [(17.5, -14.8), (14.5, -13.8), (11.5, -10.8), (10.5, -9.8), (15.5, -14.8)]:
        assert pytest.approx(end) in rough
    assert min(x for x, _ in rough) == 10.5 and min(z for _, z in rough) == -14.8
    finish = [row for row in rows if row.feed == pytest.approx(10)]
    assert_path(finish, [("line", 10, -10), ("line", 15, -15), ("line", 20, -15)] * finishes, "xz")


def test_the_finishing_cycle_has_the_contours_feed_and_returns():
    text = f"G0 X40 Z2 S100 M3 / G71 U3 R1 / G71 P1 Q2 F1 / {STEP} / G70 P1 Q2"
    rows = moves("fanuc", text, LATHE)
    assert_path(rows[-5:], [("rapid", 10, 2), ("line", 10, -10), ("line", 15, -15),
                            ("line", 20, -15), ("rapid", 20, 2)], "xz")
    assert rows[-2].feed == 10


def test_a_pattern_steps_down_to_its_allowance():
    rows = moves("fanuc", f"G0 X40 Z2 S100 M3 / G73 U4 W2 R3 / G73 P1 Q2 U1 W0 F1 / {STEP}", LATHE)
    firsts = [("line", 14.5, -8), ("line", 12.5, -9), ("line", 10.5, -10)]
    assert_path(cuts(rows)[::3], firsts, "xz")


@pytest.mark.parametrize("variant, diameters, sense",
                         [(9, (20, 30, 40), 1), (11, (40, 30, 20), -1)])
def test_cycle95_keeps_its_distance_from_the_contour_and_then_finishes(variant, diameters, sense):
    first, middle, last = diameters
    text = (f'G94 G0 X{30 + 20 * sense} Z5 S100 M3 / CYCLE95("AA:BB",2,0,0,0.5,200,50,80,{variant})'
            f" / M30 / AA: G1 X{first} Z0 / Z-10 / X{middle} / Z-20 / BB: X{last} Z-25")
    rows = moves("siemens810", text, LATHE)
    corners = [(first, 0), (first, -10), (middle, -10), (middle, -20), (last, -25)]
    contour = np.array([(x / 2, 0, z) for x, z in corners])
    finish = [row for row in rows if row.feed == 80]
    assert_path(finish, [("line", x / 2, z) for x, z in corners], "xz")
    roughing = polyline((15 + 10 * sense, 0, 5), rows[1:rows.index(finish[0]) - 1])
    assert distances(roughing, contour).min() == pytest.approx(0.5, abs=1e-4)
    for on_contour in [(first / 2, 0, -5), (middle / 2, 0, -15)]:
        assert distances(np.array([on_contour]), roughing) == pytest.approx(0.5, abs=1e-4)


@pytest.mark.parametrize("dialect, kind, text, words", [
    ("fanuc", MILL, "G150 I5", "G150 is not a known code"),
    ("fanuc", MILL, "G32 Z5 F1", "--lathe"),
    ("fanuc", MILL, "G1 X1 I5 F1", "I5 has no meaning"),
    ("fanuc", MILL, "G1 X1 X2 F1", "that letter already"),
    ("fanuc", MILL, "G0 W5", "extra axis"),
    ("fanuc", MILL, "G2 X5 F1", "neither a radius nor a centre"),
    ("fanuc", MILL, "G2 X5 R1 F1", "cannot join"),
    ("fanuc", MILL, "G2 X5 I1 K2 F1", "K2 is no centre"),
    ("fanuc", MILL, "G28 G52 X1", "cannot share a block"),
    ("fanuc", MILL, "G93 G1 X1 F5 / X2", "its own F"),
    ("fanuc", MILL, "G81 X1 R1 F1", "lacks its Z"),
    ("fanuc", MILL, "G83 Z-1 R1 F1", "pecks"),
    ("fanuc", MILL, "G84 Z-9 R1 Q3 F1", "tapping in pecks"),
    ("siemens810", MILL, "CYCLE83(8,0,1,-8,,,5,,,,1,1,2)", "names an axis"),
    ("fanuc", MILL, "G10 L50 P1 R5", "only its machine has"),
    ("fanuc", MILL, "G91 G81 X1 Z-1 R1 F1 K99999999", "--limit"),
    ("fanuc", MILL, "G1 X1 ,R5. F1 / Y1", "does not fit"),
    ("hnc21", MILL, "S500 M3 / G0 Z9 / G84 X1 Z-5 R2 F1.5", "pitch or its feed"),
    ("fanuc", LATHE, "G0 H90", "H90 has no meaning"),
    ("fanuc", LATHE, "G32 Z-5", "no lead"),
    ("fanuc", LATHE, "G0 X9 Z1 / G76 X8 Z-5 P500 Q0 F1", "above 0"),
    ("linuxcnc", MILL, "G38.2 Z-5 F1", "probe"),
    ("siemens810", MILL, "G0 MAG=3", "may be meant to move"),
    ("siemens810", MILL, "G0 X0 Y0 Z0 / CIP X4 Y4 Z2 I1=2 J1=2 K1=1 F1", "lie on no line"),
])
def test_what_is_not_understood_is_refused(dialect, kind, text, words):
    assert words in messages(dialect, text, kind, status=1)


def test_a_single_move_is_counted_in_the_singular():
    result = partc("check", "-", "--from", "fanuc", *MILL, text=lines("G0 X1"))
    assert "for a mill, 1 move\n" in result.out + result.err


@pytest.mark.parametrize("dialect, text, words", [
    ("fanuc", "S100 M3 / M88 P2", "M88 is not known"),
    ("siemens810", "M2=3", "M2=3 has no known meaning"),
    ("fanuc", "G0 G1 X1 F1", "overrules"),
    ("fanuc", "X1", "no motion code"),
    ("fanuc", "G1 X1 F1", "spindle stopped"),
    ("fanuc", "M3 / G1 X1 F1", "spindle speed of 0"),
    ("fanuc", "S100 M3 / G1 X1", "no feed"),
    ("fanuc", "S100 M3 F100 / G95 G1 X1", "give F again"),
    ("siemens810", "CYCLE81(5,0,2,-5,,0,0,1,12)", "after the first 6"),
    ("fanuc", "G91 G81 Z-1 R-1 F1", "has not settled"),
    ("linuxcnc", "S100 M3 / G1 X1 F1 M5", "spindle stopped"),
])
def test_warnings(dialect, text, words):
    assert words in messages(dialect, text)


@pytest.mark.parametrize("text", ["G1 X1. F1. M5", "G95 G1 X1. F1. / G94 G0 X2. / G95 G1 X3."])
def test_sound_programs_get_no_warning(text):
    assert "warning" not in messages("fanuc", f"S100 M3 / {text}")


@pytest.mark.parametrize("source, text, target, written", [
    ("siemens810", "T7 M6 / G0 X0 Y0 Z5", "fanuc", "H7"),
    ("siemens810", "G0 X0 Y0 / G1 X9 CHF=2 F9 / Y9", "siemens810", "CHF=2"),
    ("fanuc", "G0 X0 Y0 Z5 F9 / G99 G81 X3 Z-4 R2 / X4 / G98 X5", "linuxcnc", "X4\nG98 X5"),
    ("linuxcnc", "G0 X0 Y0 Z5 S100 M3 / G33.1 Z-4 K1.25", "fanuc", "F1.25"),
    ("siemens810", "G0 X0 Y0 Z9 F9 / CYCLE83(9,0,2,-15,,,4,0,0,0,1,1)", "fanuc", "Z-4."),
    ("fanuc", "G51 X0 Y0 Z0 P2. / G0 X0 Y0 Z9 F9 / G83 Z-7 R1 Q3", "siemens810", "Z-9"),
    ("fanuc", "G0 X1. Y1. M88", "linuxcnc", "M88"),
    ("linuxcnc", "G64 P0.01 G0 X1", "linuxcnc", "G64 P0.01"),
])
def test_what_a_translation_carries_over(source, text, target, written):
    result = partc("post", "-", "--from", source, "-d", target, *MILL, text=lines(text))
    assert written in result.out


@pytest.mark.parametrize("move, is_past", [
    ("G1 X100", False), ("G1 X100.1", True), ("G1 X95 / G2 Y-20 R10", True), ("G53 G0 X101", True),
])
def test_travel_limits(tmp_path, move, is_past):
    machine = tmp_path / "small.machine"
    machine.write_text("axis name = x, min = 0, max = 100, origin = 0\n")
    found = messages("linuxcnc", f"G0 X0 Y0 F100 S100 M3 / {move}", ("-m", machine))
    assert ("travel limit" in found) == is_past


@pytest.mark.parametrize("text, seconds", [
    ("G1 X100 F6000", 100 / 100 + 100 / 200),
    ("G1 X50 F6000 / X100", 100 / 100 + 100 / 200),
    ("G1 X100 F6000 / X0", 2 * (100 / 100 + 100 / 200)),
    ("G1 X2 F6000 / G4 P3", 2 * math.sqrt(2 / 200) + 3),
    ("G0 X300", 300 / 200 + 200 / 200),
])
def test_the_time_counts_acceleration(tmp_path, text, seconds):
    machine = tmp_path / "slow.machine"
    machine.write_text("axis name = x, rapid = 12000, accel = 200\n")
    report = partc("check", "-", "-m", machine, "--report", "-", text=lines(f"G0 X0 / {text}")).out
    assert json.loads(report)["operations"][0]["seconds"] == pytest.approx(seconds, abs=0.001)


@rs274.needs_rs274
@pytest.mark.parametrize("text", [
    "G92 X5 Y5 / G0 X0 Y0 / G52 X10 Y1 / G0 X0 Y0 / G92 X1 / G52 Y3 / X2 Y2 / G92.1 / G0 X0 Y0",
    "G0 X1 Y1 / G52 X10 / G0 X0 / G92.1 / G0 X0",
])
def test_linuxcnc_has_one_offset_for_g52_and_g92(text):
    rs274.assert_same_moves(lines("G21 / " + text))


def test_a_declared_start_is_listed_alike_after_translation():
    written = partc("post", "-", "-f", "hnc", "-d", "linuxcnc", "--mill",
                    text=lines("G92 X70 Y0 Z50 / G00 X10")).out
    assert "G92 X70" in written
    assert_path(run(written), [("rapid", 10, 0, 50)])


def test_m6_stops_a_linuxcnc_lathe_but_a_turret_does_not():
    text = "S500 M3 / T2 {} / G0 X9 Z1 / G1 Z0 F1"
    assert "spindle stopped" in messages("linuxcnc", text.format("M6"), LATHE)
    assert "spindle stopped" not in messages("fanuc", text.format(""), LATHE)


@pytest.mark.parametrize("dialect, text", [
    ("siemens810", "ANG=180 / X30 Z-30 ANG=135"),
    ("siemens810", "Z-20 / X30 ANG=135"),
    ("fanuc", ",A180 / X30 Z-30 ,A135"),
    ("fanuc", "Z-20 / Z-30 A135"),
])
def test_lines_by_their_angles(dialect, text):
    assert_path(moves(dialect, "G1 X10 Z0 F1 / " + text, LATHE)[1:],
                [("line", 5, -20, 0), ("line", 15, -30, 0)], "xza")


def test_a_line_with_only_an_angle_needs_the_next():
    assert "only an angle" in messages("siemens810", "G1 X10 Z0 F1 / ANG=180 / X30", LATHE, 1)


def test_an_arc_through_a_point_settles_its_own_plane():
    [arc] = moves("siemens810", "G0 X0 Y0 Z0 / CIP X10 I1=5 K1=5 F100")[1:]
    assert (arc.plane, arc.kind, arc.cx, arc.cz) == ("zx", "ccw", 5, 0)
    rows = moves("siemens810", "G0 X5 Y0 Z0 / CIP X0 Y-3 Z-4 I1=0 J1=3 K1=4 F100")
    points = np.array([(row.x, row.y, row.z) for row in rows])
    assert np.linalg.norm(points, axis=1) == pytest.approx(5, abs=1e-5)
    assert 4 * points[:, 1] == pytest.approx(3 * points[:, 2], abs=1e-4)
    length = np.linalg.norm(np.diff(points, axis=0), axis=1).sum()
    assert length == pytest.approx(1.5 * math.pi * 5, abs=0.002)


@pytest.mark.parametrize("call, way_out", [
    ("CYCLE86(9,0,2,-5,,0,3,-0.5,0,0,0)",
     [("rapid", -0.5, -5), ("rapid", -0.5, 9), ("rapid", 0, 9)]),
    ("CYCLE87(9,0,2,-5,,3)", [("rapid", 0, 9)]),
    ("CYCLE88(9,0,2,-5,,1.5,3)", [("dwell", 1.5), ("rapid", 0, 9)]),
    ("CYCLE89(9,0,2,-5,,1.5)", [("dwell", 1.5), ("line", 0, 2), ("rapid", 0, 9)]),
])
def test_the_further_boring_cycles_of_a_sinumerik(call, way_out):
    assert_path(moves("siemens810", "G0 X0 Y0 Z9 F100 / " + call)[1:],
                [("rapid", 0, 2), ("line", 0, -5), *way_out], "xz")


def test_an_hnc_subprogram_asks_how_its_arguments_were_given():
    text = "%1\nG91\nM98 P2 A0\nM30\n%2\nG90 G00 X[AR[#0]] Y[AR[#1]]\nM99\n"
    assert_path(run(text), [("rapid", 91, 0)], "xy")


def test_a_lathe_arc_that_fits_as_a_radius_says_so():
    assert "if X were a radius" in messages("fanuc", "G1 X20 Z0 F1 / G2 X25 Z-5 I5", LATHE)


def test_roughing_with_no_feed_takes_that_of_its_contour():
    text = "S500 M3 / G0 X32 Z2 / G71 U4 R1 P1 Q2 / N1 G1 X10 F80 / Z-9 / N2 X32 F200"
    assert {row.feed for row in cuts(moves("hnc", text, LATHE)) if row.line == 3} == {80}
    assert "no feed" in messages("hnc", text, LATHE)


def test_a_haas_mirrors_with_codes_of_its_own():
    assert_path(moves("fanuc", "G0 X0 Y0 / G101 X0 / X3 Y4 / G100 X0 / X3 Y4")[1:],
                [("rapid", -3, 4), ("rapid", 3, 4)], "xy")
