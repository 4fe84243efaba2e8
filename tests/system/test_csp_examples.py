"""The installed examples of <smpi/csp.h> give the right answers, and the same ones on any number of threads."""

import functools
import math
import random
import re
import statistics

import pytest

from conftest import PREFIX, ROOT, run
from csp_support import build_csp
from graph_support import PLAIN_NETWORK, inputs_date, random_graph, transfer_seconds, write_plain_platform

EXAMPLES = PREFIX / "share" / "doc" / "smpi" / "examples" / "csp"
THREADS = ["--cfg=contexts/nthreads:4", "--cfg=contexts/parallel-threshold:2"]


@pytest.fixture(scope="module")
def example(tmp_path_factory):
    folder = tmp_path_factory.mktemp("examples")
    build = functools.cache(lambda name: build_csp(EXAMPLES / f"{name}.c", folder))

    def run_both_ways(name, *words):
        alone = run(build(name), *words, "--cfg=contexts/nthreads:1", cwd=EXAMPLES)
        together = run(build(name), *words, *THREADS, cwd=EXAMPLES)
        assert (together.stdout, together.stderr, alone.stderr) == (alone.stdout, "", "")
        return alone.stdout

    return run_both_ways


def test_all_are_installed_and_tested():
    names = sorted(path.name for path in (ROOT / "docs" / "examples" / "csp").iterdir())
    assert sorted(path.name for path in EXAMPLES.iterdir()) == names
    tests = (ROOT / "tests" / "system" / "test_csp_examples.py").read_text()
    assert {name[:-2] for name in names if name.endswith(".c")} == set(re.findall(r'example\("([\w-]+)"', tests))


def test_ping_pong(example):
    # Under LV08: two links of 25 us, and a megabyte at 125 MB/s.
    trip = 13.01 * 50e-6 + 1e6 / (0.97 * 125e6)
    players = ["ping@node-0", "pong@node-1"]
    assert example("ping-pong") == "".join(f"[{hit * trip:.6f} {players[hit % 2]}] hit {hit}\n" for hit in range(1, 7))


def test_master_workers(example):
    log = example("master-workers", "master-workers-platform.xml", "master-workers-deployment.xml")
    counted = re.findall(r"\[(\S+) master@boss\] counts task (\d+), from (\w+)", log)
    assert sorted(int(task) for _, task, _ in counted) == list(range(30))
    assert log.endswith("30 of 30 tasks are done\n")
    for date, task, host in counted:
        lent = re.search(rf"\[(\S+) master@boss\] lends task {task} to {host}", log)
        assert float(date) - float(lent[1]) >= (16 if host == "slow" else 4)
        assert not (host == "doomed" and float(date) > 10) and not (host == "remote" and 7 < float(date) < 14)
    # The slow host needs 16 s for a task that is lent for 12, so it is done twice.
    assert "as it is overdue" in log and "ignores another result" in log
    end = float(counted[-1][0])
    assert [float(date) for date in re.findall(r"\[(\S+) worker@flaky\] is up", log)] == [0, *range(9, int(end), 15)]


@pytest.mark.parametrize("seed", range(3))
def test_chord(example, seed):
    log = example("chord", f"--cfg=random/seed:{seed}")
    joined, left, failed = ({int(peer) for peer in re.findall(rf"peer (\d+) {verb}", log)}
                            for verb in ("joins", "leaves", "fails"))
    ring = sorted(joined - left - failed)
    assert (len(joined), len(left), len(failed), len(ring)) == (40, 5, 5, 30)
    places = sorted(tuple(map(int, found)) for found in re.findall(r"peer (\d+) is between (\S+) and (\S+)", log))
    assert places == [(peer, ring[i - 1], ring[(i + 1) % len(ring)]) for i, peer in enumerate(ring)]
    lookups = [tuple(map(int, found)) for found in re.findall(r"key (\d+) is at (\d+), after (\d+) hops", log)]
    assert len(lookups) == 3 * len(ring)
    assert all(owner == next((peer for peer in ring if peer >= key), ring[0]) for key, owner, _ in lookups)
    # Chord's paper expects half of this. Without fingers, it would be half the ring.
    assert statistics.mean(hops for _, _, hops in lookups) < math.log2(len(ring))


def heft(flops, edges, speeds):
    """Returns the host, start and end of each task."""
    @functools.cache
    def rank(task):
        onwards = [transfer_seconds(size, "here", "there") + rank(b) for (a, b), size in edges.items() if a == task]
        return statistics.mean(flops[task] / speed for speed in speeds.values()) + max(onwards, default=0)

    hosts, starts, ends = {}, {}, {}
    for task in sorted(flops, key=rank, reverse=True):
        choices = []
        for host, speed in speeds.items():
            earliest, duration = inputs_date(task, host, edges, hosts, ends), flops[task] / speed
            busy = [(starts[other], ends[other]) for other in hosts if hosts[other] == host]
            start = min(date for date in [earliest, *(end for _, end in busy if end > earliest)]
                        if all(date >= end or date + duration <= begin for begin, end in busy))
            choices.append((start + duration, start, host))
        ends[task], starts[task], hosts[task] = min(choices)
    return hosts, starts, ends


def heft_rows(output):
    return {task: (host, *map(float, dates)) for task, host, *dates in map(str.split, output.splitlines()[1:-1])}


@pytest.mark.parametrize("seed", range(8))
def test_heft_on_a_random_graph(example, tmp_path, seed):
    """Where links are not shared, the simulation must also agree with the plan."""
    speeds = {"a": 3, "b": 7, "c": 11}
    platform = write_plain_platform(tmp_path, {host: (speed, 1) for host, speed in speeds.items()})
    flops, edges = random_graph(random.Random(seed), 40)
    lines = [f'{a} -> {b} [size="{size}"]' for (a, b), size in edges.items()]
    lines += [f'{task} [size="{size}"]' for task, size in flops.items()]
    (tmp_path / "g.dot").write_text("digraph {\n" + "\n".join(lines) + "\n}\n")
    rows = heft_rows(example("heft", platform, tmp_path / "g.dot", *PLAIN_NETWORK))
    hosts, starts, ends = heft(flops, edges, speeds)
    assert rows == {task: pytest.approx((hosts[task], *[starts[task], ends[task]] * 2), abs=1e-4) for task in flops}


def test_heft_on_its_own_files(example):
    rows = heft_rows(example("heft", "heft-platform.xml", "heft-mosaic.dot"))
    # The two highest ranks go to the fastest host: 2 and 21 Gflop at 4 Gflop/s.
    assert (rows["split"], rows["warp1"]) == (("fast", 0, 0.5, 0, 0.5), ("fast", 0.5, 5.75, 0.5, 5.75))
    # Two inputs of 60 MB share the bus, where the plan had each alone.
    assert rows["warp2"][1] == pytest.approx(0.5 + 100e-6 + 0.6) and rows["warp2"][3] > 0.5 + 1.2
    assert len(rows) == 9 and all(simulated >= planned for _, _, planned, _, simulated in rows.values())


def boinc_counts(output):
    """Tasks done, tasks late and failed calls, each by project."""
    found = re.findall(r"(\d+) tasks done, (\d+) late, (\d+) failed calls", output)
    return [list(map(int, column)) for column in zip(*found)]


def test_boinc_agrees_with_the_real_client_simulator(example):
    done, late, failed_calls = boinc_counts(example("boinc", "boinc-platform.xml", "boinc-calm.xml"))
    assert done == pytest.approx([139, 2214, 3319], rel=0.02)
    assert late == failed_calls == [0, 0, 0]


def test_boinc_keeps_deadlines_and_shares_and_backs_off(example):
    done, late, failed_calls = boinc_counts(example("boinc", "boinc-platform.xml", "boinc-rough.xml"))
    # Taking turns would make every long task late, and deadlines alone would let them take the whole core.
    assert late == [0, 0, 0]
    hours = [done[0] * 24, done[1] * 1.5, done[2]]
    assert 4800 - (24 + 1.5 + 1) <= sum(hours) <= 4800
    # The third project is owed nothing while it is silent, which is about a tenth of the time.
    assert hours[1] == pytest.approx(2 * hours[0], rel=0.03) and 0.88 * 1200 < hours[2] < 1200
    # Each of 20 outages lasts a day. Nine calls bring the back-off to 4 hours, and later ones are over 2 hours apart.
    assert failed_calls[:2] == [0, 0] and 20 <= failed_calls[2] <= 20 * (9 + 12)
