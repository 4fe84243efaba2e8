#!/usr/bin/env python3
"""Usage: make-volunteers.py DIRECTORY HOSTS [EVENTS]

Writes platform.xml, one speed trace of EVENTS events per host (default 1000; 0 for no traces),
and `expected`: the tasks and flops that volunteers.c must complete, by direct integration."""
import random
import sys
from collections.abc import Iterator
from pathlib import Path

WEEK = 7 * 86400
MAX_FLOPS = 8 * 10**12
MASK = 2**64 - 1
Trace = list[tuple[float, float]]


def task_sizes(state: int) -> Iterator[int]:
    """The same SplitMix64 stream as in volunteers.c."""
    while True:
        z = state = (state + 0x9E3779B97F4A7C15) & MASK
        z = (z ^ z >> 30) * 0xBF58476D1CE4E5B9 & MASK
        z = (z ^ z >> 27) * 0x94D049BB133111EB & MASK
        yield 1 + (z ^ z >> 31) % MAX_FLOPS


def make_trace(rng: random.Random, events: int) -> Trace:
    """Dates (whole milliseconds, the first 0) and the share of the speed available from each."""
    dates = [0] + sorted({1 + int(rng.random() * (WEEK * 1000 - 1)) for _ in range(events - 1)})
    return [(date / 1000, (5 + int(rng.random() * 96)) / 100) for date in dates]


def completed(host: int, speed: int, trace: Trace) -> Iterator[int]:
    """The sizes of the tasks that this host finishes within the week."""
    ends = [date for date, _ in trace[1:]] + [WEEK]
    budget = speed * sum((end - date) * share for (date, share), end in zip(trace, ends))
    for size in task_sizes(host):
        budget -= size
        if budget < 0:
            return
        yield size


def main(directory: Path, hosts: int, events: int) -> None:
    directory.mkdir(parents=True, exist_ok=True)
    lines = ['<?xml version="1.0"?>',
             '<!DOCTYPE platform SYSTEM "https://simgrid.org/simgrid.dtd">',
             '<platform version="4.1">',
             '  <zone id="world" routing="None">']
    sizes: list[int] = []
    for host in range(hosts):
        rng = random.Random(host)
        speed = 50_000_000 + int(rng.random() * 150_000_000)
        trace: Trace = [(0, 1)]
        attribute = ""
        if events:
            trace, attribute = make_trace(rng, events), f' speed_file="node-{host}.txt"'
            text = "".join(f"{date} {share}\n" for date, share in trace)
            text += f"LOOPAFTER {WEEK - trace[-1][0]:.3f}\n"  # repeats weekly
            (directory / f"node-{host}.txt").write_text(text)
        lines.append(f'    <host id="node-{host}" speed="{speed}f"{attribute}/>')
        sizes += completed(host, speed, trace)
    lines += ['  </zone>', '</platform>', '']
    (directory / "platform.xml").write_text("\n".join(lines))
    (directory / "expected").write_text(f"{len(sizes)} {sum(sizes)}\n")


if __name__ == "__main__":
    if len(sys.argv) not in (3, 4):
        sys.exit(__doc__)
    main(Path(sys.argv[1]), int(sys.argv[2]), int(sys.argv[3]) if len(sys.argv) == 4 else 1000)
