"""MPI jobs on hosts and links that vary and fail."""

import random

import pytest

from conftest import UNTIMED, run, smpirun, write_platform
from test_against_simgrid import DOCTYPE, SIMGRID_BIN, contending_scripts, end_times, pytestmark as needs_simgrid

SCRIPT = "tests/programs/script.c"
# A message of n bytes then takes the latency, and n + 16 bytes at the bandwidth.
PLAIN = ["--cfg=network/model:CM02", "--cfg=network/crosstraffic:no", "--cfg=network/TCP-gamma:0"]


def pair(folder, profile, host="", link=""):
    (folder / "profile").write_text(profile)
    return write_platform(folder, f"""<zone id="z" routing="Full">
        <host id="a" speed="1Gf"/><host id="b" speed="1Gf" {host}/><host id="spare" speed="1Gf" {host}/>
        <link id="wire" bandwidth="1MBps" latency="0s" {link}/>
        <route src="a" dst="b"><link_ctn id="wire"/></route></zone>""")


def simulate(build, platform, *words, ranks=2, **arguments):
    return smpirun("-np", ranks, "-platform", platform, *PLAIN, *words[:-2], build(SCRIPT), *words[-2:], **arguments)


def test_a_flow_follows_the_bandwidth(build, tmp_path):
    # 1 MB in the first second, 0.5 MB in the next two, none for one, and the other 1.5 MB at 3 MB/s.
    platform = pair(tmp_path, "1 250000\n3 0\n4 3e6\n", link='bandwidth_file="profile"')
    done = simulate(build, platform, UNTIMED, "send:1:2999984", "recv:0:2999984,time")
    assert end_times(done)[1] == pytest.approx(4.5, abs=1e-6)


def test_a_message_meets_the_latency_of_its_date(build, tmp_path):
    # 25 s is 5 s into the third pass.
    platform = pair(tmp_path, "0 0.5\n4 2\nPERIODICITY 10\n", link='latency_file="profile"')
    done = simulate(build, platform, UNTIMED, "sleep:25,send:1:999984", "recv:0:999984,time")
    assert end_times(done)[1] == pytest.approx(25 + 2 + 1, abs=1e-6)


def test_a_burst_waits_for_its_host_to_have_speed(build, tmp_path):
    platform = pair(tmp_path, "0 0\n1000 1\n", host='speed_file="profile"')
    times = end_times(simulate(build, platform, "compute:1000000,time", "compute:1000000,time"))
    assert times[0] < 10 and 1000 < times[1] < 1010


@pytest.mark.parametrize("profile, where, words", [
    ("2.5 0\n", {"host": 'state_file="profile"'}, ["host 'b' went off at 2.500000000 s", "rank 1"]),
    ("0 0\n", {"host": 'state_file="profile"'}, ["host 'b' went off at 0.000000000 s"]),
    ("2.5 0\n", {"link": 'state_file="profile"'}, ["link 'wire' was off at 2.500000000 s", "rank 0 on 'a'"]),
    ("1 0\n", {"link": 'bandwidth_file="profile"'}, ["bandwidth of link 'wire' is 0 for ever"]),
])
def test_a_loss_is_named(build, tmp_path, profile, where, words):
    done = simulate(build, pair(tmp_path, profile, **where), UNTIMED, "send:1:5000000", "recv:0:5000000", status=1)
    assert all(word in done.stderr for word in words), done.stderr
    assert "predicted time" not in done.stderr


def test_a_host_with_no_speed_is_named(build, tmp_path):
    done = simulate(build, pair(tmp_path, "0 0\n", host='speed_file="profile"'), "time", "compute:1000000", status=1)
    assert "the speed of host 'b' is 0 for ever" in done.stderr


@pytest.mark.parametrize("where", ["host", "link"])
def test_a_loss_that_the_job_does_not_meet_is_harmless(build, tmp_path, where):
    platform = pair(tmp_path, "3 0\n4 1\nPERIODICITY 5\n", **{where: 'state_file="profile"'})
    done = simulate(build, platform, UNTIMED, "send:1:999984,sleep:60", "recv:0:999984,time")
    assert end_times(done)[1] == pytest.approx(1, abs=1e-6)


def test_the_seed_decides_the_draws(build, tmp_path):
    # Some 500 draws, uniform from 1 to 3 MB/s, average 2 MB/s within a few percent.
    platform = pair(tmp_path, "STOCHASTIC LOOP\nDET 0.01 UNIF 1e6 3e6\n", link='bandwidth_file="profile"')
    times = [end_times(simulate(build, platform, UNTIMED, f"--cfg=random/seed:{seed}", "send:1:10000000",
                                "recv:0:10000000,time"))[1] for seed in (1, 1, 2)]
    assert times[0] == times[1] != times[2]
    assert times == pytest.approx([5] * 3, rel=0.06)


def varying_star(rng, folder, hosts):
    body = "".join(f'<host id="h{host}" speed="1Gf"/>' for host in range(hosts))
    for host in range(hosts):
        dates = sorted(rng.sample(range(1, 60), 5))
        points = "".join(f"{date / 1000} {rng.randint(20, 100)}e6\n" for date in dates)
        (folder / f"profile{host}").write_text(points + "LOOPAFTER 0.01\n")
        body += f'<link id="l{host}" bandwidth="100MBps" latency="50us" bandwidth_file="profile{host}"/>'
    body += "".join(f'<route src="h{one}" dst="h{other}"><link_ctn id="l{one}"/><link_ctn id="l{other}"/></route>'
                    for one in range(hosts) for other in range(one))
    platform = write_platform(folder, f'<zone id="z" routing="Full">{body}</zone>')
    platform.write_text(DOCTYPE + platform.read_text())
    return platform


@needs_simgrid
@pytest.mark.parametrize("model", ["SMPI", "CM02", "LV08"])
def test_contention_on_varying_links_ends_as_in_simgrid(build, tmp_path, model):
    ranks = 6
    rng = random.Random(model)
    flags = ["-np", ranks, "-platform", varying_star(rng, tmp_path, ranks), UNTIMED, f"--cfg=network/model:{model}"]
    scripts = contending_scripts(rng, ranks)
    theirs = run(SIMGRID_BIN / "smpirun", *flags, "--cfg=network/optim:Full",
                 build(SCRIPT, compiler=SIMGRID_BIN / "smpicc"), *scripts, cwd=tmp_path)
    ours = smpirun("-compat", "simgrid", *flags, build(SCRIPT), *scripts)
    assert len(end_times(theirs)) == ranks
    assert end_times(ours) == pytest.approx(end_times(theirs), rel=1e-3)
