"""Check real projects, and report how many findings are true.

Findings with no label are printed with their source. To label one, add its line to
scripts/measure/labels/PROJECT.txt:

    FILE:LINE RULE true|false REASON

Write the reason in your own words, and give false findings with one cause the same reason.
"""
import argparse
import hashlib
import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from . import command, corpus, findings
from .command import Failure
from .findings import Finding
from .project import Project, read_source
from .recipes import TUNING_SET

_LABEL = re.compile(r"(\S+:\d+)\s+([a-z-]+)\s+(true|false)\s+(\S.*)")


@dataclass(frozen=True)
class Label:
    true: bool
    reason: str


@dataclass(frozen=True)
class Tally:
    name: str
    lines: int
    findings: int
    true: int
    false: int
    # Unlabelled findings are taken to be false as often as their project's labelled ones.
    # None if a project has findings and no label.
    estimated_false: float | None

    def row(self) -> list[str]:
        labelled = self.true + self.false
        share = rate = "-"
        if self.estimated_false is not None:
            mark = "" if labelled == self.findings else " (estimate)"
            rate = f"{10000 * self.estimated_false / self.lines:.2f}{mark}"
            if self.findings:
                share = f"{100 * (1 - self.estimated_false / self.findings):.0f}%{mark}"
        counts = [self.lines, self.findings, self.true, self.false, self.findings - labelled]
        return [self.name, *(f"{count:,}" for count in counts), share, rate]


def _total(tallies: Sequence[Tally]) -> Tally:
    estimates = [tally.estimated_false for tally in tallies if tally.estimated_false is not None]
    return Tally("all", sum(t.lines for t in tallies), sum(t.findings for t in tallies),
                 sum(t.true for t in tallies), sum(t.false for t in tallies),
                 sum(estimates) if len(estimates) == len(tallies) else None)


def _read_labels(file: Path) -> dict[str, Label]:
    labels: dict[str, Label] = {}
    for number, line in enumerate(file.read_text().splitlines() if file.exists() else [], 1):
        if not line.strip() or line.startswith("#"):
            continue
        match = _LABEL.fullmatch(line.strip())
        if not match:
            raise Failure(f"{file}:{number}: expected 'FILE:LINE RULE true|false REASON'")
        key = f"{match[1]} {match[2]}"
        if key in labels:
            raise Failure(f"{file}:{number}: '{key}' has a label already")
        labels[key] = Label(match[3] == "true", match[4])
    return labels


def _key(project: Project, finding: Finding) -> str:
    return f"{project.relative(finding.place.file)}:{finding.place.line} {finding.rule}"


def _print_finding(project: Project, finding: Finding, context: int) -> None:
    """Prints the source around each step, with the steps' messages in place."""
    print(f"== {project.name}: {_key(project, finding)}")
    places = finding.places()
    for file in dict.fromkeys(place.file for place in places):
        source = read_source(file).split("\n") if file.is_file() else []
        steps = [(step, place) for step, place in enumerate(places) if place.file == file]
        shown = {line for _, place in steps for line in range(place.line - context, place.line + context + 1)}
        print(f"-- {file}")
        for line in sorted(shown):
            if 1 <= line <= len(source):
                print(f"{line:6} {source[line - 1].expandtabs().rstrip()}")
            for step, place in steps:
                if place.line == line:
                    print(f"       ^^^ {f'note {step}' if step else finding.rule}: {place.message}")
    print()


def _print_unlabelled(project: Project, unlabelled: list[Finding], arguments: argparse.Namespace) -> None:
    """In the order of a hash, so that labelling the first few takes a random sample."""
    unlabelled.sort(key=lambda finding: hashlib.sha256(_key(project, finding).encode()).digest())
    for finding in unlabelled[:arguments.show]:
        if arguments.brief:
            print(f"{project.name}: {_key(project, finding)}: {finding.place.message}")
        else:
            _print_finding(project, finding, arguments.context)


def _measure(project: Project, arguments: argparse.Namespace, causes: Counter[str]) -> Tally:
    labels = _read_labels(arguments.labels / f"{project.name}.txt")
    found = findings.check(arguments.capstate, ["--no-db", "-p", "."], project.root)
    keys = [_key(project, finding) for finding in found]
    rules = Counter(finding.rule for finding in found).most_common()
    command.progress(f"{project.name}: {', '.join(f'{n} {rule}' for rule, n in rules) or 'no findings'}")
    _print_unlabelled(project, [finding for finding, key in zip(found, keys) if key not in labels
                                and arguments.rule in (None, finding.rule)], arguments)
    for key, label in labels.items():
        if label.true and key not in keys:
            print(f"{project.name}: true, but no longer reported: {key}: {label.reason}")
    verdicts = [labels[key] for key in keys if key in labels]
    causes.update(label.reason for label in verdicts if not label.true)
    false = sum(not label.true for label in verdicts)
    estimate = false * len(found) / len(verdicts) if verdicts else None if found else 0
    return Tally(project.name, project.lines(), len(found), len(verdicts) - false, false, estimate)


def main() -> int:
    options = command.parser("scripts/measure/noise", __doc__)
    options.add_argument("projects", nargs="*", metavar="PROJECT", help=f"default: {' '.join(TUNING_SET)}")
    options.add_argument("--show", type=int, default=100, metavar="N",
                         help="unlabelled findings to print for each project (default: 100)")
    options.add_argument("--rule", help="print only the findings of this rule")
    options.add_argument("--context", type=int, default=3, metavar="N",
                         help="lines of source around each step (default: 3)")
    options.add_argument("--brief", action="store_true", help="print each finding on one line")
    options.add_argument("--labels", type=command.absolute, default=command.CHECKOUT / "scripts/measure/labels",
                         metavar="DIR", help="the folder of label files")
    command.add_capstate(options)
    command.add_corpus(options)
    arguments = options.parse_args()
    projects = [corpus.project(arguments.corpus, name) for name in arguments.projects or TUNING_SET]
    causes: Counter[str] = Counter()
    tallies = [_measure(project, arguments, causes) for project in projects]
    for reason, count in causes.most_common():
        print(f"{count:4} false: {reason}")
    tuned = [tally for tally in tallies if tally.name in TUNING_SET]
    apart = [tally for tally in tallies if tally not in tuned]
    print()
    command.print_table([["project", "lines", "findings", "true", "false", "unlabelled", "share true",
                          "false per 10,000 lines"],
                         *(tally.row() for tally in [*tuned, *[_total(tuned)] * (len(tuned) > 1), *apart])])
    return 0


if __name__ == "__main__":
    command.run(main)
