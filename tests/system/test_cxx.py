"""C++ programs: the header of the MPI:: classes, the streams, and what cannot check itself in tests/process."""

import shutil

import pytest

from conftest import PREFIX, ROOT, line_of, run, smpirun

STREAMS = "tests/programs/streams.cpp"
SMPICXX = PREFIX / "bin" / "smpicxx"
INCLUDE = f"-I{PREFIX}/include/smpi"
with_and_without_stdio = pytest.mark.parametrize("untied", [[], ["untied"]], ids=["stdio", "untied"])


def tool(name):
    return shutil.which(name) or pytest.skip(f"{name} is not installed")


@pytest.mark.parametrize("standard", ["c++98", "c++11", "c++17", "c++20"])
@pytest.mark.parametrize("compiler", ["g++", "clang++"])
def test_header_is_clean_inside_extern_c(compiler, standard):
    source = 'extern "C" {\n#include <mpi.h>\n}\nint size() { return MPI::INT.Get_size(); }\n'
    run(tool(compiler), f"-std={standard}", "-Wall", "-Wextra", "-Werror", "-pedantic", "-DSMPI_CHECK_MPICXX", INCLUDE,
        "-fsyntax-only", "-xc++", "-", input=source)


@pytest.mark.parametrize("macro", ["MPICH_SKIP_MPICXX", "OMPI_SKIP_MPICXX"])
def test_classes_can_be_skipped(macro):
    run(tool("g++"), f"-D{macro}", INCLUDE, "-fsyntax-only", "-xc++", "-", input="#include <mpi.h>\nint MPI;\n")


@pytest.mark.parametrize("flags", [["-std=c++17", "-O0"], ["-std=c++11", "-O2"]], ids=" ".join)
def test_unused_classes_leave_no_code_or_data(flags):
    assembly = run(tool("g++"), *flags, INCLUDE, "-S", "-o-", "-xc++", "-", input="#include <mpi.h>\n").stdout
    assert not any(section in assembly for section in (".init_array", ".data", ".bss", ".text."))


@pytest.mark.parametrize("standard", ["c++98", "c++11", "c++17"])
def test_constants_are_ready_for_static_constructors(tmp_path, standard):
    (tmp_path / "early.cpp").write_text("bool ready();\nstatic bool early = ready();\nint main() { return !early; }\n")
    (tmp_path / "late.cpp").write_text(
        "#include <mpi.h>\nbool ready() { return MPI::INT == MPI_INT && MPI::COMM_WORLD == MPI_COMM_WORLD; }\n")
    run(SMPICXX, f"-std={standard}", "early.cpp", "late.cpp", "-o", "program", cwd=tmp_path)
    smpirun("-np", 2, tmp_path / "program")


@with_and_without_stdio
def test_lines_of_ranks_do_not_mix(build, untied):
    lines = smpirun("-np", 4, build(STREAMS, "-g"), "write", *untied).stdout.splitlines()
    assert sorted(lines) == [f"rank {rank} of 4" for rank in range(4)]


@with_and_without_stdio
def test_input_goes_to_rank_0(build, untied):
    lines = smpirun("-np", 3, build(STREAMS, "-g"), "read", *untied, input="1 2\n39\n").stdout.splitlines()
    assert sorted(lines) == ["rank 0 read 42", "rank 1 read 0", "rank 2 read 0"]


def test_uncaught_exception_is_reported(build):
    done = smpirun("-np", 3, build(STREAMS, "-g"), "throw", status=None)
    assert done.returncode != 0
    for part in ("std::runtime_error", "the mesh is inside out", "rank 1", line_of(STREAMS, "/* uncaught */")):
        assert part in done.stderr


def test_cmake_finds_mpi(tmp_path):
    (tmp_path / "CMakeLists.txt").write_text(f"""
        cmake_minimum_required(VERSION 3.10)
        project(streams CXX)
        find_package(MPI REQUIRED COMPONENTS CXX MPICXX)
        add_executable(streams "{ROOT / STREAMS}")
        target_link_libraries(streams MPI::MPI_CXX)
    """)
    run(tool("cmake"), "-S", tmp_path, "-B", tmp_path / "build", f"-DMPI_CXX_COMPILER={SMPICXX}")
    run(tool("cmake"), "--build", tmp_path / "build")
    assert smpirun("-np", 3, tmp_path / "build" / "streams", "count").stdout == "3 ranks\n"


def test_16384_ranks(build):
    assert smpirun("-np", 16384, build(STREAMS, "-g"), "count").stdout == "16384 ranks\n"
