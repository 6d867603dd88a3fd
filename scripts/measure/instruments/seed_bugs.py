"""Seed bugs into real projects, one at a time, and report the share that capstate finds.

Each site gets three mutants: its release is repeated, followed by a use, or deleted.
The edits are made in a temporary copy.
"""
import argparse
import hashlib
import os
import tempfile
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from . import command, corpus, findings, mutants, sites
from .command import Failure
from .findings import Finding
from .mutants import Mutant
from .project import Project
from .recipes import TUNING_SET
from .sites import Site


@dataclass(frozen=True)
class Result:
    project: Project
    mutant: Mutant
    text: str
    new: list[Finding]
    # None if the analyzer was not asked.
    analyzer_found: bool | None
    analyzer_capped: bool

    def found(self) -> bool:
        return self.mutant.found_by_capstate(self.new)


def _place(project: Project, site: Site) -> str:
    return f"{project.relative(site.unit.file)}:{site.line}"


def _choose(project: Project, arguments: argparse.Namespace) -> list[Site]:
    """Orders the sites by a hash, so a larger sample holds the smaller one."""
    found = {_place(project, site): site for site in sites.find(project)}
    if arguments.at:
        return [found[place] for place in arguments.at if place in found]
    order = sorted(found, key=lambda place: hashlib.sha256(f"{arguments.seed} {place}".encode()).digest())
    command.progress(f"{project.name}: {min(arguments.sites, len(order))} of {len(order)} sites")
    return [found[place] for place in order[:arguments.sites]]


def _try_site(project: Project, site: Site, kinds: Sequence[str], new_findings: Callable[[], list[Finding]],
              ask_analyzer: bool) -> list[Result]:
    results = []
    before = mutants.analyze(site) if ask_analyzer else None
    for mutant in (Mutant(kind, site) for kind in kinds):
        with mutant.applied() as text:
            try:
                new = new_findings()
            except Failure as error:
                raise Failure(f"{project.name} {_place(project, site)}, as '{text}': {error}") from error
            after = mutants.analyze(site) if before is not None else None
        found = mutant.found_by_analyzer(mutants.new_findings(before or [], after or []))
        results.append(Result(project, mutant, text, new, found if ask_analyzer else None,
                              ask_analyzer and after is None))
    return results


def _try_project(arguments: argparse.Namespace, original: Project) -> list[Result]:
    with tempfile.TemporaryDirectory(prefix="capstate-mutants-") as folder:
        project = original.copy_into(Path(folder).resolve())
        sites.blank_line_directives(project)
        chosen = _choose(project, arguments)
        if not chosen:
            return []
        check = partial(findings.check, arguments.capstate, ["-p", ".", "--db", f"{folder}/cache.db"], project.root)
        before = check()
        results: list[Result] = []
        for index, site in enumerate(chosen):
            tried = _try_site(project, site, arguments.kind or list(mutants.RULES),
                              lambda: mutants.new_findings(before, check()), index < arguments.analyzer)
            missed = ", ".join(result.mutant.kind for result in tried if not result.found())
            command.progress(f"{project.name} {index + 1}/{len(chosen)} {_place(project, site)}: "
                             f"missed {missed or 'none'}")
            results += tried
    return results


def _found(results: Sequence[Result]) -> str:
    return command.share(sum(result.found() for result in results), len(results))


def _columns(results: Sequence[Result]) -> list[list[Result]]:
    by_kind = [[result for result in results if result.mutant.kind == kind] for kind in mutants.RULES]
    return [*by_kind, [result for result in by_kind[-1] if result.mutant.site.acquired_here]]


def _print_shares(results: Sequence[Result]) -> None:
    groups = {name: [result for result in results if result.project.name == name]
              for name in dict.fromkeys(result.project.name for result in results)}
    groups["all"] = list(results)
    groups["- the C library's releasers"] = [r for r in results if r.mutant.site.is_libc()]
    groups["- the projects' own"] = [r for r in results if not r.mutant.site.is_libc()]
    rows = [["", "repeated release", "use after release", "deleted release", "of those, acquired there"]]
    rows += [[name, *map(_found, _columns(group))] for name, group in groups.items()]
    sample = [result for result in results if result.analyzer_found is not None]
    if sample:
        rows.append(["sample: capstate", *map(_found, _columns(sample))])
        rows.append(["sample: Clang's analyzer",
                     *(command.share(sum(bool(r.analyzer_found) for r in column), len(column))
                       for column in _columns(sample))])
    command.print_table(rows)
    untied = [result for result in _columns(results)[2]
              if not result.found() and any(finding.rule == "leak" for finding in result.new)]
    print(f"\ndeleted releases that count as missed, but gave a new leak in another function: {len(untied)}")
    for result in sample:
        if result.analyzer_capped:
            print(f"the analyzer hit its cap: {result.mutant.kind} {_place(result.project, result.mutant.site)}")


def _print_result(result: Result) -> None:
    site = result.mutant.site
    local = ", acquired there" if site.acquired_here and result.mutant.kind == "delete" else ""
    print(f"{'found' if result.found() else 'missed'} {result.mutant.kind} {result.project.name} "
          f"{_place(result.project, site)} in {site.function}{local}: {site.releaser}({site.operand})")
    for finding in result.new[:3]:
        place = finding.place
        print(f"    new: {result.project.relative(place.file)}:{place.line} {finding.rule}: {place.message}")


def main() -> int:
    options = command.parser("scripts/measure/seed-bugs", __doc__)
    options.add_argument("projects", nargs="*", metavar="PROJECT", help=f"default: {' '.join(TUNING_SET)}")
    options.add_argument("--sites", type=command.positive, default=30, metavar="N",
                         help="sites in each project (default: 30)")
    options.add_argument("--seed", type=int, default=1, help="chooses the sites (default: 1)")
    options.add_argument("--kind", action="append", choices=list(mutants.RULES), help="only this mutant")
    options.add_argument("--at", action="append", metavar="FILE:LINE", help="only this site, with its mutated line")
    options.add_argument("--analyzer", type=int, default=0, metavar="N",
                         help="also run Clang's analyzer on the first N sites of each project")
    command.add_capstate(options)
    command.add_corpus(options)
    arguments = options.parse_args()
    projects = [corpus.project(arguments.corpus, name) for name in arguments.projects or TUNING_SET]
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        results = [result for part in pool.map(partial(_try_project, arguments), projects) for result in part]
    if not results:
        raise Failure(f"no release was found at {' or '.join(arguments.at or ['any place'])}")
    for result in sorted(results, key=lambda r: (r.mutant.kind, r.project.name, r.mutant.site.releaser)):
        if arguments.at or not result.found():
            _print_result(result)
        if arguments.at:
            print(f"    mutant: {result.text}")
    print()
    _print_shares(results)
    return 0


if __name__ == "__main__":
    command.run(main)
