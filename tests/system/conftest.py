"""The tests here use an installation as a user does. SMPI_PREFIX says where it is."""

import os
import resource
import shutil
import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
PREFIX = Path(os.environ.get("SMPI_PREFIX", ROOT / "build" / "stage"))
UNTIMED = "--cfg=smpi/simulate-computation:no"
# Our compiler and MPICH's, by the suffix of a source.
TOOLS = {".c": ("smpicc", "mpicc"), ".cpp": ("smpicxx", "mpicxx"), ".f90": ("smpif90", "mpif90"),
         ".f": ("smpiff", "mpif77")}


def run(*words, status=0, timeout=120, **arguments):
    """Runs a command, and checks its exit status unless that is None."""
    done = subprocess.run([str(word) for word in words], capture_output=True, text=True, timeout=timeout,
                          **({"stdin": subprocess.DEVNULL} if "input" not in arguments else {}), **arguments)
    assert status is None or done.returncode == status, f"{words}\n{done.stdout}\n{done.stderr}"
    return done


def smpirun(*words, **arguments):
    return run(PREFIX / "bin" / "smpirun", *words, **arguments)


def mpich(tool):
    """The path of one of MPICH's tools. The test is skipped if MPICH is not installed."""
    return shutil.which(tool + ".mpich") or pytest.skip("MPICH is not installed")


def cpu_seconds_of_children():
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def write_platform(folder, body, name="platform.xml"):
    path = folder / name
    path.write_text(f'<platform version="4.1">\n{body}\n</platform>\n')
    return path


def line_of(source, marker):
    """'file.c:N', for the one line of a test program that holds `marker`."""
    lines = [number for number, line in enumerate((ROOT / source).read_text().splitlines(), 1) if marker in line]
    assert len(lines) == 1
    return f"{Path(source).name}:{lines[0]}"


@pytest.fixture(scope="session")
def build(tmp_path_factory):
    """build(source, *flags) compiles a file of the tree once, and returns the program."""
    built = {}

    def compile_once(source, *flags, compiler=None, under_mpich=False):
        ours, theirs = TOOLS[Path(source).suffix]
        compiler = compiler or (mpich(theirs) if under_mpich else PREFIX / "bin" / ours)
        key = (source, flags, compiler)
        if key not in built:
            program = tmp_path_factory.mktemp("program") / Path(source).stem
            run(compiler, "-O1", ROOT / source, "-o", program, *flags, cwd=program.parent)
            built[key] = program
        return built[key]

    return compile_once
