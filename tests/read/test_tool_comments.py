"""Tools and stock from a program's comments, and from --tools. The volume that a slot removes shows
which diameter was read."""

import json
import math

import pytest

from harness import build, partc

STOCK = "--stock", "x=0..4,y=0..2,z=-1..0"
SLOT = "T1 M6\nS900 M3\nG0 X-2. Y1.\nG43 H1 Z1.\nZ-0.1\nG1 X6. F10.\nG0 Z2.\nM30\n"


def checked(program, *flags):
    result = partc("check", "-", "-f", "fanuc", "--mill", "--report", "-", *flags, text=program)
    return json.loads(result.out)["operations"][0].get("removed_volume"), result.err


def diameter_from(head, *flags):
    volume, _ = checked(f"{head}\nG20 G90\n{SLOT}", *STOCK, *flags)
    return volume and volume / (4 * 0.1 * 25.4**3)


@pytest.mark.parametrize("comment", [
    "(T1 D=0.25 CR=0. - ZMIN=-0.1 - FLAT END MILL)",
    "(T1 .25 ENDMILL 03-0086)",
    "( 1/4 FLAT ENDMILL TOOL - 1 DIA. OFF. - 21 LEN. - 1 DIA. - .25)",
    "( T1 | 1/4 FLAT ENDMILL | H1 | D1 | WEAR COMP | TOOL DIA. - .25 )",
    "( T1 = End Mill 6.35 mm )",
    '(T01 4 FLUTE 1/4" END MILL)',
    "(T1 END MILL, DIAMETER 0.25 IN - 3/8 SHANK DRILL CHUCK)",
    "(T1 立铣刀, 直径 0.25 in)",
    "(A COMMENT)\n" * 150 + "N5 (T1 D=0.25 - FLAT END MILL)",
], ids=lambda text: text[-30:])
def test_a_tool_in_a_comment(comment):
    assert diameter_from(comment) == pytest.approx(0.25, rel=0.02)


@pytest.mark.parametrize("comment", [
    "(T1 4 FLUTE ENDMILL)", "(T1 90 DEG SPOT DRILL)", "(T1 1/4-20 TAP)", "(T1 H1 D1)",
    "(T11 .25 ENDMILL)", "(T1 D=6,35 ENDMILL)",
])
def test_a_number_that_is_no_diameter(comment):
    assert diameter_from(comment) is None


def test_the_flag_overrides_the_comments_and_those_the_machine(tmp_path):
    (tmp_path / "tool.tbl").write_text("T1 P1 D0.5\n")
    (tmp_path / "a.machine").write_text("tool number = 1, diameter = 0.75inch")
    machine, comment = ("-m", tmp_path / "a.machine"), "(T1 .25 ENDMILL)"
    found = (diameter_from("(T1 END MILL)", *machine), diameter_from(comment, *machine),
             diameter_from(comment, *machine, "--tools", tmp_path / "tool.tbl"))
    assert found == pytest.approx((0.75, 0.25, 0.5), rel=0.02)


SIZES = "( Material Size )\n( X=4 in, Y=2 in, Z=1 in )\n"


@pytest.mark.parametrize("head, length, has_note", [
    (SIZES, 4, True),
    (SIZES + "(Z Origin for Material = Material Surface)\n(XY Origin for Material = Center)\n",
     2 + 1.5, False),
    ("(stockMin:25.4mm, 0.00mm, -19.05mm)\n(stockMax:101.6mm, 50mm, 0.00mm)\n", 3, False),
    ("(STOCK X=0..2, Y=0..2, Z=-1..0)\n", 2, False),
])
def test_stock_in_comments(head, length, has_note):
    slot = SLOT.replace("X-2. Y1.", "X-3. Y0.5")
    slot = slot.replace("X6.", "X1.5" if "Center" in head else "X6.")
    volume, errors = checked(f"{head}(T1 .25 ENDMILL)\nG20 G90\n{slot}")
    end = math.pi / 8 * 0.25 if "Center" in head else 0
    assert volume == pytest.approx((length + end) * 0.25 * 0.1 * 25.4**3, rel=0.02)
    assert ("lower left" in errors) == has_note


@pytest.mark.parametrize("head", ["(STOCK IS 6061)", "(STOCK X=0..0, Y=0..2, Z=-1..0)"])
def test_a_comment_that_is_no_stock_is_no_fault(head):
    assert checked(f"{head}\n(T1 .25 ENDMILL)\nG20 G90\n{SLOT}")[0] is None


@pytest.mark.parametrize("dialect", ["fanuc", "siemens810", "siemens810m", "hnc"])
def test_our_own_head_is_read_back(dialect):
    part = ("param deep = 2 in 1..3\nstock x = 0..40, y = 0..20, z = -9..0\n"
            "mill tool = 1, rpm = 900, feed = 90, cutter = 6, side = on, bottom = -deep "
            "{ start x = -9, y = 10\n line x = 49 }")
    result = partc("check", "-", "--report", "-", text=build(part, dialect))
    assert json.loads(result.out)["operations"][0]["removed_volume"] == pytest.approx(480, rel=0.02)


def test_mastercams_own_toolpath_is_named():
    nci = "1050\n23 0 0\n1001\n0 100 2 1\n0\n0 0. 0. 5. -2. 0\n1003\n250. 250. 250.\n"
    errors = partc("post", "-", "-d", "fanuc", text=nci, status=1).err
    assert errors.count("error") == 1 and "Mastercam NCI" in errors
