"""How an argument looks in Fortran, and how its binding makes the C argument out of it.

In a template, {name} is the C argument, {name}_f what Fortran passed if that differs, and {0}, {1}... are all the
names of the parameter. gfortran's LOGICAL is an int that holds 0 or 1, so it needs no conversion. A handle
or a status of mpi_f08 lies in memory as the older ones do, so a form serves both unless it says otherwise.
"""

import re
from dataclasses import dataclass, replace
from typing import Optional

ADDRESS = "integer(kind=MPI_ADDRESS_KIND)"
HANDLE_TYPES = ["MPI_Comm", "MPI_Datatype", "MPI_Errhandler", "MPI_File", "MPI_Group", "MPI_Info", "MPI_Message",
                "MPI_Op", "MPI_Request", "MPI_Session", "MPI_Win"]


@dataclass(frozen=True)
class Form:
    fortran_type: str
    received: str  # the binding's parameter
    shape: str = ""
    before: tuple[str, ...] = ()  # statements that define the C argument
    after: str = ""  # a statement that hands results back, whatever the outcome
    lenient: bool = False  # the mpi module accepts any type and rank for it
    has_length: bool = False  # the compiler passes {name}_length after all the arguments
    f08_type: str = ""  # if that is not `fortran_type`
    f08_shape: Optional[str] = None
    f08_before: Optional[tuple[str, ...]] = None
    # In mpi_f08 a buffer comes with its descriptor, {name}_d. If that is of a scattered section, this expression
    # adapts the C arguments, and gives an error code.
    section: str = ""

    @property
    def needs_scratch(self) -> bool:
        return any("&scratch" in statement for statement in self.before)


def derived_type(declaration: str) -> str:
    """What mpi_f08 has for the handles or statuses of a C declaration, if it is of such."""
    words = re.findall(r"\w+", declaration)
    return next((f"type({word})" for word in words if word in [*HANDLE_TYPES, "MPI_Status"]), "")


def by_value(fortran_type: str, passed: str, c_type: str) -> Form:
    return Form(fortran_type, f"const {passed} *{{name}}_f", before=(f"{c_type} {{name}} = ({c_type})*{{name}}_f",))


def array(form: Form) -> Form:
    """Old programs pass a scalar for an array of one integer."""
    return replace(form, shape="(*)", lenient=form.fortran_type == "integer")


def through_variable(c_type: str, initial: str, after: str) -> Form:
    before = (f"{c_type} {{name}}_value = {initial}", f"{c_type} *{{name}} = &{{name}}_value")
    return Form("integer", "MPI_Fint *{name}_f", before=before, after=after, f08_type=derived_type(c_type))


def converted_array(declarator: str, conversion: str, after: str = "") -> Form:
    return array(Form("integer", "MPI_Fint *{name}_f", before=(f"{declarator} = {conversion}",), after=after,
                      f08_type=derived_type(declarator)))


def handle(c_type: str) -> Form:
    return Form("integer", "const MPI_Fint *{name}_f", before=(c_type + " {name} = handle_from_fortran(*{name}_f)",),
                f08_type=derived_type(c_type))


def new_handle(c_type: str) -> Form:
    return through_variable(c_type, "NULL", "fortran_store_handles({name}_f, {name}, 1)")


def changed_handle(c_type: str) -> Form:
    return through_variable(c_type, "handle_from_fortran(*{name}_f)", "fortran_nullify_handles({name}_f, {name}, 1)")


def procedure(c_type: str) -> Form:
    return Form("external", c_type + " *{name}", f08_type=f"procedure({c_type})")


def text(conversion: str, after: str = "") -> Form:
    before = ("char *{name} = " + conversion,)
    return Form("character(len=*)", "char *{name}_f", before=before, after=after, has_length=True)


def out_text(condition: str) -> Form:
    store = "fortran_store_text({name}_f, {name}_length, {name})"
    return text("fortran_room_for_text(&scratch)", f"if ({condition})\n    {store}")


INTEGER = by_value("integer", "MPI_Fint", "int")
LOGICAL = by_value("logical", "MPI_Fint", "int")
AINT = by_value(ADDRESS, "MPI_Aint", "MPI_Aint")
COUNT = by_value("integer(kind=MPI_COUNT_KIND)", "MPI_Count", "MPI_Count")
OUT_INTEGER = Form("integer", "int *{name}")
OUT_LOGICAL = Form("logical", "int *{name}")
OUT_AINT = Form(ADDRESS, "MPI_Aint *{name}")
OUT_COUNT = Form("integer(kind=MPI_COUNT_KIND)", "MPI_Count *{name}")
INTEGERS = array(OUT_INTEGER)
LOGICALS = array(OUT_LOGICAL)
AINTS = array(OUT_AINT)
COUNTS = array(OUT_COUNT)
RANGES = replace(INTEGERS, received="int {name}[][3]", f08_shape="(3, *)")

# MPI-1 has a default INTEGER where later versions have an address.
NARROW_AINT = by_value("integer", "MPI_Fint", "MPI_Aint")
OUT_NARROW_AINT = through_variable("MPI_Aint", "*{name}_f", "*{name}_f = (MPI_Fint){name}_value")
NARROW_AINTS = converted_array("const MPI_Aint *{name}", "fortran_widen(&scratch, {name}_f, {1})")
ATTRIBUTE = by_value(ADDRESS, "MPI_Aint", "void *")
NARROW_ATTRIBUTE = replace(NARROW_AINT, before=("void *{name} = (void *)(MPI_Aint)*{name}_f",))

# Positions in an array of requests count from 1.
OUT_INDEX = through_variable("int", "MPI_UNDEFINED", "*{name}_f = fortran_index({name}_value)")
OUT_INDICES = replace(INTEGERS, after="fortran_shift_indices({name}, {2}, outcome)")

ANYTHING = Form("type(*)", "void *{name}", shape="(*)", lenient=True, f08_type="type(c_ptr)", f08_shape="")
# Before mpi_f08, a program passes the buffer itself, which must not be overwritten with its address.
DETACHED_BUFFER = replace(ANYTHING, received="void *{name}_f", f08_before=("void *{name} = {name}_f",),
                          before=("(void){name}_f", "void *{name} = &(void *){{NULL}}"),
                          after="fortran_store_detached(self, {name})")
ANY_LOGICAL = Form("logical", "void *{name}", lenient=True)

# A BUFFER is in use until the call returns, or until the request that it gives completes.
BUFFER = Form("type(*)", "void *{name}_f", "(*)", ("void *{name} = fortran_buffer(self, {name}_f)",), lenient=True,
              f08_shape="(..)", section="section_copy(&sections, {name}_d, &{name})")
# These may be in use for longer: one that a count {1} and a datatype {2} describe; a single element, or a mere address;
# and a stretch of memory.
TYPED_BUFFER = replace(BUFFER, section='SECTION_DESCRIBE(&sections, "{name}", {name}_d, {1}, &{2})')
LOCATION = replace(BUFFER, section="MPI_SUCCESS")
MEMORY = replace(BUFFER, section='section_refuse("{name}")')
ATTACHED_BUFFER = replace(MEMORY, before=("void *{name} = fortran_attached_buffer(self, {name}_f)",))

STATUSES = converted_array("MPI_Status *{name}", "fortran_status(self, {name}_f)")
STATUS = replace(STATUSES, f08_shape="")
STATUS_OBJECT = Form("type(MPI_Status)", "void *{name}")
WEIGHTS = converted_array("int *{name}", "fortran_weights(self, {name}_f)")

TEXT = text("fortran_text(&scratch, {name}_f, {name}_length)")
STRIPPED_TEXT = text("fortran_stripped_text(&scratch, {name}_f, {name}_length)")
OUT_TEXT = out_text("outcome == MPI_SUCCESS")
FOUND_TEXT = out_text("outcome == MPI_SUCCESS && *{1}")
TEXT_ROOM = through_variable("int", "*{name}_f + (*{name}_f > 0)", "*{name}_f = {name}_value - ({name}_value > 0)")
SIZED_TEXT = replace(out_text("outcome == MPI_SUCCESS && *{1} && {name}_is_wanted"),
                     before=(*OUT_TEXT.before, "bool {name}_is_wanted = *{2} > 0"))

DATATYPE = handle("MPI_Datatype")
# Programs pass the arrays of MPI_Alltoallw to its relatives, which take the first element.
BLOCK_DATATYPE = replace(DATATYPE, lenient=True)
DATATYPES = converted_array("const MPI_Datatype *{name}", "fortran_handles(&scratch, {name}_f, {1})")
DATATYPES_BY_RANK, DATATYPES_BY_SOURCE, DATATYPES_BY_DESTINATION = (
    converted_array("const MPI_Datatype *{name}",
                    "fortran_handles(&scratch, {name}_f, fortran_block_count(self, {0}, {comm_handle}, " + peers + "))")
    for peers in ("ALL_PEERS", "SOURCES", "DESTINATIONS")
)
OUT_DATATYPES = converted_array(
    "MPI_Datatype *{name}", "fortran_room_for_handles(&scratch, {1})", "fortran_store_handles({name}_f, {name}, {1})"
)
REQUESTS = converted_array(
    "MPI_Request *{name}", "fortran_handles(&scratch, {name}_f, {0})", "fortran_nullify_handles({name}_f, {name}, {0})"
)
REQUEST_VALUES = replace(REQUESTS, after="")
