"""`post` for the input's own dialect keeps the text, and changes only what a pass must."""
import math
import re

import pytest
from harness import partc, run

SKEW = 0.05  # degrees: large enough to show, and small enough for arcs to stay whole
SQUARE = ["--square", f"xy={SKEW}"]
TANGENT = math.tan(math.radians(SKEW))
POCKET = """%
O0005 (POCKET)
N10 G21 G90 G54 G17
N20 T1 M6 (END MILL)

N30 S1000 M3
N40 G0 X0. Y0.
N50 G43 Z5. H1 M8
N60 G1 Z-1. F100.
N70 Y20. (SIDE)
N80 X10.
N90 G2 X12. Y18. R2.
N100 G0 Z50.
N110 M30
%
"""


def post(text, *flags, source="fanuc"):
    done = partc("post", "-", "-f", source, "--mill", *flags, text=text)
    assert "could not be patched" not in done.err, done.err
    return done


def assert_corrected(original, patched, source="fanuc"):
    """A machine that is out of square, given the patched program, goes where the original says."""
    wanted, found = (run(text, "-f", source, "--mill") for text in (original, patched))
    assert len(wanted) == len(found), patched
    for one, other in zip(wanted, found):
        real = (other.x + other.y * math.sin(math.radians(SKEW)),
                other.y * math.cos(math.radians(SKEW)), other.z)
        assert math.dist(real, (one.x, one.y, one.z)) < 0.0015, patched


def changed_lines(original, patched):
    return [line for line in patched.splitlines() if line not in original.splitlines()]


FORMS = {
    "plain": POCKET.encode(),
    "crlf": POCKET.replace("\n", "\r\n").encode(),
    "cr": POCKET.replace("\n", "\r").encode(),
    "tape": b"\0\0" + POCKET.replace("\n", "\n\r\r").encode() + b"\x1a",
    "no last line end": POCKET.rstrip().encode(),
    "mark": POCKET.replace("SIDE", "Größe").encode("utf-8-sig"),
    "gbk": POCKET.replace("SIDE", "加工侧面的轮廓").replace("END MILL", "立铣刀").encode("gbk"),
    "utf-16": POCKET.replace("SIDE", "侧面").replace("\n", "\r\n").encode("utf-16"),
}


@pytest.mark.parametrize("form", FORMS)
def test_with_no_pass_the_bytes_stay(form):
    assert post(FORMS[form]).raw == FORMS[form]


@pytest.mark.parametrize("form", FORMS)
def test_a_pass_changes_only_its_words(form):
    expected = FORMS[form]
    for old, new in [("N70 Y20.", "N70 X-0.017 Y20."), ("X10.", "X9.983"), ("X12.", "X11.984")]:
        encoding = "utf-16-le" if form == "utf-16" else "ascii"
        expected = expected.replace(old.encode(encoding), new.encode(encoding))
    assert post(FORMS[form], *SQUARE).raw == expected


@pytest.mark.parametrize("before, after, flags", [
    ("G0X0Y0\nG1Y20.F100.", "G1X-0.017Y20.F100.", []),
    ("g00 x0.000 y0.000\ng01 x10.000 y23.000 f100", "g01 x9.980 y23.000 f100", []),
    ("G0 X.5 Y0\nG1 X.25 Y20. F100.", "G1 X.233 Y20. F100.", []),
    ("G0 X1000 Y0\nG1 X10000 Y20000 F100", "G1 X9983 Y20000 F100", ["--integers", "increments"]),
    ("G20 G0 X0. Y0.\nG1 X1. Y2. F10.", "G1 X0.9983 Y2. F10.", []),
    ("G0 X0. Y0.\nG1 X1. Y2. F10.", "G1 X0.9983 Y2. F10.", ["--units", "inch"]),
])
def test_a_changed_word_is_in_the_style_of_the_file(before, after, flags):
    assert after in post(f"S900 M3\n{before}\nM30\n", *SQUARE, *flags).out.splitlines()


def test_increments_do_not_drift_when_patched():
    text = "S900 M3\nG90 G0 X0. Y0.\nG91 G1 F100.\n" + "Y0.3\n" * 200 + "M30\n"
    end = run(post(text, *SQUARE).out, "-f", "fanuc")[-1]
    assert end.x == pytest.approx(-60 * TANGENT, abs=0.0006)


def test_an_arc_that_is_cut_up_keeps_its_number_and_its_stop_last():
    text = "S900 M3\nG0 X80. Y0.\nN5 G3 I-80. F100. M0\nG0 Z5.\nM30\n"
    lines = post(text, *SQUARE).out.splitlines()
    assert len(lines) > 6 and lines[2].startswith("N5 G3") and "M0" not in lines[2]
    assert lines[-3].endswith("M0")


LOOP = """O1
#1=0
#2=40
S900 M3
G90 G0 X0. Y0. Z0.
WHILE [#1 LT 3] DO1
N10 G1 X[#1*10] Y[#2+#1] F100.
N20 Y#2
#1=#1+1
N30 X5.
END1
M30
"""


def test_a_patched_macro_is_right_for_other_values():
    patched = post(LOOP, *SQUARE).out
    assert [line[:3] for line in changed_lines(LOOP, patched)] == ["N10", "N20", "N30"]
    assert_corrected(LOOP.replace("=40", "=-300"), patched.replace("=40", "=-300"))


CALLS = """O1
S900 M3
G90 G0 X0. Y10. Z0.
M98 P2
G0 X0. Y90.
M98 P2
GOTO 9
N5 G0 X1. Y200.
M98 P2
N9 M30
O2
G1 X30. F100.
G91 Y5.
G90
M99
"""


def test_a_subprogram_is_right_for_each_call_and_so_is_what_is_jumped_over():
    patched = post(CALLS, *SQUARE).out
    assert_corrected(CALLS, patched)
    assert_corrected(CALLS.replace("GOTO 9\n", ""), patched.replace("GOTO 9\n", ""))


@pytest.mark.parametrize("source, text", [
    ("siemens810", "R1=30\nS900 M3\nG0 X0 Y0 Z0\nTOP: G1 X=R1+2 Y=R1 F100\nY=IC(5)\nX3\n"
                   "R1=R1+30\nIF R1<100 GOTOB TOP\nM30\n"),
    ("linuxcnc", "o<cut> sub\nG1 Y[#1] F100\nG1 X7\no<cut> endsub\nS900 M3\nG0 X0 Y0 Z0\n"
                 "o<cut> call [50]\no<cut> call [-80]\nM2\n"),
    ("hnc", "%1\n#1=0\nS900 M3\nG0 X0 Y0 Z0\nWHILE #1 LT 90\nG1 X[#1] Y[50*SIN[#1]] F100\n"
            "#1=#1+30\nENDW\nM30\n"),
])
def test_macros_of_each_family(source, text):
    assert_corrected(text, post(text, *SQUARE, source=source).out, source)


PROBING = """O1
S900 M3
G90 G0 X10. Y50. Z5.
G31 Z-10. F50.
#100=#5063
IF [#100 GT -1] THEN #3000=1 (NO PART)
#5223=#100
G65 P9811 Z0.
G143 H2
G0 X20. Y50. Z5.
M30
"""


def test_the_machines_own_blocks_pass_through():
    assert post(PROBING).out == PROBING
    done = post(PROBING, *SQUARE)
    assert changed_lines(PROBING, done.out) == ["G90 G0 X9.956 Y50. Z5.", "G0 X19.956 Y50. Z5."]
    assert "only the machine knows what G31 does" in done.err


def test_an_unknown_code_that_needs_the_correction_is_refused():
    partc("post", "-", "-f", "fanuc", *SQUARE, text="G0 X0. Y0.\nG181 X5. Y9.\nM30\n", status=1)


def circle(count, first=10):
    return "".join(f"N{first + i} X{20 * math.cos(i / 50):.3f} Y{20 * math.sin(i / 50):.3f}\n"
                   for i in range(1, count))


def test_fitted_arcs_take_the_place_of_their_chords():
    text = f"S900 M3\nG0 X20. Y0. Z0.\nN5 G1 F300.\n{circle(100)}N200 X0. Y0. (IN)\nN210 M30\n"
    lines = post(text, "--fit-arcs").out.splitlines()
    assert len(lines) < 10 and lines[3].startswith("N11 G3 X")
    assert lines[-2:] == ["N200 G1 X0. Y0. (IN)", "N210 M30"]


def test_a_subprogram_leaves_its_caller_the_modes_that_it_did():
    text = (f"O1\nS900 M3\nG0 X20. Y0. Z0.\nM98 P2\nX0. Y0.\nM30\nO2\nG1 F300.\n{circle(100)}M99\n")
    patched = post(text, "--fit-arcs", "--feed-law", "load", "--cutter", "10", "--side", "left").out
    moves = run(patched, "-f", "fanuc")
    assert "M98 P2\nX0. Y0.\n" in patched and any(move.kind == "ccw" for move in moves)
    assert (moves[-1].kind, moves[-1].feed) == ("line", 300) and moves[-2].feed < 300


def test_a_feed_law_changes_only_feeds():
    text = "S900 M3\nG0 X10. Y0.\nN1 G3 X-10. I-10. F600.\nN2 G1 Y-20.\nM30\n"
    patched = post(text, "--feed-law", "load", "--cutter", "10", "--side", "left").out
    assert changed_lines(text, patched) == ["N1 G3 X-10. I-10. F408.", "N2 G1 Y-20. F600."]


def test_what_cannot_be_patched_is_written_afresh_with_a_warning():
    text = "S900 M3\nG0 X0. Y0. Z0.\nN5 G68 X0. Y0. R30.\nN6 G1 X50. Y0. F100.\nG69\nM30\n"
    done = partc("post", "-", "-f", "fanuc", *SQUARE, text=text)
    assert "could not be patched" in done.err and "G68" not in done.out and "N6 " in done.out


def test_rewrite_writes_every_block_afresh():
    assert not re.search(r"(?m)^N\d", post(POCKET, "--rewrite").out)


def test_no_output_replaces_a_file_that_the_job_reads(tmp_path):
    main, beside = tmp_path / "main.nc", tmp_path / "O0002.nc"
    main.write_text("O1\nG0 X0. Y50.\nM98 P2\nM30\n")
    beside.write_text("O2\nG0 Z5.\nM99\n")
    assert "would replace" in partc("post", main, "-o", beside, status=2).err
    assert beside.read_text() == "O2\nG0 Z5.\nM99\n"
    partc("post", main, "-o", main, *SQUARE)
    assert main.read_text() == "O1\nG0 X-0.044 Y50.\nM98 P2\nM30\n"


def test_a_refusal_leaves_the_old_output(tmp_path):
    old = tmp_path / "out.nc"
    old.write_text("old")
    text = "S900 M3\nG0 X0. Y0.\nG1 F100.\n" + "X1. Y9.\nX2. Y8.\n" * 20000 + "G2 X5.\n"
    for flags in ([], SQUARE):
        partc("post", "-", "-f", "fanuc", "-o", old, *flags, text=text, status=1)
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]


def test_a_whole_turn_that_leans_stays_a_whole_turn():
    text = "S900 M3\nG0 X20. Y5. Z20.\nG3 X20. Y5. Z19.9 I0.832 J-1.248 F100.\nM30\n"
    assert len(run(post(text, "--square", "xz=0.3,yz=-0.3").out, "-f", "fanuc")) == 3
