"""Writes mpi.h, the prototypes of the implementations, and the C bindings."""

from checked_call import BANNER, body, definition, entry, expand, weak_alias
from table import Call, read_template

OWN_PREFIX = "c_binding_"  # libsmpi calls a binding by this name, which the system's loader need not look up


def signature(call: Call, prefix: str) -> str:
    return f"{call.returns} {prefix}{call.name}({', '.join(expand(call, lambda each: each.kind.public)) or 'void'})"


def public_header(calls: list[Call]) -> str:
    lines = []
    for previous, call in zip([None, *calls], calls):
        if previous is None or previous.section != call.section:
            lines.append(f"\n/* {call.section} */")
        lines.append(signature(call, "MPI_") + ";")
    lines.append("\n/* The profiling interface */")
    lines += [signature(call, "PMPI_") + ";" for call in calls]
    return read_template().replace("\n/* DECLARATIONS */", "\n".join(lines))


def prototype(call: Call) -> str:
    parameters = expand(call, lambda each: each.kind.public if each.kind.inner == "=" else each.kind.inner)
    leading = ["struct rank *self"] * ("rankless" not in call.flags) + ["int variant"] * bool(call.variant)
    return f"{call.returns} {call.function}({', '.join(leading + parameters) or 'void'});"


def implementation_header(calls: list[Call]) -> str:
    first_users = {call.function: call for call in reversed(calls)}
    prototypes = "\n".join(prototype(call) for call in calls if first_users[call.function] is call)
    guard = "LIBSMPI_API_CALLS_H"
    return f'{BANNER}#ifndef {guard}\n#define {guard}\n\n#include "libsmpi/api/arguments.h"\n\n{prototypes}\n\n#endif\n'


def binding(call: Call) -> str:
    lines = entry(call) + body(call)
    if call.can_fail and "tool" not in call.flags:
        lines += ["if (outcome != MPI_SUCCESS)", "    return binding_fail(self, outcome);"]
    lines += ["call_leave(self);", "return outcome;"]
    aliases = weak_alias(signature(call, "MPI_"), "PMPI_" + call.name)
    aliases += f'{signature(call, OWN_PREFIX)} __attribute__((alias("PMPI_{call.name}")));\n'
    return definition(signature(call, "PMPI_"), lines) + aliases


def c_bindings(calls: list[Call]) -> str:
    return BANNER + '#include "libsmpi/bindings/binding.h"\n\n' + "\n".join(binding(call) for call in calls)
