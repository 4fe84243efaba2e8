"""The kinds of parameter of one-sided communication."""

from dataclasses import replace

import fortran_forms as forms
from kind import (Kind, callbacks, error_function, handle, handle_kinds, integer, pointer_to, span, wide_result,
                  with_large)

TARGET_RANK = integer("check_target_rank", "{subject}")
TARGET = Kind(
    "int {0}, MPI_Aint {1}, int {2}, MPI_Datatype {3}",
    (forms.INTEGER, forms.AINT, forms.INTEGER, forms.DATATYPE),
    inner="struct target_argument target",
    argument="(struct target_argument){{{0}, {1}, {2}, {3}}}",
    check=TARGET_RANK.check,
)


def unchecked(buffer: Kind) -> Kind:
    """For one that MPI_NO_OP makes insignificant."""
    return Kind(buffer.public, buffer.fortran, inner="const struct buffer_argument *{0}",
                argument='&(struct buffer_argument){{"{0}", {0}, .count = {1}, .type = {2}}}',
                large=unchecked(buffer.large) if buffer.large else None)


KINDS: dict[str, Kind] = handle_kinds("win") | {
    "optional_win": handle("MPI_Win", "win", "check_optional_win"),
    "win_callbacks": callbacks("MPI_Win", narrow=False),
    "win_error_function": error_function("MPI_Win_errhandler_function"),
    "unit": with_large(Kind("int {0}", (forms.INTEGER,), inner="MPI_Aint {0}"), "MPI_Aint {0}", forms.AINT),
    "out_unit": replace(wide_result("0"), large=pointer_to("MPI_Aint *{0}", forms.OUT_AINT)),
    "ignorable": unchecked(span("const ")),
    "target_rank": TARGET_RANK,
    "target": with_large(TARGET, TARGET.public.replace("int {2}", "MPI_Count {2}"),
                         forms.INTEGER, forms.AINT, forms.COUNT, forms.DATATYPE),
}
