"""The kinds of parameter of sessions, and of the calls that start and connect processes."""

from dataclasses import replace

import fortran_forms as forms
from kind import Kind, error_function, handle, handle_kinds, unused

ERRHANDLER = handle("MPI_Errhandler", "errhandler", "errhandler_from_handle")
PSET_NAME = replace(forms.out_text("outcome == MPI_SUCCESS && {name}_is_wanted"),
                    before=(*forms.OUT_TEXT.before, "bool {name}_is_wanted = *{1} > 0"))

KINDS: dict[str, Kind] = handle_kinds("session") | {
    # The handler of what the call makes also gets the call's own errors.
    "session_errhandler": replace(ERRHANDLER, subject="new_session"),
    "comm_errhandler": replace(ERRHANDLER, subject="new_comm"),
    "session_error_function": error_function("MPI_Session_errhandler_function"),
    "pset_name": Kind("char *{0}", (PSET_NAME,)),  # {1} is its text_room
    "stringtag": Kind("const char *{0}", (forms.STRIPPED_TEXT,), check='check_stringtag("{0}", {0})'),
    "argument_count": unused("int {0}"),
    "arguments": unused("char *{0}[]"),
}
