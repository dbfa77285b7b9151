"""The programs that scripts/bench times. Each function yields about `blocks` lines."""

import math
from collections.abc import Callable, Iterable, Iterator

Point = tuple[float, float]

START = "G21 G17 G90 G94\nT1 M6\nS8000 M3\n"
ROW = 1000


def numbered(lines: Iterable[str]) -> Iterator[str]:
    for number, line in enumerate(lines, 1):
        yield line if line[0] in "(;" else f"N{number} {line}"


def surface(block: int) -> tuple[float, float, float]:
    """A wavy surface, cut back and forth in 0.2 mm steps."""
    row, column = divmod(block, ROW)
    x, y = 0.2 * (ROW - 1 - column if row % 2 else column), 0.2 * row
    return x, y, 5 * math.sin(x / 15) * math.cos(y / 20) - 6


def raster(blocks: int) -> Iterator[str]:
    yield START + "G0 X0 Y0 Z10\nG1 Z-6 F1200\n"
    yield from ("G1 X%.3f Y%.3f Z%.3f\n" % surface(block) for block in range(blocks))
    yield "G0 Z10\nM2\n"


def incremental(blocks: int) -> Iterator[str]:
    yield START + "G0 X0 Y0 Z10\nG1 Z-6 F1200\nG91\n"
    last = (0, 0, -6000)
    for block in range(1, blocks):
        x, y, z = (round(1000 * value) for value in surface(block))
        steps = (x - last[0], y - last[1], z - last[2])
        yield " ".join(f"{a}{s / 1000:.3f}" for a, s in zip("XYZ", steps) if s) + "\n"
        last = (x, y, z)
    yield "G90 G0 Z10\nM2\n"


def five_axis(blocks: int) -> Iterator[str]:
    def body() -> Iterator[str]:
        yield "G0 X0 Y0 Z10 A0 C0\n"
        yield "G93\n"
        for block in range(blocks):
            x, y, z = surface(block)
            yield (f"G1 X{x:.3f} Y{y:.3f} Z{z:.3f} A{20 * math.sin(x / 30):.3f} "
                   f"C{45 * math.cos(x / 40 + y / 25):.3f} F{5000 + 900 * math.sin(x):.1f}\n")

    yield START
    yield from numbered(body())
    yield "G94 G0 Z10\nM2\n"


# A move of a pocket: its G code, its end, its centre from its start, and its feed if that changes.
PocketMove = tuple[int, float, float, float, float, float, int]


def pocket_moves(blocks: int) -> Iterator[PocketMove | str]:
    """Pockets of eight rounded rectangles each, on a grid, and a comment before each level."""
    corners = [(1, 1), (-1, 1), (-1, -1), (1, -1)]
    for level in range(blocks // 76 + 1):
        pocket, depth = divmod(level, 5)
        cx, cy = 71.3 * (pocket % 12), 53.7 * (pocket // 12 % 12)
        width, height, z = 6.125 + pocket % 7, 3.25 + pocket % 5, -1.5 * (depth + 1)
        yield f"POCKET {pocket + 1} LEVEL {depth + 1}"
        yield 0, cx + width, cy - height, 5, 0, 0, 0
        yield 1, cx + width, cy - height, z, 0, 0, 300
        for ring in range(8):
            r = 1.375 + 1.625 * ring
            yield 1, cx + width + r, cy - height, z, 0, 0, 900
            for side, (sx, sy) in enumerate(corners):
                ox, oy = cx + sx * width, cy + sy * height
                dx, dy = (0, sy) if side % 2 else (sx, 0)
                yield 1, ox + r * dx, oy + r * dy, z, 0, 0, 1500
                yield 3, ox - r * dy, oy + r * dx, z, -r * dx, -r * dy, 800 + 50 * ring
        yield 0, cx + width + r, cy - height, 5, 0, 0, 0


def pocket_blocks(blocks: int, comment: str, by_radius: str = "") -> Iterator[str]:
    height = math.nan
    for move in pocket_moves(blocks):
        if isinstance(move, str):
            yield comment % move + "\n"
            continue
        code, x, y, z, i, j, feed = move
        line = f"G{code} X{x:.3f} Y{y:.3f}" + (f" Z{z:.3f}" if z != height else "")
        if code > 1:
            line += f" {by_radius}{math.hypot(i, j):.3f}" if by_radius else f" I{i:.3f} J{j:.3f}"
        line += f" F{feed}." if feed else ""
        yield line + (" " + comment % "PLUNGE" if code and z != height else "") + "\n"
        height = z


def pocket(blocks: int) -> Iterator[str]:
    yield START
    yield from numbered(pocket_blocks(blocks, "(%s)"))
    yield "M2\n"


def pocket_and_loop(blocks: int) -> Iterator[str]:
    yield START
    yield from numbered(pocket_blocks(blocks, "(%s)"))
    yield "#1=0\no1 while [#1 LT 5]\nG0 X[10*#1] Y0\n#1=[#1+1]\no1 endwhile\nM2\n"


def pocket_for_siemens(blocks: int) -> Iterator[str]:
    yield "%_N_POCKET_MPF\nG71 G17 G90 G94\nT1 D1\nM6\nS8000 M3\n"
    yield from numbered(pocket_blocks(blocks, "; %s", "CR="))
    yield "M30\n"


def pocket_in_apt(blocks: int) -> Iterator[str]:
    yield "PARTNO POCKET\nUNITS/MM\nLOADTL/1\nSPINDL/8000,RPM,CLW\n"
    last = (0.0, 0.0)
    for move in pocket_moves(blocks):
        if isinstance(move, str):
            yield f"$$ {move}\n"
            continue
        code, x, y, z, i, j, feed = move
        yield f"FEDRAT/MMPM,{feed:.1f}\n" if feed else "RAPID\n"
        if code > 1:
            yield (f"CIRCLE/{last[0] + i:.4f},{last[1] + j:.4f},{z:.4f},0.0,0.0,1.0,"
                   f"{math.hypot(i, j):.4f}\n")
        yield f"GOTO/{x:.4f},{y:.4f},{z:.4f}\n"
        last = (x, y)
    yield "FINI\n"


def turning(blocks: int) -> Iterator[str]:
    """Passes along a shaft with shoulders, at a constant surface speed."""
    for cut in range(blocks // 34 + 1):
        d, z = 20 + 0.01 * (cut % 2000), 0.0
        yield f"G0 X{d:.3f} Z2.\n"
        for step in range(10):
            z -= 4.125
            yield f"G1 Z{z:.3f} F{0.15 + 0.01 * step:.2f}\n"
            yield f"G2 X{d + 2:.3f} Z{z - 1:.3f} R1.\n"
            d, z = d + 3.5, z - 1.25
            yield f"G1 X{d:.3f} Z{z:.3f}\n"
        yield f"X{d + 1:.3f}\n"
        yield f"G0 X{d + 3:.3f}\n"
        yield "Z2.\n"


def lathe(blocks: int) -> Iterator[str]:
    yield "G21 G18 G7 G90 G95\nT1 M6\nG96 D3000 S180 M3\n"
    yield from numbered(turning(blocks))
    yield "M2\n"


def lathe_for_fanuc(blocks: int) -> Iterator[str]:
    yield "O1000\nG21 G18 G99\nT0101\nG50 S3000\nG96 S180 M3\n"
    yield from numbered(turning(blocks))
    yield "M30\n"


def macro_loop(turns: int) -> Iterator[str]:
    yield (f"{START}G0 X50 Y0 Z0\nF1200\n#1=0\no1 while [#1 LT {turns}]\n"
           "G1 X[50*COS[#1]] Y[30*SIN[#1]]\n#1=[#1+1]\no1 endwhile\nM2\n")


def many_calls(count: int) -> Iterator[str]:
    yield "O10\nS500 M3\nG0 Z1.\n"
    yield from (f"G0 X{i % 300}. Y{i // 300}.\nM98 P1\n" for i in range(count))
    yield "M30\nO1\nG91 G1 Z-1. F100.\nG0 Z1.\nG90\nM99\n"


def many_macros(count: int) -> Iterator[str]:
    yield "O7000\nS500 M3\nG0 X0. Y0. Z0.\n"
    yield from (f"G65 P{i} A{i}.\n" for i in range(1, count + 1))
    yield "M30\n"
    yield from (f"O{i}\nG1 X#1 Y{i}. F100.\nM99\n" for i in range(1, count + 1))


def turned_calls(count: int) -> Iterator[str]:
    yield "O10\nS500 M3\n"
    yield from (f"G52 X{i % 300}. Y{i // 300}.\nG68 X0 Y0 R{i % 360}.\nM98 P1\nG69\n"
                for i in range(count))
    yield "M30\nO1\nG0 X1. Y1. Z1.\nG1 Z-1. F100.\nG0 Z1.\nM99\n"


def closed_loops(point: Callable[[int, float], Point]) -> Iterator[str]:
    """100 loops of 1000 chords, each with a rapid to it, a plunge and a retract."""
    yield START
    for k in range(100):
        points = ["X%.3f Y%.3f" % point(k, 2 * math.pi * i / 1000) for i in range(1001)]
        yield f"G0 {points[0]}\nG1 Z-1 F600\n"
        yield from (f"G1 {words}\n" for words in points[1:])
        yield "G0 Z5\n"
    yield "M2\n"


def ellipse(k: int, angle: float) -> Point:
    return (20 + 0.4 * k) * math.cos(angle), (10 + 0.4 * k) * math.sin(angle)


def flower(k: int, angle: float) -> Point:
    radius = 20 + 0.4 * k + 4 * math.sin(5 * angle)
    return radius * math.cos(angle), radius * math.sin(angle)
