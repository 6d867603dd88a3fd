"""scripts/measure/{seed-bugs,noise} and scripts/bench, on a small project whose answers are known."""
import json
import re
import shutil
import sys
from dataclasses import replace
from pathlib import Path

import pytest

sys.path.insert(0, str(Path(__file__).resolve().parents[2] / "scripts/measure"))
from instruments import corpus, process, recipes, sites, waves  # noqa: E402
from instruments.command import Failure  # noqa: E402
from instruments.findings import Finding, Place  # noqa: E402
from instruments.mutants import RULES, Mutant  # noqa: E402
from instruments.project import Project, Unit, write_database  # noqa: E402
from instruments.runs import hash_order  # noqa: E402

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


def leaks(lines):
    return [f"small.c:{line} leak" for line in lines]


def table(report, heading):
    return next(text for text in report.split("\n\n") if re.match(rf"\s*\| project +\|( lines +\|)? {heading} ", text))


@pytest.fixture
def scripted(project, root, small):
    """Runs noise with a checker that reports leaks on the given lines, and whose possible ones fail no run."""
    checker = project.write("checker", """
        #!/bin/sh
        here=$(dirname "$0")
        case "$*" in *--possible*) cat "$here/possible" ;; esac
        ! grep . "$here/confirmed"
    """)
    checker.chmod(0o755)

    def run(*arguments, confirmed=(), possible=(), status=0):
        finding = "small.c:{0}:1: warning: lost [capstate-leak]\nsmall.c:{0}:1: note: acquired here\n"
        project.write("confirmed", "".join(finding.format(line) for line in confirmed))
        project.write("possible", "".join(finding.format(line) + "other.c:1:1: note: this assumes that it fails\n"
                                          for line in possible))
        return project.run(root / "scripts/measure/noise", "--capstate", checker, "--corpus", "corpus", "--labels",
                           "labels", "--records", "records", *arguments, status=status)
    return run


def label(project, true=(), false=(), name="stb"):
    project.write(f"labels/{name}.txt", "".join(f"{key} {verdict} a reason\n" for verdict, keys in
                                                [("true", true), ("false", false)] for key in keys))


def test_possible_findings_are_tallied_apart(scripted, project):
    label(project, true=leaks([1, 3, 9]), false=leaks([2, 4, 5]))
    report = scripted("stb", "--possible", confirmed=[1, 2], possible=[3, 4, 5, 6]).stdout
    assert row(table(report, "confirmed"), "stb")[1:6] == ["2", "1", "1", "0", "50%"]
    assert row(table(report, "possible"), "stb")[1:6] == ["4", "1", "2", "1", "33% (estimate)"]
    assert row(table(report, "labelled true"), "stb") == ["3", "1", "1", "1", "33.3%", "66.7%"]
    assert re.findall("false, but confirmed: (.*): ", report) == leaks([2])
    assert "only possible: small.c:3 leak" in report and "no longer reported: small.c:9 leak" in report

    assert row(scripted("stb", confirmed=[1, 2], possible=[3]).stdout, "stb")[1] == "2"
    assert row(table(scripted("stb", "--possible", possible=[3]).stdout, "possible"), "stb")[1] == "1"


def test_true_findings_are_followed_from_an_earlier_run(scripted, project):
    label(project, true=leaks([1, 2, 3, 4, 5]))
    assert "there is no record" in scripted("stb", "--among", "records", status=2).stderr
    scripted("stb", "--record", confirmed=[1, 2, 3, 4, 6])
    report = scripted("stb", "--possible", "--among", "records", confirmed=[1, 2], possible=[3]).stdout
    assert row(table(report, "labelled true"), "stb") == ["4", "2", "1", "1", "50.0%", "75.0%"]
    assert re.findall("no longer reported: (.*): ", report) == leaks([4])


def test_a_sample_hides_the_confidence_of_its_findings(scripted, project):
    confirmed, possible = range(1, 21), range(20, 221)
    scripted("stb", "--possible", "--sample", "sample", confirmed=confirmed, possible=possible)
    sample = project.read("sample/stb.txt")
    keys = re.findall(r"^== stb: (.*)", sample, re.M)
    unsure = hash_order(leaks(range(21, 221)))[:5]
    assert sorted(keys) == sorted(leaks(confirmed) + unsure)
    assert set(keys[-5:]) != set(unsure) != set(keys[:5])
    assert not re.search("assumes|possible|confirmed|other.c", sample)
    assert json.loads(project.read("records/stb.json")) == {
        "lines": 28, "confirmed": leaks(confirmed), "possible": leaks(possible), "sampled": keys, "alike": []}

    assert "free(own);" in sample and "note 1: acquired here" in sample

    scripted("stb", "--possible", "--sample", "full", confirmed=range(1, 41), possible=range(41, 99))
    keys = re.findall(r"^== stb: (.*)", project.read("full/stb.txt"), re.M)
    assert sorted(keys) == sorted(hash_order(leaks(range(1, 41)))[:25])
    assert "taken for labels" in scripted("stb", "--sample", "labels", status=2).stderr


def test_the_first_run_is_tallied_from_its_record_and_its_sample(scripted, project):
    assert "there is no record" in scripted("stb", "--recorded", status=2).stderr
    scripted("stb", "--sample", "sample", confirmed=range(1, 51))
    assert "is kept" in scripted("stb", "--sample", "sample", confirmed=[1]).stderr
    assert project.read("sample/stb.txt").count("== stb") == 25
    keys = hash_order(leaks(range(1, 51)))
    recorded = ["stb", "--recorded", "--capstate", "absent", "--corpus", "absent"]

    label(project, true=keys[5:40], false=keys[:5])
    assert row(scripted(*recorded).stdout, "stb")[1:6] == ["50", "20", "5", "25", "80% (estimate)"]
    label(project, true=keys[5:], false=keys[:5])
    assert row(scripted(*recorded).stdout, "stb")[1:6] == ["50", "45", "5", "0", "90%"]

    assert "recorded without --possible" in scripted(*recorded, "--possible", status=2).stderr
    project.write("records/stb.json", "[]")
    assert "is no record of a run" in scripted(*recorded, status=2).stderr


def test_a_wave_is_held_out_and_its_first_run_is_recorded(scripted, project, small):
    names = recipes.WAVES[1]
    for name in names:
        shutil.copytree(small.root, project / "corpus" / name)
        label(project, true=leaks([1]), name=name)
    scripted("--wave", 1, confirmed=[1])
    assert row(scripted("--wave", 1, confirmed=[1, 2]).stdout, "wave 1")[1] == str(2 * len(names))
    assert row(scripted("--wave", 1, "--recorded").stdout, "wave 1")[:3] == [
        str(28 * len(names)), str(len(names)), str(len(names))]
    assert not {member.name for member in waves.MEMBERS} & set(recipes.TUNING_SET)
    assert "invalid choice" in scripted("--wave", 0, status=2).stderr


@pytest.mark.parametrize("wave", recipes.WAVES)
def test_a_wave_has_every_kind_of_project(wave):
    kinds = [member.kind for member in waves.MEMBERS if member.wave == wave]
    assert len(kinds) >= 6 and set(kinds) == {"library", "daemon", "tool", "interpreter"}


def test_a_wave_project_keeps_the_files_that_are_its_own_and_parse(project):
    for name in ("own", "lib/bundled", "tests/check", "lib/zlib/copy"):
        project.write(f"release/{name}.c", "int f(void) { return 0; }\n")
    project.write("release/nested.c", "void f(void) { void only_gcc_takes_this(void) {} }\n")
    project.write("release/Makefile", "chosen: own.o nested.o lib/bundled.o tests/check.o\n-include settings\n")
    project.write("release/configure", """
        #!/bin/sh
        for last; do :; done
        echo "CFLAGS = -Werror -I$PWD/lib $last" >settings
    """).chmod(0o755)
    project.write("package/p_1.orig.tar.gz.asc", "a signature")
    project.write("package/p_1-1.debian.tar.xz", "patches")
    project.run("tar", "-czf", "package/p_1.orig.tar.gz", "release", status=0)
    root = project / "root"
    root.mkdir()
    member = waves.Member("p", "p", "tool", 1, "-DCHOSEN", "CC=gcc chosen", exclude="lib/*")
    assert recipes.build_member(member, recipes.Site(project / "package", root)) == [
        Unit(root, root / "own.c", ("-Ilib", "-DCHOSEN"))]
    assert (root / "lib/bundled.c").exists() and not (root / "lib/zlib").exists()


def test_a_missing_package_is_named_before_anything_is_downloaded(tmp_path, monkeypatch):
    recipe = replace(recipes.RECIPES["libtiff"], tools=(), installed_packages=["dpkg", "no-such-dev"])
    monkeypatch.setitem(recipes.RECIPES, "libtiff", recipe)
    with pytest.raises(Failure, match="needs these packages installed: no-such-dev$"):
        corpus.project(tmp_path, "libtiff")
    assert not list(tmp_path.iterdir())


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
