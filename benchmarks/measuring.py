"""What the benchmarks share: running a command under GNU time."""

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


def run(words: list[str], folder: Path) -> str:
    done = subprocess.run(words, cwd=folder, capture_output=True, text=True, check=False)
    if done.returncode != 0:
        sys.exit(f"{' '.join(words)} failed with status {done.returncode}:\n{done.stdout}{done.stderr}")
    return done.stdout


def measure_once(command: list[str], folder: Path) -> Cost:
    if not shutil.which("time"):
        sys.exit("GNU time is missing; install the package time")
    start = time.perf_counter()
    output = run(["time", "--format=%U %S %M", "--output=cost", *command], folder)
    wall_seconds = time.perf_counter() - start
    user, system, kibibytes = (float(word) for word in (folder / "cost").read_text().split())
    return Cost(user + system, wall_seconds, kibibytes / 1024, output)


def median_of(costs: list[Cost]) -> Cost:
    return Cost(statistics.median(cost.cpu_seconds for cost in costs),
                statistics.median(cost.wall_seconds for cost in costs),
                statistics.median(cost.mebibytes for cost in costs), costs[0].output)


def measure(command: list[str], folder: Path, runs: int) -> Cost:
    return median_of([measure_once(command, folder) for _ in range(runs)])
