"""Commits that fixed a bug: how they are picked from a history, and the lists that name them."""
import os
import re
import subprocess
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from .command import Failure

HALVES = ("learn", "held-out")
MOST_CHANGED_LINES = 40
_MOST_FILES = 3
_SOURCES = ("*.c", "*.h")


@dataclass(frozen=True)
class Kind:
    # What the message of such a fix says.
    commit_message: str
    rules: tuple[str, ...]
    analyzer_message: str


# A commit is picked as the first kind that its message fits. A second release of a structure usually reads it
# first, so a checker may call it either a use or a release.
KINDS = {
    "double-unlock": Kind(r"double[- ](\w+ )?unlock|double releas\w* (the )?lock", ("wrong-state",),
                          "already been unlocked"),
    "double-release": Kind(r"(double|duplicated?)[- _]?(free|f?clos|releas)|(free|clos|releas)\w* .{0,30}twice",
                           ("double-kill", "use-after-kill"), "free released memory|after it is freed"),
    "use-after-release": Kind(r"after[- _](\w+ ){0,3}(free|close|release)|\buaf\b|dangling|(already|use of) freed"
                              r"|freed (memory|pointer)", ("use-after-kill", "double-kill"),
                              "after it is freed|free released memory"),
    "missing-unlock": Kind(r"\bunlock|_unlock|(releas|drop)\w* (\w+ ){0,2}(lock|mutex)|(lock|mutex) (leak|held)",
                           ("leak", "wrong-state", "contract"), "lock has already been acquired"),
    "leak": Kind(r"leak", ("leak",), "leak"),
}


@dataclass(frozen=True)
class Fix:
    commit: str
    kind: str
    label: str


@dataclass(frozen=True)
class FixList:
    """One project's fixes. Each can be reverted at the commit `pinned`."""
    name: str
    pinned: str
    half: str
    fixes: tuple[Fix, ...]

    @staticmethod
    def read(file: Path) -> "FixList":
        fields: dict[str, str] = {}
        fixes = []
        for number, line in enumerate(file.read_text().splitlines(), 1):
            if field := re.fullmatch(r"(project|pinned|half) (\S+)", line):
                fields[field[1]] = field[2]
            elif (fix := re.fullmatch(r"([0-9a-f]{7,64}) (\S+) (.+)", line)) and fix[2] in KINDS:
                fixes.append(Fix(*fix.groups()))
            elif line and not line.startswith("#"):
                raise Failure(f"{file}:{number}: expected 'HASH KIND LABEL', with a KIND of {', '.join(KINDS)}")
        if len(fields) != 3 or fields["half"] not in HALVES:
            raise Failure(f"{file} needs the lines 'project NAME', 'pinned HASH' and 'half {'|'.join(HALVES)}'")
        return FixList(fields["project"], fields["pinned"], fields["half"], tuple(fixes))


def _git(folder: Path, *arguments: str, given: bytes = b"") -> "subprocess.CompletedProcess[bytes]":
    """Git neither reads the user's settings, which change its output, nor looks for a repository further up."""
    environment = {name: value for name, value in os.environ.items() if not name.startswith("GIT_")}
    environment.update(GIT_CEILING_DIRECTORIES=str(folder.parent), GIT_CONFIG_GLOBAL=os.devnull)
    return subprocess.run(["git", *arguments], cwd=folder, env=environment, input=given, capture_output=True)


def git(folder: Path, *arguments: str, given: bytes = b"") -> bytes:
    run = _git(folder, *arguments, given=given)
    if run.returncode != 0:
        raise Failure(f"'git {' '.join(arguments)}' failed in {folder}:\n{run.stderr.decode(errors='replace').strip()}")
    return run.stdout


@dataclass(frozen=True)
class Patch:
    """What a commit did to the C files that it neither added nor removed."""
    text: bytes

    @staticmethod
    def of(checkout: Path, commit: str) -> "Patch":
        options = ("--patch", "--no-commit-id", "--diff-filter=M")
        return Patch(git(checkout, "diff-tree", *options, commit, "--", *_SOURCES))

    def files(self) -> list[str]:
        return [os.fsdecode(name) for name in re.findall(rb"^\+\+\+ b/([^\t\n]*)", self.text, re.M)]

    def is_small(self) -> bool:
        changed = len(re.findall(rb"^(?!\+\+\+ b/|--- a/)[-+]", self.text, re.M))
        return 0 < changed <= MOST_CHANGED_LINES and len(self.files()) <= _MOST_FILES

    def can_revert(self, root: Path) -> bool:
        return _git(root, "apply", "--reverse", "--check", given=self.text).returncode == 0

    def revert(self, root: Path) -> None:
        git(root, "apply", "--reverse", "--whitespace=nowarn", given=self.text)


def _kind(subject: str, body: str) -> str | None:
    """The subject knows best. A body mentions leaks for too many reasons to count."""
    for text, names in ((subject, list(KINDS)), (body, [name for name in KINDS if name != "leak"])):
        for name in names:
            if re.search(KINDS[name].commit_message, text, re.I):
                return name
    return None


def candidates(checkout: Path) -> Iterator[tuple[Fix, Patch]]:
    """Small commits that say they fix such a bug and can still be reverted, newest first. The label is the subject."""
    log = git(checkout, "log", "--no-merges", "-z", "--format=%H%n%s%n%b").decode(errors="replace")
    for entry in filter(None, log.split("\0")):
        commit, subject, body = entry.split("\n", 2)
        if kind := _kind(subject, " ".join(body.split())):
            patch = Patch.of(checkout, commit)
            if patch.is_small() and patch.can_revert(checkout):
                yield Fix(commit, kind, subject), patch
