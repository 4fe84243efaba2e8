#!/usr/bin/env python3
"""Builds a real cluster on this machine, calibrates it with smpi-probe, and predicts three programs on it, beside
SimGrid. It needs root, iproute2, ethtool, Open MPI and an idle machine. With --recorded it needs none of those, and
predicts the times kept in testbed/ from a ping-pong alone.

The error of a case is |ln(predicted / measured)|; the mean and the worst are turned back into percentages."""

import argparse
import math
import re
import statistics
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from measuring import DEFAULT_PREFIX, HERE, run
from scatter_plot import Times, draw

TESTBED = HERE / "testbed"
CLUSTER = str(TESTBED / "cluster")
SIMGRID = Path("/usr")
PROGRAMS = ["patterns", "stencils", "applications"]
RECORDED_SIZES = ["16000", "48000", "160000"]
ABLATIONS = ["smpi/handshake:no,smpi/progress:background,smpi/skew:0", "smpi/progress:background", "smpi/ordered:no",
             "smpi/interface-queue:0", "smpi/send-buffer:0", "smpi/skew:0", "smpi/limit-bursts:no",
             "network/crosstraffic:no", "smpi/coll-selector:mpich"]


def read_times(text: str) -> Times:
    return {f"{name}/{size}": float(time) for name, size, time in re.findall(r"^(\w+) (\d+) ([\d.]+)$", text, re.M)}


def errors(measured: Times, predicted: Times) -> tuple[float, float]:
    each = [abs(math.log(predicted[case] / seconds)) for case, seconds in measured.items() if case in predicted]
    return math.expm1(statistics.mean(each)), math.expm1(max(each))


@dataclass(frozen=True)
class Experiment:
    prefix: Path
    folder: Path
    ranks: int
    sizes: list[str]

    @contextmanager
    def cluster(self, rates: list[str]) -> Iterator[None]:
        try:
            run([CLUSTER, "up", str(self.ranks), *rates], self.folder)
            yield
        finally:
            run([CLUSTER, "down"], self.folder)

    def launch(self, *command: str) -> str:
        return run([CLUSTER, "run", str(self.ranks), *command], self.folder)

    def probe(self) -> Path:
        run([str(self.prefix / "bin/smpi-calibrate"), "-probe", "-o", "probe.c"], self.folder)
        run(["mpicc.openmpi", "-O2", "probe.c", "-o", "probe"], self.folder)
        (self.folder / "probe.txt").write_text(self.launch(str(self.folder / "probe")))
        return self.folder / "probe.txt"

    def simulate(self, prefix: Path, program: str, platform: Path, *flags: str) -> Times:
        binary = f"./{program}-{'simgrid' if prefix == SIMGRID else 'smpi'}"
        if not (self.folder / binary).exists():
            run([str(prefix / "bin/smpicc"), "-O2", str(TESTBED / f"{program}.c"), "-o", binary], self.folder)
        return read_times(run([str(prefix / "bin/smpirun"), "-np", str(self.ranks), "-platform", str(platform),
                               "--cfg=smpi/simulate-computation:no", *flags, binary, "3", *self.sizes], self.folder))

    def calibrate(self, results: Path, platform: Path, *flags: str) -> Path:
        run([str(self.prefix / "bin/smpi-calibrate"), str(results), "-platform", str(platform), *flags, "-o",
             "fitted.xml"], self.folder)
        return self.folder / "fitted.xml"

    def tuning_for_simgrid(self, results: Path, platform: Path) -> list[str]:
        """The same fit of the ping-pong, with Open MPI's collectives and its eager limit."""
        pingpong = self.folder / "pingpong.csv"
        rows = re.findall(r"^pingpong (\d+) (\d+)$", results.read_text(), re.M)
        pingpong.write_text("".join(f"{size},{time}e-9\n" for size, time in rows) or results.read_text())
        text = self.calibrate(pingpong, platform).read_text()
        factors, added, bandwidths = (
            {int(size): float(value) for size, value in re.findall(r"(\d+):([^;]+)", table)}
            for key in ("smpi/lat-factor", "network/message-latency", "smpi/bw-factor")
            for table in re.findall(f'"{key}" value="(.*?)"', text))

        def at(table: dict[int, float], size: int) -> float:
            return table[max(start for start in table if start <= size)]

        route_latency = 10e-6
        latencies = {size: at(factors, size) + at(added, size) / route_latency for size in sorted({*factors, *added})}
        return [f"--cfg=smpi/{key}:" + ";".join(f"{size}:{value}" for size, value in table.items())
                for key, table in [("lat-factor", latencies), ("bw-factor", bandwidths)]] + [
            "--cfg=smpi/coll-selector:ompi", "--cfg=smpi/async-small-thresh:65536",
            "--cfg=smpi/send-is-detached-thresh:65536"]

    def predict(self, measured: dict[str, Times], results: Path, platform: Path, ablate: bool) -> dict[str, Times]:
        """Prints a table of errors, and returns the predictions of each simulator."""
        ways: dict[str, tuple[Path, Path, list[str]]] = {}
        if (SIMGRID / "include/simgrid").exists():
            ways["SimGrid"] = (SIMGRID, platform, [])
            ways["SimGrid, tuned"] = (SIMGRID, platform, self.tuning_for_simgrid(results, platform))
        fitted = self.calibrate(results, platform, "-mpi", "openmpi")
        ways["smpi"] = (self.prefix, fitted, [])
        for setting in ABLATIONS if ablate else []:
            ways["  " + setting.split(",")[0]] = (self.prefix, fitted, [f"--cfg={setting}"])
        print(f"{'mean error (worst)':<30}" + "".join(f"{program:>18}" for program in measured))
        predictions: dict[str, Times] = {}
        for name, (prefix, file, flags) in ways.items():
            each = [self.simulate(prefix, program, file, *flags) for program in measured]
            predictions[name] = {case: seconds for times in each for case, seconds in times.items()}
            cells = ["{:.1%} ({:.0%})".format(*errors(times, predictions[name])) for times in measured.values()]
            print(f"{name:<30}" + "".join(f"{cell:>18}" for cell in cells), flush=True)
            for case in [case for times in measured.values() for case in times if case not in predictions[name]]:
                print(f"    it did not finish {case}, which is left out")
        return predictions


def measure(experiment: Experiment, rates: list[str], repeats: int) -> dict[str, Times]:
    """Leaves the probe's output in probe.txt, and each program's times in a .measured file."""
    folder = experiment.folder
    for program in PROGRAMS:
        run(["mpicc.openmpi", "-O2", str(TESTBED / f"{program}.c"), "-o", program], folder)
    measured = {}
    with experiment.cluster(rates):
        experiment.probe()
        for program in PROGRAMS:
            runs = [read_times(experiment.launch(str(folder / program), "3", *experiment.sizes))
                    for _ in range(repeats)]
            measured[program] = {case: statistics.median(times[case] for times in runs) for case in runs[0]}
            (folder / f"{program}.measured").write_text(
                "".join(f"{case.replace('/', ' ')} {seconds:.6f}\n" for case, seconds in measured[program].items()))
    return measured


def nominal_platform(experiment: Experiment, mbit: int) -> Path:
    platform = experiment.folder / "nominal.xml"
    platform.write_text((TESTBED / "star.xml").read_text().replace("0-7", f"0-{experiment.ranks - 1}")
                        .replace("20Mbps", f"{mbit}Mbps"))
    return platform


def run_live(arguments: argparse.Namespace, folder: Path) -> None:
    experiment = Experiment(arguments.smpi.resolve(), folder, arguments.hosts, arguments.sizes)
    measured = measure(experiment, [str(arguments.mbit)], arguments.repeats)
    platform = nominal_platform(experiment, arguments.mbit)
    predictions = experiment.predict(measured, folder / "probe.txt", platform, arguments.ablate)
    if arguments.plot:
        cases = {case: seconds for times in measured.values() for case, seconds in times.items()}
        arguments.plot.write_text(draw(cases, {f"{name}: {errors(cases, times)[0]:.0%} off": times
                                               for name, times in predictions.items() if not name.startswith(" ")}))


def run_recorded(arguments: argparse.Namespace, folder: Path) -> None:
    experiment = Experiment(arguments.smpi.resolve(), folder, 8, RECORDED_SIZES)
    for cluster in ["star", "trunk"]:
        print(f"{cluster}:")
        measured = {program: read_times((TESTBED / f"{cluster}-{program}.measured").read_text())
                    for program in PROGRAMS[:2]}
        experiment.predict(measured, TESTBED / "pingpong.csv", TESTBED / f"{cluster}.xml", arguments.ablate)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--smpi", type=Path, default=DEFAULT_PREFIX, help="smpi's prefix")
    parser.add_argument("--recorded", action="store_true")
    parser.add_argument("--ablate", action="store_true", help="also predict with each mechanism turned off")
    parser.add_argument("--hosts", type=int, default=6, help="an even number")
    parser.add_argument("--mbit", type=int, default=50)
    parser.add_argument("--sizes", nargs="+", default=["10000", "40000", "100000", "300000"])
    parser.add_argument("--repeats", type=int, default=3, help="real runs of each program, of which the median counts")
    parser.add_argument("--plot", type=Path, help="an SVG file to draw")
    parser.add_argument("--keep", type=Path, help="a folder in which to leave the measurements")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as name:
        folder = (arguments.keep or Path(name)).resolve()
        folder.mkdir(parents=True, exist_ok=True)
        (run_recorded if arguments.recorded else run_live)(arguments, folder)


if __name__ == "__main__":
    main()
