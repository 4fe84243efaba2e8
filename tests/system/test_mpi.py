"""Each program of tests/mpi and tests/process checks itself. It must pass under our two sets of defaults, the
faithful protocol, and MPICH, which is what shows that its expectations are right.
Its first comment gives the numbers of ranks to try
("Ranks:"), and may give flags for the compiler ("Flags:") and the version of MPI that it needs ("Needs:")."""

import re

import pytest

from conftest import ROOT, TOOLS, UNTIMED, mpich, run, smpirun

SOURCES = sorted(str(path.relative_to(ROOT)) for suffix in TOOLS for path in (ROOT / "tests").glob("*/*" + suffix)
                 if path.parent.name in ("mpi", "process"))


def rank_counts(source):
    return re.search(r"Ranks: ([\d ]+)", (ROOT / source).read_text())[1].split()


def flags_of(source):
    return "".join(re.findall(r"Flags: (.*?)(?: \*/)?$", (ROOT / source).read_text(), re.MULTILINE)).split()


FAITHFUL = ("--cfg=smpi/coll-selector:ompi,smpi/handshake:yes,smpi/progress:in-calls,smpi/ordered:yes,smpi/skew:1e-5,"
            "smpi/interface-queue:64KiB,smpi/send-buffer:100KiB,smpi/limit-bursts:yes,smpi/async-small-thresh:100,"
            "smpi/local-in-turn:yes")


@pytest.mark.parametrize("flags", [[], ["-compat", "simgrid", UNTIMED], [FAITHFUL, UNTIMED]],
                         ids=["default", "simgrid", "faithful"])
@pytest.mark.parametrize("source", SOURCES)
def test_under_smpi(build, tmp_path, source, flags):
    strict = [] if ".f" in source else ["-Wall", "-Wextra", "-Werror"]
    for ranks in rank_counts(source):
        done = smpirun("-np", ranks, *flags, build(source, *strict, *flags_of(source)), cwd=tmp_path)
        assert done.stdout == "ok\n"
        assert "never received" not in done.stderr


@pytest.mark.parametrize("source", SOURCES)
def test_under_mpich(build, tmp_path, source):
    if "Needs: MPI" in (ROOT / source).read_text():
        pytest.skip("the MPICH that we compare with has MPI 4.0")
    # MPICH's ranks spin as they wait, so more of them than there are cores is very slow.
    program = build(source, "-lm", *flags_of(source), under_mpich=True)
    assert run(mpich("mpirun"), "-np", rank_counts(source)[0], program, cwd=tmp_path).stdout == "ok\n"


def test_a_partition_stays_arrived_while_its_overhead_is_paid(build):
    assert smpirun("-np", 2, UNTIMED, "--cfg=smpi/or:0:1e-5:0", build("tests/mpi/partitions.c")).stdout == "ok\n"


def test_ranks_share_the_large_groups_that_they_all_make(build):
    assert smpirun("-np", 300, UNTIMED, build("tests/programs/derived_groups.c")).stdout == "ok\n"


@pytest.mark.parametrize("flags", [[], ["-compat", "simgrid"]])
def test_a_send_from_the_buffer_of_an_open_receive_has_the_old_data(build, flags):
    assert smpirun("-np", 4, UNTIMED, *flags, build("tests/programs/shared_buffers.c")).stdout == "ok\n"
