"""The code in the tutorial and the references compiles, and does what the pages say."""
import os
import re
from pathlib import Path

import pytest
from markers import expected_places

ROOT = Path(__file__).resolve().parents[2]
BLOCK = re.compile(r"^```(\w+)\n(.*?)^```$", re.M | re.S)


def page(name):
    return (ROOT / "docs" / name).read_text()


def examples():
    for name in ("annotations.md", "rules.md"):
        text = page(name)
        for block in BLOCK.finditer(text):
            line = text.count("\n", 0, block.start()) + 1
            yield pytest.param("#include <capstate.h>\n" + block[2], id=f"{name}:{line}")


def transcript(block):
    """The commands of a console block, each with what it prints."""
    return re.findall(r"^\$ (.*)\n((?:(?!\$ ).*\n)*)", block, re.M)


@pytest.mark.parametrize("code", examples())
def test_example_compiles_with_gcc(project, code):
    project.write("example.c", code)
    project.run("gcc", "-fsyntax-only", "-Werror", "-I", ROOT / "annotations", "example.c", status=0)


@pytest.mark.parametrize("code", examples())
def test_example_gets_the_marked_findings(project, code):
    project.write("example.c", code)
    options = re.findall(r"^// options: (\S+)$", code, re.M)
    expected = expected_places("example.c", code)
    result = project.check("--no-db", *options, "example.c", status=1 if expected else 0)
    assert sorted(result.places) == expected


def test_every_macro_has_an_example():
    macros = re.findall(r"^#define CS_(\w+)", (ROOT / "annotations" / "capstate.h").read_text(), re.M)
    words = set(re.findall(r"\w+", " ".join(code for _, code in BLOCK.findall(page("annotations.md")))))
    assert macros and set(macros) <= words


def test_every_rule_has_an_example(project):
    rules = {line.split()[0] for line in project.capstate("explain", status=0).stdout.splitlines()}
    assert {rule for _, _, rule in expected_places("rules.md", page("rules.md"))} == rules


def test_tutorial_prints_what_it_shows(project, capstate):
    env = {"PATH": f"{capstate.parent}{os.pathsep}{os.environ['PATH']}"}
    shown, printed = [], []
    for language, block in BLOCK.findall(page("tutorial.md")):
        if language == "c":
            project.write(re.match(r"// (\S+)\n", block)[1], block)
            continue
        for command, output in transcript(block):
            shown.append((command, output))
            printed.append((command, project.run("sh", "-c", f"exec 2>&1; {command}", env=env).stdout))
    assert shown and printed == shown
