"""The same meaning gets the same answer: each case is rewritten, and must keep its findings."""
import json
import shutil
import subprocess
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from random import Random

import pytest
from rewriting import REWRITES, Source

CASES = Path(__file__).parent.parent / "cases"
SUITES = ["confirmation", "core", "field", "field-project", "precision", "project"]


def findings(capstate, folder):
    """By function, since a rewrite moves lines."""
    sources = sorted(file.name for file in folder.glob("*.c"))
    options = [word for name in sources for line in (folder / name).read_text().split("\n")
               if line.startswith("// options: ") for word in line.split()[2:]]
    run = subprocess.run([capstate, "check", "--no-db", "--format", "json", *options, *sources, "--", "-std=gnu11",
                          "-w"], cwd=folder, capture_output=True, text=True)
    assert run.returncode in (0, 1), f"{folder}: {run.stderr}"
    return Counter((finding["function"], finding["rule"]) for finding in json.loads(run.stdout)["findings"])


def changes(capstate, case, scratch):
    """For each rewrite that edited the case: what it lost and gained."""
    folder = scratch / case.stem
    if case.is_dir():
        shutil.copytree(case, folder)
    else:
        folder.mkdir()
        for file in [case, *case.parent.glob("*.h"), *case.parent.glob("*.caps")]:
            shutil.copy(file, folder)
    originals = {file: file.read_text() for file in folder.glob("*.c")}
    before = findings(capstate, folder)
    result = {}
    for rewrite in REWRITES:
        for file, text in originals.items():
            source = Source(text)
            rewrite(source, Random(f"{case.name} {file.name}"))
            file.write_text(source.text())
        if any(file.read_text() != text for file, text in originals.items()):
            after = findings(capstate, folder)
            result[rewrite.__name__] = {"lost": sorted(before - after), "gained": sorted(after - before)}
    return result


@pytest.mark.parametrize("suite", SUITES)
def test_no_rewrite_changes_a_finding(capstate, tmp_path, suite):
    cases = sorted(case for case in (CASES / suite).iterdir() if case.is_dir() or case.suffix == ".c")
    with ThreadPoolExecutor(2) as pool:
        results = dict(zip(cases, pool.map(lambda case: changes(capstate, case, tmp_path), cases)))
    assert {name for result in results.values() for name in result} == {rewrite.__name__ for rewrite in REWRITES}
    changed = [f"{case.name} under {name}: {change}" for case, result in results.items()
               for name, change in result.items() if any(change.values())]
    assert not changed, "\n".join(changed)
