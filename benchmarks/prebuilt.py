#!/usr/bin/env python3
"""Builds two real hosts on this machine, calibrates them with smpi-probe, times Debian's LAMMPS and hpcc there under
Open MPI, and predicts the same binaries. It needs what accuracy.py does, and the packages lammps, lammps-examples and
hpcc.

A time runs from the start of the program to its end, less that of a program that only starts and ends MPI, since a
launcher's work is not simulated."""

import argparse
import re
import shutil
import statistics
import sys
import tempfile
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from accuracy import Experiment, nominal_platform
from measuring import DEFAULT_PREFIX, complete, run

TARGET = 0.1
MELT = Path("/usr/share/lammps/examples/melt/in.melt")
HPCC_INPUT = Path("/usr/share/doc/hpcc/examples/_hpccinf.txt")
EMPTY_PROGRAM = "#include <mpi.h>\nint main(void) { MPI_Init(0, 0); return MPI_Finalize(); }\n"


@dataclass(frozen=True)
class Case:
    command: list[str]
    report: str  # the file that it writes
    verdict: str  # what a right one holds


CASES = {"LAMMPS": Case(["lmp", "-in", "in.melt", "-log", "log.lammps"], "log.lammps", "-2.2812174"),
         "hpcc": Case(["hpcc"], "hpccoutf.txt", "Success=1")}


def write_inputs(folder: Path, order: int) -> None:
    text = re.sub(r"(?m)^\d+(?= +Ns$)", str(order), HPCC_INPUT.read_text())
    (folder / "hpccinf.txt").write_text(re.sub(r"(?m)^\d+(?= +Ps$)", "1", text))
    # More steps, so that the noise of a launch does not count.
    (folder / "in.melt").write_text(MELT.read_text() + "run 1000\n")
    (folder / "empty.c").write_text(EMPTY_PROGRAM)
    run(["mpicc.openmpi", "empty.c", "-o", "empty"], folder)


def real_seconds(experiment: Experiment, command: list[str]) -> float:
    start = time.perf_counter()
    experiment.launch(*command)
    return time.perf_counter() - start


def predicted_seconds(experiment: Experiment, command: list[str]) -> float:
    """The hosts are this machine's cores, so a burst takes there what it takes here, whatever the probe's loop saw."""
    done = complete([str(experiment.prefix / "bin/smpirun"), "-np", str(experiment.ranks), "-platform", "fitted.xml",
                     "--cfg=smpi/host-speed:auto", *command], experiment.folder)
    return float(re.findall(r"predicted time (\S+) s", done.stderr)[0])


def median_seconds(experiment: Experiment, case: Case, timer: Callable[[Experiment, list[str]], float],
                   repeats: int) -> float:
    report = experiment.folder / case.report
    times = []
    for _ in range(repeats):
        report.unlink(missing_ok=True)
        times.append(timer(experiment, case.command))
        if case.verdict not in report.read_text():
            sys.exit(f"{case.command[0]} did not write {case.verdict}")
        report.rename(f"{report}.{timer.__name__}")
    return statistics.median(times)


def compare(experiment: Experiment, mbit: int, repeats: int) -> None:
    with experiment.cluster([str(mbit)]):
        probe = experiment.probe()
        launch = statistics.median(real_seconds(experiment, ["./empty"]) for _ in range(3))
        real = {name: median_seconds(experiment, case, real_seconds, repeats) - launch for name, case in CASES.items()}
    experiment.calibrate(probe, nominal_platform(experiment, mbit))
    print(f"{'':<10}{'real':>10}{'predicted':>12}{'error':>10}")
    for name, case in CASES.items():
        predicted = median_seconds(experiment, case, predicted_seconds, repeats)
        error = predicted / real[name] - 1
        remark = "" if abs(error) <= TARGET else f"  beyond {TARGET:.0%}"
        print(f"{name:<10}{real[name]:>8.2f} s{predicted:>10.2f} s{error:>+10.1%}{remark}", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--smpi", type=Path, default=DEFAULT_PREFIX, help="smpi's prefix")
    parser.add_argument("--mbit", type=int, default=200)
    parser.add_argument("--order", type=int, default=1000, help="of hpcc's matrix")
    parser.add_argument("--repeats", type=int, default=1, help="runs of each program, of which the median counts")
    parser.add_argument("--keep", type=Path, help="a folder in which to leave the measurements and the reports")
    arguments = parser.parse_args()
    if not (shutil.which("lmp") and MELT.exists() and HPCC_INPUT.exists()):
        sys.exit("install the packages lammps, lammps-examples and hpcc")
    with tempfile.TemporaryDirectory() as name:
        folder = (arguments.keep or Path(name)).resolve()
        folder.mkdir(parents=True, exist_ok=True)
        write_inputs(folder, arguments.order)
        compare(Experiment(arguments.smpi.resolve(), folder, 2, []), arguments.mbit, arguments.repeats)


if __name__ == "__main__":
    main()
