"""Sampling, by macro and by name. Each burst burns a known CPU time, from which the expected times follow."""

import re
import statistics

import pytest

from conftest import PREFIX, UNTIMED, line_of, mpich, run, smpirun, write_platform

MACROS = "tests/programs/large/macros.c"
FUNCTIONS = "tests/programs/large/functions.c"
LIBRARY = "tests/programs/large/library.c"
TWENTY = "--cfg=smpi/sample-runs:20"
THREE_EACH = "--cfg=smpi/sample-runs:3,smpi/sample-scope:rank"


def counted(*words):
    done = smpirun(*words)
    runs, seconds = done.stdout.split()
    return int(runs), float(seconds), done.stderr


def check(words, runs, seconds):
    """A virtual machine can lose the processor unseen, which only ever lengthens a sample."""
    outcomes = []
    while len(outcomes) < 4 and not (outcomes and outcomes[-1][1] < 1.15 * seconds):
        outcomes.append(counted(*words))
    assert outcomes[-1][:2] == (runs, pytest.approx(seconds, rel=0.15))
    return outcomes[-1][2]


@pytest.fixture
def functions(build):
    return build(FUNCTIONS, "-O2", "-fopenmp")


@pytest.mark.parametrize("case, runs, seconds", [
    ("local", 3 * 5, 100 * 2e-3), ("global", 7, 100 * 2e-3), ("no_runs", 3, 10 * 2e-3),
    ("tagged", 4 + 4 + 3, 50 * 4e-3), ("one_statement", 6, 100 * 2e-3), ("leaves_early", 3 * 3, 3 * 2e-3)])
def test_macros(build, case, runs, seconds):
    check(["-np", 3, build(MACROS), case], runs, seconds)


@pytest.mark.parametrize("flags", [[], ["--cfg=smpi/sample-error:standard"]])
def test_a_precise_mean_ends_the_runs(build, flags):
    assert 2 <= counted("-np", 2, *flags, build(MACROS), "precise")[0] < 45


def test_untimed_runs_do_not_depend_on_the_clock(build):
    assert counted("-np", 2, UNTIMED, build(MACROS), "precise")[:2] == (90, 1e-8)


def test_a_loop_that_calls_mpi_is_never_skipped(build):
    runs, _, messages = counted("-np", 3, build(MACROS), "communicates")
    assert runs == 30
    assert "it calls MPI, so it was never skipped" in messages


@pytest.mark.parametrize("scale, seconds", [(1, 1 + 2 + 16 + 8 + 2 * (4 + 32)), (0.25, 1 + 2 + 16 + 8 + (4 + 32) / 2)])
def test_stated_computation(build, scale, seconds):
    """The host does 1 Gflop/s and this machine 2; the burst of 0.1 us is below the threshold."""
    options = f"--cfg=smpi/host-speed:2Gf,smpi/computation-scale:{scale},smpi/wtime:0"
    assert counted("-np", 1, UNTIMED, options, build(MACROS), "states")[:2] == (0, seconds)


def test_stated_computation_inside_a_sample(build):
    assert counted("-np", 1, UNTIMED, build(MACROS), "nested")[1] == pytest.approx(10)


def test_negative_computation(build):
    messages = smpirun("-np", 1, build(MACROS), "negative", status=1).stderr
    assert "rank 0 called smpi_execute_flops with -1" in messages
    assert line_of(MACROS, "/* negative */") in messages


@pytest.mark.parametrize("case, runs", [("local", 200), ("tagged", 300), ("one_statement", 200), ("states", 4)])
def test_under_a_real_mpi_the_macros_run_the_code(build, case, runs):
    program = build(MACROS, f"-I{PREFIX}/include", "-Wall", "-Wextra", "-Werror", under_mpich=True)
    assert run(mpich("mpirun"), "-np", 2, program, case).stdout.split()[0] == str(runs)


def test_the_header_is_clean_in_cxx(build):
    build(MACROS, "-Wall", "-Wextra", "-Wshadow", "-pedantic", "-Werror", compiler=PREFIX / "bin" / "smpicxx")


@pytest.mark.parametrize("ranks", [4, 40])
def test_more_ranks_add_no_sample(functions, ranks):
    messages = check(["-np", ranks, "-sample", "work", functions, "regular"], 20 + 1, 100 * 2e-3)
    assert f"work, called at {line_of(FUNCTIONS, '/* regular */')}: 21 run, {100 * ranks - 21} skipped" in messages


@pytest.mark.parametrize("flags, case, runs, seconds", [
    (["-sample", "work"], "two_sites", 2 * 20, 100 * 4e-3),
    (["-sample", "work", "--cfg=smpi/computation-scale:0.5"], "regular", 20, 100 * 1e-3),
    (["-sample", "work", THREE_EACH], "uneven_ranks", 3 * 3, 100 * 3e-3),
    (["-sample", "sized@2x7"], "growing", 20, sum(5e-4 + 2e-4 * i for i in range(1, 51))),
    (["-sample", "work", "--cfg=contexts/factory:thread"], "regular", 20, 100 * 2e-3)])
def test_by_name(functions, flags, case, runs, seconds):
    check(["-np", 3, TWENTY, *flags, functions, case], runs, seconds)


def test_first_touches_stay_out_of_the_mean(functions):
    """Each rank's first call takes 2,048 page faults, and those would be all the samples of 30 ranks."""
    check(["-np", 30, TWENTY, "-sample", "touch_and_work", functions, "first_touch"], 20,
          statistics.median(counted("-np", 1, functions, "first_touch")[1] for _ in range(3)))


@pytest.mark.parametrize("name, case, seconds", [("in_parallel", "threads", 100 * 2e-3),
                                                 ("long_work", "from_threads", 25 * 8e-3)])
def test_threads(functions, tmp_path, name, case, seconds):
    platform = write_platform(tmp_path, '<zone id="z" routing="Full"><host id="h" speed="1Gf" core="4"/></zone>')
    outcomes = [counted("-np", 1, TWENTY, "-platform", platform, "-sample", name, functions, case)
                for _ in range(3)]
    assert all(20 <= runs < 24 for runs, _, _ in outcomes)
    assert min(predicted for _, predicted, _ in outcomes) == pytest.approx(seconds, rel=0.2)


@pytest.mark.parametrize("compiler", ["gcc", "clang"])
def test_a_skipped_call_returns_what_the_last_real_one_did(build, compiler):
    program = build(FUNCTIONS, "-O2", f"-cc={compiler}", "-fno-inline")
    names = "an_int,a_zero,a_double,a_long_double,a_pair,a_point,takes_wide"
    assert "ran 42 bursts" in smpirun("-np", 2, "-sample", names, THREE_EACH, program, "results").stderr
    assert counted("-np", 2, TWENTY, "-sample", "an_address", program, "address")[0] == 20


def test_a_skipped_call_keeps_the_registers_that_a_real_one_does(functions):
    assert "skipped 180" in smpirun("-np", 2, TWENTY, "-sample", "leaf", functions, "live_registers").stderr


def test_recursion_is_one_sample(functions):
    assert counted("-np", 2, TWENTY, "-sample", "depth_of", functions, "recursive")[0] == 20 * 5


def test_a_function_that_may_call_mpi_is_never_skipped(functions):
    runs, _, messages = counted("-np", 2, "-sample", "meets_rarely", functions, "assorted")
    assert runs == 600
    assert "'meets_rarely' calls MPI_Barrier, so it is never skipped" in messages


def test_nor_one_that_calls_it_through_a_pointer(functions):
    runs, _, messages = counted("-np", 30, "-sample", "meets_unseen", functions, "unseen")
    assert runs == 3000
    assert "it calls MPI, so it was never skipped" in messages


def test_a_call_of_mpi_that_is_found_late(functions):
    messages = smpirun("-np", 1, TWENTY, "-sample", "meets_unseen", functions, "unseen_late").stderr
    assert "it called MPI after it had been skipped 80 times" in messages


def test_a_path_to_mpi_abort_does_not_count(functions):
    assert counted("-np", 2, TWENTY, "-sample", "may_abort", functions, "assorted")[0] == 400 + 20


@pytest.mark.parametrize("name, message", [
    ("vanished", line_of(FUNCTIONS, "/* inlined */") + ": error: -sample: the compiler has inlined every call"),
    ("wokr", "no function 'wokr'; did you mean 'work'?"), ("MPI_Barrier", "belongs to the simulator"),
    ("work@0", "cannot read 'work@0'"), ("work@1x", "cannot read"), (" , ", "-sample needs a name")])
def test_refusals(functions, name, message):
    done = smpirun("-np", 2, "-sample", name, functions, "assorted", status=1)
    assert message in done.stderr
    assert done.stdout == ""


@pytest.mark.parametrize("flags, case, message", [
    (["-sample", "work"], "erratic", "its time varied too much to be trusted"),
    (["-sample", "work"], "drifting", "call 32 took .* times as long as its samples"),
    (["-sample", "sized@1"], "growing", "its size was 1 in every call"),
    (["-sample", "leaf"], "live_registers", "too short to be timed well"),
    (["-sample", "sized@2x7", "--cfg=smpi/sample-runs:3"], "growing", "over ten times the largest sample's, 30"),
    (["-sample", "work", "--cfg=smpi/sample-runs:1"], "regular", "too few runs"),
    (["-sample", "sized"], "live_registers", "'sized' was never called")])
def test_doubts_are_told(functions, flags, case, message):
    assert re.search(f"warning: .*{message}", smpirun("-np", 1, *flags, functions, case).stderr)


def test_code_whose_time_depends_on_a_skipped_function(functions):
    warning = "its time may depend on what the skipped code writes"
    assert warning in smpirun("-np", 3, "-sample", "work", functions, "dependent").stderr
    assert warning not in smpirun("-np", 3, "-sample", "work", THREE_EACH, functions, "dependent").stderr


def test_a_failure_names_sampling(functions):
    assert "Sampling had skipped 1 burst" in smpirun("-np", 1, "-sample", "make_table", functions, "spoilt",
                                                     status=134).stderr


def test_cxx(build):
    program = build("tests/programs/large/classes.cpp", "-O2")
    # A call that throws is no sample.
    assert smpirun("-np", 2, "-sample", "Grid::step,smooth", THREE_EACH, program).stdout.startswith("runs=7 caught=1 ")


def test_fortran(build):
    done = smpirun("-np", 2, UNTIMED, "-sample", "SMOOTH,multiply@1x2", THREE_EACH,
                   build("tests/programs/large/kernels.f90"))
    assert done.stdout.split()[:2] == ["40303", "3000"]
    assert "computing 2.000000 s" in done.stderr
    assert "at size 3000" in smpirun("-np", 2, "-sample", "multiply@1x2", THREE_EACH,
                                     build("tests/programs/large/kernels.f90")).stderr


def test_libraries(build):
    library = build(LIBRARY, "-shared")
    for program in [build(LIBRARY, "-DUSER", library), build(LIBRARY, "-DOPENS")]:
        assert smpirun("-np", 2, "-sample", "inner_kernel", program, library).stdout.split() == ["21", "0"]


def test_a_library_that_ranks_share(build):
    program = build("tests/programs/large/system_library.c", "-lexpat")
    assert smpirun("-np", 2, "-sample", "XML_Parse", program).stdout.split()[::2] == ["20", "0"]


def test_advice_on_uneven_ranks(functions):
    assert "--cfg=smpi/sample-scope:rank" in smpirun("-np", 8, "-advise", functions, "last_rank_heavy").stderr
    assert "sample-scope" not in smpirun("-np", 2, "-advise", functions, "regular").stderr
