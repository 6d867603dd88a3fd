"""capstate build, around real build tools."""
import json

import pytest
from programs import APP_BUG, BAD_APP, GOOD_APP, LIBRARY, clean, double_kill, twice, write_program

MAKEFILE = "CFLAGS = -Iinclude -Wall -MD\napp: src/app.o src/lib.o\n\t$(CC) -o $@ $^\n"


@pytest.fixture
def program(project):
    write_program(project)
    project.write("Makefile", MAKEFILE.encode())
    project.env["CCACHE_DIR"] = str(project.path.parent / "ccache")
    return project


@pytest.mark.parametrize("cc", ["gcc", "clang -fno-integrated-cc1"])
def test_make(program, cc):
    result = program.capstate("build", "-o", "report", "--", "make", "-j8", f"CC={cc}", status=0)
    assert result.places == [APP_BUG]
    assert "checked 2 files" in result.stderr
    assert "src/app.c" in program.read("report/index.html")
    assert (program / "app").exists() and not (program / "compile_commands.json").exists()


def test_compiles_that_ccache_answers_are_still_checked(program):
    for _ in ("miss", "hit"):
        result = program.capstate("build", "--no-db", "--status-bugs", "make", "-B", "CC=ccache gcc", status=1)
        assert result.places == [APP_BUG]


@pytest.mark.parametrize("script", ["cmake -B b -G Ninja && ninja -C b", "meson setup b && ninja -C b"])
def test_configuring_and_building_in_one_go(program, script):
    program.write("CMakeLists.txt", "cmake_minimum_required(VERSION 3.16)\nproject(app C)\n"
                  "include_directories(include)\nadd_executable(app src/app.c src/lib.c)\n")
    program.write("meson.build", "project('app', 'c')\n"
                  "executable('app', 'src/app.c', 'src/lib.c', include_directories: 'include')\n")
    result = program.capstate("build", "--", "sh", "-c", script, status=0)
    assert result.places == [APP_BUG]
    assert "checked 2 files" in result.stderr


def test_a_failed_build_gives_its_status(program):
    result = program.capstate("build", "--status-bugs", "--", "sh", "-c", "make; exit 7", status=7)
    assert "the build failed with status 7" in result.stderr
    assert result.places == [APP_BUG]
    program.capstate("build", "--", "false", status=1)


def test_a_build_that_compiles_nothing_is_not_clean(program):
    program.capstate("build", "-o", "report", "--", "make", status=0)
    assert "compiled no C files" in program.capstate("build", "-o", "report", "--", "make", status=2).stderr
    assert "compiled no C files" in program.read("report/index.html")


def test_bad_options_fail_before_the_build(program):
    program.capstate("build", "--baseline", "none.json", "--", "make", status=2)
    assert not (program / "app").exists()


def test_a_later_build_and_a_check_know_what_was_compiled_before(program):
    program.write("src/app.c", GOOD_APP)
    program.write("src/lib.c", LIBRARY + twice("old"))
    assert len(program.capstate("build", "--", "make", status=0).places) == 1
    program.write("src/app.c", BAD_APP)
    (program / "src/app.o").unlink()
    assert program.capstate("build", "--status-bugs", "--", "make", status=1).places == [APP_BUG]
    assert len(program.check(status=1).places) == 2


def test_separate_commands_are_separate_programs(project):
    project.write("bad.c", twice())
    project.write("good.c", clean())
    assert project.capstate("build", "--", "gcc", "-c", "bad.c").places == [double_kill("bad.c")]
    project.capstate("build", "--status-bugs", "--", "gcc", "-c", "good.c", status=0)


def test_a_baseline_lets_the_job_pass(program):
    program.capstate("build", "--write-baseline", "base.json", "--status-bugs", "--", "make", status=0)
    program.capstate("build", "--baseline", "base.json", "--status-bugs", "--", "make", "-B", status=0)


def test_a_format_on_standard_output_is_not_mixed_with_the_builds(program):
    result = program.capstate("build", "--format", "json", "--", "make", status=0)
    assert len(json.loads(result.stdout)["findings"]) == 1
