"""Which files a check reads, and with which flags: files, folders and compile databases."""
import json
import shutil

import pytest
from programs import (APP_BUG, clean, double_kill, snapshot, stat, twice, twice_if, write_database, write_program,
                      write_program_database)

CMAKE = """
    cmake_minimum_required(VERSION 3.16)
    project(app C CXX ASM)
    add_executable(app src/app.c src/lib.c src/extra.cpp src/start.S)
    target_include_directories(app PRIVATE include)
    target_compile_options(app PRIVATE -Wall -Werror $<$<COMPILE_LANGUAGE:C>:-Wlogical-op -fconserve-stack>)
    target_compile_definitions(app PRIVATE "GREETING=\\"a b\\"")
    target_precompile_headers(app PRIVATE $<$<COMPILE_LANGUAGE:C>:<stdlib.h$<ANGLE-R>>)
"""


def test_a_folder_is_one_program(project):
    write_program(project)
    project.write("src/.hidden/old.c", twice("hidden"))
    project.write("src/CMakeFiles/probe.c", "not C at all")
    (project / "src" / "up").symlink_to("..")
    assert project.check("src", "--", "-Iinclude", status=1).places == [APP_BUG]


def test_a_file_counts_once_however_it_is_named(project):
    project.write("src/a.c", twice())
    (project / "alias").symlink_to("src")
    (project / "link.c").symlink_to("src/a.c")
    result = project.check("--stats", "link.c", "src/a.c", "./src/../src/a.c", "alias", project / "src/a.c")
    assert result.places == [double_kill("src/a.c")]
    assert stat(result, "files parsed") == 1


def test_paths_are_shown_from_the_current_folder(project):
    project.git("init", "-q")
    project.write("src/a.c", twice())
    assert project.check("a.c", cwd="src").places == [double_kill("a.c")]
    assert project.check(project / "src/a.c").places == [double_kill("src/a.c")]
    assert not (project / "src" / ".capstate").exists()


def test_a_header_can_be_checked_alone(project):
    project.write("a.h", twice())
    assert project.check("a.h").places == [double_kill("a.h")]


def test_a_fragment_is_checked_where_it_is_included(project):
    project.write("part.c", "size_t needs_a_header;\n" + twice())
    project.write("whole.c", '#include <stddef.h>\n#include "part.c"\n')
    for _ in ("cold", "warm"):
        assert project.check(".", status=1).places == [("part.c", 6, "double-kill")]
    project.check("part.c", status=2)


def test_a_run_with_nothing_to_check_leaves_no_cache(project):
    project.check(status=2)
    project.check("missing.c", status=2)
    assert list(project.path.iterdir()) == []


@pytest.mark.parametrize("compiler, generator", [("gcc", "Ninja"), ("gcc", "Unix Makefiles"), ("clang", "Ninja")])
def test_cmake(project, compiler, generator):
    write_program(project)
    project.write("src/extra.cpp", "namespace n { int x; }\n")
    project.write("src/start.S", "\n")
    project.write("CMakeLists.txt", CMAKE.replace("-Wlogical-op -fconserve-stack", "-Wshadow")
                  if compiler == "clang" else CMAKE)
    project.run("cmake", "-B", "build", "-G", generator, f"-DCMAKE_C_COMPILER={compiler}",
                "-DCMAKE_EXPORT_COMPILE_COMMANDS=ON", "-DCMAKE_C_USE_RESPONSE_FILE_FOR_INCLUDES=ON", status=0)
    project.run("cmake", "--build", "build", status=0)  # leaves precompiled headers
    before = snapshot(project / "build")
    result = project.check("-p", "build", status=1)
    assert result.places == [APP_BUG]
    assert "checked 2 files" in result.stderr and "not C" in result.stderr
    assert project.check().stdout == result.stdout
    assert snapshot(project / "build") == before


def test_meson_with_ccache(project):
    write_program(project)
    project.write("meson.build", """
        project('app', 'c', default_options: ['werror=true', 'warning_level=3'])
        executable('app', 'src/app.c', 'src/lib.c', include_directories: 'include')
    """)
    project.run("meson", "setup", "builddir", env={"CC": "ccache gcc", "CCACHE_DISABLE": "1"}, status=0)
    assert "ccache" in project.read("builddir/compile_commands.json")
    before = snapshot(project / "builddir")
    assert project.check(status=1).places == [APP_BUG]
    assert snapshot(project / "builddir") == before


def test_bear(project):
    write_program(project)
    project.run("bear", "--", "gcc", "-Iinclude", "-MD", "src/app.c", "src/lib.c", "-o", "app", status=0)
    assert project.check(status=1).places == [APP_BUG]
    assert project.check("compile_commands.json", status=1).places == [APP_BUG]


@pytest.mark.parametrize("flags", [
    "-w", "-Werror -Wall -pedantic-errors -Werror=unused-variable -Wfatal-errors -Wno-such-warning",
    "-fconserve-stack -fno-var-tracking -flto=8 -fanalyzer -fsanitize=bounds-strict --param max-inline-insns-auto=9",
    "-mindirect-branch=thunk -mpreferred-stack-boundary=4 -mrecord-mcount -march=unheard-of -mtune=intel",
    "-MD -MF a.d -MT a.o -MP", "-MMD", "-Wp,-MMD,a.d", "-MJ a.json -save-temps -ftime-trace --coverage -gsplit-dwarf",
    "--serialize-diagnostics a.dia -fsave-optimization-record", "-fplugin=./gcc.so -fplugin-arg-gcc-x -specs=none",
    "-Xclang -plugin-arg-capstate -Xclang strict", "-std=gnu23", "-O2 -D_FORTIFY_SOURCE=2", "-S", "-lm -L. other.o",
])
def test_flags_that_mean_nothing_to_the_check_change_nothing(project, flags):
    project.write("a.c", twice() + "int old(void) { int unused; return; }\n")
    expected = project.check("--no-db", "a.c", status=1).stdout
    assert project.check("--no-db", "a.c", "--", *flags.split(), status=1).stdout == expected
    write_database(project, [("../a.c", f"gcc {flags} -o a.o -c ../a.c")])
    before = snapshot(project.path)
    assert project.check("--no-db", status=1).stdout == expected
    assert snapshot(project.path) == before


@pytest.mark.parametrize("cc", ["clang-14", "clang-19", "clang-22"])
def test_old_c_compiles_on_every_clang(project, cc):
    if project.capstate("cflags", "--cc", cc).returncode:
        pytest.skip(f"no plugin for {cc}")
    project.write("a.c", twice() + "old(a) { int *p = a; return undeclared(p); }\n")
    assert project.check("--cc", cc, "a.c", status=1).places == [double_kill("a.c")]


@pytest.mark.parametrize("command", [
    "ccache /usr/bin/gcc -DBUG=1", "env LC_ALL=C gcc -D BUG=1", "gcc -Wp,-MD,a.d,-DBUG=1", "gcc @outer.rsp",
    "gcc -include on.h", "gcc -imacros on.h", "x86_64-linux-gnu-gcc-12 -DBUG=1", "my-own-gcc -DBUG=1",
    "gcc '-DBUG=(2 - 1)'", "gcc -funsigned-char '-DBUG=((char)-1 > 0)'",
])
def test_flags_that_matter_are_kept(project, command):
    project.write("a.c", twice_if("BUG"))
    project.write("build/outer.rsp", "@inner.rsp\n")
    project.write("build/inner.rsp", b'\xef\xbb\xbf"-DBUG=(2 - 1)"\r\n')
    project.write("build/on.h", "#define BUG 1\n")
    project.write("build/on.h.gch", "what GCC precompiled")
    write_database(project, [("../a.c", f"{command} -c ../a.c")])
    assert project.check(status=1).places == [double_kill("a.c")]


def test_an_edit_to_the_database_or_to_a_response_file_is_noticed(project):
    project.write("a.c", twice_if("BUG"))
    for value in (0, 1, 0):
        write_database(project, [("../a.c", f"cc -DBUG={value} -c ../a.c")])
        project.check(status=value)
    write_database(project, [("../a.c", "cc @a.rsp -c ../a.c")])
    for value in (0, 1, 0):
        project.write("build/a.rsp", f"-DBUG={value}")
        project.check(status=value)
    (project / "build/a.rsp").unlink()
    assert "a.c: cannot read the response file 'a.rsp'" in project.check(status=2).stderr


def test_a_file_that_is_compiled_twice_is_checked_both_ways_and_reported_once(project):
    project.write("a.c", twice_if("ONE", "one") + twice_if("TWO", "two") + twice("both"))
    write_database(project, [("../a.c", ["cc", "-DONE=1", "-DTWO=0", "-c", "../a.c", "-o", "one.o"]),
                             ("../a.c", ["cc", "-DONE=0", "-DTWO=1", "-c", "../a.c", "-o", "two.o"]),
                             ("../a.c", ["cc", "-DONE=0", "-DTWO=1", "-c", "../a.c", "-o", "same.o"])])
    result = project.check("--stats", status=1)
    assert [line for _, line, _ in result.places] == [5, 11, 17]
    assert stat(result, "files parsed") == 2


def test_entries_that_are_not_c_or_are_gone_are_counted(project):
    project.write("a.c", clean())
    for name in ("b.cpp", "c.S", "d.c", "e.c"):
        project.write(name, "namespace not_c {}\n")
    write_database(project, [("../a.c", "cc -c ../a.c"), ("../b.cpp", "c++ -c ../b.cpp"), ("../c.S", "cc -c ../c.S"),
                             ("../d.c", "g++ -c ../d.c"), ("../e.c", "cc -x c++ -c ../e.c"),
                             ("../gone.c", "cc -c ../gone.c")])
    messages = project.check(status=0).stderr
    assert "skipped 4 files: not C" in messages and "skipped gone.c" in messages
    (project / "a.c").unlink()
    assert "no input" in project.check(status=2).stderr


def test_named_files_take_their_flags_from_the_database(project):
    write_program(project)
    write_program_database(project)
    project.write("src/new.c", twice_if("BUG") + '#include "lib.h"\n')
    assert project.check("src/app.c", "src/lib.c").places == [APP_BUG]
    assert project.check("src/app.c", "src/lib.c", "--", "-DMORE").places == [APP_BUG]
    assert project.check("app.c", "lib.c", cwd="src").places == [("app.c", *APP_BUG[1:])]
    assert project.check("-p", "build", "src/new.c", "--", "-DBUG=1").places == [double_kill("src/new.c")]
    assert project.check("-p", "build", "src", status=1).places == [APP_BUG]


def test_a_database_that_was_only_found_lends_no_flags_to_a_distant_file(project):
    project.write("src/a.c", clean())
    project.write("tools/b.c", "#ifdef APP\n#error not for tools\n#endif\n")
    write_database(project, [("../src/a.c", "cc -DAPP -c ../src/a.c")])
    project.check("tools", status=0)
    project.check("-p", "build", "tools/b.c", status=2)


def test_a_database_as_people_write_it(project):
    project.write("\U0001F600.c", twice())
    entry = {"directory": ".", "file": "\U0001F600.c", "arguments": ["cc", "-c", "\U0001F600.c"], "note": "mine"}
    project.write("flags.json", b"\xef\xbb\xbf" + json.dumps([entry], indent="\t").replace("\n", "\r\n").encode())
    assert project.check("-p", "flags.json").places == [double_kill("\U0001F600.c")]


def test_a_database_outlives_its_build_folder(project):
    project.write("a.c", twice())
    shutil.move(write_database(project, [("../a.c", "cc -c ../a.c")]), project.path)
    (project / "build").rmdir()
    assert project.check().places == [double_kill("a.c")]


@pytest.mark.parametrize("content, cause", [
    (b'[{"directory": "/", "file": "a.c", "command": "cc a.c"},\n{"dir', "compile_commands.json:2:"),
    (b"", "compile_commands.json:1:"),
    (b"{}", "not a list"),
    (b"[]", "no input"),
    (b'[{"directory": "/", "command": "cc a.c"}]', 'entry 1 has no "file"'),
    (b'[{"directory": "/", "file": "a.c", "arguments": []}]', "entry 1 has neither"),
    ("[]".encode("utf-16"), "UTF-16"),
])
def test_a_bad_database_names_the_place_and_the_cause(project, content, cause):
    project.write("compile_commands.json", content)
    assert cause in project.check(status=2).stderr


def test_a_run_with_no_change_loads_no_libclang_and_starts_nothing(project):
    write_program(project)
    write_program_database(project)
    trace = {"LD_DEBUG": "files"}
    cold, warm = project.check(env=trace), project.check("--stats", env=trace)
    assert "libclang" in cold.stderr and "libclang" not in warm.stderr
    assert (warm.stdout, warm.places) == (cold.stdout, [APP_BUG])
    assert stat(warm, "files parsed") == stat(warm, "functions analysed") == 0
    # The loader writes a file for each process that it starts.
    project.check(env={"LD_DEBUG": "files", "LD_DEBUG_OUTPUT": str(project / "trace")}, status=1)
    assert len(list(project.path.glob("trace.*"))) == 1
