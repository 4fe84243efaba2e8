"""A program that was linked with libmpi_abi, the library of the standard binary interface, runs as one of ours does."""

import pytest

from conftest import PREFIX, ROOT, UNTIMED, run, smpirun

SOURCE = "tests/mpi/newest_calls.c"


@pytest.fixture(scope="module")
def compiled(tmp_path_factory):
    """By the plain compiler. Our header has the standard's types and values."""
    path = tmp_path_factory.mktemp("abi") / "program.o"
    run("cc", "-c", "-fPIE", "-I", next(PREFIX.glob("include/**/mpi.h")).parent, ROOT / SOURCE, "-o", path)
    return path


def link(compiled, folder, soname):
    """With a library whose every function ends the process."""
    names = [name for name in run("nm", "-u", compiled).stdout.split() if name.startswith("MPI_")]
    stubs = "".join(f"void {name}(void) {{ __builtin_trap(); }}\n" for name in names)
    run("cc", "-shared", "-fPIC", "-xc", "-", f"-Wl,-soname,{soname}", "-o", folder / soname, input=stubs)
    run("cc", "-pie", compiled, folder / soname, f"-Wl,-rpath,{folder}", "-o", folder / "program")
    return folder / "program"


@pytest.mark.parametrize("soname", ["libmpi_abi.so.0", "libmpi_abi.so.1"])
def test_it_runs_as_if_rebuilt_whether_or_not_its_library_is_there(build, compiled, tmp_path, soname):
    program = link(compiled, tmp_path, soname)
    native = smpirun("-np", 3, UNTIMED, build(SOURCE))
    assert native.stdout == "ok\n" and "predicted time" in native.stderr
    with_library = smpirun("-np", 3, UNTIMED, program)
    (tmp_path / soname).unlink()
    for done in (with_library, smpirun("-np", 3, UNTIMED, program)):
        assert done.stdout == native.stdout
        added, = (line for line in done.stderr.splitlines(True) if "built for the standard ABI" in line)
        assert done.stderr.replace(added, "") == native.stderr
