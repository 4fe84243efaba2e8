"""Predicted times. Figures with nine decimals were measured on SimGrid 3.32; the others are derived in place."""

import re

import pytest

from conftest import UNTIMED, cpu_seconds_of_children, smpirun, write_platform

SIMGRID = ["-compat", "simgrid", UNTIMED]
OVERHEADS = ["--cfg=smpi/os:0:1e-3:1e-6", "--cfg=smpi/or:0:3e-3:2e-6", "--cfg=smpi/ois:0:5e-4:1e-9"]


def two_hosts(policy="SPLITDUPLEX", bandwidth="100MBps", latency="100us", cores=1, property_of_a=""):
    direction = ' direction="UP"' if policy == "SPLITDUPLEX" else ""
    return f"""<zone id="z" routing="Full">
        <host id="a" speed="1Gf" core="{cores}">{property_of_a}</host> <host id="b" speed="250Mf"/>
        <link id="l" bandwidth="{bandwidth}" latency="{latency}" sharing_policy="{policy}"/>
        <route src="a" dst="b"><link_ctn id="l"{direction}/></route> </zone>"""


@pytest.fixture
def play(build, tmp_path):
    """play(platform, scripts, flags, hosts) runs tests/programs/script.c. Its `times` are by rank, as printed."""

    def run_scripts(platform, scripts, flags=SIMGRID, hosts="a b"):
        (tmp_path / "hosts").write_text("\n".join(hosts.split()))
        done = smpirun("-platform", write_platform(tmp_path, platform), "-hostfile", tmp_path / "hosts", *flags,
                       build("tests/programs/script.c"), *scripts)
        done.times = {int(rank): time for rank, time in re.findall(r"(\d+) time (\S+)", done.stdout)}
        return done

    return run_scripts


def one_message(size, send="send"):
    return [f"{send}:1:{size} wait", f"recv:0:{size} time"]


@pytest.mark.parametrize("platform, size, model, expected", [
    (two_hosts(), 1000000, "CM02", "0.010100160"),
    (two_hosts("FATPIPE"), 1000000, "CM02", "0.010100160"),
    (two_hosts("SHARED"), 1000000, "CM02", "0.010600168"),
    (two_hosts(), 1000000, "LV08", "0.011610443"),
    (two_hosts(), 1000000, "SMPI", "0.011794980"),
    (two_hosts("SHARED"), 1000000, "SMPI", "0.012326510"),
    (two_hosts(), 0, "SMPI", "0.000201664"),
    (two_hosts(), 241, "SMPI", "0.000204632"),
    (two_hosts(), 242, "SMPI", "0.000202972"),
    (two_hosts(), 65456, "SMPI", "0.001287019"),
    (two_hosts(), 65457, "SMPI", "0.001860367"),
    (two_hosts(bandwidth="1GBps", latency="10ms"), 10000000, "SMPI", "0.167126014"),
    (two_hosts(bandwidth="1GBps", latency="10ms"), 10000000, "LV08", "0.179258549"),
], ids=lambda value: "" if "<" in str(value) else None)
def test_one_message(play, platform, size, model, expected):
    assert play(platform, one_message(size), SIMGRID + [f"--cfg=network/model:{model}"]).times == {1: expected}


def test_both_ranks_on_one_host(play):
    assert play(two_hosts(), one_message(1000000), hosts="a a").times == {1: "0.000106306"}


@pytest.mark.parametrize("flags, expected", [(SIMGRID, "0.000000000"), ([UNTIMED], "0.000106306")])
def test_an_exchange_with_oneself(play, flags, expected):
    assert play(two_hosts(), ["exchange:0:1000000 time"], flags, hosts="a").times == {0: expected}


@pytest.mark.parametrize("policy, expected", [("SPLITDUPLEX", "0.010600168"), ("SHARED", "0.021100336")])
def test_both_ways_at_once(play, policy, expected):
    scripts = [f"isend:{peer}:1000000 irecv:{peer}:1000000 wait time" for peer in (1, 0)]
    assert play(two_hosts(policy), scripts, SIMGRID + ["--cfg=network/model:CM02"]).times == {0: expected, 1: expected}


@pytest.mark.parametrize("model, first, second", [
    ("CM02", "0.013150210", "0.021100336"),
    ("LV08", "0.015503007", "0.022950831"),
    ("SMPI", "0.015226401", "0.023488661"),
])
def test_two_flows_share_a_link(play, model, first, second):
    platform = """<zone id="z" routing="Full">
        <host id="a" speed="1Gf" core="2"/> <host id="b" speed="1Gf"/> <host id="c" speed="1Gf"/>
        <link id="l" bandwidth="100MBps" latency="100us"/> <link id="far" bandwidth="1GBps" latency="300us"/>
        <route src="a" dst="b"><link_ctn id="l"/></route>
        <route src="a" dst="c"><link_ctn id="l"/><link_ctn id="far"/></route> </zone>"""
    scripts = ["send:2:1000000", "send:3:1000000", "recv:0:1000000 time", "recv:1:1000000 time"]
    assert play(platform, scripts, SIMGRID + [f"--cfg=network/model:{model}"], "a a b c").times == {2: first, 3: second}


@pytest.mark.parametrize("size, flags, sent, received", [
    (1000, SIMGRID, "0.000000000", "0.010224739"),
    (1000, SIMGRID + ["--cfg=smpi/async-small-thresh:2000"], "0.000000000", "0.010000000"),
    (65535, SIMGRID, "0.000000000", "0.011861197"),
    (65536, SIMGRID, "0.011861207", "0.011861207"),
    # By default a small message leaves when it is sent.
    (65535, [UNTIMED], "0.000000000", "0.010000000"),
    (65536, [UNTIMED], "0.011861207", "0.011861207"),
])
def test_late_receive(play, size, flags, sent, received):
    scripts = [f"send:1:{size} time", f"sleep:0.01 recv:0:{size} time"]
    assert play(two_hosts(), scripts, flags).times == {0: sent, 1: received}


@pytest.mark.parametrize("send, size, expected", [
    ("send", 1000, "0.007224739"),
    ("isend", 1000, "0.005725739"),
    ("ssend", 1000, "0.002224739"),
    ("send", 100000, "0.002227575"),
    ("isend", 100000, "0.002827575"),
])
def test_overheads(play, send, size, expected):
    assert play(two_hosts(), one_message(size, send), SIMGRID + OVERHEADS).times == {1: expected}


def test_a_host_has_overheads_of_its_own(play):
    # 0.25 s, then the 0.000224739 s that 1000 bytes take.
    platform = two_hosts(property_of_a='<prop id="smpi/os" value="0:0.25:0"/>')
    assert play(platform, one_message(1000)).times == {1: "0.250224739"}


def test_receive_overheads_overlap_later_transfers(play):
    # The first overhead is over long before the second message is sent, so only the second shows.
    scripts = ["send:1:1000 sleep:1 send:1:1000", "irecv:0:1000 irecv:0:1000 wait time"]
    assert play(two_hosts(), scripts, SIMGRID + ["--cfg=smpi/or:0:0.25:0"]).times == {1: "1.250224739"}


@pytest.mark.parametrize("collective, expected", [
    ("barrier", "0.000404116"),
    ("bcast:0:100000", "0.004455150"),
    ("reduce:0:100000", "0.004354005"),
    ("allreduce:0:100000", "0.008809155"),
    ("alltoall:0:100000", "0.004513487"),
    ("allgather:0:100000", "0.004513487"),
])
def test_simgrid_collectives(play, collective, expected):
    cluster = '<cluster id="c" prefix="n" suffix="" radical="0-3" speed="1Gf" bw="100MBps" lat="50us"/>'
    assert max(play(cluster, [collective + " time"], hosts="n0 n1 n2 n3").times.values()) == expected


def test_simgrid_polls_grow(play):
    done = play(two_hosts(), ["sleep:0.0011 send:1:0", "iprobe:0 time recv:0:0"])
    assert done.stdout == "1 polls 5\n1 time 0.001500000\n"


@pytest.mark.parametrize("wait, expected", [
    ("irecv:0:0 test", "1000.000201664"),
    ("iprobe:0 recv:0:0", "1000.000201664"),
    ("probe:0 recv:0:0", "1000.000201664"),
])
def test_a_spin_ends_on_time_in_few_polls(play, wait, expected):
    done = play(two_hosts(), ["sleep:1000 send:1:0", wait + " time"], [UNTIMED])
    assert done.times == {1: expected}
    assert all(int(polls) < 1e6 for polls in re.findall(r"polls (\d+)", done.stdout))


def test_a_spin_on_a_timeout_ends_within_a_hundredth(play):
    assert 500 <= float(play(two_hosts(), ["poll-seconds:500 time", "wait"], [UNTIMED]).times[0]) <= 505


def test_counted_polls_cost_what_they_say(play):
    done = play(two_hosts(), ["poll-turns:2000000 time", "wait"], [UNTIMED])
    assert done.times == {0: "0.200000000"}
    assert "warning" not in done.stderr


def test_counted_polls_that_were_hurried_are_owned_up_to(play):
    scripts = ["poll-turns:2000000 time", "sleep:10"]
    assert "raise --cfg=smpi/poll-patience" in play(two_hosts(), scripts, [UNTIMED]).stderr
    assert play(two_hosts(), scripts, [UNTIMED, "--cfg=smpi/poll-patience:3e6"]).times == {0: "0.200000000"}


@pytest.mark.parametrize("hosts, cores, flags, share", [
    ("a", 1, [], 1),
    ("b", 1, [], 4),  # a quarter of the speed of the fastest host
    ("a", 1, ["--cfg=smpi/host-speed:3Gf"], 3),
    ("a a", 1, [], 1),  # two ranks on one core: the run's whole CPU time
    ("a a", 2, [], 0.5),
])
def test_computation_is_charged_to_the_host(play, hosts, cores, flags, share):
    # Linux's own account of the same run is the reference, so a slow or busy machine changes nothing.
    before = cpu_seconds_of_children()
    done = play(two_hosts(cores=cores), ["compute:1e9 time"], flags, hosts)
    used = cpu_seconds_of_children() - before
    dates = [float(date) for date in done.times.values()]
    predicted = max(dates) if cores == 1 else sum(dates) / len(dates)
    assert predicted == pytest.approx(share * used, rel=0.25)


def test_the_summary_divides_the_time(play):
    # Rank 0 sleeps for 3 s, and rank 1 waits for it: on average half of the time is each.
    done = play(two_hosts(latency="0s"), ["sleep:3 send:1:0", "recv:0:0"], [UNTIMED])
    assert "predicted time 3.000000197 s on 2 ranks" in done.stderr
    assert "computing 0.000000 s (0.0%), in MPI 1.500000 s (50.0%), asleep 1.500000 s (50.0%)" in done.stderr
