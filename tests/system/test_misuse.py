"""Misuse of MPI is reported with the rank, the call, the argument and the line."""

import pytest

from conftest import UNTIMED, line_of, smpirun

SOURCE = "tests/programs/misuse.c"


def at(marker):
    return line_of(SOURCE, marker)


@pytest.fixture
def commit(build):
    return lambda fault, status, *flags: smpirun("-np", 3, UNTIMED, *flags, build(SOURCE, "-O0"), fault,
                                                 status=status).stderr


@pytest.mark.parametrize("fault, parts", [
    ("freed_communicator", ["MPI_Barrier failed with MPI_ERR_COMM: comm is", "freed", at("STALE COMMUNICATOR")]),
    ("freed_datatype", ["rank 0: MPI_Bcast failed with MPI_ERR_TYPE", "of buffer", "freed", at("STALE DATATYPE")]),
    ("freed_request", ["MPI_Wait failed with MPI_ERR_REQUEST: request", at("STALE REQUEST")]),
    ("other_collective", ["rank 1: MPI_Reduce failed", "rank 0 called MPI_Bcast", at("ONE BROADCASTS"),
                          at("THE REST REDUCE")]),
    ("other_root", ["rank 1: MPI_Bcast failed with MPI_ERR_ROOT: root is 1, but rank 0 gave 0", at("EACH IS ROOT")]),
    ("other_operation", ["op is MPI_MAX, but rank 0 gave MPI_MIN", at("MIN OR MAX")]),
    ("lonely_barrier", ["deadlock", "rank 0 waits for the MPI_Ibarrier at " + at("STARTS ALONE"), "which has ended"]),
    ("early_copy", ["deadlock", "on another communicator, sent at " + at("TOO EARLY")]),
    ("stuck_flush", ["in MPI_Buffer_flush", "rank 1 waits for rank 0 to receive the buffered message with tag 8",
                     at("STAYS IN THE BUFFER")]),
    ("stuck_requests", ["MPI_Isendrecv at " + at("TWO TAGS"), "receive from rank 0 of its communicator, tag 5",
                        "MPI_Pready on partition 1 of the send that it started at " + at("HALF READY"),
                        "MPI_Grequest_complete on the request that it started at " + at("NEVER COMPLETED")]),
])
def test_what_is_always_caught(commit, fault, parts):
    report = commit(fault, 1)
    assert [part for part in parts if part not in report] == [], report


@pytest.mark.parametrize("fault, status, parts", [
    ("other_type", 1, ["rank 1: MPI_Recv failed with MPI_ERR_TYPE: datatype has MPI_FLOAT", at("WANTS FLOATS"),
                       "rank 0 sent MPI_INT from " + at("SENDS INTEGERS")]),
    ("other_field", 1, ["rank 1: MPI_Bcast", "MPI_FLOAT at byte 8, where rank 0 has MPI_INT", at("FIELDS DIFFER")]),
    ("changed_send", 1, ["MPI_Wait failed with MPI_ERR_BUFFER: the send buffer has changed", at("SEND IN FLIGHT")]),
    ("changed_operand", 1, ["the send buffer has changed", at("SUM IN FLIGHT")]),
    ("one_buffer", 1, ["sendbuf and recvbuf are the same", "MPI_IN_PLACE", at("ONE BUFFER")]),
    ("leak", 0, ["3 communicators from MPI_Comm_dup at " + at("KEPT COMMUNICATOR"), "call MPI_Comm_free",
                 f"1 request from MPI_Recv_init at {at('KEPT REQUEST')} in leak, on rank 1"]),
])
def test_what_analysis_adds(commit, fault, status, parts):
    assert "warning" not in commit(fault, 0)
    report = commit(fault, status, "-analyze")
    assert [part for part in parts if part not in report] == [], report


def test_analysis_accepts_a_right_program(commit):
    assert "warning" not in commit("nothing", 0, "-analyze")
