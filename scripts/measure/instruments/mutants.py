"""One seeded bug: its text, and what counts as finding it."""
import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass

from . import findings, process
from .command import Failure
from .findings import Finding
from .project import read_source
from .sites import Site

RULES = {"repeat": "double-kill", "use": "use-after-kill", "delete": "leak"}
_ANALYZER_MESSAGES = {"repeat": "free released memory|after it is freed", "use": "after it is freed",
                      "delete": "leak"}
_ANALYZER_SECONDS = 40


def new_findings(before: Sequence[Finding], after: Sequence[Finding]) -> list[Finding]:
    """A mutant keeps every line number, so a place identifies a finding."""
    known = {(old.rule, old.place.file, old.place.line) for old in before}
    return [new for new in after if (new.rule, new.place.file, new.place.line) not in known]


def analyze(site: Site) -> list[Finding] | None:
    """Clang's analyzer, started at the site's function. None if it hit the cap."""
    unit = site.unit
    command = ["clang", "--analyze", "--analyzer-output", "text", "-Xclang",
               f"-analyze-function={site.function}", *unit.flags, "-Wno-everything", str(unit.file)]
    run = process.run(process.capped(command, _ANALYZER_SECONDS), unit.directory)
    if run.hit_cap():
        return None
    if run.status != 0:
        raise Failure(f"Clang's analyzer failed on {unit.file}:\n{run.output[-2000:]}")
    return findings.parse(run.output, unit.directory)


@dataclass(frozen=True)
class Mutant:
    kind: str
    site: Site

    def _statement(self, release: str) -> str:
        if self.kind == "delete":
            return "{}"
        if self.kind == "repeat":
            return f"{{ {release} {release} }}"
        if self.site.descriptor:
            return f"{{ {release} fsync({self.site.operand}); }}"
        return f"{{ {release} {{ volatile char seeded = *(const char *)({self.site.operand}); }} }}"

    @contextmanager
    def applied(self) -> Iterator[str]:
        """Edits the site's file until the block ends, and gives the new line."""
        site = self.site
        original = read_source(site.unit.file)
        lines = original.split("\n")
        old = lines[site.line - 1]
        lines[site.line - 1] = old[:site.start] + self._statement(old[site.start:site.end]) + old[site.end:]
        site.unit.file.write_bytes("\n".join(lines).encode("latin-1"))
        try:
            yield lines[site.line - 1].strip()
        finally:
            site.unit.file.write_bytes(original.encode("latin-1"))

    def _is_tied(self, finding: Finding) -> bool:
        """A leak is reported away from the deleted line, so anywhere in its function will do."""
        lines = self.site.function_lines if self.kind == "delete" else [self.site.line]
        return any(place.file == self.site.unit.file and place.line in lines for place in finding.places())

    def found_by_capstate(self, new: Sequence[Finding]) -> bool:
        return any(finding.rule == RULES[self.kind] and self._is_tied(finding) for finding in new)

    def found_by_analyzer(self, new: Sequence[Finding]) -> bool:
        return any(re.search(_ANALYZER_MESSAGES[self.kind], finding.place.message) and self._is_tied(finding)
                   for finding in new)
