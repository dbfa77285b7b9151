"""`check` of a program against its stock. Depths and volumes are worked out by hand."""

import json
import math
import re
from pathlib import Path

import pytest
from pytest import approx

from harness import CORPUS, SAMPLES, build, needs_corpus, partc

INPUTS = Path(__file__).parent / "inputs"
BLOCK = ["--stock", "x=0..100,y=0..60,z=-20..0"]
BAR = ["--stock", "d=40,z=-70..0", "--chuck", "z=-70,d=160"]
TOOLS = """tool number = 1, kind = end_mill, diameter = 10
tool number = 2, kind = drill, diameter = 6.8, angle = 118
tool number = 3, kind = tap, diameter = 8
tool number = 4, kind = ball_mill, diameter = 8
tool number = 5, kind = chamfer_mill, diameter = 12, angle = 90
tool number = 6, kind = bull_mill, diameter = 10, corner = 2
tool number = 7, kind = end_mill, diameter = 2
tool number = 8, kind = end_mill, diameter = 10, flute_length = 8, stickout = 12, holder = 30
"""


@pytest.fixture
def shop(tmp_path):
    (tmp_path / "shop.machine").write_text(TOOLS)
    return ["-m", tmp_path / "shop.machine"]


def warnings(text, *flags):
    """A mistake may also spoil a later cycle's contour, which is an error of its own."""
    result = partc("check", "-", "-q", *flags, text=text, status=None)
    told = result.err
    assert result.status == 0 or "refuses a roughing contour" in told, told
    return {int(line): words for line, words in re.findall(r"(?m):(\d+):\d+: warning: (.*)", told)}


def milling(tool, blocks):
    return f"O1\nG21 G17 G90 G94\nT{tool} M06\nS3000 M03\nG00 G43 H{tool} X-20. Y30. Z30.\n" \
           + blocks.replace(" / ", "\n") + "\nM30\n"


def test_the_sound_programs_draw_no_alarm(shop):
    assert warnings((INPUTS / "mill-clean.nc").read_text(), *BLOCK, *shop) == {}
    assert warnings((INPUTS / "mill-clean.nc").read_text(), *BLOCK) == {}
    assert warnings((INPUTS / "lathe-clean.nc").read_text(), *BAR) == {}


@pytest.mark.parametrize("kind, line, new, words", [
    ("mill", 39, "G00 X90.", "a rapid goes through the stock, 7.5 mm deep"),
    ("mill", 60, "G43 Z15. H1 M08", "tool 2 runs with offset 1"),
    ("mill", 13, "G43 Z15. H3 M08", "tool 1 runs with offset 3"),
    ("mill", 60, "Z15. M08", "tool 2 moves in Z with no length offset"),
    ("mill", 46, "G01 X-15.", "compensation stays on"),
    ("mill", 82, "G98 G84 Z-12. R5. F440.", "1.100 mm a turn"),
    ("mill", 58, "S2400", "does not start the spindle"),
    ("mill", 35, "G01 Z-28. F600.", "8 mm below the stock"),
    ("mill", 62, "X80", "decimal point"),
    ("mill", 83, "X70.", "the tap meets solid metal, 11.5 mm deep"),
    ("mill", 59, "G54 G00 X20. Y20.", "G91 is still on"),
    ("mill", 70, "G01 Y45.", "a drill or tap moves sideways, 5.5 mm deep"),
    ("mill", 53, "G49 G00 Z15. M09", "the length offset is off"),
    ("mill", 15, "G95 G01 Z-0.5 F300.", "300 mm for each turn"),
    ("lathe", 15, "G00 Z-2.", "a rapid goes through the stock, 2 mm deep"),
    ("lathe", 12, "G96 S180 M03", None),
    ("lathe", 23, "Z-75.", "5 mm into the chuck"),
    ("lathe", 43, "G96 S80 M03", "a thread is cut under this constant surface speed"),
    ("lathe", 29, "T0301", "tool 3 runs with offset 1"),
    ("lathe", 14, "G98 G01 X-1.6 F0.15", "only 0.15 mm a minute"),
    ("lathe", 34, "G00 Z-10.", "a rapid goes through the stock"),
])
def test_a_planted_mistake_is_found_at_its_line(kind, line, new, words, shop):
    lines = (INPUTS / f"{kind}-clean.nc").read_text().split("\n")
    lines[line - 1] = new
    if not words:
        lines[line - 2], words = "", "has no limit"
    found = warnings("\n".join(lines), *(BLOCK + shop if kind == "mill" else BAR))
    assert words in found.get(line, ""), found


@pytest.mark.parametrize("name, line", [("change-under-comp.ngc", 3), ("g41-on-arc.nc", 6)])
def test_compensation_that_a_control_refuses(name, line):
    assert "compensation" in warnings((INPUTS / name).read_text())[line]


@pytest.mark.parametrize("tool, blocks, line, words", [
    (8, "Z-10. / G01 X20. F300.", 7, "2 mm deeper than the flutes"),
    (8, "Z-7. / G01 X20. F300. / Z-14.", 8, "the holder goes 2 mm into the stock"),
    (1, "X50. Z5. / T2 M06", 7, "changed only 5 mm from the stock"),
    (1, "X-10. Y30. Z-5. / X40. Y100.", 7, "a rapid goes through"),
])
def test_the_rest_of_the_tool(tool, blocks, line, words, shop):
    assert words in warnings(milling(tool, blocks), *BLOCK, *shop)[line]


def test_a_dog_leg_counts_only_where_the_control_makes_one(shop):
    """Straight, the tool passes the corner 7 mm off; at 45 degrees first, it enters the block."""
    program = milling(1, "X-10. Y20. / Z-5. / X0. Y400.")
    assert list(warnings(program, *BLOCK, *shop, "-f", "fanuc")) == [8]
    assert warnings(program, *BLOCK, *shop, "-f", "linuxcnc") == {}


def segment(radius, depth):
    rest = radius - depth
    return radius ** 2 * math.acos(rest / radius) - rest * math.sqrt(radius ** 2 - rest ** 2)


THROUGH = "Z-3. / G01 X120. F500."


@pytest.mark.parametrize("tool, blocks, volume, area", [
    (1, THROUGH, 100 * 30, 30),
    (7, THROUGH, 100 * 6, 6),
    (4, THROUGH, 100 * segment(4, 3), segment(4, 3)),
    (5, THROUGH, 100 * 9, 9),
    (6, THROUGH, 100 * (30 - 8 + 2 * math.pi), 30 - 8 + 2 * math.pi),
    (1, "X70. / Z1. / G01 Z-2. F500. / G02 I-20.", 2 * math.pi * (25 ** 2 - 15 ** 2), None),
    (2, "X50. / G81 Z-23.5 R2. F500. / G80", 20 * math.pi * 3.4 ** 2, None),
    (1, "Z-3. Y0. / G41 D1 G01 X-8. F500. / X110. / G40 X125.", 100 * 30, 30),
    # A ramp is a wedge, and the cutter's front stands 5 pi / 4 ahead of its centre on average.
    (1, "X-5. Z0. / G01 X105. Z-5.5 F500.", 1000 * 0.05 * (55 + 5 * math.pi / 4), None),
])
def test_the_removed_volume(tool, blocks, volume, area, shop):
    report = partc("check", "-", "--report", "-", *BLOCK, *shop, text=milling(tool, blocks)).out
    measured = json.loads(report)["operations"][0]
    assert measured["removed_volume"] == approx(volume, rel=0.01)
    assert not area or measured["peak_removal"] == approx(500 * area, rel=0.06)


def test_inches_are_the_programs_own(tmp_path):
    program = milling(1, "X2. Y1. / Z-0.5").replace("G21", "G20")
    assert "0.5 in deep" in warnings(program, "--stock", "x=0..4,y=0..2,z=-1..0")[7]


def test_an_unknown_tool_gets_one_note_and_no_volume():
    result = partc("check", "-", "--report", "-", *BLOCK, text=milling(1, THROUGH + " / Y9."))
    assert result.err.count("size of tool 1 is not known") == 1 and "--tools" in result.err
    assert "removed_volume" not in result.out


def test_after_a_stop_the_work_may_lie_otherwise(shop):
    program = milling(1, THROUGH + " / M00 / G00 Y9. / X0.")
    told = partc("check", "-", *BLOCK, *shop, text=program).err
    assert ":10:1: note: unless the work or its zero is moved at the stop on line 8" in told


def test_a_tilted_tool_is_said_to_be_unchecked():
    told = partc("check", "-", *BLOCK, text=milling(1, "A30. / X50. Z-5.")).err
    assert "not checked" in told and "warning" not in told


@pytest.mark.parametrize("stock, words", [
    ("x=0..100", "no one shape"), ("d=40,z=-9..0,bore=50", "no material"),
    ("x=0..1e9,y=0..9,z=0..9", "beyond any machine"), ("d=40 z", "error"), ("dia=4", "dia"),
])
def test_a_faulty_stock(stock, words):
    result = partc("check", "-", "--stock", stock, text=milling(1, THROUGH), status=None)
    assert result.status and words in result.err


STUD = "O2\nG21 G99 G97 S900 M03\nT0101\nG00 X35. Z2.\nG01 Z-45. F0.15\nG00 X42. Z2.\nX{}\n" \
       "G01 Z{}\nX42.\nM30\n"


@pytest.mark.parametrize("diameter, z, words", [
    ("30.", "-45.", None), ("29.6", "-45.", "gouges the part, 0.2 mm deep"),
    ("30.1", "-45.", "uncut, 0.05 mm thick"), ("30.", "-44.", "uncut, 1 mm thick"),
    ("30.", "-47.", "gouges the part, 2 mm deep"),
])
def test_a_turned_program_against_its_part(diameter, z, words, tmp_path):
    part = tmp_path / "stud.part"
    part.write_text("turn tool = 1, rpm = 900, feed_rev = 0.1 {\n"
                    "rough stock = 40\nstart z = 0, d = 30\nline z = -45\nline d = 40 }")
    result = partc("check", "-", "--against", part, text=STUD.format(diameter, z),
                   status=int(bool(words)))
    assert (words or "makes the part") in result.err


@pytest.mark.parametrize("blocks, words", [
    ("X20. / Z1. / G01 Z-3. F90. / X80.", None),
    ("X20. / Z1. / G01 Z-3.2 F90. / X80.", "gouges the part, 0.2 mm deep"),
    ("X20. / Z1. / G01 Z-3. F90. / X75.", "uncut, 3 mm thick near X"),
])
def test_a_milled_program_against_its_part(blocks, words, tmp_path):
    part = tmp_path / "slot.part"
    part.write_text("stock x = 0..100, y = 0..60, z = -20..0\nmill tool = 1, rpm = 900, feed = 90, "
                    "cutter = 10, side = on, bottom = -3 { start x = 20, y = 30\nline x = 80 }")
    result = partc("check", "-", "--against", part, text=milling(1, blocks),
                   status=int(bool(words)))
    assert (words or "makes the part") in result.err


@pytest.mark.parametrize("dialect", ["fanuc", "hnc", "siemens810"])
@pytest.mark.parametrize("sample", ["shaft", "ellipse-nose"])
def test_our_own_programs_make_their_parts(sample, dialect):
    part = SAMPLES / f"{sample}.part"
    told = partc("check", "-", "--against", part, text=build(part, dialect)).err
    assert "warning" not in told, told


@needs_corpus
def test_the_planted_mistakes_beside_the_corpus():
    folder = CORPUS.parent / "mistakes"
    for row in (folder / "INDEX.tsv").read_text().splitlines()[1:]:
        name, _, line = row.split("\t")
        assert int(line) in warnings((folder / name).read_text(),
                                     *(BLOCK if name.startswith("mill") else BAR)), name
