"""Runs every example in the README and the manual, and follows their links."""

import os
import re
import shutil
import subprocess

import pytest

from harness import PARTC, ROOT, SAMPLES, partc

PAGES = sorted([*ROOT.glob("README*.md"), *ROOT.glob("docs/*.md")])
SUFFIXES = {"part": ".part", "machine": ".machine", "dialect": ".dialect", "gcode": ".nc",
            "apt": ".apt"}


def examples(page):
    """Each fenced block as (kind, file name or None, text). A name follows the kind."""
    pattern = r"(?ms)^```(\w*) ?([^\n]*)\n(.*?)^```$"
    return [(kind, name or None, text)
            for kind, name, text in re.findall(pattern, page.read_text())]


def run_commands(text, folder):
    """Lines after a command must appear in its output; `...` stands for anything."""
    environment = {**os.environ, "PATH": f"{PARTC.parent}:{os.environ['PATH']}",
                   "LC_ALL": "C.UTF-8"}
    for command, shown in re.findall(r"(?ms)^\$ (.*?(?<!\\))\n(.*?)(?=^\$ |\Z)", text):
        result = subprocess.run(["bash", "-o", "pipefail", "-c", command], cwd=folder, text=True,
                                env=environment, stdout=subprocess.PIPE, stderr=subprocess.STDOUT,
                                errors="replace")
        assert (result.returncode != 0) == ("error:" in shown), f"{command}\n{result.stdout}"
        for piece in re.split(r"\.\.\.|\n", shown):
            assert piece.strip() in result.stdout, f"{command}\n{result.stdout}"


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_examples(page, tmp_path):
    shutil.copytree(SAMPLES, tmp_path / "samples")
    for table in SAMPLES.glob("*.csv"):
        shutil.copy(table, tmp_path)
    for kind, name, text in examples(page):
        assert kind, "a fenced block must say what it holds"
        if kind == "console":
            run_commands(text, tmp_path)
        elif kind in SUFFIXES or name:
            path = tmp_path / (name or "example" + SUFFIXES[kind])
            path.write_text(text)
            if kind in SUFFIXES:
                partc("check", path)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    prose = re.sub(r"(?s)```.*?```|`[^`]*`", "", page.read_text())
    targets = re.findall(r"\]\((?!https?:|#)([^)#]+)", prose)
    assert [target for target in targets if not (page.parent / target).exists()] == []


def test_the_readme_lists_every_page():
    readme = (ROOT / "README.md").read_text()
    assert [page.name for page in ROOT.glob("docs/*.md") if f"docs/{page.name}" not in readme] == []
