"""Usage, exit statuses, reports and the care of output files."""

import json
import os
import re
import subprocess

import pytest

from harness import PARTC, SAMPLES, partc

NOSE = SAMPLES / "ellipse-nose.part"
PROGRAM = "G21 G90\nS100 M3\nG0 X0 Y0 Z0\nG1 X30 Y40 F600\nM2\n"


def test_help_and_version():
    assert re.fullmatch(r"partc \d+\.\d+\.\d+\n", partc("--version").out)
    commands = re.findall(r"(?m)^  (\w+) ", partc("--help").out)
    assert {"build", "post", "run", "check", "calibrate", "dialects", "probe"} <= set(commands)
    for command in commands:
        assert partc(command, "--help").out.startswith(f"Usage: partc {command}")
    assert partc("help", "run").out == partc("run", "--help").out


@pytest.mark.parametrize("arguments, words", [
    ((), "Usage"),
    (("biuld",), "did you mean 'build'"),
    (("-q", "build"), "before the command"),
    (("build", NOSE, "–d", "hnc"), "word processor's dash"),
    (("build",), "no input file"),
    (("build", NOSE), "give -d NAME"),
    (("build", NOSE, "-d"), "needs a value"),
    (("build", NOSE, "-d", "hcn"), "hnc"),
    (("build", NOSE, "-d", "hnc", "--falt"), "did you mean --flat"),
    (("build", NOSE, "-d", "hnc", "--fit-arcs"), "not an option of 'partc build'"),
    (("build", NOSE, "-d", "hnc", "-D", "a"), "name=value"),
    (("build", NOSE, "-d", "hnc", "--square", "xq=1"), "xq"),
    (("build", NOSE, "-d", "hnc", "--limit", "speed=1"), "the limits are"),
    (("build", NOSE, "-d", "hnc", "-o", "/nowhere/out.nc"), "/nowhere/out.nc"),
    (("build", "missing.part", "-d", "hnc"), "missing.part"),
    (("calibrate", "--ox", "300"), "all three"),
])
def test_wrong_usage_and_io_faults_exit_with_2(arguments, words):
    result = partc(*arguments, status=2)
    assert words in result.err and result.out == ""


@pytest.mark.parametrize("flag, words",
                         [("aa=20", "did you mean a?"), ("a=41", "outside its range")])
def test_a_failed_build_leaves_the_old_output(tmp_path, flag, words):
    output = tmp_path / "nose.nc"
    output.write_text("old")
    assert words in partc("build", NOSE, "-d", "hnc", "-D", flag, "-o", output, status=1).err
    assert output.read_text() == "old" and list(tmp_path.iterdir()) == [output]


def test_summary_report_and_quiet(tmp_path):
    arguments = ("build", SAMPLES / "hole-plate.part", "-m", SAMPLES / "jig-borer.machine")
    result = partc(*arguments, "--report", tmp_path / "report.json")
    assert "blocks for siemens810" in result.err and "time on the machine" in result.err
    bore, drill = json.loads((tmp_path / "report.json").read_text())["operations"]
    assert (bore["kind"], drill["kind"]) == ("bore", "drill")
    assert 4 * 64 < bore["seconds"] < 4 * 64 + 30 and bore["max_error"] <= 0.001
    quiet = partc(*arguments, "-q")
    assert quiet.err == "" and quiet.out == result.out


def test_dump_shows_the_ir_around_each_pass():
    dump = partc("build", NOSE, "-d", "hnc", "--dump-ir", "--square", "xz=1arcmin").err
    read, *_, stepped, squared, written = re.split(r"=== .* ===\n", dump)[1:]
    assert "ENDW" in written
    assert "curve " in read and "while " in stepped and "while " in squared


def test_check_takes_several_files_of_any_kind(tmp_path):
    (tmp_path / "a.ngc").write_text(PROGRAM)
    (tmp_path / "bad.part").write_text("dril")
    result = partc("check", tmp_path / "bad.part", NOSE, SAMPLES / "jig-borer.machine",
                   tmp_path / "a.ngc", status=1)
    assert result.out == ""
    for words in ("did you mean", "tools: T1", "no faults", "X 0..30, Y 0..40", "50.0 mm cutting"):
        assert words in result.err


def test_sweep_repeats_the_part():
    result = partc("check", NOSE, "--sweep", "a=30..45:5", "--report", "-")
    assert [operation["a"] for operation in json.loads(result.out)["operations"]] == [30, 35, 40]
    assert "warning: refused with a = 45" in result.err
    assert len(partc("check", NOSE, "--sweep", "a=10..20:5").out.splitlines()) == 4
    assert "no param c" in partc("check", NOSE, "--sweep", "c=1..2:1", status=1).err


@pytest.mark.parametrize("command", [
    ("dialects",), ("probe", "-d", "hnc"), ("run", "-"), ("post", "-"), ("plot", "-"),
    ("calibrate", "--ox", 3, "--oy", 4, "--xy", 5), ("build", NOSE, "-d", "hnc"),
], ids=lambda command: command[0])
def test_every_command_takes_the_common_flags(tmp_path, command):
    (tmp_path / "a.machine").write_text('machine name = "A"')
    printed = partc(*command, "-m", tmp_path / "a.machine", text=PROGRAM).raw
    result = partc(*command, "-m", tmp_path / "a.machine", "-q", "-o", tmp_path / "out",
                   text=PROGRAM)
    assert result.out == result.err == "" and (tmp_path / "out").read_bytes() == printed != b""


@pytest.mark.parametrize("start", [
    "", "#1\n\n", "def f(u) = u\n", "if 1 { let a = 1 }\n", 'PART name = "a"\n',
])
def test_a_part_is_known_by_its_text(start):
    part = start + "drill feed = 50, bottom = -1 { hole x = 0, y = 0 }"
    assert "<stdin>: " in partc("check", "-", text=part).err
    assert "<svg" in partc("plot", "-", text=part).out
    for command in ("run", "post"):
        assert "partc build" in partc(command, "-", text=part, status=1).err


def test_a_program_is_no_part():
    assert "partc post" in partc("build", "-", "-d", "hnc", text=PROGRAM, status=1).err
    siemens = "def real a=sin(30)\nif a>0\ng0 x=a\nendif\nm30"
    assert "<stdin>: siemens810" in partc("check", "-", text=siemens).err


def test_a_program_is_checked_and_drawn_as_it_would_be_written():
    assert "as written for hnc: hnc" in partc("check", "-", "-d", "hnc", text=PROGRAM).err
    assert "cam table" in partc("check", "-", "-d", "skl3", text=PROGRAM, status=1).err
    assert "unknown dialect" in partc("plot", "-", "-d", "hcn", text=PROGRAM, status=2).err
    assert "as written" not in partc("plot", "-", "--square", "xy=0.5", text=PROGRAM).out
    # 40 tan 0.5° = 0.349
    assert re.search(r"X 0\.\.(29\.651|30\.349)",
                     partc("check", "-", "--square", "xy=0.5", text=PROGRAM).err)


@pytest.mark.parametrize("arguments", [
    "build a.part -d hnc -o ./a.part", "run a.ngc -o a.ngc", "check a.ngc a.part -o a.part",
    "post a.ngc --report a.ngc", "post a.ngc -m a.machine -o a.machine",
    "post a.ngc -o b.nc --report b.nc",
])
def test_no_result_replaces_a_file_of_another_kind(tmp_path, arguments):
    files = {"a.part": NOSE.read_text(), "a.ngc": PROGRAM, "a.machine": "change z = 9"}
    for name, text in files.items():
        (tmp_path / name).write_text(text)
    partc(*arguments.split(), status=2, cwd=tmp_path)
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == files


@pytest.mark.parametrize("command", [("build", NOSE, "-d", "hnc"), ("--help",)])
def test_a_closed_pipe_is_named(command):
    reading, writing = os.pipe()
    os.close(reading)
    result = subprocess.run([PARTC, *command], stdout=writing, stderr=subprocess.PIPE,
                            env={"LC_ALL": "C"})
    os.close(writing)
    assert result.returncode == 2 and b"the pipe closed" in result.stderr
