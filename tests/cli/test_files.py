"""Files as people save them give the same result as clean ones, and outputs are never damaged."""

import os
import signal
import subprocess
import time

import pytest

from harness import PARTC, SAMPLES, build, partc, refusal, run

PART = (SAMPLES / "hole-plate.part").read_text()
PROGRAM = "G21 G90 (Ø8)\nG0 X-1.5 Y2\n#1 = [2 * 3]\nG1 Z-#1 F100\nM2\n"


def full_width(text):
    return "".join(chr(ord(letter) + 0xFEE0) if "!" <= letter <= "~" else letter for letter in text)


FORMS = {
    "mark": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.replace("\n", "\r\n").encode("utf-16"),
    "utf-16 unmarked": lambda text: text.encode("utf-16-be"),
    "1252": lambda text: text.replace(" ", "\u00a0").replace("-", "–").encode("cp1252"),
    "gbk": lambda text: text.replace("Ø", "直径").replace("=", "＝").encode("gbk"),
    "cr": lambda text: text.replace("\n", "\r").rstrip().encode(),
    "serial": lambda text: b"\0" * 90 + text.replace("\n", "\r\r\n\0").encode() + b"\0\0\x1a",
    "word processor": lambda text: text.replace("-", "−").replace('= "', "= “").replace(
        '",', "”,").encode(),
}


@pytest.mark.parametrize("form", FORMS)
def test_saved_forms(form):
    assert run(FORMS[form](PROGRAM)) == run(PROGRAM)
    moves = [run(build(part, "linuxcnc", "--flat")) for part in (FORMS[form](PART), PART)]
    assert moves[0] == moves[1]


def test_full_width_program():
    assert run(full_width(PROGRAM)) == run(PROGRAM)


def test_keywords_without_spaces():
    assert len(run("#1=0\nWHILE[#1LT2]DO1\nG0X#1Y1.\n#1=#1+1\nEND1\nM30")) == 2
    joined = partc("run", "-", text="R1=1\nIFR1>0GOTOFEND\nEND:M2", status=1)
    assert "reads 'IFR1' as one name" in joined.err
    foreign = partc("run", "-", "-f", "linuxcnc", text="G0X1\nEND1\nM2", status=1)
    assert "--from" in foreign.err


def test_chinese_paths(tmp_path):
    folder = tmp_path / "零件 库"
    folder.mkdir()
    (folder / "尺寸（一）.part").write_bytes("let 深度 = 7".encode("gbk"))
    part = folder / "钻 孔.part"
    part.write_bytes("include “尺寸（一）.part”\n"
                     "drill bottom＝－深度，feed＝50｛hole x＝0，y＝0｝".encode("gbk"))
    assert min(move.z for move in run(build(part, "linuxcnc"))) == -7


def test_a_name_stays_a_comment_in_a_table():
    part = 'part name = "1 2|3 4"\nhelical_groove diameter = 9, feed = 9 ' \
           "{\nstart z = 0\nhelix z = 5, lead = 90\n}"
    assert [move.z for move in run(build(part, "skl3"))] == [-2, 7]


def test_a_machine_file_that_includes_itself(tmp_path):
    machine = tmp_path / "a.machine"
    machine.write_text('include "a.machine"\ninclude "a.machine"')
    assert "--limit includes" in refusal(PART, "fanuc", "-m", machine)


@pytest.mark.parametrize("command", [("run",), ("build", "-d", "fanuc")])
def test_binary_files(command):
    for path in (PARTC, "/dev/zero"):
        assert "binary" in partc(*command, path, status=1).err


def test_a_pipe_is_limited():
    result = partc("run", "-", "--limit", "file=99", text="G0 X1\n" * 20, status=1)
    assert "--limit file" in result.err


def test_a_long_pipe_is_read_twice():
    program = "G21 G90\n" + "(padding)\n" * 200000 + "G0 X7\nM2\n"
    assert [(move.line, move.x) for move in run(program)] == [(200002, 7)]


def test_output_may_name_the_input(tmp_path):
    path = tmp_path / "a.ngc"
    path.write_text(PROGRAM)
    partc("post", path, "--flat", "-o", path)
    assert run(path)[-1].z == -6
    path.write_text("G0 X1\nG2 X9\n")
    partc("post", path, "-o", path, status=1)
    assert path.read_text() == "G0 X1\nG2 X9\n" and os.listdir(tmp_path) == ["a.ngc"]


def test_an_interrupt_leaves_the_old_file(tmp_path):
    """Nothing reads the report's pipe, so the job cannot end before the signal."""
    folder, report = tmp_path / "programs", tmp_path / "report"
    folder.mkdir()
    os.mkfifo(report)
    path = folder / "a.ngc"
    path.write_text(PROGRAM)
    process = subprocess.Popen([PARTC, "post", path, "--flat", "-o", path, "--report", report])
    while len(os.listdir(folder)) == 1 and process.poll() is None:
        time.sleep(0.001)
    process.terminate()
    assert process.wait() == -signal.SIGTERM
    assert path.read_text() == PROGRAM and os.listdir(folder) == ["a.ngc"]
