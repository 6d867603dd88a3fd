"""scripts/measure/{seed-bugs,noise} and scripts/bench, on a small project whose answers are known."""
import re
import sys
from pathlib import Path

import pytest

sys.path.insert(0, str(Path(__file__).resolve().parents[2] / "scripts/measure"))
from instruments import corpus, process, sites  # noqa: E402
from instruments.command import Failure  # noqa: E402
from instruments.findings import Finding, Place  # noqa: E402
from instruments.mutants import RULES, Mutant  # noqa: E402
from instruments.project import Project, Unit, write_database  # noqa: E402

SOURCE = """
    #include <stdlib.h>
    #include <unistd.h>
    #define FREE(p) free(p)
    #define FREE_AND_CLEAR(p) (free(p), p = 0)
    struct box { int refs; char *text; };
    void box_free(void *context, struct box *b) { free(b); }
    void box_free_text(struct box *b) { FREE(b->text); }
    void box_release(struct box *b) { if (--b->refs == 0) box_free(0, b); }
    void work(struct box *b, char **list, int fd)
    {
        char *own = malloc(4);
        free(own);
        if (fd >= 0) (void)close(fd);
        box_free_text(b);
        box_release(b);
        free(*list++);
        FREE_AND_CLEAR(*list);
    #if 0
        free(own);
    #endif
        /* free(own); */
    }
    void dispose(struct box *b)
    {
        box_free(0, (struct box *)b);
    }
    void twice(char *p) { free(p),
        free(p); }
"""


@pytest.fixture
def small(project):
    """Stands in the corpus under the name of a real project."""
    file = project.write("corpus/stb/small.c", SOURCE)
    write_database(file.parent, [Unit(file.parent, file, ())])
    project.write("corpus/stb/prepared-from", "a test\n")
    return Project.load(file.parent)


@pytest.fixture
def instrument(project, root, capstate, small):
    def run(name, *arguments, status=0):
        return project.run(root / "scripts" / name, "--capstate", capstate, "--corpus", "corpus", *arguments,
                           status=status)
    return run


def row(text, name):
    return [cell.strip() for cell in re.search(rf"^\| {name} +\|(.*)\|$", text, re.M)[1].split("|")]


def test_sites_are_the_compiled_statements_that_release_their_operand(small):
    assert [(site.line, site.releaser, site.operand, site.acquired_here) for site in sites.find(small)] == [
        (6, "free", "b", False), (7, "FREE", "b->text", False), (12, "free", "own", True),
        (13, "close", "fd", False), (25, "box_free", "b", False)]


@pytest.mark.parametrize("kind", RULES)
def test_every_mutant_compiles(project, small, kind):
    for site in sites.find(small):
        with Mutant(kind, site).applied():
            project.run("clang", "-fsyntax-only", site.unit.file, status=0)


def test_only_the_right_rule_at_the_site_counts_as_found(small):
    site = next(site for site in sites.find(small) if site.line == 12)

    def found(kind, rule, line):
        return Mutant(kind, site).found_by_capstate([Finding(rule, Place(site.unit.file, line, 1, ""))])

    assert found("repeat", "double-kill", 12) and found("delete", "leak", 11)
    assert not found("repeat", "double-kill", 13)
    assert not found("repeat", "use-after-kill", 12)
    assert not found("delete", "leak", 25)


def test_seeded_bugs_are_found_and_the_corpus_is_left_as_it_was(instrument, small):
    before = small.units[0].file.read_bytes()
    report = instrument("measure/seed-bugs", "stb", "--at", "small.c:12", "--at", "small.c:25", "--analyzer", 2).stdout
    expected = ["2/2 (100.0%)", "2/2 (100.0%)", "1/2 (50.0%)", "1/1 (100.0%)"]
    assert row(report, "all") == expected
    assert row(report, "sample: Clang's analyzer") == expected
    assert "missed delete stb small.c:25 in dispose" in report
    assert small.units[0].file.read_bytes() == before


def test_noise_prints_a_finding_until_it_has_a_label(instrument, project):
    noise = ["measure/noise", "stb", "--labels", "labels"]
    report = instrument(*noise).stdout
    assert "== stb: small.c:28 double-kill" in report and "void twice(char *p)" in report
    assert row(report, "stb") == ["28", "1", "0", "0", "1", "-", "-"]

    project.write("labels/stb.txt", "small.c:28 double-kill false a cause\nsmall.c:11 leak true lost\n")
    report = instrument(*noise).stdout
    assert "==" not in report and "no longer reported: small.c:11 leak" in report
    assert row(report, "stb") == ["28", "1", "0", "1", "0", "0%", "357.14"]

    project.write("labels/stb.txt", "# a comment\nsmall.c:28 double-kill maybe\n")
    assert "stb.txt:2: expected" in instrument(*noise, status=2).stderr


def test_a_project_that_does_not_compile_is_not_measured(instrument, project):
    project.write("corpus/stb/small.c", "int broken(")
    assert "ended with status 2" in instrument("measure/noise", "stb", status=2).stderr


def test_a_missing_tool_is_named_before_anything_is_downloaded(tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", str(tmp_path))
    with pytest.raises(Failure, match="preparing binutils needs these commands: .*bison, flex"):
        corpus.project(tmp_path, "binutils")
    assert not list(tmp_path.iterdir())


def test_bench_refuses_a_shape_whose_bug_is_not_found(project, root):
    result = project.run(root / "scripts/bench", "--capstate", "/bin/true", "buffers", status=2)
    assert "the bug after 500 optional buffers was not found" in result.stdout


def test_a_cost_includes_the_children(tmp_path):
    hold = f"{sys.executable} -c 'import time; block = b\"x\" * (200 << 20); time.sleep(3)'"
    cost = process.run(["sh", "-c", f"{hold} & {hold} & wait"], tmp_path, sum_memory=True).cost
    assert cost.memory > 400 << 20


def test_a_peer_that_hits_its_cap_is_told_from_one_that_fails(tmp_path):
    assert process.run(process.capped(["sh", "-c", "while :; do :; done"], 1), tmp_path).hit_cap()
    assert not process.run(process.capped(["false"], 1), tmp_path).hit_cap()
