"""Writes one of the files that the table of calls yields. Usage: generate.py OUTPUT"""

import sys
from pathlib import Path
from typing import Callable

from table import Call, Parameter, read_table

HERE = Path(__file__).parent
BANNER = "/* Generated from libsmpi/api/calls.txt. */\n"


def comm_of(call: Call) -> str:
    """The binding's variable for the communicator that the call is about."""
    comms = (each.names[0] + "_object" for each in call.parameters if each.kind.is_comm)
    return next(comms, "NULL")


def expand(call: Call, template_of: Callable[[Parameter], str]) -> list[str]:
    templates = ((each, template_of(each)) for each in call.parameters)
    return [template.format(*each.names, comm=comm_of(call)) for each, template in templates if template]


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
    template = (HERE / "mpi_template.h").read_text(encoding="utf-8")
    return template.replace("\n/* DECLARATIONS */", "\n".join(lines))


def prototype(call: Call) -> str:
    parameters = expand(call, lambda each: each.kind.public if each.kind.inner == "=" else each.kind.inner)
    leading = ["struct rank *self"] * ("rankless" not in call.flags) + ["int variant"] * bool(call.variant)
    return f"{call.returns} {call.function}({', '.join(leading + parameters) or 'void'});"


def implementation_header(calls: list[Call]) -> str:
    first_users = {call.function: call for call in reversed(calls)}
    prototypes = "\n".join(prototype(call) for call in calls if first_users[call.function] is call)
    guard = "LIBSMPI_API_CALLS_H"
    return f'{BANNER}#ifndef {guard}\n#define {guard}\n\n#include "libsmpi/api/arguments.h"\n\n{prototypes}\n\n#endif\n'


def checked_body(call: Call, invocation: str) -> list[str]:
    steps = [] if "anytime" in call.flags else ["check_initialized(self)"]
    steps += expand(call, lambda each: each.kind.check if each.kind.is_comm else "")
    steps += expand(call, lambda each: "" if each.kind.is_comm else each.kind.check)
    first, *others = steps + [invocation]
    lines = [local + ";" for local in expand(call, lambda each: each.kind.local)]
    lines.append(f"int outcome = {first};")
    guarded = [f"outcome = {step}" for step in others] + expand(call, lambda each: each.kind.success)
    for statement in guarded:
        lines += ["if (outcome == MPI_SUCCESS)", f"    {statement};"]
    return lines + ["if (outcome != MPI_SUCCESS)", f"    return binding_fail(self, {comm_of(call)}, outcome);"]


def binding(call: Call) -> str:
    leading = ["self"] * ("rankless" not in call.flags) + [call.variant] * bool(call.variant)
    arguments = leading + expand(call, lambda each: each.kind.argument)
    invocation = f"{call.function}({', '.join(arguments)})"
    timed = "true" if "timed" in call.flags else "false"
    lines = [
        f'struct call call = {{.name = "MPI_{call.name}", .site = __builtin_return_address(0), .timed = {timed}}};',
        "struct rank *self = call_enter(&call);",
        *(checked_body(call, invocation) if call.returns == "int" else [f"{call.returns} outcome = {invocation};"]),
        "call_leave(self);",
        "return outcome;",
    ]
    body = "".join(f"    {line}\n" for line in lines)
    alias = f'EXPORTED {signature(call, "MPI_")} __attribute__((weak, alias("PMPI_{call.name}")));\n'
    return f"EXPORTED {signature(call, 'PMPI_')}\n{{\n{body}}}\n{alias}"


def c_bindings(calls: list[Call]) -> str:
    return BANNER + '#include "libsmpi/bindings/binding.h"\n\n' + "\n".join(binding(call) for call in calls)


WRITERS = {"mpi.h": public_header, "calls.h": implementation_header, "c_bindings.c": c_bindings}


def main() -> None:
    output = Path(sys.argv[1])
    output.parent.mkdir(parents=True, exist_ok=True)
    partial = output.with_name(output.name + ".tmp")
    partial.write_text(WRITERS[output.name](read_table(HERE / "calls.txt")), encoding="utf-8")
    partial.replace(output)


if __name__ == "__main__":
    main()
