"""A bug at the end of a very large program, generated or real, is still found. Nothing here is timed."""
import json
import sys
from pathlib import Path

import pytest
from plugins import PLUGINS

sys.path.insert(0, str(Path(__file__).resolve().parents[2] / "scripts/measure"))
from instruments import recipes, shapes  # noqa: E402

APPENDED = b"""
#include <stdlib.h>
void appended(void) { char *twice = malloc(1); free(twice); free(twice); }
"""


@pytest.mark.parametrize("name", shapes.SHAPES)
def test_the_bug_at_the_end_of_a_growth_shape_is_the_only_finding(project, name):
    shape = shapes.SHAPES[name]
    line = shape.write(project.path, shape.size)
    assert project.check("-p", ".", status=1, timeout=800).places == [(shapes.FILE, line, shapes.RULE)]


@pytest.mark.parametrize("shape", ["locals", "ladder"])
def test_a_function_past_the_limit_is_refused_by_name(project, shape):
    shapes.SHAPES[shape].write(project.path, 25000)
    project.write("other.c", APPENDED)
    result = project.check("bug.c", "other.c", "--format", "json", status=2)
    report = json.loads(result.stdout)
    (failure,) = report["failures"]
    assert failure["reason"].startswith("the function 'bug' is too large")
    assert [finding["file"] for finding in report["findings"]] == ["other.c"]
    assert failure["reason"] in project.clang("-fsyntax-only", "-Werror", "bug.c", status=0).stderr


def test_a_chain_of_choices_needs_no_more_registers_than_one(project):
    def registers(size):
        shapes.SHAPES["choices"].write(project.path, size)
        return PLUGINS[0].dump_file(project, shapes.FILE)["bug"].registers

    assert registers(100) == registers(1)


@pytest.mark.parametrize("name", ["duktape", "stb", "zlib-examples"])
def test_a_double_free_appended_to_real_code_is_found_both_ways(project, name):
    # An installed package has its files under the root folder.
    units = recipes.RECIPES[name].prepare(recipes.Site(Path("/"), project.path))
    assert units, f"{recipes.RECIPES[name].package} is not installed"
    for unit in units:
        unit.file.write_bytes(unit.file.read_bytes() + APPENDED)
        for result in (project.check("--no-db", unit.file.name, "--", *unit.flags, status=1),
                       project.clang("-fsyntax-only", *unit.flags, unit.file.name, status=0)):
            assert [f.rule for f in result.findings if "'twice'" in f.message] == ["double-kill"], unit.file
