""".capstate.yml, and files as people really save them."""
import json

import pytest
from programs import APP_BUG, double_kill, twice, twice_if, write_database, write_program

LEAK = "#include <stdlib.h>\nvoid leak(void) {\n    malloc(1);\n}\n"
POOL = "void *take(void);\nvoid give(void *);\nvoid f(void) {\n    void *p = take(); give(p);\n    give(p);\n}\n"
MODEL = "take() FRESH(return);\ngive(p)    KILL(p);\n"


@pytest.mark.parametrize("flags", ["[-Iinclude]", "-I include -DX", "\n  - -I include\n  - -DX", "[-I, include]"])
def test_paths_in_flags_start_at_the_configuration(project, flags):
    write_program(project)
    project.write(".capstate.yml", f"flags: {flags}\n")
    assert project.check().places == [APP_BUG]
    assert project.check("app.c", "lib.c", cwd="src").places == [("app.c", *APP_BUG[1:])]
    assert project.check("project", cwd="..").places == [("project/src/app.c", *APP_BUG[1:])]


def test_flags_follow_the_databases_and_precede_the_command_lines(project):
    project.write("a.c", twice_if("BUG"))
    write_database(project, [("../a.c", "cc -DBUG=0 -c ../a.c")], folder="odd")
    project.write(".capstate.yml", "build: odd\nflags: [-DBUG=1]\n")
    project.check(status=1)
    project.check("--", "-DBUG=0", status=0)


def test_models_rules_and_strictness(project):
    project.write("pool.c", POOL)
    project.write("leak.c", LEAK + "void unknown(char *);\nvoid doubt(void) { unknown(malloc(1)); }\n")
    project.write("models/pool.caps", MODEL)
    project.write(".capstate.yml", "# nothing yet\n")
    assert project.check().rules == ["leak"]
    project.write(".capstate.yml", "version: 1\nmodels: [models/pool.caps]\ndisable: [leak]\nexclude:\n")
    assert project.check().places == [double_kill("pool.c")]
    project.write(".capstate.yml", "strict: true\n")
    assert "unproven" in project.check().rules


@pytest.mark.parametrize("pattern, left", [
    ("vendor", ["a.c", "src/b_test.c"]), ("vendor/", ["a.c", "src/b_test.c"]), ("./vendor/**", None),
    ("*_test.c", ["a.c", "src/vendor/c.c", "vendor/x/d.c"]), ("src/*.c", ["a.c", "src/vendor/c.c", "vendor/x/d.c"]),
    ("src/**/*.c", ["a.c", "vendor/x/d.c"]), ("**/x/*", None), ("/vendor", None),
])
def test_exclusions(project, pattern, left):
    for name in ("a.c", "src/b_test.c", "src/vendor/c.c", "vendor/x/d.c"):
        project.write(name, twice(name[-3]))
    project.write(".capstate.yml", f'exclude: ["{pattern}"]\n')
    assert project.check().places == [double_kill(name) for name in left or ["a.c", "src/b_test.c", "src/vendor/c.c"]]


def test_an_excluded_file_is_not_parsed_and_an_excluded_header_is_silent(project):
    project.write("vendor/broken.c", "broken\n")
    project.write("vendor/lib.h", twice())
    project.write("a.c", '#include "vendor/lib.h"\n')
    write_database(project, [(f"../{name}", f"cc -c ../{name}") for name in ("a.c", "vendor/broken.c")])
    project.write(".capstate.yml", "exclude: [vendor]\n")
    assert "skipped 1 file: excluded" in project.check(status=0).stderr
    assert "excludes every file" in project.check("vendor/broken.c", status=2).stderr


def test_the_baseline(project):
    project.write("src/old.c", twice("old"))
    project.write(".capstate.yml", "baseline: base.json\n")
    assert "base.json" in project.check(status=2).stderr
    assert project.check("--write-baseline", "base.json", status=0).stdout == ""
    assert "(1 in the baseline)" in project.check(cwd="src", status=0).stderr
    project.write("src/new.c", twice("new"))
    assert project.check(status=1).places == [double_kill("src/new.c")]
    assert len(project.check("--no-baseline", status=1).places) == 2


@pytest.mark.parametrize("text, message", [
    ("flags: []\n\nexlude: [a]\n", ".capstate.yml:3:1: error: unknown key 'exlude'; did you mean 'exclude'?"),
    ("colour: red\n", "unknown key 'colour'; the keys are"),
    ("disable:\n  - leak\n  - leek\n", ".capstate.yml:3:5: error: there is no rule 'leek'; did you mean 'leak'?"),
    ("flags: [a\nmodels: b\n", ".capstate.yml:2:"),
    ("flags: -a\nflags: -b\n", "2:1: error: 'flags' is given twice"),
    ("flags: {a: b}\n", "'flags' takes a list of strings"),
    ("baseline: [a, b]\n", "'baseline' takes one value"),
    ("exclude:\n  - *.c\n", "in quotes"),
    ("strict: maybe\n", "true or false"),
    ("version: 2\n", "version 1"),
    ("models: [none.caps]\n", "1:10: error: cannot read the model 'none.caps'"),
    ("- a\n", "key: value"),
    ("strict: true\n\x01\n", ".capstate.yml:2:1"),
])
def test_a_bad_configuration_names_the_line_and_the_cause(project, text, message):
    project.write("a.c", twice())
    project.write(".capstate.yml", text.encode())
    result = project.check("a.c", status=2)
    assert message in result.stderr and result.stdout == ""


FILES = {
    "pool.c": ("#ifdef ON\n#endif\n" + POOL.replace("void f", "int on = ON; void f"), "/* {} */"),
    "old.c": (twice("old"), "// {}"),
    "pool.caps": (MODEL, "// {}"),
    ".capstate.yml": ("flags:\n    - -DON=1\nmodels:\n    - pool.caps\nbaseline: base.json\n", "# {}"),
    "base.json": (None, None),
}
SAVINGS = {
    "crlf": lambda text, comment: text.replace("\n", "\r\n").encode(),
    "bom": lambda text, comment: text.encode("utf-8-sig"),
    "tabs": lambda text, comment: text.replace("    ", "\t").replace("- -", "-\t-").encode(),
    "no last newline": lambda text, comment: text.rstrip("\n").encode(),
    "latin-1": lambda text, comment: (text + (comment or "").format("Gr\xfc\xdfe \x93x\x94") + "\n").encode("latin-1"),
}


@pytest.fixture
def adopted(project):
    """A project with one finding in its baseline and one that is new."""
    for name, (text, _) in FILES.items():
        if text:
            project.write(name, text)
    project.check("old.c", "--write-baseline", "base.json", status=0)
    return project


@pytest.mark.parametrize("saving", SAVINGS)
def test_the_way_that_files_are_saved_changes_nothing(adopted, saving):
    for name, (_, comment) in FILES.items():
        adopted.write(name, SAVINGS[saving](adopted.read(name), comment))
    assert adopted.check(status=1).places == [("pool.c", 7, "double-kill")]


@pytest.mark.parametrize("encoding", ["utf-16", "utf-16-le", "utf-16-be"])
@pytest.mark.parametrize("name", FILES)
def test_utf16_is_read_or_named(adopted, name, encoding):
    adopted.write(name, adopted.read(name).encode(encoding))
    result = adopted.check()
    if result.returncode == 2 and (name, encoding) != (".capstate.yml", "utf-16"):
        assert any(name in line and "UTF-16" in line for line in result.stderr.splitlines())
    else:
        assert result.places == [("pool.c", 7, "double-kill")]


@pytest.mark.parametrize("name", ["a b", "it's \"so\"", "größe 日本", "$(touch x);`y`", "-dash", "@at", "a,b=%s*[c]"])
def test_awkward_paths(project, name):
    project.path = project.path / name
    project.write(f"{name}/on.h", "#define BUG 1\n")
    project.write(f"{name}.c", twice_if("BUG"))
    project.write(f"{name}.caps", MODEL)
    flags = ["-include", "on.h", "-I", f"./{name}"]
    for _ in ("cold", "warm"):
        result = project.check(f"./{name}.c", f"--model={name}.caps", "--", *flags, status=1)
        assert result.places == [double_kill(f"{name}.c")]
    write_database(project, [(f"../{name}.c", ["cc", *flags[:3], f"../{name}", "-c", f"../{name}.c"])], "build-x")
    assert json.loads(project.check("--format", "json", status=1).stdout)["findings"][0]["file"] == f"{name}.c"


def test_names_and_source_stay_text_in_messages(project):
    project.write("a\x1b[2J.c", b"#error \x1b[31mred\n")
    assert "\x1b" not in project.check(".", "b\x1b]0;x\a.c", status=2).stderr
