"""Small C programs that the command's tests share."""
import json
import os
import time
from pathlib import Path

CLEAN = "#include <stdlib.h>\nvoid {name}(void) {{\n    char *p = malloc(1);\n    free(p);\n}}\n"
TWICE = "#include <stdlib.h>\nvoid {name}(void) {{\n    char *p = malloc(1);\n    free(p);\n    free(p);\n}}\n"
TWICE_LINE = 5


def clean(name="fine"):
    return CLEAN.format(name=name)


def twice(name="twice"):
    """Frees a block twice, on TWICE_LINE."""
    return TWICE.format(name=name)


def twice_if(macro, name="twice"):
    """As twice, but only if the macro is not 0."""
    return twice(name).replace("    free(p);\n}", f"    if ({macro}) free(p);\n}}")


def double_kill(file):
    return (file, TWICE_LINE, "double-kill")


HEADER = "void release(char *p);\n"
LIBRARY = '#include <stdlib.h>\n#include "lib.h"\nvoid release(char *p) {\n    free(p);\n}\n'
GOOD_APP = """#include <stdlib.h>
#include "lib.h"
int main(void) {
    char *p = malloc(1);
    release(p);
    return 0;
}
"""
BAD_APP = GOOD_APP.replace("    return 0;", "    free(p);\n    return 0;")
APP_BUG = ("src/app.c", 6, "double-kill")


def write_program(project, app=BAD_APP):
    """A program that needs -Iinclude. Its bug shows only to a check that knows both of its files."""
    project.write("include/lib.h", HEADER)
    project.write("src/lib.c", LIBRARY)
    project.write("src/app.c", app)


def write_database(project, entries, folder="build"):
    """Each entry is (file, command), with paths from 'folder'. A command is a string or a list."""
    listed = [
        {"directory": str(project / folder), "file": file, "command" if isinstance(words, str) else "arguments": words}
        for file, words in entries
    ]
    return project.write(f"{folder}/compile_commands.json", json.dumps(listed, indent=1).encode())


def write_program_database(project):
    return write_database(project, [(f"../src/{n}.c", f"cc -I../include -c ../src/{n}.c") for n in ("app", "lib")])


def write_script(project, name, body):
    path = project.write(name, f"#!/bin/sh\n{body}\n".encode())
    path.chmod(0o755)
    return path


def snapshot(folder):
    return {path: path.read_bytes() for path in Path(folder).rglob("*") if path.is_file()}


def stat(result, name):
    """A figure of --stats."""
    return int(next(line for line in result.stderr.splitlines() if line.startswith(name + ": ")).split(": ")[1])


def wait_until(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.02)


def is_running(pid):
    try:
        return Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[0] != "Z"
    except OSError:
        return False


def with_command_on_path(project):
    project.env["PATH"] = f"{project.command.parent}{os.pathsep}{project.env['PATH']}"
