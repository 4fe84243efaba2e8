"""Each program of tests/mpi checks itself. It must pass under our two sets of defaults, and under MPICH, which is what
shows that its expectations are right. Its first comment lists the numbers of ranks to try."""

import re

import pytest

from conftest import ROOT, UNTIMED, mpich, run, smpirun

SOURCES = sorted(str(path.relative_to(ROOT)) for path in (ROOT / "tests" / "mpi").glob("*.c"))


def rank_counts(source):
    return re.search(r"Ranks: ([\d ]+)", (ROOT / source).read_text())[1].split()


@pytest.mark.parametrize("flags", [[], ["-compat", "simgrid", UNTIMED]], ids=["default", "simgrid"])
@pytest.mark.parametrize("source", SOURCES)
def test_under_smpi(build, source, flags):
    for ranks in rank_counts(source):
        done = smpirun("-np", ranks, *flags, build(source, "-Wall", "-Wextra", "-Werror"))
        assert done.stdout == "ok\n"
        assert "never received" not in done.stderr


@pytest.mark.parametrize("source", SOURCES)
def test_under_mpich(build, source):
    # MPICH's ranks spin as they wait, so more of them than there are cores is very slow.
    ranks = rank_counts(source)[0]
    assert run(mpich("mpirun"), "-np", ranks, build(source, "-lm", compiler=mpich("mpicc"))).stdout == "ok\n"
