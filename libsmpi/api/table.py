"""Reads calls.txt, whose header gives its syntax."""

import re
from dataclasses import dataclass
from pathlib import Path

from kinds import KINDS, Kind

FLAGS = ("timed", "anytime", "rankless")
ROW = re.compile(r"(?P<name>\w+)(?P<flags>[^:]*):(?P<parameters>[^=]*)(=\s*(?P<function>\w+)\s*(?P<variant>\w*))?")
PARAMETER = re.compile(r"(?P<kind>\w+)(\((?P<names>[\w,]+)\))?")


@dataclass(frozen=True)
class Parameter:
    kind: Kind
    names: list[str]


@dataclass(frozen=True)
class Call:
    name: str  # without "MPI_"
    section: str
    flags: list[str]
    returns: str
    parameters: list[Parameter]
    function: str  # that implements it
    variant: str


def read_parameter(word: str) -> Parameter:
    match = PARAMETER.fullmatch(word)
    if not match or match["kind"] not in KINDS:
        raise ValueError(f"'{word}' is not a parameter of a kind that kinds.py defines")
    return Parameter(KINDS[match["kind"]], (match["names"] or match["kind"]).split(","))


def read_call(row: str, section: str) -> Call:
    match = ROW.fullmatch(row)
    if not match:
        raise ValueError("this is not a call; the header of the file gives the syntax")
    words = match["flags"].split()
    flags = [word for word in words if not word.startswith("->")]
    if not set(flags) <= set(FLAGS):
        raise ValueError(f"the flags are {', '.join(FLAGS)} and ->TYPE")
    return Call(
        name=match["name"],
        section=section,
        flags=flags,
        returns=next((word[2:] for word in words if word.startswith("->")), "int"),
        parameters=[read_parameter(word) for word in match["parameters"].split()],
        function="mpi_" + (match["function"] or match["name"].lower()),
        variant=match["variant"] or "",
    )


def read_table(path: Path) -> list[Call]:
    rows: list[tuple[int, str]] = []
    for number, line in enumerate(path.read_text(encoding="utf-8").splitlines(), 1):
        if line.startswith(" "):
            rows[-1] = (rows[-1][0], rows[-1][1] + line)
        elif line and not line.startswith("#"):
            rows.append((number, line))
    calls = []
    section = ""
    for number, row in rows:
        if row.startswith("["):
            section = row.strip("[]")
            continue
        try:
            calls.append(read_call(row, section))
        except ValueError as problem:
            raise SystemExit(f"{path}:{number}: error: {problem}") from problem
    return calls
