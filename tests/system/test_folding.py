"""Folding, by size and by macro; running out of memory; and -advise."""

import re
import resource
import shlex

import pytest

from conftest import UNTIMED, line_of, smpirun

ARRAYS = "tests/programs/large/arrays.c"
DIFFUSION = "docs/examples/diffusion.c"
HEAP = {"calloc", "aligned", "mpi", "wrapped", "table"}
LARGE = HEAP | {"zeros", "given"}


@pytest.fixture
def arrays(build):
    return build(ARRAYS)


def prediction(done):
    return re.search(r"predicted time (\S+)", done.stderr)[1]


@pytest.mark.parametrize("flags, folded", [
    ("", set()), ("-fold 1MiB", LARGE), ("-fold 4MiB", LARGE), ("-fold 4097KiB", set()),
    ("-fold 256KiB", LARGE | {"little", "small"}),
    (f"-fold 1MiB -fold-except zeros,make_table,{line_of(ARRAYS, '/* wrapped */')}",
     LARGE - {"zeros", "table", "wrapped"}),
    (f"-fold-also small,{line_of(ARRAYS, '/* little */')}", {"small", "little"}),
    ("--cfg=smpi/auto-shared-malloc-thresh:1048576,smpi/shared-malloc:local", HEAP),
    ("--cfg=smpi/auto-shared-malloc-thresh:1048576,smpi/shared-malloc:no", set())])
def test_which_arrays_are_folded(arrays, flags, folded):
    done = smpirun("-np", 3, *flags.split(), arrays, "which")
    assert set(done.stdout.split()) == folded
    assert "warning" not in done.stderr


def test_a_name_of_no_array(arrays):
    assert "'zeroes' named no array" in smpirun("-np", 2, "-fold=1MiB", "-fold-except=zeroes", arrays, "which").stderr


@pytest.mark.parametrize("size, message", [("16", "less than a page"), ("lots", "is not a size")])
def test_a_bad_size(arrays, size, message):
    assert message in smpirun("-fold", size, arrays, "which", status=1).stderr


def test_free_and_realloc(arrays):
    """4,000 blocks of each rank's would touch 62 MiB if none were used again."""
    assert int(smpirun("-np", 4, "-fold", "1MiB", arrays, "reallocation").stdout) < 30


def test_folded_bytes_are_not_copied(arrays):
    assert "folded" in smpirun("-np", 2, "-fold", "1MiB", arrays, "messages").stderr


@pytest.mark.parametrize("flags", [[], ["-compat", "simgrid"], ["--cfg=smpi/fold-onto:block"]])
def test_collectives_cost_the_same_time_and_no_memory(arrays, flags):
    full, folded = (smpirun("-np", 12, UNTIMED, *flags, *more, arrays, "collectives") for more in ([], ["-fold=1MiB"]))
    assert prediction(folded) == prediction(full)
    assert int(full.stdout) > 12 * 16
    assert int(folded.stdout) < 30


def test_static_arrays_within_the_limit_of_areas(arrays):
    """Three stretches for each of 9,000 ranks would be 54,000 areas, so the two that are neighbours become one."""
    done = smpirun("-np", 9000, UNTIMED, "-fold", "1MiB", arrays, "statics")
    assert "folded 105 GiB of arrays into at most 12 MiB" in done.stderr
    assert "warning" not in done.stderr


def test_thousands_of_ranks_share_the_address(build):
    done = smpirun("-np", 4096, "-sample", "fill,relax", "-fold", "1MiB", build(DIFFUSION), 64, 2)
    assert "folded 256 GiB of arrays into at most 64 MiB" in done.stderr
    assert f"{line_of(DIFFUSION, 'double *next = malloc')} in main: 32 MiB each, 128 GiB in all" in done.stderr


def test_new_is_folded_and_a_string_is_not(build):
    source = "tests/programs/large/classes.cpp"
    done = smpirun("-np", 2, "-fold", "1MiB", build(source, "-O2"))
    assert done.stdout.endswith("vector=1 string=0\n")
    assert f"{line_of(source, '// the vector')} in main: 2 MiB each" in done.stderr


@pytest.mark.parametrize("flags, values", [("", "0 0 0 0 0"), ("-fold 1MiB", "1 1 1 0 0"),
                                           ("-fold 1MiB -fold-except FIELDS,in_module", "0 0 1 0 0")])
def test_fortran(build, flags, values):
    program = build("tests/programs/large/kernels.f90")
    assert smpirun("-np", 2, *flags.split(), program).stdout.split()[2:] == values.split()


@pytest.mark.parametrize("flags, addresses", [("", 2), ("-fold 1MiB", 1),
                                              ("-fold 1MiB -fold-except libexpat.so.1", 2)])
def test_a_library_that_ranks_share(build, flags, addresses):
    program = build("tests/programs/large/system_library.c", "-lexpat")
    assert len(set(smpirun("-np", 2, *flags.split(), program).stdout.split()[1::2])) == addresses


@pytest.mark.parametrize("setting, sharing", [
    ("shared-malloc:global", "ranks=1 block=1 line=1 lines=1"), ("shared-malloc:yes", "ranks=1 block=1 line=1 lines=1"),
    ("shared-malloc-blocksize:2MiB", "ranks=1 block=0 line=1 lines=1"),
    ("shared-malloc:local", "ranks=1 block=0 line=1 lines=0"), ("shared-malloc:no", "ranks=0 block=0 line=0 lines=0"),
    ("use_shared_malloc:0", "ranks=0 block=0 line=0 lines=0")])
def test_shared_malloc(arrays, setting, sharing):
    assert smpirun("-np", 2, f"--cfg=smpi/{setting}", arrays, "shared").stdout == sharing + "\n"


def test_a_vast_shared_block(arrays):
    assert int(smpirun("-np", 8, arrays, "vast").stdout) < 100


@pytest.mark.parametrize("case", ["partial", "shared_call"])
def test_other_macros(arrays, case):
    assert "predicted time" in smpirun("-np", 2, arrays, case).stderr


def test_bad_parts(arrays):
    assert (f"{line_of(ARRAYS, '/* overlapping */')}: error: SMPI_PARTIAL_SHARED_MALLOC: pair 1 of its offsets is "
            "(40, 60)") in smpirun("-np", 1, arrays, "bad_parts", status=1).stderr


def test_a_failure_names_folding(arrays):
    messages = smpirun("-np", 2, "-fold", "1MiB", arrays, "indexes", status=134).stderr
    assert "leave it out with -fold-except" in messages
    assert line_of(ARRAYS, "/* places */") in messages


def limited(kind, mebibytes):
    return {"preexec_fn": lambda: resource.setrlimit(kind, (mebibytes << 20, mebibytes << 20))}


def test_memory_that_is_refused(arrays):
    messages = smpirun("-np", 4, arrays, "greedy", status=134, **limited(resource.RLIMIT_AS, 2000)).stderr
    assert re.search(r"Rank 1 ran out of memory: it was refused 1 GiB.* -fold SIZE", messages)
    smpirun("-np", 4, "-fold", "16MiB", arrays, "greedy", **limited(resource.RLIMIT_AS, 2000))


def test_memory_that_is_running_out(arrays):
    warning = "so it may be killed; let ranks share their large arrays with -fold SIZE"
    assert warning in smpirun("-np", 5, arrays, "greedy", **limited(resource.RLIMIT_RSS, 250)).stderr
    assert warning not in smpirun("-np", 5, "-fold=1MiB", arrays, "greedy", **limited(resource.RLIMIT_RSS, 250)).stderr


def advice_on(*words):
    messages = smpirun("-np", 2, "-advise", *words).stderr
    return messages, shlex.split(re.search(r"Flags to try.*\n(.*)", messages)[1])


def test_advice_on_functions(build):
    messages, flags = advice_on(build(DIFFUSION), 16, 100)
    assert re.search(rf"% +relax, at {line_of(DIFFUSION, 'double relax(')}\n", messages)
    assert f"16 MiB     8 MiB  {line_of(DIFFUSION, 'double *grid = malloc')} in main" in messages
    assert flags in (["-sample", names, "-fold", "8MiB"] for names in ("relax", "relax,fill"))


def test_advice_keeps_indexes_apart(arrays):
    _, flags = advice_on(arrays, "indexes")
    assert flags[-2] == "-fold-except"
    assert line_of(ARRAYS, "/* places */") in flags[-1].split(",")
    assert line_of(ARRAYS, "/* values */") in smpirun("-np", 2, *flags[-4:], arrays, "indexes").stderr
