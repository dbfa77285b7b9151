"""Runs partc as a user does, and reads what it prints."""

import csv
import io
import json
import os
import re
import subprocess
from pathlib import Path
from types import SimpleNamespace

import pytest

ROOT = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ.get("PARTC_BUILD", ROOT)).resolve()
PARTC = BUILD / "src" / "partc"
SAMPLES = ROOT / "samples"
CORPUS = Path(os.environ.get("PARTC_CORPUS", ROOT.parent / "shared" / "corpus"))
SANITIZED = "PARTC_SANITIZED" in os.environ

CONTROLS = ["hnc", "hnc21", "siemens810", "siemens810m", "fanuc", "linuxcnc"]

needs_corpus = pytest.mark.skipif(not CORPUS.is_dir(), reason="no corpus of real programs")


def partc(*arguments, text=None, status=0, **options):
    """Runs partc with `text` as its input. Any status but `status` fails; None allows 0 to 2."""
    result = subprocess.run(
        [str(PARTC), *map(str, arguments)],
        input=text if isinstance(text, bytes) else (text or "").encode(),
        capture_output=True,
        timeout=120,
        env={**os.environ, "LC_ALL": "C.UTF-8", "LANGUAGE": "", **options.pop("env", {})},
        **options,
    )
    errors = result.stderr.decode(errors="replace")
    assert "Sanitizer" not in errors and "runtime error:" not in errors, errors
    assert result.returncode in ((0, 1, 2) if status is None else (status,)), errors
    return SimpleNamespace(
        status=result.returncode,
        raw=result.stdout,
        out=result.stdout.decode(errors="replace").replace("\r\n", "\n"),
        err=errors,
    )


def _input(source):
    """A Path is a file; a string is the text itself, given on standard input."""
    return (source, None) if isinstance(source, Path) else ("-", source)


def build(part, dialect, *flags):
    """The program that a part becomes."""
    name, text = _input(part)
    return partc("build", name, "-d", dialect, *flags, text=text).out


def refusal(part, dialect="linuxcnc", *flags):
    """The diagnostics of a part that must not build."""
    name, text = _input(part)
    result = partc("build", name, "-d", dialect, *flags, text=text, status=1)
    assert result.out == ""
    return result.err


def report(part, dialect, *flags):
    """The report's operations."""
    name, text = _input(part)
    result = partc("build", name, "-d", dialect, "-o", os.devnull, "--report", "-", *flags,
                   text=text)
    return json.loads(result.out)["operations"]


def read_moves(table):
    """The rows of `partc run` as objects; empty fields are None."""
    def convert(key, field):
        return field or None if key in ("kind", "plane") or not field else float(field)

    return [
        SimpleNamespace(**{key: convert(key, field) for key, field in row.items()})
        for row in csv.DictReader(io.StringIO(table))
    ]


RETRACT = re.compile(r"(?:.* )?(?:G28|G53|G75(?= .1?=?0$)|SUPA) (?:G0+ )?([XUZW])")


def without_retracts(moves, program):
    """Leaves out the way to the machine's own places and back, which `run` counts as zero."""
    lines, kept, lifted = program.split("\n"), [], set()
    for move in moves:
        block = re.split(r" ;| \(", lines[int(move.line) - 1])[0].strip()
        if found := RETRACT.match(block):
            lifted.add("X" if found[1] in "XU" else "Z")
            continue
        lifted = {axis for axis in lifted
                  if move.kind == "rapid" and not getattr(move, axis.lower())
                  and not re.search(axis + r"[-=#\[\d]", block)}
        if not lifted:
            kept.append(move)
    return kept


def run(program, *flags, retracts=False):
    """The moves that a program makes. For a built part, those at the work, unless `retracts`."""
    name, text = _input(program)
    moves = read_moves(partc("run", name, *flags, text=text).out)
    text = text.decode("latin-1") if isinstance(text, bytes) else text
    is_built = text and re.search(r"(?i)[(;] ?operation \d", text)
    return without_retracts(moves, text) if is_built and not retracts else moves


def moves_before_stop(program, *flags):
    """The moves of a program that must stop itself, and not fail for any other cause."""
    result = partc("run", "-", *flags, text=program, status=None)
    assert result.status == 0 or "error: the program raises an alarm" in result.err, result.err
    return read_moves(result.out)
