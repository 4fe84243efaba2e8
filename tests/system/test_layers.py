"""The translating layers: their facts are those of the installed headers, and programs that the real wrappers have
built pass their own checks."""

import re
import shutil
import sys
from pathlib import Path

import pytest

from conftest import PREFIX, ROOT, TOOLS, UNTIMED, line_of, run, smpirun

sys.path.append(str(ROOT / "libsmpi" / "api"))
from layer_facts import read_facts  # noqa: E402

LIBRARIES = {"mpich": ["libmpich.so.12", "libmpichfort.so.12"],
             "openmpi": ["libmpi.so.40", "libmpi_mpifh.so.40", "libmpi_usempi_ignore_tkr.so.40",
                         "libmpi_usempif08.so.40"]}
each_interface = pytest.mark.parametrize("interface", LIBRARIES)
# Open MPI 4 has MPI 3.1, which is too little for the others.
PROGRAMS = [(interface, name) for interface in LIBRARIES for name in (
    "attributes.c", "collectives.c", "requests.c", "topologies.c", "fortran_arguments.f90", "fortran_callbacks.f90")]
PROGRAMS += [("mpich", name) for name in ("file_representations.c", "other_requests.c", "f08_calls.f90")]
PROGRAMS += [("openmpi", "f08_files.f90")]
# Open MPI's header hides these, which its library still has.
REMOVED = ("MPI_LB", "MPI_UB", "MPI_REAL2", "MPI_INTEGER16")
# What the real libraries export under names that are not the standard's.
PRIVATE = "mpi_delete_error_|_f90_$"


def wrapper(tool, interface):
    return shutil.which(f"{tool}.{interface}") or pytest.skip(f"{interface} is not installed")


def built(build, source, interface):
    return build(source, "-O0", "-g", "-w", "-lm", compiler=wrapper(TOOLS[Path(source).suffix][1], interface))


def exports(*libraries):
    return set(run("nm", "-D", "--defined-only", "--format=just-symbols", *libraries).stdout.split())


@each_interface
def test_the_facts_are_those_of_the_header_for_c(tmp_path, interface):
    facts = read_facts(interface, with_later=False)
    claims = [f"(long)({name}) == {value}" for name, value in facts.constants().items()]
    for name, (integer, *symbol) in (facts.section("handles") | facts.section("lacking handles")).items():
        if name not in REMOVED or not symbol:
            claims.append(f"(void *){name} == &{symbol[0]}" if symbol else f"(unsigned)(long){name} == {integer}")
    ints = facts.words("status")
    claims.append(f"sizeof(MPI_Status) == {4 * len(ints)}")
    claims += [f"offsetof(MPI_Status, {name}) == {4 * place}" for place, name in enumerate(ints) if "MPI_" in name]
    checks = "".join(f'if (!({claim})) puts("{claim}");\n' for claim in claims)
    includes = "".join(f"#include <{name}.h>\n" for name in ("mpi", "stddef", "stdio"))
    (tmp_path / "facts.c").write_text(f"{includes}int main() {{{checks}}}")
    run(wrapper("mpicc", interface), "-w", "facts.c", "-o", "facts", cwd=tmp_path)
    assert len(claims) > 200 and run(tmp_path / "facts").stdout == ""


@each_interface
def test_the_facts_are_those_of_the_header_for_fortran(tmp_path, interface):
    facts = read_facts(interface, with_later=False)
    values = {name: int(words[0], 0) for section in ("constants", "handles", "fortran constants")
              for name, words in facts.section(section).items()}
    folders = re.findall(r"-I(\S+)", run(wrapper("mpicc", interface), "-show").stdout)
    header = "".join(path.read_text() for folder in folders for path in Path(folder).glob("mpif*.h"))
    declared = {name: int(value) for name, value in re.findall(r"(?i)parameter \((\w+)=(-?\d+)\)", header)}
    # Fortran has no zero at the end of a string.
    shared = [name for name in values if name in declared and not name.startswith("MPI_MAX_")]
    assert len(shared) > 150 and [name for name in shared if (values[name] - declared[name]) % 2**32] == []
    places = {name: words[0].partition("+") for name, words in facts.section("sentinels").items()}
    lines = ["include 'mpif.h'"]
    for block in sorted({block for block, _, _ in places.values()}):
        lines += [f"interface\nsubroutine place_{block}() bind(c, name='{block}')\nend subroutine\nend interface"]
    lines += [f"print *, loc({name}) - loc(place_{block})" for name, (block, _, _) in places.items()]
    (tmp_path / "places.f90").write_text("\n".join(lines + ["end", ""]))
    run(wrapper("mpif90", interface), "places.f90", "-o", "places", cwd=tmp_path)
    assert run(tmp_path / "places").stdout.split() == [offset or "0" for _, _, offset in places.values()]


@each_interface
def test_a_layer_has_the_functions_of_the_real_libraries(interface):
    real = exports(*(run(wrapper("mpicc", interface), f"-print-file-name={name}").stdout.strip()
                     for name in LIBRARIES[interface]))
    standard = {name for name in real if re.fullmatch(r"P?MPI_[A-Z][a-z0-9_]+(?<!_f)(?<!_f08)|p?mpi_\w*[^_]_", name)}
    lacking = standard - exports(PREFIX / "lib" / "smpi" / f"libsmpi-{interface}.so")
    assert len(standard) > 1500 and [name for name in lacking if not re.search(PRIVATE, name)] == []
    listing = " ".join(real).lower() + " "
    names = read_facts(interface, with_later=False).section("calls")["names"]
    assert [name for name in names if not re.search(f"mpi_{name.lower()}_? ", listing)] == []


@pytest.mark.parametrize("interface, name", PROGRAMS)
def test_a_program_of_the_real_wrappers_passes_its_checks(build, tmp_path, interface, name):
    ranks = re.search(r"Ranks: (\d+)", (ROOT / "tests" / "mpi" / name).read_text())[1]
    assert smpirun("-np", ranks, built(build, f"tests/mpi/{name}", interface), cwd=tmp_path).stdout == "ok\n"


@each_interface
def test_constants_come_back_as_the_program_knows_them(build, tmp_path, interface):
    program = built(build, "tests/programs/translated.c", interface)
    assert smpirun("-np", 2, UNTIMED, program, cwd=tmp_path).stdout == "ok\n"


@each_interface
def test_a_report_gives_the_line_in_the_program(build, interface):
    source = "tests/programs/translated.c"
    errors = smpirun("-np", 2, built(build, source, interface), "deadlock", status=None).stderr
    assert f"in MPI_Recv at {line_of(source, 'It waits here')} in main" in errors


@pytest.mark.parametrize("interface, name", [("mpich", "MPIX_Comm_revoke"), ("openmpi", "OMPI_Affinity_str")])
def test_an_extension_that_we_lack_is_named_when_it_is_called(build, interface, name):
    done = smpirun("-np", 2, built(build, "tests/programs/translated.c", interface), "extension", status=None)
    assert done.returncode != 0 and f"the program called {name}, which belongs to" in done.stderr
