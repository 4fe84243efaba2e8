"""Samples on disk."""

import random

import pytest

from conftest import UNTIMED, smpirun

FUNCTIONS = "tests/programs/large/functions.c"


@pytest.fixture(scope="module")
def program(build):
    return build(FUNCTIONS, "-O2", "-fopenmp")


@pytest.fixture(scope="module")
def saved(program, tmp_path_factory):
    path = tmp_path_factory.mktemp("samples") / "saved"
    smpirun("-np", 2, "-sample", "work", "-save-samples", path, program, "uneven_ranks")
    return path.read_text()


@pytest.fixture
def written(saved, tmp_path):
    """A file of version 1, whose samples are 1 ms and 3 ms."""
    key = next(line for line in saved.splitlines() if line.startswith("burst "))
    path = tmp_path / "samples"
    path.write_text(f"smpi-samples 1\n{saved.splitlines()[1]}\nfunction work\n{key}\nearly 1 1\n"
                    "result 0 0 0 0 0 0 0 0 0 0 0\nwarm 1000000 0\nwarm 3000000 0\nend\n")
    return path


def outcome(program, path, *flags):
    runs, seconds = smpirun("-np", 2, UNTIMED, "-load-samples", path, *flags, program, "uneven_ranks").stdout.split()
    return int(runs), float(seconds)


def test_a_large_run_executes_none(program, saved, tmp_path):
    (tmp_path / "samples").write_text(saved)
    done = smpirun("-np", 500, "-load-samples", tmp_path / "samples", program, "uneven_ranks")
    runs, seconds = done.stdout.split()
    nanoseconds = [int(line.split()[1]) for line in saved.splitlines() if line.startswith("warm")]
    assert runs == "0"
    assert float(seconds) == pytest.approx(100e-9 * sum(nanoseconds) / len(nanoseconds), rel=0.1)
    assert "the samples are of a run on 2 ranks" in done.stderr


def test_the_mean_and_seeded_draws(program, written):
    assert outcome(program, written) == (0, pytest.approx(0.2))
    draws = [outcome(program, written, f"--cfg=smpi/sample-charge:draw,random/seed:{seed}")[1] for seed in (1, 1, 2, 3)]
    assert draws[0] == draws[1]
    assert len(set(draws)) > 1
    # 100 draws take 0.1 s and a multiple of 2 ms, with a deviation of 0.01 s.
    assert all(0.16 < seconds < 0.25 and round(seconds / 2e-3, 3) % 1 == 0 for seconds in draws)


def test_the_samples_of_each_rank(program, written):
    written.write_text(written.read_text().replace("early", "rank 0\nearly").replace("warm 3", "rank 1\nwarm 3"))
    assert outcome(program, written) == (0, pytest.approx(0.3))
    assert "are pooled for 3" in smpirun("-np", 3, "-load-samples", written, program, "uneven_ranks").stderr


def test_samples_that_are_not_used(program, written):
    assert "were not used" in smpirun("-np", 2, "-load-samples", written, "-sample", "leaf", program, "address").stderr


def test_saving_what_was_loaded_keeps_it(program, written, tmp_path):
    smpirun("-np", 2, "-load-samples", written, "-save-samples", tmp_path / "again", program, "uneven_ranks")
    assert (tmp_path / "again").read_text() == written.read_text()


def test_macros_are_saved_too(build, tmp_path):
    program = build("tests/programs/large/macros.c")
    smpirun("-np", 2, "-save-samples", tmp_path / "samples", program, "tagged")
    assert "\nrank 1\n" in (tmp_path / "samples").read_text()
    assert smpirun("-np", 9, "-load-samples", tmp_path / "samples", program, "tagged").stdout.split()[0] == "0"


def test_another_build_or_other_arguments_are_told(build, program, written):
    other = build(FUNCTIONS, "-O2", "-cc=gcc", "-fno-inline")
    assert "another build" in smpirun("-np", 2, "-load-samples", written, other, "recursive").stderr
    assert "other arguments" in smpirun("-np", 2, "-load-samples", written, program, "recursive").stderr


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_as_people_save_it(program, written, encoding):
    text = written.read_text().replace("warm", "  WARM\t").replace("\n", " \r\n\r\n")
    written.write_bytes(text.encode(encoding))
    assert outcome(program, written) == (0, pytest.approx(0.2))


@pytest.mark.parametrize("old, new, message", [
    ("smpi-samples 1", "smpi-samples 2", "samples:1: error: its format is version 2"),
    ("smpi-samples 1", "hello", "samples:1: error: it does not start with"),
    ("warm 1000000", "warm -5", "samples:7: error: 'warm' takes 2 whole numbers, and '-5'"),
    ("early", "late", "samples:5: error: 'late' does not belong here"), ("end\n", "", "cut short")])
def test_bad_files(program, written, old, new, message):
    written.write_text(written.read_text().replace(old, new))
    assert message in smpirun("-np", 2, "-load-samples", written, program, "uneven_ranks", status=1).stderr


def test_damage_is_refused_or_harmless(program, written):
    lines = written.read_text().splitlines()
    generator = random.Random(6)
    for _ in range(40):
        damaged = [line.split(" ") for line in lines if generator.random() > 0.1]
        words = generator.choice(damaged)
        words[generator.randrange(len(words))] = generator.choice(["", "0", "x", "9" * 19, "9" * 30, "1e3", "end"])
        written.write_text("\n".join(" ".join(words) for words in damaged))
        done = smpirun("-np", 1, UNTIMED, "-load-samples", written, program, "uneven_ranks", status=None)
        assert done.returncode == 0 or (done.returncode == 1 and "error: " in done.stderr), damaged


@pytest.mark.parametrize("flags, message", [
    (["-sample", "work", "-save-samples", "missing/samples"], "cannot save samples there"),
    (["-sample", "work", UNTIMED, "-save-samples", "samples"], "computation is not timed"),
    (["-save-samples", "samples"], "name the functions with -sample")])
def test_a_run_that_could_not_save_does_not_start(program, tmp_path, flags, message):
    done = smpirun("-np", 2, *flags, program, "regular", status=1, cwd=tmp_path)
    assert message in done.stderr
    assert done.stdout == ""
