"""Writes the shortcuts of the translating layers: the steps of the commonest calls, laid out for the compiler."""

from checked_call import BANNER, definition
from layer_steps import steps_of, word_count
from table import Call

# Calls that have the same steps share one.
COMMON_CALLS = ("Send", "Recv", "Isend", "Irecv", "Sendrecv", "Wait", "Waitall", "Test")


def shortcut_name(call: Call, in_fortran: bool) -> str:
    return f"smpi_layer_{call.name.lower()}{'_from_fortran' * in_fortran}"


def shortcut(call: Call, in_fortran: bool) -> str:
    count = word_count(call, in_fortran)
    steps = [f"(struct layer_step){step.in_c()}, &copy_{step.position}" for step in steps_of(call, in_fortran)]
    values = [f"passed[{position}]" for position in range(count - in_fortran)] + ["(word)&outcome"] * in_fortran
    invocation = f"((int (*)({', '.join(['word'] * count)}))row->function)({', '.join(values)});"
    lines = ["struct translated_call frame;",
             f"word passed[] = {{{', '.join(f'given_argument(given, {place})' for place in range(count))}}};",
             "struct passage passage = {row->layer, passage_enter(&frame, row, given), given, passed};"]
    lines += [f"struct copy copy_{step.position};" for step in steps_of(call, in_fortran)]
    lines += [f"step_before(passage, {step});" for step in steps]
    lines += ["int outcome = MPI_SUCCESS;", invocation] if in_fortran else ["int outcome = " + invocation]
    lines += [f"step_after(passage, {step});" for step in steps]
    lines += ["passage_leave(passage.self, &frame);",
              f"return passage_outcome(passage.layer, outcome, {f'passed[{count - 1}]' if in_fortran else 0});"]
    return definition(f"struct result {shortcut_name(call, in_fortran)}(struct row *row, const word given[])", lines)


def layer_shortcuts(calls: list[Call]) -> str:
    functions = [shortcut(call, in_fortran) for call in calls if call.name in COMMON_CALLS
                 for in_fortran in (False, True)]
    return BANNER + '#include "libsmpi/abi/steps.h"\n\n' + "\n".join(functions)
