"""Each sample builds with plain GCC, runs and checks clean, and its twin shows the marked findings."""
import shutil
from pathlib import Path

import pytest
from markers import expected_places

SAMPLES = Path(__file__).resolve().parents[2] / "samples"
NAMES = sorted(folder.name for folder in SAMPLES.iterdir() if folder.is_dir())
OUTPUT = {
    "channel": "sum 55\n",
    "image": "252 253 254 255\nstatus 0\n",
    "ledger": "10000 grows to 11900\n",
    "log": "started\nstopped\n",
    "markup": "<table>\n"
    + "".join(f"  <tr>\n    <td>\n      {square}\n    </td>\n  </tr>\n" for square in (4, 9))
    + "</table>\n",
    "playlist": "1. Fugue\n2. Prelude\n2 played\n",
    "queue": "refused 4\nran 1\nran 2\nran 3\n",
    "table": "ordered 4\nleft 6\n",
}


@pytest.fixture(params=NAMES)
def sample(request, project):
    """Copies a sample into the project, and gives its name."""
    shutil.copytree(SAMPLES / request.param, project.path, dirs_exist_ok=True)
    return request.param


def sources(project, twin):
    return [twin, *sorted(file.name for file in project.path.glob("*.c") if file.stem not in ("right", "wrong"))]


def build(project, root, twin):
    flags = ["-Wall", "-Wextra", "-Werror", "-pthread", "-I", root / "annotations"]
    project.run("gcc", *flags, *sources(project, twin), "-o", "sample", status=0)


def test_right_program_builds_and_runs(sample, project, root):
    build(project, root, "right.c")
    assert project.run("./sample", status=0).stdout == OUTPUT[sample]


def test_gcc_does_not_see_the_mistake(sample, project, root):
    build(project, root, "wrong.c")


def test_right_program_checks_clean(sample, project):
    assert project.check("--no-db", *sources(project, "right.c"), status=0).places == []


def test_twin_shows_the_marked_findings(sample, project):
    expected = expected_places("wrong.c", project.read("wrong.c"))
    assert sorted(project.check("--no-db", *sources(project, "wrong.c"), status=1).places) == expected


def test_folder_with_both_twins_shows_the_same(sample, project):
    expected = expected_places("wrong.c", project.read("wrong.c"))
    assert sorted(project.check("--no-db", ".", status=1).places) == expected


@pytest.mark.parametrize("name", NAMES)
def test_index_lists_the_sample(name):
    assert f"| `{name}` |" in (SAMPLES / "README.md").read_text()
