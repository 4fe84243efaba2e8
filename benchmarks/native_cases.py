"""The native benchmarks: their platforms and arguments, and how they are built."""

import shlex
import sys
from dataclasses import dataclass
from pathlib import Path
from typing import Optional

from measuring import HERE, run

NATIVE = HERE / "native"


@dataclass(frozen=True)
class Case:
    name: str
    program: str
    arguments: list[str]


def cluster(folder: Path, model: str, hosts: int) -> str:
    path = folder / f"{model}-{hosts}.xml"
    path.write_text(run([sys.executable, str(NATIVE / "make-cluster.py"), model, str(hosts)], folder))
    return path.name


def chord(folder: Path, model: str, nodes: int, seconds: int) -> Case:
    return Case(f"chord {nodes} {model} {seconds}s", "chord", [cluster(folder, model, nodes), str(nodes), str(seconds)])


def volunteers(folder: Path) -> Case:
    run([sys.executable, str(NATIVE / "make-volunteers.py"), "volunteers.d", "2560"], folder)
    expected = (folder / "volunteers.d/expected").read_text().split()
    return Case("volunteers", "volunteers", ["volunteers.d/platform.xml", "2560", *expected])


def matmul(folder: Path) -> Case:
    return Case("matmul", "matmul", [cluster(folder, "lv08", 9)])


def build(case: Case, folder: Path, prefix: Optional[Path]) -> str:
    """For smpi, or with no prefix for SimGrid."""
    flags = ["-DFOR_SIMGRID", "-lsimgrid"]
    if prefix:
        package = prefix / "lib/pkgconfig/smpi-csp.pc"
        flags = shlex.split(run(["pkg-config", "--cflags", "--libs", str(package)], folder))
    program = folder / (case.program if prefix else f"{case.program}-simgrid")
    run(["cc", "-O2", str(NATIVE / f"{case.program}.c"), "-o", str(program), *flags], folder)
    return str(program)
