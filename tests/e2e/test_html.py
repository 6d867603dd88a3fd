"""The HTML report, as a browser shows it."""
from pathlib import Path

import report_programs as programs
from browser import evaluate


def report_of(project, status=1):
    project.check("--no-db", "--format", "html", "-o", "report/", ".", status=status)
    assert [file.name for file in (project / "report").iterdir()] == ["index.html"]
    return project / "report/index.html"


def test_steps_lead_through_both_files(project):
    programs.write_two_findings(project)
    files, steps, numbers, marked, current = evaluate(report_of(project), """
        press("n"), press("n");
        return [visible("h3"), visible(".step"), visible(".step .number"), visible("mark"), visible(".current")];
    """)
    assert files == ["log.c in save", "rotate.c in rotate", "log.c in save"]
    assert numbers == [str(n + 1) for n in range(len(steps))]
    assert "used after" in steps[-1] and marked[-1] == "out"
    assert current == [steps[1]]


def test_an_address_opens_its_finding_with_the_state_diagram(project):
    programs.write_two_findings(project)
    headings, labels, collisions = evaluate(report_of(project), """
        const boxes = all(".open svg text").map((text) => text.getBoundingClientRect());
        const meet = (a, b) => a !== b && a.left < b.right && b.left < a.right && Math.abs(a.top - b.top) < 8;
        return [visible("h3"), visible("svg text"), boxes.filter((a) => boxes.some((b) => meet(a, b))).length];
    """, fragment="#f2")
    assert headings == ["ping.c in ping"]
    assert {"Closed", "Open", "port_send", "port_close", "port_open if return == 0"} <= set(labels)
    assert collisions == 0


def test_a_thousand_findings_can_be_filtered_and_walked(project):
    for file in range(10):
        twice = [f"void twice_{file}_{n}(char *p) {{ free(p); free(p); }}" for n in range(70)]
        after = [f"int after_{file}_{n}(char *p) {{ free(p); return *p; }}" for n in range(30)]
        project.write(f"part{file}.c", "\n".join(["#include <stdlib.h>", *twice, *after, ""]))
    report = report_of(project)
    counts, second = evaluate(report, """
        const counts = [];
        const count = () => counts.push([visible("#index li").length, visible("article").length]);
        count();
        set("#rule", "use-after-kill"), count();
        set("#file", "part3.c"), count();
        press("j");
        const second = visible("h3");
        set("#search", "AFTER_3_1"), count();
        set("#search", "no such words"), count();
        all("#clear")[0].click(), count();
        return [counts, second];
    """)
    assert counts == [[1000, 1], [300, 1], [30, 1], [11, 1], [0, 0], [1000, 1]]
    assert second == ["part3.c in after_3_1"]
    assert report.stat().st_size < 10_000_000


def test_names_and_source_stay_text(project):
    programs.write_awkward(project)
    title, images, files, lines = evaluate(report_of(project), """
        return [document.title, all("img").length, all("#file option").map((o) => o.value), visible(".line code")];
    """)
    assert (title, images, files) == ("capstate: 1 finding", 0, ["", programs.AWKWARD_NAME])
    assert lines[1].endswith(f"/* {programs.AWKWARD_COMMENT} <U+001B>[2J café */")


def test_a_broken_run_does_not_read_as_clean(project):
    project.write("good.c", "int one(void) { return 1; }\n")
    assert "No findings." in report_of(project, status=0).read_text()
    project.write("bad.c", "int broken(\n")
    text = evaluate(report_of(project, status=2), "return document.body.innerText;")
    assert "incomplete" in text and "bad.c" in text and "No findings." not in text


def test_the_report_of_a_real_autotools_build(project):
    (archive,) = Path("/usr/src/binutils").glob("binutils-*.tar.xz")
    parts = ["*/libiberty", "*/include", "*/config.*", "*/install-sh", "*/move-if-change", "*/mkinstalldirs"]
    project.run("tar", "-xf", archive, "--strip-components=1", "--wildcards", *parts, status=0)
    with open(project / "libiberty/concat.c", "a") as source:
        source.write('void seeded(void) { char *p = xstrdup("a"); free(p); free(p); }\n')
    project.run("./configure", "CC=gcc", "CFLAGS=-O0", cwd="libiberty", status=0)
    project.capstate("build", "--strict", "-o", "report", "--", "make", "-j2", cwd="libiberty", status=0)
    rules, files = evaluate(project / "libiberty/report/index.html", """
        set("#search", "seeded");
        return [visible("#index .rule"), visible("h3")];
    """)
    assert rules == ["double-kill"]
    assert "xstrdup.c in xstrdup" in files
