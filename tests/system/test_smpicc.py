"""smpicc as build systems use it. The installation is first copied into a folder with a space in its name."""

import os
import shutil

import pytest

from conftest import PREFIX, ROOT, run

HELLO = ROOT / "tests" / "programs" / "hello.c"
TWO_RANKS = "0/2 host1\n1/2 host2\n"


@pytest.fixture(scope="module")
def moved(tmp_path_factory):
    return shutil.copytree(PREFIX, tmp_path_factory.mktemp("moved") / "my tools", symlinks=True)


@pytest.fixture
def shell(moved, tmp_path):
    """Runs a script in a folder that holds hello.c, with the MPI names first on PATH."""
    folder = tmp_path / "my project"
    folder.mkdir()
    shutil.copy(HELLO, folder)
    names = run(moved / "bin" / "smpicc", "-bindir").stdout.strip()
    environment = {**os.environ, "PATH": f"{names}:{os.environ['PATH']}", "MAKEFLAGS": "",
                   "PKG_CONFIG_PATH": str(moved / "lib" / "pkgconfig")}
    return lambda script, **arguments: run("sh", "-ec", script, cwd=folder, env=environment, **arguments)


def need(tool):
    if not shutil.which(tool):
        pytest.skip(f"{tool} is not installed")


def test_compiles_and_links_apart_without_a_word(shell):
    assert shell("mpicc -Wall -Werror -c hello.c; mpicc hello.o -o hello").stderr == ""
    assert shell("mpiexec -n 2 hello").stdout == TWO_RANKS
    assert shell("./hello").stdout == "0/1 host1\n"


def test_show_prints_a_command_that_works(shell):
    shell('command=$(mpicc -show hello.c -o "a \\$b"); test ! -e "a \\$b"; eval "$command"')
    assert shell("mpirun -np 2 './a $b'").stdout == TWO_RANKS
    assert "-lsmpi" not in shell("mpicc -compile-info").stdout


def test_leaves_main_and_libc_alone(shell):
    macros = shell("echo '#include <mpi.h>' | mpicc -E -dM -x c -").stdout
    names = [line.split()[1].split("(")[0] for line in macros.splitlines()]
    assert "MPI_COMM_WORLD" in names
    assert [name for name in names if name[0].islower() and name not in ("linux", "unix", "offsetof")] == []


def test_the_header_is_plain_c89(shell):
    shell("echo '#include <mpi.h>' | mpicc -std=c89 -pedantic-errors -Wall -Wextra -Werror -fsyntax-only -x c -")


def test_answers_as_the_compiler_does(shell):
    assert shell("mpicc --version").stdout.strip()
    assert "hello.c" in shell("mpicc -MM hello.c").stdout
    assert "absent.c" in shell("mpicc absent.c", status=1).stderr


def test_a_missing_call_does_not_link(shell):
    script = "echo 'int MPIX_Comm_revoke(); int main(void) { return MPIX_Comm_revoke(); }' | mpicc -x c -"
    assert "MPIX_Comm_revoke" in shell(script, status=1).stderr


def test_pkg_config(shell):
    assert shell('eval "cc -pie hello.c $(pkg-config --cflags --libs smpi)"; mpirun -np 2 a.out').stdout == TWO_RANKS


def test_autoconf(shell):
    need("autoconf")
    found = shell("""cat >configure.ac <<'END'
AC_INIT([hello], [1])
AC_PROG_CC
AC_CHECK_SIZEOF([MPI_Aint], [], [#include <mpi.h>])
AC_CHECK_FUNCS([MPI_Init MPIX_Comm_revoke])
AC_RUN_IFELSE([AC_LANG_PROGRAM([#include <mpi.h>], [MPI_Init(0, 0); MPI_Finalize();])], [], [AC_MSG_ERROR([no run])])
END
        autoconf; ./configure CC=mpicc""").stdout
    for answer in ["cross compiling... no", "MPI_Aint... 8", "MPI_Init... yes", "MPIX_Comm_revoke... no"]:
        assert answer in found


def test_cmake(shell):
    need("cmake")
    done = shell("""cat >CMakeLists.txt <<'END'
cmake_minimum_required(VERSION 3.13)
project(hello C)
find_package(MPI REQUIRED)
add_executable(hello hello.c)
target_link_libraries(hello MPI::MPI_C)
add_custom_target(run ${MPIEXEC_EXECUTABLE} ${MPIEXEC_NUMPROC_FLAG} 2 $<TARGET_FILE:hello>)
END
        cmake -B build; cmake --build build --target hello run""")
    assert TWO_RANKS in done.stdout
