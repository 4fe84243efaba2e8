"""Writes the source of the mpi module, which holds only constants and interfaces.
No argument has an intent: old programs pass constants and aliases where an intent would forbid them."""

from fortran_arguments import arguments_of
from fortran_forms import LOCATION, OUT_INTEGER, Form
from fortran_header import RESULT_TYPES, older_constants
from fortran_types import block, module
from table import Call, fortran_calls

PREFIXES = ("MPI_", "PMPI_")


def procedure(name: str, dummies: dict[str, list[str]], returns: str = "int") -> list[str]:
    """An interface body, from the declarations of each argument. It is a subroutine's if C's function gives an int."""
    declarations = ["import", *(line for lines in dummies.values() for line in lines)]
    heading = f"{name}(" + ", &\n    ".join(dummies) + ")"
    if returns == "int":
        return block("subroutine " + heading, declarations)
    return block("function " + heading, [*declarations, f"{RESULT_TYPES[returns]} :: {name}"])


def declaration(name: str, form: Form) -> list[str]:
    # Unless a buffer is a target, gfortran takes it that no later call can touch it.
    declared = f"{form.fortran_type}{', target' * bool(form.section)} :: {name}{form.shape}"
    return [f"!GCC$ ATTRIBUTES NO_ARG_CHECK :: {name}"] * form.lenient + [declared]


def interface(call: Call, prefix: str) -> list[str]:
    forms = {each.keyword: each.form for each in arguments_of(call)}
    forms |= {"ierror": OUT_INTEGER} if call.has_ierror else {}
    return procedure(prefix + call.name, {name: declaration(name, form) for name, form in forms.items()}, call.returns)


def fortran_module(calls: list[Call]) -> str:
    interfaces = []
    for prefix in PREFIXES:
        interfaces += [line for call in fortran_calls(calls) for line in interface(call, prefix)]
        interfaces += procedure(prefix + "F_sync_reg", {"buf": declaration("buf", LOCATION)})
    return module("mpi", ["use smpi_types", "implicit none", *older_constants(), *block("interface", interfaces)])
