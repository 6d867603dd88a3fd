"""The code in the README and the manual compiles and does what the pages say, and their links lead somewhere."""
import re
from pathlib import Path

import pytest
from markers import expected_places

ROOT = Path(__file__).resolve().parents[2]
REFRESH = ROOT / "scripts" / "refresh-docs"
BLOCK = re.compile(r"^```(\w+)\n(.*?)^```$", re.M | re.S)


def page(name):
    return (ROOT / "docs" / name).read_text()


def examples():
    for name in ("annotations.md", "rules.md"):
        text = page(name)
        for block in BLOCK.finditer(text):
            line = text.count("\n", 0, block.start()) + 1
            yield pytest.param("#include <capstate.h>\n" + block[2], id=f"{name}:{line}")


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


@pytest.mark.parametrize("name", ["README.md", "docs/tutorial.md"])
def test_page_shows_the_real_output(project, name):
    """After a change of wording, run scripts/refresh-docs."""
    assert "[capstate-" in (ROOT / name).read_text()
    project.run(REFRESH, "--check", ROOT / name, status=0)


def test_stale_output_is_noticed_and_refreshed(project):
    template = "```c\n// a.c\nint a;\n```\n\n```console\n$ capstate check a.c\n{}\n```\n"
    project.write("page.md", template.format("stale"))
    assert "-stale" in project.run(REFRESH, "--check", "page.md", status=1).stdout
    assert project.read("page.md") == template.format("stale")
    project.run(REFRESH, "page.md", status=0)
    assert project.read("page.md") == template.format("capstate: checked 1 file: 0 findings")


def test_readme_quotes_the_sample_that_it_checks():
    quoted = BLOCK.search((ROOT / "README.md").read_text())[2]
    sample = re.sub(r"^ +| //.*", "", (ROOT / "samples" / "log" / "wrong.c").read_text(), flags=re.M)
    assert quoted in sample


def test_readme_lists_every_page():
    listed = re.findall(r"^\| \[.*?\]\(docs/(.*?)\)", (ROOT / "README.md").read_text(), re.M)
    assert sorted(listed) == sorted(path.name for path in (ROOT / "docs").glob("*.md"))


def anchors(path):
    headings = re.findall(r"^#+ (.*)", BLOCK.sub("", path.read_text()), re.M)
    return {re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings}


def test_links_lead_somewhere():
    for path in [ROOT / "README.md", ROOT / "samples" / "README.md", *(ROOT / "docs").glob("*.md")]:
        for name, anchor in re.findall(r"\]\(([\w./-]*)(?:#([\w-]+))?\)", BLOCK.sub("", path.read_text())):
            target = path.parent / name if name else path
            assert target.exists() and (not anchor or anchor in anchors(target)), f"{path.name}: {name}#{anchor}"
