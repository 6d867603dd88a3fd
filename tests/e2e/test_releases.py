"""What each release wrote still opens and means the same.

A folder of tests/releases holds a project and, never to be written again, what that release made of it:

    capstate check --write-baseline baseline.json
    capstate check --no-baseline -o report.json
    capstate infer src/names.c -o inferred.caps
"""
import json
import shutil

import pytest
from conftest import ROOT

RELEASES = sorted((ROOT / "tests/releases").iterdir())


@pytest.fixture(params=RELEASES, ids=lambda folder: folder.name)
def old(request, project):
    shutil.copytree(request.param, project.path, dirs_exist_ok=True)
    return json.loads(project.read("report.json"))


def report(project, *args, status=1):
    return json.loads(project.check("--format", "json", *args, status=status).stdout)


def identities(document):
    keys = ("fingerprint", "rule", "file", "function", "line")
    return [[finding[key] for key in keys] for finding in document["findings"]]


def has_members_of(new, old):
    if isinstance(old, dict):
        return all(key in new and has_members_of(new[key], value) for key, value in old.items())
    if isinstance(old, list):
        return isinstance(new, list) and all(map(has_members_of, new, old))
    return type(new) is type(old)


def test_the_configuration_gives_the_same_findings_and_fingerprints(project, old):
    new = report(project, "--no-baseline")
    assert identities(new) == identities(old)
    assert has_members_of(new, old)
    assert all(new[key] == old[key] for key in ("format", "version", "complete", "files_checked", "failures"))


def test_sarif_has_those_fingerprints(project, old):
    (run,) = json.loads(project.check("--no-baseline", "--format", "sarif", status=1).stdout)["runs"]
    assert [result["partialFingerprints"]["capstate/v1"] for result in run["results"]] == [
        finding["fingerprint"] for finding in old["findings"]]


def test_the_baseline_excuses_its_findings_and_no_other(project, old):
    assert report(project, status=0)["baselined"] == len(old["findings"])
    project.write("src/app.c", project.read("src/app.c").replace("    pool_give(item);\n}", "    pool_give(item);\n}\n"
                  "void added(char *p) { name_drop(p); name_drop(p); }"))
    assert [finding["function"] for finding in report(project)["findings"]] == ["added"]


def test_the_baseline_is_written_again_with_the_same_entries(project, old):
    def entries():
        return [{**entry, "message": ""} for entry in json.loads(project.read("baseline.json"))["findings"]]

    before = entries()
    project.check("--write-baseline", "baseline.json", status=0)
    assert entries() == before


def test_the_inferred_model_stands_for_its_source(project, old):
    (project / "src/names.c").unlink()
    assert len(report(project, "--no-baseline")["findings"]) < len(old["findings"])
    assert identities(report(project, "--no-baseline", "--model", "inferred.caps")) == identities(old)


def test_the_report_is_known_as_one_and_voided_by_a_failed_run(project, old):
    project.check("absent.c", "--baseline", "absent.json", "-o", "report.json", status=2)
    assert old["complete"] and not json.loads(project.read("report.json"))["complete"]
