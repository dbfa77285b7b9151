"""What `build` finds across a part's operations, with whatever is known of its stock."""

from pathlib import Path

import pytest

from harness import partc

INPUTS = Path(__file__).parent / "inputs"


def messages(part, status):
    name, text = (INPUTS / part, None) if part.endswith(".part") else ("-", part)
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
