"""The cuts of the controls' cycles, from what their manuals say, written apart from the product.

Each function yields the ends of cuts as (radius, z), or heights for a hole.
"""

import itertools
import math


def steps(start, end, step):
    """From one step past `start` to `end`; the last step may be a short one."""
    way = math.copysign(step, end - start)
    count = math.ceil(abs(end - start) / step - 1e-9) if step else 1
    return [start + way * n for n in range(1, count)] + [end]


def box_thread(start_x, root, z, height, first, least, allowance, finishes):
    """Fanuc's and the HNC's G76: pass n reaches the first cut times the root of n."""
    outward, depth = math.copysign(1, start_x - root), 0
    for n in itertools.count(1):
        depth = min(max(first * math.sqrt(n), depth + least), height - allowance)
        yield root + outward * (height - depth), z
        if depth == height - allowance:
            break
    yield from [(root, z)] * int(finishes)


def stepped_groove(start, end, peck, step):
    """Fanuc's G75."""
    places = [start[1]] + (steps(start[1], end[1], step) if end[1] != start[1] else [])
    return [(x, z) for z in places for x in steps(start[0], end[0], peck)]


def cycle97(lead, size, start_z, end_z, first_d, last_d, run_in, run_out, depth, allowance,
            angle, start_angle, passes, idle, variant, starts):
    inward = -1 if variant in (1, 3) else 1
    power = 1 if variant <= 2 else 0.5
    depths = [(depth - allowance) * (n / passes) ** power for n in range(1, int(passes) + 1)]
    depths += [depth] * (int(idle) + (allowance > 0))
    z = end_z + math.copysign(run_out, end_z - start_z)
    return [(last_d / 2 + inward * each, z) for each in depths] * int(max(starts, 1))


def cycle93(blade, diameter, z, width, depth, *others):
    """Only the bottom's two corners, for the blade's corner on the chuck's side."""
    variant = others[-1]
    bottom = diameter / 2 + (depth if variant in (3, 7) else -depth)
    back = z - width if variant in (5, 7) else z
    corners = [(bottom, back), (bottom, back + width - blade)]
    return corners[::-1] if variant in (5, 7) else corners


def has_hollow(points, start_x):
    outward = math.copysign(1, start_x - points[0][0])
    return any(outward * (b[0] - a[0]) < -0.002 for a, b in zip(points, points[1:]))


def turns_back(points):
    return any(b[1] > a[1] + 0.002 for a, b in zip(points, points[1:]))
