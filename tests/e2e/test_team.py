"""What a team's project needs over time: libraries, CMake's targets, baselines and comments that outlive their bug."""
import json
import os

import pytest
from conftest import Project
from programs import APP_BUG, LIBRARY, clean, double_kill, stat, twice, write_program

BUILD = ["cmake", "--build", "out"]


@pytest.fixture(scope="module")
def installed(capstate, tmp_path_factory):
    prefix = Project(tmp_path_factory.mktemp("installed"))
    prefix.run("cmake", "--install", capstate.parent, "--prefix", prefix.path, status=0)
    return prefix.path


def configure(project, installed, lines, *options):
    head = "cmake_minimum_required(VERSION 3.20)\nproject(app C)\nfind_package(capstate REQUIRED)\n"
    project.write("CMakeLists.txt", head + lines.replace("; ", "\n"))
    project.run("cmake", "-B", "out", f"-DCMAKE_PREFIX_PATH={installed}", *options, status=0)


def test_a_library_is_known_and_not_reported(project):
    write_program(project)
    project.write("src/lib.c", LIBRARY + twice("own") + '#include "private.h"\n')
    project.write("src/private.h", twice("hidden"))
    for library in ("src/lib.c", "src", "src/lib.c"):
        result = project.check("src/app.c", "--library", library, "--", "-Iinclude", status=1)
        assert result.places == [APP_BUG] and "checked 1 file" in result.stderr
    project.check("src", "--write-baseline", "b.json", "--", "-Iinclude", status=0)
    project.check("src/app.c", "--library=src", "--write-baseline", "b.json", "--", "-Iinclude", status=0)
    assert len(json.loads(project.read("b.json"))["findings"]) == 3


def test_a_library_that_cannot_be_read_is_named(project):
    project.write("a.c", clean())
    project.write("lib.c", "not C")
    assert "lib.c: it did not compile, so its" in project.check("a.c", "--library", "lib.c", status=0).stderr
    assert "absent.c" in project.check("a.c", "--library", "absent.c", status=2).stderr


@pytest.mark.parametrize("generator, lines", [
    ("Ninja", "add_library(lib STATIC src/lib.c); target_link_libraries(app lib)"),
    ("Unix Makefiles", "add_library(lib OBJECT src/lib.c); target_sources(app PRIVATE $<TARGET_OBJECTS:lib>)"),
    ("Ninja", "target_link_libraries(app PRIVATE $<$<BOOL:1>:my::outer> m); add_subdirectory(src)"),
])
def test_a_target_knows_the_libraries_that_it_links(project, installed, generator, lines):
    write_program(project)
    project.write("src/lib.c", LIBRARY + twice("own"))
    project.write("src/outer.c", clean())
    project.write("src/CMakeLists.txt", """
        add_library(lib STATIC lib.c)
        add_library(outer STATIC outer.c)
        add_library(my::outer ALIAS outer)
        target_link_libraries(outer PRIVATE lib)
        target_link_libraries(lib PRIVATE outer)
    """)
    first = "include_directories(include); add_executable(app src/app.c); capstate_enable(app)"
    configure(project, installed, f"{first}; {lines}", "-G", generator)
    assert project.run(*BUILD, status=0).places == [APP_BUG]


@pytest.mark.parametrize("generator, options, settings", [
    ("Ninja", "", "baseline: base.json"), ("Unix Makefiles", "OPTIONS --baseline base.json", ""),
])
def test_plugin_mode_obeys_the_baseline_under_ccache(project, installed, generator, options, settings):
    def age(*names):
        for name in names:
            os.utime(project / name, (1e9, 1e9))  # ccache distrusts a file that is new

    project.env.update(CCACHE_DIR=str(project / "cache"), CCACHE_SLOPPINESS="include_file_ctime")
    project.write(".capstate.yml", settings)
    project.write("a.c", twice())
    project.check("a.c", "--write-baseline", "base.json", status=0)
    age("a.c", "base.json", ".capstate.yml")
    configure(project, installed, f"add_library(a a.c); capstate_enable(a PLUGIN {options})", "-G", generator,
              "-DCMAKE_C_COMPILER=clang", "-DCMAKE_C_FLAGS=-Werror", "-DCMAKE_C_COMPILER_LAUNCHER=ccache")
    for _ in ("miss", "hit"):
        assert project.run(*BUILD, "--clean-first", status=0).places == []
    assert "direct_cache_hit\t1" in project.run("ccache", "--print-stats").stdout
    project.write("base.json", '{"format": "capstate-baseline", "version": 1, "findings": []}')
    failed = project.run(*BUILD)
    assert failed.returncode != 0 and failed.rules == ["double-kill"]


@pytest.mark.parametrize("left", [None, "int stays;\n", "void twice(void);\nvoid user(void) { twice(); }\n"])
@pytest.mark.parametrize("home", ["b.c", "deep/b.c"])
def test_a_baseline_follows_a_function_to_another_file(project, left, home):
    project.write("a.c", twice())
    project.check(".", "--write-baseline", "base.json", status=0)
    project.write(home, twice())
    assert project.check(".", "--baseline", "base.json", status=1).places == [double_kill(home)]
    if left:
        project.write("a.c", left)
    else:
        (project / "a.c").unlink()
    for inputs in (".", home):
        project.check(inputs, "--baseline", "base.json", status=0)


def test_two_findings_on_one_line_are_two_in_reports_and_baselines(project):
    text = "void free(void *);\nint f(char *p, char *q) {{\n    free(p);{}\n    return *p + *q;\n}}\n"
    project.write("a.c", text.format(""))
    project.check("a.c", "--write-baseline", "base.json", status=0)
    project.write("a.c", text.format(" free(q);"))
    (run,) = json.loads(project.check("a.c", "--format", "sarif", status=1).stdout)["runs"]
    assert len({result["partialFingerprints"]["capstate/v1"] for result in run["results"]}) == 2
    (new,) = project.check("a.c", "--baseline", "base.json", status=1).findings
    assert "'q'" in new.message


def test_ignores_that_silence_nothing_are_listed(project):
    project.write("shared.h", "static inline int one(void) { return 1; } // capstate-ignore(leak): gone\n")
    project.write("b.c", '#include "shared.h"\nint b(void) { return one(); }\n' + twice())
    project.write("a.c", """
        #include <stdlib.h>
        #include "shared.h"
        int a(char *p) {
            free(p);
            free(p); // capstate-ignore(double-kill, leak): only one is needed
            // capstate-ignore(use-after-kill): fixed since
            return one();
        } // capstate-ignore(unproven): for --strict
    """)
    unused = [("a.c", 5, "annotation"), ("a.c", 7, "annotation"), ("b.c", 7, "double-kill"),
              ("shared.h", 1, "annotation")]
    for how in ([], [], ["--no-db"]):
        result = project.check(".", "--unused-ignores", *how, status=1)
        assert result.places == unused and "capstate-ignore(leak) silences nothing" in result.findings[0].message
        plain = project.check(".", "--stats", *how, status=1)
        assert plain.rules == ["double-kill"] and stat(plain, "findings ignored") == 1
    assert ("a.c", 8, "annotation") in project.check(".", "--unused-ignores", "--strict", status=1).places
