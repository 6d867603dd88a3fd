"""Runs a checker and reads its findings from the compiler-style text that it prints."""
import re
import subprocess
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

from .command import Failure

_DIAGNOSTIC = re.compile(r"^(\S.*?):(\d+):(\d+): (warning|error|note): (.*?)(?: \[([\w.,-]+)\])?$", re.M)
_ASSUMPTION = "this assumes that"
_ALIKE = "likewise here"
_TIMEOUT_SECONDS = 1800


@dataclass(frozen=True)
class Place:
    file: Path
    line: int
    column: int
    message: str


@dataclass
class Finding:
    rule: str
    place: Place
    notes: list[Place] = field(default_factory=list)

    def places(self) -> list[Place]:
        return [self.place, *self.notes]

    def alike(self) -> list["Finding"]:
        """The other findings that this one stands for."""
        return [Finding(self.rule, note) for note in self.notes if note.message.startswith(_ALIKE)]

    def is_possible(self) -> bool:
        return bool(self.notes) and self.notes[-1].message.startswith(_ASSUMPTION)

    def without_confidence(self) -> "Finding":
        return Finding(self.rule, self.place, self.notes[:-1] if self.is_possible() else self.notes)


def parse(text: str, directory: Path) -> list[Finding]:
    findings: list[Finding] = []
    for file, line, column, level, message, tag in _DIAGNOSTIC.findall(text):
        place = Place((directory / file).resolve(), int(line), int(column), message)
        if level != "note":
            findings.append(Finding(tag.removeprefix("capstate-"), place))
        elif findings:
            findings[-1].notes.append(place)
    return findings


def check(capstate: Path, arguments: Sequence[str], directory: Path) -> list[Finding]:
    """Runs `capstate check`. Anything left unchecked is a failure, never an absence of findings."""
    command = [str(capstate), "check", *arguments]
    try:
        run = subprocess.run(command, cwd=directory, capture_output=True, text=True,
                             errors="replace", timeout=_TIMEOUT_SECONDS)
    except subprocess.TimeoutExpired as error:
        raise Failure(f"{error}, in {directory}") from error
    findings = parse(run.stdout, directory)
    # Possible findings alone need not fail a run.
    if run.returncode not in (bool(findings), any(not finding.is_possible() for finding in findings)):
        raise Failure(f"'{' '.join(command)}' in {directory} ended with status {run.returncode} "
                      f"and {len(findings)} findings:\n{run.stderr.strip()[-2000:]}")
    return findings
