"""Tools: their defaults, their libraries, and the list that heads a program."""

import itertools
import json
import math
import re

import pytest

from harness import CONTROLS, build, partc, refusal, run

SQUARE = "{ start x = 0, y = 0\n line x = 40\n line y = 30\n line x = 0\n close }"
MILL = f"mill tool = 1, side = right, lead = 0, bottom = -2 {SQUARE}\n"
HOLE = "bottom = -5 { hole x = 0, y = 0 }\n"


def cuts(program, *flags):
    return [move for move in run(program, *flags) if move.kind != "rapid"]


def cutter_of(program):
    """The diameter for which the square has been offset."""
    return 2 * (max(move.x for move in cuts(program)) - 40)


def machine_with(folder, text):
    (folder / "shop.machine").write_text(text)
    return "-m", folder / "shop.machine"


@pytest.mark.parametrize("of_part, of_tool, own, wanted", [
    ("", "", "", (6, 100, "S1000")),
    ("part cutter = 7, feed = 200, rpm = 2000\n", "", "", (7, 200, "S2000")),
    ("part cutter = 7, feed = 200, rpm = 2000\n", "tool number = 1, diameter = 8, feed = 300\n", "",
     (8, 300, "S2000")),
    ("", "tool number = 1, rpm = 3000, feed_rev = 0.1\n", "", (6, 300, "S3000")),
    ("", "tool number = 1, diameter = 8, rpm = 3000, feed_rev = 0.1\n", "cutter = 9, feed = 50,",
     (9, 50, "S3000")),
])
def test_the_order_of_defaults(of_part, of_tool, own, wanted, tmp_path):
    machine = machine_with(tmp_path, "tool number = 1, diameter = 6, rpm = 1000, feed = 100")
    program = build(of_part + of_tool + MILL.replace("mill", f"mill {own}"), "linuxcnc", *machine)
    assert (cutter_of(program), cuts(program)[-1].feed) == pytest.approx(wanted[:2])
    assert wanted[2] in program.split()


def test_a_lathe_tool_cuts_as_its_settings_do():
    body = ("{ rough tool = 2, stock = 30 %s\n start z = 0, d = 10\n line z = -10, d = 20\n"
            "line z = -20\n line d = 30 }\n groove tool = 3, z = -14, d = 17, stock = 20 %s")
    described = ("tool number = 1, kind = turning, nose = 0.8, speed = 200, rpm = 2000,"
                 " feed_rev = 0.1\n"
                 "tool number = 2, kind = turning, feed_rev = 0.3\n"
                 "tool number = 3, kind = grooving, blade = 3, rpm = 700, feed_rev = 0.05\n"
                 "turn tool = 1 " + body % ("", ""))
    spelled = ("turn tool = 1, nose = 0.8, speed = 200, rpm = 2000, feed_rev = 0.1 "
               + body % (", feed_rev = 0.3", ", blade = 3, rpm = 700, feed_rev = 0.05"))
    first, second = ([(move.x, move.z, move.feed) for move in run(build(part, "linuxcnc"))]
                     for part in (described, spelled))
    assert first == second and len(first) > 20


def test_speed_and_diameter_give_a_drill_its_rpm():
    tool = "tool number = 2, diameter = 10, speed = 25, feed = 80"
    program = build(f"{tool}\ndrill tool = 2, {HOLE}", "fanuc")
    assert f"S{round(25000 / (10 * math.pi))}" in program.split()


def test_a_size_may_be_a_parameter():
    part = f"param dia = 6 in 4..12\ntool number = 1, diameter = dia, rpm = 900, feed = 90\n{MILL}"
    program = build(part, "fanuc")
    assert "DIAMETER DIA" in program
    assert cutter_of(program.replace("#100=6", "#100=11")) == pytest.approx(11)


def test_a_tool_that_a_loop_chooses_keeps_its_own_feed():
    part = ("tool number = 1, rpm = 900, feed = 50\ntool number = 2, rpm = 900, feed = 70\n"
            f"for n in 1..2 {{ drill tool = n, {HOLE} }}")
    assert [move.feed for move in cuts(build(part, "fanuc"))] == [50, 70]


@pytest.mark.parametrize("part, message", [
    ("tool number = 1, diameter = 6\ntool number = 1, diameter = 8\n", "another tool on line 1"),
    ("tool number = 1, diameter = 6, corner = 4\n", "at most half"),
    ("tool number = 1, angle = 200\n", "cannot have angle = 200"),
    ("tool number = 1, kind = endmill\n", "did you mean 'end_mill'"),
    (f"drill tool = 1, rpm = 9, feed = 9, {HOLE}tool number = 1\n", "calls tool 1 already"),
])
def test_faulty_tools(part, message):
    assert message in refusal(f"{part}drill rpm = 900, feed = 50, {HOLE}")


def test_a_tool_of_the_wrong_kind_is_named():
    part = f"tool number = 3, kind = tap\ndrill tool = 3, rpm = 900, feed = 50, {HOLE}"
    assert "tool 3 is of the kind 'tap'" in partc("check", "-", text=part).err


def test_a_definition_hides_the_new_words():
    part = (f"def tool(n) {{ drill tool = n, rpm = 900, feed = 50, {HOLE} }}\n"
            "let stop = 4\ntool n = stop")
    assert "T4" in build(part, "fanuc")


def roles_in(part):
    """Of the cuts as they are read, without repeats."""
    dump = partc("build", "-", "-d", "linuxcnc", "--dump-ir", text=part).err.split("===")[2]
    cuts = [line for line in dump.splitlines() if re.match(r" *move (?!rapid)", line)]
    roles = ["".join(re.findall(r"\((roughs|links)\)", line)) or "finishes" for line in cuts]
    return [role for role, _ in itertools.groupby(roles)]


def test_each_cut_knows_its_role():
    milled = MILL.replace("lead = 0", "cutter = 6, rpm = 900, feed = 90")
    turned = ("turn rpm = 900, feed = 90 { rough stock = 30\n start z = 0, d = 20\n"
              "line z = -9\n line z = -12, d = 16\n line z = -20\n line d = 30 }")
    assert roles_in(milled) == ["links", "finishes", "links"]
    assert roles_in(turned) == ["roughs", "finishes"]


LISTED = ('tool number = 7, kind = drill, diameter = 6.8, angle = 140, name = "For M8 (long)"\n'
          f'part rpm = 900, feed = 50\ndrill tool = 7, name = "Tap holes", {HOLE}'
          + MILL.replace("mill", "mill cutter = 10,"))


@pytest.mark.parametrize("dialect", CONTROLS)
@pytest.mark.parametrize("flags", [(), ("--flat",)])
def test_the_tools_are_listed_before_any_code(dialect, flags):
    program = build(LISTED, dialect, *flags).lower()
    head = program[:program.index("operation 1")]
    assert 0 < head.index("t1 end mill, diameter 10") < head.index(
        "t7 drill, diameter 6.8, angle 140 - for m8") < program.index("g17")
    assert "tap holes" in program


def test_the_list_and_the_comments_can_be_left_out(tmp_path):
    unlisted = build(LISTED, "fanuc", *machine_with(tmp_path, "program tool_list = no"))
    assert "DIAMETER" not in unlisted and "OPERATION 1" in unlisted
    looped = ("param n = 3 in 2..4, step = 1\nfor i in 1..n {\n"
              "drill tool = 1, rpm = 900, feed = 50, bottom = -5 { hole x = 10*i, y = 0 } }")
    bare = build(looped, "fanuc", *machine_with(tmp_path, "program comments = no"))
    assert all("#3000" in line for line in bare.splitlines() if "(" in line)
    assert [move.x for move in cuts(bare)] == [10, 20, 30]


def test_a_name_is_in_the_summary_and_is_not_inherited():
    part = f'part name = "Plate", rpm = 900, feed = 50\ndrill name = "Dowels", {HOLE}drill {HOLE}'
    result = partc("build", "-", "-d", "linuxcnc", text=part)
    assert "1. drill (Dowels)" in result.err and "2. drill:" in result.err
    assert result.out.count("Plate") == 1


def fusion(**changes):
    tool = {"type": "flat end mill", "unit": "inches", "description": '1/4" flat',
            "geometry": {"DC": 0.25, "LCF": 0.75}, "post-process": {"number": 1},
            "start-values": {"presets": [{"n": 5000, "v_f": 20}]}}
    return json.dumps({"data": [{"type": "holder"}, {**tool, **changes}], "version": 7})


BIT = {"version": 2, "name": "Quarter", "shape": "endmill.fcstd",
       "parameter": {"Diameter": "0.2500 in", "CuttingEdgeHeight": "19,05 mm"}}

LIBRARIES = [
    ("tool.tbl", "T0 P0 ;none\nT1 P1 D6.35 Z+12.5 ;quarter end mill\r\n"),
    ("shop.json", fusion()),
    ("shop.json", fusion(description="x" * 70000)),
    ("Library/shop.fctl", '{"tools": [{"nr": 1, "path": "C:\\\\Bit\\\\q.fctb"}], "version": 1}'),
    ("shop.csv", "number,kind,diameter,name\n1,end_mill,6.35,\"flat, long\"\n"),
    ("shop.csv", "\ufeffOur tools\n\nTool No.;Type;Dia (mm)\nT1;End mill;6,35\n;;\n"),
    ("shop.csv", "Units: inch\nT,Description,Diameter\n1,flat endmill,.25\n"),
    ("shop.csv", "number\tname\tdiameter\tunit\n1\tend mill\t1/4\tin\n"),
    ("shop.csv", "刀号,类型,直径\n1,立铣刀,6.35\n"),
]


def part_with_library(folder, name, text, settings=""):
    for path, content in ((name, text), ("Bit/q.fctb", json.dumps(BIT))):
        (folder / path).parent.mkdir(exist_ok=True)
        (folder / path).write_text(content)
    (folder / "a.part").write_text(
        f'part rpm = 900, feed = 90\ntools file = "{name}"{settings}\n{MILL}')
    return folder / "a.part"


@pytest.mark.parametrize("name, text", LIBRARIES, ids=lambda value: value[:12])
def test_libraries(name, text, tmp_path):
    result = partc("build", part_with_library(tmp_path, name, text), "-d", "linuxcnc", "-q")
    assert "T1 end mill, diameter 6.35" in result.out and result.err == ""
    assert cutter_of(result.out) == pytest.approx(6.35)


def test_a_fusion_preset_gives_speed_and_feed(tmp_path):
    program = build(part_with_library(tmp_path, "a.json", fusion()), "linuxcnc")
    assert "S5000" in program and cuts(program)[-1].feed == pytest.approx(20 * 25.4)


def test_a_table_without_a_unit(tmp_path):
    table = "T1 P1 D0.25\nT2 P2 D0.125\n"
    assert "look like inches" in partc("check", part_with_library(tmp_path, "t.tbl", table)).err
    part = part_with_library(tmp_path, "t.tbl", table, ", units = inch")
    assert cutter_of(build(part, "linuxcnc")) == pytest.approx(6.35)


def test_linuxcnc_gives_a_lathe_tool_its_nose_as_a_diameter(tmp_path):
    (tmp_path / "t.tbl").write_text("T2 P2 D1.6 I85 J25 Q2\n")
    program = build("turn tool = 2, rpm = 900, feed = 90 { start z = 0, d = 9\n line z = -9 }",
                    "linuxcnc", *machine_with(tmp_path, 'tools file = "t.tbl"'))
    assert "T2 turning tool, nose 0.8, tip 3, back angle 25" in program


@pytest.mark.parametrize("name, text, message", [
    ("t.tbl", "T1 P1 D6\nT2 P2 D6,35\n", "t.tbl:2:7: error: this is not a word"),
    ("t.tbl", "T1 D6\nT1 D8\n", "neither is used"),
    ("t.tbl", ";empty\n", "holds no tool"),
    ("t.json", fusion()[:-30], "ends too soon"),
    ("t.json", "[" * 100000, "levels of nesting"),
    ("t.json", fusion(unit="feet"), '"millimeters" or "inches"'),
    ("t.json", fusion(geometry={"DC": -1}), "cannot have diameter"),
    ("t.fctb", json.dumps(BIT), "has no number"),
    ("t.fctl", '{"tools": [{"nr": 1, "path": "gone.fctb"}]}', "gone.fctb"),
    ("t.csv", "1,6.35\n", "has no header"),
    ("t.csv", "number,diameter\n1,6,35\n", "t.csv:2:1: error: this row has 3 cells"),
    ("t.csv", "number,diameter\n1,#N/A\n", "'#N/A' is not a number"),
    ("t.csv", "number,diameter\n#REF!,6\n", "is not a number"),
    ("t.csv", "number;diameter;rpm\n1;6;1.200\n", "decimals or for thousands"),
    ("t.csv", "number,diameter,feed (mm/tooth)\n1,6,0.05\n", "unknown unit"),
    ("t.csv", "number,diameter\n" + "".join(f"{n},6\n" for n in range(5002)), "--limit tools=N"),
], ids=lambda value: value[:12])
def test_faulty_libraries(name, text, message, tmp_path):
    assert message in refusal(part_with_library(tmp_path, name, text))
