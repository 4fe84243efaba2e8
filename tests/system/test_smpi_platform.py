"""smpi-platform, and the ready platforms."""

import itertools
import json
import random
import re
import shutil
from pathlib import Path
from xml.etree import ElementTree
from xml.sax.saxutils import quoteattr

import pytest

from conftest import PREFIX, ROOT, UNTIMED, run, smpirun, write_platform

READY = ["dragonfly", "gigabit", "infiniband", "torus"]
SIMGRID_RUN = Path("/usr/bin/smpirun")
LINK = '<link id="l" bandwidth="100MBps" latency="100us"/>'


def tool(*words, **arguments):
    return run(PREFIX / "bin" / "smpi-platform", *words, **arguments)


def needs(program):
    return shutil.which(program) or pytest.skip(f"{program} is not installed")


def hosts(names):
    return "\n".join(f'<host id="{name}" speed="1Gf"/>' for name in names.split())


def route(source, destination, extra="", tag="route"):
    return f'<{tag} src="{source}" dst="{destination}" {extra}><link_ctn id="l"/></{tag}>'


def zone(routing, *lines, name="z"):
    return "\n".join([f'<zone id="{name}" routing="{routing}">', *lines, "</zone>"])


def cluster(name="c", count=4, extra="", lat="50us"):
    return (f'<cluster id="{name}" prefix="{name}" suffix="" radical="0-{count - 1}" speed="1Gf" bw="125MBps" '
            f'lat="{lat}" {extra}/>')


def total(platform, source, destination, size, *flags, **arguments):
    return re.search(r"^total +(\S+) s", tool("route", platform, source, destination, size, *flags, **arguments).stdout,
                     re.MULTILINE)[1]


@pytest.fixture
def predict(build, tmp_path):
    """The date at which one message has been received, under smpirun."""

    def run_message(platform, source, destination, size, *flags, launcher=PREFIX / "bin" / "smpirun", compiler=None):
        (tmp_path / "hosts").write_text(f"{source}\n{destination}\n")
        done = run(launcher, "-platform", platform, "-hostfile", tmp_path / "hosts", UNTIMED, *flags,
                   build("tests/programs/script.c", compiler=compiler), f"send:1:{size}", f"recv:0:{size},time",
                   cwd=tmp_path)
        return re.search(r"1 time (\S+)", done.stdout)[1]

    return run_message


# The command line


def test_the_manual_has_every_command_and_flag():
    manual = (ROOT / "docs" / "man" / "smpi-platform.1").read_text().replace("\\-", "-")
    words = re.findall(r"^  (\S+)", tool("--help").stdout, re.MULTILINE)
    assert len(words) > 10
    assert [word for word in words if word not in manual] == []
    assert tool("--version").stdout == smpirun("--version").stdout


@pytest.mark.parametrize("words, message", [
    ("", "no command"),
    ("chek torus", "did you mean 'check'?"),
    ("show torus --dto", "unknown flag '--dto'"),
    ("show torus --strict", "a flag of the command 'check'"),
    ("show torus gigabit", "too many operands"),
    ("show torus -o", "needs a value"),
    ("show torus -o absent/summary", "cannot write"),
    ("show torus -o /dev/full", "cannot write"),
    ("route torus node-0 node-1", "too few operands"),
    ("route torus node-0 node0 1", "no host 'node0'; did you mean 'node-0'?"),
    ("route torus node-0 node-1 -1", "whole number of bytes"),
    ("route torus node-0 node-1 1Mo", "is not a size"),
    ("from-hwloc --nodes 0", "not a number of hosts"),
])
def test_a_bad_command_line(tmp_path, words, message):
    done = tool(*words.split(), status=1, cwd=tmp_path)
    assert message in done.stderr and done.stdout == ""


def test_the_examples_of_the_guide(tmp_path):
    guide = (ROOT / "docs" / "smpi-platform.md").read_text()
    (tmp_path / "lab.xml").write_text(re.search(r"```xml\n(.*?)```", guide, re.DOTALL)[1])
    steps = re.findall(r"```console\n\$ smpi-platform (.*?)\n(.*?)```", guide, re.DOTALL)
    assert len(steps) > 2
    for words, expected in steps:
        done = tool(*words.split(), cwd=tmp_path)
        assert re.fullmatch(re.escape(expected).replace(r"\.\.\.", ".*"), done.stderr + done.stdout, re.DOTALL), words


# Ready platforms


def test_the_ready_platforms_are_listed_and_sound():
    assert re.findall(r"^(\w+) +\d+ hosts", tool("list").stdout, re.MULTILINE) == READY
    for name in READY:
        assert tool("check", "--strict", name).stdout.endswith("no error, no warning\n")


def test_a_ready_platform_from_a_moved_installation(predict, tmp_path):
    moved = shutil.copytree(PREFIX, tmp_path / "moved here", symlinks=True)
    file = moved / "share" / "smpi" / "platforms" / "infiniband.xml"
    file.write_text(file.read_text().replace('lat="500ns"', 'lat="1us"'))
    # Four cables of 1 us, and 12,484 + 16 bytes at 12.5 GB/s.
    assert predict("infiniband", "node-0", "node-32", 12484, launcher=moved / "bin" / "smpirun") == "0.000005000"
    assert re.search(r"latency +1us", run(moved / "bin" / "smpi-platform", "show", "infiniband").stdout)


def test_a_file_wins_over_a_ready_platform_but_a_folder_does_not(tmp_path):
    write_platform(tmp_path, cluster(), "torus")
    (tmp_path / "gigabit").mkdir()
    assert "4 hosts" in tool("check", "torus", cwd=tmp_path).stdout
    assert "256 hosts" in tool("check", "gigabit", cwd=tmp_path).stdout


@pytest.mark.parametrize("typed, meant", [("infinband", "infiniband"), ("torus.xml", "torus")])
def test_a_mistyped_ready_platform(build, tmp_path, typed, meant):
    done = smpirun("-platform", typed, build("tests/programs/script.c"), "time", status=1, cwd=tmp_path)
    assert f"did you mean '{meant}'?" in done.stderr


# check

ONE_WAY = 'symmetrical="NO"'
INNER = zone("Full", hosts("a b"), '<router id="r"/>', LINK, route("a", "b"), route("a", "r"), name="inner")
JOINED = route("inner", "c", 'gw_src="r" gw_dst="c0"', "zoneRoute")
BRIDGE = zone("Full", '<router id="west"/><router id="east"/>', name="bridge")


@pytest.mark.parametrize("body, warning", [
    (zone("Full", hosts("a b c"), LINK, route("a", "b")), ":5: warning: host 'c' is unreachable"),
    (zone("Floyd", hosts("a b c"), LINK, route("b", "c")), ":3: warning: host 'a' is unreachable"),
    (zone("Full", hosts("a b"), LINK, route("a", "b", ONE_WAY)), ":6: warning: the route from 'a' to 'b' is one-way"),
    (zone("Dijkstra", hosts("a b"), LINK, route("b", "a", ONE_WAY)), "routes from 'b' to 'a' are one-way"),
    (zone("Full", hosts("a b c"), LINK, route("a", "b"), route("b", "c")), "lacks 2 of its routes"),
    (zone("Full", INNER, cluster(), JOINED), "zone 'inner' lacks 2 of its routes, counting each way, such as from 'b'"),
    (zone("Floyd", cluster(), BRIDGE, cluster("d"), LINK,
          route("c", "bridge", 'gw_src="c0" gw_dst="west"', "zoneRoute"),
          route("d", "bridge", 'gw_src="d0" gw_dst="east"', "zoneRoute")), "no route from host 'c0' to host 'd0'"),
    (zone("Cluster", hosts("a b"), LINK, '<host_link id="a" up="l" down="l"/>'), "host 'b' has no link"),
    (zone("Vivaldi", zone("Full", hosts("a"), name="y"), '<host id="b" speed="1Gf" coordinates="0 0 1"/>'),
     "zone 'y' is unreachable: it has no gateway"),
    (cluster().replace("1Gf", "0f"), "can compute nothing"),
    (zone("Full", hosts("a"), LINK), ":4: warning: link 'l' is on no route"),
    (cluster().replace("125MBps", "125000000"), 'bw="125000000" has no unit'),
    (cluster().replace("1Gf", "2.4f"), "speed of 2.4f, which is very low"),
    (cluster().replace("125MBps", "125Bps"), "bandwidth of 125Bps, which is very low"),
    (cluster(extra='bb_bw="1EBps"'), "backbone of cluster 'c' has a bandwidth of 1EBps, which is very high"),
    (cluster(lat="50ms"), "latency of 50ms, which is very high"),
    (zone("Full", hosts("a b"), LINK.replace("100us", "5m"), route("a", "b")), "latency of 300s, which is very high"),
], ids=lambda value: "" if "<" in value else None)
def test_a_likely_mistake(tmp_path, body, warning):
    platform = write_platform(tmp_path, body)
    done = tool("check", platform)
    assert warning in done.stderr and done.stdout.endswith("no error, 1 warning\n")
    tool("check", "--strict", platform, status=1)


@pytest.mark.parametrize("body, error", [
    (cluster(lat="-1s"), 'platform.xml:2: error: lat="-1s"'),
    (zone("Full", '<host id="a" speed="1Gf"><prop id="smpi/os" value="fast"/></host>'), ".xml:3: error: smpi/os"),
], ids=["reader", "property"])
def test_an_error_fails_the_check(tmp_path, body, error):
    done = tool("check", write_platform(tmp_path, body), status=1)
    assert error in done.stderr and done.stdout == ""


@pytest.mark.parametrize("routing", ["Full", "Floyd"])
def test_check_agrees_with_trying_every_pair(tmp_path, routing):
    draw = random.Random(routing)
    verdicts = set()
    for _ in range(60):
        density = draw.choice([0.2, 0.5, 0.9, 0.97])
        ways = {pair for pair in itertools.permutations("abcdr", 2) if draw.random() < density} | {("a", "b")}
        routes = [route(*way, ONE_WAY) for way in sorted(ways)]
        body = zone(routing, hosts("a b c d"), '<router id="r"/>', LINK, *routes)
        for relay in "abcdr" if routing == "Floyd" else "":
            ways |= {(a, b) for a in "abcdr" for b in "abcdr" if {(a, relay), (relay, b)} <= ways}
        whole = ways >= set(itertools.permutations("abcd", 2))
        warnings = tool("check", write_platform(tmp_path, body)).stderr
        assert (warnings == "") == whole, body
        for start, end in re.findall(r"from '(.)' to '(.)' (?:is|are) one-way", warnings):
            assert (start, end) in ways and (end, start) not in ways, body
        for pair in re.findall(r"(?:host|such as from) '(.)' (?:is unreachable.*? and|to) '(.)'", warnings):
            assert not {pair, pair[::-1]} & ways, body
        verdicts.add(whole)
    assert verdicts == {True, False}


def test_large_platforms_are_not_checked_pair_by_pair(tmp_path):
    tree = cluster(count=1 << 24, extra='topology="FAT_TREE" topo_parameters="3;256,256,256;1,16,16;1,1,1"')
    assert "16777216 hosts, no error, no warning" in tool("check", write_platform(tmp_path, tree)).stdout
    names = [f"h{i}" for i in range(20000)]
    star = zone("Full", hosts(" ".join(names)), LINK, *(route("h0", name) for name in names[1:]))
    assert f"lacks {19999 * 19998} of its routes" in tool("check", write_platform(tmp_path, star)).stderr
    lines = tool("check", write_platform(tmp_path, zone("Floyd", hosts(" ".join(names))))).stderr.splitlines()
    assert len(lines) == 11 and "and 19989 more" in lines[-1]


# show


def test_the_summary_counts_what_clusters_hold(tmp_path):
    torus = cluster("t", 12, 'core="2" topology="TORUS" topo_parameters="3,4"', lat="1us")
    body = zone("Full", INNER, cluster(extra='bb_bw="1GBps"'), torus, JOINED)
    output = tool("show", write_platform(tmp_path, body)).stdout
    summary = dict(re.findall(r"^(\w[\w ]*?)  +(.*)", output, re.MULTILINE))
    # Links: one declared, four cables and a backbone, and one for each host and dimension of the torus.
    assert summary == {"hosts": "18", "cores": "30, for 30Gf in all", "core speed": "1Gf", "routers": "1",
                       "links": "30", "bandwidth": "100MBps to 1GBps", "latency": "0s to 100us",
                       "routes": "6, counting each way"}


def drawn(platform, *flags):
    """The edges that Graphviz draws, as pairs of the first lines of their nodes."""
    done = run(needs("dot"), "-Tjson", input=tool("show", "--dot", platform, *flags).stdout)
    assert done.stderr == ""
    graph = json.loads(done.stdout)
    texts = {node["_gvid"]: next((step["text"] for step in node.get("_ldraw_", []) if "text" in step), "")
             for node in graph["objects"]}
    return {frozenset((texts[edge["tail"]], texts[edge["head"]])) for edge in graph.get("edges", [])}


def pairs(text):
    return {frozenset(pair.split("-")) for pair in text.split()}


def test_the_graph_folds_large_clusters(tmp_path):
    platform = write_platform(tmp_path, zone("Full", INNER, cluster(count=2), JOINED))
    assert drawn(platform) == pairs("a-l b-l r-l c0-l c0-switch c1-switch")
    assert drawn(platform, "--fold", "1") == pairs("inner-l c-l")
    platform = write_platform(tmp_path, zone("Full", INNER, cluster(count=10**6), JOINED))
    assert drawn(platform) == pairs("a-l b-l r-l c-l")


def test_names_stay_text_in_the_graph(tmp_path):
    names = ['a"]; x -- y; //', "b\\N\\", "<b>&amp;é</b>"]
    quoted = [quoteattr(name) for name in names]
    body = (f'<zone id={quoteattr(names[0] + "z")} routing="Full"><host id={quoted[0]} speed="1Gf"/>'
            f'<host id={quoted[1]} speed="1Gf"/><link id={quoted[2]} bandwidth="1GBps"/>'
            f'<route src={quoted[0]} dst={quoted[1]}><link_ctn id={quoted[2]}/></route></zone>')
    assert drawn(write_platform(tmp_path, body)) == {frozenset(names[0::2]), frozenset(names[1:])}


# route

TWO_HOSTS = zone("Full", hosts("a b"), LINK, route("a", "b"))
OVERHEADS = ["--cfg=smpi/os:0:1e-3:1e-6", "--cfg=smpi/or:0:3e-3:2e-6"]
PEERS = zone("Vivaldi", '<peer id="a" speed="1Gf" bw_in="1MBps" bw_out="2MBps" coordinates="0 0 1"/>',
             '<peer id="b" speed="1Gf" bw_in="3MBps" bw_out="4MBps" coordinates="3 4 2"/>')


@pytest.mark.parametrize("body, ends, size, flags, explanation", [
    (TWO_HOSTS, "a b", 0, [], "also carries the acknowledgements"),
    (TWO_HOSTS, "a b", 241, OVERHEADS, "smpi/or"),
    (TWO_HOSTS, "a b", 65536, OVERHEADS, "100us x a factor of 11.6436"),
    (TWO_HOSTS, "a b", 1000000, ["--cfg=network/model:LV08,network/crosstraffic:no"], "the narrowest link, l."),
    (TWO_HOSTS, "a b", 1000000, ["--cfg", "network/TCP-gamma:1000"], "The rate of 5MBps is what TCP's window allows"),
    (TWO_HOSTS, "a b", 1000, ["--cfg=network/model:Constant"], "crosses no link"),
    (TWO_HOSTS.replace('"1Gf"/>', '"1Gf"><prop id="smpi/os" value="0:1:0"/></host>', 1), "a b", 8, [], "smpi/os"),
    ('<config><prop id="smpi/lat-factor" value="0:3"/></config>' + TWO_HOSTS, "b a", 8, [], "a factor of 3\n"),
    (cluster(), "c1 c1", 100000, [], "__loopback__"),
    (cluster(), "c1 c1", 100000, ["-compat", "simgrid"], "c_link_1_DOWN"),
    (PEERS, "a b", 5000, [], "8ms  (the distance"),
    *((name, "node-1 node-200", 3000000, [], "narrowest") for name in READY),
], ids=lambda value: "" if "<" in str(value) else None)
def test_route_predicts_what_smpirun_does(predict, tmp_path, body, ends, size, flags, explanation):
    platform = body if body in READY else write_platform(tmp_path, body)
    output = tool("route", platform, *ends.split(), size, *flags).stdout
    assert explanation in output
    *parts, whole = re.findall(r"^\w+ +([\d.]+) s  ", output, re.MULTILINE)
    assert whole == predict(platform, *ends.split(), size, *flags)
    assert sum(map(float, parts)) == pytest.approx(float(whole), abs=2e-9)


def test_route_follows_profiles(predict, tmp_path):
    (tmp_path / "half").write_text("0.01 50000000\n")
    (tmp_path / "off").write_text("0.02 0\n")
    body = TWO_HOSTS.replace("latency=", 'bandwidth_file="half" state_file="off" latency=')
    platform = write_platform(tmp_path, body)
    assert total(platform, "a", "b", 1000000) == predict(platform, "a", "b", 1000000)
    assert "lost at 0.020000000 s, as link 'l' is off" in tool("route", platform, "a", "b", "5MB", status=1).stderr


def test_route_names_a_missing_route(tmp_path):
    platform = write_platform(tmp_path, zone("Full", hosts("a b")))
    assert "no route from host 'a' to host 'b'" in tool("route", platform, "a", "b", "1", status=1).stderr


# upgrade

VERSION_2 = """<?xml version='1.0' encoding='ISO-8859-1'?>
<!DOCTYPE platform SYSTEM "simgrid.dtd">
<!-- Made at Orl\xe9ans -->
<platform version="2">
  <host id="a" power="1e9"/> <!-- the old one -->
  <host id="b" power="2000000000" availability="0.5" state="ON"/>
  <link id="out" bandwidth="1e8" latency="0.0001"/>
  <route src="a" dst="b"><link:ctn id="out"/></route>
  <!-- The way back is slower. -->
  <link id="back" bandwidth="1e7"/>
  <route src="b" dst="a"><link:ctn id="back"/><link:ctn id="out"/></route>
</platform>"""

VERSION_3 = """<platform version="3">
  <AS id="world" routing="floyd">
    <cluster id="c" prefix="c" suffix="" radical="0 - 3" power="2TF" bw="10 Gbps"lat="5 \xb5s" router_id="r"/>
    <!-- pasted -->
    <include file="parts/site.xml"/>
    <router id="hub"/>
    <host id="b" power="1e9"/>
    <link id="l" bandwidth="1KBps" latency="1ms" sharing_policy="fullduplex"/>
    <link id="m" bandwidth="1.25E8" latency="0"/>
    <ASroute src="c" dst="hub" gw_src="r" gw_dst="hub"><link_ctn id="m" direction="UP"/></ASroute>
    <ASroute src="hub" dst="c" gw_src="hub" gw_dst="r"><link_ctn id="m"/></ASroute>
    <ASroute src="site" dst="c" gw_src="a" gw_dst="c1"><link_ctn id="m"/></ASroute>
    <route src="hub" dst="b" symmetrical="no"><link_ctn id="l" direction="up"/></route>
    <route src="hub" dst="b"><link_ctn id="l" direction="UP"/></route>
    <route src="b" dst="b"><link_ctn id="m"/></route>
    <storage_type id="s--t" size="1TB"><!-- inner --></storage_type>
  </AS>
  <config><prop id="network/TCP_gamma" value="1e5"/><prop id="network/coordinates" value="yes"/></config>
</platform>"""

SITE = """<?xml version="1.0"?>
<platform version="3"><AS id="site" routing="Full">
  <!-- from the other file -->
  <trace_connect kind="POWER" trace="t" element="a"/>
  <trace id="t">0 0.5</trace>
  <host id="a" power="1e9,5e8" state_file="on"/>
</AS></platform>"""


LINKS_FIRST = """<platform version="4"><zone id="world" routing="Full">
  <link id="l" bandwidth="1MBps" latency="1ms"/>
  <zone id="region" routing="Full"><zone id="site" routing="Full">
    <host id="a" speed="1Gf"/><host id="b" speed="1Gf"/><route src="a" dst="b"><link_ctn id="l"/></route>
  </zone></zone>
</zone></platform>"""


@pytest.fixture(params=[VERSION_2, VERSION_3, LINKS_FIRST], ids=["version 2", "version 3", "links first"])
def upgraded(request, tmp_path):
    (tmp_path / "parts").mkdir()
    (tmp_path / "parts" / "site.xml").write_text(SITE)
    (tmp_path / "parts" / "on").write_text("0 1\n")
    (tmp_path / "old.xml").write_text(request.param, encoding="latin-1")
    done = tool("upgrade", tmp_path / "old.xml", "-o", tmp_path / "new.xml")
    assert done.stdout + done.stderr == ""
    return tmp_path / "old.xml", tmp_path / "new.xml"


def test_an_upgrade_keeps_meaning_and_comments(upgraded, predict):
    old, new = upgraded
    for ends in ["ab", "ba", "bb"]:
        assert predict(new, *ends, 100000) == predict(old, *ends, 100000)
    speeds = [re.search("cores .*", tool("show", platform).stdout)[0] for platform in upgraded]
    assert speeds[0] == speeds[1]
    text = new.read_text(encoding="utf-8")
    assert [comment for comment in re.findall("<!-- (.*?) -->", old.read_text("latin-1")) if comment not in text] == []
    assert ElementTree.fromstring(text).get("version") == "4.1"
    assert "no unit" not in tool("check", new).stderr
    assert tool("upgrade", new).stdout == text


def test_simgrid_reads_an_upgrade(upgraded, predict):
    old, new = upgraded
    if not SIMGRID_RUN.exists():
        pytest.skip("SimGrid is not installed")
    theirs = predict(new, "a", "b", 100000, launcher=SIMGRID_RUN, compiler=SIMGRID_RUN.with_name("smpicc"))
    assert float(theirs) == pytest.approx(float(total(old, "a", "b", 100000, "-compat", "simgrid")), rel=1e-5)


def test_a_one_way_route_of_version_2_stays_one_way(tmp_path):
    (tmp_path / "old.xml").write_text(re.sub('<route src="b".*', "", VERSION_2))
    tool("upgrade", "old.xml", "-o", "old.xml", cwd=tmp_path)
    assert 'version="4.1"' in (tmp_path / "old.xml").read_text()
    assert "no route from host 'b'" in tool("route", tmp_path / "old.xml", "b", "a", "1", status=1).stderr


def test_what_version_4_1_cannot_say_is_kept(tmp_path):
    done = tool("upgrade", write_platform(tmp_path, TWO_HOSTS.replace("latency=", 'state="OFF" latency=')))
    assert 'state="OFF"' in done.stdout and "SimGrid will not" in done.stderr


@pytest.mark.parametrize("attribute, trace, warning", [
    ('latency_file="{}/bare"', "", "named by an absolute path"),
    ('latency_file="units"', "", "SimGrid ignores the units in a profile, as in '5ms' at units:2"),
    ("", '<trace id="t">0 1</trace><trace_connect kind="LATENCY" trace="t" element="l"/>', "a link follows a <trace>"),
    ("", '<trace id="t">1m 1</trace><trace_connect kind="SPEED" trace="t" element="a"/>', "as in '1m' at"),
])
def test_a_profile_that_simgrid_would_not_follow_draws_a_warning(tmp_path, attribute, trace, warning):
    (tmp_path / "bare").write_text("0 1\n")
    (tmp_path / "units").write_text("0 1\n1 5ms\n")
    platform = write_platform(tmp_path, TWO_HOSTS.replace("latency=", attribute.format(tmp_path) + " latency=") + trace)
    assert warning in tool("upgrade", platform, cwd=tmp_path).stderr


def with_setting(folder, key, value):
    return write_platform(folder, f"<config><prop id={quoteattr(key)} value={quoteattr(value)}/></config>{TWO_HOSTS}")


@pytest.mark.parametrize("key, old, new", [
    ("network/TCP-gamma", "4MiB", "4194304"),
    ("network/loopback-lat", "1ms", "0.001"),
    ("network/crosstraffic", "FALSE", "false"),
    ("contexts/stack-size", "1MiB", "1024"),
    ("smpi/send-is-detached-thresh", "1e5", "100000"),
    ("smpi/host-speed", "2 GF", "2Gf"),
    ("smpi/os", "0:1ms; 1KiB:2e-3:1e-9;", "0:0.001:0;1024:2e-3:1e-9"),
    ("smpi/bw-factor", "0.5", "0:0.5"),
])
def test_settings_are_spelt_as_simgrid_reads_them(tmp_path, key, old, new):
    done = tool("upgrade", with_setting(tmp_path, key, old))
    assert f'<prop id="{key}" value="{new}"/>' in done.stdout and done.stderr == ""


@pytest.mark.parametrize("key, value", [("network/latency-factor", "0:2"), ("network/model", "Constant"),
                                        ("smpi/gather", "flat")])
def test_a_value_that_simgrid_refuses_draws_a_warning(tmp_path, key, value):
    assert "SimGrid will not" in tool("upgrade", with_setting(tmp_path, key, value)).stderr


def test_each_option_is_known_to_simgrid_or_draws_a_warning(tmp_path, build):
    if not SIMGRID_RUN.exists():
        pytest.skip("SimGrid is not installed")
    defaults = re.findall(r"^(\S+/\S+)\n(?:    .*\n)*?    Default: (\S+?)(?:; |$)", smpirun("--help-cfg").stdout, re.M)
    assert len(defaults) > 40
    kept = ""
    for key, value in defaults:
        done = tool("upgrade", with_setting(tmp_path, key, value), status=None)
        if done.returncode == 0 and "SimGrid will not" not in done.stderr and value not in ("none", "auto"):
            kept += re.search("<config>(.*)</config>", done.stdout)[1]
    (tmp_path / "all.xml").write_text(re.sub("<config>.*</config>", f"<config>{kept}</config>",
                                             tool("upgrade", with_setting(tmp_path, "path", ".")).stdout))
    program = build("tests/programs/script.c", compiler=SIMGRID_RUN.with_name("smpicc"))
    run(SIMGRID_RUN, "-np", 1, "-platform", "all.xml", program, "time", cwd=tmp_path)


def test_a_failed_upgrade_leaves_the_output_alone(tmp_path):
    (tmp_path / "new.xml").write_text("earlier")
    tool("upgrade", write_platform(tmp_path, cluster(lat="soon")), "-o", tmp_path / "new.xml", status=1)
    assert {file.name: file.read_text() for file in tmp_path.glob("new*")} == {"new.xml": "earlier"}


def test_whatever_loads_can_be_upgraded(tmp_path):
    draw = random.Random(2)
    clean = re.sub("<include.*|<ASroute src=.site.*", "", VERSION_3)
    upgrades = 0
    for _ in range(150):
        text = draw.choice([VERSION_2, clean])
        start = draw.randrange(len(text))
        change = draw.choice(["", " ", "\n", "0", "<!-- x -->", "<?x?>", "&#49;", "&amp;", text[start].swapcase()])
        (tmp_path / "old.xml").write_text(text[:start] + change + text[start + draw.randrange(2):])
        status = tool("check", tmp_path / "old.xml", status=None).returncode
        tool("upgrade", tmp_path / "old.xml", status=status)
        upgrades += status == 0
    assert upgrades > 20


# from-hwloc


def topology(tmp_path, *flags):
    return run(needs("lstopo-no-graphics"), "-i", "package:2 core:3 pu:2", "--of", "xml", *flags, cwd=tmp_path).stdout


def test_this_machine_makes_a_platform_that_runs(predict, tmp_path):
    platform = tmp_path / "node.xml"
    assert "guesses" in tool("from-hwloc", "-o", platform).stderr
    host = re.search(r'<host id="(.*?)"', platform.read_text())[1]
    # 200 ns, and 9,984 + 16 bytes at 10 GB/s.
    assert predict(platform, host, host, 9984, "--cfg=network/model:CM02") == "0.000001200"


@pytest.mark.parametrize("flags, encoding", [([], "utf-8"), ([], "utf-16"), (["--export-xml-flags", "v1"], "utf-8")])
def test_a_cluster_from_an_lstopo_file(tmp_path, flags, encoding):
    model = '<info name="CPUModel" value="R&amp;D -- &quot;7&quot; @ 3.00GHz"/>\n<info '
    text = topology(tmp_path, *flags).replace("<info ", model, 1)
    (tmp_path / "lstopo.xml").write_text(text.replace("\n", "\r\n"), encoding=encoding)
    tool("from-hwloc", "lstopo.xml", "--nodes=5", "-o", "cluster.xml", cwd=tmp_path)
    assert "30, for 360Gf in all" in tool("show", tmp_path / "cluster.xml").stdout
    assert "4 flops a cycle, at the reported 3 GHz" in (tmp_path / "cluster.xml").read_text()


def test_a_damaged_lstopo_file_is_read_or_refused(tmp_path):
    text = topology(tmp_path)
    draw = random.Random(1)
    statuses = set()
    for _ in range(40):
        start = draw.randrange(len(text))
        (tmp_path / "lstopo.xml").write_text(text[:start] + text[start + draw.choice([1, 20, len(text)]):])
        done = tool("from-hwloc", "lstopo.xml", status=None, cwd=tmp_path)
        assert re.search(r"lstopo.xml(:\d+)?: error", done.stderr) if done.returncode else "<host" in done.stdout
        statuses.add(done.returncode)
    assert statuses == {0, 1}
    assert "not a <topology>" in tool("from-hwloc", write_platform(tmp_path, cluster()), status=1).stderr
