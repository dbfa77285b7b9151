"""Runs the cmocka programs of tests/unit."""

import subprocess

import pytest

from harness import BUILD, ROOT


@pytest.mark.parametrize("name", sorted(path.stem for path in ROOT.glob("tests/unit/*_test.c")))
def test_unit(name):
    result = subprocess.run([BUILD / "tests" / "unit" / name], capture_output=True, text=True)
    assert result.returncode == 0, result.stdout + result.stderr
