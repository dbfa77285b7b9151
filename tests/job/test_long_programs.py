"""A long program with a little flow is held as an outline, and most of it stays in its file."""

import pytest

from harness import partc, run

LINES = 60000


def long_program(first="", middle="", last="", after=""):
    """2.4 MB of numbered moves, each to Y of its own number, with other blocks among them."""
    moves = [f"N{i} G1 X{i % 7}.00000000 Y{i}.000000 F100.\n" for i in range(1, LINES + 1)]
    moves.insert(LINES // 2, middle)
    return f"O1\nG21 G90 S100 M3\nG0 X0. Y0. Z0.\n{first}{''.join(moves)}{last}M30\n{after}"


def count_moves(text):
    return int(partc("check", "-", text=text).err.split(" moves")[0].split()[-1]) - 1


LOOP = "#1=0\nWHILE [#1 LT 3] DO1\nG0 Z[#1+1]\n#1=#1+1\nEND1\n"


def test_a_loop_in_the_middle_runs_in_its_place():
    moves = run(long_program(middle=LOOP))
    assert [(move.y, move.z) for move in moves[LINES // 2:LINES // 2 + 5]] == [
        (30000, 0), (30000, 1), (30000, 2), (30000, 3), (30001, 3)]
    assert (len(moves), moves[-1].line) == (LINES + 4, LINES + 8)


@pytest.mark.parametrize("parts, moves", [
    (dict(first="GOTO 45000\n"), LINES - 44999),
    (dict(first="#1=20000\nGOTO #1\n"), LINES - 19999),
    (dict(first="#1=0\nWHILE [#1 LT 2] DO1\n", last="#1=#1+1\nEND1\n"), 2 * LINES),
    (dict(first="M98 P2\nM30\nO2\n", last="M99\n"), LINES),
    (dict(first=LOOP, middle="M30\n"), LINES // 2 + 3)])
def test_flow_reaches_what_stays_in_the_file(parts, moves):
    assert count_moves(long_program(**parts)) == moves


def test_a_fault_is_shown_with_its_line():
    result = partc("check", "-", text=long_program(first=LOOP, middle="G2 X5.\n"), status=1)
    assert "<stdin>:30009:1: error" in result.err and "| G2 X5." in result.err


def test_it_is_posted_whole():
    written = partc("post", "-", "-d", "siemens810", text=long_program(last=LOOP)).out
    assert count_moves(written) == LINES + 3
