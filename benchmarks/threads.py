#!/usr/bin/env python3
"""Measures what a second thread gains, in real time, and what contexts/nthreads:auto costs where it gains nothing.

The ceiling is what this machine gives two independent runs at once. Each figure is the median of ratios between runs
made one after the other."""

import argparse
import re
import shlex
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

from measuring import DEFAULT_PREFIX, run
from native_cases import build, chord, matmul, volunteers
from workload_cases import build_workload, read_workloads

ROW = "{:<28} {:>10} {:>10} {:>8} {:>8}"


def seconds_of(command: list[str], folder: Path, threads: str, copies: int = 1) -> float:
    start = time.perf_counter()
    runs = [subprocess.Popen([*command, f"--cfg=contexts/nthreads:{threads}"], cwd=folder, stdout=subprocess.DEVNULL,
                             stderr=subprocess.DEVNULL) for _ in range(copies)]
    if any([process.wait() != 0 for process in runs]):
        sys.exit(f"{' '.join(command)} failed")
    return time.perf_counter() - start


def print_row(name: str, command: list[str], folder: Path, runs: int) -> None:
    trials = []
    ways = [("1", 1), ("2", 1), ("auto", 1), ("1", 2)]
    for trial in range(runs):
        # A run finds memory as the one before has left it, so each way takes each place in turn.
        order = ways[trial % len(ways):] + ways[:trial % len(ways)]
        measured = {way: seconds_of(command, folder, *way) for way in order}
        one, two, auto, pair = (measured[way] for way in ways)
        trials.append((one, one / two, one / auto, 2 * one / pair))
    seconds, *ratios = (statistics.median(column) for column in zip(*trials))
    print(ROW.format(name, f"{seconds:.2f}", *(f"{ratio:.2f}x" for ratio in ratios)), flush=True)


def commands(prefix: Path, folder: Path) -> Iterator[tuple[str, list[str]]]:
    for case in [matmul(folder), chord(folder, "constant", 100_000, 100), chord(folder, "constant", 10_000, 100),
                 chord(folder, "lv08", 1000, 1000), volunteers(folder)]:
        yield case.name, [build(case, folder, prefix), *case.arguments]
    for workload in read_workloads().values():
        if workload.name == workload.program:
            build_workload(workload.program, prefix, folder)
            yield workload.name, [str(prefix / "bin/smpirun"), *workload.words()]


def print_drift(prefix: Path, folder: Path, runs: int) -> None:
    """How the prediction moves when two bursts share the real machine's memory."""
    command = [str(prefix / "bin/smpirun"), "-np", "8", build_workload("triad", prefix, folder)]

    def prediction(arguments: list[str], threads: int) -> float:
        return float(run([*command, *arguments, f"--cfg=contexts/nthreads:{threads}"], folder).split("=")[1])

    for name, arguments in [("in the cache", ["1000", "40000"]), ("in memory", ["4000000", "10"])]:
        ratios = sorted(prediction(arguments, 2) / prediction(arguments, 1) - 1 for _ in range(runs))
        print(f"triad {name}: the prediction moves by {statistics.median(ratios):+.1%} on two threads "
              f"({ratios[0]:+.1%} to {ratios[-1]:+.1%})", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("only", nargs="?", default="", help="a regular expression for the benchmarks to run")
    parser.add_argument("--smpi", type=Path, default=DEFAULT_PREFIX, help="smpi's prefix")
    parser.add_argument("--runs", type=int, default=8)
    parser.add_argument("--mpi", metavar="WORDS", help="run only this, given as to smpirun: '-np 16 /path/to/ep.A.x'")
    arguments = parser.parse_args()
    prefix = arguments.smpi.resolve()
    print(ROW.format("benchmark", "1 thread s", "2 threads", "auto", "ceiling"))
    if arguments.mpi:
        print_row("the MPI program", [str(prefix / "bin/smpirun"), *shlex.split(arguments.mpi)], Path(), arguments.runs)
        return
    with tempfile.TemporaryDirectory() as name:
        for title, command in commands(prefix, Path(name)):
            if re.search(arguments.only, title):
                print_row(title, command, Path(name), arguments.runs)
        if re.search(arguments.only, "triad"):
            print_drift(prefix, Path(name), arguments.runs)


if __name__ == "__main__":
    main()
