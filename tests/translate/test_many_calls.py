"""Translation works in step with the number of calls, which a limit on its effort shows."""

from harness import partc, run


def translated(text, dialect):
    result = partc("post", "-", "-d", dialect, "--limit", "statements=400000", text=text)
    assert "plain moves" not in result.err
    return result.out


def test_many_calls_of_one_subprogram():
    calls = "".join(f"G0 X{i % 300}. Y{i // 300}.\nM98 P1\n" for i in range(1000))
    text = f"O10\nS500 M3\nG0 Z1.\n{calls}M30\nO1\nG91 G1 Z-1. F100.\nG0 Z1.\nG90\nM99\n"
    assert translated(text, "linuxcnc").count(" call") == 1000


def test_macros_that_never_run_at_once_share_their_variables():
    numbers = range(1, 301)
    calls = "".join(f"G65 P{i} A{i}.\n" for i in numbers)
    macros = "".join(f"O{i}\nG1 X#1 Y{2 * i}. F100.\nM99\n" for i in numbers)
    written = translated(f"O7000\nS500 M3\nG0 X0. Y0. Z0.\n{calls}M30\n{macros}", "siemens810")
    assert [(move.x, move.y) for move in run(written)][-300:] == [(i, 2 * i) for i in numbers]
