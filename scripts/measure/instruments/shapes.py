"""Programs that grow in one way each. Every one ends with a double free, in bug.c."""
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from .project import Unit, write_database

RULE = "double-kill"
FILE = "bug.c"

_PRELUDE = "void *malloc(unsigned long);\nvoid free(void *);\nint input(int);\n"
_BUG = "    free(p);\n}\n"

# A shape gives the text of each file. bug.c stops in a function that has just freed `p`.
Files = dict[str, str]


def _through(callee: str) -> str:
    return f"void bug(void)\n{{\n    char *p = malloc(8);\n    {callee};\n"


def _with_buffer(body: str) -> Files:
    return {FILE: "void bug(void)\n{\n    char *p = malloc(8);\n    if (!p)\n        return;\n"
                  f"{body}    free(p);\n"}


def _link(index: int) -> str:
    return f"void step{index}(char *p) {{ {f'step{index - 1}' if index else 'free'}(p); }}\n"


def _chain(size: int) -> Files:
    return {FILE: "".join(map(_link, range(size))) + _through(f"step{size - 1}(p)")}


def _files(size: int) -> Files:
    files = {f"step{i}.c": (f"void step{i - 1}(char *p);\n" if i else "") + _link(i) for i in range(size - 1)}
    return {**files, FILE: f"void step{size - 2}(char *p);\n" + _through(f"step{size - 2}(p)")}


def _branches(size: int) -> Files:
    return _with_buffer("    int last = 0;\n" + "".join(
        f"    if (input({i})) p[{i % 8}] = last; else last = {i};\n" for i in range(size)))


def _buffers(size: int) -> Files:
    names = [*(f"b{i}" for i in range(size - 1)), "p"]
    acquire = "".join(f"    char *{name} = 0;\n    if (input({i})) {name} = malloc(8);\n"
                      for i, name in enumerate(names))
    use = "".join(f"    if ({name}) {name}[0] = 1;\n" for name in names)
    return {FILE: "void bug(void)\n{\n" + acquire + use + "".join(f"    free({name});\n" for name in names)}


def _switch(size: int) -> Files:
    actions = ["p[0] = 1;", "free(p); p = malloc(8); if (!p) return;", "state = input(p[1]);"]
    cases = "".join(f"        case {i}: state = {i + 1}; {actions[i % 3]} break;\n" for i in range(size))
    return _with_buffer("    int state = 0;\n    while (input(state)) {\n        switch (input(0)) {\n"
                        f"{cases}        }}\n    }}\n")


def _recursion(size: int) -> Files:
    """Only the last function frees, so that fact must travel around the whole cycle."""
    declarations = "".join(f"void turn{i}(char *p);\n" for i in range(size))
    bodies = "".join(f"void turn{i}(char *p) {{ if (input({i})) turn{i // 2}(p); "
                     f"else {f'turn{i + 1}' if i + 1 < size else 'free'}(p); }}\n" for i in range(size))
    return {FILE: declarations + bodies + _through("turn0(p)")}


@dataclass(frozen=True)
class Shape:
    noun: str
    size: int
    files: Callable[[int], Files]

    def write(self, folder: Path, size: int) -> int:
        """Writes the program and its compile database, and returns the line of the bug."""
        folder.mkdir(parents=True, exist_ok=True)
        files = self.files(size)
        for name, text in files.items():
            (folder / name).write_text(_PRELUDE + text + (_BUG if name == FILE else ""))
        write_database(folder, [Unit(folder, folder / name, ()) for name in files])
        return (_PRELUDE + files[FILE]).count("\n") + 1


SHAPES = {
    "chain": Shape("calls in a chain", 20000, _chain),
    "branches": Shape("branches in a function", 10000, _branches),
    "buffers": Shape("optional buffers", 500, _buffers),
    "switch": Shape("cases in a loop", 5000, _switch),
    "recursion": Shape("mutually recursive functions", 1000, _recursion),
    "files": Shape("files", 5000, _files),
}
