"""smpirun's command line, placement and messages."""

import os
import pty
import re
import select
import signal

import pytest

from conftest import PREFIX, UNTIMED, run, smpirun, write_platform

CLUSTER = '<cluster id="c" prefix="n" suffix="" radical="9-10" speed="1Gf" core="2" bw="1GBps" lat="1us"/>'


@pytest.fixture
def hello(build):
    return build("tests/programs/hello.c")


def hosts_of(done):
    return [line.split()[1] for line in sorted(done.stdout.splitlines())]


def test_arguments_arrive_intact(hello):
    done = smpirun("-n", 1, hello, "a b", "", "-np", "--help", UNTIMED, "--log=root.thres:critical", "$HOME;'")
    assert done.stdout == "0/1 host1 [a b] [] [-np] [--help] [$HOME;']\n"
    assert done.stderr == ""


def test_says_when_it_uses_the_built_in_cluster(hello):
    done = smpirun("-np", 2, hello)
    assert hosts_of(done) == ["host1", "host2"]
    assert "built-in cluster" in done.stderr


def test_bandwidth_and_latency_shape_the_built_in_cluster(build):
    # Two links of 1 ms, then 1,000,000 bytes with their header at 1 MB/s.
    done = smpirun("-np", 2, "-bandwidth", "1MBps", "-latency", "1ms", "--cfg=network/model:CM02", UNTIMED,
                   build("tests/programs/script.c"), "send:1:999984", "recv:0:999984 time")
    assert done.stdout == "1 time 1.002000000\n"


def test_a_program_run_directly_is_a_job_of_one_rank(hello):
    assert run(hello, "x y").stdout == "0/1 host1 [x y]\n"


def test_placement(hello, tmp_path):
    platform = ["-platform", write_platform(tmp_path, CLUSTER)]
    assert hosts_of(smpirun(*platform, hello)) == ["n9", "n9", "n10", "n10"]
    assert hosts_of(smpirun(*platform, "-compat", "simgrid", hello)) == ["n10", "n9"]
    assert hosts_of(smpirun(*platform, "--cfg=smpi/placement:fill-cores", "-compat", "simgrid", hello))[0] == "n9"
    (tmp_path / "hosts").write_text("n10:2\nn9\n")
    done = smpirun(*platform, "-machinefile", tmp_path / "hosts", "-np", 4, "-map", hello)
    assert hosts_of(done) == ["n10", "n10", "n9", "n10"]
    assert "[rank 2] -> n9" in done.stderr


def test_the_command_line_wins_over_the_platform(hello, tmp_path):
    config = '<config><prop id="smpi/init" value="2"/><prop id="smpi/simulate_computation" value="0"/></config>'
    platform = ["-platform", write_platform(tmp_path, config + CLUSTER)]
    assert "predicted time 2.000000000 s" in smpirun(*platform, hello).stderr
    assert "predicted time 3.000000000 s" in smpirun("--cfg=smpi/init:3", *platform, hello).stderr


def test_display_timing_survives_silence(hello):
    done = smpirun("-quiet", "--cfg=smpi/init:0.5,smpi/display-timing:yes", UNTIMED, hello)
    assert done.stderr == "Simulated time: 0.5 seconds.\n"


def test_wrapper(hello):
    done = smpirun("-np", 2, "-wrapper", "env GREETING='a b' nice", hello, "c d")
    assert done.stdout == "0/2 host1 [c d]\n1/2 host2 [c d]\n"
    assert smpirun("-wrapper", "echo", hello).stdout.endswith(f"smpirun {hello}\n")


@pytest.mark.parametrize("flags, message", [
    (["--cfg=smpi/host-sped:1Gf"], "did you mean 'smpi/host-speed'"),
    (["--cfg=smpi/host-speed:fast"], "smpi/host-speed: 'fast'"),
    (["--cfg=smpi/os"], "has no value"),
    (["--cfg=network/model:ns-3"], "choose one of: SMPI CM02 LV08"),
    (["--cfg=smpi/async-small-thresh:100000"], "exceeds smpi/send-is-detached-thresh"),
    (["--cfg=contexts/stack-size:1e30"], "lower --cfg=contexts/stack-size"),
    (["-platfrom", "x"], "did you mean 'platform'"),
    (["-np", "0"], "'0' is not a number of ranks"),
    (["-np", "99999999999"], "give one from 1 to"),
    (["-compat", "mpich"], "the only one is simgrid"),
    (["-platform", "absent.xml"], "absent.xml"),
    (["-ppn", "2"], "placed by -hostfile"),
    (["-bandwidth", "0Bps"], "bandwidth"),
    (["x", ":", ":"], "no program follows"),
    (["-trace"], "remove the -trace"),
])
def test_bad_command_line(hello, flags, message):
    done = smpirun(*flags, hello, status=1)
    assert message in done.stderr
    assert done.stdout == ""


def test_settings_that_have_no_effect_are_owned_up_to(hello, tmp_path):
    done = smpirun("-platform", write_platform(tmp_path, CLUSTER), "-latency", "5", "--cfg=network/model:CM02",
                   "--cfg=smpi/bw-factor:0:0.1", hello)
    for warning in ["'5' has no unit", "only shape the built-in cluster", "only the SMPI model uses"]:
        assert warning in done.stderr


def test_bad_files_give_file_and_line(hello, tmp_path):
    write_platform(tmp_path, CLUSTER.replace("1GBps", "1GB"), "bad.xml")
    assert re.search(r"bad.xml:2: error: .*1GB", smpirun("-platform", "bad.xml", hello, cwd=tmp_path, status=1).stderr)
    write_platform(tmp_path, CLUSTER, "good.xml")
    (tmp_path / "hosts").write_text("n9\nn11\n")
    done = smpirun("-platform", "good.xml", "-hostfile", "hosts", hello, cwd=tmp_path, status=1)
    assert re.search(r"hosts:2: error: .*n11", done.stderr)


def test_help():
    assert "-hostfile FILE" in smpirun("--help").stdout
    assert "with -compat simgrid: 20000f" in smpirun("--help-cfg").stdout
    assert re.fullmatch(r"smpi [\d.]+\n", smpirun("-version").stdout)
    assert "no program" in smpirun(status=1).stderr


def test_output_that_cannot_be_written_is_an_error(hello):
    done = run("sh", "-c", '"$0" "$1" >/dev/full', PREFIX / "bin" / "smpirun", hello, status=1)
    assert "could not be written" in done.stderr


def test_a_long_run_shows_progress_on_a_terminal(build):
    endless = [PREFIX / "bin" / "smpirun", UNTIMED, "--cfg=smpi/poll-limit:1e18", build("tests/programs/script.c"),
               "iprobe:0"]
    process, terminal = pty.fork()
    if process == 0:
        os.execve(endless[0], endless, {"TERM": "xterm"})
    shown = b""
    while b"ranks running" not in shown and select.select([terminal], [], [], 60)[0]:
        shown += os.read(terminal, 4096)
    os.kill(process, signal.SIGKILL)
    os.waitpid(process, 0)
    assert re.search(rb"smpi: [\d.]+ s simulated in \d+ s; 0 messages; 1 of 1 ranks running", shown)


def test_a_range_of_hosts_is_not_taken_for_one_host(hello, tmp_path):
    (tmp_path / "hosts").write_text("n[0-3]\n")
    done = smpirun("-np", 4, "-hostfile", tmp_path / "hosts", hello, status=1)
    assert "hosts:1: error: 'n[0-3]' is not one host name" in done.stderr
