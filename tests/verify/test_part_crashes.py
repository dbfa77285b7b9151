"""What `build` finds across a part's operations, with whatever is known of its stock."""

from pathlib import Path

import pytest

from harness import partc

INPUTS = Path(__file__).parent / "inputs"


def messages(part, status):
    is_file = part.endswith(".part")
    name, text = (INPUTS / part, None) if is_file else ("-", part.replace("; ", "\n"))
    return partc("build", name, "-d", "fanuc", "-q", text=text, status=status).err


@pytest.mark.parametrize("part, status, words", [
    ("thread-into-shoulder.part", 1, ["error: the thread runs into material", "z = -20."]),
    ("thread-touches-shoulder.part", 0, ["warning: this thread ends so near the shoulder"]),
    ("path-through-stock.part", 1, ["error: a rapid goes through the stock", "d = 20"]),
    ("steep-hollow.part", 0, ["warning: the contour falls at 90.0 degrees near z = -10.000"]),
    ("impossible-bush.part", 1, ["from z = 0 to -20: the bore is 40 across", "the outside 30"]),
    ("lead-gouges-island.part", 1, ["a lead cuts 3.00 mm into the wall", "X25.00 Y10.00"]),
    ("parabola-bore-into-solid.part", 0, ["warning: this finishing cut goes 30 mm into solid"]),
])
def test_a_crash_is_named(part, status, words):
    told = messages(part, status)
    assert [each for each in words if each not in told] == [], told


def test_the_mouth_of_a_bore_is_no_breakthrough():
    assert "warning" not in messages("false-breakthrough.part", 0)


@pytest.mark.parametrize("part, old, new", [
    ("thread-touches-shoulder.part", "z = 0..-20,", "z = 0..-18.5,"),
    ("lead-gouges-island.part", "cutter = 10", "cutter = 10, lead = 1"),
])
def test_the_advice_helps(part, old, new):
    assert "warning" not in messages((INPUTS / part).read_text().replace(old, new), 0)


PLATE = """part rpm = 3000, feed = 400
stock x = 0..100, y = 0..60, z = -20..0
tool number = 1, kind = end_mill, diameter = 10, flute_length = 12, stickout = 15, holder = 30
tool number = 2, kind = drill, diameter = 6.8
tool number = 3, kind = tap, diameter = 8
"""
SLOT = "mill tool = 1, side = on, {} {{ start x = 20, y = 30; line x = 80 }}\n"
BAR = "part rpm = 900, feed_rev = 0.1\nstock d = 40, z = -70..0\n"
STEP = "turn tool = 1 {{ rough stock = 40; start z = 0, d = 30; line z = {}; line d = 40 }}\n"


@pytest.mark.parametrize("part, words", [
    (PLATE + SLOT.format("bottom = -14"), "2 mm deeper than the flutes"),
    (PLATE + SLOT.format("bottom = -18, stepdown = 3"), "the holder goes 3 mm into the stock"),
    (PLATE + "clamp x = 70..90, y = 34..50, z = 0..8\n" + SLOT.format("bottom = -2"),
     "10 mm into a clamp"),
    (PLATE + "drill tool = 2, bottom = -24 { hole x = 9, y = 9 }", "4 mm below the stock"),
    (PLATE + "tap tool = 3, pitch = 1.25, bottom = -9 { hole x = 9, y = 9 }",
     "the tap meets solid metal, 9 mm deep"),
    (PLATE + SLOT.format("top = -6, bottom = -8"), "a rapid goes through the stock, 4 mm deep"),
    (BAR + "chuck z = -50, d = 160\n" + STEP.format(-53), "2.8 mm into the chuck"),
    (BAR + "tailstock z = -3, d = 30\ndrill tool = 2, bottom = -9", "into the tailstock"),
    ("param long = 40 in 30..55\n" + BAR + "chuck z = -50\n" + STEP.format("-long"),
     "when long = 55"),
    ("chuck z = -9\nstock x = 0..9, y = 0..9, z = -9..0\n" + STEP.format(-5).replace(
        "tool = 1", "rpm = 900, feed = 90"), "a lathe's stock is round"),
    (BAR + BAR.split("\n")[1], "already given on line 2"),
    ("stock d = 40, z = 0..0\ndrill rpm = 9, feed = 9, bottom = -1 { hole x = 0, y = 0 }",
     "holds no material"),
])
def test_a_certain_crash_is_refused(part, words):
    assert words in messages(part, 1)


@pytest.mark.parametrize("part", [
    PLATE + SLOT.format("bottom = -12") + "drill tool = 2, bottom = -23 { hole x = 9, y = 9 }\n"
    "tap tool = 3, pitch = 1.25, bottom = -15 { hole x = 9, y = 9 }",
    BAR + "chuck z = -50, d = 160\n" + STEP.format(-48)
    + "groove tool = 2, z = -9, d = 26, blade = 3",
    "part rpm = 900, feed_rev = 0.1\n"
    "stock { start z = 0, d = 32; line z = -30; line d = 60; line z = -50 }\n"
    "turn tool = 1 { start z = 0, d = 30; line z = -30; line d = 60 }",
])
def test_a_sound_part_draws_no_word(part):
    assert "warning" not in messages(part, 0)
