"""Writes the source of a module that mpi and mpi_f08 share, so that their types are the same: handles, statuses,
the comparison of handles, and MPI_Sizeof. Each of those two then holds a copy, so it is not installed."""

from dataclasses import dataclass
from typing import NamedTuple

from checked_call import ORIGIN
from fortran_forms import HANDLE_TYPES
from table import Call


class Comparison(NamedTuple):
    word: str
    in_c: str


MODULE = "smpi_types"
COMPARISONS = {"==": Comparison("equal", "=="), "/=": Comparison("unequal", "!=")}


@dataclass(frozen=True)
class SizedType:
    """A type that MPI_SIZEOF takes."""

    name: str
    kind: int
    size: int

    @property
    def procedure(self) -> str:
        return f"MPI_Sizeof_{self.name}{self.kind}"


REAL_SIZES = {4: 4, 8: 8, 10: 16, 16: 16}
SIZED_TYPES = [
    *(SizedType(name, kind, kind) for name in ("integer", "logical") for kind in (1, 2, 4, 8, 16)),
    *(SizedType("real", kind, size) for kind, size in REAL_SIZES.items()),
    *(SizedType("complex", kind, 2 * size) for kind, size in REAL_SIZES.items()),
    SizedType("character", 1, 1),
]


def block(opening: str, lines: list[str]) -> list[str]:
    """Such as an interface or a module. The opening may be continued."""
    unit = next(word for word in opening.replace(",", " ").split() if word not in ("abstract", "elemental", "logical"))
    return [*opening.split("\n"), *("  " + line for line in lines), f"end {unit}"]


def module(name: str, lines: list[str]) -> str:
    return "\n".join([f"! {ORIGIN}", *block(f"module {name}", lines), ""])


def comparers(operator: str) -> dict[str, str]:
    """The name of the function for each type."""
    return {handle: f"smpi_compare_{handle}_{COMPARISONS[operator].word}" for handle in HANDLE_TYPES}


def comparison_interface(operator: str) -> list[str]:
    lines = []
    for handle, name in comparers(operator).items():
        lines += block(f"elemental logical function {name}(a, b)", ["import", f"type({handle}), intent(in) :: a, b"])
    hiding = [f"private :: {name}" for name in comparers(operator).values()]
    return block(f"interface operator({operator})", lines) + hiding


def sizeof_interface(sized: SizedType) -> list[str]:
    parameters = ("len=*, " if sized.name == "character" else "") + f"kind={sized.kind}"
    declarations = [f"{sized.name}({parameters}) :: x(..)", "integer :: size", "integer, optional :: ierror"]
    return block(f"subroutine {sized.procedure}(x, size, ierror)", declarations)


def types_module(_: list[Call]) -> str:
    lines = ["implicit none"]
    for handle in HANDLE_TYPES:
        lines += block(f"type, bind(c) :: {handle}", ["integer(kind=c_int) :: MPI_VAL"])
    fields = ["integer(kind=c_int) :: MPI_SOURCE, MPI_TAG, MPI_ERROR", "integer(kind=c_int) :: MPI_internal(5)"]
    lines += block("type, bind(c) :: MPI_Status", fields)
    lines += [line for operator in COMPARISONS for line in comparison_interface(operator)]
    lines += block("interface MPI_Sizeof", [line for sized in SIZED_TYPES for line in sizeof_interface(sized)])
    return module(MODULE, ["use, intrinsic :: iso_c_binding, only: c_int", *lines, "private :: c_int"])
