"""The kinds of parameter of sessions, and of the calls that start and connect processes."""

from dataclasses import replace

import fortran_forms as forms
from kind import Kind, error_function, handle, handle_kinds, unused

ERRHANDLER = handle("MPI_Errhandler", "errhandler", "errhandler_from_handle")
PSET_NAME = replace(forms.out_text("outcome == MPI_SUCCESS && {name}_is_wanted"),
                    before=(*forms.OUT_TEXT.before, "bool {name}_is_wanted = *{1} > 0"))


def at_root(count: str, root: str) -> str:
    """A number of elements that is 0 at the other ranks, whose arguments may hold anything."""
    return f"fortran_is_root(self, {root}, {{comm_handle}}) ? {count} : 0"


def strings(declarator: str, function: str, count: str, shape: str) -> forms.Form:
    before = (f"{declarator} = {function}(self, &scratch, {{name}}_f, {{name}}_length, {count})",)
    return replace(forms.TEXT, before=before, shape=shape)


WORDS = strings("char **{name}", "fortran_words", at_root("1", "{1}"), "(*)")
COMMANDS = strings("char **{name}", "fortran_commands", at_root("{1}", "{2}"), "(*)")
WORD_LISTS = strings("char ***{name}", "fortran_word_lists", at_root("{1}", "{2}"), "(count, *)")
INFOS = forms.converted_array("const MPI_Info *{name}",
                              "fortran_handles(&scratch, {name}_f, " + at_root("{1}", "{2}") + ")")

KINDS: dict[str, Kind] = handle_kinds("session") | {
    # The handler of what the call makes also gets the call's own errors.
    "session_errhandler": replace(ERRHANDLER, subject="new_session"),
    "comm_errhandler": replace(ERRHANDLER, subject="new_comm"),
    "session_error_function": error_function("MPI_Session_errhandler_function"),
    "pset_name": Kind("char *{0}", (PSET_NAME,)),  # {1} is its text_room
    "stringtag": Kind("const char *{0}", (forms.STRIPPED_TEXT,), check='check_stringtag("{0}", {0})'),
    "argument_count": unused("int {0}"),
    "arguments": unused("char *{0}[]"),
    "parent_comm": replace(handle_kinds("comm")["out_comm"], success=""),  # the program need not free it
    "errcodes": Kind("int {0}[]", (forms.converted_array("int *{name}", "fortran_errcodes(self, {name}_f)"),)),
    # These count only at the root, which the last name gives, so the implementation checks them.
    "root_text": Kind("const char *{0}", (forms.STRIPPED_TEXT,)),
    "words": Kind("char *{0}[]", (WORDS,)),
    "commands": Kind("char *{0}[]", (COMMANDS,)),
    "word_lists": Kind("char **{0}[]", (WORD_LISTS,)),
    "root_infos": Kind("const MPI_Info {0}[]", (INFOS,)),
}
