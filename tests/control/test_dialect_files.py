"""Users' dialect files: shorthands, codes of several words, and what cannot be written."""

import re

import pytest

from harness import ROOT, build, partc, run

HOLE = "drill tool = 1, rpm = 500, feed = 50, bottom = -5 { hole x = 3, y = 4 }\n"


def own(folder, lines, parent="fanuc", name="shop"):
    path = folder / f"{name}.dialect"
    path.write_text(f"dialect inherits = {parent}\n{lines}\n")
    return path


def outcome(program, dialect, kind):
    """What a program does, and what is said about it."""
    done = partc("run", "-", "-f", dialect, kind, text=program + "\nM30\n", status=None)
    return done.out, re.sub(r"\S*dialect|fanuc|linuxcnc|hnc21", "", done.err)


def shorthands():
    """The manual's table: each shorthand with the flags that it sets."""
    manual = (ROOT / "docs/dialects.md").read_text()
    rows = re.findall(r"(?m)^\| `(nist_order|uvw)` in `words` \|(.*)", manual)
    return {name: re.findall(r"`(\w+)`", facts) for name, facts in rows}


START = "G21 S500 M3 F1\nG0 X20. Z5.\n"
# Each program shows one fact.
SHOWN = {
    "feed_before_units": "G20 F10.\nG1 X1.",
    "dwell_needs_p": "G4",
    "lead_by_k_only": "G33 X10. I2.",
    "pecks_by_q_only": "G83 Z-9. R1. I3. J1. K1.",
    "repeats_by_l_only": "G91 G81 X1. Z-2. R-1. K3",
    "bore_stop_dwells": "G86 Z-2. R1. P2000",
    "shift_is_declaration": "G92 X0.\nG52 X5.\nG1 X1.",
    "starts_at_zero": "G1 X1.",
    "incremental_uvw": "G1 U2.",
    "plain_corners": "G1 X30. R1.\nY10.",
    "line_angles": "G0 Y0.\nG1 X30. ,A30.",
    "r_from_start": "G81 Z-2. R-1.",
    "peck_in_increments": "G83 Z-9. R-1. Q900\nG0 X1 Y1 Z9",
    "peck_is_optional": "G83 Z-9. R-1.",
    "drills_dwell": "G81 Z-9. R-1. P500",
}


@pytest.mark.parametrize("fact", SHOWN)
def test_a_shorthand_keeps_its_whole_meaning(tmp_path, fact):
    """Taking one fact back changes the run, so the shorthand had set it."""
    shorthand = next(name for name, facts in shorthands().items() if fact in facts)
    settings = (ROOT / "src/control/dialect/settings.c").read_text()
    sentence = "cycles" if fact in settings.split("cycle_rows[]")[1] else "words"
    lines = f'words {shorthand} = yes, lead = "K"'
    whole = own(tmp_path, lines, name="whole")
    less = own(tmp_path, f"{lines}\n{sentence} {fact} = no", name="less")
    program = START + SHOWN[fact]
    assert outcome(program, whole, "--mill") != outcome(program, less, "--mill")


def test_a_shorthand_also_takes_its_facts_away(tmp_path):
    plain = own(tmp_path, "words nist_order = no", "linuxcnc")
    program = "G21 S500 M3\nG0 X0 Y0 Z0\nG20 F10\nG1 X1\nM2\n"
    assert run(program, "-f", "linuxcnc")[-1].feed == 10
    assert run(program, "-f", plain)[-1].feed == 254


@pytest.mark.parametrize("program", [
    "G0 X30. Z2.\nG92 X19. Z-20. R-1. E1. C2. P180. F1.5\nG0 X40.",
    "G0 X30. Z2.\nG90 X20. Z-10. I-2. F0.2\nG0 X40.",
])
def test_rough_brings_the_other_cycles_of_its_control(tmp_path, program):
    old = own(tmp_path, "cycles on = lathe, rough = one_block", name="old")
    new = own(tmp_path, "cycles on = lathe, roughing = one_block, threading = one_block,\n"
              "pass_repeats = no", name="new")
    moves = outcome("S500 M3\n" + program, old, "--lathe")
    assert moves == outcome("S500 M3\n" + program, new, "--lathe")
    assert moves[0].count("\n") > 4 and "error" not in moves[1]


def test_a_code_of_several_words_is_written_and_read(tmp_path):
    dialect = own(tmp_path, 'codes work_offset = "G15+H1 G15+H2", spindle_cw = "M03+P11"')
    program = build(HOLE, dialect)
    assert "G15 H1" in program and "M03 P11" in program and "G54" not in program
    text = "H2 G15\nP11 M3 S900\nG0 X0. Y0. Z5.\nG1 Z0. F50.\nM30\n"
    done = partc("post", "-", "-f", dialect, "-d", "linuxcnc", text=text)
    assert "G55" in done.out and "S900 M3" in done.out and "warning" not in done.err
    assert "G15 H2" in partc("post", "-", "-f", "linuxcnc", "-d", dialect, text=done.out).out


@pytest.mark.parametrize("line, cause", [
    ('codes work_offset = "G15 H1"', "G15+H1"),
    ('codes on = mill, tool_change = "G91 G28 Z0 M06"', "Z0"),
    ('codes on = mill, tool_change = "G28 M06"', "only G28"),
    ('codes on = mill, tool_change = "M05 M06"', "only M05"),
    ('codes on = mill, tool_change = "G91+G28+Z0+M06"', "Z has"),
    ('codes on = mill, tool_change = "G91+M06"', "G91 has"),
    ('codes line = "G01+P1"', "one word"),
    ('codes work_offset = "G15+"', "not a code"),
    ('codes work_offset = "G15+H1+P1+Q1+L1"', "not a code"),
    ("numbers decimals = 0", "decimals"),
    ("text block_length = 10", "block_length"),
    ("flow jumps = label", "family"),
    ('operators less = ""', "comparisons"),
    ('words radius = "R 5"', "address"),
    ('words dwell = "G"', "address"),
    ('words tool_axis = "I J"', "three"),
    ('text header = "O{nubmer}"', "{nubmer}"),
    ('calls header = "O{rows}"', "{rows}"),
])
def test_what_cannot_be_written_is_an_error_at_its_line(tmp_path, line, cause):
    dialect = own(tmp_path, f"text line_end = crlf\n{line}")
    errors = partc("check", dialect, status=1).err
    assert re.search(r"shop.dialect:3:\d+: error: .*" + re.escape(cause), errors)
    assert errors.count("error:") == 1
