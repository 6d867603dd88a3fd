"""Drives each plugin that was built, without the command, and reads the IR that it dumps."""
import re
import shutil
from dataclasses import dataclass, field

import pytest
from conftest import CAPSTATE, ROOT

FOLDER = CAPSTATE.parent / "lib" / "capstate"
INSTRUCTION = re.compile(
    r'(?:r(?P<dst>\d+) = )?(?P<op>\w+)(?P<rest>(?:"[^"]*"|.)*?)(?: \[(?P<flags>[a-z_ ]+)\])?(?: ; (?P<text>.*))?'
)


@dataclass(frozen=True)
class Plugin:
    major: int

    @property
    def compiler(self):
        return shutil.which(f"clang-{self.major}") or "clang"

    @property
    def path(self):
        return FOLDER / f"capstate-{self.major}.so"

    def flags(self, *arguments):
        passed = [f"-fplugin-arg-capstate-{argument}" for argument in arguments]
        return [f"-fplugin={self.path}", f"-I{ROOT / 'annotations'}", *passed]

    def run(self, project, *flags, arguments=(), **options):
        return project.run(self.compiler, *self.flags(*arguments), *flags, **options)

    def dump_file(self, project, path, *flags, arguments=()):
        done = self.run(project, "-fsyntax-only", "-w", path, *flags, arguments=["dump", *arguments], status=0)
        return Unit(done.stdout)

    def dump(self, project, source, *flags, arguments=()):
        project.write("a.c", source)
        return self.dump_file(project, "a.c", *flags, arguments=arguments)


PLUGINS = sorted((Plugin(int(path.stem.split("-")[1])) for path in FOLDER.glob("capstate-*.so")), key=str)
assert PLUGINS, f"no plugin in {FOLDER}"
each_plugin = pytest.mark.parametrize("plugin", PLUGINS, ids=lambda plugin: f"clang-{plugin.major}")


class Instruction:
    def __init__(self, line):
        self.line, self.span = line.strip().split("\t")
        match = INSTRUCTION.fullmatch(self.line)
        self.dst = match["dst"] and int(match["dst"])
        self.op, self.rest, self.text = match["op"], match["rest"], match["text"]
        self.flags = (match["flags"] or "").split()

    @property
    def arguments(self):
        """Of a call. The users' text in them may hold anything, so each is known by how it starts."""
        start = r'(?:\(|, )(?:\.\.\. )?(r\d+|-?\d+|\?|@[\w.]+|"[^"]*")(?: \[[a-z_ ]+\])? text='
        return re.findall(start, self.rest)

    @property
    def operands(self):
        """a, b and 'number', as far as the operation has them. Of a call: the callee and where its result goes."""
        if self.op == "call":
            return [self.rest[1:self.rest.index("(")], *re.findall(r"\) into (r\d+)", self.rest)]
        written = re.split(r" (?:member|type|decl|extent)=", self.rest)[0]
        return re.findall(r'"[^"]*"|@[\w.]+|r\d+|[-+]?\d+|\?', written)


@dataclass
class Block:
    instructions: list = field(default_factory=list)
    edges: list = field(default_factory=list)  # (block, low, high)


class Function:
    def __init__(self, line):
        match = re.fullmatch(r"function (\S+)\((.*)\) variables=(\d+) registers=(\d+) hash=(\w+) file=(.*)", line)
        self.name, self.hash, self.file = match[1], match[5], match[6]
        self.parameters = match[2].split(", ") if match[2] else []
        self.variables, self.registers = int(match[3]), int(match[4])
        self.blocks = []

    def all(self, *ops):
        """The instructions with these operations, or with any."""
        return [each for block in self.blocks for each in block.instructions if not ops or each.op in ops]

    def lines(self, *ops):
        return [each.line for each in self.all(*ops)]


class Unit:
    def __init__(self, text):
        self.text = text
        self.functions = {}
        self.tables = {}
        for line in text.splitlines():
            if line.startswith("function "):
                function = Function(line)
                self.functions[function.name] = function
            elif line.startswith("    -> "):
                edges = re.findall(r"(?:(-?\d+)\.\.(-?\d+):)?b(\d+)", line)
                function.blocks[-1].edges = [(int(to), int(low or 0), int(high or 0)) for low, high, to in edges]
            elif line.startswith("    "):
                function.blocks[-1].instructions.append(Instruction(line))
            elif line.startswith("  b"):
                function.blocks.append(Block())
            else:
                table, row = line.split(" ", 1)
                self.tables.setdefault(table, []).append(row)

    def __getitem__(self, name):
        return self.functions[name]

    def rows(self, table):
        return self.tables.get(table, [])

    def symbol(self, name):
        """Its flags and initial values."""
        (row,) = [row for row in self.rows("symbol") if row.split()[0] == name]
        return row[len(name) + 1:]
