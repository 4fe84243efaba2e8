"""The faithful protocol, against times derived by hand.

A route's latency is L = 1 ms and its rate 1 MB/s. With its header, a large message takes 0.1 s and a small one 0.01."""

import re

import pytest

from conftest import PREFIX, UNTIMED, run, smpirun, write_platform

L = 1e-3
LARGE, SMALL = 99984, 9984
PLAIN = "smpi/lat-factor:0:1,smpi/bw-factor:0:1,network/crosstraffic:no,smpi/wtime:0,smpi/test:1e-8"
HANDSHAKE = "smpi/handshake:yes"
IN_CALLS = f"{HANDSHAKE},smpi/progress:in-calls"
SEND, RECEIVE = f"send:1:{LARGE},time", f"recv:0:{LARGE},time"
TWO_SMALL = [f"send:1:{SMALL},send:1:{SMALL}", f"recv:0:{SMALL},time,recv:0:{SMALL},time"]
FAN_OUT = [f"send:1:{SMALL},send:2:{SMALL}", f"recv:0:{SMALL},time", f"recv:0:{SMALL},time"]
# Rank 1 is still waiting for rank 2 when rank 0's request comes, and leaves at LATE.
RACE = [f"exchange:1:{LARGE},time", f"recv:2:0,exchange:0:{LARGE}", "sleep:0.01,send:1:0"]
LATE = 0.01 + L + 16e-6


@pytest.fixture
def platform(tmp_path):
    return write_platform(tmp_path, '<cluster id="c" prefix="h" suffix="" radical="0-3" speed="1Gf" bw="1MBps" '
                                    'lat="500us"/>')


@pytest.fixture
def times(build, platform):
    def simulate(options, *scripts, flags=()):
        output = smpirun("-np", len(scripts), "-platform", platform, UNTIMED, f"--cfg={PLAIN},{options}", *flags,
                         build("tests/programs/script.c"), *scripts).stdout
        return [float(date) for _, date in sorted(re.findall(r"(\d) time (\S+)", output))]
    return simulate


@pytest.mark.parametrize("options, scripts, expected", [
    (HANDSHAKE, [SEND, RECEIVE], [3 * L + 0.1] * 2),
    (HANDSHAKE, [SEND, "sleep:1," + RECEIVE], [1 + 2 * L + 0.1] * 2),
    (HANDSHAKE, [f"ssend:1:{SMALL},time", RECEIVE], [2 * L + 0.01, L + 0.01]),
    (HANDSHAKE + ",smpi/async-small-thresh:0", [f"send:1:{SMALL},time", RECEIVE], [0, 3 * L + 0.01]),
    # Progress.
    (HANDSHAKE, [f"isend:1:{LARGE},sleep:1,wait", RECEIVE], [3 * L + 0.1]),
    (IN_CALLS, [f"isend:1:{LARGE},sleep:1,wait", RECEIVE], [1 + L + 0.1]),
    (IN_CALLS, [SEND, f"irecv:0:{LARGE},sleep:1,wait"], [1 + 2 * L + 0.1]),
    (IN_CALLS, [f"isend:1:{LARGE},sleep:0.5,poll-turns:1,sleep:1,wait", RECEIVE], [0.5 + L + 0.1]),
    (IN_CALLS, [f"isend:1:{LARGE},test", RECEIVE], [3 * L + 0.1]),
    (IN_CALLS + ",smpi/async-small-thresh:0", [f"send:1:{SMALL},sleep:1", RECEIVE], [1 + L + 0.01]),
    # Order.
    (HANDSHAKE, TWO_SMALL, [L + 0.02] * 2),
    ("smpi/ordered:yes", TWO_SMALL, [L + 0.01, L + 0.02]),
    (IN_CALLS, RACE, [LATE + 3 * L + 0.1]),
    (IN_CALLS + ",smpi/ordered:yes", RACE, [LATE + 3 * L + 0.2]),
    (IN_CALLS + ",smpi/ordered:yes", [RACE[0], f"sleep:1,exchange:0:{LARGE}"], [1 + 3 * L + 0.1]),
    (HANDSHAKE, [f"send:1:{SMALL}", f"probe:0,time,recv:0:{SMALL}"], [0]),
    (HANDSHAKE + ",smpi/ordered:yes", [f"send:1:{SMALL}", f"probe:0,time,recv:0:{SMALL}"], [L + 0.01]),
    (HANDSHAKE + ",smpi/ordered:yes", [f"send:1:{LARGE}", f"probe:0,time,recv:0:{LARGE}"], [L]),
    # The interface. In the third, an answer waits for 5,000 bytes; in the last, two messages share rank 1's link, and
    # the one behind takes the half of rank 0's that is left.
    (HANDSHAKE, FAN_OUT, [L + 0.02] * 2),
    ("smpi/interface-queue:1MB", FAN_OUT, [L + 0.01, L + 0.02]),
    (HANDSHAKE + ",smpi/interface-queue:5000", [f"send:1:{SMALL},recv:2:{LARGE},time", f"recv:0:{SMALL}",
                                                f"send:0:{LARGE}"], [3 * L + 0.005 + 0.1]),
    ("smpi/interface-queue:1MB", [FAN_OUT[0], f"recv:0:{SMALL},recv:3:{SMALL}", FAN_OUT[2], f"send:1:{SMALL}"],
     [L + 0.02]),
    # The send buffer.
    (HANDSHAKE + ",smpi/send-buffer:1MB", [SEND, RECEIVE], [2 * L, 3 * L + 0.1]),
    (HANDSHAKE + ",smpi/send-buffer:30000", [SEND, RECEIVE], [3 * L + 0.07, 3 * L + 0.1]),
    # Bursts: a small message is twice as fast as the line.
    ("smpi/ordered:yes,smpi/bw-factor:0:2;50000:1", TWO_SMALL, [L + 0.005, L + 0.01]),
    ("smpi/ordered:yes,smpi/bw-factor:0:2;50000:1,smpi/limit-bursts:yes", TWO_SMALL, [L + 0.005, L + 0.015]),
    # What calibration adds to the network.
    ("network/message-latency:0:0.5;50000:2", [SEND, RECEIVE], [2 + L + 0.1] * 2),
    ("network/crosstraffic:yes,network/crosstraffic-share:0.5", [RACE[0], f"exchange:0:{LARGE}"], [L + 0.15]),
    (IN_CALLS + ",network/message-latency:0:9,network/local-latency:0:0.25,network/local-bandwidth-factor:0:1e-4",
     [f"exchange:0:{LARGE},time"], [0.25 + 0.1])])
def test_times(times, options, scripts, expected):
    assert times(options, *scripts) == pytest.approx(expected, abs=2e-5)


def test_skew_makes_races_and_leaves_a_ping_pong_alone(times):
    options = IN_CALLS + ",smpi/ordered:yes,smpi/skew:0.02"
    exchange = [f"barrier,exchange:1:{LARGE},time", f"barrier,exchange:0:{LARGE}"]
    dates = [times(f"{options},random/seed:{seed}", *exchange)[0] for seed in (1, 1, 2, 3, 4, 5)]
    assert dates[0] == dates[1]
    assert 0.2 < sorted(dates)[3] < 0.23
    assert times(options, f"isend:1:{LARGE},wait,recv:1:{LARGE},time", f"recv:0:{LARGE},send:0:{LARGE}") == [
        pytest.approx(2 * (3 * L + 0.1))]


@pytest.mark.parametrize("in_turn, expected", [("no", [0.26, 0.26]), ("yes", [0.26, 0.52])])
def test_within_a_host(times, tmp_path, in_turn, expected):
    (tmp_path / "hosts").write_text("h0:3\n")
    options = f"network/local-latency:0:0.25,network/local-bandwidth-factor:0:1e-4,smpi/local-in-turn:{in_turn}"
    assert times(options, *FAN_OUT, flags=["-hostfile", tmp_path / "hosts"]) == pytest.approx(expected)


def test_route_adds_up_the_same(times, platform):
    options = HANDSHAKE + ",network/message-latency:0:0.5;50000:2"
    text = run(PREFIX / "bin" / "smpi-platform", "route", platform, "h0", "h1", LARGE,
               f"--cfg={PLAIN},{options}").stdout
    assert "handshake  1.002000000 s" in text
    assert float(re.search(r"total +(\S+)", text)[1]) == pytest.approx(times(options, SEND, RECEIVE)[1])


def test_a_deadlock_is_still_reported(build, platform):
    done = smpirun("-np", 2, "-platform", platform, f"--cfg={IN_CALLS}", build("tests/programs/script.c"),
                   f"send:1:{LARGE}", f"send:0:{LARGE}", status=1)
    assert "deadlock" in done.stderr


@pytest.mark.parametrize("options, at_leaf", [(HANDSHAKE, 2 * L + 0.03), (IN_CALLS, 0.5 + L + 0.01)])
def test_a_started_collective_goes_on_as_progress_allows(times, options, at_leaf):
    # Rank 0 sends to 2 and 1 at once, in 0.02 s. Rank 2 passes the data on to 3: asleep, or once it waits.
    start = f"ibcast:0:{SMALL}"
    scripts = [f"{start},wait", f"{start},wait,time", f"{start},sleep:0.5,wait,time", f"{start},wait,time"]
    assert times(options + ",smpi/bcast:binomial_tree", *scripts) == pytest.approx([L + 0.02, 0.5, at_leaf])


@pytest.mark.parametrize("size", [SMALL, LARGE])
def test_a_collective_that_is_awaited_at_once_takes_as_long_as_a_blocking_one(times, size):
    options = IN_CALLS + ",smpi/os:0:1e-4:0,smpi/ois:0:2e-4:0,smpi/or:0:3e-4:0"
    assert times(options, *[f"ibcast:1:{size},wait,time"] * 4) == times(options, *[f"bcast:1:{size},time"] * 4)
