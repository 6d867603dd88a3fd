"""capstate as a new user gets it: from the Debian package, from an installed tree, and from a git URL."""
import json
import os
import re
import shutil

import pytest
import report_programs as programs
from browser import evaluate
from conftest import Project

MAIN_C = """
    #include <stdio.h>
    #include <stdlib.h>

    void rotate(FILE *old);

    int old_bug(char *p) {
        free(p);
        return *p;
    }

    int main(void) {
        FILE *log = tmpfile();
        if (!log)
            return 1;
        rotate(log);
        return 0;
    }
"""
OLD_BUG = ("main.c", 8, "use-after-kill")
NEW_BUG = ("main.c", 16, "use-after-kill")
WITH_NEW_BUG = MAIN_C.replace("return 0;", "return fputc(1, log);")
BUILD = ["cmake", "--build", "out", "--parallel", str(os.cpu_count())]


@pytest.fixture(scope="module")
def package(capstate, tmp_path_factory):
    folder = Project(tmp_path_factory.mktemp("package"))
    folder.run("cpack", "-G", "DEB", "--config", capstate.parent / "CPackConfig.cmake", "-B", ".", status=0)
    (deb,) = folder.path.glob("capstate_*.deb")
    return deb


@pytest.fixture(scope="module")
def unpacked(package):
    Project(package.parent).run("dpkg-deb", "--extract", package, "root", status=0)
    return package.parent / "root/usr"


@pytest.fixture(scope="module")
def git_url(root, tmp_path_factory):
    """A repository of the working tree, so that what is not committed yet is tested too."""
    origin = Project(tmp_path_factory.mktemp("origin"))
    origin.git("init", "--initial-branch=main")
    origin.git("--work-tree", root, "add", "--all")
    origin.git("commit", "--message", "Snapshot")
    return origin.path.as_uri()


def write_program(project, main=MAIN_C):
    project.write("main.c", main)
    project.write("rotate.c", programs.ROTATE_C)


def write_cmake(project, *lines):
    head = ["cmake_minimum_required(VERSION 3.21)", "project(app C)", "add_executable(app main.c rotate.c)"]
    project.write("CMakeLists.txt", "\n".join([*head, *lines, ""]))


def adopt(project, command, git_url):
    """Wraps a GCC build, reads the report, takes a baseline, and sees CI and the hook stop only a new bug."""
    project.command = command
    project.env.update(PATH=f"{command.parent}:{os.environ['PATH']}", PRE_COMMIT_HOME=f"{project.path}-hooks")
    write_program(project)
    project.write("Makefile", "app: main.o rotate.o\n\t$(CC) -o $@ $^\n")
    project.write(".gitignore", "*.o\napp\nreport\n")
    project.git("init")
    make = ["--", "make", "-B", "CC=gcc"]

    assert project.capstate("build", "-o", "report", *make, status=0).places == [OLD_BUG]
    project.run("./app", status=0)
    assert evaluate(project / "report/index.html", 'return visible(".line.fault code");') == ["    return *p;"]

    project.capstate("build", "--write-baseline", "baseline.json", *make, status=0)
    project.write(".capstate.yml", "baseline: baseline.json\n")
    revision = project.git("ls-remote", git_url, "HEAD").stdout.split()[0]
    source = {"repo": git_url, "rev": revision, "hooks": [{"id": "capstate"}]}
    project.write(".pre-commit-config.yaml", json.dumps({"repos": [source]}))
    project.run("/usr/bin/pre-commit", "install", status=0)
    project.git("add", "--all")
    assert "Passed" in project.git("commit", "--message", "Adopt capstate").stderr
    assert project.capstate("build", "--status-bugs", *make, status=0).places == []

    write_program(project, WITH_NEW_BUG)
    (finding,) = project.capstate("build", "--status-bugs", *make, status=1).findings
    assert (finding.file, finding.line, finding.rule) == NEW_BUG
    assert "rotate.c" in [note.file for note in finding.notes]
    assert project.git("commit", "--all", "--message", "Add a bug", status=1).places == [NEW_BUG]


def test_from_the_package(project, unpacked, git_url):
    adopt(project, unpacked / "bin/capstate", git_url)


def test_from_a_git_url(project, git_url, tmp_path):
    write_program(project, WITH_NEW_BUG)
    write_cmake(
        project, "add_compile_options(-fsanitize=address)", "include(FetchContent)",
        f"FetchContent_Declare(capstate GIT_REPOSITORY {git_url} GIT_TAG main)",
        "FetchContent_MakeAvailable(capstate)", "capstate_enable(app)",
    )
    project.run("cmake", "-B", "out", "-G", "Ninja", status=0)
    assert project.run(*BUILD, status=0, timeout=800).places == [OLD_BUG, NEW_BUG]
    adopt(Project(tmp_path / "second"), project / "out/_deps/capstate-build/capstate", git_url)


def test_the_package_declares_what_it_needs(project, package):
    depends = project.run("dpkg-deb", "--field", package, "Depends", status=0).stdout
    for name in ("clang-", "libclang1-", "bear", "libsqlite3-0", "libjansson4", "libyaml-0-2", "libc6"):
        assert name in depends


def test_an_installed_tree_can_be_moved_and_linked_to(project, capstate):
    project.run("cmake", "--install", capstate.parent, "--prefix", project / "first", status=0)
    shutil.move(project / "first", project / "moved here")
    project.command = project / "link"
    project.command.symlink_to("moved here/bin/capstate")
    programs.write_two_findings(project)
    assert all(str(project / "moved here") in flag for flag in project.cflags())
    assert project.check("log.c", "ping.c", "rotate.c", status=1).places == programs.PLACES


@pytest.mark.parametrize("generator", ["Unix Makefiles", "Ninja"])
def test_find_package_checks_a_gcc_target(project, unpacked, generator):
    write_program(project, WITH_NEW_BUG.replace("<stdlib.h>\n", "<stdlib.h>\n    #include <capstate.h>", 1))
    write_cmake(project, "find_package(capstate 0.1 REQUIRED)", "capstate_enable(app ${HOW})")
    configure = ["cmake", "-B", "out", "-G", generator, "-DCMAKE_C_COMPILER=gcc", f"-DCMAKE_PREFIX_PATH={unpacked}"]
    project.run(*configure, status=0)
    assert project.run(*BUILD, status=0).places == [OLD_BUG, NEW_BUG]
    project.run(*configure, "-DHOW=FATAL", status=0)
    for _ in range(2):
        failed = project.run(*BUILD)
        assert failed.returncode != 0 and failed.places == [OLD_BUG, NEW_BUG]
    assert "needs Clang" in project.run(*configure, "-DHOW=PLUGIN", status=1).stderr


@pytest.mark.parametrize("how", ["", "PLUGIN"])
def test_find_package_passes_models_to_a_library_in_another_folder(project, unpacked, how):
    write_program(project)
    project.write("lib/job.c", "void drop(int *job);\nint f(int *job) {\n    drop(job);\n    return *job;\n}\n")
    project.write("lib/CMakeLists.txt", "add_library(jobs OBJECT job.c)\n")
    project.write("jobs.caps", "drop(job) KILL(job);\n")
    enable = f"capstate_enable(jobs {how} MODELS jobs.caps)"
    write_cmake(project, "find_package(capstate)", "add_subdirectory(lib)", enable)
    project.run("cmake", "-B", "out", "-DCMAKE_C_COMPILER=clang", f"-DCMAKE_PREFIX_PATH={unpacked}", status=0)
    (finding,) = project.run(*BUILD, status=0).findings
    assert finding.file.endswith("lib/job.c") and (finding.line, finding.rule) == (4, "use-after-kill")


def test_the_meson_recipe(project, unpacked, root):
    write_program(project, WITH_NEW_BUG)
    (recipe,) = re.findall(r"```meson\n(.*?)```", (root / "docs/ci.md").read_text(), re.S)
    project.write("meson.build", f"project('app', 'c')\nexecutable('app', 'main.c', 'rotate.c')\n{recipe}")
    project.env["PATH"] = f"{unpacked}/bin:{os.environ['PATH']}"
    project.run("meson", "setup", "build", status=0)
    result = project.run("meson", "compile", "-C", "build", "capstate", status=1)
    assert [finding.line for finding in result.findings] == [OLD_BUG[1], NEW_BUG[1]]


def test_the_man_page_has_every_command_and_option(project, unpacked):
    page = project.run("man", "--warnings", "-l", unpacked / "share/man/man1/capstate.1.gz", env={"LC_ALL": "C"})
    assert (page.returncode, page.stderr) == (0, "")
    commands = re.findall(r"^  ([a-z]+) ", project.capstate("--help").stdout, re.M)
    helps = "".join(project.capstate(command, "--help").stdout for command in commands)
    words = {*commands, *re.findall(r"--[a-z][a-z-]+", helps)}
    assert {"check", "--baseline"} <= words
    assert words - set(re.findall(r"[a-z-]+", page.stdout)) == set()


@pytest.mark.parametrize("line, expected", [
    ("ch", ["check"]),
    ("check --wr", ["--write-baseline"]),
    ("build --stat", ["--stats", "--status-bugs"]),
    ("check --format s", ["sarif"]),
    ("explain wrong", ["wrong-owner", "wrong-state"]),
    ("check -- --wr", []),
])
def test_bash_completion(project, unpacked, line, expected):
    script = """
        source "$0"; COMP_WORDS=("$@"); COMP_CWORD=$(($# - 1))
        _capstate "$1" "${COMP_WORDS[-1]}" "${COMP_WORDS[-2]}"; echo "${COMPREPLY[@]}"
    """
    completion = unpacked / "share/bash-completion/completions/capstate"
    result = project.run("bash", "-c", script, completion, unpacked / "bin/capstate", *line.split(), status=0)
    assert sorted(result.stdout.split()) == expected


def test_scripts_check_works_in_the_callers_folder(project, root):
    write_program(project)
    result = project.run(root / "scripts/check", "--format", "json", "main.c", status=1, timeout=800)
    assert result.stdout.startswith("{") and '"file": "main.c"' in result.stdout
    assert project.run(root / "scripts/check", status=0).findings
