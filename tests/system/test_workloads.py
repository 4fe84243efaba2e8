"""The benchmarks' workloads at full size: their data arrives, and their times are those that SimGrid predicts."""

import csv
import re

import pytest

from conftest import ROOT, UNTIMED, smpirun

WORKLOADS = ROOT / "benchmarks" / "workloads"
CASES = list(csv.DictReader((WORKLOADS / "cases.tsv").read_text().splitlines(), delimiter="\t"))


def simulate(build, case, *flags):
    return smpirun("-np", case["ranks"], "-platform", WORKLOADS / case["platform"], *flags,
                   build(f"benchmarks/workloads/{case['name'].split('-')[0]}.c"), *case["arguments"].split())


@pytest.mark.parametrize("case", CASES, ids=[case["name"] for case in CASES])
def test_predicts_what_simgrid_does(build, case):
    verdict = re.fullmatch(r"ok time=(\S+)\n", simulate(build, case, "-compat", "simgrid", UNTIMED).stdout)
    assert float(verdict[1]) == pytest.approx(float(case["simgrid_prediction"]), rel=1e-5)


def test_many_ranks_start_with_default_settings(build):
    case = {"name": "startup", "arguments": "", "ranks": 16384, "platform": "crossbar-16k.xml"}
    assert simulate(build, case).stdout.startswith("ok ")


def test_ranks_whose_images_share_pages_keep_their_own_globals(build):
    case = {"name": "startup", "arguments": "", "ranks": 65536, "platform": "crossbar-1m.xml"}
    assert simulate(build, case, UNTIMED).stdout.startswith("ok ")


@pytest.mark.parametrize("side", ["receives", "messages"])
@pytest.mark.parametrize("wildcards", ["exact", "source", "tag", "both"])
def test_a_long_backlog_is_matched_in_order(build, side, wildcards):
    case = {"name": "backlog", "arguments": f"{side} {wildcards} 100000 1", "ranks": 2, "platform": "crossbar.xml"}
    assert simulate(build, case).stdout.startswith("ok ")


def test_untimed_runs_are_identical(build):
    case = {"name": "irregular", "arguments": "100000 3", "ranks": 100, "platform": "fattree.xml"}
    runs = [simulate(build, case, UNTIMED) for _ in range(3)]
    assert runs[0].stdout.startswith("ok ")
    assert len({(done.stdout, done.stderr) for done in runs}) == 1
