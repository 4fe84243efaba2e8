"""Compiles programs that use <smpi/csp.h>, as their authors would."""

import os
import shlex
from pathlib import Path

from conftest import PREFIX, ROOT, run


def build_csp(source, folder, *flags):
    """Compiles a C or C++ file, given from the root of the tree or in full, into `folder`. Returns the program."""
    environment = {**os.environ, "PKG_CONFIG_PATH": str(PREFIX / "lib" / "pkgconfig")}
    ours = shlex.split(run("pkg-config", "--cflags", "--libs", "smpi-csp", env=environment).stdout)
    program = Path(folder) / Path(source).stem
    compiler = ["c++"] if Path(source).suffix == ".cpp" else ["cc", "-std=c11"]
    run(*compiler, "-O1", "-Wall", "-Wextra", "-Werror", ROOT / source, "-o", program, *flags, *ours)
    return program
