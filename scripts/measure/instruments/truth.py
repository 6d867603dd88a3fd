"""Compare capstate with a run-time monitor on generated programs.

Exits 1 if the monitor saw a violation in a program for which `capstate check --strict` said nothing.
"""
import os
import tempfile
from collections import Counter
from collections.abc import Sequence
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass, replace
from enum import Enum
from functools import partial
from pathlib import Path

from . import command, findings, mistakes, monitor, tree
from .command import Failure
from .findings import Finding
from .monitor import UNDECIDED, Violation

_BATCH = 250
_LISTED = 12


class Verdict(Enum):
    FOUND = "wrong: found, with a rule that the monitor saw"
    OTHER_RULE = "wrong: found, with another rule"
    UNPROVEN = "wrong: only unproven"
    MISSED = "wrong: SILENT MISS"
    CLEAN = "correct: clean"
    DOUBTED = "correct: only possible or unproven"
    FALSE_ALARM = "correct: FALSE ALARM"
    UNDECIDED = "undecided: uses a null pointer, or has too many inputs"


@dataclass(frozen=True)
class Outcome:
    violations: list[Violation]
    findings: list[Finding]
    lines: int
    is_edited: bool = False

    def seen(self) -> set[str]:
        return {violation.rule for violation in self.violations} - {UNDECIDED}

    def reported(self) -> set[str]:
        return {finding.rule for finding in self.findings} - {"unproven"}

    def is_alarming(self) -> bool:
        """Whether the default, which shows only confirmed findings, would say something."""
        return any(finding.rule != "unproven" and not finding.is_possible() for finding in self.findings)

    def verdict(self) -> Verdict:
        if self.seen() & self.reported():
            return Verdict.FOUND
        if self.seen() and self.reported():
            return Verdict.OTHER_RULE
        if self.seen():
            return Verdict.UNPROVEN if self.findings else Verdict.MISSED
        if self.violations:
            return Verdict.UNDECIDED
        if self.is_alarming():
            return Verdict.FALSE_ALARM
        return Verdict.DOUBTED if self.findings else Verdict.CLEAN

    def rules(self) -> str:
        return "+".join(sorted(self.seen() or self.reported()))


def judge(capstate: Path, programs: Sequence[tree.Program]) -> list[Outcome]:
    texts = [tree.render(program) for program in programs]
    with tempfile.TemporaryDirectory(prefix="capstate-truth-") as folder:
        batch = monitor.Batch(texts, Path(folder).resolve())
        violations = batch.run()
        reported = findings.check(capstate, ["--no-db", "--strict", batch.file.name, "--",
                                             f"-I{monitor.SOURCES}"], batch.file.parent)
    outcomes = [Outcome(seen, [], text.count("\n"), bool(program.mutated))
                for seen, text, program in zip(violations, texts, programs)]
    for finding in reported:
        if finding.place.file != batch.file:
            raise Failure(f"{finding.place.file}:{finding.place.line}: {finding.place.message}")
        index = batch.program_at(finding.place.line)
        place = replace(finding.place, line=batch.own_line(index, finding.place.line))
        outcomes[index].findings.append(Finding(finding.rule, place, finding.notes))
    return outcomes


def _judge_seeds(capstate: Path, seeds: range) -> list[Outcome]:
    programs = [mistakes.program_of(seed) for seed in seeds]
    try:
        outcomes = judge(capstate, programs)
    except Failure as error:
        if len(seeds) == 1:
            raise Failure(f"seed {seeds[0]} (--write {seeds[0]} prints it): {error}") from error
        # Halving the batch names the program that is at fault.
        half = len(seeds) // 2
        _judge_seeds(capstate, seeds[:half])
        _judge_seeds(capstate, seeds[half:])
        raise
    for seed, program, outcome in zip(seeds, programs, outcomes):
        if outcome.seen() and not program.mutated:
            raise Failure(f"seed {seed}: the generator meant it to be correct, but: {outcome.violations}")
    return outcomes


def _shrink(capstate: Path, program: tree.Program, outcome: Outcome) -> tuple[tree.Program, Outcome]:
    """Removes statements for as long as the verdict and its rules stay the same."""
    def kind(of: Outcome) -> tuple[Verdict, str]:
        return of.verdict(), of.rules()

    while candidates := list(mistakes.smaller(program)):
        same = [pair for pair in zip(candidates, judge(capstate, candidates)) if kind(pair[1]) == kind(outcome)]
        if not same:
            break
        program, outcome = min(same, key=lambda pair: pair[1].lines)
    return program, outcome


def _source(program: tree.Program) -> str:
    return monitor.HEADER + tree.render(program).replace(tree.PREFIX, "p_")


def _show(capstate: Path, seed: int, shrink: bool) -> None:
    program = mistakes.program_of(seed)
    outcome = judge(capstate, [program])[0]
    if shrink:
        program, outcome = _shrink(capstate, program, outcome)
    remarks = [(v.line, f"monitor: {v.rule} on inputs {v.inputs}") for v in outcome.violations]
    remarks += [(f.place.line, f"capstate: {f.rule}: {f.place.message}") for f in outcome.findings]
    for number, line in enumerate(_source(program).splitlines(), 1):
        print(line + "".join(f" // {remark}" for at, remark in remarks if at == number))
    print(f"// seed {seed}: {outcome.verdict().value}; compile with -I{monitor.SOURCES}\n")


def _report(outcomes: dict[int, Outcome]) -> None:
    counts = Counter(outcome.verdict() for outcome in outcomes.values())
    command.print_table([["program", "count"], *([v.value, str(counts[v])] for v in Verdict)])
    correct = counts[Verdict.CLEAN] + counts[Verdict.DOUBTED] + counts[Verdict.FALSE_ALARM]
    wrong = len(outcomes) - correct - counts[Verdict.UNDECIDED]
    print(f"\nsilent misses: {command.share(counts[Verdict.MISSED], wrong)}")
    print(f"false alarms: {command.share(counts[Verdict.FALSE_ALARM], correct)}")
    # An edit can leave a mistake that no input reaches. A program with none is correct in every function.
    unedited = [outcome for outcome in outcomes.values() if not outcome.is_edited]
    alarms = sum(bool(outcome.reported()) for outcome in unedited)
    print(f"alarms in programs with no edit: {command.share(alarms, len(unedited))}")
    for verdict in (Verdict.MISSED, Verdict.FALSE_ALARM, Verdict.OTHER_RULE, Verdict.UNPROVEN):
        groups: dict[str, list[int]] = {}
        for seed in sorted(outcomes, key=lambda seed: outcomes[seed].lines):
            if outcomes[seed].verdict() is verdict:
                groups.setdefault(outcomes[seed].rules(), []).append(seed)
        if groups:
            print(f"\n{verdict.value}; the seeds of the shortest, for --shrink:")
        for rules, seeds in sorted(groups.items(), key=lambda group: -len(group[1])):
            print(f"  {len(seeds):5} {rules}: {' '.join(map(str, seeds[:_LISTED]))}")


def main() -> int:
    options = command.parser("scripts/measure/truth", __doc__)
    options.add_argument("--count", type=command.positive, default=10000, help="programs (default: 10000)")
    options.add_argument("--first", type=int, default=0, metavar="SEED", help="the first seed (default: 0)")
    one = options.add_mutually_exclusive_group()
    one.add_argument("--write", type=int, metavar="SEED", help="print a program, and run nothing")
    one.add_argument("--show", type=int, nargs="+", default=[], metavar="SEED",
                     help="print programs, with what the monitor and capstate say as comments")
    one.add_argument("--shrink", type=int, nargs="+", default=[], metavar="SEED",
                     help="as --show, but cut down to the statements that the verdict needs")
    command.add_capstate(options)
    arguments = options.parse_args()
    if arguments.write is not None:
        print(_source(mistakes.program_of(arguments.write)), end="")
        return 0
    if arguments.show or arguments.shrink:
        for seed in arguments.show or arguments.shrink:
            _show(arguments.capstate, seed, bool(arguments.shrink))
        return 0
    seeds = range(arguments.first, arguments.first + arguments.count)
    batches = [seeds[start:start + _BATCH] for start in range(0, len(seeds), _BATCH)]
    with ProcessPoolExecutor(min(len(batches), os.cpu_count() or 1)) as pool:
        results = pool.map(partial(_judge_seeds, arguments.capstate), batches)
        outcomes = dict(zip(seeds, (outcome for result in results for outcome in result)))
    _report(outcomes)
    return int(any(outcome.verdict() is Verdict.MISSED for outcome in outcomes.values()))


if __name__ == "__main__":
    command.run(main)
