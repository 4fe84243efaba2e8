"""The kinds of parameter that calls.txt uses. In a template, {0}, {1}... stand for the names given there."""

from dataclasses import dataclass, replace

import fortran_forms as forms
from fortran_forms import Form


@dataclass(frozen=True)
class Kind:
    public: str  # the parameters in mpi.h
    fortran: tuple[Form, ...]  # one for each of those; none if Fortran lacks them
    inner: str = "="  # those of the implementation; "=" if they are the same
    argument: str = "{0}"  # what the binding passes for them
    local: str = ""  # the binding's first statement: mostly a variable for `check` to fill
    check: str = ""  # an expression that gives an error code
    success: str = ""  # a statement to run if the call succeeds
    is_comm: bool = False  # the first of these is checked before all else, and its handler gets the errors


def unused(declarator: str, *fortran: Form) -> Kind:
    return Kind(declarator, fortran, inner="", argument="", local="(void){0}")


def pointer_to(declarator: str, *fortran: Form) -> Kind:
    return Kind(declarator, fortran, check='check_pointer("{0}", {0} != NULL)')


def array_of(declarator: str, form: Form) -> Kind:
    """{1} is its length, or 1 if it cannot be empty, or 0 if only the implementation knows."""
    return Kind(declarator + " {0}[]", (form,), check='check_pointer("{0}", {0} != NULL || {1} <= 0)')


def integer(checker: str, *more: str) -> Kind:
    return Kind("int {0}", (forms.INTEGER,), check=checker + "(" + ", ".join(['"{0}"', "{0}", *more]) + ")")


def unchecked_handle(public: str) -> Kind:
    return Kind(public + " {0}", (forms.handle(public),))


def handle(public: str, struct: str, checker: str) -> Kind:
    return Kind(
        public + " {0}",
        (forms.handle(public),),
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
        (forms.changed_handle(public),),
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
        (forms.BUFFER, forms.INTEGER, forms.DATATYPE),
        inner="struct span {0}",
        argument="{0}_span",
        local="struct span {0}_span = {{0}}",
        check='datatype_span("{0}", {0}, {1}, {2}, &{0}_span)',
    )


def collective_buffer(public: str, fortran: tuple[Form, ...], fields: str) -> Kind:
    """Checked by the implementation, which knows at which ranks it is significant."""
    return Kind(
        public,
        fortran,
        inner="const struct buffer_argument *{0}",
        argument='&(struct buffer_argument){{"{0}", {0}, ' + fields + "}}",
    )


def callbacks(prefix: str, narrow: bool) -> Kind:
    fields = "(attribute_copier *){0}, (attribute_deleter *){1}, " + str(narrow).lower()
    return Kind(
        f"{prefix}_copy_attr_function *{{0}}, {prefix}_delete_attr_function *{{1}}",
        (forms.procedure(prefix + "_copy_attr_function"), forms.procedure(prefix + "_delete_attr_function")),
        inner="struct attribute_callbacks callbacks",
        argument="(struct attribute_callbacks){{" + fields + "}}",
    )


KINDS: dict[str, Kind] = {
    "int": Kind("int {0}", (forms.INTEGER,)),
    "logical": Kind("int {0}", (forms.LOGICAL,)),
    "aint": Kind("MPI_Aint {0}", (forms.AINT,)),
    "narrow_aint": Kind("MPI_Aint {0}", (forms.NARROW_AINT,)),
    "pointer": Kind("void *{0}", (forms.BUFFER,)),
    "const_pointer": Kind("const void *{0}", (forms.BUFFER,)),
    "argc": unused("int *{0}"),
    "argv": unused("char ***{0}"),
    "unused_int": unused("int {0}", forms.INTEGER),
    "unused_logical": unused("int {0}", forms.LOGICAL),
    "unused_ints": unused("const int {0}[]", forms.INTEGERS),
    "unused_logicals": unused("const int {0}[]", forms.LOGICALS),
    "ignored_comm": unused("MPI_Comm {0}", forms.handle("MPI_Comm")),
    "unused_comm": replace(handle("MPI_Comm", "comm", "comm_from_handle"), inner="", argument=""),
    "ellipsis": Kind("...", (), inner="", argument=""),
    "count": integer("check_not_negative", "MPI_ERR_COUNT"),
    "length": integer("check_not_negative", "MPI_ERR_ARG"),
    "dimensions": integer("check_not_negative", "MPI_ERR_DIMS"),
    "tag": integer("check_not_negative", "MPI_ERR_TAG"),
    "any_tag": integer("check_tag_or_any"),
    "dest": integer("check_destination", "{comm}"),
    "source": integer("check_source", "{comm}"),
    "root": integer("check_root", "{comm}"),
    "text": pointer_to("const char *{0}", forms.TEXT),
    "stripped_text": pointer_to("const char *{0}", forms.STRIPPED_TEXT),
    "key": Kind("const char *{0}", (forms.STRIPPED_TEXT,), check='check_info_key("{0}", {0})'),
    "ints": array_of("const int", forms.INTEGERS),
    "logicals": array_of("const int", forms.LOGICALS),
    "aints": array_of("const MPI_Aint", forms.AINTS),
    "narrow_aints": array_of("const MPI_Aint", forms.NARROW_AINTS),
    "lengths": Kind("const int {0}[]", (forms.INTEGERS,), check='check_lengths("{0}", {0}, {1})'),
    "ranges": replace(array_of("int", forms.RANGES), public="int {0}[][3]"),
    "out": pointer_to("int *{0}", forms.OUT_INTEGER),
    "out_logical": pointer_to("int *{0}", forms.OUT_LOGICAL),
    "out_index": pointer_to("int *{0}", forms.OUT_INDEX),
    "out_aint": pointer_to("MPI_Aint *{0}", forms.OUT_AINT),
    "out_narrow_aint": pointer_to("MPI_Aint *{0}", forms.OUT_NARROW_AINT),
    "out_count": pointer_to("MPI_Count *{0}", forms.OUT_COUNT),
    "out_text": pointer_to("char *{0}", forms.OUT_TEXT),
    "found_text": pointer_to("char *{0}", forms.FOUND_TEXT),  # {1} is the flag that says whether it was written
    "out_pointer": pointer_to("void *{0}", forms.ANYTHING),
    "detached_buffer": pointer_to("void *{0}", forms.DETACHED_BUFFER),
    "out_ints": array_of("int", forms.INTEGERS),
    "out_logicals": array_of("int", forms.LOGICALS),
    "out_indices": array_of("int", forms.OUT_INDICES),  # {2} gets the number of them
    "out_aints": array_of("MPI_Aint", forms.AINTS),
    "out_datatypes": array_of("MPI_Datatype", forms.OUT_DATATYPES),
    "attribute": Kind("void *{0}", (forms.ATTRIBUTE,)),
    "narrow_attribute": Kind("void *{0}", (forms.NARROW_ATTRIBUTE,)),
    "out_attribute": pointer_to("void *{0}", forms.OUT_AINT),
    "out_narrow_attribute": pointer_to("void *{0}", forms.OUT_NARROW_AINT),
    "status": Kind("MPI_Status *{0}", (forms.STATUS,)),
    "read_status": pointer_to("const MPI_Status *{0}", forms.STATUS),
    "written_status": pointer_to("MPI_Status *{0}", forms.STATUS),
    "fint": Kind("MPI_Fint {0}", ()),
    "read_fints": pointer_to("const MPI_Fint *{0}"),
    "written_fints": pointer_to("MPI_Fint *{0}"),
    "user_function": pointer_to("MPI_User_function *{0}", forms.procedure("MPI_User_function")),
    "error_function": pointer_to("MPI_Comm_errhandler_function *{0}", forms.procedure("MPI_Comm_errhandler_function")),
    "comm_callbacks": callbacks("MPI_Comm", narrow=False),
    "narrow_callbacks": callbacks("MPI_Comm", narrow=True),
    "type_callbacks": callbacks("MPI_Type", narrow=False),
    "intracomm": handle("MPI_Comm", "comm", "check_intracomm"),
    "intercomm": handle("MPI_Comm", "comm", "check_intercomm"),
    "cartesian": handle("MPI_Comm", "comm", "check_cartesian"),
    "graph": handle("MPI_Comm", "comm", "check_graph"),
    "hints": replace(unchecked_handle("MPI_Info"), inner="", argument="", check='check_hints("{0}", {0})'),
    "changed_datatype": changed_handle("MPI_Datatype", "datatype"),
    "datatypes": Kind("const MPI_Datatype {0}[]", (forms.DATATYPES,), check='check_datatypes("{0}", {0}, {1})'),
    "request": Kind("MPI_Request *{0}", (forms.changed_handle("MPI_Request"),), check='check_requests("{0}", {0}, 1)'),
    "request_value": replace(unchecked_handle("MPI_Request"), check='check_requests("{0}", &{0}, 1)'),
    "requests": Kind(
        "int {0}, MPI_Request {1}[]",
        (forms.INTEGER, forms.REQUESTS),
        argument="{0}, {1}",
        check='check_requests("{1}", {1}, {0})',
    ),
    "message": Kind("MPI_Message *{0}", (forms.changed_handle("MPI_Message"),), check='check_message("{0}", {0})'),
}

for stem in ("comm", "datatype", "errhandler", "group", "info", "message", "op", "request"):
    public_type = "MPI_" + stem.capitalize()
    KINDS["unchecked_" + stem] = unchecked_handle(public_type)
    KINDS["out_" + stem] = pointer_to(public_type + " *{0}", forms.new_handle(public_type))
    if stem not in KINDS:
        KINDS[stem] = handle(public_type, stem, stem + "_from_handle")
        KINDS["freed_" + stem] = changed_handle(public_type, stem, public_type.upper() + "_NULL")

for direction, const in (("sent", "const "), ("received", "")):
    vectors = const + "void *{0}, const int {1}[], const int {2}[], "
    vector_forms = (forms.BUFFER, forms.INTEGERS, forms.INTEGERS)
    arrays = ".irregular = true, .counts = {1}, .displacements = {2}, "
    KINDS[direction] = span(const)
    KINDS[direction + "_block"] = collective_buffer(
        span(const).public, span(const).fortran, ".count = {1}, .type = {2}"
    )
    KINDS[direction + "_blocks"] = collective_buffer(
        vectors + "MPI_Datatype {3}", (*vector_forms, forms.DATATYPE), arrays + ".type = {3}"
    )
    KINDS[direction + "_mixture"] = collective_buffer(
        vectors + "const MPI_Datatype {3}[]",
        (*vector_forms, forms.DATATYPES_BY_RANK),
        arrays + ".mixed = true, .types = {3}",
    )
