#!/usr/bin/env python3
"""Shows what a message costs smpi: as the ranks grow, under other options, and among many that are pending.

It needs the package time, 8 GiB of memory, and a quiet machine."""

import argparse
import re
import tempfile
from dataclasses import dataclass, replace
from pathlib import Path

from line_plot import draw
from measuring import DEFAULT_PREFIX, HERE, Cost, measure, run
from workload_cases import WORKLOADS, Workload, build_workload, read_workloads

COMPAT = ["-compat", "simgrid"]
RANKS = [1024, 4096, 16384, 65536, 262144]
# The steps of a longer run add up to about this many ranks' worth.
RANK_STEPS = 1 << 19
RANKS_ROW = "{:>8} | {:>11} {:>12} {:>10} | {:>25}"
WINDOWS = ["1e-8", "1e-7", "1e-6", "1e-5"]


@dataclass(frozen=True)
class Bench:
    prefix: Path
    folder: Path
    runs: int

    def measure(self, workload: Workload, flags: list[str]) -> Cost:
        build_workload(workload.program, self.prefix, self.folder)
        return measure([str(self.prefix / "bin/smpirun"), *flags, *workload.words()], self.folder, self.runs)

    def count_messages(self, workload: Workload, flags: list[str]) -> int:
        """In a run of its own, since -stats takes time."""
        cost = replace(self, runs=1).measure(workload, [*flags, "-stats"])
        return int(re.findall(r"(\d+) messages were delivered", cost.errors)[0])


def show_ranks(bench: Bench, plot: Path) -> None:
    print(RANKS_ROW.format("ranks", "one step: s", "ns a message", "KiB a rank", "later steps: ns a message"))
    whole, later, memory = {}, {}, {}
    for ranks in RANKS:
        short = Workload("stencil", "stencil", ["4", "1"], ranks, WORKLOADS / "crossbar-1m.xml")
        more = RANK_STEPS // ranks
        flags = [*COMPAT, "--cfg=smpi/placement:fill-cores"]
        first = bench.measure(short, flags)
        messages = bench.count_messages(short, flags)
        longer = bench.measure(replace(short, arguments=["4", str(1 + more)]), flags)
        whole[ranks] = 1e9 * first.cpu_seconds / messages
        later[ranks] = 1e9 * (longer.cpu_seconds - first.cpu_seconds) / (more * messages)
        memory[ranks] = 1024 * first.mebibytes / ranks
        print(RANKS_ROW.format(ranks, f"{first.cpu_seconds:.3f}", f"{whole[ranks]:.0f}", f"{memory[ranks]:.1f}",
                               f"{later[ranks]:.0f}"), flush=True)
    panels = {"CPU time of a message, ns": {"one step, with start-up": whole, "later steps": later},
              "Memory of a rank, KiB": {"peak": memory}}
    plot.write_text(draw("ranks", panels), encoding="utf-8")
    print(f"wrote {plot}")


def show_options(bench: Bench) -> None:
    print(f"{'ns a message':<20} {'-compat':>8} {'default':>16} {'calibrated':>16}")
    for workload in read_workloads().values():
        fitted = bench.folder / "fitted.xml"
        run([str(bench.prefix / "bin/smpi-calibrate"), str(HERE / "testbed/pingpong.csv"), "-platform",
             str(workload.platform), "-mpi", "openmpi", "-o", str(fitted)], bench.folder)
        ways: list[tuple[Workload, list[str]]] = [(workload, COMPAT), (workload, []),
                                                  (replace(workload, platform=fitted), [])]
        base, *others = (1e9 * bench.measure(*way).cpu_seconds / bench.count_messages(*way) for way in ways)
        print(f"{workload.name:<20} {base:8.0f}", *(f"{cost:8.0f} ({cost / base:4.2f}x)" for cost in others),
              flush=True)


def show_windows(bench: Bench) -> None:
    print(f"{'precision/timing':<20}", *(f"{window:>18}" for window in WINDOWS))
    for workload in read_workloads().values():
        if workload.program not in ("stencil", "irregular"):
            continue
        exact = bench.measure(workload, COMPAT)
        costs = [bench.measure(workload, [*COMPAT, f"--cfg=precision/timing:{window}"]) for window in WINDOWS]
        print(f"{workload.name:<20}", *(f"{exact.cpu_seconds / cost.cpu_seconds:8.2f}x "
                                        f"{cost.prediction() / exact.prediction() - 1:+8.2%}" for cost in costs),
              flush=True)


def show_matching(bench: Bench) -> None:
    counts = [100, 100_000]
    print(f"{'ns a message':<20}", *(f"{count:>10}" for count in counts), "pending")
    for side in ("receives", "messages"):
        for wildcard in ("exact", "source", "tag", "both"):
            cases = (Workload("backlog", "backlog", [side, wildcard, str(count), str(10**6 // count)], 2,
                              WORKLOADS / "crossbar.xml") for count in counts)
            print(f"{side + ', ' + wildcard:<20}",
                  *(f"{1e3 * bench.measure(case, []).cpu_seconds:10.0f}" for case in cases), flush=True)


def main() -> None:
    parts = ("ranks", "options", "windows", "matching")
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"of {', '.join(parts)}; all by default")
    parser.add_argument("--smpi", type=Path, default=DEFAULT_PREFIX, help="smpi's prefix")
    parser.add_argument("--runs", type=int, default=3, help="take the median of this many runs")
    parser.add_argument("--plot", type=Path, default=Path("scaling.svg"), help="where the plot by ranks goes")
    arguments = parser.parse_args()
    if arguments.runs < 1 or not set(arguments.parts) <= set(parts):
        parser.error(f"--runs is at least 1, and the parts are {', '.join(parts)}")
    with tempfile.TemporaryDirectory() as name:
        bench = Bench(arguments.smpi.resolve(), Path(name), arguments.runs)
        for part, show in zip(parts, [lambda bench: show_ranks(bench, arguments.plot), show_options, show_windows,
                                      show_matching]):
            if part in (arguments.parts or parts):
                show(bench)


if __name__ == "__main__":
    main()
