"""Sessions, jobs of several programs, spawns and ports."""

import shutil

import pytest

from conftest import UNTIMED, line_of, smpirun, write_platform
from test_mpi import FAITHFUL

SOURCE = "tests/programs/worlds.c"
# A small message between two hosts crosses two links, and takes 2 ms.
PLAIN = ("-latency 1ms -bandwidth 1000GBps --cfg=network/model:CM02 --cfg=network/crosstraffic:0 "
         "--cfg=smpi/wtime:0").split()


def at(marker):
    return line_of(SOURCE, marker)


@pytest.fixture
def launch(build, tmp_path):
    """Runs a command line, in a folder where ./a and ./b are two builds of the program."""
    shutil.copy(build(SOURCE, "-g"), tmp_path / "a")
    shutil.copy(build(SOURCE, "-g", "-DLOCAL_BYTES=20042"), tmp_path / "b")
    (tmp_path / "elsewhere").mkdir()
    return lambda line, *flags, **more: smpirun(UNTIMED, *flags, *line.split(), cwd=tmp_path, **more)


@pytest.fixture
def three_hosts(tmp_path):
    """Of two cores each."""
    return ["-platform", write_platform(tmp_path, '<cluster id="c" prefix="n" suffix="" radical="0-2" core="2" '
                                                  'speed="1Gf" bw="1GBps" lat="1us"/>')]


def lines(done):
    return sorted(done.stdout.splitlines())


@pytest.mark.parametrize("flags", [[], ["-compat", "simgrid", UNTIMED], [FAITHFUL, UNTIMED], ["-analyze"],
                                   ["--cfg=contexts/nthreads:2"], ["-fold", "1MiB"]])
def test_what_children_and_clients_are_given(build, flags):
    for ranks in (1, 4):
        done = smpirun("-np", ranks, *flags, build("tests/programs/spawning.c"))
        assert done.stdout == "ok\n"
        assert "never" not in done.stderr


def test_the_classes_of_cxx(build):
    assert smpirun(build("tests/programs/spawning.cpp")).stdout == "2 spawned, 2 connected\n"


def test_a_communicator_from_a_group_costs_an_allreduce(launch):
    # Only the first session pays smpi/init. Two ranks agree by one exchange, of 2 ms.
    done = launch("-np 2 ./a session x time session y time close init", *PLAIN, "--cfg=smpi/init:1")
    assert lines(done) == ["1.002000"] * 2 + ["1.004000"] * 2
    assert "ended without calling MPI_Session_finalize" in done.stderr


def test_a_closed_session_needs_no_finalize(launch):
    assert "warning" not in launch("-np 2 ./a session x close").stderr


def test_each_program_is_itself(launch, tmp_path):
    done = launch("-np 2 ./a init tell : -wdir elsewhere -n 1 ./b init tell describe : ./a init describe")
    assert lines(done) == ["0/4 app 0 on host1 of -1", "1/4 app 0 on host2 of -1", "2/4 app 1 on host3 of -1",
                           f"a as a in {tmp_path.name} with 8: init describe",
                           "b as b in elsewhere with 42: init tell describe"]


def test_a_colon_can_be_an_argument(launch):
    assert launch("-np 1 -- ./a describe : x").stdout.endswith(": describe : x\n")


def test_c_and_fortran_in_one_job(launch, build):
    fortran = build("tests/programs/coupled.f90")
    done = launch(f"./a init barrier : -np 2 {fortran}")
    assert lines(done) == [f"fortran {rank} app 1 in mpi://WORLD" for rank in (1, 2)]
    assert launch(f"-np 1 {fortran} ./b").stdout == "1/2 app 1 on host3 of -1\n"


def test_the_time_of_a_spawn(launch):
    # The children start at 1 + 0.25 s. Their greetings reach the root 2 ms later, and its broadcast takes 2 ms more.
    done = launch("-np 2 ./a init sleep 1 spawn 1 3 ./b time init", *PLAIN, "--cfg=smpi/spawn:0.25")
    assert lines(done) == ["1.250000"] * 3
    assert "predicted time 1.2540" in done.stderr and "on 5 ranks" in done.stderr
    assert "3 of them came from 1 spawn" in done.stderr


def test_children_follow_the_hosts_in_use(launch, three_hosts):
    done = launch("-np 3 ./a init spawn 1 2 ./a init tell", *three_hosts)
    assert lines(done) == ["0/2 app 0 on n1 of 6", "1/2 app 0 on n2 of 6"]


def test_children_go_round_to_hosts_with_room(launch, three_hosts):
    # The parents fill n0 for good, and each brood has ended before the next.
    done = launch("-np 2 ./a init spawn 3 2 ./a init tell", *three_hosts)
    assert [line.split()[4] for line in done.stdout.splitlines()] == ["n1", "n1", "n2", "n2", "n1", "n1"]
    assert "warning" not in done.stderr
    assert "will share its CPU" in launch("-np 2 ./a init spawn 1 5 ./a init", *three_hosts).stderr


def test_the_keys_of_a_spawn(launch, three_hosts, tmp_path):
    shutil.move(tmp_path / "b", tmp_path / "elsewhere" / "c")
    done = launch("-np 1 ./a init key path elsewhere key wdir elsewhere key host n2,n1 spawn 1 2 c init tell describe",
                  *three_hosts)
    assert lines(done) == ["0/2 app 0 on n2 of 6", "1/2 app 0 on n1 of 6",
                           *["c as c in elsewhere with 42: init tell describe"] * 2]
    # There is room for five, and the sizes allowed are 1, 2, 4, 6 and 8.
    assert len(lines(launch("-np 1 ./a init key soft 1,8:2:-2 spawn 1 8 ./a init tell", *three_hosts))) == 4


def test_more_children_than_a_program_has_spare_images(launch):
    assert "on 6001 ranks" in launch("-np 1 ./a init spawn 3 2000 ./a init barrier").stderr


def test_the_time_of_a_connection(launch):
    # The server accepts 1000 s after it has published, which takes 0.1 ms. The client's message then takes 2 ms, and
    # the answer 2 ms more. The client has waited longer than its patience, but the server was still to wake.
    done = launch("./a init serve 1000 time : ./b init sleep 1 connect time", *PLAIN)
    assert lines(done) == ["1000.002100", "1000.004100"]


def test_join(launch):
    assert lines(launch("-np 2 ./a init join")) == ["0 joined 1", "1 joined 0"]


def test_every_host_has_this_machine_s_address(launch, tmp_path):
    # A name that is itself an address keeps a failure of this test from asking a name server.
    platform = write_platform(tmp_path, '<zone id="z" routing="Full"><host id="127.0.0.9" speed="1Gf"/></zone>')
    assert lines(launch("./a init resolve", "-platform", platform)) == ["127.0.0.1"] * 2


@pytest.mark.parametrize("line, status, parts", [
    ("./a session x barrier", 1, ["MPI_Barrier failed with MPI_ERR_COMM", "mpi://WORLD", at("BARRIER")]),
    ("./a session x close barrier", 1, ["every session has been finalized"]),
    ("./a session x close close", 1, ["MPI_Session_finalize failed with MPI_ERR_SESSION"]),
    ("./a session x : ./a session y", 1, ["deadlock", at("FROM GROUP"), "the same stringtag"]),
    ("./a init barrier : -np 2 ./b init crash", 139, ["rank 1 crashed", at("CRASHES"), "Ranks 1-2 run ./b."]),
    ("-sample main ./a : ./b", 1, ["work on one executable"]),
    ("-wdir nowhere ./a", 1, ["there is no folder 'nowhere'"]),
    ("./a init spawn 1 1 ./c", 1, ["MPI_ERR_SPAWN: there is no program './c'; check its name", at("SPAWNS")]),
    ("./a init key host mars spawn 1 1 ./a", 1, ["MPI_ERR_SPAWN", "'mars'"]),
    ("./a init key soft 1:x spawn 1 1 ./a", 1, ["MPI_ERR_INFO_VALUE", "'1:x'"]),
    ("./a init spawn 1 1000000 ./a", 1, ["MPI_ERR_SPAWN", "can spawn only"]),
    ("./a init spawn 1 1 ./b", 1, ["deadlock", "rank 1 (rank 0 of spawned world 1) (which has ended)", "MPI_Init"]),
    ("-np 2 ./a init spawn 1 2 ./b init abort", 9, ["rank 3 (rank 1 of spawned world 1) called MPI_Abort"]),
    ("-np 2 ./a init spawn 1 2 ./b init fail", 5, ["rank 3 (rank 1 of spawned world 1) exited with status 5"]),
    ("./a init spawn 1 2 ./b init receive", 1,
     [f"ranks 1-2: in MPI_Recv at {at('RECEIVES')}",
      "rank 2 (rank 1 of spawned world 1) waits to receive from rank 1 (rank 0 of spawned world 1), tag 3\n",
      f"Ranks 1-2 run ./b, from rank 0 of world 1, which rank 0 spawned at {at('SPAWNS')}"]),
    ("./a init serve 1", 1, ["deadlock", at("ACCEPTS"), "waits for a call of MPI_Comm_connect on port"]),
    ("./a init serve 0 : ./a init sleep 1 connect", 1, ["MPI_ERR_PORT: nobody accepted", "180 s", at("CONNECTS")]),
    ("./a init serve 9 : ./a init sleep 1 key timeout 2.5 connect", 1, ["nobody accepted", "within 2.5 s"]),
    ("./a init connect", 1, ["MPI_Lookup_name failed with MPI_ERR_NAME", "'service'"]),
])
def test_what_a_failure_says(launch, line, status, parts):
    report = launch(line, status=status).stderr
    assert [part for part in parts if part not in report] == [], report
