"""One-sided communication: times derived by hand, loops that wait on memory, and misuse.

A route's latency is L = 1 ms and its rate 1 MB/s. With its header, a large access takes 0.1 s and a small one 0.01."""

import os
import re

import pytest

from conftest import UNTIMED, line_of, smpirun, write_platform

L = 1e-3
LARGE, SMALL = 99984, 9984
BYTE = 17e-6
EMPTY = L + 16e-6  # a message of a barrier
PLAIN = "smpi/lat-factor:0:1,smpi/bw-factor:0:1,network/crosstraffic:no,smpi/wtime:0"
IN_CALLS = "smpi/handshake:yes,smpi/progress:in-calls"
CLUSTER = '<cluster id="c" prefix="h" suffix="" radical="0-3" speed="1Gf" bw="1MBps" lat="500us" core="{}"/>'


@pytest.fixture
def play(build, tmp_path):
    def simulate(*scripts, options="", flavor="allocate", cores=1, flags=(), status=0, body=None):
        platform = write_platform(tmp_path, body or CLUSTER.format(cores))
        return smpirun("-np", len(scripts), "-platform", platform, UNTIMED, f"--cfg={PLAIN},{options}".rstrip(","),
                       *flags, build("tests/programs/window_script.c", "-g"), *scripts, status=status,
                       env=os.environ | {"FLAVOR": flavor})
    return simulate


def numbers(done, word="time"):
    lines = sorted(re.findall(rf"(\d) {word} (\S+)", done.stdout), key=lambda line: line[0])
    return [float(number) for _, number in lines]


@pytest.mark.parametrize("options, scripts, expected", [
    # The data goes out, and an acknowledgement comes back. A get is the other way round.
    ("", [f"trust:1,put:1:{SMALL},local:1,time,unlock:1,time", ""], [0, 2 * L + 0.01]),
    ("", [f"trust:1,put:1:{LARGE},local:1,time,unlock:1,time", ""], [L + 0.1, 2 * L + 0.1]),
    ("", [f"trust:1,rput:1:{LARGE},time,unlock:1", ""], [L + 0.1]),
    ("", [f"trust:1,get:1:{LARGE},local:1,time,unlock:1", ""], [2 * L + 0.1]),
    ("", ["trust:1,add:1,unlock:1,time", ""], [2 * L + 2 * 24e-6]),
    ("smpi/ois:0:0.5:0", [f"trust:1,put:1:{SMALL},time,unlock:1,time", ""], [0.5, 0.5 + 2 * L + 0.01]),
    # Two origins share the target's link; and a flush waits for its own target alone.
    ("", [f"trust:2,put:2:{LARGE},unlock:2,time"] * 2 + [""], [2 * L + 0.2] * 2),
    ("", [f"all,put:1:{LARGE},put:2:{SMALL},flush:2,time,none,time", "", ""], [2 * L + 0.02, 2 * L + 0.11]),
    # A lock is a round trip. The second is granted when the first one's release has come.
    ("", [f"lock:1,time,put:1:{SMALL},unlock:1,time", ""], [2 * L, 4 * L + 0.01]),
    ("", ["all,none,lock:0,unlock:0,time", ""], [0]),
    ("", ["lock:2,sleep:1,unlock:2", "sleep:0.5,lock:2,time,unlock:2", ""], [1 + 4 * L]),
    ("", ["share:2,sleep:1,unlock:2", "sleep:0.5,share:2,time,unlock:2", ""], [0.5 + 2 * L]),
    # A shared request does not overtake an exclusive one.
    ("", ["share:3,sleep:1,unlock:3", "sleep:0.1,lock:3,time,unlock:3", "sleep:0.2,share:3,time,unlock:3", ""],
     [1 + 4 * L, 1 + 6 * L]),
    ("", ["lock:2,sleep:1,unlock:2", f"sleep:0.5,all,put:2:{SMALL},time,none,time", ""], [0.5, 1 + 4 * L]),
    # A fence is a flush and a barrier. Rank 0 finds rank 1's message there already.
    ("", [f"fence,put:1:{SMALL},fence,time,sleep:1", "fence,fence,time"],
     [EMPTY + 2 * L + 0.01, 2 * EMPTY + 2 * L + 0.01]),
    # The origin waits for the post, and its last word follows its data.
    ("", [f"start:1,time,put:1:{SMALL},complete,time", "sleep:1,post:0,wait,time"], [1 + L, 1 + L, 1 + 2 * L + 0.01]),
    # Progress: the target serves nothing until it is back in MPI.
    ("", [f"trust:1,put:1:{SMALL},unlock:1,time", "sleep:1"], [2 * L + 0.01]),
    (IN_CALLS, [f"trust:1,put:1:{SMALL},unlock:1,time", "sleep:1"], [1 + L]),
    (IN_CALLS, [f"trust:1,put:1:{SMALL},unlock:1,time", "sleep:0.5,sync,sleep:1"], [0.5 + L]),
    # A put, and the reply to a get that comes L later, share a link. On an ordered connection the reply waits.
    ("", [f"trust:1,rput:1:{LARGE},time,unlock:1", f"trust:0,get:0:{LARGE},unlock:0"], [2 * L + 2 * (0.1 - L)]),
    ("smpi/ordered:yes", [f"trust:1,rput:1:{LARGE},time,unlock:1", f"trust:0,get:0:{LARGE},unlock:0"], [L + 0.1]),
])
def test_time(play, options, scripts, expected):
    assert numbers(play(*scripts, options=options)) == pytest.approx(expected, abs=1e-7)


def test_memory_changes_when_the_data_arrives(play):
    done = play(f"trust:1,put:1:{LARGE},unlock:1", "sleep:0.1,sync,look,sleep:0.002,sync,look")
    assert numbers(done, "sees") == [0, 1]


def test_many_operations_in_one_epoch_keep_the_link_busy(play):
    done = play("trust:1,many:1:4:500000,unlock:1,time", "")
    assert numbers(done) == pytest.approx([500000 * 20e-6], rel=2e-3)


@pytest.mark.parametrize("options", ["", IN_CALLS, "smpi/grow-injected-times:yes"])
@pytest.mark.parametrize("loop", ["all,spin-sync,time,none", "all,spin-fetch:1,time,none", "spin-lock:1,time"])
def test_a_loop_on_its_own_window_ends_when_the_flag_arrives(play, loop, options):
    done = play("sleep:1000,trust:1,put:1:1,unlock:1", loop, options=f"smpi/poll-patience:100,{options}")
    assert numbers(done) == pytest.approx([1000 + L + BYTE], abs=1e-5)
    assert "warning" not in done.stderr


def test_a_loop_of_probes_ends_when_the_flag_arrives(play):
    done = play("sleep:1000,trust:1,put:1:1,unlock:1", "spin-probe,time")
    assert numbers(done) == pytest.approx([1000 + L + BYTE], abs=1e-5)


@pytest.mark.parametrize("loop", ["spin-sync", "spin-fetch:0"])
def test_a_loop_on_shared_memory_ends_soon_after_the_store(play, loop):
    done = play("all,sleep:1000,store:0,store:1,sync,none", f"all,{loop},time,none", flavor="shared", cores=2)
    assert 1000 <= numbers(done)[0] <= 1005
    assert "warning" not in done.stderr


def test_polling_shared_memory_draws_a_warning_if_computation_is_timed(play):
    done = play("sleep:0.001,store:1,sync", "spin-sync", flavor="shared", cores=2,
                options="smpi/simulate-computation:yes")
    assert "rank 1 polls a shared window" in done.stderr


def test_a_loop_that_calls_nothing_ends(play):
    done = play("sleep:1,store:1,sleep:1", "spin-bare,time", flavor="shared", cores=2)
    assert 1 <= numbers(done)[0] <= 2
    assert "rank 1 spins on memory without calling MPI" in done.stderr


def test_the_parts_of_a_shared_window_are_contiguous(play):
    assert numbers(play("gap:2", "", "", flavor="shared", cores=3), "sees") == [2000000]


def test_a_folded_window_takes_the_same_time(play):
    done = play(f"trust:1,put:1:{LARGE},add:1,unlock:1,time", "", flags=["-fold", "100kB"])
    assert numbers(done) == pytest.approx([2 * L + 0.1 + 2 * 24e-6], abs=1e-6)
    assert "folded" in done.stderr


@pytest.mark.parametrize("flavor, script, call, error, words", [
    ("allocate", "put:1:8", "Put", "RMA_SYNC", "no epoch gives access to rank 1"),
    ("allocate", "lock:0,get:1:8", "Get", "RMA_SYNC", "no epoch gives access to rank 1"),
    ("allocate", "lock:1,put:1:8:999993", "Put", "RMA_RANGE", "bytes 999993 to 1000000 of rank 1's window of 1000000"),
    ("allocate", "lock:1,put:1:8:-1", "Put", "DISP", "target_disp is -1"),
    ("allocate", "lock:1,put:2:8", "Put", "RANK", "the window has ranks 0 to 1"),
    ("allocate", "lock:1,overflow:1", "Put", "TRUNCATE", "the origin has 8 bytes, but the target has room for 4"),
    ("allocate", "lock:1,mismatch:1", "Accumulate", "TYPE", "made of MPI_INT, and target_datatype of MPI_FLOAT"),
    ("allocate", "lock:1,share:1", "Win_lock", "RMA_SYNC", "has locked rank 1 already"),
    ("allocate", "all,lock:1", "Win_lock", "RMA_SYNC", "call MPI_Win_unlock_all first"),
    ("allocate", "lock:1,fence", "Win_fence", "RMA_SYNC", "call MPI_Win_unlock first"),
    ("allocate", "fence:1", "Win_fence", "ASSERT", "assert is 1"),
    ("allocate", "flush:1", "Win_flush", "RMA_SYNC", "has not locked"),
    ("allocate", "complete", "Win_complete", "RMA_SYNC", "call MPI_Win_start first"),
    ("allocate", "post:1,free", "Win_free", "RMA_SYNC", "call MPI_Win_wait first"),
    ("allocate", "free,sync", "Win_sync", "WIN", "window"),
    ("allocate", "attach:0:8", "Win_attach", "RMA_FLAVOR", "MPI_Win_create_dynamic"),
    ("dynamic", "store:0", "Win_shared_query", "RMA_FLAVOR", "MPI_Win_allocate_shared"),
    ("allocate", "reduce", "Allreduce", "OP", "MPI_REPLACE is only for one-sided calls"),
    ("dynamic", "attach:0:8,attach:7:8", "Win_attach", "RMA_ATTACH", "overlap"),
    ("dynamic", "attach:0:8,detach:0,detach:0", "Win_detach", "BASE", "nothing is attached"),
    ("dynamic", "lock:1,put:1:8:4096", "Put", "RMA_RANGE", "rank 1 has not attached the memory from 0x1000 to 0x1007"),
    ("shared", "", "Win_allocate_shared", "RMA_SHARED", "several hosts"),
])
def test_misuse(play, flavor, script, call, error, words):
    report = play(script, "", flavor=flavor, status=1).stderr
    assert f"MPI_{call} failed with MPI_ERR_{error}: " in report
    assert words in report


@pytest.mark.parametrize("scripts, words", [
    (["lock:0,lock:1", "lock:1,lock:0"], "rank 0 waits for the lock on the window of rank 1, which rank 1 holds"),
    (["start:1", "start:0"], "rank 0 waits for rank 1 to call MPI_Win_post"),
    (["post:1,wait", "post:0,wait"], "rank 1 waits for rank 0 to call MPI_Win_start and MPI_Win_complete"),
    (["spin-sync", ""], "in MPI_Win_sync at"),
])
def test_deadlock(play, scripts, words):
    report = play(*scripts, options="smpi/poll-limit:1000", status=None).stderr
    assert "deadlock" in report
    assert words in report


def test_a_crash_in_an_access_names_its_line(play):
    report = play("lock:1,stray:1,unlock:1", "", status=None).stderr
    assert "an access of rank 0 to the window of rank 1 crashed" in report
    assert "issued at " + line_of("tests/programs/window_script.c", '"stray"') in report


def test_a_link_that_fails_under_an_access_is_reported(play, tmp_path):
    (tmp_path / "state").write_text("100.05 0\n")
    body = ('<zone id="z" routing="Full"><host id="a" speed="1Gf"/><host id="b" speed="1Gf"/>'
            '<link id="l" bandwidth="1MBps" latency="1ms" state_file="state"/>'
            '<route src="a" dst="b"><link_ctn id="l"/></route></zone>')
    report = play(f"trust:1,get:1:{LARGE},unlock:1", "", body=body, status=1).stderr
    assert "from rank 1 on 'b' to rank 0 on 'a'" in report
