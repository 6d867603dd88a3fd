"""The compilers that a check starts: their order, their failures, and interrupts."""
import os
import pty
import signal
import subprocess

import pytest
from programs import clean, double_kill, is_running, stat, twice, wait_until, write_script


def wrap_clang(project, before):
    return write_script(project, "wrapped", f'case "$1" in --version | -###) ;; *) {before};; esac\nexec clang "$@"')


def test_output_is_the_same_for_any_jobs_order_and_cache(project):
    project.write("shared.h", twice("shared").replace("void", "static inline void", 1))
    names = [f"f{i}.c" for i in range(8)]
    for i, name in enumerate(names):
        project.write(name, twice(f"f{i}") + f'#include "shared.h"\nvoid g{i}(void) {{ shared(); }}\n' + "\n" * i)
    project.write("f3.c", "broken here\n")
    project.write("f5.c", "and here\n")
    first = project.check("--no-db", "-j1", *names, status=2)
    assert first.places.count(double_kill("shared.h")) == 1 and len(first.places) == 7
    for options in (["--no-db", "-j8"], ["-j", "3"], ["--jobs=2"]):
        assert project.check(*options, *reversed(names)) == first


def test_the_largest_file_starts_first(project):
    for name, lines in (("a.c", 0), ("b.c", 200), ("c.c", 100)):
        project.write(name, clean(name[0]) + "\n" * lines)
    wrap_clang(project, 'for a; do case $a in ?.c) echo $a >> order;; esac; done')
    project.check("--cc", "./wrapped", "-j1", ".", status=0)
    assert project.read("order").split() == ["b.c", "c.c", "a.c"]


def test_a_file_that_does_not_compile_is_named_and_the_rest_is_checked(project):
    project.write("broken.c", "int f(void) { return missing; }\n")
    project.write("bad.c", twice())
    for _ in ("cold", "warm"):
        result = project.check("broken.c", "bad.c", "gone.c", status=2)
        assert result.places == [double_kill("bad.c")]
        assert "broken.c:1:22: error: use of undeclared identifier 'missing'" in result.stderr
        assert "2 files could not be checked" in result.stderr
    assert "broken.c" in project.check("broken.c", "bad.c", "--format", "json", status=2).stdout


def test_a_file_that_crashes_clang_costs_only_that_file(project):
    project.write("crash.c", "#pragma clang __debug parser_crash\n")
    project.write("bad.c", twice())
    result = project.check("--no-db", ".", env={"TMPDIR": str(project.path)}, status=2)
    assert "crash.c: Clang crashed on it" in result.stderr
    assert result.places == [double_kill("bad.c")]
    assert sorted(os.listdir(project.path)) == ["bad.c", "crash.c"]


@pytest.mark.parametrize("before, cause", [("kill -9 $$", "crashed on it (Killed)"), ("exit 0", "gave no result"),
                                           ("echo junk >&3; exit 0", "unusable")])
def test_a_compiler_that_gives_nothing_is_never_clean(project, before, cause):
    project.write("a.c", clean())
    wrap_clang(project, before)
    assert cause in project.check("--cc", "./wrapped", "a.c", status=2).stderr


def test_many_jobs_fit_in_few_descriptors(project):
    for i in range(12):
        project.write(f"f{i}.c", f"int f{i};\n")
    assert "checked 12 files" in project.run("prlimit", "--nofile=24", project.command, "check", "-j99", ".",
                                             status=0).stderr


def test_no_baseline_is_written_from_an_incomplete_check(project):
    project.write("bad.c", twice())
    project.check("bad.c", "--write-baseline", "base.json", status=0)
    before = project.read("base.json")
    project.write("bad.c", "broken\n")
    assert "not written" in project.check("bad.c", "--write-baseline", "base.json", status=2).stderr
    assert project.read("base.json") == before


def test_the_progress_bar_is_only_for_a_terminal(project):
    project.write("a.c", clean())
    assert "\r" not in project.check("--no-db", "a.c", status=0).stderr
    ours, theirs = pty.openpty()
    subprocess.run([project.command, "check", "--no-db", "a.c"], cwd=project.path, stderr=theirs, check=True,
                   env={**project.env, "TERM": "xterm"})
    shown = os.read(ours, 4096).decode()
    os.close(ours)
    os.close(theirs)
    assert "\rparsing [" in shown and "1/1" in shown and "\rcapstate: checked 1 file" in shown


@pytest.mark.parametrize("to_group", [False, True])
@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
@pytest.mark.parametrize("command", [["check", "--cc", "./wrapped", "a.c"], ["build", "--", "./wrapped"]])
def test_an_interrupt_leaves_no_process_and_no_scratch_file(project, command, number, to_group):
    project.write("a.c", twice())
    (project / "tmp").mkdir()
    wrap_clang(project, "sleep 600 & echo $$ $! > new; mv new pids; wait")  # sh makes the sleep ignore SIGINT
    run = subprocess.Popen([project.command, *command], cwd=project.path, start_new_session=True,
                           env={**project.env, "TMPDIR": str(project / "tmp")}, stderr=subprocess.PIPE,
                           preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL))
    wait_until((project / "pids").exists)
    (os.killpg if to_group else os.kill)(run.pid, number)
    assert b"crashed" not in run.communicate(timeout=120)[1]
    assert run.returncode == -number
    assert not any(map(is_running, project.read("pids").split()))
    assert os.listdir(project / "tmp") == []
    assert project.check("a.c").places == [double_kill("a.c")]


def test_a_long_run_that_is_ended_keeps_most_of_its_work(project):
    for i in range(130):
        project.write(f"f{i}.c", f"int f{i};\n")
    project.write("last.c", "\n")  # the smallest
    wrap_clang(project, 'case "$*" in *last.c*) [ -e ended ] || { : > ended; kill $PPID; sleep 600; };; esac')
    project.check("--cc", "./wrapped", "-j1", ".", status=-signal.SIGTERM)
    assert stat(project.check("--cc", "./wrapped", "--stats", ".", status=0), "files reused") > 100
