"""smpirun takes programs, libraries and Python as a real MPI's tools built them, or says why it cannot."""

import os
import re
import shutil
from pathlib import Path

import pytest

from conftest import ROOT, UNTIMED, run, smpirun, write_platform

PROGRAMS = ROOT / "tests" / "programs"
PYTHON = "/usr/bin/python3"
TITLES = {"mpich": "MPICH", "openmpi": "Open MPI"}
each_library = pytest.mark.parametrize("library", TITLES)


def mpicc(library):
    return shutil.which(f"mpicc.{library}") or pytest.skip(f"{library} is not installed")


@pytest.fixture(scope="module")
def prebuilt(build):
    return lambda name, library, *flags: build(f"tests/programs/{name}", "-fPIE", "-pie", *flags,
                                               compiler=mpicc(library))


@pytest.fixture(scope="module")
def shelf(build):
    return lambda library: build("tests/programs/shelf.c", "-shared", "-fPIC", compiler=mpicc(library))


@pytest.fixture(scope="module")
def mpi4py():
    question = "import numpy, mpi4py; print(mpi4py.get_config()['mpicc'])"
    if not Path(PYTHON).exists() or run(PYTHON, "-c", question, status=None).returncode != 0:
        pytest.skip("mpi4py or numpy is not installed")


def two_hosts(folder, latency, settings=()):
    properties = "".join(f'<prop id="{key}" value="{value}"/>' for key, value in dict(settings).items())
    return ["-platform", write_platform(folder, f"""<config><prop id="network/model" value="CM02"/>{properties}</config>
        <cluster id="c" prefix="n" suffix="" radical="0-1" speed="1Gf" bw="1GBps" lat="{latency}"/>"""), UNTIMED]


def send_waits(program, size, *flags):
    """Whether a send of this size lasts until its receive is posted, a second later."""
    done = smpirun(*flags, program, f"send:1:{size} time", f"sleep:1 recv:0:{size}")
    return float(done.stdout.split()[-1]) >= 1


def selector_in(errors):
    return re.search(r"rank 0: .* by \S+ \((\w+)", errors)[1]


@each_library
def test_a_program_is_found_on_the_path_through_a_link(prebuilt, tmp_path, library):
    (tmp_path / "greet").symlink_to(prebuilt("hello.c", library))
    done = smpirun("-np", 2, "greet", "x", env={**os.environ, "PATH": f"/nowhere:{tmp_path}"})
    assert sorted(done.stdout.splitlines()) == ["0/2 host1 [x]", "1/2 host2 [x]"]
    assert f"greet was built for {TITLES[library]}" in done.stderr


def test_copies_of_the_variables_of_libc_are_the_ranks_own(prebuilt):
    program = prebuilt("copied_variables.c", "mpich")
    assert "R_X86_64_COPY" in run("readelf", "-r", program).stdout
    # ZON1 is an hour west of Greenwich. Only rank 0 has input, and 'q' is 113.
    assert sorted(smpirun("-np", 2, program, "-x", "y", input="q").stdout.splitlines()) == [
        "TZ=ZON1 3600 y 3 113", "TZ=ZON2 7200 y 3 -1"]


@pytest.mark.parametrize("library, latency, limit", [("openmpi", "10us", 65481), ("mpich", "10us", 131072),
                                                     ("openmpi", "1us", 8192)])
def test_the_protocol_is_that_of_the_library(prebuilt, tmp_path, library, latency, limit):
    waits = [send_waits(prebuilt("script.c", library), size, *two_hosts(tmp_path, latency))
             for size in (limit - 1, limit)]
    assert waits == [False, True]


@pytest.mark.parametrize("settings, flags", [({"smpi/send-is-detached-thresh": 20000}, []),
                                             ({"network/latency-factor": 1}, []),
                                             ({}, ["--cfg=smpi/async-small-thresh:20000"]),
                                             ({}, ["--cfg=smpi/handshake:no"]), ({}, ["-compat", "simgrid"])])
def test_the_platform_and_the_command_line_win(prebuilt, tmp_path, settings, flags):
    assert not send_waits(prebuilt("script.c", "openmpi"), 10000, *two_hosts(tmp_path, "1us", settings), *flags)


@pytest.mark.parametrize("library, calibrated, chosen, warns", [
    ("mpich", None, "mpich", False), ("openmpi", None, "ompi", False), ("openmpi", "ompi", "ompi", False),
    ("openmpi", "mpich", "mpich", True), ("mpich", "ompi", "ompi", True)])
def test_the_collectives_are_those_of_the_library(prebuilt, tmp_path, library, calibrated, chosen, warns):
    platform = two_hosts(tmp_path, "1us", {"smpi/coll-selector": calibrated} if calibrated else {})
    errors = smpirun(*platform, "--cfg=smpi/coll-trace:yes", prebuilt("script.c", library), "bcast:0:8").stderr
    assert selector_in(errors) == chosen
    assert ("was calibrated for" in errors) == warns


@each_library
def test_a_library_that_takes_handles(prebuilt, shelf, tmp_path, library):
    smpirun("-np", 5, prebuilt("shelf_user.c", library, shelf(library)), tmp_path / "rows")
    assert (tmp_path / "rows").read_text() == "abcdeABCDE"


def test_refuses_parts_built_for_different_mpis(build, prebuilt, shelf):
    for program in [build("tests/programs/shelf_user.c", shelf("mpich")),
                    prebuilt("shelf_user.c", "openmpi", shelf("mpich"))]:
        assert re.search("MPICH.*the same mpicc", smpirun(program, "unused", status=1).stderr)


def test_refuses_a_static_program(tmp_path):
    (tmp_path / "empty.c").write_text("int main(void) { return 0; }")
    for flag in ["-static", "-static-pie"]:
        run("cc", flag, "empty.c", cwd=tmp_path)
        assert "is linked statically" in smpirun(tmp_path / "a.out", status=1).stderr


def test_refuses_an_mpi_that_it_cannot_replace(tmp_path):
    (tmp_path / "mpi.c").write_text('const char *error = "ompi_mpi_init failed";'
                                    "int PMPI_Init(void) { return 0; } int MPI_Init(void) { return 0; }")
    (tmp_path / "main.c").write_text("int MPI_Init(void); int main(void) { return MPI_Init(); }")
    run("cc", "-fPIE", "-pie", "-s", "main.c", "mpi.c", cwd=tmp_path)
    assert "has its MPI linked statically" in smpirun(tmp_path / "a.out", status=1).stderr
    for name in ["libvendor.so.2", "libmpi.so.7"]:
        run("cc", "-shared", "-fPIC", "mpi.c", f"-Wl,-soname,{name}", "-o", name, cwd=tmp_path)
        run("cc", "-fPIE", "-pie", "main.c", name, f"-Wl,-rpath,{tmp_path}", cwd=tmp_path)
        assert re.search(f"{name}.*smpicc", smpirun(tmp_path / "a.out", status=1).stderr)


def test_refuses_a_tool_that_would_run_the_program_for_real(build):
    done = smpirun("-np", 2, "env", "A=1", build("tests/programs/hello.c"), status=1)
    assert done.stdout == "" and "would replace itself" in done.stderr


def test_a_script_runs_in_its_interpreter(build, tmp_path):
    script = tmp_path / "script"
    script.write_text(f"#! {build('tests/programs/hello.c')} -v\n")
    assert smpirun("-np", 1, script, "x").stdout == f"0/1 host1 [-v] [{script}] [x]\n"


def test_mpi4py(mpi4py):
    done = smpirun("-np", 3, "--cfg=smpi/coll-trace:yes", PROGRAMS / "with_mpi4py.py", "x")
    assert sorted(done.stdout.splitlines()) == [
        f"{rank} {(rank - 1) % 3} 3.0 6.0 100 {[rank] * 3} ['x']" for rank in range(3)]
    assert "was built for Open MPI" in done.stderr and selector_in(done.stderr) == "ompi"


def test_python_behind_the_script_of_a_version_manager(mpi4py, tmp_path):
    (tmp_path / "python").write_text(f'#!/bin/sh\nexec {PYTHON} "$@"\n')
    (tmp_path / "python").chmod(0o755)
    done = smpirun("-np", 2, "python", "-m", "mpi4py.bench", "ringtest", env={**os.environ, "PATH": str(tmp_path)})
    assert "(2 processes" in done.stdout
