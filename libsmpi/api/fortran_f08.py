"""Writes the source of mpi_f08, which holds only types, constants and interfaces.
Only inputs have an intent: with intent(out), gfortran may discard a value that a failed call is to leave alone."""

from fortran_arguments import Argument, arguments_of, f08_name
from fortran_forms import ADDRESS
from fortran_header import SENTINELS, constants, predefined_callbacks
from fortran_module import PREFIXES, procedure
from fortran_types import block, module
from table import Call, f08_calls

COUNT = "integer(kind=MPI_COUNT_KIND)"
OFFSET = "integer(kind=MPI_OFFSET_KIND)"
POINTER = "type(c_ptr), value"
DATATYPE = "type(MPI_Datatype)"
IERROR = {"ierror": "integer"}
STATE = {"extra_state": ADDRESS}


def callback_types() -> dict[str, dict[str, str]]:
    """The arguments of each, with their types."""
    types = {
        "MPI_Grequest_query_function": STATE | {"status": "type(MPI_Status)"} | IERROR,
        "MPI_Grequest_free_function": STATE | IERROR,
        "MPI_Grequest_cancel_function": STATE | {"complete": "logical"} | IERROR,
        "MPI_Datarep_extent_function": {"datatype": DATATYPE, "extent": ADDRESS} | STATE | IERROR,
    }
    for suffix, count in (("", "integer"), ("_c", COUNT)):
        types["MPI_User_function" + suffix] = {
            "invec": POINTER, "inoutvec": POINTER, "len": count, "datatype": DATATYPE}
        types["MPI_Datarep_conversion_function" + suffix] = {
            "userbuf": POINTER, "datatype": DATATYPE, "count": count, "filebuf": POINTER, "position": OFFSET
        } | STATE | IERROR
    for stem in ("Comm", "File", "Session", "Win"):
        types[f"MPI_{stem}_errhandler_function"] = {stem.lower(): f"type(MPI_{stem})", "error_code": "integer"}
    for stem, handle in (("Comm", "Comm"), ("Type", "Datatype"), ("Win", "Win")):
        key = {f"{stem.lower()}_keyval": "integer"}
        values = {"attribute_val_in": ADDRESS, "attribute_val_out": ADDRESS, "flag": "logical"}
        types[f"MPI_{stem}_copy_attr_function"] = (
            {f"old{stem.lower()}": f"type(MPI_{handle})"} | key | STATE | values | IERROR)
        types[f"MPI_{stem}_delete_attr_function"] = (
            {handle.lower(): f"type(MPI_{handle})"} | key | {"attribute_val": ADDRESS} | STATE | IERROR)
    return types


def callbacks() -> list[str]:
    types = callback_types()
    bodies = [line for name, dummies in types.items()
              for line in procedure(name, {dummy: [f"{each} :: {dummy}"] for dummy, each in dummies.items()})]
    predefined = [f"procedure({each}) :: {name}" for name, each in predefined_callbacks().items() if each in types]
    return block("abstract interface", bodies) + predefined


def type_of(argument: Argument) -> str:
    return argument.form.f08_type or argument.form.fortran_type


def declaration(argument: Argument) -> str:
    form = argument.form
    attributes = [type_of(argument)] + ["intent(in)"] * argument.is_input + ["target"] * bool(form.section)
    return f"{', '.join(attributes)} :: {argument.keyword}{form.shape if form.f08_shape is None else form.f08_shape}"


def interface(call: Call, prefix: str) -> list[str]:
    dummies = {each.keyword: [declaration(each)] for each in arguments_of(call)}
    dummies |= {"ierror": ["integer, optional, intent(out) :: ierror"]} if call.has_ierror else {}
    return procedure(prefix + f08_name(call), dummies, call.returns)


def types_of(call: Call) -> list[str]:
    """As the compiler tells them apart: addresses and counts are of one kind."""
    return [type_of(each).replace(ADDRESS, COUNT) for each in arguments_of(call)]


def generics(calls: list[Call]) -> dict[str, list[Call]]:
    """A large form goes by the name of the narrow one, unless only a callback tells them apart. If nothing does, the
    narrow one serves for both."""
    found = {call.name: [call] for call in calls if not call.is_large}
    for call in calls:
        if call.is_large:
            family = found[call.name.removesuffix("_c")]
            differences = [new for old, new in zip(types_of(family[0]), types_of(call)) if old != new]
            if any(not each.startswith("procedure") for each in differences):
                family.append(call)
            elif differences:
                found[call.name] = [call]
    return found


def f08_module(calls: list[Call]) -> str:
    lines = ["use, intrinsic :: iso_c_binding, only: c_ptr", "use smpi_types", "implicit none", "private :: c_ptr"]
    lines += constants(is_f08=True) + ["type(MPI_Status) MPI_STATUS_IGNORE, MPI_STATUSES_IGNORE(1)"] + SENTINELS
    lines += ["target MPI_BUFFER_AUTOMATIC"] + callbacks()
    families = generics(f08_calls(calls))
    for prefix in PREFIXES:
        for name, family in families.items():
            lines += block(f"interface {prefix}{name}", [line for call in family for line in interface(call, prefix)])
        synchronizer = procedure(prefix + "F_sync_reg_f08ts", {"buf": ["type(*), target :: buf(..)"]})
        lines += block(f"interface {prefix}F_sync_reg", synchronizer)
    return module("mpi_f08", lines)
