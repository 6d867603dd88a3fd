"""Measure what capstate costs, as ratios within this run, and print each beside its target.

Exits 1 if a target is missed, and 2 if something could not be measured.
"""
import os
import re
import subprocess
import tempfile
from pathlib import Path

from . import command
from .command import Failure
from .shapes import SHAPES
from .workloads import WORKLOADS, Bench, Row

_GROUPS = {"quick": ["duktape", "libiberty"], "growth": list(SHAPES), "all": list(WORKLOADS)}


def _require_release(capstate: Path) -> None:
    if not capstate.is_file():
        raise Failure(f"{capstate} does not exist; scripts/check builds it")
    cache = capstate.with_name("CMakeCache.txt")
    kind = re.search(r"^CMAKE_BUILD_TYPE:\w+=(.*)$", cache.read_text(), re.M) if cache.exists() else None
    if kind and not kind[1].startswith("Rel"):
        raise Failure(f"{capstate} is a '{kind[1]}' build; configure with -DCMAKE_BUILD_TYPE=Release")


def _setting(runs: int) -> str:
    processor = re.search(r"^model name\s*: (.*)$", Path("/proc/cpuinfo").read_text(), re.M)
    clang = subprocess.run(["clang", "-dumpversion"], capture_output=True, text=True).stdout.strip()
    return (f"{processor[1] if processor else os.uname().machine}, {os.cpu_count()} cores, "
            f"load {os.getloadavg()[0]:.1f} at the start, clang {clang}, medians of {runs}")


def _cells(row: Row) -> list[str]:
    target = f"at most {row.at_most:g}" if row.at_most else f"at least {row.at_least:g}" if row.at_least else ""
    return [row.work, row.against, row.quantity.replace("cpu", "CPU"), f"{row.amount(0)} / {row.amount(1)}",
            f"{row.ratio():.3f}", target + ("" if row.holds() else ": MISSED")]


def main() -> int:
    options = command.parser("scripts/bench", __doc__)
    options.add_argument("names", nargs="*", metavar="NAME",
                         help=f"{', '.join(WORKLOADS)}; or the groups {', '.join(_GROUPS)} (default: quick)")
    options.add_argument("--runs", type=command.positive, default=3, metavar="N",
                         help="rounds to take the median of (default: 3)")
    command.add_capstate(options)
    command.add_corpus(options)
    arguments = options.parse_args()
    command.require_known(arguments.names, [*WORKLOADS, *_GROUPS], "benchmark")
    _require_release(arguments.capstate)
    print(_setting(arguments.runs) + "\n", flush=True)
    rows: list[Row] = []
    failed = False
    with tempfile.TemporaryDirectory(prefix="capstate-bench-") as scratch:
        bench = Bench(arguments.capstate, arguments.corpus, Path(scratch).resolve(), arguments.runs)
        for name in dict.fromkeys(name for word in arguments.names or ["quick"] for name in _GROUPS.get(word, [word])):
            try:
                measured = WORKLOADS[name](bench)
            except Failure as error:
                bench.remarks.append(f"{name} was not measured: {error}")
                failed = True
                continue
            command.progress(f"{name}: " + ", ".join(f"{row.quantity} {row.ratio():.2f}" for row in measured))
            rows += measured
    command.print_table([["work", "against", "measure", "amounts", "ratio", "target"], *map(_cells, rows)])
    for remark in bench.remarks:
        print(remark)
    return 2 if failed else int(not all(row.holds() for row in rows))


if __name__ == "__main__":
    command.run(main)
