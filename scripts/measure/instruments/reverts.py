"""One reverted fix: the copy that it is made in, and what counts as finding its bug."""
import re
import shutil
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from difflib import SequenceMatcher
from pathlib import Path

from . import findings, process, sites
from .command import Failure
from .findings import Finding
from .fixes import Patch
from .project import Project, Unit, read_source, write_database

_ANALYZER_SECONDS = 120
# The default checkers know nothing of locks.
_ANALYZER = ("clang", "--analyze", "--analyzer-output", "text", "-Xclang", "-analyzer-checker=alpha.unix.PthreadLock")


def copy_into(project: Project, root: Path) -> Project:
    """A copy without the history. Absolute paths in flags and in symbolic links follow it."""
    def moved(path: Path) -> Path:
        if not path.resolve().is_relative_to(project.root):
            raise Failure(f"{path} is outside {project.root}; configure the build in a folder of the checkout")
        return root / path.resolve().relative_to(project.root)

    old_root = re.compile(re.escape(str(project.root)) + r"(?![\w.-])")
    units = tuple(Unit(moved(unit.directory), moved(unit.file),
                       tuple(old_root.sub(lambda _: str(root), flag) for flag in unit.flags)) for unit in project.units)
    shutil.copytree(project.root, root, symlinks=True, ignore=shutil.ignore_patterns(".git", ".capstate"))
    for link in [path for path in root.rglob("*") if path.is_symlink()]:
        if (target := link.readlink()).is_relative_to(project.root):
            link.unlink()
            link.symlink_to(root / target.relative_to(project.root))
    write_database(root, units)
    return Project(project.name, root, units)


@dataclass(frozen=True)
class _Edit:
    """How one file differs from its fixed text. Its lines are numbered as they are with the bug."""
    # The number that each unchanged line has in the fixed text.
    fixed_line: dict[int, int]
    # The first and last line of each change. Lines that only the fix has lie between the two.
    changes: list[tuple[int, int]]

    @staticmethod
    def between(fixed: str, broken: str) -> "_Edit":
        edit = _Edit({}, [])
        for tag, start, end, fixed_start, _ in SequenceMatcher(None, broken.split("\n"),
                                                               fixed.split("\n")).get_opcodes():
            if tag == "equal":
                edit.fixed_line.update({line + 1: fixed_start + line - start + 1 for line in range(start, end)})
            else:
                edit.changes.append((start, start + 1) if start == end else (start + 1, end))
        return edit

    def touches(self, lines: range) -> bool:
        return any(first < lines.stop and last >= lines.start for first, last in self.changes)


@dataclass(frozen=True)
class Revert:
    edits: dict[Path, _Edit]
    # The compiled functions that the fix touched, with the lines of their bodies.
    functions: list[tuple[Unit, range]]

    def units(self) -> list[Unit]:
        return list({unit.file: unit for unit, _ in self.functions}.values())

    def require_compiled(self) -> None:
        if not self.functions:
            raise Failure("the fix touches no function that the compile database compiles")

    def _new(self, before: Iterable[Finding], after: Iterable[Finding]) -> list[Finding]:
        """A finding on an unchanged line is known by that line, and one on a changed line by its message."""
        old = list(before)
        places = {(finding.rule, finding.place.file, finding.place.line) for finding in old}
        kept, new = set(), []
        for finding in after:
            edit = self.edits.get(finding.place.file)
            line = edit.fixed_line.get(finding.place.line) if edit else finding.place.line
            if (finding.rule, finding.place.file, line) in places:
                kept.add((finding.rule, finding.place.file, line))
            else:
                new.append(finding)
        moved = {(finding.rule, finding.place.file, finding.place.message) for finding in old
                 if (finding.rule, finding.place.file, finding.place.line) not in kept}
        return [finding for finding in new if (finding.rule, finding.place.file, finding.place.message) not in moved]

    def _is_tied(self, finding: Finding) -> bool:
        return any(place.file == unit.file and place.line in lines
                   for place in finding.places() for unit, lines in self.functions)

    def caused(self, before: Iterable[Finding], after: Iterable[Finding]) -> list[Finding]:
        """The new findings that have their place or a note in a function that the fix touched."""
        return [finding for finding in self._new(before, after) if self._is_tied(finding)]


@contextmanager
def reverted(project: Project, patch: Patch) -> Iterator[Revert]:
    """Undoes the fix until the block ends."""
    fixed = {project.root / name: read_source(project.root / name) for name in patch.files()}
    patch.revert(project.root)
    try:
        edits = {file: _Edit.between(text, read_source(file)) for file, text in fixed.items()}
        units = {unit.file: unit for unit in project.units if unit.file in edits}
        yield Revert(edits, [(unit, body) for unit in units.values() for body in sites.compiled_bodies(unit)
                             if edits[unit.file].touches(body)])
    finally:
        for file, text in fixed.items():
            file.write_bytes(text.encode("latin-1"))


def parse(units: Sequence[Unit]) -> None:
    for unit in units:
        run = process.run(["clang", "-fsyntax-only", "-w", *unit.flags, str(unit.file)], unit.directory)
        if run.status != 0:
            raise Failure(f"{unit.file} does not compile:\n{run.output[-2000:]}")


def analyze(units: Sequence[Unit]) -> list[Finding] | None:
    """Clang's analyzer on each whole file. None if it hit the cap."""
    found = []
    for unit in units:
        run = process.run(process.capped([*_ANALYZER, *unit.flags, "-Wno-everything", str(unit.file)],
                                         _ANALYZER_SECONDS), unit.directory)
        if run.hit_cap():
            return None
        if run.status != 0:
            raise Failure(f"Clang's analyzer failed on {unit.file}:\n{run.output[-2000:]}")
        found += findings.parse(run.output, unit.directory)
    return found
