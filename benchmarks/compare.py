#!/usr/bin/env python3
"""Runs the workloads under smpi and under Debian's SimGrid, and prints the ratios of CPU time and peak memory.

Both simulate the same thing: smpi is given -compat simgrid, and neither times computation.
It needs the packages libsimgrid-dev and time, and a quiet machine."""

import argparse
import csv
import re
import shutil
import statistics
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path

HERE = Path(__file__).resolve().parent
WORKLOADS = HERE / "workloads"
COMMON_FLAGS = ["--cfg=smpi/simulate-computation:no", "--log=root.thres:critical"]
ROW = "{:<10} {:>6} | {:>8} {:>9} {:>7} | {:>8} {:>11} {:>7} | {:>9}"


@dataclass(frozen=True)
class Simulator:
    prefix: Path
    flags: list[str]


@dataclass(frozen=True)
class Cost:
    cpu_seconds: float
    mebibytes: float
    prediction: float


def run(words: list[str], folder: Path) -> str:
    done = subprocess.run(words, cwd=folder, capture_output=True, text=True, check=False)
    if done.returncode != 0:
        sys.exit(f"{' '.join(words)} failed with status {done.returncode}:\n{done.stdout}{done.stderr}")
    return done.stdout


def measure_once(command: list[str], folder: Path) -> Cost:
    output = run(["time", "--format=%U %S %M", "--output=cost", *command], folder)
    verdict = re.fullmatch(r"ok time=(\S+)\n", output)
    if not verdict:
        sys.exit(f"{' '.join(command)} did not check out:\n{output}")
    user, system, kibibytes = (float(word) for word in (folder / "cost").read_text().split())
    return Cost(user + system, kibibytes / 1024, float(verdict[1]))


def measure(simulator: Simulator, case: dict[str, str], runs: int) -> Cost:
    """The medians of `runs` runs."""
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        shutil.copy(WORKLOADS / case["platform"], folder)
        run([str(simulator.prefix / "bin/smpicc"), "-O2", str(WORKLOADS / f"{case['program']}.c"), "-o", "app"], folder)
        command = [str(simulator.prefix / "bin/smpirun"), *simulator.flags, "-np", case["ranks"], "-platform",
                   case["platform"], *COMMON_FLAGS, "./app", *case["arguments"].split()]
        costs = [measure_once(command, folder) for _ in range(runs)]
    return Cost(statistics.median(cost.cpu_seconds for cost in costs),
                statistics.median(cost.mebibytes for cost in costs), costs[0].prediction)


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
                     f"{abs(ours.prediction / theirs.prediction - 1):.5%}"), flush=True)


def main() -> None:
    with open(WORKLOADS / "cases.tsv", encoding="utf-8", newline="") as table:
        cases = {row["program"]: row for row in csv.DictReader(table, delimiter="\t")}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("workloads", nargs="*", metavar="WORKLOAD", help=f"of {', '.join(cases)}; all by default")
    parser.add_argument("--smpi", type=Path, default=HERE.parent / "build/stage", help="smpi's prefix")
    parser.add_argument("--simgrid", type=Path, default=Path("/usr"), help="SimGrid's prefix")
    parser.add_argument("--runs", type=int, default=1, help="take the median of this many runs")
    arguments = parser.parse_args()
    if arguments.runs < 1 or not set(arguments.workloads) <= set(cases):
        parser.error(f"--runs is at least 1, and the workloads are {', '.join(cases)}")
    if not shutil.which("time"):
        sys.exit("GNU time is missing; install the package time")
    ours = Simulator(arguments.smpi.resolve(), ["-compat", "simgrid"])
    theirs = Simulator(arguments.simgrid.resolve(), [])
    print(version_of(ours, "smpi", "run ./quickstart, or give --smpi"), "beside",
          version_of(theirs, "SimGrid", "install libsimgrid-dev, or give --simgrid"))
    print(ROW.format("workload", "ranks", "smpi s", "SimGrid s", "faster", "smpi MiB", "SimGrid MiB", "smaller",
                     "time gap"))
    for name in arguments.workloads or cases:
        print_row(cases[name], measure(ours, cases[name], arguments.runs), measure(theirs, cases[name], arguments.runs))


if __name__ == "__main__":
    main()
