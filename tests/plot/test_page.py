"""Uses the report page in a real browser."""

import math

import pytest

from browser import Browser, needs_chromium
from harness import SAMPLES, partc

pytestmark = [pytest.mark.heavy, needs_chromium]

SQUARE = "G0 X0 Y0 Z0\nG1 X40 F200\nG1 Y20\nG1 X0 (<img src=x>)\nG1 Y0 F50\nM2\n"


@pytest.fixture(scope="module")
def browser(tmp_path_factory):
    browser = Browser(tmp_path_factory.mktemp("profile"))
    yield browser
    browser.close()


@pytest.fixture
def show(browser, tmp_path):
    def show(source, *flags, scheme="light"):
        is_text = isinstance(source, str)
        page = tmp_path / "report.html"
        partc("plot", "-" if is_text else source, "-o", page, *flags,
              text=source if is_text else None)
        browser.open(page, scheme)
        return page

    yield show
    assert browser.faults() == []
    requests = browser.seen("Network.requestWillBeSent")
    assert {request["request"]["url"][:5] for request in requests} == {"file:"}


def middle(box):
    return (box["left"] + box["right"]) / 2, (box["top"] + box["bottom"]) / 2


def across_at(browser, x):
    """What the first panel's ticks say of a place in the window."""
    ticks = ".panel:first-of-type .across"
    first, second = (float(text.replace("−", "-")) for text in browser.texts(f"{ticks} .tick")[:2])
    left, right = (middle(browser.box(f"{ticks} .grid", index))[0] for index in (0, 1))
    return first + (second - first) * (x - left) / (right - left)


def test_pointing_at_a_line_lights_its_move(browser, show):
    show(SQUARE)
    square = browser.box(".marks .cut.c10")
    browser.mouse("Moved", *middle(browser.box("#program li", 2)))
    assert middle(browser.box(".lit")) == pytest.approx((square["right"], middle(square)[1]), abs=3)
    assert browser.texts("#readout") == ["3: X40  Y20  Z0  F200"]
    band, chart = browser.box(".lit.band"), browser.box(".frame", 1)
    assert (band["left"] - chart["left"]) / chart["width"] == pytest.approx(40 / 120, abs=0.01)
    browser.mouse("Moved", *middle(browser.box("#program li", 5)))
    assert browser.texts(".lit") == []


def test_pointing_at_a_move_finds_its_line_and_keys_step_on(browser, show):
    show(SQUARE)
    square = browser.box(".marks .cut.c10")
    browser.mouse("Moved", middle(square)[0], square["top"] + 3)
    assert browser.texts(".current") == ["G1 X0 (<img src=x>)"]
    browser.click(*middle(browser.box("#program li", 1)))
    browser.mouse("Moved", 5, 5)
    browser.press("ArrowDown")
    assert browser.texts(".current") == browser.texts(".pinned") == ["G1 Y20"]


def test_zoom_and_pan_keep_the_axes_true(browser, show):
    show(SQUARE)
    before = browser.box(".marks .cut.c10")
    x, y = round(before["right"]), round(middle(before)[1])
    browser.mouse("Wheel", x, y, deltaX=0, deltaY=-200)
    assert browser.box(".marks .cut.c10")["width"] > 1.5 * before["width"]
    assert across_at(browser, x) == pytest.approx(40, abs=0.15)
    browser.mouse("Pressed", x, y, button="left", clickCount=1)
    browser.mouse("Moved", x - 300, y, button="left", buttons=1)
    browser.mouse("Released", x - 300, y, button="left", clickCount=1)
    assert across_at(browser, x - 300) == pytest.approx(40, abs=0.15)
    browser.mouse("Moved", x - 301, y)
    assert browser.texts(".current") == ["G1 Y20"]
    browser.click(x, y, count=2)
    assert browser.box(".marks .cut.c10") == pytest.approx(before, abs=0.1)
    browser.press("+")
    assert browser.box(".marks .cut.c10")["width"] == pytest.approx(1.5 * before["width"], rel=0.01)


def test_a_line_in_a_loop_lights_all_its_moves(browser, show):
    show("G0 X0 Y0 Z0\no1 repeat [5]\nG91 G1 X10 F100\nY3 Z-1\no1 endrepeat\nM2\n")
    browser.mouse("Moved", *middle(browser.box("#program li", 2)))
    paths = browser.evaluate("[...document.querySelectorAll('.lit')].map(e => e.getAttribute('d'))")
    assert [path.count("M") for path in paths] == [5] * 4, "in two views and two charts"
    lit, cuts = browser.box(".lit", 1), browser.box(".marks .cut", 1)
    assert (lit["left"], lit["top"]) == pytest.approx((cuts["left"], cuts["top"]), abs=3)


def luminance(colour):
    red, green, blue = (((int(v) / 255 + 0.055) / 1.055) ** 2.4 for v in colour[4:-1].split(","))
    return 0.2126 * red + 0.7152 * green + 0.0722 * blue


@pytest.mark.parametrize("scheme", ["light", "dark"])
def test_text_and_lines_stand_out_from_the_paper(browser, show, scheme):
    show(SAMPLES / "ellipse-nose.part", scheme=scheme)

    def luminances(selector, paint):
        return [luminance(colour) + 0.05 for colour in browser.evaluate(
            f"[...document.querySelectorAll('{selector}')].map(e => getComputedStyle(e).{paint})")]

    paper = luminances(".paper", "fill")[0]
    assert (paper < 0.5) == (scheme == "dark")
    for selector, paint, least in ("text", "fill", 4.5), (".cut, .rapid, .trace", "stroke", 2.5):
        assert min(max(ink / paper, paper / ink) for ink in luminances(selector, paint)) >= least


def test_a_family_has_a_page_without_a_program(browser, show):
    show(SAMPLES / "drill-flute.part", "--sweep", "beta=50..60:5")
    assert browser.texts("tbody th") == ["50", "55", "60"] and browser.texts("aside") == []


def test_a_million_blocks_make_a_small_page(browser, show):
    rows = (f"X{abs(999 * (row % 2) - column) / 10} Y{row / 10} "
            f"Z{3 * math.sin(abs(999 * (row % 2) - column) / 40) * math.cos(row / 70):.3f}\n"
            for row in range(1000) for column in range(1000))
    page = show("G0 X0 Y0 Z0\nG1 F1000\n" + "".join(rows) + "M2\n")
    assert page.stat().st_size < 5e6
    assert browser.evaluate("document.querySelectorAll('*').length") < 25000
    browser.evaluate("document.getElementById('program').scrollTop = 1e9")
    browser.settle()
    browser.mouse("Moved", *middle(browser.box("#program ol:last-of-type li:nth-last-child(2)")))
    assert browser.texts("#readout") == ["1000002: X0  Y99.9  Z0  F1000"]
