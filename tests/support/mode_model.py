"""What a plain program's modes mean on each control, from the manuals' facts alone."""

import math
import re
from types import SimpleNamespace

FOOT = 0.3048


class Control:
    """Runs straight moves, and notes each cut with its end, rpm and time, in mm and seconds."""

    def __init__(self, dialect, lathe):
        self.dialect, self.lathe = dialect, lathe
        self.siemens = dialect.startswith("siemens")
        self.at = dict.fromkeys("XYZA", 0.0)
        self.unit = self.feed_unit = 1.0
        self.per_turn = lathe and dialect != "linuxcnc" and not dialect.startswith("hnc")
        self.surface = self.incremental = self.rapid = False
        self.feed = self.rpm = self.speed = self.last_s = 0.0
        self.cap, self.work, self.length, self.cuts, self.retracts = math.inf, None, False, [], []

    def rpm_here(self):
        if not self.surface:
            return self.rpm
        return min(self.cap, self.speed * 1000 / (2 * math.pi * max(abs(self.at["X"]), 1e-9)))

    def end_surface_speed(self):
        if self.surface and not self.dialect.startswith("hnc"):
            self.rpm = self.last_s if self.dialect == "linuxcnc" else self.rpm_here()
        self.surface = False

    def set_mode(self, code):
        feeds = (98, 99) if self.lathe and self.dialect == "fanuc" else (94, 95)
        if code in (0, 1):
            self.rapid = code == 0
        elif code in (90, 91):
            self.incremental = code == 91
        elif code in ((70, 71) if self.siemens else (20, 21)):
            self.unit = 25.4 if code in (20, 70) else 1.0
            self.feed_unit = 1.0 if self.siemens else self.unit
        elif code in feeds:
            self.per_turn = code == feeds[1]
            if self.siemens:
                self.end_surface_speed()
        elif code in (96, 961):
            self.surface = True
        elif code == 97:
            self.end_surface_speed()
        elif 54 <= code <= 57:
            self.work = code
        elif code in (43, 49):
            self.length = code == 43
        if self.siemens and code in (96, 97, 961):
            self.per_turn = code != 961

    def set_speeds(self, codes, words):
        if self.dialect == "linuxcnc" and 96 in codes:
            assert "S" in words, "S word missing with G96"
            self.cap = words.get("D", math.inf)
        self.cap = words.get("LIMS", self.cap)
        if "S" in words:
            self.last_s = words["S"]
            if self.surface:
                self.speed = words["S"] * (FOOT if self.unit != 1 else 1)
            else:
                self.rpm = words["S"]

    def move(self, words):
        start = dict(self.at)
        for letter, axis in zip("XYZAUW", "XYZAXZ"):
            if letter not in words:
                continue
            by = self.incremental or letter in "UW"
            halved = self.lathe and axis == "X" and not (by and self.dialect == "siemens810m")
            value = words[letter] * (1 if axis == "A" else self.unit) / (2 if halved else 1)
            self.at[axis] = value + (start[axis] if by else 0)
        length = math.dist(*([place[axis] for axis in "XYZ"] for place in (start, self.at)))
        turned = abs(self.at["A"] - start["A"]) * self.feed_unit
        if not length or self.dialect == "fanuc":
            length = math.hypot(length, turned)
        if length and not self.rapid:
            rate = self.feed * self.feed_unit * (self.rpm_here() if self.per_turn else 1)
            self.cuts.append(SimpleNamespace(**self.at, rpm=self.rpm_here(), work=self.work,
                                             seconds=60 * length / rate, length=self.length))

    def run(self, line):
        line = re.sub(r"\(.*\)|;.*|^%.*|^O\d+", "", line)
        pairs = [(a, float(b)) for a, b in re.findall(r"([A-Z]+)=?(-?[\d.]+)", line)]
        codes, words = [value for name, value in pairs if name == "G"], dict(pairs)
        if self.lathe and {46, 50, 92} & set(codes):
            self.cap = words["P" if 46 in codes else "S"]
            return
        for code in codes:
            self.set_mode(code)
        if self.siemens and "D" in words:
            self.length = words["D"] != 0
        self.set_speeds(codes, words)
        self.feed = words.get("F", self.feed)
        if 53 in codes or "SUPA" in line:
            self.retracts.append(self.siemens and self.length)
        else:
            self.move(words)


def run_modes(text, dialect, lathe):
    control = Control(dialect, lathe)
    for line in text.splitlines():
        control.run(line)
    return control
