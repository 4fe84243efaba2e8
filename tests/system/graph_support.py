"""Seeded random task graphs, and a platform on which their dates are easy to work out."""

import itertools

from conftest import write_platform

# With these, a transfer takes the latency plus bytes / bandwidth.
PLAIN_NETWORK = ["--cfg=network/model:CM02", "--cfg=network/crosstraffic:no"]
LATENCY, BANDWIDTH = 0.5, 100


def write_plain_platform(folder, hosts, sharing="FATPIPE"):
    """`hosts` gives (flop/s, cores) by name. One link, "net", joins them all; as a fat pipe, it is never shared."""
    body = [f'<host id="{name}" speed="{speed}f" core="{cores}"/>' for name, (speed, cores) in hosts.items()]
    body.append(f'<link id="net" bandwidth="{BANDWIDTH}Bps" latency="{LATENCY}s" sharing_policy="{sharing}"/>')
    body += [f'<route src="{a}" dst="{b}"><link_ctn id="net"/></route>' for a, b in itertools.combinations(hosts, 2)]
    return write_platform(folder, '<zone id="z" routing="Full">' + "\n".join(body) + "</zone>", f"{sharing}.xml")


def transfer_seconds(size, from_host, to_host):
    return LATENCY + size / BANDWIDTH if size and from_host != to_host else 0


def random_graph(rng, count):
    """Returns flops by task, with each task after those that it needs, and bytes by (from, to)."""
    flops = {f"t{number}": rng.uniform(1, 50) for number in rng.sample(range(count), count)}
    edges = {pair: rng.choice([0, rng.uniform(1, 500), rng.uniform(1, 500)])
             for pair in itertools.combinations(flops, 2) if rng.random() < 3 / count}
    return flops, edges


def inputs_date(task, host, edges, hosts, ends):
    """When the inputs of a task would all be on that host, if each left as soon as it was made."""
    return max((ends[a] + transfer_seconds(size, hosts[a], host) for (a, b), size in edges.items() if b == task),
               default=0)
