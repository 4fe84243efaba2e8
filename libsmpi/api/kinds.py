"""The kinds of parameter that calls.txt uses. In a template, {0}, {1}... stand for the names given there."""

from dataclasses import dataclass, replace


@dataclass(frozen=True)
class Kind:
    public: str  # the parameters in mpi.h
    inner: str = "="  # those of the implementation; "=" if they are the same
    argument: str = "{0}"  # what the binding passes for them
    local: str = ""  # the binding's first statement: mostly a variable for `check` to fill
    check: str = ""  # an expression that gives an error code
    success: str = ""  # a statement to run if the call succeeds
    is_comm: bool = False  # the first of these is checked before all else, and its handler gets the errors


def unused(declarator: str) -> Kind:
    return Kind(declarator, inner="", argument="", local="(void){0}")


def pointer_to(declarator: str) -> Kind:
    return Kind(declarator, check='check_pointer("{0}", {0} != NULL)')


def array_of(declarator: str) -> Kind:
    """{1} is its length, or 1 if it cannot be empty, or 0 if only the implementation knows."""
    return Kind(declarator + " {0}[]", check='check_pointer("{0}", {0} != NULL || {1} <= 0)')


def integer(checker: str, *more: str) -> Kind:
    return Kind("int {0}", check=checker + "(" + ", ".join(['"{0}"', "{0}", *more]) + ")")


def handle(public: str, struct: str, checker: str) -> Kind:
    return Kind(
        public + " {0}",
        inner=f"struct {struct} *{{0}}",
        argument="{0}_object",
        local=f"struct {struct} *{{0}}_object = NULL",
        check=f'{checker}({"self, " if struct == "comm" else ""}"{{0}}", {{0}}, &{{0}}_object)',
        is_comm=struct == "comm",
    )


def changed_handle(public: str, struct: str, afterwards: str = "") -> Kind:
    plain = handle(public, struct, struct + "_from_handle")
    return Kind(
        public + " *{0}",
        inner=plain.inner,
        argument=plain.argument,
        local=plain.local,
        check='{0} ? ' + plain.check.replace(" {0},", " *{0},") + ' : check_pointer("{0}", false)',
        success="*{0} = " + afterwards if afterwards else "",
        is_comm=plain.is_comm,
    )


def span(qualifier: str) -> Kind:
    return Kind(
        qualifier + "void *{0}, int {1}, MPI_Datatype {2}",
        inner="struct span {0}",
        argument="{0}_span",
        local="struct span {0}_span = {{0}}",
        check='datatype_span("{0}", {0}, {1}, {2}, &{0}_span)',
    )


def collective_buffer(public: str, fields: str) -> Kind:
    """Checked by the implementation, which knows at which ranks it is significant."""
    return Kind(
        public,
        inner="const struct buffer_argument *{0}",
        argument='&(struct buffer_argument){{"{0}", {0}, ' + fields + "}}",
    )


def callbacks(prefix: str) -> Kind:
    return Kind(
        f"{prefix}_copy_attr_function *{{0}}, {prefix}_delete_attr_function *{{1}}",
        inner="attribute_copier *{0}, attribute_deleter *{1}",
        argument="(attribute_copier *){0}, (attribute_deleter *){1}",
    )


KINDS: dict[str, Kind] = {
    "int": Kind("int {0}"),
    "aint": Kind("MPI_Aint {0}"),
    "pointer": Kind("void *{0}"),
    "const_pointer": Kind("const void *{0}"),
    "argc": unused("int *{0}"),
    "argv": unused("char ***{0}"),
    "unused_int": unused("int {0}"),
    "unused_ints": unused("const int {0}[]"),
    "ignored_comm": unused("MPI_Comm {0}"),
    "unused_comm": replace(handle("MPI_Comm", "comm", "comm_from_handle"), inner="", argument=""),
    "ellipsis": Kind("...", inner="", argument=""),
    "count": integer("check_not_negative", "MPI_ERR_COUNT"),
    "length": integer("check_not_negative", "MPI_ERR_ARG"),
    "dimensions": integer("check_not_negative", "MPI_ERR_DIMS"),
    "tag": integer("check_not_negative", "MPI_ERR_TAG"),
    "any_tag": integer("check_tag_or_any"),
    "dest": integer("check_destination", "{comm}"),
    "source": integer("check_source", "{comm}"),
    "root": integer("check_root", "{comm}"),
    "text": pointer_to("const char *{0}"),
    "key": Kind("const char *{0}", check='check_info_key("{0}", {0})'),
    "ints": array_of("const int"),
    "aints": array_of("const MPI_Aint"),
    "lengths": Kind("const int {0}[]", check='check_lengths("{0}", {0}, {1})'),
    "ranges": Kind("int {0}[][3]", check=array_of("int").check),
    "out": pointer_to("int *{0}"),
    "out_aint": pointer_to("MPI_Aint *{0}"),
    "out_count": pointer_to("MPI_Count *{0}"),
    "out_text": pointer_to("char *{0}"),
    "out_pointer": pointer_to("void *{0}"),
    "out_ints": array_of("int"),
    "out_aints": array_of("MPI_Aint"),
    "out_datatypes": array_of("MPI_Datatype"),
    "status": Kind("MPI_Status *{0}"),
    "read_status": pointer_to("const MPI_Status *{0}"),
    "written_status": pointer_to("MPI_Status *{0}"),
    "user_function": pointer_to("MPI_User_function *{0}"),
    "error_function": pointer_to("MPI_Comm_errhandler_function *{0}"),
    "comm_callbacks": callbacks("MPI_Comm"),
    "type_callbacks": callbacks("MPI_Type"),
    "unchecked_comm": Kind("MPI_Comm {0}"),
    "intracomm": handle("MPI_Comm", "comm", "check_intracomm"),
    "intercomm": handle("MPI_Comm", "comm", "check_intercomm"),
    "cartesian": handle("MPI_Comm", "comm", "check_cartesian"),
    "graph": handle("MPI_Comm", "comm", "check_graph"),
    "hints": Kind("MPI_Info {0}", inner="", argument="", check='check_hints("{0}", {0})'),
    "changed_datatype": changed_handle("MPI_Datatype", "datatype"),
    "datatypes": Kind("const MPI_Datatype {0}[]", check='check_datatypes("{0}", {0}, {1})'),
    "request": Kind("MPI_Request *{0}", check='check_requests("{0}", {0}, 1)'),
    "request_value": Kind("MPI_Request {0}", check='check_requests("{0}", &{0}, 1)'),
    "requests": Kind("int {0}, MPI_Request {1}[]", argument="{0}, {1}", check='check_requests("{1}", {1}, {0})'),
    "out_request": pointer_to("MPI_Request *{0}"),
    "message": Kind("MPI_Message *{0}", check='check_message("{0}", {0})'),
    "out_message": pointer_to("MPI_Message *{0}"),
}

for public_type in ("MPI_Comm", "MPI_Datatype", "MPI_Errhandler", "MPI_Group", "MPI_Info", "MPI_Op"):
    stem = public_type[len("MPI_"):].lower()
    KINDS[stem] = handle(public_type, stem, stem + "_from_handle")
    KINDS["freed_" + stem] = changed_handle(public_type, stem, public_type.upper() + "_NULL")
    KINDS["out_" + stem] = pointer_to(public_type + " *{0}")

for direction, const in (("sent", "const "), ("received", "")):
    vectors = const + "void *{0}, const int {1}[], const int {2}[], "
    arrays = ".irregular = true, .counts = {1}, .displacements = {2}, "
    KINDS[direction] = span(const)
    KINDS[direction + "_block"] = collective_buffer(span(const).public, ".count = {1}, .type = {2}")
    KINDS[direction + "_blocks"] = collective_buffer(vectors + "MPI_Datatype {3}", arrays + ".type = {3}")
    KINDS[direction + "_mixture"] = collective_buffer(
        vectors + "const MPI_Datatype {3}[]", arrays + ".mixed = true, .types = {3}"
    )
