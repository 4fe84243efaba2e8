"""A rank as a process: its libraries, streams, clocks and threads, and debugging it."""

import os
import shutil
import signal
import subprocess

import pytest

from conftest import PREFIX, UNTIMED, cpu_seconds_of_children, line_of, mpich, run, smpirun, write_platform

both_launchers = pytest.mark.parametrize("under_mpich", [False, True], ids=["smpi", "mpich"])


def launch(under_mpich, *words, **arguments):
    return run(mpich("mpirun"), *words, **arguments) if under_mpich else smpirun(*words, **arguments)


@both_launchers
def test_a_plugin_has_globals_for_each_rank(build, under_mpich):
    plugin = build("tests/programs/counter.c", "-shared", "-fPIC", under_mpich=under_mpich)
    program = build("tests/programs/plugin_user.c", "-D_GNU_SOURCE", under_mpich=under_mpich)
    lines = sorted(launch(under_mpich, "-np", 2, program, plugin).stdout.split("\n"))
    assert lines == ["", "1", "1", "100 1 1 1", "100 1 1 1", "101 1 1 1", "110 1 1 1"]
    assert "absent.so: cannot open shared object file" in launch(under_mpich, "-np", 1, program, "absent.so").stdout


@both_launchers
def test_a_linked_library_has_globals_for_each_rank(build, under_mpich):
    library = build("tests/programs/counter.c", "-shared", "-fPIC", under_mpich=under_mpich)
    program = build("tests/programs/counter_user.c", str(library), under_mpich=under_mpich)
    assert sorted(launch(under_mpich, "-np", 2, program).stdout.splitlines()) == ["100 1 1", "101 1 1"]


@both_launchers
def test_rank_0_reads_the_input_and_libc_ends_one_rank(build, under_mpich):
    done = launch(under_mpich, "-np", 2, build("tests/programs/streams.c", under_mpich=under_mpich), input="12345")
    # MPICH does mix the parts of lines.
    assert sorted(done.stdout.replace("rank", " rank").split()) == sorted("rank 0 read 5 rank 1 read 0".split())
    assert done.stderr.count("libc ends rank") == 2


def test_lines_do_not_mix_and_other_ranks_read_nothing(build):
    done = smpirun("-np", 3, build("tests/programs/streams.c"), "all read", input="12345")
    assert sorted(done.stdout.splitlines()) == ["rank 0 read 5", "rank 1 read 0", "rank 2 read 0"]
    assert done.stderr.count("libc ends rank") == 3
    assert "predicted time" in done.stderr


@pytest.mark.parametrize("flags", [[UNTIMED], []])
def test_loops_on_a_clock_end_on_time(build, flags):
    lines = smpirun("-np", 200, *flags, build("tests/programs/clock_loops.c", "-O0")).stdout.splitlines()
    assert len(lines) == 200
    for long_wait, short_wait, counted in (map(float, line.split()) for line in lines):
        assert 1000 <= long_wait <= 1005.1
        # A busy machine may add a burst to any of them. 100,000 readings of 10 ns take 1 ms.
        assert 0.01 <= short_wait <= (0.01006 if flags else 1)
        assert 0.001 <= counted <= (0.00201 if flags else 1)


@pytest.mark.parametrize("ranks, threads, cores, way, parallelism", [
    (32, 1, 32, "static", 32),
    (8, 4, 32, "static", 32),
    (8, None, 32, "static", 32),  # by default, a thread for each core of the rank's share
    (1, 8, 2, "static", 2),
    (2, 4, 8, "dynamic", 8),
    (2, 4, 8, "tasks", 8),
    (2, 4, 8, "uneven", 2),
    (2, 4, 8, "serial", 2),
])
def test_threads_are_charged_to_the_cores_of_the_host(build, tmp_path, ranks, threads, cores, way, parallelism):
    host = f'<zone id="z" routing="Full"><host id="h" speed="1Gf" core="{cores}"/></zone>'
    environment = {key: value for key, value in os.environ.items() if key != "OMP_NUM_THREADS"}
    environment.update({"OMP_NUM_THREADS": str(threads)} if threads else {})
    program = build("tests/programs/hybrid.c", "-fopenmp")
    # Linux's own account of the same run is the reference. Noise and our own work blur it, but a wrong model would
    # be off by a factor of at least 4.
    for _ in range(3):  # the longest burst decides, so one stall of the machine can double the prediction
        before = cpu_seconds_of_children()
        done = smpirun("-np", ranks, "-platform", write_platform(tmp_path, host), program, way, env=environment)
        ratio = float(done.stdout) * parallelism / (cpu_seconds_of_children() - before)
        if ratio < 2:
            break
    assert 0.5 < ratio < 2
    assert ("more threads than" in done.stderr) == (ranks * (threads or 1) > cores)


def test_a_signal_from_outside_ends_the_job(build):
    words = [PREFIX / "bin" / "smpirun", "-quiet", build("tests/programs/script.c"), "time flush compute:1e15"]
    with subprocess.Popen(words, stdout=subprocess.PIPE) as job:
        assert b"time" in job.stdout.readline()
        job.send_signal(signal.SIGTERM)
        assert job.wait(timeout=60) == -signal.SIGTERM


@pytest.mark.parametrize("rank", [0, 2])
def test_gdb_stops_in_the_chosen_rank(build, rank):
    if not shutil.which("gdb"):
        pytest.skip("gdb is not installed")
    place = line_of("tests/programs/overflow.c", "AFTER THE BARRIER")
    done = smpirun("-gdb", "-debug-rank", rank, "-np", 3, build("tests/programs/overflow.c", "-g", "-O0"),
                   input=f"break {place}\nbreak main\nrun\ncontinue\nprint label\nprint on_stack\ncontinue\n",
                   env={**os.environ, "DEBUGINFOD_URLS": ""})
    assert f"$1 = {1000 + rank}\n" in done.stdout
    assert f'$2 = "rank {rank}' in done.stdout
    assert "exited normally" in done.stdout


def test_address_sanitizer_reports_the_programs_own_bug(build):
    program = build("tests/programs/overflow.c", "-g", "-fsanitize=address")
    assert "Sanitizer" not in smpirun("-np", 3, program).stderr
    assert run(program).stdout == "rank 0\n"
    done = smpirun("-np", 3, program, "overflow", status=1)
    assert "global-buffer-overflow" in done.stderr
    assert line_of("tests/programs/overflow.c", "OVERFLOWS") in done.stderr
    assert "stopped rank 1" in done.stderr
    assert "rank 1\n" in done.stdout
