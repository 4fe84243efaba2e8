"""The arguments that a call has in Fortran, and the names of its procedures."""

from dataclasses import dataclass

from checked_call import subject_handle_of
from fortran_forms import Form
from table import Call


@dataclass(frozen=True)
class Argument:
    form: Form
    name: str
    keyword: str
    declarator: str  # in C
    names: list[str]  # all those of its parameter
    comm_handle: str

    def fill(self, template: str) -> str:
        return template.format(*self.names, name=self.name, comm_handle=self.comm_handle)

    @property
    def is_input(self) -> bool:
        is_value = not set("*[") & set(self.declarator)
        return is_value or self.declarator.startswith("const ")


def arguments_of(call: Call) -> list[Argument]:
    return [
        Argument(form, name, keyword, declarator, each.names, subject_handle_of(call))
        for each in call.parameters
        for form, name, keyword, declarator in zip(each.kind.fortran, each.names, each.keywords,
                                                   each.kind.public.split(", "))
    ]


def f08_name(call: Call) -> str:
    """The standard's name for the specific procedure, less its prefix."""
    return call.name + ("_f08ts" if any(each.form.section for each in arguments_of(call)) else "_f08")
