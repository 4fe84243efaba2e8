"""A failure says where it happened and what to do, gives a failing status, and prints no prediction."""

import shutil

import pytest

from conftest import UNTIMED, line_of, smpirun

SOURCE = "tests/programs/fail.c"
IN_MAIN = line_of("tests/programs/faults.h", "IN MAIN")


def at(marker):
    return line_of(SOURCE, marker)


@pytest.fixture
def fail(build):
    def commit(fault, status, *flags, ranks=6, compiler_flags=()):
        done = smpirun("-np", ranks, UNTIMED, *flags, build(SOURCE, "-O0", *compiler_flags), fault, status=status)
        assert ("predicted time" in done.stderr) == (status == 0 or fault == "exit_late")
        return done

    return commit


@pytest.mark.parametrize("compiler_flags", [(), ("-cc=clang",)])
def test_deadlock_gives_call_peer_tag_and_line_for_each_group(fail, compiler_flags):
    if compiler_flags and not shutil.which("clang"):
        pytest.skip("clang is not installed")
    report = fail("wrong_tag", 1, compiler_flags=compiler_flags).stderr
    assert f"ranks 0-1: in MPI_Recv at {at('WANTS 7')} in wrong_tag" in report
    assert "rank 1 waits to receive from rank 0, tag 7" in report
    assert f"unreceived message from rank 0 with tag 8, sent at {at('SENT WITH 8')}" in report
    assert f"ranks 2-5: in MPI_Barrier at {at('THE OTHERS')}" in report
    assert f"called from {IN_MAIN} in main" in report


def test_deadlock_of_many_ranks_stays_short(fail):
    report = fail("send_first", 1, ranks=2000).stderr
    assert f"ranks 0-1999: in MPI_Send at {at('ALL SEND')}" in report
    assert "rank 0 waits to send 400000 bytes to rank 1, tag 3" in report
    assert "MPI_Sendrecv" in report
    assert len(report.splitlines()) < 15


@pytest.mark.parametrize("flags", [[], ["-compat", "simgrid"], ["--cfg=smpi/simulate-computation:yes"]])
def test_endless_polling_is_a_deadlock(fail, flags):
    report = fail("poll_for_ever", 1, "--cfg=smpi/poll-limit:2e6", *flags).stderr
    assert f"in MPI_Test at {at('SPINS')}" in report
    assert f"receive from any rank, tag 5, since {at('NEVER SENT')}" in report


@pytest.mark.parametrize("counts, message", [((5, 10), "sent only 5 of the 10 bytes"), ((10, 5), "sent 10 bytes")])
def test_ranks_that_disagree_on_a_broadcast(build, counts, message):
    scripts = [f"bcast:0:{count}" for count in counts]
    assert message in smpirun("-np", 3, build("tests/programs/script.c"), *scripts, status=1).stderr


def test_crash_gives_rank_and_backtrace_and_keeps_the_output(fail):
    done = fail("crash", 139)
    assert "rank 2 crashed" in done.stderr
    assert f"at {at('CRASHES')} in crash\n    at {IN_MAIN} in main\n" in done.stderr
    assert done.stdout.endswith("rank 2 got here\n")


def test_crash_of_a_stripped_program_gives_offsets(fail):
    assert "at fail+0x" in fail("crash", 139, compiler_flags=("-s",)).stderr


def test_stack_overflow_names_the_option_that_cures_it(fail):
    assert "--cfg=contexts/stack-size:32768" in fail("use_much_stack", 139).stderr
    assert fail("use_much_stack", 0, "--cfg=contexts/stack-size:32768").stdout == "1\n" * 6


@pytest.mark.parametrize("fault, status, parts", [
    ("receive_into_nowhere", 139, ["rank 1 crashed", "16 bytes from rank 0", "received at " + at("NOWHERE")]),
    ("call_abort", 134, ["rank 1 crashed", at("CALLS ABORT")]),
    ("call_mpi_abort", 42, ["rank 1 called MPI_Abort with code 42", at("GIVES UP")]),
    ("exit_early", 9, ["rank 1 exited with status 9", "stopped"]),
    ("exit_late", 6, ["rank 1 exited with status 6"]),
    ("wrong_peer", 1, ["MPI_Send failed with MPI_ERR_RANK: dest is 6", "ranks 0 to 5", at("NO SUCH RANK")]),
    ("truncate_message", 1, ["MPI_ERR_TRUNCATE", "has 8 bytes", "room for 4"]),
    ("lose_message", 0, ["warning: 1 message was never received", at("LOST")]),
    ("skip_finalize", 0, ["warning: rank 0 ended without calling MPI_Finalize"]),
])
def test_report_and_status(fail, fault, status, parts):
    report = fail(fault, status).stderr
    for part in parts:
        assert part in report
