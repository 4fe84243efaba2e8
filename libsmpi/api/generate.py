"""Writes one of the files that the table of calls yields. Usage: generate.py OUTPUT"""

import sys
from functools import partial
from pathlib import Path
from typing import Callable

from c_writers import c_bindings, implementation_header, public_header
from fortran_bindings import fortran_bindings
from fortran_f08 import f08_module
from fortran_header import fortran_header
from fortran_module import fortran_module
from fortran_types import types_module
from layer_shortcuts import layer_shortcuts
from layer_writer import layer_source
from table import Call, read_table

WRITERS: dict[str, Callable[[list[Call]], str]] = {
    "mpi.h": public_header,
    "calls.h": implementation_header,
    "c_bindings.c": c_bindings,
    "mpif.h": fortran_header,
    "mpi.f90": fortran_module,
    "mpi_f08.f90": f08_module,
    "smpi_types.f90": types_module,
    "fortran_bindings.c": fortran_bindings,
    "shortcuts.c": layer_shortcuts,
    "mpich.c": partial(layer_source, "mpich"),
    "openmpi.c": partial(layer_source, "openmpi"),
}


def main() -> None:
    output = Path(sys.argv[1])
    output.parent.mkdir(parents=True, exist_ok=True)
    draft = output.with_name(output.name + ".tmp")
    draft.write_text(WRITERS[output.name](read_table()), encoding="utf-8")
    draft.replace(output)


if __name__ == "__main__":
    main()
