"""Options, help, exit statuses, and finding the compiler and the plugin."""
import re
import shutil

import pytest
from programs import clean, double_kill, twice, write_script

COMMANDS = ["check", "build", "cflags", "extract", "summary", "infer", "graph", "explain"]


def test_version_and_overview(project):
    assert re.fullmatch(r"capstate \d+\.\d+\.\d+\n", project.capstate("--version", status=0).stdout)
    overview = project.capstate("--help", status=0).stdout
    assert all(f"\n  {command} " in overview for command in COMMANDS)


@pytest.mark.parametrize("command", COMMANDS)
def test_each_command_has_help_and_each_option_is_documented(project, root, command):
    text = project.capstate(command, "--help", status=0).stdout
    assert text.startswith(f"usage: capstate {command} ")
    assert project.capstate("help", command, status=0).stdout == text
    manual = (root / "docs" / "commands.md").read_text()
    assert [option for option in re.findall(r"--[a-z-]+", text.partition("options:")[2]) if option not in manual] == []
    assert list(project.path.iterdir()) == []


@pytest.mark.parametrize("arguments, cause", [
    ([], "no command"),
    (["chekc"], "unknown command 'chekc'; did you mean 'check'?"),
    (["check"], "no input"),
    (["check", "--stirct", "a.c"], "unknown option '--stirct'; did you mean '--strict'?"),
    (["check", "-DX", "a.c"], "compiler flags go after '--'"),
    (["check", "a.c", "-j"], "'-j' needs a value"),
    (["check", "a.c", "-j0"], "1 or more, not '0'"),
    (["check", "a.c", "-j", "-2"], "not '-2'"),
    (["check", "a.c", "--strict=no"], "takes no value"),
    (["check", "a.c", "--model", "--strict"], "'--model' needs a value"),
    (["check", "a.c", "--format", "xml"], "unknown format 'xml'"),
    (["check", "a.c", "--db", "x.db", "--no-db"], "'--db' does not go with '--no-db'"),
    (["check", "a.c", "--staged"], "takes no files"),
    (["check", "a.c", "-o", "a.c"], "over the source file"),
    (["check", "a.c", "--model", "none.caps"], "none.caps"),
    (["check", "a.c", "--baseline", "none.json"], "none.json"),
    (["check", "a.c", "--", "--no-such-flag"], "--no-such-flag"),
    (["check", "a.c", "--", "-std=c1999"], "c1999"),
    (["check", "a.c", "--", "@none.rsp"], "response file 'none.rsp': No such file"),
    (["check", "missing.c"], "missing.c: No such file or directory"),
    (["check", "notes.txt"], "notes.txt: it is not a C file"),
    (["check", "empty"], "no C file in empty"),
    (["check", "-p", "empty"], "no compile_commands.json in 'empty'"),
    (["check", "-p", "nowhere"], "'nowhere': No such file"),
    (["check", "a.c", "--cc", "clang-none"], "cannot find the compiler 'clang-none'"),
    (["cflags", "--cc", "gcc"], "'gcc' is not Clang"),
    (["cflags", "a.c"], "takes no files"),
    (["build"], "no build command"),
    (["build", "--", "no-such-tool"], "cannot run 'no-such-tool'"),
    (["extract", "a.c"], "needs -o"),
    (["extract", "a.c", "-o", "a.c"], "over the source file"),
    (["summary"], "needs the name of a function"),
    (["graph"], "needs the name of a type"),
    (["explain", "leek"], "did you mean 'leak'?"),
])
def test_misuse_names_its_cause(project, arguments, cause):
    project.write("a.c", clean())
    project.write("notes.txt", "text\n")
    (project / "empty").mkdir()
    result = project.capstate(*arguments, status=2)
    assert cause in result.stderr
    assert result.stdout == ""
    assert project.read("a.c") == clean()


def test_findings_go_to_standard_output_and_totals_to_standard_error(project):
    project.write("good.c", clean())
    project.write("bad.c", twice())
    good = project.check("--no-db", "good.c", status=0)
    assert (good.stdout, good.stderr) == ("", "capstate: checked 1 file: 0 findings\n")
    bad = project.check("--no-db", "good.c", "bad.c", status=1)
    assert bad.places == [double_kill("bad.c")]
    assert bad.stderr == "capstate: checked 2 files: 1 finding\n"
    assert not (project / ".capstate").exists()


@pytest.mark.parametrize("name, start", [("r.json", "{"), ("r.sarif", "{"), ("r.html", "<!"), ("r.txt", "bad.c:")])
def test_the_ending_of_the_output_picks_the_format(project, name, start):
    project.write("bad.c", twice())
    assert project.check("bad.c", "-o", name, status=1).stdout == ""
    assert project.read(name).startswith(start)


def test_a_report_that_cannot_be_written_is_trouble(project):
    project.write("bad.c", twice())
    assert "/dev/full" in project.check("bad.c", "-o", "/dev/full", status=2).stderr


def test_explain_takes_the_name_that_findings_show(project):
    assert project.capstate("explain", "capstate-leak").stdout == project.capstate("explain", "leak", status=0).stdout
    assert "use-after-kill" in project.capstate("explain", status=0).stdout


def test_a_clang_without_a_plugin_gets_the_way_to_build_one(project):
    write_script(project, "clang-next", "echo 'Some clang version 49.0.1'")
    message = project.capstate("cflags", "--cc", "./clang-next", status=2).stderr
    assert "no plugin for Clang 49" in message and "-DCAPSTATE_CLANGS=./clang-next" in message


def test_a_compiler_cache_on_the_path_is_stepped_over(project):
    project.write("bad.c", twice())
    (project / "bin").mkdir()
    (project / "bin" / "clang").symlink_to(shutil.which("ccache"))
    env = {"PATH": f"{project / 'bin'}:{project.env['PATH']}", "CCACHE_DIR": str(project / "cache")}
    assert project.check("--no-db", "bad.c", env=env).places == [double_kill("bad.c")]
    assert not (project / "cache").exists()


def test_a_moved_tree_finds_its_own_plugin_and_header(project, capstate):
    tree = project / "it's moved"
    (tree / "bin").mkdir(parents=True)
    shutil.copy(capstate, tree / "bin")
    shutil.copytree(capstate.parent / "lib/capstate", tree / "lib/capstate")
    (project / "link").symlink_to(tree / "bin" / "capstate")
    project.command = project / "link"
    assert all(str(tree) in flag for flag in project.cflags())
    project.write("bad.c", twice() + "#include <capstate.h>\n")
    assert project.check("--no-db", "bad.c").places == [double_kill("bad.c")]
    assert project.clang("-fsyntax-only", "bad.c").places == [double_kill("bad.c")]
