"""Finds the steps that translate a call's arguments, whatever the interface: see libsmpi/abi/layer.h."""

import re
from dataclasses import dataclass, replace
from fnmatch import fnmatchcase
from typing import Optional

import fortran_forms as forms
from table import Call, Parameter

# The constants of each family, and the arguments that hold one, as [call:]name. Both are patterns of the shell's.
FAMILIES = {
    "RANK": ("ANY_SOURCE PROC_NULL ROOT", "dest source root target_rank rank_source rank_dest ranks[12] Win_*:rank "
             "Dist_graph_create_adjacent:sources Dist_graph_create_adjacent:destinations "
             "Dist_graph_neighbors:sources Dist_graph_neighbors:destinations"),
    "TAG": ("ANY_TAG", "tag sendtag recvtag"),
    "ERROR": ("ERR_* T_ERR_*", "*rr*:errorcode errorclass Status_?et_error:err*"),
    "KEYVAL": ("KEYVAL_INVALID TAG_UB IO HOST WTIME_IS_GLOBAL APPNUM LASTUSEDCODE UNIVERSE_SIZE WIN_BASE WIN_SIZE "
               "WIN_DISP_UNIT WIN_CREATE_FLAVOR WIN_MODEL", "*keyval"),
    "THREAD_LEVEL": ("THREAD_*", "required provided"),
    "ORDER": ("ORDER_*", "order"),
    "DISTRIBUTION": ("DISTRIBUTE_NONE DISTRIBUTE_BLOCK DISTRIBUTE_CYCLIC", "array_of_distribs"),
    "COMBINER": ("COMBINER_*", "combiner"),
    "TYPECLASS": ("TYPECLASS_*", "typeclass"),
    "COMPARISON": ("IDENT CONGRUENT SIMILAR UNEQUAL", "result"),
    "TOPOLOGY": ("CART GRAPH DIST_GRAPH", "Topo_test:status"),
    "SPLIT": ("COMM_TYPE_*", "split_type"),
    "LOCK": ("LOCK_*", "lock_type"),
    "FLAVOR": ("WIN_FLAVOR_*", ""),
    "MODEL": ("WIN_UNIFIED WIN_SEPARATE", ""),
    "WHENCE": ("SEEK_*", "whence"),
    "VERBOSITY": ("T_VERBOSITY_*", "verbosity"),
    "BINDING": ("T_BIND_*", "bind"),
    "SCOPE": ("T_SCOPE_*", "scope"),
    "VARIABLE_CLASS": ("T_PVAR_CLASS_*", "var_class"),
    "SAFETY": ("T_CB_*", "cb_safety"),
    "SOURCE_ORDER": ("T_SOURCE_*", "ordering"),
    "ASSERTION": ("MODE_NO*", "assert"),
    "ACCESS": ("MODE_[!N]*", "amode"),
    "BUFFER": ("IN_PLACE BUFFER_AUTOMATIC", "sendbuf recvbuf Reduce_local*:in*buf *ttach*:buffer"),
    "WEIGHTS": ("UNWEIGHTED WEIGHTS_EMPTY", "*weights"),
    "DISPLACEMENT": ("DISPLACEMENT_CURRENT", "File_set_view:disp"),
    "ALL_HANDLES": ("T_PVAR_ALL_HANDLES", "T_pvar_[!h]*:handle"),
}
WORD_FAMILIES = ("BUFFER", "WEIGHTS", "DISPLACEMENT", "ALL_HANDLES")
# The constant that says how much room a program has for a string that it is given.
TEXT_ROOMS = {
    "Get_processor_name:name": "PROCESSOR_NAME", "Get_library_version:version": "LIBRARY_VERSION_STRING",
    "Error_string:string": "ERROR_STRING", "*_get_name:*name": "OBJECT_NAME", "Info_get_nthkey:key": "INFO_KEY",
    "Open_port:port_name": "PORT_NAME", "Lookup_name:port_name": "PORT_NAME", "File_get_view:datarep": "DATAREP_STRING",
}
SENTINEL_USES = {"*weights": "WEIGHTS", "array_of_errcodes": "ERRCODES", "*argv": "ARGV"}
PEERS = {forms.DATATYPES_BY_RANK: "PEERS", forms.DATATYPES_BY_SOURCE: "SOURCES",
         forms.DATATYPES_BY_DESTINATION: "DESTINATIONS"}


@dataclass(frozen=True)
class Argument:
    name: str
    declarator: str  # in C
    form: Optional[forms.Form]
    parameter: Parameter

    @property
    def is_address(self) -> bool:
        return bool(set("*[") & set(self.declarator))


@dataclass(frozen=True)
class Step:
    element: str
    subject: str
    flow: str = "BY_VALUE"
    length: str = "ONE"
    length_at: int = 0
    position: int = 0
    in_fortran: bool = False
    may_be_garbage: bool = False
    is_described: bool = False

    def in_c(self) -> str:
        flags = (str(each).lower() for each in (self.in_fortran, self.may_be_garbage, self.is_described))
        return (f"{{{self.position}, ELEMENT_{self.element}, FLOW_{self.flow}, LENGTH_{self.length}, {self.length_at}, "
                f"{', '.join(flags)}, {self.subject}}}")


def arguments_in(call: Call, in_fortran: bool) -> list[Argument]:
    found = []
    for each in call.parameters:
        declarators = each.kind.public.format(*each.names).split(", ") if each.kind.public not in ("", "...") else []
        for place, declarator in enumerate(declarators):
            form = each.kind.fortran[place] if each.kind.fortran else None
            if form or not in_fortran:
                found.append(Argument(re.findall(r"[a-zA-Z_]\w*", declarator)[-1], declarator, form, each))
    return found


def is_among(patterns: str, call: Call, argument: Argument) -> bool:
    return any(fnmatchcase(f"{call.name}:{argument.name}", each if ":" in each else "*:" + each)
               for each in patterns.split())


def flow_of(call: Call, argument: Argument, in_fortran: bool) -> str:
    if not argument.is_address:
        return "READ" if in_fortran else "BY_VALUE"
    if argument.declarator.startswith("const "):
        return "READ"
    is_changed = argument.form in (forms.REQUESTS, forms.changed_handle(argument.declarator.split()[0]))
    return "BOTH" if is_changed or is_among("*free*:*keyval Status_set_*:status", call, argument) else "WRITTEN"


def with_length(step: Step, argument: Argument, arguments: list[Argument]) -> Step:
    names = [each.name for each in arguments]
    if argument.form in PEERS:
        return replace(step, length=PEERS[argument.form], length_at=names.index("comm"))
    if argument.name == "array_of_statuses":
        return replace(step, length="INT", length_at=0)
    if "[" not in argument.declarator:
        return step
    if "num_elements" in names:
        return replace(step, length="POINTED", length_at=names.index("num_elements"))
    place = names.index(next(name for name in argument.parameter.names if name != argument.name))
    width = "COUNT" if "MPI_Count" in arguments[place].declarator else "INT"
    return replace(step, length="AT_ROOT" if "root" in argument.parameter.names else width, length_at=place)


def handle_type_of(call: Call, argument: Argument) -> str:
    declaration = call.returns if call.name.endswith("_f2c") else argument.declarator
    return next((word[4:].upper() for word in re.findall(r"\w+", declaration) if word in forms.HANDLE_TYPES), "")


def step_for(call: Call, argument: Argument, in_fortran: bool, is_described: bool) -> Optional[Step]:
    flow = flow_of(call, argument, in_fortran)
    if handle_type_of(call, argument):
        # Where the binding does not look at a handle itself, the call may never do so.
        is_checked = bool(argument.parameter.kind.check) and "target" not in argument.name
        return Step("HANDLE", "HANDLE_" + handle_type_of(call, argument), flow, may_be_garbage=not is_checked)
    if re.search(r"MPI_Status|MPI_F08_status|f_status", argument.declarator):
        return Step("STATUS", "USE_STATUS", flow)
    if in_fortran and argument.form and argument.form.section:
        return Step("SECTION" if is_described else "SENTINEL", "USE_BUFFER")
    for pattern, use in SENTINEL_USES.items():
        if in_fortran and is_among(pattern, call, argument):
            return Step("SENTINEL", "USE_" + use)
    for pattern, room in TEXT_ROOMS.items():
        if not in_fortran and is_among(pattern, call, argument):
            return Step("TEXT", "THEIR_MPI_MAX_" + room, flow)
    for family, (_, patterns) in FAMILIES.items():
        if is_among(patterns, call, argument):
            if family in WORD_FAMILIES:
                return Step("WORD", "FAMILY_" + family, "READ" if in_fortran else "BY_VALUE")
            return Step("NUMBER", "FAMILY_" + family, flow)
    return None


def steps_of(call: Call, in_fortran: bool, is_described: bool = False) -> list[Step]:
    """The arrays come last, since other arguments give their lengths."""
    arguments = arguments_in(call, in_fortran)
    steps = []
    for position, argument in enumerate(arguments):
        step = step_for(call, argument, in_fortran, is_described)
        if not step:
            continue
        if step.element == "TEXT" and arguments[-1].name == "resultlen":
            step = replace(step, length_at=len(arguments) - 1)
        if step.flow != "BY_VALUE":
            step = with_length(step, argument, arguments)
        is_fortran_handle = step.element == "HANDLE" and call.name.endswith("_f2c")
        steps.append(replace(step, position=position, in_fortran=in_fortran or is_fortran_handle,
                             is_described=is_described))
    return sorted(steps, key=lambda each: each.length != "ONE")


def word_count(call: Call, in_fortran: bool) -> int:
    arguments = arguments_in(call, in_fortran)
    lengths = [each for each in arguments if each.form and each.form.has_length]
    return len(arguments) + (call.has_ierror + len(lengths)) * in_fortran
