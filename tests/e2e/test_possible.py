"""Confirmed and possible findings, as a user asks for them."""
import json
import re
from pathlib import Path

import pytest
from programs import double_kill, twice


@pytest.mark.parametrize("options, config", [([], ""), (["--possible"], ""), ([], "possible: true\n")])
def test_a_confirmed_finding_is_the_same_however_much_is_shown(project, options, config):
    project.write("a.c", twice())
    plain = json.loads(project.check("a.c", "--format", "json", status=1).stdout)
    project.write(".capstate.yml", config)
    assert json.loads(project.check("a.c", "--format", "json", *options, status=1).stdout) == plain
    (finding,) = plain["findings"]
    assert finding["confidence"] == "confirmed" and "assumption" not in finding and plain["possible_hidden"] == 0


def test_the_plugin_takes_the_argument(project):
    project.write("a.c", twice())
    assert project.clang("-c", "a.c", plugin_args=["possible"], status=0).places == [double_kill("a.c")]


def test_the_key_takes_only_true_or_false(project):
    project.write(".capstate.yml", "possible: maybe\n")
    assert ".capstate.yml:1:11: error: 'possible' is true or false" in project.check(status=2).stderr


CASES = Path(__file__).parent.parent / "cases" / "confirmation"

DROP = """#include <stdlib.h>
struct box { int owns; };
static int drop(struct box *box, char *text) {
    if (box->owns)
        free(text);
    return 0;
}
"""


def use_after_drop(name):
    return f"void {name}(struct box *box, char *text) {{ drop(box, text); *text = 1; }}\n"


def report(project, *arguments, status):
    return json.loads(project.check(*arguments, "--format", "json", status=status).stdout)


@pytest.mark.parametrize("case, words", [
    ("unseen-branch.c", "'frame->depth > 0' can be false in 'make_child', which its caller neither sets nor tests"),
    ("null-guard.c", "'consume' can be given a null pointer"),
    ("changed-answer.c", "'job->is_buffered' can be false here, though it was not before"),
    ("stale-link.c", "nothing has updated this pointer"),
    ("union-members.c", "two members of one union"),
    ("overflow.c", "a number reaches the limit of its type"),
    ("allocator-with-modes.c", "'give', which releases blocks in two ways"),
    ("optional-buffer.c", "'getcwd' can be given the arguments for which it acquires something"),
    ("refused-lock.c", "'pthread_mutex_lock' can fail"),
])
def test_a_possible_finding_says_what_it_assumes(project, case, words):
    project.write(case, (CASES / case).read_text())
    finding = next(it for it in report(project, case, "--possible", status=1)["findings"] if "assumption" in it)
    assert words in finding["assumption"] and finding["confidence"] == "possible"
    assert finding["notes"][-1]["message"] == "this assumes that " + finding["assumption"]


def test_a_possible_finding_is_counted_and_fails_a_run_only_when_it_is_shown(project):
    project.write("a.c", DROP + use_after_drop("f"))
    hidden = project.check("a.c", status=0)
    assert not hidden.findings and "1 possible (see --possible)" in hidden.stdout + hidden.stderr
    assert project.check("a.c", "--possible", status=1).rules == ["use-after-kill"]
    assert not project.clang("-c", "a.c", status=0).findings
    assert "this assumes that" in project.clang("-c", "a.c", plugin_args=["possible"], status=0).stderr


@pytest.mark.parametrize("form", ["text", "json", "sarif", "html"])
def test_every_format_gives_the_assumption(project, form):
    project.write("a.c", DROP + use_after_drop("f"))
    project.check("a.c", "--possible", "--format", form, "-o", f"out.{form}", status=1)
    saved = project / f"out.{form}"
    pages = sorted(saved.rglob("*.html")) if saved.is_dir() else [saved]
    assert any("which its caller neither sets nor tests" in page.read_text() for page in pages)


@pytest.mark.parametrize("callers, findings", [(3, 3), (4, 1)])
def test_many_alike_that_blame_one_helper_become_one(project, callers, findings):
    project.write("a.c", DROP + "".join(use_after_drop(f"f{number}") for number in range(callers)))
    shown = report(project, "a.c", "--possible", status=1)["findings"]
    assert len(shown) == findings
    assert sum(note["message"].startswith("likewise here") for note in shown[0]["notes"]) == callers - findings


def test_a_change_that_only_a_path_can_see_is_not_hidden_by_the_cache(project):
    helper = "#include <stdlib.h>\nint drop(char *p, int a, int b) { if (a || %s) free(p); return 0; }\n"
    project.write("user.c", "int drop(char *p, int a, int b);\nvoid f(char *p) { drop(p, 0, 0); *p = 1; }\n")
    for second, rules in [("b", []), ("!b", ["use-after-kill"]), ("b", [])]:
        project.write("helper.c", helper % second)
        cached = project.check("user.c", "helper.c", "--possible")
        assert cached.rules == rules
        assert cached.stdout == project.check("user.c", "helper.c", "--possible", "--no-db").stdout


@pytest.mark.parametrize("suite", ["confirmation", "core", "field", "precision"])
def test_strict_adds_doubts_and_changes_no_other_finding(project, suite):
    for case in sorted((CASES.parent / suite).glob("*.c")):
        project.write("a.c", case.read_text())
        plain, strict = (json.loads(project.check("a.c", "--no-db", "--format", "json", option).stdout)["findings"]
                         for option in ("--possible", "--strict"))
        assert [it for it in strict if not it["rule"].endswith("unproven")] == plain, case.name


def test_the_notes_name_the_step_that_gave_the_wrong_state(project):
    project.write("a.c", """#include <capstate.h>
typedef struct STATES(Idle, Open, Closing) handle handle;
void start(handle *h) CAP(h, Idle -> Open);
void reset(handle *h) CAP(h, _ -> Idle);
void shut(handle *h) CAP(h, _ -> Closing);
static void finish(handle *h, int for_good) {
    if (for_good)
        shut(h);
    else
        reset(h);
}
void f(handle *h) {
    finish(h, 1);
    start(h);
}
""")
    (finding,) = report(project, "a.c", status=1)["findings"]
    notes = [note["message"] for note in finding["notes"]]
    assert "is Closing" in finding["message"] and any("becomes Closing" in note for note in notes)
    assert not any("Idle" in note or "needs it to be Closing" in note for note in notes)


@pytest.mark.parametrize("condition, count", [("0", 1), ("flag", 0)])
def test_stats_count_the_code_that_no_path_reaches(project, condition, count):
    project.write("a.c", "void work(void);\nvoid f(int flag) {\n    int on = %s;\n    if (on)\n        work();\n}\n"
                  % condition)
    result = project.check("a.c", "--stats", status=0)
    assert re.search(rf"blocks unreached\W+{count}\b", result.stdout + result.stderr)


def test_an_edit_to_a_caller_changes_the_confidence_of_a_cached_finding(project):
    helper = ("#include <stdlib.h>\n"
              "static void work(int dry) { char *line = malloc(8); if (!dry) free(line); }\n")
    for argument, status in [(0, 0), (1, 1), (0, 0)]:
        project.write("a.c", helper + f"void run(void) {{ work({argument}); }}\n")
        report = json.loads(project.check("a.c", "--format", "json", status=status).stdout)
        assert (len(report["findings"]), report["possible_hidden"]) == (status, 1 - status)
