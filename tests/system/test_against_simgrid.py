"""Under -compat simgrid, contending messages on seeded random platforms end when they do in SimGrid."""

import itertools
import math
import random
import re
from functools import partial
from pathlib import Path

import pytest

from conftest import UNTIMED, run, smpirun, write_platform

SIMGRID_BIN = Path("/usr/bin")
DOCTYPE = '<?xml version="1.0"?>\n<!DOCTYPE platform SYSTEM "https://simgrid.org/simgrid.dtd">\n'

pytestmark = pytest.mark.skipif(not Path("/usr/include/simgrid/version.h").exists(), reason="SimGrid is not installed")


def bandwidth(rng):
    return f"{rng.randint(20, 400)}MBps"


def latency(rng):
    return f"{rng.randint(5, 200)}us"


def cluster(rng, count, more="", name="c"):
    if rng.random() < 0.5:
        more += f' limiter_link="{bandwidth(rng)}"'
    return (f'<cluster id="{name}" prefix="{name}" suffix="" radical="0-{count - 1}" speed="1Gf" bw="{bandwidth(rng)}" '
            f'lat="{latency(rng)}" sharing_policy="{rng.choice(["SHARED", "SPLITDUPLEX"])}" {more}/>',
            [f"{name}{number}" for number in range(count)])


def flat(rng):
    return cluster(rng, 8, f'bb_bw="{bandwidth(rng)}" bb_lat="{latency(rng)}"')


def fat_tree(rng):
    # Parallel links only at the top: below it, SimGrid strays from its own rule.
    shape = f"2;4,4;{rng.randint(1, 2)},{rng.randint(1, 3)};1,{rng.randint(1, 2)}"
    return cluster(rng, 16, f'topology="FAT_TREE" topo_parameters="{shape}"')


def torus(rng):
    sizes = rng.sample([2, 3, 4, 5], 3)
    return cluster(rng, math.prod(sizes), f'topology="TORUS" topo_parameters="{",".join(map(str, sizes))}"')


def dragonfly(rng):
    # One chassis in each group: with more, SimGrid loses track of the one that a message is in.
    shape = f"3,{rng.randint(1, 3)};1,1;3,{rng.randint(1, 3)};2"
    return cluster(rng, 18, f'topology="DRAGONFLY" topo_parameters="{shape}"')


def joined(rng, pairs, opening):
    """Links, then a route of one or two of them for each pair. `opening` gives a route's tag and its attributes."""
    links, routes = [], []
    for pair in pairs:
        names = [f"l{len(links) + number}" for number in range(rng.choice([1, 1, 1, 2]))]
        links += [f'<link id="{name}" bandwidth="{bandwidth(rng)}" latency="{latency(rng)}"/>' for name in names]
        hops = "".join(f'<link_ctn id="{name}"/>' for name in names)
        routes.append(f"<{opening(*pair)}>{hops}</{opening(*pair).split()[0]}>")
    return "\n".join(links + routes)


def ring_with_chords(rng, names):
    ring = rng.sample(names, len(names))
    chords = [(ring[number], ring[number + 3]) for number in range(0, len(ring) - 4, 2)]
    pairs = list(zip(ring, ring[1:] + ring[:1])) + chords
    return rng.sample(pairs, len(pairs))


def hosts_in_zone(routing, rng):
    hosts = [f"h{number}" for number in range(10)]
    pairs = itertools.combinations(hosts, 2) if routing == "Full" else ring_with_chords(rng, hosts)
    body = "".join(f'<host id="{host}" speed="1Gf"/>' for host in hosts)
    body += joined(rng, pairs, 'route src="{}" dst="{}"'.format)
    return f'<zone id="z" routing="{routing}">{body}</zone>', hosts


def clusters_in_zone(routing, rng):
    clusters = {name: cluster(rng, 2, f'router_id="to_{name}"', name) for name in "abcdef"}
    pairs = itertools.combinations(clusters, 2) if routing == "Full" else ring_with_chords(rng, list(clusters))
    body = "".join(text for text, _ in clusters.values())
    body += joined(rng, pairs, 'zoneRoute src="{0}" dst="{1}" gw_src="to_{0}" gw_dst="to_{1}"'.format)
    return f'<zone id="z" routing="{routing}">{body}</zone>', [host for _, hosts in clusters.values() for host in hosts]


def cabinets(rng):
    body = "".join(f'<cabinet id="{name}" prefix="{name}" suffix="" radical="0-3" speed="1Gf" bw="{bandwidth(rng)}" '
                   f'lat="{latency(rng)}"/>' for name in "ab")
    body += f'<backbone id="bb" bandwidth="{bandwidth(rng)}" latency="{latency(rng)}"/>'
    return f'<zone id="z" routing="Cluster">{body}</zone>', [name + digit for name in "ab" for digit in "0123"]


def peers(rng):
    hosts = [f"p{number}" for number in range(8)]
    body = "".join(f'<peer id="{host}" speed="1Gf" bw_in="{bandwidth(rng)}" bw_out="{bandwidth(rng)}" '
                   f'coordinates="{rng.random():.3f} {rng.random():.3f} {rng.random():.3f}"/>' for host in hosts)
    return f'<zone id="z" routing="Vivaldi">{body}</zone>', hosts


def hosts_in_vivaldi(rng):
    hosts = [f"h{number}" for number in range(8)]
    body = "".join(f'<host id="{host}" speed="1Gf" coordinates="{rng.random():.3f} {rng.random():.3f} 0.1"/>'
                   for host in hosts)
    return f'<zone id="z" routing="Vivaldi">{body}</zone>', hosts


def bypasses(rng):
    zone, hosts = hosts_in_zone("Floyd", rng)
    pairs = rng.sample(list(itertools.permutations(hosts, 2)), 30)
    body = "".join(f'<bypassRoute src="{source}" dst="{target}"><link_ctn id="l{rng.randrange(10)}"/></bypassRoute>'
                   for source, target in pairs)
    return zone.replace("</zone>", body + "</zone>"), hosts


FAMILIES = {family.__name__: family
            for family in (flat, fat_tree, torus, dragonfly, cabinets, peers, hosts_in_vivaldi, bypasses)}
FAMILIES.update({kind: partial(hosts_in_zone, kind) for kind in ("Full", "Floyd", "Dijkstra", "DijkstraCache")})
FAMILIES.update({f"clusters_in_{kind}": partial(clusters_in_zone, kind) for kind in ("Full", "Floyd", "Dijkstra")})


def contending_scripts(rng, ranks):
    scripts = [[] for _ in range(ranks)]
    for shift in rng.sample(range(1, ranks), 3):
        for sender in range(ranks):
            receiver = (sender + shift) % ranks
            size = rng.randint(70000, 2000000)
            scripts[sender].append(f"isend:{receiver}:{size}")
            scripts[receiver].append(f"irecv:{sender}:{size}")
    return [",".join(steps + ["wait", "time"]) for steps in scripts]


def end_times(done):
    return {int(rank): float(time) for rank, time in re.findall(r"(\d+) time (\S+)", done.stdout)}


@pytest.mark.parametrize("model", ["SMPI", "CM02", "LV08"])
@pytest.mark.parametrize("family", FAMILIES)
def test_same_times(build, tmp_path, family, model):
    ranks = 8
    rng = random.Random(family + model)
    body, hosts = FAMILIES[family](rng)
    platform = write_platform(tmp_path, body)
    platform.write_text(DOCTYPE + platform.read_text())
    (tmp_path / "hosts").write_text("\n".join(rng.sample(hosts, ranks)) + "\n")
    flags = ["-np", ranks, "-platform", platform, "-hostfile", tmp_path / "hosts", UNTIMED,
             f"--cfg=network/model:{model}"]
    scripts = contending_scripts(rng, ranks)
    source = "tests/programs/script.c"
    # SimGrid's default, lazy updates sometimes stray from what it finds when it recomputes every rate.
    theirs = run(SIMGRID_BIN / "smpirun", *flags, "--cfg=network/optim:Full",
                 build(source, compiler=SIMGRID_BIN / "smpicc"), *scripts, cwd=tmp_path)
    ours = smpirun("-compat", "simgrid", *flags, build(source), *scripts)
    assert len(end_times(theirs)) == ranks
    assert end_times(ours) == pytest.approx(end_times(theirs), rel=1e-3)


@pytest.mark.parametrize("ranks", [3, 6, 17])
def test_an_allreduce_of_a_derived_type(build, tmp_path, ranks):
    body, _ = cluster(random.Random(ranks), ranks)
    platform = write_platform(tmp_path, body)
    platform.write_text(DOCTYPE + platform.read_text())
    flags = ["-np", ranks, "-platform", platform, UNTIMED]
    script = ",".join(f"allreduce-pairs:{commutes}:{size},time" for commutes in (0, 1)
                      for size in (2, 6, 14, 38, 1000, 5002, 9006, 20002, 70006, 300002))
    source = "tests/programs/script.c"
    theirs = run(SIMGRID_BIN / "smpirun", *flags, "--cfg=network/optim:Full",
                 build(source, compiler=SIMGRID_BIN / "smpicc"), script, cwd=tmp_path)
    ours = smpirun("-compat", "simgrid", *flags, build(source), script)
    expected, times = ([float(time) for rank in range(ranks) for time in re.findall(rf"(?m)^{rank} time (.*)", output)]
                       for output in (theirs.stdout, ours.stdout))
    assert len(expected) == 20 * ranks
    assert times == pytest.approx(expected, rel=1e-4)
