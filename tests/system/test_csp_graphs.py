"""Task graphs: how they run, how they fail, and how they are read. tests/csp/graphs.c explains the scripts."""

import random
import re

import pytest

from conftest import ROOT, cpu_seconds_of_children, run
from csp_support import build_csp
from graph_support import PLAIN_NETWORK, inputs_date, random_graph, transfer_seconds, write_plain_platform
from random_dot import RandomDot

HOSTS = {"h1": (1, 1), "h2": (2, 1), "dual": (1, 2), "quad": (5, 4)}
# a takes 4 s on h1 and 2 s on h2, and so does b. Its input takes 0.5 + 150 / 100 = 2 s from another host.
PAIR = "create; task a 4; task b 4; edge a b 150; "


@pytest.fixture(scope="module")
def drive(tmp_path_factory):
    folder = tmp_path_factory.mktemp("graphs")
    program = build_csp("tests/csp/graphs.c", folder)
    platforms = {sharing: write_plain_platform(folder, HOSTS, sharing) for sharing in ("FATPIPE", "SHARED")}

    def run_script(script, sharing="FATPIPE", **arguments):
        return run(program, platforms[sharing], *PLAIN_NETWORK, input=script.replace("; ", "\n"), **arguments)

    return run_script


@pytest.fixture
def load(drive, tmp_path):
    def load_text(text, script="shape alpha"):
        (tmp_path / "g.dot").write_bytes(text if isinstance(text, bytes) else text.encode())
        return drive(f"load g.dot; {script}", cwd=tmp_path)

    return load_text


def shape_of(output):
    rows = [line.split("\t") for line in output.splitlines()]
    edges = {(a, b): float(size) for kind, a, b, size in rows if kind == "edge"}
    tasks = [(name, [float(flops), alpha]) for kind, name, flops, alpha in rows if kind == "task"]
    assert len(edges) + len(tasks) == len(rows)
    return tasks, edges


# Running

STORIES = {
    "a transfer": (PAIR + "place a h1; place b h2; start; wait", "4 a done; 8 b done"),
    "no transfer on one host": (PAIR + "place a h1; place b h1; start; wait", "4 a done; 8 b done"),
    "no latency without bytes": ("create; task a 4; task b 4; edge a b 0; place a h1; place b h2; start; wait",
                                 "4 a done; 6 b done"),
    "a ready task waits its turn": (PAIR + "task c 2; place a h1; place b h2; place c h2; start; wait",
                                    "4 a done; 8 b done; 9 c done"),
    "one task on each core": ("create; task a 1; task b 3; task c 1; place-all dual; start; wait",
                              "1 a done; 2 c done; 3 b done"),
    "placing again before the start keeps an order": (
        PAIR + "task c 2; place c h1; place a h1; place b h2; place c h2; start; wait", "4 a done; 8 b done; 9 c done"),
    "news in order": (PAIR + "when a ready place a h1; when b ready place b h2; start; wait",
                      "0 a ready; 4 a done; 4 b ready; 8 b done"),
    "no news of a task that has just been placed": (PAIR + "place a h1; when a done place b h2; start; wait",
                                                    "4 a done; 8 b done"),
    "two edges are one piece of news": (PAIR + "edge a b 350; place a h1; when b ready place b h2; start; wait",
                                        "4 a done; 4 b ready; 10 b done"),
    "inputs leave once the task is placed": (PAIR + "place a h1; at 10 place b h2; start; wait",
                                             "4 a done; 4 b ready; 14 b done"),
    "a timer starts it": (PAIR + "place-all h2; at 5 start; run", "7 a done; 9 b done"),
    "a process shares the core": ("create; task a 4; spawn compute 1; place a h1; start; run", "5 a done"),
    "two graphs share the core": ("create; task a 4; place a h1; start; create; task b 1; place b h1; start; run",
                                  "2 b done; 5 a done"),
    "a timeout leaves it running": (PAIR + "place-all h1; start; wait 5; wait; wait; now",
                                    "4 a done; 5 wait: timed out; 8 b done; 8"),
    "the wait ends with the graph": (PAIR + "place-all h1; at 50 now; start; wait; now", "4 a done; 8 b done; 8"),
    "an empty graph": ("create; start; wait; destroy; run; now", "0"),
    "a host fails": (PAIR + "place a h1; place b h2; at 1 host h1 off; start; wait; dates",
                     "1 a host-failed; 1 wait: a host failed; a h1 0 1 a host failed; b h2 nan nan pending"),
    "a failed task passes one that needs it": (
        PAIR + "place a h1; place b h2; at 1 host h1 off; when a host-failed place a h2; start; wait",
        "1 a host-failed; 3 a done; 5 b done"),
    "the queue of a dead host fails in turn": (
        "create; task a 4; task b 4; place-all h1; at 1 host h1 off; when a host-failed place a h2; "
        "when b host-failed place b h2; start; wait", "1 a host-failed; 1 b host-failed; 3 a done; 5 b done"),
    "a waiting task misses an outage": (
        PAIR + "place a h1; place b h2; at 1 host h2 off; at 2 host h2 on; start; wait", "4 a done; 8 b done"),
    "a link fails, and the input goes again": (
        PAIR + "place a h1; place b h2; at 5 link net off; at 6 link net on; when b link-failed at 2 place b h2; "
        "start; wait", "4 a done; 5 b link-failed; 11 b done"),
    "two inputs fail as one": (
        PAIR + "edge a b 350; place a h1; place b h2; at 5 link net off; start; wait",
        "4 a done; 5 b link-failed; 5 wait: a link failed"),
    "a task may fail before it is ready": (
        PAIR + "task c 9; edge c b 0; place a h1; place c dual; place b h2; at 5 link net off; "
        "when b ready place b h1; start; wait", "4 a done; 5 b link-failed; 9 c done; 9 b ready; 13 b done"),
    "a lost output is made again": (
        PAIR + "place a h1; place b h2; at 5 host h1 off; when b host-failed place a dual; when b ready place b h2; "
        "start; wait", "4 a done; 5 b host-failed; 9 a done; 9 b ready; 13 b done"),
    "a running task moves, and frees its core": (
        "create; task a 4; task b 1; place-all h1; at 1.5 place a h2; start; wait", "2.5 b done; 3.5 a done"),
    "the last task runs again": ("create; task a 4; place a h1; when a done at 0 place a h2; start; wait; now",
                                 "4 a done; 6 a done; 6"),
    "destroying cancels": (PAIR + "place a h1; place b h2; at 5 destroy; start; run; now", "4 a done; 5"),
    "the scheduler destroys it": (PAIR + "place a h1; when a done destroy; start; run; now", "4 a done; 4"),
}


@pytest.mark.parametrize("story", STORIES)
def test_dates_worked_out_by_hand(drive, story):
    script, expected = STORIES[story]
    done = drive(script)
    assert (done.stdout.splitlines(), done.stderr) == (expected.split("; "), "")


def test_transfers_share_a_link(drive):
    # From 4.5 s, each has 50 B/s. b's 150 bytes are there at 7.5 s, and c's last 200 take 2 s more.
    script = PAIR + "task c 1; edge a c 350; place a h1; place b h2; place c dual; start; wait"
    assert drive(script, "SHARED").stdout.splitlines() == ["4 a done", "9.5 b done", "10.5 c done"]


def check_dates(drive, rng, flops, edges, placing, starts, ends):
    script = ["create", "quiet", *(f"task {name} {flops[name]}" for name in rng.sample(list(flops), len(flops))),
              *(f"edge {a} {b} {size}" for (a, b), size in edges.items()), *placing, "start", "wait", "dates"]
    rows = [line.split() for line in drive("; ".join(script)).stdout.splitlines()]
    assert {row[0]: float(row[2]) for row in rows} == pytest.approx(starts, abs=1e-6)
    assert {row[0]: float(row[3]) for row in rows} == pytest.approx(ends, abs=1e-6)


@pytest.mark.parametrize("seed", range(20))
def test_a_random_static_schedule(drive, seed):
    rng = random.Random(seed)
    flops, edges = random_graph(rng, 60)
    hosts = {task: rng.choice(list(HOSTS)) for task in flops}
    cores = {host: [0] * count for host, (_, count) in HOSTS.items()}
    latest_start = dict.fromkeys(HOSTS, 0)
    starts, ends = {}, {}
    for task, host in hosts.items():
        starts[task] = max(inputs_date(task, host, edges, hosts, ends), latest_start[host], cores[host][0])
        ends[task] = starts[task] + flops[task] / HOSTS[host][0]
        latest_start[host] = starts[task]
        cores[host] = sorted([ends[task], *cores[host][1:]])
    check_dates(drive, rng, flops, edges, [f"place {task} {host}" for task, host in hosts.items()], starts, ends)


@pytest.mark.parametrize("seed", range(20))
def test_a_random_dynamic_schedule(drive, seed):
    """Each task is placed when it is ready, so all its inputs leave then."""
    rng = random.Random(seed)
    flops, edges = random_graph(rng, 40)
    hosts = {task: rng.choice(["h1", "h2"]) for task in flops}
    inputs = {task: {a: size for (a, b), size in edges.items() if b == task} for task in flops}
    first = [task for task in flops if not inputs[task]]
    free = dict.fromkeys(HOSTS, 0)
    starts, ends = {}, {}
    while len(ends) < len(flops):
        ready = {task: max((ends[a] for a in inputs[task]), default=0)
                 for task in flops if task not in ends and set(inputs[task]) <= set(ends)}
        task = min(ready, key=ready.get)
        host = hosts[task]
        travel = max((transfer_seconds(size, hosts[a], host) for a, size in inputs[task].items()), default=0)
        starts[task] = max(ready[task] + travel, free[host])
        ends[task] = free[host] = starts[task] + flops[task] / HOSTS[host][0]
    placing = [f"when {task} ready " * (task not in first) + f"place {task} {hosts[task]}" for task in flops]
    check_dates(drive, rng, flops, edges, placing, starts, ends)


@pytest.mark.parametrize("seed", range(20))
def test_every_task_is_done_once_under_random_outages(drive, seed):
    rng = random.Random(seed)
    flops, edges = random_graph(rng, 30)
    script = ["create", *(f"task {name} {size}" for name, size in flops.items()),
              *(f"edge {a} {b} {size}" for (a, b), size in edges.items())]
    for task in flops:
        script.append(f"place {task} {rng.choice(list(HOSTS))}")
        script += [f"whenever {task} {part}-failed at 1 place {task} {rng.choice(list(HOSTS))}"
                   for part in ("host", "link")]
    for date in range(2, 200, 5):
        part = rng.choice(["link net", *(f"host {host}" for host in HOSTS)])
        script += [f"at {date} {part} off", f"at {date + 3} {part} on"]
    news = [line.split() for line in drive("; ".join([*script, "start", "wait"])).stdout.splitlines()]
    assert {what for _, _, what in news} - {"link-failed", "ready"} == {"done", "host-failed"}
    assert sorted(task for _, task, what in news if what == "done") == sorted(flops)
    ends = {task: float(date) for date, task, what in news if what == "done"}
    assert all(ends[b] >= ends[a] + flops[b] / HOSTS["quad"][0] - 1e-5 for a, b in edges)


@pytest.mark.parametrize("script, status, message", [
    (PAIR + "place b h1; place a h1; start; wait", "deadlock", "'b' on 'h1' waits for task 'a'"),
    (PAIR + "place a h1; start; wait", "deadlock", "1 of a graph's 2 tasks are done\n    'b' is ready, but is not"),
    (PAIR + "edge b a 0; start", "invalid call", "has a cycle, 'a' -> 'b' -> 'a'; leave out"),
    (PAIR + "edge b b 0; place-all h1", "invalid call", "csp_graph_sort: the graph has a cycle, 'b' -> 'b';"),
    (PAIR + "task a 1", "invalid call", "has a task 'a' already"),
    (PAIR + "task c -1", "invalid call", "the work is -1"),
    (PAIR + "edge a b nan", "invalid call", "the size is nan"),
    (PAIR + "edge a c 1", "invalid call", "the task is CSP_NOT_FOUND"),
    (PAIR + "place a nowhere", "invalid call", "the host is CSP_NOT_FOUND"),
    (PAIR + "start; task c 1", "invalid call", "the graph has started"),
    (PAIR + "start; start", "invalid call", "has started already"),
    (PAIR + "wait", "invalid call", "call csp_graph_start first"),
    (PAIR + "start; at 1 wait; run", "invalid call", "only main may wait"),
    (PAIR + "spawn place a h1; run", "invalid call", "a process may not call this"),
    (PAIR + "place-all h1; start; at 1 destroy; wait", "invalid call", "main is waiting for this graph"),
    (PAIR + "host h1 off; whenever a host-failed place a h1; place a h1; start; run", "invalid call", "keeps failing"),
    ("start", "invalid call", "the graph is NULL"),
    ("load /no/such.dot", "bad file", "/no/such.dot"),
])
def test_a_mistake_is_explained(drive, script, status, message):
    done = drive("quiet; " + script)
    assert done.stdout.endswith(f": {status}\n") and message in done.stderr


# Reading

@pytest.mark.parametrize("seed", range(100))
def test_a_random_dot_text(load, seed):
    dot = RandomDot(random.Random(seed))
    assert shape_of(load(dot.text).stdout) == (list(dot.tasks.items()), dot.edges), dot.text


@pytest.mark.parametrize("body, flops, edges", [
    # As daggen writes: no semicolons, and edges to tasks that come later.
    ('1 [size="80", alpha="0.20"]\n1 -> 2 [size ="64"]\n2 [size="90", alpha="0.05"]', {"1": 80, "2": 90}, {"1 2": 64}),
    ('node [size=1] a->b [size="-1."] b->c [size=-1] a->c [size=""]', dict.fromkeys("abc", 1),
     {"a b": 0, "b c": 0, "a c": 0}),
    ('a [size=1e+3] b [Size="2.5 Mf"] a->b [size=2KiB]', {"a": 1e3, "b": 2.5e6}, {"a b": 2048}),
    ("a [size=1] b [size=2] root -> a [size=3] a -> end", {"a": 1, "b": 2, "root": 0, "end": 0},
     {"root a": 3, "root b": 0, "a end": 0, "b end": 0}),
    ("node [size=1] a -> root; end -> b", dict.fromkeys(["a", "root", "end", "b"], 1), {"a root": 0, "end b": 0}),
    ("node [size=1] subgraph s {a} subgraph s {b}", {"a": 1, "b": 1}, {}),
    ("a\u00a0[size=1]\u200b", {"a": 1}, {}),
])
def test_the_ways_that_people_write(load, body, flops, edges):
    done = load("digraph G {\n" + body + "\n}")
    tasks, found = shape_of(done.stdout)
    assert {name: size for name, (size, _) in tasks} == flops
    assert ({" ".join(pair): size for pair, size in found.items()}, done.stderr) == (edges, "")


@pytest.mark.parametrize("encoding, line_end", [("utf-8-sig", "\r\n"), ("utf-16", "\r\n"), ("latin-1", "\r")])
def test_the_ways_that_people_save(load, encoding, line_end):
    text = "digraph { // one\né [size=2]\n}\n".replace("\n", line_end)
    assert load(text.encode(encoding)).stdout == "task\té\t2\t-\n"


@pytest.mark.parametrize("text, message", [
    ("digraph {\nb -> c\nc -> a\nz -> a\na -> b\nc -> d }", "5: error: this edge closes a cycle, 'b' -> 'c' -> 'a' ->"),
    ("digraph {\n1->2->3->4->5->6->7->8->9\n9->1 }", "3: error: this edge closes a cycle, '1' -> ... -> '4' -> '5' -> "
     "'6' -> '7' -> '8' -> '9' -> '1'; remove"),
    ('digraph {\na [label="x\ny",\nsize="big"] }', '4: error: size "big" is not an amount of work; write'),
    ('digraph { a [size="1,5"] }', '1: error: size "1,5" is ambiguous'),
    ("digraph { a [size=1,5] }", "1: error: attribute '5' has no '='"),
    ('digraph { a [size="1e999"] }', '1: error: size "1e999" is not'),
    ("digraph { a [size=-1] }", '1: error: size "-1" is negative; give'),
    ("digraph { /*\n*/ a -> b [size=-2] }", '2: error: size "-2" is negative; give'),
    ('digraph { a -> b [size="3mb"] }', '1: error: size "3mb" is ambiguous'),
    ("graph { a -- b }", "1: error: found 'graph' where 'digraph' should be"),
    ("digraph { a -- b }", "1: error: found '--' where '->' should be"),
    ("digraph { a => b }", "1: error: '>' has no meaning here; write '->'"),
    ("digraph { a -> }", "1: error: found '}' where a task should be"),
    ("digraph { a -> node }", "1: error: found 'node' where a task should be; as a name, that word needs double"),
    ("digraph { edge -> a }", "1: error: 'edge' sets defaults"),
    ("digraph { step-1 }", "1: error: 'step-1' has a hyphen"),
    ("digraph { a [size=\u201c1\u201d] }", "1: error: \u201c is not a quote in DOT"),
    ("digraph { {a b} [size=1] }", "1: error: found '[' where a statement should be; a subgraph's nodes"),
    ('digraph {\na [size="1]\n}', "2: error: the text that a '\"' opens here has no end"),
    ("digraph {\n/* a\n}", "2: error: the comment that '/*' opens here has no end"),
    ("digraph {\na <- b\n}", "2: error: the text that a '<' opens here has no end"),
    ("\ndigraph {\na\n", "2: error: the '{' here is never closed"),
    ("digraph {\na [size=\n\n", "2: error: the file ends where a value should be"),
    ("digraph { a }\ndigraph { b }", "2: error: found 'digraph' where the end of the file should be"),
    ("digraph { subgraph s {a}\nsubgraph s {b} -> c }", "2: error: there is a subgraph 's' already"),
    ("digraph { subgraph s { node [size=1] }\nsubgraph s {b} }", "2: error: there is a subgraph 's' already"),
    ("digraph " + "{" * 10**5, "1: error: subgraphs are nested more than 100 deep"),
    ("NODE_COUNT 3\n", "1: error: found 'NODE_COUNT' where 'digraph' should be; this is daggen's own format"),
    ("digraph {}", " error: this graph has no task"),
], ids=lambda text: text[:30])
def test_a_bad_file_is_explained(load, text, message):
    done = load(text, "")
    assert done.stdout == "0 load: bad file\n"
    assert done.stderr.startswith("g.dot:" + message) and done.stderr.count("\n") == 1


def test_a_doubtful_file_draws_warnings(load):
    done = load("digraph {\na [size=1] b [size=1]\na -> b [size=5]\na -> b [size=7]\nb -> B -> C\n}")
    assert shape_of(done.stdout)[1] == {("a", "b"): 5, ("b", "B"): 0, ("B", "C"): 0}
    assert "g.dot:5: warning: task 'B' has no size, so it takes no time (the first of 2 such tasks)" in done.stderr
    assert "g.dot:4: warning: 'a' -> 'b' repeats the edge of line 3" in done.stderr


COUNT = 50000
LARGE = {
    "a chain": (" -> ".join(map(str, range(COUNT))), f"{COUNT}\n"),
    "a fan": ("in -> {" + " ".join(map(str, range(COUNT))) + "} -> out", f"{COUNT + 2}\n"),
    "a ring": (" -> ".join(map(str, range(COUNT))) + " -> 0", "0 load: bad file\n"),
    "many defaults": ("".join(f"node [k{i}=1] {i}\n" for i in range(COUNT)), f"{COUNT}\n"),
    "many mentions": ("{" + "a " * COUNT + "} -> {" + "b " * COUNT + "}", "2\n"),
    "a long name": ('"x"' + ' + "0123456789"' * COUNT, "1\n"),
}


@pytest.mark.parametrize("kind", LARGE)
def test_a_large_graph_takes_linear_time(load, kind):
    """In quadratic time, each would take billions of steps. Each task takes a simulated second."""
    body, expected = LARGE[kind]
    before = cpu_seconds_of_children()
    done = load("digraph { node [size=1] " + body + "}", "quiet; place-all h1; start; wait; now")
    assert done.stdout.startswith(expected)
    assert cpu_seconds_of_children() - before < 2


def test_the_manual(tmp_path):
    """Each task gets its own host of 10 Gflop/s when it is ready, and only then do its 40 MB leave, at 125 MB/s."""
    manual = (ROOT / "docs" / "task-graphs.md").read_text()
    for language in ("c", "dot"):
        (tmp_path / f"manual.{language}").write_text(re.search(f"```{language}\n(.*?)```", manual, re.DOTALL)[1])
    done = run(build_csp(tmp_path / "manual.c", tmp_path), "gigabit", tmp_path / "manual.dot", *PLAIN_NETWORK)
    transfer = 50e-6 + 40e6 / 125e6
    ends = {"fetch": 0.2, "left": 0.2 + transfer + 0.5, "right": 0.2 + transfer + 0.5 + transfer + 0.3}
    assert done.stdout == "".join(f"[{date:.6f} main] {task}: ok\n" for task, date in ends.items())
