"""A lathe's stock on a fine grid, written apart from the compiler's own model.

Points are (z, height). A height is the radius outside, and its negative in a bore.
"""

import numpy as np

CELL = 0.02


def points_of(last, move, spacing):
    """A move of `partc run` as (z, radius) points, from the end of the move before."""
    if move.kind in ("cw", "ccw"):
        start = complex(last.z - move.cz, last.x - move.cx)
        sweep = np.angle(complex(move.z - move.cz, move.x - move.cx) / start) % (2 * np.pi)
        sweep -= 2 * np.pi * (move.kind == "cw")
        turned = start * np.exp(1j * np.linspace(0, sweep, int(abs(sweep * start) / spacing) + 3))
        return np.column_stack([turned.real + move.cz, turned.imag + move.cx])
    count = int(np.hypot(move.z - last.z, move.x - last.x) / spacing) + 3
    return np.linspace([last.z, last.x], [move.z, move.x], count)


def distances(points, polyline):
    """From each point to the polyline."""
    flat = points[:, 0, None] + 1j * points[:, 1, None]
    corners = polyline[:, 0] + 1j * polyline[:, 1]
    chords = np.diff(corners)
    share = ((flat - corners[:-1]) * chords.conj()).real / np.maximum(abs(chords) ** 2, 1e-18)
    return abs(flat - corners[:-1] - share.clip(0, 1) * chords).min(axis=1)


def curve(function, start, end, count=240):
    return np.column_stack(function(np.linspace(start, end, count)))


def arc(centre, radius, start, end):
    """Angles are degrees from +Z toward a larger radius."""
    return curve(lambda t: (centre[0] + radius * np.cos(t), centre[1] + radius * np.sin(t)),
                 np.radians(start), np.radians(end), 90)


def chain(*pieces):
    return np.vstack([np.atleast_2d(np.array(piece, float)) for piece in pieces])


class Stock:
    """One side of the material, and a tool with a round nose whose centre lies at `centre` from
    the programmed point."""

    def __init__(self, diameter, face=0, inner=False, nose=0, centre=None):
        self.sign = -1 if inner else 1
        self.z = np.arange(-80, 10, CELL) + 0.37 * CELL
        self.height = np.where(self.z < face, self.sign * diameter / 2, -np.inf)
        self.nose = nose
        self.centre = np.array((nose, nose) if centre is None else centre)

    def centres(self, last, move, spacing):
        return points_of(last, move, spacing) * [1, self.sign] + self.centre

    def swept(self, last, move, shrink=0.0):
        """The lowest height that the tool reaches in each cell."""
        points = self.centres(last, move, 0.05)
        if points[0, 0] > points[-1, 0]:
            points = points[::-1]
        radius = max(self.nose - shrink, 0)
        lowest = np.full_like(self.z, np.inf)
        for angle in np.linspace(-np.pi / 2, np.pi / 2, 25) if radius else [0]:
            z = points[:, 0] + radius * np.sin(angle)
            cells = slice(*np.searchsorted(self.z, [z[0], z[-1]]))
            below = np.interp(self.z[cells], z, points[:, 1]) - radius * np.cos(angle)
            lowest[cells] = np.minimum(lowest[cells], below)
        return lowest

    def rapid(self, last, move):
        """Material that lies within a cell of a wall does not count."""
        inside = np.minimum(np.minimum(np.roll(self.height, 1), np.roll(self.height, -1)),
                            self.height)
        points = self.centres(last, move, 0.05)
        under = np.interp(points[:, 0], self.z, np.maximum(inside, -1e3)) - points[:, 1] + self.nose
        assert under.max() < 0.03, f"a rapid goes through the stock: {last} to {move}"

    def cut(self, last, move):
        """Returns how deep the cut is, under the tool's lowest point."""
        points = self.centres(last, move, 0.05)
        inside = np.minimum(np.roll(self.height, 1), np.roll(self.height, -1))
        depth = np.interp(points[:, 0], self.z, np.maximum(inside, -1e3)) - points[:, 1] + self.nose
        self.height = np.minimum(self.height, self.swept(last, move))
        return depth.max()

    def thickness(self, contour):
        """Of what is left on the contour, in each fifth cell along it."""
        span = (self.z > contour[:, 0].min() + CELL) & (self.z < contour[:, 0].max() - CELL)
        surface = np.column_stack([self.z[span], self.sign * self.height[span]])[::5]
        return distances(surface, contour)
