"""`post` of APT files with a tool axis, for tilting rotary tables."""

import numpy as np
import pytest

from harness import CORPUS, needs_corpus, partc, run
from tables import joints, machine_file, on_part, subdivide


def apt(*records):
    lines = [record if isinstance(record, str) else "GOTO/" + ",".join(f"{v:.7f}" for v in record)
             for record in records]
    return "\n".join(["UNITS/MM", "MULTAX/ON", "LOADTL/1", "SPINDL/5000,RPM,CLW",
                      "FEDRAT/600,MMPM", *lines, "FINI", ""])


def post(text, machine, dialect="linuxcnc", status=0):
    flags = ["-m", machine] if machine else []
    return partc("post", "-", "-f", "apt", "-d", dialect, *flags, text=text, status=status)


def leaning(tilt, heading):
    tilt, heading = np.radians([tilt, heading])
    return np.sin(tilt) * np.cos(heading), np.sin(tilt) * np.sin(heading), np.cos(tilt)


def cuts(result):
    return joints(move for move in run(result.out) if move.kind == "line")


EXAMPLE = apt("RAPID", (10, 20, 60, *leaning(30, 0)), (10, 20, 30, *leaning(30, 0)))


@pytest.mark.parametrize("kind, more, expected", [
    ("ac", "", [20, 6.3397, 30.9808, 30, 0, 90]),
    ("bc", "", [-6.3397, 20, 30.9808, 0, 30, 0]),
    ("ac", "axis name = c, reversed = yes", [20, 6.3397, 30.9808, 30, 0, -90]),
    ("ac", "axis name = a, min = -110, max = 10", [-20, -6.3397, 30.9808, -30, 0, -90]),
])
def test_worked_example(tmp_path, kind, more, expected):
    result = post(EXAMPLE, machine_file(tmp_path, kind, pivot=0, more=more))
    assert cuts(result)[-1] == pytest.approx(expected, abs=1e-4)
    assert "G93" not in result.out


@pytest.mark.parametrize("dialect, rtcp", [("linuxcnc", "no"), ("fanuc", "yes")])
@pytest.mark.parametrize("miss", [0, 0.01, 5])
def test_long_move_past_the_vertical_keeps_to_its_way(tmp_path, dialect, rtcp, miss):
    first, last = np.array([[-0.3, miss / 60, 1], [0.3, miss / 60, 1]]) / np.hypot(
        np.hypot(0.3, 1), miss / 60)
    text = apt("RAPID", (40, 30, 9, *first), (40, 30, 0, *first), (70, 30, 0, *last))
    rows = cuts(post(text, machine_file(tmp_path, rtcp=rtcp), dialect))
    tips, axes = on_part(subdivide(rows, 4), rtcp == "yes")
    assert np.abs(tips[:, 1:] - [30, 0]).max() < 0.005
    plane = np.cross(first, last) / np.linalg.norm(np.cross(first, last))
    assert np.abs(axes @ plane).max() * 50 < 0.005
    assert tips[-1] == pytest.approx([70, 30, 0], abs=0.002)
    assert np.ptp(rows[:, 5]) == 0 or miss


def test_turn_is_unwrapped_and_held_where_the_tool_is_upright(tmp_path):
    cone = [(0, 0, 0, *leaning(20, heading)) for heading in range(0, 800, 20)]
    text = apt("RAPID", cone[0], *cone, (5, 0, 0, 0, 0, 1), (9, 0, 0, 0, 0, 1))
    rows = cuts(post(text, machine_file(tmp_path, rtcp="yes"), "fanuc"))
    assert np.all(np.diff(rows[:, 5]) >= 0)
    assert rows[-1] == pytest.approx([9, 0, 0, 0, 0, 870], abs=0.001)


def test_table_is_levelled_for_the_next_tool(tmp_path):
    text = apt("RAPID", (0, 0, 50, *leaning(30, 0)), (0, 0, 0, *leaning(30, 0)), "LOADTL/2",
               "SPINDL/900,RPM,CLW", "RAPID", (3, 4, 50, 0, 0, 1), (3, 4, 0, 0, 0, 1))
    assert list(cuts(post(text, machine_file(tmp_path)))[-1]) == [3, 4, 0, 0, 0, 0]


def test_refusals(tmp_path):
    assert "rotary axes are not known" in post(EXAMPLE, None, status=1).err
    stiff = machine_file(tmp_path, more="axis name = a, min = -20, max = 20")
    assert "beyond the travel" in post(EXAMPLE, stiff, status=1).err
    assert "no code for tool tip" in post(EXAMPLE, machine_file(tmp_path, rtcp="yes"), status=1).err


@needs_corpus
@pytest.mark.parametrize("name", ["nx_5axis_variable_contour.cls", "swcam_tilted_drill.apt"])
def test_real_files_end_their_cuts_where_they_did(tmp_path, name):
    path = CORPUS / "apt" / name
    posted = partc("post", path, "-d", "linuxcnc", "-m", machine_file(tmp_path))
    tips = on_part(cuts(posted))[0]
    wanted = joints(move for move in run(path) if move.kind == "line")[::7, :3]
    assert np.linalg.norm(wanted[:, None] - tips, axis=2).min(axis=1).max() < 0.001
