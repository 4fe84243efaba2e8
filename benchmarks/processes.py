#!/usr/bin/env python3
"""Runs the native benchmarks under smpi and under Debian's SimGrid, on one thread, and compares time and peak memory.

It needs the packages libsimgrid-dev and time, and a quiet machine."""

import argparse
import sys
import tempfile
from pathlib import Path

from measuring import DEFAULT_PREFIX, measure
from native_cases import Case, build, chord, matmul, volunteers

ROW = "{:<28} | {:>8} {:>9} {:>7} | {:>8} {:>11} {:>7}"
LEAN_STACKS = ["--cfg=contexts/stack-size:16", "--cfg=contexts/guard-size:0"]
# SimGrid's fastest way through profiles, and its exact solver: see docs/benchmarks.md.
SIMGRID_FLAGS = {"volunteers": ["--cfg=cpu/optim:TI"], "matmul": ["--cfg=network/optim:Full"]}


def compare(case: Case, prefix: Path, folder: Path, runs: int, with_peer: bool) -> None:
    ours = measure([build(case, folder, prefix), *case.arguments], folder, runs)
    theirs = None
    if with_peer:
        flags = LEAN_STACKS + SIMGRID_FLAGS.get(case.program, [])
        theirs = measure([build(case, folder, None), *case.arguments, *flags], folder, runs)
        if ours.output != theirs.output:
            sys.exit(f"{case.name}: smpi printed {ours.output!r} and SimGrid {theirs.output!r}")
    print(ROW.format(case.name, f"{ours.wall_seconds:.2f}", f"{theirs.wall_seconds:.2f}" if theirs else "",
                     f"{theirs.wall_seconds / ours.wall_seconds:.1f}x" if theirs else "", f"{ours.mebibytes:.0f}",
                     f"{theirs.mebibytes:.0f}" if theirs else "",
                     f"{theirs.mebibytes / ours.mebibytes:.1f}x" if theirs else ""), ours.output.strip(), flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--smpi", type=Path, default=DEFAULT_PREFIX, help="smpi's prefix")
    parser.add_argument("--runs", type=int, default=1, help="take the median of this many runs")
    parser.add_argument("--nodes", type=int, help="run only Chord, on this many nodes, and only under smpi")
    parser.add_argument("--model", choices=["constant", "lv08"], default="constant", help="the network of those nodes")
    arguments = parser.parse_args()
    print(ROW.format("benchmark", "smpi s", "SimGrid s", "faster", "smpi MiB", "SimGrid MiB", "smaller"))
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        cases = [chord(folder, arguments.model, arguments.nodes, 100)] if arguments.nodes else [
            chord(folder, "constant", 10_000, 100), chord(folder, "lv08", 1000, 1000), volunteers(folder),
            matmul(folder)]
        for case in cases:
            compare(case, arguments.smpi.resolve(), folder, arguments.runs, with_peer=not arguments.nodes)


if __name__ == "__main__":
    main()
