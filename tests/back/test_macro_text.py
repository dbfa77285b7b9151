"""Expressions and flow of parts, as they are fitted to each control."""

import math
import random
import re

import pytest

from harness import CONTROLS, build, run


def sin(degrees):
    return math.sin(math.radians(degrees))


# Each has a value for all operands, and no jump that rounding could tip.
FORMS = ["({0} + {1})", "({0} - {1})", "({0}*{1}/9)", "(-{0})", "({0}/(2 + abs({1})))",
         "min({0}, {1})", "max({0}, {1})", "sqrt(1 + {0}*{0})", "(5*sin(20*{0}))", "(atan({0})/9)",
         "ln(1 + abs({0}))", "(atan2({0}, 1 + abs({1}))/9)", "exp(sin(9*{0}))",
         "(asin(sin(9*{0})/2)/9)", "floor(i/2 - 1)", "mod(i - 3, 2)", "(i > 1)",
         "(i < 1 or i == 2)"]
PYTHON = {"sin": sin, "sqrt": math.sqrt, "ln": math.log, "exp": math.exp, "floor": math.floor,
          "mod": lambda a, b: a % b, "atan": lambda x: math.degrees(math.atan(x)),
          "asin": lambda x: math.degrees(math.asin(x)),
          "atan2": lambda y, x: math.degrees(math.atan2(y, x))}


def random_formulas(seed, count):
    """Later ones are made of earlier ones, so that there is much to share."""
    chance = random.Random(seed)
    formulas = ["a", "b", "i", "k", "a", "b", "1.5"]
    while len(formulas) < 30:
        formula = chance.choice(FORMS).format(*chance.choices(formulas, k=2))
        formulas += [formula] * (len(formula) < 300)
    return chance.sample(formulas[15:], count)


def check_formulas(seed):
    dialect = CONTROLS[seed % len(CONTROLS)]
    first, second, third, fourth = random_formulas(seed, 4)
    program = build(f"""param a = 2.3
param b = -1.7
drill rpm = 500, feed = 50, bottom = -1 {{
  for i in 0..3 {{
    for k in 0..1 {{
      if k == 1 and i != 2 {{ hole x = {first}, y = 100*i + {second} }}
      hole x = 100*k + 200 + {third}, y = 100*i + {fourth} + {first}
    }}
  }}
}}""", dialect)
    expected = []
    for i in range(4):
        for k in range(2):
            p, q, r, s = (eval(formula, PYTHON, {"a": 3.1, "b": -1.7, "i": i, "k": k})
                          for formula in (first, second, third, fourth))
            expected += [(p, 100 * i + q)] * (k == 1 and i != 2) + [(100 * k + 200 + r, 100 * i +
                                                                     s + p)]
    edited = re.sub(r"(= ?)2\.3\b", r"\g<1>3.1", program, count=1)
    holes = [(move.x, move.y) for move in run(edited, "-f", dialect) if move.kind == "line"]
    assert len(holes) == len(expected) and max(map(math.dist, holes, expected)) < 0.001, program


@pytest.mark.parametrize("seed", range(24))
def test_random_formulas_keep_their_values(seed):
    check_formulas(seed)


@pytest.mark.heavy
def test_many_random_formulas():
    for seed in range(24, 400):
        check_formulas(seed)


ROW = """param a = 20
param w = 30
let unused = exp(a)
drill rpm = 500, feed = 50, bottom = -1 {
  for i in 0..5 { hole x = i*sin(w)*a, y = cos(10*i) + cos(10*i)*a }
}"""


def test_work_is_done_once_and_outside_the_loop():
    before, loop = build(ROW, "fanuc").split("WHILE")
    assert before.count("SIN") == 1 and "SIN" not in loop
    assert loop.count("COS") == 1 and "EXP" not in before + loop


def test_a_division_stays_behind_its_test():
    part = """param a = 0 in 0..2, step = 1
drill rpm = 500, feed = 50, bottom = -1 {
  for i in 0..2 { if a > 0 { hole x = i + sin(90/a), y = 1 } else { hole x = i, y = 0 } }
}"""
    holes = [(move.x, move.y)
             for move in run(build(part, "fanuc"), "-f", "fanuc") if move.kind == "line"]
    assert holes == [(0, 0), (1, 0), (2, 0)]


def test_each_line_of_at_codes_has_one_operation():
    for value in re.findall(r"=(\S+)", build(ROW, "siemens810m")):
        assert re.fullmatch(r"-?R?[\d.]+([-+*/]R?[\d.]+)?", value)


@pytest.mark.parametrize("name", ["msg", "abort", "py", "log"])
def test_a_name_is_no_command_to_linuxcnc(name):
    program = build(f"param {name} = 2 in 1..3\npath feed = 50 {{ line x = {name}, y = 1 }}",
                    "linuxcnc")
    assert f"= 2 (- {name}," in program
