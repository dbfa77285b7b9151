"""The safe sequences round the cuts, restarts, and the shop's habits."""

import re

import pytest

import rs274
from harness import CONTROLS, SAMPLES, build, partc, read_moves, refusal, run

RETRACT = re.compile(r"\b(G28|G75|G53|SUPA)\b")
CHANGE = re.compile(r"\bM0?6\b|^(\w+: |N\d+ )?T\d+( D\d+)?( M9)?$")
MULTI_TOOL = {"shaft.part": "--lathe", "hole-plate.part": "--mill"}

TWO_HOLES = """part name = "Plate", number = 20
drill tool = 1, rpm = 900, feed = 70, coolant = on, bottom = -5 { hole x = 40, y = 30 }
drill tool = 2, rpm = 500, feed = 40, bottom = -9 { hole x = 10, y = 20 }
"""
TURN_AND_GROOVE = """param seat = 35 in 33..36
let relief = seat - 7
turn tool = 1, rpm = 900, feed_rev = 0.1 {
  rough stock = 42, depth = 2
  start z = 0, d = 20
  line z = -10, d = seat
  line z = -30
  line d = 42
}
groove tool = 4, rpm = 900, feed_rev = 0.06, z = -20, width = 4, d = relief, stock = seat, blade = 3
"""
TWO_TOOLS_APT = """PARTNO/BRACKET
UNITS/MM
LOADTL/1
SPINDL/3000,RPM,CLW
COOLNT/FLOOD
RAPID
GOTO/3,4,5
FEDRAT/200,MMPM
GOTO/3,4,-1
RAPID
GOTO/3,4,5
LOADTL/2
SPINDL/2000,RPM,CLW
RAPID
GOTO/20,4,5
GOTO/20,4,-1
RAPID
GOTO/20,4,5
FINI
"""


@pytest.fixture
def machine(tmp_path):
    def write(text):
        path = tmp_path / "shop.machine"
        path.write_text(text + "\n")
        return "-m", path
    return write


def blocks(program):
    """The lines without their comments."""
    lines = (re.sub(r"(^| )(;.*|\(.*\))$", "", line).strip() for line in program.splitlines())
    return [line for line in lines if line]


def in_order(program, *patterns):
    return re.search(r"(?s)" + r".*?".join(patterns), "\n".join(blocks(program)))


def post(text, dialect, *flags):
    return partc("post", "-", "-d", dialect, *flags, text=text).out


def cuts(moves):
    return [(move.kind, move.x, move.y, move.z, move.feed)
            for move in moves if move.kind != "rapid"]


def restarts(program):
    """The head, and the text from each operation that calls a tool. Routines before it stay."""
    marks = [found.start() for found in re.finditer(r"(?im)^.*[(;] ?operation \d", program)]
    return program[:marks[0]], [program[mark:] for mark in marks]


WRONG_MODES = {
    ("fanuc", "--lathe"): "G20 G98 G55 G01 F9.\nG96 S77 M04\nM08",
    ("fanuc", "--mill"): "G20 G91 G19 G95 G55 G99 G01 F9.\nS77 M04",
    ("hnc", "--lathe"): "G20 G91 G94 G37 G55 G01 F9\nG96 S77 M04",
    ("hnc", "--mill"): "G20 G91 G19 G95 G55 G99 G01 F9\nS77 M04",
    ("siemens810", "--lathe"): "G70 G91 G17 DIAMOF G55 G1 F9\nG96 S77 M4",
    ("siemens810", "--mill"): "G70 G91 G19 G95 G55 G1 F9\nS77 M4",
    ("siemens810m", "--lathe"): "G70 G91 G17 G55 G1 F9\nG96 S77 M4",
    ("siemens810m", "--mill"): "G70 G91 G19 G95 G55 G1 F9\nS77 M4",
    ("linuxcnc", "--lathe"): "G20 G91 G17 G8 G94 G55 F9\nG96 D500 S77 M4",
    ("linuxcnc", "--mill"): "G20 G91 G19 G95 G55 G99 F9\nS77 M4",
}


@pytest.mark.parametrize("dialect", CONTROLS)
@pytest.mark.parametrize("sample", MULTI_TOOL)
def test_the_tool_is_clear_before_each_change_and_at_the_end(sample, dialect, machine):
    flags = machine("change d = 200, z = 150") if sample == "shaft.part" else ()
    program = build(SAMPLES / sample, dialect, *flags)
    lines = program.split("\n")
    moves = run(program, "-f", dialect, MULTI_TOOL[sample], retracts=True)
    changes = [number for number, line in enumerate(lines, 1) if CHANGE.search(line)]
    assert len(changes) >= 2
    for change in [*changes, len(lines)]:
        before = [move for move in moves if move.line < change]
        if dialect == "siemens810m" and sample == "shaft.part":
            assert change == changes[0] or (before[-1].x, before[-1].z) == (100, 150)
        else:
            assert RETRACT.search(lines[int(before[-1].line) - 1])


@pytest.mark.parametrize("dialect", ["fanuc", "hnc", "siemens810", "siemens810m"])
@pytest.mark.parametrize("sample", MULTI_TOOL)
def test_each_restart_makes_the_same_cuts(sample, dialect):
    reading = "-f", dialect, MULTI_TOOL[sample]
    program = build(SAMPLES / sample, dialect)
    whole = cuts(run(program, *reading))
    head, tails = restarts(program)
    counts = []
    for tail in tails:
        made = cuts(run(head + WRONG_MODES[reading[1:]] + "\n" + tail, *reading))
        assert made == whole[-len(made):]
        counts.append(len(made))
    assert counts[0] == len(whole) and counts == sorted(set(counts), reverse=True)


def cuts_of_rs274(program):
    """Each cut with the feed, speed and spindle that LinuxCNC has at that time."""
    state, made = {}, []
    for name, text in rs274.calls(program):
        if name.startswith(("START_SPINDLE", "STOP_SPINDLE")):
            state["turn"] = name
        elif name in ("SET_FEED_RATE", "SET_SPINDLE_SPEED", "CHANGE_TOOL", "USE_LENGTH_UNITS"):
            state[name] = text
        elif name in ("STRAIGHT_FEED", "ARC_FEED"):
            made.append((name, text, dict(state)))
    return made


@rs274.needs_rs274
@pytest.mark.parametrize("sample", MULTI_TOOL)
def test_linuxcnc_makes_the_same_cuts_from_each_restart(sample):
    program = build(SAMPLES / sample, "linuxcnc")
    whole = cuts_of_rs274(program)
    head, tails = restarts(program)
    for tail in tails:
        made = cuts_of_rs274(head + WRONG_MODES["linuxcnc", MULTI_TOOL[sample]] + "\n" + tail)
        assert made and made == whole[-len(made):]


@pytest.mark.parametrize("dialect", CONTROLS)
@pytest.mark.parametrize("spoils", [False, True])
def test_a_restart_stops_if_the_parameters_are_lost_or_changed(dialect, spoils):
    program = build(TURN_AND_GROOVE, dialect)
    head, tails = restarts(program)
    seat = re.search(r"(?im)^(.*= ?)35\b.*seat.*\n", head)
    start = head + seat[1] + "34\n" if spoils else head[:seat.start()]
    result = partc("run", "-", "-f", dialect, "--lathe", text=start + tails[1], status=None)
    assert read_moves(result.out) == []
    assert "run the head, then restart" in tails[1].lower()


def test_a_tool_works_out_its_own_variables():
    head, tails = restarts(build(TURN_AND_GROOVE, "fanuc"))
    moves = run(head + tails[1], "-f", "fanuc", "--lathe")
    assert min(move.x for move in moves if move.kind == "rapid" and move.z < 0) > 17.5
    assert min(move.x for move in moves) == 14


def test_a_restart_that_would_differ_gets_a_warning():
    part = """groove tool = 1, feed = 50, rpm = 400, z = -5, d = 20, stock = 30, blade = 3
    path feed = 50 {
      raw text = "S500"
      rapid r = 40, z = 1
    }
    groove tool = 2, feed = 50, z = -15, d = 20, stock = 30, blade = 3"""
    assert "after a restart at this tool" in partc("build", "-", "-d", "fanuc", text=part).err


def test_a_mill_crosses_at_the_top_and_comes_down_with_its_offset():
    assert in_order(build(TWO_HOLES, "fanuc"), r"G91 G28 Z0\.", "T1 M06", r"G54 .*X40\. Y30\.\n",
                    r"G43 Z25\. H1 M08", "M09", r"G28 Z0\.", "T2 M06", r"X10\. Y20\.\n",
                    r"G43 Z25\. H2", r"G28 Z0\.", r"G90 M05\nM30")


def test_a_work_offset_changes_with_the_tool_at_the_top(machine):
    part = """part tool = 1, rpm = 1000, feed = 100
    drill work = 54, bottom = -10 { hole x = 0, y = 0 }
    drill work = 55, bottom = -10 { hole x = 7, y = 8 }"""
    program = build(part, "fanuc", *machine('sequence at = work_change, text = "M60"'))
    assert in_order(program, "G81", r"G91 G28 Z0\.\nM60", r"G55 G90 G00 X7\. Y8\.\nG43 Z25\. H1")


def test_the_change_position_is_used_only_with_an_offset_on(machine):
    program = build(TURN_AND_GROOVE, "fanuc", *machine("change d = 200, z = 150"))
    assert in_order(program, "T0101", r"X200\.", r"Z150\.", "T0404")
    assert "X200" not in program[:program.index("T0101")]


def test_a_lathe_with_no_return_asks_for_a_change_position():
    result = partc("build", "-", "-d", "siemens810m", text=TURN_AND_GROOVE)
    assert "change d = " in result.err and not RETRACT.search(result.out)


@pytest.mark.parametrize("flags", [(), ("--flat",)])
def test_a_loop_calls_its_one_tool_once(flags):
    part = """for i in 0..2 {
      drill tool = 1, rpm = 900, feed = 70, bottom = -5 { hole x = 50*i, y = 0 }
    }"""
    program = build(part, "fanuc", *flags)
    assert program.count("M06") == 1 and "M06" not in program.partition("WHILE")[2]
    assert [move.x for move in run(program) if move.kind == "line"] == [0, 50, 100]


@rs274.needs_rs274
@pytest.mark.parametrize("flags", [(), ("--flat",)])
def test_a_loop_changes_back_for_an_operation_that_names_no_tool(flags):
    loop = """for i in 0..1 {
      drill bottom = -20 { hole x = 50*i, y = 0 }
      drill tool = 2, bottom = -15 { hole x = 50*i, y = 0 }
    }"""
    head = "part rpm = 300, feed = 70\n"
    made = cuts_of_rs274(build(head + "drill tool = 1, bottom = -9 { hole x = 9, y = 0 }\n" + loop,
                               "linuxcnc", *flags))
    assert [int(state["CHANGE_TOOL"]) for *_, state in made] == [1, 1, 2, 1, 2]
    assert "names no tool" in partc("build", "-", "-d", "fanuc", *flags, text=head + loop).err


def test_a_cl_file_gets_all_sequences(machine):
    program = post(TWO_TOOLS_APT, "fanuc", *machine("change z = 150"))
    assert "O0001 (BRACKET)" in program
    assert in_order(program, "G28", "T1 M06", r"G54 .*X3\. Y4\.\n", "M08", r"G43 Z5\. H1",
                    r"Z150\.", "M09", "M05", "G28", "T2 M06", "S2000 M03", "M08", "M09",
                    "G28", "M05", "M30")


def mill_program(height, flow=""):
    return (f"O0001\nG21 G17 G90 G54\nT1 M06\nS900 M03\nG00 X1. Y1.\nG43 Z5. H1\n{flow}"
            f"G01 Z-1. F100.\nG00 Z{height}.\nT2 M06\nS800 M03\nG00 X9. Y1.\nG43 Z5. H2\n"
            "G01 Z-1.\nG00 Z5.\nM30\n")


LOOP = "#1=0\nWHILE [#1 LT 2] DO1\nG01 X#1 F100.\n#1=#1+1\nEND1\n"


@pytest.mark.parametrize("flow", ["", LOOP])
def test_a_translation_adds_only_the_retract_that_is_missing(flow):
    close = post(mill_program(5, flow), "linuxcnc", "-f", "fanuc")
    assert close.count("G28") == 1 and in_order(close, "T1 M6", "G28", "T2 M6")
    assert ("while" in close) == bool(flow)
    assert "G28" not in post(mill_program(100, flow), "linuxcnc", "-f", "fanuc")
    assert "G28" not in post(mill_program(5, flow), "fanuc", "-f", "fanuc")


def test_a_translation_comes_back_for_a_cut_that_counts_on_the_height():
    text = mill_program(5).replace("G43 Z5. H2\nG01 Z-1.", "G01 X12.")
    moves = run(post(text, "linuxcnc", "-f", "fanuc"), "-f", "linuxcnc")
    assert [(move.x, move.z) for move in moves if move.kind == "line"] == [(1, -1), (12, 5)]


def test_a_turret_that_indexes_by_the_work_goes_home_in_a_translation():
    text = ("O0001\nG21 G99\nT0101\nG97 S900 M03\nG00 X30. Z2.\nG01 Z-20. F0.1\nG00 X34.\n{}\n"
            "T0202\nG00 X28. Z2.\nG01 Z-20.\nG00 X34.\nM30\n")
    assert in_order(post(text.format("Z3."), "hnc", "-f", "fanuc"), "G28 U0", "G28 W0\nT0202")
    assert "G28" not in post(text.format("X100. Z100."), "hnc", "-f", "fanuc")


@pytest.mark.parametrize("write", [
    lambda flags: build(TWO_HOLES, "fanuc", *flags),
    lambda flags: post(TWO_TOOLS_APT, "fanuc", *flags),
    lambda flags: post(mill_program(5), "fanuc", *flags),
    lambda flags: post(mill_program(5, LOOP), "fanuc", *flags)])
def test_the_habits_hold_for_build_and_post(write, machine):
    program = write(machine("""program optional_stop = yes, preload = yes, retract = machine
        park z = -5, y = -1
        sequence at = start, text = "M31|G04 X1."
        sequence at = before_tool, text = "M33"
        sequence at = after_tool, text = "M34"
        sequence at = end, text = "G91 G28 Y0.|M32"
        """))
    assert in_order(program, r"M31\nG04 X1\.", "M33\nT1 M06\nT2\nM34", r"G53 G00 Z-5\.",
                    r"G53 G00 Y-1\.", "M01", "M33\nT2 M06\nM34", r"G53 G00 Z-5\.",
                    r"G91 G28 Y0\.\nM32\n(G90\n)?M30")
    assert program.count("M01") == 1


def test_a_safe_retract_stays_by_the_work(machine):
    assert not RETRACT.search(build(TWO_HOLES, "fanuc", *machine("program retract = safe")))


def test_a_lathe_is_not_parked_at_a_guess(machine):
    flags = machine("program retract = machine")
    assert "shop.machine:1:" in refusal(TURN_AND_GROOVE, "fanuc", *flags)
    flags = machine("program retract = machine\npark d = -20, z = -30")
    program = build(TURN_AND_GROOVE, "siemens810", *flags)
    assert in_order(program, "D0", "(G53|SUPA) G0 X-20", "Z-30", "T1")


@pytest.mark.parametrize("text, words", [
    ("G123 X1.", "G123"), ("G01 X1.2.3", "cannot run"), ("M31|M30", "ends the program"),
    ("T5 M06", "changes the tool"), ("G04 X(1", "cannot run"), (" ", "no blocks"),
    ("G01 X5.", "no feed"), ("G20", "units"), ("G68 X0 Y0 R9.", "frame"), ("M31|%", "%")])
def test_a_sequence_that_the_control_would_refuse_is_an_error_at_its_line(text, words, machine):
    flags = machine(f'machine kind = mill\nsequence at = end, text = "{text}"')
    for errors in (refusal(TWO_HOLES, "fanuc", *flags),
                   partc("post", "-", "-d", "fanuc", *flags, text=TWO_TOOLS_APT, status=1).err):
        assert "shop.machine:2:" in errors and words in errors


def test_a_move_in_the_footer_gets_a_warning(tmp_path):
    path = tmp_path / "footer.dialect"
    path.write_text('dialect inherits = fanuc\ntext footer = "G91 G28 Y0.|%"\n')
    assert "sequence at = end" in partc("build", "-", "-d", path, text=TWO_HOLES).err


def test_the_spindle_is_held_to_its_highest_speed(machine):
    flags = machine("spindle max = 800")
    assert "800" in refusal(TWO_HOLES, "fanuc", *flags)
    assert "800" in partc("post", "-", "-d", "fanuc", *flags, text=TWO_TOOLS_APT, status=1).err
    assert "800" in partc("post", "-", *flags, text=mill_program(5), status=1).err
    groove = "groove tool = 1, speed = 100, feed_rev = 0.1, z = -5, d = 2, stock = 30, blade = 3"
    assert "G50 S800" in build(groove, "fanuc", *flags)
    assert "G50 S800" in build(groove + ", rpm = 3000", "fanuc", *flags)


@pytest.mark.parametrize("dialect", CONTROLS)
def test_blocks_are_numbered(dialect, machine):
    plain = cuts(run(build(TURN_AND_GROOVE, dialect), "-f", dialect, "--lathe"))
    program = build(TURN_AND_GROOVE, dialect, *machine("program numbers = tools"))
    assert re.findall(r"(?im)^N(\d+) [(;] ?operation (\d+)", program) == [("1", "1"), ("2", "2")]
    program = build(TURN_AND_GROOVE, dialect, *machine("program numbers = all"))
    assert not re.search(r"(?m)^\s*[GMTXZ]\d", program)
    numbers = [int(number) for number in re.findall(r"(?m)^N(\d+)", program)]
    assert numbers == sorted(set(numbers))
    assert cuts(run(program, "-f", dialect, "--lathe")) == plain


def test_a_posted_program_is_numbered(machine):
    program = post(TWO_TOOLS_APT, "fanuc", *machine("program numbers = all"))
    assert all(re.match(r"N\d+ |%|O", line) for line in blocks(program))
    program = post(mill_program(100), "fanuc", *machine("program numbers = tools"))
    assert re.findall(r"(?m)^N.*", program) == ["N1 T1 M06", "N2 T2 M06"]


@pytest.mark.parametrize("command, text, dialect", [
    ("build", TWO_HOLES, "siemens810"), ("post", TWO_TOOLS_APT, "fanuc")])
def test_the_size_is_held_against_the_memory(command, text, dialect, machine):
    result = partc(command, "-", "-d", dialect, *machine("program memory = 100000"), text=text)
    assert f"{len(result.raw)} bytes" in result.err and "warning" not in result.err
    result = partc(command, "-", "-d", dialect, *machine("program memory = 100"), text=text)
    assert re.search(r"warning: .*\d+ bytes.*100\b", result.err)


@pytest.mark.parametrize("command, text, kind", [
    ("build", TWO_HOLES, "--mill"), ("build", TURN_AND_GROOVE, "--lathe"),
    ("post", TWO_TOOLS_APT, "--mill"), ("post", mill_program(5, LOOP), "--mill")])
def test_each_tool_gets_a_program_of_its_own(command, text, kind, machine, tmp_path):
    whole = cuts(run(partc(command, "-", "-d", "fanuc", text=text).out, kind))
    partc(command, "-", "-d", "fanuc", *machine("program split = tool"), "-o", tmp_path / "p.nc",
          text=text)
    pieces = [path.read_text() for path in sorted(tmp_path.glob("*.nc"))]
    assert [path.name for path in sorted(tmp_path.glob("*.nc"))] == ["p-1.nc", "p-2.nc"]
    assert [cut for piece in pieces for cut in cuts(run(piece, kind))] == whole
    assert len({re.search(r"O\d+", piece)[0] for piece in pieces}) == 2
    assert all(in_order(piece, "G28", "M05", "M30") for piece in pieces)


def test_a_stop_finds_the_tool_clear_and_forgets_its_place():
    hole = "drill tool = 1, rpm = 900, feed = 70, coolant = on, bottom = -5 { hole x = 4, y = 3 }\n"
    assert in_order(build(hole + 'stop message = "chips"\n' + hole, "fanuc"), "G81", "M09",
                    r"G28 Z0\. M05\nM00\nS900 M03\nG90 G00 X4\. Y3\.\nG43 Z25\. H1 M08")


def test_values_out_of_range_leave_no_checksum(machine):
    part = "param p = 9 in 5..12\n" + TWO_HOLES.replace("-9", "-p").partition("\n")[2]
    program = build(part, "fanuc", *machine("square xy = 20arcsec"))
    assert program.index("MUST BE") < program.index("CHECKSUM")


def test_the_tool_crosses_at_the_top_after_a_move_of_the_shop(machine):
    program = build(TWO_HOLES, "fanuc", *machine('sequence at = after_tool, text = "G90 G00 X5."'))
    assert in_order(program, "T1 M06", r"X5\.", r"X40\. Y30\.\nG43 Z25\.")


def test_a_tilting_table_is_levelled_before_the_tool_comes_down():
    program = build(SAMPLES / "s-wall.part", "linuxcnc", "-m", SAMPLES / "trunnion.machine")
    assert re.search(r"T5 M6\n[^Z]*A0 C0\n", program)


def test_only_a_main_program_switches_off_at_its_end():
    start = "O1000\nS500 M03\nM08\nG90 G00 X1. Y1. Z5.\n"
    cut = "G01 Z-1. F100.\nG00 Z5.\n"
    assert not re.search(r"M[59]\b", post(start + cut + "M99\n", "siemens810", "-f", "fanuc"))
    program = post(start + "M98 P1001\nO1001\n" + cut + "M99\n", "linuxcnc", "-f", "fanuc")
    assert program.endswith("call\nM9\nM5\nM2\n") and program.count("M5") == 1


def test_a_boring_bar_goes_home_along_z_first():
    text = ("MODE/TURN\nLOADTL/1\nSPINDL/900,RPM,CLW\nRAPID\nGOTO/10,0,2\nFEDRAT/.1,MMPR\n"
            "GOTO/10,0,-20\nRAPID\nGOTO/9,0,-20\nLOADTL/2\nRAPID\nGOTO/30,0,2\nFINI\n")
    assert in_order(post(text, "fanuc"), r"X18\.", r"G28 W0\.\nG28 U0\.\nT0202")


def test_a_roughing_and_a_finishing_tool_are_split_too(machine):
    part = TURN_AND_GROOVE.replace("depth = 2", "depth = 2, tool = 9")
    program = build(part, "fanuc", *machine("program split = tool"))
    assert re.findall(r"(?m)^[OT]\d+", program) == ["O0001", "T0909", "O0002", "T0101", "O0003",
                                                    "T0404"]
