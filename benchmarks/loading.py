#!/usr/bin/env python3
"""Measures what a large platform costs: each is loaded for a job of two ranks that exchange one message.

SimGrid, if it is installed, is given those that it loads in reasonable time."""

import argparse
import tempfile
from collections.abc import Iterator
from pathlib import Path

from measuring import DEFAULT_PREFIX, HERE, measure, run

HEAD = '<?xml version="1.0"?>\n<!DOCTYPE platform SYSTEM "https://simgrid.org/simgrid.dtd">\n<platform version="4.1">\n'
ROW = "{:<10} {:>9} | {:>7} {:>9} | {:>9} {:>11}"


def fat_tree(hosts: int) -> Iterator[str]:
    yield (f'<cluster id="c" prefix="h" suffix="" radical="0-{hosts - 1}" speed="1Gf" bw="10GBps" lat="1us" '
           f'topology="FAT_TREE" topo_parameters="3;100,100,{hosts // 10000};1,4,4;1,1,1"/>')


def explicit(hosts: int) -> Iterator[str]:
    """Each host has a link and a route of its own, to a switch."""
    yield '<zone id="z" routing="Dijkstra"><router id="switch"/>'
    for host in range(hosts):
        yield f'<host id="h{host}" speed="1Gf"/><link id="l{host}" bandwidth="10GBps" latency="1us"/>'
    for host in range(hosts):
        yield f'<route src="h{host}" dst="switch"><link_ctn id="l{host}"/></route>'
    yield "</zone>"


# With whether SimGrid is given it.
CASES = [(fat_tree, 10_000, True), (fat_tree, 1_000_000, False), (explicit, 10_000, True), (explicit, 100_000, False)]


def cost_under(prefix: Path, folder: Path, runs: int) -> tuple[str, str]:
    run([str(prefix / "bin/smpicc"), "-O2", str(HERE / "workloads/pingpong.c"), "-o", "app"], folder)
    cost = measure([str(prefix / "bin/smpirun"), "-np", "2", "-platform", "platform.xml", "-hostfile", "hosts",
                    "--cfg=smpi/simulate-computation:no", "./app", "8", "1"], folder, runs)
    return f"{cost.wall_seconds:.3f}", f"{cost.mebibytes:.0f}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--smpi", type=Path, default=DEFAULT_PREFIX, help="smpi's prefix")
    parser.add_argument("--simgrid", type=Path, default=Path("/usr"), help="SimGrid's prefix")
    arguments = parser.parse_args()
    has_simgrid = (arguments.simgrid / "include/simgrid/version.h").exists()
    print(ROW.format("platform", "hosts", "smpi s", "smpi MiB", "SimGrid s", "SimGrid MiB"))
    for family, hosts, for_simgrid in CASES:
        with tempfile.TemporaryDirectory() as name:
            folder = Path(name)
            (folder / "platform.xml").write_text(HEAD + "\n".join(family(hosts)) + "\n</platform>\n")
            (folder / "hosts").write_text(f"h0\nh{hosts - 1}\n")
            ours = cost_under(arguments.smpi.resolve(), folder, runs=5)
            theirs = cost_under(arguments.simgrid, folder, runs=1) if has_simgrid and for_simgrid else ("", "")
        print(ROW.format(family.__name__, hosts, *ours, *theirs), flush=True)


if __name__ == "__main__":
    main()
