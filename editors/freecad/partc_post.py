"""A post-processor for FreeCAD's CAM workbench, which hands the job to `partc post`.

Copy this file to FreeCAD's macro folder. The job's arguments are those of `partc post`.
"""

import os
import shlex
import subprocess
import sys
from typing import Any, Iterable, Iterator, List

TOOLTIP = "Writes for any control that partc knows, and checks the program that it wrote."
TOOLTIP_ARGS = """The flags of `partc post`, such as
  -d NAME        the control: hnc, hnc21, siemens810, siemens810m, fanuc or linuxcnc
  -m FILE        a machine file
  --fit-arcs     replace runs of short lines by arcs
  --partc PATH   the program, if it is not on the PATH
"""
UNITS = "G21"

COOLANT_CODES = {"Flood": "M8", "Mist": "M7"}
RAPID, ARCS, TOOL_CHANGE = ("G0", "G00"), ("G2", "G02", "G3", "G03"), ("M6", "M06")
UNUSED_CENTRE = {"G17": "K", "G18": "J", "G19": "I"}
TAPPING = ("G74", "G84")


class PostError(RuntimeError):
    """Nothing was written. FreeCAD shows the text in its report view."""


def comment(text: str) -> str:
    return "(" + " ".join(text.replace("(", "[").replace(")", "]").split()) + ")"


def inherited(item: Any, name: str) -> Iterator[Any]:
    """The values of a property on a dress-up and on each operation beneath it."""
    while hasattr(item, "Path"):
        if hasattr(item, name):
            yield getattr(item, name)
        item = getattr(item, "Base", None)


def block(command: Any, unused_centre: str) -> str:
    words = dict(command.Parameters)
    if command.Name in RAPID:
        words.pop("F", None)
    if command.Name in ARCS:
        words.pop(unused_centre, None)
    if "F" in words:
        words["F"] *= 60  # FreeCAD counts per second
    return " ".join([command.Name] + [
        letter + f"{value:.6f}".rstrip("0").rstrip(".") for letter, value in words.items()])


def operations(items: Iterable[Any]) -> Iterator[Any]:
    for item in items:
        if not all(inherited(item, "Active")):
            continue
        if hasattr(item, "Operations"):
            raise PostError("a whole job lacks its tool changes; use the command Post Process")
        if hasattr(item, "Group"):
            yield from operations(item.Group)
        elif hasattr(item, "Path"):
            if hasattr(item, "Placement") and not item.Placement.isIdentity():
                raise PostError(f"{item.Label} has a placement of its own; move the model instead")
            yield item


def plain_program(items: Iterable[Any]) -> Iterator[str]:
    """The job as LinuxCNC's G-code, which FreeCAD's own commands follow."""
    yield "G17 G21 G54 G90 G94"
    items = list(operations(items))
    awaits_tool = any(command.Name in TOOL_CHANGE
                      for item in items for command in item.Path.Commands)
    unused_centre = UNUSED_CENTRE["G17"]
    for item in items:
        coolant = COOLANT_CODES.get(next(inherited(item, "CoolantMode"), ""))
        if coolant:
            yield coolant
        for command in item.Path.Commands:
            unused_centre = UNUSED_CENTRE.get(command.Name, unused_centre)
            if command.Name in TAPPING:
                raise PostError(f"{item.Label} taps, and it is not sure whether its F is a feed "
                                "or a pitch; tap with a partc part instead")
            if command.Name not in RAPID and command.Parameters.get("F") == 0:
                raise PostError(f"{item.Label} has no feed; give its tool controller one")
            if command.Name.startswith("("):
                yield comment(command.Name[1:].rsplit(")", 1)[0])
            elif command.Name in TOOL_CHANGE:
                yield from ("M5", block(command, ""), "G43")
                awaits_tool = False
            # FreeCAD drops to the clearance height before any tool's length is known.
            elif not (awaits_tool and command.Name in RAPID and set(command.Parameters) == {"Z"}):
                yield block(command, unused_centre)
        if coolant:
            yield "M9"
    yield from ("G80", "M5", "M2")


def command_line(argstring: str) -> List[str]:
    lexer = shlex.shlex(argstring or "", posix=True)
    lexer.whitespace_split, lexer.escape, lexer.commenters = True, "", ""  # for Windows paths
    flags, program = list(lexer), "partc"
    if "--partc" in flags[:-1]:
        index = flags.index("--partc")
        program = flags[index + 1]
        del flags[index:index + 2]
    return [program, "post", "-", "--from", "linuxcnc", "--mill", *flags]


def export(objectslist: Iterable[Any], filename: str, argstring: str) -> str:
    """Writes the program, and returns its text. A `filename` of "-" only returns it."""
    command = command_line(argstring) + ["-o", filename]
    try:
        result = subprocess.run(command, input="\n".join(plain_program(objectslist)).encode(),
                                capture_output=True,
                                creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0))
    except OSError as fault:
        raise PostError(f"cannot run {command[0]}: {fault.strerror}; install partc, or add "
                        "--partc PATH to the job's arguments") from None
    report = result.stderr.decode(errors="replace")
    if result.returncode != 0:
        raise PostError("partc wrote nothing:\n" + report)
    sys.stdout.write(report)
    text = result.stdout
    if filename != "-" and os.path.isfile(filename):
        with open(filename, "rb") as file:
            text = file.read()
    return text.decode(errors="replace").replace("\r\n", "\n")
