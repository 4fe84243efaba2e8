"""The kinds of parameter of the tool interface, whose checks give its own error codes. A `maybe` may be NULL."""

from dataclasses import replace

from kind import Kind


def plain(declarator: str, check: str = "") -> Kind:
    return Kind(declarator, (), check=check)


def required(declarator: str, condition: str = "{0} != NULL") -> Kind:
    return plain(declarator, f"tool_check({condition})")


def index(chapter: str) -> Kind:
    return plain("int {0}", f"catalogue_check_index({chapter}, {{0}})")


def handle_kinds(stem: str) -> dict[str, Kind]:
    public = "MPI_T_" + stem
    held = Kind(public + " {0}", (), inner="struct tool_handle *{0}", argument="{0}_object",
                local="struct tool_handle *{0}_object = NULL",
                check=f"tool_from_handle({{0}}, OBJECT_T_{stem.upper()}, &{{0}}_object)")
    freed = replace(held, public=public + " *{0}", success="*{0} = NULL",
                    check="{0} ? " + held.check.replace("({0},", "(*{0},") + " : tool_check(false)")
    return {"t_" + stem: held, "t_out_" + stem: required(public + " *{0}"), "t_freed_" + stem: freed}


NEW_INFO = "{0} ? tool_give_info(self, {0}) : (void)0"

KINDS: dict[str, Kind] = {
    "t_out": required("int *{0}"),
    "t_out_count": required("MPI_Count *{0}"),
    "t_out_ints": required("int {0}[]", "{1} == 0 || ({1} > 0 && {0} != NULL)"),  # {1} is its length
    "t_name": required("const char *{0}"),
    "t_source": required("const void *{0}"),
    "t_destination": required("void *{0}"),
    "t_safety": required("MPI_T_cb_safety {0}", "registration_level_of({0}) >= 0"),
    "t_hints": replace(required("MPI_Info {0}", 'check_hints("{0}", {0}) == MPI_SUCCESS'), inner="", argument=""),
    "t_out_info": replace(required("MPI_Info *{0}"), inner="", argument="", success="tool_give_info(self, {0})"),
    "t_maybe_info": Kind("MPI_Info *{0}", (), inner="", argument="", success=NEW_INFO),
    "t_no_object": Kind("void *{0}", (), inner="", argument="", local="(void){0}"),
    "t_maybe": plain("int *{0}"),
    "t_maybe_count": plain("MPI_Count *{0}"),
    "t_maybe_datatype": plain("MPI_Datatype *{0}"),
    "t_maybe_enum": plain("MPI_T_enum *{0}"),
    "t_maybe_order": plain("MPI_T_source_order *{0}"),
    "t_maybe_elements": Kind("MPI_Datatype {0}[], MPI_Aint {1}[]", (), argument="{0}, {1}"),
    "t_maybe_text": Kind("char *{0}, int *{0}_len", (), argument="{0}, {0}_len"),
    "t_pvar_handle_or_all": plain("MPI_T_pvar_handle {0}"),
    "t_event_function": plain("MPI_T_event_cb_function {0}"),
    "t_free_function": plain("MPI_T_event_free_cb_function {0}"),
    "t_dropped_function": plain("MPI_T_event_dropped_cb_function {0}"),
    "cvar_index": index("CATALOGUE_CVARS"),
    "pvar_index": index("CATALOGUE_PVARS"),
    "event_index": index("CATALOGUE_EVENTS"),
    "source_index": index("CATALOGUE_SOURCES"),
    "cat_index": index("CATALOGUE_CATEGORIES"),
}

for each in ("enum", "cvar_handle", "pvar_handle", "pvar_session", "event_registration", "event_instance"):
    KINDS |= handle_kinds(each)
