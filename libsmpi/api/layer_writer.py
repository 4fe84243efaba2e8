"""Writes a translating layer: a row for each function of an interface, and the stub that exports it."""

from dataclasses import dataclass, field

from checked_call import BANNER
from fortran_arguments import f08_name
from fortran_forms import HANDLE_TYPES
from fortran_header import predefined_callbacks
from layer_data import layer_data
from layer_facts import Facts, read_facts
from layer_shortcuts import COMMON_CALLS, shortcut_name
from layer_steps import arguments_in, steps_of, word_count
from table import Call, f08_calls, fortran_calls

AMENDMENTS = {"INIT": "Init Init_thread Session_init", "VERSION": "Get_version", "LIBRARY": "Get_library_version",
              "ATTRIBUTE": "Comm_get_attr Attr_get Win_get_attr", "CONTENTS": "Type_get_contents",
              "DETACHED": "Buffer_detach Comm_detach_buffer Session_detach_buffer"}
# The mpi module has a second procedure for these, which takes a TYPE(C_PTR).
POINTER_CALLS = ("Alloc_mem", "Win_allocate", "Win_allocate_shared", "Win_shared_query")
CALLBACK_WORDS = 7  # the most arguments that a predefined callback has
PREAMBLE = r'''#include "libsmpi/abi/layer.h"
#include "libsmpi/bindings/fortran.h"

#define SYMBOL(name, type) ".globl " name "\n.type " name ", @" type "\n"
#define EXPORT_VARIABLE(name, offset) __asm__(SYMBOL(name, "object") ".set " name ", variables + " #offset)
#define LABEL(name) SYMBOL(name, "function") name ":\n"
#define STUB(labels, row) __asm__(".pushsection .text\n" labels "lea " #row "(%rip), %r11\n" \
                                  "jmp *smpi_layer_enter@GOTPCREL(%rip)\n.popsection")
'''


@dataclass
class Writer:
    shortcuts: dict[tuple[int, str], str]  # by the number of words and the steps
    rows: dict[str, list[str]] = field(default_factory=dict)  # the names of each

    def add(self, fields: str, names: list[str]) -> None:
        self.rows.setdefault(fields, []).extend(names)

    def add_function(self, target: str, names: list[str]) -> None:
        self.add(f'.target = "{target}", .argument_count = {CALLBACK_WORDS}', names)

    def add_call(self, call: Call, target: str, names: list[str], is_described: bool = False) -> None:
        in_fortran = target.islower()
        steps = steps_of(call, in_fortran, is_described)
        fields = [f'.name = "MPI_{call.name}"', f'.target = "{target}"', f".ending = ENDING_{ending(call, in_fortran)}",
                  f".argument_count = {word_count(call, in_fortran)}", f".step_count = {len(steps)}",
                  f".amendment = AMEND_{amendment(call)}"]
        if steps:
            fields.append(f".steps = (const struct layer_step[]){{{', '.join(step.in_c() for step in steps)}}}")
        if in_fortran:
            fields.append(f".in_fortran = true, .ierror_at = {len(arguments_in(call, True))}")
        shortcut = self.shortcuts.get((word_count(call, in_fortran), repr(steps)))
        self.add(", ".join(fields + [f".shortcut = {shortcut}"] * bool(shortcut)), names)

    def lines(self) -> list[str]:
        lines = [f"EXPORTED row_runner {name};" for name in self.shortcuts.values()]
        for number, (fields, names) in enumerate(self.rows.items()):
            labels = " ".join(f'LABEL("{name}")' for name in dict.fromkeys(names))
            lines += [f"static struct row row_{number} __attribute__((used)) = {{smpi_layer_start, &layer, {fields}}};",
                      f"STUB({labels}, row_{number});"]
        return lines


def amendment(call: Call) -> str:
    narrow = call.name.removesuffix("_c")
    return next((each for each, names in AMENDMENTS.items() if narrow in names.split()), "NOTHING")


def ending(call: Call, in_fortran: bool) -> str:
    if call.can_fail:
        return "ERROR" if not in_fortran else "IERROR" if call.has_ierror else "PLAIN"
    return "HANDLE" if call.returns in HANDLE_TYPES else "FORTRAN_HANDLE" if call.returns == "MPI_Fint" else "PLAIN"


def spellings(name: str) -> list[str]:
    """Of a Fortran procedure and its twin, by any compiler."""
    stems = (name.lower(), "p" + name.lower())
    return [each for stem in stems for each in (stem + "_", stem + "__", stem, stem.upper())]


def add_calls(writer: Writer, facts: Facts, table: list[Call]) -> None:
    """Fortran goes to our profiling names, since a wrapper in C would expect the interface's own handles."""
    names = {call.name: ["MPI_" + call.name] for call in facts.calls(table)}
    for alias, (name,) in facts.section("aliases").items():
        names.setdefault(name, []).append(alias)
    for call in (each for each in table if each.name in names):
        stems = [name for name in names[call.name] if "_MOD_" not in name]
        writer.add_call(call, "PMPI_" + call.name, [prefix + stem for stem in stems for prefix in ("", "P")])
        if fortran_calls([call]):
            pointer_forms = [f"MPI_{call.name}_cptr"] * (call.name in POINTER_CALLS)
            writer.add_call(call, f"pmpi_{call.name.lower()}_",
                            [each for stem in stems + pointer_forms for each in spellings(stem)])
        if f08_calls([call]):
            add_f08_call(writer, facts, call, names[call.name])


def add_f08_call(writer: Writer, facts: Facts, call: Call, names: list[str]) -> None:
    ours = f08_name(call).lower()
    has_buffers = ours.endswith("ts")
    is_described = has_buffers and facts.words("f08 buffers") == ["described"]
    suffix = ("_f08ts_" if is_described else "_f08_") + "large_" * call.is_large
    stems = [name.lower().removesuffix("_c" * call.is_large) + suffix for name in names if "_MOD_" not in name]
    twins = [stem.replace("mpi_", prefix, 1) for stem in stems for prefix in facts.words("f08 profiling prefix")]
    symbols = stems + ["p" + stem for stem in stems] + twins + [name for name in names if "_MOD_" in name]
    target = call.name.lower() if has_buffers and not is_described else ours
    writer.add_call(call, f"pmpi_{target}_", symbols, is_described)


def add_functions(writer: Writer, facts: Facts) -> None:
    for target, names in facts.section("functions").items():
        writer.add_function(target, names)
    for name in predefined_callbacks():
        writer.add_function(name.lower() + "_", [*spellings(name), "__mpi_f08_callbacks_MOD_" + name.lower()])
    writer.add_function("pmpi_f_sync_reg_", [*spellings("mpi_f_sync_reg"), *spellings("mpi_f_sync_reg_f08"),
                                             *spellings("mpi_f_sync_reg_f08ts")])


def layer_source(interface: str, table: list[Call]) -> str:
    facts = read_facts(interface)
    writer = Writer({(word_count(call, in_fortran), repr(steps_of(call, in_fortran))): shortcut_name(call, in_fortran)
                     for call in table if call.name in COMMON_CALLS for in_fortran in (False, True)})
    add_calls(writer, facts, table)
    add_functions(writer, facts)
    return BANNER + PREAMBLE + "\n" + "\n".join(layer_data(facts) + writer.lines()) + "\n"
