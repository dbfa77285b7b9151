"""The programs that LinuxCNC installs, read from its package, against its own interpreter."""

import itertools
import re
from pathlib import Path

import numpy as np
import pytest

import measure
import rs274
from harness import partc, run

FOLDERS = ["/usr/share/linuxcnc/ncfiles", "/usr/share/axis/images", "/usr/share/doc/linuxcnc"]
EXAMPLES = sorted(path for folder in FOLDERS for path in Path(folder).rglob("*.ngc"))
NEED_A_PROBE = {"gridprobe.ngc", "smartprobe.ngc"}

pytestmark = rs274.needs_rs274


def lines_with(path, pattern):
    text = path.read_text(errors="replace")
    return {number for number, line in enumerate(text.split("\n"), 1)
            if re.search(pattern, re.sub(r"\(.*?\)|;.*", "", line), re.I)}


def cut_paths(moves):
    """Each run of cuts as a polyline, with its last move."""
    at = np.zeros(3)
    for cuts, group in itertools.groupby(moves, lambda move: move.kind != "rapid"):
        group = list(group)
        path = measure.polyline(at, group)
        at = path[-1]
        if cuts:
            yield path, group[-1]


def assert_same_stock(ours, theirs, cycles):
    """Each cycle ends with a pass along what it leaves, and rs274 must make that pass too."""
    their_paths = [path for path, _ in cut_paths(theirs)]
    last_passes = {move.line: path for path, move in cut_paths(ours) if move.line in cycles}
    assert set(last_passes) == cycles
    for line, path in last_passes.items():
        spread = path[::1 + len(path) // 60]
        misses = np.min([measure.distances(spread, their) for their in their_paths], axis=0)
        assert misses.max() <= 0.001, line


@pytest.mark.parametrize("path", [
    pytest.param(path, id=f"{path.parent.name}/{path.name}",
                 marks=[] if path.parent.name == "ncfiles" else pytest.mark.heavy)
    for path in EXAMPLES])
def test_example(path):
    try:
        theirs = rs274.moves(path)
    except rs274.Refused:
        pytest.skip("rs274 does not run it, so there is nothing to hold it against")
    if path.name in NEED_A_PROBE:
        assert "machine" in partc("run", path, status=1).err
        return
    ours = run(path)
    cycles = lines_with(path, r"G7[012](\.[12])?(?![\d.])")
    # rs274 offsets the path by a diameter that the program gives, and we never offset it.
    first_offset = min(lines_with(path, r"G4[12]\.1"), default=float("inf"))
    cycles = {line for line in cycles if line < first_offset}
    if cycles and theirs:
        assert_same_stock(ours, theirs, cycles)
        return
    # rs274 does not print where a spline goes.
    splines = lines_with(path, r"G5(\.1)?(?![\d.])")
    assert rs274.difference([move for move in ours if move.line not in splines], theirs) is None
