"""Writes the C functions that Fortran calls. Each has its own copy of the checks rather than calling the C binding,
so that the place of the call is the Fortran caller's."""

from dataclasses import dataclass

from checked_call import BANNER, body, definition, entry, subject_handle_of, weak_alias
from fortran_forms import Form
from fortran_module import SIZED_TYPES
from table import Call, fortran_calls


@dataclass(frozen=True)
class Argument:
    form: Form
    name: str
    names: list[str]  # all those of its parameter
    comm_handle: str

    def fill(self, template: str) -> str:
        return template.format(*self.names, name=self.name, comm_handle=self.comm_handle)


def arguments_of(call: Call) -> list[Argument]:
    return [
        Argument(form, name, each.names, subject_handle_of(call))
        for each in call.parameters
        for form, name in zip(each.kind.fortran, each.names)
    ]


def symbol(call: Call, prefix: str) -> str:
    return f"{prefix}{call.name.lower()}_"


def signature(call: Call, prefix: str) -> str:
    arguments = arguments_of(call)
    parameters = [each.fill(each.form.received) for each in arguments]
    parameters += ["MPI_Fint *ierror"] * call.has_ierror
    parameters += [f"size_t {each.name}_length" for each in arguments if each.form.has_length]
    return f"{'void' if call.can_fail else call.returns} {symbol(call, prefix)}({', '.join(parameters) or 'void'})"


def converted_body(call: Call) -> list[str]:
    # The arrays come last, since other arguments give their lengths.
    arguments = sorted(arguments_of(call), key=lambda each: each.form.needs_scratch)
    lines = [each.fill(statement) + ";" for each in arguments for statement in each.form.before]
    lines += body(call)
    lines += [line for each in arguments if each.form.after for line in each.fill(each.form.after + ";").split("\n")]
    if any(each.form.needs_scratch for each in arguments):
        return ["struct scratch *scratch = NULL;", *lines, "fortran_free_scratch(scratch);"]
    return lines


def ending(call: Call) -> list[str]:
    if not call.can_fail:
        return ["call_leave(self);", "return outcome;"]
    return ["*ierror = " * call.has_ierror + "fortran_leave(self, outcome);"]


def binding(call: Call) -> str:
    lines = entry(call, ".from_fortran = true") + converted_body(call) + ending(call)
    return definition(signature(call, "pmpi_"), lines) + weak_alias(signature(call, "mpi_"), symbol(call, "pmpi_"))


def sizeof_binding(procedure: str, size: int) -> str:
    lines = ["(void)x;", f"*size = {size};", "*ierror = MPI_SUCCESS;"]
    return definition(f"void {procedure.lower()}_(const void *x, MPI_Fint *size, MPI_Fint *ierror)", lines)


def fortran_bindings(calls: list[Call]) -> str:
    functions = [binding(call) for call in fortran_calls(calls)]
    functions += [sizeof_binding(each.procedure, each.size) for each in SIZED_TYPES]
    return BANNER + '#include "libsmpi/bindings/fortran.h"\n\n' + "\n".join(functions)
