"""A run with the cache equals one without, after changes that leave the content of every file that was read alone."""
import json
import os
import shutil

import pytest
from plugins import each_plugin
from programs import stat, twice, write_database, write_script

BUGGY = "void *malloc(unsigned long);\nvoid free(void *);\n#if ON\n" + twice().partition("\n")[2] + "#endif\n"


def findings(project, *args):
    """Requires that the cache is of use and changes nothing."""
    first, second, plain = (project.check("--stats", *how, *args) for how in ([], [], ["--no-db"]))
    assert first.stdout == second.stdout == plain.stdout and first.returncode == plain.returncode != 2, first.stderr
    assert stat(second, "files parsed") == 0
    return [finding.file for finding in first.findings]


def switch(project, name, value):
    project.write(name, f"#define ON {value}\n")


def link(project, name, target):
    project.run("ln", "-sfn", target, name, status=0)


@pytest.mark.parametrize("include, flags", [('"current/x.h"', []), ("<x.h>", ["-Icurrent"]), ("<x.h>", ["-Iouter"])])
def test_a_link_to_a_folder_changes(project, include, flags):
    for folder in ("v1", "v2"):
        project.write(f"{folder}/x.h", twice())
    project.write("a.c", f"#include {include}\n")
    link(project, "outer", "current")
    for folder in ("v1", "v2"):
        link(project, "current", folder)
        assert findings(project, "a.c", "--", *flags) == [f"{folder}/x.h"]
    (project / "current").unlink()
    shutil.copytree(project / "v1", project / "current")
    assert findings(project, "a.c", "--", *flags) == ["current/x.h"]


def test_two_include_folders_part_and_become_one(project):
    project.write("a.c", "#include <x.h>\n" + BUGGY)
    project.write("first/x.h", "#include_next <x.h>\n")
    switch(project, "last/x.h", 0)
    arguments = ["a.c", "--", "-Ifirst", "-Isecond", "-Ilast"]
    link(project, "second", "first")
    assert findings(project, *arguments) == []
    (project / "second").unlink()
    switch(project, "second/x.h", 1)
    assert findings(project, *arguments) == ["a.c"]


@pytest.mark.parametrize("make_link", [os.symlink, os.link])
def test_a_header_that_is_read_once_gets_and_loses_its_twin(project, make_link):
    project.write("a.c", '#include "x.h"\n#undef ON\n#include "y.h"\n' + BUGGY)
    project.write("x.h", "#pragma once\n#define ON 1\n")
    for make, expected in [(shutil.copy, ["a.c"]), (make_link, []), (shutil.copy, ["a.c"])]:
        (project / "y.h").unlink(missing_ok=True)
        make(project / "x.h", project / "y.h")
        assert findings(project, "a.c") == expected


def test_the_build_folder_is_a_link(project):
    source = project.write("a.c", "#include <x.h>\n" + BUGGY)
    entry = {"directory": str(project / "out"), "file": str(source), "command": f"cc -I. -c {source}"}
    project.write("compile_commands.json", json.dumps([entry]))
    for value, expected in enumerate([[], ["a.c"]]):
        switch(project, f"out{value}/x.h", value)
        link(project, "out", f"out{value}")
        assert findings(project) == expected


@each_plugin
@pytest.mark.parametrize("edited", ["my.cfg", "inner.cfg"])
def test_a_configuration_file_of_clang_changes(project, plugin, edited):
    project.write("a.c", BUGGY)
    project.write("build/my.cfg", "@inner.cfg\n")
    write_database(project, [("../a.c", "clang --config ./my.cfg -c ../a.c")])
    for value, expected in enumerate([[], ["a.c"]]):
        project.write(f"build/{edited}", f"-DON={value}\n")
        assert findings(project, "--cc", plugin.compiler) == expected


def test_a_wrapper_of_clang_reads_a_file(project):
    project.write("a.c", BUGGY)
    script = write_script(project, "my-clang", 'exec clang $(cat flags) "$@"')
    for value, expected in enumerate([[], ["a.c"]]):
        project.write("flags", f"-DON={value}\n")
        assert findings(project, "a.c", "--cc", script) == expected


@each_plugin
@pytest.mark.parametrize("flags, folder", [
    (["--sysroot=root", "--target=x86_64-linux-gnu"], "usr/include/x86_64-linux-gnu"),
    (["--sysroot", "root", "-target", "aarch64-linux-gnu"], "usr/include/aarch64-linux-gnu"),
    (["--sysroot=root"], "usr/local/include"), (["--sysroot=root", "-I=/extra"], "extra"),
    (["--sysroot=root", "-iwithsysroot", "/extra"], "extra"),
])
def test_a_folder_appears_in_the_sysroot(project, plugin, flags, folder):
    project.write("a.c", "#include <x.h>\n" + BUGGY)
    switch(project, "root/usr/include/x.h", 0)
    assert findings(project, "--cc", plugin.compiler, "a.c", "--", *flags) == []
    switch(project, f"root/{folder}/x.h", 1)
    assert findings(project, "--cc", plugin.compiler, "a.c", "--", *flags) == ["a.c"]


def test_an_overlay_of_the_file_system_changes(project):
    project.write("a.c", '#include "x.h"\n' + BUGGY)
    switch(project, "x.h", 0)
    entry = {"type": "file", "name": str(project / "x.h"), "external-contents": str(project / "on.h")}
    switch(project, "on.h", 1)
    for roots, status in [([], 0), ([entry], 1)]:
        project.write("overlay.yaml", json.dumps({"version": 0, "roots": roots}))
        project.check("a.c", "--", "-ivfsoverlay", "overlay.yaml", status=status)
