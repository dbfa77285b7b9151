"""Programs whose words mean one thing on their own control and another on the target."""

import math
import re
from pathlib import Path

import pytest

from harness import partc, run
from rs274 import assert_same_moves, calls, moves, needs_rs274

FAULTS = Path(__file__).with_name("faults")
AFRESH = ["--rewrite"]


def post(program, target, *flags, **options):
    source = [FAULTS / program] if "\n" not in program else ["-"]
    text = program if "\n" in program else None
    return partc("post", *source, "-d", target, *AFRESH, *flags, text=text, **options)


def words(text):
    """The blocks on one line, without numbers and comments."""
    lines = (re.sub(r"^N\d+|\(.*\)$|;.*", "", line.strip()) if "CYCLE" not in line else line
             for line in text.splitlines())
    return " | ".join(line.strip() for line in lines if line.strip())


@pytest.mark.parametrize("program, target, written, warning", [
    ("rotary-feed.nc", "siemens810", r"A360 F27\.77", None),  # 1000 * 10 / hypot(10, 360)
    ("two-radius-offsets.nc", "siemens810", r"D1 .*G41 X0 F200 .*G41 X0 D2", "D45 becomes D2"),
    ("two-radius-offsets.nc", "siemens810m", "D35 .*D45", "also sets the tool's length"),
    ("d-not-tool.nc", "siemens810", "G41", "D31 becomes D1"),
    ("machine-retract.nc", "siemens810", "SUPA G0 Z0 D0", None),
    ("comp-by-h.nc", "fanuc", r"H3 [^H]*G42 Y10\. D23[^H]*$", "cutter's radius"),
    ("haas-tap-no-m3.nc", "siemens810", r"CYCLE84\(1,0.2,0,-0.4,,0,3,,0.05,0,200,200\)", None),
    ("haas-tap-no-m3.nc", "linuxcnc", r"M3 .*G33.1 Z-0.4 K0.05", None),
    ("haas-tap-no-m3.nc", "hnc", r"M03 .*G95 .*G84 .*F0.05", None),
    ("huge-radius.ngc", "fanuc", r"G01 X2\. F300", None),
    ("m41-linuxcnc.nc", "linuxcnc", "^(?!.*M41)", "left out"),
    ("g10-l20-steps.ngc", "fanuc", r"G01 X7\..*G01 X13\..*G01 X19\.", "stays as it is"),
    ("g10-l20-steps.ngc", "siemens810", r"G1 X7 .*G1 X13 .*G1 X19", "stays as it is"),
    ("g91-g10.nc", "linuxcnc", "G10 L2 P1 X15", None),
    ("length-under-g18.nc", "hnc21", "G18.*G17[^8]*H2", "length offset"),
    ("length-under-g18.nc", "fanuc", "G18.*G17.*H2", None),
    ("hnc21-g18-length.nc", "hnc21", "G18.*G17 G00 Z20", "length offset"),
    ("taper-thread.nc", "linuxcnc", f"K{2 * math.hypot(10, 30) / 30:.5f}", None),
    ("g96-no-speed.nc", "linuxcnc", r"^[^9]*G90 G94[^9]*G96 S150 D2000", None),
    ("g96-resumed.nc", "linuxcnc", "G97 S700.*G96 S140 D2200", None),
    ("g97-no-speed.nc", "linuxcnc", r"G97 S999\.49", None),  # 157000 / 50 pi
    ("g96-no-cap.nc", "linuxcnc", "G96 S160", "with no limit"),
    ("g26-and-lims.mpf", "linuxcnc", "G96 S150 D1500", None),
    ("g26-and-lims.mpf", "siemens810", "G26 S1500", None),
    ("g93-arc.ngc", "fanuc", r"F15\.708", None),  # 5 pi
    ("g93-large-f.ngc", "fanuc", r"F9999\.", "cannot hold"),
    ("g93-small-f.ngc", "linuxcnc", r"F0\.0625", None),
    ("g93-small-f.ngc", "fanuc", r"F0\.063", "cannot hold"),
    ("g93-tiny-linear.nc", "linuxcnc", r"G94 Z19.998 A180 F0\.004", None),  # 0.002 mm in 30 s
    ("bare-g53.nc", "fanuc", r"G53 \| #510", None),
    ("computed-tool.nc", "linuxcnc", r"T\[ROUND\[", None),
    ("810m-u-sub.nc", "siemens810m", "G91 .*X-2 ", None),
    ("810d-inch-css.nc", "siemens810", "G70.*G96 S300", None),
    ("810d-inch-css.nc", "hnc", "G20.*G96 S300", "feet per minute"),
    ("810d-g70-g96.mpf", "fanuc", "G20.*G96 S300", None),
    ("810d-css-per-min.nc", "siemens810", "G961 S150.*F100", None),
    ("one-shot-g9.nc", "fanuc", r"G9 G01 X10\..*G60 G00 X20\.", None),
    ("one-shot-g9.nc", "siemens810", r"G9 G1 X10 [^6]*$", ""),
    ("dwell-turns-capped.mpf", "siemens810", r"G4 F0\.18", None),  # 3 turns at 1000 rpm
])
def test_the_meaning_is_kept(program, target, written, warning):
    done = post(program, target)
    assert re.search(written, words(done.out)), done.out
    assert "warning" not in done.err if warning is None else warning in done.err


@needs_rs274
@pytest.mark.parametrize("program", [
    "haas-tap-no-m3.nc", "m41-linuxcnc.nc", "g96-no-speed.nc", "g96-resumed.nc", "g91-g10.nc",
    "computed-tool.nc", "taper-thread.nc"])
def test_rs274_runs_it(program):
    assert calls(post(program, "linuxcnc").out)


@needs_rs274
def test_rs274_takes_the_time_that_the_input_takes():
    assert moves(post("g93-small-f.ngc", "linuxcnc").out)[-1].feed == pytest.approx(80 / 16)
    assert moves(post("g93-tiny-linear.nc", "linuxcnc").out)[-1].feed == pytest.approx(0.004)
    assert_same_moves(FAULTS / "radial-drill-g7.ngc")


@pytest.mark.parametrize("program, flags, ends", [
    ("810m-g91-x.mpf", "siemens810m --lathe", [(15, 2, 50)]),
    ("810m-g58.mpf", "siemens810m --lathe", [(25, 2, 0)]),
    ("810m-ang.mpf", "siemens810m --lathe", [(15, -5 * math.sqrt(3), 50)]),
    ("810m-corner.mpf", "siemens810m --lathe",
     [(10, -8, 50), (12, -10, 50), (19, -10, 50), (20, -11, 50), (20, -20, 50)]),
    ("810m-l85-feeds.mpf", "siemens810m --mill", [(0, -8, 50), (0, 2, 200), (0, 5, 0)]),
    ("hnc21-g97-bare.nc", "hnc21 --lathe", [(10, -10, 100)]),
    ("hnc21-g89.nc", "hnc21 --mill", [(20, -5, 80), (20, -5, 1), (20, 20, 0)]),
    ("radial-drill-g7.ngc", "linuxcnc", [(30, -10, 0), (20, -10, 100), (40, -10, 0)]),
    ("save-frame.mpf", "siemens810", [(20, 5, 0)]),
])
def test_it_runs_as_the_manual_says(program, flags, ends):
    made = run(FAULTS / program, "-f", *flags.split())[-len(ends):]
    assert [(move.x, move.z, move.feed) for move in made] == [pytest.approx(end) for end in ends]


@pytest.mark.parametrize("program, flags, status, words_said", [
    ("decimal-comma.apt", [], 1, "decimal commas"),
    ("le-tolerance.ngc", [], 0, "versions of linuxcnc disagree"),
    ("810m-mix.mpf", ["-f", "siemens810m", "--mill"], 0, "G91 overrules G90"),
])
def test_a_doubt_is_named(program, flags, status, words_said):
    assert words_said in partc("run", FAULTS / program, *flags, status=status).err


@pytest.mark.parametrize("target", ["fanuc", "hnc", "siemens810", "siemens810m"])
@pytest.mark.parametrize("holes", [
    "G0 X0 Y0 Z-5\nG98 G81 X30 Y0 Z-8 R2 F100",
    "G0 X0 Y0 Z9\nG99 G81 X0 Y0 Z-8 R-5 F100\nX30 R2",
    "G0 X0 Y0 Z9\n#1=-5\no1 while [#1 LT 0]\nG0 X0 Z#1\n"
    "G99 G81 X30 Z-8 R2 F100\nG80\n#1=[#1+3]\no1 endwhile",
])
def test_no_rapid_crosses_below_the_r_plane(holes, target):
    written = post(f"G21 G90\nS900 M3\n{holes}\nG80\nM2\n", target, "-f", "linuxcnc").out
    made = run(written, "-f", target, "--mill")
    crossings = [(a, b) for a, b in zip(made, made[1:]) if a.x == 0 and b.x == 30]
    assert crossings and all(min(a.z, b.z) >= 2 for a, b in crossings), written


@needs_rs274
def test_a_low_crossing_stays_low():
    text = "G21 S900 M3\nG0 X0. Y0. Z-5.\nG98 G81 X30. Z-8. R2. F100.\nG80\nM30\n"
    made = moves(post(text, "linuxcnc", "-f", "fanuc").out)
    assert next(move.z for move in made if move.x == 30) == -5


def test_a_macro_whose_feeds_must_change_is_unrolled():
    text = "S900 M3\nG0 X0. Y0. A0.\n#1=10\nG1 X#1 A360. F1000.\nM30\n"
    done = post(text, "linuxcnc", "-f", "fanuc")
    assert "F27.77" in done.out and "something else by F" in done.err
    assert "report" not in done.err


@pytest.mark.parametrize("target", ["fanuc", "siemens810", "linuxcnc"])
def test_a_saved_frame_comes_back(target):
    text = "G17 S900 M3\nTRANS Y1\nG0 X0 Y0 Z5\nAA\nG0 X20 Y0\nM30\nPROC AA SAVE\nATRANS X5\nRET\n"
    end = run(post(text, target, "-f", "siemens810").out, "-f", target)[-1]
    assert (end.x, end.y) == (20, 1)


def test_a_taper_thread_comes_back_with_its_lead():
    there = post("taper-thread.nc", "linuxcnc").out
    assert re.search(r"G32 .* F2\.$", post(there, "fanuc", "-f", "linuxcnc", "--lathe").out, re.M)


def test_an_hnc_rotation_is_positive():
    text = "G21 G17\nS900 M3\nG68 X0. Y0. R-30.\n"
    text += "#1=0\nWHILE[#1LT2]DO1\nG0 X9. Y#1\n#1=#1+1\nEND1\nM30\n"
    assert "P330" in post(text, "hnc21").out
    written = post("negative-rotation.nc", "hnc21").out
    assert "P[#1]" not in written and run(written, "-f", "hnc21")[0].y == pytest.approx(-5)


@pytest.mark.parametrize("program, feed", [
    ("load-law-scaled.nc", 600 * 2 / 7), ("load-law-g42.nc", 400)])
def test_the_load_law_sees_the_real_arc(program, feed):
    law = ["--feed-law", "load", "--cutter", "10", "--side", "left"]
    written = post(program, "linuxcnc", *law).out
    assert [move.feed for move in run(written) if move.plane] == [pytest.approx(feed, rel=0.04)]


@pytest.mark.parametrize("source, text, target, written", [
    ("siemens810", "T5 M6\nD2\nG41 G1 X1 F99\nG40 X2\nD3\nG41 X3", "fanuc", "G41.*D99.*G41.*D98"),
    ("siemens810m", "T5 M6\nD17\nG41 G1 X1 F99", "linuxcnc", "G41 X1 D17"),
    ("linuxcnc", "T5 M6\nG41 D9 G1 X1 F99\nG40 X2\nG41 X3", "fanuc", "G41.*D9.*G41.*D5"),
    ("fanuc", "T5 M6\nG43 H5 Z9.\nG53 Z0.\nX1.", "siemens810", r"SUPA G0 Z0 D0 \| X1 D1"),
    ("fanuc", "T5 M6\nG43 H25 Z9.\nG43 H5 Z8.\nG43 H25 Z7.", "siemens810", "D1 .*D2 .*D1 "),
    ("fanuc", "M19 P40", "linuxcnc", "^(?!.*P40).*M19"),
    ("fanuc", "M17\nG0 X1.", "siemens810", "^(?!.*M17)"),
])
def test_offsets_and_codes_keep_their_owners(source, text, target, written):
    done = post(f"S900 M3\nG0 X0. Y0. Z0.\n{text}\nM30\n", target, "-f", source, "--mill")
    assert re.search(written, words(done.out)), done.out


@pytest.mark.parametrize("target, back", [("fanuc", "M99"), ("hnc", "M99"), ("siemens810", "RET")])
def test_a_subprogram_leaves_its_caller_the_distance_mode(target, back):
    for last, end in [("G90\n", "G90 | "), ("", "")]:
        written = post(f"O2000\nG91 G01 Z-2. F9.\nX20.\n{last}M99\n", target, "--mill").out
        assert f"X20 | {end}{back}" in words(written).replace(".", ""), written
