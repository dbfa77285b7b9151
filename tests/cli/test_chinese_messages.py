"""The messages in Chinese."""

import ast
import re
import subprocess

import pytest

from harness import ROOT, SAMPLES, partc

CATALOGUES = sorted(ROOT.glob("po/*.po"))
CONVERSION = r"%(?:\d+\$)?[-+ #0]*[\d*]*(?:\.[\d*]+)?[hlzjt]*[a-zA-Z%]"
STRING = r'"(?:[^"\\\n]|\\.)*"'
CALL = rf'\b(?:diagnose_\w+|_)\(((?:{STRING}|\{{[^";{{}}]*\}}|[^";{{}}])*)'


def entries(text):
    """Each English text with its translation, which is "" if fuzzy, and whether it is a format."""
    found = {}
    for entry in text.split("\n\n"):
        parts = re.search(r"(?ms)^msgid (.*)^msgstr (.*)", entry)
        english, translated = (ast.literal_eval(f"({part})") for part in parts.groups())
        flags = "".join(re.findall(r"(?m)^#,.*", entry))
        found[english] = ("" if "fuzzy" in flags else translated, " c-format" in flags)
    del found[""]
    return found


@pytest.fixture(scope="module")
def messages():
    return entries(subprocess.run([ROOT / "scripts" / "update-translations", "--template"],
                                  capture_output=True, text=True, check=True).stdout)


@pytest.mark.parametrize("path", CATALOGUES, ids=lambda path: path.stem)
def test_every_message_is_translated(messages, path):
    known = entries(path.read_text())
    missing = [english for english in messages if not known.get(english, [""])[0]]
    assert not missing, f"{len(missing)} to translate; see docs/install.md: {missing[:5]}"


@pytest.mark.parametrize("path", CATALOGUES, ids=lambda path: path.stem)
def test_translations_keep_their_conversions_in_order(messages, path):
    """The printf of MinGW cannot reorder its arguments."""
    subprocess.run(["msgfmt", "--check-format", "-o", "/dev/null", path], check=True)
    for english, (translated, _) in entries(path.read_text()).items():
        if translated and messages.get(english, ["", False])[1]:
            assert re.findall(CONVERSION, translated) == re.findall(CONVERSION, english), english


def test_no_diagnostic_escapes_the_catalogue(messages):
    """Unless marked with N_(), xgettext misses the second of `c ? "one" : "two"`, and a text after
    a compound literal, whose commas it counts as those between arguments."""
    unmarked = []
    for path in [*ROOT.glob("src/**/*.c"), *ROOT.glob("grammar/*.y")]:
        for call in re.findall(CALL, path.read_text()):
            for strings in re.findall(rf"(?:{STRING}\s*)+", call):
                text = ast.literal_eval(f"({strings})")
                if len(re.findall(r"\b[a-z]{2,} ", text)) >= 4 and text not in messages:
                    unmarked.append(f"{path.name}: {text}")
    assert not unmarked, "\n".join(unmarked)


@pytest.mark.parametrize("variables, is_chinese", [
    ({"LANG": "zh_CN.UTF-8"}, True), ({"LC_MESSAGES": "zh_CN", "LANG": "de_DE"}, True),
    ({"LANGUAGE": "fr:zh", "LANG": "en_US.UTF-8"}, True), ({"LANGUAGE": "en:zh_CN"}, False),
    ({"LANG": "zh_TW.UTF-8"}, False), ({"LANGUAGE": "zh_CN", "LC_ALL": "C"}, False), ({}, False),
])
def test_the_language_follows_the_environment(variables, is_chinese):
    unset = dict.fromkeys(["LANGUAGE", "LC_ALL", "LC_MESSAGES", "LANG"], "")
    errors = partc("biuld", status=2, env={**unset, **variables}).err
    assert errors.startswith("partc: error: ") and "'build'" in errors
    assert errors.isascii() != is_chinese


@pytest.mark.parametrize("sample", ["ellipse-nose", "hole-plate", "helical-spline"])
def test_programs_and_reports_do_not_depend_on_the_language(tmp_path, sample):
    def build(locale):
        result = partc("build", SAMPLES / f"{sample}.part", "-d", "linuxcnc", "--report",
                       tmp_path / "report", env={"LC_ALL": locale})
        return result.raw, (tmp_path / "report").read_bytes(), result.err

    english, chinese = build("C"), build("zh_CN.UTF-8")
    assert chinese[:2] == english[:2] and "公差 0.00" in chinese[2]


def test_texts_from_outside_the_sources_are_translated(tmp_path):
    chinese = {"LC_ALL": "zh_CN.UTF-8"}
    assert "华中" in partc("dialects", env=chinese).out
    assert "没有该文件" in partc("check", tmp_path / "absent.part", status=2, env=chinese).err
