"""Writes mpif.h. To suit both source forms, a statement lies in columns 7 to 72 and is never continued."""

import re

from checked_call import ORIGIN
from fortran_forms import ADDRESS, HANDLE_TYPES
from table import Call, fortran_calls, read_template

DEFINITION = re.compile(r"^#define (MPI_(?!T_)\w+) \(?(?:\((\w+)( \*)?\))?(-?\d+)\)?$", re.MULTILINE)
RESULT_TYPES = {"double": "real(kind=8)", "MPI_Aint": ADDRESS}
KIND_PARAMETERS = {"MPI_ADDRESS_KIND": 8, "MPI_COUNT_KIND": 8, "MPI_OFFSET_KIND": 8, "MPI_INTEGER_KIND": 4}

IGNORED_STATUSES = ["integer MPI_STATUS_IGNORE(MPI_STATUS_SIZE)", "integer MPI_STATUSES_IGNORE(MPI_STATUS_SIZE, 1)"]
# It mirrors struct sentinels, in bindings/fortran.h.
SENTINELS = [
    "integer MPI_BOTTOM, MPI_IN_PLACE",
    "integer MPI_UNWEIGHTED(1), MPI_WEIGHTS_EMPTY(1)",
    "integer MPI_ERRCODES_IGNORE(1), MPI_BUFFER_AUTOMATIC",
    "character(len=1) MPI_ARGV_NULL(1), MPI_ARGVS_NULL(1, 1)",
    "common /smpi_sentinels/ MPI_BOTTOM, MPI_IN_PLACE",
    "common /smpi_sentinels/ MPI_STATUS_IGNORE, MPI_STATUSES_IGNORE",
    "common /smpi_sentinels/ MPI_UNWEIGHTED, MPI_WEIGHTS_EMPTY",
    "common /smpi_sentinels/ MPI_ERRCODES_IGNORE, MPI_BUFFER_AUTOMATIC",
    "common /smpi_sentinels/ MPI_ARGV_NULL, MPI_ARGVS_NULL",
    "save /smpi_sentinels/",
]

# What <smpi/smpi.h> has for Fortran.
EXECUTING_ROUTINES = ["smpi_execute", "smpi_execute_benched", "smpi_execute_flops", "smpi_execute_flops_benched"]
SAMPLING_FUNCTIONS = ["smpi_sample_local", "smpi_sample_global"]


def handle_types() -> dict[str, str]:
    """Of the constants that are handles."""
    return {name: cast for name, cast, _, _ in DEFINITION.findall(read_template()) if cast in HANDLE_TYPES}


def integer_constants() -> dict[str, int]:
    values = {name: int(value) for name, _, pointer, value in DEFINITION.findall(read_template()) if not pointer}
    del values["MPI_DISPLACEMENT_CURRENT"]  # it has a kind of its own
    values["MPI_STATUS_SIZE"] = values.pop("MPI_F_STATUS_SIZE")
    for field in ("SOURCE", "TAG", "ERROR"):
        values["MPI_" + field] = values.pop("MPI_F_" + field) + 1
    return KIND_PARAMETERS | values


def predefined_callbacks() -> dict[str, str]:
    """With their types."""
    return {name: cast for name, cast, _, _ in DEFINITION.findall(read_template()) if "_function" in cast}


def own_interfaces() -> list[str]:
    """Without them, a default real would be misread in silence."""
    lines = ["interface"]
    for name in EXECUTING_ROUTINES:
        lines += [f"  subroutine {name}(amount)", "    real(kind=8) amount", "  end subroutine"]
    for name in SAMPLING_FUNCTIONS:
        lines += [f"  logical function {name}(tag, runs, precision)", "    character(len=*) tag",
                  "    integer(kind=4) runs", "    real(kind=8) precision", "  end function"]
    return lines + ["end interface"]


def parameter(fortran_type: str, name: str, value: object) -> list[str]:
    return [f"{fortran_type} {name}", f"parameter ({name} = {value})"]


def constants(is_f08: bool = False) -> list[str]:
    """The statements that mpif.h and the modules share."""
    lines = []
    types = handle_types() if is_f08 else {}
    for name, value in integer_constants().items():
        if name in types:
            lines += parameter(f"type({types[name]})", name, f"{types[name]}({value})")
        else:
            lines += parameter("integer", name, value)
    lines += parameter("integer(kind=MPI_OFFSET_KIND)", "MPI_DISPLACEMENT_CURRENT", -1)
    for name in ("MPI_SUBARRAYS_SUPPORTED", "MPI_ASYNC_PROTECTS_NONBLOCKING"):
        lines += parameter("logical", name, ".true." if is_f08 else ".false.")
    return lines + own_interfaces()


def older_constants() -> list[str]:
    """Those of mpif.h and the mpi module."""
    callbacks = [name for name, c_type in predefined_callbacks().items() if not c_type.endswith("_c")]
    return constants() + IGNORED_STATUSES + SENTINELS + [f"external {name}" for name in callbacks]


def fortran_header(calls: list[Call]) -> str:
    lines = older_constants()
    for call in fortran_calls(calls):
        # MPICH's header lacks MPI_AINT_ADD and its like, so programs declare them, and that cannot be done twice.
        if call.returns == "double":
            names = f"MPI_{call.name}, PMPI_{call.name}".upper()
            lines += [f"{RESULT_TYPES[call.returns]} {names}", f"external {names}"]
    return f"! mpif.h, for fixed and free form.\n! {ORIGIN}\n" + "".join(f"      {line}\n" for line in lines)
