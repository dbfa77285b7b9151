"""Rotary tables as rotation matrices, to carry written five-axis moves back onto the part."""

import numpy as np


def machine_file(folder, kind="ac", rtcp="no", pivot=-70, more=""):
    path = folder / "table.machine"
    path.write_text(f"rotary kind = table_{kind}, rtcp = {rtcp}, pivot_z = {pivot}\n{more}\n")
    return path


def _rotations(degrees, first, second):
    angle = np.radians(degrees)
    matrices = np.tile(np.eye(3), (len(angle), 1, 1))
    matrices[:, first, first] = matrices[:, second, second] = np.cos(angle)
    matrices[:, second, first] = np.sin(angle)
    matrices[:, first, second] = -np.sin(angle)
    return matrices


def joints(moves):
    return np.array([[move.x, move.y, move.z, move.a, move.b, move.c] for move in moves])


def subdivide(rows, pieces):
    """The rows, with evenly spaced ones between them."""
    places = np.arange((len(rows) - 1) * pieces + 1) / pieces
    return np.column_stack([np.interp(places, np.arange(len(rows)), column) for column in rows.T])


def on_part(rows, rtcp=False, pivot=-70):
    """Tips and tool axes for rows of X Y Z A B C."""
    a, b, c = rows[:, 3:].T
    turn = _rotations(c, 0, 1) @ _rotations(a, 1, 2) @ _rotations(b, 2, 0)
    centre = np.array([0, 0, pivot])
    tips = rows[:, :3] if rtcp else centre + np.einsum("nij,nj->ni", turn, rows[:, :3] - centre)
    return tips, turn[:, :, 2]
