"""MPI ranks on several workers. One worker is the reference: what it gives is checked by the other tests."""

import itertools
import re
import select
import subprocess

import pytest

from conftest import PREFIX, UNTIMED, line_of, smpirun
from test_mpi import SOURCES, flags_of, rank_counts

BURSTS = "tests/programs/bursts.c"
FACTORIES = ["assembly", "ucontext", "thread"]
SYNCHROS = ["futex", "posix", "busy-wait"]
SETTINGS = list(itertools.product([1, 2, 4], FACTORIES, SYNCHROS))


def configured(threads, factory="assembly", synchro="futex"):
    return f"--cfg=contexts/nthreads:{threads},contexts/factory:{factory},contexts/synchro:{synchro}"


def transcript(folder, *words):
    """Both streams in one, the log file and the status; and how many bursts ran on helpers."""
    (folder / "log").write_text("")
    done = subprocess.run([str(word) for word in [PREFIX / "bin/smpirun", "-stats", UNTIMED, *words]], cwd=folder,
                          input="x", stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True, timeout=120)
    moved = re.search(r"(\d+) bursts moved", done.stdout)
    text = re.sub(r"smpi: ranks run on one thread.*\n|smpi: \d+ rounds(?s:.*)", "", done.stdout)
    return (text, (folder / "log").read_text(), done.returncode), int(moved[1]) if moved else 0


@pytest.mark.parametrize("flags", [[], ["-DTHREAD_DATA"]], ids=["plain", "thread data"])
def test_every_setting_gives_the_same_output_in_the_same_order(build, tmp_path, flags):
    words = ["-np", 5, build(BURSTS, *flags), "print"]
    expected, _ = transcript(tmp_path, *words)
    assert expected[0].count("begins and has") == 15 and "reads 'x'" in expected[0] and "errno" not in expected[0]
    moved = dict.fromkeys(FACTORIES, 0)
    for threads, factory, synchro in SETTINGS:
        result, count = transcript(tmp_path, configured(threads, factory, synchro), *words)
        assert result == expected, (threads, factory, synchro)
        moved[factory] += count
    assert moved["assembly"] > 0 and moved["ucontext"] > 0


@pytest.mark.parametrize("source", SOURCES)
def test_the_self_checking_programs_give_the_same_times(build, tmp_path, source):
    strict = [] if ".f" in source else ["-Wall", "-Wextra", "-Werror"]
    words = ["-np", rank_counts(source)[0], build(source, *strict, *flags_of(source))]
    expected, _ = transcript(tmp_path, *words)
    assert "ok\n" in expected[0]
    # Threads are interrupted by real time, and children take it.
    repeats = not re.search("thread|openmp|signals|waits|surroundings", source)
    for settings in [(2, "assembly", "futex"), (4, "ucontext", "posix"), (2, "thread", "futex")]:
        result, _ = transcript(tmp_path, configured(*settings), *words)
        assert result == expected if repeats else "ok\n" in result[0] and result[2] == 0, settings


@pytest.mark.parametrize("failure, first", [("crash", 0), ("crash", 1), ("crash", 2), ("abort", 1)])
def test_the_first_failure_is_reported_after_all_that_came_before_it(build, tmp_path, failure, first):
    words = ["-np", 4, build(BURSTS), failure, first]
    expected, _ = transcript(tmp_path, *words)
    assert f"rank {first} " + ("crashed" if failure == "crash" else "called MPI_Abort") in expected[0]
    assert failure == "abort" or line_of(BURSTS, "the crash") in expected[0]
    for threads in [2, 4]:
        assert transcript(tmp_path, configured(threads), *words)[0] == expected


@pytest.mark.parametrize("way, line", [("recover", "has recovered"), ("threads", "has joined")])
def test_handlers_and_threads_keep_the_order_of_ranks(build, tmp_path, way, line):
    for threads in [1, 2]:
        (text, _, status), _ = transcript(tmp_path, configured(threads), "-np", 4, build(BURSTS), way)
        assert re.findall(rf"rank (\d) {line}", text) == list("0123") * (3 if way == "threads" else 1)
        assert status == 0


def test_what_comes_before_an_endless_loop_is_seen(build):
    words = [PREFIX / "bin/smpirun", "-quiet", configured(2), "-np", "4", build(BURSTS), "hang"]
    with subprocess.Popen(words, stderr=subprocess.PIPE) as job:
        try:
            assert select.select([job.stderr], [], [], 60)[0] and job.stderr.readline() == b"rank 0 hangs\n"
        finally:
            job.kill()


@pytest.mark.parametrize("factory", FACTORIES)
def test_timed_bursts_keep_cause_before_effect_and_are_charged_in_full(build, factory):
    def rows(threads):
        polls = "--cfg=smpi/test:1e-4,smpi/poll-limit:20"
        lines = smpirun("-np", 6, configured(threads, factory), polls, build(BURSTS), "pass").stdout.splitlines()
        assert len(lines) == 6
        return [[float(word) for word in line.split()] for line in lines]
    alone, together = rows(1), rows(2)
    for _, ready, received, _ in together:
        assert ready <= received < 1.02 * ready + 0.02
    assert 0.6 < sum(row[3] for row in together) / sum(row[3] for row in alone) < 1.7


def test_says_why_it_keeps_to_one_thread(build):
    program = build(BURSTS, "-Wl,--no-as-needed", "-lz")
    done = smpirun("-np", 2, configured(2), program, "pass")
    assert "ranks run on one thread, since they share the library libz" in done.stderr


@pytest.mark.parametrize("count", ["1.5", "5000", "many"])
def test_refuses_a_wrong_number_of_threads(build, count):
    assert "contexts/nthreads" in smpirun(configured(count), build(BURSTS), "pass", status=1).stderr


def test_stats_count_rounds_by_size(build):
    done = smpirun("-np", 5, "-stats", UNTIMED, build("tests/programs/hello.c"))
    assert re.search(r"4 to 7 +1 +0 +5\n", done.stderr)
    assert sum(map(float, re.findall(r" s +([\d.]+)%", done.stderr))) == pytest.approx(100, abs=0.4)
