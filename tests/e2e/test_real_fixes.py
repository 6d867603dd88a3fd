"""scripts/measure/real-fixes, on a small history whose answers are known."""
import json
import re
import sys
from pathlib import Path

import pytest

sys.path.insert(0, str(Path(__file__).resolve().parents[2] / "scripts/measure"))
from instruments.fixes import HALVES, FixList  # noqa: E402

# Each line that ends in a comment is added by the fix of that name.
SOURCE = """\
#include <stdlib.h>
#include <gate.h>
int pass(int fail)
{
    char *text = malloc(4);
    if (!text)
        return 1;
    if (fail) {
        free(text); // found
        return 1;
    }
    free(text);
    return 0;
}

/* The leak of 'old' is there with and without the fix, on a line that moves. */
int enter(int fail)
{
    int ticket = gate_take();
    gate_give(ticket); // missed
    char *old = malloc(8);
    if (fail)
        return 1;
    free(old);
    return ticket;
}

#if 0
void unused(void)
{
    char *text = malloc(4);
    free(text); // uncompiled
}
#endif
"""
FIXES = ("found", "missed", "uncompiled")


@pytest.fixture
def history(project):
    """The hash of each fix. The compile database has a command and absolute paths, as CMake writes them."""
    checkout = project / "checkout"
    project.write("checkout/include/gate.h", "int gate_take(void);\nvoid gate_give(int);\n")
    project.git("init", "--quiet", cwd="checkout")
    commits = {}
    for done, name in enumerate(("start", *FIXES)):
        lines = [line for line in SOURCE.splitlines(keepends=True) if not line.rstrip().endswith(FIXES[done:])]
        project.write("checkout/a.c", "".join(lines))
        project.git("add", ".", cwd="checkout")
        project.git("commit", "--quiet", "-m", f"Fix a leak: {name}" if done else "Start", cwd="checkout")
        commits[name] = project.git("rev-parse", "HEAD", cwd="checkout").stdout.strip()
    entry = {"directory": f"{checkout}/build", "file": f"{checkout}/a.c",
             "command": f"cc -I{checkout}/include -o a.o -c {checkout}/a.c"}
    project.write("checkout/build/compile_commands.json", json.dumps([entry]))
    return commits


@pytest.fixture
def real_fixes(project, root, capstate, history):
    def run(*arguments, fixes=("found", "missed"), half="learn", status=0):
        project.write("lists/small.txt", f"project small\npinned {history[FIXES[-1]]}\nhalf {half}\n"
                      + "".join(f"{history[name]} leak The {name} one.\n" for name in fixes))
        return project.run(root / "scripts/measure/real-fixes", "checkout", "-p", "build", "--lists", "lists",
                           "--capstate", capstate, *arguments, status=status)
    return run


def contents(folder):
    return {file: (file.read_bytes(), file.stat().st_mtime_ns) for file in folder.rglob("*") if file.is_file()}


def test_only_a_new_finding_counts_and_the_checkout_is_left_as_it_was(real_fixes, history, project):
    before = contents(project / "checkout")
    report = real_fixes("--analyzer").stdout
    assert f"{history['found'][:12]} leak found (analyzer: found): The found one.\n    a.c:5: " in report
    assert f"{history['missed'][:12]} leak missed (analyzer: missed): The missed one.\n    not new: a.c:20: " in report
    assert re.search(r"^\| all +(\| 1/2 \(50\.0%\) +){3}\|$", report, re.M)
    assert contents(project / "checkout") == before


def test_picked_fixes_are_compiled_and_can_be_read_as_a_list(real_fixes, history, project):
    picked = FixList.read(project.write("picked.txt", real_fixes("--pick").stdout))
    assert {(fix.commit, fix.kind) for fix in picked.fixes} == {(history["found"], "leak"), (history["missed"], "leak")}


def test_a_fix_that_is_not_compiled_is_a_fault_and_no_miss(real_fixes):
    assert "touches no function" in real_fixes(fixes=["uncompiled"], status=2).stderr
    assert "2 of 3 fixes can be measured" in real_fixes("--verify", fixes=FIXES, status=1).stdout


def test_the_held_out_half_is_not_run_by_accident(real_fixes, history):
    assert "give --held-out" in real_fixes(half="held-out", status=2).stderr
    assert "1/1" in real_fixes("--held-out", "--only", history["found"][:8], half="held-out").stdout


def test_a_checkout_at_another_commit_is_refused(real_fixes, project):
    project.git("checkout", "--quiet", "HEAD~", cwd="checkout")
    assert "which no list" in real_fixes(status=2).stderr


def test_the_lists_are_large_and_varied_enough(root):
    lists = [FixList.read(file) for file in (root / "scripts/measure/fixes").glob("*.txt")]
    fixes = [fix for listed in lists for fix in listed.fixes]
    assert len(lists) >= 12 and {listed.half for listed in lists} == set(HALVES)
    assert len({fix.commit for fix in fixes}) == len(fixes) >= 150
    assert 3 * sum(fix.kind != "leak" for fix in fixes) >= len(fixes)
