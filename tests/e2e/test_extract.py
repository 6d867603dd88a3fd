"""capstate extract as a build step, and checks of .ir files."""
import os
import shutil

import pytest
from programs import (APP_BUG, HEADER, double_kill, twice, twice_if, with_command_on_path, write_database,
                      write_program)

NINJA = """
    rule extract
      command = capstate extract $in -o $out -- -I../include
      depfile = $out.d
      deps = gcc
    build app.ir: extract ../src/app.c
    build lib.ir: extract ../src/lib.c
    build other.ir: extract ../src/other.c
"""


@pytest.fixture
def program(project):
    write_program(project)
    project.write(".capstate.yml", "")
    with_command_on_path(project)
    return project


def touch_later(path):
    later = path.stat().st_mtime + 1000
    os.utime(path, (later, later))


def test_ninja_extracts_again_only_what_a_header_reaches(program):
    program.write("src/other.c", "int other;\n")
    program.write("build/build.ninja", NINJA)
    program.run("ninja", "-C", "build", status=0)
    sources = program.check("--no-db", "src", "--", "-Iinclude", status=1)
    assert program.check("build/app.ir", "build/lib.ir", "build/other.ir") == sources
    assert "no work to do" in program.run("ninja", "-C", "build").stdout
    touch_later(program / "include/lib.h")
    again = program.run("ninja", "-C", "build", status=0).stdout
    assert "app.ir" in again and "lib.ir" in again and "other.ir" not in again


def test_make_reads_the_dependency_file(project):
    header = project.write("my $ # headers/a.h", HEADER)
    project.write("a.c", '#include "my $ # headers/a.h"\n')
    project.write("Makefile", b"a.ir: a.c\n\tcapstate extract a.c -o a.ir -- -MD -MF deps.mk\n-include deps.mk\n")
    with_command_on_path(project)
    project.run("make", status=0)
    project.run("make", "-q", status=0)
    touch_later(header)
    project.run("make", "-q", status=1)
    header.unlink()
    project.write("a.c", "int a;\n")
    project.run("make", status=0)


def test_parallel_and_another_checkout(program, tmp_path):
    program.run("parallel", "--will-cite", "capstate extract {} -o ir/{.}.ir -- -Iinclude", ":::", "src/app.c",
                "src/lib.c", env={"PARALLEL_HOME": str(tmp_path)}, status=0)
    expected = program.check("--no-db", "src", "--", "-Iinclude", status=1)
    program.check("--no-db", "src", "--write-baseline", "base.json", "--", "-Iinclude", status=0)
    program.path = type(program.path)(shutil.move(program.path, tmp_path / "elsewhere"))
    assert program.check("ir/src/lib.ir", "ir/src/app.ir") == expected
    assert program.check("ir", env={"PATH": "/nonexistent"}) == expected  # needs no compiler
    assert program.check("ir/src/lib.ir", "src/app.c", "--", "-Iinclude") == expected
    program.check("ir", "--baseline", "base.json", status=0)
    shutil.rmtree(program / "src")
    assert program.check("ir").places == [APP_BUG]


def test_each_compile_in_the_database_is_extracted(project):
    project.write("a.c", twice_if("ONE", "one") + twice_if("!ONE", "two"))
    write_database(project, [("../a.c", f"cc -DONE={value} -c ../a.c") for value in (0, 1)])
    project.capstate("extract", "a.c", "-o", "a.ir", status=0)
    assert not (project / ".capstate").exists()
    assert [line for _, line, _ in project.check("a.ir").places] == [5, 11]


@pytest.mark.parametrize("spoil, cause", [
    (lambda image: b"", "not a capstate IR file"),
    (lambda image: b"int main(void) { return 0; }\n" * 9, "not a capstate IR file"),
    (lambda image: image[:-8], "cut short"),
    (lambda image: image + b"more", "damaged"),
    (lambda image: image[:-40] + bytes([image[-40] ^ 1]) + image[-39:], "damaged"),
    (lambda image: image[:8] + bytes([image[8] ^ 64]) + image[9:], "another version"),
])
def test_a_spoilt_file_is_refused_by_name(project, spoil, cause):
    project.write("a.c", twice())
    project.capstate("extract", "a.c", "-o", "a.ir", status=0)
    project.write("spoilt.ir", spoil((project / "a.ir").read_bytes()))
    result = project.check("a.ir", "spoilt.ir", status=2)
    assert any(line.startswith("capstate: error: spoilt.ir: ") and cause in line for line in result.stderr.split("\n"))
    assert result.places == [double_kill("a.c")]


def test_a_failure_leaves_no_stale_result(project):
    project.write("a.c", twice())
    project.capstate("extract", "a.c", "-o", "a.ir", status=0)
    project.write("a.c", "broken\n")
    assert "a.c:1:1: error" in project.capstate("extract", "a.c", "-o", "a.ir", status=2).stderr
    assert not (project / "a.ir").exists()
