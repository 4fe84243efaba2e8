"""The native API, through tests/csp/script.c. Expected dates are worked out by hand: hosts do 1 flop/s, and a link
moves 1 byte/s after 1 s, with no factors and no cross-traffic. So n bytes between two hosts take n + 1 seconds."""

import re
import signal

import pytest

from conftest import run, write_platform
from csp_support import build_csp

PLATFORM = """<config><prop id="network/model" value="CM02"/><prop id="network/crosstraffic" value="no"/>
  <prop id="smpi/host-speed" value="1Gf"/></config>
<zone id="z" routing="Full"><prop id="k" value="zone"/>
  <host id="a" speed="1f,4f"><prop id="k" value="host"/>
    <disk id="d" read_bw="4Bps" write_bw="1Bps"><prop id="k" value="disk"/></disk></host>
  <host id="b" speed="1f"/><host id="c" speed="2f" core="2"/><host id="blinks" speed="1f"/><host id="dies" speed="1f"/>
  <link id="ab" bandwidth="1Bps" latency="1s"><prop id="k" value="link"/></link>
  <link id="ac" bandwidth="1Bps" latency="1s"/><link id="bc" bandwidth="1Bps" latency="1s"/>
  <route src="a" dst="b"><link_ctn id="ab"/></route><route src="a" dst="c"><link_ctn id="ac"/></route>
  <route src="b" dst="c"><link_ctn id="bc"/></route>
  <trace id="blink">2 0\n5 1</trace><trace id="die">2 0</trace><trace id="half">10 0.5</trace>
  <trace_connect trace="blink" element="blinks"/><trace_connect trace="die" element="dies"/>
  <trace_connect kind="SPEED" trace="half" element="blinks"/>
</zone>"""
THREADS = ["--cfg=contexts/nthreads:3", "--cfg=contexts/parallel-threshold:2"]

# The processes, separated by '|', and then what they print. The run's last line is left out if it is 'ok' at the date
# of the line before.
MAILBOXES = {
    "a send starts with its receive": ("p@a ?send:m:4 | q@b sleep:2 ?recv:m", "p 7 ok, q 7 4"),
    "eager delivery starts with the send": ("p@a sleep:1 ?send:m:4 | q@b eager:m:b sleep:9 ?recv:m", "p 6 ok, q 9 4"),
    "and takes what was waiting": ("p@a ?send:m:4 | q@b sleep:1 eager:m:b sleep:9 ?recv:m", "p 6 ok, q 10 4"),
    "a post outlives its process": ("p@a ?post:m:4 | q@b sleep:1 ?length:m ?recv:m", "p 0 ok, q 1 1, q 6 4"),
    "a held send does not": ("p@a isend:m:4 | q@b ?recv:m:9", "q 9 timed out"),
    "a detached one does": ("p@a isend:m:4 detach:0 | q@b ?recv:m:9", "q 5 4"),
    "two messages share a link": ("p@a post:m:2 post:m:4 | q@b irecv:m irecv:m ?any ?any ?payload:1",
                                  "q 5 0 ok, q 7 1 ok, q 7 4"),
    "a small one does not overtake": ("p@a post:m:4 post:m:1 | q@b eager:m:b ?recv:m ?recv:m", "q 6 4, q 6 1"),
    "no size is a latency": ("p@a post:m:0 | q@b ?recv:m", "q 1 0"),
    "a timeout keeps the message moving": ("p@a ?send:m:4 | q@b ?recv:m:2 ?recv:m:2 ?recv:m:2",
                                           "q 2 timed out, q 4 timed out, p 5 ok, q 5 4"),
    "and in its place": ("p@a post:m:4 post:m:1 | q@b recv:m:2 ?recv:m ?recv:m", "q 5 4, q 7 1"),
    "it travels on to another receiver": ("p@a ?send:m:4 | q@b recv:m:2 | r@c sleep:1 ?recv:m", "p 5 ok, r 10 4"),
    "a send that times out is withdrawn": ("p@a ?send:m:4:2 send:m:1 | q@b ?recv:m", "p 2 timed out, q 4 1"),
    "a timeout of 0 takes what is there": ("p@a post:m:1 | q@b eager:m:b ?recv:m:0 sleep:3 ?recv:m:0",
                                           "q 0 timed out, q 3 1"),
    "main is on no host": ("p@a sleep:1 post:n:9 ?recv:m | main ?recv:n post:m:8", "main 1 9, p 1 8"),
}
ACTIVITIES = {
    "cores are shared by priority": (
        "p@a icompute:a:3:3 icompute:a:3:1 ?any ?left:1 ?any", "p 4 0 ok, p 4 2, p 6 1 ok"),
    "none gets more than a core": ("p@a icompute:c:4:9 icompute:c:4:1 ?all", "p 2 ok"),
    "a pstate changes the speed": ("p@a ?compute:10 | q@b sleep:2 pstate:a:1", "p 4 ok"),
    "a wait that times out leaves it": ("p@a icompute:a:3:1 ?wait:0:1 ?test:0 ?all:1 ?any:0.5 sleep:1 ?test:0 ?any",
                                        "p 1 timed out, p 1 pending, p 2 timed out, p 2.5 -1 timed out, p 3.5 ok, "
                                        "p 3.5 -1 not found"),
    "cancelling frees the core": (
        "p@a icompute:a:9:1 icompute:a:3:1 sleep:2 ?cancel:0 ?wait:1", "p 2 cancelled, p 4 ok"),
    "a timer calls back": ("p@a timer:2 timer:1 cancel:1 ?recv:rung", "timer 2 ok, p 2 0"),
    "a callback hears of any end": (
        "p@a icompute:a:1:1 icompute:b:9:1 onend:1 sleep:2 onend:0", "end 2 ok, end 2 cancelled"),
    "a parallel task ends with its last part": ("p@c parallel:2:3:4 ?wait:0 parallel:2:7:4 ?wait:1", "p 5 ok, p 12 ok"),
    "and fails with its first": ("p@c parallel:9:9:4 ?wait:0 icompute:a:1:1 ?wait:1 | q@c sleep:2 cut:ab",
                                 "p 2 a link failed, p 3 ok"),
    # The write is held to 1 byte/s, which leaves 3 of the disk's 4 to the reads.
    "a disk is shared": (
        "p@a iread:6 iread:6 iwrite:5 ?wait:0 ?all ?read:8 ?write:2", "p 4 ok, p 5 ok, p 7 ok, p 9 ok"),
    "main's waits run the simulation": ("p@a ?sleep:1 ?sleep:5 | main transfer:a:b:2 ?wait:0 ?until:4",
                                        "p 1 ok, main 3 ok, main 4 ok, p 6 ok"),
    "or find it stuck": (
        "main ?recv:m irecv:m ?wait:0 ?cancel:0", "main 0 deadlock, main 0 deadlock, main 0 cancelled"),
}
PROCESSES = {
    "spawn and join": (
        "p@a spawn:b ?join:2:0.5 ?join:2 ?join:2 ?alive:2", "child 0 b, p 0.5 timed out, p 1 ok, p 1 ok, p 1 0"),
    "kill": ("p@a ?compute:9 | q@a ?compute:3 | r@b onexit:1 sleep:2 kill:1 ?join:1 ?kill:1",
             "exit 2 cancelled, r 2 cancelled, r 2 not found, q 4 ok"),
    "before it starts, or by itself": ("p@a ?host | q@a kill:2 ?host | r@a exit ?host | main kill:1", "run 0 ok"),
    "a killed receiver leaves its message": (
        "p@a ?send:m:4 | q@b recv:m | r@b sleep:2 kill:2 ?recv:m", "p 5 ok, r 5 4"),
    "suspension stops a computation": ("p@a ?compute:3 | q@b sleep:1 suspend:1 sleep:5 resume:1", "p 8 ok"),
    "but not a sleep": (
        "p@a ?sleep:2 | q@a ?sleep:9 | r@b suspend:1 suspend:2 sleep:5 resume:1 resume:2", "p 5 ok, q 9 ok"),
    "its own too": ("p@a ?suspend:1 | q@b sleep:3 resume:1", "p 3 ok"),
    "migration takes the work along": ("p@a ?compute:5 ?host | q@b sleep:1 migrate:1:c", "p 3 ok, p 3 c"),
    "and the receive": ("p@a post:m:2 | q@b ?recv:m | r@a sleep:1 migrate:2:c", "q 6 2"),
    "each has its errno": ("p@a seterrno:10 sleep:1 ?errno | q@a seterrno:11 sleep:1 ?errno", "p 1 10, q 1 11"),
    "a daemon ends with the others": ("p@a daemon onexit:1 sleep:99 | q@b sleep:3", "exit 3 cancelled"),
    "and with main's work": ("p@a daemon onexit:1 sleep:99 | main icompute:b:4:1 irecv:m", "exit 4 cancelled"),
}
FAILURES = {
    "a link fails both ends": (
        "p@a ?send:m:4 ?send:m:1 | q@b ?recv:m sleep:1 ?recv:m | r@c sleep:2 cut:ab sleep:0.5 mend:ab",
        "p 2 a link failed, q 2 a link failed, p 5 ok, q 5 1"),
    "or one that is off": ("p@a cut:ab post:m:4 | q@b ?recv:m", "lost 4, q 0 a link failed"),
    "the sender's host": (
        "p@a ?send:m:4 | q@b ?recv:m | r@c sleep:2 off:a ?join:1", "q 2 a host failed, r 2 a host failed"),
    "the receiver's": ("p@a ?send:m:4 | q@b ?recv:m | r@c sleep:2 off:b", "p 2 a host failed"),
    "a host loses what it holds": ("p@a eager:m:b post:m:1 sleep:3 off:b ?length:m ?send:m:1",
                                   "lost 1, p 3 0, p 3 a host failed"),
    "work elsewhere fails": ("p@a icompute:dies:9:1 ?wait:0 icompute:dies:1:1 ?wait:1 ?spawn:dies ?migrate:1:dies",
                             "p 2 a host failed, p 2 a host failed, p 2 a host failed, p 2 a host failed"),
    "restart by a profile": ("p@blinks restart ?host ?compute:7", "p 0 blinks, p 5 blinks, p 14 ok"),
    "by a switch": ("p@a restart ?host sleep:4 | q@b sleep:1 off:a ?alive:1 sleep:1 on:a ?join:1",
                    "p 0 a, q 1 0, p 2 a, q 6 ok"),
    "awaiting a host": ("p@a sleep:3 vigil:a vigil:dies vigil:blinks ?any ?any ?any",
                        "p 3 0 ok, p 3 1 a host failed, p 5 2 ok"),
    "unless it is killed first": ("p@blinks restart sleep:9 | q@a sleep:3 ?kill:1", "q 3 ok"),
    "or never": ("p@dies restart ?host sleep:4 | q@a daemon sleep:99", "p 0 dies, run 2 ok"),
}
SYNCHRONISATION = {
    "a mutex is fair": ("p@a lock sleep:3 unlock | q@a sleep:2 ?lock | r@a sleep:1 ?lock:1 ?lock sleep:1 unlock",
                        "r 2 timed out, q 3 ok, r 3 ok, run 4 ok"),
    "a killed holder lets go": ("p@a lock sleep:9 | q@a ?lock | r@a sleep:1 kill:1", "q 1 ok"),
    "a signal wakes one": (
        "p@a lock ?await unlock | q@a lock ?await:5 ?unlock | r@a sleep:1 lock signal sleep:1 unlock",
        "p 2 ok, q 5 timed out, q 5 ok"),
    "a broadcast all": ("p@a lock ?await unlock | q@a lock ?await unlock | r@a sleep:1 broadcast", "p 1 ok, q 1 ok"),
    "a semaphore counts": ("p@a ?acquire ?acquire:1 ?acquire ?acquire | q@a sleep:2 release release",
                           "p 0 ok, p 1 timed out, p 2 ok, p 2 ok"),
    "a barrier forgets who left": ("p@a ?meet:1 sleep:3 ?meet | q@a ?meet | r@a sleep:2 ?meet",
                                   "p 1 timed out, p 4 ok, q 4 ok, r 4 ok"),
}
THE_PLATFORM = {
    "hosts": ("p@a ?about:a ?about:c ?props sleep:3 ?about:blinks sleep:8 ?about:blinks",
              "p 0 1 1 2 1, p 0 2 2 1 1, p 0 host disk zone, p 3 1 1 1 0, p 11 0.5 1 1 1"),
    "links and routes": ("p@a ?route:a:b ?route:a:dies cut:ab ?link:ab", "p 0 1 ab 1 1, p 0 not found, p 0 1 1 0 link"),
    "the log": ("p@a sleep:1.5 log:%s | main log:first", "[0.000000 main] first, [1.500000 p@a] %s, run 1.5 ok"),
}
CASES = {**MAILBOXES, **ACTIVITIES, **PROCESSES, **FAILURES, **SYNCHRONISATION, **THE_PLATFORM}


@pytest.fixture(scope="module")
def script(tmp_path_factory):
    folder = tmp_path_factory.mktemp("csp")
    program = build_csp("tests/csp/script.c", folder, "-D_GNU_SOURCE")
    platform = write_platform(folder, PLATFORM)
    return lambda text, *flags, **arguments: run(program, platform, *text.split(" | "), *flags, **arguments)


@pytest.mark.parametrize("name", CASES)
def test_what_happens_and_when(script, name):
    text, expected = CASES[name]
    lines = expected.split(", ")
    if not lines[-1].startswith("run"):
        lines.append(f"run {lines[-1].split()[1]} ok")
    for flags in [[], THREADS]:
        done = script(text, *flags)
        assert (done.stdout.splitlines(), done.stderr) == (lines, "")


@pytest.mark.parametrize("commands, message", [
    ("?compute:-1", "csp_compute, in process 'p' at 0.000000 s: the work is -1"),
    ("?send:m:nan", "the size is nan"),
    ("?recv:m:-1", "the timeout is -1; give a number that is not negative, or CSP_FOREVER"),
    ("icompute:a:1:0 ?wait:0", "the priority is 0"),
    ("?spawn:nowhere", "check the name that was looked up"),
    ("?join:1", "cannot join itself"),
    ("?kill:7", "no process has had the pid 7"),
    ("?wait:0", "collected or detached already"),
    ("timer:1 copy:0 ?all", "in the array twice"),
    ("?unlock", "does not hold the mutex"),
    ("lock ?lock", "holds this mutex already"),
    ("lock ?destroy", "held or waited for"),
    ("?pstate:a:2", "host 'a' has 0 to 1"),
    ("?until:3", "only main may call this"),
    ("timer:1 ?spin:0", "sleep between tests"),
    ("sleepy:0 sleep:0", "a callback may not wait"),
])
def test_a_wrong_call_returns_an_error_and_says_why(script, commands, message):
    done = script("p@a " + commands)
    assert re.match(r"(p|timer) 0 invalid call\n", done.stdout)
    assert message in done.stderr


def test_a_deadlock_says_what_each_process_waits_for(script):
    done = script("p@a lock recv:m | q@b sleep:2 lock | r@b join:1 | s@b suspend:4 | t@a daemon recv:n | u@a send:o:1",
                  status=1)
    assert done.stdout == "run 2 deadlock\n"
    assert done.stderr.splitlines()[1:-1] == [
        "    'p' (pid 1) on 'a' receives from mailbox 'm'", "    'q' (pid 2) on 'b' waits for a mutex held by 'p'",
        "    'r' (pid 3) on 'b' joins process 'p'", "    's' (pid 4) on 'b' is suspended",
        "    'u' (pid 6) on 'a' sends to mailbox 'o'"]


@pytest.mark.parametrize("flags", [[], THREADS, ["--cfg=contexts/factory:thread"], ["--cfg=contexts/factory:ucontext"]])
def test_a_crash_names_its_process_and_keeps_the_output(script, flags):
    done = script("p@a ?host recurse:1000", "--cfg=contexts/stack-size:64", *flags, status=-signal.SIGSEGV)
    assert done.stdout == "p 0 a\n"
    assert "'p' (pid 1) overflowed its stack of 64 KiB" in done.stderr and "contexts/stack-size:256" in done.stderr
    assert "'p' (pid 1) crashed at 1.000000 s" in script("p@a sleep:1 abort", *flags, status=-signal.SIGABRT).stderr


@pytest.mark.parametrize("flags", [[], THREADS])
@pytest.mark.parametrize("first, status", [("quit:5", 5), ("abort", -signal.SIGABRT)])
def test_the_first_process_to_end_the_program_decides(script, flags, first, status):
    done = script(f"p@a busy:0.1 ?host | q@b busy:0.05 ?host {first} | r@c ?host quit:6", *flags, status=status)
    assert done.stdout == "p 0 a\nq 0 b\n"


@pytest.mark.parametrize("flags", [[], THREADS])
def test_each_process_has_its_own_exceptions_and_leaks_nothing(tmp_path, flags):
    program = build_csp("tests/csp/exceptions.cpp", tmp_path, "-fsanitize=address")
    assert run(program, write_platform(tmp_path, PLATFORM), *flags).stdout == "0 1 2 main\n"


def test_a_deployment_file(script, tmp_path):
    actor = '<actor host="{}" function="{}" {}><argument value="{}"/><prop id="k" value="v"/></actor>\n'.format
    good = write_platform(tmp_path, actor("a", "scripted", 'start_time="1" kill_time="4"', "?own:k ?sleep:2 ?sleep:2") +
                          actor("blinks", "scripted", 'start_time="3" on_failure="RESTART" kill_time="99"', "?host"))
    assert script(f"main deploy:{good}").stdout == "scripted 1 v\nscripted 3 ok\nscripted 5 blinks\nrun 5 ok\n"
    for host, function, message in [("x", "scripted", "no host 'x'"), ("a", "scriptd", "did you mean 'scripted'")]:
        bad = write_platform(tmp_path, actor("a", "scripted", "", "?host") + actor(host, function, "", "?host"))
        done = script(f"main ?deploy:{bad}")
        assert done.stdout == "main 0 bad file\nrun 0 ok\n"
        assert "platform.xml:3: error" in done.stderr and message in done.stderr


def test_random_streams_have_their_means_and_follow_the_seed(script):
    def means(number, *flags):
        return [float(word) for word in script(f"p@a ?draw:{number}", *flags).stdout.split()[2:6]]
    assert means(1) == pytest.approx([1, 2, 3, 4], rel=0.02)
    assert means(1) == means(1) != means(2)
    assert means(1) != means(1, "--cfg=random/seed:5")


def test_a_coarse_precision_merges_dates_and_loses_no_time(script):
    done = script("p@a ?sleep:1 ?sleep:0.001 | q@a ?sleep:1.05 | r@a ?sleep:1.2",
                  "--cfg=precision/timing:0.1", "-stats")
    assert done.stdout == "p 1.05 ok\nq 1.05 ok\np 1.051 ok\nr 1.2 ok\nrun 1.2 ok\n"
    assert re.search(r"4 rounds.*\n.*\n +1 +2 +0 +2\n +2 to 3 +2 +0 +5\n", done.stderr)


def test_a_refused_option_stops_a_program_that_does_not_look(script):
    assert "did you mean 'network/model'" in script("p@a ?host", "--cfg=network/modl:CM02", status=2).stderr
