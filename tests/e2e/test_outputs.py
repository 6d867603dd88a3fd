"""Nothing of the user's is lost to an output, and no earlier report outlives a run that fails."""
import json
import os
import signal
import subprocess
import tempfile

import pytest
from conftest import Project
from programs import clean, snapshot, twice, wait_until, write_database, write_script

STATES = """#include <capstate.h>
typedef struct STATES(Shut, Open) door door;
void up(door *d) CAP(d, Shut -> Open);
"""
COMMANDS = [["check"], ["infer"], ["summary", "twice"], ["graph", "door"], ["extract", "a.c"]]


@pytest.fixture
def full(project):
    """A project with one file of each kind that a check depends on."""
    project.write("a.c", twice() + '#include "table.tmpl"\n' + STATES)
    project.write("table.tmpl", "int table;\n")
    project.write("unused.h", "int unused;\n")
    project.write("Makefile", "all: a.o\n")
    project.write("CMakeLists.txt", "project(a C)\n")
    project.write("rules.txt", "my_free(p) KILL(p);\n")
    project.write("build/flags.rsp", "-DX\n")
    project.write(".capstate.yml", "baseline: old\nmodels: [rules.txt]\nbuild: build/commands\n")
    write_database(project, [("../a.c", "cc @flags.rsp -c ../a.c")]).rename(project / "build/commands")
    (project / "link.out").symlink_to("unused.h")
    project.check("--no-db", "--write-baseline", "old", status=0)
    project.check("--no-db", "--write-baseline", "spare.json", status=0)
    return project


@pytest.mark.parametrize("command", COMMANDS, ids=lambda command: command[0])
def test_no_command_writes_over_an_input(full, command):
    before = snapshot(full.path)
    for name in ("a.c", "unused.h", "link.out", "table.tmpl", "rules.txt", "old", "spare.json", ".capstate.yml",
                 "build/commands", "build/flags.rsp", "./build/../a.c", "new/../a.c", "new/../link.out",
                 "new/../spare.json", "Makefile", "CMakeLists.txt"):
        no_cache = [] if command[0] == "extract" else ["--no-db"]
        assert "will not write over the " in full.capstate(*command, *no_cache, "-o", name, status=2).stderr, name
        assert snapshot(full.path) == before, name


def test_a_header_of_a_file_that_does_not_compile_is_safe(project):
    project.write("a.c", '#include "table.tmpl"\nnot C\n')
    project.write("table.tmpl", "int table;\n")
    assert "over the source file table.tmpl" in project.check("a.c", "-o", "table.tmpl", status=2).stderr
    assert project.read("table.tmpl") == "int table;\n"


@pytest.mark.parametrize("option", ["-o", "--write-baseline", "--db"])
@pytest.mark.parametrize("name", ["empty.c", ".capstate.yml", "empty.caps"])
def test_an_empty_input_is_safe_from_every_output(project, option, name):
    project.write(name, "")
    project.write("a.c", twice())
    project.check("a.c", option, name, status=2)
    assert project.read(name) == ""


def test_the_dependency_file_and_the_cache_are_guarded(project):
    project.write("a.c", clean())
    project.capstate("extract", "a.c", "-o", "a.ir", "--", "-MF", "a.c", status=2)
    assert project.read("a.c") == clean()
    project.check("a.c", status=0)
    assert "over the cache" in project.check("a.c", "-o", ".capstate/cache.db", status=2).stderr
    assert "both name" in project.check("a.c", "-o", "x.json", "--write-baseline", "./x.json", status=2).stderr


def test_a_build_is_refused_before_it_runs(project):
    project.write("m.caps", "my_free(p) KILL(p);\n")
    project.capstate("build", "--format", "json", "-o", "m.caps", "--", "touch", "ran", status=2)
    assert not (project / "ran").exists()


def test_an_inferred_model_can_be_written_again(project):
    for name in ("one", "two"):
        project.write("a.c", clean(name))
        project.capstate("infer", "a.c", "-o", "a.caps", status=0)
    assert "two" in project.read("a.caps") and "one(" not in project.read("a.caps")


def test_a_folder_gets_html(project):
    project.write("a.c", twice())
    for name in ("report/", "report"):
        project.check("a.c", "-o", name, status=1)
        assert "double-kill" in project.read("report/index.html")
        (project / "report/index.html").unlink()
    assert "is a folder" in project.check("a.c", "--format", "json", "-o", "report", status=2).stderr


@pytest.mark.parametrize("output, saved", [(n, n) for n in ("r.json", "r.sarif", "r.txt")] + [("r/", "r/index.html")])
@pytest.mark.parametrize("arguments, cause", [
    (["--stirct"], "--stirct"), (["--baseline", "none.json"], "none.json"), (["-p", "nowhere"], "nowhere"),
    (["--model", "a.c"], "a.c:"), (["missing.c"], "missing.c"),
])
def test_a_run_that_fails_leaves_no_clean_report(project, output, saved, arguments, cause):
    project.write("a.c", clean())
    project.check("a.c", "-o", output, status=0)
    project.check("a.c", *arguments, "-o", output, status=2)
    assert cause in project.read(saved)
    assert '"complete": true' not in project.read(saved) and '"executionSuccessful": true' not in project.read(saved)


def test_a_run_that_is_killed_leaves_no_clean_report(project):
    project.write("a.c", clean())
    project.check("a.c", "-o", "r.json", status=0)
    write_script(project, "slow", "touch started; exec sleep 600")
    run = subprocess.Popen([project.command, "build", "-o", "r.json", "--", "./slow"], cwd=project.path)
    wait_until((project / "started").exists)
    run.send_signal(signal.SIGTERM)
    run.wait()
    assert json.loads(project.read("r.json"))["complete"] is False


def test_a_run_that_fails_leaves_other_files_alone(project):
    project.write("notes.txt", "mine\n")
    project.check("--stirct", "-o", "notes.txt", status=2)
    assert project.read("notes.txt") == "mine\n"


def entries(project):
    return [(entry["file"], entry["function"]) for entry in json.loads(project.read("base.json"))["findings"]]


def test_a_baseline_of_some_files_keeps_the_entries_of_the_others(project):
    for name in "abcd":
        project.write(f"{name}.c", twice(name))
    project.check(".", "--write-baseline", "base.json", status=0)
    project.write("a.c", clean("a"))
    (project / "c.c").unlink()
    project.write(".capstate.yml", "exclude: [d.c]\n")
    assert "kept 1 of" in project.check("a.c", "--write-baseline", "base.json", status=0).stderr
    assert entries(project) == [("b.c", "b")]


def test_an_entry_in_a_header_goes_only_when_its_function_is_checked_or_gone(project):
    def header(*functions):
        project.write("h.h", "".join(text.replace("void", "static inline void", 1) for text in functions))

    header(twice("one"), twice("two"))
    project.write("a.c", '#include "h.h"\nvoid a(void) { one(); }\n')
    project.write("b.c", '#include "h.h"\nvoid b(void) { two(); }\n')
    project.check(".", "--write-baseline", "base.json", status=0)
    header(clean("one"), twice("two"))
    project.check("a.c", "--write-baseline", "base.json", status=0)
    assert entries(project) == [("h.h", "two")]
    header(clean("one"))
    project.check("a.c", "--write-baseline", "base.json", status=0)
    assert entries(project) == []


def test_a_function_that_moves_stays_in_the_baseline_and_a_copy_does_not(project):
    project.write("a.c", twice("moved") + twice("copied"))
    project.check(".", "--write-baseline", "base.json", status=0)
    project.write("a.c", twice("copied") + "void moved(void);\nvoid caller(void) { moved(); }\n")
    project.write("b.c", twice("moved"))
    project.check(".", "--baseline", "base.json", status=0)
    project.check("b.c", "--write-baseline", "base.json", status=0)
    assert entries(project) == [("a.c", "copied"), ("b.c", "moved")]
    project.write("c.c", twice("copied"))
    assert [file for file, _, _ in project.check("c.c", "--baseline", "base.json", status=1).places] == ["c.c"]


@pytest.fixture
def in_memory():
    """A project below /dev, where not everything is a device."""
    if not os.access("/dev/shm", os.W_OK):
        pytest.skip("there is no /dev/shm")
    with tempfile.TemporaryDirectory(dir="/dev/shm") as folder:
        yield Project(folder)


def test_files_in_shared_memory_are_files(in_memory):
    source, report = in_memory.write("a.c", clean()), in_memory / "r.json"
    in_memory.check("a.c", "-o", source, status=2)
    assert in_memory.read("a.c") == clean()
    in_memory.capstate("build", "--format", "json", "-o", report, "--", "cc", "-c", source, status=0)
    in_memory.check("a.c", "-o", report, "--model", "missing.caps", status=2)
    assert not json.loads(report.read_text())["complete"]
    in_memory.capstate("extract", "a.c", "-o", in_memory / "a.ir", status=0)
    assert "a.c" in in_memory.read("a.ir.d")


@pytest.mark.parametrize("command", [["check", "a.c", "-o", "r/"], ["build", "-o", "r", "--", "cc", "-c", "a.c"]])
def test_the_page_in_a_folder_is_guarded(project, command):
    project.write("a.c", clean())
    (project / "r").mkdir()
    (project / "r/index.html").symlink_to("../a.c")
    assert "over the source file r/index.html" in project.capstate(*command, status=2).stderr
    assert project.read("a.c") == clean()


@pytest.mark.parametrize("flag, text", [("--config", "-DX\n"), ("-ivfsoverlay", "{version: 0, roots: []}\n")])
def test_a_file_that_clang_itself_reads_is_guarded(project, flag, text):
    project.write("a.c", clean())
    project.write("settings", text)
    result = project.check("a.c", "--no-db", "-o", "settings", "--", flag, "./settings", status=2)
    assert "over the input settings" in result.stderr and project.read("settings") == text


@pytest.mark.parametrize("name", ["r.json", "r.html"])
def test_an_empty_text_report_under_another_ending_does_not_outlive_a_failure(project, name):
    project.write("a.c", clean())
    project.check("a.c", "--format", "text", "-o", name, status=0)
    project.check("a.c", "--format", "text", "-o", name, "--model", "missing.caps", status=2)
    assert "the check did not finish" in project.read(name)


@pytest.mark.parametrize("version", ['"1"', "1.0", "null"])
def test_a_baseline_whose_version_is_no_whole_number_says_so(project, version):
    project.write("a.c", twice())
    project.write("b.json", f'{{"format": "capstate-baseline", "version": {version}, "findings": []}}')
    assert "must be a whole number" in project.check("a.c", "--baseline", "b.json", status=2).stderr
