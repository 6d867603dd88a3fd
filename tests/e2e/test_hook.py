"""Checking a commit: --staged in a plain git hook, and the hook for pre-commit."""
import shutil

import pytest
from programs import (APP_BUG, BAD_APP, GOOD_APP, HEADER, LIBRARY, double_kill, stat, twice, twice_if,
                      with_command_on_path, write_database, write_program, write_script)


@pytest.fixture(params=["configuration", "database"])
def repository(project, request):
    """Has an old finding in src/old.c, which no commit here touches."""
    write_program(project, GOOD_APP)
    project.write("src/old.c", BAD_APP.replace("main", "old"))
    project.write("src/switch.c", twice_if("BUG") + "\n")
    project.write("src/switch.c", project.read("src/switch.c").replace("<stdlib.h>", '"switch.h"'))
    project.write("include/switch.h", "#include <stdlib.h>\n#define BUG 0\n")
    project.write(".gitignore", "build\n")
    if request.param == "configuration":
        project.write(".capstate.yml", "flags: [-Iinclude]\n")
    else:
        link = project.path.parent / "link"  # a build that was configured through a link
        link.symlink_to(project.path)
        files = [f"{link}/src/{name}.c" for name in ("app", "lib", "old", "switch")]
        write_database(project, [(file, f"cc -I{link}/include -c {file}") for file in files])
    project.git("init", "-q")
    project.git("add", ".")
    project.git("commit", "-qm", "Start")
    with_command_on_path(project)
    return project


def stage(repository, name, content):
    repository.write(name, content)
    repository.git("add", name)


def test_a_plain_hook_rejects_only_the_new_bug(repository):
    write_script(repository, ".git/hooks/pre-commit", "exec capstate check --staged")
    stage(repository, "README", "text\n")
    repository.git("commit", "-m", "No C")
    stage(repository, "src/lib.c", LIBRARY + "// harmless\n")
    repository.git("commit", "-m", "Harmless")
    repository.write("src/app.c", BAD_APP)
    assert repository.git("commit", "-am", "With -a", status=1).places == [APP_BUG]
    assert repository.git("commit", "-m", "By name", "app.c", cwd="src", status=1).places == [APP_BUG]
    assert repository.git("status", "--short").stdout == " M src/app.c\n"


def test_the_staged_content_is_checked_and_shown(repository):
    repository.check(status=1)  # fills the cache
    stage(repository, "src/app.c", BAD_APP)
    repository.write("src/app.c", "\n\n\n" + GOOD_APP)
    result = repository.check("--staged", status=1)
    assert result.places == [APP_BUG]
    assert "    6 |     free(p);" in result.stdout
    assert APP_BUG not in repository.check().places
    stage(repository, "src/app.c", GOOD_APP + "\n")
    repository.write("src/app.c", BAD_APP)
    repository.check("--staged", status=0)
    assert APP_BUG in repository.check().places
    assert repository.read("src/app.c") == BAD_APP


def test_an_unstaged_edit_elsewhere_does_not_count(repository):
    stage(repository, "src/app.c", BAD_APP)
    repository.write("src/lib.c", "half written")
    repository.write("src/untracked.c", "void release(char *p) {}\n")
    (repository / "include/lib.h").rename(repository / "include/renamed.h")
    result = repository.check("--staged", cwd="src")
    if (repository / ".capstate.yml").exists():
        assert result.places == [("app.c", *APP_BUG[1:])]
    else:  # the compiler knows the header under another path than git does
        assert result.returncode == 2 and "lib.h" in result.stderr


def test_a_changed_header_checks_the_files_that_include_it(repository):
    for _ in ("cold", "warm"):
        stage(repository, "include/switch.h", "#include <stdlib.h>\n#define BUG 1\n")
        assert repository.check("--staged").places == [double_kill("src/switch.c")]
        repository.write("include/switch.h", "#include <stdlib.h>\n#define BUG 0\n")
        assert repository.check("--staged").places == [double_kill("src/switch.c")]
        assert double_kill("src/switch.c") not in repository.check().places


def test_a_header_that_breaks_its_users_is_trouble(repository):
    stage(repository, "include/lib.h", HEADER.replace("char *p", "int a, int b"))
    assert "src/app.c: it did not compile" in repository.check("--staged", status=2).stderr
    repository.git("rm", "-qf", "include/lib.h")
    assert "'lib.h' file not found" in repository.check("--staged", status=2).stderr


def test_a_change_that_breaks_a_caller_is_reported_there(repository):
    stage(repository, "src/lib.c", LIBRARY.replace("free(p)", "(void)p"))
    stage(repository, "src/app.c", BAD_APP)
    repository.git("commit", "-qm", "Leave the block to the caller")
    stage(repository, "src/lib.c", LIBRARY)
    assert APP_BUG in repository.check("--staged", status=1).places


def test_an_unrelated_file_that_does_not_compile_does_not_stop_a_commit(repository):
    stage(repository, "src/old.c", "#include <windows.h>\n")
    repository.git("commit", "-qm", "Port")
    stage(repository, "src/app.c", GOOD_APP + "\n")
    assert "src/old.c: it did not compile, so its functions are unknown" in repository.check("--staged",
                                                                                             status=0).stderr


def test_new_moved_and_removed_files(repository):
    repository.git("mv", "src/old.c", "src/moved é.c")
    stage(repository, "src/new.c", twice("new") + '#include "lib.h"\n')
    (repository / "src/new.c").unlink()
    assert repository.check("--staged", status=1).places == [("src/moved é.c", *APP_BUG[1:]), double_kill("src/new.c")]


def test_a_commit_parses_only_what_it_changes(repository):
    repository.check(status=1)
    stage(repository, "src/app.c", BAD_APP)
    assert stat(repository.check("--staged", "--stats", status=1), "files parsed") == 1


def test_the_first_commit_and_no_repository(project):
    project.write("a.c", twice())
    assert "needs a git work tree" in project.check("--staged", status=2).stderr
    assert project.check("--changed", "a.c").places == [double_kill("a.c")]
    project.git("init", "-q")
    project.check("--staged", status=0)
    project.git("add", "a.c")
    assert project.check("--staged").places == [double_kill("a.c")]


def test_pre_commit(repository, root):
    hooks = repository.path.parent / "hooks"
    hooks.mkdir()
    shutil.copy(root / ".pre-commit-hooks.yaml", hooks)
    for words in (["init", "-q"], ["add", "."], ["commit", "-qm", "Offer the hook"], ["tag", "v1"]):
        repository.git(*words, cwd=hooks)
    repository.env["PRE_COMMIT_HOME"] = str(repository.path.parent / "pre-commit")
    stage(repository, ".pre-commit-config.yaml", f"repos:\n- repo: {hooks}\n  rev: v1\n  hooks:\n  - id: capstate\n")
    repository.run("pre-commit", "install", status=0)
    stage(repository, "src/lib.c", LIBRARY + "// harmless\n")
    repository.git("commit", "-m", "Harmless")
    stage(repository, "src/app.c", BAD_APP)
    repository.write("src/app.c", GOOD_APP)
    assert repository.git("commit", "-m", "A bug", status=1).places == [APP_BUG]
    repository.git("add", "src/app.c")
    stage(repository, "include/switch.h", "#include <stdlib.h>\n#define BUG 1\n")
    assert repository.git("commit", "-m", "A header", status=1).places == [double_kill("src/switch.c")]
    assert len(repository.run("pre-commit", "run", "--all-files", status=1).places) == 2
