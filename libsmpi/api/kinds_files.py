"""The kinds of parameter of the calls on files."""

from dataclasses import replace

import fortran_forms as forms
from kind import Kind, error_function, handle, handle_kinds, pointer_to, unused

FORTRAN_OFFSET = "integer(kind=MPI_OFFSET_KIND)"
OFFSET = Kind("MPI_Offset {0}", (forms.by_value(FORTRAN_OFFSET, "MPI_Offset", "MPI_Offset"),))
START = "int pointer, MPI_Offset offset"  # where an access starts


def callback(c_type: str) -> Kind:
    return Kind(c_type + " *{0}", (forms.procedure(c_type),))


LARGE_CONVERTER = replace(callback("MPI_Datarep_conversion_function_c"),
                          argument="(MPI_Datarep_conversion_function *)(void (*)(void)){0}")

KINDS: dict[str, Kind] = handle_kinds("file") | {
    "file_or_null": handle("MPI_File", "file", "file_or_null_from_handle"),
    "file_error_function": error_function("MPI_File_errhandler_function"),
    "offset": OFFSET,
    "out_offset": pointer_to("MPI_Offset *{0}", replace(forms.OUT_COUNT, fortran_type=FORTRAN_OFFSET)),
    "at_offset": replace(OFFSET, inner=START, argument="POINTER_NONE, {0}"),
    "sent_earlier": unused("const void *{0}", forms.LOCATION),
    "received_earlier": unused("void *{0}", forms.LOCATION),
    "converter": replace(callback("MPI_Datarep_conversion_function"), large=LARGE_CONVERTER),
    "extent_function": pointer_to("MPI_Datarep_extent_function *{0}", forms.procedure("MPI_Datarep_extent_function")),
    # These three are not in mpi.h. The first sends a call's errors to the handler of MPI_FILE_NULL.
    "no_file": Kind("", (), inner="", argument="", local="struct file *{0}_object = NULL", subject="file"),
    "at_own_pointer": Kind("", (), inner=START, argument="POINTER_INDIVIDUAL, 0"),
    "at_shared_pointer": Kind("", (), inner=START, argument="POINTER_SHARED, 0"),
}
