#!/usr/bin/env python3
"""Runs the workloads under smpi and under Debian's SimGrid, and prints the ratios of CPU time and peak memory.

Both simulate the same thing: smpi is given -compat simgrid, and neither times computation.
It needs the packages libsimgrid-dev and time, and a quiet machine."""

import argparse
import re
import statistics
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path

from measuring import DEFAULT_PREFIX, HERE, Cost, measure, run
from workload_cases import UNTIMED, Workload, build_workload, read_workloads

FLAGS = ["--log=root.thres:critical", "--cfg=smpi/display-timing:yes", "--log=smpi_utils.thres:info"]
ROW = "{:<20} | {:>8} {:>9} {:>7} | {:>8} {:>11} {:>7} | {:>9}"


@dataclass(frozen=True)
class Simulator:
    prefix: Path
    flags: list[str]
    runs: int

    def measure_job(self, words: list[str], folder: Path) -> Cost:
        return measure([str(self.prefix / "bin/smpirun"), *self.flags, *FLAGS, *words], folder, self.runs)

    def measure_workload(self, workload: Workload, folder: Path) -> Cost:
        build_workload(workload.program, self.prefix, folder)
        return self.measure_job(workload.words(), folder)


def simulated_time(cost: Cost) -> float:
    return float(re.findall(r"Simulated time: (\S+) seconds", cost.errors)[0])


def version_of(simulator: Simulator, name: str, remedy: str) -> str:
    launcher = simulator.prefix / "bin/smpirun"
    version = run([str(launcher), "-version"], HERE).strip() if launcher.exists() else ""
    if not version.startswith(name):
        sys.exit(f"{launcher} is not {name}'s; {remedy}")
    return version


def print_row(name: str, ours: Cost, theirs: Cost, own_mebibytes: float, gap: float) -> None:
    our_memory, their_memory = ours.mebibytes - own_mebibytes, theirs.mebibytes - own_mebibytes
    print(ROW.format(name, f"{ours.cpu_seconds:.3f}", f"{theirs.cpu_seconds:.2f}",
                     f"{theirs.cpu_seconds / ours.cpu_seconds:.1f}x", f"{our_memory:.0f}", f"{their_memory:.0f}",
                     f"{their_memory / our_memory:.1f}x", f"{abs(gap):.5%}"), flush=True)


def compare_workloads(workloads: list[Workload], simulators: list[Simulator], folder: Path) -> None:
    gains = []
    for workload in workloads:
        ours, theirs = (simulator.measure_workload(workload, folder) for simulator in simulators)
        print_row(workload.name, ours, theirs, workload.own_mebibytes, ours.prediction() / theirs.prediction() - 1)
        if workload.name == workload.program:
            gains.append(theirs.cpu_seconds / ours.cpu_seconds)
    if len(gains) > 1:
        print(f"The geometric mean, each program on its first platform: {statistics.geometric_mean(gains):.0f}x")


def main() -> None:
    cases = read_workloads()
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("workloads", nargs="*", metavar="WORKLOAD", help=f"of {', '.join(cases)}; all by default")
    parser.add_argument("--smpi", type=Path, default=DEFAULT_PREFIX, help="smpi's prefix")
    parser.add_argument("--simgrid", type=Path, default=Path("/usr"), help="SimGrid's prefix")
    parser.add_argument("--runs", type=int, default=5, help="take the median of this many runs of smpi")
    parser.add_argument("--simgrid-runs", type=int, default=1, help="and of this many of SimGrid")
    parser.add_argument("--mpi", nargs=2, metavar=("OURS", "THEIRS"),
                        help="instead, compare two builds of a job of your own: each is smpirun's arguments, with "
                             "absolute paths")
    arguments = parser.parse_args()
    if min(arguments.runs, arguments.simgrid_runs) < 1 or not set(arguments.workloads) <= set(cases):
        parser.error(f"runs are at least 1, and the workloads are {', '.join(cases)}")
    simulators = [Simulator(arguments.smpi.resolve(), ["-compat", "simgrid"], arguments.runs),
                  Simulator(arguments.simgrid.resolve(), [], arguments.simgrid_runs)]
    print(version_of(simulators[0], "smpi", "run ./quickstart, or give --smpi"), "beside",
          version_of(simulators[1], "SimGrid", "install libsimgrid-dev, or give --simgrid"))
    print(ROW.format("workload", "smpi s", "SimGrid s", "faster", "smpi MiB", "SimGrid MiB", "smaller", "time gap"))
    with tempfile.TemporaryDirectory() as name:
        if arguments.mpi:
            ours, theirs = (simulator.measure_job([UNTIMED, *job.split()], Path(name))
                            for simulator, job in zip(simulators, arguments.mpi))
            print_row("yours", ours, theirs, 0, simulated_time(ours) / simulated_time(theirs) - 1)
        else:
            compare_workloads([cases[each] for each in arguments.workloads or cases], simulators, Path(name))


if __name__ == "__main__":
    main()
