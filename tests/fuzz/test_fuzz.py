"""Replays what scripts/fuzz has found. A file's name starts with its target.

The fuzzer picks its options by the input's length, and these inputs have been shortened. So each is
tried with every dialect, unless its extension names one. It may be refused, but must not crash,
hang or upset a sanitizer.
"""

import os
import shutil

import pytest

from harness import CONTROLS, ROOT, SAMPLES, partc

FOUND = sorted((ROOT / "tests" / "fuzz" / "found").iterdir())
LIMITS = [f"--limit={name}=5000" for name in ("program", "statements", "moves")]
PARTS = [SAMPLES / f"{name}.part" for name in ("ellipse-nose", "hole-plate", "feed-bush")]


def commands_for(target, path, dialects):
    if target in ("nc", "apt", "table"):
        source = [path, *{"apt": ["-f", "apt"], "table": ["-f", "skl3"]}.get(target, [])]
        return [["plot", *source, "-o", path.with_suffix(".html")],
                *(["post", *source, "-d", dialect, *flags] for dialect in dialects
                  for flags in ([], ["--flat", "--fit-arcs", "--square", "xy=0.01"]))]
    if target == "dialect":
        return [["plot", part, "-d", path] for part in PARTS]
    if target == "machine":
        return [["plot", part, "-m", path, "-d", dialect] for part in PARTS for dialect in dialects]
    if target == "points":
        part = path.with_suffix(".part")
        part.write_text(f'path feed = 1 {{ spline {{ points file = "{path.name}" }} }}')
        return [["check", part]]
    if target == "tools":
        machine = path.with_suffix(".machine")
        machine.write_text(f'tools file = "{path.name}"')
        return [["check", PARTS[1], "-m", machine]]
    assert target == "part"
    return [["plot", path, "-d", dialect] for dialect in dialects]


@pytest.mark.parametrize("found", FOUND, ids=lambda path: path.name)
def test_found_input(found, tmp_path):
    target = found.name.split("-")[0]
    path = tmp_path / f"input.{target.replace('tools', 'library')}"
    shutil.copy(found, path)
    dialects = [found.suffix[1:]] if found.suffix else [*CONTROLS, "skl3", "apt"]
    for command, *arguments in commands_for(target, path, dialects):
        result = partc(command, "-o", os.devnull, *LIMITS, *arguments, status=None)
        assert result.status == 0 or (result.status == 1 and "error: " in result.err), result.err
