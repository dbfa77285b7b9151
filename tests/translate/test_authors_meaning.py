"""A translation keeps what the author meant, besides the moves."""
import re

import pytest
from harness import partc, run

TARGETS = ["linuxcnc", "hnc", "siemens810", "siemens810m"]


def post(text, target, *flags, source="fanuc"):
    done = partc("post", "-", "-f", source, "-d", target, *flags, text=text)
    done.text = done.out.replace("\r\n", "\n")
    return done


def numbers(text):
    return [int(number) for number in re.findall(r"(?m)^/?N(\d+)", text)]


@pytest.mark.parametrize("target", TARGETS)
@pytest.mark.parametrize("head", ["", "N5 #1=2\n"])
def test_block_numbers_stay(target, head):
    moves = "".join(f"N{100 + i} X{i}. Y{i % 3}.\n" for i in range(300))
    text = (f"O5\n{head}N10 G21 G90 G54 G17\nN20 T1 M6\nN30 S1000 M3\nN40 G0 X0 Y0\nN45 F100.\n"
            f"N50 G43 Z5. H1 M8\nN60 G1 Z-1.\n{moves}/N800 G0 Z50.\nN900 M30\n")
    assert numbers(post(text, target).text) == numbers(text)


def test_numbers_that_the_target_lacks_are_left_out_with_a_warning():
    done = post("N10 G0 X1\nN200000 G0 X2\nM2\n", "fanuc", source="siemens810")
    assert numbers(done.text) == [10] and "no block number 200000" in done.err


SKIPPED = """O4
G21 G17 G90 G54
GOTO 20
N10 T1 M06
S1000 M03
G00 X7. Y0.
N20 T2 M06
S1000 M03
G00 X20. Y0.
M30
"""


@pytest.mark.parametrize("target", TARGETS)
def test_code_that_is_jumped_over_stays(target):
    text = post(SKIPPED, target).text
    assert "X7" in text and {10, 20} <= set(numbers(text))
    assert [move.x for move in run(text, "-f", target, "--mill")] == [20]


def test_modes_are_stated_again_for_a_restart():
    text = post("G21\nT1 M6\nS900 M3\nG0 X0. Y0. Z5.\nG91 G28 Z0.\nN20 G91 G28 Z0.\nT2 M6\n"
                "N30 G17 G90 G40 G80\nG0 X0. Y0.\nM30\n", "hnc").text
    assert "N20 G91 G28 Z0" in text and "N30 G17 G90 G40 G80" in text


def test_units_that_the_input_leaves_to_the_machine_stay_so():
    text = "S900 M3\nG0 X2.5 Y0.\nM30\n"
    assert not re.search("G2[01]", post(text, "linuxcnc").text)
    assert re.search(r"(?s)G20 .*X2\.5 ", post(text, "linuxcnc", "--units", "inch").text)
    assert "G21" in post("G21\n" + text, "linuxcnc").text


@pytest.mark.parametrize("source, text", [
    ("fanuc", "#3006=1 (TURN IT)\nM30\n"), ("linuxcnc", "(MSG, TURN IT)\nM0\nM2\n"),
    ("siemens810", 'MSG("TURN IT")\nM0\nM2\n')])
@pytest.mark.parametrize("target, form", [
    ("fanuc", "(TURN IT)"), ("linuxcnc", "(MSG, TURN IT)"), ("siemens810", 'MSG("TURN IT")')])
def test_messages_reach_the_operator(source, text, target, form):
    assert form in post(text, target, source=source).text


def test_a_subprogram_by_itself_stays_one():
    lines = post("O2000\nG91 G01 Z-2.\nX20.\nG90\nM99\n", "hnc", "--mill").text.splitlines()
    assert lines[-2:] == ["G90", "M99"] and not any("G49" in line for line in lines)


def test_a_subprogram_that_nothing_calls_is_named():
    text = "o<face> sub\nG1 X0 F#1\no<face> endsub\nM2\n"
    assert "nothing calls this subprogram" in post(text, "fanuc", source="linuxcnc").err


def test_a_code_with_no_equal_gets_a_warning():
    assert "G187 P1 has no equal" in post("G187 P1\nG0 X1.\nM30\n", "siemens810").err


@pytest.mark.parametrize("text, moves", [
    ("%\n:0012\nG90 G0 X0 Y0 Z2.\nG4 P500\nM30\n%\n", lambda rows: rows[-1].feed == 0.5),
    ("T101\nG97 S500 M3\nG0 X26. Z0\nM30\n", lambda rows: rows[-1].x == 13)])
def test_older_fanuc_habits_are_recognised(text, moves):
    assert moves(run(text))


def test_a_main_program_that_ends_with_a_return_does_not_become_a_loop():
    assert "M99" not in post("G0 X1 Y1\nM17\n", "fanuc", source="siemens810").text


def test_a_subprogram_may_rely_on_its_callers_spindle_and_feed():
    assert "this cuts" not in partc("check", "-", text="O2000\nG91 G01 Z-2.\nM99\n").err


def test_a_machine_in_inches_settles_open_units_and_converts_others(tmp_path):
    machine = tmp_path / "inch.machine"
    machine.write_text("machine units = inch\n")
    for text, word in [("G0 X2.5 Y0.\nM30\n", "X2.5"), ("G21 G0 X25.4 Y0.\nM30\n", "X1")]:
        assert re.search(rf"(?s)G20 .*{word} ", post(text, "linuxcnc", "-m", machine).text)
