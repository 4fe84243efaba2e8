"""Platform files as people write and save them, through smpirun."""

import re

import pytest

from conftest import UNTIMED, smpirun, write_platform

# Under CM02 with no cross-traffic, a message takes its latency plus its size over the bandwidth.
PLAIN = [UNTIMED, "--cfg=network/model:CM02", "--cfg=network/crosstraffic:no", "--cfg=network/TCP-gamma:0"]
BYTES = 1000000 - 16  # MPI's envelope is the rest of a megabyte

PAIR = """<zone id="z" routing="Full">
<host id="café" speed="1Gf"/>
<host id="b" speed="1Gf"/>
<link id="l" bandwidth="8Mbps" latency="500ms"{}/>
<route src="café" dst="b"><link_ctn id="l"/></route>
</zone>"""
CLEAN = ('<?xml version="1.0"?>\n<!DOCTYPE platform SYSTEM "https://simgrid.org/simgrid.dtd">\n'
         f'<platform version="4.1">\n{PAIR.format("")}\n</platform>\n')
VERSION_2 = """<platform version="2">
<host id="a" power="1e9"/><host id="b" power="1e9"/><link id="l" bandwidth="1e6" latency="0.5"/>
<route src="a" dst="b"><link:ctn id="l"/></route>
</platform>"""

SAVED = {
    "clean": CLEAN.encode(),
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "UTF-16": CLEAN.encode("utf-16"),
    "UTF-16 with no mark": CLEAN.encode("utf-16-be"),
    "Latin-1": CLEAN.encode("latin-1"),
    "CRLF": CLEAN.replace("\n", "\r\n").encode(),
    "blank lines first": ("\n \n" + CLEAN).encode(),
    "no DOCTYPE": CLEAN[CLEAN.index("<platform"):].encode(),
    "attributes that touch": CLEAN.replace('" ', '"').encode(),
    "space before the unit": CLEAN.replace("8Mbps", "8 Mbps").encode(),
    "spaces around keywords": CLEAN.replace('"Full"', '" full "').encode(),
    "no last newline": CLEAN.rstrip().encode(),
    "version 2": VERSION_2.encode(),
    "version 3": CLEAN.replace("4.1", "3").replace("zone", "AS").replace("speed", "power").encode(),
}


@pytest.fixture
def send(build):
    def run_on(platform, *flags, **arguments):
        return smpirun("-platform", platform, *PLAIN, *flags, build("tests/programs/script.c"), f"send:1:{BYTES}",
                       f"recv:0:{BYTES},time", **arguments)

    return run_on


def arrival(done):
    return pytest.approx(float(re.search(r"1 time (\S+)", done.stdout)[1]), rel=1e-4)


@pytest.mark.parametrize("form", SAVED)
def test_every_form_gives_the_same_time(send, tmp_path, form):
    (tmp_path / "p.xml").write_bytes(SAVED[form])
    done = send(tmp_path / "p.xml")
    assert arrival(done) == 0.5 + 1
    assert "warning" not in done.stderr


def test_files_are_looked_for_in_the_working_folder_then_the_path_then_beside_the_platform(send, tmp_path):
    latencies = {"working": 1, "first": 2, "second": 3, "beside": 4}
    for folder, latency in latencies.items():
        (tmp_path / folder).mkdir()
        (tmp_path / folder / "latency.txt").write_text(f"0 {latency}\n")
    platform = write_platform(tmp_path / "beside", PAIR.format(' latency_file="latency.txt"'))
    flags = ["--cfg=path:../first", "--cfg=path:../second"]
    for folder, latency in latencies.items():
        assert arrival(send(platform, *flags, cwd=tmp_path / "working")) == latency + 1
        (tmp_path / folder / "latency.txt").unlink()
    assert 'latency_file="latency.txt" is no file' in send(platform, *flags, status=1).stderr


def test_the_seed_chooses_the_draws(send, tmp_path):
    (tmp_path / "random.txt").write_text("STOCHASTIC\nDET 0 UNIF 1 2\n")
    platform = write_platform(tmp_path, PAIR.format(' latency_file="random.txt"'))
    first, again, other = (send(platform, f"--cfg=random/seed:{seed}").stdout for seed in (7, 7, 8))
    assert first == again != other


@pytest.mark.parametrize("kind, element, lines, warning", [
    ("SPEED", "b", "0 1e9", "multiplies a host's speed by up to 1e+09"),
    ("SPEED", "b", "STOCHASTIC\nDET 0 UNIF 50 100", "multiplies a host's speed by up to 100"),
    ("BANDWIDTH", "l", "0 1\n5 0.5", "gives a link at most 1 bytes per second"),
    ("BANDWIDTH", "l", "LOOPAFTER 1ns\n0 1e15\n1ns 2e15", "repeats every 2e-09 s"),
    ("SPEED", "b", "0 1.5", None),
    ("BANDWIDTH", "l", "0 1\n5 1e6", None),
])
def test_a_profile_on_the_wrong_scale_draws_a_warning(send, tmp_path, kind, element, lines, warning):
    trace = f'<trace id="t">{lines}</trace><trace_connect kind="{kind}" trace="t" element="{element}"/>'
    said = send(write_platform(tmp_path, PAIR.format("").replace("500ms", "0") + trace)).stderr
    assert f"platform.xml:7: warning: this profile {warning}" in said if warning else "warning" not in said


LAUGHS = "".join(f'<!ENTITY e{level + 1} "{f"&e{level};" * 10}">' for level in range(9))
BAD = {
    "truncated": (CLEAN[:CLEAN.index("latency")], r"p.xml:7: error: the file ends inside .*the file is whole"),
    "misspelt": (CLEAN.replace("latency", "latncy"), r"p.xml:7: error: .*did you mean 'latency'"),
    "negative": (CLEAN.replace("500ms", "-1ms"), r"p.xml:7: error: .*give 0 or more"),
    "not a number": (CLEAN.replace("8Mbps", "NaN"), r"p.xml:7: error: .*write an ordinary number"),
    "ambiguous": (CLEAN.replace("Mbps", "mbps"), r"p.xml:7: error: .*is ambiguous; write MBps for bytes"),
    "decimal comma": (VERSION_2.replace("1e9", "2,5e9"), r"p.xml:2: error: .*one speed or a list"),
    "decimal comma after 0": (CLEAN.replace("1Gf", "0,5Gf"), r"p.xml:5: error: .*one speed or a list"),
    "thousands": (VERSION_2.replace("1e9", "1,000,000,000"), r"p.xml:2: error: .*one speed or a list"),
    "duplicate": (CLEAN.replace('id="b"', 'id="café"'), r"p.xml:6: error: the name 'café' is taken at line 5"),
    "no route": (re.sub("<route.*", "", CLEAN), r'p.xml:4\), add a <route> with src="café" dst="b"'),
    "cycle": (CLEAN.replace("</zone>", '<include file="p.xml"/></zone>'), r"p.xml:9: error: .*includes itself"),
    "entities": (CLEAN.replace('.dtd"', f'.dtd" [<!ENTITY e0 "x">{LAUGHS}]').replace('"z"', '"&e9;"'),
                 r"p.xml:2: error: .*declares entities"),
    "link off": (CLEAN.replace(" latency", ' state="OFF" latency'), r"link 'l'"),
    "no speed": (CLEAN.replace("1Gf", "0Gf", 1), r"rank 0 is on host 'café', whose speed is 0; give it a speed"),
}


@pytest.mark.parametrize("fault", BAD)
def test_a_bad_file_is_explained(send, tmp_path, fault):
    text, message = BAD[fault]
    (tmp_path / "p.xml").write_bytes(text.encode())
    assert re.search(message, send(tmp_path / "p.xml", status=1).stderr)
