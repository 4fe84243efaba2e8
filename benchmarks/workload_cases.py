"""The MPI workloads: their table, and how one is built and run."""

import csv
from dataclasses import dataclass
from pathlib import Path

from measuring import HERE, run

WORKLOADS = HERE / "workloads"
UNTIMED = "--cfg=smpi/simulate-computation:no"


@dataclass(frozen=True)
class Workload:
    name: str
    program: str
    arguments: list[str]
    ranks: int
    platform: Path
    own_mebibytes: float = 0  # of the arrays that the program writes

    def words(self) -> list[str]:
        """What follows smpirun and its flags."""
        return ["-np", str(self.ranks), "-platform", str(self.platform), UNTIMED, f"./{self.program}", *self.arguments]


def read_workloads() -> dict[str, Workload]:
    with open(WORKLOADS / "cases.tsv", encoding="utf-8", newline="") as table:
        return {row["name"]: Workload(row["name"], row["name"].split("-")[0], row["arguments"].split(),
                                      int(row["ranks"]), WORKLOADS / row["platform"], float(row["own_mebibytes"]))
                for row in csv.DictReader(table, delimiter="\t")}


def build_workload(program: str, prefix: Path, folder: Path) -> str:
    run([str(prefix / "bin/smpicc"), "-O2", str(WORKLOADS / f"{program}.c"), "-o", program], folder)
    return f"./{program}"
