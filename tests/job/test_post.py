"""`post` as a step in a pipeline, and the ways in which other tools have miswritten programs."""

import itertools
import json
import os
import random
import re
import resource
import signal
import subprocess

import pytest

from harness import CONTROLS, PARTC, SANITIZED, partc, run

START = "G21 G17 G90 G94\n"
ROW = "".join(f"G1 X{0.2 * i:.3f} Y{i % 7 * 0.1:.3f} Z-1.000\n" for i in range(1000))


def raster(rows, end="M2\n"):
    return START + "S900 M3\nG0 X0 Y0 Z5\nF600\n" + ROW * rows + end


def post(body, dialect="fanuc", *flags, source="linuxcnc", status=0):
    text = START + body.replace(" / ", "\n") + "\nM2\n"
    return partc("post", "-", "-f", source, "-d", dialect, "--rewrite", *flags, text=text,
                 status=status)


def moves(body, dialect):
    return run(post(body, dialect).out, "-f", dialect, "--mill")


def test_a_pipe_and_a_file_give_the_same_program(tmp_path):
    (tmp_path / "in.ngc").write_text(raster(8))
    piped = partc("post", "-", "-d", "siemens810", text=raster(8)).out
    assert piped == partc("post", tmp_path / "in.ngc", "-d", "siemens810").out
    assert [vars(row) | {"line": 0} for row in run(piped)] == [
        vars(row) | {"line": 0} for row in run(raster(8))]


@pytest.mark.skipif(SANITIZED, reason="the sanitizer reserves more")
@pytest.mark.parametrize("flags", [["--square", "xy=14.585arcsec"], ["--fit-arcs"], ["-d", "apt"]])
def test_memory_does_not_grow(flags):
    def limit():
        resource.setrlimit(resource.RLIMIT_DATA, (20 << 20, 20 << 20))

    partc("post", "-", "-o", os.devnull, *flags, text=raster(300), preexec_fn=limit)


def straight_moves(seed):
    """Long stretches of plain moves in every spelling, with other blocks between them."""
    choose = random.Random(seed)
    lines = ["S900 M3", "G0 X0. Y0. Z0.", "G1 F100."]
    for _ in range(1500):
        if choose.random() < 0.02:
            lines.append(choose.choice(["G0", "G1", "F250.", "G43 H2", "G20", "G21", "G91 X1.\nG90",
                                        "T2 M6\nM3\nG0 X1. Y2. Z3.", "G28 Z0.\nG0 Z9.", "(note)"]))
        size = choose.choice([0, 0.001, 1, 1, 300])
        words = [f"{axis}{choose.uniform(-size, size):#.{choose.choice([0, 3, 5])}f}"
                 for axis in choose.choice(["X", "Y", "Z", "XY", "XZ", "XYZ", "XYZ"])]
        lines.append(choose.choice(["", "", "N7 "]) + choose.choice([" ", ""]).join(words))
    return "\n".join([*lines, "M2\n"])


@pytest.mark.parametrize("seed, dialect, flags", [
    (1, "fanuc", []), (2, "linuxcnc", ["--square", "xy=0.01,xz=0.02"]), (3, "hnc", ["--fit-arcs"]),
    (4, "siemens810", ["--square", "xy=14arcsec"])])
def test_the_short_cut_for_straight_moves_changes_nothing(tmp_path, seed, dialect, flags):
    """Words in lower case go the long way."""
    results = []
    for text in (straight_moves(seed), straight_moves(seed).lower()):
        result = partc("post", "-", "-f", "fanuc", "-d", dialect, "--rewrite", *flags, "--report",
                       tmp_path / "r.json", text=text)
        results.append((result.out, result.err.lower(), (tmp_path / "r.json").read_text(),
                        partc("check", "-", "-f", "fanuc", text=text).err.lower()))
    assert results[0] == results[1]


@pytest.mark.parametrize("number", ["1234567.5", "-.5", "+2.", "0.123456789012", "007", "-0"])
def test_a_batch_reads_any_number(number):
    assert run(f"G0 X1\nX2\nX{number}\nX3\n")[2].x == pytest.approx(float(number), abs=1e-6)


@pytest.mark.parametrize("line", ["X.", "X-", "X1.2.3", "X1 X2", "G1.5 X1"])
def test_a_batch_hides_no_fault(line):
    assert "<stdin>:3:" in partc("run", "-", text=f"G0 X1\nX2\n{line}\n", status=1).err


def test_numbers_in_a_batch_round_as_printf_does():
    choose = random.Random(1)
    values = [round(choose.uniform(-1, 1) * 10**choose.randint(-3, 4), 4) for _ in range(3000)]
    text = post("G0 X9 / " + " / ".join(f"X{value:.4f} Y{i}" for i, value in enumerate(values))).out
    written = [f"{value:.3f}".rstrip("0").replace("-0.", "0.", abs(value) < 0.0005)
               for value in values]
    assert re.findall(r"X(\S+)", text)[1:] == [word for word, _ in itertools.groupby(written)]


def test_summary_and_report(tmp_path):
    result = post("G0 X0 Y0 Z0 / G1 X10.0004 F600", "fanuc", "--report", tmp_path / "r.json")
    [report] = json.loads((tmp_path / "r.json").read_text())["operations"]
    assert (report["kind"], report["moves"]) == ("post", 2)
    assert report["max_error"] == pytest.approx(0.0004) and report["seconds"] >= 1
    assert "error 0.0004 mm, tolerance 0.005" in result.err
    assert post("G0 X0", "fanuc", "-q").err == ""


def test_dump_shows_the_ir():
    assert "after square" in post("G0 X0 Y5", "fanuc", "--dump-ir", "--square", "xy=0.1").err


@pytest.mark.parametrize("old", [None, "old"])
def test_a_fault_in_the_last_block_leaves_no_output(tmp_path, old):
    output = tmp_path / "out.nc"
    if old:
        output.write_text(old)
    text = raster(30, "G2 X900 R1\nM2\n")
    assert "<stdin>:30005:" in partc("post", "-", "-o", output, text=text, status=1).err
    assert [path.read_text() for path in tmp_path.iterdir()] == [old] * bool(old)
    assert partc("post", "-", text=text, status=1).out == ""


def test_the_output_may_replace_the_input(tmp_path):
    path = tmp_path / "job.nc"
    path.write_text(raster(10))
    partc("post", path, "-d", "siemens810", "-o", path)
    assert len(run(path)) == 10001 and "G21" not in path.read_text()


def test_a_closed_pipe_is_an_error():
    reading, writing = os.pipe()
    os.close(reading)
    result = subprocess.run([PARTC, "post", "-"], input=raster(20), stdout=writing, text=True,
                            stderr=subprocess.PIPE, env={"LC_ALL": "C"})
    os.close(writing)
    assert result.returncode == 2 and "error: the pipe closed" in result.stderr


@pytest.mark.parametrize("rows", [1, 40])
def test_a_full_disk_is_an_error(tmp_path, rows):
    def limit():
        signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
        resource.setrlimit(resource.RLIMIT_FSIZE, (4096, 4096))

    (tmp_path / "in.ngc").write_text(raster(rows))
    result = partc("post", "in.ngc", "-o", "out.nc", cwd=tmp_path, status=2, preexec_fn=limit)
    assert "cannot write to 'out.nc'" in result.err and "self-check" not in result.err
    assert [path.name for path in tmp_path.iterdir()] == ["in.ngc"]


def test_a_move_past_the_travel_is_refused(tmp_path):
    (tmp_path / "m.machine").write_text("axis name = x, min = 0, max = 100, origin = 0\n")
    result = partc("post", "-", "-m", tmp_path / "m.machine", text=raster(1), status=1)
    assert "<stdin>:1004:" in result.err and result.out == ""


def test_the_self_check_catches_a_dialect_that_reads_otherwise_than_it_writes(tmp_path):
    (tmp_path / "odd.dialect").write_text('dialect inherits = fanuc\nwords start = "G91"\n')
    result = partc("post", "-", "-d", tmp_path / "odd.dialect", text=raster(20), status=1)
    assert "self-check failed" in result.err and result.out == ""


@pytest.mark.parametrize("dialect", CONTROLS)
def test_radii_agree_after_rounding(dialect):
    start, arc = moves("G0 X1.20049 Y0.00049 / G3 X0.84804 Y0.84804 I-1.2 J-0.00098 F100", dialect)
    radii = [abs(complex(row.x - arc.cx, row.y - arc.cy)) for row in (start, arc)]
    assert radii[0] == pytest.approx(radii[1], abs=0.001)


@pytest.mark.parametrize("dialect", [*CONTROLS, "apt"])
def test_rounding_makes_and_loses_no_whole_turn(dialect):
    assert not any(row.plane for row in moves("G0 X5 Y0 Z0 / G3 X5 Y0.00004 I-5 F100", dialect))
    for end in ("X7 Y0", "X7 Y0.00004"):
        text = post(f"G0 X7 Y0 Z0 / G2 {end} I-7 F100 / G3 Z-1 I-7", dialect).out
        [report] = json.loads(partc("check", "-", "-f", dialect, "--mill", "--report", "-",
                                    text=text).out)["operations"]
        assert report["cut_length"] == pytest.approx(43.982 + 43.994, abs=0.01)


@pytest.mark.parametrize("dialect", CONTROLS)
def test_the_zx_plane_keeps_its_sense(dialect):
    arc = moves("G0 X8 Y0 Z0 / G18 G2 X0 Z8 I-8 K0 F100", dialect)[-1]
    assert (arc.kind, arc.plane, arc.cx, arc.cz) == ("cw", "zx", 0, 0)


def test_turns_are_written_one_by_one_without_p():
    rows = moves("G0 X6 Y0 Z0 / G2 X6 Y0 Z-3 I-6 P3 F100", "fanuc")[1:]
    assert [(row.kind, row.z, row.turns) for row in rows] == [("cw", -z, 1) for z in (1, 2, 3)]


@pytest.mark.parametrize("dialect", ["fanuc", "siemens810m"])
def test_turns_of_a_rounded_helix_after_a_length_offset(dialect):
    body = "T1 M6 / G0 X-99.526 Y-1.386 / G43 H1 Z15 / G18 G3 X-97.302 Z9.352 K-2.691 I1.45 P3 F100"
    arcs = [(row.x, row.z) for row in moves(body, dialect) if row.plane]
    assert arcs == [(-99.526, 15), (-99.526, 15), (-97.302, 9.352)]


def test_a_skipped_speed_mode_is_not_undone_by_a_feed_mode():
    def to_siemens(first, second, status=0):
        text = f"G18\n{first}\nG0 X40. Z5.\nG1 Z0. F0.1\n/{second}\nG1 Z-9. F0.2\nM30\n"
        return partc("post", "-", "-f", "fanuc", "--lathe", "-d", "siemens810", text=text,
                     status=status)

    # On this control G95 and G96 are of one group.
    for modes in itertools.permutations(["G99 G96 S200 M3", "G99 G97 S500 M3"]):
        after = to_siemens(modes[0], modes[1][4:]).out.split("\n/", 1)[1]
        assert not re.search(r"(?m)^[^/\n]*G9[45]", after.split("\n", 1)[1])
    assert "under block skip" in to_siemens("G98 S500 M3", "G96 S200", status=1).err
    assert "may still be on" in to_siemens("G99 G96 S200 M3", "G97 S500\nG98", status=1).err


def test_numbers_have_a_point_and_no_signed_zero_or_exponent():
    text = post("G0 X-0.0002 Y-0.0 / G1 X12 F100 / X7.25 / X0.00003").out
    assert re.findall(r"[XY]\S+", text) == ["X0.", "Y0.", "X12.", "X7.25", "X0."]
    german = partc("post", "-", text="G1 X7.25 F100\nM2\n", env={"LC_ALL": "de_DE.UTF-8"})
    assert "X7.25" in german.out


def test_comments_never_nest():
    text = partc("post", "-", "-f", "siemens810", "-d", "fanuc",
                 text="G0 X1 ; pass (2) M30\nG0 X2\nM2\n").out
    assert not re.search(r"\([^)]*\(", text) and len(run(text)) == 2


def test_no_mark_and_no_bare_return_is_written():
    raw = partc("post", "-", "--rewrite", text=b"\xef\xbb\xbfG21\rG0 X4\rG0 Y5\rM2\r").raw
    assert raw.isascii() and b"\r" not in raw and len(run(raw.decode())) == 2


@pytest.mark.parametrize("dialect", CONTROLS)
def test_increments_do_not_drift(dialect):
    assert moves("G0 X0 / G91 G1 F100" + " / X0.0014" * 100, dialect)[-1].x == pytest.approx(0.14)


@pytest.mark.parametrize("dialect, block", [("linuxcnc", r"G0?4 P0\.25"),
                                            ("siemens810", r"G0?4 F0\.25"),
                                            ("apt", r"DELAY/0\.25")])
def test_dwell_units(dialect, block):
    assert re.search(block, post("G4 P250", dialect, source="fanuc").out)


def test_no_unit_code_shares_its_block_with_a_feed():
    assert not re.search(r"G2[01].*F", post("G20 G1 X1 F10", "linuxcnc").out)


@pytest.mark.parametrize("dialect", CONTROLS)
def test_holes_end_on_their_own_retract_plane(dialect):
    rows = moves("G0 X0 Y0 Z12 / G98 G83 X5 Y0 Z-4 R2 Q3 F80 / G99 X9 / G80", dialect)
    assert [[row.z for row in rows if row.x == x][-1] for x in (5, 9)] == [12, 2]


def test_compensation_ends_before_a_move_in_machine_coordinates():
    text = post("G0 X0 Y0 / G41 D1 G1 X9 F100 / Y9 / G40 / G53 G0 Z0", "linuxcnc").out
    assert re.search(r"G40\n.*G53", text)


def test_a_cut_after_a_tool_change_needs_the_spindle_again():
    result = post("S900 M3 / M6 T2 / T3 / G1 X5 F100")
    assert "spindle stopped" in result.err and re.search(r"T2 M0?6\n(.*\n)*T3\n", result.out)


def test_a_skip_mark_in_a_contour_leaves_the_finishing_cycle_its_way_back():
    text = ("G21\nT0101\nG97 S900 M3\nG0 X42. Z2.\nG71 U8. R1.\nG71 P1 Q2 U0.4 W0.1 F0.2\n"
            "N1 G0 X20.\nG1 Z-10. F0.1\n/M8\nN2 X42.\nG70 P1 Q2\nG0 X60.\nM30\n")
    out = partc("post", "-", "-f", "fanuc", "--lathe", "-d", "siemens810", "--flat", text=text).out
    assert re.findall(r"(?m)^/.*", out) == ["/M8"]


@pytest.mark.parametrize("flow", ["", "#1 = 2 / "])
@pytest.mark.parametrize("skipped, block, again", [
    ("G91", "G1 X9", "G90"), ("G20", "G1 X9", "G21"), ("G0 Z9", "X9", "G1"),
    ("G81 X1 Z-1 R2", "X9", "G80 G1"), ("G18", "G2 X4 I2", "G17")])
def test_no_block_may_rely_on_the_modes_of_a_skippable_one(flow, skipped, block, again):
    start = f"{flow}S900 M3 / G0 X0 Y0 Z5 / G1 Z4 F100 / /{skipped} / "
    assert "block skip" in post(start + block, status=1).err
    end = run(post(f"{start}{again} {block}").out, "-f", "fanuc")[-1]
    assert end.x == pytest.approx(int(re.search(r"X(\d)", block)[1]), abs=0.002)


def test_a_cycle_may_not_start_where_a_skippable_move_ends():
    text = "G97 S900 M3\nG0 X30. Z2.\n/X50.\nG90 X20. Z-9. F0.2\nM30\n"
    result = partc("post", "-", "-f", "fanuc", "--lathe", "-d", "siemens810", text=text, status=1)
    assert "where the tool stands in X" in result.err


def test_a_skippable_frame_is_not_worked_into_other_moves():
    def flatten(last, status):
        text = f"S900 M3\nG0 X0 Y0\n/ROT RPL=90\n/G0 X5 Y0\n{last}G0 X7 Y0\nM30\n"
        return partc("post", "-", "-f", "siemens810", "-d", "linuxcnc", text=text, status=status)

    assert "depends on block skip" in flatten("", 1).err
    assert [(move.x, move.y) for move in run(flatten("/ROT\n", 0).out)][1:] == [(0, 5), (7, 0)]


@pytest.mark.parametrize("body, words", [
    ("ROT RPL=30 / G0 X1 Y1 / /Y5 / X9", "stands in Y"),
    ("R1=1 / ROT RPL=30 / G0 X1 Y1 / /ROT / X9 Y2 / X8 Y3", "depends on block skip")])
def test_a_turned_move_may_not_be_filled_in_from_a_skippable_block(body, words):
    text = body.replace(" / ", "\n") + "\nM30\n"
    assert words in partc("post", "-", "-f", "siemens810", "-d", "linuxcnc", "--flat", text=text,
                          status=1).err


def test_a_feed_is_not_skipped_with_the_assignment_after_it():
    out = post("#1 = 200 / S900 M3 / G0 X0 Y0 Z5 / F#1 / /#1 = 3 / G1 X9").out
    assert run(re.sub(r"(?m)^/.*", "", out), "-f", "fanuc")[-1].feed == 200


def test_plain_moves_warn_of_a_skippable_call():
    body = "o1 sub / G0 X2 / o1 endsub / G0 X0 Y0 Z5 / /o1 call"
    assert "block skip off" in post(body, "fanuc", "--flat").err
    assert "block skip off" not in post(body).err


def test_skippable_blocks_may_rely_on_each_other():
    out = post("S900 M3 / G0 X0 Y0 Z5 / /G91 G1 X1 F100 / /Y1 / /G90 G0 Z9 / X7").out
    unskipped = run(re.sub(r"(?m)^/.*", "", out), "-f", "fanuc")
    assert [(move.kind, move.x, move.y, move.z) for move in unskipped[1:]] == [("rapid", 7, 0, 5)]


def test_a_skip_mark_in_a_subroutine_leaves_the_caller_its_feed():
    out = post("o1 sub / M73 / G1 X2 F50 / /M8 / o1 endsub / S900 M3 / G0 X0 Y0 Z5 / F600 / "
               "o1 call / G1 X9", "fanuc", "--flat").out
    assert re.findall(r"(?m)^/.*", out) == ["/M08"] and "F600" in out
