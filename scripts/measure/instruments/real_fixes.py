"""Revert real bug fixes, one at a time, and report the share whose bug capstate finds.

Each CHECKOUT is a git checkout with its history, at the commit that one of the lists pins. It holds a compile
database and the generated headers. The fixes are reverted in a temporary copy.

A bug counts as found if a finding is new, has a rule that fits the kind of bug, and has its place or a note in
a function that the fix touched.

To add a project, run --pick, read each candidate's diff, and keep the real fixes under labels of your own.
Commit the list before you measure it.
"""
import argparse
import re
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from . import command, findings, fixes, reverts
from .command import Failure
from .findings import Finding
from .fixes import KINDS, Fix, FixList, Patch
from .project import DATABASE, Project, read_database


@dataclass(frozen=True)
class Result:
    project: str
    fix: Fix
    # "found", "possible" or "missed".
    outcome: str
    # The finding that decided, as text.
    evidence: str
    # "found", "missed" or "capped", or None if the analyzer was not asked.
    analyzer: str | None


def _head(checkout: Path) -> str:
    return fixes.git(checkout, "rev-parse", "HEAD").decode().strip()


def _list_for(checkout: Path, arguments: argparse.Namespace) -> FixList:
    head = _head(checkout)
    for listed in map(FixList.read, sorted(arguments.lists.glob("*.txt"))):
        if listed.pinned != head:
            continue
        if listed.half == "held-out" and not (arguments.held_out or arguments.verify):
            raise Failure(f"{listed.name} is held out; give --held-out if this is the final measurement")
        return listed
    raise Failure(f"{checkout} is at {head}, which no list in {arguments.lists} pins")


@contextmanager
def _copy(checkout: Path, build: Path) -> Iterator[Project]:
    if not (checkout / build / DATABASE).is_file():
        raise Failure(f"there is no {DATABASE} in {checkout / build}; name its folder with -p")
    units = tuple(unit for unit in read_database(checkout / build) if unit.file.suffix == ".c")
    with tempfile.TemporaryDirectory(prefix="capstate-fixes-") as folder:
        yield reverts.copy_into(Project(checkout.name, checkout, units), Path(folder).resolve() / "copy")


def _pick(checkout: Path, build: Path) -> None:
    with _copy(checkout, build) as project:
        print(f"project {checkout.name}\npinned {_head(checkout)}\nhalf {fixes.HALVES[0]}\n")
        for fix, patch in sorted(fixes.candidates(checkout), key=lambda candidate: candidate[0].commit):
            try:
                with reverts.reverted(project, patch) as revert:
                    if revert.functions:
                        print(fix.commit, fix.kind, fix.label)
            except Failure as error:
                command.progress(f"left out {fix.commit}: {error}")


def _verify(checkout: Path, listed: FixList, build: Path) -> int:
    """Prints and counts the fixes that cannot be measured."""
    faults = 0
    with _copy(checkout, build) as project:
        for fix in listed.fixes:
            try:
                with reverts.reverted(project, Patch.of(checkout, fix.commit)) as revert:
                    revert.require_compiled()
                    reverts.parse(revert.units())
            except Failure as error:
                print(f"{listed.name} {fix.commit[:12]}: {error}")
                faults += 1
    print(f"{listed.name}: {len(listed.fixes) - faults} of {len(listed.fixes)} fixes can be measured", flush=True)
    return faults


def _confirmed(found: Sequence[Finding]) -> list[Finding]:
    return [finding for finding in found if not finding.is_possible()]


def _unfolded(found: Sequence[Finding]) -> list[Finding]:
    """A place that a finding lists as like its own stands for itself, and does not tie that finding to a fix."""
    unfolded = []
    for finding in found:
        alike = finding.alike()
        places = [other.place for other in alike]
        unfolded += [Finding(finding.rule, finding.place, [note for note in finding.notes if note not in places]),
                     *alike]
    return unfolded


def _judge(project: Project, fix: Fix, revert: reverts.Revert, before: Sequence[Finding],
           after: Sequence[Finding]) -> tuple[str, str]:
    """A miss gets a finding too if one would fit but is also there with the fix, since it may hide the bug."""
    for outcome, old, new in (("found", _confirmed(before), _confirmed(after)), ("possible", before, after),
                              ("missed", (), after)):
        for finding in revert.caused(_unfolded(old), _unfolded(new)):
            if finding.rule in KINDS[fix.kind].rules:
                place = finding.place
                text = f"{project.relative(place.file)}:{place.line}: {place.message} [{finding.rule}]"
                return outcome, f"not new: {text}" if outcome == "missed" else text
    return "missed", ""


def _ask_analyzer(project: Project, fix: Fix, patch: Patch) -> str:
    with reverts.reverted(project, patch) as revert:
        after = reverts.analyze(revert.units())
    if after is None:
        return "capped"
    fitting = [finding for finding in after if re.search(KINDS[fix.kind].analyzer_message, finding.place.message)]
    if not revert.caused([], fitting):
        return "missed"
    before = reverts.analyze(revert.units())
    if before is None:
        return "capped"
    return "found" if any(finding in fitting for finding in revert.caused(before, after)) else "missed"


def _measure(checkout: Path, listed: FixList, arguments: argparse.Namespace) -> Iterator[Result]:
    chosen = [fix for fix in listed.fixes if fix.commit.startswith(tuple(arguments.only or [""]))]
    if not chosen:
        return
    with _copy(checkout, arguments.build) as project:
        check = partial(findings.check, arguments.capstate,
                        ["-p", ".", "--possible", "--db", str(project.root.parent / "cache.db")], project.root)
        before = check()
        for fix in chosen:
            try:
                patch = Patch.of(checkout, fix.commit)
                with reverts.reverted(project, patch) as revert:
                    revert.require_compiled()
                    outcome, evidence = _judge(project, fix, revert, before, check())
                analyzer = _ask_analyzer(project, fix, patch) if arguments.analyzer else None
            except Failure as error:
                raise Failure(f"{listed.name} {fix.commit[:12]}: {error}") from error
            yield Result(listed.name, fix, outcome, evidence, analyzer)


def _print_result(result: Result) -> None:
    analyzer = f" (analyzer: {result.analyzer})" if result.analyzer else ""
    print(f"{result.project} {result.fix.commit[:12]} {result.fix.kind} {result.outcome}{analyzer}: {result.fix.label}"
          + (f"\n    {result.evidence}" if result.evidence else ""), flush=True)


def _print_shares(heading: str, groups: dict[str, list[Result]], analyzer: bool) -> None:
    rows = [[heading, "by default", "with --possible", "Clang's analyzer"]]
    for name, results in groups.items():
        counts = (sum(result.outcome == "found" for result in results),
                  sum(result.outcome != "missed" for result in results),
                  sum(result.analyzer == "found" for result in results))
        if results:
            rows.append([name, *(command.share(count, len(results)) for count in counts)])
    print()
    command.print_table(rows if analyzer else [row[:-1] for row in rows])


def _arguments() -> argparse.Namespace:
    options = command.parser("scripts/measure/real-fixes", __doc__)
    options.add_argument("checkouts", nargs="+", type=command.absolute, metavar="CHECKOUT")
    options.add_argument("-p", dest="build", type=Path, default=Path(), metavar="DIR",
                         help=f"the folder of {DATABASE}, relative to each checkout (default: the checkout)")
    mode = options.add_mutually_exclusive_group()
    mode.add_argument("--pick", action="store_true",
                      help=f"print candidates for a list: commits of at most {fixes.MOST_CHANGED_LINES} changed lines "
                           "that say they fix such a bug, can be reverted, and touch a compiled function")
    mode.add_argument("--verify", action="store_true",
                      help="run no checker; make sure that each listed fix can be reverted and then compiles")
    options.add_argument("--lists", type=command.absolute, default=command.CHECKOUT / "scripts/measure/fixes",
                         metavar="DIR", help="where the lists are (default: scripts/measure/fixes)")
    options.add_argument("--held-out", action="store_true", help="allow projects of the held-out half")
    options.add_argument("--only", action="append", metavar="HASH", help="measure only this fix; may be repeated")
    options.add_argument("--analyzer", action="store_true",
                         help="also run Clang's analyzer on the files that each fix touched")
    command.add_capstate(options)
    return options.parse_args()


def main() -> int:
    arguments = _arguments()
    if arguments.pick:
        for checkout in arguments.checkouts:
            _pick(checkout, arguments.build)
        return 0
    lists = {checkout: _list_for(checkout, arguments) for checkout in arguments.checkouts}
    if arguments.verify:
        return int(sum(_verify(checkout, listed, arguments.build) for checkout, listed in lists.items()) > 0)
    results = []
    for checkout, listed in lists.items():
        for result in _measure(checkout, listed, arguments):
            _print_result(result)
            results.append(result)
    if not results:
        raise Failure(f"no fix is listed as {' or '.join(arguments.only or ['anything'])}")
    by_project = {listed.name: [r for r in results if r.project == listed.name] for listed in lists.values()}
    by_kind = {kind: [r for r in results if r.fix.kind == kind] for kind in reversed(KINDS)}
    _print_shares("project", by_project, arguments.analyzer)
    _print_shares("kind", {**by_kind, "all": results}, arguments.analyzer)
    if capped := sum(result.analyzer == "capped" for result in results):
        print(f"\nThe analyzer hit its cap on {capped} of the fixes, which count as missed.")
    return 0


if __name__ == "__main__":
    command.run(main)
