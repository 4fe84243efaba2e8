"""The simulated time of MPI's files, and what the user is told. Times are derived from docs/files.md."""

import resource

import pytest

from conftest import UNTIMED, line_of, smpirun, write_platform

SOURCE = "tests/programs/file_costs.c"
PLAIN_NETWORK = "--cfg=network/model:CM02,network/crosstraffic:0,network/TCP-gamma:0"
MB = 1000000


def disk(latency=0, mount="/", read="4MBps", write="2MBps"):
    return (f'<disk id="d" read_bw="{read}" write_bw="{write}"><prop id="latency" value="{latency}"/>'
            f'<prop id="mount" value="{mount}"/></disk>')


@pytest.fixture
def job(build, tmp_path):
    """Runs a rank on each of the first hosts. Each host holds the text given for it, and has a link to a switch."""
    def run_job(ranks, hosts, *words, link='bandwidth="1000GBps" latency="0s"', flags=(), **arguments):
        platform = []
        if hosts:
            numbers = range(len(hosts))
            body = [f'<host id="h{i}" speed="1Gf">{hosts[i]}</host>' for i in numbers]
            body += [f'<link id="l{i}" {link} sharing_policy="SPLITDUPLEX"/>' for i in numbers]
            body += [f'<route src="h{i}" dst="h{j}"><link_ctn id="l{i}" direction="UP"/>'
                     f'<link_ctn id="l{j}" direction="DOWN"/></route>' for i in numbers for j in numbers if i < j]
            zone = '<zone id="z" routing="Full">' + "\n".join(body) + "</zone>"
            platform = ["-platform", write_platform(tmp_path, zone), PLAIN_NETWORK]
        return smpirun("-np", ranks, *platform, UNTIMED, *flags, build(SOURCE, "-g"), *words, cwd=tmp_path, **arguments)
    return run_job


def takes(done, seconds):
    return max(map(float, done.stdout.split())) == pytest.approx(seconds, rel=1e-3)


def test_with_no_disk_all_share_a_default_one_and_are_told_once(job):
    done = job(4, [], "write", MB, MB)
    assert takes(done, 4 * (1e-4 + MB / 1e9))
    assert done.stderr.count("the platform has no disk") == 1
    done = job(4, [], "write", MB, MB, flags=["--cfg=smpi/io-bandwidth:1MBps,smpi/io-latency:0.5"])
    assert takes(done, 4 * (0.5 + 1)) and "warning" not in done.stderr


@pytest.mark.parametrize("call, seconds", [("write", 0.1 + 0.5), ("read", 0.1 + 0.25),
                                           ("write_shared", 0.1 + 0.1 + 0.5),  # the pointer, then the data
                                           ("iwrite_and_sleep", 0.6)])  # the sleep hides it all
def test_an_access_costs_the_latency_and_its_bytes(job, call, seconds):
    assert takes(job(1, [disk(0.1)], call, MB, MB), seconds)


def test_a_server_is_bounded_by_its_disk_and_by_its_link(job):
    assert takes(job(2, ["", "", disk()], "write", MB, MB, link='bandwidth="8MBps" latency="0s"'), 2 / 2)
    assert takes(job(2, ["", "", disk()], "write", MB, MB, link='bandwidth="1MBps" latency="0s"'), 2 / 1)


def test_each_remote_access_has_a_round_trip(job):
    # The route has two links, so a crossing takes 0.02 s. Each rank asks for 10 pieces, of almost no bytes.
    done = job(2, ["", "", disk()], "read", 10, 1, "romio_ds_read", "disable", link='bandwidth="1GBps" latency="10ms"')
    assert takes(done, 10 * 2 * 0.02)


@pytest.mark.parametrize("factor, seconds", [(3, 0.2), (2, 0.3), (1, 0.6)])
def test_stripes_spread_over_servers(job, factor, seconds):
    hints = ["striping_unit", 1000, "striping_factor", factor]
    assert takes(job(1, ["", disk(), disk(), disk()], "write", 1200000, 1200000, *hints), seconds)


def test_own_files_stay_on_own_disks_and_a_shared_one_does_not(job):
    slow = 'bandwidth="0.1MBps" latency="0s"'
    assert takes(job(2, [disk(), disk()], "write_own", MB, MB, link=slow), 0.5)
    # Half of each rank's stripes lie on the other host.
    assert takes(job(2, [disk(), disk()], "write", MB, MB, "striping_unit", 1000, link=slow), 0.5 / 0.1)


def test_the_longest_mount_wins(job, tmp_path):
    folder = tmp_path.resolve()
    hosts = [disk(), disk(mount=folder, write="1MBps"), disk(mount=f"{folder}/da", write="9MBps")]
    assert takes(job(1, hosts, "write", MB, MB), 1)
    done = job(1, [disk(mount="/elsewhere")], "write", MB, MB)
    assert takes(done, 0.5) and done.stderr.count("no disk is mounted above") == 1


# Two ranks each have 100 pieces of 1,000 bytes, over a range of 199,000. An access occupies the disk for 0.01 s.
@pytest.mark.parametrize("call, hints, seconds", [
    ("write", ["romio_ds_write", "disable"], 2 * (100 * 0.01 + 0.1 / 2)),
    ("write", [], 2 * (0.01 + 0.199 / 4 + 0.01 + 0.199 / 2)),  # each reads its range, and writes it back
    ("read", [], 2 * (0.01 + 0.199 / 4)),
    ("write_all", [], 0.01 + 0.2 / 2),  # one stripe, so one aggregator
    ("read_all", ["cb_buffer_size", 50000], 4 * 0.01 + 0.2 / 4),
    ("write_all", ["striping_unit", 1000], 2 * 0.01 + 0.2 / 2),
    ("read_all", ["romio_cb_read", "disable"], 2 * (0.01 + 0.199 / 4)),
])
def test_interleaved_pieces(job, call, hints, seconds):
    assert takes(job(2, ["", "", disk(0.01)], call, 100000, 1000, *hints), seconds)


def test_two_phases_pay_for_the_exchange(job):
    # Rank 1 sends its 0.1 MB to rank 0, whose own disk then takes all.
    done = job(2, [disk(), ""], "write_all", 100000, 1000, "cb_nodes", 1, link='bandwidth="0.1MBps" latency="0s"')
    assert max(map(float, done.stdout.split())) == pytest.approx(1 + 0.2 / 2, rel=5e-3)


def test_a_large_group_loads_the_aggregators_evenly(job):
    # 20 ranks have 0.1 MB each, and the 2 aggregators each take in that of 10 others at 1 MB/s. The disk is instant.
    hosts = [""] * 20 + [disk(write="1000GBps")]
    done = job(20, hosts, "write_all", 100000, 1000, "cb_nodes", 2, "striping_unit", 1000,
               link='bandwidth="1MBps" latency="0s"')
    # All 2 MB then cross the server's link.
    assert max(map(float, done.stdout.split())) == pytest.approx(1 + 2, rel=0.01)


def test_many_ranks_share_one_descriptor(job, tmp_path):
    job(1000, [], "write_all", 64, 8, preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_NOFILE, (64, 64)))
    assert (tmp_path / "data").read_bytes() == b"\1" * 64000


def test_folded_buffers_cost_the_same_and_are_not_stored(job, tmp_path):
    assert takes(job(2, [disk(), ""], "write", MB, MB, flags=["-fold", "64KiB"]), 2 / 2)
    assert (tmp_path / "data").read_bytes() == bytes(2 * MB)
    assert takes(job(2, [disk(), ""], "read", MB, MB, flags=["-fold", "64KiB"]), 2 / 4)


def test_an_error_that_returns_is_reported_once(job):
    errors = job(3, [], "unchecked", 1, 1).stderr
    assert errors.count("returned MPI_ERR_ARG: offset is -1") == 1 and line_of(SOURCE, "before the start") in errors


def test_a_missing_rank_is_a_deadlock_that_is_explained(job):
    errors = job(2, [], "absent", 1, 1, status=1).stderr
    assert f"in MPI_File_write_all at {line_of(SOURCE, '/* alone */')}" in errors
    assert "rank 0 waits to receive from rank 1, on a file" in errors


def test_a_collective_that_some_ranks_skip_is_named(job):
    errors = job(2, [], "skipped", 1, 1, status=None).stderr
    assert "MPI_ERR_NOT_SAME" in errors and "MPI_File_write_at_all" in errors and "MPI_File_close" in errors


def test_a_bad_latency_is_refused_with_its_place(job):
    errors = job(1, [disk("soon")], "write", 1, 1, status=1).stderr
    assert "platform.xml:2" in errors and "the latency of disk 'd', 'soon'" in errors


def test_a_server_that_is_off_ends_the_run(build, tmp_path):
    (tmp_path / "state").write_text("0 1\n100.1 0\n")
    platform = write_platform(tmp_path, f"""<zone id="z" routing="Full"><host id="a" speed="1Gf"/>
        <host id="b" speed="1Gf" state_file="state">{disk()}</host><link id="l" bandwidth="1GBps" latency="0s"/>
        <route src="a" dst="b"><link_ctn id="l"/></route></zone>""")
    done = smpirun("-np", 1, "-platform", platform, build(SOURCE, "-g"), "write", MB, MB, cwd=tmp_path, status=1)
    assert "host 'b' was off at 100.1" in done.stderr
