"""MPI_T shows the options, changes the algorithms of collectives, and measures simulated time."""

import re

import pytest

from conftest import ROOT, UNTIMED, line_of, smpirun, write_platform

SOURCE = "tests/programs/tool.c"
HOSTS = """<zone id="z" routing="Full">
    <host id="a" speed="1Gf"><prop id="smpi/ois" value="0:2us"/></host> <host id="b" speed="1Gf"/>
    <link id="l" bandwidth="1MBps" latency="1ms" sharing_policy="FATPIPE"/>
    <route src="a" dst="b"><link_ctn id="l"/></route> </zone>"""


@pytest.fixture
def tool(build, tmp_path):
    def on_two_hosts(ranks, *words, flags=()):
        return smpirun("-np", ranks, "-platform", write_platform(tmp_path, HOSTS), UNTIMED, "--cfg=network/model:CM02",
                       *flags, build(SOURCE), *words)

    return on_two_hosts


def test_every_option_is_a_control_variable(tool):
    settings = {"smpi/test": "0.25", "smpi/analyze": "yes", "smpi/bcast": "flattree", "random/seed": str(2**63 + 1),
                "smpi/or": "0:0.001:0;1024:0.002:1e-09", "network/latency-factor": "2.5", "smpi/bw-factor": "0:0.5;9:2"}
    flags = [f"--cfg={key}:{value}" for key, value in settings.items()] + ["--cfg=smpi/send-is-detached-thresh:1KiB"]
    values = dict(line.split("=") for line in tool(1, "list", flags=flags).stdout.splitlines())
    assert list(values) == re.findall(r"^(\S+)\n    ", smpirun("--help-cfg").stdout, re.MULTILINE)
    derived = {"smpi/async-small-thresh": "1024", "smpi/ois": "0:2e-06:0", "smpi/os": "", "network/weight-S": "nan"}
    assert {key: values[key] for key in settings | derived} == settings | derived


def test_ranks_that_write_at_different_dates_change_algorithm_together(build):
    done = smpirun("-np", 4, UNTIMED, "--cfg=smpi/coll-trace:yes,smpi/bcast:binomial_tree", build(SOURCE),
                   "write", "smpi/bcast", "flattree", "flattree")
    for rank in range(4):
        assert re.findall(rf"rank {rank}: bcast on 4 ranks by (\S+)", done.stderr) == ["binomial_tree", "flattree"]


def test_giving_the_choice_back_to_the_selector(build):
    done = smpirun("-np", 4, UNTIMED, "--cfg=smpi/coll-trace:yes,smpi/bcast:flattree", build(SOURCE),
                   "write", "smpi/bcast", "selector", "selector")
    assert re.findall(r"rank 0: bcast on 4 ranks by (\S+)", done.stderr) == ["flattree", "binomial_tree"]


def test_ranks_that_disagree_are_caught(build):
    done = smpirun("-np", 2, UNTIMED, build(SOURCE), "write", "smpi/bcast", "flattree", "selector", status=None)
    assert done.returncode != 0
    assert "MPI_ERR_NOT_SAME" in done.stderr and "MPI_T_cvar_write" in done.stderr


@pytest.mark.parametrize("name, value, error, remedy", [
    ("smpi/handshake", "yes", "MPI_T_ERR_CVAR_SET_NEVER", "set it with --cfg"),
    ("smpi/bcast", "unheard-of", "MPI_T_ERR_INVALID", "write a value of its enumeration"),
])
def test_a_refused_write_warns_once(build, name, value, error, remedy):
    done = smpirun("-np", 2, UNTIMED, build(SOURCE, "-g"), "write", name, value, value)
    assert re.findall(r"^\w+", done.stdout, re.MULTILINE) == [error] * 2
    assert len(re.findall(f"{line_of(SOURCE, 'the write')}.* left {name} as it was; {remedy}", done.stderr)) == 1


def test_timers_and_timestamps(tool):
    # Rank 0 computes 3 Gflop at 1 Gflop/s, and rank 1 sleeps 1 s. Then 99,984 + 16 bytes take 1 ms + 0.1 s.
    assert sorted(tool(2, "measure").stdout.splitlines()) == [
        "0 computed 3.000000 waited 0.101000 transfers 1", "0 from 3000000000 to 3101000000",
        "1 computed 0.000000 waited 2.101000 transfers 1", "1 from 1000000000 to 3101000000"]


def test_a_loop_on_a_level_ends_when_the_message_comes(tool):
    assert tool(2, "watch", flags=["--cfg=smpi/wtime:1e-4"]).stdout == "2.0\n"


def test_the_page_names_every_variable_and_event():
    sources = "".join(path.read_text() for path in (ROOT / "libsmpi" / "tool").glob("*.c"))
    page = (ROOT / "docs" / "tool-interface.md").read_text()
    name = r"(?:rank|collective)/[a-z-]+"
    assert set(re.findall(f'"({name})"', sources)) == set(re.findall(f"`({name})`", page))
