"""smpi-calibrate and smpi-probe: from known lines, a known simulated cluster, and the times of a real one."""

import math
import re
import statistics
from xml.etree import ElementTree

import pytest

from conftest import PREFIX, ROOT, UNTIMED, mpich, run, smpirun, write_platform

TESTBED = ROOT / "benchmarks" / "testbed"
SIZES = [2 ** power for power in range(23)]
CLUSTER = '<cluster id="c" prefix="h" suffix="" radical="0-7" core="2" speed="1Gf" bw="125MBps" lat="5us" {}/>'


def seconds_of(size, limit=65536):
    return 40e-6 + size / 50e6 if size < limit else 1.2e-3 * limit / 65536 + 150e-6 + size / 110e6


def calibrate(*words, **arguments):
    return run(PREFIX / "bin" / "smpi-calibrate", *words, **arguments)


def table(row, head="", tail="", sizes=SIZES, time=seconds_of):
    return head + "".join(row(size, time(size)) + "\n" for size in sizes) + tail


def plain(size, seconds):
    return f"{size},{seconds}"


@pytest.fixture
def write(tmp_path):
    def write_file(text, name="results"):
        (tmp_path / name).write_text(text)
        return tmp_path / name
    return write_file


@pytest.fixture
def ping_pong(build):
    def simulate(platform, sizes, *flags):
        return [float(word) for word in smpirun("-np", 2, "-platform", platform, UNTIMED, *flags,
                                                build("tests/programs/ping_pong.c"), *sizes).stdout.split()]
    return simulate


def settings(platform):
    return {prop.get("id"): prop.get("value") for prop in ElementTree.parse(platform).iter("prop")}


def skampi_row(size, seconds):
    return f"count= {size // 4} {size} {2e6 * seconds:9.3f} 0.1 32 1.0 1.0"


def german(number):
    return number.translate(str.maketrans(",.", ".,"))


OTHER_BLOCK = '# begin result "MPI_Bcast-length"\ncount= 1 4 9.0 0.1 8 1.0 1.0\n# end result "MPI_Bcast-length"\n'
FORMATS = {
    "skampi": table(skampi_row, OTHER_BLOCK + '# begin result "Pingpong_Send_Recv"\n', "# end result\n" + OTHER_BLOCK),
    "skampi sorted": table(skampi_row, '# begin result "Pingpong_Send_Recv"\n# end result "Pingpong_Send_Recv"\n',
                           sizes=SIZES[::-1]),
    "osu": table(lambda size, time: f"{size:<10}{1e6 * time:18.2f}",
                 "# OSU MPI Latency Test v7.4\n# Size  Avg Latency(us)\n"),
    "imb": table(lambda size, time: f" {size} 1000 {1e6 * time:.2f} {size / time / 1e6:.2f}",
                 "# Benchmarking PingPong \n#bytes #repetitions t[usec] Mbytes/sec\n",
                 "# Benchmarking PingPing\n#bytes #repetitions t[usec] Mbytes/sec\n 1 1000 999.0 0.1\n"),
    "netpipe 2": table(lambda size, time: f"{time:.8f} {8 * size / time / 2**20:f} {8 * size} {size} 0.0"),
    "netpipe 3": table(lambda size, time: f"{size:8} {8 * size / time / 2**20:f} {time:12.8f}"),
    "netpipe 5": table(lambda size, time: f"{size} {8e-9 * size / time:.3f} 0.001 9.999 {1e6 * time:.2f}"),
    "netpipe printed": table(lambda size, time: f"  1: {size} bytes 9 times -->  1.0 Mbps in {1e6 * time:.2f} usec",
                             "0: h0\nNow starting the main loop\n"),
    "bare": table(plain),
    "spaces": table(lambda size, time: f"{size}   {time:E}", "# bytes seconds\n"),
    "brackets": table(lambda size, time: f"{size} {1e3 * time}", "# time of one way\nSize (bytes)  Time (ms)\n"),
    "quoted": table(lambda size, time: f'"{size:,}","{1e6 * time:,.3f}",', '"Size (bytes)","Latency (µs)",\n', ",,\n"),
    "german": table(lambda size, time: german(f"{size:,};{1e6 * time:,.3f}"), "sep=;\nBytes;Zeit [us]\n"),
    "french": table(lambda size, time: f"{size:,}".replace(",", "\u202f") + german(f"\t{time:.9f}"),
                    "octets\tsecondes\n"),
    "columns": table(lambda size, time: f"a,{2e3 * time},{size / time},{size / 1024}",
                     "My cluster\nhost,Round trip (ms),Bandwidth (B/s),Size (KiB)\n"),
    "totals": table(lambda size, time: f"{size},9,{18 * time},{2e6 * time}",
                    "bytes,iterations,total time (s),RoundTripTime (us)\n"),
    "units": table(lambda size, time: f"{size} B,{1e6 * time} us"),
}


@pytest.mark.parametrize("name", FORMATS)
def test_formats(write, name):
    segments = re.findall(r"from (\d+) bytes +(\S+ \w+) +(\S+)", calibrate(write(FORMATS[name])).stdout)
    assert segments == [("0", "40 us", "50MBps"), ("65536", "1.35 ms", "110MBps")]


@pytest.mark.parametrize("text, message", [
    ("", "holds no ping-pong"), ("bytes,seconds\n1,2e-6\n2,oops\n", "results:3: error: 'oops' is not a time"),
    ("1,2e-6\n2,0\n", "results:2: error: 0 s is not the time"), ("1,2e-6\n", "has 1 usable size"),
    ("1,25.1\n2,25.3\n", "hardly seconds"), ("bytes,MB/s\n1,2\n", "has rates, and no times"),
    ("count (doubles),time (us)\n1,2\n", "is not in bytes"),
    (OTHER_BLOCK, "name one of these with -block, if it times round trips: MPI_Bcast-length"),
    ("# OSU MPI Bandwidth Test\n1 2.0\n2 4.0\n", "holds no ping-pong, read as OSU"),
    ("smpi-probe 2\nend\n", "version 2"), ("smpi-probe 1\npingpong 1 2000\n", "cut short")])
def test_bad_results_leave_the_output_alone(write, text, message):
    output = write("old", "out.xml")
    assert message in calibrate(write(text), "-o", output, status=1).stderr
    assert output.read_text() == "old"


@pytest.mark.parametrize("flags, message", [
    ("-segments 9", "9 segments need 27"), ("-segments 0", "from 1 to 12"), ("-mpi lam", "one of: openmpi mpich"),
    ("-plaform x", "did you mean 'platform'"), ("-o", "needs a value"), ("-o results", "would replace the results"),
    ("-o out.xml -hosts node0,nobody", "no host 'nobody'"), ("-o missing/out.xml", "cannot write")])
def test_bad_flags(write, tmp_path, flags, message):
    assert message in calibrate(write(table(plain)), *flags.split(), status=1, cwd=tmp_path).stderr


@pytest.mark.parametrize("text, message", [
    (table(plain, sizes=SIZES[10:]), "does not cover sizes below 1024"),
    (table(plain, sizes=SIZES[:14]), "does not cover sizes above 8192"),
    (table(plain, sizes=SIZES[:8] + SIZES[16:]), "between 128 and 65536"),
    (table(plain, tail=f"3000,{1.1 * seconds_of(3000)}\n"), "left out (3000 bytes)"),
    (table(plain, tail="300,0.5\n"), "1 outlier contradicted the others and was left out (300 bytes)")])
def test_warnings(write, text, message):
    assert message in calibrate(write(text)).stderr


@pytest.mark.parametrize("mpi", ["", "-mpi openmpi", "-mpi mpich"])
@pytest.mark.parametrize("platform", [
    None, CLUSTER.format(""), CLUSTER.format('sharing_policy="SHARED"').replace("5us", "0"),
    '<config><prop id="network/model" value="LV08"/><prop id="smpi/os" value="0:1:0"/></config>'
    + CLUSTER.format("").replace("5us", "20ms")])
def test_a_simulated_ping_pong_gives_the_fit_back(write, tmp_path, ping_pong, platform, mpi):
    start = ["-platform", write_platform(tmp_path, platform.replace('core="2"', ""))] if platform else []
    calibrate(write(table(plain)), *start, *mpi.split(), "-o", tmp_path / "out.xml")
    sizes = [0, 1, 1000, 65480, 65536, 100000, 131072, 3000000]
    assert ping_pong(tmp_path / "out.xml", sizes) == pytest.approx([seconds_of(size) for size in sizes], rel=2e-3)


def test_a_latency_below_zero(write, tmp_path, ping_pong):
    def time(size):
        return max(20e-6 + size / 5e6, size / 2.5e6 - 600e-6)
    calibrate(write(table(plain, time=time)), "-mpi", "openmpi", "-o", tmp_path / "out.xml")
    sizes = [1, 2000, 5000, 8000, 20000, 70000, 4000000]
    assert ping_pong(tmp_path / "out.xml", sizes) == pytest.approx([time(size) for size in sizes], rel=0.015)


@pytest.mark.parametrize("limit, found", [(65536, "65481"), (16384, "16384")])
def test_the_data_show_the_eager_limit(write, tmp_path, limit, found):
    calibrate(write(table(plain, time=lambda size: seconds_of(size, limit))), "-mpi", "openmpi",
              "-o", tmp_path / "o.xml")
    assert settings(tmp_path / "o.xml")["smpi/send-is-detached-thresh"] == found


def test_messages_within_a_node(write, tmp_path, ping_pong):
    local = write(table(plain, time=lambda size: 3e-7 + size / 4e9), "local")
    calibrate(write(table(plain)), "-local", local, "-cores", 2, "-mpi", "mpich", "-o", tmp_path / "out.xml")
    assert ping_pong(tmp_path / "out.xml", [8, 1000000], "--cfg=smpi/wtime:0") == pytest.approx(
        [3.02e-7, 3e-7 + 2.5e-4], rel=5e-3)
    assert ping_pong(tmp_path / "out.xml", [8], "-hostfile", write("node0\nnode1\n", "hosts")) == [
        pytest.approx(seconds_of(8), rel=1e-3)]


def test_hosts_with_several_cores_and_no_local_results(write, tmp_path, ping_pong):
    assert "nothing was measured within one" in calibrate(write(table(plain)), "-cores", 2, "-o",
                                                          tmp_path / "out.xml").stderr
    assert ping_pong(tmp_path / "out.xml", [10 ** 7]) == [pytest.approx(1e7 / 10e9, rel=1e-3)]


def test_the_platform_keeps_its_own_text_and_files(write, tmp_path, ping_pong):
    write("0 0.5\n", "speeds")
    platform = write_platform(tmp_path, '<!-- mine --><config><prop id="smpi/async_small_thres" value="7"/></config>'
                              + CLUSTER.format('speed_file="speeds"').replace('core="2"', ""))
    (tmp_path / "elsewhere").mkdir()
    output = tmp_path / "elsewhere" / "out.xml"
    calibrate(write(table(plain)), "-platform", platform, "-mpi", "openmpi", "-o", output)
    first = output.read_text()
    assert '<!-- mine -->' in first and '<!-- <prop id="smpi/async_small_thres" value="7"/> -->' in first
    assert ping_pong(output, [8]) == [pytest.approx(seconds_of(8), rel=1e-3)]
    before = settings(output)
    calibrate(tmp_path / "results", "-platform", output, "-mpi", "openmpi", "-o", output)
    assert settings(output) == before and output.read_text().count("smpi/bw-factor") == 1


def test_the_plot(write, tmp_path):
    calibrate(write(table(plain, tail="300,0.5\n")), "-o", tmp_path / "out.xml")
    kinds = [element.get("class") for element in ElementTree.parse(tmp_path / "out.svg").iter()]
    # Each point has a residual, and the legend has one of each kind.
    assert [kinds.count(kind) for kind in ("point", "outlier", "model", "boundary")] == [2 * len(SIZES) + 1, 2, 3, 1]


def test_the_manual_has_every_flag():
    manual = (ROOT / "docs" / "man" / "smpi-calibrate.1").read_text().replace("\\-", "-")
    flags = re.findall(r"^  (-\S+)", calibrate("--help").stdout, re.MULTILINE)
    assert len(flags) > 5 and [flag for flag in flags if flag not in manual] == []


@pytest.mark.parametrize("truth", [
    {"smpi/send-is-detached-thresh": 20000, "smpi/async-small-thresh": 20000, "smpi/progress": "in-calls",
     "smpi/ordered": "yes", "smpi/send-buffer": 2e6, "smpi/interface-queue": 1e5, "network/crosstraffic-share": 0.3},
    {"smpi/send-is-detached-thresh": 90000, "smpi/async-small-thresh": 3000, "smpi/progress": "background",
     "smpi/ordered": "no", "smpi/send-buffer": 0, "smpi/interface-queue": 0, "network/crosstraffic-share": 0}])
def test_the_probe_finds_a_simulated_cluster(tmp_path, truth):
    calibrate("-probe", "-o", tmp_path / "probe.c")
    run(PREFIX / "bin" / "smpicc", "-O2", "probe.c", "-o", "probe", cwd=tmp_path)
    platform = write_platform(tmp_path, CLUSTER.format("").replace("125MBps", "40MBps").replace("5us", "200us"))
    (tmp_path / "hosts").write_text("h0\nh1\nh2\nh3\nh0\n")
    options = ",".join(f"{key}:{value}" for key, value in truth.items())
    (tmp_path / "probe.txt").write_text(smpirun(
        "-platform", platform, "-hostfile", "hosts", UNTIMED, "-fold", "1MiB", f"--cfg={options},smpi/handshake:yes",
        "--cfg=smpi/lat-factor:0:1,smpi/bw-factor:0:1,smpi/os:0:5e-6:0,smpi/or:0:8e-6:0,smpi/wtime:1e-7",
        "--cfg=network/local-latency:0:5e-4,smpi/iprobe:2e-6,smpi/test:3e-6", "./probe", cwd=tmp_path).stdout)
    calibrate("probe.txt", "-platform", platform, "-o", "out.xml", cwd=tmp_path)
    found = settings(tmp_path / "out.xml")
    for key, value in truth.items():
        if isinstance(value, str):
            assert found[key] == value
        else:
            assert float(found[key]) == pytest.approx(value, rel=0.03, abs=0.03 if "share" in key else 900), key
    assert [float(found[key].split(":")[1]) for key in ("smpi/os", "smpi/or")] == pytest.approx([5e-6, 8e-6], rel=0.03)
    assert [float(found[key]) for key in ("smpi/test", "smpi/iprobe")] == pytest.approx([3e-6, 2e-6], rel=0.03)
    assert float(found["network/local-latency"].split(";")[0].split(":")[1]) == pytest.approx(5e-4, rel=0.05)


def test_the_probe_is_clean_c99_for_a_real_mpi(tmp_path):
    run(mpich("mpicc"), "-std=c99", "-pedantic", "-Wall", "-Wextra", "-Werror", "-O2", "-c",
        PREFIX / "share" / "smpi" / "smpi-probe.c", cwd=tmp_path)


@pytest.mark.parametrize("cluster", ["star", "trunk"])
@pytest.mark.parametrize("program, limit", [("patterns", 0.08), ("stencils", 0.1)])
def test_a_real_cluster_is_predicted(build, tmp_path, cluster, program, limit):
    calibrate(TESTBED / "pingpong.csv", "-platform", TESTBED / f"{cluster}.xml", "-mpi", "openmpi",
              "-o", tmp_path / "o.xml")
    predicted = smpirun("-np", 8, "-platform", tmp_path / "o.xml", UNTIMED, build(f"benchmarks/testbed/{program}.c"), 3,
                        16000, 48000, 160000).stdout.splitlines()
    measured = (TESTBED / f"{cluster}-{program}.measured").read_text().splitlines()
    assert [line.split()[:2] for line in predicted] == [line.split()[:2] for line in measured]
    errors = [abs(math.log(float(ours.split()[2]) / float(real.split()[2]))) for ours, real in zip(predicted, measured)]
    assert math.expm1(statistics.mean(errors)) < limit
