"""Puts many programs in one C file, and runs it under the monitor (../monitor/monitor.c)."""
import subprocess
from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from .command import CHECKOUT, Failure
from .tree import ENTRY, GLOBAL, PREFIX

SOURCES = Path(__file__).resolve().parents[1] / "monitor"
UNDECIDED = "undecided"
HEADER = '#include "api.h"\n'


@dataclass(frozen=True)
class Violation:
    rule: str
    line: int
    inputs: str


class Batch:
    """Each text defines ENTRY and GLOBAL, and writes PREFIX before all its file-scope names."""

    def __init__(self, texts: Sequence[str], folder: Path) -> None:
        self.file = folder / "batch.c"
        self.starts = [HEADER.count("\n") + 1]
        for text in texts:
            self.starts.append(self.starts[-1] + text.count("\n"))
        self.size = len(texts)
        self.file.write_text(HEADER + "".join(self._named(text, i) for i, text in enumerate(texts)))

    @staticmethod
    def _named(text: str, index: int) -> str:
        return text.replace(PREFIX, f"p{index}_")

    def program_at(self, line: int) -> int:
        return bisect_right(self.starts, line) - 1

    def own_line(self, index: int, line: int) -> int:
        """The line's number in a file that holds only that program."""
        return line - self.starts[index] + self.starts[0]

    def run(self) -> list[list[Violation]]:
        table = "".join(self._named(f"{{{ENTRY}, &{GLOBAL}}},\n", i) for i in range(self.size))
        driver = self.file.with_name("driver.c")
        driver.write_text(f'#include "monitor.h"\n#include "{self.file.name}"\n'
                          f"const MonitorProgram monitor_programs[] = {{\n{table}{{0, 0}}}};\n")
        executable = str(driver.with_suffix(""))
        _run(["clang", "-w", f"-I{SOURCES}", f"-I{CHECKOUT / 'annotations'}", str(driver),
              str(SOURCES / "monitor.c"), "-o", executable])
        violations: list[list[Violation]] = [[] for _ in range(self.size)]
        for report in _run([executable]).splitlines():
            index, rule, line, inputs = report.split()
            violations[int(index)].append(Violation(rule, self.own_line(int(index), int(line)), inputs))
        return violations


def _run(command: list[str]) -> str:
    run = subprocess.run(command, capture_output=True, text=True)
    if run.returncode != 0:
        raise Failure(f"the monitor failed: {command[0]} ended with status {run.returncode}:\n"
                      f"{run.stderr[:2000]}")
    return run.stdout
