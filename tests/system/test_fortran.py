"""Fortran programs as their users build and run them. Those that check themselves are in tests/mpi."""

import os
import shutil

import pytest

from conftest import PREFIX, ROOT, line_of, run, smpirun

CASES = "tests/programs/fortran_cases.f90"
F08_CASES = "tests/programs/f08_cases.f90"
LIBRARY = ROOT / "tests" / "programs" / "fortran_library.f90"
LIBRARY_USER = ROOT / "tests" / "programs" / "fortran_library_user.f90"
C_CALLER = ROOT / "tests" / "programs" / "fortran_caller.c"
SMPIF90 = PREFIX / "bin" / "smpif90"


@pytest.fixture
def case(build):
    return lambda *words, ranks=2, **arguments: smpirun("-np", ranks, build(CASES), *words, **arguments)


def lines(done):
    return sorted(done.stdout.splitlines())


@pytest.fixture(params=["object", "shared"])
def library(request, tmp_path):
    """The words that link the library, which is built in tmp_path."""
    if request.param == "object":
        run(SMPIF90, "-c", LIBRARY, "-o", "library.o", cwd=tmp_path)
        return ["library.o"]
    run(SMPIF90, "-shared", LIBRARY, "-o", "libcounting.so", cwd=tmp_path)
    return ["-L.", "-lcounting", f"-Wl,-rpath,{tmp_path}"]


def test_several_files_in_one_command(tmp_path):
    assert run(SMPIF90, "-Wall", "-std=f2008", LIBRARY, LIBRARY_USER, "-o", "user", cwd=tmp_path).stderr == ""
    assert lines(smpirun("-np", 3, tmp_path / "user")) == ["3 3"] * 3


def test_library_shares_the_sentinels(tmp_path, library):
    run(SMPIF90, LIBRARY_USER, *library, "-o", "user", cwd=tmp_path)
    assert lines(smpirun("-np", 3, tmp_path / "user")) == ["3 3"] * 3


def test_c_main_hands_objects_to_fortran(tmp_path, library):
    run(PREFIX / "bin" / "smpicc", C_CALLER, *library, "-o", "caller", cwd=tmp_path)
    assert lines(smpirun("-np", 3, tmp_path / "caller")) == ["3 7 42"] * 3


def test_command_line(case):
    assert lines(case("arguments", "two words")) == ["0 2 two words", "1 2 two words"]


def test_stop_gives_its_code(case):
    assert "STOP 3" in case("stop", status=3).stderr
    case("stop", ranks=1)


def test_only_rank_0_reads_the_input(case):
    assert lines(case("read", input="12\n13\n")) == ["0 12 F", "1 -1 T"]


def test_lines_stay_whole(case):
    assert lines(case("pieces", ranks=3)) == ["000.", "111.", "222."]


def test_deadlock_names_the_line(case):
    assert f"ranks 0-1: in MPI_Recv at {line_of(CASES, 'NEVER SENT')}" in case("deadlock", status=1).stderr


def test_error_names_the_line(case):
    report = case("bad_handle", status=1).stderr
    assert "MPI_Barrier failed with MPI_ERR_COMM" in report
    assert line_of(CASES, "NO SUCH COMMUNICATOR") in report


@pytest.mark.parametrize("name", ["datatypes", "collectives", "components", "helpers", "returned"])
def test_mpi_f08(build, name):
    assert smpirun("-np", 3, "-analyze", build(F08_CASES), name).stdout == "ok\n"


@pytest.mark.parametrize("name, marker, message", [
    ("overrun", "TOO MANY", "MPI_Send failed with MPI_ERR_BUFFER: buf is an array section of 20 bytes, and 6 of"),
    ("gaps", "NOT CONTIGUOUS", "MPI_Buffer_attach failed with MPI_ERR_BUFFER: buffer is an array section with gaps"),
    ("deadlock", "NEVER SENT", "in MPI_Recv at"),
])
def test_misuse_of_mpi_f08_names_the_line(build, name, marker, message):
    report = smpirun("-np", 2, build(F08_CASES), name, status=1).stderr
    assert message in report
    assert line_of(F08_CASES, marker) in report


def test_many_ranks(case):
    assert case("sum", ranks=16384).stdout == "16384\n"


@pytest.mark.skipif(not shutil.which("cmake"), reason="cmake is not installed")
def test_cmake(tmp_path):
    (tmp_path / "CMakeLists.txt").write_text(f"""cmake_minimum_required(VERSION 3.13)
project(user Fortran)
find_package(MPI REQUIRED)
if(NOT MPI_Fortran_HAVE_F77_HEADER OR NOT MPI_Fortran_HAVE_F90_MODULE OR NOT MPI_Fortran_HAVE_F08_MODULE)
  message(FATAL_ERROR "an interface is missing")
endif()
add_executable(user "{LIBRARY}" "{LIBRARY_USER}")
target_link_libraries(user MPI::MPI_Fortran)
""")
    environment = {**os.environ, "PATH": f"{PREFIX}/lib/smpi/bin:{os.environ['PATH']}", "MAKEFLAGS": ""}
    run("cmake", "-B", "build", cwd=tmp_path, env=environment)
    run("cmake", "--build", "build", cwd=tmp_path, env=environment)
    assert lines(smpirun("-np", 3, tmp_path / "build" / "user")) == ["3 3"] * 3
