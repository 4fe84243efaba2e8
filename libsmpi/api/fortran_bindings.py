"""Writes the C functions that Fortran calls. Each converts its arguments and makes the call in C, through a
profiler's wrapper if the program has one."""

import re

import c_writers
from checked_call import BANNER, blame, definition, expand, weak_alias
from fortran_arguments import Argument, arguments_of, f08_name
from fortran_forms import HANDLE_TYPES
from fortran_types import COMPARISONS, MODULE, SIZED_TYPES, comparers
from table import Call, f08_calls, fortran_calls


def parameters_of(call: Call, is_f08: bool) -> list[str]:
    arguments = arguments_of(call)
    parameters = [each.fill("const struct descriptor *{name}_d" if is_f08 and each.form.section else each.form.received)
                  for each in arguments]
    parameters += ["MPI_Fint *ierror"] * call.has_ierror
    return parameters + [f"size_t {each.name}_length" for each in arguments if each.form.has_length]


def signature(call: Call, symbol: str, is_f08: bool) -> str:
    return f"{'void' if call.can_fail else call.returns} {symbol}({', '.join(parameters_of(call, is_f08)) or 'void'})"


def entry(call: Call) -> list[str]:
    return ["struct call call;",
            f'struct rank *self = fortran_enter(&call, "MPI_{call.name}", __builtin_return_address(0));']


def conversion(argument: Argument, is_f08: bool) -> list[str]:
    form = argument.form
    statements = form.f08_before if is_f08 and form.f08_before is not None else form.before
    if is_f08 and form.section:
        statements = ("void *{name}_f = {name}_d->address", *statements)
    return [argument.fill(statement) + ";" for statement in statements]


def c_call(call: Call) -> list[str]:
    """It defines `outcome`. What only C has, such as argv, is zero."""
    values = [name for each in call.parameters if each.kind.public not in ("", "...")
              for name in each.names[:len(each.kind.fortran)] or ["0"]]
    own = c_writers.OWN_PREFIX + call.name
    return ["static struct wrapper wrapper;",
            f"any_function *c_function = fortran_target(self, &wrapper, (any_function *){own});",
            f"{call.returns} outcome = ((__typeof__({own}) *)c_function)({', '.join(values)});"]


def ierror(call: Call) -> str:
    return "ierror" if call.has_ierror else "NULL"


def adapt_sections(call: Call, buffers: list[Argument], release: list[str]) -> list[str]:
    lines = ["struct section *sections = NULL;", "int refusal = MPI_SUCCESS;"]
    for each in buffers:
        lines += [each.fill("if (!refusal && section_is_scattered({name}_d))"),
                  each.fill(f"    refusal = {each.form.section};")]
    failure = ["sections_finish(sections, MPI_REQUEST_NULL);", *release]
    for local in expand(call, lambda each: each.kind.local if each.kind.subject else "")[:1]:
        check = expand(call, lambda each: each.kind.check if each.kind.subject else "")[0]
        failure += [local + ";", f"if (check_initialized(self) == MPI_SUCCESS && ({check}) == MPI_SUCCESS)",
                    "    " + blame(call)]
    failure += [f"fortran_fail(self, refusal, {ierror(call)});", "return;"]
    return lines + ["if (refusal) {", *("    " + line for line in failure), "}"]


def finish_sections(arguments: list[Argument]) -> str:
    requests = (f"outcome ? MPI_REQUEST_NULL : *{each.name}" for each in arguments if "MPI_Request" in each.declarator)
    return f"sections_finish(sections, {next(requests, 'MPI_REQUEST_NULL')});"


def binding_body(call: Call, is_f08: bool) -> list[str]:
    # The arrays come last, since other arguments give their lengths.
    arguments = sorted(arguments_of(call), key=lambda each: each.form.needs_scratch)
    buffers = [each for each in arguments if is_f08 and each.form.section]
    needs_scratch = any(each.form.needs_scratch for each in arguments)
    release = ["fortran_free_scratch(scratch);"] * needs_scratch
    lines = entry(call) + ["struct scratch *scratch = NULL;"] * needs_scratch
    lines += [line for each in arguments for line in conversion(each, is_f08)]
    if buffers:
        lines += adapt_sections(call, buffers, release) + c_call(call) + [finish_sections(arguments)]
    else:
        lines += c_call(call)
    lines += [line for each in arguments if each.form.after for line in each.fill(each.form.after + ";").split("\n")]
    lines += release
    if call.can_fail:
        return lines + [f"fortran_leave(self, outcome, {ierror(call)});"]
    return lines + ["call_leave(self);", "return outcome;"]


def profiling_body(call: Call, worker: str, is_f08: bool) -> list[str]:
    """Within a call of the same name, a binding passes the wrappers by."""
    names = [re.findall(r"[a-zA-Z_]\w*", parameter)[-1] for parameter in parameters_of(call, is_f08)]
    invocation = f"{worker}({', '.join(names)});"
    if call.can_fail:
        return entry(call) + [invocation, "call_leave(self);"]
    return entry(call) + [f"{call.returns} outcome = {invocation}", "call_leave(self);", "return outcome;"]


def binding(call: Call, names: list[str], is_f08: bool) -> str:
    stems = [name.lower() + "_" for name in names]
    worker, twin = "binding_" + stems[0], "pmpi_" + stems[0]
    text = definition(signature(call, worker, is_f08), binding_body(call, is_f08), "static __attribute__((noinline))")
    text += definition(signature(call, twin, is_f08), profiling_body(call, worker, is_f08))
    aliases = {"mpi_" + stem: worker for stem in stems} | {"pmpi_" + stem: twin for stem in stems[1:]}
    return text + "".join(weak_alias(signature(call, alias, is_f08), target) for alias, target in aliases.items())


def bindings(call: Call) -> str:
    """One function serves all the interfaces, unless mpi_f08 passes something else."""
    older = [call.name for _ in fortran_calls([call])]
    newer = [f08_name(call) for _ in f08_calls([call])]
    if not older + newer:
        return ""
    text = c_writers.signature(call, c_writers.OWN_PREFIX) + ' __attribute__((visibility("hidden")));\n'
    if older and newer and binding_body(call, True) != binding_body(call, False):
        return text + binding(call, older, False) + binding(call, newer, True)
    return text + binding(call, older + newer, not older)


def sizeof_binding(procedure: str, size: int) -> str:
    lines = ["(void)x;", f"*size = {size};", "if (ierror)", "    *ierror = MPI_SUCCESS;"]
    return definition(f"void {procedure.lower()}_(const void *x, MPI_Fint *size, MPI_Fint *ierror)", lines)


def comparison_bindings(operator: str) -> str:
    first, *others = [name.lower() + "_" for name in comparers(operator).values()]
    heading = "MPI_Fint {}(const MPI_Fint *a, const MPI_Fint *b)"
    aliases = "".join(weak_alias(heading.format(name), first) for name in others)
    return definition(heading.format(first), [f"return *a {COMPARISONS[operator].in_c} *b;"]) + aliases


def sync_binding() -> str:
    """It is enough that the compiler cannot see that it does nothing."""
    heading = "void {}(void *buf)"
    aliases = "".join(weak_alias(heading.format(name), "pmpi_f_sync_reg_")
                      for name in ("mpi_f_sync_reg_", "pmpi_f_sync_reg_f08ts_", "mpi_f_sync_reg_f08ts_"))
    return definition(heading.format("pmpi_f_sync_reg_"), ["(void)buf;"]) + aliases


def type_description(name: str, number: int) -> str:
    symbol = f"__{MODULE}_MOD___vtab_{MODULE}_{name.capitalize()}"
    size, copier = ("sizeof(MPI_Status)", "status") if name == "MPI_Status" else ("sizeof(MPI_Fint)", "handle")
    return (f"EXPORTED const struct type_description {symbol} = "
            f"{{.hash = {number}, .bytes = {size}, .copy = fortran_copy_{copier}}};\n")


def fortran_bindings(calls: list[Call]) -> str:
    functions = [bindings(call) for call in calls]
    functions += [sizeof_binding(each.procedure, each.size) for each in SIZED_TYPES]
    functions += [comparison_bindings(operator) for operator in COMPARISONS] + [sync_binding()]
    functions += [type_description(name, -number) for number, name in enumerate([*HANDLE_TYPES, "MPI_Status"], 1)]
    return BANNER + '#include "libsmpi/bindings/fortran.h"\n\n' + "\n".join(functions)
