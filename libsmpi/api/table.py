"""Reads calls.txt, whose header gives its syntax."""

import re
from dataclasses import dataclass, replace
from pathlib import Path

from kinds import KINDS, Kind

HERE = Path(__file__).parent
FLAGS = ("timed", "anytime", "rankless", "c_only", "no_ierror")
ROW = re.compile(r"(?P<name>\w+)(?P<flags>[^:]*):(?P<parameters>[^=]*)(=\s*(?P<function>\w+)\s*(?P<variant>\w*))?")
PARAMETER = re.compile(r"(?P<kind>\w+)(\((?P<names>[\w,/]+)\))?")


@dataclass(frozen=True)
class Parameter:
    kind: Kind
    names: list[str]
    keywords: list[str]  # the names in the Fortran module


@dataclass(frozen=True)
class Call:
    name: str  # without "MPI_"
    section: str
    flags: list[str]
    returns: str
    parameters: list[Parameter]
    function: str  # that implements it
    variant: str

    @property
    def can_fail(self) -> bool:
        return self.returns == "int"

    @property
    def has_ierror(self) -> bool:
        return self.can_fail and "no_ierror" not in self.flags


def read_parameter(word: str) -> Parameter:
    match = PARAMETER.fullmatch(word)
    if not match or match["kind"] not in KINDS:
        raise ValueError(f"'{word}' is not a parameter of a kind that kinds.py defines")
    spellings = [name.split("/") for name in (match["names"] or match["kind"]).split(",")]
    return Parameter(KINDS[match["kind"]], [each[0] for each in spellings], [each[-1] for each in spellings])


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


def read_template() -> str:
    return (HERE / "mpi_template.h").read_text(encoding="utf-8")


def fortran_calls(calls: list[Call]) -> list[Call]:
    """The calls that Fortran has, each with the parameters that it has there."""
    shared = (call for call in calls if "c_only" not in call.flags)
    return [replace(call, parameters=[each for each in call.parameters if each.kind.fortran]) for call in shared]
