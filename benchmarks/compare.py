#!/usr/bin/env python3
"""Runs the workloads under smpi and under Debian's SimGrid, and prints the ratios of CPU time and peak memory.

Both simulate the same thing: smpi is given -compat simgrid, and neither times computation.
It needs the packages libsimgrid-dev and time, and a quiet machine."""

import argparse
import csv
import re
import shutil
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path

from measuring import DEFAULT_PREFIX, HERE, Cost, measure, run

WORKLOADS = HERE / "workloads"
COMMON_FLAGS = ["--cfg=smpi/simulate-computation:no", "--log=root.thres:critical"]
ROW = "{:<10} {:>6} | {:>8} {:>9} {:>7} | {:>8} {:>11} {:>7} | {:>9}"


@dataclass(frozen=True)
class Simulator:
    prefix: Path
    flags: list[str]


def prediction(cost: Cost) -> float:
    verdict = re.fullmatch(r"ok time=(\S+)\n", cost.output)
    if not verdict:
        sys.exit(f"a workload did not check out:\n{cost.output}")
    return float(verdict[1])


def measure_case(simulator: Simulator, case: dict[str, str], runs: int) -> Cost:
    """The medians of `runs` runs."""
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        shutil.copy(WORKLOADS / case["platform"], folder)
        run([str(simulator.prefix / "bin/smpicc"), "-O2", str(WORKLOADS / f"{case['program']}.c"), "-o", "app"], folder)
        command = [str(simulator.prefix / "bin/smpirun"), *simulator.flags, "-np", case["ranks"], "-platform",
                   case["platform"], *COMMON_FLAGS, "./app", *case["arguments"].split()]
        return measure(command, folder, runs)


def version_of(simulator: Simulator, name: str, remedy: str) -> str:
    launcher = simulator.prefix / "bin/smpirun"
    version = run([str(launcher), "-version"], HERE).strip() if launcher.exists() else ""
    if not version.startswith(name):
        sys.exit(f"{launcher} is not {name}'s; {remedy}")
    return version


def print_row(case: dict[str, str], ours: Cost, theirs: Cost) -> None:
    print(ROW.format(case["program"], case["ranks"],
                     f"{ours.cpu_seconds:.2f}", f"{theirs.cpu_seconds:.2f}",
                     f"{theirs.cpu_seconds / ours.cpu_seconds:.1f}x",
                     f"{ours.mebibytes:.0f}", f"{theirs.mebibytes:.0f}", f"{theirs.mebibytes / ours.mebibytes:.1f}x",
                     f"{abs(prediction(ours) / prediction(theirs) - 1):.5%}"), flush=True)


def main() -> None:
    with open(WORKLOADS / "cases.tsv", encoding="utf-8", newline="") as table:
        cases = {row["program"]: row for row in csv.DictReader(table, delimiter="\t")}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("workloads", nargs="*", metavar="WORKLOAD", help=f"of {', '.join(cases)}; all by default")
    parser.add_argument("--smpi", type=Path, default=DEFAULT_PREFIX, help="smpi's prefix")
    parser.add_argument("--simgrid", type=Path, default=Path("/usr"), help="SimGrid's prefix")
    parser.add_argument("--runs", type=int, default=1, help="take the median of this many runs")
    arguments = parser.parse_args()
    if arguments.runs < 1 or not set(arguments.workloads) <= set(cases):
        parser.error(f"--runs is at least 1, and the workloads are {', '.join(cases)}")
    ours = Simulator(arguments.smpi.resolve(), ["-compat", "simgrid"])
    theirs = Simulator(arguments.simgrid.resolve(), [])
    print(version_of(ours, "smpi", "run ./quickstart, or give --smpi"), "beside",
          version_of(theirs, "SimGrid", "install libsimgrid-dev, or give --simgrid"))
    print(ROW.format("workload", "ranks", "smpi s", "SimGrid s", "faster", "smpi MiB", "SimGrid MiB", "smaller",
                     "time gap"))
    for name in arguments.workloads or cases:
        print_row(cases[name], measure_case(ours, cases[name], arguments.runs),
                  measure_case(theirs, cases[name], arguments.runs))


if __name__ == "__main__":
    main()
