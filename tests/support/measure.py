"""Geometry for judging programs, written apart from the product's own."""

import re

import numpy as np

PLANES = {"xy": (0, 1), "zx": (2, 0), "yz": (1, 2)}


def place(move):
    return np.array([move.x, move.y, move.z])


def arc_points(start, move, count=200):
    """Points along an arc or helix, without its start."""
    first, second = PLANES[move.plane]
    end, centre = place(move), np.array([move.cx, move.cy, move.cz])
    a, b = (complex(p[first] - centre[first], p[second] - centre[second]) for p in (start, end))
    sign = 1 if move.kind == "ccw" else -1
    sweep = 2 * np.pi if abs(a - b) < 1e-5 else (sign * np.angle(b / a)) % (2 * np.pi)
    sweep += 2 * np.pi * (move.turns - 1)
    share = np.linspace(0, 1, count + 1)[1:]
    points = start + np.outer(share, end - start)
    turned = a * (1 + share * (abs(b) / abs(a) - 1)) * np.exp(1j * sign * sweep * share)
    points[:, first], points[:, second] = centre[first] + turned.real, centre[second] + turned.imag
    return points


def polyline(start, moves):
    points = [np.array([start], dtype=float)]
    for move in moves:
        is_arc = move.kind in ("cw", "ccw")
        points.append(arc_points(points[-1][-1], move) if is_arc else [place(move)])
    return np.concatenate(points)


def distances(points, path):
    """From each point to a polyline. Blocks of points are held against the segments near them."""
    starts, chords = path[:-1], np.diff(path, axis=0)
    low, high = np.minimum(starts, path[1:]) - 0.1, np.maximum(starts, path[1:]) + 0.1
    found = []
    for block in np.array_split(points, max(1, len(points) // 64)):
        near = ((low <= block.max(axis=0)) & (high >= block.min(axis=0))).all(axis=1)
        near = near if near.any() else ~near
        offsets, ways = block[:, None] - starts[near], chords[near]
        share = np.clip((offsets * ways).sum(axis=2) / ((ways**2).sum(axis=1) + 1e-300), 0, 1)
        found.append(np.linalg.norm(offsets - share[..., None] * ways, axis=2).min(axis=1))
    return np.concatenate(found)


def deviation(first, second):
    """The largest distance between two polylines, both ways."""
    return max(distances(first, second).max(), distances(second, first).max())


def fewest_chords(curve, tolerance):
    """How few chords with their ends on a dense polyline hold the tolerance."""
    def fits(first, last):
        return distances_to_chord(curve[first:last + 1]).max() <= tolerance

    count, first = 0, 0
    while first < len(curve) - 1:
        good, reach = first + 1, 2
        while first + reach < len(curve) and fits(first, first + reach):
            good, reach = first + reach, 2 * reach
        bad = min(first + reach, len(curve))
        while bad - good > 1:
            middle = (good + bad) // 2
            good, bad = (middle, bad) if fits(first, middle) else (good, middle)
        count, first = count + 1, good
    return count


def distances_to_chord(points):
    chord, offsets = points[-1] - points[0], points - points[0]
    share = np.clip(offsets @ chord / (chord @ chord + 1e-300), 0, 1)
    return np.linalg.norm(offsets - np.outer(share, chord), axis=1)


def rounded(moves, resolution, lathe=False):
    """End points as a control takes them; a lathe rounds the diameter."""
    for move in moves:
        for axis in "xyz":
            step = resolution / 2 if lathe and axis == "x" else resolution
            setattr(move, axis, round(getattr(move, axis) / step) * step)
    return moves


def edit_parameter(program, name, value):
    """Changes a parameter's number at the top of a program, as an operator would."""
    pattern = rf"(?mi)^([^=\n]*=\s*(?=-?[\d.]+\s*[;(]\s*{name}\b)|#<{name}> = )-?[\d.]+"
    edited, count = re.subn(pattern, rf"\g<1>{value:.6f}", program, count=1)
    assert count == 1, f"no line sets {name}"
    return edited
