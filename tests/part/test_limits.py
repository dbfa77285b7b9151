"""Endless or enormous parts are refused within a memory cap, by the name of their limit."""

import resource

import pytest

from harness import SANITIZED, partc

HOLE = "drill feed = 50, bottom = -1 { hole x = %s, y = 0 }\n"
DOUBLING = "def f0(x) = sin(x) + x\n" + "".join(
    f"def f{i + 1}(x) = f{i}(x) * f{i}(x + 1)\n" for i in range(60))
CALLS = "def d0(x) { hole x = x, y = 0 }\n" + "".join(
    f"def d{i + 1}(x) {{\nd{i} x = x\nd{i} x = x + 1\n}}\n" for i in range(60))

# The second item lowers the limit, for the quick run.
ENDLESS = {
    "function": ("def f(x) = f(x) + 1\n" + HOLE % "f(1)", "calls=50"),
    "definition": ("def again(x) { again x = x }\nagain x = 1\n" + HOLE % 0, "calls=50"),
    "brackets": (HOLE % ("(" * 5000 + "1" + ")" * 5000), "nesting=50"),
    "blocks": ("if 1 {\n" * 5000 + "}\n" * 5000, "nesting=50"),
    "line": ("let a = " + "1 + " * 50000 + "1\n", "line=1000"),
    "terms": ("param a = 1\n" + DOUBLING + HOLE % "f60(a)", "expression=1000"),
    "constant terms": (DOUBLING + HOLE % "f60(1)", "statements=10000"),
    "inlining": (CALLS + "drill feed = 50, bottom = -1 { d60 x = 0 }", "program=1000"),
    "holes": ("drill feed = 50, bottom = -1 { for i in 0..1e12 { hole x = mod(i, 9), y = 0 } }",
              "program=1000"),
    "idle loop": ("for i in 0..1e15 { let k = i }\n" + HOLE % 0, "statements=10000"),
    "pecks": ("drill feed = 50, bottom = -9000, peck = 0.001 { hole x = 0, y = 0 }", "moves=1000"),
    "step-downs": ("mill feed = 50, cutter = 5, side = on, bottom = -9000, stepdown = 0.001 {\n"
                   "start x = 0, y = 0\nline x = 9\n}", "program=1000"),
    "turns": ("path feed = 50 { curve t in 0..1e9, x = 90*cos(t), y = 90*sin(t) }", "moves=1000"),
}
FORMS = pytest.mark.parametrize("flags", [(), ("--flat",)], ids=["macro", "flat"])


def cap():
    """A gigabyte, and CPU time enough for a slow machine. The sanitizers reserve far more."""
    if not SANITIZED:
        resource.setrlimit(resource.RLIMIT_AS, (10**9, 10**9))
        resource.setrlimit(resource.RLIMIT_CPU, (30, 30))


def refusal(part, *flags):
    return partc("build", "-", "-d", "fanuc", *flags, text=part, status=1, preexec_fn=cap).err


@FORMS
@pytest.mark.parametrize("name", ENDLESS)
def test_a_lowered_limit_is_named(name, flags):
    part, limit = ENDLESS[name]
    assert "--limit " in refusal(part, "--limit", limit, "--limit", "statements=100000",
                                 "--limit", "moves=10000", *flags)


@pytest.mark.heavy
@FORMS
@pytest.mark.parametrize("name", ENDLESS)
def test_the_standard_limit_comes_before_the_memory_ends(name, flags):
    assert "--limit " in refusal(ENDLESS[name][0], *flags)


@pytest.mark.parametrize("program, limit", [
    ("WHILE[1EQ1]DO1\nG0X1Y1\nEND1\nM30", "statements"),
    ("O1\nM98P1\nM30", "calls"),
    ("O1\nM98P2\nM30\nO2\nM98P2\nM99", "calls"),
    ("o1 sub\no1 call\no1 endsub\no1 call\nM2", "calls"),
])
def test_an_endless_program_names_its_limit(program, limit):
    assert f"--limit {limit}" in partc("run", "-", text=program, status=1, preexec_fn=cap).err


@pytest.mark.heavy
def test_checking_many_files_takes_the_memory_of_one(tmp_path):
    (tmp_path / "a.ngc").write_text("G0 X1 Y1\nM2\n")
    partc("check", "-q", *["a.ngc"] * 12000, cwd=tmp_path, preexec_fn=cap)


def test_a_limit_can_be_raised():
    part = HOLE % ("(" * 300 + "7" + ")" * 300)
    assert "--limit nesting" in refusal(part)
    assert "X7." in partc("build", "-", "-d", "fanuc", "--limit", "nesting=400", text=part).out


def test_a_tolerance_finer_than_the_resolution():
    part = "path feed = 9, tolerance = 0.0001 {\nstart x = 0\nline x = 1\n}"
    assert "resolution" in refusal(part)
