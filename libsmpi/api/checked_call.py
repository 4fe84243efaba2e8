"""What the C and Fortran bindings of a call share: they check the C arguments and run the implementation."""

from typing import Callable, Optional

from table import Call, Parameter

ORIGIN = "Generated from libsmpi/api/calls."
BANNER = f"/* {ORIGIN} */\n"


def subject_of(call: Call) -> Optional[Parameter]:
    """The communicator, window, file or session that the call is about."""
    return next((each for each in call.parameters if each.kind.subject), None)


def subject_handle_of(call: Call) -> str:
    subject = subject_of(call)
    return subject.names[0] if subject else ""


def blame(call: Call) -> str:
    """A statement for a call that has failed, which chooses the handler."""
    subject = subject_of(call)
    return f"{subject.kind.subject}_blame(self, {subject.names[0]}_object);" if subject else ""


def expand(call: Call, template_of: Callable[[Parameter], str]) -> list[str]:
    templates = ((each, template_of(each)) for each in call.parameters)
    subject = subject_handle_of(call) + "_object"
    return [template.format(*each.names, subject=subject) for each, template in templates if template]


def entry(call: Call, *more_fields: str) -> list[str]:
    timed = "true" if "timed" in call.flags else "false"
    fields = [f'.name = "MPI_{call.name}"', ".site = __builtin_return_address(0)", f".timed = {timed}", *more_fields]
    return [f"struct call call = {{{', '.join(fields)}}};", "struct rank *self = binding_enter(&call);"]


def invocation(call: Call) -> str:
    leading = ["self"] * ("rankless" not in call.flags) + [call.variant] * bool(call.variant)
    return f"{call.function}({', '.join(leading + expand(call, lambda each: each.kind.argument))})"


def body(call: Call) -> list[str]:
    """It defines `outcome`."""
    if not call.can_fail:
        return [f"{call.returns} outcome = {invocation(call)};"]
    readiness = "tool_enter(self)" if "tool" in call.flags else "check_initialized(self)"
    steps = [] if "anytime" in call.flags else [readiness]
    steps += expand(call, lambda each: each.kind.check if each.kind.subject else "")
    steps += expand(call, lambda each: "" if each.kind.subject else each.kind.check)
    first, *others = steps + [invocation(call)]
    lines = [local + ";" for local in expand(call, lambda each: each.kind.local)]
    lines.append(f"int outcome = {first};")
    guarded = [f"outcome = {step}" for step in others] + expand(call, lambda each: each.kind.success)
    for statement in guarded:
        lines += ["if (outcome == MPI_SUCCESS)", f"    {statement};"]
    return lines + ["if (outcome != MPI_SUCCESS)", "    " + blame(call)] if blame(call) else lines


def definition(signature: str, lines: list[str], linkage: str = "EXPORTED") -> str:
    return f"{linkage} {signature}\n{{\n" + "".join(f"    {line}\n" for line in lines) + "}\n"


def weak_alias(signature: str, target: str) -> str:
    return f'EXPORTED {signature} __attribute__((weak, alias("{target}")));\n'
