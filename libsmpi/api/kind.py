"""What a kind of parameter is, and ways to make one. In a template, {0}, {1}... stand for the names that the table
gives, and {subject} for the object of the call's subject."""

from dataclasses import dataclass, replace
from typing import Optional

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
    subject: str = ""  # the first of these is checked before all else, and <subject>_blame gives it the errors
    large: Optional["Kind"] = None  # in the large-count form of a call; the implementation must take the same


SUBJECTS = ("comm", "win", "file", "session")


def with_large(kind: Kind, public: str, *fortran: Form) -> Kind:
    """For a large form that differs only in its declaration."""
    return replace(kind, large=replace(kind, public=public, fortran=fortran))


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
        subject=struct if struct in SUBJECTS else "",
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
        success="handle_taken(self, *{0}), *{0} = " + afterwards if afterwards else "",
        subject=plain.subject,
    )


def handle_kinds(stem: str) -> dict[str, Kind]:
    """For `struct <stem>`, which <stem>_from_handle finds."""
    public = "MPI_" + stem.capitalize()
    made = pointer_to(public + " *{0}", forms.new_handle(public))
    return {
        stem: handle(public, stem, stem + "_from_handle"),
        "unchecked_" + stem: unchecked_handle(public),
        "out_" + stem: replace(made, success="handle_given(self, *{0})"),
        "freed_" + stem: changed_handle(public, stem, public.upper() + "_NULL"),
    }


def wide_integer(kind: Kind) -> Kind:
    """An int, or an MPI_Count in the large form."""
    return with_large(replace(kind, inner="MPI_Count {0}"), "MPI_Count {0}", forms.COUNT)


def wide_result(initial: str) -> Kind:
    """The implementation stores an MPI_Count, which the narrow form gives as MPI_UNDEFINED if it does not fit."""
    large = pointer_to("MPI_Count *{0}", forms.OUT_COUNT)
    return replace(pointer_to("int *{0}", forms.OUT_INTEGER), inner=large.public, argument="&{0}_wide",
                   local="MPI_Count {0}_wide = " + initial, success="*{0} = binding_narrow({0}_wide)", large=large)


def numbers(declarator: str, form: Form, check: str) -> Kind:
    """An array of either width."""
    kind = Kind(f"const {declarator} {{0}}[]", (form,), inner="struct numbers {0}", argument="NUMBERS({0})",
                check=check)
    return with_large(kind, "const MPI_Count {0}[]", forms.COUNTS)


def span(qualifier: str, buffer: Form = forms.TYPED_BUFFER) -> Kind:
    kind = Kind(
        qualifier + "void *{0}, int {1}, MPI_Datatype {2}",
        (buffer, forms.INTEGER, forms.DATATYPE),
        inner="struct span {0}",
        argument="{0}_span",
        local="struct span {0}_span = {{0}}",
        check='datatype_span("{0}", {0}, {1}, {2}, &{0}_span)',
    )
    return with_large(kind, kind.public.replace("int ", "MPI_Count "), buffer, forms.COUNT, forms.DATATYPE)


def collective_buffer(qualifier: str, fields: str, *described_by: tuple[Kind, Kind]) -> Kind:
    """Checked by the implementation, which knows at which ranks it is significant. After its address come the
    parameters that describe it, each in its two forms."""
    def of_parts(parts: list[Kind]) -> Kind:
        declarators = [part.public.replace("{0}", f"{{{place}}}") for place, part in enumerate(parts, 1)]
        return Kind(
            ", ".join([qualifier + "void *{0}", *declarators]),
            (forms.BUFFER, *(form for part in parts for form in part.fortran)),
            inner="const struct buffer_argument *{0}",
            argument='&(struct buffer_argument){{"{0}", {0}, ' + fields + "}}",
        )

    return replace(of_parts([each[0] for each in described_by]), large=of_parts([each[1] for each in described_by]))


def manner(kind: str) -> Kind:
    return replace(handle_kinds("request")["out_request"], inner="struct manner manner",
                   argument="(struct manner){{" + kind + ", {0}}}")


def error_function(c_type: str) -> Kind:
    return replace(pointer_to(c_type + " *{0}", forms.procedure(c_type)), inner="error_function *function",
                   argument="(error_function *){0}")


def callbacks(prefix: str, narrow: bool) -> Kind:
    fields = "(attribute_copier *){0}, (attribute_deleter *){1}, " + str(narrow).lower()
    return Kind(
        f"{prefix}_copy_attr_function *{{0}}, {prefix}_delete_attr_function *{{1}}",
        (forms.procedure(prefix + "_copy_attr_function"), forms.procedure(prefix + "_delete_attr_function")),
        inner="struct attribute_callbacks callbacks",
        argument="(struct attribute_callbacks){{" + fields + "}}",
    )
