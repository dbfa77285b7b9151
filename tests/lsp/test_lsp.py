"""The language server, through its protocol."""

import os
import random
import re

import pytest

from harness import CORPUS, ROOT, SAMPLES, needs_corpus, partc
from lsp_client import Client, covered, position

DRILL = "drill feed = 50, bottom = -5, rpm = 900 {\n  hole x = 0, y = 0\n}\n"
MACRO = """O0001
#101=25. (SEMI-AXIS)
T1 M6 (ROUGHING)
M3 S800
G0 X0. Y0. Z5.
IF [#101 GT 30] GOTO 70
M98 P2000
N70 G1 X#101 F100.
M30
O2000
G1 Y[SIN[#101]] F50.
M99
"""


@pytest.fixture
def client(tmp_path):
    with Client(tmp_path) as connection:
        yield connection


@pytest.mark.parametrize("name, text, fault, words", [
    ("a.part", DRILL.replace("bottom", "botom"), "botom", "did you mean 'bottom'"),
    ("a.machine", "axis name = x, rapd = 4000\n", "rapd", "did you mean 'rapid'"),
    ("a.dialect", "dialect inherits = fanuc\nnumbrs decimals = 4\n", "numbrs", "'numbers'"),
    ("a.nc", "G0 X0 Y0\nG1 X[1 +] F100\nM2\n", "]", ""),
    # Two units for the emoji, a full-width comma, and an invisible space that the compiler drops.
    ("a.part", 'part name = "😀长"，\u200b nmber = 1\n' + DRILL, "nmber", "'number'"),
    ("a.part", ("# one\n\n" + DRILL.replace("y = 0", "y = zz")).replace("\n", "\r\n"), "zz", "zz"),
    ("a.part", "\0\0\0let a = zz\n" + DRILL, "zz", "zz"),
    ("a.part", 'part name = "\ud83d", nmber = 1\n' + DRILL, "nmber", "'number'"),
])
def test_a_fault_is_marked_where_it_stands(client, name, text, fault, words):
    client.open(name, text)
    first = next(item for item in client.diagnostics(name) if item["severity"] == 1)
    assert covered(text, first["range"]) == fault and words in first["message"]


def test_diagnostics_follow_the_typing(client):
    text = 'part name = "😀", rpm = 100\n' + DRILL
    client.open("a.part", text)
    assert client.diagnostics("a.part") == []
    start, end = (position(text, text.index("100") + step) for step in (0, 3))
    client.change("a.part", {"range": {"start": start, "end": end}, "text": "n"})
    assert [item["range"]["start"] for item in client.diagnostics("a.part")] == [start]
    top = position(text, 0)
    client.change("a.part", {"range": {"start": top, "end": top}, "text": "= 900\r\n"},
                  {"range": {"start": top, "end": top}, "text": "let n "})
    assert client.diagnostics("a.part") == []
    client.change("a.part", {"text": "drill {"})
    assert client.diagnostics("a.part")
    client.notify("textDocument/didClose", textDocument={"uri": client.uri("a.part")})
    assert client.diagnostics("a.part") == []


def test_diagnostics_are_those_of_check(tmp_path):
    machine, part = tmp_path / "small.machine", tmp_path / "a.part"
    machine.write_text("machine dialect = fanuc\naxis name = x, min = -10, max = 10, origin = 0\n")
    part.write_text(DRILL.replace("x = 0", "x = 500"))
    expected = re.findall(r"(?m)^\S+ (?:error|warning|note): (.*)",
                          partc("check", part, "-m", machine, status=1).err)
    with Client(tmp_path, "-m", machine, "--stdio") as client:
        client.open("a.part", part.read_text())
        assert [item["message"] for item in client.diagnostics("a.part")] == expected
        machine.write_text("machine dialect = fanuc\n")
        client.notify("textDocument/didSave", textDocument={"uri": machine.as_uri()})
        assert client.diagnostics("a.part") == []


def test_an_included_file_is_read_as_the_editor_has_it(client, tmp_path):
    (tmp_path / "车间 lib.part").write_text("let depth = 1/0\n")
    text = 'include "../车间 lib.part"\n' + DRILL.replace("-5", "-de‸pth")
    (tmp_path / "jobs").mkdir()
    client.open("jobs/a.part", text.replace("‸", ""))
    [fault] = client.diagnostics("jobs/a.part")
    assert "lib.part:1: division by zero" in fault["message"]
    assert fault["relatedInformation"][0]["location"]["uri"] == client.uri("车间 lib.part")
    client.open("车间 lib.part", "\nlet depth = 5\n")
    assert client.diagnostics("车间 lib.part") == []
    place = client.ask_at("definition", "jobs/a.part", text)
    assert (place["uri"], place["range"]["start"]["line"]) == (client.uri("车间 lib.part"), 1)
    assert client.diagnostics("jobs/a.part") == []
    place = client.ask_at("definition", "jobs/a.part", 'include "../车间 l‸ib.part"')
    assert place["uri"] == client.uri("车间 lib.part")


def test_a_pipe_or_a_circle_of_includes_cannot_hang_it(client, tmp_path):
    os.mkfifo(tmp_path / "pipe")
    for target in ("pipe", "/dev/stdin", "a.part"):
        text = f'include "{target}"\nlet b = ‸1\n' + DRILL
        assert client.ask_at("completion", "a.part", text)
        assert client.diagnostics("a.part")


def test_a_document_that_was_never_saved(client):
    client.open("untitled:1", DRILL.replace("hole", "hol"), language="partc")
    assert "did you mean 'hole'" in client.diagnostics("untitled:1")[0]["message"]


@pytest.mark.parametrize("name, text, offered, withheld", [
    ("a.part", "‸", "part turn mill drill param def", "hole line feed"),
    ("a.part", "drill feed = 50, ‸", "bottom peck rpm", "feed turn stepdown"),
    ("a.part", "‸", "tool tools require stop", "hole"),
    ("a.part", "tool number = 1, kind = ‸", "end_mill threading", "sin"),
    ("a.part", "stop ‸", "message optional", "rpm"),
    ("a.machine", "tools ‸", "file units", "rpm"),
    ("a.part", "drill feed = max(1, 2),\n  bo‸ {\n}", "bottom", "feed drill"),
    ("a.part", "drill {\n  for i in 0..3 {\n    ‸", "hole for if", "drill line"),
    ("a.part", "turn {\n  cu‸\n}", "curve line rough", "hole turn"),
    ("a.part", "turn {\n  line z = (\n}\n‸", "turn", "line"),
    ("a.part", "mill coolant = ‸", "on off", "sin"),
    ("a.part", "param a = 1\nlet b = 2, c = ‸\nlet d = 3", "a b sin pi", "c d turn"),
    ("a.part", "param 长轴 = 1\nturn { curve t in 0..9, z = 长‸ }", "长轴 t", "z"),
    ("a.part", "for i in 0..3 { let k = 1 }\nlet m = max(1, ‸", "max", "i k"),
    ("a.part", "def f(u) = ‸", "u sqrt", "turn"),
    ("a.part", "def pair(u, v) { ‸", "hole line drill", "u"),
    ("a.part", "def pair(u, v) { }\ndrill { pair u = 1, ‸", "v", "u x"),
    ("a.part", "param a = 1 in 0..2, ‸", "step", "feed"),
    ("a.part", "part tolerance = 2u‸", "um mm inch", "sin"),
    ("a.part", "drill # ‸", "", "feed drill"),
    ("a.part", 'part name = "‸', "", "number sin"),
    ("a.machine", "‸", "machine axis square let", "turn param"),
    ("a.machine", "machine dialect = ‸", "hnc fanuc", "sin"),
    ("a.dialect", "codes ‸", "rapid peck on assumed", "decimals"),
    ("a.nc", MACRO.replace("X#101", "X#‸"), "#101 G01 M30 SIN", "DIAMON"),
    ("a.mpf", "R1=5\nDIAMON\n‸", "R1 CYCLE81", "G65"),
    ("a.nc", "G0 X1 (G‸ )", "", "G1 G01"),
])
def test_completion(client, name, text, offered, withheld):
    labels = {item["label"] for item in client.ask_at("completion", name, text)}
    assert set(offered.split()) <= labels and not set(withheld.split()) & labels


def test_completion_replaces_what_was_typed(client):
    text = MACRO.replace("X#101", "X#10‸")
    item = next(item for item in client.ask_at("completion", "a.nc", text)
                if item["label"] == "#101")
    assert covered(text.replace("‸", ""), item["textEdit"]["range"]) == "#10"


def test_every_operation_that_the_compiler_names_is_offered_with_help(client):
    known = re.search(r"the words here are: (.*)", partc(
        "build", "-", "-d", "fanuc", text="zzzzzzzz", status=1).err)[1].split(", ")
    for word in known:
        assert client.ask_at("hover", "a.part", f"‸{word}")
        settings = client.ask_at("completion", "a.part", f"{word} ‸")
        assert settings and all(item["documentation"] for item in settings)


@pytest.mark.parametrize("name, text, word, told", [
    ("a.part", "turn fe‸ed_rev = 0.1", "feed_rev", "mm per turn"),
    ("a.part", "TURN FEED‸ = 1", "FEED", "mm/min"),
    ("a.part", "let a = ata‸n2(1, 2)", "atan2", "atan2(y, x)"),
    ("a.part", "param a = 25 # semi-axis\nlet b = 2*‸a", "a", "param a = 25 # semi-axis"),
    ("a.part", "let sin = 1\nlet b = ‸sin", "sin", "let sin = 1"),
    ("a.part", "let b = 2‸inch", "inch", "25.4"),
    ("a.part", "pa‸ram a = 1", "param", "operator may edit"),
    ("a.machine", "axis name = c, ‸gain = 30", "gain", "gain = "),
    ("a.nc", MACRO.replace("G1 X#", "G‸1X#"), "G1", "straight cut"),
    ("a.nc", MACRO.replace("X#101", "X#1‸01"), "#101", "SEMI-AXIS"),
    ("a.nc", "O1\nT0101\nG9‸0 X20. Z-5. F0.2", "G90", "one turning pass"),
    ("a.nc", "O1\nG9‸0 X20. Y-5.", "G90", "absolute positions"),
])
def test_hover(client, name, text, word, told):
    hover = client.ask_at("hover", name, text)
    assert told in hover["contents"]["value"]
    assert covered(text.replace("‸", ""), hover["range"]) == word


@pytest.mark.parametrize("name, text, line", [
    ("a.part", "let a = 1\nlet a = 2\nlet a = ‸a + 1", 1),
    ("a.part", "let u = 1\ndef f(u) = 2*‸u", 1),
    ("a.part", "def pair(u) { }\ndrill botom = {\n pa‸ir u = 1 }", 0),
    ("a.part", "let a = ‸sin(1)", None),
    ("a.nc", MACRO.replace("SIN[#", "SIN[‸#"), 1),
    ("a.nc", MACRO.replace("GOTO 70", "GOTO 7‸0"), 7),
    ("a.nc", MACRO.replace("P2000", "P2‸000"), 9),
    ("a.nc", MACRO.replace("P2000", "P2‸000").replace("S800", "S["), 9),
    ("a.ngc", "o<cut> sub\n#<d> = 1\no<cut> endsub\n#<d> = 2\nG0 X#<‸D>\no<cut> call\nM2", 3),
    ("a.ngc", "\no<cut> sub\nG0 X1\no<cut> endsub\no<c‸ut> call\nM2", 1),
    ("a.mpf", "R1=0\nAGAIN: R1=R1+1\nIF R1<3 GOTOB AG‸AIN\nM30", 1),
])
def test_definition(client, name, text, line):
    place = client.ask_at("definition", name, text)
    assert (place and place["range"]["start"]["line"]) == line


def shape(symbols):
    return [(symbol["name"], symbol["range"]["start"]["line"], symbol["range"]["end"]["line"],
             *shape(symbol.get("children", []))) for symbol in symbols]


def test_outline(client):
    client.open("a.part", "param a = 1\nlet b = 2, c =\ndef f(u) = u\n"
                          "drill {\n  for i in 0..3 {\n    hole x = i\n  }\n}\n")
    assert shape(client.ask("documentSymbol", "a.part")) == [
        ("a", 0, 0), ("b", 1, 1), ("c", 1, 1), ("f", 2, 2), ("drill", 3, 7, ("for", 4, 6))]
    client.open("a.nc", MACRO)
    assert shape(client.ask("documentSymbol", "a.nc")) == [
        ("T1 M6 (ROUGHING)", 2, 2), ("N70 G1 X#101 F100.", 7, 7), ("O2000", 9, 11)]


def test_the_outline_of_a_long_program(client):
    client.open("a.nc", "T1 M6\n" + "G0 X10.001 Y20.002\n" * 60000 + "T2 M6\nM2\n")
    assert shape(client.ask("documentSymbol", "a.nc")) == [("T1 M6", 0, 0), ("T2 M6", 60001, 60001)]


def test_questions_are_answered_while_a_loop_does_not_end(tmp_path):
    with Client(tmp_path, "--limit", "statements=3000000") as client:
        assert client.ask_at("hover", "a.nc", "#1=0\nWHILE [#1 LT 1] DO1\n#1=#1-1\nEND1\nM‸30")
        assert "more than 3000000" in client.diagnostics("a.nc")[0]["message"]


def test_wrong_messages_get_errors(tmp_path):
    client = Client(tmp_path)
    assert client.request("textDocument/hover")["error"]["code"] == -32002
    with client:
        client.send(b"{not json")
        assert client.receive()["error"]["code"] == -32700
        assert client.request("textDocument/rename")["error"]["code"] == -32601
        assert client.request("textDocument/hover", textDocument=7)["result"] is None
        client.change("never-opened.part", {"text": "x"})
        client.open("a.part", "turn")
        client.change("a.part", 7, {"range": {"start": {"line": 1e99}, "end": -1}, "text": "x"})
        assert client.ask("completion", "a.part", position={"line": -1, "character": 1e99})
    status, complaint = Client(tmp_path).finish()
    assert status == 1 and "for an editor" in complaint


def within(inner, outer):
    def place(extent, end):
        return extent[end]["line"], extent[end]["character"]

    return (place(outer, "start") <= place(inner, "start") <= place(inner, "end")
            <= place(outer, "end"))


def assert_nested(symbols, outer):
    """VS Code throws the whole outline away if one symbol breaks these rules."""
    for symbol in symbols:
        assert symbol["name"].strip()
        assert within(symbol["selectionRange"], symbol["range"]) and within(symbol["range"], outer)
        assert_nested(symbol.get("children", []), symbol["range"])


def assert_sound_answers(client, name, text, cursor):
    everything = {"start": position(text, 0), "end": position(text, len(text))}
    client.open(name, text)
    for method in ("completion", "hover", "definition"):
        client.ask(method, name, position=position(text, cursor))
    assert_nested(client.ask("documentSymbol", name), everything)
    assert all(within(item["range"], everything) for item in client.diagnostics(name))


@pytest.mark.parametrize("rounds", [8, pytest.param(400, marks=pytest.mark.heavy)])
@pytest.mark.parametrize("name", ["ellipse-nose.part", "hole-plate.part", "jig-borer.machine",
                                  "hnc.dialect", "macro.nc"])
def test_half_typed_text(tmp_path, name, rounds):
    folder = ROOT / "dialects" if name.endswith(".dialect") else SAMPLES
    whole = MACRO if name == "macro.nc" else (folder / name).read_text()
    chance = random.Random(name)
    with Client(tmp_path, "--limit", "statements=100000") as client:
        for _ in range(rounds):
            cut = chance.randrange(len(whole))
            typed = "".join(chance.choices('{}()[]",=#<\n\t 9.xG😀（\u200b', k=chance.randrange(3)))
            text = whole[:cut] + typed + whole[cut + chance.choice([0, 1, 9, len(whole)]):]
            assert_sound_answers(client, name, text, cut + len(typed))


@pytest.mark.heavy
@needs_corpus
def test_real_programs(tmp_path):
    chance = random.Random(1)
    with Client(tmp_path, "--limit", "statements=100000") as client:
        for path in sorted(path for path in CORPUS.rglob("*") if path.is_file()):
            text = path.read_text(errors="replace")[:50000]
            assert_sound_answers(client, path.name, text, chance.randint(0, len(text)))
            client.notify("textDocument/didClose", textDocument={"uri": client.uri(path.name)})
