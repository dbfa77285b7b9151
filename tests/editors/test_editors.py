"""The files of editors/, with the real editors where Debian has them."""

import json
import os
import re
import subprocess
import zipfile

import pytest

from harness import PARTC, ROOT, SAMPLES, partc

VSCODE, VIM = ROOT / "editors" / "vscode", ROOT / "editors" / "vim"
MANIFEST = json.loads((VSCODE / "package.json").read_text())
ENVIRONMENT = {**os.environ, "PATH": f"{PARTC.parent}:{os.environ['PATH']}", "LC_ALL": "C.UTF-8"}

# The quoted lines look like diagnostics, and must not be taken for any.
FAULTY = {
    "my 零件.part": 'part name = "长 a:1:1: error: b", nmber = 1\nzzzzzz # c: error: d\n',
    "a.nc": "G0 X0 Y0 Z5\nG1 X5 F100\nM2\n",
    "a.dialect": "",
}
FAULTS = [("my 零件.part", 1, 34, "error"), ("my 零件.part", 2, 1, "error"),
          ("a.nc", 2, 1, "warning"), ("a.dialect", 0, 0, "error")]

HIGHLIGHTED = {
    "partc": ("param a2 = 2um in 1..3 # é\nturn feed = a2,\n  rpm = sin(1) { line z = 0 }\n",
              {"param": "keyword", "2": "number", "um": "unit", "3": "number", "# é": "comment",
               "turn": "word", "line": "word", "rpm": "setting", "sin": "function"}),
    "gcode": ("N10G01X#101 (CUT)\nR1=SIN(R2) ; note\nWHILE[#1LT2]DO1\n",
              {"G01": "code", "#101": "variable", "(CUT)": "comment", "; note": "comment",
               "R1": "variable", "WHILE": "flow"}),
}


def call(*command, **options):
    result = subprocess.run(command, capture_output=True, text=True, timeout=600,
                            **{"env": ENVIRONMENT, "input": "", **options})
    assert result.returncode == 0, result.stdout + result.stderr
    return result.stdout


@pytest.fixture
def faulty(tmp_path):
    for name, text in FAULTY.items():
        (tmp_path / name).write_text(text)
    return tmp_path


@pytest.mark.parametrize("language", ["en", "zh_CN"])
def test_the_problem_matchers_find_each_diagnostic(faulty, language):
    errors = partc("check", *FAULTY, "missing.nc", cwd=faulty, status=2,
                   env={"LANGUAGE": language}).err
    found = []
    for line in errors.splitlines():
        for matcher in MANIFEST["contributes"]["problemMatchers"]:
            pattern = matcher["pattern"]
            if match := re.match(pattern["regexp"], line):
                place = [int(match[pattern[key]]) if key in pattern else 0
                         for key in ("line", "column")]
                found.append((match[pattern["file"]], *place, match[pattern["severity"]]))
    assert found == FAULTS


def test_each_snippet_builds_as_it_is_inserted():
    for snippet in json.loads((VSCODE / "languages" / "snippets.json").read_text()).values():
        text, defaults = "\n".join(snippet["body"]), {"0": ""}
        field = r"\$\{(\d+)[:|]([^,|}]*)[^}]*\}"
        defaults.update(re.findall(field, text))
        text = re.sub(r"\$(\d+)", lambda use: defaults[use[1]], re.sub(field, r"\2", text))
        operation = "" if "{" in text else "\ndrill feed = 50, bottom = -5 { hole x = 0, y = 0 }"
        assert "M2" in partc("build", "-", "-d", "linuxcnc", text=text + operation).out


def test_the_extension_has_the_version_of_the_program():
    assert partc("--version").out.split()[1] == MANIFEST["version"]


def vim_says(folder, name, commands, expression):
    call("vim", "-Es", "-u", "NONE", "-i", "NONE", "-N", "--cmd", f"set runtimepath^={VIM}",
         "--cmd", "filetype plugin on | syntax on", name, "-c", commands,
         "-c", f"call writefile([json_encode({expression})], 'said.json')", "-c", "qall!",
         cwd=folder)
    return json.loads((folder / "said.json").read_text())


@pytest.mark.heavy
def test_make_in_vim_lists_each_diagnostic(faulty):
    entries = vim_says(faulty, "my 零件.part", "silent make! a.nc a.dialect",
                       "map(getqflist(), '[bufname(v:val.bufnr), v:val.lnum, v:val.col, "
                       "v:val.type]')")
    in_bytes = {34: 36}  # 长 has three
    assert entries == [[name, line, in_bytes.get(column, column), severity[0]]
                       for name, line, column, severity in FAULTS]


@pytest.mark.heavy
@pytest.mark.parametrize("language, name", [("partc", "a.part"), ("gcode", "a.nc")])
def test_highlighting_in_vim(tmp_path, language, name):
    text, wanted = HIGHLIGHTED[language]
    (tmp_path / name).write_text(text)
    groups = vim_says(tmp_path, name, "", """map(range(1, line('$')), {_, row -> map(
        range(1, col([row, '$'])), {_, byte -> synIDattr(synID(row, byte, 1), 'name')})})
        """.replace("\n", ""))
    groups, data = sum(groups, []), text.encode()
    for token, kind in wanted.items():
        start = data.index(b"2um" if token == "2" else token.encode())
        assert set(groups[start:start + len(token)]) == {language + kind.capitalize()}, token
    assert not groups[data.index(b"a2," if language == "partc" else b"(R2") + 1]


@pytest.mark.heavy
def test_neovim_uses_the_server(tmp_path):
    part = (SAMPLES / "ellipse-nose.part").read_text()
    (tmp_path / "a.part").write_text(part.replace('", number', ' 椭圆😀", nmber'))
    (tmp_path / "a.nc").write_text("G0 X0 Y0\n\nG0 X[1 +]\nM2\n")
    call("nvim", "--headless", "--clean", "-n", "--cmd", f"set runtimepath^={VIM}",
         "-c", f"luafile {ROOT}/tests/editors/neovim.lua", "-c", "qall!", cwd=tmp_path,
         env={**ENVIRONMENT, "HOME": str(tmp_path)})
    seen = json.loads((tmp_path / "seen.json").read_text())
    assert (seen["fault"], seen["faults_left"], seen["program_fault_line"]) == (["nmber"], 0, 3)
    assert "largest distance" in seen["hover"] and "curve" in seen["completion"]
    assert seen["outline"] == ["part", "a", "b", "turn"]
    assert seen["definition"].startswith("param b")


@pytest.mark.heavy
def test_the_packed_extension(tmp_path):
    package = ROOT / call(ROOT / "scripts" / "package-vsix").strip()
    zipfile.ZipFile(package).extractall(tmp_path)
    extension, helpers = tmp_path / "extension", ROOT / "build" / "vsix" / "test"
    for name in re.findall(r'"(\./[^"]*)"', json.dumps(MANIFEST)):
        assert (extension / name).is_file()

    scopes = {"keyword": "keyword.control", "number": "constant.numeric", "comment": "comment",
              "unit": "keyword.other.unit", "word": "support.type", "code": "keyword.other.code",
              "setting": "variable.parameter", "function": "entity.name.function",
              "variable": "variable.other", "flow": "keyword.control"}
    for language, (text, wanted) in HIGHLIGHTED.items():
        tokens = dict(reversed(json.loads(call(
            "node", helpers / "scopes.mjs", extension / "syntaxes" / f"{language}.json",
            input=text))))
        assert [token for token, kind in wanted.items()
                if not tokens.get(token, "").startswith(scopes[kind])] == []

    part = tmp_path / "my part.part"
    settings = json.dumps({"dialect": "hnc", "from": "fanuc", "output": "out.nc"})
    part.write_text("<b>")
    seen = json.loads(call("node", helpers / "activate.mjs", extension, part, settings))
    assert "error:" in seen["page"] and "&lt;b>" in seen["page"]
    part.write_text((SAMPLES / "ellipse-nose.part").read_text())
    seen = json.loads(call("node", helpers / "activate.mjs", extension, part, settings))
    assert "<svg" in seen["page"] and "error" not in seen
    assert seen["commands"] == [entry["command"] for entry in MANIFEST["contributes"]["commands"]]
    call(*seen["server"], input='Content-Length: 30\r\n\r\n{"id":1,"method":"initialize"}'
                                'Content-Length: 28\r\n\r\n{"id":2,"method":"shutdown"}')
    for task in seen["tasks"]:
        call(*(word.replace("${file}", str(part)) for word in task["command"]), cwd=tmp_path)
    assert "ENDW" in (tmp_path / "out.nc").read_text()
