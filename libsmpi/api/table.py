"""Reads the table of MPI's calls, which has a file in calls/ for each chapter. The table yields mpi.h, mpif.h, the
Fortran modules, the bindings with their checks, and the implementations' prototypes.

    [Section]
    Name [flags]: parameters [= implementation [CONSTANT]]

A line that starts with a blank continues the one before. A parameter is kind(names), or a kind alone when that is its
name too; the files kinds*.py define the kinds. The implementation is mpi_<name in lower case> unless another is given,
and CONSTANT is passed to it first, as `variant`. A name written a/b is b in Fortran, where it is a keyword.
A row with the parameter `manner` stands for three calls: Name, Iname and Name_init.

Flags:  timed     it takes simulated time, so it ends the rank's CPU burst; other calls count as computation
        anytime   it may be called before MPI_Init and after MPI_Finalize
        rankless  its implementation does not take the calling rank
        large     there is also Name_c, in which each kind takes its large form
        c_only    Fortran does not have it
        no_f08    mpi_f08 does not have it, since it is older than MPI 2
        no_ierror in Fortran, it has no argument for its error code
        tool      it is c_only, needs MPI_T_init_thread in place of MPI_Init, and gives its errors to no handler
        ->TYPE    it returns this type, and cannot fail
"""

import re
from dataclasses import dataclass, replace
from pathlib import Path

import kinds
import kinds_files
import kinds_one_sided
import kinds_processes
import kinds_tool
from kind import Kind

HERE = Path(__file__).parent
KINDS = kinds.KINDS | kinds_files.KINDS | kinds_one_sided.KINDS | kinds_processes.KINDS | kinds_tool.KINDS
FLAGS = ("timed", "anytime", "rankless", "large", "c_only", "no_f08", "no_ierror", "tool")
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
    is_large: bool  # it is a large-count form

    @property
    def can_fail(self) -> bool:
        return self.returns == "int"

    @property
    def has_ierror(self) -> bool:
        return self.can_fail and "no_ierror" not in self.flags


def read_parameter(word: str) -> Parameter:
    match = PARAMETER.fullmatch(word)
    if not match or match["kind"] not in KINDS:
        raise ValueError(f"'{word}' is not a parameter of a known kind")
    spellings = [name.split("/") for name in (match["names"] or match["kind"]).split(",")]
    return Parameter(KINDS[match["kind"]], [each[0] for each in spellings], [each[-1] for each in spellings])


def read_call(row: str, section: str) -> Call:
    match = ROW.fullmatch(row)
    if not match:
        raise ValueError("this is not a call; table.py gives the syntax")
    words = match["flags"].split()
    flags = [word for word in words if not word.startswith("->")]
    if not set(flags) <= set(FLAGS):
        raise ValueError(f"the flags are {', '.join(FLAGS)} and ->TYPE")
    return Call(
        name=match["name"],
        section=section,
        flags=flags + ["c_only"] * ("tool" in flags),
        returns=next((word[2:] for word in words if word.startswith("->")), "int"),
        parameters=[read_parameter(word) for word in match["parameters"].split()],
        function="mpi_" + (match["function"] or match["name"].lower()),
        variant=match["variant"] or "",
        is_large=match["name"].endswith("_c"),
    )


def in_each_manner(call: Call) -> list[Call]:
    if not call.parameters or call.parameters[-1].kind is not KINDS["manner"]:
        return [call]
    forms = {call.name: "blocking", "I" + call.name.lower(): "started(request)",
             call.name + "_init": "hints(info) persistent(request)"}
    return [replace(call, name=name, parameters=call.parameters[:-1] + [read_parameter(word) for word in words.split()])
            for name, words in forms.items()]


def in_each_width(call: Call) -> list[Call]:
    if "large" not in call.flags:
        return [call]
    parameters = [replace(each, kind=each.kind.large or each.kind) for each in call.parameters]
    return [call, replace(call, name=call.name + "_c", parameters=parameters, is_large=True)]


def read_chapter(path: Path) -> list[Call]:
    rows: list[tuple[int, str]] = []
    for number, line in enumerate(path.read_text(encoding="utf-8").splitlines(), 1):
        if line.startswith(" "):
            rows[-1] = (rows[-1][0], rows[-1][1] + line)
        elif line and not line.startswith("#"):
            rows.append((number, line))
    calls: list[Call] = []
    section = ""
    for number, row in rows:
        if row.startswith("["):
            section = row.strip("[]")
            continue
        try:
            calls += [each for call in in_each_manner(read_call(row, section)) for each in in_each_width(call)]
        except ValueError as problem:
            raise SystemExit(f"{path}:{number}: error: {problem}") from problem
    return calls


def read_table() -> list[Call]:
    return [call for path in sorted((HERE / "calls").glob("*.txt")) for call in read_chapter(path)]


def read_template() -> str:
    return (HERE / "mpi_template.h").read_text(encoding="utf-8")


def fortran_calls(calls: list[Call]) -> list[Call]:
    """Those of mpif.h and the mpi module."""
    return [call for call in calls if "c_only" not in call.flags and not call.is_large]


def f08_calls(calls: list[Call]) -> list[Call]:
    return [call for call in calls if not {"c_only", "no_f08"} & set(call.flags)]
