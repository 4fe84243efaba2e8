#!/usr/bin/env python3
"""Measures what -sample and -fold save, and how far they move the prediction.

Runs with and without the flags alternate, and each figure is a median. Memory is the peak of the proportional set size
plus the page tables, in a run of its own, since reading it slows the process."""

import argparse
import re
import shlex
import statistics
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

from measuring import DEFAULT_PREFIX, HERE, run

UNTIMED = "--cfg=smpi/simulate-computation:no"


@dataclass(frozen=True)
class Outcome:
    wall_seconds: float
    predicted_seconds: float
    samples: int
    mebibytes: float


def mebibytes_of(pid: int) -> float:
    try:
        text = Path(f"/proc/{pid}/smaps_rollup").read_text() + Path(f"/proc/{pid}/status").read_text()
    except OSError:
        return 0
    return sum(int(size) for size in re.findall(r"^(?:Pss|VmPTE):\s+(\d+)", text, re.MULTILINE)) / 1024


def simulate(command: list[str], folder: Path, watches_memory: bool = False) -> Outcome:
    peak = 0.0
    with tempfile.TemporaryFile("w+") as messages:
        start = time.perf_counter()
        process = subprocess.Popen(command, cwd=folder, stdout=subprocess.DEVNULL, stderr=messages)
        while watches_memory and process.poll() is None:
            peak = max(peak, mebibytes_of(process.pid))
            time.sleep(0.002)
        process.wait()
        wall_seconds = time.perf_counter() - start
        messages.seek(0)
        text = messages.read()
    prediction = re.search(r"predicted time (\S+)", text)
    samples = re.search(r"sampling ran (\d+)", text)
    if not prediction:
        sys.exit(f"{' '.join(command)} failed:\n{text}")
    return Outcome(wall_seconds, float(prediction[1]), int(samples[1]) if samples else 0, peak)


@dataclass(frozen=True)
class Bench:
    smpirun: str
    folder: Path
    runs: int

    def outcome(self, words: str, watches_memory: bool = False) -> Outcome:
        return simulate([self.smpirun, *shlex.split(words)], self.folder, watches_memory)

    def compare_times(self, flags: str, job: str) -> None:
        pairs = [(self.outcome(job), self.outcome(f"{flags} {job}")) for _ in range(self.runs)]
        gain = statistics.median(full.wall_seconds / flagged.wall_seconds for full, flagged in pairs)
        errors = [flagged.predicted_seconds / full.predicted_seconds - 1 for full, flagged in pairs]
        own = [full.predicted_seconds for full, _ in pairs]
        print(f"{flags} {job}\n    {gain:.1f} times as fast, with {pairs[0][1].samples} samples; the prediction moves "
              f"by {statistics.median(errors):+.1%} ({min(errors):+.1%} to {max(errors):+.1%}); full runs differ by "
              f"{max(own) / min(own) - 1:.1%}", flush=True)

    def compare_memory(self, flags: str, job: str) -> None:
        full, folded = (self.outcome(f"{each} {UNTIMED} {job}", True) for each in ("", flags))
        print(f"{flags} {job}\n    {folded.mebibytes:.0f} MiB against {full.mebibytes:.0f}, "
              f"{full.mebibytes / folded.mebibytes:.1f} times less; untimed, it predicts "
              f"{folded.predicted_seconds:.9f} s against {full.predicted_seconds:.9f}", flush=True)

    def show(self, job: str) -> None:
        outcome = self.outcome(job)
        print(f"{job}\n    {outcome.wall_seconds:.1f} s and {self.outcome(job, True).mebibytes:.0f} MiB, with "
              f"{outcome.samples} samples", flush=True)


def run_own_programs(bench: Bench, tools: Path) -> None:
    for source in [HERE / "workloads/bodies.c", HERE.parent / "docs/examples/diffusion.c"]:
        run([str(tools / "smpicc"), "-O2", str(source), "-o", source.stem], bench.folder)
    for side in [1024, 4096]:
        run([str(tools / "smpif90"), "-O2", f"-DSIDE={side}", str(HERE / "workloads/plates.F90"), "-o",
             f"plates{side}"], bench.folder)
    bench.compare_times("-sample attract", "-np 32 ./bodies 1500 30")
    bench.show("-sample attract -np 320 ./bodies 1500 30")
    bench.compare_times("-sample relax,fill", "-np 32 ./diffusion 32 50")
    bench.compare_times("-fold 8MiB", "-np 32 ./diffusion 32 50")
    bench.compare_memory("-fold 1MiB", "-np 64 ./plates1024")
    bench.show("-sample relax,fill -fold 16MiB -np 4096 ./diffusion 1024 20")
    bench.show("-sample conduct,warm -fold 16MiB -np 256 ./plates4096")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--smpi", type=Path, default=DEFAULT_PREFIX, help="smpi's prefix")
    parser.add_argument("--runs", type=int, default=15)
    parser.add_argument("--mpi", metavar="WORDS", help="run only this, given as to smpirun: '-np 16 /path/to/ep.A.x'")
    parser.add_argument("--flags", default="", help="with --mpi, the flags to try: --flags='-sample vranlc'")
    arguments = parser.parse_args()
    tools = arguments.smpi.resolve() / "bin"
    if arguments.mpi:
        bench = Bench(str(tools / "smpirun"), Path(), arguments.runs)
        (bench.compare_times if "-sample" in arguments.flags else bench.compare_memory)(arguments.flags, arguments.mpi)
        return
    with tempfile.TemporaryDirectory() as name:
        run_own_programs(Bench(str(tools / "smpirun"), Path(name), arguments.runs), tools)


if __name__ == "__main__":
    main()
