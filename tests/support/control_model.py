"""A strict model of each control without an interpreter of its own, written apart from the product.

It knows only what manuals and printed programs show, and raises Alarm for anything else. So it
catches a wrong spelling that the product's reader shares with its writer. Threads, grooves and a
lathe's pecks are expanded by cycle_model. A mill's hole is one cut to its bottom. A roughing cycle
is held to its control's rules, and makes only its finishing cut.
"""

import math
import re
from types import SimpleNamespace

import cycle_model


class Alarm(Exception):
    """The control would not run the block."""


def need(holds, what):
    if not holds:
        raise Alarm(what)


def in_degrees(function):
    return lambda angle: function(math.radians(angle))


def to_degrees(function):
    return lambda *values: math.degrees(function(*values))


def nearest(value):
    return math.copysign(math.floor(abs(value) + 0.5), value)


COMPARISONS = {"LT": float.__lt__, "LE": float.__le__, "GT": float.__gt__, "GE": float.__ge__,
               "EQ": float.__eq__, "NE": float.__ne__}
SIGNS = dict(zip(["<", "<=", ">", ">=", "==", "<>"], COMPARISONS.values()))
ARITHMETIC = {"+": float.__add__, "-": float.__sub__, "*": float.__mul__, "/": float.__truediv__,
              "AND": lambda a, b: a and b, "OR": lambda a, b: a or b}
TRIGONOMETRY = {name: in_degrees(getattr(math, name.lower())) for name in ("SIN", "COS", "TAN")}
COMMON = {"SQRT": math.sqrt, "ABS": abs, "EXP": math.exp}

# Operators are listed loosest first.
HNC = SimpleNamespace(
    header=r"%\d{4}\n", comment=r";.*", brackets="[]", variables=range(900), point=False,
    levels=[COMPARISONS, "+ -".split(), "* /".split()],
    functions={**COMMON, "SIN": math.sin, "COS": math.cos, "TAN": math.tan, "INT": math.trunc,
               "ATAN": to_degrees(math.atan), "SIGN": lambda x: (x > 0) - (x < 0)},
    mill="0 1 2 3 4 17 18 19 21 28 40 41 42 43 49 54 55 56 57 58 59 64 73 74 80 81 83 84 85 "
         "90 91 94 95 98 99",
    lathe="0 1 2 3 4 21 28 32 36 40 46 54 55 56 57 58 59 71 76 82 90 94 95 96 97")
FANUC = SimpleNamespace(
    header=r"%\nO\d{4}.*\n", comment=r"\([^()]*\)", brackets="[]", point=True,
    variables=[*range(1, 34), *range(100, 150)],
    levels=[COMPARISONS, "+ - OR".split(), "* / AND".split()],
    functions={**COMMON, **TRIGONOMETRY, "ACOS": to_degrees(math.acos), "LN": math.log,
               "ATAN": lambda y, x: math.degrees(math.atan2(y, x)) % 360, "FIX": math.trunc,
               "FUP": lambda x: math.copysign(math.ceil(abs(x)), x), "ROUND": nearest},
    mill=HNC.mill + " 76 82 83 86 89",
    lathe="0 1 2 3 4 18 21 28 32 40 50 54 55 56 57 58 59 70 71 75 76 80 83 84 92 96 97 98 99")
SIEMENS_CODES = "0 1 2 3 4 17 18 19 33 40 41 42 53 54 55 56 57 64 71 90 91 94 95 96 97"
SIEMENS = SimpleNamespace(
    header=r"%_N_[A-Z_]{2}\w{0,22}_MPF\n", comment=r';.*|MSG\(("[^"]*")?\)',
    brackets="()", variables=range(100),
    point=False, levels=[SIGNS, ["OR"], ["AND"], "+ -".split(), "* /".split()],
    functions={**COMMON, **TRIGONOMETRY, "ASIN": to_degrees(math.asin), "LN": math.log,
               "ACOS": to_degrees(math.acos), "ATAN2": to_degrees(math.atan2), "ROUND": nearest,
               "TRUNC": math.trunc, "POT": lambda x: x * x},
    mill=SIEMENS_CODES + " 75", lathe=SIEMENS_CODES + " 75")
SIEMENS_AT = SimpleNamespace(
    header=r"%MPF ?\d{1,4}\n", comment=r"\([^()%]*\)", brackets="  ", point=False,
    variables=[*range(50, 100), *range(700, 1000)], levels=["+ - * /".split()], functions={},
    mill=SIEMENS_CODES, lathe=SIEMENS_CODES + " 92")
MODELS = {"hnc": HNC, "hnc21": HNC, "fanuc": FANUC, "siemens810": SIEMENS,
          "siemens810m": SIEMENS_AT}
AT_FUNCTIONS = {610: abs, 613: math.sqrt, 622: math.trunc, 630: TRIGONOMETRY["SIN"],
                631: TRIGONOMETRY["COS"]}
AT_BODY_RUNS = dict(zip(range(121, 127), ["EQ", "NE", "GT", "GE", "LT", "LE"]))


class Scanner:
    """The rest of one block, and the values of what stands in it."""

    def __init__(self, control, text):
        self.control, self.model, self.text, self.depth = control, control.model, text, 0

    def take(self, pattern):
        found = re.match(rf"\s*({pattern})", self.text)
        self.text = self.text[found.end():] if found else self.text
        return found and found[1]

    def expect(self, pattern):
        found = self.take(pattern)
        need(found, f"{pattern} is wanted before '{self.text}'")
        return found

    def variable(self):
        name = self.take(r"#\d+" if self.model.brackets == "[]" else r"R\d+")
        need(not name or int(name[1:]) in self.model.variables, f"{name} is not the user's")
        return name

    def number(self):
        text = self.expect(r"\d+\.?\d*")
        need(len(text.replace(".", "").lstrip("0")) <= 8, f"{text} has too many digits")
        return float(text)

    def bracketed(self):
        self.expect(re.escape(self.model.brackets[0]))
        self.depth += 1
        need(self.depth <= 5 or self.model is SIEMENS, "brackets are too deep")
        values = [self.expression()]
        while self.model is SIEMENS and self.take(","):
            values.append(self.expression())
        self.expect(re.escape(self.model.brackets[1]))
        self.depth -= 1
        return values

    def operand(self):
        if self.model is HNC and self.take("PI"):
            return math.pi
        if name := self.variable():
            need(name in self.control.values, f"{name} has no value")
            return self.control.values[name]
        if name := self.take(r"[A-Z]{2,}2?"):
            need(name in self.model.functions, f"there is no {name}")
            values = self.bracketed()
            if self.model is FANUC and name == "ATAN":
                self.expect("/")
                values += self.bracketed()
            return float(self.model.functions[name](*values))
        return self.number() if re.match(r"\s*\d", self.text) else self.bracketed()[0]

    def expression(self, level=0, leads=True):
        """Only the first operand of a sum may have a sign."""
        if level == len(self.model.levels):
            return -self.operand() if leads and self.take("-") else self.operand()
        signs = sorted(self.model.levels[level], key=len, reverse=True)
        value = self.expression(level + 1, leads)
        while sign := self.take("|".join(map(re.escape, signs))):
            right = self.expression(level + 1, sign not in ARITHMETIC)
            value = float({**ARITHMETIC, **COMPARISONS, **SIGNS}[sign](value, right))
        return value

    def word(self):
        letter = self.expect(r"DIAMON|CR(?==)|LIMS(?==)|SF(?==)|[XYZ]1(?==)|[A-Z]")
        if letter == "DIAMON":
            return letter, 0
        if self.model.brackets != "[]" and self.take("="):
            return letter, self.expression()
        sign = -1 if self.take("-") else 1
        if self.text.startswith("[") or self.model is FANUC and self.text.startswith("#"):
            return letter, sign * self.operand()
        need(not self.model.point or letter not in "XYZABCIJKRUW" or re.match(r"\d+\.", self.text),
             f"{letter} has no decimal point")
        return letter, sign * self.number()

    def at_operand(self):
        return float(self.expect(r"-?[\d.]+")) if self.take("K") else self.operand()


class Control:
    def __init__(self, program, dialect, lathe):
        self.model, self.lathe = MODELS[dialect], lathe
        need(re.match(self.model.header, program), "the header is wrong")
        need(max(map(len, program.splitlines())) <= 120, "a block is too long")
        self.blocks, self.labels, self.subprograms, self.callers = [], [], {}, []
        for line in program.splitlines():
            if head := re.match(r"[O%](\d+)|%SPF(\d+)|%_N_(\w+)_SPF", line):
                self.subprograms[head[head.lastindex]] = len(self.blocks)
            text = re.sub(self.model.comment, "", re.sub(r"^(%|O\d).*", "", line)).strip()
            label = re.match(r"N\d+|[A-Z]{2}\w{0,6}(?=:)", text)
            self.labels.append(label and label[0])
            self.blocks.append(text[label.end():].lstrip(": ") if label else text)
        self.values, self.moves, self.at = {}, [], dict.fromkeys("XYZABC", 0.0)
        self.next, self.motion, self.bottom, self.feed = 0, None, None, None
        self.ended, self.incremental, self.end_of_contour = False, False, None
        self.first_block, self.roughing, self.tool = {}, None, None
        self.blades = {int(tool): float(blade) for tool, blade in
                       re.findall(r"(?i)T(\d+) .*blade ([\d.]+)", program)}

    def jump(self, label, way):
        found = [i for i, each in enumerate(self.labels)
                 if each == label and way * (i - self.next + 0.5) >= 0]
        need(found, f"there is no {label} that way")
        self.next = found[0 if way > 0 else -1]

    def pass_partner(self, opener, closer, way=1):
        index, depth = self.next - 1, 1
        while depth:
            index += way
            depth += bool(re.match(opener, self.blocks[index]))
            depth -= bool(re.match(closer, self.blocks[index]))
        self.next = index + (way > 0)

    def flow_of_hnc(self, scanner):
        word = scanner.take("IF|ENDIF|WHILE|ENDW")
        if word in ("IF", "WHILE") and not scanner.expression():
            self.pass_partner(word, "ENDIF" if word == "IF" else "ENDW")
        elif word == "ENDW":
            self.pass_partner("ENDW", "WHILE", -1)
        return word

    def flow_of_fanuc(self, scanner):
        word = scanner.take("IF|WHILE|END|GOTO")
        holds = word not in ("IF", "WHILE") or scanner.bracketed()[0]
        if word == "WHILE":
            number = scanner.expect("DO[123]")[2]
            if not holds:
                self.pass_partner(f".*DO{number}", f"END{number}")
        elif word == "END":
            self.pass_partner("END" + (number := scanner.expect("[123]")), f".*DO{number}", -1)
        elif not holds:
            scanner.text = ""
        elif word == "GOTO" or word and scanner.take("GOTO"):
            self.next = self.labels.index("N" + scanner.expect(r"\d+"))
        elif word and scanner.expect("THEN") and scanner.take("#3000=1"):
            self.ended = True
        elif word:
            need(self.assignment(scanner), "THEN takes an assignment")
        return word

    def flow_of_siemens(self, scanner):
        word = scanner.take(r"IF|(?=GOTO)\w|CYCLE8[1-5]|CYCLE9[357]")
        if word and word.startswith("CYCLE9"):
            self.cycle_of_siemens(word, re.sub(",(?=,)", ",0", scanner.expect(".*")))
        elif word and word.startswith("CYCLE"):
            planes = re.sub(",(?=,)", ",0", scanner.expect(".*"))
            self.hole(Scanner(self, planes).bracketed()[3])
        elif word:
            holds = word != "IF" or scanner.expression()
            way = 1 if scanner.expect("G?OTO[FB]")[-1] == "F" else -1
            label = scanner.expect(r"\w+")
            if holds:
                self.jump(label, way)
        return word

    def cycle_of_siemens(self, name, text):
        need(self.lathe, "a mill has no such cycle")
        labels = re.match(r'\("(\w+):(\w+)",', text)
        values = Scanner(self, "(" + text[labels.end():] if labels else text).bracketed()
        need(len(values) == (11 if labels else 16), "an argument is missing")
        if name == "CYCLE95":
            need(values[0] > 0 and 1 <= values[7] <= 12, "the depth or the type is wrong")
            blocks = self.blocks[self.labels.index(labels[1]):self.labels.index(labels[2]) + 1]
            need(sum(bool(re.search("[XZ]", block)) for block in blocks) >= 3, "too few moves")
            need(not re.search(r"G4[012]|GOTO|^R\d+=", "\n".join(blocks), re.M), "no plain contour")
            need(self.blocks[self.next] == f"GOTOF {labels[2]}", "it runs on into the contour")
        elif name == "CYCLE93":
            need(self.blades.get(self.tool, math.inf) <= values[2], "the blade is too wide")
            self.cut_to("line", cycle_model.cycle93(self.blades[self.tool], *values))
        else:
            self.cut_to("thread", cycle_model.cycle97(*values))

    def flow_of_at_codes(self, scanner):
        if call := scanner.take(r"R2=.* L8[123]$"):
            values = {name: Scanner(self, text).expression()
                      for name, text in re.findall(r"(R\d+)=(\S+)", call)}
            wanted = {"1": "", "2": " R4", "3": " R4 R1 R5 R11"}[call[-1]]
            need(list(values) == f"R2 R3 R10{wanted}".split(), "a parameter is missing")
            self.hole(values["R3"])
            return call
        code = scanner.take(r"@\d+")
        number = code and int(code[1:])
        if number in AT_FUNCTIONS:
            name = scanner.variable()
            value = self.values[name] if number == 622 else scanner.at_operand()
            self.values[name] = float(AT_FUNCTIONS[number](value))
        elif code:
            need(number == 100 or number in AT_BODY_RUNS, f"there is no {code}")
            runs = number != 100 and COMPARISONS[AT_BODY_RUNS[number]](scanner.operand(),
                                                                       scanner.at_operand())
            target = int(scanner.expect(r"K-?\d{1,4}")[1:])
            if not runs:
                self.jump(f"N{abs(target)}", 1 if target > 0 else -1)
        return code

    def call(self, scanner):
        """On the HNC each level has its own #0 to #49."""
        own = [f"#{number}" for number in range(50)] if self.model is HNC else []
        if scanner.take("M99|M17|RET"):
            need(self.callers, "nothing has called")
            self.next, kept = self.callers.pop()
            self.values = {name: value for name, value in self.values.items() if name not in own}
            self.values.update(kept)
            return True
        word = scanner.take(r"M98 P\d+|L\d+$|SUB\w+")
        if word:
            name = re.sub("^(M98 P|L)", "", word)
            need(name in self.subprograms, "there is no such subprogram")
            self.callers.append((self.next, {name: self.values.pop(name) for name in own
                                             if name in self.values}))
            self.next = self.subprograms[name]
        return word

    def assignment(self, scanner):
        name = re.match(r"\s*[#R]\d+=", scanner.text) and scanner.variable()
        if name:
            scanner.expect("=")
            self.values[name] = scanner.expression()
        return name

    def add(self, kind, **more):
        x, y, z, a, b, c = self.at.values()
        self.moves.append(SimpleNamespace(kind=kind, x=x / 2 if self.lathe else x, y=y, z=z,
                                          a=a, b=b, c=c, **more))

    def hole(self, bottom):
        self.add("line")
        self.moves[-1].z = bottom

    def words(self, scanner):
        pairs = []
        while scanner.text.strip():
            pairs.append(scanner.word())
        codes = {int(value) for letter, value in pairs if letter == "G"}
        words = dict(pairs)
        known = set(map(int, (self.model.lathe if self.lathe else self.model.mill).split()))
        need(codes <= known, f"there is no G{codes - known}")
        self.ended = words.get("M") in (2, 30)
        self.tool = words.get("T", self.tool)
        if self.model is HNC and not self.lathe and codes & {73, 83}:
            need(-words["Q"] > words["K"] > 0, "Q must be negative, and longer than K")
        if self.lathe and 71 in codes and "P" in words:
            self.begin_roughing(words)
        if self.lathe and self.model in (FANUC, HNC) and codes & {75, 76, 82, 83, 84, 92}:
            self.cycle_of_lathe(max(codes & {75, 76, 82, 83, 84, 92}), words)
        elif self.lathe and self.model is FANUC and codes & {70, 71} and "P" in words:
            self.cycle_of_fanuc(70 in codes, f"N{words['P']:.0f}", f"N{words['Q']:.0f}")
        elif codes & {28, 53} or 75 in codes and self.model is SIEMENS:
            self.incremental = 91 in codes or self.incremental and 90 not in codes
            need(28 not in codes or self.incremental or not words.keys() & set("XYZ"),
                 "G28 goes by way of the work's zero")
            self.motion = 0 if 0 in codes else self.motion
        elif not (codes & {4, 46, 50, 92} or 71 in codes and "U" in words):
            self.move(codes, words)

    def cut_to(self, kind, ends):
        for x, z in ends:
            self.add(kind)
            self.moves[-1].x, self.moves[-1].z = x, z

    def cycle_of_lathe(self, code, words):
        """These all return to where they began."""
        start = self.at["X"] / 2, self.at["Z"]
        end = words.get("X", self.at["X"]) / 2, words.get("Z", self.at["Z"])
        self.motion = None
        need(self.model is HNC or all(words.get(letter, 0) % 1 == 0 for letter in "PQ"),
             "P and Q count whole increments")
        if code in (82, 92):
            self.cut_to("thread", [end])
        elif code in (83, 84):
            self.cut_to("line", [(start[0], z) for z in
                                 cycle_model.steps(start[1], end[1], words.get("Q", 0) / 1000)])
        elif not words.keys() & {"X", "Z"}:
            self.first_block[code] = words
        elif code == 75:
            need(75 in self.first_block and words["P"] > 0, "the back-off or the peck is missing")
            self.cut_to("line", cycle_model.stepped_groove(start, end, words["P"] / 1000,
                                                           words.get("Q", 0) / 1000))
        elif self.model is HNC:
            self.cut_to("thread", cycle_model.box_thread(start[0], *end,
                                                         *(words[letter] for letter in "KQVUC")))
        else:
            first = self.first_block[76]
            need(first["P"] >= 10000 and first["P"] % 100 in (0, 29, 30, 55, 60, 80), "P is wrong")
            need(first["R"] < words["P"] / 1000, "the allowance is not under the height")
            self.cut_to("thread", cycle_model.box_thread(
                start[0], *end, words["P"] / 1000, words["Q"] / 1000, first["Q"] / 1000, first["R"],
                first["P"] // 10000))

    def begin_roughing(self, words):
        first, last = (self.labels.index(f"N{words[letter]:.0f}") for letter in "PQ")
        need(re.match(r"G0[01] .*X", self.blocks[first]), "block P must be G00 or G01, with X")
        inside = "\n".join(self.blocks[first:last + 1])
        need("M98" not in inside, "a contour holds no call")
        need(self.model is HNC or not re.search("G4[012]", inside), "compensation in the contour")
        takes_hollows = "E" in words if self.model is HNC else re.search("[ZW]", self.blocks[first])
        self.roughing = SimpleNamespace(first=first, last=last, start_x=self.at["X"] / 2,
                                        takes_hollows=takes_hollows, points=[])

    def follow_contour(self):
        """The contour's shape is judged when the finishing cut has run through it."""
        cycle, index = self.roughing, self.next - 1
        if cycle and cycle.first <= index <= cycle.last:
            cycle.points.append((self.at["X"] / 2, self.at["Z"]))
        if cycle and index == cycle.last:
            need(not cycle_model.turns_back(cycle.points), "the contour turns back")
            need(cycle.takes_hollows or not cycle_model.has_hollow(cycle.points, cycle.start_x),
                 "this form takes no hollow")
            self.roughing = None

    def cycle_of_fanuc(self, finishes, first, last):
        if finishes:
            self.end_of_contour = self.labels.index(last) + 1, self.next, dict(self.at)
        self.next = self.labels.index(first) if finishes else self.labels.index(last) + 1

    def move(self, codes, words):
        for code in sorted(codes & {0, 1, 2, 3, 32, 33, 74, 76, *range(80, 90)}):
            self.motion = code if code != 80 else 0 if 0 in codes else None
        self.feed = words.get("F", self.feed)
        self.incremental = 91 in codes or self.incremental and 90 not in codes
        axes = {axis: words[axis] + self.incremental * self.at[axis]
                for axis in ("XZ" if self.lathe else self.at) if axis in words}
        if not axes:
            return
        need(self.motion is not None, "no motion is in force")
        need(self.motion in (0, 33) or self.feed, "there is no feed")
        if self.motion > 33:
            self.bottom = axes.pop("Z", self.bottom)
        self.at.update(axes)
        if self.motion > 33:
            self.hole(self.bottom)
        else:
            self.add({0: "rapid", 1: "line", 2: "cw", 3: "ccw"}.get(self.motion, "thread"))
            self.follow_contour()

    def run(self):
        flow = (self.flow_of_hnc if self.model is HNC else
                self.flow_of_fanuc if self.model is FANUC else
                self.flow_of_siemens if self.model is SIEMENS else self.flow_of_at_codes)
        while not self.ended:
            if self.end_of_contour and self.next == self.end_of_contour[0]:
                _, self.next, self.at = self.end_of_contour
                self.end_of_contour = None
            need(self.next < len(self.blocks), "the program has no end")
            block = self.blocks[self.next]
            scanner = Scanner(self, block)
            self.next += 1
            try:
                (flow(scanner) or self.call(scanner) or self.assignment(scanner)
                 or self.words(scanner))
                need(not scanner.text.strip(), "it goes on after its end")
            except (Alarm, ValueError, ZeroDivisionError) as fault:
                raise Alarm(f"{block}: {fault}") from fault
        return self.moves


def moves(program, dialect, lathe):
    """Each move's kind and end point, with X as a radius on a lathe. Raises Alarm."""
    return Control(program, dialect, lathe).run()


def first_stray_cut(modelled, ours):
    """The first of the model's cuts that `ours` does not make in its turn, or None."""
    rest = iter(ours)
    for cut in modelled:
        if cut.kind != "rapid" and not any(
                move.kind == cut.kind
                and all(abs(getattr(move, axis) - getattr(cut, axis)) < 0.0011 for axis in "xyzabc")
                for move in rest):
            return cut
    return None
