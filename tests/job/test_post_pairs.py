"""Feed modes, spindle modes, offsets and units, from each control to each other."""

import itertools
import math

import pytest

from harness import partc
from mode_model import run_modes
from rs274 import calls, follow, needs_rs274

DIALECTS = ["fanuc", "hnc", "hnc21", "siemens810", "siemens810m", "linuxcnc"]
PAIRS = list(itertools.product(DIALECTS, DIALECTS))


def units(dialect, inch):
    return ("G70" if inch else "G71") if "siemens" in dialect else "G20" if inch else "G21"


def turning(dialect, inch):
    """Each mode, with the codes that leave S out."""
    minute, turn = ("G98", "G99") if dialect == "fanuc" else ("G94", "G95")
    tool = "T1 D1" if "siemens" in dialect else "T0101"
    tool = "G7 G18\nT1 M6\nG43" if dialect == "linuxcnc" else tool
    cap = {"fanuc": "G50 S900", "siemens810": "LIMS=900", "siemens810m": "G92 S900",
           "linuxcnc": ""}.get(dialect, "G46 X1 P900")
    surface = "G96 S100" + " D900" * (dialect == "linuxcnc")
    step = "U-2." if dialect in ("fanuc", "hnc", "hnc21") else "G91 X-2.\nG90"
    x = (lambda d: f"X{d / 10}") if inch else (lambda d: f"X{d}.")
    return f"""{units(dialect, inch)}\n{tool}\n{cap}\nG97 S400 M3\nG0 {x(80)} Z2.
{minute} G1 Z-1. F60.\n{turn} Z-2. F0.2\n{surface}\nZ-3. F0.1\n{x(60)}\n{step}\nG97\nZ-4. F0.1
G97 S500\nZ-5.\n{surface if dialect == "linuxcnc" else "G96"}\n{x(50)} F0.1\n{x(3)}\nG97 S300
{minute} Z-6. F30.\nM30\n"""


def milling(dialect, inch, mixed):
    offset = "D1" if "siemens" in dialect else "G43 H1"
    return f"""{units(dialect, inch)} G17 G90 G94\nT1 M6\nG55 S1000 M3\nG0 X0. Y0. A0.\n{offset} Z2.
G1 Z-1. F20.\nG95 X2. F0.05\nG94 A90. F300.\n{"X3. A180. F200." * mixed}\nY1. F25.\nG91 Y1.\nG90
G53 G0 Z0. {"D0" * ("siemens" in dialect)}\nG56 G0 X0. Y0.\n{offset} Z1.\nG1 Z0.\nM30\n"""


def posted(text, source, target, kind):
    return partc("post", "-", "-f", source, "-d", target, kind, "--flat", text=text).out


def assert_same_cuts(text, source, target, lathe):
    written = posted(text, source, target, "--lathe" if lathe else "--mill")
    wanted, found = run_modes(text, source, lathe), run_modes(written, target, lathe)
    assert len(found.cuts) == len(wanted.cuts) > 5, written
    for ours, theirs in zip(found.cuts, wanted.cuts):
        if lathe:
            ours.length = theirs.length
            ours.work = theirs.work
        assert vars(ours) == pytest.approx(vars(theirs), rel=0.01, abs=0.002), written
    assert not any(found.retracts), "the tool's length is on under G53"


@pytest.mark.parametrize("source, target", PAIRS)
@pytest.mark.parametrize("inch", [False, True])
def test_turning_keeps_its_speeds_and_times(source, target, inch):
    assert_same_cuts(turning(source, inch), source, target, True)


@pytest.mark.parametrize("source, target", PAIRS)
@pytest.mark.parametrize("inch", [False, True])
def test_milling_keeps_its_offsets_and_times(source, target, inch):
    is_known = {source, target} <= {"fanuc", "siemens810", "linuxcnc"}
    assert_same_cuts(milling(source, inch, is_known), source, target, False)


@pytest.mark.parametrize("target", ["hnc", "siemens810m"])
def test_a_rotary_feed_that_no_source_explains_gets_a_warning(target):
    done = partc("post", "-", "-f", "fanuc", "-d", target, text=milling("fanuc", False, True))
    assert "controls differ on what F means" in done.err


@needs_rs274
@pytest.mark.parametrize("source", DIALECTS)
def test_rs274_agrees_with_the_model(source):
    """The model's rpm wherever the speed is constant, and every cut's end."""
    text = turning(source, False)
    made = calls(posted(text, source, "linuxcnc", "--lathe"))
    speed, is_surface, speeds = 0.0, False, []
    for name, arguments in made:
        if name == "SET_SPINDLE_SPEED":
            speed = float(arguments.split(",")[-1])
        elif name == "SET_SPINDLE_MODE":
            is_surface = float(arguments.split()[-1]) != 0
        elif name == "STRAIGHT_FEED":
            speeds.append((speed, is_surface))
    ends = [move for move in follow(made) if move.kind == "line"]
    cuts = run_modes(text, source, True).cuts
    assert len(cuts) == len(ends)
    for cut, end, (speed, is_surface) in zip(cuts, ends, speeds):
        rpm = min(900, speed * 1000 / (2 * math.pi * end.x)) if is_surface else speed
        assert (end.x, end.z, rpm) == pytest.approx((cut.X, cut.Z, cut.rpm), rel=0.001)
