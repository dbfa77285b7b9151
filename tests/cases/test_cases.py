"""Inputs beside what they are expected to give. A pair shows a change, and proves nothing.

The first line of NAME.expected is a command, and the rest is what it prints. After a change that
is meant, run the tests with PARTC_ACCEPT=1, and read the diff before you commit it.
"""

import os
import shlex
from pathlib import Path

import pytest

from harness import partc

FOLDER = Path(__file__).parent


@pytest.mark.parametrize("path", sorted(FOLDER.glob("*.expected")), ids=lambda path: path.stem)
def test_case(path):
    command, expected = path.read_text().split("\n", 1)
    result = partc(*shlex.split(command.removeprefix("$ partc ")), cwd=FOLDER, status=None)
    printed = result.out + result.err + f"exit status {result.status}\n"
    if "PARTC_ACCEPT" in os.environ:
        path.write_text(f"{command}\n{printed}")
    else:
        assert printed == expected
