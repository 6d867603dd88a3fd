"""Fixtures for the end-to-end tests. $CAPSTATE names the command under test; the default is build/capstate."""
import os
import re
import shlex
import subprocess
import textwrap
from dataclasses import dataclass, field
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
CAPSTATE = Path(os.environ.get("CAPSTATE", ROOT / "build" / "capstate")).resolve()
DIAGNOSTIC = re.compile(r"(.+?):(\d+):(\d+): (warning|error|note): (.*?)(?: \[capstate-([a-z-]+)\])?")


@dataclass
class Diagnostic:
    """A finding, or one of its notes (which has no rule)."""

    file: str
    line: int
    column: int
    message: str
    rule: str = None
    notes: list = field(default_factory=list)


def parse_findings(text):
    """Returns capstate's findings in the text output of the command or of clang, each with its notes."""
    findings, current = [], None
    for match in filter(None, map(DIAGNOSTIC.fullmatch, text.split("\n"))):
        file, line, column, level, message, rule = match.groups()
        diagnostic = Diagnostic(file, int(line), int(column), message, rule)
        if level != "note":
            current = diagnostic if rule else None
            findings += [diagnostic] if rule else []
        elif current:
            current.notes.append(diagnostic)
    return findings


@dataclass
class Result:
    returncode: int
    stdout: str
    stderr: str

    @property
    def findings(self):
        """From standard output, where the command prints them, and standard error, where clang does."""
        return parse_findings(self.stdout) + parse_findings(self.stderr)

    @property
    def places(self):
        """The findings as (file, line, rule)."""
        return [(finding.file, finding.line, finding.rule) for finding in self.findings]

    @property
    def rules(self):
        return [finding.rule for finding in self.findings]


class Project:
    """A user's folder, outside the checkout, and the commands that they run in it."""

    def __init__(self, path, command=CAPSTATE):
        self.path = Path(path)
        self.path.mkdir(parents=True, exist_ok=True)
        self.command = command
        self.env = {name: value for name, value in os.environ.items() if not name.startswith("GIT_")}
        self.env.pop("NO_COLOR", None)
        self.env.update(GIT_CONFIG_GLOBAL=os.devnull, GIT_CONFIG_NOSYSTEM="1")
        for role in ("AUTHOR", "COMMITTER"):
            self.env.update({f"GIT_{role}_NAME": "test", f"GIT_{role}_EMAIL": "test@example.invalid"})

    def __truediv__(self, name):
        return self.path / name

    def write(self, name, content):
        """Writes bytes as they are, and text without its common indent and its first, empty line."""
        path = self.path / name
        path.parent.mkdir(parents=True, exist_ok=True)
        if isinstance(content, str):
            content = textwrap.dedent(content).removeprefix("\n").encode()
        path.write_bytes(content)
        return path

    def read(self, name):
        return (self.path / name).read_text()

    def run(self, *command, cwd=".", env=None, status=None, timeout=300, input=""):
        """Runs any command. If 'status' is given, the test fails on another exit status."""
        done = subprocess.run(
            [str(word) for word in command], cwd=self.path / cwd, env={**self.env, **(env or {})}, input=input,
            capture_output=True, encoding="utf-8", errors="surrogateescape", timeout=timeout,
        )
        assert "Sanitizer" not in done.stderr, done.stderr
        if status is not None:
            assert done.returncode == status, f"{command}: exit {done.returncode}\n{done.stdout}\n{done.stderr}"
        return Result(done.returncode, done.stdout, done.stderr)

    def capstate(self, *args, **options):
        return self.run(self.command, *args, **options)

    def check(self, *args, **options):
        return self.capstate("check", *args, **options)

    def cflags(self, cc="clang"):
        return shlex.split(self.capstate("cflags", "--cc", cc, status=0).stdout)

    def clang(self, *args, cc="clang", plugin_args=(), **options):
        """Runs clang with the plugin."""
        passed = [flag for arg in plugin_args for flag in ("-Xclang", "-plugin-arg-capstate", "-Xclang", arg)]
        return self.run(cc, *self.cflags(cc), *passed, *args, **options)

    def git(self, *args, status=0, **options):
        return self.run("git", *args, status=status, **options)


@pytest.fixture(scope="session")
def root():
    """The checkout."""
    return ROOT


@pytest.fixture(scope="session")
def capstate():
    """The path of the command under test."""
    return CAPSTATE


@pytest.fixture
def project(tmp_path):
    return Project(tmp_path / "project")
