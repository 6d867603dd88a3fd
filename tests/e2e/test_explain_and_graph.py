"""`capstate explain` and `capstate graph`."""
import re
import shutil
from xml.etree import ElementTree

import pytest
import report_programs as programs

RULES = [
    "use-after-kill", "double-kill", "invalid-kill", "leak", "wrong-state", "wrong-owner", "escape", "overlap",
    "effect", "contract", "annotation", "unproven",
]


def test_explain_lists_every_rule(project):
    assert [line.split()[0] for line in project.capstate("explain", status=0).stdout.splitlines()] == RULES


@pytest.mark.parametrize("rule", RULES)
def test_the_examples_are_what_they_claim(project, rule):
    text = project.capstate("explain", rule, status=0).stdout
    wrong, right = re.search(r"^Wrong:\n(.*)^Right:\n(.*)^To silence", text, re.S | re.M).groups()
    project.write("wrong.c", wrong)
    project.write("right.c", right)
    options = ["--no-db", "--strict"] if rule == "unproven" else ["--no-db"]
    assert project.check(*options, "wrong.c", status=1).rules == [rule]
    assert project.check(*options, "right.c", "--", "-Wall", status=0).rules == []


def test_graph_prints_each_transition(project):
    programs.write_two_findings(project)
    dot = project.capstate("graph", "port", "ping.c", status=0).stdout
    assert set(re.findall(r'"(.*)" -> "(.*)" \[label="(.*)"\]', dot)) == {
        ("(new)", "Closed", "port_new"),
        ("Closed", "Open", "port_open if return == 0"),
        ("Open", "Open", "port_send"),
        ("Open", "Closed", "port_close"),
        ("Closed", "(released)", "port_free"),
    }


def test_graphviz_draws_every_dimension(project):
    project.write("door.c", """
        #include <capstate.h>
        typedef struct STATES(graph, node) STATES(Unlocked, Locked) FINAL(Unlocked) door door;
        void swing(door *d) CAP(d, graph -> node);
        int lock(door *d) WHEN(return < 1, CAP(d, Unlocked -> Locked));
    """)
    project.capstate("graph", "door", "door.c", "-o", "door.svg", status=0)
    labels = {text.text for text in ElementTree.parse(project / "door.svg").iterfind(".//{*}text")}
    assert labels == {"graph", "node", "swing", "Unlocked", "Locked", "lock if return < 1"}


def test_graph_knows_the_built_in_models(project):
    project.write("a.c", "#include <pthread.h>\nvoid f(pthread_mutex_t *m) { pthread_mutex_lock(m); }\n")
    dot = project.capstate("graph", "pthread_mutex_t", "a.c", status=0).stdout
    assert re.search(r'"Unlocked" -> "Locked" .*pthread_mutex_lock', dot)
    assert '"Unlocked" [peripheries=2]' in dot


def test_graph_says_what_is_wrong(project):
    programs.write_two_findings(project)
    assert "did you mean 'port'" in project.capstate("graph", "portt", "ping.c", status=2).stderr
    assert "'nope'" in project.capstate("graph", "port", "ping.c", "--format", "nope", status=2).stderr
    without_dot = {"PATH": str(project.path)}
    arguments = ["graph", "port", "ping.c", "--cc", shutil.which("clang"), "-o", "port.svg"]
    assert "install graphviz" in project.capstate(*arguments, env=without_dot, status=2).stderr
    assert not (project / "port.svg").exists()
