"""Collectives make the messages that the real libraries make, and follow the user's rules."""

import operator
import os
import re
import shutil
from pathlib import Path

import pytest

from conftest import PREFIX, ROOT, UNTIMED, mpich, run, smpirun, write_platform

CALLS = "tests/programs/collective_calls.c"
SCRIPT = "tests/programs/script.c"
CLUSTER = '<cluster id="c" prefix="node-" suffix="" radical="0-63" speed="1Gf" core="8" bw="1GBps" lat="1us"/>'


def traced(build, folder, ranks, sizes, *flags):
    """For each rank, the steps of each of its calls under smpi."""
    trace = smpirun("-np", ranks, UNTIMED, "--cfg=smpi/coll-trace:yes", *flags, build(CALLS), *sizes, cwd=folder).stderr
    return [re.findall(rf"^rank {rank}: .*\):(.*)", trace, re.MULTILINE) for rank in range(ranks)]


def differences(folder, ours, essence, agree=operator.eq):
    """The calls whose steps differ from those that the spy has left in the folder."""
    found = []
    for rank, calls in enumerate(ours):
        theirs = re.findall(r"(.* root = \d+):(.*)", (folder / f"calls.{rank}").read_text())
        assert len(theirs) == len(calls) > 0
        found += [(call, essence(real), essence(steps)) for (call, real), steps in zip(theirs, calls)
                  if not agree(essence(real), essence(steps))]
    return found


def order_of_steps(steps):
    """Leaves out the sizes of receives, which may exceed their messages, and how many waits there are in a row."""
    steps = re.sub(r"(irecv:-?\d+):\d+", r"\1", steps.replace("waitall", "wait"))
    steps = re.sub(r"( wait)+", " wait", steps).removeprefix(" wait")
    if re.fullmatch(r"( irecv:-?\d+)+ wait( send:\d+:0)+", steps):
        steps = re.sub(r"irecv:-?\d+", "irecv", steps)  # Open MPI's linear barrier receives from any rank
    return steps


def under_open_mpi(build, folder, ranks, sizes, *flags):
    compiler = shutil.which("mpicc.openmpi") or pytest.skip("Open MPI is not installed")
    if " 4.1." not in run("mpirun.openmpi", "--version").stdout:
        pytest.skip("Open MPI is not of version 4.1")
    run("mpirun.openmpi", "--allow-run-as-root", "--oversubscribe", "--mca", "pml", "ob1", "--mca", "btl", "self,vader",
        "--mca", "mpi_yield_when_idle", "1", *flags, "-np", ranks, build(CALLS, "-DSPY", compiler=compiler),
        *sizes, cwd=folder)


@pytest.mark.parametrize("ranks, sizes", [
    (3, [0, 1, 3, 9, 21, 300, 601, 5000, 40000, 70001, 140000, 600000]),
    (6, [1, 9, 100, 300, 1500, 5000, 9001, 40000, 70001, 300000]),
    (8, [0, 1, 9, 100, 1500, 5000, 9001, 20000, 40000, 300000]),
    (17, [1, 41, 5001]),
])
def test_the_ompi_selector_makes_the_steps_of_open_mpi(build, tmp_path, ranks, sizes):
    ours = traced(build, tmp_path, ranks, sizes, "--cfg=smpi/coll-selector:ompi")
    under_open_mpi(build, tmp_path, ranks, sizes)
    assert differences(tmp_path, ours, order_of_steps) == []


def sends(steps):
    return re.findall(r" (s?send:\d+):(\d+)", steps.replace("isend", "send"))


def same_sends(real, ours):
    """Where MPICH sends one element of a derived type, the spy sees 1 for its size."""
    return len(real) == len(ours) and all(seen in (send, (send[0], "1")) for seen, send in zip(real, ours))


def under_mpich(build, folder, hosts, sizes):
    """`hosts` has a letter for each rank. MPICH is told of such nodes, though all its ranks run here."""
    if not re.search(r"Version:\s+4\.0\..*ch4:ucx", run(mpich("mpirun").replace("mpirun.mpich", "mpichversion")).stdout,
                     re.DOTALL):
        pytest.skip("MPICH is not of version 4.0, on UCX")
    nodes = {"MPIR_CVAR_NUM_CLIQUES": str(len(set(hosts))),
             "MPIR_CVAR_CLIQUES_BY_BLOCK": str(int(list(hosts) == sorted(hosts)))}
    run(mpich("mpirun"), "-np", len(hosts), build(CALLS, "-DSPY", "-D_GNU_SOURCE", "-rdynamic", under_mpich=True),
        *sizes, cwd=folder, env={**os.environ, **nodes})


def placing(folder, hosts):
    (folder / "hosts").write_text("".join(f"node-{ord(letter) - ord('a')}\n" for letter in hosts))
    return "-platform", write_platform(folder, CLUSTER), "-hostfile", folder / "hosts"


@pytest.mark.parametrize("hosts", ["aaa", "abcdef", "aaabbbcc", "ababa"])
def test_the_mpich_selector_makes_the_sends_of_mpich(build, tmp_path, hosts):
    sizes = [1, 9, 300, 2049, 12288, 20000, 40001]
    ours = traced(build, tmp_path, len(hosts), sizes, *placing(tmp_path, hosts))
    under_mpich(build, tmp_path, hosts, sizes)
    assert differences(tmp_path, ours, sends, same_sends) == []


def with_rules(folder, rules):
    (folder / "all my.rules").write_text("smpi-collective-rules 1\n" + rules)
    return f"-coll-rules={folder / 'all my.rules'}"


# Segments so short that the executor takes most schedules in several parts.
SHORT_SEGMENTS = """
    bcast shared-nodes use two_level_home_first
    bcast use binary segment=24
    reduce commutative use ompi_chain fanout=2 segment=16
    reduce use ompi_in_order_binary segment=16
    allreduce commutative use ompi_ring_segmented segment=8
    allgatherv use mpich_ring segment=3
"""


@pytest.mark.parametrize("source", ["collectives.c", "reductions.c", "communicators.c"])
@pytest.mark.parametrize("choice", ["mpich", "ompi", SHORT_SEGMENTS], ids=["mpich", "ompi", "segments"])
def test_results_where_ranks_share_hosts(build, tmp_path, source, choice):
    flag = with_rules(tmp_path, choice) if "use" in choice else f"--cfg=smpi/coll-selector:{choice}"
    program = build(f"tests/mpi/{source}", "-Wall", "-Wextra", "-Werror")
    assert smpirun(UNTIMED, flag, *placing(tmp_path, "abcbaad"), program, cwd=tmp_path).stdout == "ok\n"


def test_a_pipeline_takes_the_time_of_its_segments(build, tmp_path):
    # With no latency, the last of 1000 segments leaves the root after 999 others, and crosses 3 links. Each is 1000
    # bytes with its envelope, and takes 1 us. The root waits for each send, since none is detached.
    cluster = '<cluster id="c" prefix="n" suffix="" radical="0-3" speed="1Gf" bw="1GBps" lat="0s"/>'
    done = smpirun("-platform", write_platform(tmp_path, cluster), UNTIMED,
                   "--cfg=network/model:CM02,network/crosstraffic:0,smpi/send-is-detached-thresh:0",
                   with_rules(tmp_path, "bcast use chain segment=984"), build(SCRIPT), "bcast:0:984000 time")
    assert float(re.search(r"3 time (.*)", done.stdout)[1]) == pytest.approx(1002e-6, rel=1e-4)


@pytest.mark.parametrize("selector", ["default", "mpich", "ompi"])
def test_a_printed_selector_chooses_as_the_selector_does(build, tmp_path, selector):
    (tmp_path / "copy").write_text(smpirun("-show-rules", selector).stdout)
    other = "ompi" if selector != "ompi" else "mpich"
    copied, original = (traced(build, tmp_path, 6, [3, 5000], *placing(tmp_path, "aabbbc"), f"--cfg={settings}")
                        for settings in (f"smpi/coll-rules:copy,smpi/coll-selector:{other}",
                                         f"smpi/coll-selector:{selector}"))
    assert copied == original and len(copied[0]) > 40


def test_a_key_comes_before_the_rules_and_those_before_the_selector(build, tmp_path):
    rules = with_rules(tmp_path, "bcast bytes>8 use chain\nbarrier use ompi_tree")
    done = smpirun("-np", 2, rules, "--cfg=smpi/barrier:linear,smpi/coll-trace:yes", build(SCRIPT),
                   "barrier bcast:0:9 bcast:0:8")
    chosen = re.findall(r"rank 0: .* by (\S+) \((?:/.*/)?([^:)]*)", done.stderr)
    assert chosen == [("linear", "smpi/barrier"), ("chain", "all my.rules"), ("binomial_tree", "mpich")]


@pytest.mark.parametrize("rule, error", [
    ("alltoall use pair", "my.rules:2: error: 'pair' needs a number of ranks that is a power of two, which this "
                          "alltoall on 3 ranks does not have; add the condition power-of-two"),
    ("alltoall use nothing", "my.rules:2: error: 'nothing' needs a size of 0 bytes"),
    ("alltoall use brook", "my.rules:2: error: alltoall has no algorithm 'brook'"),
])
def test_a_rule_that_cannot_do_the_call_ends_the_run(build, tmp_path, rule, error):
    done = smpirun("-np", 3, with_rules(tmp_path, rule), build(SCRIPT), "alltoall:0:8 time", status=1)
    assert error in done.stderr and done.stdout == ""


def test_the_rules_in_the_manual(build, tmp_path):
    manual = (ROOT / "docs" / "collectives.md").read_text()
    (tmp_path / "rules").write_text(re.search(r"```rules\n(.*?)```", manual, re.DOTALL)[1])
    done = smpirun(*placing(tmp_path, "aabbcc"), "--cfg=smpi/coll-rules:rules,smpi/coll-trace:yes", build(SCRIPT),
                   "bcast:0:1048576", cwd=tmp_path)
    # The root heads two chains of one leader each, with 16 segments, and then serves its own node.
    assert "(rules:3):" + " isend:2:65536 isend:4:65536 wait wait" * 16 + " send:1:1048576\n" in done.stderr
    assert "warning" not in done.stderr


def choices_of_keys():
    options = smpirun("--help-cfg").stdout
    choices = re.findall(r"^(smpi/\w+)\n.*Algorithm of.*\n    One of: selector (.*)", options, re.MULTILINE)
    assert len(choices) == 15
    return {key: names.split() for key, names in choices}


def test_help_lists_every_algorithm():
    sections = dict(re.findall(r"^(smpi/\w+)\n((?:  .*\n)+)", smpirun("--help-coll").stdout, re.MULTILINE))
    for key, names in choices_of_keys().items():
        assert set(names) - {"default", "mpich", "ompi", "mvapich2", "impi"} <= set(sections[key].split())
    assert re.search(r"^  pair +step i .*\n +needs: power-of-two$", sections["smpi/alltoall"], re.MULTILINE)


def test_a_name_is_simgrid_s_or_upgrade_warns_of_it(build, tmp_path):
    if not Path("/usr/include/simgrid/version.h").exists():
        pytest.skip("SimGrid is not installed")
    program = build(SCRIPT, compiler=Path("/usr/bin/smpicc"))
    platform = tmp_path / "simgrid.xml"
    upgrade = [PREFIX / "bin" / "smpi-platform", "upgrade"]
    platform.write_text(run(*upgrade, write_platform(tmp_path, CLUSTER)).stdout)
    for key, names in choices_of_keys().items():
        refusal = run("/usr/bin/smpirun", "-np", 1, "-platform", platform, f"--cfg={key}:unheard_of", program, "time",
                      cwd=tmp_path, status=None).stderr
        theirs = re.findall(r"\w+", "".join(re.findall(r"Valid algorithms: (.*)", refusal)))
        for name in names:
            body = f'<config><prop id="{key}" value="{name}"/></config>' + CLUSTER
            warns = "SimGrid will not" in run(*upgrade, write_platform(tmp_path, body)).stderr
            assert warns == (name not in theirs), (key, name, refusal)
