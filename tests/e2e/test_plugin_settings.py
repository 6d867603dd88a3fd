"""The plugin with a project's settings, and builds that must notice when those change."""
import os

import pytest
from plugins import each_plugin
from programs import double_kill, twice

USER = ("#include <capstate.h>\nvoid drop(int *job){clause};\n"
        "int f(int *job) {{\n    drop(job);\n    return *job;{comment}\n}}\n")
MODEL = "drop(job) KILL(job);\n"


def user(clause="", comment=""):
    return USER.format(clause=clause, comment=comment)


@each_plugin
@pytest.mark.parametrize("arguments", [["project=.."], ["project=../src"], ["baseline=../base.json"]])
def test_a_baseline_excuses_only_the_old(project, plugin, arguments):
    project.write("src/a.c", twice("old"))
    project.write(".capstate.yml", "" if "baseline" in arguments[0] else "baseline: base.json\n")
    project.check("--write-baseline", "base.json", status=0)
    (project / "out").mkdir()
    compile = ["-Werror", "-c", "../src/a.c"]
    plugin.run(project, *compile, cwd="out", status=1)
    assert plugin.run(project, *compile, arguments=arguments, cwd="out", status=0).stderr == ""
    project.write("src/a.c", twice("new") + twice("old"))
    assert plugin.run(project, *compile, arguments=arguments, cwd="out", status=1).places == [double_kill("../src/a.c")]


@each_plugin
@pytest.mark.parametrize("settings, rules", [
    ("", ["double-kill"]), ("disable: [double-kill]", []), ("exclude: [a.c]", []),
    ("models: [m.caps]", ["double-kill", "use-after-kill"]),
])
def test_the_configuration_applies(project, plugin, settings, rules):
    project.write("a.c", twice() + user())
    project.write("m.caps", MODEL)
    project.write(".capstate.yml", settings)
    assert plugin.run(project, "-c", "a.c", arguments=["project=."], status=0).rules == rules


@each_plugin
@pytest.mark.parametrize("settings, argument, words", [
    ("bogus: 1", "project=.", "unknown key"), ("baseline: absent.json", "project=.", "cannot read the baseline"),
    ("", "baseline=a.c", "not a valid baseline"), ("", "project=absent", "not a folder"),
])
def test_settings_that_cannot_be_used_fail_the_compile(project, plugin, settings, argument, words):
    project.write("a.c", "int a;\n")
    project.write(".capstate.yml", settings)
    assert words in plugin.run(project, "-c", "a.c", arguments=[argument], status=1).stderr


@each_plugin
@pytest.mark.parametrize("name, before, after", [
    ("m.caps", "", MODEL),
    ("a.c", user(), user(" KILL(job)")),
    ("a.c", user(" KILL(job)", " // capstate-ignore(use-after-kill): known"), user(" KILL(job)", " // known")),
    (".capstate.yml", "", "models: [other.caps]\n"),
], ids=["model", "clause", "ignore", "configuration"])
def test_the_recipe_for_ccache(project, plugin, name, before, after):
    def write(file, text):
        os.utime(project.write(file, text), (1e9, 1e9))  # ccache distrusts a file that is new

    for file, text in [("a.c", user()), ("m.caps", ""), ("other.caps", MODEL), (name, before)]:
        write(file, text)
    project.env.update(CCACHE_DIR=str(project / "cache"), CCACHE_DEPEND="1", CCACHE_SLOPPINESS="include_file_ctime")
    command = ["ccache", plugin.compiler, *plugin.flags("model=m.caps", "project=."), "-MD", "-Werror", "-c", "a.c"]
    for _ in ("miss", "hit"):
        project.run(*command, status=0)
    assert "direct_cache_hit\t1" in project.run("ccache", "--print-stats").stdout
    write(name, after)
    assert project.run(*command, status=1).rules == ["use-after-kill"]
