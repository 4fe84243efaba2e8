"""Writes the source of the mpi module, which holds only constants and interfaces.
No argument has an intent: old programs pass constants and aliases where an intent would forbid them."""

from dataclasses import dataclass

from checked_call import ORIGIN
from fortran_forms import OUT_INTEGER, Form
from fortran_header import RESULT_TYPES, constants
from table import Call, fortran_calls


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


def indented(lines: list[str]) -> list[str]:
    return ["  " + line for line in lines]


def declaration(name: str, form: Form) -> list[str]:
    return [f"!GCC$ ATTRIBUTES NO_ARG_CHECK :: {name}"] * form.lenient + [f"{form.fortran_type} :: {name}{form.shape}"]


def interface(call: Call, prefix: str) -> list[str]:
    name = prefix + call.name
    dummies = [pair for each in call.parameters for pair in zip(each.keywords, each.kind.fortran)]
    dummies += [("ierror", OUT_INTEGER)] * call.has_ierror
    declarations = ["import"] + [line for dummy in dummies for line in declaration(*dummy)]
    if not call.can_fail:
        declarations.append(f"{RESULT_TYPES[call.returns]} :: {name}")
    unit = "subroutine" if call.can_fail else "function"
    heading = f"{unit} {name}(" + ", &\n    ".join(keyword for keyword, _ in dummies) + ")"
    return [*heading.split("\n"), *indented(declarations), f"end {unit}"]


def sizeof_interface(sized: SizedType) -> list[str]:
    parameters = ("len=*, " if sized.name == "character" else "") + f"kind={sized.kind}"
    declarations = [f"{sized.name}({parameters}) :: x(..)", "integer :: size, ierror"]
    return [f"subroutine {sized.procedure}(x, size, ierror)", *indented(declarations), "end subroutine"]


def fortran_module(calls: list[Call]) -> str:
    interfaces = [line for call in fortran_calls(calls) for each in ("MPI_", "PMPI_") for line in interface(call, each)]
    sizeofs = [line for sized in SIZED_TYPES for line in sizeof_interface(sized)]
    lines = ["implicit none", *constants()]
    lines += ["interface", *indented(interfaces), "end interface"]
    lines += ["interface MPI_Sizeof", *indented(sizeofs), "end interface"]
    return "\n".join([f"! {ORIGIN}", "module mpi", *indented(lines), "end module", ""])
