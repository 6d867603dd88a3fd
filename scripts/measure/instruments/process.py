"""Runs a command and measures what it and its children cost."""
import os
import re
import signal
import subprocess
import tempfile
import threading
import time
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

_SAMPLE_SECONDS = 0.02
_PEER_MEMORY_BYTES = 4 << 30
_OUT_OF_RESOURCES = ("out of memory", "memory exhausted", "bad_alloc", "CPU time limit", "Killed")


@dataclass(frozen=True)
class Cost:
    cpu: float = 0
    wall: float = 0
    memory: int = 0

    def then(self, other: "Cost") -> "Cost":
        return Cost(self.cpu + other.cpu, self.wall + other.wall, max(self.memory, other.memory))


@dataclass(frozen=True)
class Run:
    status: int
    output: str
    cost: Cost

    def hit_cap(self) -> bool:
        """A compiler's driver outlives its capped child, and then only its words tell."""
        return self.status in (-signal.SIGKILL, -signal.SIGXCPU) or (
            self.status != 0 and any(words in self.output for words in _OUT_OF_RESOURCES))


def capped(command: Sequence[str], seconds: int) -> list[str]:
    return ["prlimit", f"--cpu={seconds}", f"--as={_PEER_MEMORY_BYTES}", "--core=0", *command]


def _resident_bytes(pid: str) -> int:
    """Of a process and all its descendants. Proportional sizes count a shared page once."""
    try:
        size = re.search(r"^Pss: +(\d+) kB", Path("/proc", pid, "smaps_rollup").read_text(), re.M)
        children = [child for file in Path("/proc", pid, "task").glob("*/children")
                    for child in file.read_text().split()]
    except OSError:
        return 0
    return (int(size[1]) * 1024 if size else 0) + sum(map(_resident_bytes, children))


def run(command: Sequence[str], directory: Path, sum_memory: bool = False) -> Run:
    """The kernel reports the peak of the largest process. `sum_memory` also samples their sum."""
    samples = [0]
    ended = threading.Event()

    def sample(pid: int) -> None:
        while sum_memory and not ended.wait(_SAMPLE_SECONDS):
            samples.append(_resident_bytes(str(pid)))

    with tempfile.TemporaryFile() as output:
        start = time.perf_counter()
        child = subprocess.Popen(command, cwd=directory, stdin=subprocess.DEVNULL, stdout=output,
                                 stderr=output)
        threading.Thread(target=sample, args=[child.pid], daemon=True).start()
        _, status, usage = os.wait4(child.pid, 0)
        wall = time.perf_counter() - start
        ended.set()
        child.returncode = os.waitstatus_to_exitcode(status)
        output.seek(0)
        cost = Cost(usage.ru_utime + usage.ru_stime, wall, max(usage.ru_maxrss * 1024, *samples))
        return Run(child.returncode, output.read().decode(errors="replace"), cost)
