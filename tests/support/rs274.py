"""LinuxCNC's own interpreter as a second opinion: its moves, in the form of harness.run's rows."""

import cmath
import math
import os
import re
import shutil
import subprocess
import tempfile
from pathlib import Path
from types import SimpleNamespace

import pytest

from harness import run
from measure import PLANES

AXES = "xyzabc"
PLANE_NAMES = {"CANON_PLANE_XY": "xy", "CANON_PLANE_XZ": "zx", "CANON_PLANE_YZ": "yz"}
LAST_DIGIT = 0.0001  # of what rs274 prints, in the program's units

needs_rs274 = pytest.mark.skipif(not shutil.which("rs274"), reason="no rs274 (linuxcnc-uspace)")


class Refused(Exception):
    """rs274 did not run the program to its end."""


def calls(program, tool_diameter=0.0, timeout=60):
    """The canonical calls that a file (a Path) or a text makes, as (name, arguments)."""
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        if not isinstance(program, Path):
            (folder / "program.ngc").write_text(program)
            program = folder / "program.ngc"
        # Offsets that only a control knows count as zero. Each run maps its tools into its HOME.
        tools = "".join(f"T{number} P{number} D{tool_diameter}\n" for number in range(1, 100))
        (folder / "tools.tbl").write_text(tools)
        result = subprocess.run(["rs274", "-t", "tools.tbl", "-g", str(program.resolve())],
                                cwd=folder, env={**os.environ, "HOME": name}, timeout=timeout,
                                stdin=subprocess.DEVNULL, capture_output=True)
    if result.returncode != 0:
        raise Refused(result.stderr.decode(errors="replace").removeprefix("executing\n"))
    return re.findall(r"(?m)^ *\d+ N\S* *(\w+)\((.*)\)$", result.stdout.decode(errors="replace"))


class Machine:
    """Follows the calls, each of which is a method of the same name."""

    def __init__(self):
        self.moves = []
        self.unit, self.plane, self.feed, self.rotation = 1.0, "xy", 0.0, 0.0
        self.per_turn = self.synchronised = False
        self.origin, self.shift, self.at = [0.0] * 6, [0.0] * 6, [0.0] * 6

    def in_millimetres(self, values):
        return [value * self.unit for value in values[:3]] + list(values[3:6])

    def placed(self, values):
        """With the shifts and the rotation that the program itself has set."""
        point = [value + shift for value, shift in zip(self.in_millimetres(values), self.shift)]
        turned = complex(*point[:2]) * cmath.exp(1j * math.radians(self.rotation))
        return [a + b for a, b in zip([turned.real, turned.imag, *point[2:]], self.origin)]

    def add(self, kind, point, feed=None, **arc):
        self.at = point
        fields = {"plane": None, "cx": None, "cy": None, "cz": None, "turns": None, **arc}
        roundings = 1 + any(self.shift) + any(self.origin)
        self.moves.append(SimpleNamespace(kind=kind, **dict(zip(AXES, point)), feed=feed, **fields,
                                          rounding=roundings * self.unit * LAST_DIGIT / 2))

    def cutting_feed(self):
        return None if self.per_turn or self.synchronised else self.feed * self.unit

    def use_length_units(self, name):
        unit = 25.4 if name == "CANON_UNITS_INCHES" else 1.0
        self.feed *= self.unit / unit
        self.unit = unit

    def select_plane(self, name):
        self.plane = PLANE_NAMES.get(name)

    def set_g5x_offset(self, _index, *values):
        self.origin = self.in_millimetres(values)

    def set_g92_offset(self, *values):
        self.shift = self.in_millimetres(values)

    def set_xy_rotation(self, angle):
        self.rotation = angle

    def set_feed_mode(self, _spindle, per_turn):
        self.per_turn = bool(per_turn)

    def set_feed_rate(self, rate):
        self.feed = rate

    def start_speed_feed_sync(self, *_lead):
        self.synchronised = True

    def stop_speed_feed_synch(self):
        self.synchronised = False

    def straight_traverse(self, *values):
        self.add("rapid", self.placed(values))

    def straight_feed(self, *values):
        kind = "thread" if self.synchronised else "line"
        self.add(kind, self.placed(values), self.cutting_feed())

    def rigid_tap(self, *values):
        start = self.at
        self.add("line", self.placed(values)[:3] + start[3:])
        self.add("line", start)

    def arc_feed(self, first, second, first_centre, second_centre, turns, height, *angles):
        end, centre = [height] * 3, [height] * 3
        one, other = PLANES[self.plane]
        end[one], end[other] = first, second
        centre[one], centre[other] = first_centre, second_centre
        self.add("ccw" if turns > 0 else "cw", self.placed([*end, *angles]), self.cutting_feed(),
                 plane=self.plane, turns=abs(turns),
                 **dict(zip(("cx", "cy", "cz"), self.placed([*centre, *angles]))))

    def dwell(self, seconds):
        self.add("dwell", self.at, seconds)


def follow(canonical_calls):
    """The moves of such calls. `feed` is None where rs274 does not give it in mm/min."""
    machine = Machine()
    for name, text in canonical_calls:
        method = getattr(machine, name.lower(), None)
        if method:
            fields = [field.strip() for field in text.split(",") if field]
            method(*(field if field.startswith("CANON") else float(field) for field in fields))
    return machine.moves


def moves(program, **options):
    """The moves that rs274 makes of a file (a Path) or a text. Raises Refused."""
    return follow(calls(program, **options))


def significant(rows, tolerance):
    """Without straight moves and dwells of no length, which controls make or leave out at will."""
    kept, at = [], [0.0] * 6
    for row in rows:
        point = [getattr(row, axis) for axis in AXES]
        if row.feed if row.kind == "dwell" else row.plane or math.dist(at, point) > tolerance:
            kept.append(row)
            at = point
    return kept


def differs(ours, theirs, tolerance, feeds):
    if (ours.kind, ours.plane, ours.turns) != (theirs.kind, theirs.plane, theirs.turns):
        return True
    fields = [*AXES, *("c" + axis for axis in ours.plane or "")]
    if any(abs(getattr(ours, field) - getattr(theirs, field)) > tolerance for field in fields):
        return True
    return feeds and theirs.feed is not None and not math.isclose(ours.feed, theirs.feed,
                                                                  rel_tol=1e-4, abs_tol=0.002)


def difference(ours, theirs, tolerance=0.001, feeds=True):
    """Words for the first of harness.run's rows that differs from rs274's; None if none does.

    In inches rs274 prints too few digits for 0.001 mm, so its rounding is the least tolerance."""
    tolerance = max([tolerance, *(1.01 * move.rounding for move in theirs)])
    ours, theirs = significant(ours, 4 * tolerance), significant(theirs, 4 * tolerance)
    for index, (our, their) in enumerate(zip(ours, theirs)):
        if differs(our, their, tolerance, feeds):
            return f"move {index}: partc {vars(our)}, rs274 {vars(their)}"
    if len(ours) != len(theirs):
        return f"partc makes {len(ours)} moves, rs274 {len(theirs)}"
    return None


def assert_same_moves(program, *flags, **options):
    """Runs a file (a Path) or a text through both interpreters, and returns partc's moves."""
    ours = run(program, "--from", "linuxcnc", *flags, retracts=True)
    found = difference(ours, moves(program), **options)
    assert found is None, found
    return ours
