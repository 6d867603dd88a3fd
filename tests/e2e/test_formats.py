"""Text, JSON and SARIF reports, and baselines, through the command."""
import json
import shlex
import shutil
from urllib.parse import unquote

import jsonschema
import pytest
import report_programs as programs
from programs import twice


def document(project, form, *args, status=1, **options):
    return json.loads(project.check("--no-db", "--format", form, *args, status=status, **options).stdout)


def on_a_terminal(project, **env):
    command = shlex.join([str(project.command), "check", "--no-db", "."])
    return project.run("script", "-qec", command, "/dev/null", env={"TERM": "xterm", **env}, status=1).stdout


def test_only_a_terminal_gets_colour(project):
    programs.write_two_findings(project)
    assert "\033[0;1;35mwarning: " in on_a_terminal(project)
    assert "\033[0;1;35m" not in on_a_terminal(project, NO_COLOR="1")
    assert "\033" not in project.check("--no-db", ".", status=1).stdout


def test_text_shows_awkward_source_harmlessly(project):
    programs.write_awkward(project)
    result = project.check("--no-db", ".", status=1)
    assert result.places == [(programs.AWKWARD_NAME, 2, "double-kill")]
    assert "<U+001B>[2J café" in result.stdout and "\033" not in result.stdout


def test_a_struct_assignment_names_its_dead_target(project):
    project.write("move.c", """
        #include <stdlib.h>
        struct point { int x, y; };
        struct shape { struct point origin; };
        void move(struct shape *shape, struct point to) { free(shape); shape->origin = to; }
    """)
    assert "'shape' is used after it was freed" in project.check("--no-db", "move.c", status=1).stdout


def test_a_state_is_shown_without_the_solvers_variables(project):
    project.write("read.c", """
        #include <pthread.h>
        int peek(pthread_rwlock_t *lock, const int *value) {
            pthread_rwlock_rdlock(lock);
            if (!*value)
                return -1;
            pthread_rwlock_unlock(lock);
            return 0;
        }
    """)
    output = project.check("--no-db", "read.c", status=1).stdout
    assert "is left Held(" in output and "?" not in output


def test_json_says_what_the_text_says(project):
    programs.write_two_findings(project)
    report = document(project, "json", ".")
    assert (report["format"], report["version"], report["complete"]) == ("capstate-report", 1, True)
    assert report["files_checked"] == 3
    assert [(f["file"], f["line"], f["rule"]) for f in report["findings"]] == programs.PLACES
    for data, text in zip(report["findings"], project.check("--no-db", ".").findings, strict=True):
        assert (data["message"], data["column"]) == (text.message, text.column)
        assert [(n["file"], n["line"]) for n in data["notes"]] == [(n.file, n.line) for n in text.notes]
    first = report["findings"][0]
    assert project.read("log.c").split("\n")[6][first["column"] - 1:first["end_column"] - 1] == "out"


def test_every_json_member_is_documented(project, root):
    programs.write_two_findings(project)
    report = document(project, "json", ".")
    manual = (root / "docs/reports.md").read_text()
    finding = report["findings"][0]
    assert [name for name in [*report, *finding, *finding["notes"][0]] if f"`{name}`" not in manual] == []


@pytest.mark.parametrize("cwd, arguments", [("apps/one", ["a.c"]), (".", ["apps/one"])])
def test_sarif_paths_start_from_the_repository(project, cwd, arguments):
    project.write("apps/one/.capstate.yml", "")
    project.write("apps/one/a.c", '#include "../../shared/s.h"\n' + twice())
    project.write("shared/s.h", twice("shared"))

    def locations():
        (run,) = document(project, "sarif", *arguments, cwd=cwd)["runs"]
        return [result["locations"][0]["physicalLocation"]["artifactLocation"] for result in run["results"]]

    assert [each["uri"] for each in locations()] == [(project / "shared/s.h").as_uri(), "a.c"]
    project.git("init", "-q")
    assert locations() == [{"uri": uri, "uriBaseId": "%SRCROOT%"} for uri in ("shared/s.h", "apps/one/a.c")]


def test_sarif_has_what_code_scanning_reads(project):
    programs.write_two_findings(project)
    programs.write_awkward(project)
    (run,) = document(project, "sarif", ".")["runs"]
    rules = run["tool"]["driver"]["rules"]
    assert len(rules) == 12 and all(r["shortDescription"]["text"] and r["help"]["markdown"] for r in rules)
    assert all(rules[result["ruleIndex"]]["id"] == result["ruleId"] for result in run["results"])
    assert len({result["partialFingerprints"]["capstate/v1"] for result in run["results"]}) == 3
    assert all(list(result["partialFingerprints"]) == ["capstate/v1"] for result in run["results"])

    def uri(location):
        return location["physicalLocation"]["artifactLocation"]["uri"]

    uris = [uri(result["locations"][0]) for result in run["results"]]
    assert [unquote(text) for text in uris] == ["log.c", "ping.c", programs.AWKWARD_NAME]
    assert uris[2].isascii() and not set(uris[2]) & set(' <>"#')
    steps = run["results"][0]["codeFlows"][0]["threadFlows"][0]["locations"]
    assert ("rotate.c", 1) in [(uri(step["location"]), step["nestingLevel"]) for step in steps]
    assert steps[-1]["location"]["message"] == run["results"][0]["message"]


def test_sarif_fits_the_schema(project, root):
    schema = root.parent / "shared/sarif-schema-2.1.0.json"
    if not schema.exists():
        pytest.skip(f"OASIS's schema is not at {schema}")
    project.write("clean.c", "int one(void) { return 1; }\n")
    jsonschema.validate(document(project, "sarif", ".", status=0), json.loads(schema.read_text()))
    programs.write_two_findings(project)
    programs.write_awkward(project)
    project.write("bad.c", "int broken(\n")
    jsonschema.validate(document(project, "sarif", ".", status=2), json.loads(schema.read_text()))


def test_a_broken_run_is_marked_incomplete(project):
    project.write("good.c", "int one(void) { return 1; }\n")
    project.write("bad.c", "int broken(\n")
    report = document(project, "json", ".", status=2)
    assert not report["complete"] and [failure["file"] for failure in report["failures"]] == ["bad.c"]
    assert not document(project, "sarif", ".", status=2)["runs"][0]["invocations"][0]["executionSuccessful"]


def test_a_report_that_cannot_be_written_fails_the_check(project):
    programs.write_two_findings(project)
    result = project.check("--no-db", "--format", "json", "-o", "log.c/out.json", ".", status=2)
    assert "log.c/out.json" in result.stderr and "Not a directory" in result.stderr


def test_baseline_and_fingerprints_survive_reformatting_in_another_checkout(project, tmp_path):
    programs.write_two_findings(project)
    programs.write_awkward(project)
    project.check("--no-db", "--write-baseline", "base.json", ".", status=0)
    before = [finding["fingerprint"] for finding in document(project, "json", ".")["findings"]]
    other = tmp_path / "other checkout"
    shutil.copytree(project.path, other)
    for name in ("log.c", "ping.c"):
        text = project.read(name).replace(", ", " ,\n\t").replace(";", " ; /* moved */\n")
        (other / name).write_text("\n\n" + text, newline="\r\n")
    assert project.check("--no-db", "--baseline", "base.json", ".", cwd=other, status=0).stdout == ""
    assert [finding["fingerprint"] for finding in document(project, "json", ".", cwd=other)["findings"]] == before
    project.check("--no-db", "--write-baseline", "base.json", ".", cwd=other, status=0)
    assert (other / "base.json").read_text() == project.read("base.json")


def test_a_second_bug_in_the_same_function_is_new(project):
    leak = "    if (flag & {}) {{\n        char *p = malloc(8);\n    }}\n"
    head = "#include <stdlib.h>\nvoid f(int flag) {\n"
    project.write("a.c", head + leak.format(1) + "}\n")
    project.check("--no-db", "--write-baseline", "base.json", "a.c", status=0)
    project.write("a.c", head + leak.format(2) + leak.format(1) + "}\n")
    assert project.check("--no-db", "--baseline", "base.json", "a.c", status=1).places == [("a.c", 4, "leak")]
    assert document(project, "json", "--baseline", "base.json", "a.c")["baselined"] == 1


@pytest.mark.parametrize("resave", [
    lambda data: data.replace(b"\n", b"\r\n"),
    lambda data: b"\xef\xbb\xbf" + data,
    lambda data: data.replace(b"  ", b"\t").rstrip(),
], ids=["crlf", "bom", "tabs"])
def test_a_resaved_baseline_still_applies(project, resave):
    programs.write_two_findings(project)
    project.check("--no-db", "--write-baseline", "base.json", ".", status=0)
    project.write("base.json", resave((project / "base.json").read_bytes()))
    assert project.check("--no-db", "--baseline", "base.json", ".", status=0).stdout == ""


def test_a_missing_or_utf16_baseline_is_named(project):
    programs.write_two_findings(project)
    assert "base.json" in project.check("--no-db", "--baseline", "base.json", ".", status=2).stderr
    project.write("base.json", "{}".encode("utf-16"))
    assert "UTF-16" in project.check("--no-db", "--baseline", "base.json", ".", status=2).stderr
