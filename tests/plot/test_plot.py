"""Reads pictures as a person does, by their ticks, and holds them against the geometry."""

import math
import re
import shutil
import subprocess
from html.parser import HTMLParser
from xml.etree import ElementTree

import numpy as np
import pytest

from harness import CORPUS, ROOT, SAMPLES, needs_corpus, partc

ELLIPSE = SAMPLES / "ellipse-nose.part"
MARKUP = "</title></li><script>alert(1)</script> &amp; ]]> <!-- ' 长轴"


def number(text):
    return float(text.replace("−", "-"))


def of_class(parent, names):
    return [e for e in parent.iter() if set(names.split()) <= set(e.get("class", "").split())]


class Panel:
    def __init__(self, element):
        self.element = element
        self.titles = [e.text for e in of_class(element, "caption") + of_class(element, "axis")]

    def _scale(self, axis):
        group, = of_class(self.element, axis)
        pixels = [float(re.findall(r"-?[\d.]+", line.get("d"))[axis == "upright"])
                  for line in of_class(group, "grid")]
        assert len(pixels) >= 2
        return np.polyfit(pixels, [number(tick.text) for tick in of_class(group, "tick")], 1)

    def lines(self, names):
        """Each unbroken line of those classes, as an array of points."""
        across, upright = self._scale("across"), self._scale("upright")
        pieces = [np.array(re.findall(r"(-?[\d.]+) (-?[\d.]+)", piece), float)
                  for path in of_class(self.element, names)
                  for piece in path.get("d").split("M")[1:]]
        return [np.column_stack([np.polyval(across, p[:, 0]), np.polyval(upright, p[:, 1])])
                for p in pieces]

    def points(self, names):
        return np.concatenate(self.lines(names))


class Picture:
    def __init__(self, source, *flags):
        is_text = isinstance(source, str)
        self.text = partc("plot", "-" if is_text else source, *flags,
                          text=source if is_text else None).raw
        self.root = ElementTree.fromstring(self.text)
        self.panels = [Panel(element) for element in of_class(self.root, "panel")]
        self.words = [e.text for e in self.root.iter() if e.tag.endswith("}text")]

    def panel(self, title):
        return next(p for p in self.panels if any(t.startswith(title) for t in p.titles))


class Page(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.tags, self.texts, self.is_open = [], [], False
        self.feed(path.read_text(encoding="utf-8"))

    def handle_starttag(self, tag, attributes):
        self.tags.append((tag, dict(attributes)))
        self.texts.append("")
        self.is_open = True

    def handle_endtag(self, tag):
        self.is_open = False

    def handle_data(self, data):
        if self.is_open:
            self.texts[-1] += data

    def all(self, wanted):
        return [text for (tag, _), text in zip(self.tags, self.texts) if tag == wanted]


def page_of(source, folder, *flags):
    partc("plot", source, "-o", folder / "report.html", *flags)
    return Page(folder / "report.html")


def written(path, text):
    path.write_text(text, encoding="utf-8")
    return path


def area(points):
    x, y = points.T
    return abs(x @ np.roll(y, -1) - y @ np.roll(x, -1)) / 2


@pytest.fixture(scope="module")
def ellipse():
    return Picture(ELLIPSE, "-d", "hnc")


def test_the_contour_and_the_finishing_cut_lie_on_the_ellipse(ellipse):
    view = ellipse.panel("X as a radius, mm")
    assert "Z, mm" in view.titles
    z, r = view.points("contour").T
    on_curve = r < 14.99
    assert on_curve.sum() > 30
    assert np.hypot((z + 25) / 25, r / 15)[on_curve] == pytest.approx(1, abs=0.002)
    assert view.points("cut c0")[:, 1].min() < 0.1, "the feed is least at the tip"


def test_the_stock_and_what_is_left_of_it(ellipse):
    view = ellipse.panel("Z, mm")
    bar, part = view.lines("stock")[0], view.lines("part")[0]
    assert bar[:, 1].max() == pytest.approx(16, abs=0.02)
    assert area(bar) - area(part) == pytest.approx(25 * 16 - math.pi * 25 * 15 / 4, abs=1)


def test_the_error_chart_shows_what_the_check_measured(ellipse):
    summary = partc("check", ELLIPSE, "-d", "hnc").err
    chart = ellipse.panel("error, µm")
    assert abs(chart.points("trace")[:, 1]).max() == pytest.approx(
        1000 * float(re.search(r"error ([\d.]+) mm", summary)[1]), abs=0.15)
    assert abs(chart.points("limit")[:, 1]) == pytest.approx(2, abs=0.01)
    feed = ellipse.panel("feed, mm/min").points("trace")
    assert (feed[:, 1].min(), feed[:, 1].max()) == pytest.approx((15, 150), abs=1)


def test_chords_of_a_circle_miss_it_by_their_sagitta(tmp_path):
    part = written(tmp_path / "circle.part", """path feed = 100, tolerance = 0.05 {
        curve t in 0..360, x = 40*cos(t), y = 40*sin(t), z = 0 }""")
    picture = Picture(part, "--flat")
    corners = max(picture.panel("Y, mm").lines("cut"), key=len)
    middles = (corners[1:] + corners[:-1]) / 2
    error = picture.panel("error, µm").points("trace")[:, 1]
    assert error.max() == pytest.approx(1000 * (40 - np.hypot(*middles.T).min()), abs=8)
    assert 20 < error.max() <= 50.1, "inside a counter-clockwise circle is to its left"


def test_holes_miss_by_their_rounding(tmp_path):
    part = written(tmp_path / "holes.part", """drill feed = 50, bottom = -5 {
        hole x = 0, y = 0
        hole x = 10.0003, y = 5.0004 }""")
    error = Picture(part, "-d", "fanuc").panel("error, µm").points("trace")[:, 1]
    assert (error[0], error[-1]) == pytest.approx((0, 0.5), abs=0.02)


def test_a_program_misses_by_what_the_machine_is_out_of_square():
    picture = Picture("G0 X0 Y0 Z0\nG1 Y300 F100\nM2\n", "--square", "xy=20arcsec")
    error = picture.panel("error that").points("trace")[:, 1]
    assert error.max() == pytest.approx(300e3 * math.radians(20 / 3600), abs=0.1)


def test_legend_and_both_colour_schemes(ellipse):
    assert {"rapid", "roughing", "exact contour", "part", "stock"} <= set(ellipse.words)
    plain, dark = ellipse.text.decode().split("@media (prefers-color-scheme: dark)")
    assert re.search(r"\.rapid \{[^}]*dasharray", plain) and "var(" not in plain
    used = {name for e in ellipse.root.iter() for name in e.get("class", "").split()}
    assert [name for name in used if re.fullmatch(r"c\d+|paper", name) and
            not (f".{name} " in plain and f".{name} " in dark)] == []


def test_the_readme_picture_is_todays(ellipse):
    """Renew it with: src/partc plot samples/ellipse-nose.part -d hnc -o docs/ellipse-nose.svg"""
    kept = ElementTree.parse(ROOT / "docs" / "ellipse-nose.svg").getroot()
    for name in "title", "heading", "key", "caption", "axis":
        old, new = ([e.text for e in of_class(root, name)] for root in (kept, ellipse.root))
        assert old == new


def test_a_program_with_arcs_rapids_and_two_feeds():
    picture = Picture("G0 X0 Y0 Z0\nG0 X10\nG3 I-10 F200\nG1 X12 F50\nM2\n")
    view, = [panel for panel in picture.panels if "Y, mm" in panel.titles]
    assert np.hypot(*view.points("cut c10").T) == pytest.approx(10, abs=0.01)
    assert area(view.points("cut c10")) == pytest.approx(100 * math.pi, rel=0.002)
    assert view.points("cut c2") == pytest.approx(np.array([[10, 0], [12, 0]]), abs=0.01)
    assert sorted(view.points("rapid")[:, 0]) == pytest.approx([0, 10], abs=0.01)
    distance, feed = picture.panel("feed").points("trace").T
    assert distance[feed > 100].max() == pytest.approx(20 * math.pi, abs=0.05)


@pytest.mark.parametrize("moves, flags, titles", [
    ("G1 X10 Y5", [], [["X, mm", "Y, mm"]]),
    ("G1 X10 Z-5", [], [["X, mm", "Z, mm"]]),
    ("G1 Y10 Z-5", [], [["Y, mm", "Z, mm"]]),
    ("G1 X10 Y5 Z-5", [], [["X, mm", "Y, mm", "Z, mm"], ["X, mm", "Y, mm"], ["X, mm", "Z, mm"]]),
    ("G1 Z-5\nX10 Y9", [], [["X, mm", "Y, mm"], ["X, mm", "Y, mm", "Z, mm"]]),
    ("G1 X10 Z-5", ["--lathe"], [["X as a radius, mm", "Z, mm"]]),
    ("G1 Z100 C90", [], [["C, degrees", "Z, mm"]]),
])
def test_the_view_suits_the_work(moves, flags, titles):
    picture = Picture(f"G0 X0 Z0\nF100\n{moves}\nM2\n", *flags)
    assert [sorted(p.titles) for p in picture.panels if not of_class(p.element, "trace")] == titles


def test_a_fourth_axis_wraps_the_path_round_the_part():
    picture = Picture("G0 X0 Y0 Z20 A0\nG1 X50 A360 F500\nM2\n")
    x, y = picture.panel("Y, mm").points("cut").T
    assert y == pytest.approx(-20 * np.sin(x / 50 * 2 * math.pi), abs=0.05)


def test_a_rapid_from_an_unknown_place_is_not_drawn_and_a_far_one_does_not_shrink_the_work():
    view = Picture("G0 X500 Y500 Z0\nG1 X501 Y501 F100\nG0 X900000 Y501\nM2\n").panel("Y, mm")
    rapid, = view.lines("rapid")
    assert [*rapid[:, 1], rapid[:, 0].min()] == pytest.approx([501] * 3, abs=0.01)
    assert all(499 < number(tick.text) < 503 for tick in of_class(view.element, "tick"))


@pytest.mark.parametrize("program", ["M2", "G0 X1 Y1 Z1\nM2", "G1 X0 F1\nM2", "G4 P1\nM2",
                                     "G1 A90 F10\nM2", "G0 X0 Y0 Z0\nG0 X5\nM2",
                                     "G1 X0.000001 F1\nG1 X99999999 Y1 F99999\nM2"])
def test_next_to_nothing_is_still_a_picture(program):
    assert not re.search(r"\bnan\b|\binf\b|∞", Picture(program + "\n").text.decode())


def test_a_groove_is_unrolled_with_its_lag():
    picture = Picture(SAMPLES / "feed-bush.part", "-m", SAMPLES / "broach.machine")
    z, c = picture.panel("C, degrees").lines("rail")[0].T
    assert np.interp(100, z, c) == pytest.approx(360 * 100 / 480, abs=0.3)
    z, lag = picture.panel("lag of C").points("trace").T
    assert np.interp([50, 400], z, lag) == pytest.approx([2.5, 5], abs=0.1)
    angle = picture.panel("helix angle").points("trace")[:, 1]
    assert angle.max() == pytest.approx(math.degrees(math.atan(math.pi * 60 / 240)), abs=0.1)
    assert abs(picture.panel("error on the").points("trace")[:, 1]).max() <= 5.05


@pytest.mark.parametrize("hand, side", [("right", -1), ("left", 1)])
def test_a_flute_shows_its_core_and_rake(tmp_path, hand, side):
    text = (SAMPLES / "drill-flute.part").read_text().replace("count", f"hand = {hand}, count")
    picture = Picture(written(tmp_path / "drill.part", text))
    assert {"core radius 1.1", "rake 15°"} <= set(picture.words)
    view = picture.panels[0]
    body = view.points("part")
    radii = np.hypot(*body.T)
    assert (radii.min(), radii.max()) == pytest.approx((1.1, 3.994), abs=0.01)
    tangent = np.diff(view.lines("leader first")[1], axis=0)[0]
    for x, y in tangent, body[0] - body[1]:
        assert math.degrees(math.atan2(side * x, y)) == pytest.approx(15, abs=1.5)


def test_a_family_of_flutes():
    picture = Picture(SAMPLES / "drill-flute.part", "--sweep", "beta=50..55:5")
    assert len(picture.panels[0].lines("cut")) == 2
    beta, width = picture.panel("width angle").points("trace dot").T
    assert sorted(set(beta.round(1))) == [50, 55]
    assert width == pytest.approx(84.5, abs=2)


def test_a_family_of_any_part_goes_on_past_a_refusal(tmp_path):
    part = written(tmp_path / "cone.part", """param r = 5 in 1..9
        turn feed = 100 { start z = 0, r = 2
          line z = -10, r = r }""")
    picture = Picture(part, "--sweep", "r=4..10:3")
    assert "The part is refused for 1 of the 3 values." in picture.words
    for colour, radius in ("c2", 4), ("c10", 7):
        ends = picture.panels[0].points(f"cut {colour}")
        assert np.hypot(*(ends - [-10, radius]).T).min() < 0.02


@pytest.mark.heavy
def test_a_wall_shows_twist_and_overcut(tmp_path):
    for rail in SAMPLES.glob("s-wall-*.csv"):
        shutil.copy(rail, tmp_path)
    text = (SAMPLES / "s-wall.part").read_text().replace("side =", "position = offset, side =")
    picture = Picture(written(tmp_path / "wall.part", text))
    twist = picture.panel("twist, degrees").points("trace")[:, 1]
    assert abs(twist).max() == pytest.approx(7.979, abs=0.05)
    assert picture.panel("greatest error").points("first")[:, 1].max() == pytest.approx(103, abs=3)
    assert of_class(picture.panel("against the swept").element, "facet s10")


def test_a_small_wall_is_drawn_in_perspective(tmp_path):
    picture = Picture(written(tmp_path / "wall.part", """
        wall feed = 500, cutter = 6, side = left, tolerance = 0.02 {
          rail degree = 1 { point x = 0, y = 0, z = 0
                            point x = 60, y = 0, z = 0 }
          rail degree = 1 { point x = 0, y = -1, z = 20
                            point x = 60, y = 1, z = 20 } }"""))
    twist = picture.panel("twist, degrees").points("trace")[:, 1]
    assert abs(twist).max() == pytest.approx(math.degrees(math.atan(2 / 60)), abs=0.05)
    rulings = [np.array(re.findall(r"-?[\d.]+", path.get("d")), float)
               for path in of_class(picture.panels[0].element, "ruling")]
    heights = [abs(ruling[3] - ruling[1]) for ruling in rulings]
    assert heights[-1] > 1.1 * heights[0], "the nearer end is drawn larger"


def test_the_page_holds_the_program_and_the_measurements_and_needs_nothing_else(tmp_path):
    page = page_of(ELLIPSE, tmp_path, "-d", "fanuc")
    assert page.all("li") == partc("build", ELLIPSE, "-d", "fanuc").out.splitlines()
    assert "greatest error, mm" in page.all("th")
    assert [tag for tag, attributes in page.tags if {"src", "href"} & set(attributes)] == []
    assert "url(" not in "".join(page.all("style"))


def test_users_text_stays_text(tmp_path):
    part = written(tmp_path / "<b>&\x01.part",
                   f'part name = "{MARKUP}"\ndrill feed = 50, bottom = -5 {{ hole x = 0, y = 0 }}')
    picture = Picture(part)
    assert picture.words[0] == MARKUP and picture.words[1].startswith("<b>&\ufffd.part")
    page = page_of(part, tmp_path)
    assert page.all("h1") == page.all("title") == [MARKUP] and len(page.all("script")) == 2

    lines = ["G1 X1 F100 ;" + MARKUP, "M2"]
    page = page_of(written(tmp_path / "\udcff<i>.ngc", "\n".join(lines)), tmp_path)
    assert page.all("li") == lines and page.all("h1") == ["\ufffd<i>.ngc"]
    assert len(page.all("script")) == 2


def test_a_long_program_is_thinned_but_keeps_a_stray_move(tmp_path):
    program = written(tmp_path / "scribble.ngc", """G0 X0 Y0 Z0
        F500
        o1 while [#1 LT 100000]
          #1 = [#1 + 1]
          G1 X[50 * sin[#1 / 1000] + sin[#1 * 100]] Y[cos[#1 * 100]]
          o2 if [#1 EQ 77777]
            G1 Y-9
          o2 endif
        o1 endwhile
        M2""")
    picture = Picture(program)
    assert any(word.startswith("Thinned") for word in picture.words)
    x, y = picture.panel("Y, mm").points("cut").T
    assert len(x) < 45000 and y.min() == pytest.approx(-9, abs=0.05)
    assert set(range(50)) <= set(x.round())


def test_a_long_listing_keeps_its_start_and_end(tmp_path):
    lines = ["F100", *(f"G1 X{i} Y{i % 2}" for i in range(22000)), "M2"]
    page = page_of(written(tmp_path / "long.ngc", "\n".join(lines)), tmp_path)
    assert page.all("li") == lines[:20000] + lines[-1000:]
    assert "Lines 20001 to 21002 are drawn, but not listed." in page.all("p")


def test_refusals_leave_the_output_alone(tmp_path):
    program = written(tmp_path / "a.ngc", "G1 X1 F100\nM2\n")
    old = written(tmp_path / "old.svg", "old")
    assert ".svg" in partc("plot", program, "-o", tmp_path / "a.png", status=2).err
    partc("plot", program, "-o", program, status=2)
    partc("plot", program, "--sweep", "a=1..2:1", "-o", old, status=2)
    partc("plot", written(tmp_path / "b.ngc", "G1 X[1 F100\n"), "-o", old, status=1)
    partc("plot", ELLIPSE, "-D", "a=99", "-o", old, status=1)
    assert old.read_text() == "old" and program.read_text().startswith("G1")
    assert not (tmp_path / "a.png").exists()


@pytest.mark.heavy
@pytest.mark.skipif(not shutil.which("rsvg-convert"), reason="librsvg is not installed")
@pytest.mark.parametrize("sample", sorted(SAMPLES.glob("*.part")), ids=lambda path: path.stem)
def test_every_sample_renders(sample):
    drawn = subprocess.run(["rsvg-convert"], input=Picture(sample).text, capture_output=True)
    assert drawn.stdout.startswith(b"\x89PNG") and not drawn.stderr


@pytest.mark.heavy
@needs_corpus
def test_what_can_be_checked_can_be_drawn(tmp_path):
    for program in sorted(CORPUS.glob("*/*")):
        if partc("check", program, status=None).status == 0:
            assert not re.search(r'[ "ML]-?(nan|inf)\b', Picture(program).text.decode()), program
            assert page_of(program, tmp_path).all("li"), program
