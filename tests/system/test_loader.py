"""Programs load however they were linked, and those that cannot are refused with the remedy."""

import os
import re

import pytest

from conftest import PREFIX, ROOT, UNTIMED, run, smpirun

SMPICC = PREFIX / "bin" / "smpicc"
PROGRAMS = ROOT / "tests" / "programs"
PLAIN_FLAGS = [f"-I{PREFIX}/include/smpi", f"-L{PREFIX}/lib", "-lsmpi", "-lm"]


@pytest.mark.parametrize("flags", ["-O0", "-O3 -flto", "-s", "-fno-plt -Wl,-z,now", "-Wl,--hash-style=sysv",
                                   "-Wl,-z,pack-relative-relocs", "-no-pie -fno-pic", "-D_FORTIFY_SOURCE=2"])
@pytest.mark.parametrize("source", ["tests/process/globals.c", "tests/process/libc_state.c"])
def test_any_flags(build, source, flags):
    assert smpirun("-np", 3, build(source, *flags.split())).stdout == "ok\n"


@pytest.mark.parametrize("source", ["tests/process/globals.c", "tests/process/libc_state.c"])
def test_built_by_the_plain_compiler(build, source):
    assert smpirun("-np", 3, build(source, "-fPIE", "-pie", *PLAIN_FLAGS, compiler="cc")).stdout == "ok\n"


@pytest.mark.parametrize("compiler", [[SMPICC], ["cc", "-fPIE", "-pie"]], ids=["smpicc", "copy relocations"])
def test_a_library_has_globals_for_each_rank(tmp_path, compiler):
    (tmp_path / "lib").mkdir()
    run(SMPICC, "-shared", PROGRAMS / "counter.c", "-o", tmp_path / "lib" / "libcounter.so")
    for name, rpath in [("near", ["-Wl,-rpath,$ORIGIN/lib"]), ("lost", [])]:
        run(*compiler, PROGRAMS / "counter_user.c", "-o", tmp_path / name, f"-L{tmp_path}/lib", "-lcounter", *rpath,
            *PLAIN_FLAGS)
    expected = ["100 1 1", "101 1 1", "102 1 1"]
    assert sorted(smpirun("-np", 3, tmp_path / "near").stdout.splitlines()) == expected
    assert "needs libcounter.so, which is not found; add its folder to LD_LIBRARY_PATH" in smpirun(
        tmp_path / "lost", status=1).stderr
    found = smpirun("-np", 3, tmp_path / "lost", env={**os.environ, "LD_LIBRARY_PATH": str(tmp_path / "lib")})
    assert sorted(found.stdout.splitlines()) == expected


def test_every_clock_is_simulated(build):
    done = smpirun("-np", 2, UNTIMED, build("tests/programs/clocks.c"))
    assert done.stdout == ("1000.000 " * 6 + "0.000 " * 2 + "plausible\n") * 2


def test_refuses_a_program_at_a_fixed_address(build):
    program = build("tests/programs/hello.c", "-no-pie", *PLAIN_FLAGS, compiler="cc")
    assert "is not position-independent" in smpirun(program, status=1).stderr


def test_refuses_what_is_no_program(build, tmp_path):
    whole = build("tests/programs/hello.c").read_bytes()
    for content, problem in [(b"#!/bin/sh\n", "is a script"), (b"", "is not a compiled program"),
                             (whole[:len(whole) // 2], "cut short"), (whole[:200], "cut short")]:
        (tmp_path / "program").write_bytes(content)
        assert problem in smpirun(tmp_path / "program", status=1).stderr
    assert "there is no program" in smpirun(tmp_path / "absent", status=1).stderr


def test_exports_only_its_own_names():
    symbols = run("nm", "--dynamic", "--defined-only", "--format=just-symbols", PREFIX / "lib" / "libsmpi.so").stdout
    assert "MPI_Send" in symbols.split()
    ours = r"P?MPI_\w+|p?mpi_[a-z0-9_]+_|(__)?smpi_\w+"
    assert [name for name in symbols.split() if not re.fullmatch(ours, name)] == []
