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


def _choices(size: int) -> Files:
    arms = "".join(f"        x == {i} ? {3 * i} :\n" for i in range(size))
    return _with_buffer(f"    int x = input(0);\n    p[0] =\n{arms}        0;\n")


def _ladder(size: int) -> Files:
    """Each step acquires a buffer, and its failure jumps to the label that releases the earlier ones."""
    declare = "".join(f"    char *b{i};\n" for i in range(size))
    acquire = "".join(f"    if (!(b{i} = malloc(8))) goto undo{i};\n" for i in range(size))
    release = "".join(f"    free(b{i});\nundo{i}:\n" for i in reversed(range(size)))
    return _with_buffer(declare + acquire + release)


def _nesting(size: int) -> Files:
    enter = "".join(f"    char *b{i} = malloc(8);\n    if (b{i}) {{\n" for i in range(size))
    return _with_buffer(enter + "".join(f"    free(b{i});\n    }}\n" for i in reversed(range(size))))


def _locals(size: int) -> Files:
    fill = "".join(f"    int v{i} = input({i});\n    if (v{i}) sum++;\n" for i in range(size))
    read = "".join(f"    sum += v{i};\n" for i in range(size))
    return _with_buffer(f"    int sum = 0;\n{fill}{read}    p[0] = sum;\n")


def _options(size: int) -> Files:
    head = "int strcmp(const char *, const char *);\nchar *strdup(const char *);\nchar **next(void);\n"
    settings = "".join(f"char *setting{i};\n" for i in range(size))
    arms = "".join(f'        if (!strcmp(*v, "k{i}")) {{ free(setting{i}); setting{i} = strdup(v[1]); }} else\n'
                   for i in range(size))
    loop = f"    for (char **v = next(); *v; v++)\n{arms}        p[0] = 1;\n"
    return {FILE: head + settings + _with_buffer(loop)[FILE]}


def _globals(size: int) -> Files:
    variables = "".join(f"char *g{i};\n" for i in range(size))
    fill = "".join(f"    g{i} = malloc(8);\n" for i in range(size))
    release = "".join(f"    free(g{i});\n" for i in range(size))
    return {FILE: f"{variables}void start(void)\n{{\n{fill}}}\n" + _with_buffer(release)[FILE]}


@dataclass(frozen=True)
class Shape:
    noun: str
    size: int
    files: Callable[[int], Files]
    flags: tuple[str, ...] = ()

    def write(self, folder: Path, size: int) -> int:
        """Writes the program and its compile database, and returns the line of the bug."""
        folder.mkdir(parents=True, exist_ok=True)
        files = self.files(size)
        for name, text in files.items():
            (folder / name).write_text(_PRELUDE + text + (_BUG if name == FILE else ""))
        write_database(folder, [Unit(folder, folder / name, self.flags) for name in files])
        return (_PRELUDE + files[FILE]).count("\n") + 1


SHAPES = {
    "chain": Shape("calls in a chain", 20000, _chain),
    "branches": Shape("branches in a function", 10000, _branches),
    "buffers": Shape("optional buffers", 500, _buffers),
    "switch": Shape("cases in a loop", 5000, _switch),
    "recursion": Shape("mutually recursive functions", 1000, _recursion),
    "files": Shape("files", 5000, _files),
    "choices": Shape("arms of a ?: chain", 20000, _choices),
    "ladder": Shape("steps of a goto ladder", 3000, _ladder),
    "nesting": Shape("nested ifs", 2000, _nesting, ("-fbracket-depth=4000",)),
    "locals": Shape("live locals", 10000, _locals),
    "options": Shape("strcmp tests in a loop", 3000, _options),
    "globals": Shape("globals", 20000, _globals),
}
