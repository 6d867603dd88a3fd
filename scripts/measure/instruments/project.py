"""A C project, as its compile database describes it."""
import json
import os
import shlex
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

DATABASE = "compile_commands.json"

_OUTPUT_FLAGS = {"-c", "-MD", "-MMD", "-MP"}
_OUTPUT_FLAGS_WITH_VALUE = {"-o", "-MF", "-MT", "-MQ"}


def read_source(path: Path) -> str:
    """Latin-1 maps bytes to characters one to one, so offsets and columns are the compiler's."""
    return path.read_bytes().decode("latin-1")


@dataclass(frozen=True)
class Unit:
    """One compile: its flags name neither the source nor an output."""
    directory: Path
    file: Path
    flags: tuple[str, ...]


def _unit(directory: Path, file: str, arguments: Sequence[str]) -> Unit:
    source = Path(os.path.normpath(directory / file))
    flags = []
    rest = iter(arguments[1:])
    for argument in rest:
        if argument in _OUTPUT_FLAGS_WITH_VALUE:
            next(rest, None)
        elif argument not in _OUTPUT_FLAGS and os.path.normpath(directory / argument) != str(source):
            flags.append(argument)
    return Unit(directory, source, tuple(flags))


def read_database(folder: Path) -> list[Unit]:
    entries = json.loads((folder / DATABASE).read_text())
    return [_unit(Path(entry["directory"]), entry["file"], entry.get("arguments") or shlex.split(entry["command"]))
            for entry in entries]


def write_database(folder: Path, units: Iterable[Unit]) -> None:
    entries = [{"directory": str(unit.directory), "file": str(unit.file),
                "arguments": ["cc", *unit.flags, "-c", str(unit.file)]} for unit in units]
    (folder / DATABASE).write_text(json.dumps(entries, indent=1) + "\n")


@dataclass(frozen=True)
class Project:
    name: str
    root: Path
    units: tuple[Unit, ...]

    @staticmethod
    def load(root: Path) -> "Project":
        return Project(root.name, root, tuple(read_database(root)))

    def lines(self) -> int:
        """Physical lines of the compiled files. Headers do not count."""
        return sum(file.read_bytes().count(b"\n") for file in {unit.file for unit in self.units})

    def relative(self, file: Path) -> str:
        return str(file.relative_to(self.root) if file.is_relative_to(self.root) else file)

    def copy_into(self, folder: Path) -> "Project":
        """A copy of the sources that may be edited. Include paths must be relative."""
        root = folder / self.name

        def moved(path: Path) -> Path:
            return root / path.relative_to(self.root)

        for directory, _, names in os.walk(self.root):
            moved(Path(directory)).mkdir(parents=True, exist_ok=True)
            for name in names:
                if name.endswith((".c", ".h", ".def", ".inc", ".tbl", ".em")):
                    source = Path(directory, name)
                    moved(source).write_bytes(source.read_bytes())
        units = tuple(Unit(moved(u.directory), moved(u.file), u.flags) for u in self.units)
        write_database(root, units)
        return Project(self.name, root, units)
