"""Check real projects, and report how many findings are true.

Findings with no label are printed with their source. To label one, add its line to
scripts/measure/labels/PROJECT.txt:

    FILE:LINE RULE true|false REASON

Write the reason in your own words, and give false findings with one cause the same reason.

The first run on a wave's project is recorded, as is one with --sample. To measure a wave, run
'--wave N --possible --sample DIR' once, have the files in DIR labelled, and then run
'--wave N --possible --recorded'. That gives the first run's figures however capstate has changed.

To see what a change keeps of the true findings, run '--record --records DIR' before it and
'--possible --among DIR' after it.
"""
import argparse
import re
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from . import command, corpus, findings
from .command import Failure
from .findings import Finding
from .project import Project, read_source
from .recipes import RECIPES, TUNING_SET, WAVES
from .runs import Run, hash_order

_LABEL = re.compile(r"(\S+:\d+)\s+([a-z-]+)\s+(true|false)\s+(\S.*)")
_SAMPLE_SIZE = 25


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


def _total(name: str, tallies: Sequence[Tally]) -> Tally:
    estimates = [tally.estimated_false for tally in tallies if tally.estimated_false is not None]
    return Tally(name, sum(t.lines for t in tallies), sum(t.findings for t in tallies),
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


def _describe(project: Project, finding: Finding, context: int) -> str:
    """The source around each step, with the steps' messages in place."""
    text = [f"== {project.name}: {_key(project, finding)}"]
    places = finding.places()
    for file in dict.fromkeys(place.file for place in places):
        source = read_source(file).split("\n") if file.is_file() else []
        steps = [(step, place) for step, place in enumerate(places) if place.file == file]
        shown = {line for _, place in steps for line in range(place.line - context, place.line + context + 1)}
        text.append(f"-- {file}")
        for line in sorted(shown):
            if 1 <= line <= len(source):
                text.append(f"{line:6} {source[line - 1].expandtabs().rstrip()}")
            text += [f"       ^^^ {f'note {step}' if step else finding.rule}: {place.message}"
                     for step, place in steps if place.line == line]
    return "\n".join(text) + "\n"


def _print_unlabelled(project: Project, unlabelled: list[Finding], arguments: argparse.Namespace) -> None:
    """In the order of a hash, so that labelling the first few takes a random sample."""
    rank = {key: index for index, key in enumerate(hash_order(_key(project, finding) for finding in unlabelled))}
    for finding in sorted(unlabelled, key=lambda finding: rank[_key(project, finding)])[:arguments.show]:
        if arguments.brief:
            mark = " (possible)" * finding.is_possible()
            print(f"{project.name}: {_key(project, finding)}{mark}: {finding.place.message}")
        else:
            print(_describe(project, finding, arguments.context))


def _describe_sample(project: Project, found: list[Finding], run: Run, context: int) -> str:
    """One finding for each sampled key: a confirmed one, if the key has both kinds."""
    shown: dict[str, Finding] = {}
    for finding in sorted(found, key=Finding.is_possible):
        shown.setdefault(_key(project, finding), finding.without_confidence())
    head = (f"# Label each finding on {project.name} with one line: FILE:LINE RULE true|false REASON\n"
            "# A finding is true only if a run can do it and a maintainer would fix it.\n")
    return "\n".join([head, *(_describe(project, shown[key], context) for key in run.sampled)])


def _keep_first(file: Path, text: str) -> None:
    """Labels belong to the first run's sample, so a later run replaces neither the sample nor the record."""
    if file.exists():
        command.progress(f"{file} is from an earlier run, and is kept; delete it to write another")
    else:
        file.parent.mkdir(parents=True, exist_ok=True)
        file.write_text(text)


@dataclass(frozen=True)
class Measured:
    name: str
    run: Run
    labels: dict[str, Label]
    # If given, only the true findings that this run reported are followed.
    earlier: Run | None

    def verdicts(self, keys: Sequence[str]) -> list[Label]:
        """Labels from outside a run's sample went to findings that later runs kept, so they would bias an estimate."""
        if self.run.sampled and not all(key in self.labels for key in keys):
            keys = [key for key in keys if key in self.run.sampled]
        return [self.labels[key] for key in keys if key in self.labels]

    def tally(self, keys: Sequence[str]) -> Tally:
        verdicts = self.verdicts(keys)
        false = sum(not label.true for label in verdicts)
        estimate = false * len(keys) / len(verdicts) if verdicts else None if keys else 0
        return Tally(self.name, self.run.lines, len(keys), len(verdicts) - false, false, estimate)

    def true_keys(self) -> list[str]:
        return [key for key, label in self.labels.items()
                if label.true and (self.earlier is None or self.earlier.confidence(key))]


def _check(project: Project, labels: dict[str, Label], arguments: argparse.Namespace) -> Run:
    found = findings.check(arguments.capstate, ["--no-db", *["--possible"] * arguments.possible, "-p", "."],
                           project.root)
    rules = Counter(finding.rule for finding in found).most_common()
    command.progress(f"{project.name}: {', '.join(f'{n} {rule}' for rule, n in rules) or 'no findings'}")
    confirmed = [_key(project, finding) for finding in found if not finding.is_possible()]
    possible = [_key(project, finding) for finding in found if finding.is_possible()]
    alike = [_key(project, other) for finding in found for other in finding.alike()]
    run = Run(project.lines(), confirmed, possible if arguments.possible else None, alike=alike)
    if arguments.sample or RECIPES[project.name].wave:
        run = replace(run, sampled=run.sample(_SAMPLE_SIZE))
    if arguments.record or arguments.sample or RECIPES[project.name].wave:
        _keep_first(arguments.records / f"{project.name}.json", run.as_json())
    if arguments.sample:
        _keep_first(arguments.sample / f"{project.name}.txt", _describe_sample(project, found, run, arguments.context))
    else:
        _print_unlabelled(project, [finding for finding in found if _key(project, finding) not in labels
                                    and arguments.rule in (None, finding.rule)], arguments)
    return run


def _measure(name: str, arguments: argparse.Namespace) -> Measured:
    labels = _read_labels(arguments.labels / f"{name}.txt")
    earlier = Run.read(arguments.among / f"{name}.json") if arguments.among else None
    if not arguments.recorded:
        return Measured(name, _check(corpus.project(arguments.corpus, name), labels, arguments), labels, earlier)
    run = Run.read(arguments.records / f"{name}.json")
    if arguments.possible and run.possible is None:
        raise Failure(f"the run on {name} was recorded without --possible")
    return Measured(name, run, labels, earlier)


def _print_disagreements(project: Measured) -> None:
    """The labelled findings that a default run gets wrong."""
    for key in project.true_keys():
        confidence = project.run.confidence(key)
        if confidence != "confirmed":
            fate = "only possible" if confidence else "no longer reported"
            print(f"{project.name}: true, but {fate}: {key}: {project.labels[key].reason}")
    for key, label in project.labels.items():
        if not label.true and project.run.confidence(key) == "confirmed":
            print(f"{project.name}: false, but confirmed: {key}: {label.reason}")


def _groups(measured: Sequence[Measured]) -> list[tuple[str, list[Measured]]]:
    """What each row of a table covers. The tuned projects have a total, and so has each wave."""
    rows: list[tuple[str, list[Measured]]] = []
    totals = {"all": TUNING_SET, **{f"wave {wave}": names for wave, names in WAVES.items()}}
    for total, names in totals.items():
        members = [project for project in measured if project.name in names]
        rows += [(project.name, [project]) for project in members] + [(total, members)] * (len(members) > 1)
    listed = {name for name, _ in rows}
    return rows + [(project.name, [project]) for project in measured if project.name not in listed]


def _print_tallies(measured: Sequence[Measured], heading: str, keys: Callable[[Run], Sequence[str]]) -> None:
    print()
    command.print_table([
        ["project", "lines", heading, "true", "false", "unlabelled", "share true", "false per 10,000 lines"],
        *(_total(name, [project.tally(keys(project.run)) for project in group]).row()
          for name, group in _groups(measured))])


def _print_fate_of_true(measured: Sequence[Measured]) -> None:
    rows = [["project", "labelled true", "confirmed", "possible", "not reported", "share confirmed", "share reported"]]
    for name, group in _groups(measured):
        fates = Counter(project.run.confidence(key) for project in group for key in project.true_keys())
        total = fates.total()
        shares = [f"{100 * part / total:.1f}%" if total else "-" for part in (fates["confirmed"], total - fates[None])]
        rows.append([name, str(total), *(str(fates[fate]) for fate in ("confirmed", "possible", None)), *shares])
    print()
    command.print_table(rows)


def _arguments() -> argparse.Namespace:
    options = command.parser("scripts/measure/noise", __doc__)
    options.add_argument("projects", nargs="*", metavar="PROJECT", help=f"default: {' '.join(TUNING_SET)}")
    corpus.add_wave(options)
    options.add_argument("--possible", action="store_true",
                         help="take possible findings too, and tally them apart from the confirmed ones")
    options.add_argument("--show", type=int, default=100, metavar="N",
                         help="unlabelled findings to print for each project (default: 100)")
    options.add_argument("--rule", help="print only the findings of this rule")
    options.add_argument("--context", type=int, default=3, metavar="N",
                         help="lines of source around each step (default: 3)")
    options.add_argument("--brief", action="store_true", help="print each finding on one line")
    mode = options.add_mutually_exclusive_group()
    mode.add_argument("--sample", type=command.absolute, metavar="DIR",
                      help=f"write a random {_SAMPLE_SIZE} findings of each project to DIR/PROJECT.txt, with no trace "
                           "of their confidence: confirmed ones, filled up with possible ones under --possible")
    mode.add_argument("--record", action="store_true", help="record the run on each project that has no record")
    mode.add_argument("--recorded", action="store_true", help="tally the recorded runs, and check nothing")
    options.add_argument("--among", type=command.absolute, metavar="DIR",
                         help="of the findings labelled true, follow only those in the runs recorded in DIR")
    options.add_argument("--labels", type=command.absolute, default=command.CHECKOUT / "scripts/measure/labels",
                         metavar="DIR", help="the folder of label files")
    options.add_argument("--records", type=command.absolute, default=command.CHECKOUT / "scripts/measure/waves",
                         metavar="DIR", help="the folder of recorded runs")
    command.add_capstate(options)
    command.add_corpus(options)
    arguments = options.parse_args()
    if arguments.sample == arguments.labels:
        raise Failure("the samples would be taken for labels; choose another folder for --sample")
    return arguments


def main() -> int:
    arguments = _arguments()
    measured = [_measure(name, arguments) for name in corpus.chosen(arguments, TUNING_SET)]
    for project in measured:
        _print_disagreements(project)
    causes = Counter(label.reason for project in measured for label in project.verdicts(project.run.confirmed)
                     if not label.true)
    for reason, count in causes.most_common():
        print(f"{count:4} false: {reason}")
    _print_tallies(measured, "confirmed" if arguments.possible else "findings", lambda run: run.confirmed)
    if arguments.possible:
        _print_tallies(measured, "possible", lambda run: run.possible or [])
    if arguments.possible or arguments.among:
        _print_fate_of_true(measured)
    return 0


if __name__ == "__main__":
    command.run(main)
