"""Helical grooves. The servo here is integrated step by step, unlike the product's."""

import json
import math
import os

import numpy as np
import pytest

from harness import CONTROLS, SAMPLES, build, partc, refusal, run

BUSH = SAMPLES / "feed-bush.part"
BROACH = SAMPLES / "broach.machine"
MM_PER_DEGREE = math.pi * 60 / 360


def groove(body, settings=""):
    body = body.replace(";", "\n")
    return f"helical_groove diameter = 60, feed = 6000{settings} {{\n{body}\n}}\n"


def bush_angle(z):
    return np.where(z < 100, 0.75 * z, 75 - 450 * np.log(1 - (z - 100) / 600))


def rows_of(table):
    return np.array([line.split() for line in table.splitlines() if line[0] != ";"], float)


def servo(rows, gain=30, feedforward=0, speed=6000):
    """Z and C of dC/dt = gain (G - C) + feedforward dG/dt, from rest on the first row."""
    z = np.arange(rows[0, 0], rows[-1, 0], 0.01)
    command = np.interp(z, *rows.T).tolist()
    half = gain * 0.01 / (speed / 60) / 2
    c = [command[0]]
    for before, after in zip(command, command[1:]):
        driven = half * (before + after) + feedforward * (after - before)
        c.append((c[-1] * (1 - half) + driven) / (1 + half))
    return z, np.array(c)


def miss(z, c, law, length):
    work = (z >= 0) & (z <= length)
    return MM_PER_DEGREE * np.abs(c[work] - law(z[work])).max()


def measured(part, *flags):
    result = partc("build", "-", "-m", BROACH, "-o", os.devnull, "--report", "-", *flags, text=part)
    return json.loads(result.out)["operations"][0], result.err


def write(path, text):
    path.write_text(text)
    return path


def test_lag_of_a_constant_lead():
    figures, summary = measured(groove("start z = 0; helix z = 300, lead = 240"))
    assert figures["max_lag"] == pytest.approx(5, abs=1e-6)
    assert figures["max_angle_error"] == pytest.approx(0, abs=1e-6)
    assert figures["max_feed"] == pytest.approx(6000 * 0.005 / (5 * MM_PER_DEGREE))
    assert figures["rows"] == 2
    assert "5.000 degrees" in summary and "may stray" in summary


@pytest.mark.parametrize("gain, feedforward", [(30, 0), (16, 0.6), (50, 1)])
def test_servo_cuts_the_feed_bush(tmp_path, gain, feedforward):
    machine = write(tmp_path / "m.machine",
                    f"axis name = c, gain = {gain}, feedforward = {feedforward}")
    rows = rows_of(build(BUSH, "skl3", "-m", machine))
    error = miss(*servo(rows, gain, feedforward), bush_angle, 400)
    assert len(rows) <= 120 and error <= 0.005
    figures, _ = measured(BUSH.read_text(), "-m", machine, "-d", "skl3")
    assert figures["rows"] == len(rows)
    assert figures["max_error"] == pytest.approx(error, abs=1e-4)


def angle_law(z, last=25):
    first = math.radians(10)
    rate = math.radians(last - 10) / 200
    return np.log(math.cos(first) / np.cos(first + rate * z)) / rate / MM_PER_DEGREE


@pytest.mark.parametrize("body, law", [
    ("start z = 0; helix z = 200, angle = 10..25", angle_law),
    ("start z = 0, c = 9; helix z = 200, angle = 10..25, hand = left", lambda z: 9 - angle_law(z)),
    ("curve t in 0..1, z = 200*t, c = 180*t^1.5", lambda z: 180 * (z / 200) ** 1.5),
    ("curve t in 0..1, z = 200*t^2, c = 180*t^3", lambda z: 180 * (z / 200) ** 1.5),
    ("curve t in 1..0, z = 200 - 200*t, c = 20*sin(360*t)",
     lambda z: -20 * np.sin(z * np.pi / 100)),
    ("start z = 0; helix z = 50, angle = 0; curve t in 0..150, z = 50 + t, c = t^2/200",
     lambda z: np.maximum(z - 50, 0) ** 2 / 200),
])
def test_laws(body, law):
    result = partc("build", "-", "-m", BROACH, text=groove(body))
    assert "warning" not in result.err
    assert miss(*servo(rows_of(result.out)), law, 200) <= 0.005


def test_ignored_lag_is_as_predicted():
    part = groove("start z = 0; helix z = 300, lead = 240", ", lag = ignore")
    figures, warning = measured(part)
    error = miss(*servo(rows_of(build(part, "skl3", "-m", BROACH))), lambda z: 1.5 * z, 300)
    assert error == pytest.approx(figures["max_lag"] * MM_PER_DEGREE, rel=0.01)
    assert "warning" in warning and "miss its tolerance" in warning and "2.618 mm" in warning


def test_angle_error_of_a_changing_lead():
    part = BUSH.read_text().replace("feed = 6000", "feed = 6000, lag = ignore")
    z = np.arange(-50, 400.5, 0.05)
    z, c = servo(np.column_stack([z, bush_angle(z)]))
    helix = [np.degrees(np.arctan(MM_PER_DEGREE * np.gradient(angle, z)))
             for angle in (c, bush_angle(z))]
    expected = np.abs(helix[0] - helix[1])[(z > 0) & (z < 400)].max()
    assert measured(part)[0]["max_angle_error"] == pytest.approx(expected, rel=0.01)


def test_speed_may_stray_as_far_as_stated():
    part = groove("start z = 0; helix z = 300, lead = 240")
    stray = float(measured(part)[1].split("may stray by ")[1].split()[0])
    rows = rows_of(build(part, "skl3", "-m", BROACH))
    errors = [miss(*servo(rows, speed=6000 + share * stray), lambda z: 1.5 * z, 300)
              for share in (0.95, -0.95, 1.2)]
    assert max(errors[:2]) <= 0.005 < errors[2]


@pytest.mark.parametrize("body", [
    "start z = 0; helix z = 100, lead = 480; helix z = 200, lead = 240",
    "curve t in 0..200, z = t, c = max(t, 2*t - 100)",
])
def test_jump_in_lead_warns(body):
    assert "warning: the lead jumps at Z = 100" in measured(groove(body))[1]


@pytest.mark.parametrize("part, message", [
    (groove("start z = 0; helix z = -5, lead = 240"), "Z must rise"),
    (groove("curve t in 0..180, z = 50*sin(t), c = 10*sin(t)"), "Z does not rise"),
    (groove("curve t in 0..90, z = 5, c = t"), "Z does not rise"),
    (groove("start z = 0; helix z = 5, lead = 0"), "lead must be above zero"),
    (groove("start z = 0; helix z = 5, lead = 100..-100"), "lead must be above zero"),
    (groove("curve t in 0..1, z = 100*t, c = 90*sqrt(t)"), "lead is zero"),
    (groove("curve t in 0..300, z = t, c = 5*t^0.8"), "lead is zero at Z = 0"),
    (groove("curve t in 0..300, z = t, c = -5*(300 - t)^0.9"), "lead is zero at Z = 300"),
    (groove("curve t in 0..1, z = 100*t, c = floor(2.5*t)"), "lead is zero"),
    (groove("curve t in -1..1, z = 100*t, c = ln(t)"), "undefined"),
    (groove("start z = 0; helix z = 5, angle = 90"), "under 90"),
    (groove("start z = 0; curve t in 1..9, z = t, c = 0"), "begins 1 mm from"),
    (groove("helix z = 5, lead = 90"), "no first point"),
    (groove("start z = 0"), "no pieces"),
    (groove("curve t in 0..80, z = t, c = 20*sin(90*t)"), "limit of 2000"),
    (groove("start z = 0; helix z = 5, lead = 90") * 2, "cannot express"),
    ("drill bottom = -5, feed = 50 { hole x = 0, y = 0 }", "cannot express"),
])
def test_refusals(part, message):
    assert message in refusal(part, "skl3", "-m", BROACH)


@pytest.mark.parametrize("dialect", ["skl3", "fanuc"])
def test_power_law_with_a_steep_start_is_no_jump(dialect):
    part = groove("curve t in 0..300, z = t, c = 0.5*t^1.2")
    assert "lead jumps" not in measured(part, "-d", dialect)[1]


def test_inverse_time_stays_within_its_word():
    part = groove("start z = 0; helix z = 20, lead = 100..20")
    for flags in ([], ["--flat"]):
        result = partc("build", "-", "-d", "fanuc", *flags, text=part)
        assert "the stroke slows there" in result.err
        stroke, = strokes_of(run(result.out))
        assert max(b.feed / (b.z - a.z) for a, b in zip(stroke, stroke[1:])) < 10000


def test_lathe_whose_c_is_a_chamfer_is_refused(tmp_path):
    lathe = write(tmp_path / "m.machine", "machine kind = lathe")
    assert "reads C as a chamfer" in refusal(BUSH, "hnc", "-m", lathe)
    dialect = write(tmp_path / "own.dialect", 'dialect inherits = hnc\nwords chamfer = ""')
    assert "C75" in build(BUSH, dialect, "-m", lathe)


@pytest.mark.parametrize("last", [15, 25, 100 / 3])
def test_loop_follows_an_edited_param(last):
    program = build("param last = 25 in 15..100/3\n"
                    + groove("start z = 0; helix z = 200, angle = 10..last"), "siemens810")
    stroke, = strokes_of(run(program.replace("R1=25", f"R1={last:.7f}")))
    z = np.linspace(0, 200, 4001)
    c = np.interp(z, [move.z for move in stroke], [move.c for move in stroke])
    assert 0.003 < miss(z, c, lambda z: angle_law(z, last), 200) <= 0.005


def test_compensation_needs_a_gain():
    part = groove("start z = 0; helix z = 5, lead = 90", ", lag = compensate")
    assert "gain" in refusal(part, "skl3")


def test_layout_is_data(tmp_path):
    dialect = write(tmp_path / "own.dialect", '''dialect inherits = skl3
        text header = "CAM {number}|{rows}", footer = "END"
        numbers decimals = 4
        table separator = ",", comment = "", row_numbers = yes, first_number = 0,
            spacing = equal''')
    table = build(BUSH, dialect, "-m", BROACH)
    lines = table.splitlines()
    assert lines[:2] + lines[-1:] == ["CAM 1005", str(len(lines) - 3), "END"]
    rows = np.array([line.split(",") for line in lines[2:-1]], float)
    assert (rows[:, 0] == np.arange(len(rows))).all() and np.ptp(np.diff(rows[:, 1])) == 0
    assert miss(*servo(rows[:, 1:]), bush_angle, 400) <= 0.005
    assert [[move.z, move.c] for move in run(table, "-f", dialect)] == rows[:, 1:].tolist()
    write(dialect, "dialect inherits = skl3\ntable spacing = equal, step = 25")
    assert "every 25 mm cannot hold" in refusal(BUSH, dialect, "-m", BROACH)


def test_tables_are_read():
    table = build(BUSH, "skl3", "-m", BROACH)
    moves = run(table)
    assert [[move.z, move.c] for move in moves] == rows_of(table).tolist()
    assert {(move.kind, move.feed) for move in moves[1:]} == {("line", 6000)}
    assert "warning" not in partc("check", "-", text=table).err
    assert "Z does not rise" in partc("run", "-", text="0 0\n5 1\n4 2\n", status=1).err
    assert "not a row" in partc("run", "-", text="0 0\n5 1,5\n", status=1).err
    assert "complete" in partc("run", "-", text=table[:table.rindex("\n", 0, -1)]).err


def strokes_of(moves):
    """Each run of cuts, with the move before it."""
    strokes = []
    for before, move in zip(moves, moves[1:]):
        if move.kind == "line":
            strokes += [[before]] if before.kind != "line" else []
            strokes[-1].append(move)
    return strokes


@pytest.mark.parametrize("flags", [(), ("--flat",)])
@pytest.mark.parametrize("dialect", CONTROLS)
def test_moves_on_other_controls(dialect, flags):
    part = "param last = 240 in 200..300\n" + groove(
        "start z = 0; helix z = 100, lead = 480; helix z = 400, lead = 480..last",
        ", starts = 3, passes = 2, infeed = 0.2, retract = 1")
    moves = run(build(part, dialect, *flags), "-f", dialect, "--mill")
    strokes = strokes_of(moves)
    assert [{move.x for move in stroke} for stroke in strokes] == [{29.8}, {29.6}] * 3
    for number, stroke in enumerate(strokes):
        z = np.linspace(0, 400, 4001)
        c = np.interp(z, [move.z for move in stroke], [move.c for move in stroke])
        assert miss(z, c - 120 * (number // 2), bush_angle, 400) <= 0.005
        assert [move.feed for move in stroke[1:]] == pytest.approx([6000] * (len(stroke) - 1), 2e-3)
    returns = [(a.x, b.x) for a, b in zip(moves, moves[1:]) if b.z < a.z - 100]
    assert returns == [(31, 31)] * 5


def test_only_the_difference_of_gains_counts(tmp_path):
    machine = write(tmp_path / "m.machine", "axis name = c, gain = 30\naxis name = z, gain = 60")
    stroke, = strokes_of(run(build(BUSH, "linuxcnc", "-m", machine)))
    rows = np.array([[move.z, move.c] for move in stroke])
    commanded, c = servo(rows)
    _, z = servo(rows[:, [0, 0]], gain=60)
    assert miss(z, c, bush_angle, 400) <= 0.005 < miss(commanded, c, bush_angle, 400)


def test_a_bore_is_entered_and_left_by_its_mouth():
    moves = run(build(groove("start z = 0; helix z = 50, lead = 240",
                             ", side = inner, infeed = 0.5, retract = 3"), "linuxcnc"))
    assert [(move.x, move.z) for move in moves if move.kind == "rapid"] == [
        (0, 75), (27, 75), (27, -2), (30.5, -2), (27, 52), (27, 75)]
