"""`post --feed-law removal`, judged by cutting the written moves again on a grid of our own."""

import json
import math
import re

import numpy as np
import pytest
from pytest import approx

from harness import partc, run

STOCK = ["--stock", "x=0..100,y=0..60,z=-20..0"]
RADIUS, CELL, STEP = 5, 0.125, 0.5
HEAD = "O1\nG21 G17 G90 G94\nT1 M06\nS4000 M03\nG00 G43 H1 X-40. Y3. Z10.\nZ2.\n"
FACING = "G01 Z-2. F600.\n" + "".join(
    f"N{row + 1}0 Y{y}.\nX{-40 if row % 2 else 140}.\n"
    for row, y in enumerate([3, 6, 14, 16, 19, 27, 29, 31, 39, 42]))
POCKET = "G00 X45. Y30.\nG01 Z-3. F150.\nX55. F600.\n" + "".join(
    f"Y{30 + out}.\nX{45 - out}.\nY{30 - out}.\nX{55 + out}.\n" for out in [3, 5, 8, 10, 13, 15])
ROUND = "G00 X50. Y30.\nG01 Z-3. F150.\nX70. F600.\n" + "".join(
    f"G01 X{50 + radius}.\nG03 I-{radius}.\n" for radius in [4, 6, 9, 11, 14])


@pytest.fixture
def flags(tmp_path):
    (tmp_path / "shop.machine").write_text("tool number = 1, kind = end_mill, diameter = 10")
    return [*STOCK, "-m", tmp_path / "shop.machine"]


def places(start, move):
    end = np.array([move.x, move.y, move.z])
    if move.kind == "line":
        count = max(1, math.ceil(np.linalg.norm(end - start) / STEP))
        return np.linspace(start, end, count + 1)
    centre = complex(move.cx, move.cy)
    first = complex(*start[:2]) - centre
    sweep = np.angle((complex(move.x, move.y) - centre) / first) % math.tau or math.tau
    turns = np.linspace(0, sweep, math.ceil(sweep * abs(first) / STEP) + 1)
    points = centre + first * np.exp(1j * turns)
    return np.column_stack([points.real, points.imag, np.full(len(points), move.z)])


def cut(program):
    """The heights that are left, the minutes of cutting, and the peak rate over 2 mm."""
    xs, ys = np.arange(CELL / 2, 100, CELL), np.arange(CELL / 2, 60, CELL)
    heights, at, pieces = np.zeros((len(xs), len(ys))), None, []
    for move in run(program):
        points = [] if move.kind == "rapid" else places(at, move)
        for before, (x, y, z) in zip(points, points[1:]):
            near_x, near_y = (slice(*np.searchsorted(axis, [value - RADIUS, value + RADIUS]))
                              for axis, value in ((xs, x), (ys, y)))
            near = heights[near_x, near_y]
            layer = np.maximum(near - z, 0) * (
                np.hypot(xs[near_x, None] - x, ys[None, near_y] - y) < RADIUS)
            near -= layer
            pieces.append((layer.sum() * CELL ** 2, math.dist(before, (x, y, z)) / move.feed))
        at = np.array([move.x, move.y, move.z])
    volumes, minutes = (np.convolve(each, np.ones(4), "valid") for each in np.array(pieces).T)
    return heights, sum(time for _, time in pieces), max(volumes / minutes)


@pytest.mark.parametrize("body", [FACING, POCKET, ROUND], ids=["facing", "pocket", "arcs"])
def test_less_time_at_no_higher_rate(body, flags):
    program = HEAD + body + "G00 Z10.\nM30\n"
    posted = partc("post", "-", "--feed-law", "removal", *flags, text=program)
    assert "warning" not in posted.err
    (left, minutes, peak), (new_left, new_minutes, new_peak) = cut(program), cut(posted.out)
    assert new_minutes <= 0.7 * minutes and new_peak <= 1.05 * peak
    assert new_left.sum() == approx(left.sum(), rel=0.001)
    assert re.findall(r"N\d+", posted.out) == re.findall(r"N\d+", program)
    assert len(posted.out.splitlines()) < 2 * len(program.splitlines())


def test_a_finishing_wall_and_a_hole_keep_their_feeds(flags):
    ending = "G00 Z2.\nX-10. Y42.3\nG01 Z-2. F200.\nX110.\n" \
             "G00 Z2.\nG81 X50. Y9. Z-5. R2. F80.\nG80\n"
    posted = partc("post", "-", "--feed-law", "removal", *flags, text=HEAD + FACING + ending).out
    assert [move.feed for move in run(posted) if move.kind == "line"][-3:] == [200, 200, 80]


def test_the_machines_limit_holds(flags):
    flags[-1].write_text(flags[-1].read_text() + "\naxis name = x, rapid = 1000")
    posted = partc("post", "-", "--feed-law", "removal", *flags, text=HEAD + FACING).out
    moves = run(posted)
    assert max(move.feed for last, move in zip(moves, moves[1:]) if move.x != last.x) == 1000


def test_the_report_is_that_of_the_written_program(flags, tmp_path):
    out = tmp_path / "out.nc"
    posted = partc("post", "-", "--feed-law", "removal", "-d", "siemens810", *flags, "-o", out,
                   "--report", "-", text=HEAD + FACING + "M30\n")
    told, checked = (json.loads(result.out)["operations"][0]
                     for result in (posted, partc("check", out, *flags, "--report", "-")))
    assert told["removed_volume"] == approx(100 * 47 * 2, rel=0.01)
    assert told["peak_removal"] == approx(checked["peak_removal"], rel=0.03)


@pytest.mark.parametrize("given, status, words", [([], 2, "--stock"), (STOCK, 1, "--tools")])
def test_it_needs_the_stock_and_the_tools(given, status, words):
    assert words in partc("post", "-", "--feed-law", "removal", *given, text=HEAD + FACING,
                          status=status).err
