"""Wrappers that call PMPI, in each place and language that a profiler may have them."""

import os

import pytest

from conftest import PREFIX, ROOT, TOOLS, line_of, mpich, run, smpirun

FOLDER = "tests/programs/profiling/"
# Rank r sends 2r messages of 12 bytes. Those of the broadcast are not the program's.
COUNTS = ["0 0 0", "1 2 24", "2 4 48"]


def counts(done):
    return sorted(done.stdout.splitlines())


def link_words(build, tmp_path, wrappers, place):
    if place == "program":
        return [build(wrappers, "-c")]
    if place == "static":
        run("ar", "rc", tmp_path / "libwrappers.a", build(wrappers, "-c"))
        return ["-Wl,-u,MPI_Init", tmp_path / "libwrappers.a"]
    return ["-Wl,--no-as-needed", build(wrappers, "-shared")] if place == "shared" else []


@pytest.mark.parametrize("place", ["program", "static", "shared", "preloaded"])
@pytest.mark.parametrize("language, profiler", [(".c", ".c"), (".f90", ".c"), (".f90", ".f90")])
def test_each_rank_counts_its_own(build, tmp_path, language, profiler, place):
    wrappers = FOLDER + "wrappers" + profiler
    program = tmp_path / "senders"
    run(PREFIX / "bin" / TOOLS[language][0], build(FOLDER + "senders" + language, "-c"),
        *link_words(build, tmp_path, wrappers, place), "-o", program)
    preload = {"LD_PRELOAD": str(build(wrappers, "-shared"))} if place == "preloaded" else {}
    assert counts(smpirun("-np", 3, program, env=os.environ | preload)) == COUNTS


def test_mpich_counts_the_same(build):
    program = build(FOLDER + "senders.c", build(FOLDER + "wrappers.c", "-c", under_mpich=True), under_mpich=True)
    assert counts(run(mpich("mpirun"), "-np", 3, program)) == COUNTS


def test_no_call_is_seen_in_both_languages(build):
    wrappers = [build(FOLDER + name, "-c") for name in ("wrappers.c", "wrappers.f90")]
    assert counts(smpirun("-np", 3, build(FOLDER + "senders.f90", *wrappers))) == COUNTS


def test_preloaded_profiler_leaves_other_programs_alone(build):
    environment = os.environ | {"LD_PRELOAD": str(build(FOLDER + "wrappers.c", "-shared"))}
    assert run("sh", "-c", "echo plain", env=environment).stdout == "plain\n"


def test_report_names_the_fortran_line_behind_a_wrapper(build):
    program = build(FOLDER + "senders.f90", build(FOLDER + "wrappers.c", "-c"))
    report = smpirun("-np", 2, program, "one more", status=1).stderr
    assert f"in MPI_Recv at {line_of(FOLDER + 'senders.f90', 'WAITS')}" in report


def test_wrappers_in_the_file_that_calls_them(tmp_path):
    whole = tmp_path / "whole.f90"
    whole.write_text("".join((ROOT / FOLDER / name).read_text() for name in ("wrappers.f90", "senders.f90")))
    run(PREFIX / "bin" / "smpif90", "-O2", whole, "-o", "whole", cwd=tmp_path)
    assert counts(smpirun("-np", 3, tmp_path / "whole")) == COUNTS
