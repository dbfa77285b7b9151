"""Written programs on a strict model of each control, and on rs274, against partc's own run."""

import random

import pytest

import control_model
import rs274
from harness import SAMPLES, build, run
from measure import edit_parameter

FUNCTIONS = """
param a = 3 in 1..5
param b = -2.5 in -4..4
path feed = 100 {
  rapid x = 0, y = 0, z = 0
  line x = -a^2, y = 2^a, z = a^b
  line x = asin(b/5), y = acos(b/5), z = atan2(b, a - 3.5)
  line x = floor(b), y = ceil(b), z = round(b)
  line x = mod(b, a), y = min(a, b), z = ln(a)
  line x = a - -b, y = a / -2, z = (a > 1 and b < 0) or a != 2
}"""
HOLES = """
part rpm = 500, feed = 50
param way = 1 in 0..2, step = 1
if way == 0 { drill tool = 1, bottom = -9, peck = 4 { hole x = 0, y = 0 } }
else if way == 1 { bore tool = 2, bottom = -6, retract = shift { hole x = 1, y = 0 } }
else { bore tool = 3, bottom = -6, retract = stop { hole x = 2, y = 0 } }
bore tool = 4, bottom = -7, dwell = 1 { for i in 1..3 { hole x = 10*i, y = 5 } }
tap tool = 5, bottom = -5, pitch = 1 { hole x = 10, y = 5 }"""
PARTS = {"functions": FUNCTIONS, "holes": HOLES, "shaft": SAMPLES / "shaft.part",
         "wave-roller": SAMPLES / "wave-roller.part", "gear-tooth": SAMPLES / "gear-tooth.part"}
TURNED = ("shaft", "wave-roller")
DIALECTS = pytest.mark.parametrize("dialect", control_model.MODELS)


@DIALECTS
@pytest.mark.parametrize("name", PARTS)
def test_a_strict_control_makes_the_same_cuts(name, dialect):
    program = build(PARTS[name], dialect)
    modelled = control_model.moves(program, dialect, lathe=name in TURNED)
    ours = run(program, "-f", dialect, "--lathe" if name in TURNED else "--mill")
    assert sum(move.kind != "rapid" for move in modelled) >= 5
    assert control_model.first_stray_cut(modelled, ours) is None


@DIALECTS
def test_each_way_of_a_branch_runs_alone(dialect):
    program = build(HOLES, dialect)
    for way in range(3):
        moves = control_model.moves(edit_parameter(program, "way", way), dialect, lathe=False)
        assert {move.x for move in moves if move.kind == "line" and move.x < 10} == {way}
    assert not control_model.moves(edit_parameter(program, "way", 3), dialect, lathe=False)


@pytest.mark.parametrize("dialect, right, wrong", [
    ("fanuc", "Z25.", "Z25"), ("hnc", "ENDIF", "ELSE\nENDIF"), ("siemens810", "GOTOF", "GOTOB"),
    ("siemens810m", "R700", "R300"),
])
def test_the_model_notices_a_spoilt_program(dialect, right, wrong):
    program = edit_parameter(build(HOLES, dialect), "way", 0)
    with pytest.raises(control_model.Alarm):
        control_model.moves(program.replace(right, wrong), dialect, lathe=False)


@rs274.needs_rs274
def test_a_tap_does_not_keep_the_dwell_of_an_earlier_cycle():
    moves = rs274.moves(build(HOLES, "linuxcnc"))
    assert [move.z for move in moves if move.kind == "dwell" and move.feed] == [-7] * 3


def random_operations(chance, depth):
    """Each hole's X spells the tool, speed, direction and coolant that it asks for."""
    lines = []
    for _ in range(chance.randint(1, 3)):
        form = chance.choice(["hole", "hole", "for", "if", "else"] if depth else ["hole"])
        inner = [random_operations(chance, depth - 1) for _ in range(2 * (form != "hole"))]
        if form == "hole":
            tool, speed, ccw, cool = (chance.randint(1, 2), chance.randint(1, 2),
                                      chance.randint(0, 1), chance.randint(0, 1))
            lines.append(f"drill tool = {tool}, rpm = {speed}00, spindle = {'c' * ccw}cw, "
                         f"coolant = {'on' if cool else 'off'}, feed = 50, bottom = -1 "
                         f"{{ hole x = {tool}{speed}{ccw}{cool}, y = 0 }}")
        elif form == "for":
            lines.append(f"for i in 1..k {{\n{inner[0]}\n}}")
        else:
            otherwise = f" else {{\n{inner[1]}\n}}" if form == "else" else ""
            lines.append(f"if k == {chance.randint(0, 2)} {{\n{inner[0]}\n}}{otherwise}")
    return "\n".join(lines)


@rs274.needs_rs274
@pytest.mark.parametrize("seed", range(6))
def test_tool_spindle_and_coolant_are_right_whichever_way_was_taken(seed):
    operations = random_operations(random.Random(seed), 2)
    last = random_operations(random.Random(-seed), 0)
    program = build(f"param k = 1 in 0..2, step = 1\n{operations}\n{last}", "linuxcnc")
    for k in range(3):
        state, cuts = {"coolant": 0, "turn": None}, 0
        for name, text in rs274.calls(edit_parameter(program, "k", k)):
            fields = text.split(",")
            if name == "SELECT_TOOL":
                state["tool"] = int(fields[0])
            elif name == "SET_SPINDLE_SPEED":
                state["speed"] = round(float(fields[-1]) / 100)
            elif name.startswith(("START_SPINDLE", "STOP_SPINDLE")):
                turn = None if name.startswith("STOP") else int("COUNTER" in name)
                assert None in (turn, state["turn"]) or turn == state["turn"], "reversed at speed"
                state["turn"] = turn
            elif name.startswith("FLOOD"):
                state["coolant"] = int(name == "FLOOD_ON")
            elif name == "STRAIGHT_FEED":
                assert f"{float(fields[0]):.0f}" == "{tool}{speed}{turn}{coolant}".format(**state)
                cuts += 1
        assert cuts
