"""What the benchmarks share: running a command under GNU time."""

import re
import resource
import shutil
import statistics
import subprocess
import sys
import time
from dataclasses import dataclass
from pathlib import Path

HERE = Path(__file__).resolve().parent
DEFAULT_PREFIX = HERE.parent / "build/stage"


@dataclass(frozen=True)
class Cost:
    cpu_seconds: float
    wall_seconds: float
    mebibytes: float
    output: str
    errors: str

    def prediction(self) -> float:
        """What a workload that checks itself has printed."""
        verdict = re.fullmatch(r"ok time=(\S+)\n", self.output)
        if not verdict:
            sys.exit(f"a workload did not check out:\n{self.output}")
        return float(verdict[1])


def complete(words: list[str], folder: Path) -> "subprocess.CompletedProcess[str]":
    done = subprocess.run(words, cwd=folder, capture_output=True, text=True, check=False)
    if done.returncode != 0:
        sys.exit(f"{' '.join(words)} failed with status {done.returncode}:\n{done.stdout}{done.stderr}")
    return done


def run(words: list[str], folder: Path) -> str:
    return complete(words, folder).stdout


def children_cpu_seconds() -> float:
    """GNU time gives only hundredths."""
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def measure_once(command: list[str], folder: Path) -> Cost:
    if not shutil.which("time"):
        sys.exit("GNU time is missing; install the package time")
    start, cpu_start = time.perf_counter(), children_cpu_seconds()
    done = complete(["time", "--format=%M", "--output=cost", *command], folder)
    return Cost(children_cpu_seconds() - cpu_start, time.perf_counter() - start,
                float((folder / "cost").read_text()) / 1024, done.stdout, done.stderr)


def median_of(costs: list[Cost]) -> Cost:
    return Cost(statistics.median(cost.cpu_seconds for cost in costs),
                statistics.median(cost.wall_seconds for cost in costs),
                statistics.median(cost.mebibytes for cost in costs), costs[0].output, costs[0].errors)


def measure(command: list[str], folder: Path, runs: int) -> Cost:
    return median_of([measure_once(command, folder) for _ in range(runs)])
