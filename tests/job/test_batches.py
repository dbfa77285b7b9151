"""Common blocks go through partc as batches of records. Each test holds that way against the
general one, which words in lower case take."""

import json
import math
import random
import re

import pytest

from harness import partc

PLANES = {17: "XYIJ", 18: "ZXKI", 19: "YZJK"}


class Program:
    """Random common blocks, with a rare block of another kind among them."""

    def __init__(self, seed, lathe=False, radius="R", comment="(%s)", rotary=False, others=()):
        self.choose = random.Random(seed)
        self.lathe, self.radius, self.comment, self.others = lathe, radius, comment, others
        self.axes = "XZ" if lathe else "XYZAC" if rotary else "XYZ"
        self.at = dict.fromkeys(self.axes, 20.0)
        self.plane, self.by_steps, self.timed = 18 if lathe else 17, False, False

    def word(self, axis, value):
        step, self.at[axis] = value - self.at[axis], value
        scale = 2 if self.lathe and axis == "X" else 1
        if self.lathe and self.by_steps:
            return f"{'U' if axis == 'X' else 'W'}{scale * step:.3f}"
        return f"{axis}{scale * (step if self.by_steps else value):.3f}"

    def line(self):
        size = self.choose.choice([0, 0.002, 1, 1, 15])
        named = [axis for axis in self.axes if self.choose.random() < 0.6] or ["X"]
        return [self.choose.choice(["G0", "G1", "G1", "G01"]),
                *(self.word(axis, round(20 + self.choose.uniform(-size, size), 3))
                  for axis in named)]

    def arc(self):
        first, second, *centre = PLANES[self.plane]
        radius = self.choose.choice([0.05, 1.5, 6, 80])
        start = self.choose.uniform(0, 2 * math.pi)
        sweep = self.choose.choice([0.1, 0.6, math.pi / 2, math.pi, 5, 2 * math.pi])
        sense = self.choose.choice([1, -1])
        offset = [round(-radius * f(start), 3) for f in (math.cos, math.sin)]
        words = ["G3" if sense > 0 else "G2"]
        for axis, way, f in zip((first, second), offset, (math.cos, math.sin)):
            step = 0 if sweep > 6 else way + radius * f(start + sense * sweep)
            words.append(self.word(axis, round(self.at[axis] + step, 3)))
        if not self.lathe and self.choose.random() < 0.2:
            normal = (set("XYZ") - {first, second}).pop()
            words.append(self.word(normal, round(self.at[normal] - 0.5, 3)))
        if sweep not in (math.pi, 2 * math.pi) and self.choose.random() < 0.4:
            return [*words, f"{self.radius}{radius if sweep < 3 else -radius:.3f}"]
        return words + [f"{letter}{way:.3f}" for letter, way in zip(centre, offset)]

    def other(self):
        code = self.choose.choice(["G90", "G91", *self.others])
        if code in ("G90", "G91"):
            self.by_steps = code == "G91"
            return "" if self.lathe else code
        self.plane = int(code[1:]) if code in ("G17", "G18", "G19") else self.plane
        self.timed = code == "G93" or (self.timed and not code.startswith("G94"))
        return code

    def text(self, start):
        lines = [start, "G0 " + " ".join(self.word(axis, 20.0) for axis in self.axes)]
        for number in range(700):
            luck = self.choose.random()
            if luck < 0.05:
                lines.append(self.other() if luck < 0.03 else self.comment % "PASS 12")
                continue
            words = self.arc() if luck < 0.45 else self.line()
            if self.timed or self.choose.random() < 0.3:
                rates = ["0.1", "0.25", "0.0833"] if self.lathe else ["300", "812.5", "812.501"]
                words.insert(self.choose.choice([1, 9]), "F" + self.choose.choice(rates))
            if luck > 0.97:
                words.append(self.comment % "A NOTE")
            lines.append(self.choose.choice(["", f"N{number + 1} "])
                         + self.choose.choice([" ", " ", " ", ""]).join(words))
        return "\n".join([*lines, "M30\n"])


def lowered(text):
    return re.sub(r"(?m)^[^(;\n]*", lambda words: words[0].lower(), text)


MILL = "G21 G17 G90 G94\nT1 M6\nS900 M3\nF100."
JOBS = {
    "mill": ("fanuc", MILL, dict(others=["G17", "G18", "G19", "M8", "F55."])),
    "inches": ("linuxcnc", MILL.replace("G21", "G20"), {}),
    "rotary": ("linuxcnc", MILL, dict(rotary=True, others=["G93", "G94 F200."])),
    "named": ("siemens810", "G71 G17 G90 G94\nS900 M3 F100", dict(radius="CR=", comment=";%s")),
    "lathe": ("fanuc", "G21 G18 G99\nT0101\nG50 S900\nG96 S150 M3 F0.1",
              dict(lathe=True, others=["G97 S500", "G96 S90"])),
}


def numbers(report):
    [operation] = json.loads(report.read_text())["operations"]
    return {key: value for key, value in operation.items() if key != "max_error"}


@pytest.mark.parametrize("job, flags", [
    ("mill", ["-d", "siemens810"]), ("mill", ["-d", "hnc", "--square", "xy=14arcsec"]),
    ("mill", ["-d", "linuxcnc", "--square", "xy=0.01,xz=0.02,yz=-0.01"]),
    ("mill", ["-d", "siemens810m", "--fit-arcs"]), ("inches", ["-d", "fanuc"]),
    ("rotary", ["-d", "siemens810", "--square", "xy=0.004"]),
    ("rotary", ["-d", "linuxcnc", "--rewrite"]),
    ("named", ["-d", "fanuc", "--square", "xy=0.004"]), ("lathe", ["-d", "siemens810"]),
    ("mill", ["--square", "xy=0.004"]), ("inches", ["--square", "xy=0.004"]),
    ("rotary", ["--square", "xy=0.01,xz=0.02,yz=-0.01"]), ("named", ["--square", "xy=0.004"]),
    ("lathe", ["--square", "xz=0.004"]),
    ("lathe", ["-d", "hnc", "--square", "xz=0.004"]), ("lathe", ["-d", "siemens810m"])])
def test_a_batch_is_written_as_its_blocks_are(tmp_path, job, flags):
    dialect, start, style = JOBS[job]
    text = Program(len(flags), **style).text(start)
    results = [partc("post", "-", "-f", dialect, *flags, "--report", tmp_path / f"{i}.json",
                     text=form) for i, form in enumerate([text, lowered(text)])]
    assert results[0].out.upper().splitlines() == results[1].out.upper().splitlines()
    assert numbers(tmp_path / "0.json") == pytest.approx(numbers(tmp_path / "1.json"), rel=1e-3)


@pytest.mark.parametrize("job", JOBS)
def test_a_batch_runs_as_its_blocks_do(job):
    dialect, start, style = JOBS[job]
    text = Program(1, **style).text(start)
    for command in ("run", "check"):
        quick, slow = (partc(command, "-", "-f", dialect, text=form)
                       for form in (text, lowered(text)))
        assert quick.out.splitlines() == slow.out.splitlines()
        assert quick.err.lower() == slow.err.lower()


def test_a_patched_batch_keeps_its_line_ends():
    text = Program(2).text(MILL)
    unix, windows = (partc("post", "-", "--square", "xy=0.004", text=form).raw
                     for form in (text, text.replace("\n", "\r\n")))
    assert windows == unix.replace(b"\n", b"\r\n")


MOVES = "G1 X1. Y1. F100. S100 M3\n" + "G1 X2. Y2.\nG2 X4. Y2. I1. J0.\n" * 150


@pytest.mark.parametrize("line", [
    "X.", "X-", "X1.2.3", "X1-2", "X1./2", "X1. X2.", "G1.5 X1.", "G1 X1. I1.",
    "G2 X9. R1.", "G2 X9.", "G2 X9. I2.5 K1.", "X1. F-5.", "X1. F1. F2.", "(ABORT, now)",
    "G93 G1 X1. F1.\nX2."])
def test_a_fault_among_common_blocks_is_reported(line):
    result = partc("check", "-", "-f", "linuxcnc", text=f"{MOVES}G1 X1.\n{line}\n{MOVES}", status=1)
    assert re.search(r"<stdin>:30[34]:\d+: error", result.err)


@pytest.mark.parametrize("line, message", [
    ("G1 X12", "without a decimal point"), ("G2 X6. I1", "without a decimal point"),
    ("G2 X6. Y2. I1.2", "off its circle")])
def test_a_doubt_among_common_blocks_is_reported(line, message):
    text = f"O1\nG21\n{MOVES}N5 {line} (NOTE)\n{MOVES}"
    assert re.search(f"<stdin>:304:.*{message}", partc("check", "-", "-f", "fanuc", text=text).err)
